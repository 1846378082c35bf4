//! `rustward::Build` and `script_mod!`, through cargo.

use crate::package::{package, run};
use rustward_tests::{BUILD_SCRIPTS, Sandbox};
use std::fs;

fn displaying(text: &str) -> String {
    format!("PROCEDURE:\nDISPLAY \"{text}\"\n")
}

/// Writes a `main` that runs each module.
fn use_modules(package: &Sandbox, modules: &[&str]) {
    let declared = modules.iter().map(|name| format!("rustward_runtime::script_mod!({name});\n"));
    let runs = modules.iter().map(|name| format!("{name}::Program::new().run().unwrap();\n"));
    let (declared, runs) = (String::from_iter(declared), String::from_iter(runs));
    let out_dir = r#"std::fs::write("out-dir", env!("OUT_DIR")).unwrap();"#;
    package.write(
        "src/main.rs",
        format!("#![deny(warnings)]\n{declared}fn main() {{ {runs}{out_dir} }}"),
    );
}

#[test]
fn the_build_follows_every_file_and_rewrites_only_what_changed() {
    let package = package("following");
    package.write("build.rs", BUILD_SCRIPTS).write("outside/part.ldpl", displaying("a"));
    package.write("scripts/first.ldpl", "INCLUDE \"../outside/part.ldpl\"\nPROCEDURE:\n");
    package.write("scripts/notes.txt", "").write("scripts/.#first.ldpl", "not a script");
    use_modules(&package, &["first"]);
    assert_eq!(run(&package).output(), "a");
    assert!(!run(&package).stderr.contains("Compiling following"));

    package.write("outside/part.ldpl", displaying("b"));
    assert_eq!(run(&package).output(), "b");

    let first = package.read("out-dir") + "/rustward/first.rs";
    let written = || fs::metadata(&first).unwrap().modified().unwrap();
    let before = written();
    package.write("scripts/Second-One.lsc", displaying("c"));
    use_modules(&package, &["first", "second_one"]);
    assert_eq!(run(&package).output(), "bc");
    assert_eq!(written(), before);

    fs::remove_file(package.path("scripts/Second-One.lsc")).unwrap();
    run(&package).assert_fails(101, "second_one.rs");
}

#[test]
fn faults_are_diagnostics_however_the_result_is_handled() {
    let package = package("faulty");
    use_modules(&package, &[]);
    package.write("scripts/a.ldpl", "PROCEDURE:\nSTORE 1 IN totl\n");
    package.write("scripts/b.ldpl", "INCLUDE \"c.ldpl\"\nPROCEDURE:\n");
    package.write("scripts/c.ldpl", "INCLUDE \"b.ldpl\"\nPROCEDURE:\n");
    let unwraps = r#"fn main() { rustward::Build::new().dir("scripts").run().unwrap() }"#;
    for build in [BUILD_SCRIPTS, unwraps] {
        let ran = run(package.write("build.rs", build));
        for shown in ["a.ldpl:2:12\n", "2 | STORE 1 IN totl\n", "^^^^\n", "includes itself"] {
            ran.assert_fails(101, shown);
        }
        assert_eq!(ran.stderr.contains("panicked"), build == unwraps);
    }
}

#[test]
fn what_cannot_be_a_module_is_refused_by_name() {
    let package = package("refused");
    use_modules(&package, &[]);
    let build = r#"fn main() -> Result<(), rustward::BuildError> {
        rustward::Build::new().dir("scripts").run()?;
        rustward::Build::new().file("other/a_b.ldpl").run()
    }"#;
    run(package.write("build.rs", build)).assert_fails(101, "cannot read `scripts`");

    package.write("scripts/a-b.ldpl", displaying("")).write("scripts/a_b.lsc", displaying(""));
    run(&package).assert_fails(101, "a_b.lsc` would both be the module `a_b`");
    fs::remove_file(package.path("scripts/a_b.lsc")).unwrap();
    run(&package).assert_fails(101, "cannot read `other/a_b.ldpl`");
    package.write("other/a_b.ldpl", displaying(""));
    run(&package).assert_fails(101, "`other/a_b.ldpl` would both be the module `a_b`");

    package.write("scripts/unused.ldpl", "DATA:\nx IS NUMBER\n");
    run(&package).assert_fails(101, "the program has no PROCEDURE section");
}

#[test]
fn a_file_that_needs_its_includer_is_passed_over() {
    let package = package("included");
    package.write("build.rs", BUILD_SCRIPTS).write("scripts/data.ldpl", "DATA:\nx IS NUMBER\n");
    package.write("scripts/code.ldpl", "PROCEDURE:\nDISPLAY x\n");
    package
        .write("scripts/whole.ldpl", "INCLUDE \"data.ldpl\"\nINCLUDE \"code.ldpl\"\nPROCEDURE:\n");
    use_modules(&package, &["whole"]);
    assert_eq!(run(&package).output(), "0");
}

#[test]
fn without_default_features_nothing_of_the_command_line_is_built() {
    let package = package("lean");
    package.write("src/lib.rs", "");
    let tree = |name| package.cargo("", &["tree", "-p", name, "--prefix", "none"]).output();
    for tree in [tree("rustward"), tree("rustward-macros")] {
        let crates: Vec<&str> = tree.lines().filter_map(|line| line.split(' ').next()).collect();
        assert!(crates.contains(&"nom"), "{tree}");
        for name in
            ["clap", "anstream", "dirs", "serde_json", "sha2", "tempfile", "rustward-runtime"]
        {
            assert!(!crates.contains(&name), "{tree}");
        }
    }
}
