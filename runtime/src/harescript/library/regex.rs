//! RegEx and JSRegEx. Both have JavaScript's syntax, with POSIX's classes too, and match bytes.

use super::encodings::hex;
use super::prelude::*;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

const CLASSES: [(&str, &str); 10] = [
    ("[:alpha:]", "A-Za-z"),
    ("[:digit:]", "0-9"),
    ("[:alnum:]", "A-Za-z0-9"),
    ("[:upper:]", "A-Z"),
    ("[:lower:]", "a-z"),
    ("[:space:]", "\\s"),
    ("[:blank:]", " \\t"),
    ("[:xdigit:]", "0-9A-Fa-f"),
    ("[:punct:]", "!-/:-@\\[-`{-~"),
    ("[:word:]", "\\w"),
];

/// The whole match, and then each group.
type Groups = Vec<Option<Range<usize>>>;

struct Pattern {
    source: Text,
    /// With the flags that it was compiled for, since a script can change those.
    compiled: RefCell<Option<(String, Rc<regress::Regex>)>>,
}

/// A byte beyond ASCII stands as a character for private use, which is no space and has no case.
/// Otherwise a pattern could match a part of a UTF-8 character for what it would be in Latin-1.
fn character(byte: u8) -> char {
    let shift = if byte.is_ascii() { 0 } else { 0xE000 };
    char::from_u32(shift + u32::from(byte)).unwrap_or_default()
}

fn widened(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    if bytes.is_ascii() { shown(bytes) } else { bytes.iter().copied().map(character).collect() }
}

/// The pattern, for text that is `widened`.
fn translated(mut source: &[u8]) -> String {
    let mut pattern = String::new();
    while !source.is_empty() {
        let length = match source {
            [b'\\', b'x', ..] if hex(source.get(2..4)).is_some() => 4,
            [b'\\', b'u', ..] if hex(source.get(2..6)).is_some() => 6,
            [b'\\', _, ..] => 2,
            _ => 1,
        };
        match hex(source.get(2..length)) {
            Some(code @ 0x80..) => pattern.push(character(u8::try_from(code).unwrap_or(u8::MAX))),
            _ => pattern += &widened(&source[..length]),
        }
        source = &source[length..];
    }
    CLASSES.iter().fold(pattern, |pattern, (name, members)| pattern.replace(name, members))
}

fn flag(this: &Object, name: &'static str) -> bool {
    this.variable(name) == Some(true.into())
}

fn compiled(this: &Object) -> Result<Rc<regress::Regex>> {
    let pattern =
        this.state::<Pattern>().map_or_else(|| throw("Expected a regular expression"), Ok)?;
    let flags = String::from_iter(
        [("IGNORECASE", 'i'), ("MULTILINE", 'm')]
            .into_iter()
            .filter(|known| flag(this, known.0))
            .map(|known| known.1),
    );
    if let Some((_, regex)) = pattern.compiled.borrow().as_ref().filter(|known| known.0 == flags) {
        return Ok(Rc::clone(regex));
    }
    let regex = regress::Regex::with_flags(&translated(&pattern.source), flags.as_str());
    let regex = regex.map(Rc::new).or_else(|error| {
        throw(format!("Invalid regular expression '{}': {error}", pattern.source))
    })?;
    pattern.compiled.replace(Some((flags, Rc::clone(&regex))));
    Ok(regex)
}

/// At most so many matches, from `lastindex` on. For `^` that is the start.
fn matches(this: &Object, input: &[u8], most: usize) -> Result<Vec<Groups>> {
    let start = this.variable("LASTINDEX").and_then(|index| index.get::<i32>()).unwrap_or(0);
    let start = input.len().min(start.max(0) as usize);
    let (regex, text) = (compiled(this)?, widened(&input[start..]));
    // The offset of each byte's character, where those differ.
    let offsets = if start + text.len() == input.len() {
        Vec::new()
    } else {
        text.char_indices().map(|(at, _)| at).collect()
    };
    let narrow = |at: usize| {
        start + if offsets.is_empty() { at } else { offsets.partition_point(|&offset| offset < at) }
    };
    let in_bytes =
        |group: Option<Range<usize>>| group.map(|range| narrow(range.start)..narrow(range.end));
    Ok(regex
        .find_iter(&text)
        .take(most)
        .map(|found| found.groups().map(in_bytes).collect())
        .collect())
}

fn part(input: &[u8], group: &Option<Range<usize>>) -> Text {
    group.clone().map_or_else(Text::default, |range| input[range].into())
}

fn exec(this: &Object, input: &[u8]) -> Result<Array<Record>> {
    let groups = matches(this, input, 1)?.pop().unwrap_or_default();
    if flag(this, "GLOBAL") {
        this.set_variable(
            "LASTINDEX",
            groups.first().cloned().flatten().map_or(0, |whole| whole.end as i32).into(),
        );
    }
    let row = |group: &Option<Range<usize>>| {
        let start = group.as_ref().map(|range| range.start).filter(|&start| start < input.len());
        let (start, value) = (start.map_or(-1, |start| start as i32), part(input, group));
        Record::of(
            &["START", "LEN", "VALUE", "MATCHED"],
            [start.into(), value.length().into(), value.into(), group.is_some().into()],
        )
    };
    Ok(groups.iter().map(row).collect())
}

