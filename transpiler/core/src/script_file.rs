//! A script that a `build.rs` or a macro names by its path.

use crate::source::{Disk, Loader};
use crate::transpile::{Language, Script};
use std::path::Path;

pub fn read_script(path: &Path) -> Result<Script, String> {
    let name = path.display();
    let language = Language::of_path(path)
        .ok_or_else(|| format!("cannot tell the language of `{name}` from its extension"))?;
    let bytes = Disk.read(path).map_err(|error| format!("cannot read `{name}`: {error}"))?;
    Ok(Script { language, path: path.to_owned(), bytes })
}
