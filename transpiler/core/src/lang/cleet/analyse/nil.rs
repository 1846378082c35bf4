//! Finds where `nil` can get to, by following each assignment, argument and `return` from each `nil`.

use super::fields;
use crate::lang::cleet::library::Shape;
use crate::lang::cleet::tree::*;
use std::collections::{HashMap, HashSet};

/// A place that holds values, and so has one type in the Rust.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot {
    Local(LocalId),
    Field(FieldId),
    Result(FunctionId),
    /// Those of all arrays and dictionaries of this type.
    Elements(Type),
    /// The word `nil`.
    Nil,
}

/// The slots that may hold `nil`.
pub struct Nil(HashSet<Slot>);

impl Nil {
    pub fn find(program: &Program) -> Nil {
        let mut flows = Flows { program, onward: HashMap::new() };
        fields::seen_unassigned(program)
            .into_iter()
            .for_each(|field| flows.add(Slot::Nil, Slot::Field(field)));
        program.function_ids().for_each(|function| flows.function(function));
        let (mut reached, mut pending) = (HashSet::new(), vec![Slot::Nil]);
        while let Some(slot) = pending.pop() {
            reached.insert(slot);
            pending.extend(flows.onward.remove(&slot).unwrap_or_default());
        }
        Nil(reached)
    }

    pub fn reaches(&self, slot: Slot) -> bool {
        self.0.contains(&slot)
    }

    pub fn may_be(&self, program: &Program, value: &Expr) -> bool {
        sources(program, value).into_iter().any(|slot| self.reaches(slot))
    }
}

/// The slots from which an expression's value may come.
fn sources(program: &Program, value: &Expr) -> Vec<Slot> {
    match &value.kind {
        _ if value.ty.class().is_none() => Vec::new(),
        ExprKind::Nil | ExprKind::Unary(Unary::Downcast) => vec![Slot::Nil],
        ExprKind::Local(local) => vec![Slot::Local(*local)],
        ExprKind::Field(field) => vec![Slot::Field(*field)],
        ExprKind::Unary(Unary::Upcast) => sources(program, &value.operands[0]),
        ExprKind::Choice => {
            let (arms, last) = value.arms();
            let choices = arms.iter().map(|[_, then]| then).chain([last]);
            choices.flat_map(|choice| sources(program, choice)).collect()
        }
        ExprKind::Call { callee, .. } => match *callee {
            Callee::Direct(function) | Callee::Virtual(function) => vec![Slot::Result(function)],
            Callee::Message(_) => program.targets(*callee).into_iter().map(Slot::Result).collect(),
            Callee::Library(member) if member.result == Shape::Element => {
                vec![Slot::Elements(value.ty)]
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

struct Flows<'a> {
    program: &'a Program,
    /// For each slot, those to which its values may go.
    onward: HashMap<Slot, Vec<Slot>>,
}

impl Flows<'_> {
    fn add(&mut self, from: Slot, to: Slot) {
        self.onward.entry(from).or_default().push(to);
    }

    fn store(&mut self, value: &Expr, to: Slot) {
        sources(self.program, value).into_iter().for_each(|from| self.add(from, to));
    }

    fn function(&mut self, id: FunctionId) {
        let program = self.program;
        for &overrider in &program[id].overriders {
            self.add(Slot::Result(overrider), Slot::Result(id));
            for (&from, &to) in program[id].parameters.iter().zip(&program[overrider].parameters) {
                self.add(Slot::Local(from), Slot::Local(to));
            }
        }
        each_stmt(&program[id].body, &mut |stmt| match stmt {
            Stmt::Declare(local, value) | Stmt::Assign(local, value) => {
                self.store(value, Slot::Local(*local))
            }
            Stmt::SetField { field, value, .. } => self.store(value, Slot::Field(*field)),
            Stmt::Return(Some(value)) => self.store(value, Slot::Result(id)),
            Stmt::For { item, collection, .. } => {
                let element = program.element_of(collection.ty);
                element.into_iter().for_each(|ty| self.add(Slot::Elements(ty), Slot::Local(*item)));
            }
            _ => {}
        });
        each_expr(&program[id].body, &mut |expr| self.expr(expr));
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            // The author expects nil here, so a caller in Rust should be able to give it.
            ExprKind::Unary(Unary::IsNil)
                if let [tested] = &expr.operands[..]
                    && matches!(tested.kind, ExprKind::Local(_) | ExprKind::Field(..)) =>
            {
                sources(self.program, tested)
                    .into_iter()
                    .for_each(|slot| self.add(Slot::Nil, slot));
            }
            ExprKind::Array => {
                expr.operands.iter().for_each(|item| self.store(item, Slot::Elements(item.ty)))
            }
            ExprKind::Sort(pair) => {
                pair.iter().for_each(|&local| {
                    self.add(Slot::Elements(self.program[local].ty), Slot::Local(local))
                });
            }
            _ if let Some((callee, _, arguments)) = expr.as_call() => match callee {
                Callee::Direct(function)
                | Callee::Virtual(function)
                | Callee::New(_, Create::Script(function)) => {
                    for (argument, &parameter) in
                        arguments.iter().zip(&self.program[function].parameters)
                    {
                        self.store(argument, Slot::Local(parameter));
                    }
                }
                // Any argument but an element is required, and so has no sources.
                _ => arguments
                    .iter()
                    .for_each(|argument| self.store(argument, Slot::Elements(argument.ty))),
            },
            _ => {}
        }
    }
}
