//! Transpiling from a `build.rs`.

mod error;
mod modules;
mod scripts;

pub use error::BuildError;

use modules::Modules;
use rustward_core::flow::GotoMode;
use rustward_core::{Argument, Options, Target};
use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// An edition of a language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Edition {
    /// LDPL 4.5-dev
    #[cfg_attr(feature = "cli", value(name = "4"))]
    Four,
    /// LDPL 5.2
    #[cfg_attr(feature = "cli", value(name = "5"))]
    Five,
    /// LDPL 3.0.5
    #[cfg_attr(feature = "cli", value(name = "3"))]
    Three,
    /// LDPL 5.1.1
    #[cfg_attr(feature = "cli", value(name = "5.1"))]
    FiveOne,
}

/// Transpiles scripts from a `build.rs`, each into a module that `rustward_runtime::script_mod!`
/// declares. Paths are relative to the package's folder. An option that is set here overrides a
/// script's header comment.
///
/// ```no_run
/// fn main() -> Result<(), rustward::BuildError> {
///     rustward::Build::new().dir("scripts").run()
/// }
/// ```
#[derive(Clone, Debug, Default)]
pub struct Build {
    folders: Vec<PathBuf>,
    files: Vec<PathBuf>,
    arguments: Vec<Argument>,
}

impl Build {
    /// A build with no scripts yet.
    pub fn new() -> Build {
        Build::default()
    }

    /// Adds the scripts in a folder, but not those in its subfolders. A file that is no program by
    /// itself is passed over if another script includes it.
    pub fn dir(&mut self, folder: impl AsRef<Path>) -> &mut Build {
        self.folders.push(folder.as_ref().to_owned());
        self
    }

    /// Adds one script.
    pub fn file(&mut self, script: impl AsRef<Path>) -> &mut Build {
        self.files.push(script.as_ref().to_owned());
        self
    }

    /// Adds a folder of libraries, as `-I` does.
    pub fn library(&mut self, folder: impl AsRef<Path>) -> &mut Build {
        self.argument("-I", folder.as_ref())
    }

    /// Adds a file that each LDPL script reads first, as `-i` does.
    pub fn include(&mut self, file: impl AsRef<Path>) -> &mut Build {
        self.argument("-i", file.as_ref())
    }

    /// Sets the edition for the scripts of its language, as `--edition` does.
    pub fn edition(&mut self, edition: Edition) -> &mut Build {
        self.argument(
            "--edition",
            match edition {
                Edition::Four => "4",
                Edition::Five => "5",
                Edition::Three => "3",
                Edition::FiveOne => "5.1",
            },
        )
    }

    /// Sets how goto is translated, as `--goto` does.
    pub fn goto(&mut self, mode: GotoMode) -> &mut Build {
        self.argument(
            "--goto",
            match mode {
                GotoMode::Structured => "structured",
                GotoMode::StateMachine => "state-machine",
            },
        )
    }

    fn argument(&mut self, flag: &str, value: impl AsRef<OsStr>) -> &mut Build {
        self.arguments.push(Argument::new(flag, value));
        self
    }

    /// Writes the modules that have changed, and tells cargo when to run the build again.
    ///
    /// # Errors
    ///
    /// The faults of all the scripts, two scripts with one module name, or a file that cannot be
    /// read or written.
    pub fn run(&self) -> Result<(), BuildError> {
        let out_dir = env::var_os("OUT_DIR").ok_or_else(|| {
            BuildError::new("OUT_DIR is not set: rustward::Build is for use in a build.rs")
        })?;
        let options = Options::new(Target::Module, self.arguments.clone());
        let scripts = scripts::transpile_all(&self.files, &self.folders, &options)?;
        Modules::in_folder(Path::new(&out_dir).join("rustward"))?.update(&scripts)
    }
}
