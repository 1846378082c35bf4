//! What the manual shows of a language is true: each script's output, and the messages.

use rustward_tests::{blocks, extension_of, fenced, sandbox};

#[test]
fn hikos_examples_print_what_is_shown() {
    examples_print_what_is_shown("hiko");
}

#[test]
fn squirrels_examples_print_what_is_shown() {
    examples_print_what_is_shown("squirrel");
}

#[test]
fn harescripts_examples_print_what_is_shown() {
    examples_print_what_is_shown("harescript");
}

#[test]
fn cleets_examples_print_what_is_shown() {
    examples_print_what_is_shown("cleet");
}

/// A script that names its file is a part of a Rust example, which another test builds.
fn examples_print_what_is_shown(language: &str) {
    let (page, file) =
        (fenced(&format!("docs/{language}.md")), format!("example.{}", extension_of(language)));
    let is_script =
        |block: &(String, String)| block.0 == language && !block.1.starts_with("// scripts/");
    let places = Vec::from_iter((0..page.len()).filter(|&at| is_script(&page[at])));
    assert!(!places.is_empty());
    for at in places {
        let (script, (kind, shown)) = (&page[at].1, &page[at + 1]);
        let ran = sandbox!().write(&file, script).rustward(&["run", &file]);
        let fails = shown.lines().any(|line| line.starts_with("error: "));
        let printed = String::from_utf8_lossy(&ran.stdout) + ran.stderr.as_str();
        // A page may show only the start of a message.
        let is_shown =
            if fails { printed.starts_with(shown) } else { printed.trim_end() == shown.trim_end() };
        assert!(kind == "text" && is_shown, "{script}\nprints:\n{printed}");
        assert_eq!(ran.status, Some(fails.into()), "{script}");
    }
}

#[test]
fn the_hiko_messages_shown_are_real_ones() {
    for (name, script) in [
        ("count.hiko", "let count: int = \"three\"\n"),
        ("pick.hiko", "let v = vec![1]\nprint(v[3])\n"),
    ] {
        let shown = blocks("docs/cli.md", "text").into_iter().find(|block| block.contains(name));
        sandbox!()
            .write(name, script)
            .rustward(&["run", name])
            .assert_fails(1, &shown.expect(name));
    }
}
