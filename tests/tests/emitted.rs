//! The Rust that we emit, as its owner meets it.

use rustward_tests::{
    CHOSEN_PROGRAM, Case, GOTO_MODES, LANGUAGES, Ran, extension_of, files_in, in_repository,
    sandbox, sections,
};
use std::collections::HashSet;
use std::process::Command;

#[test]
fn snapshots_show_script_and_rust() {
    let sandbox = sandbox!();
    let of_language = |(language, extension)| {
        sections(&format!("tests/lowering/{language}.txt"))
            .into_iter()
            .map(move |section| (extension, section))
    };
    for (extension, (name, script)) in LANGUAGES.into_iter().flat_map(of_language) {
        let file = format!("example.{extension}");
        let mode = if name.ends_with("state_machine") { "state-machine" } else { "structured" };
        let rust =
            sandbox.write(&file, &script).rustward(&["transpile", "--goto", mode, &file]).output();
        for comment in script.lines().filter_map(|line| Some(line.split_once("// ")?.1)) {
            assert!(rust.contains(comment), "`{comment}` is lost:\n{rust}");
        }
        insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false, snapshot_path => "../lowering/snapshots" }, {
            insta::assert_snapshot!(name, format!("{script}\n---------- becomes ----------\n\n{rust}"));
        });
    }
}

#[test]
fn every_ldpl_case_passes_clippy_in_both_rust_editions() {
    let scripts_own = [
        "dead_code",
        "unused_assignments",
        "unused_variables",
        "clippy::approx_constant",
        "clippy::disallowed_names",
        "clippy::double_comparisons",
        "clippy::eq_op",
        "clippy::if_same_then_else",
        "clippy::manual_range_contains",
        "clippy::manual_swap",
        "clippy::neg_multiply",
        "clippy::never_loop",
        "clippy::new_ret_no_self",
        "clippy::overly_complex_bool_expr",
        "clippy::while_immutable_condition",
        // Only where `--goto state-machine` forces a machine on two labels.
        "clippy::while_let_loop",
        "clippy::wrong_self_convention",
    ];
    passes_clippy("ldpl", &scripts_own);
}

#[test]
fn every_squirrel_case_passes_clippy_in_both_rust_editions() {
    let scripts_own = [
        "unused_assignments",
        "unused_variables",
        "clippy::eq_op",
        "clippy::identity_op",
        "clippy::ifs_same_cond",
        "clippy::needless_ifs",
        "clippy::never_loop",
        "clippy::while_immutable_condition",
    ];
    passes_clippy("squirrel", &scripts_own);
}

#[test]
fn every_cleet_case_passes_clippy_in_both_rust_editions() {
    let scripts_own = [
        "dead_code",
        "unconditional_recursion",
        "unused_assignments",
        "unused_comparisons",
        "unused_variables",
        "clippy::absurd_extreme_comparisons",
        "clippy::approx_constant",
        "clippy::bool_comparison",
        "clippy::eq_op",
        "clippy::identity_op",
        "clippy::let_and_return",
        "clippy::manual_clamp",
        "clippy::manual_find",
        "clippy::manual_range_contains",
        "clippy::manual_rotate",
        "clippy::misrefactored_assign_op",
        "clippy::needless_bool_assign",
        "clippy::needless_ifs",
        "clippy::needless_return",
        "clippy::never_loop",
        "clippy::nonminimal_bool",
        "clippy::only_used_in_recursion",
        "clippy::overly_complex_bool_expr",
        "clippy::self_assignment",
        "clippy::while_immutable_condition",
        "clippy::wrong_self_convention",
    ];
    passes_clippy("cleet", &scripts_own);
}

#[test]
fn every_harescript_case_passes_clippy_in_both_rust_editions() {
    let scripts_own = [
        "unused_assignments",
        "clippy::approx_constant",
        "clippy::needless_late_init",
        "clippy::never_loop",
        "clippy::too_many_arguments",
    ];
    passes_clippy("harescript", &scripts_own);
}

/// Hiko's expressions pass through, and these lints are about those that the cases spell.
#[test]
fn every_hiko_case_passes_clippy_in_both_rust_editions() {
    let scripts_own = [
        // The error enum is public only at the root of a crate, and here each program is a module.
        "dead_code",
        "non_snake_case",
        "unused_assignments",
        "unused_mut",
        "unused_variables",
        "clippy::assign_op_pattern",
        "clippy::blocks_in_conditions",
        "clippy::borrow_deref_ref",
        "clippy::collapsible_match",
        "clippy::deref_addrof",
        "clippy::identity_op",
        "clippy::manual_async_fn",
        "clippy::manual_div_ceil",
        "clippy::manual_range_contains",
        "clippy::manual_unwrap_or_default",
        "clippy::needless_late_init",
        "clippy::neg_cmp_op_on_partial_ord",
        "clippy::never_loop",
        "clippy::redundant_field_names",
        "clippy::unnecessary_cast",
        "clippy::unnecessary_min_or_max",
        "clippy::unnecessary_unwrap",
        "clippy::while_immutable_condition",
        // Ours: a state machine may leave a copy of a `for` in which nothing stores the iterator.
        "clippy::while_let_on_iterator",
    ];
    passes_clippy("hiko", &scripts_own);
}

