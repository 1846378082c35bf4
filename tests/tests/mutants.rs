//! The cases, with a few tokens changed: rustward never panics, and rustc takes all that it accepts.

use fastrand::Rng;
use rustward_core::{flow::GotoMode, probe};
use rustward_tests::{Case, extension_of, sandbox};
use std::{env, fs};

/// How many mutants of each language must be accepted, unless `MUTANTS` says.
const USUAL_COUNT: usize = 12;

#[derive(PartialEq, Clone, Copy)]
enum Kind {
    Space,
    Word,
    Mark,
}

fn kind_of(character: char) -> Kind {
    match character {
        _ if character.is_whitespace() => Kind::Space,
        _ if character.is_alphanumeric() || "_\"".contains(character) => Kind::Word,
        _ => Kind::Mark,
    }
}

/// Near enough for every language. A string is one word, and comment lines are left out.
fn tokens(script: &str) -> Vec<&str> {
    let is_code = |line: &&str| !["//", "#"].iter().any(|mark| line.trim_start().starts_with(mark));
    let mut tokens = Vec::new();
    for mut rest in script.split_inclusive('\n').filter(is_code) {
        while let Some(first) = rest.chars().next() {
            let is_alone = |character| "()[]{},;\"".contains(character);
            let end = match first {
                '"' => rest[1..].find('"').map(|at| at + 2),
                _ if is_alone(first) => Some(1),
                _ => rest.find(|next| kind_of(next) != kind_of(first) || is_alone(next)),
            };
            let (token, after) = rest.split_at(end.unwrap_or(rest.len()));
            tokens.push(token);
            rest = after;
        }
    }
    tokens
}

fn mutant(script: &str, rng: &mut Rng) -> String {
    let mut tokens = tokens(script);
    let kind = |token: &str| token.chars().next().map_or(Kind::Space, kind_of);
    let code: Vec<usize> =
        (0..tokens.len()).filter(|&at| kind(tokens[at]) != Kind::Space).collect();
    for _ in 0..rng.usize(0..3) {
        let at = code[rng.usize(..code.len())];
        let alike: Vec<&str> =
            tokens.iter().copied().filter(|it| kind(it) == kind(tokens[at])).collect();
        tokens[at] = if rng.u8(..8) == 0 { "" } else { alike[rng.usize(..alike.len())] };
    }
    // A line that moves takes its jump, its declaration or its return somewhere new.
    let text = tokens.concat();
    let mut lines: Vec<&str> = text.lines().collect();
    let (from, to) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
    match rng.u8(..4) {
        0 => lines.insert(to, lines[from]),
        1 => lines.swap(from, to),
        2 => _ = lines.remove(from),
        _ => {}
    }
    lines.join("\n")
}

/// Each script with its Rust. The same `MUTANT_SEED` gives the same ones.
fn accepted_mutants(extension: &str) -> Vec<(String, String)> {
    let setting = |name| env::var(name).ok().map(|value| value.parse::<usize>().unwrap());
    let mut rng = Rng::with_seed(setting("MUTANT_SEED").unwrap_or(0) as u64);
    let read = |case: &Case| fs::read_to_string(&case.script).ok();
    let scripts: Vec<String> = Case::accepted(extension).iter().filter_map(read).collect();
    let attempts = std::iter::repeat_with(|| {
        let script = mutant(&scripts[rng.usize(..scripts.len())], &mut rng);
        let mode = if rng.bool() { GotoMode::Structured } else { GotoMode::StateMachine };
        let rust = std::panic::catch_unwind(|| probe(extension, script.as_bytes(), mode));
        let rust = rust.unwrap_or_else(|_| panic!("rustward panicked on:\n{script}"));
        rust.ok().map(|rust| (script, rust))
    });
    let count = setting("MUTANTS").unwrap_or(USUAL_COUNT);
    let accepted: Vec<_> = attempts.take(count * 100).flatten().take(count).collect();
    assert_eq!(accepted.len(), count);
    accepted
}

fn rustc_takes_the_mutants_of(language: &str) {
    let extension = extension_of(language);
    let (sandbox, mutants) = (sandbox!(), accepted_mutants(extension));
    let module =
        |(number, (_, rust)): (usize, &(_, String))| (format!("mutant_{number}"), rust.clone());
    let (name, modules) =
        (format!("{language}_mutants"), Vec::from_iter(mutants.iter().enumerate().map(module)));
    sandbox.package_of_programs(&name, &modules);
    let main = format!("{name}/src/main.rs");
    sandbox.write(&main, format!("#![allow(unused)]\n{}", sandbox.read(&main)));
    let ran = sandbox.cargo(&name, &["check", "--quiet"]);
    let is_named = |number: &usize| ran.stderr.contains(&format!("mutant_{number}.rs"));
    let named = (0..mutants.len()).filter(is_named);
    let scripts: String = named.map(|at| format!("\n=== mutant_{at}\n{}", mutants[at].0)).collect();
    assert!(ran.status == Some(0), "{}{scripts}", ran.stderr);
}

/// rustc checks Hiko's types, so it may refuse these.
#[test]
fn hiko() {
    accepted_mutants("hiko");
}

#[test]
fn ldpl() {
    rustc_takes_the_mutants_of("ldpl");
}

#[test]
fn squirrel() {
    rustc_takes_the_mutants_of("squirrel");
}

#[test]
fn harescript() {
    rustc_takes_the_mutants_of("harescript");
}

#[test]
fn cleet() {
    rustc_takes_the_mutants_of("cleet");
}
