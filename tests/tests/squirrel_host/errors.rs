//! Where an error says it happened, and recursion.

use crate::{message, started};
use rustward_runtime::squirrel::Object;
use std::thread;

const BARE: u32 = line!();
rustward_macros::squirrel! {
    function inner() {
        throw "broken"
    }
    function outer() {
        inner();
    }
    function through_rust() {
        apply(inner);
    }
    function depth(n) { return n == 0 ? 0 : 1 + depth(n - 1) }
    function endless() { return 1 + endless() }
    function endless_through_rust() { apply(endless_through_rust) }
    class Bottomless { function _get(key) { return this[key] } }
    function watch() { seterrorhandler(function(error) { ::print("saw " + error) }) }
}

#[test]
fn an_error_has_the_rust_files_lines() {
    let script = started(instance());
    let error = script.call::<()>("outer", ()).unwrap_err();
    assert!(error.file().ends_with("errors.rs"), "{error}");
    let stack = error.stack().iter().map(|frame| (frame.function(), frame.line() - BARE));
    assert_eq!(Vec::from_iter(stack), [("inner", 3), ("outer", 6)]);
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.clone().into();
    assert_eq!(boxed.to_string(), format!("{}:{}: broken", error.file(), BARE + 3));
}

#[test]
fn so_has_an_error_in_a_literal() {
    let start = line!();
    rustward_macros::squirrel!(
        "local zero = 0
        print(1 / zero)"
    );
    let error = instance().run().unwrap_err();
    assert_eq!((error.message(), error.line()), ("division by zero", start + 3));
}

#[test]
fn an_error_keeps_its_stack_through_a_rust_function() {
    let script = started(instance());
    script.register("apply", |function: Object| -> Result<(), Box<dyn std::error::Error>> {
        Ok(function.call(())?)
    });
    let output = script.capture_output();
    script.call::<()>("watch", ()).unwrap();
    let error = script.call::<()>("through_rust", ()).unwrap_err();
    let stack = error.stack().iter().map(|frame| (frame.function(), frame.line() - BARE));
    assert_eq!(Vec::from_iter(stack), [("inner", 3), ("through_rust", 9)]);
    assert_eq!((error.message(), &*output.take()), ("broken", "saw broken"));
}

#[test]
fn recursion_does_not_depend_on_the_hosts_stack() {
    let on_a_small_stack = || {
        let script = started(instance());
        script.register("apply", |function: Object| function.call::<()>(()));
        let bottomless: Object = script.call("Bottomless", ()).unwrap();
        assert_eq!(message(script.call::<()>("endless", ())), "stack overflow");
        assert_eq!(message(script.call::<()>("endless_through_rust", ())), "stack overflow");
        assert_eq!(message(bottomless.get::<()>("x")), "stack overflow");
        let deep = script.call("depth", (100_000,)).map_err(|error| error.to_string());
        assert_eq!(deep, Ok(100_000));
    };
    thread::Builder::new().stack_size(2 << 20).spawn(on_a_small_stack).unwrap().join().unwrap();
}
