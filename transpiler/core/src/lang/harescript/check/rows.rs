//! The rows of a query: their names and columns, and the loops of UPDATE and DELETE.

use super::queries::{Phase, Query};
use super::{Checker, Symbol};
use crate::lang::harescript::ast::{self, ExprKind, Name};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::{Diagnostic, Span};

impl Checker<'_, '_> {
    /// Starts a query. Each source's row has its name in the scope that the caller has opened.
    pub(super) fn open_query(&mut self, sources: &[ast::Source]) -> Vec<(VariableId, VariableId)> {
        let mut rows = Vec::new();
        for source in sources {
            let name = source.alias.as_ref().or(match &source.rows.kind {
                ExprKind::Name(name)
                | ExprKind::Variable(name)
                | ExprKind::Cell(_, name)
                | ExprKind::Member(_, name) => Some(name),
                _ => None,
            });
            let row =
                self.variable(source.alias.as_ref().map_or("row", |alias| &alias.text), RECORD);
            name.into_iter().for_each(|name| self.define(name, Symbol::Variable(row)));
            rows.push((row, self.variable("position", INTEGER)));
        }
        self.frame.counters.extend(&rows);
        self.frame
            .queries
            .push(Query { rows: rows.iter().map(|row| row.0).collect(), ..Query::default() });
        rows
    }

    /// Here a name means the array, even if an outer query's row has taken it.
    pub(super) fn source(&mut self, written: &ast::Expr) -> Expr {
        let rows = match &written.kind {
            ExprKind::Name(name) if self.lookup_variable(name).is_some() => self.behind_rows(name),
            _ => self.value(written),
        };
        self.convert(rows, RECORD_ARRAY)
    }

    /// `VAR name`: the variable, even if a query's row has taken its name.
    pub(super) fn behind_rows(&mut self, name: &Name) -> Expr {
        let is_row = |symbol| match symbol {
            Symbol::Variable(id) => self.frame.queries.iter().any(|query| query.rows.contains(&id)),
            _ => false,
        };
        match (self.lookup_variable(name), self.lookup(name, |symbol| !is_row(symbol))) {
            (Some(row), Some(hidden @ Symbol::Variable(_))) if is_row(row) => {
                self.scoped(|checker| {
                    checker.define(name, hidden);
                    checker.variable_value(name)
                })
            }
            _ => self.variable_value(name),
        }
    }

    pub(super) fn close_query(&mut self) -> Query {
        let query = self.frame.queries.pop().unwrap_or_default();
        self.frame.counters.truncate(self.frame.counters.len() - query.rows.len());
        query
    }

    pub(super) fn note_in_queries(&mut self, variable: VariableId, span: Span) {
        let mut fault = None;
        for query in &mut self.frame.queries {
            let (is_row, is_temporary) =
                (query.rows.contains(&variable), query.temporaries.contains(&variable));
            query.uses += usize::from(is_row || is_temporary);
            match query.phase {
                Phase::Selecting if is_row => query.ungrouped.push(span),
                Phase::Aggregating if is_temporary => {
                    fault = Some("an aggregate cannot use a TEMPORARY")
                }
                Phase::Hidden if is_row => {
                    fault = Some(
                        "this aggregate belongs to an outer SELECT, so it cannot use these rows",
                    )
                }
                _ => {}
            }
        }
        fault.map(|message| self.error(span, message));
    }

    /// Refuses a clause that would be the same for every row.
    pub(super) fn dependent<T>(
        &mut self,
        what: &str,
        span: Span,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let uses = |checker: &Self| checker.frame.queries.last().map(|query| query.uses);
        let before = uses(self);
        let checked = check(self);
        let is_usable = self.program[self.frame.function].faults.is_empty();
        if uses(self) == before && is_usable && self.job.diagnostics.is_empty() {
            let fault = Diagnostic::error(span, format!("{what} does not depend on the rows"));
            self.report(fault.hint(
                "a variable hides a column of the same name; `COLUMN name` means the column",
            ));
        }
        checked
    }

    /// Gives what puts statements under the WHERE.
    pub(super) fn filter(
        &mut self,
        filter: Option<&ast::Expr>,
    ) -> impl FnOnce(Block) -> Block + use<> {
        let test = filter.map(|filter| {
            self.dependent("this WHERE", filter.span, |checker| checker.value_as(filter, BOOLEAN))
        });
        |then| match test {
            Some(test) => vec![Stmt::when(test, then)],
            None => then,
        }
    }

