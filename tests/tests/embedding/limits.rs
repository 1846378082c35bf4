//! The limit on nesting is the command line's, though rustc and a build script have smaller stacks.

use crate::package::{package, run};
use rustward_tests::{BUILD_SCRIPTS, LANGUAGES, Sandbox};

/// Blocks that nest to `depth`, one to a line from line 4, and then parentheses. It prints 257 at 256.
fn nested(language: &str, depth: usize) -> String {
    let sum = format!("{}n{}", "1 + (".repeat(depth), ")".repeat(depth));
    let blocks = |open: &str, core: &str, close: &str| {
        format!(
            "{}{core}\n{}",
            format!("{open}\n").repeat(depth),
            format!("{close}\n").repeat(depth)
        )
    };
    let braces = blocks("if (n == 0) {", "n = 1;", "}");
    match language {
        "hiko" => format!("\n\nvar n = 0\n{braces}n = {sum}\nprint(n)"),
        "squirrel" => format!("\n\nlocal n = 0;\n{braces}n = {sum};\nprint(n + \"\\n\");"),
        "cleet" => format!("\n\nn: Int;\n{braces}n = {sum};\n(n.string + \"\\n\").write();"),
        "harescript" => {
            let blocks = blocks("IF (n = 0) {", "n := 1;", "}");
            format!("<?wh\n\nINTEGER n;\n{blocks}n := {sum};\nPrint(n || \"\\n\");")
        }
        _ => {
            let blocks = blocks("IF n IS EQUAL TO 0 THEN", "STORE 1 IN n", "END IF");
            format!("DATA:\nn IS NUMBER\nPROCEDURE:\n{blocks}IN n SOLVE {sum}\nDISPLAY n LF")
        }
    }
}

/// Each language twice: as `LANGUAGE_built` from build.rs, and as `LANGUAGE_inline` from its macro.
fn write_scripts(package: &Sandbox, built: usize, inline: usize) {
    let (mut modules, mut calls) = (String::new(), String::new());
    for (language, extension) in LANGUAGES {
        let call = format!("rustward_macros::{language}! {{ {}\n}}", nested(language, inline));
        let (call, start) = match language {
            "hiko" => (format!("pub fn main() {{ {call} }}"), "main()"),
            "squirrel" => (call, "instance().run().unwrap()"),
            "cleet" => (call, "run_script()"),
            _ => (call, "Program::new().run().unwrap()"),
        };
        package
            .write(format!("scripts/{language}_built.{extension}"), nested(language, built))
            .write(format!("src/{language}_inline.rs"), call);
        modules +=
            &format!("mod {language}_inline; rustward_runtime::script_mod!({language}_built);");
        calls += &format!("{language}_built::{start}; {language}_inline::{start};");
    }
    package.write("src/main.rs", format!("{modules} fn main() {{ {calls} }}"));
}

#[test]
fn nesting_of_256_works_and_more_is_refused() {
    let package = package("nesting");
    package.enable_every_language("Cargo.toml").write("build.rs", BUILD_SCRIPTS);
    write_scripts(&package, 256, 256);
    assert_eq!(run(&package).output(), "257\n".repeat(10));

    write_scripts(&package, 1, 520);
    let inline = package.cargo("", &["check"]);
    write_scripts(&package, 520, 1);
    let built = package.cargo("", &["check"]);
    for (language, extension) in LANGUAGES {
        for (refused, file) in [
            (&inline, format!("{language}_inline.rs")),
            (&built, format!("{language}_built.{extension}")),
        ] {
            // The 257th block is on line 260. Hiko allows two more, and its macro twice as many.
            let is_named = |line| refused.stderr.contains(&format!("{file}:{line}:"));
            let mut lines = if file == "hiko_inline.rs" { 517..=517 } else { 260..=262 };
            assert!(lines.any(is_named), "{file}: {}", refused.stderr);
        }
    }
    for refused in [inline, built] {
        assert!(
            refused.stderr.matches("256 deep").count() >= LANGUAGES.len(),
            "{}",
            refused.stderr
        );
    }
}
