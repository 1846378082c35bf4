//! Every LDPL case that runs does the same as a module, and raises no warning in its crate.

use crate::package::package;
use rustward_tests::{Case, Ran, Sandbox, in_repository};
use std::fs;
use std::path::Path;
use std::process::Command;

const GOTO_MODES: [&str; 2] = ["Structured", "StateMachine"];

fn module(case: &Case, mode: &str) -> String {
    format!("{}_{}", case.name().trim_end_matches(".ldpl"), mode.to_lowercase())
}

/// The case's options as calls on a `Build`, and its arguments.
fn flags(case: &Case) -> (String, Vec<String>) {
    let flags = String::from_utf8(case.beside("flags").unwrap_or_default()).unwrap();
    let flags = flags.replace("-i=", "-i ");
    let (mut words, mut calls) = (flags.split_whitespace(), String::new());
    while let Some(flag) = words.next().filter(|&flag| flag != "--") {
        calls += &match (flag, words.next().unwrap()) {
            ("-I", folder) => format!(".library({folder:?})"),
            ("-i", file) => format!(".include({file:?})"),
            ("--edition", "3") => ".edition(rustward::Edition::Three)".to_owned(),
            ("--edition", "4") => ".edition(rustward::Edition::Four)".to_owned(),
            ("--edition", "5") => ".edition(rustward::Edition::Five)".to_owned(),
            other => panic!("{other:?} has no counterpart here"),
        };
    }
    (calls, words.map(str::to_owned).collect())
}

/// The library exports every module, one program runs any of them, and another uses none.
fn write_package(cases: &[Case]) -> Sandbox {
    let package = package("cases");
    package.copy_folder(&in_repository("tests/cases/ldpl/lib"), Path::new("lib"));
    let [mut builds, mut public, mut private, mut arms] = [const { String::new() }; 4];
    for (case, mode) in cases.iter().flat_map(|case| GOTO_MODES.map(|mode| (case, mode))) {
        let (name, (calls, arguments)) = (module(case, mode), flags(case));
        package.write(format!("{name}.ldpl"), fs::read(&case.script).unwrap());
        builds += &format!(
            "rustward::Build::new().file(\"{name}.ldpl\"){calls}.goto(rustward::GotoMode::{mode}).run()?;\n"
        );
        public += &format!("rustward_runtime::script_mod!(#[doc = \"A case.\"] pub {name});\n");
        private += &format!("rustward_runtime::script_mod!({name});\n");
        arms += &format!(
            "{name:?} => {{ let mut program = cases::{name}::Program::new();\n\
             program.arguments(Vec::<&str>::from({arguments:?})); program.run() }}\n"
        );
    }
    let strict = "//! Cases.\n#![deny(warnings, missing_docs, rust_2018_idioms, unreachable_pub)]\n#![forbid(unsafe_code)]\n";
    let main = format!(
        "fn main() {{ let ended = match std::env::args().nth(1).unwrap().as_str() {{ {arms} _ => panic!() }};\n\
         if let Err(error) = ended {{ eprint!(\"{{}}\", error.line()); }} }}"
    );
    package
        .write(
            "build.rs",
            format!("fn main() -> Result<(), rustward::BuildError> {{ {builds} Ok(()) }}"),
        )
        .write("src/lib.rs", format!("{strict}{public}"))
        .write("src/bin/unused.rs", format!("{strict}{private}fn main() {{}}"))
        .write("src/main.rs", main);
    package
}

#[test]
fn every_case_runs_as_a_module_and_passes_clippy_in_both_rust_editions() {
    let cases = Case::accepted("ldpl");
    assert!(cases.len() > 25);
    let package = write_package(&cases);
    package.cargo("", &["build", "--bin", "cases"]).output();
    for (case, mode) in cases.iter().flat_map(|case| GOTO_MODES.map(|mode| (case, mode))) {
        let mut command = Command::new(package.kept.join("packages/debug/cases"));
        command.arg(module(case, mode)).current_dir(package.path(""));
        let ran = Ran::of(&mut command, &case.beside("in").unwrap_or_default());
        let fails = case.line("fails").map(|line| line.to_string()).unwrap_or_default();
        assert_eq!(
            (ran.status, ran.stderr, ran.stdout.escape_ascii().to_string()),
            (Some(0), fails, case.beside("out").unwrap().escape_ascii().to_string()),
            "{} ({mode})",
            case.name()
        );
    }

    let clippy = || package.cargo("", &["clippy", "--keep-going", "--", "-D", "warnings"]).output();
    clippy();
    package.write("Cargo.toml", package.read("Cargo.toml").replace("\"2024\"", "\"2021\""));
    clippy();
}
