//! The command line, its output files and its cache.

use rustward_tests::{Ran, files_in, sandbox, twin_flags};
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

const HELLO: &str = "PROCEDURE:\nDISPLAY \"hello\" LF\n";
const BROKEN: &str = "PROCEDURE:\nDISPLAY missing\n";

#[test]
fn misuse_gives_status_2() {
    let sandbox = sandbox!();
    sandbox.write("hello.ldpl", HELLO).write("hello.txt", HELLO);
    sandbox.rustward(&[]).assert_fails(2, "Usage");
    sandbox.rustward(&["run", "absent.ldpl"]).assert_fails(2, "cannot read `absent.ldpl`");
    sandbox.rustward(&["run", "hello.txt"]).assert_fails(2, "--lang");
    sandbox.rustward(&["run", "-"]).assert_fails(2, "--lang");
    sandbox.rustward(&["run", "hello.ldpl", "--edition", "3"]).assert_fails(2, "--edition");
    sandbox
        .rustward(&["transpile", "hello.ldpl", "-o", "./hello.ldpl"])
        .assert_fails(2, "part of the script");
    sandbox
        .rustward(&["build", "hello.ldpl", "-o", "hello.ldpl"])
        .assert_fails(2, "part of the script");
    assert_eq!(sandbox.read("hello.ldpl"), HELLO);
}

#[test]
fn a_script_may_come_from_standard_input() {
    let run = |script: &str| {
        Ran::of(
            sandbox!().command(&["run", "--lang", "ldpl", "-"]).current_dir("/"),
            script.as_bytes(),
        )
    };
    assert_eq!(run(HELLO).output(), "hello\n");
    run(BROKEN).assert_fails_at("<stdin>", 2);
}

#[cfg(unix)]
#[test]
fn a_file_name_stays_text() {
    let (sandbox, name) = (sandbox!(), "a\"\n}\\ \u{202e}.ldpl");
    let ran = sandbox
        .write(name, "DATA:\nxs IS TEXT LIST\nPROCEDURE:\nDISPLAY xs:0")
        .rustward(&["run", name]);
    ran.assert_fails_at(name, 4);
}

#[test]
fn check_reports_every_file() {
    let sandbox = sandbox!();
    sandbox.write("a.ldpl", BROKEN).write("b.ldpl", HELLO).write("c.ldpl", BROKEN);
    let ran = sandbox.rustward(&["check", "a.ldpl", "b.ldpl", "c.ldpl"]);
    ran.assert_fails_at("a.ldpl", 2);
    ran.assert_fails_at("c.ldpl", 2);
}

#[test]
fn syntax_only_passes_names_types_and_cpp() {
    let sandbox = sandbox!();
    let check = |script: &str| {
        sandbox.write("a.ldpl", script).rustward(&["check", "--syntax-only", "a.ldpl"])
    };
    check(BROKEN).output();
    check("EXTENSION \"hello.cpp\"\nPROCEDURE:\nCALL EXTERNAL hello\n").output();
    check("PROCEDURE:\nIN n SOLVE 7 6\n").assert_fails_at("a.ldpl", 2);
}

#[test]
fn rustc_errors_in_an_extension_are_shown_in_its_file() {
    let sandbox = sandbox!();
    sandbox.write("a.ldpl", "EXTENSION \"mine.rs\"\nPROCEDURE:\nCALL EXTERNAL go\n");
    sandbox.write("mine.rs", "pub fn go() {\n    let n: u8 = \"one\";\n}\n");
    sandbox.rustward(&["check", "a.ldpl"]).assert_fails(1, "mine.rs:2:17");
}

#[test]
fn editing_an_included_file_rebuilds() {
    let sandbox = sandbox!();
    sandbox
        .write("main.ldpl", "INCLUDE \"lib/part.ldpl\"\nPROCEDURE:\n")
        .write("lib/part.ldpl", HELLO);
    assert_eq!(sandbox.rustward(&["run", "main.ldpl"]).output(), "hello\n");
    sandbox.write("lib/part.ldpl", "PROCEDURE:\n\nDISPLAY argv:0\n");
    assert_eq!(sandbox.rustward(&["run", "main.ldpl", "--", "again"]).output(), "again");
    sandbox.rustward(&["run", "main.ldpl"]).assert_fails_at("lib/part.ldpl", 3);
}

