//! Tokens to `ast`: items here, then `statements` and `expressions`.

mod cursor;
mod expressions;
mod statements;

pub use cursor::is_primitive;

use super::ast::*;
use super::lex::Remarks;
use super::tokens::Token;
use crate::emit::Remark;
use crate::source::{Diagnostic, Diagnostics, FileId, Span};
use cursor::{Cursor, Parsed};
use proc_macro2::Delimiter::{Brace, Bracket, Parenthesis};
use std::collections::VecDeque;

struct Parser<'a, 'job> {
    diagnostics: &'job mut Diagnostics,
    remarks: VecDeque<(u32, Remark)>,
    /// What has been seen of the function being read.
    body: Body<'a>,
    depth: usize,
}

pub fn script<'a>(
    tokens: Tokens<'a>,
    remarks: Remarks,
    diagnostics: &mut Diagnostics,
) -> Script<'a> {
    let mut parser =
        Parser { diagnostics, remarks: remarks.into(), body: Body::default(), depth: 0 };
    let end = tokens.last().map_or(Span::new(FileId::MAIN, 0, 0), |last| last.span);
    let mut cursor = Cursor::new(tokens, end, true);
    let (mut items, mut stmts) = (Vec::new(), Vec::new());
    items.extend(parser.remarks_before(cursor.span().start).map(Item::Remark));
    let error_name = error_name(&mut cursor).unwrap_or_else(|fault| {
        parser.diagnostics.push(fault);
        None
    });
    parser.each(&mut cursor, |parser, cursor| {
        if item_keyword(cursor).is_some() {
            parser.item(cursor, &mut items)
        } else {
            parser.statement(cursor, &mut stmts)
        }
    });
    let rest = parser.remarks_before(u32::MAX);
    if stmts.is_empty() {
        items.extend(rest.map(Item::Remark));
    } else {
        stmts.extend(rest.map(|remark| Stmt {
            span: end,
            labels: Vec::new(),
            kind: Kind::Remark(remark),
        }));
    }
    Script { error_name, items, main: Body { stmts, ..parser.body } }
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

