//! The counter of a FOR loop in edition 5, which nearly always goes through small integers.

use super::number::Number;
use super::statements::counting;
use super::word::Word;
use std::hint::cold_path;

/// Below this size, a bound and a step can be doubled and added without overflow.
const LIMIT: u64 = 1 << 60;

/// The integers are doubled, as in a word.
pub struct Counter {
    next: i64,
    /// The loop stops on reaching or passing it.
    end: i64,
    step: i64,
    /// The fallback for floats and large integers. The integer range is then empty.
    general: Option<Box<dyn Iterator<Item = Number>>>,
}

impl Counter {
    #[inline(always)]
    pub fn new(from: Number, to: Number, step: Number, inclusive: bool) -> Counter {
        let fits = |value: &i64| value.unsigned_abs() < LIMIT;
        if let Some(next) = from.0.to_small().filter(fits)
            && let Some(step) = step.0.to_small().filter(fits)
            && let Some(whole) = to.floored().filter(fits)
        {
            let end = match (step >= 0, inclusive) {
                (true, true) => whole + 1,
                (true, false) => whole + i64::from(to > whole),
                (false, true) => whole + i64::from(to > whole) - 1,
                (false, false) => whole,
            };
            return Counter { next: 2 * next, end: 2 * end, step: 2 * step, general: None };
        }
        // Keeping a step that is known lets the optimiser settle the loop's direction.
        let known_step = step.0.to_small().map_or(0, |step| 2 * step);
        let general = Some(general(from, to, step, inclusive));
        Counter { next: 0, end: 0, step: known_step, general }
    }
}

#[cold]
#[inline(never)]
fn general(
    from: Number,
    to: Number,
    step: Number,
    inclusive: bool,
) -> Box<dyn Iterator<Item = Number>> {
    Box::new(counting(from, to, step, inclusive))
}

impl Iterator for Counter {
    type Item = Number;

    #[inline(always)]
    fn next(&mut self) -> Option<Number> {
        let current = self.next;
        if if self.step >= 0 { current < self.end } else { current > self.end } {
            self.next += self.step;
            return Some(Number(Word::from_doubled(current)));
        }
        let general = self.general.as_mut()?;
        cold_path();
        general.next()
    }
}
