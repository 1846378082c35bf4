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
        let operand = match expr {
            Expr::Null => Operand::null(),
            Expr::Scalar(scalar) => Operand::scalar(scalar),
            Expr::Constant(id) => {
                let value = Operand::scalar(&self.cx.program.constants[id.0].value);
                Operand {
                    code: Code::primary(&self.cx.constants[id.0]),
                    is_untyped: false,
                    ..value
                }
            }
            Expr::Variable(id) => self.read(*id),
            Expr::This => self.this(),
            Expr::Base => Operand::constant(quote!(outer.base()), Form::Reference),
            Expr::Root if self.cx.tracks_calls => self.operation("root", Type::Any, &[]),
            Expr::Root => Operand::constant(quote!(vm.globals()), Form::Reference),
            Expr::Name(name) if self.cx.may_be_constant(name, self.function.source) => {
                let parts = self.member(expr);
                self.fallible("constant_or_member", Type::Any, &parts)
            }
            Expr::Name(_) | Expr::Member(..) => {
                let parts = self.member(expr);
                self.fallible("get", Type::Any, &parts)
            }
            Expr::Call { callee, this, arguments } => {
                self.call(callee, this.as_deref(), arguments, false)
            }
            Expr::Initialised(call, slots) => self.initialised(call, slots),
            Expr::Unary(op, operand) => self.unary(*op, operand),
            Expr::Chain(first, rest) => self.chain(first, rest),
            Expr::Logical { is_and, parts } => self.logical(*is_and, parts, self.types.of(expr)),
            Expr::Choice { arms, otherwise } => {
                self.choice(arms, otherwise, self.types.of(expr), &|it, arm| it.expression(arm))
            }
            Expr::Comma(parts) => {
                parts[..parts.len() - 1].iter().for_each(|part| self.effect(part));
                self.expression(&parts[parts.len() - 1])
            }
            Expr::Assign { target, how, value } => self.assign(target, *how, value, true),
            Expr::Step { target, by, is_prefix } => self.step(target, *by, *is_prefix, true),
            Expr::Delete(target) => {
                let parts = self.member(target);
                self.fallible("delete", Type::Any, &parts)
            }
            Expr::Array(items) => self.array(items),
            Expr::Table(slots) => self.table(slots),
            Expr::Class { base, attributes, members } => {
                self.class(base.as_deref(), attributes, members)
            }
            Expr::Function { id, environment, defaults } => {
                self.closure(*id, environment.as_deref(), defaults)
            }
        };
        self.shallow(operand)
    }

    /// An expression whose value is not needed.
    pub fn effect(&mut self, expr: &Expr) {
        match expr {
            Expr::Assign { target, how, value } => _ = self.assign(target, *how, value, false),
            Expr::Step { target, by, .. } => _ = self.step(target, *by, true, false),
            Expr::Comma(parts) => parts.iter().for_each(|part| self.effect(part)),
            Expr::Logical { is_and, parts } if let [tests @ .., last] = &parts[..] => {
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

    fn this(&mut self) -> Operand {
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
        let truth = match expr {
            Expr::Logical { is_and, parts } => self.logical(*is_and, parts, Type::Bool),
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

    /// With `Type::Bool`, it gives the truth of the whole.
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
        arms: &[(Expr, Expr)],
        otherwise: &Expr,
        ty: Type,
        lower: &dyn Fn(&mut Self, &Expr) -> Operand,
    ) -> Operand {
        let value = |it: &mut Self, expr| it.detached(|it| lower(it, expr).stored_as(ty));

        let mut lowered = Vec::new();
        for (test, then) in arms {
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
