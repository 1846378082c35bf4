//! What the command line says of a Hiko script's type errors and traps, and where.

use rustward_tests::{sandbox, sections};

#[test]
fn each_fault_is_shown_at_its_line_and_column() {
    let (sandbox, mut shown) = (sandbox!(), String::new());
    for (name, script) in sections("tests/messages/hiko.txt") {
        let ran = sandbox.write("a.hiko", &script).rustward(&["run", "a.hiko"]);
        ran.assert_fails(1, "a.hiko:");
        shown += &format!("=== {name}\n{script}---\n{}\n\n", ran.stderr.trim_end());
    }
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => "../messages" }, {
        insta::assert_snapshot!("hiko", shown);
    });
}
