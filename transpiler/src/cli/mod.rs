//! The command line.

mod messages;
mod options;

use crate::driver::{self, Cache, Effort, Error};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;
use messages::MessageFormat;
use options::{Arguments, language_parser};
use rustward_core::{Disk, Language, Options, Script, Target, Transpiled, check_syntax, transpile};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Turns scripts into Rust, and Rust into native programs.
#[derive(Parser)]
#[command(name = "rustward", bin_name = "rustward", version)]
#[command(
    override_usage = "rustward [OPTIONS] <COMMAND>\n       rustward [OPTIONS] <FILE> [ARGS]..."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Subcommand)]
enum Command {
    /// Transpile, compile and run a script; the result is cached
    Run {
        /// The script, or - for standard input
        file: PathBuf,
        /// The script's own arguments
        #[arg(last = true)]
        args: Vec<OsString>,
        #[command(flatten)]
        release: Release,
    },
    /// Make an optimised, standalone program
    Build {
        /// The script, or - for standard input
        file: PathBuf,
        /// Where to put the program [default: the script's name, in this folder]
        #[arg(short, long, value_name = "BINARY")]
        output: Option<PathBuf>,
        #[command(flatten)]
        release: Release,
    },
    /// Write a script as Rust
    Transpile {
        /// The script, or - for standard input
        file: PathBuf,
        /// Write to a file, not to standard output
        #[arg(short, long, value_name = "FILE.rs")]
        output: Option<PathBuf>,
        /// Write a cargo package that builds as it stands
        #[arg(long = "crate", value_name = "DIR", conflicts_with = "output")]
        package: Option<PathBuf>,
    },
    /// Report every fault that would stop a build
    Check {
        /// Check only the syntax, not names and types
        #[arg(long)]
        syntax_only: bool,
        /// The scripts, or - for standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Show where the cache is, and how large
    Cache {
        #[command(subcommand)]
        action: Option<CacheAction>,
    },
    /// Write a shell's completions for this command
    Completions { shell: Shell },
}

#[derive(Subcommand)]
enum CacheAction {
    /// Remove every built program and runtime
    Clear,
}

#[derive(Args)]
struct Release {
    /// Spend some seconds more, for a smaller program that is a few percent faster
    #[arg(long)]
    release: bool,
}

impl Release {
    fn effort(self) -> Effort {
        if self.release { Effort::Whole } else { Effort::Program }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Script options")]
struct Flags {
    /// The language [default: by the file's extension]
    #[arg(long, global = true, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = language_parser())]
    lang: Option<&'static Language>,
    #[command(flatten)]
    arguments: Arguments,
    /// How faults and warnings are shown
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
}

impl Cli {
    /// `rustward FILE ARGS...`, as a `#!` line calls it: all that follows the file is the script's.
    fn without_command() -> Option<Cli> {
        let usual = Cli::command();
        let matches = usual.clone().allow_external_subcommands(true).try_get_matches().ok()?;
        let (name, rest) = matches.subcommand()?;
        let file = PathBuf::from(name);
        // Any other word is more likely a command that is misspelt, which clap will say.
        let is_file = name.contains(['.', '/', '\\']) || is_stdin(&file) || file.is_file();
        if !is_file || usual.find_subcommand(name).is_some() {
            return None;
        }
        let args = rest.get_many::<OsString>("").into_iter().flatten().cloned().collect();
        let command = Command::Run { file, args, release: Release { release: false } };
        Some(Cli { command, flags: Flags::from_arg_matches(&matches).ok()? })
    }
}

pub fn main() -> ExitCode {
    let Cli { command, flags: Flags { lang, arguments, message_format: messages } } =
        Cli::without_command().unwrap_or_else(Cli::parse);
    let invocation =
        Invocation { lang, messages, options: Options::new(Target::Program, arguments.0) };
    let report = |error| messages.report(error);
    let status = |outcome: Result<(), Error>| outcome.map_or_else(report, |()| 0);
    ExitCode::from(match command {
        Command::Run { file, args, release } => {
            invocation.run(&file, &args, release.effort()).unwrap_or_else(report)
        }
        Command::Build { file, output, release } => {
            status(invocation.build(&file, output, release.effort()))
        }
        Command::Transpile { file, output, package } => {
            status(invocation.write_rust(&file, output, package))
        }
        Command::Check { syntax_only, files } => {
            files.iter().map(|file| status(invocation.check(file, syntax_only))).max().unwrap_or(0)
        }
        Command::Cache { action } => status(cache(action)),
        Command::Completions { shell } => status(completions(shell)),
    })
}

fn print(text: &[u8]) -> Result<(), Error> {
    match io::stdout().write_all(text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Other(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

fn completions(shell: Shell) -> Result<(), Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "rustward", &mut script);
    print(&script)
}

fn cache(action: Option<CacheAction>) -> Result<(), Error> {
    let cache = Cache::open()?;
    match action {
        Some(CacheAction::Clear) => cache.clear(),
        None => print(cache.describe()?.as_bytes()),
    }
}

struct Invocation {
    lang: Option<&'static Language>,
    messages: MessageFormat,
    options: Options,
}

fn is_stdin(file: &Path) -> bool {
    file == Path::new("-")
}

fn program_name(file: &Path) -> OsString {
    file.file_stem().filter(|_| !is_stdin(file)).unwrap_or("script".as_ref()).to_owned()
}

impl Invocation {
    fn read(&self, file: &Path) -> Result<Script, Error> {
        let path = if is_stdin(file) { Path::new("<stdin>") } else { file };
        let unreadable =
            |error| Error::Misuse(format!("cannot read `{}`: {error}", path.display()));
        let opened =
            if is_stdin(file) { None } else { Some(File::open(file).map_err(unreadable)?) };
        let language = self.lang.or_else(|| Language::of_path(file)).ok_or_else(|| {
            Error::Misuse(format!(
                "cannot tell the language of `{}`: give it the extension {}, or pass `--lang`",
                path.display(),
                Language::list_extensions()
            ))
        })?;
        let bytes = opened
            .map_or_else(|| Disk::read_bounded(io::stdin()), Disk::read_bounded)
            .map_err(unreadable)?;
        Ok(Script { language, path: path.to_owned(), bytes })
    }

    fn transpile(&self, file: &Path) -> Result<Transpiled, Error> {
        Ok(self.after_warnings(transpile(&self.read(file)?, &self.options, &Disk)?))
    }

    fn after_warnings(&self, transpiled: Transpiled) -> Transpiled {
        transpiled.warnings().for_each(|warning| self.messages.show(warning, &transpiled.sources));
        transpiled
    }

    fn compile(&self, transpiled: Transpiled, effort: Effort) -> Result<PathBuf, Error> {
        Cache::open()?
            .program(transpiled, effort, |warning, sources| self.messages.show(warning, sources))
    }

    fn run(&self, file: &Path, args: &[OsString], effort: Effort) -> Result<u8, Error> {
        let transpiled = self.transpile(file)?;
        driver::execute(&self.compile(transpiled, effort)?, args)
    }

    fn build(&self, file: &Path, output: Option<PathBuf>, effort: Effort) -> Result<(), Error> {
        let transpiled = self.transpile(file)?;
        let output = output.unwrap_or_else(|| {
            let mut name = program_name(file);
            name.push(std::env::consts::EXE_SUFFIX);
            name.into()
        });
        driver::check_output(&output, &transpiled.sources)?;
        driver::copy_program(&self.compile(transpiled, effort)?, &output)
    }

    fn write_rust(
        &self,
        file: &Path,
        output: Option<PathBuf>,
        package: Option<PathBuf>,
    ) -> Result<(), Error> {
        let Transpiled { emitted, sources, .. } = self.transpile(file)?;
        match (package, output.filter(|output| !is_stdin(output))) {
            (Some(folder), _) => {
                driver::write_package(&folder, &program_name(file).to_string_lossy(), &emitted)
            }
            (_, Some(output)) => {
                driver::check_output(&output, &sources)?;
                driver::write_file(&output, emitted.rust.as_bytes())
            }
            _ => print(emitted.rust.as_bytes()),
        }
    }

    fn check(&self, file: &Path, syntax_only: bool) -> Result<(), Error> {
        if syntax_only {
            self.after_warnings(check_syntax(&self.read(file)?, &self.options, &Disk)?);
            return Ok(());
        }
        let transpiled = self.transpile(file)?;
        if let Some(warning) = &transpiled.emitted.check_warning {
            self.messages.show(warning, &transpiled.sources);
        }
        // Only the user's own Rust can have faults that the front end did not find.
        if transpiled.emitted.has_users_rust() {
            self.compile(transpiled, Effort::Program)?;
        }
        Ok(())
    }
}
