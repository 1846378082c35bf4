//! The examples in the manual are true.

use rustward_tests::{in_repository, sandbox};

fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = std::fs::read_to_string(in_repository(page)).unwrap();
    let fenced = text.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .map(str::to_owned)
        .collect()
}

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
