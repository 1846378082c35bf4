//! Where a line end ends a statement.

use super::input::Input;
use super::types::angle_brackets;
use crate::lang::hiko::ast::{is_assignment, is_binary};
use crate::lang::hiko::tokens::Token;

impl<'a> Input<'a> {
    pub fn start_statement(mut self) -> Self {
        self.state.statement = self.before().len();
        self
    }

    /// The next token, unless a line end comes first and counts.
    pub fn on_line(self) -> Option<&'a Token> {
        self.peek().filter(|token| !(self.state.by_lines && token.starts_line))
    }

    pub fn is_case_label(self) -> bool {
        self.is("case") || ((self.is("default") || self.is("else")) && self.advance(1).is_colon())
    }

    pub fn ends_statement(self) -> bool {
        self.on_line().is_none() || self.is(";") || self.is_case_label()
    }

    /// Whether an operator here goes on with the statement: it is on the same line, or starts a
    /// continuation line.
    pub fn continues(self) -> bool {
        let Some(token) = self.peek() else { return false };
        if self.on_line().is_some() {
            return !(self.state.by_lines && token.is_line_guessed && self.starts_assignment());
        }
        let can_continue = match self.word() {
            "*" | "-" | "&" | "|" | "<" | "<<" => {
                self.before()
                    .get(self.state.statement)
                    .is_some_and(|first| token.indent > first.indent)
                    && !self.starts_assignment()
                    && !self.starts_qualified_path()
            }
            word => is_binary(word) || word == "as" || word == "?",
        };
        can_continue && !self.starts_arm()
    }

    fn rest_of_line(self) -> Self {
        let more = self.rest().iter().skip(1).take_while(|token| !token.starts_line).count();
        nom::Input::take(&self, more + 1)
    }

    /// `*place = ..`
    fn starts_assignment(self) -> bool {
        if !self.is("*") {
            return false;
        }
        let mut ahead = self.skip_while(|next| next.is("*"));
        while !is_assignment(ahead.word()) {
            let goes_on = ahead.is(".")
                || ahead.on_line().is_some_and(|next| !next.is_keyword() && !next.is(";"));
            if !goes_on || is_binary(ahead.word()) {
                return false;
            }
            ahead = ahead.read(("::", angle_brackets)).map_or(ahead.advance(1), |read| read.0);
        }
        true
    }

    /// `<T as Trait>::name`
    fn starts_qualified_path(self) -> bool {
        self.is_mark("<") && self.rest_of_line().read((angle_brackets, "::")).is_ok()
    }

    /// A pattern can start with `-`, `&`, `|` or `..`.
    fn starts_arm(self) -> bool {
        self.rest_of_line().skip_while(|next| !next.is(",") && !next.is("=>")).is("=>")
    }
}
