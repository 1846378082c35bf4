//! Chooses the type in which each operation is done: the cheapest that gives the edition's result.

use super::operations::is_constant;
use super::results;
use super::rewrite::Rewrite;
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::tree::*;
use crate::lang::ldpl::values::{EXACT, MAX_INTEGER, Values};

/// Each conversion nests the code deeper, so a longer chain uses the general type throughout.
const MAX_MIXED_CHAIN: usize = 16;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Repr {
    Integer,
    /// In edition 5, an `f64` that stands for a float, or for an integer that it holds exactly.
    Float,
    /// The edition's general NUMBER: `f64` or `Number`.
    General,
}

impl Repr {
    pub fn of(scalar: Scalar) -> Repr {
        match scalar {
            Scalar::Machine(Machine::F64) => Repr::Float,
            Scalar::Machine(_) => Repr::Integer,
            _ => Repr::General,
        }
    }

    pub fn ty(self) -> Type {
        match self {
            Repr::Integer => Type::INTEGER,
            Repr::Float => Type::FLOAT,
            Repr::General => Type::NUMBER,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Inferred {
    pub values: Values,
    pub repr: Repr,
}

/// Whether a result in integers has to be rounded as edition 4's float would be.
pub fn rounds(arithmetic: Arithmetic, result: Values) -> bool {
    arithmetic != Arithmetic::Remainder && result.floats.size() >= EXACT
}

/// Whether MODULO or `%` can floor its operands into integers.
fn divides_as_integers(a: Values, b: Values) -> bool {
    let are_natural = a.all().low >= 0.0 && b.all().low >= 0.0;
    a.or(b).all().size() <= MAX_INTEGER && (are_natural || b.all().size() < EXACT)
}

impl Rewrite<'_> {
    /// The representation of a number that is known to be a float.
    fn float(&self) -> Repr {
        if self.edition() == Edition::Five { Repr::Float } else { Repr::General }
    }

    pub fn infer(&self, expr: &Expr) -> Inferred {
        let edition = self.edition();
        let repr = match expr {
            Expr::Chain(first, rest) => return self.infer_chain(first, rest, true)[rest.len()],
            Expr::Negate(operand) => {
                let minus_one =
                    Inferred { values: results::minus_one(edition), repr: Repr::Integer };
                return self.step(self.infer(operand), Arithmetic::Multiply, minus_one, false);
            }
            Expr::Number(numeral) if Values::of(numeral, edition).fits_i64() => Repr::Integer,
            Expr::Number(Numeral::Float(_)) => self.float(),
            Expr::Place(place) => Repr::of(self.storage.of(place.variable)),
            Expr::Measure(..) => Repr::Integer,
            Expr::Modulo(operands) => {
                let [a, b] = operands.each_ref().map(|operand| results::of(operand, edition));
                if divides_as_integers(a, b) { Repr::Integer } else { Repr::General }
            }
            Expr::Apply(function, operands, _) => self.repr_of_function(function.name, operands),
            _ => Repr::General,
        };
        Inferred { values: results::of(expr, edition), repr }
    }

    fn repr_of_function(&self, name: &str, operands: &[Expr]) -> Repr {
        let is_integer = |operand| self.infer(operand).repr == Repr::Integer;
        match name {
            "floor" | "ceil" if is_constant(&operands[0]) => Repr::General,
            "length" | "byte_count" | "count" | "index_of" => Repr::Integer,
            "ceil" | "direction" if operands.iter().all(is_integer) => Repr::Integer,
            "floor" => {
                let Inferred { values, repr } = self.infer(&operands[0]);
                let keeps_kind = repr == Repr::General && values.has_both_kinds();
                if values.floor().fits_i64() && !keeps_kind { Repr::Integer } else { Repr::General }
            }
            "raise" | "log" | "sin" | "cos" | "tan" | "random" => self.float(),
            _ => Repr::General,
        }
    }

    /// The first operand, and the total after each operator.
    pub fn infer_chain(
        &self,
        first: &Expr,
        rest: &[(Arithmetic, Expr)],
        may_round: bool,
    ) -> Vec<Inferred> {
        let mut totals = vec![self.infer(first)];
        // An element of a map is found once for `+=`, but twice if it is converted and stored.
        let updates_map = matches!(first, Expr::Place(place) if place.creates_keys())
            && totals[0].repr == Repr::General;
        for (arithmetic, operand) in rest {
            let mut total =
                self.step(totals[totals.len() - 1], *arithmetic, self.infer(operand), may_round);
            if rest.len() > MAX_MIXED_CHAIN || updates_map {
                total.repr = Repr::General;
            }
            totals.push(total);
        }
        totals
    }

    fn step(&self, a: Inferred, arithmetic: Arithmetic, b: Inferred, may_round: bool) -> Inferred {
        let edition = self.edition();
        let values = a.values.combined(arithmetic, b.values, edition);
        let operands = a.values.or(b.values);
        let converts_exactly = operands.integers.size() < EXACT;
        let is_integer = match arithmetic {
            Arithmetic::Divide => false,
            Arithmetic::Remainder => {
                divides_as_integers(a.values, b.values)
                    && (!a.values.fraction || a.values.all().low >= 0.0)
            }
            _ => {
                [a.repr, b.repr] == [Repr::Integer; 2]
                    && values.fits_i64()
                    && (values.floats.is_empty() || converts_exactly)
                    && (!rounds(arithmetic, values) || (may_round && edition == Edition::Four))
            }
        };
        let is_float = match arithmetic {
            Arithmetic::Remainder => false,
            Arithmetic::Divide => operands.integers.size() < f64::MAX,
            _ if values.integers.is_empty() => true,
            _ => {
                let [x, y] =
                    [a, b].map(|part| Values { integers: part.values.integers, ..Values::NONE });
                a.repr <= Repr::Float
                    && b.repr <= Repr::Float
                    && converts_exactly
                    && values.integers.size() < EXACT
                    && !(arithmetic == Arithmetic::Multiply && x.may_multiply_to_negative_zero(y))
            }
        };
        let repr = match (is_integer, is_float) {
            (true, _) => Repr::Integer,
            (_, true) => self.float(),
            _ => Repr::General,
        };
        Inferred { values, repr }
    }
}
