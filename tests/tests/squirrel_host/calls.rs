//! Running, calling and converting.

use crate::{message, started};
use rustward_runtime::squirrel::{Bytes, Error, FromScript, IntoScript, Object};
use std::collections::{BTreeMap, HashMap};

rustward_macros::squirrel! {
    count <- 0;
    function same(value) { return value }
    function kind(value) { return typeof value }
    function bump(by = 1) { print("bump " + by + ";"); return count += by }
    function all(...) { return vargv }
    function squares(limit) { for (local n = 1; n <= limit; n++) yield n * n; return -1 }
    function failing() { yield 1; throw "spent" }
    function read_line() {
        local line = "", byte;
        while ((byte = stdin.readn(98)) != 10) line += byte.tochar();
        return line
    }
    class Point {
        x = 1;
        function moved(by) { return x += by }
        function _get(key) { return key + "?" }
    }
    return vargv.len() ? vargv[0] + vargv[1] : null
}

fn round_trip<T: FromScript>(value: impl IntoScript) -> Result<T, Error> {
    started(instance()).call("same", (value,))
}

#[test]
fn a_run_has_arguments_and_a_result() {
    assert_eq!(instance().run_with((40, 2)), Ok(42));
    assert_eq!(instance().run_with(vec!["a", "b"]), Ok("ab".to_owned()));
    assert_eq!(message(instance().call::<()>("same", (1,))), "the index 'same' does not exist");
}

#[test]
fn a_literal_holds_what_rusts_lexer_refuses() {
    rustward_macros::squirrel!(
        r#"
        # A comment, and a verbatim string.
        return @"a\q" + '\''
        "#
    );
    assert_eq!(instance().run_with(()), Ok("a\\q39".to_owned()));
}

#[test]
fn instances_have_their_own_globals_and_output() {
    let (one, other) = (started(instance()), started(instance()));
    let outputs = [one.capture_output(), other.capture_output()];
    other.set("count", 100).unwrap();
    assert_eq!((one.call("bump", ()), other.call("bump", (5,))), (Ok(1), Ok(105)));
    assert_eq!((one.get("count"), other.get("count")), (Ok(1), Ok(105)));
    assert_eq!(outputs.map(|output| output.take()), ["bump 1;", "bump 5;"]);
    assert_eq!(message(other.set("x", one.root())), "the object belongs to another instance");
}

#[test]
fn the_host_gives_the_input() {
    let script = started(instance());
    script.input("one\ntwo\n".as_bytes());
    let lines = [(); 2].map(|()| script.call::<String>("read_line", ()).unwrap());
    assert_eq!(lines, ["one", "two"]);
}

#[test]
fn values_arrive_as_the_scripts_types() {
    let script = started(instance());
    let table = HashMap::from([(1, 2)]);
    let values = ((), None::<u8>, true, 1u8, 1.5, "a", Bytes(vec![0]), vec![0u8], &[1][..], table);
    let all: Vec<Object> = script.call("all", values).unwrap();
    let kinds = all.iter().map(|value| script.call::<String>("kind", (value,)).unwrap());
    assert_eq!(
        Vec::from_iter(kinds).join(" "),
        "null null bool integer float string string array array table"
    );
}

#[test]
fn values_come_back() {
    assert_eq!(round_trip(i64::MIN), Ok(i64::MIN));
    assert_eq!(round_trip(0.1), Ok(f64::from(0.1f32)));
    assert_eq!(round_trip(16_777_217), Ok(16_777_217.0));
    assert_eq!(round_trip("é\0"), Ok("é\0".to_owned()));
    assert_eq!(round_trip(Bytes(vec![255, 0])), Ok(Bytes(vec![255, 0])));
    assert_eq!(round_trip([Some(true), None]), Ok(vec![Some(true), None]));
    let map = BTreeMap::from([("a".to_owned(), vec![1]), ("b".to_owned(), vec![])]);
    assert_eq!(round_trip(map.clone()), Ok(HashMap::<_, _>::from_iter(map)));
}

#[test]
fn a_value_that_does_not_fit_is_an_error() {
    assert_eq!(message(round_trip::<u8>(256)), "256 is out of range for u8");
    assert_eq!(message(round_trip::<usize>(-1)), "-1 is out of range for usize");
    assert_eq!(
        message(round_trip::<()>(1u64 << 63)),
        "9223372036854775808 is out of range for an integer"
    );
    assert_eq!(message(round_trip::<i32>(1.0)), "expected 'integer', found 'float'");
    assert_eq!(message(round_trip::<bool>(())), "expected 'bool', found 'null'");
    assert_eq!(message(round_trip::<String>(Bytes(vec![255]))), "the string is not UTF-8");
    assert_eq!(
        message(round_trip::<BTreeMap<String, Vec<u8>>>(HashMap::from([("a", [1, -1])]))),
        "slot 'a': item 1: -1 is out of range for u8"
    );
    assert_eq!(message(round_trip::<()>(HashMap::from([((), 1)]))), "null cannot be used as index");
}

#[test]
fn a_handle_reaches_members_as_the_script_does() {
    let script = started(instance());
    let point: Object = script.call("Point", ()).unwrap();
    point.set("x", 10).unwrap();
    assert_eq!(point.call_method("moved", (5,)), Ok(15));
    assert_eq!((point.get("x"), point.get("y")), (Ok(15), Ok("y?".to_owned())));
    assert_eq!(message(point.set("count", 1)), "the index 'count' does not exist");

    let array: Object = script.call("all", (1, 2)).unwrap();
    array.set(0, 7).unwrap();
    array.call_method::<()>("append", (3,)).unwrap();
    assert_eq!(array.to(), Ok(vec![7, 2, 3]));
    assert_eq!(message(array.call::<()>(())), "attempt to call 'array'");
    assert_eq!(script.get::<Object>("same").unwrap().call((4,)), Ok(4));
}

#[test]
fn an_iterator_takes_what_foreach_takes() {
    let script = started(instance());
    let squares: Object = script.call("squares", (4,)).unwrap();
    assert_eq!(squares.iter().next(), Some(Ok(1)));
    assert_eq!(squares.iter().collect::<Result<Vec<u8>, _>>(), Ok(vec![4, 9, 16]));
    assert_eq!(squares.iter::<u8>().next(), None);

    let table: Object = script.call("same", (HashMap::from([("a", 1)]),)).unwrap();
    assert_eq!(Vec::from_iter(table.entries()), [Ok(("a".to_owned(), 1))]);

    let items = |object: Object| {
        Vec::from_iter(object.iter::<u8>().map(|item| item.map_err(|it| it.message().to_owned())))
    };
    assert_eq!(items(script.call("failing", ()).unwrap()), [Ok(1), Err("spent".into())]);
    assert_eq!(items(script.get("count").unwrap()), [Err("cannot iterate integer".into())]);
}
