//! This crate's own source, which the transpiler builds into its cache and copies into packages.

use include_dir::{Dir, include_dir};

static SOURCE: Dir = include_dir!("$CARGO_MANIFEST_DIR/src");

/// The versions of the dependencies that we test with, as the `Cargo.lock` of [`files`].
pub const LOCK: &str = include_str!("../standalone.lock");

/// The path and text of each file of a package that builds outside our workspace.
pub fn files() -> Vec<(String, &'static str)> {
    let mut files = vec![("Cargo.toml".to_owned(), include_str!("../standalone.toml"))];
    let mut folders = vec![&SOURCE];
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        let rust = folder.files().filter(|file| file.path().extension() == Some("rs".as_ref()));
        files.extend(rust.filter_map(|file| {
            Some((format!("src/{}", file.path().to_str()?), file.contents_utf8()?))
        }));
    }
    files.sort();
    files
}
