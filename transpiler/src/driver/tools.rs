//! Starting cargo, rustc and the finished program.

use super::{Error, cannot};
use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::{Command, Output, Stdio};

/// `cargo` or `rustc`, or what the variable of that name says. Both run in the cache, so that a
/// toolchain file in the user's folder cannot give them different versions.
pub fn tool(name: &str, folder: &Path) -> Command {
    let mut command = Command::new(tool_name(name));
    command.current_dir(folder).stdin(Stdio::null());
    command
}

pub fn tool_name(name: &str) -> OsString {
    env::var_os(name.to_uppercase()).unwrap_or(name.into())
}

pub fn output_of(command: &mut Command) -> Result<Output, Error> {
    command.output().map_err(|error| {
        let name = command.get_program().display();
        Error::Other(match error.kind() {
            io::ErrorKind::NotFound => format!(
                "`{name}` was not found. rustward compiles scripts with Rust's cargo and rustc: \
                 install them from https://rustup.rs, and see that they are on PATH"
            ),
            _ => format!("cannot run `{name}`: {error}"),
        })
    })
}

/// A line on a terminal that says what is taking time, until this is dropped.
pub struct Progress(());

impl Progress {
    pub fn show(message: &str) -> Option<Progress> {
        io::stderr().is_terminal().then(|| {
            let _ = write!(io::stderr(), "\r\x1b[K{message}");
            Progress(())
        })
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        let _ = write!(io::stderr(), "\r\x1b[K");
    }
}

/// Where the system allows it, the program takes this process's place, signals and all.
pub fn execute(program: &Path, arguments: &[OsString]) -> Result<u8, Error> {
    let mut command = Command::new(program);
    command.args(arguments);
    #[cfg(unix)]
    let status = Err(std::os::unix::process::CommandExt::exec(&mut command));
    #[cfg(not(unix))]
    let status = command.status().map(|status| status.code().unwrap_or(1) as u8);
    status.map_err(cannot("run", program))
}
