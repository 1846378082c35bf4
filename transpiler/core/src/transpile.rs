//! From a script's bytes to Rust: the one way in to the front ends.

use crate::flow::GotoMode;
use crate::lang::ldpl::{self, Edition};
use crate::lang::{Emitted, Job, cleet, harescript, hiko, squirrel};
use crate::source::{Diagnostic, Diagnostics, Failure, Loader, Sources};
use crate::syntax::blame_curly_quote;
use std::path::{Path, PathBuf};

/// Every pass recurses on the script's nesting, syn most of all. The pages are touched only as needed.
const STACK_BYTES: usize = 512 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum Language {
    Hiko,
    Ldpl,
    Squirrel,
    #[cfg_attr(feature = "clap", value(name = "harescript"))]
    HareScript,
    Cleet,
}

impl Language {
    fn has_byte_strings(self) -> bool {
        matches!(self, Language::Ldpl | Language::Squirrel | Language::HareScript)
    }

    pub fn of_path(path: &Path) -> Option<Language> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "hiko" => Some(Language::Hiko),
            "ldpl" | "lsc" => Some(Language::Ldpl),
            "nut" => Some(Language::Squirrel),
            "whscr" | "whlib" => Some(Language::HareScript),
            "cleet" => Some(Language::Cleet),
            _ => None,
        }
    }
}

/// What the Rust is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Target {
    /// It has a `main`.
    #[default]
    Program,
    /// A file that `script_mod!` includes, so it has no inner attributes.
    Module,
    /// It is expanded in place.
    Macro,
}

#[derive(Default)]
pub struct Options {
    pub target: Target,
    pub edition: Option<Edition>,
    pub libraries: Vec<PathBuf>,
    pub goto: GotoMode,
    /// What `~` means in a path that the script names.
    pub home: Option<PathBuf>,
    /// For a script inside a Rust file, the Rust line of each of its own. The two differ after a
    /// `\n` in a literal, and where macros piece a script together.
    pub rust_lines: Vec<usize>,
}

pub struct Script {
    pub language: Language,
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

pub struct Transpiled {
    pub emitted: Emitted,
    pub sources: Sources,
    pub warnings: Vec<Diagnostic>,
}

pub fn transpile(
    script: &Script,
    options: &Options,
    loader: &dyn Loader,
) -> Result<Transpiled, Failure> {
    let ((emitted, warnings), sources) = run(script, options, loader, |job| {
        let emitted = match script.language {
            Language::Hiko => hiko::transpile(job),
            Language::Ldpl => ldpl::transpile(job),
            Language::Squirrel => squirrel::transpile(job),
            Language::HareScript => harescript::transpile(job),
            Language::Cleet => cleet::transpile(job),
        }?;
        Some((emitted, job.diagnostics.take_warnings()))
    })?;
    Ok(Transpiled { emitted, sources, warnings })
}

pub fn check_syntax(
    script: &Script,
    options: &Options,
    loader: &dyn Loader,
) -> Result<(), Failure> {
    let parse = |job: &mut Job| {
        match script.language {
            Language::Hiko => hiko::check_syntax(job),
            Language::Ldpl => ldpl::check_syntax(job),
            Language::Squirrel => squirrel::check_syntax(job),
            Language::HareScript => harescript::check_syntax(job),
            Language::Cleet => cleet::check_syntax(job),
        }
        Some(())
    };
    run(script, options, loader, parse).map(drop)
}

pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(STACK_BYTES, work)
}

fn run<T>(
    script: &Script,
    options: &Options,
    loader: &dyn Loader,
    work: impl FnOnce(&mut Job) -> Option<T>,
) -> Result<(T, Sources), Failure> {
    let sources = Sources::new(script.language.has_byte_strings());
    let mut job = Job { options, loader, sources, diagnostics: Diagnostics::default() };
    let result = match job.sources.add(&script.path, &script.bytes) {
        Ok(_) => on_large_stack(|| work(&mut job)),
        Err(fault) => {
            job.diagnostics.push(fault);
            None
        }
    };
    match result {
        Some(result) if job.diagnostics.is_empty() => Ok((result, job.sources)),
        _ => {
            let faults = job.diagnostics.into_sorted().into_iter();
            let diagnostics = faults.map(|fault| blame_curly_quote(fault, &job.sources)).collect();
            Err(Failure { sources: job.sources, diagnostics })
        }
    }
}
