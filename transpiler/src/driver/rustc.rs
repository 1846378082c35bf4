//! Compiles emitted Rust.

use super::runtime::Runtime;
use super::tools::{output_of, tool};
use super::{Error, cannot};
use rustward_core::Emitted;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

pub const SOURCE: &str = "script.rs";
/// Scripts may nest deeper than people's Rust does.
const STACK_BYTES: usize = 256 << 20;
const FOR_LLVM: &str = "-Cllvm-args";

/// The lints that show a mistake in a script whose expressions are Rust's.
const WARNINGS: [&str; 3] = [
    "--force-warn=bindings_with_variant_name",
    "--force-warn=overflowing_literals",
    "--force-warn=unused_must_use",
];

/// How far rustc optimises.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Program,
    /// With the runtime and Rust's library too, which takes some seconds.
    Whole,
}

pub fn flags(emitted: &Emitted, effort: Effort) -> Vec<&'static str> {
    let mut flags = vec!["--edition=2024", "--cap-lints=allow", "-Copt-level=3", "-Cstrip=symbols"];
    flags.extend(emitted.overflow_checks.then_some("-Coverflow-checks"));
    flags.extend(emitted.aborts_on_panic.then_some("-Cpanic=abort"));
    flags.extend(emitted.tuning);
    flags.extend(WARNINGS.iter().filter(|_| !emitted.places.is_empty()));
    if effort == Effort::Whole {
        flags.extend(["-Clto", "-Ccodegen-units=1"]);
    }
    flags
}

/// Takes a file's name and text. Gives the program, unless rustc refused it, and rustc's messages.
pub fn compile(
    (file, rust): (&str, &str),
    mut flags: Vec<&str>,
    runtime: &Runtime,
    scratch: &Path,
) -> Result<(Option<PathBuf>, String), Error> {
    let source = scratch.join(file);
    fs::write(&source, rust).map_err(cannot("write", &source))?;
    let joined = |flag: &str, path: &Path| OsString::from_iter([flag.as_ref(), path.as_os_str()]);
    let rustc = |flags: &[&str]| {
        output_of(
            tool("rustc", scratch)
                .args([file, "--error-format=json"])
                .args(flags)
                .args(runtime.library().map(|part| joined("--extern=rustward_runtime=", &part)))
                .arg(joined("-Ldependency=", &runtime.folder))
                .env("RUST_MIN_STACK", STACK_BYTES.to_string()),
        )
    };
    let mut output = rustc(&flags)?;
    // LLVM's options are not stable, so a later one may lack ours.
    if String::from_utf8_lossy(&output.stderr).contains("Unknown command line argument") {
        flags.retain(|flag| !flag.starts_with(FOR_LLVM));
        output = rustc(&flags)?;
    }
    let program = source.with_extension(env::consts::EXE_EXTENSION);
    Ok((output.status.success().then_some(program), String::from_utf8_lossy(&output.stderr).into()))
}
