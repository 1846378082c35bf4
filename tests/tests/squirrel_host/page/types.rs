use rustward_runtime::squirrel::{Class, Error, Members};
use std::{cell::RefCell, rc::Rc};

struct Purse(u32);

impl Purse {
    fn pay(&mut self, other: &mut Purse, coins: u32) -> Result<(), &'static str> {
        self.0 = self.0.checked_sub(coins).ok_or("too poor")?;
        other.0 += coins;
        Ok(())
    }
}

impl Class for Purse {
    const NAME: &str = "Purse";

    fn define(members: &mut Members<Purse>) {
        members.constructor(Purse).method("pay", Purse::pay);
    }
}

rustward_macros::squirrel! {
    Purse(10).pay(savings, 7);
}

fn main() -> Result<(), Error> {
    let (script, savings) = (instance(), Rc::new(RefCell::new(Purse(1))));
    script.register_class::<Purse>();
    script.set("savings", savings.clone())?;
    script.run()?;
    assert_eq!(savings.borrow().0, 8);
    Ok(())
}
