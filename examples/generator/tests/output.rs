use std::process::Command;

#[test]
fn the_example_prints_what_its_generators_yield() {
    let ran = Command::new(env!("CARGO_BIN_EXE_generator-example")).output().unwrap();
    assert!(ran.status.success());
    assert_eq!(
        String::from_utf8(ran.stdout).unwrap(),
        "twins: [(3, 5), (5, 7), (11, 13), (17, 19)]\n\
         sum below 100: 1060\n\
         1-3,7: [1, 2, 3, 7]\n\
         1,9-5: backwards: a range must rise\n\
         1,x: host_error: invalid digit found in string\n"
    );
}
