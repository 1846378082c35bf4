//! The folder of built runtimes and programs.
//!
//! Each entry is named by a fingerprint of all that went into it. It is built in a scratch folder
//! and renamed into place, so whatever other runs do, and wherever one is killed, an entry is
//! either whole or absent.

use super::runtime::Runtime;
use super::rustc_messages::{refusal, warnings};
use super::scratch::Scratch;
use super::tools::Progress;
use super::upkeep::{PROGRAMS, SCRATCH, WARNINGS, note_use};
use super::{Effort, Error, cannot, fingerprint, rustc};
use rustward_core::{Diagnostic, Sources, Transpiled};
use std::env;
use std::fs::{self, File};
use std::path::PathBuf;

pub struct Cache {
    pub(super) all_versions: PathBuf,
    root: PathBuf,
}

impl Cache {
    pub fn open() -> Result<Cache, Error> {
        let named = env::var_os("XDG_CACHE_HOME").filter(|folder| !folder.is_empty());
        let base =
            named.and_then(|folder| std::path::absolute(folder).ok()).or_else(dirs::cache_dir);
        let base = base
            .ok_or_else(|| Error::Other("there is no cache folder: set XDG_CACHE_HOME".into()))?;
        let all_versions = base.join("rustward");
        Ok(Cache { root: all_versions.join(env!("CARGO_PKG_VERSION")), all_versions })
    }

    /// The compiled program. The key is the Rust itself, so a change to any file that the script
    /// includes is seen; and a program needs no toolchain once it is built.
    pub fn program(
        &self,
        transpiled: Transpiled,
        effort: Effort,
        warn: impl Fn(&Diagnostic, &Sources),
    ) -> Result<PathBuf, Error> {
        let flags = rustc::flags(&transpiled.emitted, effort);
        let key = fingerprint([
            transpiled.emitted.to_compile().as_bytes(),
            Runtime::source_key().as_bytes(),
            flags.concat().as_bytes(),
        ]);
        let program = self.root.join(PROGRAMS).join(key + env::consts::EXE_SUFFIX);
        let kept_warnings = program.with_extension(WARNINGS);
        let show = |said: &str| {
            for warning in warnings(&transpiled, said) {
                warn(&warning, &transpiled.sources);
            }
        };
        if fs::metadata(&program).is_ok_and(|found| found.len() > 0) {
            note_use(&program);
            show(&fs::read_to_string(kept_warnings).unwrap_or_default());
            return Ok(program);
        }
        let runtime = Runtime::get(self, &transpiled.emitted.runtime_features)?;
        note_use(&runtime.folder);
        self.trim()?;
        let scratch = self.scratch()?;
        let (built, said) = {
            let _progress = Progress::show("Compiling ...");
            let source = (rustc::SOURCE, transpiled.emitted.to_compile());
            rustc::compile(source, flags, &runtime, &scratch.path)?
        };
        let Some(built) = built else { return Err(refusal(transpiled, &said)) };
        self.folder(PROGRAMS)?;
        if !said.is_empty() {
            show(&said);
            fs::write(&kept_warnings, said).map_err(cannot("write", &kept_warnings))?;
        }
        File::options()
            .write(true)
            .open(&built)
            .and_then(|file| file.sync_all())
            .and_then(|()| fs::rename(&built, &program))
            .map_err(cannot("write", &program))?;
        Ok(program)
    }

    pub(super) fn folder(&self, name: &str) -> Result<PathBuf, Error> {
        let folder = self.root.join(name);
        fs::create_dir_all(&folder).map_err(|error| {
            Error::Other(format!(
                "cannot create the cache folder `{}`: {error}; \
                 set XDG_CACHE_HOME to a folder that you can write to",
                folder.display()
            ))
        })?;
        Ok(folder)
    }

    pub(super) fn scratch(&self) -> Result<Scratch, Error> {
        let folder = self.folder(SCRATCH)?;
        self.remove_abandoned();
        Scratch::new_in(&folder).map_err(cannot("write in", &folder))
    }
}
