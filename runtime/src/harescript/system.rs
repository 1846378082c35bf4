//! The way to the operating system. The libraries get every path, command and environment variable
//! from here, so this is the one place that could forbid them.

use super::halt::Result;
use super::values::{Array, Text};
use std::cell::{Cell, OnceCell, RefCell};
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::Command;
use std::{env, io};

#[derive(Default)]
pub(crate) struct System {
    /// Set only in a program that has the process to itself. A host's arguments are not its script's.
    arguments: OnceCell<Array<Text>>,
    pub exit_code: Cell<u8>,
    last_error: RefCell<Option<io::Error>>,
}

#[cfg(unix)]
pub(crate) fn os_string(text: &[u8]) -> OsString {
    std::os::unix::ffi::OsStringExt::from_vec(text.to_vec())
}

#[cfg(not(unix))]
pub(crate) fn os_string(text: &[u8]) -> OsString {
    String::from_utf8_lossy(text).into_owned().into()
}

pub(crate) fn text_of(text: impl AsRef<OsStr>) -> Text {
    text.as_ref().as_encoded_bytes().into()
}

impl System {
    pub fn take_console(&self) {
        let _ = self.arguments.set(env::args_os().skip(1).map(text_of).collect());
    }

    /// Gives nothing inside a host.
    pub fn arguments(&self) -> Option<&Array<Text>> {
        self.arguments.get()
    }

    pub fn path(&self, path: &[u8]) -> Result<PathBuf> {
        Ok(os_string(path).into())
    }

    pub fn current_folder(&self) -> Result<Text> {
        Ok(env::current_dir().map(text_of).unwrap_or_default())
    }

    pub fn temporary_folder(&self) -> Result<Text> {
        Ok(text_of(env::temp_dir()))
    }

    pub fn command(&self, program: &[u8]) -> Result<Command> {
        Ok(Command::new(os_string(program)))
    }

    pub fn environment(&self) -> Result<impl Iterator<Item = (Text, Text)>> {
        Ok(env::vars_os().map(|(name, value)| (text_of(name), text_of(value))))
    }

    /// Keeps a failure for `last_error`.
    pub fn note<T>(&self, outcome: io::Result<T>) -> Option<T> {
        outcome.map_err(|error| self.last_error.replace(Some(error))).ok()
    }

    /// In the system's words, without the error's number.
    pub fn last_error(&self) -> Text {
        let text = self.last_error.borrow().as_ref().map_or("Success".into(), io::Error::to_string);
        text.split(" (os error").next().unwrap_or_default().into()
    }
}
