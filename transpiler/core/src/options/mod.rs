//! What shapes a translation. The command line, `Build` and a script's header comment all set it
//! through [`FLAGS`].

pub mod header;

use crate::flow::GotoMode;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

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

#[derive(Clone, Default)]
pub struct Options {
    pub(crate) target: Target,
    /// What `~` means in a path that the script names.
    pub(crate) home: Option<PathBuf>,
    /// For a macro, the folder of the user's package.
    pub(crate) package_folder: Option<PathBuf>,
    /// For a script inside a Rust file, the Rust line of each of its own. The two differ after a
    /// `\n` in a literal, and where macros piece a script together.
    pub(crate) rust_lines: Vec<usize>,
    /// The caller's. With the header's, they set the fields below once a script is read.
    pub(crate) arguments: Vec<Argument>,

    /// One of those in the language's descriptor.
    pub(crate) edition: Option<String>,
    pub(crate) libraries: Vec<PathBuf>,
    pub(crate) includes: Vec<PathBuf>,
    pub(crate) goto: GotoMode,
}

pub const FLAGS: &[Flag] = &[
    Flag {
        name: "--edition",
        value_name: "EDITION",
        help: "The edition of the language that has one of this name [default: by the script]",
        takes: Takes::Edition,
        set: |options, edition| options.edition = edition.to_str().map(str::to_owned),
    },
    Flag {
        name: "-I",
        value_name: "DIR",
        help: "A folder of libraries; may be repeated",
        takes: Takes::Paths,
        set: |options, folder| options.libraries.push(folder.into()),
    },
    Flag {
        name: "-i",
        value_name: "FILE",
        help: "A file to read before the script, in a language that has this option; may be repeated",
        takes: Takes::Paths,
        set: |options, file| options.includes.push(file.into()),
    },
    Flag {
        name: "--goto",
        value_name: "MODE",
        help: "How goto is translated [default: structured]",
        takes: Takes::OneOf(&["structured", "state-machine"]),
        set: |options, mode| {
            options.goto =
                if mode == "structured" { GotoMode::Structured } else { GotoMode::StateMachine }
        },
    },
];

/// An option that shapes the translation.
#[derive(Debug)]
pub struct Flag {
    /// With its dashes.
    pub name: &'static str,
    pub value_name: &'static str,
    pub help: &'static str,
    takes: Takes,
    /// It gets only a value that `takes` allows.
    set: fn(&mut Options, &OsStr),
}

#[derive(Debug, PartialEq)]
enum Takes {
    /// Each adds to a list. The header's follow the caller's, and are relative to the script.
    Paths,
    /// A script ignores the editions of other languages.
    Edition,
    OneOf(&'static [&'static str]),
}

impl Flag {
    fn named(name: &str) -> Option<&'static Flag> {
        FLAGS.iter().find(|flag| flag.name == name)
    }

    /// Its values, where it does not take just any.
    pub fn choices<'a>(&self, editions: &'a [&'static str]) -> Option<&'a [&'static str]> {
        match self.takes {
            Takes::Paths => None,
            Takes::Edition => Some(editions),
            Takes::OneOf(choices) => Some(choices),
        }
    }

    fn allows(&self, value: &OsStr, editions: &[&'static str]) -> bool {
        self.choices(editions).is_none_or(|choices| choices.iter().any(|choice| value == *choice))
    }
}

/// A flag with its value.
#[derive(Clone, Debug)]
pub struct Argument {
    flag: &'static Flag,
    value: OsString,
}

impl Argument {
    /// # Panics
    ///
    /// If no flag has this name.
    pub fn new(name: &str, value: impl AsRef<OsStr>) -> Argument {
        Argument { flag: Flag::named(name).expect("a flag's name"), value: value.as_ref().into() }
    }
}

impl Options {
    pub fn new(target: Target, arguments: Vec<Argument>) -> Options {
        Options { target, arguments, home: std::env::home_dir(), ..Options::default() }
    }

    /// Applies the caller's arguments, and those of the header that they do not override.
    pub(crate) fn resolved(&self, header: &[Argument], editions: &[&'static str]) -> Options {
        let callers = || self.arguments.iter().filter(|it| it.flag.allows(&it.value, editions));
        let stands = |Argument { flag, .. }: &&Argument| {
            flag.takes == Takes::Paths || callers().all(|other| other.flag.name != flag.name)
        };
        let mut options = self.clone();
        for Argument { flag, value } in callers().chain(header.iter().filter(stands)) {
            (flag.set)(&mut options, value);
        }
        options
    }

    /// The folders in which to look for a file that a script names.
    pub(crate) fn search_path(&self) -> impl Iterator<Item = &Path> {
        self.libraries.iter().chain(&self.package_folder).map(PathBuf::as_path)
    }
}
