rustward_macros::cleet! {
    inner(width: Int, margin: Int): Int { return width-margin; }
    half(n: Int): Int { return n / 2.0; }
}

fn main() {}
