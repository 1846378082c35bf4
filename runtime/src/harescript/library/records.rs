//! Records, with names that are worked out at run time.

use super::prelude::*;

pub fn record_exists(record: &Record) -> bool {
    record.exists()
}

pub fn cell_exists(record: &Record, name: &[u8]) -> bool {
    record.has_named(&key(name))
}

pub fn get_cell(record: &Record, name: &[u8]) -> Result<Variant> {
    record.cell_named(&key(name)).cloned()
}

pub fn cell_insert(mut record: Record, name: &[u8], value: &Variant) -> Result<Record> {
    if name.is_empty() {
        return fatal("a cell's name cannot be empty");
    }
    record.insert_cell(key(name), value.clone()).map(|()| record)
}

pub fn cell_update(mut record: Record, name: &[u8], value: &Variant) -> Result<Record> {
    record.set_cell_named(&key(name), value.clone()).map(|()| record)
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
        throw(format!("Duplicate cell '{}'", lossy(name)))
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
