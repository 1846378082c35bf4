//! Transpiling from a `build.rs`.

mod error;
mod modules;
mod scripts;

pub use error::BuildError;

use modules::Modules;
use rustward_core::flow::GotoMode;
use rustward_core::lang::ldpl::Edition;
use rustward_core::transpile::{Options, Target};
use std::env;
use std::path::{Path, PathBuf};

/// Transpiles scripts from a `build.rs`, each into a module that `rustward_runtime::script_mod!`
/// declares. Paths are relative to the package's folder.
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
    libraries: Vec<PathBuf>,
    edition: Option<Edition>,
    goto: GotoMode,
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
        self.libraries.push(folder.as_ref().to_owned());
        self
    }

    /// Sets the edition of the LDPL scripts, as `--edition` does.
    pub fn edition(&mut self, edition: Edition) -> &mut Build {
        self.edition = Some(edition);
        self
    }

    /// Sets how goto is translated, as `--goto` does.
    pub fn goto(&mut self, mode: GotoMode) -> &mut Build {
        self.goto = mode;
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
        let options = Options {
            target: Target::Module,
            edition: self.edition,
            libraries: self.libraries.clone(),
            goto: self.goto,
            home: env::home_dir(),
            ..Options::default()
        };
        let scripts = scripts::transpile_all(&self.files, &self.folders, &options)?;
        Modules::in_folder(Path::new(&out_dir).join("rustward"))?.update(&scripts)
    }
}
