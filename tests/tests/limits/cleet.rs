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

#[test]
fn long_expressions_keep_their_order_and_can_throw() {
    let script = format!(
        r#"class Ring {{ next: Ring; count: Int; tick: Int {{ count += 1; return count; }} }}
        ring: Ring; zero: Int; ring.next = ring; total: Int;
        try {{ total = 0{ticks} + 1 / zero + ring.tick; }} catch (ArithmeticException) {{ total = -1; }}
        text: String = ""{texts};
        try {{ ring{links}.count.string.write(); }} catch (NilException) {{ }}
        (" " + total.string + " " + text.substring(0, 6) + " " + (ring.tick < 0{tests}).string).write();
        (" " + ring.count.string).write();"#,
        ticks = " + ring.tick".repeat(300),
        texts = " + ring.tick.string".repeat(300),
        links = ".next".repeat(700),
        tests = " || ring.tick == 700".repeat(300),
    );
    assert_eq!(rustward("run", &script).output(), "600 -1 301302 true 700");
}

#[test]
fn long_blocks_keep_their_variables_and_jumps() {
    let steps = "n += 1; { word: String = unit; text += word; }\n".repeat(140);
    let script = format!(
        r#"run(unit: String, n: Int): String {{
          text: String; kept: Int = n;
          try {{ loop {{
            {steps} if (n == 140) continue; late: Int = n; n += 1; n += 1;
            if (n > 400) throw MessageException(late.string); n += 1; n += 1;
            if (kept == 1) return "returned"; n += 1; n += 1;
            }} }}
          catch (e: Exception) {{ return e.message + " " + n.string + " " + text.length.string; }}
          }}
        (run("ab", 0) + " " + run("", 1)).write();"#
    );
    assert_eq!(rustward("run", &script).output(), "426 428 840 returned");
}

#[test]
fn fifty_thousand_elements_are_data() {
    let numbers: String = (0..50_000_i64).map(|n| format!("a.append({});\n", n << 20)).collect();
    let words: String = (0..100).map(|n| format!("append(\"w{n}\");\n")).collect();
    let script = format!(
        "class Words extends StringArray {{ create() {{ {words} }} }}
        a: IntArray; {numbers} ((a[49999] >> 20).string + (new Words)[99]).write();"
    );
    assert_eq!(rustward("run", &script).output(), "49999w99");
}