/// One crate holds all the programs.
fn passes_clippy(language: &str, allowed: &[&str]) {
    let (sandbox, extension) = (sandbox!(), extension_of(language));
    let benchmarks = files_in(&in_repository("tests/bench").join(language))
        .into_iter()
        .filter(|path| path.extension().unwrap() == extension);
    let mut programs = Vec::new();
    for case in
        Case::accepted(extension).into_iter().chain(benchmarks.map(|script| Case { script }))
    {
        for mode in case.goto_modes() {
            let rust = Ran::of(&mut case.command(&sandbox!(), &["transpile", "--goto", mode]), b"")
                .output();
            assert!(!rust.contains("[allow(") && !rust.contains("unsafe "), "{}", case.name());
            if programs.iter().all(|(_, other)| *other != rust) {
                programs.push((format!("{}_{mode}", case.name()).replace(['.', '-'], "_"), rust));
            }
        }
    }
    assert!(programs.len() > if ["harescript", "cleet"].contains(&language) { 20 } else { 30 });
    let package = format!("{language}_cases");
    sandbox.package_of_programs(&package, &programs);
    let mut arguments = vec!["clippy", "--", "-D", "warnings"];
    arguments.extend(allowed.iter().flat_map(|lint| ["-A", lint]));
    let clippy = || sandbox.cargo(&package, &arguments).output();
    clippy();
    let manifest = format!("{package}/Cargo.toml");
    sandbox.write(&manifest, sandbox.read(&manifest).replace("\"2024\"", "\"2021\""));
    clippy();
}

#[test]
fn a_line_added_above_changes_no_function() {
    let (sandbox, mut moved) = (sandbox!(), 0);
    for (language, extension) in LANGUAGES {
        for (name, script) in sections(&format!("tests/lowering/{language}.txt")) {
            let file = format!("example.{extension}");
            let lower = if script.starts_with("<?wh") {
                script.replacen("<?wh", "<?wh\n", 1)
            } else {
                format!("\n{script}")
            };
            let [before, after] = [script, lower].map(|script| {
                sandbox.write(&file, script).rustward(&["transpile", &file]).output()
            });
            let functions = |rust: &str| {
                let lines =
                    rust.lines().take_while(|line| !line.starts_with("static SCRIPT_LINES"));
                Vec::from_iter(
                    lines
                        .filter(|line| {
                            !["", "//", "const"]
                                .contains(&line.split_whitespace().next().unwrap_or_default())
                        })
                        .map(str::to_owned),
                )
            };
            assert_eq!(functions(&before), functions(&after), "{name}");
            moved += usize::from(before != after);
        }
    }
    assert!(moved > 10, "the scripts have too few places that can fail");
}

#[test]
fn an_error_in_edited_rust_names_the_rust() {
    let sandbox = sandbox!();
    let rust =
        sandbox.write("a.cleet", "\nthrow Exception;").rustward(&["transpile", "a.cleet"]).output();
    let line = rust.lines().position(|line| line.contains("Thrown::new")).unwrap() + 2;
    let programs = [("kept".to_owned(), rust.clone()), ("edited".to_owned(), format!("\n{rust}"))];
    sandbox.package_of_programs("edited_rust", &programs);
    sandbox.cargo("edited_rust", &["build"]).output();
    let program = sandbox.kept.join("packages/debug/edited_rust");
    let run = |name| Ran::of(Command::new(&program).env(CHOSEN_PROGRAM, name), b"");
    run("kept").assert_fails_at("a.cleet", 2);
    run("edited").assert_fails_at("edited.rs", line);
}

#[test]
fn every_comment_is_kept() {
    let sandbox = sandbox!();
    sandbox.write("lib/brackets.ldpl", "");
    let script =
        std::fs::read_to_string(in_repository("tests/cases/ldpl/comments_everywhere.ldpl"))
            .unwrap();
    let comments: Vec<&str> =
        script.lines().filter_map(|line| Some(line.split_once("# ")?.1)).collect();
    assert!(comments.len() > 30);
    for mode in GOTO_MODES {
        let rust = sandbox
            .write("a.ldpl", &script)
            .rustward(&["transpile", "--goto", mode, "a.ldpl"])
            .output();
        for comment in &comments {
            let is_kept =
                |line: &str| line.split_once("//").is_some_and(|(_, kept)| kept.ends_with(comment));
            assert!(rust.lines().any(is_kept), "`{comment}` is lost:\n{rust}");
        }
    }
}

#[test]
fn the_runtime_exports_all_of_its_source() {
    let exported: HashSet<String> =
        rustward_runtime::source::files().iter().map(|file| file.0.to_owned()).collect();
    let mut on_disk = HashSet::from(["Cargo.toml".to_owned()]);
    let mut folders = vec!["src".to_owned()];
    while let Some(folder) = folders.pop() {
        for path in files_in(&in_repository("runtime").join(&folder)) {
            let name = format!("{folder}/{}", path.file_name().unwrap().display());
            if path.is_dir() { folders.push(name) } else { _ = on_disk.insert(name) }
        }
    }
    assert_eq!(exported, on_disk);

    let [ours, standalone] = ["Cargo.toml", "standalone.toml"]
        .map(|name| std::fs::read_to_string(in_repository("runtime").join(name)).unwrap());
    assert_eq!(
        ours.split_once("[features]").unwrap().1,
        standalone.split_once("[features]").unwrap().1
    );
    assert!(standalone.contains(concat!("version = \"", env!("CARGO_PKG_VERSION"), "\"")));
    assert!(standalone.contains(concat!(
        "rust-version = \"",
        env!("CARGO_PKG_RUST_VERSION"),
        "\""
    )));
}
