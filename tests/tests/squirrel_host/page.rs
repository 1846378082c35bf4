//! The examples in docs/squirrel-from-rust.md. Each is a file here, which saves building a package.

use std::process::{ExitCode, Termination};

macro_rules! examples {
    ($($name:ident)*) => {
        const EXAMPLES: &[&str] = &[$(include_str!(concat!("page/", stringify!($name), ".rs"))),*];

        $(mod $name {
            use super::{ExitCode, Termination};

            include!(concat!("page/", stringify!($name), ".rs"));

            #[test]
            fn runs() {
                assert_eq!(main().report(), ExitCode::SUCCESS);
            }
        })*
    };
}
examples!(instance objects functions types errors);

#[test]
fn the_page_shows_these_examples() {
    assert_eq!(rustward_tests::blocks("docs/squirrel-from-rust.md", "rust"), EXAMPLES);
}
