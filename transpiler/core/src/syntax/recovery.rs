//! Error recovery, in panic mode. A list of statements or members reports an item's error, and then
//! skips to the next item: past a separator, or to a line that is indented no further than the
//! faulty item was. The blocks that it passes are still parsed, for their own errors.

use super::{Error, Expected, Grammar, Rule, Token, Tokens};
use crate::source::Diagnostic;

/// How far along a line recovery looks for a clue.
const LOOKAHEAD: usize = 64;

/// How to find the items of a list without parsing them.
pub struct Boundaries<'a, G: Grammar<'a>> {
    /// The words that end the list.
    pub ends: &'static [&'static str],
    /// The word that may end an item.
    pub separator: &'static str,
    /// Whether an item may start here. It must not at a word such as `else`.
    pub starts: fn(Tokens<'a, G>) -> bool,
}

/// `{item}`, up to the end of the list or of the input. It never fails, and leaves out faulty items.
pub fn items<'a, G: Grammar<'a>, T>(
    boundaries: Boundaries<'a, G>,
    mut item: impl Rule<'a, G, T>,
) -> impl Rule<'a, G, Vec<T>> {
    move |mut input: Tokens<'a, G>| {
        let mut all = Vec::new();
        while !input.is_end() && !boundaries.ends.contains(&input.word()) {
            input = match item.parse(input) {
                Ok((rest, value)) => {
                    assert!(rest.rest().len() < input.rest().len(), "an item is never empty");
                    all.push(value);
                    rest
                }
                Err(nom::Err::Error(error) | nom::Err::Failure(error)) => {
                    boundaries.recover(input, &error)
                }
                Err(nom::Err::Incomplete(_)) => unreachable!("no rule streams"),
            };
        }
        Ok((input, all))
    }
}

/// `"{" rule "}"`. It reports a brace that recovery has supplied, or that the input ends without.
pub fn braced<'a, G: Grammar<'a>, T>(mut rule: impl Rule<'a, G, T>) -> impl Rule<'a, G, T> {
    move |input: Tokens<'a, G>| {
        let (inside, open) = input.read("{")?;
        if input.peek().is_some_and(Token::is_inserted) {
            let error = Diagnostic::error(input.previous_span(), "a `{` is missing after this");
            input.report_once(error.hint("a `}` below ends the lines that are indented under it"));
        }
        let (rest, value) = rule.parse(inside)?;
        if rest.peek().is_none_or(Token::is_inserted) {
            rest.report_once(G::unclosed(open));
        } else if !rest.is("}") {
            return Err(nom::Err::Failure(Error::mismatch(rest, Expected::Word("}"))));
        }
        Ok((rest.advance(1), value))
    }
}

impl<'a, G: Grammar<'a>> Tokens<'a, G> {
    /// Keeps any further error at this position from being reported. Says whether that is news.
    fn mute(self) -> bool {
        let position = Some((self.span(), self.is_end()));
        self.muted.replace(position) != position
    }

    fn report_once(self, error: Diagnostic) {
        if self.mute() {
            self.report(error);
        }
    }

    /// The positions from this one to the end of its line.
    fn line(self) -> impl Iterator<Item = Self> {
        let later = (1..LOOKAHEAD).map(move |distance| self.advance(distance));
        std::iter::once(self).chain(later.take_while(|at| !at.is_end() && !at.starts_line()))
    }

    /// Whether the rest of the line closes a parenthesis that it did not open, as in a `for`'s head.
    fn is_in_parentheses(self) -> bool {
        let mut depth = 0;
        self.line().any(|at| {
            depth += i32::from(at.is("(")) - i32::from(at.is(")"));
            depth < 0
        })
    }
}

impl<'a, G: Grammar<'a>> Boundaries<'a, G> {
    /// Reports the error of the item at `item`, and gives the position of the next.
    fn recover(&self, item: Tokens<'a, G>, error: &Error<'a, G>) -> Tokens<'a, G> {
        let diagnostic = error.diagnostic();
        item.first_error.borrow_mut().get_or_insert_with(|| diagnostic.message.clone());
        // A string that is never closed makes nonsense of its line, and is the better explanation.
        let statement = error.at.line().take_while(|at| !at.is(";"));
        let is_own_line = !error.at.starts_line() || error.at.offset() == item.offset();
        let lexical = statement.filter(|_| is_own_line).find_map(Tokens::lexical_error);
        error.at.report_once(lexical.cloned().unwrap_or(diagnostic));

        let (mut at, mut braces, mut brackets) = (item, 0_usize, 0_usize);
        let mut is_line_reported = true;
        while !at.is_end() && !at.is_stopped() {
            if at.rest().len() < item.rest().len() && has_reached(at, error.at) {
                if at.peek().is_some_and(Token::is_inserted) && is_line_reported {
                    at.mute();
                }
                if braces == 0 && self.resumes(item, at, brackets) {
                    return at;
                }
                is_line_reported &= !at.starts_line() || at.offset() == error.at.offset();
                if let Some(lexical) = at.lexical_error()
                    && !std::mem::replace(&mut is_line_reported, true)
                {
                    at.report(lexical.clone());
                }
                if let Some(rest) = G::skipped_body(item, at) {
                    at = rest.at_depth_of(item);
                    continue;
                }
            }
            match at.word() {
                "{" => braces += 1,
                "}" => braces = braces.saturating_sub(1),
                "(" | "[" => brackets += 1,
                ")" | "]" => brackets = brackets.saturating_sub(1),
                _ => {}
            }
            at = at.advance(1);
        }
        let end = at.advance(at.rest().len());
        // The braces that are still open may have been closed in the text that was lost.
        if braces > 0 || end.before().last().is_some_and(|last| last.error().is_some()) {
            end.mute();
        }
        end
    }

    /// Whether the list goes on, or ends, at `at`. `brackets` of the faulty item are still open.
    fn resumes(&self, item: Tokens<'a, G>, at: Tokens<'a, G>, brackets: usize) -> bool {
        let ([previous, word, next], column) = (at.back(1).words(), Token::column);
        if self.ends.contains(&word) && (word == "}" || at.starts_line() || next == ";") {
            return true;
        }
        let follows_item = brackets == 0 && (previous == self.separator || previous == "}");
        let is_outdented = at.starts_line()
            && at.peek().map(column) <= item.peek().map(column)
            && !(brackets > 0 && matches!(previous, "," | "(" | "["));
        let is_garbled = || at.line().any(|later| later.lexical_error().is_some());
        (follows_item || is_outdented)
            && (self.starts)(at)
            && (at.starts_line() && brackets == 0 || !at.is_in_parentheses())
            && (at.starts_line() || !is_garbled())
    }
}

/// An error inside a token tree is in another slice, so this compares offsets.
fn has_reached<'a, G: Grammar<'a>>(at: Tokens<'a, G>, error: Tokens<'a, G>) -> bool {
    at.offset() >= if error.is_end() { error.span().end } else { error.offset() }
}
