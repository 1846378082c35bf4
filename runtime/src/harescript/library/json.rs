//! Writes JSON.

use super::date_texts::formatted;
use super::encodings::{encode_base64, escape};
use super::json_objects::{JsonArray, JsonObject};
use super::prelude::*;
use super::strings::to_lowercase;
use crate::harescript::vm::too_deep;
use crate::stack;

pub(crate) fn timestamp(moment: DateTime) -> String {
    formatted(b"%Y-%m-%dT%H:%M:%S.%QZ", moment, b"").to_string()
}

pub(super) fn float_text(value: f64) -> Result<String> {
    if !value.is_finite() {
        return throw(format!("Cannot encode the FLOAT {value}"));
    }
    Ok(match value.abs() {
        0.0 => "0".to_owned(),
        1e-6..1e17 => value.to_string(),
        _ => format!("{value:e}"),
    })
}

/// Refuses options that it does not know, and gives those that it does.
pub(super) fn flags<const N: usize>(options: &Record, names: [&str; N]) -> Result<[bool; N]> {
    let mut flags = [false; N];
    for (name, value) in options.cells() {
        match (names.iter().position(|known| known.as_bytes() == name), value) {
            (Some(position), Variant::Boolean(flag)) => flags[position] = *flag,
            (Some(_), _) => return throw(format!("The option {} has the wrong type", shown(name))),
            (None, _) => return throw(format!("Unexpected option {}", shown(name))),
        }
    }
    Ok(flags)
}

/// A cell's name as a property's.
pub(super) fn property_name(name: &[u8], translations: &Record) -> Result<Text> {
    translations.find(name).map_or_else(|| Ok(to_lowercase(name)), Variant::cast)
}

fn in_camel_case(name: &[u8]) -> Text {
    let mut out = Vec::new();
    for &byte in name {
        match out.last_mut() {
            Some(last @ b'_') if byte.is_ascii_lowercase() => *last = byte.to_ascii_uppercase(),
            _ => out.push(byte),
        }
    }
    out.into()
}

struct Writer<'a> {
    script: &'a dyn Context,
    translations: &'a Record,
    is_formatted: bool,
    is_typed: bool,
    camel_case: bool,
    depth: usize,
    out: String,
}

impl Writer<'_> {
    fn string(&mut self, text: &[u8]) {
        self.out.push('"');
        escape(text, "\"", false, &mut self.out);
        self.out.push('"');
    }

    fn new_line(&mut self) {
        if self.is_formatted {
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n("  ", self.depth));
        }
    }

    fn list(
        &mut self,
        [open, close]: [char; 2],
        items: impl Iterator<Item = (Option<Text>, Variant)>,
    ) -> Result {
        self.out.push(open);
        self.depth += 1;
        let mut is_empty = true;
        for (name, value) in items {
            self.out.extend((!std::mem::take(&mut is_empty)).then_some(','));
            self.new_line();
            if let Some(name) = name {
                self.string(&name);
                self.out.push_str(if self.is_formatted { ": " } else { ":" });
            }
            self.value(&value)?;
        }
        self.depth -= 1;
        if !is_empty {
            self.new_line();
        }
        self.out.push(close);
        Ok(())
    }

    fn record(&mut self, record: &Record) -> Result {
        let mut cells = Vec::new();
        for (name, value) in record.cells() {
            let mut property = property_name(name, self.translations)?;
            if self.camel_case && !self.translations.has_named(name) {
                property = in_camel_case(&property);
            }
            cells.push((Some(property), value.clone()));
        }
        cells.sort_by(|a, b| a.0.cmp(&b.0));
        self.list(['{', '}'], cells.into_iter())
    }

    fn typed(&mut self, ty: &str, text: String) -> Result {
        let properties = [("$stdType".into(), ty.into()), (ty.to_lowercase().into(), text.into())];
        self.list(['{', '}'], properties.into_iter().map(|(name, value)| (Some(name), value)))
    }

    fn value(&mut self, value: &Variant) -> Result {
        let _frame = stack::enter().ok_or_else(too_deep)?;
        match value {
            Variant::Integer(_) | Variant::Integer64(_) => self.out += &shown(&value.piece()?),
            Variant::Money(money) if self.is_typed => self.typed("Money", money.to_string())?,
            Variant::DateTime(moment) if self.is_typed => self.typed("Date", timestamp(*moment))?,
            Variant::Money(money) => self.out += &money.to_string(),
            Variant::Float(float) => self.out += &float_text(*float)?,
            Variant::Boolean(holds) => self.out += if *holds { "true" } else { "false" },
            Variant::String(text) => self.string(text),
            Variant::DateTime(moment) => self.string(timestamp(*moment).as_bytes()),
            Variant::Blob(blob) => self.string(&encode_base64(blob.as_bytes())),
            Variant::Record(_) | Variant::Object(_) if value.is_default() => self.out += "null",
            Variant::Record(record) => self.record(record)?,
            Variant::Object(object) if let Some(state) = object.state::<JsonObject>() => {
                let properties = state.borrow().clone();
                self.list(
                    ['{', '}'],
                    properties.into_iter().map(|(name, value)| (Some(name), value)),
                )?;
            }
            Variant::Object(object) if let Some(state) = object.state::<JsonArray>() => {
                let elements = state.borrow().clone();
                self.value(&Variant::VariantArray(elements.into()))?;
            }
            Variant::Object(object) if object.has_member("TOJSON") => {
                self.string(&object.member("TOJSON").call(self.script, &[])?.cast::<Text>()?)
            }
            _ if value.ty().is_array() => {
                self.list(['[', ']'], value.elements()?.map(|element| (None, element)))?
            }
            _ => return throw(format!("Cannot encode a value of type {} as JSON", value.ty())),
        }
        Ok(())
    }
}

pub fn encode_json(
    script: &dyn Context,
    value: &Variant,
    translations: &Record,
    options: &Record,
) -> Result<Text> {
    let [is_formatted, is_typed, camel_case] = flags(options, ["FORMATTED", "TYPED", "CAMELCASE"])?;
    let mut writer = Writer {
        script,
        translations,
        is_formatted,
        is_typed,
        camel_case,
        depth: 0,
        out: String::new(),
    };
    writer.value(value)?;
    writer.new_line();
    Ok(writer.out.into())
}

pub fn encode_json_blob(
    script: &dyn Context,
    value: &Variant,
    translations: &Record,
    options: &Record,
) -> Result<Blob> {
    Ok(encode_json(script, value, translations, options)?.to_vec().into())
}
