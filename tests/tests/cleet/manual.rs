//! The Rust in docs/cleet.md runs, and the cases also work as modules of a crate.

use rustward_tests::{BUILD_SCRIPTS, Case, fenced, in_repository, sandbox};
use std::fs;

const PAGE: &str = "docs/cleet.md";

#[test]
fn the_rust_examples_and_the_cases_build_in_a_crate_without_warnings() {
    let blocks = fenced(PAGE);
    let of =
        |language| blocks.iter().filter(move |block| block.0 == language).map(|block| &block.1);
    let package = sandbox!().into_package("cleet-guide", of("toml").next().unwrap());
    package.write("build.rs", BUILD_SCRIPTS);
    for script in of("cleet").filter(|script| script.starts_with("// scripts/")) {
        package.write(&script.lines().next().unwrap()[3..], script);
    }
    let mut modules = String::new();
    for case in Case::accepted(".cleet") {
        package.write(format!("scripts/{}", case.name()), fs::read(&case.script).unwrap());
        modules +=
            &format!("rustward_runtime::script_mod!({});\n", case.name().replace(".cleet", ""));
    }
    modules += "fn main() { inheritance::run_script().unwrap(); }";
    let programs = Vec::from_iter(of("rust").chain([&modules]));
    assert!(programs.len() >= 3);
    let mut last_output = String::new();
    for (number, program) in programs.into_iter().enumerate() {
        let name = format!("cleet-guide-{number}");
        package.write(format!("src/bin/{name}.rs"), format!("#![deny(warnings)]\n{program}"));
        last_output = package.cargo("", &["run", "--bin", &name]).output();
    }
    assert_eq!(
        last_output,
        fs::read_to_string(in_repository("tests/cases/cleet/inheritance.out")).unwrap()
    );
}
