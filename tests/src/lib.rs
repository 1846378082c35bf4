//! What the tests share: a scratch folder to run rustward in, and the files that hold cases.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

/// Each with its extension.
pub const LANGUAGES: [(&str, &str); 5] = [
    ("hiko", "hiko"),
    ("ldpl", "ldpl"),
    ("squirrel", "nut"),
    ("harescript", "whscr"),
    ("cleet", "cleet"),
];
pub const GOTO_MODES: [&str; 2] = ["structured", "state-machine"];

/// What `rustward build` gives rustc, and so what a benchmark's twin in plain Rust gets. Cleet's has one
/// more, which could only slow a twin.
pub fn twin_flags(language: &str) -> Vec<&'static str> {
    let own: &[&str] = match language {
        "hiko" => &["-Coverflow-checks", "-Cllvm-args=-inline-cold-callsite-threshold=250"],
        _ => &["-Cpanic=abort"],
    };
    [&["--edition=2024", "--cap-lints=allow", "-Copt-level=3", "-Cstrip=symbols"], own].concat()
}

pub fn extension_of(language: &str) -> &'static str {
    LANGUAGES.iter().find(|known| known.0 == language).unwrap().1
}

/// A path from the top of the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// Makes a [`Sandbox`]. Cargo tells only a test where the binary and the scratch space are.
#[macro_export]
macro_rules! sandbox {
    () => {
        $crate::Sandbox::new(env!("CARGO_BIN_EXE_rustward-under-test"), env!("CARGO_TARGET_TMPDIR"))
    };
}

/// An empty folder, and a rustward whose cache all tests share.
pub struct Sandbox {
    folder: TempDir,
    rustward: PathBuf,
    pub kept: PathBuf,
}

impl Sandbox {
    pub fn new(rustward: &str, kept: &str) -> Sandbox {
        Sandbox { folder: TempDir::new().unwrap(), rustward: rustward.into(), kept: kept.into() }
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> &Sandbox {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn copy_folder(&self, from: &Path, to: &Path) {
        for path in files_in(from) {
            let target = to.join(path.file_name().unwrap());
            if path.is_dir() {
                self.copy_folder(&path, &target);
            } else {
                self.write(target, fs::read(path).unwrap());
            }
        }
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.rustward);
        command
            .args(arguments)
            .current_dir(self.path(""))
            .env("XDG_CACHE_HOME", self.kept.join("cache"));
        command.env("NO_COLOR", "1").stdin(Stdio::null());
        command
    }

    pub fn rustward(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(arguments), b"")
    }

    /// In a manifest that asks for LDPL's runtime.
    pub fn enable_every_language(&self, manifest: &str) -> &Sandbox {
        let features = r#""ldpl", "squirrel", "harescript", "cleet""#;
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

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command, input: &[u8]) -> Ran {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // The program may end without reading it.
        let _ = child.stdin.take().unwrap().write_all(input);
        let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
        Ran { status: status.code(), stdout, stderr: String::from_utf8_lossy(&stderr).into_owned() }
    }

    /// Asserts success, and gives the standard output.
    #[track_caller]
    pub fn output(&self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    #[track_caller]
    pub fn assert_fails(&self, status: i32, mentioning: &str) {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        assert!(self.stderr.contains(mentioning), "no `{mentioning}` in:\n{}", self.stderr);
    }

    /// Asserts status 1 and a message that names this line.
    #[track_caller]
    pub fn assert_fails_at(&self, file: &str, line: usize) {
        self.assert_fails(1, file);
        let named =
            [':', '\n'].iter().any(|end| self.stderr.contains(&format!("{file}:{line}{end}")));
        assert!(named, "{file}:{line} is not named in:\n{}", self.stderr);
    }
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

/// A script with files of the same stem beside it. `docs/testing.md` gives their meaning.
#[derive(Clone)]
pub struct Case {
    pub script: PathBuf,
}

impl Case {
    pub fn all() -> Vec<Case> {
        let languages =
            files_in(&in_repository("tests/cases")).into_iter().chain([in_repository("examples")]);
        let files = languages.flat_map(|folder| files_in(&folder));
        let scripts = files.filter(|path| {
            path.extension()
                .is_some_and(|extension| LANGUAGES.iter().any(|known| extension == known.1))
        });
        scripts.map(|script| Case { script }).collect()
    }

    /// The cases of one language that are not refused.
    pub fn accepted(extension: &str) -> Vec<Case> {
        let is_wanted =
            |case: &Case| case.name().ends_with(extension) && case.beside("reject").is_none();
        Case::all().into_iter().filter(is_wanted).collect()
    }

    pub fn name(&self) -> &str {
        self.script.file_name().unwrap().to_str().unwrap()
    }

    /// Only Hiko and LDPL have a goto, but HareScript resumes a generator with one.
    pub fn goto_modes(&self) -> &'static [&'static str] {
        let has_goto = [".hiko", ".ldpl", "in_generators.whscr", "pauses.whscr"]
            .iter()
            .any(|extension| self.name().ends_with(extension));
        &GOTO_MODES[..if has_goto { 2 } else { 1 }]
    }

    pub fn beside(&self, extension: &str) -> Option<Vec<u8>> {
        fs::read(self.script.with_extension(extension)).ok()
    }

    pub fn line(&self, extension: &str) -> Option<usize> {
        self.beside(extension).map(|line| String::from_utf8(line).unwrap().trim().parse().unwrap())
    }

    /// Puts the script and its folder's `lib` into the sandbox, and gives rustward's command for it.
    pub fn command(&self, sandbox: &Sandbox, arguments: &[&str]) -> Command {
        sandbox.write(self.name(), fs::read(&self.script).unwrap());
        let library = self.script.with_file_name("lib");
        if library.exists() {
            sandbox.copy_folder(&library, Path::new("lib"));
        }
        let flags = String::from_utf8(self.beside("flags").unwrap_or_default()).unwrap();
        let mut command = sandbox.command(arguments);
        command.arg(self.name()).args(
            flags.split_whitespace().take_while(|&flag| flag != "--" || arguments[0] == "run"),
        );
        command
    }
}

/// The scripts in a file that holds several, each under a line `=== name`.
pub fn sections(path: &str) -> Vec<(String, String)> {
    let text = format!("\n{}", fs::read_to_string(in_repository(path)).unwrap());
    let split = |section: &str| {
        section
            .split_once('\n')
            .map(|(name, script)| (name.to_owned(), script.trim_end().to_owned() + "\n"))
    };
    text.split("\n=== ").skip(1).filter_map(split).collect()
}

/// Each fenced block of a page of the manual, with its language.
pub fn fenced(page: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(in_repository(page)).unwrap();
    let blocks = text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    blocks.map(|(language, text)| (language.to_owned(), text.to_owned())).collect()
}

/// The fenced blocks of one language.
pub fn blocks(page: &str, language: &str) -> Vec<String> {
    fenced(page).into_iter().filter(|block| block.0 == language).map(|block| block.1).collect()
}
