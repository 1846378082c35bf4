rustward_macros::hiko! {
    fn jumps_out() {
        while (true) {
            try { print(1) } finally { break }
            try { print(2) } finally { goto below }
            try { print(3) } finally { return }
        }
        below: print(4)
    }

    fn error_out() {
        try { print(1) } finally { throw oops }
    }

    fn yield_out() -> int {
        try { yield 1 } finally { yield 2 }
    }

    async fn await_out() {
        try { print(1) } finally { await std::future::ready(()) }
    }

    async fn yield_in_async() -> int {
        yield 1
    }

    fn yield_under_catch_trap() -> int {
        try { yield 1 } catch trap { print($error) }
    }

    async fn await_under_catch_trap() {
        try { await std::future::ready(()) } catch trap { print($error) }
    }
}

fn main() {}
