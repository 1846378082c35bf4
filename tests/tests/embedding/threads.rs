//! An LDPL program's threads end with the program, and never end its host.

use rustward_runtime::ldpl::Ending;
use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};

const START: u32 = line!();
rustward_macros::ldpl! {
    DATA:
        id IS NUMBER
        step IS NUMBER
        count IS NUMBER
        went-on IS NUMBER
        none IS NUMBER LIST
        line IS TEXT
    PROCEDURE:
        PARALLEL SUB fails
            DISPLAY "failing" none:0
        END SUB
        PARALLEL SUB exits
            EXIT
        END SUB
        PARALLEL SUB calls-host
            CALL EXTERNAL host
        END SUB
        PARALLEL SUB reads
            ACCEPT line
        END SUB
        PARALLEL SUB counts
            LABEL again
            IN count SOLVE count + step
            GOTO again
        END SUB
        SUB dive
            CALL dive
        END SUB
        PARALLEL SUB dives
            CALL dive
        END SUB

        SUB wait-for-failure
            IN id CALL PARALLEL fails
            WAIT FOR PARALLEL id
            STORE 1 IN went-on
        END SUB
        SUB spin-until-exit
            IN id CALL PARALLEL exits
            WHILE 1 IS EQUAL TO 1 DO
            REPEAT
        END SUB
        SUB start-calling-host
            IN id CALL PARALLEL calls-host
        END SUB
        SUB start-diving
            IN id CALL PARALLEL dives
        END SUB
        SUB start-reading
            IN id CALL PARALLEL reads
        END SUB
        SUB join
            WAIT FOR PARALLEL id
        END SUB
        SUB start-counting
            IN id CALL PARALLEL counts
        END SUB
        SUB see-counting
            STORE 0 IN count
            WHILE count IS EQUAL TO 0 DO
            REPEAT
        END SUB
}

/// Its sender is in the program's output, which lives as long as any of its threads.
fn watch(program: &mut Program) -> Receiver<()> {
    struct Watched {
        _alive: Sender<()>,
    }
    impl io::Write for Watched {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let (_alive, receiver) = mpsc::channel();
    program.output(Watched { _alive });
    receiver
}

#[test]
fn an_error_on_a_thread_ends_the_call_where_it_waits() {
    let mut program = Program::new();
    let output = program.capture_output();
    for _ in 0..50 {
        assert_eq!(program.call_wait_for_failure().unwrap_err().line(), START + 11);
        assert_eq!((output.take(), program.get_went_on()), ("failing".into(), 0.0));
    }
}

#[test]
fn exit_on_a_thread_ends_a_busy_caller() {
    let mut program = Program::new();
    assert_eq!(program.call_spin_until_exit(), Ok(Ending::Exited));
    assert_eq!(program.run(), Ok(Ending::Finished));
}

#[test]
fn a_halt_between_calls_is_given_by_the_next_one() {
    let mut program = Program::new();
    let (release, released) = mpsc::channel::<()>();
    program.supply_host(move |_| Ok(released.recv()?));
    assert_eq!(program.call_start_calling_host(), Ok(Ending::Finished));
    drop(release);
    assert_eq!(program.call_join().unwrap_err().line(), START + 17);
    assert_eq!(program.call_join(), Ok(Ending::Finished));
}

#[test]
fn a_panic_and_endless_recursion_on_a_thread_are_errors() {
    let mut program = Program::new();
    program.supply_host(|_| std::panic::resume_unwind(Box::new(())));
    let error = program.call_start_calling_host().and_then(|_| program.call_join()).unwrap_err();
    assert_eq!(error.message(), "the thread that starts here panicked");
    let error = program.call_start_diving().and_then(|_| program.call_join()).unwrap_err();
    assert_eq!(error.message(), "the recursion is too deep");
}

#[test]
fn a_thread_outlives_a_sub_sees_what_the_host_sets_and_ends_with_run() {
    let mut program = Program::new();
    program.call_start_counting().unwrap();
    program.set_step(1);
    program.call_see_counting().unwrap();
    assert_eq!(program.run(), Ok(Ending::Finished));
    program.set_count(0);
    // This would wait for ever for a thread that still ran.
    program.call_join().unwrap();
    assert_eq!(program.get_count(), 0.0);
}

#[test]
fn an_external_that_threads_share_starts_at_its_constant() {
    rustward_macros::ldpl! {
        EXTENSION "scripts/constant.rs"
        DATA:
            level IS EXTERNAL NUMBER
            id IS NUMBER
        PROCEDURE:
            PARALLEL SUB worker
                CALL EXTERNAL double
            END SUB
            IN id CALL PARALLEL worker
            WAIT FOR PARALLEL id
    }
    let mut program = Program::new();
    program.supply_double(|externals| {
        externals.level *= 2.0;
        Ok(())
    });
    assert_eq!((program.run(), program.get_level()), (Ok(Ending::Finished), 20.0));
}

#[test]
fn dropping_a_program_ends_its_threads() {
    let mut program = Program::new();
    let alive = watch(&mut program);
    program.call_start_counting().unwrap();
    assert_eq!(alive.try_recv(), Err(TryRecvError::Empty));
    drop(program);
    assert_eq!(alive.try_recv(), Err(TryRecvError::Disconnected));
}

#[test]
fn a_thread_that_waits_for_input_is_not_waited_for() {
    struct Slow(Sender<()>, Receiver<()>);
    impl Read for Slow {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.send(()).unwrap();
            let _ = self.1.recv();
            b"late\n".as_slice().read(buffer)
        }
    }
    let ((began, has_begun), (release, released)) = (mpsc::channel(), mpsc::channel());
    let mut program = Program::new();
    program.input(Slow(began, released));
    program.call_start_reading().unwrap();
    has_begun.recv().unwrap();
    assert_eq!(program.run(), Ok(Ending::Finished));

    program.input(io::empty());
    drop(release);
    assert!(has_begun.recv().is_err());
    assert_eq!(program.get_line(), "");
}