    fn only_row(&mut self, span: Span, what: &str) -> Result<VariableId, Expr> {
        match self.frame.queries.last().map(|query| &query.rows[..]) {
            Some(&[row]) => Ok(row),
            Some(_) => {
                let fault = Diagnostic::error(
                    span,
                    format!("this query has several sources, so {what} must name its own"),
                );
                // A TABLE declares its columns, so a join of tables need not name them.
                let may_have_tables = !self.program[self.frame.function].faults.is_empty();
                Err(if may_have_tables { self.unavailable(fault) } else { self.report(fault) })
            }
            None => Err(self.error(span, "a COLUMN can stand only inside a query")),
        }
    }

    pub(super) fn column(&mut self, name: &Name) -> Expr {
        self.only_row(name.span, &format!("`{}`", name.text)).map_or_else(
            std::convert::identity,
            |row| {
                self.group_key(row, name).unwrap_or_else(|| {
                    self.note_in_queries(row, name.span);
                    let row = self.read(row, name.span);
                    self.cell_of(row, name)
                })
            },
        )
    }

    pub(super) fn whole_row(&mut self, source: Option<&Name>, span: Span) -> Expr {
        match source {
            Some(name) => {
                let row = self.variable_value(name);
                self.convert(row, RECORD)
            }
            None => self.only_row(span, "`*`").map_or_else(std::convert::identity, |row| {
                self.note_in_queries(row, span);
                self.read(row, span)
            }),
        }
    }

    /// The row and the name, if the value is just a column of the innermost query.
    pub(super) fn as_column(&self, value: &ast::Expr) -> Option<(VariableId, Name)> {
        let rows = &self.frame.queries.last()?.rows;
        match &value.kind {
            ExprKind::Name(name) if self.lookup_variable(name).is_some() => None,
            ExprKind::Name(name) | ExprKind::Column(name) => Some((*rows.first()?, name.clone())),
            ExprKind::Cell(record, name) => match &record.kind {
                ExprKind::Name(row)
                    if let Some(Symbol::Variable(row)) = self.lookup_variable(row) =>
                {
                    rows.contains(&row).then(|| (row, name.clone()))
                }
                _ => None,
            },
            _ => None,
        }
    }

    pub(super) fn column_name(&self, value: &ast::Expr) -> Option<Name> {
        self.as_column(value).map(|column| column.1)
    }

    /// UPDATE, or without `changes` DELETE. Every row is read before any is changed.
    pub(super) fn change_rows(
        &mut self,
        source: &ast::Source,
        changes: Option<&ast::Expr>,
        filter: Option<&ast::Expr>,
        out: &mut Block,
    ) {
        let (span, mut place) = (source.rows.span, self.place(&source.rows));
        out.append(&mut place.before);
        let rows =
            if place.ty == FAULTY { Expr::default(FAULTY, span) } else { self.place_value(&place) };
        let rows = self.convert(rows, RECORD_ARRAY);
        let ty = if changes.is_some() { Type::internal("Changes") } else { INTEGER.array() };
        let found = self.hold(
            if changes.is_some() { "changes" } else { "deleted" },
            Expr::default(ty, span),
            out,
        );
        let (head, body) = self.scoped(|checker| {
            let (item, counter) = checker.open_query(std::slice::from_ref(source))[0];
            let (list, position) = (checker.read(found, span), checker.read(counter, span));
            let note = match changes {
                Some(changes) => list.then(
                    Routine::AddChange,
                    NOTHING,
                    [position, checker.value_as(changes, RECORD)],
                ),
                None => list.then(Routine::Push, NOTHING, [position]),
            };
            let body = checker.filter(filter)(vec![Stmt::Evaluate(note)]);
            checker.close_query();
            (Head::Each { item, counter, source: rows }, body)
        });
        out.push(Stmt::Loop { id: self.new_loop(), head, body, step: Vec::new() });
        self.change(place, out, |checker, rows| {
            let rows = if rows.ty == VARIANT {
                rows.then(Routine::RowsMut, RECORD_ARRAY, [])
            } else {
                rows
            };
            vec![rows.then(
                if changes.is_some() { Routine::UpdateRows } else { Routine::RemoveRows },
                NOTHING,
                [checker.moved(found, span)],
            )]
        });
    }
}
