//! Long and deep Squirrel scripts.

use crate::each;
use rustward_tests::sandbox;

/// Built without optimisation, by a rustc with its usual stack, as in a user's package.
fn runs(name: &str, script: &str, expected: &str) {
    let (sandbox, file) = (sandbox!(), format!("{name}.nut"));
    sandbox.write(&file, script).package_of_script(&file, "package");
    assert_eq!(sandbox.cargo("package", &["run", "--quiet"]).output(), expected);
}

#[test]
fn length_is_not_nesting() {
    let chain = each(800, |i| format!("else if (n == {i}) n = {};\n", i + 1000));
    let cases = each(300, |i| format!("case {i}: n++;\n"));
    let choices = each(300, |i| format!("k == {} ? {i} : ", i + 2));
    let script = format!(
        "local n = 799, k = 1, text = \"\";\n\
         if (n < 0) n = 0;\n{chain}\
         n = n{};\n\
         switch (k) {{ {cases} }}\n\
         local numbers = [{}], mixed = [{}], slots = {{ {} }};\n\
         print(n + \" \" + numbers.len() + \" \" + mixed.len() + \" \" + slots.len() + \" \" + ({choices}-1));\n\
         print(\" \" + (k{}) + \" \" + []{}.len());",
        " + k".repeat(10_000),
        each(50_000, |i| format!("{i},")),
        "1, \"a\", null,".repeat(200),
        each(500, |i| format!("k{i} = {i},")),
        " && k".repeat(300),
        ".append(k)".repeat(300),
    );
    runs("long_squirrel", &script, "12098 50000 600 500 -1 1 300");
}

#[test]
fn qualified_declarations_are_no_chain() {
    let path = "::inner".repeat(100);
    let script = each(200, |i| format!("function outer{path}::f{i}() {{}}\n"));
    sandbox!().write("a.nut", script).rustward(&["check", "--syntax-only", "a.nut"]).output();
}

#[test]
fn long_expressions_need_no_known_types() {
    let script = format!(
        "local v = [2][0], mixed = [{}], rows = [{}];\n\
         print((v{}) + \" \" + (\"\"{}).len() + \" \" + mixed.len() + mixed[4999] + \" \" + rows[999][1]);",
        "1, null, 2.5, true, \"a\",".repeat(1_000),
        each(1_000, |i| format!("[v, {i}],")),
        " + v".repeat(10_000),
        " + v + \",\"".repeat(500),
    );
    runs("dynamic_squirrel", &script, "20002 1000 5000a 999");
}

#[test]
fn nesting_of_256_works_and_more_is_refused() {
    let wrap = |open: &str, inner: &str, close: &str, depth| {
        format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
    };
    let shapes = |depth| {
        [
            wrap("if (n >= 0) { ", "n++;", " }", depth),
            wrap("foreach (v in [1]) ", "n++;", "", depth),
            wrap("try { ", "n++;", " } catch (e) {}", depth),
            wrap("(", "n++", ")", depth),
            wrap("[", "n++", "]", depth),
            wrap("@() ", "1", "", depth),
            wrap("!", "n", "", depth),
        ]
    };
    runs("deep_squirrel", &format!("local n = 0;\n{};\nprint(n);", shapes(256).join(";\n")), "5");
    for deeper in shapes(257).into_iter().chain(shapes(100_000)) {
        let ran = sandbox!()
            .write("a.nut", format!("local n = 0;\n{deeper}"))
            .rustward(&["check", "a.nut"]);
        ran.assert_fails_at("a.nut", 2);
        assert!(ran.stderr.contains("256 deep") && ran.stderr.len() < 1000, "{}", ran.stderr);
    }
}

/// Its arms stop where they would meet.
#[test]
fn a_long_generator_may_catch_errors() {
    let steps =
        each(20, |i| format!("try {{ yield odd({i}); yield 100 }} catch (e) {{ yield -e }}\n"));
    let script = format!(
        "function odd(n) {{ if (n % 2 == 0) throw n; return n }}\nfunction all() {{ {steps} }}\n\
         local sum = 0; foreach (n in all()) sum += n; print(sum)"
    );
    runs("catching", &script, "1010");
}
