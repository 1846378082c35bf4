//! Comments and blank lines. Tokens have neither, so each travels as a numbered marker, which is
//! replaced once the file is laid out. A marker fills a whole line, and a literal never does, so
//! nothing in a script can pass for one.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

pub(super) const MARKER: &str = "__comment";

#[derive(Clone, Debug, PartialEq)]
pub enum Comment {
    Blank,
    /// On a line of its own.
    Line(String),
    /// At the end of the next line of code.
    Beside(String),
}

#[derive(Default)]
pub struct Comments {
    trivia: Vec<Comment>,
    discards: bool,
}

impl Comments {
    /// For code that is not printed, and so can hold no markers.
    pub fn discarding() -> Comments {
        Comments { trivia: Vec::new(), discards: true }
    }

    /// A marker that stands where a statement or an item may.
    pub fn statement(&mut self, comment: Comment) -> TokenStream {
        let number = self.keep(comment).into_iter();
        quote!(#(__comment!(#number);)*)
    }

    pub fn statements<'a>(&mut self, trivia: impl IntoIterator<Item = &'a Comment>) -> TokenStream {
        trivia.into_iter().map(|comment| self.statement(comment.clone())).collect()
    }

    /// What a file starts with: where it came from, and the comments at the top of its script.
    pub fn header(&mut self, script: &str, own: &[Comment]) -> TokenStream {
        let origin =
            [Comment::Line(format!("Translated from {script} by rustward.")), Comment::Blank];
        self.statements(origin.iter().chain(own).chain([&Comment::Blank]))
    }

    /// A marker that stands where an attribute may.
    pub fn attribute(&mut self, comment: Comment) -> TokenStream {
        let number = self.keep(comment).into_iter();
        quote!(#(#[__comment(#number)])*)
    }

    fn keep(&mut self, comment: Comment) -> Option<Literal> {
        self.trivia.push(comment);
        (!self.discards).then(|| Literal::usize_unsuffixed(self.trivia.len() - 1))
    }

    /// The comment whose marker starts `lines`, and how many lines the marker takes: far to the
    /// right, the printer puts its number on a line of its own.
    fn marked(&self, lines: &[&str]) -> Option<(&Comment, usize)> {
        let first = lines.first()?.trim_start();
        let rest =
            first.strip_prefix("__comment!(").or_else(|| first.strip_prefix("#[__comment("))?;
        let (number, length) = if rest.is_empty() { (*lines.get(1)?, 3) } else { (rest, 1) };
        let number: usize = number.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok()?;
        Some((self.trivia.get(number)?, length))
    }

    /// A line end inside a literal does not part two `lines`.
    pub(super) fn fill_in(&self, lines: &[&str]) -> String {
        let (mut page, mut rest) = (Page::default(), lines);
        while let Some(line) = rest.first() {
            let indent = &line[..line.len() - line.trim_start().len()];
            let marked = self.marked(rest);
            rest = &rest[marked.map_or(1, |(_, length)| length).min(rest.len())..];
            let code_follows = self.marked(rest).is_none()
                && rest.first().is_some_and(|next| !next.trim_start().starts_with(['}', '#']));
            match marked {
                None => page.write(line),
                Some((Comment::Blank, _)) => page.blank_wanted = true,
                Some((Comment::Beside(text), _)) if code_follows => {
                    page.beside = Some(comment(text))
                }
                Some((Comment::Line(text) | Comment::Beside(text), _)) => {
                    page.write(&format!("{indent}{}", comment(text)));
                }
            }
        }
        page.text
    }
}

#[derive(Default)]
struct Page {
    text: String,
    blank_wanted: bool,
    blank_fits: bool,
    beside: Option<String>,
}

impl Page {
    fn write(&mut self, line: &str) {
        let code = line.trim_start();
        if std::mem::take(&mut self.blank_wanted) && self.blank_fits && !code.starts_with('}') {
            self.text.push('\n');
        }
        self.blank_fits = code.starts_with("//") || !(code.ends_with('{') || code.starts_with('#'));
        self.text.push_str(line);
        if let Some(comment) = self.beside.take() {
            self.text.push(' ');
            self.text.push_str(&comment);
        }
        self.text.push('\n');
    }
}

/// The space keeps `/` and `!` from making a doc comment. What would end the line, or what rustc
/// refuses in a comment, is spelled as an escape.
fn comment(text: &str) -> String {
    let mut line = String::from(if text.starts_with([' ', '\t']) { "//" } else { "// " });
    for character in text.chars() {
        match character {
            '\t' => line.push_str("    "),
            '\0'..='\u{1f}'
            | '\u{7f}'..='\u{9f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}' => {
                line.extend(character.escape_unicode());
            }
            _ => line.push(character),
        }
    }
    line.truncate(line.trim_end().len());
    line
}
