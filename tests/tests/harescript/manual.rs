//! The examples on HareScript's page are true.

use rustward_tests::{in_repository, sandbox};

pub fn blocks(language: &str) -> Vec<String> {
    let page = std::fs::read_to_string(in_repository("docs/harescript.md")).unwrap();
    let fenced = page.split("```").skip(1).step_by(2);
    let texts = fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    texts.map(str::to_owned).collect()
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
