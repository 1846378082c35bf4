//! Finds a machine's resume points, and rewrites what cannot be resumed as it stands.

use super::ResumePoints;
use crate::emit::Code;
use crate::flow::ir::*;
use crate::flow::moves::Moved;
use crate::flow::scopes::Gotos;
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::HashSet;
use std::mem::take;

/// Each arm may hold a copy of most of the function. Beyond about this many statements in all, the
/// arms end where they would meet.
const MAX_COPIED: usize = 4000;

pub fn points(body: &mut Body, region: &mut Block, moved: &Moved, has_slots: bool) -> ResumePoints {
    let (mut size, mut places) = (0, 0);
    walk(region, &mut |stmt| {
        size += 1;
        places += usize::from(matches!(stmt, Stmt::Yield(_) | Stmt::Label(_)));
    });
    let mut prepare = Prepare {
        gotos: Gotos::of(region),
        body,
        moved,
        has_slots,
        loops_with_slots: HashSet::new(),
        points: ResumePoints::default(),
        splits_at_joins: size * places > MAX_COPIED,
        may_be_copied: region.iter().any(Stmt::has_label),
        guarded: Vec::new(),
    };
    prepare.block(region);
    prepare.points
}

fn yields(stmt: &Stmt) -> bool {
    stmt.any(&mut |inner| matches!(inner, Stmt::Yield(_)))
}

struct Prepare<'a> {
    body: &'a mut Body,
    moved: &'a Moved,
    gotos: Gotos,
    points: ResumePoints,
    has_slots: bool,
    /// The loops whose iterators have slots.
    loops_with_slots: HashSet<LabelId>,
    splits_at_joins: bool,
    /// Whether the current statement may be in more than one arm.
    may_be_copied: bool,
    /// What the guards around the current statement use.
    guarded: Uses,
}

impl Prepare<'_> {
    /// Whether the block has resume points even if no goto enters it.
    fn needs_resume_point(&self, block: &[Stmt]) -> bool {
        block.iter().any(yields)
            || (block.iter().any(Stmt::has_label)
                && !self.moved.used_in(self.body, block).is_empty())
    }

    fn add_point(&mut self, label: LabelId, block: &mut Block) {
        self.points.labels.insert(label);
        block.push(Stmt::Label(label));
    }

    /// An arm makes its guards anew, so what they use must be kept for it.
    fn keep_guarded(&self, block: &mut Block) {
        block.extend(
            (!self.guarded.is_empty())
                .then(|| Stmt::Run(Leaf { code: TokenStream::new(), uses: self.guarded.clone() })),
        );
    }

    fn add_unnamed_point(&mut self, name: &str, block: &mut Block) -> LabelId {
        let label = self.body.add_label(name);
        self.add_point(label, block);
        self.keep_guarded(block);
        label
    }

    fn block(&mut self, block: &mut Block) {
        let last_point = block.iter().rposition(|stmt| yields(stmt) || stmt.has_label());
        for (index, mut stmt) in take(block).into_iter().enumerate() {
            if let Stmt::Loop { label, head: Head::For(_, items), body: inside, .. } = &stmt
                && self.needs_resume_point(inside)
            {
                let has_slot = self.has_slots && yields(&stmt) && !is_range(&items.code);
                self.loops_with_slots.extend(has_slot.then_some(*label));
                stmt = with_own_iterator(self.body, stmt);
                let declared = stmt.blocks()[0].iter().flat_map(Stmt::declares);
                self.points.in_slots.extend(declared.filter(|_| has_slot));
            }
            match stmt {
                Stmt::Label(label) => {
                    self.add_point(label, block);
                    self.keep_guarded(block);
                }
                Stmt::Yield(_) => {
                    let label =
                        self.body.add_label(&format!("yield {}", self.points.yields.len() + 1));
                    self.points.yields.insert(label);
                    block.push(stmt);
                    self.add_point(label, block);
                    self.keep_guarded(block);
                    self.may_be_copied = true;
                }
                _ => {
                    // Two copies of a closure have two types, and a field can have only one.
                    if self.may_be_copied
                        && last_point.is_some_and(|last| index < last)
                        && may_hold_closure(&stmt)
                    {
                        self.add_unnamed_point("declare", block);
                    }
                    self.compound(stmt, block);
                }
            }
        }
    }

    fn compound(&mut self, mut stmt: Stmt, block: &mut Block) {
        let outer_uses = self.guarded.len();
        let mut taken = Vec::new();
        if let Stmt::Finally { guard, .. } = &mut stmt {
            guard
                .block
                .uses
                .iter_mut()
                .filter(|used| used.1 == Access::Move)
                .for_each(|used| used.1 = Access::Read);
            self.guarded.extend(guard.block.uses.iter().map(|used| (used.0, Access::Read)));
            taken
                .extend(guard.shares.iter().filter_map(|share| Some((share.owned?, Access::Move))));
        }
        let is_loop = matches!(stmt, Stmt::Loop { .. });
        // No state carries an error to its handler.
        let is_attempt =
            matches!(&stmt, Stmt::Block { label, .. } if self.body.attempts.contains(label));
        let has_slot =
            matches!(&stmt, Stmt::Loop { label, .. } if self.loops_with_slots.contains(label));
        self.may_be_copied |= is_loop && self.needs_resume_point(stmt.blocks()[0]);
        let mut has_points = false;
        for inner in stmt.blocks_mut() {
            if self.needs_resume_point(inner) || self.gotos.enter(inner) {
                self.block(inner);
                has_points = true;
                if has_slot || (is_loop && self.splits_at_joins) {
                    let mut top = Vec::new();
                    let head = self.add_unnamed_point("repeat", &mut top);
                    self.points.heads.extend((!self.splits_at_joins).then_some(head));
                    inner.splice(0..0, top);
                }
            }
        }
        self.guarded.truncate(outer_uses);
        block.push(self.leaving_guards(stmt));
        block.extend(
            (!taken.is_empty()).then(|| Stmt::Run(Leaf { code: TokenStream::new(), uses: taken })),
        );
        if has_points
            && !is_attempt
            && self.splits_at_joins
            && block
                .last()
                .is_some_and(|last| crate::flow::can_complete(std::slice::from_ref(last)))
        {
            self.add_unnamed_point("join", block);
        }
    }

    /// A goto out of a guard must run it before the next state takes the variables that it holds. So
    /// it first breaks out.
    fn leaving_guards(&mut self, mut stmt: Stmt) -> Stmt {
        if !matches!(stmt, Stmt::Finally { .. }) {
            stmt.blocks_mut().into_iter().flatten().for_each(|inner| {
                if inner.any(&mut |guard| matches!(guard, Stmt::Finally { .. })) {
                    *inner = self.leaving_guards(std::mem::replace(inner, Stmt::Scope(Vec::new())));
                }
            });
            return stmt;
        }
        breaking_out_first(self.body, stmt, |jump| matches!(jump, Jump::Goto(_)))
    }
}

