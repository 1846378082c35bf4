//! Reads JSON, and HSON, which is JSON with a tag on each value that keeps its type.

use super::date_reader::{make_date_from_text, read_date};
use super::encodings::{decode_base64, quoted, without_invalid_utf8};
use super::json_lexer::{Failure, Lexer, Numeral, Parsed, Token, syntax_error};
use super::json_objects::{json_array, json_object};
use super::json_writer::{ARRAY_TAGS, flags};
use super::numbers::{to_integer64, to_money};
use super::prelude::*;
use crate::harescript::vm::too_deep;
use crate::stack;
use foldhash::HashMap;

/// WebHare's limit on nested arrays and objects.
const MAX_DEPTH: usize = 2046;

#[derive(Default)]
struct Options {
    is_hson: bool,
    /// The name of the cell for each property that the script renames.
    translations: HashMap<Text, Text>,
    all_to_string: bool,
    wraps_objects: bool,
    is_typed: bool,
    camel_case: bool,
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    options: Options,
    depth: usize,
}

impl Parser<'_> {
    fn expect(&mut self, punctuation: u8, message: &str) -> Parsed<()> {
        if self.lexer.next()? == Token::Punctuation(punctuation) {
            Ok(())
        } else {
            syntax_error(message)
        }
    }

    fn document(&mut self) -> Parsed<Variant> {
        if self.options.is_hson {
            self.options.is_hson = match self.lexer.next()? {
                Token::Word("hson") => true,
                Token::Word("json") => false,
                Token::End => return syntax_error("Expected a value"),
                _ => return syntax_error("Unrecognized data format"),
            };
            self.expect(b':', "Expected a ':'")?;
        }
        let value = self.next_value()?;
        match self.lexer.next()? {
            Token::End => Ok(value),
            _ => syntax_error("Extra character encountered"),
        }
    }

    fn next_value(&mut self) -> Parsed<Variant> {
        let token = self.lexer.next()?;
        self.value(token)
    }

    fn value(&mut self, token: Token) -> Parsed<Variant> {
        let Options { is_hson, all_to_string, wraps_objects, .. } = self.options;
        Ok(match token {
            Token::String(text) => text.into(),
            Token::Word(word) if all_to_string => word.into(),
            Token::Number(number) if all_to_string => (&*number).into(),
            Token::Number(number) => untagged_number(&number)?,
            Token::Word(word @ ("true" | "false")) => (word == "true").into(),
            Token::Word(tag) if is_hson => self.tagged(tag)?,
            Token::Word("null") => null(wraps_objects),
            Token::Word(word) => return syntax_error(format!("Unexpected token '{word}'")),
            Token::Punctuation(b'{') => self.object()?,
            Token::Punctuation(b'[') if is_hson => {
                return syntax_error("Expected HSON type before '[' token");
            }
            Token::Punctuation(b'[') if wraps_objects => {
                json_array(self.list(b']', Self::value)?).into()
            }
            Token::Punctuation(b'[') => array_of(self.list(b']', Self::value)?),
            Token::Punctuation(_) => return syntax_error("Unexpected character encountered"),
            Token::End => return syntax_error("Expected a value"),
        })
    }

    /// The items up to `close`. A comma may follow the last.
    fn list<T>(&mut self, close: u8, item: fn(&mut Self, Token) -> Parsed<T>) -> Parsed<Vec<T>> {
        let _frame = stack::enter().ok_or_else(|| Failure::Halt(too_deep()))?;
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return syntax_error(format!("Too many levels of recursion ({})", MAX_DEPTH + 2));
        }
        let mut items = Vec::new();
        loop {
            match self.lexer.next()? {
                Token::Punctuation(found) if found == close => break,
                token => items.push(item(self, token)?),
            }
            match self.lexer.next()? {
                Token::Punctuation(b',') => {}
                Token::Punctuation(found) if found == close => break,
                _ => return syntax_error(format!("Expected a ',' or a '{}'", char::from(close))),
            }
        }
        self.depth -= 1;
        Ok(items)
    }

    fn property(&mut self, token: Token) -> Parsed<(Text, Variant)> {
        let Options { wraps_objects, translations, .. } = &self.options;
        let name = match token {
            Token::Word(word) => word.into(),
            // A cell cannot have an empty name.
            Token::String(name)
                if !name.is_empty() || *wraps_objects || translations.contains_key(&name) =>
            {
                name
            }
            _ => return syntax_error("Expected a cellname"),
        };
        self.expect(b':', "Expected a ':'")?;
        Ok((name, self.next_value()?))
    }

    /// Of two properties with one name, the last counts.
    fn object(&mut self) -> Parsed<Variant> {
        let properties = self.list(b'}', Self::property)?;
        if self.options.is_typed && properties.iter().any(|(name, _)| *name == "$stdType") {
            return standard_type(&record_of(properties, key)).map_err(Failure::Halt);
        }
        Ok(if self.options.wraps_objects {
            json_object(properties.into_iter().collect()).into()
        } else {
            record_of(properties, |name| self.cell_name(name)).into()
        })
    }

    fn cell_name(&self, property: &[u8]) -> Text {
        let snake_case =
            |&byte: &u8| byte.is_ascii_uppercase().then_some(b'_').into_iter().chain([byte]);
        match self.options.translations.get(property) {
            Some(name) => name.clone(),
            None if self.options.camel_case => {
                key(&Vec::from_iter(property.iter().flat_map(snake_case)))
            }
            None => key(property),
        }
    }

    /// The HSON value that starts with this word.
    fn tagged(&mut self, tag: &str) -> Parsed<Variant> {
        if let Some((_, element)) = ARRAY_TAGS.iter().find(|known| known.0 == tag) {
            self.expect(b'[', "Expected array start token '['")?;
            let elements = self.list(b']', Self::value)?;
            let array = Variant::default_of(element.array()).unwrap_or_default();
            return array
                .refilled(elements)
                .or_else(|_| syntax_error(format!("Illegal value in a {}", element.array())));
        }
        let ty = match tag {
            "*" => return Ok(Variant::default()),
            "i64" => Type::INTEGER64,
            "m" => Type::MONEY,
            "f" => Type::FLOAT,
            "d" => Type::DATETIME,
            "b" => Type::BLOB,
            "o" => Type::OBJECT,
            "w" => Type::WEAKOBJECT,
            "p" => Type::FUNCTION_PTR,
            _ if tag.len() <= 3 => {
                return syntax_error(format!("Illegal variable type encoding '{tag}'"));
            }
            _ => return syntax_error(format!("Unexpected token '{tag}'")),
        };
        match (ty, self.lexer.next()?) {
            (Type::INTEGER64 | Type::MONEY | Type::FLOAT, Token::Number(token)) => {
                number_of_type(ty, &Numeral::parse(&token)?, &token)
            }
            (Type::BLOB, Token::String(text)) => {
                Ok(Blob::from(decode_base64(&text).to_vec()).into())
            }
            (Type::DATETIME, Token::String(text)) => match hson_date(&text) {
                Some(moment) => Ok(moment.into()),
                None => syntax_error(format!("Illegal datetime value '{text}'")),
            },
            (Type::OBJECT | Type::WEAKOBJECT | Type::FUNCTION_PTR, Token::Word("*")) => {
                Ok(Variant::default_of(ty).unwrap_or_default())
            }
            (_, Token::End) => syntax_error("Expected a value"),
            _ => syntax_error(format!("Illegal value for {ty}")),
        }
    }
}

