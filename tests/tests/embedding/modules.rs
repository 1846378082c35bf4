//! The Squirrel, HareScript and Cleet cases as modules: they raise no lint, and their errors have the
//! lines that a program's have.

use crate::package::package;
use rustward_tests::{Case, Ran, in_repository};
use std::fs;
use std::path::Path;
use std::process::Command;

/// Each language, its extension, and the call that runs a module.
const LANGUAGES: [(&str, &str, &str); 3] = [
    ("squirrel", "nut", "instance().run()"),
    ("harescript", "whscr", "Program::new().run()"),
    ("cleet", "cleet", "run_script()"),
];
const STRICT: &str = "//! Cases.
#![deny(warnings, missing_docs, rust_2018_idioms, unreachable_pub, clippy::all, clippy::pedantic)]
#![forbid(unsafe_code)]
";

#[test]
fn every_case_is_a_quiet_module_whose_errors_have_their_lines() {
    let package = package("modules");
    package.enable_every_language("Cargo.toml");
    let ([mut builds, mut all, mut failing, mut arms], mut lines) =
        ([const { String::new() }; 4], Vec::new());
    for (language, extension, run) in LANGUAGES {
        let folder = in_repository("tests/cases").join(language);
        for case in Case::accepted(extension).iter().filter(|case| case.script.starts_with(&folder))
        {
            let name = format!("{language}_{}", case.name().split('.').next().unwrap());
            package.write(format!("{name}/{name}.{extension}"), fs::read(&case.script).unwrap());
            // Each has a folder to itself, since a computed path may load any script beside it.
            if folder.join("lib").exists() {
                package.copy_folder(&folder.join("lib"), &Path::new(&name).join("lib"));
            }
            let flags = String::from_utf8(case.beside("flags").unwrap_or_default()).unwrap();
            let words = Vec::from_iter(flags.split_whitespace());
            let libraries = words.windows(2).filter(|pair| pair[0] == "-I");
            let libraries = String::from_iter(
                libraries.map(|pair| format!(".library(\"{name}/{}\")", pair[1])),
            );
            builds += &format!(
                "rustward::Build::new().file(\"{name}/{name}.{extension}\"){libraries}.run()?;\n"
            );
            let module = format!("rustward_runtime::script_mod!({name});\n");
            all += &module;
            // In a host, endless recursion is a panic, or has other limits.
            if let Some(line) = case.line("fails").filter(|_| !name.ends_with("endless_recursion"))
            {
                failing += &module;
                arms += &format!("{name:?} => {name}::{run}.err().unwrap().line(),\n");
                lines.push((name, line));
            }
        }
    }
    let main = format!(
        "fn main() {{ eprint!(\"{{}}\", match std::env::args().nth(1).unwrap().as_str() {{ {arms} _ => panic!() }}); }}"
    );
    package
        .write(
            "build.rs",
            format!("fn main() -> Result<(), rustward::BuildError> {{ {builds} Ok(()) }}"),
        )
        .write("src/bin/quiet.rs", format!("{STRICT}{all}fn main() {{}}"))
        .write("src/main.rs", failing + &main);

    package.cargo("", &["clippy", "--bin", "quiet"]).output();
    package.cargo("", &["build", "--bin", "modules"]).output();
    assert!(lines.len() >= 9);
    for (name, line) in lines {
        let mut command = Command::new(package.kept.join("packages/debug/modules"));
        let ran = Ran::of(command.arg(&name).current_dir(package.path("")), b"");
        assert_eq!(ran.stderr, line.to_string(), "{name}");
    }
}
