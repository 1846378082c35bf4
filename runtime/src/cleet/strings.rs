//! The members of `String`, and the classes that go through one.

use super::reference::Reference;
use super::{
    Array, Caller, Class, FormatException, IndexException, Object, Ref, Result, Text, class,
};
use std::cell::Cell;
use std::panic::Location;

#[doc(hidden)]
impl Text {
    #[inline]
    #[track_caller]
    pub fn substring(&self, start: i64, length: i64) -> Result<Text> {
        let caller = Location::caller();
        let byte = || self.ascii_at(usize::try_from(start).ok()?);
        match (length == 1).then(byte).flatten() {
            Some(byte) => Ok(Text::of_ascii(byte)),
            None => self.with_copy(|text| text.any_substring(start, length, caller)),
        }
    }

    fn any_substring(&self, start: i64, length: i64, caller: Caller) -> Result<Text> {
        let whole = self.length();
        if start < 0 || length < 0 || length > whole - start {
            return Err(bad_substring(start, length, whole, caller));
        }
        let (from, to) =
            (self.offset_of(start as usize), self.offset_of((start + length) as usize));
        Ok(Text::from(&self[from..to]))
    }

    #[inline]
    pub fn contains(&self, part: &str) -> bool {
        self.as_str().contains(part)
    }

    #[inline]
    pub fn starts_with(&self, start: &str) -> bool {
        self.as_str().starts_with(start)
    }

    /// An empty separator gives the characters.
    pub fn split(&self, separator: &str) -> Ref<Array<Text>> {
        let mut characters = separator.chars();
        match (characters.next(), characters.next()) {
            (None, _) => self.items().collect(),
            (Some(only), None) if only.is_ascii() => {
                let ends = memchr::memchr_iter(only as u8, self.as_bytes());
                let mut pieces = Vec::with_capacity(ends.clone().count() + 1);
                let mut start = 0;
                for end in ends.chain([self.len()]) {
                    pieces.push(Text::from(&self[start..end]));
                    start = end + 1;
                }
                pieces.into_iter().collect()
            }
            _ => self.as_str().split(separator).map(Text::from).collect(),
        }
    }

    pub fn trim(&self) -> Text {
        let trimmed = self.as_str().trim();
        if trimmed.len() == self.len() { self.clone() } else { Text::from(trimmed) }
    }

    #[track_caller]
    pub fn int(&self) -> Result<i64> {
        let caller = Location::caller();
        self.parse().map_err(|_| FormatException::raise(caller, format_args!("{self:?} is no Int")))
    }

    pub fn lines(&self) -> Ref<Lines> {
        Ref::new(Lines { base: Object::default(), text: self.clone() })
    }

    pub fn iterator(&self) -> Ref<StringIterator> {
        Ref::new(StringIterator { base: Object::default(), text: self.clone(), at: Cell::new(0) })
    }

    #[inline]
    pub fn items(&self) -> impl Iterator<Item = Text> + use<> {
        let (text, mut at) = (self.clone(), 0);
        std::iter::from_fn(move || {
            let byte = *text.as_bytes().get(at)?;
            if byte.is_ascii() {
                at += 1;
                return Some(Text::of_ascii(byte));
            }
            let (character, length) = first_character(&text[at..])?;
            at += length;
            Some(Text::from(character))
        })
    }

    /// The string as an `Object`.
    pub fn boxed(&self) -> Ref<Object> {
        Ref::new(BoxedText { base: Object::default(), text: self.clone() }).upcast()
    }
}

#[cold]
fn bad_substring(start: i64, length: i64, whole: i64, caller: Caller) -> super::Thrown {
    IndexException::raise(
        caller,
        format_args!("substring({start}, {length}) of {whole} characters"),
    )
}

/// The first item of a text that is not empty, and how many bytes it takes.
type First<'a> = Option<(&'a str, usize)>;

#[inline]
fn first_character(text: &str) -> First<'_> {
    let length = text.chars().next()?.len_utf8();
    Some((&text[..length], length))
}

fn first_line(text: &str) -> First<'_> {
    match memchr::memchr(b'\n', text.as_bytes()) {
        Some(end) => Some((text[..end].strip_suffix('\r').unwrap_or(&text[..end]), end + 1)),
        None => (!text.is_empty()).then_some((text, text.len())),
    }
}

/// A `String` that is thrown, or kept in a variable of class `Object`.
#[repr(C)]
pub struct BoxedText {
    base: Object,
    pub(super) text: Text,
}

class!(BoxedText extends Object, name = "String", message = |this| Ok(Some(this.text.clone())));

/// `==` on two values of class `Object`, which may be strings.
pub fn equal(a: impl Reference, b: impl Reference) -> bool {
    let (a, b) = (a.object(), b.object());
    match [a, b].map(|object| object?.downcast::<BoxedText>()) {
        [Some(a), Some(b)] => a.text == b.text,
        _ => super::same(a, b),
    }
}

/// What a string's `lines` gives.
#[repr(C)]
pub struct Lines {
    base: Object,
    text: Text,
}

class!(Lines extends Object, name = "Lines");

impl Lines {
    /// The lines, without their ends.
    pub fn items(&self) -> impl Iterator<Item = Text> + use<> {
        let (text, mut at) = (self.text.clone(), 0);
        std::iter::from_fn(move || {
            let (line, length) = first_line(&text[at..])?;
            at += length;
            Some(Text::from(line))
        })
    }

    #[doc(hidden)]
    pub fn iterator(&self) -> Ref<LinesIterator> {
        let text = self.text.clone();
        Ref::new(LinesIterator { base: Object::default(), text, at: Cell::new(0) })
    }
}

macro_rules! iterators {
    ($($(#[$doc:meta])* $class:ident $name:literal $first:ident;)*) => {$(
        $(#[$doc])*
        #[repr(C)]
        pub struct $class {
            base: Object,
            text: Text,
            at: Cell<usize>,
        }

        class!($class extends Object, name = $name);

        #[doc(hidden)]
        impl $class {
            #[inline]
            pub fn is_done(&self) -> bool {
                self.at.get() == self.text.len()
            }

            #[inline]
            #[track_caller]
            pub fn current_item(&self) -> Result<Text> {
                let caller = Location::caller();
                let done = || IndexException::raise(caller, format_args!("the iterator is done"));
                Ok(Text::from($first(&self.text[self.at.get()..]).ok_or_else(done)?.0))
            }

            #[inline]
            pub fn go_forward(&self) {
                self.at.update(|at| at + $first(&self.text[at..]).map_or(0, |first| first.1));
            }
        }
    )*};
}

iterators! {
    /// A script's way through the characters of a string.
    StringIterator "StringIterator" first_character;
    /// A script's way through [`Lines`].
    LinesIterator "LinesIterator" first_line;
}
