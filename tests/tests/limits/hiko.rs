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
fn a_long_chain_may_have_heads_of_every_kind() {
    let arms = each(120, |i| match i % 5 {
        0 => format!("elif (let own = k; own == {i}) {{ n += own }}\n"),
        1 => format!("elif (let Some({i}) = Some(k)) {{ n += own }}\n"),
        2 => format!("elif (less({i}, k) == 1) {{ n += 1000000 }} catch {{ n += k }}\n"),
        3 => format!("elif (trap less(-1, k) == 0) {{}} elif (k == {i}) {{ n += k }}\n"),
        _ if i % 50 == 4 => {
            format!("elif (let own = less({i}, k); false) {{}} catch {{ n += k }}\n")
        }
        _ => format!("elif (k == {i}) {{ n += k }}\n"),
    });
    let less = "fn less(a: int, b: int) -> int { if (a == b) { throw same }\nreturn 2 }";
    let code =
        format!("{less}\nfor (let k in 0..=120) {{ if (k < 0) {{}} {arms} else {{ n += k }} }}");
    assert_eq!(rustward("run", &code).output(), "7260\n");
    let long = each(2000, |i| format!("elif (let own = k; own == {i}) {{ n = own }}\n"));
    let rust = rustward("transpile", &format!("if (k < 0) {{}} {long}")).output();
    assert!(rust.len() < 300_000, "{}", rust.len());
}

#[test]
fn a_chain_may_have_any_number_of_heads_with_a_variable_and_a_catch() {
    let code = format!(
        "struct Noisy {{ n: int }}
        impl Drop for Noisy {{ fn drop(&mut self) {{ print(-self.n) }} }}
        fn other(a: int, b: int) -> int {{ if (a == b) {{ throw same }}; return a }}
        for (let k in [1, 2, 12, 99]) {{
            if (let own = Noisy {{ n: other(1, k) }}; false) {{}} catch {{ print(100) }}
            {}
            elif (let own = Noisy {{ n: other(2, k) }}; other(12, k) == 0) {{}} catch {{ print(own.n) }}
            else {{ print(own.n) }}
        }}",
        "elif (let idle = k; false) {} catch {}\n".repeat(2000)
    );
    assert!(rustward("transpile", &code).output().len() < 1_000_000);
    let printed = rustward("run", &code).output().replace('\n', " ");
    assert_eq!(printed, "100 1 -1 -2 1 -1 2 -2 -1 0 ");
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

#[test]
fn a_very_deep_type_is_refused() {
    for (open, close) in [("&", ""), ("*const ", ""), ("Vec<", ">")] {
        let ran = rustward(
            "check",
            &format!("type T = {}u8{};", open.repeat(100_000), close.repeat(100_000)),
        );
        ran.assert_fails_at("a.hiko", 3);
        assert!(ran.stderr.contains("types nest more than 2048 deep"), "{}", ran.stderr);
    }
}
