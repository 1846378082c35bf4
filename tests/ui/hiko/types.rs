struct Opaque;

rustward_macros::hiko! {
    fn wrong_type() {
        let n: int = "text"
    }

    fn wrong_item() -> int {
        yield "text"
    }

    fn no_truth() {
        if (Opaque) { print("true") }
    }
}

fn main() {}
