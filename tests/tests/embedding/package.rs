//! A user's cargo package that depends on this repository's crates.

use rustward_tests::{Ran, Sandbox, sandbox};

const DEPENDENCIES: &str = r#"
[dependencies]
rustward-macros = { version = "0.1" }
rustward-runtime = { version = "0.1", features = ["ldpl"] }

[build-dependencies]
rustward = { version = "0.1", default-features = false }
"#;

pub fn package(name: &str) -> Sandbox {
    sandbox!().into_package(name, DEPENDENCIES)
}

pub fn run(package: &Sandbox) -> Ran {
    package.cargo("", &["run"])
}
