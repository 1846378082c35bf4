//! `hiko!` with items: to Rust, a function with `yield` returns an iterator.

#![deny(warnings)]
#![forbid(unsafe_code)]

rustward_macros::hiko! {
    /// Every prime, without end.
    fn primes() -> u64 {
        candidates: for (let n in 2_u64..) {
            for (var divisor: u64 = 2; divisor * divisor <= n; divisor += 1) {
                if (n.is_multiple_of(divisor)) { continue candidates }
            }
            yield n
        }
    }

    /// The numbers in a list such as `1-3,7`. It can throw, so its items are `Result`s.
    fn pages(list: &str) -> u32 {
        for (let part in list.split(',')) {
            let (first, last) = part.split_once('-').unwrap_or((part, part))
            let range = first.parse::<u32>()?..=last.parse::<u32>()?
            if (range.is_empty()) { throw backwards, "a range must rise" }
            for (let page in range) { yield page }
        }
    }
}

fn main() {
    let twins = primes().zip(primes().skip(1)).filter(|(low, high)| high - low == 2);
    println!("twins: {:?}", Vec::from_iter(twins.take(4)));
    println!("sum below 100: {}", primes().take_while(|&prime| prime < 100).sum::<u64>());

    for list in ["1-3,7", "1,9-5", "1,x"] {
        match pages(list).collect::<Result<Vec<_>, HikoError>>() {
            Ok(pages) => println!("{list}: {pages:?}"),
            Err(error) => println!("{list}: {error}"),
        }
    }
}
