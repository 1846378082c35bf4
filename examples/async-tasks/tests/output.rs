use std::process::Command;

#[test]
fn the_examples_tasks_take_turns() {
    let ran = Command::new(env!("CARGO_BIN_EXE_async-tasks-example")).output().unwrap();
    assert!(ran.status.success());
    assert_eq!(
        String::from_utf8(ran.stdout).unwrap(),
        "ordering 3\n\
         sold 3\n\
         ordering 4\n\
         sold 4\n\
         no more orders\n\
         closing with 3\n\
         ordering 6\n\
         sold 6\n\
         ordering 7\n\
         sold_out: too few are left\n\
         closing with 4\n\
         ordering 1\n\
         turned away: host_error: send failed because receiver is gone\n"
    );
}
