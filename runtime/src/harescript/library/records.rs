//! Records, with names that are worked out at run time.

use super::options::validate_options;
use super::prelude::*;
use crate::harescript::queries::total_order;

pub fn record_exists(record: &Record) -> bool {
    record.exists()
}

pub fn cell_exists(record: &Record, name: &[u8]) -> bool {
    record.has(key(name))
}

pub fn get_cell(record: &Record, name: &[u8]) -> Result<Variant> {
    record.cell(key(name)).cloned()
}

pub fn cell_insert(mut record: Record, name: &[u8], value: &Variant) -> Result<Record> {
    if name.is_empty() {
        return fatal("a cell's name cannot be empty");
    }
    record.insert_cell(key(name), value.clone()).map(|()| record)
}

pub fn cell_update(mut record: Record, name: &[u8], value: &Variant) -> Result<Record> {
    record.set_cell(key(name), value.clone()).map(|()| record)
}

pub fn cell_delete(mut record: Record, name: &[u8]) -> Record {
    record.delete_cell(key(name));
    record
}

pub(super) fn named(name: Text, value: Variant) -> Record {
    Record::of(&["NAME", "VALUE"], [name.into(), value])
}

pub fn unpack_record(record: &Record) -> Array<Record> {
    record.cells().map(|(name, value)| named(name.into(), value.clone())).collect()
}

fn add_once(record: Record, name: &[u8], value: &Variant) -> Result<Record> {
    if cell_exists(&record, name) {
        throw(format!("Duplicate cell '{}'", shown(name)))
    } else {
        cell_insert(record, name, value)
    }
}

pub fn repack_record(cells: &Array<Record>) -> Result<Record> {
    cells.iter().try_fold(Record::default(), |record, cell| {
        add_once(record, &cell.cell("NAME")?.cast::<Text>()?, cell.cell("VALUE")?)
    })
}

pub fn pick_cells(record: &Record, names: &Array<Text>) -> Result<Record> {
    let start = if record.exists() { Record::empty() } else { Record::default() };
    let mut found = names.iter().filter_map(|name| Some((name, record.find(&key(name))?)));
    found.try_fold(start, |picked, (name, value)| add_once(picked, name, value))
}

pub fn omit_cells(record: Record, names: &Array<Text>) -> Record {
    names.iter().fold(record, |record, name| cell_delete(record, name))
}

pub fn make_merged_record(original: Record, more: &Record) -> Result<Record> {
    original.merge(more)
}

/// Whether a new value may take the place of an old one.
pub(super) fn fits(new: &Variant, old: &Variant) -> bool {
    new.ty().widens_to(old.ty())
        && !matches!((new, old), (Variant::RecordArray(_), Variant::Record(_)))
}

fn changed(mut record: Record, changes: &Record, is_deep: bool, adds: bool) -> Result<Record> {
    for (name, new) in changes.cells() {
        let value = match (record.find(name), new) {
            (Some(Variant::Record(old)), Variant::Record(new)) if is_deep => {
                changed(old.clone(), new, true, false)?.into()
            }
            (Some(old), _) if fits(new, old) => new.clone().cast_to(old.ty())?,
            (None, _) if adds => new.clone(),
            _ => continue,
        };
        record.put(name, value);
    }
    Ok(record)
}

pub fn make_updated_record(original: Record, changes: &Record) -> Result<Record> {
    changed(original, changes, true, false)
}

pub fn make_replaced_record(original: Record, changes: &Record) -> Result<Record> {
    changed(original, changes, false, false)
}

pub fn make_overwritten_record(original: Record, changes: &Record) -> Result<Record> {
    changed(original, changes, false, true)
}

struct Join<'a> {
    /// The other rows by their keys, in order, and whether each has matched.
    others: Vec<(Variant, Record, bool)>,
    matches_case: bool,
    wrapper: Text,
    presence: Text,
    base: &'a Record,
}