/// Makes the `chosen` jumps that leave a statement break out of it, and start from there.
pub fn breaking_out_first(body: &mut Body, stmt: Stmt, chosen: fn(Jump) -> bool) -> Stmt {
    let mut block = vec![stmt];
    let (mut own, mut exits) = (Vec::new(), Vec::<(Jump, LabelId)>::new());
    walk(&block, &mut |inner| {
        if let Stmt::Label(label) | Stmt::Loop { label, .. } | Stmt::Block { label, .. } = inner {
            own.push(*label);
        }
    });
    replace_jumps(&mut block, &mut |jump| {
        let (Jump::Goto(target) | Jump::Break(target) | Jump::Continue(target)) = jump else {
            return None;
        };
        if chosen(jump) && !own.contains(&target) && !exits.iter().any(|exit| exit.0 == jump) {
            exits.push((jump, body.add_label("leave")));
        }
        exits.iter().find(|exit| exit.0 == jump).map(|exit| vec![Stmt::Jump(Jump::Break(exit.1))])
    });
    if exits.is_empty() {
        return block.remove(0);
    }
    let done = body.add_label("done");
    block.push(Stmt::Jump(Jump::Break(done)));
    for (jump, label) in exits {
        block = vec![Stmt::Block { label, body: block }, Stmt::Jump(jump)];
    }
    Stmt::Block { label: done, body: block }
}

/// A `for` loop as a variable that holds its iterator, and a loop that steps it.
pub fn with_own_iterator(body: &mut Body, stmt: Stmt) -> Stmt {
    let Stmt::Loop { label, head: Head::For(Pattern { code, binds }, items), body: inside, .. } =
        stmt
    else {
        return stmt;
    };
    let (iterator, name) =
        body.add_named("items", LocalKind::Scoped { mutable: true, droppable: true });
    let source = items.code;
    let value = Some(Leaf {
        code: Code::primary(quote!(IntoIterator::into_iter(#source))),
        uses: items.uses,
    });
    let subject =
        Leaf { code: Code::primary(quote!(#name.next())), uses: vec![(iterator, Access::Mutate)] };
    let ended = (Pattern::plain(quote!(_)), vec![Stmt::Jump(Jump::Break(label))]);
    // clippy would have `Some(_)` be `is_some()`.
    let code = match code.to_string().as_str() {
        "_" => quote::format_ident!("_{}", body.names.claim("element")).into_token_stream(),
        _ => code,
    };
    let step = Stmt::Switch {
        subject,
        cases: vec![(Pattern { code: quote!(Some(#code)), binds }, inside), ended],
    };
    Stmt::Scope(vec![
        Stmt::Declare { pattern: body.binding(iterator), ty: None, value },
        Stmt::forever(label, vec![step]),
    ])
}

fn is_range(code: &Code) -> bool {
    let is_dot = |token: &TokenTree| matches!(token, TokenTree::Punct(p) if p.as_char() == '.');
    let tokens: Vec<TokenTree> = code.to_token_stream().into_iter().collect();
    tokens.windows(2).any(|pair| pair.iter().all(is_dot))
}

pub fn mentions(tokens: TokenStream, wanted: &[&str]) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions(group.stream(), wanted),
        other => wanted.contains(&other.to_string().as_str()),
    })
}

fn may_hold_closure(stmt: &Stmt) -> bool {
    match stmt {
        Stmt::Escaping { inner, .. } => may_hold_closure(inner),
        Stmt::Declare { ty, value: Some(value), .. } => {
            ty.clone().is_none_or(|ty| mentions(ty, &["_"]))
                && mentions(value.code.to_token_stream(), &["|", "async"])
        }
        _ => false,
    }
}
