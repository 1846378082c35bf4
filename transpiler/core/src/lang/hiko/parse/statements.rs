//! Blocks, labels and simple statements.

use super::Parser;
use super::cursor::{Cursor, Parsed};
use super::items::item_keyword;
use crate::emit::Remark;
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens::{self, Token};
use crate::source::{Diagnostic, Span};
use proc_macro2::Delimiter::{Brace, Bracket};

fn remark<'a>(span: Span, remark: Remark) -> Stmt<'a> {
    Stmt::unlabelled(span, Kind::Remark(remark))
}

pub fn at_case(cursor: &Cursor) -> bool {
    cursor.sees("case")
        || ((cursor.sees("default") || cursor.sees("else")) && cursor.colon_ahead(1))
}

fn at_end(cursor: &Cursor) -> bool {
    cursor.on_line().is_none() || cursor.sees(";") || at_case(cursor)
}

/// How a case's label is known to a `goto`.
pub fn key(tokens: Tokens) -> String {
    tokens::rust(tokens).to_string().replace(":: ", "::").replace(" ::", "::")
}

fn message(cursor: &mut Cursor) -> Parsed<String> {
    let text = cursor.take_if(|token| token.string().is_some()).and_then(Token::string);
    text.map_or_else(|| cursor.expected("a string literal as the message"), Ok)
}

