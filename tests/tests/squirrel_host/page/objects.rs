use rustward_runtime::squirrel::{Error, Object};

rustward_macros::squirrel! {
    class Rocket {
        fuel = 3;
        function burn() { while (fuel > 0) yield fuel--; }
    }
}

fn main() -> Result<(), Error> {
    let script = instance();
    script.run()?;
    let rocket: Object = script.call("Rocket", ())?;
    rocket.set("fuel", 4)?;
    let burning: Object = rocket.call_method("burn", ())?;
    let countdown: Result<Vec<u8>, Error> = burning.iter().take(3).collect();
    assert_eq!(countdown?, [4, 3, 2]);
    assert_eq!(rocket.get::<u8>("fuel")?, 1);
    Ok(())
}
