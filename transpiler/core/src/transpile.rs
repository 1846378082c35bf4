//! From a script's bytes to Rust: the one way in to the front ends.

use crate::lang::{Emitted, Job, Language};
use crate::options::{Options, header};
use crate::source::{Diagnostic, Diagnostics, Disk, Failure, FileId, Loader, Sources};
use crate::stack::with_stack_for;
use crate::syntax::blame_curly_quote;
use std::path::{Path, PathBuf};

pub struct Script {
    pub language: &'static Language,
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl Script {
    /// For a script that a `build.rs` or a macro names by its path.
    pub fn read(path: &Path) -> Result<Script, String> {
        let name = path.display();
        let language = Language::of_path(path).ok_or_else(|| {
            let known = Language::list_extensions();
            format!("cannot tell the language of `{name}`: its extension is not {known}")
        })?;
        let bytes = Disk.read(path).map_err(|error| format!("cannot read `{name}`: {error}"))?;
        Ok(Script { language, path: path.to_owned(), bytes })
    }
}

pub struct Transpiled {
    pub language: &'static Language,
    pub emitted: Emitted,
    pub sources: Sources,
    pub(crate) header_warnings: Vec<Diagnostic>,
    code_warnings: Vec<Diagnostic>,
}

impl Transpiled {
    pub fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.header_warnings.iter().chain(&self.code_warnings)
    }
}

pub fn transpile(
    script: &Script,
    options: &Options,
    loader: &dyn Loader,
) -> Result<Transpiled, Failure> {
    run(script, options, loader, script.language.transpile)
}

/// It emits nothing.
pub fn check_syntax(
    script: &Script,
    options: &Options,
    loader: &dyn Loader,
) -> Result<Transpiled, Failure> {
    run(script, options, loader, |job| {
        (script.language.check_syntax)(job);
        job.diagnostics.take_warnings();
        Some(Emitted::default())
    })
}

fn run(
    script: &Script,
    options: &Options,
    loader: &dyn Loader,
    front_end: impl FnOnce(&mut Job) -> Option<Emitted>,
) -> Result<Transpiled, Failure> {
    let language = script.language;
    let mut sources = Sources::new(language.has_byte_strings);
    if let Err(fault) = sources.add(&script.path, &script.bytes) {
        return Err(Failure { sources, diagnostics: vec![fault] });
    }
    let header = header::read(sources.file(FileId::MAIN), &language.comments, language.editions);
    let options = &options.resolved(&header.arguments, language.editions);
    let mut job = Job { options, loader, sources, diagnostics: Diagnostics::default() };
    let emitted = with_stack_for(script.bytes.len(), || front_end(&mut job));
    let Job { sources, mut diagnostics, .. } = job;
    match emitted {
        Some(emitted) if diagnostics.is_empty() => {
            let (header_warnings, code_warnings) = (header.warnings, diagnostics.take_warnings());
            Ok(Transpiled { language, emitted, sources, header_warnings, code_warnings })
        }
        _ => {
            let faults = diagnostics.into_sorted().into_iter();
            let faults = faults.map(|fault| blame_curly_quote(fault, &sources));
            // An option that was ignored may be the cause of the faults.
            let diagnostics = header.warnings.into_iter().chain(faults).collect();
            Err(Failure { sources, diagnostics })
        }
    }
}
