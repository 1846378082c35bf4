//! Likely mistakes in a whole program. In a module, Rust may do what the script leaves undone.

use super::tree::*;
use crate::source::{Diagnostic, Diagnostics};
use std::collections::{BTreeSet, HashSet};

pub fn report(program: &Program, diagnostics: &mut Diagnostics) {
    idle_main(program)
        .into_iter()
        .chain(unset_fields(program))
        .for_each(|warning| diagnostics.push(warning));
}

/// Many languages start a program at `main`. Here nothing would run.
fn idle_main(program: &Program) -> Option<Diagnostic> {
    let free = |role| {
        program.functions.iter().filter(move |each| each.class.is_none() && each.role == role)
    };
    let main = free(Role::Plain).find(|function| function.name == "main")?;
    let warning = Diagnostic::warning(main.span, "nothing calls `main`");
    free(Role::Main)
        .all(|script| code_in(&script.body).next().is_none())
        .then(|| warning.hint("the file's statements are the program, so add `main();`"))
}

fn unset_fields(program: &Program) -> impl Iterator<Item = Diagnostic> {
    let (mut read, mut set) = (BTreeSet::new(), HashSet::new());
    for Function { body, .. } in &program.functions {
        each_stmt(body, &mut |stmt| {
            if let Stmt::SetField { field, .. } = stmt {
                set.insert(*field);
            }
        });
        each_expr(body, &mut |expr| {
            if let ExprKind::Field(field) = expr.kind {
                read.insert(field);
            }
        });
    }
    read.into_iter().filter(move |field| !set.contains(field)).map(|field| {
        let Field { name, span, ty, .. } = &program[field];
        let warning =
            Diagnostic::warning(*span, format!("the field `{name}` is used, but never set"));
        match ty {
            Type::Class(_) => {
                warning.hint("unlike a variable, a field with no value starts as nil")
            }
            _ => warning,
        }
    })
}
