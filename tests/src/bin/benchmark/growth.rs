//! Whether ten times the work takes about ten times as long.

use crate::contenders::{Contender, Tools};
use crate::{Options, Result, measure};
use rustward_tests::{LANGUAGES, files_in, in_repository};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use tempfile::TempDir;

const HIGHEST_RATIO: f64 = 25.0;
/// Under this, a run is mostly the start of its process, and a ratio means nothing.
const SHORTEST_SECONDS: f64 = 0.005;
/// A short program is repeated until its runs add up to the first, and a long one only until the
/// second. Noise only adds time, so the least of many runs is steady.
const TOTAL_SECONDS: (f64, f64) = (0.2, 3.0);
const MOST_RUNS: u32 = 100;

pub fn report(options: &Options) -> Result<ExitCode> {
    let scripts = scripts(options);
    if scripts.is_empty() {
        return Err("no program matches".into());
    }
    println!("| program | n | n, ms | 10n, ms | ratio | |\n|---|--:|--:|--:|--:|---|");
    let mut failures = Vec::new();
    for script in scripts {
        let name = script.file_name().unwrap_or_default().display();
        match at_both_sizes(&script, options.runs) {
            Ok((size, [small, large])) => {
                let ratio = large / small;
                let verdict = if large < SHORTEST_SECONDS {
                    "too short to tell"
                } else if ratio > HIGHEST_RATIO {
                    failures.push(format!("{name}: its ratio is over {HIGHEST_RATIO}"));
                    "grows too fast"
                } else {
                    ""
                };
                let (small, large) = (small * 1e3, large * 1e3);
                println!("| {name} | {size} | {small:.1} | {large:.1} | {ratio:.1} | {verdict} |");
            }
            Err(error) => failures.push(format!("{name}: {error}")),
        }
    }
    failures.iter().for_each(|failure| eprintln!("Failed: {failure}"));
    Ok(if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn scripts(options: &Options) -> Vec<PathBuf> {
    let is_wanted = |path: &PathBuf| {
        LANGUAGES.iter().any(|language| path.extension() == Some(language.1.as_ref()))
            && options.wants(&path.file_name().unwrap_or_default().to_string_lossy())
    };
    let folder = Some(in_repository("tests/growth")).filter(|folder| folder.exists());
    let ours = folder.iter().flat_map(|folder| files_in(folder)).filter(is_wanted);
    ours.chain(options.filters.iter().map(PathBuf::from).filter(|path| path.is_file())).collect()
}

/// The size, and the seconds at that size and at ten times it.
fn at_both_sizes(script: &Path, runs: u32) -> Result<(String, [f64; 2])> {
    let text = fs::read_to_string(script)?;
    let after_label = text.split_once("size:").map_or("", |(_, rest)| rest.trim_start());
    let size = after_label.split(|it: char| !it.is_ascii_digit() && it != '_').next();
    let size = size.filter(|size| !size.is_empty()).ok_or("no comment gives its `size:`")?;
    let (larger, occurrences) = times_ten(&text, size);
    if occurrences < 2 {
        return Err(format!("only its comment has the size {size}").into());
    }
    Ok((size.to_owned(), [seconds(script, &text, runs)?, seconds(script, &larger, runs)?]))
}

/// Also counts the occurrences. A part of a name or of a longer number is none.
fn times_ten(text: &str, size: &str) -> (String, usize) {
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    let (mut larger, mut occurrences) = (text.to_owned(), 0);
    for (at, _) in text.rmatch_indices(size) {
        let (before, end) = (&text[..at], at + size.len());
        let is_fraction = before.ends_with('.') && !before.ends_with("..");
        let goes_on = text[end..].starts_with(|next: char| next.is_ascii_digit());
        if !before.ends_with(is_in_word) && !is_fraction && !goes_on {
            larger.insert(end, '0');
            occurrences += 1;
        }
    }
    (larger, occurrences)
}

fn seconds(script: &Path, text: &str, runs: u32) -> Result<f64> {
    let scratch = TempDir::new()?;
    let copy = scratch.path().join(script.file_name().unwrap_or_default());
    fs::write(&copy, text)?;
    let command = Tools::default().prepare(Contender::Rustward, &copy, scratch.path())?;
    let command = command.ok_or("it was not built")?;
    let (mut least, mut total) = (f64::INFINITY, 0.0);
    for run in 1..=MOST_RUNS.max(runs) {
        let taken = measure::run(&command, script, scratch.path())?.seconds;
        (least, total) = (least.min(taken), total + taken);
        if total > if run < runs { TOTAL_SECONDS.1 } else { TOTAL_SECONDS.0 } {
            break;
        }
    }
    Ok(least)
}
