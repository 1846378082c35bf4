use super::{Externals, Program};

pub const GREETING_NAME: &str = "world";
pub const GREETING_COUNT: f64 = 10.0;

pub fn banner() {
    println!("from Rust");
}

pub fn greet(vars: &mut Externals) {
    vars.greeting_count += 1.0;
    vars.greeting_log.push(format!("hello, {}", vars.greeting_name).into());
    *vars.greeting_tally.entry(&vars.greeting_name) += 1.0;
}

pub fn twice(program: &mut Program) -> Result<(), Box<dyn std::error::Error>> {
    program.on_turn()?;
    program.externals.greeting_count = program.externals.greeting_name.to_string().parse()?;
    program.on_turn()?;
    Ok(())
}
