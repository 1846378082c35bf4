//! A user's package, with a build script, a macro and serde.

use crate::manual::blocks;
use rustward_tests::{in_repository, sandbox};

const MAIN: &str = r#"
#![deny(warnings)]
use rustward_runtime::harescript::Record;

rustward_runtime::script_mod!(orders);

#[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
struct Order { id: i64, tags: Vec<String>, note: Option<String>, lines: Vec<Line> }

#[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
struct Line { quantity: i32, weight: f64 }

fn main() {
    let lines = [1, 0, 3].map(|quantity| Line { quantity, weight: 0.5 });
    let order = Order { id: 1 << 40, tags: Vec::new(), note: None, lines: lines.into() };
    let tidied = orders::Program::new().tidy(Record::from_serde(&order).unwrap()).unwrap();
    print!("{:?}", tidied.to_serde::<Order>().unwrap());
    assert!(tidied.to_serde::<Line>().is_err() && Record::from_serde(&1).is_err());
}
"#;

const ORDERS: &str = r#"<?wh
PUBLIC RECORD FUNCTION Tidy(RECORD given)
{
  DELETE FROM given.lines WHERE quantity = 0;
  RETURN CELL[ ...given, tags := [ "tidy", ...given.tags ] ];
}
PUBLIC MACRO Unused() {}
"#;

#[test]
fn records_convert_with_serde_and_the_manuals_example_runs() {
    let [transpiler, macros, runtime] = ["transpiler", "macros", "runtime"].map(in_repository);
    let manifest = format!(
        r#"[package]
        name = "harescript-host"
        edition = "2024"
        [dependencies]
        rustward-macros = {{ path = {macros:?} }}
        rustward-runtime = {{ path = {runtime:?}, features = ["harescript", "serde"] }}
        serde = {{ version = "1", features = ["derive"] }}
        [build-dependencies]
        rustward = {{ path = {transpiler:?}, default-features = false }}
        [workspace]
        [profile.dev]
        debug = false
        incremental = false"#
    );
    let build = r#"fn main() { rustward::Build::new().dir("scripts").run().unwrap() }"#;
    let package = sandbox!();
    package
        .write("Cargo.toml", manifest)
        .write("Cargo.lock", std::fs::read(in_repository("Cargo.lock")).unwrap())
        .write("build.rs", build)
        .write("scripts/orders.whlib", ORDERS)
        .write("src/bin/harescript-serde.rs", MAIN)
        .write("src/bin/harescript-manual.rs", &blocks("rust")[0]);
    package.cargo("", &["run", "--bin", "harescript-manual"]).output();
    assert_eq!(
        package.cargo("", &["run", "--bin", "harescript-serde"]).output(),
        "Order { id: 1099511627776, tags: [\"tidy\"], note: None, lines: \
         [Line { quantity: 1, weight: 0.5 }, Line { quantity: 3, weight: 0.5 }] }"
    );
}
