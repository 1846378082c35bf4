//! HSON: JSON with a tag on each value that keeps its type.

use super::date_reader::read_date;
use super::date_texts::format_date_time;
use super::encodings::{decode_base64, encode_base64, escape};
use super::json::float_text;
use super::json_reader::{Reader, record_of};
use super::numbers::to_money;
use super::prelude::*;
use crate::harescript::vm::too_deep;
use crate::stack;

/// An array's tag is one of these and `a`.
const TAGS: [(&str, Type); 13] = [
    ("v", Type::VARIANT),
    ("i", Type::INTEGER),
    ("i64", Type::INTEGER64),
    ("m", Type::MONEY),
    ("f", Type::FLOAT),
    ("b", Type::BOOLEAN),
    ("d", Type::DATETIME),
    ("s", Type::STRING),
    ("x", Type::BLOB),
    ("r", Type::RECORD),
    ("o", Type::OBJECT),
    ("w", Type::WEAKOBJECT),
    ("p", Type::FUNCTION_PTR),
];

fn date_text(moment: DateTime) -> String {
    let format: &[u8] = match (moment.0 / DateTime::DAY, moment.0 % DateTime::DAY) {
        _ if moment == DateTime::MAX => return "MAX".into(),
        (0, time @ 1..) => return format!("T{time}"),
        (_, 0) => b"%Y%m%d",
        (_, time) if time % 1000 == 0 => b"%Y%m%dT%H%M%S",
        _ => b"%Y%m%dT%H%M%S.%Q",
    };
    format_date_time(format, moment, b"").to_string()
}

fn write_string(text: &[u8], out: &mut String) {
    out.push('"');
    escape(text, "\"", true, out);
    out.push('"');
}

fn write(value: &Variant, out: &mut String) -> Result {
    let _frame = stack::enter().ok_or_else(too_deep)?;
    let tag = TAGS.iter().find(|tag| tag.1 == value.ty().element()).map_or("", |tag| tag.0);
    match value {
        Variant::Integer(number) => *out += &number.to_string(),
        Variant::Integer64(number) => *out += &format!("i64 {number}"),
        Variant::Money(money) => *out += &format!("m {money}"),
        Variant::Float(float) => *out += &format!("f {}", float_text(*float)?),
        Variant::Boolean(holds) => *out += &holds.to_string(),
        Variant::String(text) => write_string(text, out),
        Variant::DateTime(moment) => *out += &format!("d\"{}\"", date_text(*moment)),
        Variant::Blob(blob) => *out += &format!("b\"{}\"", encode_base64(blob.as_bytes())),
        Variant::Record(record) if !record.exists() => out.push('*'),
        Variant::Record(record) => {
            let mut cells = Vec::from_iter(
                record.cells().map(|(name, value)| (name.to_ascii_lowercase(), value)),
            );
            cells.sort_by(|a, b| a.0.cmp(&b.0));
            out.push('{');
            for (position, (name, value)) in cells.into_iter().enumerate() {
                out.extend((position > 0).then_some(','));
                write_string(&name, out);
                out.push(':');
                write(value, out)?;
            }
            out.push('}');
        }
        _ if value.ty().is_array() => {
            out.extend([tag, "a["]);
            for (position, element) in value.elements()?.enumerate() {
                out.extend((position > 0).then_some(','));
                write(&element, out)?;
            }
            out.push(']');
        }
        _ if value.is_default() => out.extend([tag, " *"]),
        _ => return throw(format!("Cannot encode a value of type {} as HSON", value.ty())),
    }
    Ok(())
}

fn read(reader: &mut Reader) -> Option<Variant> {
    let word = match reader.peek()? {
        b'"' | b'\'' => return reader.string().map(Variant::from),
        b'*' => return reader.eat(b'*').map(Variant::from),
        b'{' => return record_of(reader.properties(read)?),
        _ => reader.word()?,
    };
    let ty = |tag| Some(TAGS.iter().find(|known| known.0 == tag)?.1);
    Some(match word {
        "true" | "false" => (word == "true").into(),
        "i64" => reader.word()?.parse::<i64>().ok()?.into(),
        "m" => to_money(reader.word()?.as_bytes(), Money::default()).into(),
        "f" => reader.word()?.parse::<f64>().ok()?.into(),
        "b" => Blob::from(decode_base64(&reader.string()?).to_vec()).into(),
        "d" => match &*reader.string()? {
            b"MAX" => DateTime::MAX.into(),
            [b'T', time @ ..] => DateTime(shown(time).parse::<u32>().ok()?.into()).into(),
            text => read_date(text).into(),
        },
        "o" | "w" | "p" => reader.eat(b'*').and(Variant::default_of(ty(word)?))?,
        _ => match word.strip_suffix('a') {
            Some(tag) => {
                Variant::default_of(ty(tag)?.array())?.refilled(reader.list(*b"[]", read)?).ok()?
            }
            None => word.parse::<i32>().ok()?.into(),
        },
    })
}

pub fn encode_hson(value: &Variant) -> Result<Text> {
    let mut out = String::from("hson:");
    write(value, &mut out).map(|()| out.into())
}

pub fn encode_hson_blob(value: &Variant) -> Result<Blob> {
    Ok(encode_hson(value)?.to_vec().into())
}

pub fn decode_hson(text: &[u8]) -> Result<Variant> {
    if let Some(json) = text.strip_prefix(b"json:") {
        return super::json_reader::decode_json(json, &Record::default(), &Record::default());
    }
    let mut reader = Reader::new(text, false);
    let value = (reader.word() == Some("hson"))
        .then(|| reader.eat(b':').and_then(|()| read(&mut reader)))
        .flatten();
    value.filter(|_| reader.peek().is_none()).map_or_else(
        || throw(format!("HSON decoding error: At byte {}", text.len() - reader.rest.len())),
        Ok,
    )
}

pub fn decode_hson_blob(data: &Blob) -> Result<Variant> {
    decode_hson(data.as_bytes())
}

/// A large literal, which the transpiler has written as HSON.
pub fn table<T: Value>(hson: &str) -> T {
    decode_hson(hson.as_bytes()).ok().and_then(|table| table.get()).expect("a table is not HSON")
}
