// Recursion, and a tree of expressions that is evaluated by virtual calls.
use std::hint::black_box;

trait Term {
    fn value(&self, x: f64) -> f64;
}

struct Variable;
struct Constant(f64);
struct Sum(Box<dyn Term>, Box<dyn Term>);
struct Product(Box<dyn Term>, Box<dyn Term>);

impl Term for Variable {
    fn value(&self, x: f64) -> f64 {
        x
    }
}

impl Term for Constant {
    fn value(&self, _: f64) -> f64 {
        self.0
    }
}

impl Term for Sum {
    fn value(&self, x: f64) -> f64 {
        self.0.value(x) + self.1.value(x)
    }
}

impl Term for Product {
    fn value(&self, x: f64) -> f64 {
        self.0.value(x) * self.1.value(x)
    }
}

fn grow(depth: i64) -> Box<dyn Term> {
    match depth {
        0 => Box::new(Variable),
        1 => Box::new(Constant(0.5)),
        _ if depth % 3 == 0 => Box::new(Product(grow(depth - 1), grow(depth - 2))),
        _ => Box::new(Sum(grow(depth - 1), grow(depth - 2))),
    }
}

fn fibonacci(n: i64) -> i64 {
    if n < 2 { n } else { fibonacci(n - 1) + fibonacci(n - 2) }
}

fn main() {
    let term = grow(black_box(12));
    let sum: f64 = (0..200_000).map(|step| term.value(f64::from(step) / 1_000_000.0)).sum();
    println!("{} {}", sum as i64, fibonacci(black_box(38)));
}
