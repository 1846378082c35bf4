//! Finds the fields whose starting `nil` can be seen. It cannot if each way to make the object
//! assigns the field before anything else gets hold of `this`.

use crate::lang::cleet::tree::*;
use std::collections::HashSet;

pub fn seen_unassigned(program: &Program) -> Vec<FieldId> {
    let mut seen = Vec::new();
    for class in program.script_classes() {
        for create in program.creates(class) {
            let mut construction =
                Construction { program, assigned: HashSet::new(), entered: HashSet::new() };
            let mut steps = program.targets(Callee::New(class, create)).into_iter();
            steps.all(|function| construction.follow(function));
            let fields = program.lineage(class).flat_map(|class| &program[class].fields);
            seen.extend(fields.filter(|&&field| !construction.has_value(field)));
        }
    }
    seen
}

/// An object that is being made.
struct Construction<'a> {
    program: &'a Program,
    assigned: HashSet<FieldId>,
    entered: HashSet<FunctionId>,
}

fn is_this(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::This | ExprKind::Super)
}

impl Construction<'_> {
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
                if is_this(object) && self.hides_this(value) =>
            {
                self.assigned.insert(*field);
                true
            }
            Stmt::Run(call)
                if let Some((callee, Some(object), arguments)) = call.as_call()
                    && is_this(object)
                    && arguments.iter().all(|argument| self.hides_this(argument)) =>
            {
                match callee {
                    Callee::Direct(function) if self.program[function].role != Role::Plain => {
                        self.follow(function)
                    }
                    _ => callee.is_library("create"),
                }
            }
            _ => self.statement_hides_this(stmt),
        }
    }

    fn statement_hides_this(&self, stmt: &Stmt) -> bool {
        let inner =
            || stmt.blocks().into_iter().flatten().all(|inner| self.statement_hides_this(inner));
        match stmt {
            Stmt::Return(_) => false,
            Stmt::Run(nothing) if is_this(nothing) => true,
            Stmt::SetField { object, value, .. } if is_this(object) => self.hides_this(value),
            _ => stmt.exprs().into_iter().all(|expr| self.hides_this(expr)) && inner(),
        }
    }

    /// Whether it uses `this` only to read fields that have values.
    fn hides_this(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Field(field) if is_this(&expr.operands[0]) => self.has_value(*field),
            _ => !is_this(expr) && expr.operands.iter().all(|part| self.hides_this(part)),
        }
    }
}
