//! Finds a build's scripts and transpiles them.

use super::BuildError;
use annotate_snippets::Renderer;
use rustward_core::{Disk, Failure, Language, Loader, Options, Script, Transpiled, transpile};
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

struct Attempt {
    path: PathBuf,
    identity: PathBuf,
    /// Found in a folder, and not asked for by name.
    is_found: bool,
    /// The identities of the other files that it read.
    includes: HashSet<PathBuf>,
    result: Result<Transpiled, Failure>,
}

/// Gives each script's path and Rust, or the faults of them all.
pub fn transpile_all(
    files: &[PathBuf],
    folders: &[PathBuf],
    options: &Options,
) -> Result<Vec<(PathBuf, String)>, BuildError> {
    let mut paths: Vec<(PathBuf, bool)> = files.iter().map(|file| (file.clone(), false)).collect();
    for folder in folders {
        paths.extend(scripts_in(folder)?.into_iter().map(|path| (path, true)));
    }
    // Two links to one file are two modules, unless they have one name too.
    let mut seen = HashSet::new();
    paths.retain(|(path, _)| {
        seen.insert((Disk.identity(path), path.file_stem().map(ToOwned::to_owned)))
    });
    let attempts = paths.into_iter().map(|(path, is_found)| Attempt::of(path, is_found, options));
    let attempts = attempts.collect::<Result<Vec<_>, _>>()?;

    let (mut scripts, mut faults) = (Vec::new(), Vec::new());
    for attempt in &attempts {
        match &attempt.result {
            Ok(transpiled @ Transpiled { emitted, sources, .. }) => {
                for warning in transpiled.warnings() {
                    let line = format!("{}: {}", sources.place(warning.span), warning.message);
                    println!("cargo::warning={}", line.replace('\n', " "));
                }
                scripts.push((attempt.path.clone(), emitted.rust.clone()));
            }
            Err(_) if attempts.iter().any(|other| attempt.is_part_of(other)) => {}
            Err(failure) => faults.push(failure.render(&Renderer::plain())),
        }
    }
    if faults.is_empty() { Ok(scripts) } else { Err(BuildError(faults.join("\n"))) }
}

fn scripts_in(folder: &Path) -> Result<Vec<PathBuf>, BuildError> {
    rerun_if_changed(folder);
    let unreadable = BuildError::cannot("read", folder);
    let mut scripts = Vec::new();
    for entry in fs::read_dir(folder).map_err(&unreadable)? {
        let entry = entry.map_err(&unreadable)?;
        // Editors leave such files, as `.#primes.ldpl`.
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let path = entry.path();
        if !is_hidden && !path.is_dir() && Language::of_path(&path).is_some() {
            scripts.push(path);
        }
    }
    scripts.sort();
    Ok(scripts)
}

fn rerun_if_changed(path: &Path) {
    // Cargo would take what follows a line end for another instruction.
    let mut printable =
        path.ancestors().filter_map(Path::to_str).filter(|path| !path.contains('\n'));
    let watched = printable.next().filter(|path| !path.is_empty()).unwrap_or(".");
    println!("cargo::rerun-if-changed={watched}");
}

impl Attempt {
    fn of(path: PathBuf, is_found: bool, options: &Options) -> Result<Attempt, BuildError> {
        let script = Script::read(&path).map_err(BuildError::new)?;
        let result = transpile(&script, options, &Disk);
        let sources = match &result {
            Ok(transpiled) => &transpiled.sources,
            Err(failure) => &failure.sources,
        };
        let read = sources.ids().map(|file| sources.file(file).path.as_path());
        let mut includes: HashSet<PathBuf> =
            read.inspect(|path| rerun_if_changed(path)).map(|path| Disk.identity(path)).collect();
        let identity = Disk.identity(&path);
        includes.remove(&identity);
        Ok(Attempt { path, identity, is_found, includes, result })
    }

    /// If so, its faults are either none in that setting, or reported there. Files that include
    /// each other must not all be passed over.
    fn is_part_of(&self, other: &Attempt) -> bool {
        self.is_found
            && other.includes.contains(&self.identity)
            && !self.includes.contains(&other.identity)
    }
}
