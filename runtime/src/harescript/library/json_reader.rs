//! Reads JSON, as leniently as WebHare does: a name needs no quotes, a string may have single ones,
//! and a list may end in a comma.

use super::date_reader::make_date_from_text;
use super::encodings::decode_java;
use super::json::flags;
use super::json_objects::{json_array, json_object};
use super::prelude::*;
use crate::stack;
use std::borrow::Cow;

/// The tokens of JSON and of HSON. Each method gives nothing if the text is wrong.
pub(super) struct Reader<'a> {
    pub rest: &'a [u8],
    pub has_comments: bool,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8], has_comments: bool) -> Reader<'a> {
        Reader { rest: text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text), has_comments }
    }

    pub fn peek(&mut self) -> Option<u8> {
        loop {
            self.rest = self.rest.trim_ascii_start();
            let end: &[u8] = match self.rest {
                [b'/', b'/', ..] if self.has_comments => b"\n",
                [b'/', b'*', ..] if self.has_comments => b"*/",
                _ => return self.rest.first().copied(),
            };
            self.rest = memchr::memmem::find(&self.rest[2..], end)
                .map_or(&[], |at| &self.rest[2 + at + end.len()..]);
        }
    }

    pub fn eat(&mut self, mark: u8) -> Option<()> {
        (self.peek()? == mark).then(|| self.rest = &self.rest[1..])
    }

    /// A number, or a name without quotes.
    pub fn word(&mut self) -> Option<&'a str> {
        self.peek()?;
        let length = self
            .rest
            .iter()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"_$+-.".contains(byte))
            .count();
        str::from_utf8(self.rest.split_off(..length)?).ok().filter(|word| !word.is_empty())
    }

    pub fn string(&mut self) -> Option<Text> {
        let (quote, mut end) = (self.peek().filter(|quote| b"\"'".contains(quote))?, 1);
        loop {
            end += memchr::memchr2(quote, b'\\', self.rest.get(end..)?)?;
            if self.rest[end] == quote {
                let inside = &self.rest.split_off(..=end)?[1..end];
                return Some(if inside.contains(&b'\\') {
                    decode_java(inside)
                } else {
                    inside.into()
                });
            }
            end += 2;
        }
    }

    pub fn list<T>(
        &mut self,
        [open, close]: [u8; 2],
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let (_frame, mut items) = (stack::enter()?, Vec::new());
        self.eat(open)?;
        while self.eat(close).is_none() {
            items.push(item(self)?);
            if self.peek()? != close {
                self.eat(b',')?;
            }
        }
        Some(items)
    }

    pub fn properties(
        &mut self,
        mut value: impl FnMut(&mut Self) -> Option<Variant>,
    ) -> Option<Vec<(Text, Variant)>> {
        self.list(*b"{}", |reader| {
            let name = reader.string().or_else(|| reader.word().map(Text::from))?;
            reader.eat(b':')?;
            Some((name, value(reader)?))
        })
    }
}

pub(super) fn record_of(cells: impl IntoIterator<Item = (Text, Variant)>) -> Option<Variant> {
    let mut record = Record::empty();
    for (name, value) in cells {
        record.put(&key(Some(&*name).filter(|name| !name.is_empty())?), value);
    }
    Some(record.into())
}

struct Decoder<'a> {
    translations: &'a Record,
    all_to_string: bool,
    wraps: bool,
    is_typed: bool,
    camel_case: bool,
}