impl<'a> Parser<'a, '_> {
    pub(super) fn block(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Block<'a>> {
        let group = cursor.group(Brace, "`{`").map_err(|fault| match fault.hint {
            Some(_) => fault,
            None => fault.hint("a block always has braces"),
        })?;
        let mut stmts = Vec::new();
        self.each(&mut Cursor::inside(group, true), |parser, cursor| {
            parser.statement(cursor, &mut stmts)
        });
        stmts.extend(self.remarks_before(group.span.end).map(|each| remark(group.span, each)));
        Ok(stmts)
    }

    pub(super) fn statement(
        &mut self,
        cursor: &mut Cursor<'a>,
        stmts: &mut Block<'a>,
    ) -> Parsed<()> {
        let span = cursor.span();
        stmts.extend(self.remarks_before(span.start).map(|each| remark(span, each)));
        while let (None, true, Some([word, _, text])) = (
            item_keyword(cursor),
            cursor.sees("#"),
            cursor.ahead(1).filter(|token| token.is_group(Bracket)).map(|group| &group.inside[..]),
        ) && word.is("doc")
        {
            stmts.extend(text.string().map(|text| remark(span, Remark::Line(text))));
            cursor.take(2);
        }
        let mut labels = Vec::new();
        while cursor.peek().is_some_and(Token::is_name) && cursor.colon_ahead(1) && !at_case(cursor)
        {
            labels.push(&cursor.take(2)[0]);
        }
        let span = cursor.span();
        cursor.statement = cursor.at;
        let kind =
            if cursor.is_done() || cursor.sees(";") || (at_case(cursor) && !labels.is_empty()) {
                Kind::Block(Vec::new())
            } else {
                self.kind(cursor)?
            };
        let mut after = cursor.clone();
        after.eat(";");
        let is_beside = |(at, next): &(u32, Remark)| {
            matches!(next, Remark::Beside(_)) && *at < after.span().start
        };
        if self.remarks.front().is_some_and(is_beside) {
            stmts.extend(self.remarks.pop_front().map(|(_, beside)| remark(span, beside)));
        }
        stmts.push(Stmt { span, labels, kind });
        Ok(())
    }

    fn kind(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Kind<'a>> {
        let refuse = |message: &str| Err(Diagnostic::error(cursor.span(), message));
        match (item_keyword(cursor), cursor.word()) {
            (Some(("fn" | "impl" | "mod" | "macro_rules", _)), _) => {
                refuse("this can only stand at the top level of the script")
            }
            (Some(_), _) => Ok(Kind::Item(self.rust_item(cursor))),
            _ if cursor.sees_group(Brace) && !cursor.ahead(1).is_some_and(|next| next.is(".")) => {
                self.block(cursor).map(Kind::Block)
            }
            (_, "if") => self.branches(cursor),
            (_, "while" | "do" | "for") => self.repetition(cursor),
            (_, "switch") => self.switch(cursor),
            (_, "try") if cursor.ahead(1).is_some_and(|next| next.is_group(Brace)) => {
                self.attempt(cursor)
            }
            (_, "loop") if cursor.ahead(1).is_some_and(|next| next.is_group(Brace)) => {
                refuse("Hiko has no `loop`: write `while (true)`")
            }
            (_, "case") => refuse("a `case` must stand directly in a `switch`"),
            (_, "else" | "elif" | "catch" | "finally") => {
                refuse(&format!("this `{}` belongs to no statement", cursor.word()))
            }
            _ => {
                let kind = self.simple(cursor)?;
                if at_end(cursor) || cursor.peek().is_some_and(|next| next.is_adrift) {
                    Ok(kind)
                } else if matches!(kind, Kind::Let(_)) && cursor.sees("else") {
                    Err(Diagnostic::error(cursor.span(), "Hiko has no `let ... else`")
                        .hint("write `if (let pattern = value) {..} else {..}`"))
                } else {
                    cursor.expected("`;` or a new line")
                }
            }
        }
    }

    fn simple(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Kind<'a>> {
        let mut rest = cursor.clone();
        rest.take(1);
        let optional_name = |rest: &mut Cursor<'a>, what| {
            if at_end(rest) { Ok(None) } else { rest.name(what).map(Some) }
        };
        let kind = match cursor.word() {
            "let" | "var" => return self.binding(cursor).map(Kind::Let),
            "break" => Kind::Break(optional_name(&mut rest, "a label")?),
            "continue" => Kind::Continue(optional_name(&mut rest, "a label")?),
            "fallthrough" => Kind::Fallthrough,
            "goto" if rest.eat("else") => Kind::Goto(Destination::Case(DEFAULT_KEY.to_owned())),
            "goto" if rest.eat("case") => {
                Kind::Goto(Destination::Case(key(self.expr(&mut rest)?.tokens)))
            }
            "goto" => Kind::Goto(Destination::Label(rest.name("a label, `case` or `else`")?)),
            "return" => {
                Kind::Return(if at_end(&rest) { None } else { Some(self.expr(&mut rest)?) })
            }
            "yield" => Kind::Yield(self.expr(&mut rest)?),
            "throw" => {
                let name = optional_name(&mut rest, "an error's name")?;
                let has_message = name.is_some() && rest.eat(",");
                Kind::Throw {
                    name,
                    message: if has_message { message(&mut rest)? } else { String::new() },
                }
            }
            "trap" => match optional_name(&mut rest, "") {
                Ok(name) if name.is_some() && rest.eat(",") => {
                    Kind::Trap { name, message: Some(self.expr(&mut rest)?) }
                }
                Ok(name) if at_end(&rest) => Kind::Trap { name, message: None },
                _ => return self.expr(cursor).map(Kind::Expr),
            },
            _ => return self.expr(cursor).map(Kind::Expr),
        };
        self.body.yields |= matches!(kind, Kind::Yield(_));
        self.body.jumps |= matches!(kind, Kind::Goto(_) | Kind::Fallthrough);
        *cursor = rest;
        Ok(kind)
    }

    /// `let` or `var`, and a pattern.
    pub(super) fn pattern(&mut self, cursor: &mut Cursor<'a>) -> Parsed<(bool, Tokens<'a>)> {
        let mutable = cursor.take(1)[0].is("var");
        if cursor.sees("mut") {
            return Err(Diagnostic::error(
                cursor.span(),
                "a variable that can change is declared with `var`",
            ));
        }
        let start = cursor.at;
        while (cursor.at == start || cursor.on_line().is_some())
            && !cursor.is_done()
            && !["=", ";", "in"].contains(&cursor.word())
            && !cursor.colon_ahead(0)
        {
            cursor.take(if cursor.sees("..=") { 3 } else { 1 });
        }
        if cursor.at == start {
            cursor.expected("a name or a pattern")
        } else {
            Ok((mutable, cursor.since(start)))
        }
    }

    pub(super) fn binding(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Let<'a>> {
        let span = cursor.span();
        let (mutable, pattern) = self.pattern(cursor)?;
        let ty =
            if cursor.take_if(|token| token.is(":")).is_some() { cursor.ty(true)? } else { &[] };
        let value = if cursor.take_if(|token| token.is("=")).is_some() {
            Some(self.expr(cursor)?)
        } else {
            None
        };
        if value.is_none() && (!mutable || ty.is_empty()) {
            let fault = Diagnostic::error(
                span.to(pattern[pattern.len() - 1].span),
                "this variable has no value",
            );
            return Err(fault.hint(
                "give it one with `=`, or write `var name: Type` to start at the type's default",
            ));
        }
        Ok(Let { mutable, pattern, ty, value })
    }
}
