//! The examples in the manual are true.

use rustward_tests::{blocks, sandbox};

#[test]
fn the_readme_shows_a_scripts_real_rust() {
    let rust = sandbox!()
        .write("a.ldpl", &blocks("README.md", "ldpl")[0])
        .rustward(&["transpile", "a.ldpl"])
        .output();
    assert!(rust.contains(&blocks("README.md", "rust")[0]), "{rust}");
}

#[test]
fn the_message_shown_is_a_real_one() {
    let script = "DATA:\ntotal IS NUMBER\nPROCEDURE:\nSTORE 1 IN totl\n";
    let ran = sandbox!().write("sums.ldpl", script).rustward(&["check", "sums.ldpl"]);
    ran.assert_fails(1, &blocks("docs/cli.md", "text")[0]);
}

#[test]
fn the_extension_shown_runs() {
    let sandbox = sandbox!();
    sandbox
        .write("a.ldpl", &blocks("docs/ldpl.md", "ldpl")[0])
        .write("sums.rs", &blocks("docs/ldpl.md", "rust")[0]);
    assert_eq!(sandbox.rustward(&["run", "a.ldpl"]).output(), "350\n");
}
