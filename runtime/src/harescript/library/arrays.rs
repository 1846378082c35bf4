//! Arrays of any type: searching, sorting, sets and aggregates.

use super::numbers::random;
use super::prelude::*;
use super::reflection::get_array_type_default_element;
use crate::harescript::queries::sorted_positions;
use std::cmp::Ordering;

fn expect_array(list: &Variant) -> Result<&Variant> {
    if list.ty().is_array() {
        Ok(list)
    } else {
        throw(format!("Expected an array, not {}", list.ty()))
    }
}

fn all(list: &Variant) -> Result<Vec<Variant>> {
    Ok(expect_array(list)?.elements()?.collect())
}

pub fn length(value: &Variant) -> Result<i32> {
    value.length()
}

pub fn length64(value: &Variant) -> Result<i64> {
    value.length().map(i64::from)
}

fn search(list: &Variant, wanted: &Variant, positions: impl Iterator<Item = i32>) -> Result<i32> {
    for position in positions {
        if list.has_as_element(&list.element(position)?, wanted)? {
            return Ok(position);
        }
    }
    Ok(-1)
}

pub fn search_element(list: &Variant, wanted: &Variant, start: i32) -> Result<i32> {
    match list.as_array().and_then(|array| array.search(wanted, start.max(0) as usize)) {
        Some(found) => Ok(found.map_or(-1, |position| position as i32)),
        None => search(list, wanted, start.max(0)..list.length()?),
    }
}

pub fn search_last_element(list: &Variant, wanted: &Variant, start: i32) -> Result<i32> {
    search(list, wanted, (0..list.length()?.min(start.saturating_add(1))).rev())
}

pub fn array_slice(list: &Variant, start: i32, count: i64) -> Result<Variant> {
    into_array_slice(list.clone(), start, checked_slice_count(list, count)?)
}

/// Throws if ArraySlice would.
pub fn checked_slice_count(list: &Variant, count: i64) -> Result<i64> {
    if !list.ty().is_array() {
        return throw("The first argument of ArraySlice must be an array");
    }
    if count < 0 {
        throw("ArraySlice cannot take a negative number of elements")
    } else {
        Ok(count)
    }
}

pub fn into_array_slice(mut list: Variant, start: i32, count: i64) -> Result<Variant> {
    let array = list.array_mut()?;
    let [start, end] = [i64::from(start), count.max(0).saturating_add(start.into())]
        .map(|at| at.clamp(0, array.count() as i64) as usize);
    array.keep(start..end);
    Ok(list)
}

pub fn repeat_element(element: &Variant, count: i32) -> Result<Variant> {
    element.blank_array().array()?.repeated(element, count.max(0) as usize)
}

fn sorted(list: &Variant) -> Result<Vec<Variant>> {
    let mut elements = all(list)?;
    Ok(sorted_positions(&elements, &[false])?
        .into_iter()
        .map(|at| std::mem::take(&mut elements[at as usize]))
        .collect())
}

fn sorted_as<T: Value + Ord>(list: &Array<T>, is_set: bool) -> Array<T> {
    let mut elements = list.to_vec();
    elements.sort_unstable();
    if is_set {
        elements.dedup();
    }
    elements.into()
}

/// For the commonest types.
fn sorted_quickly(list: &Variant, is_set: bool) -> Option<Variant> {
    match list {
        Variant::IntegerArray(list) => Some(sorted_as(list, is_set).into()),
        Variant::Integer64Array(list) => Some(sorted_as(list, is_set).into()),
        Variant::StringArray(list) => Some(sorted_as(list, is_set).into()),
        _ => None,
    }
}

pub fn sort_array(list: &Variant) -> Result<Variant> {
    if let Some(sorted) = sorted_quickly(list, false) {
        return Ok(sorted);
    }
    let Variant::VariantArray(elements) = list else { return list.refilled(sorted(list)?) };
    match elements.first() {
        Some(first) if elements.iter().all(|element| element.ty() == first.ty()) => {
            first.blank_array().refilled(sorted(list)?)
        }
        _ => throw("SortArray needs elements that are all of the same type"),
    }
}

pub fn get_sorted_set(list: &Variant) -> Result<Variant> {
    if let Some(set) = sorted_quickly(list, true) {
        return Ok(set);
    }
    let mut elements = sorted(list)?;
    elements.dedup();
    list.refilled(elements)
}

pub fn reverse_array(list: &Variant) -> Result<Variant> {
    Ok(expect_array(list)?.array()?.reversed())
}

pub fn shuffle_array(script: &dyn Context, list: &Variant) -> Result<Variant> {
    let mut elements = Vec::from_iter(list.elements()?);
    match script.vm().seed.get() {
        Some(_) => elements.sort_by_cached_key(|_| random(script, 1, 65_535)),
        None => script.vm().random.borrow_mut().shuffle(&mut elements),
    }
    list.refilled(elements)
}

pub fn pick_first(list: &Variant) -> Result<Variant> {
    let default = get_array_type_default_element(list.type_id())?;
    Ok(list.elements()?.next().unwrap_or(default))
}

pub fn pick_last(list: &Variant) -> Result<Variant> {
    let default = get_array_type_default_element(list.type_id())?;
    Ok(list.elements()?.next_back().unwrap_or(default))
}

pub fn to_record_array(list: &Variant, name: &[u8]) -> Result<Array<Record>> {
    let (mut row, name) = (Record::default(), key(name));
    Ok(list
        .elements()?
        .map(|element| {
            row.put(&name, element);
            row.clone()
        })
        .collect())
}

