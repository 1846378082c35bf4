//! Runs every case, in each goto mode. Most are compiled in batches, and the rest by `rustward run`.
//! With `ONE_BY_ONE` set, they all are.

mod batches;

use batches::Batches;
use libtest_mimic::{Arguments, Trial};
use rustward_tests::{Case, Ran, Sandbox, sandbox};
use std::env;
use std::process::{Command, ExitCode};
use std::sync::{Arc, OnceLock};

/// A case in one goto mode.
#[derive(Clone)]
struct Run {
    case: Case,
    mode: &'static str,
}

impl Run {
    fn name(&self) -> String {
        format!("{} ({})", self.case.name(), self.mode)
    }

    fn command(&self, sandbox: &Sandbox, verb: &str) -> Command {
        self.case.command(sandbox, &[verb, "--goto", self.mode])
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::from_args();
    let of_case =
        |case: Case| case.goto_modes().iter().map(move |mode| Run { case: case.clone(), mode });
    let runs = Vec::from_iter(Case::all().into_iter().flat_map(of_case));
    let is_for_batch = |run: &&Run| {
        env::var_os("ONE_BY_ONE").is_none()
            && ["reject", "warns"].iter().all(|file| run.case.beside(file).is_none())
            && !arguments.is_filtered_out(&Trial::test(run.name(), || Ok(())))
    };
    let batched = Vec::from_iter(runs.iter().filter(is_for_batch).cloned());
    let shared = Arc::new((batched, OnceLock::new()));
    let trials = runs.into_iter().map(|run| {
        let shared = Arc::clone(&shared);
        Trial::test(run.name(), move || {
            check(&run, shared.1.get_or_init(|| Batches::compile(&shared.0)));
            Ok(())
        })
    });
    libtest_mimic::run(&arguments, trials.collect()).exit_code()
}

fn check(run: &Run, batches: &Batches) {
    let (sandbox, case) = (sandbox!(), &run.case);
    let input = case.beside("in").unwrap_or_default();
    let rustward = |verb| Ran::of(&mut run.command(&sandbox, verb), &input);
    if let Some(line) = case.line("reject") {
        return rustward("check").assert_fails_at(case.name(), line);
    }
    let ran = match batches.command(run, &sandbox) {
        Some(mut program) => Ran::of(&mut program, &input),
        None => {
            rustward("check").output();
            rustward("run")
        }
    };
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
