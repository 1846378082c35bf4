//! Builds the arm of each state.

use super::frame::{Frame, braced};
use super::storage::{self, Storage};
use super::{Generator, Stops, prepare};
use crate::emit::{Case, Code, Names};
use crate::flow::graph::Graph;
use crate::flow::ir::*;
use crate::flow::moves::Moved;
use crate::flow::prune;
use proc_macro2::Ident;
use quote::{format_ident, quote};
use std::collections::{BTreeSet, HashMap};
use std::mem::take;

pub struct Machine {
    /// Declares the enum and the state.
    pub setup: Block,
    pub run: Block,
    /// The flag that tells a generator that it is being dropped, if it must then run to clean up.
    pub closing: Option<Ident>,
}

struct State {
    variant: Ident,
    /// Where the stop stands: the position of a statement and of one of its blocks, level by level.
    path: Vec<(usize, usize)>,
    /// In the order of their declarations.
    fields: Vec<LocalId>,
    /// The guards around the stop, outermost first.
    guards: Vec<Guard>,
    /// The head of the loop around the stop, if nothing runs between the two.
    next_head: Option<LabelId>,
}

struct Arms<'a> {
    body: &'a mut Body,
    generator: Option<&'a Generator>,
    stops: Stops,
    storage: Storage,
    states: HashMap<LabelId, State>,
    /// The stops in the script's order.
    order: Vec<LabelId>,
    frame: Frame,
    item: Option<(LocalId, Ident)>,
    repeat: LabelId,
    closing: Option<Ident>,
    throws: bool,
}

