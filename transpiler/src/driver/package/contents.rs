//! The files of a package.

use rustward_core::Emitted;
use rustward_core::emit::Case;
use rustward_runtime::source;

const RUNTIME: &str = "rustward-runtime";
/// Cargo keeps the first four for folders, and the rest would clash with other crates.
const RESERVED_NAMES: [&str; 9] = [
    "build",
    "deps",
    "examples",
    "incremental",
    "std",
    "core",
    "alloc",
    "test",
    "rustward-runtime",
];

/// A build script is compiled with the overflow checks of its package, but it always unwinds.
const OVERFLOW_CHECKS_PROBE: &str = r#"//! Warns if the script's overflow checks are off. In a workspace, only the root manifest can set them.

use std::{env, hint, panic};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    panic::set_hook(Box::new(|_| {}));
    if panic::catch_unwind(|| hint::black_box(u8::MAX) + 1).is_ok() {
        let is_release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
        println!(
            "cargo::warning=overflow checks are off, so integers will wrap in silence. \
             To the workspace's Cargo.toml, add `[profile.{}.package.{}]` with `overflow-checks = true`",
            if is_release { "release" } else { "dev" },
            env!("CARGO_PKG_NAME"),
        );
    }
}
"#;

/// The path and text of each.
pub fn files(script_name: &str, emitted: &Emitted) -> Vec<(String, String)> {
    let name = package_name(script_name);
    // A workspace cannot hold two copies of the runtime under one name.
    let runtime = format!("{RUNTIME}-{name}");
    let rename = |text: &str| text.replacen(&format!("{RUNTIME:?}"), &format!("{runtime:?}"), 1);
    let mut files = vec![
        ("Cargo.toml".to_owned(), manifest(&name, &runtime, emitted)),
        ("Cargo.lock".to_owned(), lock(&name, &runtime, &rename(source::LOCK))),
        ("src/main.rs".to_owned(), emitted.rust.clone()),
    ];
    if emitted.overflow_checks {
        files.push(("build.rs".to_owned(), OVERFLOW_CHECKS_PROBE.to_owned()));
    }
    files.extend(source::files().into_iter().map(|(path, text)| {
        let text = if path == "Cargo.toml" { rename(text) } else { text.to_owned() };
        (format!("runtime/{path}"), text)
    }));
    files
}

fn package_name(script_name: &str) -> String {
    let spelled = Case::Snake.spell(script_name);
    let name = spelled.trim_end_matches('_');
    let is_taken = RESERVED_NAMES.contains(&name.replace('_', "-").as_str());
    if name != spelled || is_taken { format!("{name}_script") } else { spelled }
}

fn manifest(name: &str, runtime: &str, emitted: &Emitted) -> String {
    let version = env!("CARGO_PKG_VERSION");
    let features = match &emitted.runtime_features[..] {
        [] => String::new(),
        features => format!(", features = {features:?}"),
    };
    let settings = [
        (emitted.overflow_checks, "overflow-checks = true\n"),
        (emitted.aborts_on_panic, "panic = \"abort\"\n"),
    ];
    let mut profile: String = settings.iter().filter(|it| it.0).map(|it| it.1).collect();
    if !profile.is_empty() {
        profile.insert_str(0, "\n# In a workspace, cargo reads this only from the root manifest.\n[profile.release]\n");
    }
    format!(
        r#"[package]
name = "{name}"
version = "0.1.0"
edition = "2024"

[dependencies]
{RUNTIME} = {{ package = "{runtime}", path = "runtime", version = "={version}"{features} }}
{profile}
# Remove this to make the package a member of a workspace around it.
[workspace]
"#
    )
}

/// The runtime's lock file, with the package among the others in cargo's order.
fn lock(name: &str, runtime: &str, runtimes_lock: &str) -> String {
    const HEADING: &str = "\n[[package]]\n";
    // Where the package has the name of a dependency, the lock must say which of the two it means.
    let mut runtimes_lock = runtimes_lock.to_owned();
    if let Some((_, rest)) = runtimes_lock.split_once(&format!("name = \"{name}\"\nversion = \"")) {
        let exact = format!(" \"{name} {}\",", rest.split('"').next().unwrap_or_default());
        runtimes_lock = runtimes_lock.replace(&format!(" \"{name}\","), &exact);
    }
    let own =
        format!("name = \"{name}\"\nversion = \"0.1.0\"\ndependencies = [\n \"{runtime}\",\n]\n");
    let mut parts = Vec::from_iter(runtimes_lock.split(HEADING).chain([own.as_str()]));
    parts[1..].sort_by_key(|package| package.split('"').nth(1));
    parts.join(HEADING)
}
