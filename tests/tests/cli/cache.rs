//! The cache of runtimes and programs.

use rustward_tests::{Ran, files_in, sandbox};
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Duration;

#[test]
fn a_cache_survives_killed_and_parallel_runs() {
    let sandbox = sandbox!();
    let run = |name: &str| {
        let mut command = sandbox.command(&["run", name]);
        command.env("XDG_CACHE_HOME", sandbox.path("cache"));
        command
    };
    // Hiko's runtime is the quickest to build.
    sandbox.write("a.hiko", "print(\"hello\")").write("b.hiko", "print(\"hello\")");
    let version = sandbox.path("cache/rustward").join(env!("CARGO_PKG_VERSION"));
    let mut killed = run("a.hiko").spawn().unwrap();
    let cargo_has_started = || {
        version.join("scratch").exists()
            && files_in(&version.join("scratch"))
                .iter()
                .any(|folder| folder.join("target").exists())
    };
    while !cargo_has_started() {
        assert!(killed.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    killed.kill().unwrap();
    killed.wait().unwrap();

    std::thread::scope(|scope| {
        for name in ["a.hiko", "a.hiko", "b.hiko", "b.hiko"] {
            scope.spawn(|| assert_eq!(Ran::of(&mut run(name), b"").output(), "hello\n"));
        }
    });
    assert_eq!(files_in(&version.join("runtimes")).iter().filter(|path| path.is_dir()).count(), 1);
    assert_eq!(files_in(&version.join("programs")).len(), 2);
    // A cached program needs no toolchain.
    assert_eq!(Ran::of(run("a.hiko").env("PATH", "").env_remove("RUSTC"), b"").output(), "hello\n");
}

#[test]
fn the_cache_is_shown_bounded_and_cleared() {
    let sandbox = sandbox!();
    let rustward = |arguments: &[&str]| {
        let mut command = sandbox.command(arguments);
        Ran::of(
            command.env("XDG_CACHE_HOME", sandbox.path("cache")).env("RUSTWARD_CACHE_MB", "5"),
            b"",
        )
        .output()
    };
    let old = |days: u64| format!("cache/rustward/0.0.1/programs/{days}");
    for days in [1, 2] {
        sandbox.write(old(days), vec![0; 3 << 20]);
        let then = std::time::SystemTime::now() - Duration::from_secs(days * 24 * 60 * 60);
        fs::File::options()
            .write(true)
            .open(sandbox.path(old(days)))
            .unwrap()
            .set_modified(then)
            .unwrap();
    }
    sandbox.write("cache/rustward/notes.txt", "mine").write("a.hiko", "print(1)\n");
    assert!(
        rustward(&["cache"]).contains("programs: 2 (6.0 MB)\nruntimes: 0 (0.0 MB)\nlimit: 5 MB")
    );
    assert_eq!(rustward(&["run", "a.hiko"]), "1\n");
    assert_eq!([1, 2].map(|days| sandbox.path(old(days)).exists()), [true, false]);
    rustward(&["cache", "clear"]);
    assert!(rustward(&["cache"]).contains("programs: 0 (0.0 MB)\nruntimes: 0"));
    assert_eq!(sandbox.read("cache/rustward/notes.txt"), "mine");
}

#[test]
fn rustcs_warnings_are_shown_again_from_the_cache() {
    let sandbox = sandbox!();
    sandbox.write("a.hiko", "let byte: u8 = 256\nprint(byte)");
    let first = sandbox.rustward(&["run", "a.hiko"]);
    let cached =
        Ran::of(sandbox.command(&["run", "a.hiko"]).env("PATH", "").env_remove("RUSTC"), b"");
    assert!(first.stderr.starts_with("warning") && first.stderr.contains("a.hiko:1:16"));
    assert_eq!((cached.output(), &cached.stderr), (first.output(), &first.stderr));
}

#[test]
fn what_a_killed_build_left_is_counted_and_cleared_but_a_running_one_is_not() {
    let sandbox = sandbox!();
    let rustward = |arguments: &[&str]| {
        let mut command = sandbox.command(arguments);
        command.env("XDG_CACHE_HOME", sandbox.path("cache")).env("CARGO", sandbox.path("cargo"));
        command
    };
    let cache =
        |action: &[&str]| Ran::of(&mut rustward(&[&["cache"], action].concat()), b"").output();
    // This cargo says that it has started, and then waits for rustward to be killed.
    let cargo = "#!/bin/sh\nhead -c 3145728 /dev/zero > big\necho > \"$STARTED\"\n\
                 for _ in $(seq 600); do kill -0 $PPID || exit; sleep 0.1; done";
    sandbox.write_program("cargo", cargo).write("a.hiko", "");
    Ran::of(&mut sandbox.shell("mkfifo started"), b"").output();
    let start = || {
        let mut run = rustward(&["run", "a.hiko"]);
        let child = run.env("STARTED", sandbox.path("started")).stderr(Stdio::null()).spawn();
        BufReader::new(fs::File::open(sandbox.path("started")).unwrap()).lines().next();
        child.unwrap()
    };
    let scratch = sandbox.path("cache/rustward").join(env!("CARGO_PKG_VERSION")).join("scratch");
    let folders = || files_in(&scratch).iter().filter(|path| path.is_dir()).count();
    // The second run removes what the first has left.
    for _ in 0..2 {
        let mut running = start();
        assert!(!cache(&[]).contains("killed"));
        cache(&["clear"]);
        assert_eq!(folders(), 1);
        running.kill().unwrap();
        running.wait().unwrap();
        assert!(cache(&[]).contains("left by killed builds: 1 ("), "{}", cache(&[]));
    }
    cache(&["clear"]);
    assert!(files_in(&scratch).is_empty() && !cache(&[]).contains("killed"));
}
