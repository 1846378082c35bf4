//! A script's header comment sets its options for every way in.

use rustward_tests::{LANGUAGES, sandbox};

/// It prints 0.33333 in edition 5, and more digits in edition 4.
const THIRD: &str = "DATA:\nx IS NUMBER\nPROCEDURE:\nIN x SOLVE 1 / 3\nDISPLAY x\n";

#[test]
fn the_command_line_wins_over_the_header() {
    let sandbox = sandbox!();
    let rust = |header: &str, flags: &[&str]| {
        let script = format!("#!/usr/bin/env rustward\n# A third.\n\n{header}\n{THIRD}");
        let ran =
            sandbox.write("a.ldpl", script).rustward(&[&["transpile", "a.ldpl"], flags].concat());
        assert_eq!(ran.stderr, "");
        ran.output().contains("edition5")
    };
    assert!(!rust("", &[]));
    assert!(rust("# rustward: --edition 5", &[]));
    assert!(rust("#rustward: --goto structured --edition=5", &["--goto", "state-machine"]));
    assert!(!rust("# rustward: --edition 5", &["--edition", "4"]));
}

#[test]
fn the_headers_folders_are_relative_to_the_script_and_follow_the_callers() {
    let sandbox = sandbox!();
    let script = "# rustward: -Ione -I \"t w o\"\nINCLUDE \"a\"\nINCLUDE \"b\"\nPROCEDURE:\n";
    sandbox.write("deep/main.ldpl", script);
    for path in ["deep/one/a", "deep/t w o/b", "mine/a", "one/a"] {
        sandbox.write(path, format!("PROCEDURE:\nDISPLAY \"<{path}>\"\n"));
    }
    let rust = sandbox.rustward(&["transpile", "deep/main.ldpl"]).output();
    assert!(rust.contains("<deep/one/a>") && rust.contains("<deep/t w o/b>"), "{rust}");
    let rust = sandbox.rustward(&["transpile", "deep/main.ldpl", "-I", "mine"]).output();
    assert!(rust.contains("<mine/a>") && rust.contains("<deep/t w o/b>"), "{rust}");
}

#[test]
fn each_language_has_its_own_comments() {
    let sandbox = sandbox!();
    for (language, extension) in LANGUAGES {
        let forms: &[&str] = match language {
            "ldpl" => &["\n  # @\nPROCEDURE:"],
            "harescript" => &["<?wh\n// @", "text\n<?wh /* @ */"],
            "squirrel" => &["# One.\n# @", "/* One.\n * @\n */", "#!rustward\n// @"],
            _ => &["// One.\n// @", "/* One. */\n/* @ */", "#!rustward\n// @"],
        };
        for form in forms {
            let file = format!("a.{extension}");
            sandbox.write(&file, form.replace('@', "rustward: --release"));
            let ran = sandbox.rustward(&["check", "--syntax-only", &file]);
            let is_warned = ran.stderr.starts_with("warning: `--release` is not an option");
            assert!(is_warned && ran.stderr.contains(&format!("{file}:2:")), "{form}: {ran:?}");
            ran.output();
        }
    }
}

#[test]
fn what_is_ignored_gets_a_warning() {
    let script = "// rustward: --editon 5 -o out --goto fast\n// rustward: --edition 5 -I\n\
                  print(\"// rustward: --quoted\");\n// rustward: --goto structured\nlocal;\n";
    let ran = sandbox!().write("a.nut", script).rustward(&["check", "a.nut"]);
    let warnings = ran.stderr.split("error").next().unwrap();
    ran.assert_fails_at("a.nut", 5);
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => "../messages" }, {
        insta::assert_snapshot!("header", warnings);
    });
}

#[test]
fn the_macros_read_it_from_either_kind_of_comment() {
    macro_rules! output {
        ($module:ident) => {{
            let mut program = $module::Program::new();
            let output = program.capture_output();
            program.run().unwrap();
            output.take().to_string()
        }};
    }
    #[rustfmt::skip]
    mod rusts {
        rustward_macros::ldpl! {
            // rustward: --edition 5
            DATA:
                x IS NUMBER
            PROCEDURE:
                IN x SOLVE 1 / 3
                DISPLAY x
        }
    }
    #[rustfmt::skip]
    mod own {
        rustward_macros::ldpl! {
            # rustward: --edition 5
            PROCEDURE:
                DISPLAY 0.1234567
        }
    }
    mod literal {
        rustward_macros::ldpl!("# rustward: --edition 5\nPROCEDURE:\nDISPLAY 0.1234567");
    }
    assert_eq!([output!(rusts), output!(own), output!(literal)], ["0.33333", "0.12346", "0.12346"]);
}

#[test]
fn a_crate_reads_it_and_shows_its_warnings() {
    let dependencies = "[dependencies]\nrustward-macros = \"0.1\"\n\
        rustward-runtime = { version = \"0.1\", features = [\"ldpl\"] }\n\
        [build-dependencies]\nrustward = { version = \"0.1\", default-features = false }";
    let package = sandbox!().into_package("headers", dependencies);
    let build = r#"fn main() {
        rustward::Build::new().file("scripts/five.ldpl").run().unwrap();
        rustward::Build::new().file("scripts/four.ldpl").edition(rustward::Edition::Four).run().unwrap();
    }"#;
    let main = r#"rustward_runtime::script_mod!(five);
        rustward_runtime::script_mod!(four);
        rustward_macros::include_script!("scripts/five.ldpl");
        fn main() {
            five::Program::new().run().unwrap();
            four::Program::new().run().unwrap();
            Program::new().run().unwrap();
            let () = rustward_macros::hiko! {
                // rustward: --slow
                print("")
            };
        }"#;
    let script =
        "# rustward: --edition 5 -I lib --fast\nINCLUDE \"third.ldpl\"\nPROCEDURE:\nDISPLAY \" \"";
    package.write("build.rs", build).write("src/main.rs", main);
    package.write("scripts/five.ldpl", script).write("scripts/four.ldpl", script);
    let ran = package.write("scripts/lib/third.ldpl", THIRD).cargo("", &["run"]);
    assert_eq!(ran.output(), "0.33333 0.333333333333333 0.33333 \n");
    for warning in ["four.ldpl:1:32: `--fast`", "five.ldpl:1: `--fast`", "main.rs:9: `--slow`"] {
        assert!(ran.stderr.contains(warning), "{warning}: {}", ran.stderr);
    }
}
