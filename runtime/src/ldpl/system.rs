//! Statements that reach the operating system: files, commands, arguments, the clock and chance.

use super::halt::{Halt, Result};
use super::io::Io;
use super::list::List;
use super::numeric::Numeric;
use super::piece::Piece;
use super::statements::Outcome;
use super::text::Text;
use chrono::{Datelike, Local, Timelike};
use std::env;
use std::ffi::OsString;
use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

fn os_string(bytes: &[u8]) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

/// A leading `~` is the home folder.
fn path(name: &Text) -> PathBuf {
    match (name.as_bytes().strip_prefix(b"~"), env::home_dir()) {
        (Some(rest), Some(mut home)) => {
            home.as_mut_os_string().push(os_string(rest));
            home
        }
        _ => os_string(name.as_bytes()).into(),
    }
}

pub fn load_file(name: impl Piece) -> Outcome<Text> {
    let name = name.as_text();
    match fs::read(path(&name)) {
        Ok(bytes) => Outcome::success(Text::from(bytes)),
        Err(_) => Outcome::failure(Text::new(), 1, ("The file '", &*name, "' couldn't be opened.")),
    }
}

pub fn write_file(content: impl Piece, name: impl Piece) -> Outcome<()> {
    save(&content.as_text(), &name.as_text(), OpenOptions::new().write(true).truncate(true))
}

pub fn append_to_file(content: impl Piece, name: impl Piece) -> Outcome<()> {
    save(&content.as_text(), &name.as_text(), OpenOptions::new().append(true))
}

fn save(content: &Text, name: &Text, options: &mut OpenOptions) -> Outcome<()> {
    match options.create(true).open(path(name)).map(|mut file| file.write_all(content.as_bytes())) {
        Ok(Ok(())) => Outcome::success(()),
        Ok(Err(_)) => Outcome::failure((), 2, ("Could not write to ", name)),
        Err(_) => Outcome::failure((), 1, ("Could not open ", name)),
    }
}

#[track_caller]
pub(super) fn shell(io: &mut Io, command: &Text, stdout: Stdio) -> Result<Output> {
    io.flush();
    let origin = io.origin();
    let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("/bin/sh", "-c") };
    let stdin = if io.host_input().is_some() { Stdio::null() } else { Stdio::inherit() };
    let mut process = Command::new(shell);
    process
        .args([flag.into(), os_string(command.as_bytes())])
        .stdin(stdin)
        .stdout(stdout)
        .stderr(Stdio::inherit());
    io.blocking(|| process.output())
        .map_err(|error| Halt::error_at(origin, format!("cannot run the command: {error}")))
}

#[track_caller]
pub fn output_of(io: &mut Io, command: impl Piece) -> Result<Text> {
    Ok(shell(io, &command.as_text(), Stdio::piped())?.stdout.into())
}

pub fn arguments() -> List<Text> {
    env::args_os().skip(1).map(|argument| argument.into_encoded_bytes().into()).collect()
}

pub fn argument_count<N: Numeric>() -> N {
    N::count(arguments().len())
}

pub fn random<N: Numeric>() -> N {
    N::float(fastrand::f64())
}

pub fn year<N: Numeric>() -> N {
    N::integer(Local::now().year().into())
}

pub fn month<N: Numeric>() -> N {
    N::integer(Local::now().month().into())
}

pub fn day<N: Numeric>() -> N {
    N::integer(Local::now().day().into())
}

pub fn hour<N: Numeric>() -> N {
    N::integer(Local::now().hour().into())
}

pub fn minutes<N: Numeric>() -> N {
    N::integer(Local::now().minute().into())
}

pub fn seconds<N: Numeric>() -> N {
    N::integer(Local::now().second().into())
}

pub fn epoch<N: Numeric>() -> N {
    N::integer(chrono::Utc::now().timestamp())
}
