//! Moves runs of a long function's statements into closures, which rustc compiles one by one. Its
//! time on one function grows with the square of the operations in it that can fail.
//!
//! A run has no way out but its end and errors. A variable that only the run mentions moves with
//! it, and the closure borrows any other. A closure can neither give a borrowed variable its first
//! value nor move out of it, so a run that does either must hold all of that variable's mentions.

use crate::emit::{Code, Comments};
use crate::flow::{self, Access, Block, Body, Catch, Condition, GotoMode, Handler, Jump};
use crate::flow::{LabelId, Leaf, LocalId, LocalKind, Pattern, Stmt, Uses};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::mem::{replace, take};
use std::slice;

/// The weight of a run. A statement weighs one, and so does each call in it.
const RUN: usize = 80;
const LIGHTEST_RUN: usize = RUN / 8;
/// A function with fewer statements is not weighed, which saves time.
const FEW_STATEMENTS: usize = 16;
/// How many arms of a long `else if` chain stay together.
const ARMS: usize = 12;

#[derive(Default)]
pub struct Outliner {
    /// The path of the runtime's `outlined`.
    pub function: TokenStream,
    /// The type of a closure that can fail.
    pub result: TokenStream,
    /// The weight from which a block is cut.
    pub limit: usize,
    /// Whether a long `else if` chain is cut too, which makes its later arms slower to reach.
    pub cuts_chains: bool,
    /// The loops that stay whole and in place.
    pub hot_loops: HashSet<LabelId>,
    pub mode: GotoMode,
}

impl Outliner {
    /// `stmts` are all of a function's, or all of a closure's.
    pub fn run(&self, body: &mut Body, stmts: &mut Block, comments: &mut Comments) {
        let (mut count, mut has_labels, mut unset) = (0, false, HashSet::new());
        flow::walk(stmts, &mut |stmt| {
            count += 1;
            has_labels |= matches!(stmt, Stmt::Label(_));
            if let Stmt::Declare { pattern, value: None, .. } = stmt {
                unset.extend(&pattern.binds);
            }
        });
        if count < FEW_STATEMENTS || weight(stmts) < self.limit {
            return;
        }
        if self.cuts_chains {
            self.cut_chains(body, stmts);
        }
        let (mut mentions, mut moved) = (HashMap::new(), HashSet::new());
        for (local, access) in flow::uses_in(stmts) {
            *mentions.entry(local).or_default() += 1;
            moved.extend((access == Access::Move).then_some(local));
            if matches!(body.kind(local), LocalKind::Variable { start: None, .. }) {
                unset.insert(local);
            }
        }
        let around = Around { may_repeat: has_labels, errors: Errors::LeaveFunction };
        Pass { outliner: self, body, comments, mentions, moved, unset }.block(stmts, around);
    }

    /// Makes each long chain a row of short ones. Each runs if none before it has found its arm.
    fn cut_chains(&self, body: &mut Body, block: &mut Block) {
        for mut stmt in take(block) {
            stmt.blocks_mut().into_iter().for_each(|inner| self.cut_chains(body, inner));
            let is_long = matches!(&stmt, Stmt::If { arms, .. } if arms.len() > 4 * ARMS)
                && self.is_movable(&stmt)
                && weight(slice::from_ref(&stmt)) >= self.limit / 2;
            let (true, Stmt::If { arms, otherwise }) = (is_long, &mut stmt) else {
                block.push(stmt);
                continue;
            };
            let name = body.names.claim("undecided");
            let flag = body.add_local(name.clone(), LocalKind::Variable { ty: None, start: None });
            let set = |value: bool| Stmt::Assign(flag, Leaf::plain(Code::primary(value)));
            let (holds, fails) = (Code::primary(&name), Code::primary(&name).prefixed(quote!(!)));
            let is_undecided = Condition::test(holds, fails, vec![(flag, Access::Read)]);
            block.push(set(true));
            block.extend(arms.chunks(ARMS).map(|arms| {
                let chain = Stmt::If { arms: arms.to_vec(), otherwise: vec![set(true)] };
                Stmt::when(is_undecided.clone(), vec![set(false), chain])
            }));
            block
                .extend((!otherwise.is_empty()).then(|| Stmt::when(is_undecided, take(otherwise))));
        }
    }

