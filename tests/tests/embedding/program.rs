//! An LDPL program on one thread, as its host sees it.

use rustward_macros::{include_script, ldpl};
use rustward_runtime::ldpl::{Ending, List, Number, Text};
use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};

mod account {
    rustward_macros::ldpl! {
        DATA:
            balance IS NUMBER
            history IS TEXT LIST
        PROCEDURE:
            SUB deposit
            PARAMETERS:
                amount IS NUMBER
                note IS TEXT
            PROCEDURE:
                IN balance SOLVE balance + amount
                PUSH note TO history
            END SUB
            SUB close
                DISPLAY "closing" LF
                EXIT
            END SUB
            CALL deposit WITH balance "doubled"
            DISPLAY balance LF
    }
}

#[test]
fn two_instances_are_independent() {
    let [mut first, mut second] = [account::Program::new(), account::Program::default()];
    let outputs = [first.capture_output(), second.capture_output()];
    first.set_balance(4);
    second.set_history(vec![Text::from("opened")]);
    assert_eq!(first.run(), Ok(Ending::Finished));
    assert_eq!(first.run(), Ok(Ending::Finished));
    assert_eq!(second.run(), Ok(Ending::Finished));
    assert_eq!(outputs.map(|output| output.take()), ["8\n16\n", "0\n"]);
    assert_eq!(*second.get_history(), ["opened", "doubled"]);
}

#[test]
fn a_sub_that_the_script_only_calls_with_an_overlap_can_be_called() {
    let mut account = account::Program::new();
    assert_eq!(account.call_deposit(&mut 2.5, &mut "tip".into()), Ok(Ending::Finished));
    assert_eq!(account.get_balance(), 2.5);
}

#[test]
fn exit_is_a_value_and_the_program_stays_usable() {
    let mut account = account::Program::new();
    let output = account.capture_output();
    assert_eq!(account.call_close(), Ok(Ending::Exited));
    assert_eq!(output.take(), "closing\n");
    assert_eq!(account.run(), Ok(Ending::Finished));
    assert_eq!(output.take(), "0\n");

    ldpl!("PROCEDURE:\nEXIT");
    assert_eq!(Program::new().run(), Ok(Ending::Exited));
}

#[test]
fn a_signature_follows_from_the_declaration_alone() {
    ldpl! {
        DATA:
            seen IS NUMBER
        PROCEDURE
            SUB reads
            PARAMETERS:
                n IS NUMBER
            PROCEDURE:
            END SUB
            SUB prints
            PARAMETERS:
                n IS NUMBER
            PROCEDURE:
                DISPLAY n
            END SUB
            SUB changes
            PARAMETERS:
                n IS NUMBER
            PROCEDURE:
                IN n SOLVE n * 2
                STORE n IN seen
            END SUB
    }
    let (mut program, mut n) = (Program::new(), Number::from(21));
    let output = program.capture_output();
    for call in [Program::call_reads, Program::call_changes, Program::call_prints] {
        assert_eq!(call(&mut program, &mut n), Ok(Ending::Finished));
    }
    assert_eq!((n.to_i64(), program.get_seen().to_i64()), (Some(42), Some(42)));
    assert_eq!(output.take(), "42");
}

#[test]
fn a_scripts_names_never_displace_the_fixed_methods() {
    ldpl! {
        DATA:
            input IS TEXT
            type IS NUMBER
        PROCEDURE:
            SUB run
                STORE 1 IN type
            END SUB
            SUB input
            PARAMETERS:
                script IS TEXT
            PROCEDURE:
                STORE script IN input
            END SUB
    }
    let mut program = Program::new();
    program.run().unwrap();
    assert_eq!(program.get_type(), 0.0);
    program.call_run().unwrap();
    program.call_input(&mut "given".into()).unwrap();
    assert_eq!((program.get_type(), program.get_input()), (1.0, "given".into()));
}

#[test]
fn the_host_sees_counters_and_errorcode_that_the_script_ignores() {
    ldpl! {
        DATA:
            i IS NUMBER
            word IS TEXT
            words IS TEXT LIST
        PROCEDURE:
            FOR i FROM 0 TO 3 STEP 1 DO
            REPEAT
            FOR EACH word IN words DO
            REPEAT
            LOAD FILE "no such file" IN words:0
    }
    let mut program = Program::new();
    program.set_words(List::from_iter(["first", "last"].map(Text::from)));
    program.run().unwrap();
    assert_eq!((program.get_i(), program.get_word()), (3.0, "last".into()));
    assert_eq!(program.get_errorcode(), 1.0);
    assert_eq!(program.get_errortext(), "The file 'no such file' couldn't be opened.");
}

