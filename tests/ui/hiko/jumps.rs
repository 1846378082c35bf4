rustward_macros::hiko! {
    fn into_try() {
        goto inside
        try { inside: print("try") } finally { print("finally") }
    }

    fn into_catch() {
        goto inside
        try { throw oops } catch { inside: print("catch") }
    }

    fn into_finally() {
        goto inside
        try { print("try") } finally { inside: print("finally") }
    }

    fn into_for_in() {
        goto inside
        for (let n in 0..3) { inside: print("body") }
    }

    fn ambiguous_case(n: int) {
        goto case 1
        switch (n) { case 1: print("first") }
        switch (n) { case 1: print("second") }
    }

    fn label_of_another_function() {
        goto inside
    }

    fn skips_a_value() {
        goto below
        let skipped = 1
        below: print(skipped)
    }

    fn break_outside_a_loop() {
        break
    }
}

fn main() {}
