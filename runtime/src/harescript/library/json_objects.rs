//! JSONObject and JSONArray, whose names keep their case.

use super::encodings::quoted;
use super::json_writer::timestamp;
use super::options::{unexpected_option, validate_options};
use super::prelude::*;
use super::records::named;
use super::strings::to_lowercase;
use crate::harescript::vm::too_deep;
use crate::stack;
use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

pub(super) type JsonObject = RefCell<BTreeMap<Text, Variant>>;
pub(super) type JsonArray = RefCell<Vec<Variant>>;

fn with_state<S: Any, T: Into<Variant>>(
    this: &Object,
    act: impl FnOnce(&mut S) -> Result<T>,
) -> Result<Variant> {
    let state = this
        .state::<RefCell<S>>()
        .map_or_else(|| throw("Expected a JSONObject or a JSONArray"), Ok)?;
    act(&mut state.borrow_mut()).map(T::into)
}

fn properties<T: Into<Variant>>(
    this: &Object,
    act: impl FnOnce(&mut BTreeMap<Text, Variant>) -> Result<T>,
) -> Result<Variant> {
    with_state(this, act)
}

fn elements<T: Into<Variant>>(
    this: &Object,
    act: impl FnOnce(&mut Vec<Variant>) -> Result<T>,
) -> Result<Variant> {
    with_state(this, act)
}

fn position(all: &[Variant], index: &Variant) -> Result<usize> {
    let index: i32 = index.cast()?;
    if (index as usize) < all.len() {
        Ok(index as usize)
    } else {
        throw(format!("No such element {index}, array is {} elements long", all.len()))
    }
}

/// A negative index counts from the end.
fn offset(all: &[Variant], index: i32) -> usize {
    (if index < 0 { index + all.len() as i32 } else { index }).clamp(0, all.len() as i32) as usize
}

pub static JSON_OBJECT: Class = Class {
    name: "JSONOBJECT",
    is_static: true,
    members: &[
        method!("GETKEYS"() -> Type::STRING.array(), |_, this, _| {
            properties(&this, |all| Ok(Array::from_iter(all.keys().cloned())))
        }),
        method!("HASPROP"(STRING) -> Type::BOOLEAN, |_, this, given| {
            properties(&this, |all| Ok(all.contains_key(&given[0].cast::<Text>()?)))
        }),
        method!("GETPROP"(STRING, RECORD) optional 1 -> Type::VARIANT, |_, this, given| {
            let (name, options): (Text, _) =
                (given[0].cast()?, argument_or(given, 1, Record::default())?);
            if let Some((other, _)) = options.cells().find(|(name, _)| *name != b"FALLBACK") {
                return unexpected_option(other, "options");
            }
            let missing = || {
                options
                    .find(b"FALLBACK")
                    .map_or_else(|| throw(format!("No such property {}", quoted(&name))), deep_copy)
            };
            let found = this.state::<JsonObject>().and_then(|all| all.borrow().get(&name).cloned());
            found.map_or_else(missing, Ok)
        }),
        method!("SETPROP"(STRING, VARIANT) -> Type::VARIANT, |_, this, given| {
            let (name, value) = (given[0].cast()?, deep_copy(&given[1])?);
            properties(&this, |all| Ok(all.entry(name).insert_entry(value).get().clone()))
        }),
        method!("SETPROPTEMPORALINSTANT"(STRING, DATETIME) -> Type::NOTHING, |_, this, given| {
            set_instant(&this, given[0].cast()?, given[1].cast()?)
        }),
        method!("DELETEPROP"(STRING) -> Type::NOTHING, |_, this, given| {
            properties(&this, |all| Ok(all.remove(&given[0].cast::<Text>()?).unwrap_or_default()))
        }),
        method!("UNPACK"() -> Type::RECORD.array(), |_, this, _| {
            properties(&this, |all| {
                Ok(Array::from_iter(
                    all.iter().map(|(name, value)| named(name.clone(), value.clone())),
                ))
            })
        }),
        method!("ASSIGN"(VARIANT) -> Type::NOTHING, |_, this, given| assign(&this, &given[0], false)),
        method!("SETVALUE"(VARIANT) optional 1 -> Type::NOTHING, |_, this, given| {
            assign(&this, &argument_or(given, 0, Variant::default())?, true)
        }),
        method!("GETVALUE"() -> Type::RECORD, |_, this, _| unwrapped(&this.into())),
        method!("DEEPCLONE"() -> Type::OBJECT, |_, this, _| deep_copy(&this.into())),
    ],
};

