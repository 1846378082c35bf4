//! Hiko's `async fn`s are plain futures. Here two of them take turns on one thread.

#![deny(warnings)]
#![forbid(unsafe_code)]

use futures_channel::mpsc::{Receiver, Sender, channel};
use futures_executor::LocalPool;
use futures_util::task::LocalSpawnExt;
use futures_util::{SinkExt, StreamExt};

rustward_macros::hiko! {
    async fn customer(var orders: Sender<u32>, amounts: Vec<u32>) {
        for (let amount in amounts) {
            print("ordering ", amount)
            (await orders.send(amount))?
        }
    }

    async fn take(stock: u32, amount: u32) -> u32 {
        if (amount > stock) { throw sold_out, "too few are left" }
        return stock - amount
    }

    async fn shop(var orders: Receiver<u32>, var stock: u32) {
        try {
            while (let Some(amount) = await orders.next()) {
                stock = await take(stock, amount)
                print("sold ", amount)
            } else {
                print("no more orders")
            }
        } catch (sold_out) {
            print($error)
        } finally {
            print("closing with ", stock)
        }
    }
}

fn main() {
    let mut pool = LocalPool::new();
    for amounts in [vec![3, 4], vec![6, 7, 1]] {
        let (sender, receiver) = channel(0);
        pool.spawner().spawn_local(shop(receiver, 10)).expect("the pool is running");
        if let Err(error) = pool.run_until(customer(sender, amounts)) {
            println!("turned away: {error}");
        }
        pool.run();
    }
}
