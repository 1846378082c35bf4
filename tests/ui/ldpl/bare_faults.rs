rustward_macros::ldpl! {
    DATA:
        running-total IS NUMBER
    PROCEDURE:
        STORE 1 IN running-totl
        DISPLAY "é" missing LF
        GOTO nowhere
}

mod syntax {
    rustward_macros::ldpl! {
        PROCEDURE:
            IF 1 IS EQUAL TO 1 THEN
                JUMP ABOUT
    }
}

mod empty {
    rustward_macros::ldpl! {}
}

fn main() {}
