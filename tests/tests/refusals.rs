//! Scripts with mistakes. A line that ends in `#!` or `//!` must be reported, and no other; the snapshot has
//! the messages.

use rustward_tests::{sandbox, sections};

#[test]
fn mistakes_in_ldpl() {
    are_refused_at_their_lines("ldpl", "bad.ldpl");
}

#[test]
fn mistakes_in_squirrel() {
    are_refused_at_their_lines("squirrel", "bad.nut");
}

#[test]
fn mistakes_in_cleet() {
    are_refused_at_their_lines("cleet", "bad.cleet");
}

#[test]
fn mistakes_in_harescript() {
    are_refused_at_their_lines("harescript", "bad.whscr");
}

#[test]
fn each_file_of_a_program_reports_its_syntax_errors() {
    let sandbox = sandbox!();
    let loads = "<?wh\nLOADLIB 'a.whlib';\nLOADLIB 'b.whlib';\nFirst(;\nSecond();";
    sandbox
        .write("main.whscr", loads)
        .write("a.whlib", "<?wh\nLOADLIB 'b.whlib';\nPUBLIC MACRO First() { Second() }")
        .write("b.whlib", "<?wh\nPUBLIC MACRO Second( { }\nINTEGER n := ;")
        .write("main.nut", "dofile(\"a.nut\")")
        .write("a.nut", "local a = ;\nfunction f( { }")
        .write("main.ldpl", "INCLUDE \"a.ldpl\"\nPROCEDURE:\nSTORE 1 IN n\nSTORE IN")
        .write("a.ldpl", "DATA:\nn NUMBER\nPROCEDURE:");
    for (main, expected) in [
        ("main.whscr", &["main.whscr:4:7", "a.whlib:3:31", "b.whlib:2:22", "b.whlib:3:14"][..]),
        ("main.nut", &["a.nut:1:11", "a.nut:2:13"]),
        ("main.ldpl", &["main.ldpl:4:1", "a.ldpl:2:1"]),
    ] {
        let shown = sandbox.rustward(&["check", main]).stderr;
        let places = shown.lines().filter_map(|line| Some(line.split_once("--> ")?.1));
        assert_eq!(Vec::from_iter(places), expected, "{shown}");
    }
}

/// The messages that are shown explain these mistakes in other words.
#[test]
fn a_faulty_squirrel_source_throws_the_references_first_error() {
    let script = r#"
        compilestring("local a = \"one + \"two\"")
        compilestring("class A {\n  function f()\n    g()\n    h()\n  }\n}")"#;
    let shown = sandbox!().write("a.nut", script).rustward(&["check", "a.nut"]).stderr;
    let thrown = shown.lines().filter_map(|line| Some(line.split_once("a syntax error: ")?.1));
    assert_eq!(
        Vec::from_iter(thrown),
        ["end of statement expected (; or lf)", "expected '='"],
        "{shown}"
    );
}

fn are_refused_at_their_lines(language: &str, file: &str) {
    let sandbox = sandbox!();
    sandbox
        .write("native.cpp", "void GREET() {}")
        .write("other.rs", "fn hidden() {}\npub fn odd(n: f64) {}\n");
    let mut shown = String::new();
    for (name, script) in sections(&format!("tests/refusals/{language}.txt")) {
        // With no toolchain at hand, nothing can have reached rustc.
        let mut check = sandbox.write(file, &script).command(&["check", file]);
        let ran = rustward_tests::Ran::of(check.env("PATH", "").env_remove("RUSTC"), b"");
        let marked: Vec<usize> = (1..)
            .zip(script.lines())
            .filter(|(_, line)| line.ends_with("#!") || line.ends_with("//!"))
            .map(|(number, _)| number)
            .collect();
        let places = ran.stderr.lines().filter_map(|line| line.split_once(&format!("--> {file}:")));
        let reported: Vec<usize> =
            places.map(|(_, place)| place.split(':').next().unwrap().parse().unwrap()).collect();
        assert_eq!((ran.status, reported), (Some(1), marked), "{name}:\n{}", ran.stderr);
        assert!(ran.stdout.is_empty());
        shown += &format!("=== {name}\n{}", ran.stderr);
    }
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => "../refusals" }, {
        insta::assert_snapshot!(language, shown);
    });
}
