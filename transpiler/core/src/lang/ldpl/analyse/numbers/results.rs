//! The values that an expression or a FOR loop's counter can have, given those of its places.

use crate::lang::ldpl::Edition;
use crate::lang::ldpl::tree::*;
use crate::lang::ldpl::values::{EXACT, Interval, MAX_LENGTH, Values, power};

/// The runtime's `steps` stops here. A counter that starts within a list's length needs some 10^15
/// iterations to get this far.
const LAST_COUNT: f64 = power(52);

pub fn of(expr: &Expr, edition: Edition) -> Values {
    match expr {
        Expr::Number(numeral) => Values::of(numeral, edition),
        Expr::Place(place) => place.values,
        Expr::Empty(_) => Values::NONE,
        Expr::Negate(operand) => {
            of(operand, edition).combined(Arithmetic::Multiply, minus_one(edition), edition)
        }
        Expr::Chain(first, rest) => {
            rest.iter().fold(of(first, edition), |total, (arithmetic, operand)| {
                total.combined(*arithmetic, of(operand, edition), edition)
            })
        }
        Expr::Modulo(operands) => {
            of(&operands[0], edition).modulo(of(&operands[1], edition), edition)
        }
        Expr::Measure(..) => Values::whole(0.0, MAX_LENGTH, edition),
        Expr::Apply(function, operands, _) => of_function(function.name, operands, edition),
        _ => Values::any(edition),
    }
}

pub fn minus_one(edition: Edition) -> Values {
    Values::whole(-1.0, -1.0, edition)
}

pub fn of_function(name: &str, operands: &[Expr], edition: Edition) -> Values {
    let operand = |position: usize| of(&operands[position], edition);
    match name {
        "floor" => operand(0).floor(),
        "ceil" => operand(0).ceil(),
        "abs" => operand(0).abs(),
        "length" | "byte_count" | "count" => Values::whole(0.0, MAX_LENGTH, edition),
        "index_of" => Values::whole(-1.0, MAX_LENGTH, edition),
        "code_of" => Values::whole(-1.0, 255.0, edition),
        "random" => Values::fractions(0.0, 1.0),
        "raise" | "log" | "sin" | "cos" | "tan" | "number" => Values::FLOATS,
        "direction" => {
            let (from, to) = (operand(0), operand(1));
            let rises = from.is_finite() && to.is_finite() && from.all().high <= to.all().low;
            Values::whole(if rises { 1.0 } else { -1.0 }, 1.0, edition)
        }
        _ => Values::any(edition),
    }
}

/// What the counter is while the body runs, when only the loop changes it.
pub fn of_counter(range: &Range, edition: Edition) -> Values {
    let [from, to, step] = [&range.from, &range.to, &range.step].map(|part| of(part, edition));
    let kinds = from.or(from.combined(Arithmetic::Add, step, edition));
    let Interval { low, high } = from.all();
    let [rising, falling] = continuing(range.inclusive);
    let mut counter = Values::NONE;
    if step.all().high >= 0.0 {
        counter = kinds.map(|_| (low, f64::INFINITY)).constrained(rising, to);
    }
    if step.all().low < 0.0 || !step.is_finite() {
        counter = counter.or(kinds.map(|_| (f64::NEG_INFINITY, high)).constrained(falling, to));
    }
    if !counter.fraction && step.all().size() <= 2.0 && from.all().size() <= 4.0 * MAX_LENGTH {
        counter = counter.within(-LAST_COUNT, LAST_COUNT);
    }
    counter
}

/// Whether counting in integers gives just the numbers that the loop does.
pub fn counts_in_integers(range: &Range, edition: Edition) -> bool {
    let [from, to, step] = [&range.from, &range.to, &range.step].map(|part| of(part, edition));
    let counter = of_counter(range, edition);
    // In edition 5, an integer and a float that are equal compare differently with a fraction.
    let end_is_clear = to.fits_i64()
        || (counter.all().size() <= LAST_COUNT
            && (edition == Edition::Four || counter.floats.is_empty()));
    from.fits_i64() && step.fits_i64() && counter.all().size() < EXACT && end_is_clear
}

/// How a counter compares with its end while the loop goes on: upward, and downward.
pub fn continuing(inclusive: bool) -> [Comparison; 2] {
    match inclusive {
        true => [Comparison::AtMost, Comparison::AtLeast],
        false => [Comparison::Less, Comparison::Greater],
    }
}

/// The comparison that a FOR loop's test is, if the sign of its step is known.
pub fn test_of_range(step: &Expr, inclusive: bool, edition: Edition) -> Option<Comparison> {
    let (step, [rising, falling]) = (of(step, edition), continuing(inclusive));
    let Interval { low, high } = step.all();
    let known = if low >= 0.0 { Some(rising) } else { (high < 0.0).then_some(falling) };
    known.filter(|_| step.is_finite())
}