    /// Whether it can be left only by its end or by an error, and declares nothing for its block.
    fn is_movable(&self, stmt: &Stmt) -> bool {
        let (mut inside, mut is_movable) = (HashSet::new(), stmt.declares().is_empty());
        flow::walk(slice::from_ref(stmt), &mut |stmt| match stmt.unwrapped() {
            Stmt::Loop { label, .. } | Stmt::Block { label, .. } => {
                inside.insert(label);
                is_movable &= !self.hot_loops.contains(label);
            }
            Stmt::Jump(Jump::Break(label) | Jump::Continue(label)) => {
                is_movable &= inside.contains(label);
            }
            Stmt::Jump(_) | Stmt::Label(_) | Stmt::Return(_) | Stmt::Yield(_) => is_movable = false,
            _ => {}
        });
        is_movable && flow::can_complete(slice::from_ref(stmt))
    }
}

#[derive(Clone, Copy)]
struct Around {
    may_repeat: bool,
    errors: Errors,
}

/// Where a `Stmt::Throw` goes.
#[derive(Clone, Copy, PartialEq)]
enum Errors {
    LeaveFunction,
    Handled,
    /// To a handler that has no use for the error, so that none is made.
    Ignored,
}

struct Pass<'a> {
    outliner: &'a Outliner,
    body: &'a mut Body,
    comments: &'a mut Comments,
    mentions: HashMap<LocalId, usize>,
    moved: HashSet<LocalId>,
    /// The variables that may have no value yet, at the statement at hand.
    unset: HashSet<LocalId>,
}

/// What a run does with a variable.
#[derive(Default)]
struct Usage {
    mentions: usize,
    cannot_borrow: bool,
    /// Whether no value can come into the run from an earlier pass through it.
    starts_afresh: bool,
}

