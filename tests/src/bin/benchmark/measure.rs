//! One run's CPU time and peak memory.
//!
//! The system counts toward a child's peak whatever memory the child had before its `exec`, and
//! that is its parent's. So each run goes through a launcher: a fresh copy of this program, which
//! has read nothing and has no other child.

use crate::Result;
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use nix::unistd::getgid;
use std::env;
use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

/// `benchmark --launch OUTPUT PROGRAM [ARGUMENT]...` is the launcher.
pub const LAUNCH: &str = "--launch";
const OUTPUT: &str = "output";
const PEAK_UNIT_BYTES: i64 = if cfg!(target_vendor = "apple") { 1 } else { 1024 };

#[derive(Clone, Copy)]
pub struct Cost {
    /// In the program and in the system, on all threads.
    pub seconds: f64,
    pub megabytes: f64,
}

impl Cost {
    pub const WORST: Cost = Cost { seconds: f64::INFINITY, megabytes: f64::INFINITY };

    pub fn least(self, other: Cost) -> Cost {
        Cost {
            seconds: self.seconds.min(other.seconds),
            megabytes: self.megabytes.min(other.megabytes),
        }
    }
}

/// Runs a command on the script's `.in`, and fails unless it prints the script's `.out`.
pub fn checked_run(command: &[PathBuf], script: &Path, scratch: &Path) -> Result<Cost> {
    let expected = fs::read(script.with_extension("out"))
        .map_err(|error| format!("cannot read the expected output: {error}"))?;
    let cost = run(command, script, scratch)?;
    if fs::read(scratch.join(OUTPUT))? != expected {
        return Err("the output is wrong".into());
    }
    Ok(cost)
}

/// Runs a command on the script's `.in`.
pub fn run(command: &[PathBuf], script: &Path, scratch: &Path) -> Result<Cost> {
    let input = File::open(script.with_extension("in")).map_or(Stdio::null(), Stdio::from);
    let output = scratch.join(OUTPUT);
    let mut launcher = Command::new(env::current_exe()?);
    launcher.arg(LAUNCH).arg(&output).args(command).current_dir(scratch).stdin(input);
    let launched = launcher.output()?;
    if !launched.status.success() {
        return Err(String::from_utf8_lossy(&launched.stderr).trim_end().into());
    }
    let figures = String::from_utf8(launched.stdout)?;
    let (microseconds, bytes) = figures.trim().split_once(' ').ok_or("the launcher was silent")?;
    Ok(Cost { seconds: microseconds.parse::<f64>()? / 1e6, megabytes: bytes.parse::<f64>()? / 1e6 })
}

/// Runs the program, and prints its microseconds and its peak in bytes.
pub fn launch() -> Result<ExitCode> {
    let mut arguments = env::args_os().skip(2);
    let (output, program) = arguments.next().zip(arguments.next()).ok_or(crate::USAGE)?;
    let mut command = Command::new(program);
    // Naming a group makes `Command` fork, so the child starts with the launcher's few written
    // pages and not with its code as well.
    command.args(arguments).stdout(File::create(output)?).gid(getgid().as_raw());
    let status = command.status()?;
    if !status.success() {
        return Err(format!("the program ended with {status}").into());
    }
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    let time = usage.user_time() + usage.system_time();
    println!("{} {}", time.num_microseconds(), usage.max_rss() * PEAK_UNIT_BYTES);
    Ok(ExitCode::SUCCESS)
}