pub static JSON_ARRAY: Class = Class {
    name: "JSONARRAY",
    is_static: true,
    members: &[
        Member::property("LENGTH", "GETLENGTH", "").public(),
        method!("GETLENGTH"() -> Type::INTEGER, |_, this, _| elements(&this, |all| Ok(all.len() as i32))),
        method!("GETELT"(INTEGER) -> Type::VARIANT, |_, this, given| {
            elements(&this, |all| Ok(all[position(all, &given[0])?].clone()))
        }),
        method!("SETELT"(INTEGER, VARIANT) -> Type::NOTHING, |_, this, given| {
            let value = deep_copy(&given[1])?;
            elements(&this, |all| position(all, &given[0]).map(|at| all[at] = value))
        }),
        method!("PUSH"(VARIANT) -> Type::NOTHING, |_, this, given| splice(&this, i32::MAX, 0, given)),
        method!("UNSHIFT"(VARIANT) -> Type::NOTHING, |_, this, given| splice(&this, 0, 0, given)),
        method!("APPENDARRAY"(VARIANT) -> Type::NOTHING, |_, this, given| {
            let more = elements(&deep_copy(&given[0])?.cast()?, |all| Ok(Array::from(std::mem::take(all))))?;
            splice(&this, i32::MAX, 0, &more.cast::<Array<Variant>>()?)
        }),
        Member::method(
            Function::new(
                "SPLICE",
                &[Type::INTEGER, Type::INTEGER],
                Type::OBJECT,
                |_, this, given| {
                    splice(
                        &this,
                        given[0].cast()?,
                        argument_or(given, 1, i32::MAX)?,
                        &rest(given, 2),
                    )
                },
            )
            .optional(1)
            .with_rest(),
        )
        .public(),
        method!("SLICE"(INTEGER, INTEGER) optional 2 -> Type::OBJECT, |_, this, given| {
            let (start, end) = (argument_or(given, 0, 0)?, argument_or(given, 1, i32::MAX)?);
            elements(&this, |all| {
                Ok(json_array(
                    all.get(offset(all, start)..offset(all, end)).unwrap_or_default().to_vec(),
                ))
            })
        }),
        method!("GETRAWELEMENTS"() -> Type::VARIANT.array(), |_, this, _| {
            elements(&this, |all| Ok(Array::from(all.clone())))
        }),
        method!("SETVALUE"(VARIANT) optional 1 -> Type::NOTHING, |_, this, given| {
            splice(&this, 0, i32::MAX, &argument_or(given, 0, Array::default())?)
        }),
        method!("GETVALUE"() -> Type::VARIANT.array(), |_, this, _| unwrapped(&this.into())),
        method!("DEEPCLONE"() -> Type::OBJECT, |_, this, _| deep_copy(&this.into())),
    ],
};

fn set_instant(this: &Object, name: Text, moment: DateTime) -> Result<Variant> {
    if moment.is_default() || moment == DateTime::MAX {
        return throw(format!("Cannot set the value of '{name}' to a null or max datetime"));
    }
    let instant =
        [("$stdType".into(), "Instant".into()), ("instant".into(), timestamp(moment).into())];
    properties(this, |all| Ok(_ = all.insert(name, json_object(instant.into()).into())))
}

fn assign(this: &Object, value: &Variant, clears: bool) -> Result<Variant> {
    let more = deep_copy(value)?
        .get::<Object>()
        .and_then(|object| object.state::<JsonObject>())
        .map(|more| more.take());
    if more.is_none()
        && !(value.is_default() && matches!(value, Variant::Record(_) | Variant::Object(_)))
    {
        return throw("Expected a RECORD or a JSONObject");
    }
    properties(this, |all| {
        all.retain(|_, _| !clears);
        all.extend(more.unwrap_or_default());
        Ok(())
    })
}

