//! Rust functions that a script calls.

use crate::{message, started};
use rustward_runtime::squirrel::{Error, Object};
use std::panic::{self, AssertUnwindSafe};

rustward_macros::squirrel! {
    function caught(f) { try { f() } catch (error) { return error } }
    function thrown_table() { return caught(function() { apply(function() { throw {code = 7} }) }) }
    function nested() { return apply(function() { return apply(function() { return 5 }) }) }
    function talk() { print("before"); local seen = peek(); print("after"); return seen }
    function pausing() { yield suspend(1) }
    function in_thread() { return newthread(function() { return first(pausing()) }).call() }
}

#[test]
fn arguments_are_checked() {
    let script = instance();
    script.register("repeat", |text: &str, times: Option<usize>| text.repeat(times.unwrap_or(2)));
    assert_eq!(script.call("repeat", ("ab", 3)), Ok("ababab".to_owned()));
    assert_eq!(script.call("repeat", ("ab",)), Ok("abab".to_owned()));
    assert_eq!(message(script.call::<()>("repeat", ())), "wrong number of parameters");
    assert_eq!(message(script.call::<()>("repeat", ("a", 1, 2))), "wrong number of parameters");
    assert_eq!(
        message(script.call::<()>("repeat", ("a", "b"))),
        "parameter 2: expected 'integer', found 'string'"
    );
}

#[test]
fn a_result_may_borrow_from_an_argument() {
    fn longer<'a>(one: &'a str, other: &'a str) -> &'a str {
        if one.len() > other.len() { one } else { other }
    }
    let script = instance();
    script.register("trim", str::trim);
    script.register("longer", longer);
    assert_eq!(script.call("trim", (" a ",)), Ok("a".to_owned()));
    assert_eq!(script.call("longer", ("a", "bc")), Ok("bc".to_owned()));
}

#[test]
fn the_script_catches_a_rust_error() {
    let script = started(instance());
    script.register("refuse", || Err::<(), _>("no"));
    let refuse: Object = script.get("refuse").unwrap();
    assert_eq!(script.call("caught", (refuse,)), Ok("no".to_owned()));

    script.register("apply", |function: Object| function.call::<Object>(()));
    assert_eq!(script.call::<Object>("thrown_table", ()).unwrap().get("code"), Ok(7));
}

#[test]
fn only_a_closure_that_changes_nothing_can_be_reentered() {
    let script = started(instance());
    script.register("apply", |function: Object| function.call::<i64>(()));
    assert_eq!(script.call("nested", ()), Ok(5));

    let mut calls = 0;
    script.register_mut("apply", move |function: Option<Object>| {
        calls += 1;
        function.map_or(Ok(calls), |function| function.call::<i64>(()))
    });
    assert_eq!(message(script.call::<()>("nested", ())), "'apply' is already running");
    assert_eq!(script.call("apply", ()), Ok(2));
}

#[test]
fn output_is_flushed_before_rust_runs() {
    let script = started(instance());
    let output = script.capture_output();
    script.register("peek", move || output.take());
    assert_eq!(script.call("talk", ()), Ok("before".to_owned()));
    assert_eq!(script.call("peek", ()), Ok("after".to_owned()));
}

#[test]
fn a_thread_cannot_suspend_across_rust() {
    let script = started(instance());
    script.register("first", |items: Object| -> Result<_, Error> {
        items.iter::<i64>().next().transpose()
    });
    assert_eq!(
        message(script.call::<()>("in_thread", ())),
        "cannot suspend through native calls/metamethods"
    );
}

#[test]
fn a_panic_reaches_the_caller_and_leaves_the_instance_usable() {
    let script = started(instance());
    script.register("apply", |_: Object| -> () { panic::resume_unwind(Box::new(7)) });
    let panic = panic::catch_unwind(AssertUnwindSafe(|| script.call::<()>("nested", ())));
    assert_eq!(panic.unwrap_err().downcast_ref(), Some(&7));
    script.register("apply", |function: Object| function.call::<i64>(()));
    assert_eq!(script.call("nested", ()), Ok(5));
}
