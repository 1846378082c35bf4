//! The examples in docs/rust.md, and the README's, make up one package, and each of its programs runs.

use crate::package::package_with;
use rustward_tests::in_repository;
use std::fs;

#[test]
fn the_guides_examples_run() {
    let read = |page| fs::read_to_string(in_repository(page)).unwrap();
    let readme = read("README.md");
    let guide = read("docs/rust.md") + readme.split_once("## Inside a Rust crate").unwrap().1;
    let fenced = guide.split("```").skip(1).step_by(2);
    let blocks: Vec<(&str, &str)> = fenced.map(|block| block.split_once('\n').unwrap()).collect();
    let of = |language| blocks.iter().filter(move |block| block.0 == language).map(|block| block.1);
    let package = package_with("guide", &String::from_iter(of("toml")));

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
