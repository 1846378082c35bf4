//! Compiles emitted Rust.

use super::runtime::Runtime;
use super::tools::{Progress, output_of, tool};
use super::{Error, cannot};
use crate::transpile::Transpiled;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

pub const FLAGS: &[&str] =
    &["--edition=2024", "--cap-lints=allow", "-Copt-level=3", "-Cstrip=symbols"];
pub const SOURCE: &str = "script.rs";
/// Scripts may nest deeper than people's Rust does.
const STACK_BYTES: usize = 256 << 20;

pub fn compile(
    transpiled: Transpiled,
    runtime: &Runtime,
    scratch: &Path,
) -> Result<PathBuf, Error> {
    let _progress = Progress::show("Compiling ...");
    let source = scratch.join(SOURCE);
    fs::write(&source, transpiled.emitted.to_compile()).map_err(cannot("write", &source))?;
    let program = scratch.join(format!("script{}", env::consts::EXE_SUFFIX));
    let joined = |flag: &str, path: &Path| OsString::from_iter([flag.as_ref(), path.as_os_str()]);
    let output = output_of(
        tool("rustc", scratch)
            .args([SOURCE, "--error-format=json"])
            .args(FLAGS)
            .args(transpiled.emitted.overflow_checks.then_some("-Coverflow-checks"))
            .args(transpiled.emitted.aborts_on_panic.then_some("-Cpanic=abort"))
            .args([
                joined("--extern=rustward_runtime=", &runtime.library()),
                joined("-Ldependency=", &runtime.folder),
            ])
            .env("RUST_MIN_STACK", STACK_BYTES.to_string()),
    )?;
    if output.status.success() {
        Ok(program)
    } else {
        Err(super::refusal::refusal(transpiled, &String::from_utf8_lossy(&output.stderr)))
    }
}
