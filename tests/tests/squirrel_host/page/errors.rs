rustward_macros::squirrel! {
    function half(n) { return n / 2 }
}

fn main() {
    let script = instance();
    script.run().unwrap();
    let error = script.call::<i64>("half", ("ten",)).unwrap_err();
    assert_eq!(error.message(), "arith op / on between 'string' and 'integer'");
    assert_eq!(error.stack()[0].function(), "half");

    let error = script.call::<String>("half", (10,)).unwrap_err();
    assert_eq!(error.message(), "expected 'string', found 'integer'");
    assert_eq!(error.line(), 0);
}
