use std::process::Command;

#[test]
fn the_example_draws_each_frame() {
    let ran = Command::new(env!("CARGO_BIN_EXE_game-loop-example")).output().unwrap();
    assert!(ran.status.success());
    assert_eq!(
        String::from_utf8(ran.stdout).unwrap(),
        ".T$..$.....G\n\
         ..T..$.....G the thief takes a penny\n\
         ...T.$.....G\n\
         ....T$....G. the guard wakes\n\
         .....T...G.. the thief takes a crown\n\
         ......T.G...\n\
         .......T.... the guard shouts at the thief\n\
         .....T......\n\
         ...T........\n\
         .T..........\n\
         T...........\n\
         ............ the thief escapes with 2 coins\n"
    );
}