impl Join<'_> {
    fn key(&self, value: &Variant) -> Variant {
        if let (Variant::String(text), false) = (value, self.matches_case) {
            key(text).into()
        } else {
            value.clone()
        }
    }

    fn find(&mut self, value: &Variant) -> Option<Record> {
        let wanted = self.key(value);
        let position = self.others.partition_point(|other| total_order(&other.0, &wanted).is_lt());
        let (_, row, has_matched) =
            self.others.get_mut(position).filter(|other| total_order(&other.0, &wanted).is_eq())?;
        *has_matched = true;
        Some(row.clone())
    }

    fn combine(&self, mut row: Record, other: Option<Record>, presence: &str) -> Result<Record> {
        let other = other.unwrap_or_else(|| self.base.clone());
        if !self.presence.is_empty() {
            row = cell_insert(row, &self.presence, &presence.into())?;
        }
        if self.wrapper.is_empty() {
            row.merge(&other)
        } else {
            cell_insert(row, &self.wrapper, &other.into())
        }
    }
}

pub fn join_arrays(
    rows: &Array<Record>,
    name: &[u8],
    others: &Array<Record>,
    base: &Record,
    options: &Record,
) -> Result<Array<Record>> {
    let (name, is_list) =
        name.strip_suffix(b"[]").map_or((key(name), false), |name| (key(name), true));
    let names = &[
        "JOINFIELD",
        "LEFTOUTERJOIN",
        "RIGHTOUTERJOIN",
        "WRAPFIELDS",
        "PRESENTFIELD",
        "MATCHCASE",
    ];
    let defaults = Record::of(
        names,
        [name.clone().into(), Variant::default(), false.into(), "".into(), "".into(), true.into()],
    );
    let options = validate_options(&defaults, options, &Record::default())?;
    let text = |name| options.cell(name)?.cast::<Text>();
    let (field, keeps_all, blank): (_, bool, Record) = (
        key(&text("JOINFIELD")?),
        options.cell("RIGHTOUTERJOIN")?.cast()?,
        options.cell("LEFTOUTERJOIN")?.cast()?,
    );
    if keeps_all && !base.exists() {
        return throw("A right outer join needs a base record");
    }
    let (wrapper, presence) = (text("WRAPFIELDS")?, text("PRESENTFIELD")?);
    let mut join = Join {
        others: Vec::new(),
        matches_case: options.cell("MATCHCASE")?.cast()?,
        wrapper,
        presence,
        base,
    };
    for other in others.iter() {
        let wanted = base
            .cells()
            .try_fold(base.clone(), |row, (name, _)| cell_update(row, name, other.cell(name)?))?;
        let row = if base.exists() {
            wanted
        } else if field == name {
            cell_delete(other.clone(), &name)
        } else {
            other.clone()
        };
        join.others.push((join.key(other.cell(&field)?), row, false));
    }
    join.others.sort_by(|a, b| total_order(&a.0, &b.0));
    let mut joined = Array::default();
    for row in rows.iter() {
        if is_list {
            let found = row
                .cell(&name)?
                .elements()?
                .filter_map(|id| join.find(&id).or_else(|| keeps_all.then(|| base.clone())));
            let (mut row, found) = (row.clone(), Array::from_iter(found));
            row.put(
                &key(if join.wrapper.is_empty() { &name } else { &join.wrapper }),
                found.into(),
            );
            joined.push(row);
        } else if let other @ (Some(_), _) | other @ (_, true) =
            (join.find(row.cell(&name)?), keeps_all)
        {
            let presence = if other.0.is_some() { "both" } else { "left" };
            joined.push(join.combine(row.clone(), other.0, presence)?);
        }
    }
    for (id, other, _) in join.others.iter().filter(|other| blank.exists() && !other.2) {
        joined.push(join.combine(
            blank.clone().with(&shown(&name), id.clone()),
            Some(other.clone()),
            "right",
        )?);
    }
    Ok(joined)
}
