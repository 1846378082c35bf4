//! JoinArrays.

use super::options::validate_options;
use super::prelude::*;
use super::records::{cell_delete, cell_insert, cell_update};
use crate::harescript::queries::total_order;

struct Other {
    id: Variant,
    row: Record,
    has_matched: bool,
}

struct Join {
    /// The cell that the rows are joined by.
    name: Text,
    /// In the order of their ids.
    others: Vec<Other>,
    /// What a row with no match is joined to, if it is kept.
    base: Option<Record>,
    matches_case: bool,
    wrapper: Text,
    presence: Text,
}

impl Join {
    fn id(&self, value: &Variant) -> Variant {
        match value {
            Variant::String(text) if !self.matches_case => key(text).into(),
            _ => value.clone(),
        }
    }

    fn marked(&self, row: Record, side: &str) -> Result<Record> {
        if self.presence.is_empty() {
            Ok(row)
        } else {
            cell_insert(row, &self.presence, &side.into())
        }
    }

    fn find(&mut self, id: &Variant) -> Option<Result<Record>> {
        let id = self.id(id);
        let position = self.others.partition_point(|other| total_order(&other.id, &id).is_lt());
        match self.others.get_mut(position).filter(|other| total_order(&other.id, &id).is_eq()) {
            Some(other) => {
                other.has_matched = true;
                let row = other.row.clone();
                Some(self.marked(row, "both"))
            }
            None => Some(self.marked(self.base.clone()?, "left")),
        }
    }

    fn unmatched(&self) -> impl Iterator<Item = &Other> {
        self.others.iter().filter(|other| !other.has_matched)
    }

    fn with_list(&self, row: Record, list: Array<Record>) -> Result<Record> {
        match self.wrapper.is_empty() {
            true => cell_insert(cell_delete(row, &self.name), &self.name, &list.into()),
            false => cell_insert(row, &self.wrapper, &list.into()),
        }
    }

    /// Each row has one id. `blank` stands for the row of an other that has none.
    fn by_ids(mut self, rows: &[Record], blank: &Record) -> Result<Array<Record>> {
        let mut joined = Array::default();
        for row in rows {
            let Some(other) = self.find(row.cell_named(&self.name)?).transpose()? else { continue };
            joined.push(match self.wrapper.is_empty() {
                true if other.has_named(&self.name) => {
                    cell_delete(row.clone(), &self.name).merge(&other)?
                }
                true => row.clone().merge(&other)?,
                false => cell_insert(row.clone(), &self.wrapper, &other.into())?,
            });
        }
        for other in self.unmatched().filter(|_| blank.exists()) {
            let mut row = blank.clone().spread(&other.row);
            if !row.has_named(&self.name) {
                row.put(&self.name, other.id.clone());
            }
            joined.push(self.marked(row, "right")?);
        }
        Ok(joined)
    }

    /// Each row has an array of ids.
    fn by_lists(mut self, rows: &[Record], blank: &Record) -> Result<Array<Record>> {
        let (mut joined, mut no_ids) = (Array::default(), Array::<bool>::default().into());
        for row in rows {
            let ids = row.cell_named(&self.name)?;
            let list = ids.elements()?.filter_map(|id| self.find(&id)).collect::<Result<_>>()?;
            joined.push(self.with_list(row.clone(), list)?);
            no_ids = ids.refilled([])?;
        }
        if blank.exists() {
            let list = self.unmatched().map(|other| self.marked(other.row.clone(), "right"));
            let mut row = self.with_list(blank.clone(), list.collect::<Result<_>>()?)?;
            if !row.has_named(&self.name) {
                row.put(&self.name, no_ids);
            }
            joined.push(row);
        }
        Ok(joined)
    }
}

pub fn join_arrays(
    rows: &Array<Record>,
    name: &[u8],
    others: &Array<Record>,
    base: &Record,
    options: &Record,
) -> Result<Array<Record>> {
    let defaults = Record::of(
        &[
            "JOINFIELD",
            "LEFTOUTERJOIN",
            "RIGHTOUTERJOIN",
            "WRAPFIELDS",
            "PRESENTFIELD",
            "MATCHCASE",
        ],
        [
            Text::from(name).into(),
            Variant::default(),
            false.into(),
            "".into(),
            "".into(),
            true.into(),
        ],
    );
    let names_field = options.has("JOINFIELD");
    let options = validate_options(&defaults, options, &Record::default())?;
    let keeps_all: bool = options.cell("RIGHTOUTERJOIN")?.cast()?;
    if keeps_all && !base.exists() {
        return throw("A right outer join requires the baserecord");
    }
    let field: Text = options.cell("JOINFIELD")?.cast()?;
    let field = field.strip_suffix(b"[]").unwrap_or(&field);
    let mut join = Join {
        name: key(name.strip_suffix(b"[]").unwrap_or(name)),
        others: Vec::new(),
        base: keeps_all.then(|| base.clone()),
        matches_case: options.cell("MATCHCASE")?.cast()?,
        wrapper: options.cell("WRAPFIELDS")?.cast()?,
        presence: options.cell("PRESENTFIELD")?.cast()?,
    };
    for other in others.iter() {
        let id = other.cell_named(&key(field))?;
        let copy = |row, (name, _)| cell_update(row, name, other.cell_named(name)?);
        let row = match base.cells().try_fold(base.clone(), copy)? {
            row if row.exists() && field == name => cell_insert(row, field, id)?,
            row if row.exists() => row,
            _ if names_field || name.ends_with(b"[]") => other.clone(),
            _ => cell_delete(other.clone(), name),
        };
        join.others.push(Other { id: join.id(id), row, has_matched: false });
    }
    join.others.sort_by(|a, b| total_order(&a.id, &b.id));
    let blank = options.cell("LEFTOUTERJOIN")?.cast()?;
    if name.ends_with(b"[]") { join.by_lists(rows, &blank) } else { join.by_ids(rows, &blank) }
}
