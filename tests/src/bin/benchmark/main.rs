//! Times the programs in `tests/bench` against their peers, and prints the ratios as Markdown.
//!
//! `benchmark [--runs COUNT] [--chart FILE.svg] [FILTER]...`
//!
//! `benchmark --growth [--runs COUNT] [FILTER | FILE]...` times those in `tests/growth` at two sizes.
//!
//! A filter is a part of `LANGUAGE/PROGRAM`. `RUSTWARD` names the rustward to use, in place of the
//! `rustward-under-test` beside this program. `SQUIRREL`, `LUAJIT` and `LDPL` name the peers, in
//! place of `sq`, `luajit` and `ldpl` on the `PATH`. A wrong output gives status 1.

mod chart;
mod contenders;
mod growth;
mod measure;
mod report;

use contenders::{Contender, Language, Tools};
use measure::Cost;
use report::{Comparison, Row};
use rustward_tests::{files_in, in_repository};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};
use tempfile::TempDir;

const USAGE: &str = "usage: benchmark [--runs COUNT] [--chart FILE.svg | --growth] [FILTER]...";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Options {
    runs: u32,
    growth: bool,
    chart: Option<PathBuf>,
    filters: Vec<String>,
}

impl Options {
    fn read() -> Result<Options> {
        let mut options = Options { runs: 5, growth: false, chart: None, filters: Vec::new() };
        let mut arguments = env::args().skip(1);
        while let Some(argument) = arguments.next() {
            match argument.as_str() {
                "--runs" => {
                    let count = arguments.next().and_then(|count| count.parse().ok());
                    options.runs = count.filter(|&count| count > 0).ok_or(USAGE)?;
                }
                "--growth" => options.growth = true,
                "--chart" => options.chart = Some(arguments.next().ok_or(USAGE)?.into()),
                flag if flag.starts_with('-') => return Err(USAGE.into()),
                _ => options.filters.push(argument),
            }
        }
        Ok(options)
    }

    fn wants(&self, name: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| name.contains(filter))
    }
}

fn main() -> ExitCode {
    let is_launcher = env::args_os().nth(1).is_some_and(|first| first == measure::LAUNCH);
    let outcome = if is_launcher { measure::launch() } else { benchmark() };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn benchmark() -> Result<ExitCode> {
    let options = Options::read()?;
    if options.growth {
        return growth::report(&options);
    }
    let mut tools = Tools::default();
    let mut comparisons = Vec::new();
    let mut failures = Vec::new();
    for folder in files_in(&in_repository("tests/bench")).iter().filter(|path| path.is_dir()) {
        let language = Language::of_folder(&stem(folder))?;
        let mut tables: Vec<Comparison> = language.pairs.iter().map(Comparison::of).collect();
        for script in files_in(folder) {
            let name = format!("{}/{}", stem(folder), stem(&script));
            if script.extension() != Some(language.extension.as_ref()) || !options.wants(&name) {
                continue;
            }
            eprintln!("{name}");
            match best_costs(&script, language, options.runs, &mut tools) {
                Ok(costs) => add_rows(&stem(&script), &costs, language, &mut tables),
                Err(error) => failures.push(format!("{name}: {error}")),
            }
        }
        comparisons.extend(tables.into_iter().filter(|table| !table.rows.is_empty()));
    }
    if comparisons.is_empty() && failures.is_empty() {
        return Err("no program matches".into());
    }

    for comparison in &comparisons {
        println!("{comparison}");
    }
    for peer in tools.missing() {
        println!("Not found: {peer}.");
    }
    for failure in &failures {
        println!("Failed: {failure}");
    }
    if let Some(path) = &options.chart {
        fs::write(path, chart::draw(&comparisons))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    Ok(if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The contenders take turns, so that a change in the machine's load falls on them all.
fn best_costs(
    script: &Path,
    language: &Language,
    runs: u32,
    tools: &mut Tools,
) -> Result<Vec<(Contender, Cost)>> {
    let scratch = TempDir::new()?;
    let mut field = Vec::new();
    for contender in language.contenders() {
        if let Some(command) = tools.prepare(contender, script, scratch.path())? {
            field.push((contender, command, Cost::WORST));
        }
    }
    for _ in 0..runs {
        for (contender, command, best) in &mut field {
            let cost = measure::checked_run(command, script, scratch.path())
                .map_err(|error| format!("{}: {error}", contender.name()))?;
            *best = best.least(cost);
        }
    }
    Ok(field.into_iter().map(|(contender, _, best)| (contender, best)).collect())
}

fn add_rows(
    program: &str,
    costs: &[(Contender, Cost)],
    language: &Language,
    tables: &mut [Comparison],
) {
    let cost_of = |wanted| costs.iter().find(|(who, _)| *who == wanted).map(|(_, cost)| *cost);
    for (pair, table) in language.pairs.iter().zip(tables) {
        if let Some(ours) = cost_of(pair.ours) {
            table.rows.push(Row { program: program.to_owned(), ours, peer: cost_of(pair.peer) });
        }
    }
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
