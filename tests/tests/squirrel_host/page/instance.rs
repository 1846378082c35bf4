use rustward_runtime::squirrel::Error;

mod shop {
    rustward_macros::squirrel! {
        discount <- 0;
        function total(prices) {
            local sum = 0;
            foreach (price in prices) sum += price;
            print("sold " + prices.len());
            return sum - discount;
        }
    }
}

fn main() -> Result<(), Error> {
    let shop = shop::instance();
    let output = shop.capture_output();
    shop.run()?;
    shop.set("discount", 5)?;
    let total: u32 = shop.call("total", ([10, 20],))?;
    assert_eq!(total, 25);
    assert_eq!(output.take(), "sold 2");
    Ok(())
}
