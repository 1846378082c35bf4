//! Expressions. What Rust cannot say inside an expression becomes statements before it, and the
//! operands to its left are then put into temporaries, so that the order of evaluation holds.

use super::function::Lowering;
use super::operand::{Form, Operand, Timing};
use crate::emit::{Code, Operator};
use crate::flow::{self, Branch, Condition};
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::types::Type;
use crate::mir::Sequencer;
use quote::quote;

/// A longer chain of `&&`, `||` or `?:` becomes statements.
const MAX_CHAIN: usize = 32;

impl Lowering<'_, '_> {
    pub fn expression(&mut self, expr: &Expr) -> Operand {
        let operands = &expr.operands[..];
        let operand = match expr.kind {
            Kind::Null => Operand::null(),
            Kind::Scalar(ref scalar) => Operand::scalar(scalar),
            Kind::Constant(id) => {
                let value = Operand::scalar(&self.cx.program.constants[id.0].value);
                Operand {
                    code: Code::primary(&self.cx.constants[id.0]),
                    is_untyped: false,
                    ..value
                }
            }
            Kind::Variable(id) => self.read(id),
            Kind::This => self.this(),
            Kind::Base => Operand::constant(quote!(outer.base()), Form::Reference),
            Kind::Root if self.cx.tracks_calls => self.operation("root", Type::Any, &[]),
            Kind::Root => Operand::constant(quote!(vm.globals()), Form::Reference),
            Kind::Name if self.cx.may_be_constant(expr, self.function.source) => {
                self.on_member("constant_or_member", expr)
            }
            Kind::Name | Kind::Member => self.on_member("get", expr),
            Kind::Delete => self.on_member("delete", &operands[0]),
            Kind::Call | Kind::MethodCall => self.call(expr, false),
            Kind::Initialised => self.initialised(expr),
            Kind::Unary(op) => self.unary(op, &operands[0]),
            Kind::Chain(ref ops) => self.chain(ops, operands),
            Kind::Logical { is_and } => self.logical(is_and, operands, self.types.of(expr)),
            Kind::Choice => self.choice(expr, self.types.of(expr), &|it, arm| it.expression(arm)),
            Kind::Comma => {
                operands[..operands.len() - 1].iter().for_each(|part| self.effect(part));
                self.expression(&operands[operands.len() - 1])
            }
            Kind::Assign(how) => self.assign(&operands[0], how, &operands[1], true),
            Kind::Step { by, is_prefix } => self.step(&operands[0], by, is_prefix, true),
            Kind::Array => self.array(operands),
            Kind::Table => self.table(expr),
            Kind::Class { has_base } => self.class(has_base, operands),
            Kind::Function { id, has_environment } => self.closure(id, has_environment, operands),
            Kind::Slot { .. } => unreachable!("its table or class lowers a slot"),
        };
        self.shallow(operand)
    }

    fn on_member(&mut self, operation: &str, member: &Expr) -> Operand {
        let parts = self.member(member);
        self.fallible(operation, Type::Any, &parts)
    }

    /// An expression whose value is not needed.
    pub fn effect(&mut self, expr: &Expr) {
        match expr.split() {
            (Kind::Assign(how), [target, value]) => _ = self.assign(target, *how, value, false),
            (Kind::Step { by, .. }, [target]) => _ = self.step(target, *by, true, false),
            (Kind::Comma, parts) => parts.iter().for_each(|part| self.effect(part)),
            (Kind::Logical { is_and }, [tests @ .., last]) => {
                let test = match tests {
                    [test] => self.truth(test),
                    _ => self.logical(*is_and, tests, Type::Bool),
                };
                let test = self.condition(if *is_and { test } else { test.negated() });
                let then = self.scope(|it| it.effect(last));
                self.block.push(flow::Stmt::when(test, then));
            }
            _ => {
                let operand = self.expression(expr);
                self.discard(operand);
            }
        }
    }

    pub fn read(&mut self, id: VarId) -> Operand {
        let (variable, storage) = (self.variable(id), self.storage(id));
        match (variable.is_shared(), variable.owner == self.id) {
            (true, true) => Operand {
                timing: Timing::SharedLocal,
                ..storage.then(quote!(.read()), Type::Any, [])
            },
            (true, false) => storage.then(quote!(.read()), Type::Any, []),
            _ if variable.assignments > 0 => Operand { timing: Timing::Local, ..storage },
            _ => storage,
        }
    }

    pub fn this(&mut self) -> Operand {
        let Some(id) = self.function.this else {
            return Operand::constant(quote!(this), Form::Plain);
        };
        Operand { timing: Timing::Local, ..self.storage(id).into_this() }
    }

    /// Lowers an operand that is evaluated after `earlier`, and adds it to them.
    pub fn then_operand(
        &mut self,
        earlier: &mut Vec<Operand>,
        lower: impl FnOnce(&mut Self) -> Operand,
    ) {
        let is_shared = earlier.iter().any(|operand| operand.timing == Timing::SharedLocal);
        let operand = self.after(earlier, |it| {
            let operand = lower(it);
            if is_shared && operand.failures > 0 {
                it.temporary("operand", operand)
            } else {
                operand
            }
        });
        earlier.push(operand);
    }

