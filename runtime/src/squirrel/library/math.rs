//! The math library.

use super::builtin::{self, Builtin, direct};
use super::checked::{float, integer};
use crate::squirrel::table::Table;
use crate::squirrel::value::NULL;
use crate::squirrel::vm::Vm;

macro_rules! unary {
    ($name:literal, $method:ident) => {
        direct!(
            One(x),
            Builtin::new($name, 2, ".n", |_, _, given| Ok(float(&given[0]).$method().into()))
        )
    };
}

static FUNCTIONS: &[Builtin] = &[
    unary!("sqrt", sqrt),
    unary!("sin", sin),
    unary!("cos", cos),
    unary!("asin", asin),
    unary!("acos", acos),
    unary!("log", ln),
    unary!("log10", log10),
    unary!("tan", tan),
    unary!("atan", atan),
    unary!("floor", floor),
    unary!("ceil", ceil),
    unary!("exp", exp),
    unary!("fabs", abs),
    Builtin::new("atan2", 3, ".nn", |_, _, given| {
        Ok(float(&given[0]).atan2(float(&given[1])).into())
    }),
    direct!(
        Two(x, y),
        Builtin::new("pow", 3, ".nn", |_, _, given| Ok(float(&given[0])
            .powf(float(&given[1]))
            .into()))
    ),
    // The reference's is C's, which takes 32 bits.
    direct!(
        One(x),
        Builtin::new("abs", 2, ".n", |_, _, given| {
            Ok(i64::from((integer(&given[0]) as i32).wrapping_abs()).into())
        })
    ),
    Builtin::new("srand", 2, ".n", |vm, _, given| {
        vm.random.replace(Random::new(integer(&given[0]) as u32));
        Ok(NULL)
    }),
    direct!(
        Zero(),
        Builtin::new("rand", 1, "", |vm, _, _| Ok(i64::from(vm.random.borrow_mut().next()).into()))
    ),
];

pub(super) fn install(vm: &Vm, root: &Table) {
    builtin::install(vm, root, FUNCTIONS);
    root.insert_named("RAND_MAX", i64::from(i32::MAX));
    root.insert_named("PI", std::f32::consts::PI);
}

const LONG_LAG: usize = 31;
const SHORT_LAG: usize = 3;

/// The sequence of the GNU C library: each number is the sum of two earlier ones.
pub(in crate::squirrel) struct Random {
    recent: [u32; LONG_LAG],
    at: usize,
}

impl Random {
    pub fn new(seed: u32) -> Random {
        let mut recent = [seed.max(1); LONG_LAG];
        for at in 1..LONG_LAG {
            let product = i64::from(recent[at - 1] as i32) * 16807;
            recent[at] = product.rem_euclid(i32::MAX.into()) as u32;
        }
        let mut random = Random { recent, at: 0 };
        for _ in 0..10 * LONG_LAG {
            random.next();
        }
        random
    }

    fn next(&mut self) -> u32 {
        let oldest = (self.at + SHORT_LAG) % LONG_LAG;
        self.recent[oldest] = self.recent[oldest].wrapping_add(self.recent[self.at]);
        self.at = (self.at + 1) % LONG_LAG;
        self.recent[oldest] >> 1
    }
}
