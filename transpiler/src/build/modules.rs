//! The folder that `script_mod!` includes from. Beside each `NAME.rs` is a `NAME.script`, which has
//! the path of its script.

use super::BuildError;
use rustward_core::emit::Case;
use rustward_core::{Disk, Loader};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The script of each module's file. One `build.rs` may run several builds, with different options.
static CLAIMED: Mutex<BTreeMap<PathBuf, PathBuf>> = Mutex::new(BTreeMap::new());

pub struct Modules {
    folder: PathBuf,
}

impl Modules {
    pub fn in_folder(folder: PathBuf) -> Result<Modules, BuildError> {
        fs::create_dir_all(&folder).map_err(BuildError::cannot("write", &folder))?;
        Ok(Modules { folder })
    }

    pub fn update(&self, scripts: &[(PathBuf, String)]) -> Result<(), BuildError> {
        let files = scripts.iter().map(|(script, _)| self.claim(script));
        let files = files.collect::<Result<Vec<_>, _>>()?;
        for (file, (script, rust)) in files.iter().zip(scripts) {
            write_if_changed(&file.with_extension("script"), &script.to_string_lossy())?;
            write_if_changed(file, rust)?;
        }
        self.remove_orphans(&files)
    }

    fn claim(&self, script: &Path) -> Result<PathBuf, BuildError> {
        let name = Case::Snake.spell(&script.file_stem().unwrap_or_default().to_string_lossy());
        let file = self.folder.join(format!("{name}.rs"));
        let mut claimed = CLAIMED.lock().unwrap_or_else(PoisonError::into_inner);
        let first = claimed.entry(file.clone()).or_insert_with(|| script.to_owned());
        if Disk.identity(first) != Disk.identity(script) {
            return Err(BuildError::new(format!(
                "`{}` and `{}` would both be the module `{name}`: rename one of them",
                first.display(),
                script.display()
            )));
        }
        Ok(file)
    }

    /// The module of a deleted script would otherwise build here, and nowhere else.
    fn remove_orphans(&self, current: &[PathBuf]) -> Result<(), BuildError> {
        let entries =
            fs::read_dir(&self.folder).map_err(BuildError::cannot("read", &self.folder))?;
        let records = entries.flatten().map(|entry| entry.path());
        for record in records.filter(|path| path.extension().is_some_and(|end| end == "script")) {
            let module = record.with_extension("rs");
            let has_script =
                fs::read_to_string(&record).is_ok_and(|path| Path::new(&path).exists());
            if !has_script && !current.contains(&module) {
                for file in [module, record].iter().filter(|file| file.exists()) {
                    fs::remove_file(file).map_err(BuildError::cannot("remove", file))?;
                }
            }
        }
        Ok(())
    }
}

/// By a rename, so that a build which is killed leaves no part of a file.
fn write_if_changed(path: &Path, text: &str) -> Result<(), BuildError> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    let staged = path.with_extension("new");
    fs::write(&staged, text)
        .and_then(|()| fs::rename(&staged, path))
        .map_err(BuildError::cannot("write", path))
}