fn replace(
    this: &Object,
    input: &[u8],
    mut replacement: impl FnMut(&Groups, &Range<usize>) -> Result<Text>,
) -> Result<Variant> {
    let (mut out, mut done) = (Text::default(), 0);
    for groups in matches(this, input, if flag(this, "GLOBAL") { usize::MAX } else { 1 })? {
        let whole = groups[0].clone().unwrap_or_default();
        out.push(&input[done..whole.start]);
        out.push(&replacement(&groups, &whole)?);
        done = whole.end;
    }
    out.push(&input[done..]);
    Ok(out.into())
}

fn expand(mut format: &[u8], input: &[u8], groups: &Groups, whole: &Range<usize>) -> Text {
    let mut out = Text::default();
    loop {
        let group =
            |digits: &[u8]| shown(digits).parse().ok().and_then(|number: usize| groups.get(number));
        let (piece, length) = match format {
            [] => return out,
            [b'$', b'&', ..] => (part(input, &groups[0]), 2),
            [b'$', b'`', ..] => (input[..whole.start].into(), 2),
            [b'$', b'\'', ..] => (input[whole.end..].into(), 2),
            [b'$', b'1'..=b'9', b'0'..=b'9', ..] if let Some(group) = group(&format[1..3]) => {
                (part(input, group), 3)
            }
            [b'$', b'0'..=b'9', ..] => (part(input, group(&format[1..2]).unwrap_or(&None)), 2),
            [b'$', b'$', ..] => (format[1..2].into(), 2),
            _ => (format[..1].into(), 1),
        };
        out.push(&piece);
        format = &format[length..];
    }
}

const MEMBERS: &[Member] = &[
    Member::variable("GLOBAL", Type::BOOLEAN).public(),
    Member::variable("IGNORECASE", Type::BOOLEAN).public(),
    Member::variable("MULTILINE", Type::BOOLEAN).public(),
    Member::variable("LASTINDEX", Type::INTEGER).public(),
    Member::variable("PATTERN", Type::STRING),
    Member::property("SOURCE", "PATTERN", "").public(),
    method!("EXEC"(STRING) -> Type::RECORD.array(), |_, this, given| {
        exec(&this, &given[0].cast::<Text>()?).map(Variant::from)
    }),
    method!("TEST"(STRING) -> Type::BOOLEAN, |_, this, given| {
        Ok((!exec(&this, &given[0].cast::<Text>()?)?.is_empty()).into())
    }),
    method!("REPLACE"(STRING, STRING) -> Type::STRING, |_, this, given| {
        let (input, format): (Text, Text) = (given[0].cast()?, given[1].cast()?);
        replace(&this, &input, |groups, whole| Ok(expand(&format, &input, groups, whole)))
    }),
    method!("REPLACECALLBACK"(STRING, FUNCTION_PTR) -> Type::STRING, |script, this, given| {
        let (input, callback): (Text, FunctionPtr) = (given[0].cast()?, given[1].cast()?);
        replace(&this, &input, |groups, whole| {
            let (matched, inner) = (
                part(&input, &groups[0]),
                Array::from_iter(groups[1..].iter().map(|group| part(&input, group))),
            );
            let arguments = [
                matched.clone().into(),
                inner.into(),
                (whole.start as i32).into(),
                input.clone().into(),
            ];
            match callback.returns() {
                _ if callback.is_default() => Ok(Text::default()),
                Type::NOTHING => callback.run(script, &arguments).map(|()| matched),
                _ => callback.call(script, &arguments)?.cast(),
            }
        })
    }),
];

pub static REGEX: Class = Class { name: "REGEX", is_static: false, members: MEMBERS };
pub static JS_REGEX: Class = Class { name: "JSREGEX", is_static: false, members: MEMBERS };

fn construct(this: Object, class: &'static Class, source: &[u8], flags: &[u8]) -> Result<Object> {
    this.adopt(class, Rc::new(Pattern { source: source.into(), compiled: RefCell::default() }));
    this.set_variable("PATTERN", Text::from(source).into());
    for flag in flags {
        let Some(position) = b"gim".iter().position(|known| known == flag) else {
            return throw(format!("Flag '{}' is not allowed", char::from(*flag)));
        };
        this.set_variable(["GLOBAL", "IGNORECASE", "MULTILINE"][position], true.into());
    }
    Ok(this)
}

pub fn new_regex(this: Object, source: &[u8], flags: &[u8]) -> Result<Object> {
    construct(this, &REGEX, source, flags)
}

pub fn new_js_regex(this: Object, source: &[u8], flags: &[u8]) -> Result<Object> {
    construct(this, &JS_REGEX, source, flags)
}

pub fn create_like_regex_pattern(mut mask: &[u8]) -> Text {
    let mut pattern = Text::default();
    loop {
        let length = if matches!(mask, [b'\\', b'*' | b'?', ..]) { 2 } else { 1 };
        match mask.split_off(..length) {
            None => return pattern,
            Some(b"*") => pattern.push(b"(.*)"),
            Some(b"?") => pattern.push(b"(.)"),
            Some(&[special]) if b".^$+()[{\\|".contains(&special) => {
                pattern.push(&[b'\\', special])
            }
            Some(plain) => pattern.push(plain),
        }
    }
}
