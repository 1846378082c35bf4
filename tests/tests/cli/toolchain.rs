//! How rustward runs cargo and rustc.

use crate::HELLO;
use rustward_runtime::source;
use rustward_tests::{Ran, Sandbox, in_repository, sandbox, twin_flags};
use std::{env, fs};

#[test]
fn a_missing_tool_is_named() {
    let sandbox = sandbox!();
    sandbox.write("hello.ldpl", HELLO);
    for tool in ["cargo", "rustc"] {
        let mut run = sandbox.command(&["run", "hello.ldpl"]);
        run.env("XDG_CACHE_HOME", sandbox.path("cache"))
            .env(tool.to_uppercase(), format!("no-{tool}"));
        Ran::of(&mut run, b"").assert_fails(1, &format!("`no-{tool}` was not found"));
    }
}

#[test]
fn an_option_that_llvm_lacks_is_left_out() {
    let sandbox = sandbox!();
    let renaming = r#"#!/bin/sh
        for word; do shift; set -- "$@" "$(printf %s "$word" | sed s/-inline-cold/-no-such/)"; done
        exec "$REAL_RUSTC" "$@""#;
    // No earlier run can have cached it, since it names this folder.
    let script = format!("print({:?}.is_empty())", sandbox.path(""));
    sandbox.write_program("later-rustc", renaming).write("a.hiko", script);
    let mut run = sandbox.command(&["run", "a.hiko"]);
    assert_eq!(Ran::of(run.env("RUSTC", sandbox.path("later-rustc")), b"").output(), "false\n");
}

#[test]
fn the_benchmarks_twins_get_the_flags_that_scripts_get() {
    let sandbox = sandbox!();
    let spy = "#!/bin/sh\nif [ \"$1\" = script.rs ]; then echo \"$@\" >&2; exit 1; fi\nexec \"$REAL_RUSTC\" \"$@\"\n";
    sandbox.write_program("spy", spy);
    for language in ["hiko", "harescript", "cleet"] {
        let mut run = sandbox.command(&["run", "--lang", language, "-"]);
        let ran = Ran::of(run.env("RUSTC", sandbox.path("spy")), b"// Never built.");
        let is_for_code = |flag: &&str| {
            ["-C", "--edition", "--cap"].iter().any(|start| flag.starts_with(start))
                && !flag.contains("slp")
        };
        let flags = Vec::from_iter(ran.stderr.split_whitespace().filter(is_for_code));
        assert_eq!(flags, twin_flags(language), "{}", ran.stderr);
    }
}

/// Runs a script that catches a panic, in a cache of the sandbox's own.
fn run_with(sandbox: &Sandbox, variables: &[(&str, &str)]) -> Ran {
    let script =
        "print(std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(0))).is_err())";
    let mut run = sandbox.write("a.hiko", script).command(&["run", "a.hiko"]);
    Ran::of(run.env("XDG_CACHE_HOME", sandbox.path("cache")).envs(variables.iter().copied()), b"")
}

#[test]
fn cargos_variables_do_not_reach_the_runtime() {
    let variables = [
        ("CARGO_BUILD_RUSTC_WRAPPER", "false"),
        ("CARGO_BUILD_RUSTFLAGS", "--no-such-flag"),
        ("CARGO_BUILD_TARGET", "no-such-target"),
        ("CARGO_ENCODED_RUSTFLAGS", "-Cpanic=abort"),
        ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "no-such-level"),
        ("CARGO_PROFILE_RELEASE_PANIC", "abort"),
        ("CARGO_UNSTABLE_BUILD_STD", "std"),
        ("CARGO_UNSTABLE_NO_EMBED_METADATA", "true"),
        // With this, a stable cargo heeds the unstable ones.
        ("RUSTC_BOOTSTRAP", "1"),
        ("RUSTC_WRAPPER", "false"),
        ("RUSTFLAGS", "-Cpanic=abort"),
    ];
    assert_eq!(run_with(&sandbox!(), &variables).output(), "true\n");
}

#[test]
fn cargos_configuration_does_not_reach_the_runtime() {
    let configuration = r#"
        [build]
        target = ["no-such-target", "nor-this"]
        rustc = "false"
        rustc-wrapper = "false"
        rustc-workspace-wrapper = "false"
        rustflags = ["-Cpanic=abort"]
        target-dir = "elsewhere"
        build-dir = "elsewhere"
        [target.'cfg(all())']
        rustflags = ["--no-such-flag"]
        [profile.release]
        panic = "abort"
        lto = true
        [patch.crates-io]
        unused.path = "unused"
    "#;
    let sandbox = sandbox!();
    sandbox.write(".cargo/config.toml", configuration);
    sandbox
        .write("unused/Cargo.toml", "[package]\nname = \"unused\"")
        .write("unused/src/lib.rs", "");
    assert_eq!(run_with(&sandbox, &[]).output(), "true\n");
    assert!(!sandbox.path("elsewhere").exists());
}

#[test]
fn the_users_source_of_crates_is_used() {
    let sandbox = sandbox!();
    let configuration =
        "source.crates-io.replace-with = 'mine'\nsource.mine.directory = 'my-crates'";
    run_with(sandbox.write(".cargo/config.toml", configuration), &[]).assert_fails(1, "my-crates");
}

/// A cargo that runs a line of shell first.
fn run_after(sandbox: &Sandbox, line: &str) -> Ran {
    sandbox.write_program("cargo", format!("#!/bin/sh\n{line}\nexec '{}' \"$@\"", env!("CARGO")));
    run_with(sandbox, &[("CARGO", sandbox.path("cargo").to_str().unwrap())])
}

#[test]
fn the_runtime_is_built_from_the_lock_file_and_may_have_its_metadata_apart() {
    let sandbox = sandbox!();
    let newer = "export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_NO_EMBED_METADATA=true";
    let line = format!("{newer}; set -- \"$@\" --locked; cp Cargo.lock \"$0.lock\"");
    assert_eq!(run_after(&sandbox, &line).output(), "true\n");
    assert_eq!(sandbox.read("cargo.lock"), source::LOCK);
}

#[test]
fn a_spoilt_runtime_is_not_kept() {
    let sandbox = sandbox!();
    run_after(&sandbox, "export CARGO_PROFILE_RELEASE_PANIC=abort").assert_fails(1, "the runtime");
    assert_eq!(run_with(&sandbox, &[]).output(), "true\n");
}

/// It is the workspace's, less what the runtime does not need.
#[test]
fn the_shipped_lock_file_is_in_step_with_the_workspaces() {
    let (sandbox, read) = (sandbox!(), |path| fs::read_to_string(in_repository(path)).unwrap());
    sandbox.write("Cargo.toml", read("runtime/standalone.toml") + "[workspace]\n");
    sandbox.write("Cargo.lock", read("Cargo.lock")).write("src/lib.rs", "");
    sandbox.cargo("", &["update", "--workspace"]).output();
    let (expected, shipped) = (sandbox.read("Cargo.lock"), "runtime/standalone.lock");
    if env::var_os("INSTA_UPDATE").is_some_and(|update| update == "always") {
        fs::write(in_repository(shipped), &expected).unwrap();
    }
    assert!(read(shipped) == expected, "{shipped} is stale: run this with INSTA_UPDATE=always");
    let crates_io = "source = \"registry+https://github.com/rust-lang/crates.io-index\"";
    assert!(
        expected.lines().filter(|line| line.starts_with("source")).all(|line| line == crates_io)
    );
}
