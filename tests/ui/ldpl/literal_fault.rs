rustward_macros::ldpl!(
    r#"
    PROCEDURE:
        DISPLAY "it's" missing
    "#
);

rustward_macros::ldpl!("PROCEDURE:\nCALL nothing");

fn main() {}
