//! Finds the fields whose starting `nil` can be seen. It cannot if each way to make the object
//! assigns the field before anything else gets hold of `this`.

use crate::lang::cleet::tree::*;
use std::collections::HashSet;

pub fn seen_unassigned(program: &Program) -> Vec<FieldId> {
    let mut seen = Vec::new();
    for class in program.script_classes() {
        for create in program.creates(class) {
            let mut making = Making { program, assigned: HashSet::new(), entered: HashSet::new() };
            let mut steps = program.targets(Callee::New(class, create)).into_iter();
            steps.all(|function| making.follow(function));
            let fields = program.lineage(class).flat_map(|class| &program[class].fields);
            seen.extend(fields.filter(|&&field| !making.has_value(field)));
        }
    }
    seen
}

/// An object that is being made.
struct Making<'a> {
    program: &'a Program,
    assigned: HashSet<FieldId>,
    entered: HashSet<FunctionId>,
}

fn is_this(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::This | ExprKind::Super)
}

impl Making<'_> {
    fn has_value(&self, field: FieldId) -> bool {
        self.program[field].ty.class().is_none() || self.assigned.contains(&field)
    }

    /// Gives false where it loses track: the object may be seen from there on.
    fn follow(&mut self, function: FunctionId) -> bool {
        let program = self.program;
        self.entered.insert(function) && program[function].body.iter().all(|stmt| self.step(stmt))
    }

    fn step(&mut self, stmt: &Stmt) -> bool {
        match stmt {
            Stmt::SetField { object, field, value }
                if is_this(object) && self.is_discreet(value) =>
            {
                self.assigned.insert(*field);
                true
            }
            Stmt::Run(Expr {
                kind: ExprKind::Call { callee, object: Some(object), arguments },
                ..
            }) if is_this(object)
                && arguments.iter().all(|argument| self.is_discreet(argument)) =>
            {
                match *callee {
                    Callee::Direct(function) if self.program[function].role != Role::Plain => {
                        self.follow(function)
                    }
                    _ => matches!(callee, Callee::Library(member) if member.name == "create"),
                }
            }
            _ => self.keeps_to_itself(stmt),
        }
    }

    fn keeps_to_itself(&self, stmt: &Stmt) -> bool {
        let inner = || stmt.blocks().into_iter().flatten().all(|inner| self.keeps_to_itself(inner));
        match stmt {
            Stmt::Return(_) => false,
            Stmt::Run(nothing) if is_this(nothing) => true,
            Stmt::SetField { object, value, .. } if is_this(object) => self.is_discreet(value),
            _ => stmt.exprs().into_iter().all(|expr| self.is_discreet(expr)) && inner(),
        }
    }

    /// Whether it uses `this` only to read fields that have values.
    fn is_discreet(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Field(object, field) if is_this(object) => self.has_value(*field),
            _ => !is_this(expr) && expr.parts().into_iter().all(|part| self.is_discreet(part)),
        }
    }
}