impl Pass<'_> {
    /// Gives the weight that the block had.
    fn block(&mut self, block: &mut Block, around: Around) -> usize {
        let (mut weights, mut set_here) = (Vec::new(), Vec::new());
        for stmt in block.iter_mut() {
            weights.push(self.statement(stmt, around));
            set_here.extend(self.note_first_value(stmt));
        }
        self.unset.extend(&set_here);
        let total = weights.iter().sum();
        if total >= self.outliner.limit {
            self.cut(block, &weights, around);
            self.unset.extend(set_here);
        }
        total
    }

    fn statement(&mut self, stmt: &mut Stmt, around: Around) -> usize {
        let mut inner = around;
        match stmt {
            Stmt::Loop { label, .. } if self.outliner.hot_loops.contains(label) => return 1,
            Stmt::Loop { .. } => inner.may_repeat = true,
            Stmt::Try { handler, .. } => {
                let ignores = matches!(**handler, Handler::Catch(Catch { error: None, .. }));
                inner.errors = if ignores { Errors::Ignored } else { Errors::Handled };
            }
            _ => {}
        }
        let (mut total, is_try) = (own_weight(stmt), matches!(stmt, Stmt::Try { .. }));
        for (index, block) in stmt.blocks_mut().into_iter().enumerate() {
            total += self.block(block, if is_try && index > 0 { around } else { inner });
        }
        total
    }

    fn note_first_value(&mut self, stmt: &Stmt) -> Option<LocalId> {
        let Stmt::Assign(local, _) = stmt.unwrapped() else { return None };
        self.unset.take(local)
    }

    fn cut(&mut self, block: &mut Block, weights: &[usize], around: Around) {
        // A loop is faster with its variables in registers, so loops stay unless they are the weight.
        let has_loop = |stmt: &Stmt| stmt.any(&mut |inner| matches!(inner, Stmt::Loop { .. }));
        let weighed = || block.iter().zip(weights.iter().copied());
        let is_light = |weight| weight < self.outliner.limit;
        let of_loops = weighed().filter(|(stmt, weight)| is_light(*weight) && has_loop(stmt));
        let keeps_loops = is_light(of_loops.map(|(_, weight)| weight).sum());
        let movable = Vec::from_iter(weighed().map(|(stmt, weight)| {
            let stays = !is_light(weight) || keeps_loops && has_loop(stmt);
            (!stays && self.outliner.is_movable(stmt)).then(|| (weight, outer_uses(stmt)))
        }));

        let mut rest = take(block).into_iter();
        while !rest.as_slice().is_empty() {
            let position = movable.len() - rest.len();
            let run = self.longest_run(rest.as_slice(), &movable[position..], around);
            let stmts = Block::from_iter(rest.by_ref().take(run.as_ref().map_or(1, |run| run.0)));
            stmts.iter().for_each(|stmt| _ = self.note_first_value(stmt));
            match run {
                Some((_, borrowed)) => block.push(self.call(stmts, &borrowed, around.errors)),
                None => block.extend(stmts),
            }
        }
    }

    /// How many of the statements can go into one closure, and the variables that it borrows.
    fn longest_run(
        &self,
        stmts: &[Stmt],
        movable: &[Option<(usize, Uses)>],
        around: Around,
    ) -> Option<(usize, Vec<LocalId>)> {
        let (mut usages, mut total, mut best) = (BTreeMap::<LocalId, Usage>::new(), 0, None);
        let owns = |local: &LocalId, usage: &Usage| match self.body.kind(*local) {
            LocalKind::Variable { start, .. } if usage.mentions == self.mentions[local] => {
                start.is_none() || !around.may_repeat || usage.starts_afresh
            }
            _ => false,
        };
        for (index, (weight, uses)) in movable.iter().map_while(Option::as_ref).enumerate() {
            for &(local, access) in uses {
                let usage = usages.entry(local).or_default();
                usage.starts_afresh |= usage.mentions == 0
                    && access == Access::Assign
                    && matches!(stmts[index].unwrapped(), Stmt::Assign(..));
                usage.mentions += 1;
                usage.cannot_borrow |= self.unset.contains(&local)
                    || matches!(access, Access::Move | Access::Assign)
                        && self.moved.contains(&local);
            }
            total += weight;
            let borrowed = || usages.iter().filter(|(local, usage)| !owns(local, usage));
            if total >= LIGHTEST_RUN && borrowed().all(|(_, usage)| !usage.cannot_borrow) {
                best = Some((index + 1, borrowed().map(|(local, _)| *local).collect()));
            }
            if total >= if best.is_some() { RUN } else { 4 * RUN } {
                break;
            }
        }
        best
    }

    /// The statement that runs these in a closure.
    fn call(&mut self, mut stmts: Block, borrowed: &[LocalId], errors: Errors) -> Stmt {
        let plain = |code| Leaf::plain(Code::primary(code));
        let Outliner { function, result, mode, .. } = self.outliner;
        let errors = if flow::throws(&stmts) { Some(errors) } else { None };
        let mut can_fail = errors.is_some();
        flow::walk(&stmts, &mut |stmt| {
            let mut has_question_mark = matches!(stmt.unwrapped(), Stmt::Abort(_));
            stmt.own_code(&mut |code| has_question_mark |= count(code, is_question_mark) > 0);
            can_fail |= has_question_mark && self.body.fallible;
        });
        let result = if errors == Some(Errors::Ignored) {
            stmts.push(Stmt::Return(plain(quote!(false))));
            stmts = vec![Stmt::catching(stmts, None, vec![Stmt::Return(plain(quote!(true)))])];
            None
        } else {
            stmts.extend(can_fail.then(|| Stmt::Return(plain(quote!(Ok(()))))));
            can_fail.then(|| quote!(-> #result))
        };

        let lend = |&local| replace(self.body.kind_mut(local), LocalKind::Given);
        let kinds = Vec::from_iter(borrowed.iter().map(lend));
        let Leaf { code, uses } = flow::closure(self.body, stmts, *mode, self.comments);
        borrowed.iter().zip(kinds).for_each(|(&local, kind)| *self.body.kind_mut(local) = kind);

        let call = Code::primary(quote!(#function(|| #result { #code })));
        let throw = vec![Stmt::Throw(plain(quote!(error)))];
        match errors {
            Some(Errors::Ignored) => {
                Stmt::when(Condition::test(call.clone(), call.prefixed(quote!(!)), uses), throw)
            }
            Some(Errors::Handled) => {
                let cases = [(quote!(Err(error)), throw), (quote!(_), Vec::new())];
                let cases = cases.map(|(pattern, block)| (Pattern::plain(pattern), block)).into();
                Stmt::Switch { subject: Leaf { code: call, uses }, cases }
            }
            _ if can_fail => Stmt::Run(Leaf { code: quote!(#call?;), uses }),
            _ => Stmt::Run(Leaf { code: quote!(#call;), uses }),
        }
    }
}

/// The statement's uses of the locals that it does not bind itself.
fn outer_uses(stmt: &Stmt) -> Uses {
    let (stmts, mut uses) = (slice::from_ref(stmt), flow::uses_in(slice::from_ref(stmt)));
    let bound = flow::bound_in(stmts);
    uses.retain(|(local, _)| !bound.contains(local));
    uses
}

fn weight(stmts: &[Stmt]) -> usize {
    let mut total = 0;
    flow::walk(stmts, &mut |stmt| total += own_weight(stmt));
    total
}

fn own_weight(stmt: &Stmt) -> usize {
    let is_call = |token: &TokenTree| matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis);
    let mut weight = usize::from(stmt.is_code());
    stmt.own_code(&mut |code| weight += count(code, is_call));
    weight
}

fn is_question_mark(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(mark) if mark.as_char() == '?')
}

fn count(code: TokenStream, is_wanted: fn(&TokenTree) -> bool) -> usize {
    let of = |token: TokenTree| {
        let inside =
            if let TokenTree::Group(group) = &token { count(group.stream(), is_wanted) } else { 0 };
        inside + usize::from(is_wanted(&token))
    };
    code.into_iter().map(of).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Outlines a function with the variables `x`, which has no starting value, and `y`.
    fn outlined(build: impl FnOnce(LocalId, LocalId) -> Block) -> String {
        let (mut body, mut comments) = (Body::default(), Comments::discarding());
        let [x, y] = [("x", None), ("y", Some(Code::integer(0)))].map(|(name, start)| {
            let name = body.names.claim(name);
            body.add_local(name, LocalKind::Variable { ty: None, start })
        });
        let (function, result) = (quote!(outlined), quote!(Result));
        let outliner = Outliner { function, result, limit: 100, ..Outliner::default() };
        let mut stmts = build(x, y);
        outliner.run(&mut body, &mut stmts, &mut comments);
        body.stmts = stmts;
        let rust = flow::lower(body, GotoMode::default(), &mut comments).code.to_string();
        rust.replace(' ', "").replace("work();", "")
    }

    fn work(calls: usize, uses: Uses) -> Block {
        vec![Stmt::Run(Leaf { code: quote!(work();), uses }); calls]
    }

    fn assign(local: LocalId) -> Block {
        vec![Stmt::Assign(local, Leaf::plain(Code::integer(1)))]
    }

    #[test]
    fn a_short_function_stays_whole() {
        assert_eq!(outlined(|_, _| work(49, Vec::new())), "");
    }

    #[test]
    fn a_variable_moves_only_with_all_its_mentions() {
        let rust = outlined(|x, y| {
            let (reads_x, changes_y) = (vec![(x, Access::Read)], vec![(y, Access::Update)]);
            [assign(x), work(20, reads_x), work(60, changes_y)].concat()
        });
        assert_eq!(rust, "letmuty=0;outlined(||{letx=1;});outlined(||{});");
    }

    #[test]
    fn a_first_value_and_a_move_stay_outside() {
        let rust = outlined(|x, _| {
            let consume = Stmt::Run(Leaf { code: quote!(drop(x);), uses: vec![(x, Access::Move)] });
            [assign(x), work(200, vec![(x, Access::Read)]), vec![consume]].concat()
        });
        assert_eq!(rust, format!("letx=1;{}drop(x);", "outlined(||{});".repeat(5)));
    }
}
