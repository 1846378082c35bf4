//! A Hiko program buffers what it prints fast. That changes neither the order of its output nor how
//! much of it arrives.

use rustward_tests::{Sandbox, sandbox};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

/// Each `burst` is long enough to start the buffering.
const SCRIPT: &str = r#"
struct Noisy;
impl std::fmt::Display for Noisy {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result { print("inner"); return f.write_str("outer") }
}
impl Drop for Noisy { fn drop(&mut self) { print("dropped") } }
fn burst() { for (let n in 0..3000) { print(n) } }

burst()
switch (std::env::args().nth(1).unwrap()) {
case "mixed":
    eprintln!("error")
    print!("part, ")
    print("before ", Noisy, " after")
    println!()
    eprintln!("{}", Noisy)
    std::thread::spawn(|| print("thread")).join().unwrap()
    print("joined")
    break
case "exit": std::process::exit(3)
case "trap": trap stop
case "throw": throw stop
case "thread": std::thread::spawn(|| panic!("stop")).join().unwrap_or(()); break
case "prompt":
    for (let line in std::io::stdin().lines()) { burst(); print("got ", line.unwrap()) }
    break
case "endless": while (true) { burst() }
}
"#;

fn burst() -> String {
    (0..3000).map(|n| format!("{n}\n")).collect()
}

fn built(sandbox: &Sandbox, script: &str, argument: &str) -> Command {
    let mut command = sandbox.write("a.hiko", script).command(&["run", "a.hiko", "--", argument]);
    command.env_remove("RUST_BACKTRACE");
    command
}

/// The status, and what follows the first burst when both streams go to one pipe.
fn merged(script: &str, argument: &str) -> (Option<i32>, String) {
    let (sandbox, (mut reader, writer)) = (sandbox!(), io::pipe().unwrap());
    let mut command = built(&sandbox, script, argument);
    let mut child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
    drop(command);
    let mut output = String::new();
    reader.read_to_string(&mut output).unwrap();
    let rest = output.strip_prefix(&burst()).unwrap_or_else(|| panic!("{output}"));
    (child.wait().unwrap().code(), rest.to_owned())
}

#[test]
fn output_keeps_its_order_on_every_way_out() {
    let rust = sandbox!().write("a.hiko", SCRIPT).rustward(&["transpile", "a.hiko"]).output();
    assert!(rust.contains("hiko::buffered"));
    let mixed = "error\npart, before inner\nouter after\ndropped\n\ninner\nouter\ndropped\nthread\njoined\n";
    assert_eq!(merged(SCRIPT, "mixed"), (Some(0), mixed.to_owned()));
    assert_eq!(merged(SCRIPT, "exit"), (Some(3), String::new()));
    for (way, status) in [("trap", 1), ("throw", 1), ("thread", 0)] {
        let (code, rest) = merged(SCRIPT, way);
        assert!(code == Some(status) && rest.contains("stop"), "{way}: {code:?} {rest}");
    }
}

#[test]
fn a_prompt_arrives_before_its_answer_is_read() {
    let sandbox = sandbox!();
    let mut command = built(&sandbox, SCRIPT, "prompt");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.nth(2999).unwrap(), "2999");
    for answer in ["one", "two"] {
        writeln!(child.stdin.as_mut().unwrap(), "{answer}").unwrap();
        assert_eq!(lines.nth(3000).unwrap(), format!("got {answer}"));
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_pipe_that_closes_ends_the_program() {
    let sandbox = sandbox!();
    let mut child = built(&sandbox, SCRIPT, "endless").stdout(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(30_000).count(), 30_000);
    assert_eq!(child.wait().unwrap().code(), Some(141));
}

#[test]
fn a_script_that_can_write_or_end_in_another_way_is_not_buffered() {
    let sandbox = sandbox!();
    let is_buffered = |line: &str| {
        sandbox.write("a.hiko", format!("print(1)\n{line}\n"));
        sandbox.rustward(&["transpile", "a.hiko"]).output().contains("buffered")
    };
    assert!(is_buffered("fn process(exit: int) { eprintln!() }"));
    for line in [
        "writeln!(std::io::stdout(), \"2\")?",
        "use std::io::stderr as log",
        "std::println!()",
        "dbg!(2)",
        "std::process::Command::new(\"echo\").status()?",
        "std::process::abort()",
        "use std::process::exit",
        "use std::process as p",
        "std::fs::write(\"/dev/stdout\", \"2\")?",
        "macro_rules! println { () => {} }",
    ] {
        assert!(!is_buffered(line), "{line}");
    }
}

#[test]
fn where_a_panic_aborts_a_trap_still_prints_its_message() {
    let sandbox = sandbox!();
    let script = r#"for (let n in 0..3000) { print(n) }
        try {
            if (std::env::args().len() > 1) { panic!("of Rust's") }
            trap broken, "for good"
        } catch trap { print("caught") }"#;
    sandbox
        .write("aborts.hiko", script)
        .rustward(&["transpile", "aborts.hiko", "--crate", "a"])
        .output();
    for (argument, message) in
        [("--", "trap broken: for good at aborts.hiko:4"), ("panic", "of Rust's")]
    {
        let ran =
            sandbox.cargo("a", &["run", "-q", "--config", "profile.dev.panic='abort'", argument]);
        assert!(ran.status != Some(0) && ran.stderr.contains(message), "{}", ran.stderr);
        assert!(ran.stdout == burst().as_bytes());
    }
}
