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