fn splice(this: &Object, start: i32, count: i32, new: &[Variant]) -> Result<Variant> {
    let new = new.iter().map(deep_copy).collect::<Result<Vec<_>>>()?;
    elements(this, |all| {
        let start = offset(all, start);
        Ok(json_array(
            all.splice(start..all.len().min(start + count.max(0) as usize), new).collect(),
        ))
    })
}

pub(super) fn json_object(properties: BTreeMap<Text, Variant>) -> Object {
    Object::native(&JSON_OBJECT, Rc::new(RefCell::new(properties)))
}

pub(super) fn json_array(elements: Vec<Variant>) -> Object {
    Object::native(&JSON_ARRAY, Rc::new(RefCell::new(elements)))
}

pub fn new_json_object(this: Object, cells: &Variant) -> Result<Object> {
    this.adopt(&JSON_OBJECT, Rc::new(JsonObject::default()));
    assign(&this, cells, true).map(|_| this)
}

pub fn new_json_array(this: Object, elements: &Array<Variant>) -> Result<Object> {
    this.adopt(&JSON_ARRAY, Rc::new(JsonArray::default()));
    splice(&this, 0, 0, elements).map(|_| this)
}

fn deep_copy(value: &Variant) -> Result<Variant> {
    wrapped(value, &Record::default())
}

/// The result shares nothing with the value, so these objects never form a cycle.
fn wrapped(value: &Variant, translations: &Record) -> Result<Variant> {
    let _frame = stack::enter().ok_or_else(too_deep)?;
    let inner = |value: &Variant| wrapped(value, translations);
    Ok(match value {
        Variant::Record(_) | Variant::Object(_) if value.is_default() => Object::default(),
        Variant::Record(record) => {
            let mut properties = BTreeMap::new();
            for (name, value) in record.cells() {
                let translation = translations.find(name);
                let name = translation.map_or_else(|| Ok(to_lowercase(name)), Variant::cast)?;
                if properties.insert(name.clone(), inner(value)?).is_some() {
                    return throw(format!(
                        "Multiple properties with name {} after translation",
                        quoted(&name)
                    ));
                }
            }
            json_object(properties)
        }
        Variant::WeakObject(weak) => return inner(&weak.upgrade().into()),
        Variant::Object(object) => {
            match (object.state::<JsonObject>(), object.state::<JsonArray>()) {
                (Some(all), _) => json_object(
                    all.borrow()
                        .iter()
                        .map(|(name, value)| Ok((name.clone(), inner(value)?)))
                        .collect::<Result<_>>()?,
                ),
                (_, Some(all)) => {
                    json_array(all.borrow().iter().map(inner).collect::<Result<_>>()?)
                }
                _ => return throw("Can only store JSONObject and JSONArray objects"),
            }
        }
        _ if value.ty().is_array() => {
            json_array(value.elements()?.map(|element| inner(&element)).collect::<Result<_>>()?)
        }
        _ => return Ok(value.clone()),
    }
    .into())
}

fn unwrapped(value: &Variant) -> Result<Variant> {
    let _frame = stack::enter().ok_or_else(too_deep)?;
    let Variant::Object(object) = value else { return Ok(value.clone()) };
    if let Some(all) = object.state::<JsonArray>() {
        return all
            .borrow()
            .iter()
            .map(unwrapped)
            .collect::<Result<_>>()
            .map(Variant::VariantArray);
    }
    let mut record = Record::default();
    for (name, value) in
        object.state::<JsonObject>().map(|all| all.borrow().clone()).unwrap_or_default()
    {
        record.insert_cell(key(&name), unwrapped(&value)?)?;
    }
    Ok(record.into())
}

pub fn wrap_json_objects(value: &Variant, options: &Record) -> Result<Variant> {
    let defaults = Record::of(&["TRANSLATIONS"], [Variant::default()]);
    let options = validate_options(&defaults, options, &Record::default())?;
    wrapped(value, &options.cell("TRANSLATIONS")?.cast()?)
}

pub fn repack_json_object(cells: &Array<Record>) -> Result<Object> {
    let property =
        |cell: &Record| Ok((cell.cell("NAME")?.cast()?, deep_copy(cell.cell("VALUE")?)?));
    cells.iter().map(property).collect::<Result<_>>().map(json_object)
}