pub fn build(
    body: &mut Body,
    mut region: Block,
    inputs: &[LocalId],
    moved: &Moved,
    generator: Option<&Generator>,
) -> Machine {
    // Each arm binds all that its state keeps, and uses what it needs.
    ["unused_mut", "unused_variables", "unused_assignments", "clippy::redundant_locals"]
        .into_iter()
        .for_each(|lint| body.lints.allow(lint));
    let runtime = generator.filter(|it| it.protocol.is_none()).map(|it| &it.runtime);
    let mut stops = prepare::stops(body, &mut region, moved, runtime.is_some());
    let storage = storage::plan(body, &mut region, inputs, &stops);
    storage.spare_heads(&mut stops, &mut region, inputs);
    body.carried.extend(crate::flow::scopes::extents(&region).keys().chain(inputs));
    let frame = Frame::new(body, &stops.leased, quote!(#runtime::Cursor));
    frame.lease_iterators(&mut region);
    let (repeat, throws) = (body.add_label("machine"), body.fallible);
    let mut arms = Arms {
        body,
        generator,
        stops,
        storage,
        states: HashMap::new(),
        order: Vec::new(),
        frame,
        item: None,
        repeat,
        closing: None,
        throws,
    };
    let mut names = Names::new(Case::Camel, &["Start", "Done"]);
    arms.find_states(
        &region,
        &mut Vec::new(),
        &mut inputs.to_vec(),
        &mut Vec::new(),
        None,
        &mut names,
    );
    let paused = || arms.stops.yields.iter().map(|label| &arms.states[label]);
    let drops_in_order = arms.frame.order_drops(arms.body, paused().map(|state| &*state.fields));
    if !drops_in_order || paused().any(|state| !state.guards.is_empty()) {
        arms.closing = Some(arms.body.names.claim("closing"));
    }
    arms.machine(&region, inputs)
}

impl Arms<'_> {
    fn find_states(
        &mut self,
        block: &[Stmt],
        path: &mut Vec<(usize, usize)>,
        visible: &mut Vec<LocalId>,
        guards: &mut Vec<Guard>,
        head_at_end: Option<LabelId>,
        names: &mut Names,
    ) {
        let last = last_code(block);
        for (index, stmt) in block.iter().enumerate() {
            let next_head = head_at_end.filter(|_| Some(index) == last);
            if let Stmt::Label(label) = stmt
                && self.stops.labels.contains(label)
            {
                let kept = self.storage.kept.get(label);
                let fields = visible
                    .iter()
                    .copied()
                    .filter(|local| kept.is_some_and(|kept| kept.contains(local)))
                    .collect();
                let (variant, path) =
                    (names.claim(&self.body.labels[label.0]), [&path[..], &[(index, 0)]].concat());
                let guards = guards.clone();
                self.states.insert(*label, State { variant, path, fields, guards, next_head });
                self.order.push(*label);
            }
            let outer = (visible.len(), guards.len());
            guards.extend(if let Stmt::Finally { guard, .. } = stmt {
                Some((**guard).clone())
            } else {
                None
            });
            for (branch, inner) in stmt.blocks().into_iter().enumerate() {
                path.push((index, branch));
                visible.extend(stmt.binds_in(branch));
                let head_at_end = match (stmt, inner.first()) {
                    (Stmt::Loop { .. }, Some(Stmt::Label(head))) => {
                        self.stops.heads.get(head).copied()
                    }
                    (Stmt::If { .. } | Stmt::Switch { .. } | Stmt::Scope(_), _) => next_head,
                    _ => None,
                };
                self.find_states(inner, path, visible, guards, head_at_end, names);
                visible.truncate(outer.0);
                path.pop();
            }
            guards.truncate(outer.1);
            visible.extend(stmt.declares());
        }
    }

    /// An arm comes after one that leads to it, so that rustc knows its fields' types by then.
    fn machine(&mut self, region: &[Stmt], inputs: &[LocalId]) -> Machine {
        let position: HashMap<LabelId, usize> = self.order.iter().copied().zip(0..).collect();
        let start = format_ident!("Start");
        let carried = self.frame.carried(inputs);
        let mut variants = vec![(start.clone(), carried.to_vec())];
        let (mut reached, mut built, mut cases) = (Vec::new(), BTreeSet::new(), Vec::new());
        let opening = self.frame.receive(self.body, inputs).into_iter();
        let first = opening.chain(self.leave_if_closing()).chain(self.until_stop(region)).collect();
        cases.push(self.arm(&start, carried, first, &mut reached));
        let mut pending = BTreeSet::new();
        loop {
            pending.extend(
                reached.drain(..).map(|label| position[&label]).filter(|&at| built.insert(at)),
            );
            let Some(label) = pending.pop_first().map(|at| self.order[at]) else { break };
            let State { variant, path, fields, .. } = &self.states[&label];
            let (variant, path, fields) = (variant.clone(), path.clone(), self.own(fields));
            let stmts = self.rest_of(region, &path, inputs, label, true);
            cases.push(self.arm(&variant, &fields, stmts, &mut reached));
            variants.push((variant, fields));
        }

        let name = &self.frame.name;
        if let Some(generator) = self.generator {
            cases.push((Pattern::plain(quote!(#name::Done)), vec![generator.finished()]));
            variants.push((format_ident!("Done"), Vec::new()));
        }
        let subject = self.frame.subject(self.generator.is_some());
        let mut run = Stmt::Switch { subject, cases };
        if self.generator.is_none() || run.has(Jump::Continue(self.repeat)) {
            run = Stmt::forever(self.repeat, vec![run]);
        }
        let first = self.value(&start, carried, |_| true);
        let setup = self.frame.setup(self.body, &variants, first, inputs);
        let run = self.frame.opening().into_iter().chain([run]).collect();
        Machine { setup, run, closing: self.closing.clone() }
    }

    /// The variables that are in the state itself.
    fn own(&self, fields: &[LocalId]) -> Vec<LocalId> {
        fields.iter().copied().filter(|&local| self.frame.cursor(local).is_none()).collect()
    }

    /// A state's value. A holder that is not declared here holds nothing.
    fn value(
        &self,
        variant: &Ident,
        fields: &[LocalId],
        is_declared: impl Fn(LocalId) -> bool,
    ) -> Leaf {
        let each = fields.iter().map(|&local| {
            let name = self.body.name(local);
            if is_declared(local) { quote!(#name) } else { quote!(#name: None) }
        });
        let (name, each, uses) = (
            &self.frame.name,
            braced(each),
            fields.iter().filter(|&&local| is_declared(local)).map(|&local| (local, Access::Move)),
        );
        Leaf { code: Code::primary(quote!(#name::#variant #each)), uses: uses.collect() }
    }

    fn leave_if_closing(&self) -> Option<Stmt> {
        let flag = Code::primary(self.closing.as_ref()?);
        let test = Condition::test(flag.clone(), flag.prefixed(quote!(!)), Vec::new());
        Some(Stmt::when(test, vec![Stmt::Jump(Jump::Return)]))
    }

    fn is_stop(&self, stmt: Option<&Stmt>) -> bool {
        matches!(stmt, Some(Stmt::Label(label)) if self.stops.labels.contains(label))
    }

    /// The state that a stop is stored as. A `yield` that ends a pass of its loop needs none of its own.
    fn stored_as(&self, stop: LabelId) -> LabelId {
        let is_alike = |head: &&LabelId| self.states[head].fields == self.states[&stop].fields;
        let head = self.states[&stop].next_head.as_ref().filter(is_alike);
        head.filter(|_| self.closing.is_none()).copied().unwrap_or(stop)
    }

    fn until_stop(&self, block: &[Stmt]) -> Block {
        let stop = block.iter().position(|stmt| self.is_stop(Some(stmt)));
        block[..stop.map_or(block.len(), |stop| stop + 1)].to_vec()
    }

    /// What is left of a block when control resumes at the end of `path`.
    fn rest_of(
        &mut self,
        block: &[Stmt],
        path: &[(usize, usize)],
        bound: &[LocalId],
        stop: LabelId,
        is_outermost: bool,
    ) -> Block {
        let [(index, branch), deeper @ ..] = path else { return Vec::new() };
        let declared: Vec<LocalId> =
            bound.iter().chain(block[..*index].iter().flat_map(Stmt::declares)).copied().collect();
        let mut rest = self.declare_again(&declared, stop, is_outermost);
        let stmt = &block[*index];
        if let (Stmt::Loop { .. }, [(head, _)]) = (stmt, deeper)
            && self.stops.heads.contains(&stop)
        {
            let mut whole = stmt.clone();
            whole.blocks_mut()[0].remove(*head);
            rest.push(whole);
            rest.extend(self.until_stop(&block[index + 1..]));
            return rest;
        }
        let mut inner = match stmt.blocks().get(*branch) {
            Some(inner) => self.rest_of(inner, deeper, stmt.binds_in(*branch), stop, false),
            None => Vec::new(),
        };
        match stmt {
            Stmt::Label(_) => {
                rest.extend(self.leave_if_closing().filter(|_| self.stops.yields.contains(&stop)))
            }
            Stmt::Loop { label, .. } => {
                let (pass, whole) = (self.body.add_label("pass"), self.body.add_label("repeat"));
                let renamed = [(Jump::Continue(*label), pass), (Jump::Break(*label), whole)];
                replace_jumps(&mut inner, &mut |jump| {
                    renamed
                        .iter()
                        .find(|pair| pair.0 == jump)
                        .map(|pair| vec![Stmt::Jump(Jump::Break(pair.1))])
                });
                let mut again = vec![stmt.clone()];
                self.relabel(&mut again);
                again.insert(0, Stmt::Block { label: pass, body: vec![Stmt::Scope(inner)] });
                rest.push(Stmt::Block { label: whole, body: again });
            }
            Stmt::Block { label, .. } => {
                rest.push(Stmt::Block { label: *label, body: vec![Stmt::Scope(inner)] })
            }
            Stmt::Finally { guard, .. } => {
                rest.push(Stmt::Finally { guard: guard.clone(), body: inner })
            }
            _ if inner.iter().all(|stmt| stmt.declares().is_empty()) => rest.extend(inner),
            _ => rest.push(Stmt::Scope(inner)),
        }
        rest.extend(self.until_stop(&block[index + 1..]));
        rest
    }

    /// Moves kept variables from the arm's pattern into their own block, so that they end with it,
    /// and declares the others with no value.
    fn declare_again(&self, declared: &[LocalId], stop: LabelId, is_outermost: bool) -> Block {
        let is_kept = |local: &LocalId| self.states[&stop].fields.contains(local);
        let in_order = is_outermost
            && declared.iter().all(|local| {
                (is_kept(local) && !self.storage.is_holder(*local))
                    || !self.body.is_droppable(*local)
            });
        let needed = declared
            .iter()
            .filter(|local| !is_kept(local) || (!in_order && self.body.is_droppable(**local)));
        let declare = |&local: &LocalId| {
            let value = is_kept(&local).then(|| match self.frame.cursor(local) {
                Some(cursor) => Leaf::plain(Code::primary(quote!(#cursor.resume()))),
                None => Leaf {
                    code: Code::primary(self.body.name(local)),
                    uses: vec![(local, Access::Move)],
                },
            });
            Stmt::Declare { pattern: self.body.binding(local), ty: None, value }
        };
        needed.map(declare).collect()
    }

    /// Gives a copy of some statements labels of its own.
    fn relabel(&mut self, block: &mut Block) {
        fn rename(block: &mut Block, new: &HashMap<LabelId, LabelId>) {
            for stmt in block {
                if let Stmt::Label(label)
                | Stmt::Loop { label, .. }
                | Stmt::Block { label, .. }
                | Stmt::Jump(Jump::Goto(label) | Jump::Break(label) | Jump::Continue(label)) =
                    stmt
                {
                    *label = new.get(label).copied().unwrap_or(*label);
                }
                stmt.blocks_mut().into_iter().for_each(|inner| rename(inner, new));
            }
        }
        let mut new = HashMap::new();
        walk(block, &mut |stmt| {
            if let Stmt::Label(label) | Stmt::Loop { label, .. } | Stmt::Block { label, .. } = stmt
                && !self.stops.labels.contains(label)
            {
                let name = self.body.labels[label.0].clone();
                new.insert(*label, self.body.add_label(&name));
            }
        });
        rename(block, &new);
    }

    fn arm(
        &mut self,
        variant: &Ident,
        fields: &[LocalId],
        mut stmts: Block,
        reached: &mut Vec<LabelId>,
    ) -> (Pattern, Block) {
        self.relabel(&mut stmts);
        let end = if self.generator.is_some() { Jump::Return } else { Jump::Break(self.repeat) };
        stmts = vec![Stmt::Scope(stmts), Stmt::Jump(end)];
        self.cut_at_stops(&mut stmts);
        prune::unreachable(&mut stmts);
        self.end_at_stops(&mut stmts, &mut Vec::new(), reached);
        remove_idle(&mut stmts);
        let name = &self.frame.name;
        let bindings = braced(fields.iter().map(|&local| self.body.binding(local).code));
        (Pattern { code: quote!(#name::#variant #bindings), binds: fields.to_vec() }, stmts)
    }

    /// Running on into a stop is a goto to it.
    fn cut_at_stops(&self, block: &mut [Stmt]) {
        for stmt in block {
            match stmt {
                Stmt::Label(label) if self.stops.labels.contains(label) => {
                    *stmt = Stmt::Jump(Jump::Goto(*label))
                }
                Stmt::Loop { head: Head::Forever, body, .. } if self.is_stop(body.first()) => {
                    *stmt = body.remove(0);
                    self.cut_at_stops(std::slice::from_mut(stmt));
                }
                _ => stmt.blocks_mut().into_iter().for_each(|inner| self.cut_at_stops(inner)),
            }
        }
    }

    fn end_at_stops(
        &mut self,
        block: &mut Block,
        visible: &mut Vec<LocalId>,
        reached: &mut Vec<LabelId>,
    ) {
        let outer = visible.len();
        for mut stmt in take(block) {
            stmt.blocks_mut()
                .into_iter()
                .for_each(|inner| self.end_at_stops(inner, visible, reached));
            visible.extend(stmt.declares());
            match (stmt, self.generator) {
                (Stmt::Jump(Jump::Goto(label)), _) if self.stops.labels.contains(&label) => {
                    let label = self.stored_as(label);
                    reached.push(label);
                    self.enter(label, visible, block);
                }
                (Stmt::Jump(Jump::Return), Some(generator)) => block.push(generator.finished()),
                (Stmt::Throw(Leaf { code, uses }), Some(generator)) => {
                    block.push(Stmt::Return(Leaf { code: generator.thrown(code), uses }))
                }
                (Stmt::Run(leaf), _) if leaf.code.is_empty() => {}
                (stmt, _) => block.push(stmt),
            }
        }
        visible.truncate(outer);
    }

    /// Stores the state of a stop, and leaves the arm.
    fn enter(&mut self, stop: LabelId, visible: &[LocalId], block: &mut Block) {
        let mut stmts = Vec::new();
        let mut leave = Stmt::Jump(Jump::Continue(self.repeat));
        if let Some(generator) = self.generator
            && let Some(Stmt::Yield(value)) = block.pop_if(|last| matches!(last, Stmt::Yield(_)))
        {
            let (item, name) = self
                .item
                .get_or_insert_with(|| self.body.add_named("item", LocalKind::Given))
                .clone();
            let ty = generator.item.clone();
            stmts.push(Stmt::Declare { pattern: self.body.binding(item), ty, value: Some(value) });
            leave = Stmt::Return(Leaf::plain(generator.yielded(Code::primary(name), self.throws)));
        }
        let State { variant, fields, guards, .. } = &self.states[&stop];
        for Guard { name, shares, .. } in guards.iter().rev() {
            let owned = |share: &Share| {
                share.owned.map_or(quote!(_), |local| self.body.binding(local).code)
            };
            let taken_back = shares
                .iter()
                .any(|share| share.owned.is_some())
                .then(|| Guard::tuple(shares.iter().map(owned)))
                .into_iter();
            stmts.push(Stmt::Run(Leaf::plain(quote!(#(let #taken_back =)* #name.dismiss();))));
        }
        for &lease in fields.iter().filter(|&&local| self.frame.cursor(local).is_some()) {
            let (name, uses) = (self.body.name(lease), vec![(lease, Access::Move)]);
            stmts.push(Stmt::Run(Leaf { code: quote!(#name.keep();), uses }));
        }
        let value = self.value(variant, &self.own(fields), |local| {
            !self.storage.is_holder(local) || visible.contains(&local)
        });
        stmts.extend([self.frame.store(value), leave]);
        block.push(Stmt::Scope(stmts));
    }
}

/// Removes each declaration with no value whose variable is not used, since it would have no type.
fn remove_idle(block: &mut Block) {
    block.iter_mut().flat_map(Stmt::blocks_mut).for_each(remove_idle);
    for index in (0..block.len()).rev() {
        if let Stmt::Declare { pattern, value: None, .. } = &block[index] {
            let rest = &block[index + 1..];
            let (graph, inner) = (Graph::of(rest), crate::flow::scopes::extents(rest));
            // A later copy of the same declaration has its own uses.
            let is_mine = |local: &LocalId, stmt: usize| {
                inner
                    .get(local)
                    .is_none_or(|own| !(own.start.saturating_sub(1)..own.end).contains(&stmt))
            };
            let is_used = graph.nodes.iter().any(|node| {
                node.uses
                    .iter()
                    .any(|(local, _)| pattern.binds.contains(local) && is_mine(local, node.stmt))
            });
            if !is_used {
                block.remove(index);
            }
        }
    }
}
