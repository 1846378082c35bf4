//! Every Hiko case that runs does the same inside `hiko!`, and as a module.

use crate::package::package;
use rustward_tests::{Case, Ran};
use std::fs;
use std::process::Command;

/// The ways to embed a script. `blind` gives the macro tokens that have no place in any file.
const WAYS: [&str; 3] = ["inline", "blind", "module"];

const BLIND: &str = r#"
use proc_macro::TokenStream;

#[proc_macro]
pub fn hiko(literal: TokenStream) -> TokenStream {
    let text = literal.to_string();
    format!("rustward_macros::hiko! {{ {} }}", &text[5..text.len() - 4]).parse().unwrap()
}"#;

#[test]
fn every_case_runs_in_the_macro_and_as_a_module() {
    let (package, cases) = (package("hiko-cases"), Case::accepted("hiko"));
    assert!(cases.len() > 25);
    let manifest = package.read("Cargo.toml");
    package
        .write(
            "Cargo.toml",
            manifest.replace("[dependencies]", "[dependencies]\nblind.path = \"blind\""),
        )
        .write(
            "blind/Cargo.toml",
            "[package]\nname = \"blind\"\nedition = \"2024\"\n[lib]\nproc-macro = true\n",
        )
        .write("blind/src/lib.rs", BLIND)
        .write("build.rs", rustward_tests::BUILD_SCRIPTS);
    let (mut modules, mut arms) = (String::new(), String::new());
    for case in &cases {
        let name = case.name().trim_end_matches(".hiko");
        let script = fs::read_to_string(&case.script).unwrap();
        // Without positions, a `(` that starts a line would call what ends the line above.
        let separated = |line: &str| {
            if line.trim_start().starts_with('(') {
                format!(";{line}\n")
            } else {
                format!("{line}\n")
            }
        };
        let unambiguous: String = script.lines().map(separated).collect();
        // An error that nobody catches leaves the function around the macro.
        let function = |call| {
            format!("pub fn main() -> Result<(), Box<dyn std::error::Error>> {{ {call}\nOk(()) }}")
        };
        package
            .write(format!("scripts/{name}_module.hiko"), &script)
            .write(
                format!("src/{name}_inline.rs"),
                function(format!("rustward_macros::hiko! {{ {script} }}")),
            )
            .write(
                format!("src/{name}_blind.rs"),
                function(format!("blind::hiko! {{ r###\"{unambiguous}\"### }}")),
            );
        // A macro gives our warnings as the use of something deprecated.
        let allow = if case.line("warns").is_some() { "#[allow(deprecated)]" } else { "" };
        modules += &format!(
            "{allow} mod {name}_inline; {allow} mod {name}_blind; rustward_runtime::script_mod!({name}_module);\n"
        );
        for way in WAYS {
            arms += &format!("\"{name}_{way}\" => {name}_{way}::main().report(),\n");
        }
    }
    let main = format!(
        "#![forbid(unsafe_code)]\nuse std::process::{{ExitCode, Termination}};\n{modules}\
         fn main() -> ExitCode {{ match std::env::args().nth(1).unwrap().as_str() {{ {arms} _ => panic!() }} }}"
    );
    package
        .write("src/main.rs", format!("#![deny(warnings)]\n{main}"))
        .cargo("", &["build"])
        .output();

    for (case, way) in cases.iter().flat_map(|case| WAYS.map(|way| (case, way))) {
        let name = case.name().replace(".hiko", &format!("_{way}"));
        let ran =
            Ran::of(Command::new(package.kept.join("packages/debug/hiko-cases")).arg(&name), b"");
        assert_eq!(ran.status == Some(0), case.line("fails").is_none(), "{name}: {}", ran.stderr);
        let expected = case.beside("out").unwrap();
        assert_eq!(
            String::from_utf8_lossy(&ran.stdout),
            String::from_utf8_lossy(&expected),
            "{name}"
        );
    }
}
