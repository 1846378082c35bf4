//! The files that hold scripts to test.

use crate::{GOTO_MODES, LANGUAGES, Sandbox, files_in, in_repository};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A script with files of the same stem beside it. `docs/testing.md` gives their meaning.
#[derive(Clone)]
pub struct Case {
    pub script: PathBuf,
}

impl Case {
    pub fn all() -> Vec<Case> {
        let languages =
            files_in(&in_repository("tests/cases")).into_iter().chain([in_repository("examples")]);
        let files = languages.flat_map(|folder| files_in(&folder));
        let scripts = files.filter(|path| {
            path.extension()
                .is_some_and(|extension| LANGUAGES.iter().any(|known| extension == known.1))
        });
        scripts.map(|script| Case { script }).collect()
    }

    /// The cases of one language that are not refused.
    pub fn accepted(extension: &str) -> Vec<Case> {
        let is_wanted =
            |case: &Case| case.name().ends_with(extension) && case.beside("reject").is_none();
        Case::all().into_iter().filter(is_wanted).collect()
    }

    pub fn name(&self) -> &str {
        self.script.file_name().unwrap().to_str().unwrap()
    }

    /// Only Hiko and LDPL have a goto, but HareScript resumes a generator with one.
    pub fn goto_modes(&self) -> &'static [&'static str] {
        let has_goto = [".hiko", ".ldpl", "in_generators.whscr", "pauses.whscr"]
            .iter()
            .any(|extension| self.name().ends_with(extension));
        &GOTO_MODES[..if has_goto { 2 } else { 1 }]
    }

    pub fn beside(&self, extension: &str) -> Option<Vec<u8>> {
        fs::read(self.script.with_extension(extension)).ok()
    }

    pub fn line(&self, extension: &str) -> Option<usize> {
        self.beside(extension).map(|line| String::from_utf8(line).unwrap().trim().parse().unwrap())
    }

    /// With its folder's `lib`.
    pub fn copy_into(&self, sandbox: &Sandbox) {
        sandbox.write(self.name(), fs::read(&self.script).unwrap());
        let library = self.script.with_file_name("lib");
        if library.exists() {
            sandbox.copy_folder(&library, Path::new("lib"));
        }
    }

    fn flags(&self) -> Vec<String> {
        let flags = String::from_utf8(self.beside("flags").unwrap_or_default()).unwrap();
        flags.split_whitespace().map(str::to_owned).collect()
    }

    /// The script's own.
    pub fn arguments(&self) -> impl Iterator<Item = String> {
        self.flags().into_iter().skip_while(|flag| flag != "--").skip(1)
    }

    /// Copies the case into the sandbox, and gives rustward's command for it.
    pub fn command(&self, sandbox: &Sandbox, arguments: &[&str]) -> Command {
        self.copy_into(sandbox);
        let mut command = sandbox.command(arguments);
        let flags = self.flags().into_iter();
        command
            .arg(self.name())
            .args(flags.take_while(|flag| flag != "--" || arguments[0] == "run"));
        command
    }
}

/// The scripts in a file that holds several, each under a line `=== name`.
pub fn sections(path: &str) -> Vec<(String, String)> {
    let text = format!("\n{}", fs::read_to_string(in_repository(path)).unwrap());
    let split = |section: &str| {
        section
            .split_once('\n')
            .map(|(name, script)| (name.to_owned(), script.trim_end().to_owned() + "\n"))
    };
    text.split("\n=== ").skip(1).filter_map(split).collect()
}
