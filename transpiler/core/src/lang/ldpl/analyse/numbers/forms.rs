//! Chooses the type in which each operation is done: the cheapest that gives the edition's result.

use super::operations::is_constant;
use super::results;
use super::rewrite::Rewrite;
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::tree::*;
use crate::lang::ldpl::values::{EXACT, Values, WORD};

/// Each change of form nests the code deeper, so a longer chain has none.
const MAX_MIXED_CHAIN: usize = 16;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Form {
    Integer,
    /// In edition 5, an `f64` that stands for a float, or for an integer that it holds exactly.
    Float,
    /// The edition's own NUMBER.
    Own,
}

impl Form {
    pub fn of(scalar: Scalar) -> Form {
        match scalar {
            Scalar::Machine(Machine::F64) => Form::Float,
            Scalar::Machine(_) => Form::Integer,
            _ => Form::Own,
        }
    }

    pub fn ty(self) -> Type {
        match self {
            Form::Integer => Type::INTEGER,
            Form::Float => Type::FLOAT,
            Form::Own => Type::NUMBER,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Judged {
    pub values: Values,
    pub form: Form,
}

/// Whether a result in integers has to be rounded as edition 4's float would be.
pub fn rounds(arithmetic: Arithmetic, result: Values) -> bool {
    arithmetic != Arithmetic::Remainder && result.floats.size() >= EXACT
}

/// Whether MODULO or `%` can floor its operands into integers.
fn divides_as_integers(a: Values, b: Values) -> bool {
    let are_natural = a.all().low >= 0.0 && b.all().low >= 0.0;
    a.or(b).all().size() <= WORD && (are_natural || b.all().size() < EXACT)
}

impl Rewrite<'_> {
    /// The form of a number that is a float if it is not an integer.
    fn float(&self) -> Form {
        if self.edition() == Edition::Five { Form::Float } else { Form::Own }
    }

    pub fn judge(&self, expr: &Expr) -> Judged {
        let edition = self.edition();
        let form = match expr {
            Expr::Chain(first, rest) => return self.plan(first, rest, true)[rest.len()],
            Expr::Negate(operand) => {
                let minus_one = Judged { values: results::minus_one(edition), form: Form::Integer };
                return self.step(self.judge(operand), Arithmetic::Multiply, minus_one, false);
            }
            Expr::Number(numeral) if Values::of(numeral, edition).fit_word() => Form::Integer,
            Expr::Number(Numeral::Float(_)) => self.float(),
            Expr::Place(place) => Form::of(self.storage.of(place.variable)),
            Expr::Measure(..) => Form::Integer,
            Expr::Modulo(operands) => {
                let [a, b] = operands.each_ref().map(|operand| results::of(operand, edition));
                if divides_as_integers(a, b) { Form::Integer } else { Form::Own }
            }
            Expr::Apply(function, operands, _) => self.form_of_function(function.name, operands),
            _ => Form::Own,
        };
        Judged { values: results::of(expr, edition), form }
    }

    fn form_of_function(&self, name: &str, operands: &[Expr]) -> Form {
        let is_integer = |operand| self.judge(operand).form == Form::Integer;
        match name {
            "floor" | "ceil" if is_constant(&operands[0]) => Form::Own,
            "length" | "byte_count" | "count" | "index_of" => Form::Integer,
            "ceil" | "direction" if operands.iter().all(is_integer) => Form::Integer,
            "floor" => {
                let Judged { values, form } = self.judge(&operands[0]);
                let keeps_kind = form == Form::Own && values.has_both_kinds();
                if values.floor().fit_word() && !keeps_kind { Form::Integer } else { Form::Own }
            }
            "raise" | "log" | "sin" | "cos" | "tan" | "random" => self.float(),
            _ => Form::Own,
        }
    }

    /// The first operand, and the total after each operator.
    pub fn plan(&self, first: &Expr, rest: &[(Arithmetic, Expr)], may_round: bool) -> Vec<Judged> {
        let mut totals = vec![self.judge(first)];
        // An element of a map is found once for `+=`, but twice if it is converted and stored.
        let updates_map = matches!(first, Expr::Place(place) if place.creates_keys())
            && totals[0].form == Form::Own;
        for (arithmetic, operand) in rest {
            let mut total =
                self.step(totals[totals.len() - 1], *arithmetic, self.judge(operand), may_round);
            if rest.len() > MAX_MIXED_CHAIN || updates_map {
                total.form = Form::Own;
            }
            totals.push(total);
        }
        totals
    }

    fn step(&self, a: Judged, arithmetic: Arithmetic, b: Judged, may_round: bool) -> Judged {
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
                [a.form, b.form] == [Form::Integer; 2]
                    && values.fit_word()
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
                a.form <= Form::Float
                    && b.form <= Form::Float
                    && converts_exactly
                    && values.integers.size() < EXACT
                    && !(arithmetic == Arithmetic::Multiply && x.zero_meets_negative(y))
            }
        };
        let form = match (is_integer, is_float) {
            (true, _) => Form::Integer,
            (_, true) => self.float(),
            _ => Form::Own,
        };
        Judged { values, form }
    }
}
