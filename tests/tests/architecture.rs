//! The invariants in docs/architecture.md that our own source shows.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use rustward_tests::{Case, LANGUAGES, Ran, files_in, in_repository, sandbox};
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

const CORE: &str = "transpiler/core/src";
/// The modules of the core that may use `lang`.
const WAYS_IN: [&str; 3] = ["transpile", "expand", "probe"];

struct File {
    name: String,
    /// Its path in its crate.
    module: Vec<String>,
    tokens: TokenStream,
}

fn files(root: &str) -> Vec<File> {
    let (mut found, mut folders) = (Vec::new(), vec![in_repository(root)]);
    while let Some(folder) = folders.pop() {
        for path in files_in(&folder) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension() == Some("rs".as_ref()) {
                let inside = path.strip_prefix(in_repository(root)).unwrap();
                found.push(File::new(inside, &fs::read_to_string(&path).unwrap()));
            }
        }
    }
    assert!(!found.is_empty());
    found
}

impl File {
    fn new(path: &Path, text: &str) -> File {
        let parts = path.with_extension("");
        let parts = parts.iter().map(|part| part.to_str().unwrap().to_owned());
        let module =
            parts.filter(|part| !["mod", "lib", "main"].contains(&part.as_str())).collect();
        File { name: path.display().to_string(), module, tokens: text.parse().unwrap() }
    }

    fn is_in(&self, module: &str) -> bool {
        self.module.first().is_some_and(|first| first == module)
    }

    /// Each path that it spells, outside attributes and the code that it quotes. One that starts
    /// with `super` is given from `crate`. A literal counts as a path of one part.
    fn paths(&self) -> Vec<Vec<String>> {
        let mut found = Vec::new();
        paths_in(self.tokens.clone(), &self.module, &[], &mut found);
        found
    }

    /// The same, for those within the crate, and less `crate`.
    fn imports(&self) -> impl Iterator<Item = Vec<String>> {
        let is_own = |path: &Vec<String>| path.len() > 1 && path[0] == "crate";
        self.paths().into_iter().filter(is_own).map(|path| path[1..].to_vec())
    }
}

/// `prefix` is what comes before the braces of a `use`.
fn paths_in(
    tokens: TokenStream,
    module: &[String],
    prefix: &[String],
    found: &mut Vec<Vec<String>>,
) {
    let tokens = Vec::from_iter(tokens);
    let word = |at: usize, back: usize| match at.checked_sub(back).map(|at| &tokens[at]) {
        None | Some(TokenTree::Group(_)) => String::new(),
        Some(token) => token.to_string(),
    };
    let mut path = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let (last, before) = (word(at, 1), word(at, 2));
        let goes_on = last == ":" && before == ":";
        match token {
            TokenTree::Ident(name) => {
                if !goes_on {
                    path = prefix.to_vec();
                }
                if name == "super" {
                    if path.is_empty() {
                        path = [&["crate".to_owned()], module].concat();
                    }
                    path.pop();
                } else {
                    path.push(name.to_string());
                    found.push(path.clone());
                }
            }
            TokenTree::Literal(literal) => found.push(vec![literal.to_string()]),
            TokenTree::Group(group) => {
                let is_attribute = group.delimiter() == Delimiter::Bracket
                    && (last == "#" || (last == "!" && before == "#"));
                let inner = Vec::from_iter((before == "mod").then(|| last.clone()));
                if !(is_attribute || last == "!" && before.contains("quote")) {
                    let prefix = if goes_on { &path[..] } else { &[] };
                    paths_in(group.stream(), &[module, &inner].concat(), prefix, found);
                }
            }
            TokenTree::Punct(_) => {}
        }
    }
}

fn is_language(name: &str) -> bool {
    LANGUAGES.iter().any(|language| language.0 == name)
}

#[test]
fn every_spelling_of_an_import_is_seen() {
    let text =
        "use super::super::{b::{X, Y}, c}; mod inner { fn f() { super::g(quote!(crate::h)) } }";
    let file = File::new("lang/a/parse.rs".as_ref(), text);
    let imports = Vec::from_iter(file.imports().map(|path| path.join("::")));
    assert_eq!(imports, ["lang::b", "lang::b::X", "lang::b::Y", "lang::c", "lang::a::parse::g"]);
}

