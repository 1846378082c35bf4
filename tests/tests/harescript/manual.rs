//! The examples on HareScript's page are true.

use rustward_tests::sandbox;

pub fn blocks(language: &str) -> Vec<String> {
    rustward_tests::blocks("docs/harescript.md", language)
}

#[test]
fn the_scripts_print_what_is_shown() {
    let (scripts, outputs) = (blocks("harescript"), blocks("text"));
    assert!(!scripts.is_empty() && scripts.len() == outputs.len());
    for (script, shown) in scripts.iter().zip(outputs) {
        let ran = sandbox!().write("example.whscr", script).rustward(&["run", "example.whscr"]);
        if shown.starts_with("error: ") {
            ran.assert_fails(1, &shown);
        } else {
            assert_eq!(ran.output(), shown);
        }
    }
}