#[test]
fn build_makes_a_program_that_stands_alone() {
    let sandbox = sandbox!();
    sandbox.write("hello.ldpl", HELLO).rustward(&["build", "hello.ldpl"]).output();
    fs::remove_file(sandbox.path("hello.ldpl")).unwrap();
    assert_eq!(Ran::of(Command::new(sandbox.path("hello")).env_clear(), b"").output(), "hello\n");
}

#[test]
fn a_failed_run_leaves_no_output() {
    let sandbox = sandbox!();
    sandbox.write("bad.ldpl", BROKEN).write("old.rs", "mine");
    for arguments in
        [["build", "-o", "new"], ["transpile", "-o", "old.rs"], ["transpile", "--crate", "new"]]
    {
        sandbox.rustward(&[&arguments[..], &["bad.ldpl"]].concat()).assert_fails_at("bad.ldpl", 2);
    }
    assert_eq!(files_in(&sandbox.path("")).len(), 2);
    assert_eq!(sandbox.read("old.rs"), "mine");
}

#[test]
fn a_package_builds_after_it_is_moved() {
    let sandbox = sandbox!();
    sandbox
        .write("2 build.ldpl", HELLO)
        .rustward(&["transpile", "2 build.ldpl", "--crate", "deep/first"])
        .output();
    fs::rename(sandbox.path("deep/first"), sandbox.path("moved")).unwrap();
    assert_eq!(sandbox.cargo("moved", &["run"]).output(), "hello\n");
}

#[test]
fn a_package_never_overwrites_the_users_files() {
    let sandbox = sandbox!();
    let write = |script: &str, folder| {
        sandbox.write("a.ldpl", script).rustward(&["transpile", "a.ldpl", "--crate", folder])
    };
    sandbox.write("theirs/Cargo.toml", "mine");
    write(HELLO, "theirs").assert_fails(2, "theirs/Cargo.toml");
    assert_eq!(files_in(&sandbox.path("theirs")).len(), 1);

    sandbox.write("ours/notes.txt", "mine");
    write(HELLO, "ours").output();
    write(&HELLO.replace("hello", "second"), "ours").output();
    let edited = sandbox.read("ours/src/main.rs") + "// mine\n";
    assert!(edited.contains("second"));
    sandbox.write("ours/src/main.rs", &edited);
    write(HELLO, "ours").assert_fails(2, "ours/src/main.rs");
    assert_eq!(
        (sandbox.read("ours/src/main.rs"), sandbox.read("ours/notes.txt")),
        (edited, "mine".into())
    );
}

#[test]
fn a_package_loses_the_unedited_files_of_an_older_runtime() {
    let sandbox = sandbox!();
    let write =
        || sandbox.write("a.ldpl", HELLO).rustward(&["transpile", "a.ldpl", "--crate", "p"]);
    write().output();
    let (mut record, main) = (sandbox.read("p/.rustward-files"), sandbox.read("p/src/main.rs"));
    let entry =
        record.lines().find_map(|line| line.strip_suffix("src/main.rs")).unwrap().to_owned();
    let old = ["runtime/src/ldpl.rs", "runtime/src/edited.rs", "runtime/../../outside.rs"];
    for path in old {
        record += &format!("{entry}{path}\n");
        sandbox.write(format!("p/{path}"), &main);
    }
    sandbox.write("p/.rustward-files", record).write("p/runtime/src/edited.rs", "mine");
    write().output();
    assert_eq!(old.map(|path| sandbox.path("p").join(path).exists()), [false, true, true]);
}

#[test]
fn a_missing_tool_is_named() {
    let sandbox = sandbox!();
    sandbox.write("hello.ldpl", HELLO);
    for tool in ["cargo", "rustc"] {
        let mut run = sandbox.command(&["run", "hello.ldpl"]);
        run.env("XDG_CACHE_HOME", sandbox.path("cache"))
            .env(tool.to_uppercase(), format!("no-{tool}"));
        Ran::of(&mut run, b"").assert_fails(1, &format!("`no-{tool}` was not found"));
    }
}

#[test]
fn a_cache_survives_killed_and_parallel_runs() {
    let sandbox = sandbox!();
    let run = |name: &str| {
        let mut command = sandbox.command(&["run", name]);
        command.env("XDG_CACHE_HOME", sandbox.path("cache"));
        command
    };
    sandbox.write("a.ldpl", HELLO).write("b.ldpl", HELLO);
    let version = sandbox.path("cache/rustward").join(env!("CARGO_PKG_VERSION"));
    let mut killed = run("a.ldpl").spawn().unwrap();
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
        for name in ["a.ldpl", "a.ldpl", "b.ldpl", "b.ldpl"] {
            scope.spawn(|| assert_eq!(Ran::of(&mut run(name), b"").output(), "hello\n"));
        }
    });
    assert_eq!(files_in(&version.join("runtimes")).iter().filter(|path| path.is_dir()).count(), 1);
    assert_eq!(files_in(&version.join("programs")).len(), 2);
    // A cached program needs no toolchain.
    assert_eq!(Ran::of(run("a.ldpl").env("PATH", "").env_remove("RUSTC"), b"").output(), "hello\n");
}

