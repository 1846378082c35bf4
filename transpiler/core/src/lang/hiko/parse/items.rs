//! Functions, `impl` blocks, and Rust's own items.

use super::cursor::{Cursor, Parsed};
use super::{Parser, names};
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens::Token;
use crate::source::Diagnostic;
use proc_macro2::Delimiter::{Brace, Bracket, Parenthesis};

fn after_attributes<'a>(cursor: &Cursor<'a>) -> Cursor<'a> {
    let mut ahead = cursor.clone();
    while ahead.sees("#") && ahead.ahead(1).is_some_and(|token| token.is_group(Bracket)) {
        ahead.take(2);
    }
    ahead
}

/// The name and the brackets of a macro call that is a whole statement or item.
fn macro_call<'a>(cursor: &Cursor<'a>) -> Option<(&'a Token, &'a Token, usize)> {
    let mut ahead = after_attributes(cursor);
    ahead.eat("::");
    let mut name = ahead.take_if(Token::is_name)?;
    while ahead.eat("::") {
        name = ahead.take_if(Token::is_name)?;
    }
    ahead.take_if(|token| token.is("!"))?;
    let lead = ahead.at - cursor.at;
    let group = ahead.take_if(|token| token.delimiter().is_some())?;
    (!ahead.sees(".") && !ahead.sees("?")).then_some((name, group, lead))
}

/// Whether a macro's input, or a rule's output, starts as an item does.
fn holds_items(group: &Token) -> bool {
    match &group.inside[..] {
        [dollar, repeated, ..] if dollar.is("$") && repeated.delimiter().is_some() => {
            holds_items(repeated)
        }
        [word, block, ..] if word.is("const") && block.is_group(Brace) => false,
        _ => {
            let inside = Cursor::inside(group, false);
            item_keyword(&inside).is_some()
                || macro_call(&inside).is_some_and(|(_, inner, _)| holds_items(inner))
        }
    }
}

/// The keyword of the item that starts here, and how many tokens come before it.
pub fn item_keyword<'a>(cursor: &Cursor<'a>) -> Option<(&'a str, usize)> {
    let mut ahead = after_attributes(cursor);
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
        "macro_rules" => ahead.ahead(1).is_some_and(|next| next.is("!")),
        _ => false,
    };
    is_item.then(|| (ahead.word(), ahead.at - cursor.at))
}

impl<'a> Parser<'a, '_> {
    /// Whether a call of a macro that declares items starts here. A macro of the script's does if
    /// its rules give items and no statements, and any other if its input starts as an item.
    pub(super) fn starts_item_macro(&self, cursor: &Cursor) -> bool {
        let Some((name, group, _)) = macro_call(cursor) else { return false };
        match self.macros.get(name.text.as_str()) {
            Some(&gives_items) => gives_items,
            None => holds_items(group),
        }
    }

    pub(super) fn item(
        &mut self,
        cursor: &mut Cursor<'a>,
        items: &mut Vec<Item<'a>>,
    ) -> Parsed<()> {
        items.extend(self.remarks_before(cursor.span().start).map(Item::Remark));
        let item = match item_keyword(cursor) {
            Some(("fn", lead)) => Item::Function(Box::new(self.function(cursor, lead)?)),
            Some(("impl", lead)) => Item::Impl(self.implementation(cursor, lead)?),
            Some(("mod", _)) => {
                return Err(Diagnostic::error(cursor.span(), "a script cannot have modules"));
            }
            None if macro_call(cursor).is_none() => {
                return cursor.expected("a function, a constant or a type");
            }
            _ => {
                let item = self.rust_item(cursor);
                items.extend(self.remarks_before(span_of(item.tokens).end).map(Item::Remark));
                Item::Rust(item)
            }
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
        let braces = cursor.at;
        let stmts = self.block(cursor);
        self.body.tokens.push(cursor.since(braces));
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

    pub(super) fn rust_item(&mut self, cursor: &mut Cursor<'a>) -> RustItem<'a> {
        let start = cursor.at;
        let (keyword, lead) = item_keyword(cursor)
            .or_else(|| Some((MACRO_CALL, macro_call(cursor)?.2 - 1)))
            .unwrap_or_default();
        cursor.take(lead + 1);
        let after_keyword = cursor.at;
        let lacks_end = !finish_item(cursor, keyword);
        let (tokens, rest) = (cursor.since(start), cursor.since(after_keyword));
        let item = RustItem {
            tokens,
            keyword,
            rest,
            lacks_end,
            block: span_of(cursor.since(0)).to(cursor.end),
        };
        if let ("macro_rules", [_, name, rules, ..]) = (keyword, rest)
            && self.macros.insert(&name.text, gives_only_items(rules)).is_some()
        {
            // The script's statements come after all its items, so they would see only the last.
            let message = format!("the script has a macro `{}` already", name.text);
            self.diagnostics.push(Diagnostic::error(name.span, message));
        }
        self.rust_items.push(item);
        item
    }
}

fn gives_only_items(rules: &Token) -> bool {
    let is_statement =
        |token: &Token| ["let", "if", "while", "loop", "match"].contains(&token.text.as_str());
    let outputs = || rules.inside.windows(2).filter(|pair| pair[0].is(">")).map(|pair| &pair[1]);
    outputs().any(holds_items) && !outputs().flat_map(|output| &output.inside).any(is_statement)
}

/// Like a statement, an item may end at a line end. Says whether it has its own `;` or braces.
fn finish_item(cursor: &mut Cursor, keyword: &str) -> bool {
    while let (Some(last), Some(token)) = (cursor.since(0).last(), cursor.peek()) {
        let is_unfinished = last.is_keyword()
            || (last.is_punct() && !last.is(">") && !(keyword == "use" && last.is("*")));
        let goes_on =
            token.is_group(Brace) || token.is(".") || token.is("where") || cursor.continues();
        if token.starts_line && !is_unfinished && !goes_on {
            break;
        }
        cursor.take(1);
        if token.is(";")
            || (token.is_group(Brace)
                && ["struct", "enum", "trait", "macro_rules", MACRO_CALL].contains(&keyword))
        {
            return true;
        }
    }
    false
}

fn without_brackets(generics: Tokens) -> Tokens {
    if let [_, inside @ .., _] = generics { inside } else { generics }
}

/// Those of a function or a closure. The latter's end at a `|`, and need no types.
pub fn parameters<'a>(cursor: &mut Cursor<'a>, typed: bool) -> Parsed<Vec<Parameter<'a>>> {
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
