//! Long and deep scripts. They are checked by a rustc with its usual stack, as in a user's package.

use crate::each;
use rustward_tests::{Ran, Sandbox, sandbox};

fn script(body: &str) -> String {
    format!("DATA:\nn IS NUMBER\nk IS NUMBER\nxs IS NUMBER LIST\nPROCEDURE:\n{body}\nDISPLAY n\n")
}

fn rustward(sandbox: &Sandbox, verb: &str, script: &str) -> Ran {
    sandbox.write("a.ldpl", script).rustward(&[verb, "a.ldpl"])
}

/// Gives the Rust.
fn runs(name: &str, script: &str, expected: &str) -> String {
    let sandbox = sandbox!();
    assert_eq!(rustward(&sandbox, "run", script).output(), expected);
    let file = format!("{name}.ldpl");
    sandbox.write(&file, script).package_of_script(&file, "package");
    sandbox.cargo("package", &["check"]).output();
    sandbox.read("package/src/main.rs")
}

const ADD: &str = "IN n SOLVE n + 1\n";

#[test]
fn length_is_not_nesting() {
    let labels =
        each(1500, |i| format!("IF n IS LESS THAN 0 THEN\nGOTO l{i}\nEND IF\n{ADD}LABEL l{i}\n"));
    let chain = each(800, |i| format!("ELSE IF n IS EQUAL TO {} THEN\nSTORE {i} IN n\n", i + 1000));
    let sum = " + k".repeat(10_000);
    let tests = each(2000, |i| format!(" OR n IS EQUAL TO {i}"));
    let pieces = " n".repeat(300);
    let body = format!(
        "{labels}IF n IS EQUAL TO 0 THEN\n{chain}END IF\nSTORE 1 IN k\nIN n SOLVE n{sum}\n\
         IF k IS EQUAL TO 0{tests} THEN\nIN errortext JOIN{pieces}\nEND IF"
    );
    assert!(!runs("long", &script(&body), "10500").contains("enum Label"));
}

#[test]
fn a_wide_dispatch_needs_no_state_variable() {
    let dispatch = each(700, |i| format!("IF k IS EQUAL TO {i} THEN\nGOTO op{i}\nEND IF\n"));
    let handlers = each(700, |i| format!("LABEL op{i}\n{ADD}GOTO next\n"));
    let body = format!("LABEL next\nIN k SOLVE k + 1\n{dispatch}GOTO done\n{handlers}LABEL done");
    assert!(!runs("wide", &script(&body), "699").contains("enum Label"));
}

#[test]
fn jumps_that_would_nest_too_deep_become_a_state_machine() {
    let ladder = |rungs| {
        let jumps =
            each(rungs, |i| format!("IF k IS EQUAL TO {} THEN\nGOTO l{i}\nEND IF\n", i + 1));
        script(&format!(
            "STORE 11 IN k\n{jumps}{}",
            each(rungs, |i| format!("LABEL l{i}\n# rung\n{ADD}"))
        ))
    };
    assert!(!runs("ladder", &ladder(390), "380").contains("enum Label"));
    assert!(runs("tall_ladder", &ladder(900), "890").contains("enum Label"));
}

#[test]
fn nesting_of_256_works_and_more_is_refused() {
    let blocks = |depth| {
        script(
            &(each(depth, |i| format!("WHILE n IS EQUAL TO {i} DO\n{ADD}"))
                + &"REPEAT\n".repeat(depth)),
        )
    };
    let sums =
        |depth| script(&format!("IN n SOLVE {}1{}", "(1 + ".repeat(depth), ")".repeat(depth)));
    let tests = |depth| {
        script(&format!(
            "IF {}n IS EQUAL TO 0{} THEN\n{ADD}END IF",
            "( ".repeat(depth),
            " )".repeat(depth)
        ))
    };
    let indexes = |depth| script(&format!("PUSH 0 TO xs\nSTORE {}0 IN n", "xs:".repeat(depth)));
    let types = |depth| {
        format!("DATA:\nm IS NUMBER{}\nPROCEDURE:\nCOPY m:1 TO m:2\n", " MAP".repeat(depth))
    };
    runs("blocks", &blocks(256), "256");
    runs("sums", &sums(256), "257");
    runs("tests", &tests(256), "1");
    runs("indexes", &indexes(256), "0");
    runs("types", &types(24), "");
    for (deeper, line) in [
        (blocks(257), 518),
        (sums(100_000), 6),
        (tests(100_000), 6),
        (indexes(100_000), 7),
        (types(257), 2),
    ] {
        let ran = rustward(&sandbox!(), "check", &deeper);
        ran.assert_fails_at("a.ldpl", line);
        assert!(ran.stderr.contains("256 deep") && ran.stderr.len() < 1000, "{}", ran.stderr);
    }
}

#[test]
fn includes_and_aliases_cannot_multiply_without_end() {
    let sandbox = sandbox!();
    for level in 0..40 {
        sandbox
            .write(format!("{level}.ldpl"), format!("INCLUDE \"{}.ldpl\"\n", level + 1).repeat(2));
    }
    sandbox.write("40.ldpl", "");
    rustward(&sandbox, "check", "INCLUDE \"0.ldpl\"\nPROCEDURE:\n")
        .assert_fails(1, "includes more than");

    let names =
        |prefix: &str, order: &[usize]| each(order.len(), |i| format!(" {prefix}{}", order[i]));
    let (same, swapped, turned) = (
        [0, 1, 2, 3, 4, 5, 6, 7, 8, 9],
        [1, 0, 2, 3, 4, 5, 6, 7, 8, 9],
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 0],
    );
    let shuffling = format!(
        "DATA:\n{}PROCEDURE:\nSUB f\nPARAMETERS:\n{}PROCEDURE:\n{}CALL f WITH{}\nCALL f WITH{}\nEND SUB\nCALL f WITH{}\n",
        each(10, |i| format!("g{i} IS NUMBER\n")),
        each(10, |i| format!("p{i} IS NUMBER\n")),
        each(10, |i| format!("STORE p{i} IN g{i}\n")),
        names("p", &swapped),
        names("p", &turned),
        names("g", &same),
    );
    rustward(&sandbox, "check", &shuffling).assert_fails(1, "too many ways");
}
