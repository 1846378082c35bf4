//! A user's cargo package that depends on this repository's crates.

use rustward_tests::{Ran, Sandbox, in_repository, sandbox};
use std::fs;

pub const BUILD_SCRIPTS: &str = r#"fn main() -> Result<(), rustward::BuildError> { rustward::Build::new().dir("scripts").run() }"#;

const DEPENDENCIES: &str = r#"
[dependencies]
rustward-macros = { version = "0.1" }
rustward-runtime = { version = "0.1", features = ["ldpl"] }

[build-dependencies]
rustward = { version = "0.1", default-features = false }
"#;

/// Packages share a target folder, so each needs a name of its own.
pub fn package(name: &str) -> Sandbox {
    package_with(name, DEPENDENCIES)
}

pub fn package_with(name: &str, dependencies: &str) -> Sandbox {
    let mut manifest =
        format!("[package]\nname = {name:?}\nedition = \"2024\"\n{dependencies}\n[workspace]\n");
    manifest += "[profile.dev]\ndebug = false\nincremental = false\n[patch.crates-io]\n";
    let crates = [
        ("rustward", "transpiler"),
        ("rustward-macros", "macros"),
        ("rustward-runtime", "runtime"),
    ];
    for (name, folder) in crates {
        manifest += &format!("{name} = {{ path = {:?} }}\n", in_repository(folder));
    }
    let sandbox = sandbox!();
    sandbox.write("Cargo.toml", manifest);
    sandbox.write("Cargo.lock", fs::read(in_repository("Cargo.lock")).unwrap());
    sandbox
}

pub fn run(package: &Sandbox) -> Ran {
    package.cargo("", &["run"])
}