fn filtered(list: &Variant, other: &Variant, keeps_common: bool) -> Result<Variant> {
    let elements = all(list)?;
    let [mine, others] = [list, other].map(|array| array.ty().element());
    if !other.ty().is_array()
        || mine == Type::RECORD
        || !(mine.widens_to(others) || others.widens_to(mine))
    {
        return throw("Expected two arrays whose elements can be compared");
    }
    let ordered = sorted(other);
    let is_common = |element: &Variant| match &ordered {
        Ok(ordered) => ordered
            .binary_search_by(|known| known.compare(element).unwrap_or(Ordering::Less))
            .is_ok(),
        Err(_) => other.elements().into_iter().flatten().any(|known| known == *element),
    };
    list.refilled(elements.into_iter().filter(|element| is_common(element) == keeps_common))
}

pub fn array_delete(list: &Variant, other: &Variant) -> Result<Variant> {
    filtered(list, other, false)
}

pub fn array_intersection(list: &Variant, other: &Variant) -> Result<Variant> {
    filtered(list, other, true)
}

pub fn array_union(list: &Variant, other: &Variant) -> Result<Variant> {
    get_sorted_set(&filtered(list, other, false)?.concatenate(other)?)
}

/// The first position at which `is_before` does not hold.
fn partition(length: i32, mut is_before: impl FnMut(i32) -> Result<bool>) -> Result<i32> {
    let (mut low, mut high) = (0, length);
    while low < high {
        let middle = low.midpoint(high);
        if is_before(middle)? { low = middle + 1 } else { high = middle }
    }
    Ok(low)
}

fn bound(found: bool, position: i32) -> Record {
    Record::of(&["FOUND", "POSITION"], [found.into(), position.into()])
}

fn is_less(script: &dyn Context, test: &FunctionPtr, a: Variant, b: Variant) -> Result<bool> {
    if test.is_default() { Ok(a.compare(&b)?.is_lt()) } else { test.call(script, &[a, b])?.cast() }
}

pub fn lower_bound(
    script: &dyn Context,
    list: &Variant,
    wanted: &Variant,
    test: &FunctionPtr,
) -> Result<Record> {
    let position =
        partition(list.length()?, |at| is_less(script, test, list.element(at)?, wanted.clone()))?;
    Ok(bound(
        position < list.length()?
            && !is_less(script, test, wanted.clone(), list.element(position)?)?,
        position,
    ))
}

pub fn upper_bound(
    script: &dyn Context,
    list: &Variant,
    wanted: &Variant,
    test: &FunctionPtr,
) -> Result<i32> {
    partition(list.length()?, |at| Ok(!is_less(script, test, wanted.clone(), list.element(at)?)?))
}

pub fn binary_find(
    script: &dyn Context,
    list: &Variant,
    wanted: &Variant,
    test: &FunctionPtr,
) -> Result<i32> {
    let bound = lower_bound(script, list, wanted, test)?;
    if bound.cell("FOUND")?.cast()? { bound.cell("POSITION")?.cast() } else { Ok(-1) }
}

/// Gives `search` a function that compares the row at a position with `wanted`.
fn search_rows<T>(
    list: &Array<Record>,
    wanted: &Record,
    names: &Array<Text>,
    search: impl FnOnce(&dyn Fn(i32) -> Result<Ordering>) -> Result<T>,
) -> Result<T> {
    let column = |name: &Text| (Column::new(name), wanted.cell_named(&key(name)));
    let (one, many);
    let columns: &[_] = if let [name] = &names[..] {
        one = [column(name)];
        &one
    } else {
        many = Vec::from_iter(names.iter().map(column));
        &many
    };
    search(&|position| {
        let row = list.element(position)?;
        for (column, wanted) in columns {
            let order = column.of(row)?.compare(wanted.clone()?)?;
            if order.is_ne() {
                return Ok(order);
            }
        }
        Ok(Ordering::Equal)
    })
}

pub fn record_lower_bound(
    list: &Array<Record>,
    wanted: &Record,
    names: &Array<Text>,
) -> Result<Record> {
    search_rows(list, wanted, names, |order| {
        let position = partition(list.length(), |at| Ok(order(at)?.is_lt()))?;
        Ok(bound(position < list.length() && order(position)?.is_eq(), position))
    })
}

pub fn record_upper_bound(
    list: &Array<Record>,
    wanted: &Record,
    names: &Array<Text>,
) -> Result<i32> {
    search_rows(list, wanted, names, |order| partition(list.length(), |at| Ok(order(at)?.is_le())))
}

pub fn count(values: &Variant) -> Result<i32> {
    values.length()
}

fn reduce(values: &Variant, combine: fn(Variant, Variant) -> Result<Variant>) -> Result<Variant> {
    values.elements()?.skip(1).try_fold(any(values)?, combine)
}

pub fn sum(values: &Variant) -> Result<Variant> {
    reduce(values, |total, next| Ok(total.plus(&next)?.into()))
}

pub fn avg(values: &Variant) -> Result<Variant> {
    Ok(sum(values)?.divide(values.length()?)?.into())
}

pub fn min(values: &Variant) -> Result<Variant> {
    reduce(values, |least, next| Ok(if next.compare(&least)?.is_lt() { next } else { least }))
}

pub fn max(values: &Variant) -> Result<Variant> {
    reduce(values, |most, next| Ok(if next.compare(&most)?.is_gt() { next } else { most }))
}

pub fn any(values: &Variant) -> Result<Variant> {
    values.element(0)
}

pub fn grouped_values(values: &Variant) -> Result<Variant> {
    values.array().map(|_| values.clone())
}
