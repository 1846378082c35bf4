//! Reads a program, with the files that it includes, into an `ast::Script`.

mod blocks;
pub mod escapes;
mod file;
mod phrases;
mod readings;
mod sections;
mod words;

use super::Version;
use super::ast::Script;
use crate::lang::Job;
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::{MAX_NESTING, too_deep};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// Files that include others twice could otherwise multiply without end.
const MAX_INCLUDES: usize = 10_000;

#[derive(Clone, Copy, PartialEq)]
pub enum MissingFiles {
    Refuse,
    Ignore,
}

pub fn program(job: &mut Job, missing_files: MissingFiles) -> Script {
    let chosen = Version::chosen(job);
    let version = chosen.unwrap_or_else(|| version_of(&job.sources.file(FileId::MAIN).text));
    let (script, needs_5_1) = program_in(version, job, missing_files);
    if !needs_5_1 || chosen.is_some() {
        return script;
    }
    job.diagnostics = Default::default();
    program_in(Version::FiveOne, job, missing_files).0
}

/// Also returns whether a line was refused that only LDPL 5.1 accepts.
fn program_in(version: Version, job: &mut Job, missing_files: MissingFiles) -> (Script, bool) {
    let main = job.sources.file(FileId::MAIN);
    let including = vec![job.loader.identity(&main.path)];
    let script = Script {
        version,
        header: Vec::new(),
        items: Vec::new(),
        extensions: Vec::new(),
        mentioned: HashSet::new(),
        misdeclared: HashSet::new(),
        complete: true,
    };
    let mut parser = Parser {
        job,
        missing_files,
        script,
        customs: Default::default(),
        including,
        includes: 0,
        quote_is_global: false,
        needs_5_1: false,
    };
    parser.include_by_options();
    file::parse(&mut parser, FileId::MAIN);
    (parser.script, parser.needs_5_1)
}

/// The main PROCEDURE header decides.
fn version_of(text: &str) -> Version {
    let header = |line: &str| {
        let code = line.split('#').next().unwrap_or(line).to_ascii_uppercase();
        match code.split_ascii_whitespace().collect::<Vec<_>>()[..] {
            ["PROCEDURE:"] => Some(Version::Four),
            ["PROCEDURE"] | ["--", "PROCEDURE", "--"] => Some(Version::Five),
            _ => None,
        }
    };
    text.lines().find_map(header).unwrap_or(Version::Four)
}

/// What carries over from one file to the next.
struct Parser<'a, 'job> {
    job: &'a mut Job<'job>,
    missing_files: MissingFiles,
    script: Script,
    customs: readings::Customs,
    /// The files being read, outermost first.
    including: Vec<PathBuf>,
    includes: usize,
    /// `STORE QUOTE IN x` stores a variable of that name, if there is one.
    quote_is_global: bool,
    needs_5_1: bool,
}

impl Parser<'_, '_> {
    fn report(&mut self, fault: Diagnostic) {
        self.job.diagnostics.push(fault);
    }

    /// Where a file that a line names may be: beside that line's file, or in a library folder.
    fn places_for(&self, span: Span, name: &str) -> Vec<PathBuf> {
        if let (Some(rest), Some(home)) = (name.strip_prefix("~/"), &self.job.options.home) {
            return vec![home.join(rest)];
        }
        let beside = self.job.sources.file(span.file).path.parent().unwrap_or(Path::new(""));
        let libraries = self.job.options.search_path();
        std::iter::once(beside).chain(libraries).map(|folder| folder.join(name)).collect()
    }

    /// As LDPL's compiler has it, a file after `-i` that is not LDPL is an extension.
    fn include_by_options(&mut self) {
        let start = Span::new(FileId::MAIN, 0, 0);
        for path in self.job.options.includes.clone() {
            if !super::LANGUAGE.extensions.iter().any(|own| path.extension() == Some(own.as_ref()))
            {
                self.script.extensions.push((start, path));
                continue;
            }
            self.include(start, std::slice::from_ref(&path), |error| {
                Diagnostic::error(start, format!("cannot read `{}`: {error}", path.display()))
                    .hint("it is named by `-i`")
            });
        }
    }

    fn include_file(&mut self, span: Span, name: &str) {
        self.include(span, &self.places_for(span, name), |error| {
            Diagnostic::error(span, format!("cannot include `{name}`: {error}"))
                .hint("it is looked for beside this file, and then in each -I folder")
        });
    }

    fn include_package(&mut self, span: Span, name: &str) {
        let file = format!("{name}.ldpl");
        let in_folder = |folder: &Path| [folder.join(name).join(&file), folder.join(&file)];
        let places: Vec<PathBuf> = self.job.options.search_path().flat_map(in_folder).collect();
        self.include(span, &places, |_| {
            Diagnostic::error(span, format!("cannot find the package `{name}`"))
                .hint(format!("pass -I with the folder that holds {name}/{file}"))
        });
    }

    fn include(&mut self, span: Span, places: &[PathBuf], missing: impl Fn(&str) -> Diagnostic) {
        let mut first_error = None;
        let found = places.iter().find_map(|path| {
            let read =
                self.job.loader.read(path).map_err(|error| _ = first_error.get_or_insert(error));
            Some((path, read.ok()?))
        });
        let Some((path, bytes)) = found else {
            self.script.complete = false;
            if self.missing_files == MissingFiles::Refuse {
                self.report(missing(
                    &first_error.map(|error| error.to_string()).unwrap_or_default(),
                ));
            }
            return;
        };
        let identity = self.job.loader.identity(path);
        self.includes += 1;
        let added = if self.including.contains(&identity) {
            Err(Diagnostic::error(span, format!("`{}` includes itself", path.display())))
        } else if self.including.len() > MAX_NESTING {
            Err(too_deep(span, "included files"))
        } else if self.includes > MAX_INCLUDES {
            Err(Diagnostic::error(
                span,
                format!("the program includes more than {MAX_INCLUDES} files"),
            ))
        } else {
            self.job.sources.add(path, &bytes)
        };
        match added {
            Ok(file) => {
                self.including.push(identity);
                file::parse(self, file);
                self.including.pop();
            }
            Err(fault) => {
                self.script.complete = false;
                self.report(fault);
            }
        }
    }
}
