use rustward_runtime::squirrel::{Error, Object};

rustward_macros::squirrel! {
    print(twice(function(n) { return n + ticket() }, 10));
    try { parse("ten") } catch (error) { print(", " + error) }
}

fn main() -> Result<(), Error> {
    let script = instance();
    script.register("parse", |text: &str| text.parse::<i64>());
    script.register("twice", |f: Object, n: i64| f.call::<i64>((f.call::<i64>((n,))?,)));
    let mut tickets = 0;
    script.register_mut("ticket", move || {
        tickets += 1;
        tickets
    });
    let output = script.capture_output();
    script.run()?;
    assert_eq!(output.take(), "13, invalid digit found in string");
    Ok(())
}