    /// Operands that are evaluated from left to right, locals too.
    pub fn operands<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Operand> {
        self.in_order(exprs, |it, expr| it.expression(expr).copied())
    }

    /// An expression as a `bool`.
    pub fn truth(&mut self, expr: &Expr) -> Operand {
        let truth = match expr.kind {
            Kind::Logical { is_and } => self.logical(is_and, &expr.operands, Type::Bool),
            _ => {
                let operand = self.expression(expr);
                self.truth_of(operand)
            }
        };
        self.shallow(truth)
    }

    pub fn truth_of(&mut self, operand: Operand) -> Operand {
        match (operand.ty, operand.form) {
            (Type::Bool, _) => operand,
            (Type::Integer, _) if operand.known.is_none() => {
                self.binary(operand, Binary::NotEqual, Operand::scalar(&Scalar::Integer(0)))
            }
            (_, Form::Plain) => self.operation("is_true", Type::Bool, &[operand]),
            _ => operand.then(quote!(.is_true()), Type::Bool, []),
        }
    }

    /// A chain of `&&` or `||`. With `Type::Bool` it gives the chain's truth, and not an operand's
    /// value.
    fn logical(&mut self, is_and: bool, parts: &[Expr], ty: Type) -> Operand {
        let part = |it: &mut Self, part: &Expr| {
            if ty == Type::Bool { it.truth(part) } else { it.expression(part).stored_as(ty) }
        };
        let first = part(self, &parts[0]);
        let rest: Vec<_> =
            parts[1..].iter().map(|expr| self.detached(|it| part(it, expr))).collect();
        if ty == Type::Bool && parts.len() <= MAX_CHAIN && rest.iter().all(|part| part.0.is_empty())
        {
            let all: Vec<Operand> =
                [first].into_iter().chain(rest.into_iter().map(|part| part.1)).collect();
            let (join, split) =
                if is_and { (Operator::And, Operator::Or) } else { (Operator::Or, Operator::And) };
            let chain = |operator, code: fn(&Operand) -> Code| {
                all.iter().map(code).reduce(|all, next| all.binary(operator, next))
            };
            let code = chain(join, |part| part.code.clone()).expect("there are two parts at least");
            let tests = all.iter().cloned().map(Operand::condition).collect();
            let tests = Some(if is_and { Condition::All(tests) } else { Condition::Any(tests) });
            let opposite = chain(split, |part| part.clone().negated().code);
            return Operand { tests, opposite, ..Operand::of(code, Type::Bool, &all) };
        }
        let result = self.result_variable(if is_and { "all" } else { "any" }, ty);
        self.store(&result, first);
        self.short_circuit(&result, is_and, rest);
        moved(result)
    }

    pub fn choice(
        &mut self,
        choice: &Expr,
        ty: Type,
        lower: &dyn Fn(&mut Self, &Expr) -> Operand,
    ) -> Operand {
        let value = |it: &mut Self, expr| it.detached(|it| lower(it, expr).stored_as(ty));

        let ((arms, otherwise), mut lowered) = (choice.arms(), Vec::new());
        for [test, then] in arms {
            let test = self.detached(|it| it.truth(test));

            lowered.push((test, value(self, then)));
        }
        let otherwise = value(self, otherwise);

        self.block.append(&mut lowered[0].0.0);
        let parts = || lowered.iter().flat_map(|(test, then)| [test, then]).chain([&otherwise]);
        if arms.len() <= MAX_CHAIN && parts().all(|part| part.0.is_empty()) {
            let (tests, thens): (Vec<_>, Vec<_>) =
                lowered.iter().map(|(test, then)| (&test.1.code, &then.1.code)).unzip();
            let last = &otherwise.1.code;
            let values = || lowered.iter().map(|arm| &arm.1.1).chain([&otherwise.1]);
            let whole = Operand::of(
                Code::loose(quote!(#(if #tests { #thens } else)* { #last })),
                ty,
                parts().map(|part| &part.1),
            );
            return Operand { is_untyped: values().all(|value| value.is_untyped), ..whole };
        }
        let result = self.result_variable("chosen", ty);
        let mut branches = Vec::new();
        for ((before, test), then) in lowered {
            let (more, test) = self.detached(|it| it.condition(test));
            let then = self.storing(&result, then);
            branches.push(Branch { before: [before, more].concat(), test, then });
        }
        let otherwise = self.storing(&result, otherwise);
        self.block.extend(flow::branches(&mut self.body, branches, otherwise));
        moved(result)
    }
}

fn moved(variable: Operand) -> Operand {
    Operand {
        form: if variable.form == Form::Place { Form::Owned } else { variable.form },
        ..variable
    }
}
