//! The examples in docs/rust.md, and the README's, make up one package, and each of its programs runs.

use rustward_tests::{fenced, sandbox};

#[test]
fn the_guides_examples_run() {
    // The README's first examples are no Rust of a user's.
    let readme = fenced("README.md").into_iter().skip_while(|block| !block.1.contains("hiko!"));
    let blocks = Vec::from_iter(fenced("docs/rust.md").into_iter().chain(readme));
    let of =
        |language| blocks.iter().filter(move |block| block.0 == language).map(|block| &*block.1);
    let package = sandbox!().into_package("guide", &String::from_iter(of("toml")));

    // A block whose first line is a comment with a file's name is that file.
    let mut programs = Vec::new();
    for block in of("hiko").chain(of("ldpl")).chain(of("rust")) {
        let comment = block.lines().next().unwrap().split_once(' ');
        let name = match comment {
            Some(("#" | "//", name)) if !name.contains(' ') => name.to_owned(),
            _ => {
                programs.push(format!("guide-{}", programs.len()));
                format!("src/bin/{}.rs", programs.last().unwrap())
            }
        };
        let strict = if name.ends_with(".rs") { "#![deny(warnings)]\n" } else { "" };
        package.write(name, format!("{strict}{block}"));
    }
    assert!(programs.len() >= 8);
    for program in programs {
        package.cargo("", &["run", "--bin", &program]).output();
    }
}
