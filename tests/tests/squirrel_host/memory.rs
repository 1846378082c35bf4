//! When Rust values in a script are dropped.

use crate::{message, started};
use rustward_runtime::squirrel::{Class, Members, Object};
use std::cell::RefCell;
use std::rc::Rc;

/// It runs its closure when it is dropped.
struct Probe(Box<dyn Fn()>);

impl Drop for Probe {
    fn drop(&mut self) {
        self.0();
    }
}

impl Class for Probe {
    const NAME: &str = "Probe";

    fn define(_: &mut Members<Probe>) {}
}

#[derive(Clone, Default)]
struct Dropped(Rc<RefCell<Vec<&'static str>>>);

impl Dropped {
    fn probe(&self, name: &'static str) -> Probe {
        let names = self.0.clone();
        Probe(Box::new(move || names.borrow_mut().push(name)))
    }

    fn take(&self) -> Vec<&'static str> {
        let mut names = self.0.take();
        names.sort();
        names
    }
}

rustward_macros::squirrel! {
    function same(value) { return value }
    function cycle(value) { local table = {held = value}; table.me <- table; return table }
    function in_generator(value) { yield 1; yield value }
    function in_thread(value) {
        ::thread <- newthread(function(held) { suspend(); return held });
        ::thread.call(value)
    }
    function chain(value, length) {
        for (local n = 0; n < length; n++) value = [value];
        ::kept <- value
    }
    function throwing(value) { throw "first" }
    function leaving(how) {
        ::box <- [0, probe()];
        ::slots <- {held = probe()};
        how();
        return ::box.len() * 10 + ::slots.len()
    }
    function fill() { ::box.push(0); ::slots[::slots.len()] <- 0 }
    ways <- [
        @() ::box.resize(1), @() ::box.remove(1), @() ::box.clear(), @() ::box[1] = 0, @() ::box.apply(@(item) 0),
        @() delete ::slots.held, @() ::slots.clear(), @() ::slots.held = 0, @() ::slots.held <- 0,
    ];
    function quitting() { quit(); return same(3) }
}

#[test]
fn a_value_is_dropped_with_its_last_reference() {
    let (script, dropped) = (started(instance()), Dropped::default());
    script.call::<()>("same", (dropped.probe("passed"),)).unwrap();
    assert_eq!(dropped.take(), ["passed"]);

    script.set("kept", dropped.probe("kept")).unwrap();
    let handle: Object = script.get("kept").unwrap();
    script.set("kept", ()).unwrap();
    assert!(dropped.take().is_empty());
    drop(handle);
    assert_eq!(dropped.take(), ["kept"]);
}

#[test]
fn the_collector_frees_cycles_that_rust_does_not_hold() {
    let (script, dropped) = (started(instance()), Dropped::default());
    script.call::<()>("cycle", (dropped.probe("lost"),)).unwrap();
    let held: Object = script.call("cycle", (dropped.probe("held"),)).unwrap();
    assert!(dropped.take().is_empty());
    assert!(script.collect_garbage() > 0);
    assert_eq!(dropped.take(), ["lost"]);
    assert_eq!(script.collect_garbage(), 0);
    assert_eq!(held.get::<Object>("me").unwrap().type_name(), "table");
}

#[test]
fn dropping_the_instance_frees_everything() {
    let (script, dropped) = (started(instance()), Dropped::default());
    script.call::<()>("cycle", (dropped.probe("cycle"),)).unwrap();
    script.call::<()>("in_thread", (dropped.probe("thread"),)).unwrap();
    script.call::<()>("chain", (dropped.probe("chain"), 200_000)).unwrap();
    let generator: Object = script.call("in_generator", (dropped.probe("generator"),)).unwrap();
    assert_eq!(generator.iter().next(), Some(Ok(1)));
    let captured = (script.root(), dropped.probe("closure"));
    script.register("root", move || {
        let (root, _) = &captured;
        root.clone()
    });
    assert!(dropped.take().is_empty());

    drop(script);
    assert_eq!(dropped.take(), ["chain", "closure", "cycle", "generator", "thread"]);
    assert_eq!(message(generator.iter::<()>().next().unwrap()), "the instance has been dropped");
    assert_eq!(message(generator.call::<()>(())), "the instance has been dropped");
}

#[test]
fn a_drop_may_use_the_script() {
    let (script, messages) = (started(instance()), Rc::new(RefCell::new(Vec::new())));
    let probe = || {
        let (root, messages) = (script.root(), messages.clone());
        Probe(Box::new(move || messages.borrow_mut().push(message(root.get::<()>("absent")))))
    };
    assert_eq!(message(script.call::<()>("throwing", (probe(),))), "first");
    script.set("kept", probe()).unwrap();
    drop(script);
    assert_eq!(
        messages.take(),
        ["the index 'absent' does not exist", "the instance has been dropped"]
    );
}

#[test]
fn a_drop_may_change_the_container_that_it_leaves() {
    let sizes = (0..9).map(|way| {
        let script = started(instance());
        let root = script.root();
        script.register("probe", move || {
            let root = root.clone();
            Probe(Box::new(move || _ = root.call_method::<()>("fill", ())))
        });
        let ways: Vec<Object> = script.get("ways").unwrap();
        script.call::<i64>("leaving", (&ways[way],)).unwrap()
    });
    assert_eq!(Vec::from_iter(sizes), [22, 22, 12, 32, 32, 31, 31, 32, 32]);
}

#[test]
fn an_instance_that_is_dropped_in_a_call_lasts_until_that_returns() {
    let (script, dropped) = (started(instance()), Dropped::default());
    let (owner, root) = (Rc::new(RefCell::new(None)), script.root());
    script.set("kept", dropped.probe("kept")).unwrap();
    script.register("quit", {
        let owner = owner.clone();
        move || drop(owner.take())
    });
    owner.replace(Some(script));
    assert_eq!(root.call_method("quitting", ()), Ok(3));
    assert_eq!(dropped.take(), ["kept"]);
}
