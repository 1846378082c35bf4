//! Builds the arm of each state.

mod exits;
mod rest;

use super::frame::{Frame, braced};
use super::storage::{self, Storage};
use super::{Generator, ResumePoints, prepare};
use crate::emit::{Case, Code, Names};
use crate::flow::graph::Graph;
use crate::flow::ir::*;
use crate::flow::moves::Moved;
use crate::flow::prune;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::{BTreeSet, HashMap};

pub struct Machine {
    /// Declares the enum and the state.
    pub setup: Block,
    pub run: Block,
    /// The flag that tells a generator that it is being dropped, if it must then run to clean up.
    pub closing: Option<Ident>,
}

struct State {
    variant: Ident,
    /// Where the resume point stands: the position of a statement and of one of its blocks, level by level.
    path: Vec<(usize, usize)>,
    /// In the order of their declarations.
    fields: Vec<LocalId>,
    /// The guards around the resume point, outermost first.
    guards: Vec<Guard>,
    /// The head of the loop around the resume point, if nothing runs between the two.
    next_head: Option<LabelId>,
}

struct Arms<'a> {
    body: &'a mut Body,
    generator: Option<&'a Generator>,
    points: ResumePoints,
    storage: Storage,
    states: HashMap<LabelId, State>,
    /// The declared types of the variables, for an arm that declares one again with no value.
    types: HashMap<LocalId, TokenStream>,
    /// The resume points in the script's order.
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
    let runtime = generator.filter(|it| it.protocol.is_none()).map(|it| &it.runtime);
    let mut points = prepare::points(body, &mut region, moved, runtime.is_some());
    let storage = storage::plan(body, &mut region, inputs, &points);
    storage.remove_costly_heads(&mut points, &mut region, inputs);
    body.carried.extend(crate::flow::scopes::extents(&region).keys().chain(inputs));
    let frame = Frame::new(body, &points.in_slots, quote!(#runtime::Slot));
    frame.place_iterators(&mut region);
    let (repeat, throws) = (body.add_label("machine"), body.fallible);
    let mut arms = Arms {
        types: declared_types(body, &region),
        body,
        generator,
        points,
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
    let paused = || arms.points.yields.iter().map(|label| &arms.states[label]);
    let drops_in_order = arms.frame.order_drops(arms.body, paused().map(|state| &*state.fields));
    if !drops_in_order || paused().any(|state| !state.guards.is_empty()) {
        arms.closing = Some(arms.body.names.claim("closing"));
    }
    arms.machine(&region, inputs)
}

fn declared_types(body: &Body, region: &[Stmt]) -> HashMap<LocalId, TokenStream> {
    let mut types = HashMap::from_iter(body.parameter_types.clone());
    walk(region, &mut |stmt| {
        let stmt = if let Stmt::Escaping { inner, .. } = stmt { inner } else { stmt };
        if let Stmt::Declare { pattern, ty: Some(ty), .. } = stmt
            && let [local] = pattern.binds[..]
            && pattern.code.to_string() == body.binding(local).code.to_string()
        {
            types.insert(local, ty.clone());
        }
    });
    types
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
                && self.points.labels.contains(label)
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
                        self.points.heads.get(head).copied()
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
        let first =
            opening.chain(self.leave_if_closing()).chain(self.until_point(region)).collect();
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
        fields.iter().copied().filter(|&local| self.frame.slot(local).is_none()).collect()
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

    fn is_resume_point(&self, stmt: Option<&Stmt>) -> bool {
        matches!(stmt, Some(Stmt::Label(label)) if self.points.labels.contains(label))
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
        self.cut_at_points(&mut stmts);
        prune::unreachable(&mut stmts);
        self.end_at_points(&mut stmts, &mut Vec::new(), reached);
        remove_unused_declarations(&mut stmts);
        unroll_single_passes(&mut stmts);
        let name = &self.frame.name;
        let bindings = braced(fields.iter().map(|&local| self.body.binding(local).code));
        (Pattern { code: quote!(#name::#variant #bindings), binds: fields.to_vec() }, stmts)
    }
}

/// A loop whose every pass ends at a `yield` does not repeat within an arm, so it becomes an `if`.
fn unroll_single_passes(block: &mut Block) {
    for stmt in block {
        stmt.blocks_mut().into_iter().for_each(unroll_single_passes);
        if let Stmt::Loop { label, head: head @ (Head::Forever | Head::While(_)), body, .. } = stmt
            && !completes(body)
            && !body.iter().any(|inner| inner.has(Jump::Continue(*label)))
        {
            let mut body = std::mem::take(body);
            if let Head::While(test) = head {
                body = vec![Stmt::when(test.clone(), body)];
            }
            *stmt = Stmt::Block { label: *label, body };
        }
    }
}

/// Removes each declaration with no value whose variable is not used, since it would have no type.
fn remove_unused_declarations(block: &mut Block) {
    block.iter_mut().flat_map(Stmt::blocks_mut).for_each(remove_unused_declarations);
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
