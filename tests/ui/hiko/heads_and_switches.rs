rustward_macros::hiko! {
    fn assignment_as_condition(var n: int) {
        if (n = 5) { print(n) }
    }
}

rustward_macros::hiko! {
    fn pattern_as_switch_head(n: Option<int>) {
        switch (let Some(m) = n) { default: print("any") }
    }

    fn constant_spelled_twice(n: int) {
        switch (n) {
        case 1, 2: break
        case 1: break
        }
    }

    fn case_runs_on(n: int) {
        switch (n) {
        case 1: print("one")
        case 2: print("two")
        }
    }

    fn fallthrough_into_binding_case(n: Option<int>) {
        switch (n) {
        case None: fallthrough
        case Some(let m): print(m)
        }
    }

    fn goto_into_binding_case(n: Option<int>) {
        switch (n) {
        case None: goto inside
        case Some(let m): inside: print(m)
        }
    }
}

rustward_macros::hiko! {
    fn block_without_braces(n: int) {
        if (n) print(n)
    }
}

fn main() {}
