//! The examples in the manual are true.

use rustward_tests::{Ran, blocks, files_in, in_repository, sandbox};
use std::fs;
use std::process::Command;

#[test]
fn the_readme_shows_a_scripts_real_rust() {
    let rust = sandbox!()
        .write("a.ldpl", &blocks("README.md", "ldpl")[0])
        .rustward(&["transpile", "a.ldpl"])
        .output();
    assert!(rust.contains(&blocks("README.md", "rust")[0]), "{rust}");
}

#[test]
fn the_message_shown_is_a_real_one() {
    let script = "DATA:\ntotal IS NUMBER\nPROCEDURE:\nSTORE 1 IN totl\n";
    let ran = sandbox!().write("sums.ldpl", script).rustward(&["check", "sums.ldpl"]);
    ran.assert_fails(1, &blocks("docs/cli.md", "text")[0]);
}

#[test]
fn the_extension_shown_runs() {
    let sandbox = sandbox!();
    sandbox
        .write("a.ldpl", &blocks("docs/ldpl.md", "ldpl")[0])
        .write("sums.rs", &blocks("docs/ldpl.md", "rust")[0]);
    assert_eq!(sandbox.rustward(&["run", "a.ldpl"]).output(), "350\n");
}

#[test]
fn the_loop_in_the_guide_to_front_ends_is_lowered_as_it_says() {
    let script = &blocks("docs/adding-a-language.md", "cleet")[0];
    let rust = sandbox!().write("a.cleet", script).rustward(&["transpile", "a.cleet"]).output();
    let words = Vec::from_iter(rust.split_whitespace()).join(" ");
    assert!(
        words.contains("let mut count") && words.contains("if count >= 3 { break; }"),
        "{rust}"
    );
}

fn pages() -> Vec<String> {
    let manual = files_in(&in_repository("docs")).into_iter();
    let names = manual.map(|path| format!("docs/{}", path.file_name().unwrap().display()));
    names.filter(|name| name.ends_with(".md")).chain(["README.md".to_owned()]).collect()
}

fn read(page: &str) -> String {
    fs::read_to_string(in_repository(page)).unwrap()
}

/// The words of each command in a `sh` block, without its settings and comment.
fn commands() -> Vec<Vec<String>> {
    let words = |line: &str| -> Vec<String> {
        let words = line.split('#').next().unwrap().split_whitespace();
        words.skip_while(|word| word.contains('=')).map(str::to_owned).collect()
    };
    let scripts: String = pages().iter().flat_map(|page| blocks(page, "sh")).collect();
    scripts.lines().map(words).collect()
}

#[test]
fn the_commands_shown_work() {
    let sandbox = sandbox!();
    sandbox.copy_folder(&in_repository("examples"), "examples".as_ref());
    let runs = |arguments: &[&str]| _ = sandbox.rustward(arguments).output();
    let manifests =
        ["transpiler", "tests"].map(|name| read(&format!("{name}/Cargo.toml"))).concat();
    let commands = commands();
    assert!(commands.len() > 8);
    for command in &commands {
        let words = Vec::from_iter(command.iter().map(String::as_str));
        match words[..] {
            ["rustward", ref arguments @ ..] => runs(arguments),
            ["cargo", "run", "--release", "-p", "rustward", "--", ref arguments @ ..] => {
                runs(arguments)
            }
            ["cargo", "build" | "test", "-p", package, ..] => {
                assert!(manifests.contains(&format!("name = \"{package}\"")), "{words:?}")
            }
            ["cargo", "test", "--workspace"] => assert!(read(".ci/run").contains(&words.join(" "))),
            ["cargo", "fuzz", "run", "--sanitizer", "none", target, ..] => {
                assert!(in_repository(&format!("fuzz/fuzz_targets/{target}.rs")).exists())
            }
            ["target/debug/benchmark", "--growth"] => {
                let script = sandbox.path("twice.hiko");
                let sum = "(0..2000).map(|a| (0..2000).map(|b| std::hint::black_box(a ^ b)).sum::<u64>())";
                sandbox.write(
                    &script,
                    format!("// size: 2000. Quadratic.\nprint({sum}.sum::<u64>())"),
                );
                let benchmark = env!("CARGO_BIN_EXE_benchmark").as_ref();
                let ran = Ran::of(sandbox.program(benchmark, &["--growth"]).arg(script), b"");
                ran.assert_fails(1, "twice.hiko");
                assert!(ran.stdout.ends_with(b"grows too fast |\n"), "{ran:?}");
            }
            // On one program, since all of them take minutes.
            ["target/debug/benchmark", ref arguments @ ..] => {
                let mut benchmark = Command::new(env!("CARGO_BIN_EXE_benchmark"));
                benchmark.args(arguments).arg("hiko/goto_lexer").current_dir(sandbox.path(""));
                sandbox.write("docs/speed.svg", "");
                let ran = Ran::of(
                    benchmark.env("XDG_CACHE_HOME", sandbox.cache()).env("RUSTC", sandbox.rustc()),
                    b"",
                );
                assert!(ran.output().contains("| goto_lexer |"));
                assert!(sandbox.read("docs/speed.svg").contains("<svg"));
            }
            // It needs Squirrel's interpreter, which the tests go without.
            ["target/debug/squirrel-compare", ref arguments @ ..] => {
                let mut compare = Command::new(env!("CARGO_BIN_EXE_squirrel-compare"));
                let ran = Ran::of(compare.args(arguments).env("SQUIRREL", "no-such-sq"), b"");
                assert!(ran.status != Some(0) && ran.stderr.contains("no-such-sq"), "{ran:?}");
            }
            _ => panic!("nothing checks {words:?}"),
        }
    }
}

#[test]
fn each_option_and_command_is_on_the_command_lines_page() {
    let (sandbox, page) = (sandbox!(), read("docs/cli.md"));
    let help = |command: &[&str]| sandbox.rustward(&[command, &["-h"]].concat()).output();
    let overview = help(&[]);
    let listed = overview.split("Commands:\n").nth(1).unwrap().lines();
    let commands = listed.map_while(|line| line.split_whitespace().next());
    for command in commands.filter(|&command| command != "help") {
        assert!(page.contains(&format!("`rustward {command}")), "{command}");
        for option in help(&[command]).split_whitespace().filter(|word| word.starts_with("--")) {
            let is_shown = ["--", "--help", "--output"].contains(&option) || page.contains(option);
            assert!(is_shown, "{command} {option}");
        }
    }
}

/// The crates are not published. Other tests build the examples with these lines.
#[test]
fn each_dependency_shown_is_on_a_checkout() {
    let manifests: String = pages().iter().flat_map(|page| blocks(page, "toml")).collect();
    let ours = Vec::from_iter(manifests.lines().filter(|line| line.starts_with("rustward")));
    assert!(ours.len() >= 3);
    assert!(ours.iter().all(|line| line.contains("path = \"../rustward/")), "{ours:#?}");
}

#[test]
fn each_link_leads_somewhere() {
    let anchor = |heading: &str| -> String {
        let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.chars().filter(|&it| it.is_alphanumeric() || "-_".contains(it)).collect()
    };
    for page in pages() {
        let prose: String = read(&page).split("```").step_by(2).collect();
        let outside_code: String = prose.split('`').step_by(2).collect();
        let links = outside_code.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let here = in_repository(&page);
            let target = if file.is_empty() { here } else { here.with_file_name(file) };
            let has_heading = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(target.exists() && (heading.is_empty() || has_heading()), "{page}: {link}");
        }
    }
}
