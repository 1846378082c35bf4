rustward_macros::hiko! {
    fn fixed(n: int) {
        n += 1
    }

    fn moved(text: String) {
        drop(text)
        print(text)
    }

    fn borrows_what_it_owns() -> usize {
        let text = String::from("owned")
        let view = &text
        yield 0
        yield view.len()
    }
}

fn main() {}
