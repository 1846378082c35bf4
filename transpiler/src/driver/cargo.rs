//! Builds a package with cargo, in the same way whatever the user's settings.
//!
//! Those settings are meant for the user's own builds, and could make libraries that are slow, or
//! that our rustc can't link. Only those that say where crates come from have an effect here. The
//! other variables are removed. A configuration file cannot be hidden, so it is overridden.

use super::Error;
use super::tools::{output_of, tool, tool_name};
use serde_json::Value;
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// How the names of the variables that are kept go on after `CARGO_`.
const KEPT_VARIABLES: [&str; 9] = [
    "BUILD_JOBS",
    "CACHE_",
    "CREDENTIAL_",
    "HOME",
    "HTTP_",
    "NET_",
    "REGISTRIES_",
    "REGISTRY_",
    "SOURCE_",
];
/// They replace the user's flags. They also come after those of the profile, and so win.
const RUSTFLAGS: [&str; 6] = [
    "--cap-lints=allow",
    "-Copt-level=3",
    "-Cdebuginfo=0",
    "-Cdebug-assertions=no",
    "-Coverflow-checks=no",
    // `--release` optimises the libraries again with the program.
    "-Cembed-bitcode=yes",
];

/// Gives the files of the package's library, and of all that it depends on.
pub fn build(package: &Path, features: &str, host: &str) -> Result<Vec<PathBuf>, Error> {
    // Installing rustward downloaded the dependencies, unless it was built elsewhere or unlocked.
    let mut output = output_of(command(package, features, host).arg("--offline"))?;
    if !output.status.success() {
        output = output_of(&mut command(package, features, host))?;
    }
    if !output.status.success() {
        return Err(Error::Other(format!(
            "cargo could not build the runtime:\n{}",
            String::from_utf8_lossy(&output.stderr).trim_end()
        )));
    }
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let libraries =
        messages.map_while(Result::ok).filter(|it| it["target"]["kind"][0] != "custom-build");
    let files = libraries.flat_map(|it| it["filenames"].as_array().cloned().unwrap_or_default());
    Ok(files.filter_map(|file| file.as_str().map(PathBuf::from)).collect())
}

fn command(package: &Path, features: &str, host: &str) -> Command {
    let mut cargo = tool("cargo", package);
    for (name, _) in env::vars_os() {
        let is_kept = |rest: &str| KEPT_VARIABLES.iter().any(|kept| rest.starts_with(kept));
        if name.to_string_lossy().strip_prefix("CARGO_").is_some_and(|rest| !is_kept(rest)) {
            cargo.env_remove(name);
        }
    }
    // It is not `--locked`, since any `[patch]` of the user's would then be an error.
    cargo.args(["build", "--release", "--features", features, "--target", host]);
    cargo.args(["--target-dir=target", "--message-format=json-render-diagnostics"]);
    cargo.envs([
        ("CARGO_BUILD_BUILD_DIR", "target"),
        ("CARGO_ENCODED_RUSTFLAGS", &RUSTFLAGS.join("\x1f")),
        ("CARGO_INCREMENTAL", "0"),
        ("CARGO_PROFILE_RELEASE_LTO", "false"),
        ("CARGO_PROFILE_RELEASE_PANIC", "unwind"),
        ("RUSTC_WORKSPACE_WRAPPER", ""),
        ("RUSTC_WRAPPER", ""),
    ]);
    cargo.env("RUSTC", tool_name("rustc")).env_remove("RUSTC_BOOTSTRAP");
    // Build scripts are linked as rustc links our programs.
    cargo.args(cfg!(unix).then(|| format!("--config=target.'{host}'.linker='cc'")));
    cargo
}
