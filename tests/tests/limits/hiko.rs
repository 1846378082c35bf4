//! Long and deep Hiko scripts.

use crate::each;
use rustward_tests::{Ran, sandbox};

fn rustward(verb: &str, code: &str) -> Ran {
    let script = format!("var n: int = 0\nlet k: int = 1\n{code}\nprint(n)\n");
    sandbox!().write("a.hiko", script).rustward(&[verb, "a.hiko"])
}

#[test]
fn a_body_may_have_1500_labels() {
    let labels = each(1500, |i| format!("if (n < 0) {{ goto l{i} }}\nn += 1\nl{i}:\n"));
    assert_eq!(rustward("run", &labels).output(), "1500\n");
}

#[test]
fn a_chain_may_have_800_branches() {
    let chain = each(800, |i| format!(" else if (k == {}) {{ n = {i} }}\n", 800 - i));
    assert_eq!(rustward("run", &format!("if (k == 0) {{ n = 1 }}{chain}")).output(), "799\n");
}

#[test]
fn a_sum_may_have_10_000_terms() {
    assert_eq!(rustward("run", &format!("n = n{}", " + k".repeat(10_000))).output(), "10000\n");
}

#[test]
fn a_literal_may_have_50_000_elements() {
    let code = format!("n = [{}].iter().sum::<int>()", each(50_000, |i| format!("{i},")));
    assert_eq!(rustward("run", &code).output(), "1249975000\n");
}

#[test]
fn deeper_nesting_than_256_is_refused() {
    for (open, close) in [("(", ")"), ("[", "]"), ("{", "}"), ("-", ""), ("|| ", ""), ("try ", "")]
    {
        let deep = format!("n = {}k{}", open.repeat(100_000), close.repeat(100_000));
        let ran = rustward("check", &deep);
        ran.assert_fails_at("a.hiko", 3);
        assert!(ran.stderr.contains("256 deep") && ran.stderr.len() < 1000, "{}", ran.stderr);
    }
}