#[test]
fn output_is_flushed_before_input_and_waiting() {
    let sandbox = sandbox!();
    let script = "DATA:\nt IS TEXT\nPROCEDURE:\nDISPLAY \"name?\" LF\nACCEPT t\nDISPLAY \"[\" t \"]\" LF\nWAIT 600000 MILLISECONDS\n";
    let mut run = sandbox.write("a.ldpl", script).command(&["run", "a.ldpl"]);
    let mut child = run.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "name?");
    child.stdin.take().unwrap().write_all(b"Ada\r\n").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "[Ada]");
    assert!(child.try_wait().unwrap().is_none());
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn messages_can_be_json() {
    let sandbox = sandbox!();
    sandbox.write("a.nut", "\tlocal é = 1").write("b.nut", "dofile(\"gone.nut\")");
    let ran = sandbox.rustward(&["check", "--message-format", "json", "a.nut", "b.nut", "c.nut"]);
    let shown = |line: &str| {
        let message: serde_json::Value = serde_json::from_str(line).unwrap();
        ["level", "file", "line", "column", "end_column"]
            .map(|field| message[field].to_string())
            .join(" ")
    };
    let expected = [
        r#""error" "a.nut" 1 8 9"#,
        r#""warning" "b.nut" 1 1 7"#,
        r#""error" null null null null"#,
    ];
    assert_eq!(Vec::from_iter(ran.stderr.lines().map(shown)), expected);
    assert_eq!(ran.status, Some(2));
}

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(sandbox!().rustward(&["completions", shell]).output().contains("transpile"));
    }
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
fn release_gives_a_smaller_program_that_does_the_same() {
    let sandbox = sandbox!();
    sandbox.write("a.cleet", "\"hello\".write();");
    assert_eq!(sandbox.rustward(&["run", "--release", "a.cleet"]).output(), "hello");
    sandbox.rustward(&["build", "a.cleet", "-o", "usual"]).output();
    sandbox.rustward(&["build", "a.cleet", "--release", "-o", "whole"]).output();
    let size = |name| fs::metadata(sandbox.path(name)).unwrap().len();
    assert!(size("whole") < size("usual"));
}

#[cfg(unix)]
#[test]
fn an_option_that_llvm_lacks_is_left_out() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = sandbox!();
    let renaming = r#"#!/bin/sh
        for word; do shift; set -- "$@" "$(printf %s "$word" | sed s/-inline-cold/-no-such/)"; done
        exec rustc "$@""#;
    // No earlier run can have cached it, since it names this folder.
    let script = format!("print({:?}.is_empty())", sandbox.path(""));
    sandbox.write("later-rustc", renaming).write("a.hiko", script);
    fs::set_permissions(sandbox.path("later-rustc"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut run = sandbox.command(&["run", "a.hiko"]);
    assert_eq!(Ran::of(run.env("RUSTC", sandbox.path("later-rustc")), b"").output(), "false\n");
}

#[cfg(unix)]
#[test]
fn the_benchmarks_twins_get_the_flags_that_scripts_get() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = sandbox!();
    let spy = "#!/bin/sh\nif [ \"$1\" = script.rs ]; then echo \"$@\" >&2; exit 1; fi\nexec rustc \"$@\"\n";
    sandbox.write("spy", spy);
    fs::set_permissions(sandbox.path("spy"), fs::Permissions::from_mode(0o755)).unwrap();
    for language in ["hiko", "harescript", "cleet"] {
        let mut run = sandbox.command(&["run", "--lang", language, "-"]);
        let ran = Ran::of(run.env("RUSTC", sandbox.path("spy")), b"// Never built.");
        let is_for_code = |flag: &&str| {
            ["-C", "--edition", "--cap"].iter().any(|start| flag.starts_with(start))
                && !flag.contains("slp")
        };
        let flags = Vec::from_iter(ran.stderr.split_whitespace().filter(is_for_code));
        assert_eq!(flags, twin_flags(language), "{}", ran.stderr);
    }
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
