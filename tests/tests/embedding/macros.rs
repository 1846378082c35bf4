//! How the macros read their source, and what they say of its faults.

use crate::package::{package, run};
use rustward_macros::{include_script, ldpl};

/// The output of a script's main procedure, and the file and line of its error.
macro_rules! outcome {
    ($program:ty) => {{
        let mut program = <$program>::new();
        let output = program.capture_output();
        let error = program.run().err();
        error.iter().for_each(|error| assert_eq!(error.file(), file!()));
        (output.take().to_string(), error.map(|error| error.line()))
    }};
}

#[test]
#[rustfmt::skip]
fn bare_source_keeps_its_words_quotes_and_lines() {
    const START: u32 = line!();
    ldpl! {
        DATA:
            my-list.2 IS NUMBER LIST # an LDPL comment
            año IS TEXT // it's a Rust comment
        /// A doc comment.
        PROCEDURE:
            STORE QUOTE IN año
  two  spaces // kept
// kept too
 'tis

            END QUOTE
            PUSH -1.5 TO my-list.2
            IN my-list.2:0 SOLVE (my-list.2:0 - 1) * -2
            /* Rust's other comment */ DISPLAY año "|é\t" my-list.2:0
            DISPLAY my-list.2:1
    }
    let expected = "  two  spaces // kept\n// kept too\n 'tis\n|é\t5";
    assert_eq!(outcome!(Program), (expected.into(), Some(START + 16)));
}

#[test]
fn a_literal_takes_what_rust_would_not_lex() {
    const START: u32 = line!();
    ldpl!(
        r#"DATA:
            none IS TEXT LIST # it's (unbalanced
        PROCEDURE:
            DISPLAY "\e[0m\n"
            DISPLAY none:0"#
    );
    assert_eq!(outcome!(Program), ("\x1b[0m\n".into(), Some(START + 6)));
}

#[test]
fn escaped_line_ends_are_not_the_rust_files() {
    const START: u32 = line!();
    ldpl!(
        "DATA:\nnone IS TEXT LIST\r\nPROCEDURE:\nDISPLAY \"a\\n\"\n\
         DISPLAY none:0\n"
    );
    assert_eq!(outcome!(Program), ("a\n".into(), Some(START + 3)));
}

#[test]
fn source_is_rebuilt_inside_another_macro() {
    const START: u32 = line!();
    macro_rules! framed {
        ($greeting:literal; $($statements:tt)*) => {
            ldpl! {
                DATA:
                    no-items IS NUMBER LIST
                PROCEDURE:
                    DISPLAY $greeting " "
                    $($statements)*
                    DISPLAY no-items:1
            }
        };
    }
    {
        framed! { "hello";
            PUSH -1 TO no-items # a comment
            DISPLAY no-items:0
        }
        assert_eq!(outcome!(Program), ("hello -1".into(), Some(START + 9)));
    }
    framed! { "again";
        DISPLAY no-items:0
    }
    assert_eq!(outcome!(Program), ("again ".into(), Some(START + 21)));
}

#[test]
fn files_are_found_beside_the_rust_file_and_in_the_package() {
    mod beside {
        rustward_macros::ldpl! {
            INCLUDE "scripts/included.ldpl"
            PROCEDURE:
                STORE 3 IN index
        }
    }
    let mut program = beside::Program::new();
    program.run().unwrap();
    assert_eq!(program.get_index(), 3.0);

    include_script!("tests/embedding/scripts/extended.ldpl");
    assert_eq!(Program::new().get_level(), 10.0);
}

#[test]
fn a_crate_is_rebuilt_when_a_script_or_what_it_includes_changes() {
    let package = package("rebuilt");
    let main = "rustward_macros::include_script!(\"a.ldpl\");\n\
                fn main() { Program::new().run().unwrap(); }";
    package.write("src/main.rs", main).write("src/b.ldpl", "PROCEDURE:\nDISPLAY 1\n");
    package.write("src/a.ldpl", "INCLUDE \"b.ldpl\"\nPROCEDURE:\nDISPLAY 2\n");
    assert_eq!(run(&package).output(), "12");
    package.write("src/b.ldpl", "PROCEDURE:\nDISPLAY 3\n");
    assert_eq!(run(&package).output(), "32");
    package.write("src/a.ldpl", "PROCEDURE:\nDISPLAY 4\n");
    assert_eq!(run(&package).output(), "4");
}

#[test]
fn faults_point_at_the_users_source() {
    trybuild::TestCases::new().compile_fail("ui/*/*.rs");
}
