//! Compiles many cases in one run of rustc.
//!
//! `rustward build` is given a rustc that only records what it was asked to compile. So a batch has
//! the Rust, the flags and the runtime that users get. Cases with the same flags make a batch. Its
//! first case is left to `rustward run`, and so is any of which rustward or rustc has something to say.

use crate::Run;
use rustward_tests::{CHOSEN_PROGRAM, Ran, Sandbox, crate_of_programs, sandbox};
use std::collections::{BTreeMap, HashMap};
use std::process::Command;
use std::sync::Mutex;
use std::{fs, thread};

const RECORDER: &str = r#"#!/bin/sh
[ "$1" = script.rs ] || exec "$REAL_RUSTC" "$@"
shift
cp script.rs "$RECORD.rs"
printf '%s\n' "$@" > "$RECORD.flags"
exit 1
"#;

pub struct Batches {
    sandbox: Sandbox,
    /// The batch and the module of each run, by its name.
    places: HashMap<String, (usize, String)>,
}

/// Each distinct program's Rust, with the names of the runs that have it.
type Batch = BTreeMap<String, Vec<String>>;

impl Batches {
    pub fn compile(runs: &[Run]) -> Batches {
        let sandbox = sandbox!();
        sandbox.write_program("recorder", RECORDER);
        let mut by_flags: BTreeMap<String, Batch> = BTreeMap::new();
        let recorded = in_parallel(runs.iter(), |run| Some((run.name(), record(run, &sandbox)?)));
        for (name, (flags, rust)) in recorded.into_iter().flatten() {
            by_flags.entry(flags).or_default().entry(rust).or_default().push(name);
        }
        let places =
            in_parallel(by_flags.into_iter().enumerate(), |(number, (flags, mut batch))| {
                batch.pop_first();
                let modules = compile(&sandbox, number, &flags, batch).into_iter();
                Vec::from_iter(modules.map(|(run, module)| (run, (number, module))))
            });
        Batches { places: places.into_iter().flatten().collect(), sandbox }
    }

    /// Sets the case up in the sandbox, if it is in a batch.
    pub fn command(&self, run: &Run, sandbox: &Sandbox) -> Option<Command> {
        let (batch, module) = self.places.get(&run.name())?;
        run.case.copy_into(sandbox);
        let mut command = sandbox.program(&self.sandbox.path(format!("{batch}/main")), &[]);
        command.env(CHOSEN_PROGRAM, module).args(run.case.arguments());
        Some(command)
    }
}

/// rustc's flags and the Rust. There are none for a program that is cached.
fn record(run: &Run, shared: &Sandbox) -> Option<(String, String)> {
    let sandbox = sandbox!();
    let mut build = run.command(&sandbox, "build");
    build.env("RUSTC", shared.path("recorder"));
    let ran = Ran::of(build.env("RECORD", sandbox.path("record")), b"");
    let read = |name| fs::read_to_string(sandbox.path(name)).ok();
    read("record.flags").zip(read("record.rs")).filter(|_| !ran.stderr.starts_with("warning"))
}

/// Gives the name of each run that is in the program, with its module's.
fn compile(sandbox: &Sandbox, number: usize, flags: &str, batch: Batch) -> Vec<(String, String)> {
    let named = batch.into_iter().enumerate();
    let mut members =
        Vec::from_iter(named.map(|(at, (rust, runs))| ((format!("case_{at}"), rust), runs)));
    while !members.is_empty() {
        let programs = Vec::from_iter(members.iter().map(|member| member.0.clone()));
        for (name, text) in crate_of_programs(&programs) {
            sandbox.write(format!("{number}/{name}"), text);
        }
        let mut rustc = Command::new(sandbox.rustc());
        rustc.arg("main.rs").args(flags.lines()).current_dir(sandbox.path(number.to_string()));
        let ran = Ran::of(&mut rustc, b"");
        if ran.status == Some(0) && ran.stderr.is_empty() {
            break;
        }
        members.retain(|((module, _), runs)| {
            let is_named = ran.stderr.contains(&format!("{module}.rs"));
            is_named.then(|| eprintln!("{runs:?} cannot be in a batch")).is_none()
        });
        assert!(members.len() < programs.len(), "{}", ran.stderr);
    }
    let each = members.into_iter();
    each.flat_map(|((module, _), runs)| runs.into_iter().map(move |run| (run, module.clone())))
        .collect()
}

/// The results come in no order.
fn in_parallel<T, R: Send>(
    items: impl Iterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let items = Mutex::new(items);
    let next = || items.lock().unwrap().next();
    let worker = || Vec::from_iter(std::iter::from_fn(next).map(&work));
    thread::scope(|scope| {
        let count = thread::available_parallelism().map_or(1, usize::from);
        let workers = Vec::from_iter((0..count).map(|_| scope.spawn(worker)));
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    })
}
