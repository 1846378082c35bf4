//! The command line and its output files.

mod cache;
mod packages;
mod toolchain;

use rustward_tests::{Ran, files_in, sandbox};
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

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
    sandbox.rustward(&["run", "hello.ldpl", "--edition", "2"]).assert_fails(2, "--edition");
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
fn release_gives_a_smaller_program_that_does_the_same() {
    let sandbox = sandbox!().optimised();
    sandbox.write("a.hiko", "print(\"hello\")");
    assert_eq!(sandbox.rustward(&["run", "--release", "a.hiko"]).output(), "hello\n");
    sandbox.rustward(&["build", "a.hiko", "-o", "usual"]).output();
    sandbox.rustward(&["build", "a.hiko", "--release", "-o", "whole"]).output();
    let size = |name| fs::metadata(sandbox.path(name)).unwrap().len();
    assert!(size("whole") < size("usual"));
}

#[test]
fn a_file_with_no_command_is_run_and_gets_all_that_follows() {
    let sandbox = sandbox!();
    let body = "DATA:\nt IS TEXT\nPROCEDURE:\nFOR EACH t IN argv DO\nDISPLAY t \"|\"\nREPEAT\n";
    sandbox.write_program("echo.ldpl", format!("#!/usr/bin/env rustward\n{body}"));
    sandbox.write("plain", body).write("check", body);
    let arguments = ["--help", "-I", "run", "--", "", "--lang"];
    let expected = "--help|-I|run|--||--lang|";
    assert_eq!(sandbox.rustward(&[&["echo.ldpl"], &arguments[..]].concat()).output(), expected);
    assert_eq!(sandbox.rustward(&["--lang", "ldpl", "plain", "-V"]).output(), "-V|");
    sandbox.rustward(&["check", "echo.ldpl"]).output();
    sandbox.rustward(&["absent.ldpl"]).assert_fails(2, "cannot read `absent.ldpl`");
    sandbox.rustward(&["biuld", "echo.ldpl"]).assert_fails(2, "'build'");

    let rustward = env!("CARGO_BIN_EXE_rustward-under-test");
    sandbox.write_program("bin/rustward", format!("#!/bin/sh\nexec '{rustward}' \"$@\""));
    let mut shell = sandbox.shell("PATH=bin:$PATH ./echo.ldpl \"$@\"");
    assert_eq!(Ran::of(shell.args(arguments), b"").output(), expected);
}

#[test]
fn an_output_is_never_a_script_or_write_protected() {
    let sandbox = sandbox!();
    let work = "#!/usr/bin/env -S rustward --lang ldpl\n";
    for name in ["b.ldpl", "c.NUT", "d.whlib", "a"] {
        sandbox.write(name, work);
    }
    sandbox.write("a.ldpl", HELLO).write("protected", "mine");
    Ran::of(&mut sandbox.shell("chmod a-w protected && ln -s d.whlib link"), b"").output();
    for verb in ["build", "transpile"] {
        for name in ["b.ldpl", "c.NUT", "link", "a", "new.hiko"] {
            sandbox.rustward(&[verb, "a.ldpl", "-o", name]).assert_fails(2, "a script");
        }
        sandbox.rustward(&[verb, "a.ldpl", "-o", "protected"]).assert_fails(2, "write-protected");
    }
    sandbox.rustward(&["build", "a.ldpl"]).assert_fails(2, "`a` is a script");
    assert_eq!(["b.ldpl", "c.NUT", "d.whlib", "a"].map(|name| sandbox.read(name)), [work; 4]);
    assert_eq!(sandbox.read("protected"), "mine");
}

#[cfg(target_os = "linux")]
#[test]
fn a_deep_script_is_read_in_little_address_space() {
    let sandbox = sandbox!();
    let nested = |open: &str, core: &str, close: &str| open.repeat(250) + core + &close.repeat(250);
    let sum = nested("(1 + ", "1", ")");
    let braces = |statement: &str| nested("while (n > 0) {\n", statement, "}\n");
    let ldpl = nested("WHILE n IS EQUAL TO 0 DO\n", &format!("IN n SOLVE {sum}\n"), "REPEAT\n");
    for (name, script) in [
        (
            "a.hiko",
            format!("var n = 1{}\n{}", " + 1".repeat(10_000), braces(&format!("n = {sum}"))),
        ),
        ("a.ldpl", format!("DATA:\nn IS NUMBER\nPROCEDURE:\n{ldpl}")),
        ("a.nut", format!("local n = {sum};\n{}", braces("n--;"))),
        ("a.whscr", format!("<?wh INTEGER n := {sum};\n{}", braces("n := 0;"))),
        ("a.cleet", format!("n: Int = {sum};\n{}", braces("n = 0;"))),
    ] {
        let mut limited = sandbox.write(name, script).shell("ulimit -v 400000 && exec \"$@\"");
        limited.args([env!("CARGO_BIN_EXE_rustward-under-test"), "transpile", name]);
        assert!(Ran::of(&mut limited, b"").output().contains("fn main"));
    }
}

#[test]
fn an_error_that_ldpl_3_would_not_raise_names_the_option() {
    let sandbox = sandbox!();
    sandbox.write("old.ldpl", "PROCEDURE:\nDISPLAY ARGC\nDISPLAY ARGV:0\n");
    let ran = sandbox.rustward(&["run", "old.ldpl"]);
    ran.assert_fails(1, "LDPL 3 reads \"\" here: pass `--edition 3`");
}
