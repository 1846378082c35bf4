//! Rust variables: those for the script's own, and temporaries.

use super::function::Lowering;
use super::operand::{Form, Operand, Timing, rust_type};
use crate::emit::Code;
use crate::flow::{self, Access, Condition, Leaf, LocalId, LocalKind, Pattern};
use crate::lang::squirrel::ast::VarId;
use crate::lang::squirrel::types::Type;
use crate::mir::Sequencer;
use proc_macro2::Ident;
use quote::quote;

/// An expression that goes deeper is cut into statements, for rustc's sake and the reader's.
const MAX_DEPTH: usize = 24;

impl Lowering<'_, '_> {
    pub fn add_local(&mut self, name: &str, kind: LocalKind) -> (LocalId, Ident) {
        let name = self.body.names.claim(name);
        if matches!(kind, LocalKind::Scoped { .. }) {
            self.in_scope.push(name.clone());
        }
        (self.body.add_local(name.clone(), kind), name)
    }

    /// A pattern for a new Rust variable, and that variable as an operand. `flow` need not track
    /// its drop: in a generator, only plain numbers outlive a `yield`.
    pub fn new_binding(&mut self, name: &str, mutable: bool, ty: Type) -> (Pattern, Operand) {
        let (local, name) = self.add_local(name, LocalKind::Scoped { mutable, droppable: false });
        let mutable = mutable.then(|| quote!(mut));
        let form = if ty.is_plain() { Form::Plain } else { Form::Place };
        (Pattern { code: quote!(#mutable #name), binds: vec![local] }, self.local(local, ty, form))
    }

    /// The pattern that binds one of the script's variables.
    pub fn binding(&mut self, id: VarId) -> Pattern {
        self.binding_with(id, self.variable(id).assignments > 0 && !self.variable(id).is_shared())
    }

    pub fn binding_with(&mut self, id: VarId, mutable: bool) -> Pattern {
        let (pattern, operand) =
            self.new_binding(&self.variable(id).name, mutable, self.types.of_variable(id));
        self.locals.insert(id, (pattern.binds[0], operand.form));
        self.add_owner(&operand);
        pattern
    }

    pub fn local(&self, local: LocalId, ty: Type, form: Form) -> Operand {
        let code = Code::primary(self.body.name(local));
        Operand { uses: vec![(local, Access::Read)], ..Operand::new(code, ty, form, Timing::Any) }
    }

    /// The Rust variable, which for a shared one is the box and not the value.
    pub fn storage(&self, id: VarId) -> Operand {
        let (local, form) = self.locals[&id];
        self.local(local, self.types.of_variable(id), form)
    }

    pub fn declare(&mut self, id: VarId, mut value: Operand) {
        let (variable, ty) = (self.variable(id), self.types.of_variable(id));
        if variable.is_shared() {
            value = self.operation("variable", Type::Any, &[value]);
        }
        let mutable = variable.assignments > 0 && !variable.is_shared();
        let stored = self.hold(&variable.name, mutable, ty, value);
        self.locals.insert(id, (stored.uses[0].0, stored.form));
    }

    /// Declares a variable that lasts to the end of the block, across a `yield` too.
    pub fn hold(&mut self, name: &str, mutable: bool, ty: Type, value: Operand) -> Operand {
        let value = value.stored_as(ty);
        if self.function.is_generator && !ty.is_plain() {
            let (local, name) = self.add_local(name, LocalKind::Given);
            self.frame.push((name, quote!(NULL)));
            let slot = self.local(local, ty, Form::Slot);
            self.store(&slot, value);
            self.add_owner(&slot);
            return slot;
        }
        let (pattern, variable) = self.new_binding(name, mutable, ty);
        let ty = rust_type(ty).filter(|_| ty.is_number());
        self.push(value, |value| flow::Stmt::Declare { pattern, ty, value: Some(value) });
        self.add_owner(&variable);
        variable
    }

    /// The Rust variable as a `&mut Value`.
    pub fn borrowed_mutably(&self, variable: Operand) -> Operand {
        let local = variable.uses[0].0;
        let (code, uses) = match variable.form {
            Form::Slot => (variable.code, vec![(local, Access::Mutate)]),
            _ => (
                variable.code.prefixed(quote!(&mut)),
                vec![(local, Access::Mutate), (local, Access::Update)],
            ),
        };
        Operand { code, uses, form: Form::Plain, ..variable }
    }

    /// Evaluates an operand now, for one use later.
    pub fn temporary(&mut self, name: &str, operand: Operand) -> Operand {
        if operand.timing == Timing::Any && operand.depth < MAX_DEPTH {
            return operand;
        }
        let operand = operand.clone().stored_as(operand.ty);
        let form = operand.form;
        if self.function.is_generator {
            // It may borrow the instance, so `flow` must never take it for part of the state.
            let variable = self.result_variable(name, operand.ty);
            self.store(&variable, operand);
            return Operand { form, ..variable };
        }
        let (pattern, variable) = self.new_binding(name, false, operand.ty);
        let ty = rust_type(operand.ty).filter(|_| operand.is_untyped);
        self.push(operand, |value| flow::Stmt::Declare { pattern, ty, value: Some(value) });
        Operand { form, ..variable }
    }

    /// Evaluates an operand now, for several uses in this statement.
    pub fn keep(&mut self, name: &str, operand: Operand) -> Operand {
        if operand.timing == Timing::Any && (operand.form != Form::Owned || operand.is_null) {
            return operand;
        }
        let kept = self.temporary(name, Operand { timing: Timing::Fixed, ..operand });
        self.needs_scope |= kept.form == Form::Owned;
        Operand { form: if kept.form == Form::Owned { Form::Place } else { kept.form }, ..kept }
    }

    pub fn shallow(&mut self, operand: Operand) -> Operand {
        if operand.depth >= MAX_DEPTH { self.split_off("part", operand) } else { operand }
    }

    /// A variable that is assigned before it is read, and that `flow` declares.
    pub fn result_variable(&mut self, name: &str, ty: Type) -> Operand {
        let (local, _) = self.add_local(
            name,
            LocalKind::Variable { ty: rust_type(ty).filter(|_| ty.is_number()), start: None },
        );
        self.local(local, ty, if ty.is_plain() { Form::Plain } else { Form::Place })
    }
}

impl Sequencer for Lowering<'_, '_> {
    type Operand = Operand;

    fn statements(&mut self) -> &mut flow::Block {
        &mut self.block
    }

    fn spill(&mut self, operand: &mut Operand) {
        if operand.timing == Timing::Fixed {
            *operand = self.temporary("operand", operand.clone());
        }
    }

    fn store(&mut self, variable: &Operand, value: Operand) {
        let (local, name) = (variable.uses[0].0, &variable.code);
        self.push(value.stored_as(variable.ty), |Leaf { code, uses }| match variable.form {
            Form::Slot => flow::Stmt::Run(Leaf { code: quote!(*#name = #code;), uses }),
            _ => flow::Stmt::Assign(local, Leaf { code, uses }),
        });
    }

    fn has_truth(&mut self, variable: &Operand, wanted: bool) -> Condition {
        let test = self.truth_of(variable.clone());
        if wanted { test } else { test.negated() }.condition()
    }
}
