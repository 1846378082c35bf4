//! Finds the locals that always hold one type. Those are plain `i64`, `f32` and `bool` in the Rust.
//!
//! A local starts with the type of its first value, and loses it if any assignment may give another.

use super::ast::*;
use std::collections::HashMap;

/// After this many passes, a function's assigned locals all lose their types.
const MAX_PASSES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Integer,
    Float,
    Bool,
    /// A string is still a `Value` in the Rust.
    String,
    Any,
}

impl Type {
    pub fn is_number(self) -> bool {
        matches!(self, Type::Integer | Type::Float)
    }

    pub fn is_plain(self) -> bool {
        self.is_number() || self == Type::Bool
    }

    pub fn or(self, other: Type) -> Type {
        if self == other { self } else { Type::Any }
    }

    pub fn of_scalar(scalar: &Scalar) -> Type {
        match scalar {
            Scalar::Bool(_) => Type::Bool,
            Scalar::Integer(_) => Type::Integer,
            Scalar::Float(_) => Type::Float,
            Scalar::String(_) => Type::String,
        }
    }

    /// What the operator gives, if it does not throw.
    pub fn of_binary(left: Type, op: Binary, right: Type) -> Type {
        use Binary::*;
        match op {
            Add if left == Type::String || right == Type::String => Type::String,
            Add | Subtract | Multiply | Divide | Modulo => {
                match left.is_number() && right.is_number() {
                    true if left == right => left,
                    true => Type::Float,
                    // Only the left operand's metamethod counts, and a float has none.
                    false if left == Type::Float && op != Add => Type::Float,
                    false => Type::Any,
                }
            }
            BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight | ShiftRightUnsigned | Compare => {
                Type::Integer
            }
            Equal | NotEqual | Less | AtMost | Greater | AtLeast | In | InstanceOf => Type::Bool,
        }
    }
}

/// The types as one function sees them.
pub struct Types<'a> {
    program: &'a Program,
    variables: HashMap<VarId, Type>,
    has_changed: bool,
    gives_up: bool,
}

impl<'a> Types<'a> {
    pub fn infer(program: &'a Program, function: FunctionId) -> Types<'a> {
        let mut types =
            Types { program, variables: Default::default(), has_changed: true, gives_up: false };
        for pass in 0.. {
            if !std::mem::take(&mut types.has_changed) {
                break;
            }
            types.gives_up = pass >= MAX_PASSES;
            types.visit_block(&program.functions[function.0].body);
        }
        types
    }

    pub fn of_variable(&self, id: VarId) -> Type {
        self.variables.get(&id).copied().unwrap_or(Type::Any)
    }

    pub fn of(&self, expr: &Expr) -> Type {
        match expr.split() {
            (Kind::Scalar(scalar), _) => Type::of_scalar(scalar),
            (Kind::Constant(id), _) => Type::of_scalar(&self.program.constants[id.0].value),
            (Kind::Variable(id), _) => self.of_variable(*id),
            (Kind::Unary(Unary::Not), _) => Type::Bool,
            (Kind::Unary(Unary::Complement), _) => Type::Integer,
            (Kind::Unary(Unary::Negate), [operand]) => {
                Some(self.of(operand)).filter(|ty| ty.is_number()).unwrap_or(Type::Any)
            }
            (Kind::Chain(ops), [first, rest @ ..]) => {
                ops.iter().zip(rest).fold(self.of(first), |left, (op, right)| {
                    Type::of_binary(left, *op, self.of(right))
                })
            }
            (Kind::Logical { .. }, parts) => {
                parts.iter().map(|part| self.of(part)).reduce(Type::or).unwrap_or(Type::Any)
            }
            (Kind::Choice, _) => {
                let (arms, otherwise) = expr.arms();
                arms.iter().fold(self.of(otherwise), |all, [_, value]| all.or(self.of(value)))
            }
            (Kind::Comma, [.., value]) | (Kind::Assign(_) | Kind::Step { .. }, [value, ..]) => {
                self.of(value)
            }
            _ => Type::Any,
        }
    }

    fn may_hold(&mut self, id: VarId, ty: Type) {
        let variable = &self.program.variables[id.0];
        let is_dynamic = variable.is_shared() || (self.gives_up && variable.assignments > 0);
        let ty = if is_dynamic { Type::Any } else { ty };
        let old = self.variables.insert(id, self.variables.get(&id).map_or(ty, |old| old.or(ty)));
        self.has_changed |= old.is_some_and(|old| old != old.or(ty));
    }

    fn visit_block(&mut self, block: &Block) {
        for part in block.iter().flat_map(|stmt| stmt.kind.parts()) {
            match part {
                Part::Expr(expr) => self.visit(expr),
                Part::Local(id, value) => {
                    self.visit(value);
                    self.may_hold(id, self.of(value));
                }
                Part::Block(inner) => self.visit_block(inner),
            }
        }
    }

    fn visit(&mut self, expr: &Expr) {
        expr.operands.iter().for_each(|operand| self.visit(operand));
        let (Kind::Assign(_) | Kind::Step { .. }, [target, ..]) = expr.split() else { return };
        let Kind::Variable(id) = target.kind else { return };
        let old = self.of_variable(id);
        let new = match expr.split() {
            _ if old == Type::Any => return,
            (Kind::Assign(Assignment::Compound(op)), [_, value]) => {
                Type::of_binary(old, *op, self.of(value))
            }
            (_, [_, value]) => self.of(value),
            _ => Type::of_binary(old, Binary::Add, Type::Integer),
        };
        self.may_hold(id, new);
    }
}
