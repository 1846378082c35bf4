//! The methods of strings, numbers and bools.

use super::builtin::{Builtin, direct};
use super::checked::{bytes, c_string, count, integer, range};
use super::delegates::{TO_STRING, WEAKREF};
use super::numerals;
use crate::squirrel::errors::Result;
use crate::squirrel::value::{NULL, Value};
use crate::squirrel::vm::Vm;

pub(super) static STRING_METHODS: &[Builtin] = &[
    direct!(Zero(), Builtin::new("len", 1, "s", |_, this, _| Ok(count(bytes(this).len())))),
    Builtin::new("tointeger", -1, "sn", |vm, this, given| {
        Ok(integer(&parse(vm, this, given.first().map_or(10, integer))?).into())
    }),
    Builtin::new("tofloat", 1, "s", |vm, this, _| Ok(to_float(&parse(vm, this, 10)?))),
    TO_STRING,
    direct!(
        Two(start, end),
        Builtin::new("slice", -1, "snn", |vm, this, given| {
            Ok(Value::string(&bytes(this)[range(vm, given, bytes(this).len())?]))
        })
    ),
    Builtin::new("find", -2, "ssn", |_, this, given| Ok(find(this, given).map_or(NULL, count))),
    Builtin::new("tolower", -1, "snn", |vm, this, given| {
        change_case(vm, bytes(this), given, <[u8]>::make_ascii_lowercase)
    }),
    Builtin::new("toupper", -1, "snn", |vm, this, given| {
        change_case(vm, bytes(this), given, <[u8]>::make_ascii_uppercase)
    }),
    WEAKREF,
];

pub(super) static NUMBER_METHODS: &[Builtin] = &[
    direct!(Zero(), Builtin::new("tointeger", 1, "n|b", |_, this, _| Ok(integer(this).into()))),
    direct!(Zero(), Builtin::new("tofloat", 1, "n|b", |_, this, _| Ok(to_float(this)))),
    TO_STRING,
    direct!(
        Zero(),
        Builtin::new("tochar", 1, "n|b", |_, this, _| Ok(
            Value::short(&[integer(this) as u8]).unwrap_or_default()
        ))
    ),
    WEAKREF,
];

fn to_float(number: &Value) -> Value {
    number.as_float().unwrap_or_else(|| integer(number) as f32).into()
}

/// It is read as a float if there is a point anywhere in it, or an `e` that the base has no use for.
fn parse(vm: &Vm, string: &Value, base: i64) -> Result<Value> {
    let text = c_string(string);
    let marks_float = |&byte: &u8| byte == b'.' || (base <= 13 && matches!(byte, b'e' | b'E'));
    let number = match text.iter().any(marks_float) {
        true => numerals::leading_float(text).map(|float| (float as f32).into()),
        false => numerals::leading_integer(text, base as u32).map(Value::from),
    };
    number.ok_or_else(|| vm.error("cannot convert the string"))
}

/// Both strings end at a zero byte.
fn find(this: &Value, given: &[Value]) -> Option<usize> {
    // So many places are tried before a searcher is worth building.
    const QUICK_TRIES: usize = 4;
    let (text, wanted) = (bytes(this), c_string(&given[0]));
    let mut at =
        usize::try_from(given.get(1).map_or(0, integer)).ok().filter(|&at| at < text.len())?;
    let Some(&first) = wanted.first() else { return Some(at) };
    for _ in 0..QUICK_TRIES {
        at += memchr::memchr2(first, 0, &text[at..]).filter(|found| text[at + found] == first)?;
        if text[at..].starts_with(wanted) {
            return Some(at);
        }
        at += 1;
    }
    let end = at + memchr::memmem::find(&text[at..], wanted)?;
    memchr::memchr(0, &text[at..end]).is_none().then_some(end)
}

fn change_case(
    vm: &Vm,
    text: &[u8],
    bounds: &[Value],
    change: impl Fn(&mut [u8]),
) -> Result<Value> {
    const CHUNK: usize = 64;
    let range = range(vm, bounds, text.len())?;
    let mut result = Value::string(&text[..range.start]);
    for chunk in text[range.clone()].chunks(CHUNK) {
        let changed = &mut [0; CHUNK][..chunk.len()];
        changed.copy_from_slice(chunk);
        change(changed);
        result.push_bytes(changed);
    }
    result.push_bytes(&text[range.end..]);
    Ok(result)
}
