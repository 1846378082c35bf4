//! Runs seeded random Squirrel programs with rustward and with the reference interpreter, and
//! reports those whose outputs differ.
//!
//! `SQUIRREL=path/to/sq squirrel-compare FIRST_SEED COUNT`
//!
//! `RUSTWARD` names the rustward to try, in place of the `rustward-under-test` beside this program.
//! With `--print` after the count, it prints the script and runs nothing.

mod expressions;
mod functions;
mod program;
mod statements;

use std::collections::HashMap;
use std::error::Error;
use std::fs::{self, File};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

/// Programs share a script, since each run of rustc has a fixed cost.
const PROGRAMS_IN_A_SCRIPT: u64 = 50;
const PATIENCE: Duration = Duration::from_secs(900);
const USAGE: &str = "usage: SQUIRREL=INTERPRETER squirrel-compare FIRST_SEED COUNT [--print]";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    match compare_all() {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Gives the number of programs that differ.
fn compare_all() -> Result<usize> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let (first, count, only_prints) = match &arguments[..] {
        [first, count] => (first, count, false),
        [first, count, flag] if flag == "--print" => (first, count, true),
        _ => return Err(USAGE.into()),
    };
    let (Ok(first), Ok(count)) = (first.parse::<u32>(), count.parse::<u32>()) else {
        return Err(USAGE.into());
    };
    let seeds = u64::from(first)..u64::from(first) + u64::from(count);
    if only_prints {
        print!("{}", program::script(seeds));
        return Ok(0);
    }
    let rivals = Rivals::from_environment()?;
    let mut differing = 0;
    for start in seeds.clone().step_by(PROGRAMS_IN_A_SCRIPT as usize) {
        differing += rivals.compare(start..seeds.end.min(start + PROGRAMS_IN_A_SCRIPT))?;
    }
    println!("{differing} of {count} programs differ");
    Ok(differing)
}

struct Rivals {
    interpreter: PathBuf,
    rustward: PathBuf,
}

impl Rivals {
    fn from_environment() -> Result<Rivals> {
        let interpreter = env::var_os("SQUIRREL")
            .ok_or("SQUIRREL is not set: set it to the path of Squirrel 3.2's interpreter, `sq`")?;
        let beside = format!("rustward-under-test{}", env::consts::EXE_SUFFIX);
        let rustward = match env::var_os("RUSTWARD") {
            Some(path) => path.into(),
            None => env::current_exe()?.with_file_name(beside),
        };
        Ok(Rivals { interpreter: interpreter.into(), rustward })
    }

    fn compare(&self, seeds: Range<u64>) -> Result<usize> {
        let folder = tempfile::tempdir()?;
        let script = folder.path().join("programs.nut");
        fs::write(&script, program::script(seeds.clone()))?;
        let expected = Ran::of(Command::new(&self.interpreter).arg(&script), folder.path())?;
        if let Some(failure) = &expected.failure {
            return Err(format!("the interpreter failed on seeds {seeds:?}: {failure}").into());
        }
        let actual = Ran::of(Command::new(&self.rustward).arg("run").arg(&script), folder.path())?;
        // One program that does not compile, or that crashes, hides the others.
        let middle = seeds.start.midpoint(seeds.end);
        if actual.failure.is_some() && middle > seeds.start {
            let found = self.compare(seeds.start..middle)? + self.compare(middle..seeds.end)?;
            if found == 0 {
                let failure = actual.failure.unwrap_or_default();
                return Err(format!("seeds {seeds:?} fail only together: {failure}").into());
            }
            return Ok(found);
        }
        let mut differing = 0;
        for seed in seeds {
            let wanted = expected.outputs.get(&seed);
            let wanted = wanted.ok_or(format!("the interpreter did not reach seed {seed}"))?;
            let got = actual.outputs.get(&seed).map_or("", String::as_str);
            if let Some(difference) = actual.failure.clone().or(first_difference(wanted, got)) {
                let file = format!("seed-{seed}.nut");
                fs::write(&file, program::script(seed..seed + 1))?;
                println!("seed {seed} differs, and is in {file}\n{difference}");
                differing += 1;
            }
        }
        Ok(differing)
    }
}

fn first_difference(expected: &str, actual: &str) -> Option<String> {
    fn lines(text: &str) -> impl Iterator<Item = &str> {
        text.lines().chain(["(the end)"])
    }
    // Line 1 is the marker.
    let mut pairs = (2..).zip(lines(expected).zip(lines(actual)));
    let (line, (expected, actual)) = pairs.find(|(_, (expected, actual))| expected != actual)?;
    Some(format!("  line {line}\n  interpreter: {expected}\n  rustward:    {actual}"))
}

struct Ran {
    /// What follows each seed's marker.
    outputs: HashMap<u64, String>,
    failure: Option<String>,
}

impl Ran {
    fn of(command: &mut Command, folder: &Path) -> Result<Ran> {
        let (stdout, stderr) = (folder.join("stdout"), folder.join("stderr"));
        command.stdin(Stdio::null()).stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
        let name = command.get_program().display().to_string();
        let mut child = command.spawn().map_err(|error| format!("cannot run {name}: {error}"))?;
        let started = Instant::now();
        while child.try_wait()?.is_none() {
            if started.elapsed() > PATIENCE {
                child.kill()?;
            }
            thread::sleep(Duration::from_millis(20));
        }
        let status = child.wait()?;
        let read = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let (output, messages) = (format!("\n{}", read(stdout)?), read(stderr)?);
        let outputs = output.split("\n=== ").filter_map(|part| {
            let (seed, output) = part.split_once('\n')?;
            Some((seed.parse().ok()?, output.to_owned()))
        });
        let outputs: HashMap<_, _> = outputs.collect();
        // The interpreter exits with 0 even if the script does not compile.
        let has_failed = !status.success() || outputs.is_empty();
        let start: Vec<&str> = messages.lines().take(30).collect();
        Ok(Ran { outputs, failure: has_failed.then(|| format!("{status}\n{}", start.join("\n"))) })
    }
}
