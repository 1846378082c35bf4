//! Writes JSON and HSON.

use super::date_writer::format_date;
use super::encodings::{encode_base64, escape};
use super::json_objects::{JsonArray, JsonObject};
use super::prelude::*;
use super::strings::to_lowercase;
use crate::harescript::vm::too_deep;
use crate::stack;

/// What HSON writes before an array, by the type of its elements.
pub(super) const ARRAY_TAGS: [(&str, Type); 13] = [
    ("va", Type::VARIANT),
    ("ia", Type::INTEGER),
    ("i64a", Type::INTEGER64),
    ("ma", Type::MONEY),
    ("fa", Type::FLOAT),
    ("ba", Type::BOOLEAN),
    ("da", Type::DATETIME),
    ("sa", Type::STRING),
    ("xa", Type::BLOB),
    ("ra", Type::RECORD),
    ("oa", Type::OBJECT),
    ("wa", Type::WEAKOBJECT),
    ("pa", Type::FUNCTION_PTR),
];

pub(crate) fn timestamp(moment: DateTime) -> Text {
    format_date(b"%Y-%m-%dT%H:%M:%S.%QZ", moment, b"")
}

fn date_text(moment: DateTime, is_hson: bool) -> Text {
    let format: &[u8] = match (moment.0 / DateTime::DAY, moment.0 % DateTime::DAY) {
        _ if moment == DateTime::MAX => return "MAX".into(),
        (0, time @ 1..) => return format!("T{time}").into(),
        _ if !is_hson => return timestamp(moment),
        (_, 0) => b"%Y%m%d",
        (_, time) if time % 1000 == 0 => b"%Y%m%dT%H%M%S",
        _ => b"%Y%m%dT%H%M%S.%Q",
    };
    format_date(format, moment, b"")
}

/// A FLOAT that has overflowed is written as the largest one.
fn float_text(value: f64) -> String {
    match value.abs() {
        0.0 | 1e-6..1e17 => value.to_string(),
        size if size.is_finite() => format!("{value:e}"),
        _ => format!("{:e}", f64::MAX.copysign(value)),
    }
}

/// The values of these BOOLEAN options. It throws for any other option.
pub(super) fn flags<const N: usize>(options: &Record, names: [&str; N]) -> Result<[bool; N]> {
    let mut flags = [false; N];
    for (name, value) in options.cells() {
        match (names.iter().position(|known| known.as_bytes() == name), value) {
            (Some(position), Variant::Boolean(flag)) => flags[position] = *flag,
            (Some(_), _) => return throw(format!("Option '{}' has the wrong type", lossy(name))),
            (None, _) => return throw(format!("Unexpected option '{}'", lossy(name))),
        }
    }
    Ok(flags)
}

fn to_camel_case(name: &[u8]) -> Text {
    let mut out = Vec::new();
    for &byte in name {
        match out.last_mut() {
            Some(last @ b'_') if byte.is_ascii_lowercase() => *last = byte.to_ascii_uppercase(),
            _ => out.push(byte),
        }
    }
    out.into()
}

/// A step from a value to a part of it.
enum Step {
    Element(usize),
    /// The name that is written, and the name that a message shows.
    Property(Text, Text),
}

#[derive(Default)]
struct Writer<'a> {
    /// For calls of `ToJSON`. HSON makes none, and has no script.
    script: Option<&'a dyn Context>,
    translations: Record,
    is_formatted: bool,
    is_typed: bool,
    camel_case: bool,
    /// From the root to the value that is being written.
    path: Vec<Step>,
    out: Vec<u8>,
}