fn null(wraps_objects: bool) -> Variant {
    if wraps_objects { Object::default().into() } else { Variant::default() }
}

fn record_of(properties: Vec<(Text, Variant)>, cell_name: impl Fn(&[u8]) -> Text) -> Record {
    let mut record = Record::empty();
    for (name, value) in properties {
        record.put(&cell_name(&name), value);
    }
    record
}

/// An INTEGER if it fits, and otherwise a FLOAT. `2.0` is an INTEGER too, but `2e0` is not.
fn untagged_number(token: &str) -> Parsed<Variant> {
    let number = Numeral::parse(token)?;
    match number.scaled(0).map(i32::try_from) {
        _ if !number.rest.is_empty() => syntax_error(format!("Illegal integer constant '{token}'")),
        Some(Ok(integer)) => Ok(integer.into()),
        _ if number.is_decimal() => number_of_type(Type::FLOAT, &number, token),
        _ => syntax_error(format!("Integer overflow in token '{token}'")),
    }
}

fn number_of_type(ty: Type, number: &Numeral, token: &str) -> Parsed<Variant> {
    let (name, value) = match ty {
        Type::INTEGER64 => ("Integer64", number.scaled(0).map(Variant::from)),
        Type::MONEY => ("Money", number.scaled(5).map(|units| Money::from_units(units).into())),
        _ => ("Float", number.float().map(Variant::from)),
    };
    value.map_or_else(|| syntax_error(format!("{name} overflow in token '{token}'")), Ok)
}

