rustward_macros::hiko! {
    fn fail() -> int { throw oops }

    fn bare_call() {
        fail()
    }

    fn list_is_incomplete() throws(other) {
        try fail()
    }

    fn in_a_closure() {
        let call = || try fail()
    }

    struct Loud;

    impl Drop for Loud {
        fn drop(&mut self) { throw oops }
    }

    fn outside_catch() {
        print($error)
        throw
    }
}

rustward_macros::hiko! {
    fn catch_after_else(n: int) {
        if (n) { print(1) } elif (n - 1) { print(2) } else { print(3) } catch { print(4) }
    }
}

fn main() {}
