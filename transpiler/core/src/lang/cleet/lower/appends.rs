//! `place = place + more` on strings, which extends the string in place. `mir::Update` has the method.

use super::function::Builder;
use super::joins::join;
use super::values::{Form, Value};
use crate::emit::Code;
use crate::flow::{self, Access};
use crate::lang::cleet::library::{Builtin, GET, SET};
use crate::lang::cleet::tree::*;
use crate::mir::{Effects, Update};
use quote::quote;

impl Builder<'_> {
    /// Lowers the statement, if it is such an assignment.
    pub fn append(&mut self, stmt: &Stmt, into: &mut flow::Block) -> bool {
        let Some((place, value)) = self.place_and_value(stmt) else { return false };
        match (Update::of(&place, value), place.local()) {
            (Some(update), Some(local)) => self.append_to_local(local, &update, into),
            (Some(update), None) => self.append_to_shared(&place, &update, into),
            _ if Update::is_in_choice(&place, value) && self.can_test_first(&place, value) => {
                let (arms, last) = value.arms();
                let arms =
                    arms.iter().map(|[test, then]| (test.clone(), assigning(stmt, then))).collect();
                self.statement(&Stmt::If { arms, otherwise: assigning(stmt, last) }, into);
            }
            _ => return false,
        }
        true
    }

    /// Of an assignment whose value may be an append.
    fn place_and_value<'s>(&self, stmt: &'s Stmt) -> Option<(Expr, &'s Expr)> {
        let (kind, operands, value, span) = match stmt {
            Stmt::Assign(local, value) => (ExprKind::Local(*local), &[][..], value, value.span),
            Stmt::SetField { object, field, value } => {
                (ExprKind::Field(*field), std::slice::from_ref(object), value, value.span)
            }
            Stmt::Run(call) if call.as_call()?.0.is_library(SET) => {
                let getter =
                    self.cx.program.builtin_of(call.operands[0].ty.class()?).member(GET)?;
                let kind = ExprKind::Call { callee: Callee::Library(getter), has_object: true };
                (kind, &call.operands[..2], &call.operands[2], call.span)
            }
            _ => return None,
        };
        (value.ty == Type::STRING && matches!(value.kind, ExprKind::Join | ExprKind::Choice))
            .then(|| (Expr::new(kind, Type::STRING, span, operands.to_vec()), value))
    }

    /// Whether a choice's tests can run before the place's own operands with no change to see.
    fn can_test_first(&self, place: &Expr, choice: &Expr) -> bool {
        let tests = || choice.arms().0.iter().map(|[test, _]| test);
        let mut evaluated_first = std::iter::successors(Some(choice), |expr| expr.operands.first());
        place.operands.iter().all(|operand| operand.is_stable() && !self.can_throw(operand))
            || !tests().chain([place]).any(|expr| expr.effects.has(Effects::CALLS))
                && (!tests().any(|test| self.can_throw(test))
                    || evaluated_first.any(|expr| expr.is_same(place)))
    }

    fn append_to_local(
        &mut self,
        local: LocalId,
        update: &Update<ExprKind>,
        into: &mut flow::Block,
    ) {
        let (pieces, is_optional) = (&update.operations[0].operands[1..], self.is_optional(local));
        let mut is_checked = matches!(update.start.unconverted().kind, ExprKind::Tested(_));
        if is_optional && !update.is_independent(false) && !std::mem::replace(&mut is_checked, true)
        {
            self.statement(&Stmt::Run(update.start.clone()), into);
        }
        let pieces = self.pieces(pieces);
        let more = match (update.is_independent(false), is_optional) {
            (true, _) => Code::primary(pieces),
            (false, false) => join(pieces).code.borrowed(),
            (false, true) => self.kept_before("more", join(pieces).code, into).borrowed(),
        };
        let text = self.mention(self.lowered(local), Access::Mutate);
        let text = match (is_optional, is_checked) {
            (false, _) => text,
            (true, true) => text.then(quote!(.as_mut().not_nil())),
            (true, false) => {
                let line = self.cx.job.line(update.start.span);
                self.checked(line.of_call(text.then(quote!(.as_mut().or_throw()))))
            }
        };
        let call = text.then(quote!(.push(#more)));
        let stmt = flow::Stmt::Run(self.leaf(quote!(#call;)));
        into.push(self.escaping(stmt));
    }

    /// For a field or an element.
    fn append_to_shared(
        &mut self,
        place: &Expr,
        update: &Update<ExprKind>,
        into: &mut flow::Block,
    ) {
        let (cx, pieces) = (self.cx, &update.operations[0].operands[1..]);
        // A temporary lasts to the end of its statement, and this one might share the string.
        let is_shared_text = |part: &Expr| part.ty == Type::STRING && !part.is_stable();
        let mut inside = pieces.iter().flat_map(|piece| &piece.unconverted().operands);
        let takes_statements = inside.any(|part| part.any(&is_shared_text));

        let (operands, mut kept) =
            (Vec::from_iter(place.operands.iter().chain([update.start])), Vec::new());
        let names = [&["object", "index"][..place.operands.len()], &["start"]].concat();
        for (operand, name) in operands.iter().zip(names) {
            kept.push((takes_statements && !operand.is_stable()).then(|| {
                let value = self.value(operand);
                self.temporary(name, cx.owned(value, false), into)
            }));
        }
        let more = takes_statements.then(|| {
            let more = join(self.pieces(pieces)).code;
            self.kept_before("more", more, into).borrowed()
        });
        let mut values =
            Vec::from_iter(operands.iter().zip(kept).map(|(operand, kept)| match kept {
                Some(local) => {
                    Value::new(self.mention(local, Access::Move), operand.ty, Form::Variable)
                }
                None => self.value(operand),
            }));
        let more = more.unwrap_or_else(|| Code::primary(self.pieces(pieces)));
        let (object, start) = (values.remove(0), values.pop().map(|start| start.code));

        let call = match (&place.kind, values.pop()) {
            (ExprKind::Field(field), _) => {
                let name = &cx.names.fields[field];
                cx.typed(object).code.then(quote!(.#name.set_joined(#start, #more)))
            }
            (_, Some(index)) if index.ty == Type::Int => {
                let (ty, array, index) =
                    (cx.runtime("Array"), cx.borrowed(object, false), index.code);
                let call = Code::primary(quote!(#ty::set_joined(#array, #index, #start, #more)));
                self.checked(cx.job.line(place.span).of_call(call))
            }
            (_, key) => {
                let (ty, key) =
                    (cx.runtime(&Builtin::Dictionary.name()), key.map(|key| cx.as_str(key)));
                let dictionary = cx.borrowed(object, false);
                Code::primary(quote!(#ty::set_joined(#dictionary, #key, #start, #more)))
            }
        };
        let stmt = flow::Stmt::Run(self.leaf(quote!(#call;)));
        into.push(self.escaping(stmt));
    }
}

/// The assignment, with another value.
fn assigning(stmt: &Stmt, value: &Expr) -> Block {
    let value = value.clone();
    vec![match stmt {
        Stmt::Assign(local, _) => Stmt::Assign(*local, value),
        Stmt::SetField { object, field, .. } => {
            Stmt::SetField { object: object.clone(), field: *field, value }
        }
        _ => {
            let mut call = stmt.exprs()[0].clone();
            call.operands[2] = value;
            Stmt::Run(call)
        }
    }]
}
