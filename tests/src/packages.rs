//! Cargo packages in a sandbox.

use crate::{Ran, Sandbox, in_repository};
use std::fs;
use std::process::Command;

pub const BUILD_SCRIPTS: &str = r#"fn main() -> Result<(), rustward::BuildError> {
    rustward::Build::new().dir("scripts").run()
}"#;

impl Sandbox {
    /// A user's package, which gets rustward's crates from this repository: by their versions, or by
    /// the paths that the manual shows. Packages share a target folder, so each needs a name of its own.
    pub fn into_package(self, name: &str, dependencies: &str) -> Sandbox {
        const CHECKOUT: &str = "../rustward/";
        let mut manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2024\"\n{}\n[workspace]\n",
            dependencies.replace(CHECKOUT, in_repository("").to_str().unwrap())
        );
        manifest += "[profile.dev]\ndebug = false\nincremental = false\n[patch.crates-io]\n";
        let crates = [
            ("rustward", "transpiler"),
            ("rustward-macros", "macros"),
            ("rustward-runtime", "runtime"),
        ];
        for (name, folder) in crates.iter().filter(|_| !dependencies.contains(CHECKOUT)) {
            manifest += &format!("{name} = {{ path = {:?} }}\n", in_repository(folder));
        }
        self.write("Cargo.toml", manifest);
        self.write("Cargo.lock", fs::read(in_repository("Cargo.lock")).unwrap());
        self
    }

    /// In a manifest that asks for LDPL's runtime.
    pub fn enable_every_language(&self, manifest: &str) -> &Sandbox {
        let features = r#""ldpl", "squirrel", "harescript-crypto", "harescript-deflate", "harescript-zones", "cleet""#;
        self.write(manifest, self.read(manifest).replace(r#""ldpl""#, features))
    }

    /// A package with these modules, by their names, which builds faster than a program for each.
    pub fn package_of_modules(&self, name: &str, modules: &[(String, String)], main: &str) {
        let script = format!("{name}.ldpl");
        self.write(&script, "PROCEDURE:\n")
            .rustward(&["transpile", &script, "--crate", name])
            .output();
        let mut main = main.to_owned();
        for (module, rust) in modules {
            self.write(format!("{name}/src/{module}.rs"), rust);
            main += &format!("\nmod {module};");
        }
        self.enable_every_language(&format!("{name}/Cargo.toml"))
            .write(format!("{name}/src/main.rs"), main);
    }

    /// Cargo in a package here, with a target folder that outlives the test.
    pub fn cargo(&self, package: &str, arguments: &[&str]) -> Ran {
        let mut command = Command::new(env!("CARGO"));
        command.arg("--offline").args(arguments).current_dir(self.path(package));
        Ran::of(command.env("CARGO_TARGET_DIR", self.kept.join("packages")), b"")
    }
}
