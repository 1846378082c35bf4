//! Expressions other than calls and comparisons.

use super::function::Builder;
use super::joins::join;
use super::parts::MAX_WHOLE;
use super::values::{Form, Value};
use crate::emit::{Code, Operator};
use crate::lang::cleet::analyse::Slot;
use crate::lang::cleet::ast::MAX_CHAIN;
use crate::lang::cleet::tree::*;
use quote::{format_ident, quote};

impl Builder<'_> {
    pub fn value(&mut self, expr: &Expr) -> Value {
        self.within_depth(expr, |builder| builder.value_in_place(expr))
    }

    fn value_in_place(&mut self, expr: &Expr) -> Value {
        let (ty, operands) = (expr.ty, &expr.operands[..]);
        match &expr.kind {
            ExprKind::Int(whole) => Value::new(Code::integer(*whole), ty, Form::Int(*whole)),
            ExprKind::Float(real) => Value::new(Code::float(*real), ty, Form::Float(*real)),
            ExprKind::Bool(truth) => Value::owned(Code::primary(truth), ty),
            ExprKind::String(text) => Value::new(Code::primary(text), ty, Form::Str),
            ExprKind::Nil => Value::new(Code::primary(quote!(None)), ty, Form::Nil),
            ExprKind::This => Value::new(Code::primary(quote!(self)), ty, Form::Borrowed),
            ExprKind::Super => Value::new(Code::primary(quote!(self.base)), ty, Form::Variable),
            ExprKind::Local(local) => self.read(*local),
            ExprKind::Tested(local) => match self.read(*local).lent() {
                value if !value.is_optional => value,
                value => Value::new(value.code.then(quote!(.not_nil())), ty, value.form),
            },
            ExprKind::Field(field) => {
                let name = &self.cx.names.fields[field];
                let value =
                    Value::owned(self.receiver(&operands[0]).then(quote!(.#name.get())), ty);
                value.optional_if(self.cx.is_optional(Slot::Field(*field)))
            }
            &ExprKind::Call { callee, has_object } => {
                let (object, arguments) = operands.split_at(has_object.into());
                self.call(callee, object.first(), arguments, expr)
            }
            ExprKind::Unary(operation) => self.unary(*operation, &operands[0], expr),
            ExprKind::Chain(links) => {
                self.chain(&operands[0], &Vec::from_iter(links.iter().zip(&operands[1..])))
            }
            ExprKind::Compare(_) => Value::owned(self.test(expr).0, ty),
            ExprKind::Join => join(self.pieces(operands)),
            ExprKind::Choice => self.choice(expr),
            ExprKind::Array => self.array_literal(expr),
            ExprKind::Sort(pair) => self.sort(*pair, &operands[0], &operands[1]),
        }
    }

    /// What a `.` can follow.
    pub fn receiver(&mut self, expr: &Expr) -> Code {
        let value = self.value(expr);
        self.cx.typed(value).code
    }

    /// A value that comes from a call which gives a `Result`.
    fn attempted(&mut self, call: Code, ty: Type) -> Value {
        Value {
            attempt: Some(call.clone()),
            branches: true,
            ..Value::owned(self.checked(call), ty)
        }
    }

    pub fn outcome(&mut self, call: Code, ty: Type, can_fail: bool) -> Value {
        if can_fail { self.attempted(call, ty) } else { Value::owned(call, ty) }
    }

    fn unary(&mut self, operation: Unary, operand: &Expr, whole: &Expr) -> Value {
        let is_int = operand.ty == Type::Int;
        let code = match operation {
            Unary::Negate if is_int => self.receiver(operand).then(quote!(.wrapping_neg())),
            Unary::Negate => self.receiver(operand).prefixed(quote!(-)),
            Unary::Abs if is_int => self.receiver(operand).then(quote!(.wrapping_abs())),
            Unary::Abs => self.receiver(operand).then(quote!(.abs())),
            Unary::Sqrt => self.receiver(operand).then(quote!(.sqrt())),
            Unary::ToInt => self.receiver(operand).cast(quote!(i64)),
            Unary::ToFloat => self.receiver(operand).cast(quote!(f64)),
            Unary::Not | Unary::IsNil => self.test(whole).0,
            Unary::ToString => return join(self.piece(whole)),
            Unary::Upcast => {
                let value = self.value(operand);
                return self.cx.upcast(value, whole.ty);
            }
            Unary::Downcast => {
                let object = self.value(operand);
                let object = self.cx.borrowed(object, false);
                let call = match whole.ty.class().map(|class| self.cx.class_type(class)) {
                    _ if whole.ty == Type::STRING => quote!(cleet::downcast_to_text(#object)),
                    class => quote!(cleet::downcast::<#class>(#object)),
                };
                return Value::owned(Code::primary(call), whole.ty).optional_if(true);
            }
            Unary::Require => {
                let value = self.value(operand);
                if !value.is_optional {
                    return value;
                }
                let (value, line) = (self.cx.typed(value).lent(), self.cx.job.line(whole.span));
                let check = match operand.kind {
                    ExprKind::Field(field) => {
                        let name = &self.cx.program[field].name;
                        quote!(.or_throw_for(#name))
                    }
                    _ => quote!(.or_throw()),
                };
                let checked = self.attempted(line.of_call(value.code.then(check)), whole.ty);
                let attempt = checked.attempt.filter(|_| value.form == Form::Owned);
                return Value { form: value.form, attempt, ..checked };
            }
        };
        Value::owned(code, whole.ty)
    }

    /// A long chain keeps its result so far in a variable, so that its length is not depth.
    fn chain(&mut self, first: &Expr, links: &[(&Link, &Expr)]) -> Value {
        let fold = |builder: &mut Self, start: Option<Value>, links: &[(&Link, &Expr)]| {
            let start = start.unwrap_or_else(|| builder.value(first));
            links.iter().fold(start, |value, (link, right)| builder.link(value, link, right))
        };
        if links.len() <= MAX_CHAIN {
            return fold(self, None, links);
        }
        let name = self.body.names.claim("so far");
        let mut steps = Vec::from_iter(links.chunks(MAX_CHAIN).enumerate().map(|(index, part)| {
            let start = (index > 0).then(|| Value::owned(Code::primary(&name), first.ty));
            let step = |builder: &mut Self| fold(builder, start, part);
            if links.len() > MAX_WHOLE { self.outlined(step).code } else { step(self).code }
        }));
        self.body.names.release(&name);
        let last = steps.pop();
        Value::owned(Code::loose(quote!({ #(let #name = #steps;)* #last })), first.ty)
    }

    fn link(&mut self, left: Value, link: &Link, operand: &Expr) -> Value {
        use Operator::*;
        let (ty, right) = (left.ty, self.value(operand));
        if let Some(operator) = infix(link, operand, ty) {
            let needs_type = right.is_literal() || matches!(operator, ShiftLeft | ShiftRight);
            let left = if needs_type { self.cx.typed(left) } else { left };
            return Value::owned(left.code.binary(operator, right.code), ty);
        }
        if link.may_divide_by_zero(operand) {
            let name = if link.operator == Divide { quote!(divide) } else { quote!(remainder) };
            let left = if right.is_literal() { self.cx.typed(left) } else { left };
            let (left, right, line) = (left.code, right.code, self.cx.job.line(link.span));
            return self
                .attempted(line.of_call(Code::primary(quote!(cleet::#name(#left, #right)))), ty);
        }
        let swaps =
            matches!(link.operator, Add | Multiply) && left.is_literal() && !right.is_literal();
        let (left, right) = if swaps { (right, left) } else { (left, right) };
        let (method, operand) = match (link.operator, right.form) {
            (Add, _) => ("add", right.code),
            (Subtract, _) => ("sub", right.code),
            (Multiply, _) => ("mul", right.code),
            (Divide, _) => ("div", right.code),
            (Remainder, _) => ("rem", right.code),
            (shift, form) => {
                let count = if let Form::Int(count) = form {
                    Code::integer(count & 63)
                } else {
                    right.code.cast(quote!(u32))
                };
                (if shift == ShiftLeft { "shl" } else { "shr" }, count)
            }
        };
        let method = format_ident!("wrapping_{method}");
        Value::owned(self.cx.typed(left).code.then(quote!(.#method(#operand))), ty)
    }

    fn choice(&mut self, whole: &Expr) -> Value {
        let (cx, (arms, last)) = (self.cx, whole.arms());
        let is_optional = cx.facts.nil.may_be(cx.program, whole);
        let tests = Vec::from_iter(arms.iter().map(|arm| self.value(&arm[0]).code));
        let mut values = Vec::from_iter(
            arms.iter().map(|arm| &arm[1]).chain([last]).map(|value| self.value(value)),
        );
        // The choice's type must be plain to Rust from the choice alone.
        if values.iter().all(Value::is_literal) {
            values[0] = cx.typed(values[0].clone());
        }
        let base =
            whole.ty.class().map(|class| cx.class_type(class)).map(|class| quote!(::<#class>));
        let mut values = Vec::from_iter(
            values.into_iter().map(|value| cx.owned_as(value, is_optional, base.clone())),
        );
        let last = values.pop();
        let code = match arms.len() <= MAX_CHAIN {
            true => quote!(#(if #tests { #values } else)* { #last }),
            false => quote!(match () { #(() if #tests => #values,)* () => #last }),
        };
        Value { is_optional, branches: true, ..Value::owned(Code::loose(code), whole.ty) }
    }
}

/// The link's operator, if Rust's own does just the same: it cannot overflow or panic.
pub fn infix(link: &Link, operand: &Expr, ty: Type) -> Option<Operator> {
    use Operator::*;
    let is_same = match (link.operator, &operand.kind) {
        _ if link.may_divide_by_zero(operand) => false,
        _ if ty != Type::Int => true,
        (Divide | Remainder, ExprKind::Int(divisor)) => *divisor != -1,
        (ShiftLeft | ShiftRight, ExprKind::Int(count)) => (0..64).contains(count),
        (operator, _) => matches!(operator, BitAnd | BitOr | BitXor),
    };
    is_same.then_some(link.operator)
}