impl Writer<'_> {
    fn is_hson(&self) -> bool {
        self.script.is_none()
    }

    fn write(&mut self, text: impl AsRef<[u8]>) {
        self.out.extend_from_slice(text.as_ref());
    }

    fn tag(&mut self, tag: &str) {
        if self.is_hson() {
            self.write(tag);
        }
    }

    fn string(&mut self, text: &[u8]) {
        self.out.push(b'"');
        escape(text, b"\"", self.is_hson(), &mut self.out);
        self.out.push(b'"');
    }

    fn new_line(&mut self) {
        if self.is_formatted {
            self.out.push(b'\n');
            self.out.extend(std::iter::repeat_n(b' ', 2 * self.path.len()));
        }
    }

    fn list(
        &mut self,
        [open, close]: [u8; 2],
        items: &mut dyn Iterator<Item = (Step, Variant)>,
    ) -> Result {
        self.out.push(open);
        let mut is_empty = true;
        for (step, value) in items {
            self.out.extend((!std::mem::take(&mut is_empty)).then_some(b','));
            let name = if let Step::Property(name, _) = &step { Some(name.clone()) } else { None };
            self.path.push(step);
            self.new_line();
            if let Some(name) = name {
                self.out.push(b'"');
                escape(&name, b"\"", false, &mut self.out);
                self.write(if self.is_formatted { "\": " } else { "\":" });
            }
            self.value(&value)?;
            self.path.pop();
        }
        if !is_empty {
            self.new_line();
        }
        self.out.push(close);
        Ok(())
    }

    fn array(&mut self, elements: impl Iterator<Item = Variant>) -> Result {
        self.list(*b"[]", &mut (0..).map(Step::Element).zip(elements))
    }

    fn object(&mut self, properties: impl IntoIterator<Item = (Text, Variant)>) -> Result {
        let step = |(name, value): (Text, _)| (Step::Property(name.clone(), name), value);
        self.list(*b"{}", &mut properties.into_iter().map(step))
    }

    fn record(&mut self, record: &Record) -> Result {
        let property = |name| match self.translations.find(name) {
            Some(Variant::String(property)) => property.clone(),
            _ if self.camel_case => to_camel_case(&to_lowercase(name)),
            _ => to_lowercase(name),
        };
        let mut cells =
            Vec::from_iter(record.cells().map(|(name, value)| (property(name), name, value)));
        cells.sort_by(|a, b| a.0.cmp(&b.0));
        let step = |(property, name, value): (_, &[u8], &Variant)| {
            (Step::Property(property, name.into()), value.clone())
        };
        self.list(*b"{}", &mut cells.into_iter().map(step))
    }

    fn standard_type(&mut self, ty: &str, text: Text) -> Result {
        self.object([("$stdType".into(), ty.into()), (ty.to_lowercase().into(), text.into())])
    }

    fn instance(&mut self, object: &Object, script: &dyn Context) -> Result {
        if let Some(properties) = object.state::<JsonObject>() {
            return self.object(properties.borrow().clone());
        }
        if let Some(elements) = object.state::<JsonArray>() {
            return self.array(elements.borrow().iter().cloned());
        }
        if !object.has_member("TOJSON") {
            return throw("Cannot JSON-encode an OBJECT without ToJSON() function");
        }
        let json: Text = object.own("TOJSON").call(script, &[])?.cast()?;
        if json.is_empty() {
            return self.refuse("the empty result of ToJSON()");
        }
        self.write(json);
        Ok(())
    }

    fn value(&mut self, value: &Variant) -> Result {
        let _frame = stack::enter().ok_or_else(too_deep)?;
        let (ty, is_hson) = (value.ty(), self.is_hson());
        match value {
            Variant::Integer(number) => self.write(itoa::Buffer::new().format(*number)),
            Variant::Integer64(number) => {
                self.tag("i64 ");
                self.write(itoa::Buffer::new().format(*number));
            }
            Variant::Money(money) if self.is_typed => {
                self.standard_type("Money", money.to_string().into())?
            }
            Variant::Money(money) => {
                self.tag("m ");
                self.write(money.to_string());
            }
            Variant::Float(float) => {
                self.tag("f ");
                self.write(float_text(*float));
            }
            Variant::Boolean(is_true) => self.write(if *is_true { "true" } else { "false" }),
            Variant::String(text) => self.string(text),
            Variant::DateTime(moment) if self.is_typed => {
                self.standard_type("Date", date_text(*moment, false))?
            }
            Variant::DateTime(moment) => {
                self.tag("d");
                self.string(&date_text(*moment, is_hson));
            }
            Variant::Blob(blob) => {
                self.tag("b");
                self.string(&encode_base64(blob.as_bytes()));
            }
            Variant::Record(record) if record.exists() => self.record(record)?,
            Variant::Record(_) => self.write(if is_hson { "*" } else { "null" }),
            _ if let Some((tag, _)) = ARRAY_TAGS.iter().find(|tag| tag.1.array() == ty) => {
                self.tag(tag);
                self.array(value.elements()?)?;
            }
            Variant::Object(object) if !object.exists() => {
                self.write(if is_hson { "o *" } else { "null" })
            }
            Variant::Object(object) if let Some(script) = self.script => {
                self.instance(object, script)?
            }
            Variant::WeakObject(_) if is_hson && value.is_default() => self.write("w *"),
            Variant::FunctionPtr(_) if is_hson && value.is_default() => self.write("p *"),
            _ if is_hson => self.refuse(&format!("type {ty}"))?,
            _ => self.refuse(&format!("a non-default {ty}"))?,
        }
        Ok(())
    }

    fn refuse(&self, what: &str) -> Result {
        let path = String::from_iter(self.path.iter().map(|step| match step {
            Step::Element(position) => format!("[{position}]"),
            Step::Property(_, name) => format!(".{name}"),
        }));
        let format = if self.is_hson() { "HSON" } else { "JSON" };
        throw(format!("Cannot encode {what} in {format}, at DATA{path}"))
    }

    fn document(mut self, value: &Variant) -> Result<Vec<u8>> {
        self.tag("hson:");
        self.value(value)?;
        self.new_line();
        Ok(self.out)
    }
}

fn json_writer<'a>(
    script: &'a dyn Context,
    translations: &Record,
    options: &Record,
) -> Result<Writer<'a>> {
    let [is_formatted, is_typed, camel_case] = flags(options, ["FORMATTED", "TYPED", "CAMELCASE"])?;
    let (script, translations) = (Some(script), translations.clone());
    Ok(Writer { script, translations, is_formatted, is_typed, camel_case, ..Writer::default() })
}

pub fn encode_json(
    script: &dyn Context,
    value: &Variant,
    translations: &Record,
    options: &Record,
) -> Result<Text> {
    json_writer(script, translations, options)?.document(value).map(Text::from)
}

pub fn encode_json_blob(
    script: &dyn Context,
    value: &Variant,
    translations: &Record,
    options: &Record,
) -> Result<Blob> {
    json_writer(script, translations, options)?.document(value).map(Blob::from)
}

pub fn encode_hson(value: &Variant) -> Result<Text> {
    Writer::default().document(value).map(Text::from)
}

pub fn encode_hson_blob(value: &Variant) -> Result<Blob> {
    Writer::default().document(value).map(Blob::from)
}
