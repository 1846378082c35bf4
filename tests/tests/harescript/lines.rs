//! The line that a run-time error names, by each way in which one can travel.

use rustward_tests::{Ran, sandbox};

const SCRIPT: &str = include_str!("lines.whscr");

#[test]
fn an_error_names_its_own_line() {
    let sandbox = sandbox!();
    sandbox.write("a.whscr", SCRIPT);
    for choice in 1..=12 {
        let line = SCRIPT.lines().position(|line| line.ends_with(&format!("// {choice}"))).unwrap();
        Ran::of(&mut sandbox.command(&["run", "a.whscr"]), format!("{choice}\n").as_bytes())
            .assert_fails_at("a.whscr", line + 1);
    }
}
