//! The runtimes that have `unsafe` touch no memory that is not theirs.

use rustward_tests::{CHOSEN_PROGRAM, Case, Ran, sandbox};
use std::env;
use std::process::Command;

const EXTENSIONS: [&str; 4] = ["ldpl", "nut", "whscr", "cleet"];
/// Those that lean most on it. `CASES=all` takes every case.
const USUAL_CASES: [&str; 13] = [
    "edition5_numbers_beyond_a_word.ldpl",
    "texts_of_every_short_length.ldpl",
    "library_objects.nut",
    "short_and_long_strings.nut",
    "class_inheritance_and_base.nut",
    "threads_suspend_wakeup.nut",
    "sparse_tables_and_heaps.nut",
    "weak_references.nut",
    "finally_in_generators.whscr",
    "records_of_many_shapes.whscr",
    "strings_grow_in_place.whscr",
    "inheritance.cleet",
    "strings_short_and_long.cleet",
];
/// Their millions of steps would take valgrind many minutes.
const TOO_LONG: [&str; 7] = [
    "through_threads",
    "guesses_broken",
    "table_growth",
    "endless_recursion",
    "_chains_",
    "deep_recursion",
    "are_recycled",
];

fn cases() -> Vec<Case> {
    let takes_all = env::var_os("CASES").is_some_and(|which| which == "all");
    let is_wanted = |case: &Case| match takes_all {
        true => !TOO_LONG.iter().any(|part| case.name().contains(part)),
        false => USUAL_CASES.contains(&case.name()),
    };
    EXTENSIONS.into_iter().flat_map(Case::accepted).filter(is_wanted).collect()
}

#[test]
#[ignore = "needs valgrind"]
fn the_cases_pass_under_valgrind() {
    let (sandbox, cases) = (sandbox!(), cases());
    assert!(cases.len() >= USUAL_CASES.len());
    let module = |case: &Case| case.name().replace('.', "_");
    let program = |case: &Case| {
        (module(case), Ran::of(&mut case.command(&sandbox, &["transpile"]), b"").output())
    };
    sandbox.package_of_programs("checked", &Vec::from_iter(cases.iter().map(program)));
    sandbox.cargo("checked", &["build", "--config", "env.RUSTWARD_NO_POOLS='1'"]).output();

    for case in &cases {
        let mut valgrind = Command::new("valgrind");
        valgrind
            .args(["--quiet", "--error-exitcode=99"])
            .arg(sandbox.kept.join("packages/debug/checked"));
        valgrind.args(case.arguments());
        valgrind.env(CHOSEN_PROGRAM, module(case)).current_dir(sandbox.path(""));
        let ran = Ran::of(&mut valgrind, &case.beside("in").unwrap_or_default());
        assert_ne!(ran.status, Some(99), "{}: {}", case.name(), ran.stderr);
        assert_eq!(Some(ran.stdout), case.beside("out"), "{}: {}", case.name(), ran.stderr);
    }
}
