//! The Rust that we emit, as its owner meets it.

use rustward_tests::{Case, Ran, files_in, in_repository, sandbox, sections};

#[test]
fn snapshots_show_script_and_rust() {
    let sandbox = sandbox!();
    for (name, script) in sections("tests/lowering/cleet.txt") {
        let rust = sandbox
            .write("example.cleet", &script)
            .rustward(&["transpile", "example.cleet"])
            .output();
        for comment in script.lines().filter_map(|line| Some(line.split_once("// ")?.1)) {
            assert!(rust.contains(comment), "`{comment}` is lost:\n{rust}");
        }
        insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => "../../lowering/snapshots" }, {
            insta::assert_snapshot!(name, format!("{script}\n---------- becomes ----------\n\n{rust}"));
        });
    }
}

/// One package holds all the programs, so that its runtime is checked only once.
#[test]
fn every_case_passes_clippy_in_both_rust_editions() {
    let sandbox = sandbox!();
    sandbox
        .write("first_cleet.cleet", "")
        .rustward(&["transpile", "first_cleet.cleet", "--crate", "package"])
        .output();
    let benchmarks = files_in(&in_repository("tests/bench/cleet")).into_iter();
    let benchmarks = benchmarks.filter(|path| path.extension().unwrap() == "cleet");
    let cases = Vec::from_iter(
        Case::accepted(".cleet").into_iter().chain(benchmarks.map(|script| Case { script })),
    );
    assert!(cases.len() > 20);
    for case in cases {
        let rust = Ran::of(&mut case.command(&sandbox, &["transpile"]), b"").output();
        assert!(!rust.contains("#![allow") && !rust.contains("unsafe "), "{}", case.name());
        sandbox.write(format!("package/src/bin/{}.rs", case.name().replace('.', "_")), rust);
    }
    let clippy = || {
        sandbox
            .cargo("package", &["clippy", "--workspace", "--keep-going", "--", "-D", "warnings"])
            .output()
    };
    clippy();
    sandbox.write("package/Cargo.toml", sandbox.read("package/Cargo.toml").replace("2024", "2021"));
    clippy();
}
