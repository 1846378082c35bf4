//! Cargo packages in a sandbox.

use crate::{LANGUAGES, Ran, Sandbox, crate_of_programs, in_repository};
use std::fs;
use std::process::Command;

pub const BUILD_SCRIPTS: &str = r#"fn main() -> Result<(), rustward::BuildError> {
    rustward::Build::new().dir("scripts").run()
}"#;

/// Those that are named after a language.
fn runtime_features() -> Vec<String> {
    let manifest = fs::read_to_string(in_repository("runtime/Cargo.toml")).unwrap();
    let names = manifest.lines().filter_map(|line| Some(line.split_once(" = [")?.0.to_owned()));
    names.filter(|name| LANGUAGES.iter().any(|language| name.starts_with(language.0))).collect()
}

impl Sandbox {
    /// A user's package, which gets rustward's crates from this repository: by their versions, or by
    /// the paths that the manual shows. Packages share a target folder, so each needs a name of its own.
    pub fn into_package(self, name: &str, dependencies: &str) -> Sandbox {
        const CHECKOUT: &str = "../rustward/";
        let mut manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2024\"\n{}\n[workspace]\n",
            dependencies.replace(CHECKOUT, in_repository("").to_str().unwrap())
        );
        manifest += "[patch.crates-io]\n";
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
        let features = format!("{:?}", runtime_features());
        self.write(manifest, self.read(manifest).replace(r#"["ldpl"]"#, &features))
    }

    /// Writes a script's package with `--crate`, but has it use this repository's runtime, which all
    /// such packages then compile once.
    pub fn package_of_script(&self, script: &str, folder: &str) {
        self.rustward(&["transpile", script, "--crate", folder]).output();
        let manifest = format!("{folder}/Cargo.toml");
        let text = self.read(&manifest);
        let own = text.lines().find(|line| line.starts_with("rustward-runtime")).unwrap();
        let shared = format!(
            "rustward-runtime = {{ path = {:?}, features = {:?} }}",
            in_repository("runtime"),
            runtime_features()
        );
        self.write(&manifest, text.replace(own, &shared));
    }

    /// A package of whole programs, as [`crate_of_programs`] makes one.
    pub fn package_of_programs(&self, name: &str, programs: &[(String, String)]) {
        let script = format!("{name}.ldpl");
        self.write(&script, "PROCEDURE:\n").package_of_script(&script, name);
        for (file, text) in crate_of_programs(programs) {
            self.write(format!("{name}/src/{file}"), text);
        }
    }

    /// Cargo in a package here, with a target folder that outlives the test.
    pub fn cargo(&self, package: &str, arguments: &[&str]) -> Ran {
        let mut command = Command::new(env!("CARGO"));
        command.arg("--offline").args(arguments).current_dir(self.path(package));
        command.env("CARGO_INCREMENTAL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
        Ran::of(command.env("CARGO_TARGET_DIR", self.kept.join("packages")), b"")
    }
}
