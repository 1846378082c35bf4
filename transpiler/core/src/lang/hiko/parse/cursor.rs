//! A position among the tokens of one group.

use super::habits;
use crate::lang::hiko::ast::{Tokens, is_assignment, is_binary};
use crate::lang::hiko::tokens::{Token, is_single_colon};
use crate::source::{Diagnostic, Span};
use proc_macro2::Delimiter;

pub type Parsed<T> = Result<T, Diagnostic>;

/// Longer ones come first.
const OPERATORS: &str = "<<= >>= ..= == != <= >= && || += -= *= /= %= ^= &= |= << >> .. :: -> =>";

#[derive(Clone)]
pub struct Cursor<'a> {
    tokens: Tokens<'a>,
    pub at: usize,
    /// Where the group ends.
    pub end: Span,
    /// Whether a line end can end what is being read.
    by_lines: bool,
    /// Where the current statement, item or `match` arm starts.
    pub statement: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: Tokens<'a>, end: Span, by_lines: bool) -> Cursor<'a> {
        Cursor { tokens, at: 0, end, by_lines, statement: 0 }
    }

    pub fn inside(group: &'a Token, by_lines: bool) -> Cursor<'a> {
        Cursor::new(&group.inside, Span { start: group.span.end - 1, ..group.span }, by_lines)
    }

    pub fn ahead(&self, count: usize) -> Option<&'a Token> {
        self.tokens.get(self.at + count)
    }

    pub fn peek(&self) -> Option<&'a Token> {
        self.ahead(0)
    }

    /// The next token, unless a line end comes first and counts.
    pub fn on_line(&self) -> Option<&'a Token> {
        self.peek().filter(|token| !(self.by_lines && token.starts_line))
    }

    /// Whether an operator here goes on with the statement: it is on the same line, or starts a
    /// continuation line.
    pub fn continues(&self) -> bool {
        let Some(token) = self.peek() else { return false };
        if self.on_line().is_some() {
            return !(self.by_lines && token.is_adrift && self.starts_assignment());
        }
        let can_continue = match self.word() {
            "*" | "-" | "&" | "|" | "<" | "<<" => {
                token.indent > self.tokens[self.statement].indent
                    && !self.starts_assignment()
                    && !self.starts_qualified_path()
            }
            word => is_binary(word) || word == "as" || word == "?",
        };
        can_continue && !self.starts_arm()
    }

    fn rest_of_line(&self) -> Cursor<'a> {
        let rest = &self.tokens[self.at..];
        let more = rest.iter().skip(1).take_while(|token| !token.starts_line).count();
        Cursor::new(&rest[..rest.len().min(more + 1)], self.end, false)
    }

    /// `*place = ..`
    fn starts_assignment(&self) -> bool {
        let mut ahead = self.clone();
        if ahead.take_while(|next| next.sees("*")).is_empty() {
            return false;
        }
        while !is_assignment(ahead.word()) {
            let goes_on = ahead.sees(".")
                || ahead.on_line().is_some_and(|next| !next.is_keyword() && !next.is(";"));
            if !goes_on || is_binary(ahead.word()) {
                return false;
            }
            if !ahead.eat("::") || ahead.angle_brackets().is_err() {
                ahead.take(1);
            }
        }
        true
    }

    /// `<T as Trait>::name`
    fn starts_qualified_path(&self) -> bool {
        let mut line = self.rest_of_line();
        line.angle_brackets().is_ok_and(|brackets| !brackets.is_empty()) && line.sees("::")
    }

    /// A pattern can start with `-`, `&`, `|` or `..`.
    fn starts_arm(&self) -> bool {
        let mut line = self.rest_of_line();
        line.take_while(|next| !next.sees(",") && !next.sees("=>"));
        line.sees("=>")
    }

    pub fn is_done(&self) -> bool {
        self.peek().is_none()
    }

    pub fn span(&self) -> Span {
        self.peek().map_or(self.end, |token| token.span)
    }

    pub fn take(&mut self, count: usize) -> Tokens<'a> {
        let start = self.at;
        self.at = (start + count).min(self.tokens.len());
        self.since(start)
    }

    pub fn take_if(&mut self, test: impl FnOnce(&Token) -> bool) -> Option<&'a Token> {
        self.peek().filter(|token| test(token)).inspect(|_| self.at += 1)
    }

    pub fn take_while(&mut self, test: impl Fn(&Cursor<'a>) -> bool) -> Tokens<'a> {
        let start = self.at;
        while !self.is_done() && test(self) {
            self.at += 1;
        }
        self.since(start)
    }

    pub fn since(&self, start: usize) -> Tokens<'a> {
        &self.tokens[start..self.at]
    }

    /// The whole operator that starts here, or the text of any other token.
    pub fn word(&self) -> &'a str {
        let is_next = |operator: &&str| {
            operator.char_indices().all(|(index, mark)| {
                self.ahead(index).is_some_and(|token| {
                    token.is_punct()
                        && token.text.starts_with(mark)
                        && (index + 1 == operator.len() || token.is_joint())
                })
            })
        };
        let Some(token) = self.peek() else { return "" };
        if token.is_joint() {
            OPERATORS.split(' ').find(is_next).unwrap_or(&token.text)
        } else {
            &token.text
        }
    }

    pub fn sees(&self, word: &str) -> bool {
        self.word() == word
    }

    pub fn sees_group(&self, delimiter: Delimiter) -> bool {
        self.peek().is_some_and(|token| token.is_group(delimiter))
    }

    pub fn colon_ahead(&self, count: usize) -> bool {
        is_single_colon(self.tokens, self.at + count)
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let length = if self.peek().is_some_and(Token::is_punct) { word.len() } else { 1 };
        self.sees(word) && !self.take(length).is_empty()
    }

    pub fn expected<T>(&self, what: &str) -> Parsed<T> {
        let found = match self.peek().and_then(Token::delimiter) {
            None => self.word(),
            Some(Delimiter::Parenthesis) => "(",
            Some(Delimiter::Bracket) => "[",
            Some(_) => "{",
        };
        let fault = if self.is_done() {
            let last = self.tokens.last().map_or(self.end, |last| last.span);
            Diagnostic::error(last, format!("expected {what} after this"))
        } else {
            Diagnostic::error(self.span(), format!("expected {what}, but found `{found}`"))
        };
        let hint = habits::hint(self.since(0), found, what).map(str::to_owned);
        Err(Diagnostic { hint, ..fault })
    }

    pub fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { self.expected(&format!("`{word}`")) }
    }

    pub fn expect_end(&self, or_else: &str) -> Parsed<()> {
        if self.is_done() { Ok(()) } else { self.expected(or_else) }
    }

    pub fn name(&mut self, what: &str) -> Parsed<&'a Token> {
        self.take_if(Token::is_name).map_or_else(|| self.expected(what), Ok)
    }

    pub fn group(&mut self, delimiter: Delimiter, what: &str) -> Parsed<&'a Token> {
        self.take_if(|token| token.is_group(delimiter)).map_or_else(|| self.expected(what), Ok)
    }

    /// From a `<` to its `>`, if one is next.
    pub fn angle_brackets(&mut self) -> Parsed<Tokens<'a>> {
        let (start, mut depth) = (self.at, 0);
        while depth > 0 || (self.at == start && self.peek().is_some_and(|token| token.is("<"))) {
            if !self.eat("->") {
                let Some(token) = self.take_if(|token| !token.is(";")) else {
                    return self.expected("`>`");
                };
                depth += i32::from(token.is("<")) - i32::from(token.is(">"));
            }
        }
        Ok(self.since(start))
    }

    /// With `bounds`, a `+` goes on with the type, as it does everywhere but after `as`.
    pub fn ty(&mut self, bounds: bool) -> Parsed<Tokens<'a>> {
        let start = self.at;
        loop {
            let leads = |cursor: &Cursor| {
                cursor.peek().is_some_and(|token| {
                    ["&", "*", "?", "mut", "const", "dyn", "impl"].contains(&token.text.as_str())
                })
            };
            self.take_while(leads);
            if self.eat("'") {
                self.take(1);
                if self.tokens[start..self.at - 2].last().is_some_and(|last| last.is("&")) {
                    continue;
                }
            } else if self.eat("for") {
                self.angle_brackets()?;
                continue;
            } else if self
                .take_if(|token| {
                    token.is("!") || token.delimiter().is_some_and(|kind| kind != Delimiter::Brace)
                })
                .is_none()
            {
                self.type_path()?;
                if self.eat("->") {
                    continue;
                }
            }
            if !(bounds && self.eat("+")) {
                return Ok(self.since(start));
            }
        }
    }

    fn type_path(&mut self) -> Parsed<()> {
        self.angle_brackets()?;
        self.eat("::");
        loop {
            let Some(name) =
                self.take_if(|token| token.is_name() || token.is("fn") || token.is("use"))
            else {
                return self.expected("a type");
            };
            // A primitive type has no arguments, so in `n as u8 < 5` the `<` compares.
            if self.on_line().is_some() && !self.sees("<=") && !is_primitive(name) {
                self.angle_brackets()?;
                self.take_if(|token| {
                    token.is_group(Delimiter::Parenthesis)
                        && (name.is("fn") || name.text.contains("Fn"))
                });
            }
            if !self.eat("::") || !self.angle_brackets()?.is_empty() && !self.eat("::") {
                return Ok(());
            }
        }
    }
}

pub fn is_primitive(token: &Token) -> bool {
    "int bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize"
        .split(' ')
        .any(|name| token.is(name))
}
