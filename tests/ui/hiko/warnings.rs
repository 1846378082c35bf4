#![deny(deprecated)]

struct Byte(u8);

impl Byte {
    rustward_macros::hiko! {
        fn doubled(&self) -> u8 {
            switch (self.0) { case 1 | 2: return 0 }
            return self.0
            * 2
        }
    }
}

fn main() {
    rustward_macros::hiko!("return; print(Byte(1).doubled())");
}
