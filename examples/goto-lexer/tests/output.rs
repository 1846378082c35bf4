use std::process::Command;

#[test]
fn the_example_prints_each_formulas_tokens_or_its_fault() {
    let ran = Command::new(env!("CARGO_BIN_EXE_goto-lexer-example")).output().unwrap();
    assert!(ran.status.success());
    assert_eq!(
        String::from_utf8(ran.stdout).unwrap(),
        "number 12.5, sign *, sign (, name x1, sign +, number .5, sign )\n\
         40 + 2.: a digit is missing at byte 7\n\
         a ? b: no token starts at byte 2\n"
    );
}
