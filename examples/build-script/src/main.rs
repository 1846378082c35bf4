#![deny(warnings)]
#![forbid(unsafe_code)]

rustward_runtime::script_mod!(primes);
rustward_runtime::script_mod!(till);

fn main() -> Result<(), rustward_runtime::ldpl::Error> {
    let mut primes = primes::Program::new();
    primes.set_limit(20);
    primes.run()?;
    println!("primes: {:?}", *primes.get_primes());

    let mut factor = 0.0;
    primes.call_smallest_factor(&mut 91.0, &mut factor)?;
    println!("91 is divisible by {factor}");

    let mut till = till::Program::new();
    till.supply_look_up(|externals| {
        externals.price = match externals.item.as_bytes() {
            b"tea" => 2.5,
            b"cake" => 4.0,
            _ => return Err(format!("we have no {}", externals.item).into()),
        };
        Ok(())
    });
    till.input("tea\ncake\n".as_bytes());
    till.run()?;

    till.input("caviar\n".as_bytes());
    if let Err(error) = till.run() {
        println!("{error}");
    }
    Ok(())
}
