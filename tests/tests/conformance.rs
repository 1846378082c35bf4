//! Runs every case through the command line, in each goto mode.

use libtest_mimic::{Arguments, Trial};
use rustward_tests::{Case, Ran, sandbox};
use std::process::ExitCode;

fn main() -> ExitCode {
    let trials = Case::all().into_iter().flat_map(|case| {
        case.goto_modes().iter().map(move |mode| {
            let case = case.clone();
            Trial::test(format!("{} ({mode})", case.name()), move || {
                check(&case, mode);
                Ok(())
            })
        })
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}

fn check(case: &Case, mode: &str) {
    let sandbox = sandbox!();
    let input = case.beside("in").unwrap_or_default();
    let rustward = |verb| Ran::of(&mut case.command(&sandbox, &[verb, "--goto", mode]), &input);
    if let Some(line) = case.line("reject") {
        return rustward("check").assert_fails_at(case.name(), line);
    }
    rustward("check").output();
    let ran = rustward("run");
    match (case.line("fails"), case.line("warns")) {
        (Some(line), _) => ran.assert_fails_at(case.name(), line),
        (_, Some(line)) => {
            let is_warned = ran.stderr.starts_with("warning")
                && ran.stderr.contains(&format!("{}:{line}:", case.name()));
            assert!(ran.status == Some(0) && is_warned, "{}", ran.stderr);
        }
        _ => assert_eq!((ran.status, ran.stderr.as_str()), (Some(0), "")),
    }
    let expected = case.beside("out").expect("a case that runs has an .out file");
    assert_eq!(ran.stdout.escape_ascii().to_string(), expected.escape_ascii().to_string());
}
