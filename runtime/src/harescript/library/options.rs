//! ValidateOptions and EnforceStructure.

use super::date_reader::make_date_from_text;
use super::exceptions::new_invalid_option_exception;
use super::numbers::{to_float, to_integer, to_integer64, to_money};
use super::prelude::*;
use super::records::{fits, make_overwritten_record, omit_cells};
use super::reflection::get_array_type_default_element;

const RULES: [&str; 8] = [
    "REQUIRED",
    "OPTIONAL",
    "NOTYPECHECK",
    "DISCARD",
    "TITLE",
    "PASSTHROUGH",
    "PASSTHROUGHIN",
    "ENUMS",
];

pub(super) fn invalid<T>(name: &[u8], what: String) -> Result<T> {
    Err(Halt::thrown(new_invalid_option_exception(Object::blank(), name, what.as_bytes())?))
}

pub(super) fn unexpected_option<T>(name: &[u8], title: impl std::fmt::Display) -> Result<T> {
    invalid(name, format!("Unexpected cell '{}' in {title}", lossy(name)))
}

pub fn validate_options(defaults: &Record, options: &Record, rules: &Record) -> Result<Record> {
    if let Some((name, _)) =
        rules.cells().find(|(name, _)| !RULES.iter().any(|rule| rule.as_bytes() == *name))
    {
        return unexpected_option(name, "meta options");
    }
    let names = |rule| {
        option(rules, rule, Array::<Text>::default())
            .map(|names| Array::from_iter(names.iter().map(|name| key(name))))
    };
    let (required, optional, untyped) =
        (names("REQUIRED")?, names("OPTIONAL")?, names("NOTYPECHECK")?);
    if let Some(name) = required
        .iter()
        .chain(&*optional)
        .chain(&*untyped)
        .find(|name| **name != "*" && !defaults.has_named(name))
    {
        return throw(format!("Cell '{name}' does not exist in the default options"));
    }
    let (title, holder) = (
        option(rules, "TITLE", Text::from("options"))?,
        key(&option(rules, "PASSTHROUGHIN", Text::default())?),
    );
    if !holder.is_empty() && option(rules, "PASSTHROUGH", false)? {
        return throw("Cannot set both passthrough AND passthroughin");
    }
    let known = defaults;
    let (options, mut defaults) =
        (omit_cells(options.clone(), &names("DISCARD")?), defaults.clone());
    let (mut result, mut others) = (Record::empty(), Record::default());
    for (name, value) in options.cells() {
        match defaults.find(name) {
            None if option(rules, "PASSTHROUGH", false)? => {}
            None if !holder.is_empty() => {
                others.put(name, value.clone());
                continue;
            }
            None => return unexpected_option(name, title),
            Some(default)
                if default.ty().is_array() && *value == Variant::VariantArray(Array::default()) =>
            {
                result.put(name, default.refilled([])?);
                continue;
            }
            Some(default) if fits(value, default) => {}
            Some(_) if untyped.has(name) => defaults.delete_cell(name),
            Some(default) => {
                return invalid(
                    name,
                    format!(
                        "Incorrect type for cell '{}' in {title}, expected {} got {}",
                        lossy(name),
                        default.ty(),
                        value.ty()
                    ),
                );
            }
        }
        result.put(name, value.clone());
    }
    if let Some(name) = required.iter().find(|name| !options.has_named(name)) {
        return invalid(name, format!("Missing required cell '{name}' in {title}"));
    }
    if *optional != ["*"] {
        let absent = optional.iter().filter(|name| !options.has_named(name)).cloned().collect();
        result = omit_cells(make_overwritten_record(defaults, &result)?, &absent);
    }
    check_choices(known, &result, &option(rules, "ENUMS", Record::default())?)?;
    if !holder.is_empty() {
        result.put(&holder, others.into());
    }
    Ok(result)
}

