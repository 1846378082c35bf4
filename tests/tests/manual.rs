//! What the manual shows of a language is true: each script's output, and the messages.

use rustward_tests::{in_repository, sandbox};
use std::fs;

#[test]
fn the_hiko_manuals_examples_print_what_it_shows() {
    examples_print_what_is_shown("hiko", "example.hiko");
}

#[test]
fn the_squirrel_manuals_examples_print_what_it_shows() {
    examples_print_what_is_shown("squirrel", "example.nut");
}

fn examples_print_what_is_shown(language: &str, file: &str) {
    let manual = fs::read_to_string(in_repository(&format!("docs/{language}.md"))).unwrap();
    let blocks: Vec<&str> = manual.split("```").skip(1).step_by(2).collect();
    assert!(!blocks.is_empty());
    for pair in blocks.chunks(2) {
        let script = pair[0].strip_prefix(&format!("{language}\n")).expect("a script");
        let shown = pair.get(1).and_then(|block| block.strip_prefix("text\n")).expect("its output");
        let ran = sandbox!().write(file, script).rustward(&["run", file]);
        if shown.starts_with("error: ") {
            ran.assert_fails(1, shown);
            continue;
        }
        assert_eq!(ran.stderr, "", "from:\n{script}");
        assert_eq!(ran.output(), shown, "from:\n{script}");
    }
}

#[test]
fn the_hiko_messages_shown_are_real_ones() {
    let page = fs::read_to_string(in_repository("docs/cli.md")).unwrap();
    for (name, script) in [
        ("count.hiko", "let count: int = \"three\"\n"),
        ("pick.hiko", "let v = vec![1]\nprint(v[3])\n"),
    ] {
        let mut blocks = page.split("```").filter_map(|block| block.strip_prefix("text\n"));
        let shown = blocks.find(|block| block.contains(name)).expect(name);
        sandbox!().write(name, script).rustward(&["run", name]).assert_fails(1, shown);
    }
}
