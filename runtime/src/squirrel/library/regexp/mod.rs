//! The class `regexp`.

mod matcher;
mod pattern;

use super::builtin::Builtin;
use super::checked::{bytes, c_string, count, integer};
use super::standard::{construct, unusable};
use crate::squirrel::errors::Result;

use crate::squirrel::value::{NULL, Value};
use crate::squirrel::vm::Vm;
use matcher::Matcher;
use pattern::Pattern;
use std::ops::Range;
use std::rc::Rc;

pub(super) static METHODS: &[Builtin] = &[
    Builtin::new("constructor", 2, ".s", constructor),
    Builtin::new("search", -2, "xsn", |vm, this, given| {
        search(vm, this, given, |start, groups| span(vm, start, &groups[0]))
    }),
    Builtin::new("match", 2, "xs", |vm, this, given| {
        let (pattern, text) = (pattern(vm, this)?, c_string(&given[0]));
        Ok((Matcher::new(vm, &pattern, text).end_of_match_at(0)? == Some(text.len())).into())
    }),
    Builtin::new("capture", -2, "xsn", |vm, this, given| {
        search(vm, this, given, |start, groups| {
            let place = |group: &Range<usize>| match group.is_empty() {
                true => span(vm, 0, &(0..0)),
                false => span(vm, start, group),
            };
            vm.array_of(groups.iter().map(place).collect())
        })
    }),
    Builtin::new("subexpcount", 1, "x", |vm, this, _| Ok(count(pattern(vm, this)?.groups))),
    Builtin::new("_typeof", 1, "x", |vm, _, _| Ok(vm.value("regexp"))),
];

fn pattern(vm: &Vm, this: &Value) -> Result<Rc<Pattern>> {
    this.payload().ok_or_else(|| unusable(vm, this, "regexp"))
}

fn constructor(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    if this.payload::<Pattern>().is_some() {
        return vm.fail("invalid regexp object");
    }
    let pattern = Pattern::new(c_string(&given[0])).or_else(|why| vm.fail(why))?;
    construct(vm, this, "regexp", Rc::new(pattern))
}

fn span(vm: &Vm, offset: usize, span: &Range<usize>) -> Value {
    vm.table(2)
        .slot("begin", count(offset + span.start))
        .slot("end", count(offset + span.end))
        .end()
}

/// `describe` gets where the search started, and each group's place from there.
fn search(
    vm: &Vm,
    this: &Value,
    given: &[Value],
    describe: impl Fn(usize, &[Range<usize>]) -> Value,
) -> Result<Value> {
    let (pattern, whole) = (pattern(vm, this)?, bytes(&given[0]));
    let start =
        usize::try_from(given.get(1).map_or(0, integer)).ok().filter(|&at| at <= whole.len());
    let start = start.ok_or_else(|| vm.error("index out of range"))?;
    let text = &whole[start..];
    let mut matcher = Matcher::new(vm, &pattern, text);
    for (at, _) in text.iter().enumerate().take_while(|(_, byte)| **byte != 0) {
        if matcher.end_of_match_at(at)?.is_some() {
            return Ok(describe(start, &matcher.groups));
        }
    }
    Ok(NULL)
}
