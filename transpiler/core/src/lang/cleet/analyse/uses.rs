//! Finds which items a program uses, so that rustc has none to warn of.

use crate::lang::cleet::tree::*;
use std::collections::HashSet;

/// An item of the Rust.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Item {
    Function(FunctionId),
    /// What chooses among a function and its overriders.
    Dispatcher(FunctionId),
    Constructor(ClassId, Create),
    Field(FieldId),
}

#[derive(Default)]
pub struct Uses {
    /// By any function.
    pub named: HashSet<Item>,
    /// By the script's statements, or by what those lead to.
    pub reached: HashSet<Item>,
}

impl Uses {
    pub fn find(program: &Program) -> Uses {
        let named =
            program.functions.iter().flat_map(|function| named_in(&function.body)).collect();
        let main = program.function_ids().filter(|&function| program[function].role == Role::Main);
        let (mut reached, mut pending) = (HashSet::new(), Vec::from_iter(main.map(Item::Function)));
        while let Some(item) = pending.pop() {
            let targets = |callee| program.targets(callee).into_iter().map(Item::Function);
            match item {
                _ if !reached.insert(item) => {}
                Item::Function(function) => pending.extend(named_in(&program[function].body)),
                Item::Dispatcher(function) => pending.extend(targets(Callee::Virtual(function))),
                Item::Constructor(class, create) => {
                    pending.extend(targets(Callee::New(class, create)));
                    // The runtime calls it, to show an object that nothing caught.
                    let messages =
                        program.lineage(class).filter_map(|class| program.message_of(class));
                    pending.extend(messages.map(Item::Function));
                }
                Item::Field(_) => {}
            }
        }
        Uses { named, reached }
    }
}

fn named_in(body: &Block) -> Vec<Item> {
    let mut items = Vec::new();
    each_stmt(body, &mut |stmt| {
        if let Stmt::SetField { field, .. } = stmt {
            items.push(Item::Field(*field));
        }
    });
    each_expr(body, &mut |expr| {
        items.push(match expr.kind {
            ExprKind::Field(_, field) => Item::Field(field),
            ExprKind::Call { callee: Callee::Direct(function), .. } => Item::Function(function),
            ExprKind::Call { callee: Callee::Virtual(function), .. } => Item::Dispatcher(function),
            ExprKind::Call { callee: Callee::New(class, create), .. } => {
                Item::Constructor(class, create)
            }
            _ => return,
        });
    });
    items
}
