//! Tokens to `ast`.

mod compound;
mod cursor;
mod expressions;
mod habits;
mod items;
mod statements;

pub use cursor::is_primitive;
pub use statements::key;

use super::ast::*;
use super::lex::Remarks;
use super::tokens::Token;
use crate::emit::Remark;
use crate::source::{Diagnostic, Diagnostics, FileId, Span};
use cursor::{Cursor, Parsed};
use items::item_keyword;
use std::collections::{HashMap, VecDeque};

struct Parser<'a, 'job> {
    diagnostics: &'job mut Diagnostics,
    remarks: VecDeque<(u32, Remark)>,
    /// What has been seen of the function being read.
    body: Body<'a>,
    rust_items: Vec<RustItem<'a>>,
    /// The script's macros so far, each with whether it expands to items.
    macros: HashMap<&'a str, bool>,
    depth: usize,
}

pub fn script<'a>(
    tokens: Tokens<'a>,
    remarks: Remarks,
    diagnostics: &mut Diagnostics,
) -> Script<'a> {
    let mut parser = Parser {
        diagnostics,
        remarks: remarks.into(),
        body: Body::default(),
        rust_items: Vec::new(),
        macros: HashMap::new(),
        depth: 0,
    };
    let end = tokens.last().map_or(Span::new(FileId::MAIN, 0, 0), |last| last.span);
    let mut cursor = Cursor::new(tokens, end, true);
    let (mut items, mut stmts) = (Vec::new(), Vec::new());
    items.extend(parser.remarks_before(cursor.span().start).map(Item::Remark));
    let error_name = error_name(&mut cursor).unwrap_or_else(|fault| {
        parser.diagnostics.push(fault);
        None
    });
    parser.each(&mut cursor, |parser, cursor| {
        if item_keyword(cursor).is_some() || parser.starts_item_macro(cursor) {
            return parser.item(cursor, &mut items);
        }
        let start = cursor.at;
        parser.statement(cursor, &mut stmts)?;
        parser.body.tokens.push(cursor.since(start));
        Ok(())
    });
    let rest = parser.remarks_before(u32::MAX);
    if stmts.is_empty() {
        items.extend(rest.map(Item::Remark));
    } else {
        stmts.extend(rest.map(|remark| Stmt::unlabelled(end, Kind::Remark(remark))));
    }
    Script { error_name, items, rust_items: parser.rust_items, main: Body { stmts, ..parser.body } }
}

/// `#![error(Name)]`
fn error_name<'a>(cursor: &mut Cursor<'a>) -> Parsed<Option<&'a Token>> {
    let mut name = None;
    while let (true, true, Some(group)) =
        (cursor.sees("#"), cursor.ahead(1).is_some_and(|token| token.is("!")), cursor.ahead(2))
    {
        cursor.take(3);
        match &group.inside[..] {
            [word, list]
                if word.is("error") && list.inside.len() == 1 && list.inside[0].is_name() =>
            {
                name = Some(&list.inside[0])
            }
            [word, ..] if word.is("doc") => {}
            _ => {
                return Err(Diagnostic::error(
                    group.span,
                    "the only attribute that a script can have is `#![error(Name)]`",
                ));
            }
        }
    }
    Ok(name)
}

impl<'a> Parser<'a, '_> {
    fn remarks_before(&mut self, offset: u32) -> impl Iterator<Item = Remark> + use<> {
        let count = self.remarks.partition_point(|remark| remark.0 < offset);
        let own_line = |(_, remark)| {
            if let Remark::Beside(text) = remark { Remark::Line(text) } else { remark }
        };
        self.remarks.drain(..count).map(own_line).collect::<Vec<_>>().into_iter()
    }

    /// Reads to the end of a group. After a fault it goes on at the next line that can start anew.
    fn each(
        &mut self,
        cursor: &mut Cursor<'a>,
        mut read: impl FnMut(&mut Self, &mut Cursor<'a>) -> Parsed<()>,
    ) {
        while !cursor.is_done() && !self.diagnostics.is_full() {
            let (start, depth) = (cursor.at, self.depth);
            if cursor.eat(";") {
                continue;
            }
            cursor.statement = start;
            if let Err(fault) = read(self, cursor) {
                self.diagnostics.push(fault);
                (cursor.at, self.depth) = (cursor.at.max(start + 1), depth);
                cursor.take_while(|next| {
                    next.on_line().is_some()
                        || next.continues()
                        || [".", "else", "elif", "catch", "finally"].contains(&next.word())
                });
            }
        }
    }
}

/// Errors' names in parentheses.
fn names(group: &Token) -> Parsed<Vec<&Token>> {
    let (mut cursor, mut names) = (Cursor::inside(group, false), Vec::new());
    while !cursor.is_done() {
        names.push(cursor.name("an error's name")?);
        if !cursor.eat(",") {
            cursor.expect_end("`,` or `)`")?;
        }
    }
    Ok(names)
}
