//! Tokens to `ast`, by recursive descent. After a fault it goes on at the next statement.

mod definitions;
mod expressions;
mod habits;
mod statements;

use super::ast::{Name, Script};
use super::lex::{Kind, Lexed, Token};
use crate::emit::Remark;
use crate::source::{Diagnostic, Diagnostics, Span};
use crate::syntax::{MAX_NESTING, too_deep};
use std::collections::VecDeque;

type Parsed<T> = Result<T, Diagnostic>;

pub fn script(lexed: Lexed, diagnostics: &mut Diagnostics) -> Script {
    let Lexed { tokens, remarks } = lexed;
    Parser { tokens, at: 0, remarks: remarks.into(), depths: [0; 2], diagnostics }.script()
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    at: usize,
    remarks: VecDeque<(usize, Remark)>,
    /// For each kind of `Nesting`.
    depths: [usize; 2],
    diagnostics: &'a mut Diagnostics,
}

#[derive(Clone, Copy)]
enum Nesting {
    Statements,
    Expressions,
}

impl<'a> Parser<'a> {
    fn ahead(&self, distance: usize) -> &Token<'a> {
        &self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    fn next(&self) -> &Token<'a> {
        self.ahead(0)
    }

    fn at_end(&self) -> bool {
        self.next().kind == Kind::End
    }

    /// A string's text has its quotes, so it cannot pass for a keyword or a symbol.
    fn sees(&self, text: &str) -> bool {
        self.next().text == text
    }

    fn advance(&mut self) -> Span {
        let span = self.next().span;
        self.at += usize::from(!self.at_end());
        span
    }

    fn last_span(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(text);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) {
            return Ok(());
        }
        let mut fault = self.expected(&format!("`{text}`"));
        if self.next().starts_line && !self.sees("=") {
            // What is missing belongs at the end of the line before.
            fault.span = self.last_span();
        }
        Err(fault)
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        let found = match self.next() {
            Token { kind: Kind::End, .. } => "the end of the file".to_owned(),
            Token { kind: Kind::String(_), .. } => "a string".to_owned(),
            Token { text, .. } => format!("`{text}`"),
        };
        let message = format!("expected {wanted}, but found {found}");
        let hint = self.habit_hint(wanted).map(String::from);
        Diagnostic { hint, ..Diagnostic::error(self.next().span, message) }
    }

    fn name(&mut self, what: &str) -> Parsed<Name> {
        if self.next().kind != Kind::Name {
            return Err(self.expected(what));
        }
        Ok(Name { text: self.next().text.to_owned(), span: self.advance() })
    }

    /// `(item, item, ...)`
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("(")?;
        let mut items = Vec::new();
        while !self.sees(")") && (items.is_empty() || self.eat(",")) {
            items.push(item(self)?);
        }
        self.expect(")")?;
        Ok(items)
    }

    fn nested<T>(
        &mut self,
        kind: Nesting,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if self.depths[kind as usize] == MAX_NESTING {
            return Err(too_deep(self.last_span(), ["statements", "expressions"][kind as usize]));
        }
        self.depths[kind as usize] += 1;
        let parsed = parse(self);
        self.depths[kind as usize] -= 1;
        parsed
    }

    /// The remarks that no statement has taken so far, and a comment that ends the next token's line.
    fn take_remarks(&mut self) -> Vec<Remark> {
        let mut taken = self.remarks_so_far();
        if let Some((following, Remark::Beside(_))) = self.remarks.front()
            && !self.tokens[self.at + 1..*following].iter().any(|token| token.starts_line)
        {
            taken.extend(self.remarks.pop_front().map(|(_, remark)| remark));
        }
        taken
    }

    fn remarks_so_far(&mut self) -> Vec<Remark> {
        let count = self.remarks.partition_point(|(following, _)| *following <= self.at);
        let on_own_line = |(_, remark)| match remark {
            Remark::Beside(text) => Remark::Line(text),
            other => other,
        };
        self.remarks.drain(..count).map(on_own_line).collect()
    }

    /// Parses a statement or a definition. If that fails, it reports the fault and skips the rest.
    fn recovering(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<()>) {
        let start = self.at;
        let Err(fault) = parse(self) else { return };
        self.diagnostics.push(fault);
        let mut braces = 0;
        while !self.at_end() {
            let text = self.next().text;
            if text == "}" && braces == 0 && self.at > start {
                break;
            }
            self.advance();
            braces += i32::from(text == "{") - i32::from(text == "}");
            let goes_on = self.sees("else") || self.sees("catch");
            if braces <= 0 && matches!(text, ";" | "}") && !goes_on {
                break;
            }
        }
    }

    /// `{ part part ... }`, and the remarks before its end.
    fn braced(&mut self, mut part: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<Vec<Remark>> {
        let opening = self.next().span;
        self.expect("{")?;
        while !self.sees("}") && !self.at_end() {
            self.recovering(&mut part);
        }
        let remarks = self.remarks_so_far();
        // After an earlier fault, the `}` may have been skipped.
        if !self.eat("}") && self.diagnostics.is_empty() {
            return Err(Diagnostic::error(opening, "this `{` has no `}`"));
        }
        Ok(remarks)
    }
}
