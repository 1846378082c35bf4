//! `hiko!` among the Rust around it.

use rustward_macros::hiko;
use std::panic::{AssertUnwindSafe, catch_unwind};

#[test]
fn statements_share_variables_and_return_from_the_function() {
    fn first_over(limit: i64, items: &[i64], seen: &mut Vec<i64>) -> Option<i64> {
        let mut at = 0;
        hiko! {
        next:
            if (at == items.len()) { goto done }
            seen.push(items[at])
            if (items[at] > limit) { return Some(items[at]) }
            at += 1
            goto next
        done:
            seen.push(-1)
        }
        seen.push(at as i64);
        None
    }
    let mut seen = Vec::new();
    assert_eq!(first_over(4, &[1, 5, 9], &mut seen), Some(5));
    assert_eq!(first_over(4, &[2], &mut seen), None);
    assert_eq!(seen, [1, 5, 2, -1, 1]);
}

#[test]
fn finally_shares_the_variables_around_it_on_every_way_out() {
    fn leave(way: u8, log: &mut String) -> usize {
        let mut count = 0;
        hiko! {
            try {
                count += 1
                log.push('t')
                if (way == 1) { return count }
                if (way == 2) { trap stop }
            } finally {
                count += 10
                log.push_str(&format!("f{count} "))
            }
        }
        count
    }
    let mut log = String::new();
    assert_eq!((leave(0, &mut log), leave(1, &mut log)), (11, 1));
    assert!(catch_unwind(AssertUnwindSafe(|| leave(2, &mut log))).is_err());
    assert_eq!(log, "tf11 tf11 tf11 ");
}

#[test]
fn our_own_names_hide_none_around_the_macro() {
    let (state, guard, error, value, caught, subject, items) = (1, 2, 3, 4, 5, 6, 7);
    let mut total = 0;
    hiko! {
        fn half(n: int) -> int {
            if (n % 2) { throw odd }
            return n / 2
        }
        if (total == 0) { goto inside }
        while (total < 50) {
            total += state
        inside:
            try { total += half(error) } catch { total += guard + error + caught } finally { total += items }
            total += half(value) catch value
            switch (subject) {
            case value + 2: total += subject
            }
        }
    }
    assert_eq!(total, 51);
}

mod items {
    rustward_macros::hiko! {
        #![error(ParseError)]

        /// The numbers in a text.
        pub fn numbers(text: &str) -> u8 {
            for (let word in text.split(' ')) {
                if (word == "!") { throw too_loud, "no shouting" }
                yield (word.parse::<u8>())?
            }
        }
    }
}

#[test]
fn items_are_plain_rust_to_their_callers() {
    let found: Vec<_> = items::numbers("1 2 ! 3").collect();
    let [Ok(1), Ok(2), Err(error @ items::ParseError::TooLoud(thrown))] = &found[..] else {
        panic!("{found:?}")
    };
    assert_eq!(error.to_string(), "too_loud: no shouting");
    assert!(thrown.place().starts_with(file!()));
    assert!(matches!(items::numbers("x").next(), Some(Err(items::ParseError::HostError(_)))));
}

#[test]
fn it_works_inside_another_macro() {
    macro_rules! countdown {
        ($name:ident, $ty:ty, $from:expr, $last:literal) => {
            hiko! {
                const TWICE: $ty = $from * 2;
                fn $name() -> $ty {
                    var n: $ty = $from * 2
                    while (n) {
                        yield n
                        n -= 1
                    }
                    yield $last
                }
            }
        };
    }
    macro_rules! forward {
        ($($script:tt)*) => { hiko! { $($script)* } };
    }
    countdown!(from_four, u8, 1 + 1, 9);
    let (mut seen, n) = (Vec::new(), 100);
    forward! {
        for (let item in from_four()) {
            let sum = item + n
            seen.push(sum)
        }
    }
    assert_eq!(TWICE, 4);
    assert_eq!(seen, [104, 103, 102, 101, 109]);
}

#[test]
fn a_string_literal_is_a_script_too() {
    let mut total = 0;
    hiko!("for (var i = 1; i < 4; i += 1) { total += i }");
    assert_eq!(total, 6);
}

struct Machine {
    stack: Vec<i64>,
    runs: u8,
}

impl Machine {
    fn run(&mut self, code: &str, owned: String) -> Result<String, Box<dyn std::error::Error>> {
        let mut words = code.split(' ');
        hiko! {
            try {
                while (let Some(word) = words.next()) {
                    switch (word) {
                    case "+":
                        let sum = self.stack.pop()? + self.stack.pop()?
                        self.stack.push(sum)
                        break
                    case "!": throw halted
                    default: self.stack.push(word.parse::<int>()?)
                    }
                }
            } finally {
                self.runs += 1
            }
            let top = self.stack[0]
            return Ok(owned + &format!("{top} from {code}"))
        }
    }
}

#[test]
fn statements_can_be_a_whole_method() {
    let mut machine = Machine { stack: Vec::new(), runs: 0 };
    assert_eq!(machine.run("1 2 +", "= ".into()).unwrap(), "= 3 from 1 2 +");
    assert_eq!(machine.run("!", String::new()).unwrap_err().to_string(), "halted");
    assert_eq!(machine.run("+", String::new()).unwrap_err().to_string(), "host_error: None");
    assert_eq!(machine.runs, 3);
}

#[test]
fn statements_can_move_and_first_assign_the_variables_around_them() {
    let (given, mut trail) = (String::from("given"), Vec::new());
    let taken;
    for turn in 0..2 {
        hiko! {
            if (turn) { goto second }
        first:
            trail.push(1)
        second:
            trail.push(2)
            if (trail.len() == 3) { goto first }
        }
    }
    hiko! { if (trail) { taken = given } else { taken = String::new() } }
    let double = |n: i64| -> i64 {
        hiko! { try { return n * 2 } catch trap { return 0 } }
    };
    assert_eq!((trail, taken, double(4)), (vec![1, 2, 2, 1, 2], "given".into(), 8));
}

#[test]
fn a_line_that_starts_an_arm_does_not_continue_the_one_above() {
    let mut found = Vec::new();
    hiko! {
        for (let n in [-1, 0, 5, -9]) {
            found.push(match n {
                0 => 10
                    - 3
                -1 => 20
                | 5 => 30
                ..0 => 40
                _ => 50
            })
        }
    }
    assert_eq!(found, [20, 7, 30, 40]);
}
