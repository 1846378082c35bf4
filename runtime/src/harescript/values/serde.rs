//! Conversions to and from Rust values, by way of JSON's data model.

use super::{Record, Text, Variant};
use crate::harescript::library::json_writer;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;
use std::fmt;

/// Why a value could not be converted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConversionError(String);

impl fmt::Display for ConversionError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for ConversionError {}

fn error(cause: impl fmt::Display) -> ConversionError {
    ConversionError(cause.to_string())
}

fn from_json(json: Json) -> Variant {
    match json {
        Json::Null => Variant::default(),
        Json::Bool(value) => value.into(),
        Json::Number(number) => match number.as_i64() {
            Some(whole) => i32::try_from(whole).map_or(whole.into(), Variant::from),
            None => number.as_f64().unwrap_or_default().into(),
        },
        Json::String(text) => text.into(),
        Json::Array(all) => narrowest_array(all.into_iter().map(from_json).collect()),
        Json::Object(cells) => cells
            .into_iter()
            .fold(Record::empty(), |record, (name, value)| record.with(&name, from_json(value)))
            .into(),
    }
}

/// An array of the elements' type if they have just one.
fn narrowest_array(elements: Vec<Variant>) -> Variant {
    let types = Vec::from_iter(elements.iter().map(Variant::ty).filter(|ty| !ty.is_array()));
    let widest = types
        .iter()
        .find(|&&wide| types.len() == elements.len() && types.iter().all(|ty| ty.widens_to(wide)))
        .copied();
    let all = Variant::VariantArray(elements.into());
    widest.and_then(|ty| all.clone().convert_to(ty.array()).ok()).unwrap_or(all)
}

fn to_json(value: &Variant) -> Result<Json, ConversionError> {
    Ok(match value {
        Variant::Integer(value) => (*value).into(),
        Variant::Integer64(value) => (*value).into(),
        Variant::Money(value) => value.to_f64().into(),
        Variant::Float(value) => (*value).into(),
        Variant::Boolean(value) => (*value).into(),
        Variant::String(text) => str::from_utf8(text).map_err(error)?.into(),
        Variant::DateTime(moment) => json_writer::timestamp(*moment).to_string().into(),
        Variant::Blob(blob) => blob.as_bytes().into(),
        Variant::Record(record) if !record.exists() => Json::Null,
        Variant::Record(record) => {
            let cell = |(name, value): (&[u8], _)| {
                Ok((Text::from(name.to_ascii_lowercase()).to_string(), to_json(value)?))
            };
            Json::Object(record.cells().map(cell).collect::<Result<_, _>>()?)
        }
        _ => {
            let elements =
                value.elements().map_err(|_| error(format!("cannot convert {}", value.ty())))?;
            Json::Array(elements.map(|element| to_json(&element)).collect::<Result<_, _>>()?)
        }
    })
}

impl Variant {
    /// From a Rust value. A struct or a map becomes a record, and `None` the default record.
    pub fn from_serde(value: &impl Serialize) -> Result<Variant, ConversionError> {
        serde_json::to_value(value).map(from_json).map_err(error)
    }

    /// To a Rust value, which sees the names of cells in lower case.
    pub fn to_serde<T: DeserializeOwned>(&self) -> Result<T, ConversionError> {
        serde_json::from_value(to_json(self)?).map_err(error)
    }
}

impl Record {
    /// From a struct or a map.
    pub fn from_serde(value: &impl Serialize) -> Result<Record, ConversionError> {
        match Variant::from_serde(value)? {
            Variant::Record(record) => Ok(record),
            other => Err(error(format!("expected a record, but found {}", other.ty()))),
        }
    }

    /// To a struct or a map, which sees the names of cells in lower case.
    pub fn to_serde<T: DeserializeOwned>(&self) -> Result<T, ConversionError> {
        Variant::from(self.clone()).to_serde()
    }
}
