//! Rewrites an expression so that each operation is done in its chosen representation.

use super::representation::{Inferred, Repr, rounds};
use super::results;
use super::rewrite::Rewrite;
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::forms::Function;
use crate::lang::ldpl::tree::*;
use crate::lang::ldpl::values::{EXACT, Values};

/// From here on, edition 4 shows a whole number with an exponent.
const SHOWN_IN_FULL: f64 = 1e15;

pub fn apply(name: &'static str, operands: impl Into<Vec<Expr>>, ty: Type) -> Expr {
    Expr::Apply(Function::pure(name), operands.into(), ty)
}

fn cast(expr: Expr, to: Type) -> Expr {
    if expr.ty() == to { expr } else { Expr::Cast(Box::new(expr), to) }
}

/// Whether it has only literals. Rust infers `i32` for such arithmetic unless its context asks for
/// `i64`.
pub fn is_constant(expr: &Expr) -> bool {
    match expr {
        Expr::Negate(operand) => is_constant(operand),
        Expr::Chain(first, rest) => {
            is_constant(first) && rest.iter().all(|step| is_constant(&step.1))
        }
        other => matches!(other, Expr::Number(_)),
    }
}

impl Rewrite<'_> {
    /// A value for a variable or an element.
    pub fn stored(&mut self, expr: &Expr, scalar: Scalar) -> Expr {
        let ty = Type { scalar, containers: Vec::new() };
        match (expr, scalar) {
            _ if expr.ty() != Type::NUMBER => self.operand(expr),
            (Expr::Place(place), _) if self.storage.of(place.variable) == scalar => {
                Expr::Place(self.place(place))
            }
            (_, Scalar::Machine(Machine::U8 | Machine::I32)) => match expr.literal() {
                Some(value) => Expr::Integer(value as i64),
                None if is_constant(expr) => {
                    cast(cast(self.number(expr, Repr::General), Type::INTEGER), ty)
                }
                None => cast(self.number(expr, Repr::Integer), ty),
            },
            _ => self.number(expr, Repr::of(scalar)),
        }
    }

    /// An operand of a runtime function that is generic over number types.
    pub fn operand(&mut self, expr: &Expr) -> Expr {
        if expr.ty() == Type::NUMBER {
            return match self.infer(expr) {
                Inferred { repr: Repr::Integer, values }
                    if values.floats.size() < SHOWN_IN_FULL =>
                {
                    self.number(expr, Repr::Integer)
                }
                // A bare `f64` would be shown as edition 4 shows it.
                Inferred { repr: Repr::Integer | Repr::Float, values }
                    if self.edition() == Edition::Five && values.integers.size() < EXACT =>
                {
                    apply("float", [self.number(expr, Repr::Float)], Type::NUMBER)
                }
                _ => self.number(expr, Repr::General),
            };
        }
        match expr {
            Expr::Place(place) => Expr::Place(self.place(place)),
            Expr::Join(pieces) => Expr::Join(self.operands(pieces)),
            Expr::Apply(function, operands, ty) => {
                Expr::Apply(*function, self.operands(operands), ty.clone())
            }
            Expr::Measure(place, method, ty) => {
                Expr::Measure(self.place(place), method, ty.clone())
            }
            other => other.clone(),
        }
    }

    pub fn operands(&mut self, operands: &[Expr]) -> Vec<Expr> {
        operands.iter().map(|operand| self.operand(operand)).collect()
    }

    /// An index, or another operand of which only the value matters.
    fn real(&mut self, expr: &Expr) -> Expr {
        self.number(expr, self.infer(expr).repr)
    }

    pub fn place(&mut self, place: &Place) -> Place {
        let path = place.path.iter().map(|(container, index)| match container {
            Container::List => (*container, self.real(index)),
            Container::Map => (*container, self.operand(index)),
        });
        let path = path.collect();
        let ty = Type { scalar: self.storage.of(place.variable), ..place.ty.clone() };
        Place { variable: place.variable, path, ty, values: place.values }
    }

    /// A number in the wanted representation. Conversion to an integer rounds down.
    pub fn number(&mut self, expr: &Expr, wanted: Repr) -> Expr {
        let Inferred { values, repr } = self.infer(expr);
        let computed = match expr {
            Expr::Number(numeral) => {
                return match (wanted, numeral, self.edition()) {
                    (Repr::General, ..) => expr.clone(),
                    (Repr::Float, ..) => Expr::Float(numeral.to_f64()),
                    (_, Numeral::Integer(value), Edition::Five) => Expr::Integer(*value),
                    _ => Expr::Integer(numeral.to_f64().floor() as i64),
                };
            }
            Expr::Place(place) if repr == Repr::Integer => {
                cast(Expr::Place(self.place(place)), Type::INTEGER)
            }
            Expr::Place(place) => Expr::Place(self.place(place)),
            Expr::Negate(operand) => {
                let repr =
                    if is_constant(operand) && repr != wanted { Repr::General } else { repr };
                Expr::Negate(Box::new(self.number(operand, repr)))
            }
            Expr::Chain(first, rest) => self.chain(first, rest, wanted),
            Expr::Modulo(operands) => {
                let is_natural = results::of(&operands[0], self.edition()).all().low >= 0.0;
                let divides = is_natural && !is_constant(&operands[0]);
                match operands.each_ref().map(|operand| self.number(operand, repr)) {
                    [a, b @ Expr::Integer(1..)] if divides => a.binary(Arithmetic::Remainder, b),
                    operands => Expr::Modulo(Box::new(operands)),
                }
            }
            Expr::Measure(place, method, _) => {
                return Expr::Measure(self.place(place), method, wanted.ty());
            }
            Expr::Apply(function, operands, _) => self.function(*function, operands, repr, wanted),
            other => other.clone(),
        };
        self.converted(computed, values, wanted)
    }

    fn converted(&mut self, expr: Expr, values: Values, to: Repr) -> Expr {
        if to != Repr::General || expr.ty() == Type::NUMBER || self.edition() == Edition::Four {
            return cast(expr, to.ty());
        }
        if values.has_both_kinds() {
            expr.places(&mut |place, _| {
                if place.values.has_both_kinds() && matches!(place.ty.scalar, Scalar::Machine(_)) {
                    self.ambiguous.push(place.variable);
                }
            });
        }
        let kind = if values.floats.is_empty() { Type::INTEGER } else { Type::FLOAT };
        cast(cast(expr, kind), Type::NUMBER)
    }

    fn chain(&mut self, first: &Expr, rest: &[(Arithmetic, Expr)], wanted: Repr) -> Expr {
        let divides = rest.iter().any(|step| step.0 == Arithmetic::Remainder);
        let mut totals = self.infer_chain(first, rest, wanted == Repr::Integer || divides);
        if is_constant(first) {
            let constants = rest.iter().take_while(|step| is_constant(&step.1)).count();
            let next = totals.get(constants + 1).map_or(wanted, |total| total.repr);
            let leading = &mut totals[1..=constants];
            if next != Repr::Integer || leading.iter().any(|total| total.repr != Repr::Integer) {
                leading
                    .iter_mut()
                    .filter(|total| total.repr == Repr::Integer)
                    .for_each(|total| total.repr = Repr::General);
            }
        }
        let mut total = self.number(first, totals[1].repr);
        let mut is_open = false;
        for ((arithmetic, operand), pair) in rest.iter().zip(totals.windows(2)) {
            let Inferred { values, repr } = pair[1];
            let operand = self.number(operand, repr);
            match &mut total {
                Expr::Chain(_, steps) if is_open && repr == pair[0].repr => {
                    steps.push((*arithmetic, operand))
                }
                _ => {
                    total = self.converted(total, pair[0].values, repr).binary(*arithmetic, operand)
                }
            }
            is_open = true;
            if repr == Repr::Integer && rounds(*arithmetic, values) {
                total = apply("round_as_float", [total], Type::INTEGER);
            }
        }
        total
    }

    fn function(
        &mut self,
        function: Function,
        operands: &[Expr],
        repr: Repr,
        wanted: Repr,
    ) -> Expr {
        let (operands, repr) = match (function.name, repr) {
            ("floor", Repr::Integer) => return self.floor(&operands[0]),
            ("ceil", Repr::Integer) => return self.number(&operands[0], repr),
            ("direction", Repr::Integer) => {
                return apply(
                    "integer_direction",
                    [0, 1].map(|at| self.number(&operands[at], repr)),
                    Type::INTEGER,
                );
            }
            ("floor" | "ceil" | "abs" | "direction", _) => {
                (operands.iter().map(|operand| self.number(operand, repr)).collect(), repr)
            }
            ("number", _) => (self.operands(operands), repr),
            // The rest give their result in whichever type is asked for.
            ("raise" | "log" | "sin" | "cos" | "tan", _) => {
                (operands.iter().map(|operand| self.real(operand)).collect(), wanted)
            }
            _ => (self.operands(operands), wanted),
        };
        Expr::Apply(function, operands, repr.ty())
    }

    /// Below 2^53, a quotient of floats is never rounded up to the next whole number.
    fn floor(&mut self, operand: &Expr) -> Expr {
        if let Expr::Chain(first, rest) = operand
            && let Some(((Arithmetic::Divide, divisor), before)) = rest.split_last()
        {
            let dividend = if before.is_empty() {
                (**first).clone()
            } else {
                Expr::Chain(first.clone(), before.to_vec())
            };
            let (a, b) = (self.infer(&dividend), self.infer(divisor));
            let both = a.values.or(b.values);
            if both.fits_i64() && both.all().size() < EXACT && b.values.all().low >= 1.0 {
                return match [&dividend, divisor].map(|part| self.number(part, Repr::Integer)) {
                    [x, y @ Expr::Integer(_)] if a.values.all().low >= 0.0 => {
                        x.binary(Arithmetic::Divide, y)
                    }
                    operands => apply("floored_quotient", operands, Type::INTEGER),
                };
            }
        }
        self.number(operand, Repr::Integer)
    }
}
