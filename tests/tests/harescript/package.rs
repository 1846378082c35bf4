//! A user's package, with a build script, a macro and serde.

use rustward_tests::{BUILD_SCRIPTS, blocks, sandbox};

const DEPENDENCIES: &str = r#"
[dependencies]
rustward-macros = "0.1"
rustward-runtime = { version = "0.1", features = ["harescript", "serde"] }
serde = { version = "1", features = ["derive"] }

[build-dependencies]
rustward = { version = "0.1", default-features = false }
"#;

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
    let package = sandbox!().into_package("harescript-host", DEPENDENCIES);
    package
        .write("build.rs", BUILD_SCRIPTS)
        .write("scripts/orders.whlib", ORDERS)
        .write("src/bin/harescript-serde.rs", MAIN)
        .write("src/bin/harescript-manual.rs", &blocks("docs/harescript.md", "rust")[0]);
    package.cargo("", &["run", "--bin", "harescript-manual"]).output();
    assert_eq!(
        package.cargo("", &["run", "--bin", "harescript-serde"]).output(),
        "Order { id: 1099511627776, tags: [\"tidy\"], note: None, lines: \
         [Line { quantity: 1, weight: 0.5 }, Line { quantity: 3, weight: 0.5 }] }"
    );
}