#[test]
fn input_and_arguments_are_the_hosts() {
    ldpl! {
        DATA:
            n IS NUMBER
        PROCEDURE:
            DISPLAY argc " " argv:1 " "
            ACCEPT n
            DISPLAY n
    }
    let mut program = Program::new();
    let output = program.capture_output();
    assert!(program.run().unwrap_err().message().contains("out of range"));
    assert_eq!(output.take(), "0 ");
    program.arguments(["a", "b"]);
    program.input("7\n".as_bytes());
    program.run().unwrap();
    assert_eq!(output.take(), "2 b 7");
    assert_eq!(program.run().unwrap_err().message(), "the input ended before ACCEPT got a number");
}

#[cfg(unix)]
#[test]
fn a_commands_output_is_captured_in_order() {
    ldpl! {
        PROCEDURE:
            DISPLAY "before "
            EXECUTE "cat; echo during"
            DISPLAY "after"
    }
    let mut program = Program::new();
    program.input("not for the command".as_bytes());
    let output = program.capture_output();
    program.run().unwrap();
    assert_eq!(output.take(), "before during\nafter");
}

#[test]
fn externals_are_closures() {
    const START: u32 = line!();
    ldpl! {
        DATA:
            total IS EXTERNAL NUMBER
        PROCEDURE:
            CALL EXTERNAL add-one
            CALL EXTERNAL ADD.ONE
    }
    let mut program = Program::new();
    let error = program.run().unwrap_err();
    assert_eq!(
        (error.line(), error.message()),
        (START + 5, "the external `add-one` is not supplied")
    );

    let mut calls_left = 3;
    program.supply_add_one(move |externals: &mut Externals| {
        calls_left = u8::checked_sub(calls_left, 1).ok_or("worn out")?;
        externals.total += 1.0;
        Ok(())
    });
    assert_eq!(program.run(), Ok(Ending::Finished));
    let error: Box<dyn std::error::Error + Send + Sync> = program.run().unwrap_err().into();
    assert_eq!(error.to_string(), format!("{}:{}: worn out", file!(), START + 6));
    assert_eq!(program.get_total(), 3.0);
}

#[test]
fn an_extensions_constant_is_set_once_and_before_any_call() {
    include_script!("scripts/extended.ldpl");
    let mut program = Program::new();
    assert_eq!(program.get_level(), 10.0);
    program.set_level(20);
    program.run().unwrap();
    assert_eq!(program.get_level(), 21.0);
}

#[test]
fn an_error_names_the_included_file_and_gives_back_what_was_lent() {
    include_script!("scripts/including.ldpl");
    let mut program = Program::new();
    let error = program.run().unwrap_err();
    assert!(error.file().ends_with("included.ldpl"), "{error}");
    assert_eq!(error.line(), 9);
    assert_eq!(*program.get_items(), [5.0]);
}

#[test]
fn endless_recursion_is_an_error_even_on_a_small_stack() {
    ldpl! {
        PROCEDURE:
            SUB dive
                CALL dive
            END SUB
            SUB start
                CALL dive
            END SUB
            CALL start
    }
    let small = std::thread::Builder::new().stack_size(128 << 10).spawn(|| {
        let mut program = Program::new();
        [program.run(), program.call_start()].map(|ended| ended.unwrap_err().message().to_owned())
    });
    assert_eq!(small.unwrap().join().unwrap(), ["the recursion is too deep"; 2]);
}

#[test]
fn a_closed_pipe_is_an_error_at_a_display() {
    const START: u32 = line!();
    ldpl! {
        DATA:
            answer IS TEXT
        PROCEDURE:
            SUB once
                DISPLAY "y"
            END SUB
            SUB prompt
                DISPLAY "? "
                WHILE answer IS NOT EQUAL TO "quit" DO
                    ACCEPT answer
                REPEAT
            END SUB
            WHILE 1 IS EQUAL TO 1 DO
                DISPLAY "y" LF
            REPEAT
    }
    let mut program = Program::new();
    program.input(io::empty());
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    program.output(writer);
    let errors =
        [program.call_once(), program.call_prompt(), program.run()].map(Result::unwrap_err);
    assert!(errors.iter().all(|error| error.message().starts_with("cannot write the output")));
    assert_eq!(errors.map(|error| error.line() - START), [6, 9, 15]);
}

#[test]
fn the_hosts_own_panic_unwinds_to_the_host() {
    struct Panics;
    impl Write for Panics {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            panic::resume_unwind(Box::new("the writer's"))
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let mut account = account::Program::new();
    account.output(Panics);
    let panic = panic::catch_unwind(AssertUnwindSafe(move || account.run())).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"the writer's"));
}

#[test]
fn a_text_is_found_by_its_bytes() {
    use rustward_runtime::ldpl::Text;
    let words = ["short", "a text too long to be kept inside its own three words"];
    let texts = std::collections::HashSet::from(words.map(Text::from));
    assert!(words.iter().all(|word| texts.contains(word.as_bytes())));
}
