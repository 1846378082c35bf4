//! Takes the statements out of an expression, and keeps its order of evaluation.

use super::function::Lowerer;
use crate::flow::{self, Condition};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::mir::Sequencer;
use std::borrow::Cow;

impl Sequencer for Lowerer<'_> {
    type Operand = Expr;

    fn statements(&mut self) -> &mut flow::Block {
        &mut self.out
    }

    fn spill(&mut self, operand: &mut Expr) {
        match operand.kind {
            Kind::Variable(id) if self.cx.items.contains_key(&id) => {
                *operand = self.held("operand", operand)
            }
            // No step assigns to a local that an operand reads.
            Kind::Literal(_)
            | Kind::Default
            | Kind::Variable(_)
            | Kind::Moved(_)
            | Kind::Name(_)
            | Kind::Unavailable(_)
            | Kind::Class(_)
            | Kind::Slot(..)
            | Kind::Descriptor(_) => {}
            // No variable can have its type.
            _ if operand.ty == Type::internal("_") => {
                let Expr { kind, mut operands, ty, span, .. } = operand.clone();
                operands.iter_mut().for_each(|inner| self.spill(inner));
                *operand = Expr::new(kind, ty, span, operands);
            }
            _ => *operand = self.held("operand", operand),
        }
    }

    fn store(&mut self, variable: &Expr, value: Expr) {
        Node::Expr(variable).variable().into_iter().for_each(|id| self.assign(id, &value));
    }

    fn has_truth(&mut self, variable: &Expr, wanted: bool) -> Condition {
        self.test(&if wanted { variable.clone() } else { variable.clone().negated() })
    }
}

impl Lowerer<'_> {
    pub fn temporary(&mut self, name: &str, ty: Type) -> VariableId {
        let variable = VariableId(self.cx.program.variables.len() + self.temporaries);
        self.temporaries += 1;
        self.add_variable(variable, name, ty);
        variable
    }

    /// Lowers the expression's steps, and gives what is left of it.
    pub fn without_steps<'e>(&mut self, value: &'e Expr) -> Cow<'e, Expr> {
        let Expr { kind, operands, ty, span, .. } = value;
        let later_steps = operands.iter().skip(1).any(|operand| operand.has_steps());
        let held = |variable| Expr::leaf(Kind::Moved(variable), *ty, *span);
        Cow::Owned(match kind {
            _ if !value.has_steps() => return Cow::Borrowed(value),
            Kind::Steps(steps) => {
                steps.iter().for_each(|step| self.statement(step));
                return self.without_steps(&operands[0]);
            }
            Kind::All | Kind::Any if later_steps => {
                let holds = self.temporary("holds", BOOLEAN);
                self.assign(holds, &operands[0]);
                let detach =
                    |operand| self.detached(|lowerer| lowerer.without_steps(operand).into_owned());
                let rest = Vec::from_iter(operands[1..].iter().map(detach));
                self.short_circuit(&held(holds), matches!(kind, Kind::All), rest);
                held(holds)
            }
            Kind::Choose if later_steps => {
                let chosen = self.temporary("chosen", *ty);
                let [then, otherwise] =
                    [1, 2].map(|at| vec![Stmt::Assign(chosen, operands[at].clone())]);
                self.statement(&Stmt::If(vec![(operands[0].clone(), then)], otherwise));
                held(chosen)
            }
            _ => {
                let operands = self.in_order(operands, |lowerer, operand| {
                    lowerer.without_steps(operand).into_owned()
                });
                Expr::new(kind.clone(), *ty, *span, operands)
            }
        })
    }

    /// Evaluates the value now, into a temporary.
    pub fn held(&mut self, name: &str, value: &Expr) -> Expr {
        let held = self.temporary(name, value.ty);
        self.assign(held, value);
        Expr::leaf(Kind::Moved(held), value.ty, value.span)
    }
}
