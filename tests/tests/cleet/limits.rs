//! Long and deep scripts run, or are refused briefly.

use rustward_tests::{Ran, sandbox};

fn rustward(command: &str, script: &str) -> Ran {
    sandbox!().write("large.cleet", script).rustward(&[command, "large.cleet"])
}

fn nested(opening: &str, core: &str, closing: &str, depth: usize) -> String {
    opening.repeat(depth) + core + &closing.repeat(depth)
}

#[test]
fn nesting_of_256_works() {
    let ifs = nested("if (n > 0) { n += 1;\n", "", "}", 256);
    let tries = nested("try {\n", "n = n / (n - n);", "} catch (IndexException) { }", 255);
    let sum = nested("1 + (", "n", ")", 256);
    let script = format!(
        "n: Int = 1; {ifs} try {{ {tries} }} catch (Exception) {{ n += 1; }} n = {sum}; n.string.write();"
    );
    assert_eq!(rustward("run", &script).output(), "514");
}

#[test]
fn deeper_nesting_is_refused_briefly() {
    let classes: String =
        (1..200).map(|n| format!("class C{n} extends C{} {{}}\n", n - 1)).collect();
    for (script, message) in [
        (nested("{", "", "}", 257), "statements nest more than 256 deep"),
        (nested("while (true) ", ";", "", 100_000), "statements nest more than 256 deep"),
        (nested("(", "1", ")", 100_000) + ";", "expressions nest more than 256 deep"),
        (nested("!", "true;", "", 257), "expressions nest more than 256 deep"),
        (nested("", "1", ".abs", 100_000) + ";", "more than 2000 steps deep"),
        (nested("", "a: Int", "Array", 17) + ";", "collections nest more than 16 deep"),
        (format!("class C0 {{}}\n{classes}"), "more than 100 bases"),
    ] {
        let ran = rustward("check", &script);
        ran.assert_fails(1, message);
        assert!(ran.stderr.len() < 2000, "{}", ran.stderr);
    }
}

#[test]
fn length_is_not_nesting() {
    let arms: String = (0..800).map(|n| format!("if (n == {n}) n = -{n}; else ")).collect();
    let choices: String = (0..800).map(|n| format!("n == -{n} ? {n} : ")).collect();
    let (sum, pieces, tests) =
        (" + n".repeat(9_999), " + \"x\"".repeat(999), " && n > 0".repeat(999));
    let script = format!(
        "n: Int = 799; {arms} n = 0; n = {choices} 0; n = n{sum};
        if (n > 0{tests}) (n.string + \" \" + (\"x\"{pieces}).length.string).write();"
    );
    assert_eq!(rustward("run", &script).output(), "7990000 1000");
}
