//! SELECT, INSERT, UPDATE and DELETE.

use super::{Nesting, Parsed, Parser};
use crate::lang::harescript::ast::*;
use crate::lang::harescript::types::VARIANT;
use crate::source::{Diagnostic, Span};

fn record(cells: impl IntoIterator<Item = (Name, Expr)>, span: Span) -> Expr {
    let items = cells.into_iter().map(|(name, value)| Item::Cell(name, value));
    Expr { kind: ExprKind::Record(items.collect()), span }
}

impl Parser {
    fn assignments(&mut self, ends: &[&str]) -> Parsed<Vec<(Name, Expr)>> {
        self.list(ends, |parser| {
            let name = parser.cell_name()?;
            parser.expect(":=")?;
            Ok((name, parser.expression()?))
        })
    }

    fn target_after(&mut self, keyword: &str) -> Parsed<Expr> {
        self.expect(keyword)?;
        self.expression()
    }

    pub(super) fn insert(&mut self) -> Parsed<StmtKind> {
        if self.mark(1) != "[" && self.eat("CELL") {
            return Ok(StmtKind::InsertCells(
                self.assignments(&["INTO"])?,
                self.target_after("INTO")?,
            ));
        }
        if self.is("MEMBER") || self.mark(1) == "MEMBER" {
            let public = !self.eat("PRIVATE") && self.eat("PUBLIC");
            self.expect("MEMBER")?;
            let members = self.assignments(&["INTO"])?;
            return Ok(StmtKind::InsertMembers {
                members,
                into: self.target_after("INTO")?,
                public,
            });
        }
        let (value, into) = if self.eat("INTO") {
            let into = self.nested(Nesting::Expressions, Parser::place)?;
            let (names, span) = (self.parenthesised(Parser::cell_name)?, self.span());
            self.expect("VALUES")?;
            let values = self.parenthesised(Parser::expression)?;
            if names.len() != values.len() {
                let message =
                    format!("there are {} columns, but {} values", names.len(), values.len());
                return Err(Diagnostic::error(span, message));
            }
            (record(names.into_iter().zip(values), span), into)
        } else {
            (self.expression()?, self.target_after("INTO")?)
        };
        Ok(StmtKind::InsertElement { value, into, at: self.after("AT", Parser::expression)? })
    }

    /// A variable with its cells, elements and members, but no calls.
    fn place(&mut self) -> Parsed<Expr> {
        let span = self.span();
        let this = |kind| Expr { kind, span };
        let mut place = match self.mark(0) {
            "^" => this(ExprKind::Member(
                Box::new(this(ExprKind::This { private: false })),
                self.member_name()?,
            )),
            _ if self.eat("THIS") => this(ExprKind::This { private: false }),
            _ => this(ExprKind::Name(self.name()?)),
        };
        while matches!(self.mark(0), "." | "->" | "[") {
            place = self.step(place)?;
        }
        Ok(place)
    }

    pub(super) fn delete(&mut self) -> Parsed<StmtKind> {
        if let kind @ ("CELL" | "MEMBER") = self.mark(0) {
            self.advance();
            let names = self.list(&["FROM"], Parser::cell_name)?;
            let delete =
                if kind == "CELL" { StmtKind::DeleteCells } else { StmtKind::DeleteMembers };
            return Ok(delete(names, self.target_after("FROM")?));
        }
        self.expect("FROM")?;
        let source = self.source()?;
        Ok(if self.eat("ALL") {
            StmtKind::DeleteAll(source.rows)
        } else if self.eat("AT") {
            StmtKind::DeleteElement(source.rows, self.expression()?)
        } else {
            StmtKind::DeleteRows(source, self.after("WHERE", Parser::expression)?)
        })
    }

    pub(super) fn update(&mut self) -> Parsed<StmtKind> {
        let (source, span) = (self.source()?, self.span());
        self.expect("SET")?;
        let changes = match self.after("RECORD", Parser::expression)? {
            Some(whole) => whole,
            None => record(self.assignments(&["WHERE", ";"])?, span),
        };
        Ok(StmtKind::Update { source, changes, filter: self.after("WHERE", Parser::expression)? })
    }

    fn source(&mut self) -> Parsed<Source> {
        self.eat("TABLE");
        Ok(Source { rows: self.expression()?, alias: self.after("AS", Parser::cell_name)? })
    }

    pub(super) fn select(&mut self) -> Parsed<Select> {
        let mut select = Select { ty: self.after("AS", Parser::ty)?, ..Select::default() };
        select.distinct = self.eat("DISTINCT");
        while self.eat("TEMPORARY") {
            let (ty, name) = (self.optional_type()?.unwrap_or(VARIANT), self.name()?);
            self.expect(":=")?;
            select.temporaries.push((ty, name, self.expression()?));
            if select.ty.is_some() || !self.is("FROM") {
                self.expect(",")?;
            }
        }
        if select.ty.is_some() {
            select.items.push(Item::Unnamed(self.expression()?));
            self.eat(",");
        } else if !self.is("FROM") {
            select.items = self.list(&["FROM"], Parser::selected)?;
        }
        self.expect("FROM")?;
        select.sources = self.list(&[], |parser| {
            // Each source is a loop inside the last one's.
            parser.deeper(Nesting::Expressions)?;
            parser.source()
        })?;
        select.filter = self.after("WHERE", Parser::expression)?;
        if self.eat("GROUP") {
            self.eat("BY");
            select.groups = self.list(&[], Parser::expression)?;
            select.having = self.after("HAVING", Parser::expression)?;
        }
        if self.eat("ORDER") {
            self.eat("BY");
            let key = |parser: &mut Parser| {
                Ok((parser.expression()?, !parser.eat("ASC") && parser.eat("DESC")))
            };
            select.order = self.list(&[], key)?;
        }
        if self.eat("LIMIT") && !self.eat("ALL") {
            select.limit = Some(self.expression()?);
        }
        Ok(select)
    }

    fn selected(&mut self) -> Parsed<Item> {
        if self.is("*") || (self.mark(1), self.mark(2)) == (".", "*") {
            let source = if self.is("*") { None } else { Some(self.name()?) };
            self.eat(".");
            let star = Item::Star(source, self.advance());
            if self.is("AS") {
                return Err(Diagnostic::error(self.span(), "`*` cannot be given a name"));
            }
            return Ok(star);
        }
        Ok(match self.item()? {
            Item::Unnamed(value) | Item::Cell(_, value) if self.eat("AS") => {
                Item::Cell(self.cell_name()?, value)
            }
            item => item,
        })
    }

    pub(super) fn item(&mut self) -> Parsed<Item> {
        Ok(if self.eat("...") {
            Item::Spread(self.expression()?)
        } else if self.eat("DELETE") {
            Item::Delete(self.cell_name()?)
        } else if self.is_cell_name(0) && self.mark(1) == ":=" {
            Item::Cell(self.cell_name()?, self.target_after(":=")?)
        } else {
            Item::Unnamed(self.expression()?)
        })
    }
}
