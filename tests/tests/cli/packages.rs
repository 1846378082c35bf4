//! `transpile --crate`

use crate::HELLO;
use rustward_tests::{files_in, sandbox, sections};
use std::fs;

#[test]
fn a_package_builds_after_it_is_moved() {
    let sandbox = sandbox!();
    sandbox
        .write("2 build.ldpl", HELLO)
        .rustward(&["transpile", "2 build.ldpl", "--crate", "deep/first"])
        .output();
    fs::rename(sandbox.path("deep/first"), sandbox.path("moved")).unwrap();
    assert_eq!(sandbox.cargo("moved", &["run", "--locked"]).output(), "hello\n");
}

#[test]
fn a_package_never_overwrites_the_users_files() {
    let sandbox = sandbox!();
    let write = |script: &str, folder| {
        sandbox.write("a.ldpl", script).rustward(&["transpile", "a.ldpl", "--crate", folder])
    };
    sandbox.write("theirs/Cargo.toml", "mine");
    write(HELLO, "theirs").assert_fails(2, "theirs/Cargo.toml");
    assert_eq!(files_in(&sandbox.path("theirs")).len(), 1);

    sandbox.write("ours/notes.txt", "mine");
    write(HELLO, "ours").output();
    write(&HELLO.replace("hello", "second"), "ours").output();
    let edited = sandbox.read("ours/src/main.rs") + "// mine\n";
    assert!(edited.contains("second"));
    sandbox.write("ours/src/main.rs", &edited);
    write(HELLO, "ours").assert_fails(2, "ours/src/main.rs");
    assert_eq!(
        (sandbox.read("ours/src/main.rs"), sandbox.read("ours/notes.txt")),
        (edited, "mine".into())
    );
}

#[test]
fn a_package_loses_the_unedited_files_of_an_older_runtime() {
    let sandbox = sandbox!();
    let write =
        || sandbox.write("a.ldpl", HELLO).rustward(&["transpile", "a.ldpl", "--crate", "p"]);
    write().output();
    let (mut record, main) = (sandbox.read("p/.rustward-files"), sandbox.read("p/src/main.rs"));
    let entry =
        record.lines().find_map(|line| line.strip_suffix("src/main.rs")).unwrap().to_owned();
    let old = ["runtime/src/ldpl.rs", "runtime/src/edited.rs", "runtime/../../outside.rs"];
    for path in old {
        record += &format!("{entry}{path}\n");
        sandbox.write(format!("p/{path}"), &main);
    }
    sandbox.write("p/.rustward-files", record).write("p/runtime/src/edited.rs", "mine");
    write().output();
    assert_eq!(old.map(|path| sandbox.path("p").join(path).exists()), [false, true, true]);
}

#[test]
fn a_package_has_the_versions_that_we_test_with() {
    let sandbox = sandbox!();
    // The second has the name of one of the runtime's dependencies.
    for name in ["first", "itoa", "zzz"] {
        let script = format!("{name}.nut");
        sandbox.write(&script, "").rustward(&["transpile", &script, "--crate", name]).output();
        let lock = sandbox.read(&format!("{name}/Cargo.lock"));
        let shipped = rustward_runtime::source::LOCK.lines();
        assert!(
            shipped.filter(|line| line.starts_with("checksum")).all(|line| lock.contains(line))
        );
        sandbox.cargo(name, &["tree", "--locked"]).output();
    }
}

#[test]
fn a_package_with_a_record_of_version_1_is_upgraded() {
    let sandbox = sandbox!();
    for (path, text) in sections("tests/packages/record-version-1.txt") {
        sandbox.write(format!("p/{path}"), text);
    }
    // Cargo has been run there, and the user has added a build script.
    sandbox.write("p/Cargo.lock", "version = 4\n").write("p/build.rs", "fn main() {}");
    sandbox
        .write("older.hiko", "print(2)")
        .rustward(&["transpile", "older.hiko", "--crate", "p"])
        .output();
    assert_eq!(sandbox.read("p/build.rs"), "fn main() {}");
    assert_eq!(sandbox.cargo("p", &["run"]).output(), "2\n");
}

#[test]
fn two_packages_share_a_workspace_and_lost_overflow_checks_are_reported() {
    let sandbox = sandbox!();
    let write = |name: &str, script: &str| {
        let file = format!("{name}.hiko");
        sandbox.write(&file, script).rustward(&["transpile", &file, "--crate", name]).output();
    };
    for name in ["wraps", "greets"] {
        write(name, "print(\"hello\")");
        let manifest = format!("{name}/Cargo.toml");
        sandbox.write(&manifest, sandbox.read(&manifest).replace("[workspace]", ""));
    }
    write("wraps", "let n: u8 = \"255\".parse().unwrap()\nprint(n + 1)");
    let root = "[workspace]\nresolver = \"3\"\nmembers = [\"wraps\", \"greets\"]\n";
    let run = |name| sandbox.cargo("", &["run", "--release", "-p", name]);
    sandbox.write("Cargo.toml", root);
    assert_eq!(run("greets").output(), "hello\n");
    let advice = "[profile.release.package.wraps]";
    let unchecked = run("wraps");
    assert!(unchecked.stderr.contains(advice), "{unchecked:?}");

    sandbox.write("Cargo.toml", format!("{root}{advice}\noverflow-checks = true\n"));
    let checked = run("wraps");
    checked.assert_fails(1, "uncaught trap");
    assert!(!checked.stderr.contains(advice), "{checked:?}");
}
