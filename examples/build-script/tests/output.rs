use std::process::Command;

#[test]
fn the_example_prints_what_its_scripts_work_out() {
    let ran = Command::new(env!("CARGO_BIN_EXE_build-script-example")).output().unwrap();
    assert!(ran.status.success());
    assert_eq!(
        String::from_utf8(ran.stdout).unwrap().replace('\\', "/"),
        "primes: [2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0]\n\
         91 is divisible by 7\n\
         tea: 2.5\n\
         cake: 4\n\
         total: 6.5\n\
         scripts/till.ldpl:8: we have no caviar\n"
    );
}
