//! A scratch folder to run rustward in, and what came of a run.

use crate::{files_in, in_repository};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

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
    is_optimised: bool,
}

impl Sandbox {
    pub fn new(rustward: &str, kept: &str) -> Sandbox {
        let (folder, is_optimised) =
            (TempDir::new().unwrap(), std::env::var_os("OPTIMISED").is_some());
        Sandbox { folder, rustward: rustward.into(), kept: kept.into(), is_optimised }
    }

    /// One whose programs are optimised as a user's are, even without `OPTIMISED=1`.
    pub fn optimised(self) -> Sandbox {
        Sandbox { is_optimised: true, ..self }
    }

    pub fn rustc(&self) -> PathBuf {
        if self.is_optimised { "rustc".into() } else { in_repository("tests/unoptimised/rustc") }
    }

    pub fn cache(&self) -> PathBuf {
        self.kept.join(if self.is_optimised { "optimised-cache" } else { "cache" })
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

    /// Like `write`, for a file that can be run. A child writes it, since a process that another
    /// test forks could otherwise hold it open, and so keep it from running.
    pub fn write_program(&self, name: &str, contents: impl AsRef<[u8]>) -> &Sandbox {
        let mut shell = self.shell(r#"mkdir -p "$(dirname "$1")" && cat > "$1" && chmod +x "$1""#);
        Ran::of(shell.arg(name), contents.as_ref()).output();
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
        self.program(&self.rustward, arguments)
    }

    /// Further arguments are the line's `$@`.
    pub fn shell(&self, line: &str) -> Command {
        self.program(Path::new("sh"), &["-c", line, "sh"])
    }

    /// It runs in the sandbox.
    pub fn program(&self, program: &Path, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.path("")).env("XDG_CACHE_HOME", self.cache());
        // A test that replaces rustc with a script of its own goes on to the second.
        command.env("RUSTC", self.rustc()).env("REAL_RUSTC", self.rustc());
        command.env("NO_COLOR", "1").stdin(Stdio::null());
        command
    }

    pub fn rustward(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(arguments), b"")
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
