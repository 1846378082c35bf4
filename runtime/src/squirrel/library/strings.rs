//! The functions of the string library.

use super::builtin::Builtin;
use super::checked::{bytes, c_string};
use super::format::format;
use super::numerals::{is_space, without_leading_space};
use crate::squirrel::errors::Result;
use crate::squirrel::free_list;
use crate::squirrel::value::{NULL, Value};
use crate::squirrel::vm::Vm;

pub(super) static FUNCTIONS: &[Builtin] = &[
    Builtin::new("format", -2, ".s", |vm, _, given| format(vm, bytes(&given[0]), &given[1..])),
    Builtin::new("printf", -2, ".s", |vm, _, given| {
        let text = format(vm, bytes(&given[0]), &given[1..])?;
        vm.output.borrow_mut().write(c_string(&text));
        Ok(NULL)
    }),
    Builtin::new("strip", 2, ".s", |_, _, given| {
        Ok(Value::string(without_trailing_space(without_leading_space(bytes(&given[0])))))
    }),
    Builtin::new("lstrip", 2, ".s", |_, _, given| {
        Ok(Value::string(without_leading_space(c_string(&given[0]))))
    }),
    Builtin::new("rstrip", 2, ".s", |_, _, given| {
        Ok(Value::string(without_trailing_space(bytes(&given[0]))))
    }),
    Builtin::new("split", -3, ".ssb", split),
    Builtin::new("escape", 2, ".s", |_, _, given| Ok(escape(bytes(&given[0])))),
    Builtin::new("startswith", 3, ".ss", |_, _, given| {
        Ok(bytes(&given[0]).starts_with(bytes(&given[1])).into())
    }),
    Builtin::new("endswith", 3, ".ss", |_, _, given| {
        Ok(bytes(&given[0]).ends_with(bytes(&given[1])).into())
    }),
];

fn without_trailing_space(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|&byte| !is_space(byte)).map_or(0, |last| last + 1)]
}

/// An empty piece at the very end is always left out.
fn split(vm: &Vm, _: &Value, given: &[Value]) -> Result<Value> {
    let (separators, skips_empty) = (bytes(&given[1]), given.get(2).is_some_and(Value::is_true));
    if separators.is_empty() {
        return vm.fail("empty separators string");
    }
    let mut is_separator = [false; 256];
    separators.iter().for_each(|&byte| is_separator[usize::from(byte)] = true);
    let separates = |byte: &u8| is_separator[usize::from(*byte)];
    let pieces = c_string(&given[0]).split_inclusive(separates).map(|piece| match piece {
        [piece @ .., last] if separates(last) => piece,
        _ => piece,
    });
    let mut kept = Vec::new();
    for piece in pieces.filter(|piece| !(skips_empty && piece.is_empty())) {
        free_list::push(&mut kept, Value::string(piece));
    }
    Ok(vm.array_of(kept))
}

fn escape(text: &[u8]) -> Value {
    let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
    let mut escaped = Value::string("");
    for &byte in text {
        match byte {
            0 => escaped.push_bytes(b"\\0"),
            b'\\' | b'"' | b'\'' => escaped.push_bytes(&[b'\\', byte]),
            b' '..=b'~' => escaped.push_bytes(&[byte]),
            _ => {
                // The reference widens a signed byte to 32 bits.
                escaped.push_bytes(if byte.is_ascii() { b"\\x" } else { b"\\xffffff" });
                escaped.push_bytes(&[digit(byte >> 4), digit(byte & 15)]);
            }
        }
    }
    escaped
}