/// The keyword of the item that starts here, and how many tokens come before it.
fn item_keyword<'a>(cursor: &Cursor<'a>) -> Option<(&'a str, usize)> {
    let mut ahead = cursor.clone();
    while ahead.sees("#") && ahead.ahead(1).is_some_and(|token| token.is_group(Bracket)) {
        ahead.take(2);
    }
    if ahead.eat("pub") {
        ahead.take_if(|token| token.is_group(Parenthesis));
    }
    ahead.take_while(|next| {
        ["async", "const", "unsafe"].contains(&next.word())
            && next
                .ahead(1)
                .is_some_and(|after| ["fn", "impl", "unsafe"].contains(&after.text.as_str()))
    });
    let is_item = match ahead.word() {
        "fn" | "impl" | "use" | "struct" | "enum" | "const" | "static" | "type" => true,
        "trait" | "mod" => ahead.ahead(1).is_some_and(Token::is_name),
        _ => false,
    };
    is_item.then(|| (ahead.word(), ahead.at - cursor.at))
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
            if let Err(fault) = read(self, cursor) {
                self.diagnostics.push(fault);
                (cursor.at, self.depth) = (cursor.at.max(start + 1), depth);
                cursor.take_while(|next| {
                    next.on_line().is_some()
                        || [".", "else", "elif", "catch", "finally"].contains(&next.word())
                });
            }
        }
    }

    fn item(&mut self, cursor: &mut Cursor<'a>, items: &mut Vec<Item<'a>>) -> Parsed<()> {
        items.extend(self.remarks_before(cursor.span().start).map(Item::Remark));
        let item = match item_keyword(cursor) {
            Some(("fn", lead)) => Item::Function(Box::new(self.function(cursor, lead)?)),
            Some(("impl", lead)) => Item::Impl(self.implementation(cursor, lead)?),
            Some(("mod", _)) => {
                return Err(Diagnostic::error(cursor.span(), "a script cannot have modules"));
            }
            Some(_) => {
                let (tokens, lacks_end) = rust_item(cursor);
                items.extend(
                    self.remarks_before(tokens[tokens.len() - 1].span.end).map(Item::Remark),
                );
                Item::Rust(tokens, lacks_end)
            }
            None => return cursor.expected("a function, a constant or a type"),
        };
        items.push(item);
        Ok(())
    }

    fn implementation(&mut self, cursor: &mut Cursor<'a>, lead: usize) -> Parsed<Impl<'a>> {
        let start = cursor.at;
        cursor.take(lead + 1);
        let generics = without_brackets(cursor.angle_brackets()?);
        let mut ty = cursor.ty(false)?;
        let is_of_trait = cursor.eat("for");
        if is_of_trait {
            ty = cursor.ty(true)?;
        }
        cursor.take_while(|next| !next.sees_group(Brace));
        let type_name = ty
            .iter()
            .take_while(|token| !token.is("<"))
            .last()
            .map(|token| token.text.clone())
            .unwrap_or_default();
        let head = cursor.since(start);
        let group = cursor.group(Brace, "`{`")?;
        let mut members = Vec::new();
        self.each(&mut Cursor::inside(group, true), |parser, cursor| match item_keyword(cursor) {
            Some(("impl", _)) => cursor.expected("a function, a constant or a type"),
            _ => parser.item(cursor, &mut members),
        });
        members.extend(self.remarks_before(group.span.end).map(Item::Remark));
        Ok(Impl { head, generics, type_name, is_of_trait, members })
    }

    fn function(&mut self, cursor: &mut Cursor<'a>, lead: usize) -> Parsed<Function<'a>> {
        let start = cursor.at;
        let lead = cursor.take(lead + 1);
        let name = cursor.name("the function's name")?;
        let generics = without_brackets(cursor.angle_brackets()?);
        let mut list = Cursor::inside(cursor.group(Parenthesis, "`(`")?, false);
        let parameters = parameters(&mut list, true)?;
        list.expect_end("`,` or `)`")?;
        let throws = if cursor.eat("throws") {
            Some(names(cursor.group(Parenthesis, "`(`")?)?)
        } else {
            None
        };
        let result = if cursor.eat("->") { cursor.ty(true)? } else { &[] };
        let where_clause = if cursor.sees("where") {
            cursor.take_while(|next| !next.sees_group(Brace))
        } else {
            &[]
        };
        let outer = std::mem::take(&mut self.body);
        let stmts = self.block(cursor);
        let seen = std::mem::replace(&mut self.body, outer);
        let (body, is_async) =
            (Body { stmts: stmts?, ..seen }, lead.iter().any(|token| token.is("async")));
        Ok(Function {
            lead,
            name,
            generics,
            parameters,
            throws,
            result,
            where_clause,
            is_async,
            body,
            tokens: cursor.since(start),
        })
    }
}

fn without_brackets(generics: Tokens) -> Tokens {
    if let [_, inside @ .., _] = generics { inside } else { generics }
}

/// An item that passes through. Like a statement, it may end at a line end.
fn rust_item<'a>(cursor: &mut Cursor<'a>) -> (Tokens<'a>, bool) {
    let start = cursor.at;
    let (keyword, lead) = item_keyword(cursor).unwrap_or_default();
    cursor.take(lead + 1);
    while let Some(token) = cursor.peek() {
        let last = &cursor.since(start)[cursor.at - start - 1];
        let is_unfinished = last.is_keyword()
            || (last.is_punct() && !last.is(">") && !(keyword == "use" && last.is("*")));
        let goes_on = token.is_group(Brace) || [".", "=", "where"].contains(&token.text.as_str());
        if token.starts_line && !is_unfinished && !goes_on {
            break;
        }
        cursor.take(1);
        if token.is(";")
            || (token.is_group(Brace) && ["struct", "enum", "trait"].contains(&keyword))
        {
            return (cursor.since(start), false);
        }
    }
    (cursor.since(start), true)
}

/// Those of a function or a closure. The latter's end at a `|`, and need no types.
fn parameters<'a>(cursor: &mut Cursor<'a>, typed: bool) -> Parsed<Vec<Parameter<'a>>> {
    let mut parameters = Vec::new();
    let is_end = |cursor: &Cursor| cursor.peek().is_none_or(|token| token.is("|"));
    while !is_end(cursor) {
        let mutable = cursor.eat("var");
        let pattern =
            cursor.take_while(|next| !is_end(next) && !next.sees(",") && !next.colon_ahead(0));
        let Some(last) = pattern.last() else { return cursor.expected("a parameter") };
        let ty = if cursor.take_if(|token| token.is(":")).is_some() {
            cursor.ty(true)?
        } else if typed && !last.is("self") {
            return cursor.expected("`:` and the parameter's type");
        } else {
            &[]
        };
        parameters.push(Parameter { mutable, pattern, ty });
        if !cursor.eat(",") {
            break;
        }
    }
    Ok(parameters)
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