#[test]
fn the_cores_modules_have_no_cycle_and_only_the_ways_in_use_the_languages() {
    let mut arrows = BTreeSet::new();
    for file in files(CORE).iter().filter(|file| !file.module.is_empty()) {
        for path in file.imports().filter(|path| !file.is_in(&path[0])) {
            let is_way_in = WAYS_IN.iter().any(|module| file.is_in(module));
            assert!(path[0] != "lang" || is_way_in, "{} uses {path:?}", file.name);
            let is_module = path[0].starts_with(char::is_lowercase);
            assert!(is_module, "{} should name the module of {}", file.name, path[0]);
            arrows.insert((file.module[0].clone(), path[0].clone()));
        }
    }
    assert!(arrows.contains(&("lang".into(), "flow".into())));
    // An arrow to a module that imports nothing is on no cycle.
    while let Some(end) = arrows.iter().find(|(_, to)| arrows.iter().all(|it| it.0 != *to)) {
        arrows.remove(&end.clone());
    }
    assert!(arrows.is_empty(), "these lead to a cycle: {arrows:?}");
}

#[test]
fn no_language_imports_another() {
    for (root, depth) in [(CORE, 1), ("runtime/src", 0)] {
        for file in files(root).iter().filter(|file| file.module.len() > depth) {
            for path in file.imports() {
                let other = path.get(depth).filter(|&name| *name != file.module[depth]);
                assert!(
                    !other.is_some_and(|name| is_language(name)),
                    "{} uses {path:?}",
                    file.name
                );
            }
        }
    }
}

#[test]
fn nothing_else_knows_a_language_by_name() {
    for file in files(CORE).iter().chain(&files("transpiler/src")).filter(|it| !it.is_in("lang")) {
        for word in file.paths().concat() {
            let lower = word.to_lowercase();
            let mut parts = lower.split(|character: char| !character.is_alphanumeric());
            assert!(!parts.any(is_language), "{} has {word}", file.name);
        }
    }
}

#[test]
fn front_ends_reach_files_only_through_their_loader() {
    const FORBIDDEN: [&str; 7] = [
        "std::fs",
        "std::env",
        "std::net",
        "std::time",
        "std::process",
        "std::io::stdin",
        "crate::source::Disk",
    ];
    const METHODS_OF_PATH: [&str; 5] = ["canonicalize", "exists", "is_dir", "is_file", "read_dir"];
    let may =
        |file: &&File| file.name == "source/loader.rs" || WAYS_IN.iter().any(|it| file.is_in(it));
    // `Options::new` reads the home folder for the ways in.
    for file in files(CORE).iter().filter(|file| !may(file) && !file.is_in("options")) {
        for path in file.paths().iter().map(|path| path.join("::")) {
            let is_forbidden = FORBIDDEN.iter().chain(&METHODS_OF_PATH).any(|it| *it == path);
            assert!(!is_forbidden, "{} uses {path}", file.name);
        }
    }
}

fn has_unsafe(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_unsafe(group.stream()),
        other => other.to_string() == "unsafe",
    })
}

/// `#![forbid(unsafe_code)]` does not see what another crate's macro expands to, so this reads
/// the macros themselves: all that the compiler quotes, and all that the runtime exports.
#[test]
fn no_macro_expands_to_unsafe() {
    for file in files(CORE).into_iter().chain(files("macros/src")) {
        assert!(!has_unsafe(file.tokens), "{}", file.name);
    }
    let mut exported = 0;
    for file in files("runtime/src") {
        let mut tokens = file.tokens.into_iter();
        while tokens.any(|token| token.to_string().starts_with("[macro_export")) {
            let body = tokens.find(|token| token.to_string().starts_with('{')).unwrap();
            assert!(!has_unsafe(body.into()), "{}", file.name);
            exported += 1;
        }
    }
    assert!(exported >= 2);
}

#[test]
fn the_same_script_gives_the_same_rust() {
    for case in Case::accepted("").into_iter().step_by(3) {
        let sandbox = sandbox!();
        let rust = || Ran::of(&mut case.command(&sandbox, &["transpile"]), b"").output();
        assert!(rust() == rust(), "{}", case.name());
    }
}