fn check_choices(defaults: &Record, options: &Record, choices: &Record) -> Result {
    for (name, allowed) in choices.cells() {
        let Variant::StringArray(allowed) = allowed else {
            return throw(format!(
                "The list of allowed values for cell '{}' is not a STRING ARRAY",
                lossy(name)
            ));
        };
        let values = match options.find(name) {
            Some(Variant::String(value)) => [value.clone()].into(),
            Some(Variant::StringArray(values)) => values.clone(),
            Some(_) => {
                return throw(format!(
                    "Cell '{}' has allowed values, so it must be a STRING or a STRING ARRAY",
                    lossy(name)
                ));
            }
            None if defaults.has_named(name) => continue,
            None => {
                return throw(format!(
                    "Cell '{}' does not exist in the default options",
                    lossy(name)
                ));
            }
        };
        if let Some(value) = values.iter().find(|value| !allowed.contains(value)) {
            return refuse_value(name, value, allowed.iter().map(Text::to_string));
        }
    }
    Ok(())
}

pub(super) fn refuse_value<T>(
    name: &[u8],
    value: &Text,
    allowed: impl Iterator<Item = String>,
) -> Result<T> {
    let (cell, allowed) = (lossy(name), Vec::from_iter(allowed).join("', '"));
    let details = format!("got '{value}', allowed are: '{allowed}'");
    invalid(name, format!("The value for cell '{cell}' is not allowed ({details})"))
}

pub fn enforce_structure(
    expected: &Variant,
    received: &Variant,
    options: &Record,
) -> Result<Variant> {
    match (expected, received) {
        (Variant::Record(expected), _) => {
            let received: Record = received.get().unwrap_or_default();
            let mut result = if option(options, "REMOVEUNEXPECTED", false)? {
                Record::default()
            } else {
                received.clone()
            };
            for (name, expected) in expected.cells() {
                result.put(
                    name,
                    enforce_structure(
                        expected,
                        received.find(name).unwrap_or(&Variant::default()),
                        options,
                    )?,
                );
            }
            Ok(result.into())
        }
        _ if expected.ty().is_array() && !received.ty().is_array() => expected.refilled([]),
        _ if expected.ty().is_array() => {
            let model = expected
                .element(0)
                .or_else(|_| get_array_type_default_element(expected.type_id()))?;
            expected.refilled(
                received
                    .elements()?
                    .map(|element| enforce_structure(&model, &element, options))
                    .collect::<Result<Vec<_>>>()?,
            )
        }
        _ if expected.ty() == received.ty() => Ok(received.clone()),
        (_, Variant::String(text)) => Ok(match expected.ty() {
            Type::INTEGER => to_integer(text, 0, 10)?.into(),
            Type::INTEGER64 => to_integer64(text, 0, 10)?.into(),
            Type::FLOAT => to_float(text, 0.0).into(),
            Type::MONEY => to_money(text, Money::default()).into(),
            Type::DATETIME => make_date_from_text(text).into(),
            Type::BOOLEAN => key(text).is_among(&["TRUE", "1"]).into(),
            _ => expected.clone(),
        }),
        (Variant::String(_), Variant::Integer(_)) => received.piece().map(Variant::from),
        (Variant::Boolean(_), Variant::Integer(number)) => Ok((*number == 1).into()),
        _ if let (Some(_), Some(number)) = (expected.get::<f64>(), received.get::<f64>()) => {
            enforce_number(expected.ty(), received, number, options)
        }
        _ => Ok(expected.clone()),
    }
}

fn enforce_number(
    wanted: Type,
    received: &Variant,
    number: f64,
    options: &Record,
) -> Result<Variant> {
    let (most, half) = match wanted {
        Type::INTEGER => (f64::from(i32::MAX), 0.5),
        Type::INTEGER64 => (i64::MAX as f64, 0.5),
        Type::MONEY => (Money::from_units(i64::MAX).to_f64(), 0.000005),
        _ => (f64::MAX, 0.0),
    };
    let is_in_range = (-most - 1.0..=most).contains(&number);
    match (received, options.find(b"OUTOFBOUNDSVALUE")) {
        (Variant::Integer(_) | Variant::Integer64(_), _) if is_in_range => {
            received.clone().convert_to(wanted)
        }
        (&Variant::Money(money), _) if wanted != Type::FLOAT && is_in_range => {
            Variant::Money(Money::from_units(money.units().saturating_add(50_000)))
                .convert_to(wanted)
        }
        _ if is_in_range => Variant::Float(number + half).convert_to(wanted),
        (_, Some(instead)) => instead.clone().convert_to(wanted),
        _ => throw(format!(
            "Cannot convert {} to {wanted} because {number} is out of range",
            received.ty()
        )),
    }
}
