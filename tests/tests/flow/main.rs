//! Random programs in `flow`'s IR must do in Rust what a direct evaluation of the IR does.

mod evaluate;
mod generate;
mod reducible;
mod scripts;
mod trace;

use generate::Program;
use quote::{format_ident, quote};
use rustward_core::emit::{self, Comments};
use rustward_core::flow::{self, GotoMode};
use rustward_tests::{Ran, sandbox};
use std::process::Command;
use trace::Trace;

const BATCH: u64 = 150;
/// Each program runs this often, with other decisions.
const RUNS: u64 = 6;

/// `FLOW_BATCHES=100` searches further.
fn batches() -> u64 {
    std::env::var("FLOW_BATCHES").map_or(3, |count| count.parse().unwrap())
}

/// The trace of each run, unless one never ends.
fn expected(program: &Program) -> Option<Vec<String>> {
    (0..RUNS).map(|run| evaluate::run(program, Trace::new(run))).collect()
}

fn check_batch(batch: u64, mode: GotoMode) {
    let mut comments = Comments::default();
    let (mut functions, mut names, mut wanted) = (Vec::new(), Vec::new(), Vec::new());
    for seed in batch * BATCH..(batch + 1) * BATCH {
        let program = generate::program(seed);
        let Some(traces) = expected(&program) else { continue };
        let flow::Lowered { code, used } = flow::lower(program.body, mode, &mut comments);
        let unused = (!used.contains(&program.trace)).then(|| quote!(#[allow(unused_variables)]));
        let name = format_ident!("seed_{seed}");
        functions.push(quote!(fn #name(#unused trace: &mut Trace) -> Result<(), Ended> { #code }));
        wanted.extend(traces.into_iter().map(|trace| (seed, trace)));
        names.push(name);
    }
    assert!(names.len() as u64 > BATCH / 2, "too many programs never end");
    let file = quote! {
        mod trace;
        use trace::{Ended, Trace};
        #(#functions)*
        fn main() {
            for program in [#(#names),*] {
                for run in 0..#RUNS {
                    let mut trace = Trace::new(run);
                    let outcome = program(&mut trace);
                    println!("{}", trace.finish(outcome));
                }
            }
        }
    };
    let sandbox = sandbox!();
    sandbox
        .write("main.rs", emit::print(file, &comments).unwrap())
        .write("trace.rs", include_str!("trace.rs"));
    // Warnings are errors: a needless `mut` or label is a fault too. A value that is never read is
    // the random program's own doing.
    let mut rustc = Command::new("rustc");
    Ran::of(
        rustc.current_dir(sandbox.path("")).args([
            "--edition=2024",
            "-Dwarnings",
            "-Aunused_assignments",
            "-Aunused_variables",
            "main.rs",
        ]),
        b"",
    )
    .output();
    let output = Ran::of(&mut Command::new(sandbox.path("main")), b"").output();
    assert_eq!(output.lines().count(), wanted.len());
    for (got, (seed, trace)) in output.lines().zip(wanted) {
        assert_eq!(got, trace, "seed {seed}");
    }
}

#[test]
fn structured_code_follows_the_ir() {
    (0..batches()).for_each(|batch| check_batch(batch, GotoMode::Structured));
}

#[test]
fn state_machines_follow_the_ir() {
    (0..batches()).for_each(|batch| check_batch(batch, GotoMode::StateMachine));
}

#[test]
fn only_a_loop_with_several_entries_gets_a_state_variable() {
    let mut seen = [0, 0];
    for seed in 0..batches() * 500 {
        let program = generate::program(seed);
        let single_entries = reducible::is_reducible(&program.body.stmts);
        let code = flow::lower(program.body, GotoMode::Structured, &mut Comments::default())
            .code
            .to_string();
        let has_state = code.contains("enum Label");
        assert!(!(single_entries && has_state), "seed {seed}");
        seen[0] += usize::from(single_entries);
        seen[1] += usize::from(has_state);
    }
    assert!(seen.iter().all(|&count| count > 50), "{seen:?}");
}