impl Decoder<'_> {
    fn cell_name(&self, property: Text) -> Text {
        let mut translations = self.translations.cells();
        let parted =
            |&byte: &u8| byte.is_ascii_uppercase().then_some(b'_').into_iter().chain([byte]);
        match translations.find(|(_, known)| Text::within(known) == Some(&property)) {
            Some((name, _)) => name.into(),
            None if self.camel_case => Vec::from_iter(property.iter().flat_map(parted)).into(),
            None => property,
        }
    }

    fn nothing(&self) -> Variant {
        if self.wraps { Object::default().into() } else { Variant::default() }
    }

    fn value(&self, reader: &mut Reader) -> Option<Variant> {
        match (reader.peek()?, self.wraps) {
            (b'"' | b'\'', _) => reader.string().map(Variant::from),
            (b'[', true) => {
                Some(json_array(reader.list(*b"[]", |reader| self.value(reader))?).into())
            }
            (b'[', false) => Some(array_of(reader.list(*b"[]", |reader| self.value(reader))?)),
            (b'{', _) => match reader.properties(|reader| self.value(reader))? {
                all if self.is_typed
                    && let Some(value) = standard_type(&all) =>
                {
                    Some(value)
                }
                all if self.wraps => Some(json_object(all.into_iter().collect()).into()),
                all => {
                    record_of(all.into_iter().map(|(name, value)| (self.cell_name(name), value)))
                }
            },
            _ => {
                let word = match reader.eat(b'-') {
                    Some(()) => Cow::Owned(format!("-{}", reader.word()?)),
                    None => Cow::Borrowed(reader.word()?),
                };
                let value = match &*word {
                    "null" => self.nothing(),
                    "true" | "false" => (word == "true").into(),
                    _ => number(&word)?,
                };
                Some(if self.all_to_string { (&*word).into() } else { value })
            }
        }
    }
}

/// `2.0` is an INTEGER too, but `2e0` is not.
fn number(word: &str) -> Option<Variant> {
    let whole = match word.split_once('.') {
        Some((whole, fraction)) if fraction.bytes().all(|digit| digit == b'0') => whole,
        _ => word,
    };
    let float = || word.parse().ok().filter(|float: &f64| float.is_finite());
    whole.parse().ok().map(Variant::Integer).or_else(|| float().map(Variant::Float))
}

/// Only integers, strings and records get an array of their own type.
fn array_of(elements: Vec<Variant>) -> Variant {
    fn all<T: Value>(elements: &[Variant]) -> Option<Array<T>> {
        elements.first()?;
        elements.iter().map(|element| T::within(element).cloned()).collect()
    }
    (all(&elements).map(Variant::IntegerArray))
        .or_else(|| all(&elements).map(Variant::StringArray))
        .or_else(|| all(&elements).map(Variant::RecordArray))
        .unwrap_or_else(|| Variant::VariantArray(elements.into()))
}

/// What an object with the property `$stdType` stands for.
fn standard_type(properties: &[(Text, Variant)]) -> Option<Variant> {
    let text = |name: &str| Text::within(&properties.iter().find(|known| known.0 == name)?.1);
    Some(match text("$stdType")?.as_bytes() {
        b"Money" => super::numbers::to_money(text("money")?, Money::default()).into(),
        b"Date" => make_date_from_text(text("date")?).into(),
        b"Instant" => make_date_from_text(text("instant")?).into(),
        b"BigInt" => shown(text("bigint")?).parse::<i64>().ok()?.into(),
        _ => return None,
    })
}

/// Gives the default record for text that is not JSON.
pub fn decode_json(text: &[u8], translations: &Record, options: &Record) -> Result<Variant> {
    let [has_comments, all_to_string, wraps, is_typed, camel_case] =
        flags(options, ["ALLOWCOMMENTS", "ALLTOSTRING", "WRAPOBJECTS", "TYPED", "CAMELCASE"])?;
    let (mut reader, decoder) = (
        Reader::new(text, has_comments),
        Decoder { translations, all_to_string, wraps, is_typed, camel_case },
    );
    Ok(decoder
        .value(&mut reader)
        .filter(|_| reader.peek().is_none())
        .unwrap_or_else(|| decoder.nothing()))
}

pub fn decode_json_blob(data: &Blob, translations: &Record, options: &Record) -> Result<Variant> {
    decode_json(data.as_bytes(), translations, options)
}
