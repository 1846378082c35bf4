//! Scripts with mistakes. A line that ends in `//!` must be reported, and no other; the snapshot
//! has the messages.

use rustward_tests::{sandbox, sections};

#[test]
fn mistakes_are_refused_at_their_lines() {
    let (sandbox, mut shown) = (sandbox!(), String::new());
    for (name, script) in sections("tests/refusals/cleet.txt") {
        let ran = sandbox.write("bad.cleet", &script).rustward(&["check", "bad.cleet"]);
        let marked = (1..).zip(script.lines()).filter(|(_, line)| line.ends_with("//!"));
        let marked: Vec<usize> = marked.map(|(number, _)| number).collect();
        let places = ran.stderr.lines().filter_map(|line| line.split_once("--> bad.cleet:"));
        let reported = places.map(|(_, place)| place.split(':').next().unwrap().parse().unwrap());
        assert_eq!((ran.status, reported.collect()), (Some(1), marked), "{name}:\n{}", ran.stderr);
        shown += &format!("=== {name}\n{}", ran.stderr);
    }
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => "../../refusals" }, {
        insta::assert_snapshot!("cleet", shown);
    });
}
