//! Takes the statements out of an expression, and keeps its order of evaluation.

use super::function::Lowerer;
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use std::borrow::Cow;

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
        let later_steps = operands.iter().skip(1).any(|operand| operand.has_steps);
        let held = |variable| Expr::leaf(Kind::Moved(variable), *ty, *span);
        Cow::Owned(match kind {
            _ if !value.has_steps => return Cow::Borrowed(value),
            Kind::Steps(steps) => {
                self.statements(steps);
                return self.without_steps(&operands[0]);
            }
            Kind::All | Kind::Any if later_steps => {
                let holds = self.temporary("holds", BOOLEAN);
                self.assign(holds, &operands[0]);
                let goes_on = if let Kind::All = kind { held(holds) } else { held(holds).not() };
                for operand in &operands[1..] {
                    self.statement(&Stmt::when(
                        goes_on.clone(),
                        vec![Stmt::Assign(holds, operand.clone())],
                    ));
                }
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
                let last = operands.iter().rposition(|operand| operand.has_steps).unwrap_or(0);
                let operands = operands.iter().enumerate().map(|(position, operand)| {
                    let operand = self.without_steps(operand).into_owned();
                    if position < last { self.evaluated(operand) } else { operand }
                });
                Expr::new(kind.clone(), *ty, *span, operands.collect())
            }
        })
    }

    /// The value, in a form that later steps cannot change.
    pub fn evaluated(&mut self, value: Expr) -> Expr {
        match value.kind {
            Kind::Variable(id) if self.cx.items.contains_key(&id) => {}
            Kind::Literal(_)
            | Kind::Default
            | Kind::Variable(_)
            | Kind::Moved(_)
            | Kind::Name(_)
            | Kind::Class(_)
            | Kind::Slot(..)
            | Kind::Descriptor(_) => return value,
            // No variable can have its type.
            _ if value.ty == Type::internal("_") => {
                let operands =
                    value.operands.into_iter().map(|operand| self.evaluated(operand)).collect();
                return Expr::new(value.kind, value.ty, value.span, operands);
            }
            _ => {}
        }
        let operand = self.temporary("operand", value.ty);
        self.assign(operand, &value);
        Expr::leaf(Kind::Moved(operand), value.ty, value.span)
    }
}