fn hson_date(text: &[u8]) -> Option<DateTime> {
    match text {
        b"" => Some(DateTime::default()),
        b"MAX" => Some(DateTime::MAX),
        [b'T', millis @ ..] => {
            let millis = format!("0{}", lossy(millis)).parse().ok()?;
            Some(DateTime(if millis < DateTime::DAY { millis } else { 0 }))
        }
        _ => Some(read_date(text)).filter(|moment| !moment.is_default()),
    }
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
fn standard_type(object: &Record) -> Result<Variant> {
    let text = |name| object.cell(name)?.cast::<Text>();
    Ok(match text("$STDTYPE")?.as_bytes() {
        b"Money" => to_money(&text("MONEY")?, Money::default()).into(),
        b"Date" => make_date_from_text(&text("DATE")?).into(),
        b"Instant" => make_date_from_text(&text("INSTANT")?).into(),
        b"BigInt" => to_integer64(&text("BIGINT")?, 0, 10)?.into(),
        other => return throw(format!("Unsupported $stdType {}", quoted(other))),
    })
}

/// Gives the default record for text that is not JSON.
pub fn decode_json(text: &[u8], translations: &Record, options: &Record) -> Result<Variant> {
    let [allows_comments, all_to_string, wraps_objects, is_typed, camel_case] =
        flags(options, ["ALLOWCOMMENTS", "ALLTOSTRING", "WRAPOBJECTS", "TYPED", "CAMELCASE"])?;
    let mut options =
        Options { all_to_string, wraps_objects, is_typed, camel_case, ..Options::default() };
    for (cell, property) in translations.cells() {
        if let Variant::String(property) = property {
            options.translations.entry(property.clone()).or_insert_with(|| cell.into());
        }
    }
    let text = without_invalid_utf8(text);
    match (Parser { lexer: Lexer::new(&text, allows_comments), options, depth: 0 }).document() {
        Ok(value) => Ok(value),
        Err(Failure::Syntax(_)) => Ok(null(wraps_objects)),
        Err(Failure::Halt(halt)) => Err(halt),
    }
}

pub fn decode_json_blob(data: &Blob, translations: &Record, options: &Record) -> Result<Variant> {
    decode_json(data.as_bytes(), translations, options)
}

pub fn decode_hson(text: &[u8]) -> Result<Variant> {
    let (text, options) =
        (without_invalid_utf8(text), Options { is_hson: true, ..Options::default() });
    let mut parser = Parser { lexer: Lexer::new(&text, false), options, depth: 0 };
    parser.document().or_else(|failure| match failure {
        Failure::Syntax(message) => {
            let (line, column) = parser.lexer.position();
            throw(format!("HSON decoding error: At ({line},{column}): {message}"))
        }
        Failure::Halt(halt) => Err(halt),
    })
}

pub fn decode_hson_blob(data: &Blob) -> Result<Variant> {
    decode_hson(data.as_bytes())
}

/// A large literal, which the transpiler has written as HSON.
pub fn table<T: Value>(hson: &str) -> T {
    decode_hson(hson.as_bytes()).ok().and_then(|table| table.get()).expect("a table is not HSON")
}
