//! Who is compared with whom, and how each of them is made ready to run a program.

use crate::Result;
use rustward_tests::twin_flags;
use std::collections::BTreeSet;
use std::env;
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};
use std::process::Command;

#[derive(Clone, Copy, PartialEq)]
pub enum Contender {
    Rustward,
    RustwardAsEdition5,
    Squirrel,
    LuaJit,
    Ldpl,
    /// Of a script in this language.
    RustTwin(&'static str),
}

use Contender::{Ldpl, LuaJit, RustTwin, Rustward, RustwardAsEdition5, Squirrel};

impl Contender {
    pub fn name(self) -> &'static str {
        match self {
            Rustward => "rustward",
            RustwardAsEdition5 => "edition 5",
            Squirrel => "Squirrel",
            LuaJit => "LuaJIT",
            Ldpl => "LDPL",
            RustTwin(_) => "plain Rust",
        }
    }
}

pub struct Pair {
    pub title: &'static str,
    pub ours: Contender,
    pub peer: Contender,
}

const fn against(peer: Contender, title: &'static str) -> Pair {
    Pair { title, ours: Rustward, peer }
}

pub struct Language {
    folder: &'static str,
    pub extension: &'static str,
    pub pairs: &'static [Pair],
}

const LANGUAGES: &[Language] = &[
    Language {
        folder: "cleet",
        extension: "cleet",
        pairs: &[against(RustTwin("cleet"), "Cleet against plain Rust")],
    },
    Language {
        folder: "harescript",
        extension: "whscr",
        pairs: &[against(RustTwin("harescript"), "HareScript against plain Rust")],
    },
    Language {
        folder: "hiko",
        extension: "hiko",
        pairs: &[against(RustTwin("hiko"), "Hiko against plain Rust")],
    },
    Language {
        folder: "ldpl",
        extension: "ldpl",
        pairs: &[
            against(Ldpl, "LDPL against its own compiler"),
            Pair { title: "LDPL 5 against our LDPL 4", ours: RustwardAsEdition5, peer: Rustward },
        ],
    },
    Language {
        folder: "squirrel",
        extension: "nut",
        pairs: &[
            against(Squirrel, "Squirrel against its own interpreter"),
            against(LuaJit, "Squirrel against LuaJIT"),
        ],
    },
];

impl Language {
    pub fn of_folder(folder: &str) -> Result<&'static Language> {
        let found = LANGUAGES.iter().find(|language| language.folder == folder);
        Ok(found.ok_or_else(|| format!("tests/bench/{folder} is for no known language"))?)
    }

    /// Each of them once.
    pub fn contenders(&self) -> Vec<Contender> {
        let mut contenders = Vec::new();
        for contender in self.pairs.iter().flat_map(|pair| [pair.ours, pair.peer]) {
            if !contenders.contains(&contender) {
                contenders.push(contender);
            }
        }
        contenders
    }
}

/// Finds the peers, and remembers those that it did not find.
#[derive(Default)]
pub struct Tools {
    missing: BTreeSet<String>,
}

impl Tools {
    pub fn missing(&self) -> impl Iterator<Item = &String> {
        self.missing.iter()
    }

    /// Builds what needs building, and gives the command that runs the program. A peer or a twin
    /// that is missing gives none.
    pub fn prepare(
        &mut self,
        contender: Contender,
        script: &Path,
        scratch: &Path,
    ) -> Result<Option<Vec<PathBuf>>> {
        let binary = scratch.join(contender.name().replace(' ', "-"));
        let mut build;
        match contender {
            Squirrel => return Ok(self.peer("SQUIRREL", "sq").map(|sq| vec![sq, script.into()])),
            LuaJit => {
                let found = self.peer("LUAJIT", "luajit").zip(self.twin(script, "lua"));
                return Ok(found.map(|(luajit, twin)| vec![luajit, twin]));
            }
            Rustward | RustwardAsEdition5 => {
                build = Command::new(rustward()?);
                build.arg("build").arg(script).arg("-o").arg(&binary);
                if contender == RustwardAsEdition5 {
                    build.args(["--edition", "5"]);
                }
            }
            Ldpl => {
                let Some(ldpl) = self.peer("LDPL", "ldpl") else { return Ok(None) };
                let output = OsString::from_iter(["-o=".as_ref(), binary.as_os_str()]);
                build = Command::new(ldpl);
                build.arg(script).arg("-f=-O2").arg(output);
            }
            RustTwin(language) => {
                let Some(twin) = self.twin(script, "rs") else { return Ok(None) };
                build = Command::new("rustc");
                build.arg(twin).args(twin_flags(language)).arg("-o").arg(&binary);
            }
        }
        let built = build.current_dir(scratch).output();
        let built = built.map_err(|error| format!("{}: {error}", build.get_program().display()))?;
        if !built.status.success() || !binary.exists() {
            let said = [built.stdout, built.stderr].concat();
            let said = String::from_utf8_lossy(&said);
            return Err(format!("{}: the build failed:\n{said}", contender.name()).into());
        }
        Ok(Some(vec![binary]))
    }

    fn peer(&mut self, setting: &str, usual_name: &str) -> Option<PathBuf> {
        let name = env::var_os(setting).map_or(usual_name.into(), PathBuf::from);
        let found = locate(&name);
        if found.is_none() {
            self.missing.insert(format!("`{}` (set `{setting}` to its path)", name.display()));
        }
        found
    }

    fn twin(&mut self, script: &Path, extension: &str) -> Option<PathBuf> {
        let twin = script.with_extension(extension);
        if !twin.exists() {
            self.missing.insert(format!("the twin `{}.{extension}`", crate::stem(script)));
            return None;
        }
        Some(twin)
    }
}

fn rustward() -> Result<PathBuf> {
    let name = match env::var_os("RUSTWARD") {
        Some(name) => name.into(),
        None => env::current_exe()?.with_file_name("rustward-under-test"),
    };
    let advice = "build it with `cargo build -p rustward-tests`, or set RUSTWARD";
    Ok(locate(&name).ok_or_else(|| format!("{} is missing; {advice}", name.display()))?)
}

/// As a shell finds a program. The path is absolute, since programs run in a scratch folder.
fn locate(name: &Path) -> Option<PathBuf> {
    let candidates = match name.components().count() {
        1 => env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(name)).collect(),
        _ => vec![name.to_owned()],
    };
    path::absolute(candidates.iter().find(|path| path.is_file())?).ok()
}
