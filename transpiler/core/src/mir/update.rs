//! Finds assignments of the form `place = place op more`, which must not copy the place's value.
//!
//! If `more` can neither see nor change the place, the operation is applied to the place itself.
//! Otherwise there is a sequence that is right whatever `more` does:
//!
//! 1. Read the place, which shares its value, and then evaluate `more`, each into a temporary.
//! 2. Empty the place. Unless `more` kept the value elsewhere, the temporary now owns it alone.
//! 3. Apply the operation to the temporary, and store that in the place.
//!
//! Nothing may fail or run the script's code between the last two steps.

use super::{Effects, Expr, Operation, Role};

pub struct Update<'a, K: Operation> {
    /// The read of the place that the value starts from.
    pub start: &'a Expr<K>,
    /// The operations that are applied to it, in order. Each takes the last one's result first.
    pub operations: Vec<&'a Expr<K>>,
    /// Whether their other operands mention the variable that holds the place.
    pub reads_place: bool,
    /// Of those other operands.
    pub effects: Effects,
}

impl<'a, K: Operation> Update<'a, K> {
    /// The update that assigning `value` to `place` amounts to, if any.
    pub fn of(place: &Expr<K>, value: &'a Expr<K>) -> Option<Self> {
        let (mut start, mut operations) = (value, Vec::new());
        while start.unconverted().kind.role() == Role::Update {
            operations.push(start.unconverted());
            start = start.unconverted().operands.first()?;
        }
        if operations.is_empty() || !start.is_same(place) {
            return None;
        }
        operations.reverse();
        let others = || operations.iter().flat_map(|operation| &operation.operands[1..]);
        let is_root = |part: &Expr<K>| part.operands.is_empty() && part.is_same(place.root());
        let reads_place = others().any(|operand| operand.any(&is_root));
        let effects = others().fold(Effects::NONE, |all, operand| all | operand.effects);
        Some(Update { start, operations, reads_place, effects })
    }

    /// Whether `value` is a choice with an arm that updates the place, as in
    /// `s = s == "" ? x : s + "," + x`. An `if` with an assignment in each arm then does the same.
    pub fn is_in_choice(place: &Expr<K>, value: &'a Expr<K>) -> bool {
        let value = value.unconverted();
        value.kind.role() == Role::Choice && {
            let (arms, last) = value.arms();
            let mut values = arms.iter().map(|[_, value]| value).chain([last]);
            values.any(|arm| Update::of(place, arm).is_some() || Update::is_in_choice(place, arm))
        }
    }

    /// Whether the other operands can neither see nor change the place. `is_shared` says that
    /// other functions can reach it.
    pub fn is_independent(&self, is_shared: bool) -> bool {
        let reaching = if is_shared { Effects::CALLS } else { Effects::NONE };
        !self.reads_place && !self.effects.has(reaching | Effects::STATEMENTS)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::{FileId, Span};

    impl Operation for &'static str {
        type Type = ();

        fn role(&self) -> Role {
            match *self {
                "+" => Role::Update,
                "[]" => Role::Projection,
                "as" => Role::Conversion,
                "?" => Role::Choice,
                "f" => Role::Other,
                _ => Role::Variable,
            }
        }

        fn effects(&self) -> Effects {
            if *self == "f" { Effects::CALLS } else { Effects::NONE }
        }

        fn is_same(&self, other: &Self) -> bool {
            self == other
        }
    }

    /// Reads prefix notation, in which each operator has a fixed number of operands.
    fn read(text: &'static str) -> Expr<&'static str> {
        fn next(words: &mut impl Iterator<Item = &'static str>) -> Expr<&'static str> {
            let kind = words.next().unwrap();
            let count = match kind {
                "?" => 3,
                "+" | "[]" => 2,
                "as" | "f" => 1,
                _ => 0,
            };
            let operands = (0..count).map(|_| next(words)).collect();
            Expr::new(kind, (), Span::new(FileId::MAIN, 0, 0), operands)
        }
        next(&mut text.split(' '))
    }

    #[test]
    fn an_update_starts_from_its_own_place() {
        let steps = |place, value| Some(Update::of(&read(place), &read(value))?.operations.len());
        assert_eq!(steps("s", "+ + s a b"), Some(2));
        assert_eq!(steps("[] [] m i j", "as + as [] [] m i j x"), Some(1));
        assert_eq!(steps("[] m i", "+ [] m j x"), None);
        assert_eq!(steps("s", "+ a s"), None);
        assert_eq!(steps("s", "s"), None);
    }

    #[test]
    fn a_term_that_can_reach_the_place_is_not_independent() {
        let check = |place, value, is_shared| {
            Update::of(&read(place), &read(value)).unwrap().is_independent(is_shared)
        };
        assert!(check("s", "+ + s a f b", false));
        assert!(!check("s", "+ + s a f b", true));
        assert!(!check("s", "+ + s f s b", false));
        assert!(!check("[] m i", "+ [] m i [] m j", false));
    }

    #[test]
    fn an_update_is_found_in_any_arm() {
        assert!(Update::is_in_choice(&read("s"), &read("? t x ? u + s y z")));
        assert!(!Update::is_in_choice(&read("s"), &read("? + s y x z")));
    }
}
