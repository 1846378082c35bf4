//! RegEx and JSRegEx, which are alike. They match bytes.

use super::prelude::*;
use super::regex_syntax::{character, translate};
use foldhash::HashMap;
use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

/// Scripts often make one expression many times, so this many are kept compiled.
const CACHE_SIZE: usize = 256;

/// The whole match, and then each group.
type Groups = Vec<Option<Range<usize>>>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pattern {
    source: Text,
    ignores_case: bool,
    is_multiline: bool,
}

struct Compiled {
    pattern: Pattern,
    regex: regress::Regex,
    /// These match only what is not empty: at the start of a text, and after its first character.
    non_empty: [OnceCell<Option<regress::Regex>>; 2],
}

impl Pattern {
    fn compile(&self, before: &str, after: &str) -> std::result::Result<regress::Regex, String> {
        let pattern = format!("{before}{}{after}", translate(&self.source, self.is_multiline)?);
        regress::Regex::with_flags(&pattern, if self.ignores_case { "i" } else { "" })
            .map_err(|error| error.to_string())
    }

    fn compiled(self) -> Result<Rc<Compiled>> {
        thread_local!(static CACHE: RefCell<HashMap<Pattern, Rc<Compiled>>> = RefCell::default());
        if let Some(known) = CACHE.with_borrow(|cache| cache.get(&self).cloned()) {
            return Ok(known);
        }
        let regex = self.compile("", "").or_else(|reason| {
            throw(format!("Invalid regular expression '{}' ({reason})", self.source))
        })?;
        let compiled = Rc::new(Compiled { pattern: self, regex, non_empty: Default::default() });
        CACHE.with_borrow_mut(|cache| {
            if cache.len() == CACHE_SIZE {
                cache.clear();
            }
            cache.insert(compiled.pattern.clone(), Rc::clone(&compiled));
        });
        Ok(compiled)
    }
}

/// A text to search, with a character for each of its bytes.
struct Subject {
    bytes: Text,
    characters: String,
    /// The offset of each character, and of the end. Empty for ASCII.
    offsets: Vec<usize>,
}

impl Subject {
    fn new(bytes: Text) -> Subject {
        if bytes.is_ascii() {
            return Subject { characters: lossy(&bytes).into(), offsets: Vec::new(), bytes };
        }
        let characters = String::from_iter(bytes.iter().copied().map(character));
        let offsets =
            characters.char_indices().map(|(at, _)| at).chain([characters.len()]).collect();
        Subject { bytes, characters, offsets }
    }

    /// The first match from `from` on, in the text that begins at `start`. All offsets are in bytes.
    fn find(&self, regex: &regress::Regex, start: usize, from: usize) -> Option<Groups> {
        let widen = |at: usize| self.offsets.get(at).copied().unwrap_or(at);
        let narrow = |at: usize| self.offsets.binary_search(&at).unwrap_or(at);
        let (start, from) = (widen(start), widen(from));
        let found = regex.find_from(&self.characters[start..], from - start).next()?;
        let in_bytes = |range: Range<usize>| narrow(start + range.start)..narrow(start + range.end);
        Some(found.groups().map(|group| group.map(in_bytes)).collect())
    }
}

/// What an object keeps besides its members.
#[derive(Default)]
struct State {
    /// The last text, so that a loop over the matches in a long one prepares it only once.
    subject: RefCell<Option<Rc<Subject>>>,
}

struct Search {
    compiled: Rc<Compiled>,
    subject: Rc<Subject>,
    /// `lastindex`. For `^` and `\b`, the text begins there.
    start: usize,
}

fn flag(this: &Object, name: &'static str) -> bool {
    this.variable(name) == Some(true.into())
}

fn whole(groups: &Groups) -> Range<usize> {
    groups[0].clone().unwrap_or_default()
}

impl Search {
    fn new(this: &Object, input: &Variant) -> Result<Search> {
        let Some(state) = this.state::<State>() else {
            return throw("Expected a regular expression");
        };
        let input: Text = input.cast()?;
        let pattern = Pattern {
            source: this.variable("PATTERN").unwrap_or_default().cast()?,
            ignores_case: flag(this, "IGNORECASE"),
            is_multiline: flag(this, "MULTILINE"),
        };
        let start: i32 = this.variable("LASTINDEX").unwrap_or_default().cast()?;
        let start = input.len().min(start.max(0) as usize);
        // The subject shares its bytes, which therefore cannot change or move.
        let last = state.subject.take().filter(|last| std::ptr::eq(&*last.bytes, &*input));
        let subject = last.unwrap_or_else(|| Rc::new(Subject::new(input)));
        state.subject.replace(Some(Rc::clone(&subject)));
        Ok(Search { compiled: pattern.compiled()?, subject, start })
    }

    fn find(&self, from: usize) -> Option<Groups> {
        self.subject.find(&self.compiled.regex, self.start, from)
    }

    /// After an empty match, C++ tries a longer one at the same place before it moves on.
    fn find_after(&self, last: Range<usize>) -> Option<Groups> {
        let at = last.end;
        if !last.is_empty() {
            return self.find(at);
        }
        if at == self.subject.bytes.len() {
            return None;
        }
        // The search includes the byte before, which `\b` looks at.
        let context = usize::from(at > self.start);
        let regex = self.compiled.non_empty[context].get_or_init(|| {
            let anchor = ["^", "^[^]"][context];
            self.compiled.pattern.compile(&format!("{anchor}(?:"), &format!(")(?<!{anchor})")).ok()
        });
        match self.subject.find(regex.as_ref()?, at - context, at - context) {
            Some(mut groups) => {
                groups[0] = Some(at..whole(&groups).end);
                Some(groups)
            }
            None => self.find(at + 1),
        }
    }

