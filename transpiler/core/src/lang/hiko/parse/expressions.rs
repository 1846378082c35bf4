//! Expressions: Rust's, with `try`, `trap`, `await`, `catch` and `$error`.

use super::Parser;
use super::cursor::{Cursor, Parsed};
use super::items::parameters;
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens::Token;
use crate::source::Diagnostic;
use crate::syntax::{MAX_NESTING, too_deep};
use proc_macro2::Delimiter::{self, Brace, Bracket, Parenthesis};

fn starts_operand(cursor: &Cursor) -> bool {
    let Some(token) = cursor.peek() else { return false };
    let words = ["-", "!", "*", "&", "<", "$", "try", "trap", "await"];
    token.is_name()
        || token.is_literal()
        || token.delimiter().is_some_and(|kind| kind != Brace)
        || words.contains(&token.text.as_str())
}

impl<'a> Parser<'a, '_> {
    pub(super) fn expr(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Expr<'a>> {
        let (start, mut pieces) = (cursor.at, Vec::new());
        let is_range = |word: &str| word.starts_with("..");
        if !is_range(cursor.word()) {
            pieces.push(Piece::Operand(self.operand(cursor)?));
        }
        let is_block_statement = start == cursor.statement
            && cursor.since(start).last().is_some_and(|last| last.is_group(Brace))
            && matches!(
                &pieces[..],
                [Piece::Operand(Operand { atom: Atom::Match { .. } | Atom::Macro { .. }, .. })]
            );
        if is_block_statement && cursor.on_line().is_none() {
            return Ok(Expr { pieces, tokens: cursor.since(start) });
        }
        while cursor.continues() || pieces.is_empty() {
            let (word, at) = (cursor.word(), cursor.at);
            if cursor.eat("as") {
                cursor.ty(false)?;
                pieces.push(Piece::Cast(cursor.since(at)));
            } else if is_binary(word) {
                pieces.push(Piece::Operator(word.to_owned(), cursor.take(word.len())));
                if !is_range(word) || starts_operand(cursor) {
                    pieces.push(Piece::Operand(self.operand(cursor)?));
                }
            } else {
                break;
            }
        }
        Ok(Expr { pieces, tokens: cursor.since(start) })
    }

    fn operand(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Operand<'a>> {
        let span = cursor.span();
        self.depth += 1;
        let is_prefix = |next: &Cursor| {
            next.peek()
                .is_some_and(|token| ["-", "!", "*", "&", "mut"].contains(&token.text.as_str()))
        };
        let prefix = cursor.take_while(is_prefix);
        let markers = cursor.take_while(|next| ["try", "trap", "await"].contains(&next.word()));
        if self.depth > MAX_NESTING + 2 || prefix.len() + markers.len() > MAX_NESTING {
            return Err(too_deep(span, "expressions"));
        }
        let atom = if is_prefix(cursor) {
            Atom::Inner(Box::new(self.operand(cursor)?))
        } else {
            self.atom(cursor)?
        };
        let mut suffixes = Vec::new();
        while let Some(suffix) = self.suffix(cursor)? {
            suffixes.push(suffix);
        }
        let fallback =
            if cursor.eat("catch") { Some(Box::new(self.operand(cursor)?)) } else { None };
        self.depth -= 1;
        Ok(Operand { prefix, markers, atom, suffixes, fallback, span })
    }

    fn suffix(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Option<Suffix<'a>>> {
        let start = cursor.at;
        if cursor.eat(".") {
            if cursor.sees("await") {
                return Err(Diagnostic::error(
                    cursor.span(),
                    "`await` goes before what it waits for",
                ));
            }
            if cursor.take_if(|token| token.is_ident() || token.is_literal()).is_none() {
                return cursor.expected("a field or a method");
            }
            if cursor.eat("::") {
                cursor.angle_brackets()?;
            }
            let name = cursor.since(start);
            return Ok(Some(
                match cursor
                    .on_line()
                    .filter(|next| next.is_group(Parenthesis) && name[1].is_ident())
                {
                    Some(_) => Suffix::Method(name, self.list(&cursor.take(1)[0])?),
                    None => Suffix::Field(name),
                },
            ));
        }
        let suffix = match cursor.on_line().or(cursor.peek().filter(|next| next.is("?"))) {
            Some(next) if next.is("?") => Suffix::Question(next),
            Some(next) if next.is_group(Parenthesis) => Suffix::Call(self.list(next)?),
            Some(next) if next.is_group(Bracket) => Suffix::Index(self.list(next)?),
            _ => return Ok(None),
        };
        cursor.take(1);
        Ok(Some(suffix))
    }

    fn list(&mut self, group: &'a Token) -> Parsed<List<'a>> {
        let (mut cursor, mut items) = (Cursor::inside(group, false), Vec::new());
        while !cursor.is_done() {
            let item = self.expr(&mut cursor)?;
            if !cursor.sees(",") && !cursor.sees(";") {
                cursor.expect_end("`,` or an operator")?;
            }
            items.push((item, cursor.take(1)));
        }
        Ok(List { group, items })
    }

    /// Braces around one expression.
    fn value_block(&mut self, cursor: &mut Cursor<'a>) -> Parsed<List<'a>> {
        let group = cursor.group(Brace, "`{`")?;
        let statement = group.inside.iter().find(|token| {
            [
                ";", "let", "var", "return", "break", "continue", "goto", "throw", "yield", "for",
                "while", "switch",
            ]
            .contains(&token.text.as_str())
        });
        if let Some(token) = statement {
            return Err(Diagnostic::error(token.span, "an expression cannot hold statements")
                .hint("move them into a function, or in place of a `match` use a `switch`"));
        }
        self.list(group)
    }

    fn atom(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Atom<'a>> {
        let Some(token) = cursor.peek() else { return cursor.expected("an expression") };
        match (token.delimiter(), cursor.word()) {
            (Some(Delimiter::None), _) => Ok(Atom::Token(&cursor.take(1)[0])),
            (Some(Brace), _) => self.value_block(cursor).map(Atom::List),
            (Some(_), _) => self.list(&cursor.take(1)[0]).map(Atom::List),
            _ if token.is_literal() => Ok(Atom::Token(&cursor.take(1)[0])),
            (_, "$") if cursor.ahead(1).is_some_and(|next| next.is("error")) => {
                Ok(Atom::Error(&cursor.take(2)[1]))
            }
            (_, "if") => self.choice(cursor),
            (_, "match") => self.matching(cursor),
            (_, "|" | "||" | "move") => self.closure(cursor),
            (_, "async") => {
                let lead = cursor.take_while(|next| next.sees("async") || next.sees("move"));
                self.body.has_closures = true;
                Ok(Atom::Async { lead, body: self.block(cursor)? })
            }
            _ => self.path(cursor),
        }
    }

    fn path(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Atom<'a>> {
        let start = cursor.at;
        if cursor.angle_brackets()?.is_empty() && !cursor.sees("::") {
            cursor.name("an expression")?;
        }
        while cursor.eat("::") {
            if cursor.angle_brackets()?.is_empty() && cursor.take_if(Token::is_ident).is_none() {
                return cursor.expected("a name");
            }
        }
        let path = cursor.since(start);
        if let (true, Some(_), Some(group)) = (
            cursor.sees("!"),
            cursor.on_line(),
            cursor.ahead(1).filter(|next| next.delimiter().is_some()),
        ) {
            cursor.take(1);
            let (path, depth) = (cursor.since(start), self.depth);
            cursor.take(1);
            // Some macros take patterns, or a syntax of their own.
            let is_verbatim =
                ["matches", "stringify", "cfg"].contains(&path[path.len() - 2].text.as_str());
            let arguments = if is_verbatim { None } else { self.list(group).ok() };
            self.depth = depth;
            return Ok(Atom::Macro { path, group, arguments });
        }
        let names_type = path
            .iter()
            .take_while(|token| !token.is("<"))
            .filter(|token| token.is_ident())
            .last()
            .is_some_and(Token::is_capitalised);
        let is_match_arms = |group: &Token| {
            group
                .inside
                .windows(2)
                .any(|pair| pair[0].is("=") && pair[0].is_joint() && pair[1].is(">"))
        };
        match cursor
            .on_line()
            .filter(|next| next.is_group(Brace) && names_type && !is_match_arms(next))
        {
            Some(_) => self.structure(path, &cursor.take(1)[0]),
            None => Ok(Atom::Path(path)),
        }
    }

    fn structure(&mut self, path: Tokens<'a>, group: &'a Token) -> Parsed<Atom<'a>> {
        let (mut cursor, mut fields) = (Cursor::inside(group, false), Vec::new());
        while !cursor.is_done() {
            let name = cursor.take(if cursor.colon_ahead(1) { 2 } else { 0 });
            fields.push((name, self.expr(&mut cursor)?));
            if !cursor.eat(",") {
                cursor.expect_end("`,` or `}`")?;
            }
        }
        Ok(Atom::Struct { path, group, fields })
    }

    fn choice(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Atom<'a>> {
        let mut arms = Vec::new();
        while cursor.eat("if") || cursor.eat("elif") {
            let mut head = Cursor::inside(cursor.group(Parenthesis, "`(`")?, false);
            if head.sees("let") || head.sees("var") {
                return Err(Diagnostic::error(
                    head.span(),
                    "an `if` that gives a value cannot declare a variable",
                )
                .hint("use `match`"));
            }
            let test = self.test(&mut head)?;
            head.expect_end("`)`")?;
            arms.push((test, self.value_block(cursor)?));
            if !cursor.colon_ahead(1) && cursor.eat("else") && !cursor.sees("if") {
                return Ok(Atom::If { arms, otherwise: Some(self.value_block(cursor)?) });
            } else if cursor.sees("if")
                && !cursor.since(0).last().is_some_and(|last| last.is("else"))
            {
                break;
            }
        }
        Ok(Atom::If { arms, otherwise: None })
    }

    fn matching(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Atom<'a>> {
        cursor.take(1);
        let (subject, group) = (self.expr(cursor)?, cursor.group(Brace, "`{`")?);
        let (mut inside, mut arms) = (Cursor::inside(group, true), Vec::new());
        while !inside.is_done() {
            inside.statement = inside.at;
            let pattern = inside.take_while(|next| !next.sees("=>") && !next.sees("if"));
            let guard = if inside.eat("if") { Some(self.test(&mut inside)?) } else { None };
            inside.expect("=>")?;
            arms.push((pattern, guard, self.expr(&mut inside)?));
            inside.eat(",");
        }
        Ok(Atom::Match { subject, group, arms })
    }

    fn closure(&mut self, cursor: &mut Cursor<'a>) -> Parsed<Atom<'a>> {
        let start = cursor.at;
        let bar = |cursor: &mut Cursor| {
            cursor.take_if(|token| token.is("|")).map_or_else(|| cursor.expected("`|`"), |_| Ok(()))
        };
        cursor.eat("move");
        bar(cursor)?;
        let (lead, parameters) = (cursor.since(start), parameters(cursor, false)?);
        let start = cursor.at;
        bar(cursor)?;
        if cursor.eat("->") {
            cursor.ty(true)?;
        }
        Ok(Atom::Closure { lead, parameters, tail: cursor.since(start), body: self.expr(cursor)? })
    }
}