    fn text(&self, group: &Option<Range<usize>>) -> &[u8] {
        &self.subject.bytes[group.clone().unwrap_or_default()]
    }

    /// An empty match at the end of the text has the start -1, like a group that did not match.
    fn start_and_length(&self, group: &Option<Range<usize>>) -> (i32, i32) {
        match group {
            Some(range) if range.start < self.subject.bytes.len() => {
                (range.start as i32, range.len() as i32)
            }
            _ => (-1, 0),
        }
    }

    /// The next match. A global expression moves its `lastindex` past it.
    fn advance(&self, this: &Object) -> Option<Groups> {
        let groups = self.find(self.start);
        if flag(this, "GLOBAL") {
            let (start, length) =
                groups.as_ref().map_or((0, 0), |groups| self.start_and_length(&groups[0]));
            this.set_variable("LASTINDEX", (start + length).into());
        }
        groups
    }

    fn exec(&self, this: &Object) -> Array<Record> {
        let row = |group: &Option<Range<usize>>| {
            let (start, length) = self.start_and_length(group);
            let value = Text::from(self.text(group));
            Record::of(
                &["MATCHED", "START", "LEN", "VALUE"],
                [group.is_some().into(), start.into(), length.into(), value.into()],
            )
        };
        self.advance(this).iter().flatten().map(row).collect()
    }

    /// `replacement` gets a match and the text between it and the one before.
    fn replace(
        &self,
        this: &Object,
        mut replacement: impl FnMut(&Groups, &[u8]) -> Result<Text>,
    ) -> Result<Variant> {
        let (input, is_global) = (&self.subject.bytes, flag(this, "GLOBAL"));
        let (mut out, mut done) = (Text::from(&input[..self.start]), self.start);
        let mut next = self.find(self.start);
        while let Some(groups) = next {
            let prefix = &input[done..whole(&groups).start];
            out.push(prefix);
            out.push(&replacement(&groups, prefix)?);
            done = whole(&groups).end;
            next = is_global.then(|| self.find_after(whole(&groups))).flatten();
        }
        out.push(&input[done..]);
        Ok(out.into())
    }

    /// Two digits after `$` are always one number, and a group that does not exist is empty.
    fn expand(&self, mut format: &[u8], groups: &Groups, prefix: &[u8]) -> Text {
        let group = |number: u8| self.text(groups.get(usize::from(number)).unwrap_or(&None));
        let mut out = Text::default();
        loop {
            let (piece, length) = match *format {
                [] => return out,
                [b'$', b'&', ..] => (group(0), 2),
                [b'$', b'`', ..] => (prefix, 2),
                [b'$', b'\'', ..] => (&self.subject.bytes[whole(groups).end..], 2),
                [b'$', tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] => {
                    (group((tens - b'0') * 10 + (ones - b'0')), 3)
                }
                [b'$', digit @ b'0'..=b'9', ..] => (group(digit - b'0'), 2),
                [b'$', b'$', ..] => (&format[..1], 2),
                _ => (&format[..1], 1),
            };
            out.push(piece);
            format = &format[length..];
        }
    }

    /// The match stays as it is unless the callback gives a STRING.
    fn call(&self, script: &dyn Context, callback: &FunctionPtr, groups: &Groups) -> Result<Text> {
        if callback.is_default() {
            return Ok(Text::default());
        }
        let matched = Text::from(self.text(&groups[0]));
        let arguments = [
            matched.clone().into(),
            Array::from_iter(groups[1..].iter().map(|group| Text::from(self.text(group)))).into(),
            (whole(groups).start as i32).into(),
            self.subject.bytes.clone().into(),
        ];
        Ok(Text::within(&callback.invoke(script, &arguments)?).cloned().unwrap_or(matched))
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
        Ok(Search::new(&this, &given[0])?.exec(&this).into())
    }),
    method!("TEST"(STRING) -> Type::BOOLEAN, |_, this, given| {
        Ok(Search::new(&this, &given[0])?.advance(&this).is_some().into())
    }),
    method!("REPLACE"(STRING, STRING) -> Type::STRING, |_, this, given| {
        let (search, format) = (Search::new(&this, &given[0])?, given[1].cast::<Text>()?);
        search.replace(&this, |groups, prefix| Ok(search.expand(&format, groups, prefix)))
    }),
    method!("REPLACECALLBACK"(STRING, FUNCTION_PTR) -> Type::STRING, |script, this, given| {
        let (search, callback) = (Search::new(&this, &given[0])?, given[1].cast()?);
        search.replace(&this, |groups, _| search.call(script, &callback, groups))
    }),
];

pub static REGEX: Class = Class { name: "REGEX", is_static: false, members: MEMBERS };
pub static JS_REGEX: Class = Class { name: "JSREGEX", is_static: false, members: MEMBERS };

fn construct(this: Object, class: &'static Class, source: &[u8], flags: &[u8]) -> Result<Object> {
    this.adopt(class, Rc::new(State::default()));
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
