//! The script's lines, for run-time errors.
//!
//! A program's functions hold no line numbers. The runtime learns from `#[track_caller]` where in
//! the Rust an operation failed, and a table at the end of the file gives the script's line for that
//! place. Until the file is printed, each such place is marked by an identifier that spells its line.
//!
//! A macro's Rust has no lines of its own, and a module has no `main` to install a table. Nobody
//! edits either, so there each operation that can fail is followed by `.at(line)`.

use super::Code;
use crate::source::{FileId, Sources};
use proc_macro2::{Group, Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use std::fmt::Write;

const MARKER: &str = "__line_";
/// The name of the table's `static`, which no name of a script's may take.
pub const LINE_TABLE: &str = "SCRIPT_LINES";
const WIDTH: usize = 88;

/// The line that an error names.
pub enum Line {
    InTable(FileId, usize),
    /// With the file's name, unless that is the main script.
    Explicit(Option<String>, usize),
}

impl Line {
    /// For a call of a `#[track_caller]` function or method, which gives an error or a `Result`.
    pub fn of_call(&self, call: Code) -> Code {
        let Some(marker) = self.marker() else { return call.then(self.explicit()) };
        let mut tokens = Vec::from_iter(call.into_token_stream());
        let is_dot =
            |token: &TokenTree| matches!(token, TokenTree::Punct(mark) if mark.as_char() == '.');
        tokens.insert(tokens.iter().rposition(is_dot).map_or(0, |dot| dot + 1), marker.into());
        Code::primary(TokenStream::from_iter(tokens))
    }

    /// For a `Result` that a `?` will follow, whose conversion of the error is `#[track_caller]`.
    /// rustc places a `?` at the start of its operand, so in `a()?.b()?` both have one place. If they
    /// differ in line, the second is told apart by `.here()`.
    pub fn of_question_mark(&self, result: Code) -> Code {
        let Some(marker) = self.marker() else { return result.then(self.explicit()) };
        let result = result.then(TokenStream::new());
        match first_identifier(result.to_token_stream()) {
            Some(first) if first == marker => result,
            Some(first) if parse_marker(&first).is_some() => {
                self.of_call(result.then(quote!(.here())))
            }
            _ => Code::primary(quote!(#marker #result)),
        }
    }

    fn marker(&self) -> Option<Ident> {
        let Line::InTable(file, line) = self else { return None };
        Some(format_ident!("{MARKER}{}_{line}", file.0))
    }

    fn explicit(&self) -> TokenStream {
        let (Line::InTable(_, line) | Line::Explicit(_, line)) = self;
        let line = Literal::usize_unsuffixed(*line);
        if let Line::Explicit(Some(file), _) = self {
            quote!(.at((#file, #line)))
        } else {
            quote!(.at(#line))
        }
    }
}

/// The first statement of a program's `main`. It is left out if nothing can fail.
pub fn install_lines() -> TokenStream {
    let table = format_ident!("{LINE_TABLE}");
    quote!(#table.install();)
}

fn first_identifier(code: TokenStream) -> Option<Ident> {
    code.into_iter().find_map(|token| match token {
        TokenTree::Ident(name) => Some(name),
        TokenTree::Group(group) => first_identifier(group.stream()),
        _ => None,
    })
}

fn parse_marker(name: &Ident) -> Option<(FileId, usize)> {
    let name = name.to_string();
    let (file, line) = name.strip_prefix(MARKER)?.split_once('_')?;
    Some((FileId(file.parse().ok()?), line.parse().ok()?))
}

/// The marked places of a file. Printing neither adds nor removes an identifier, so a place is known
/// by how many come before it.
#[derive(Default)]
pub(super) struct Sites {
    identifiers: usize,
    /// The last of each run of places that have one line.
    runs: Vec<(usize, (FileId, usize))>,
}

impl Sites {
    /// Gives the code without its markers.
    pub fn collect(&mut self, code: TokenStream) -> TokenStream {
        let kept = code.into_iter().filter_map(|token| {
            match token {
                TokenTree::Group(group) => {
                    let (delimiter, inside) = (group.delimiter(), group.stream());
                    // With the group gone, its tokens need not be copied.
                    drop(group);
                    return Some(Group::new(delimiter, self.collect(inside)).into());
                }
                TokenTree::Ident(ref name) if let Some(line) = parse_marker(name) => {
                    self.runs.pop_if(|last| last.1 == line);
                    self.runs.push((self.identifiers, line));
                    return None;
                }
                TokenTree::Ident(ref name) => {
                    self.identifiers += usize::from(is_counted(&name.to_string()))
                }
                _ => {}
            }
            Some(token)
        });
        kept.collect()
    }

    /// The printed file with its table. It gives nothing if the places cannot be found there.
    pub fn add_table(&self, mut rust: String, sources: &Sources) -> Option<String> {
        if self.runs.is_empty() {
            return Some(rust.replacen(&format!("\n    {LINE_TABLE}.install();\n"), "\n", 1));
        }
        let places = identifier_places(&rust);
        if places.len() != self.identifiers {
            return None;
        }
        rust += "\n// For run-time errors: up to each line and column above, the line of the script.\n\
                 // Once this file is edited, errors name its own lines instead.\n\
                 #[rustfmt::skip]\n";
        let (ty, own_line) = ("rustward_runtime::lines::Table", rust.lines().count() + 2);
        let _ = write!(rust, "static {LINE_TABLE}: {ty} =\n    {ty}::new({own_line}, &[");
        for runs in self.runs.chunk_by(|a, b| a.1.0 == b.1.0) {
            let file = Some(runs[0].1.0).filter(|&file| file != FileId::MAIN);
            let mut row = format!("        ({:?}, &[", file.map(|file| sources.file(file).name()));
            for (index, &(identifier, (_, line))) in runs.iter().enumerate() {
                let (rust_line, column) = places.get(identifier)?;
                let entry = format!("({rust_line}, {column}, {line})");
                if index > 0 && row.len() + entry.len() >= WIDTH {
                    let _ = write!(rust, "\n{row},");
                    row = " ".repeat(12);
                } else if index > 0 {
                    row += ", ";
                }
                row += &entry;
            }
            let _ = write!(rust, "\n{row}]),");
        }
        Some(rust + "\n    ]);\n")
    }
}

/// The others may be printed as comments.
fn is_counted(name: &str) -> bool {
    name != "doc" && name != super::comments::MARKER
}

/// The line and column of each identifier in Rust that we have printed. It has no block comments,
/// and the only literal that can span lines is a raw string, with one `#`.
fn identifier_places(rust: &str) -> Vec<(usize, usize)> {
    let is_word = |byte: u8| byte == b'_' || byte.is_ascii_alphanumeric();
    let (mut places, mut in_raw_string) = (Vec::new(), false);
    for (line, number) in rust.lines().zip(1..) {
        let (bytes, mut at) = (line.as_bytes(), 0);
        while let Some(&first) = bytes.get(at) {
            if in_raw_string {
                let Some(length) = line[at..].find("\"#") else { break };
                (at, in_raw_string) = (at + length + 2, false);
                continue;
            }
            let start = at;
            at += 1;
            let is_label = first == b'\''
                && bytes.get(at).is_some_and(|&next| is_word(next))
                && bytes.get(at + 1) != Some(&b'\'');
            if bytes[start..].starts_with(b"//") {
                break;
            } else if bytes[start..].starts_with(b"r#\"") {
                (at, in_raw_string) = (start + 3, true);
            } else if is_word(first) {
                at += bytes[at..].iter().take_while(|&&byte| is_word(byte)).count();
                let is_prefix = matches!(bytes.get(at), Some(b'"' | b'\''));
                if !first.is_ascii_digit() && !is_prefix && is_counted(&line[start..at]) {
                    places.push((number, 1 + width(&line[..start])));
                }
            } else if matches!(first, b'"' | b'\'') && !is_label {
                while bytes.get(at).is_some_and(|&byte| byte != first) {
                    at += 1 + usize::from(bytes[at] == b'\\');
                }
                at += 1;
            }
        }
    }
    places
}

/// rustc counts a wide character as two columns. Too many does no harm, since a place stands for
/// all that is before it.
fn width(text: &str) -> usize {
    if text.is_ascii() {
        text.len()
    } else {
        text.chars().map(|c| 1 + usize::from(c >= '\u{1100}')).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_and_comments_hold_no_identifiers() {
        let rust = "'a: f(b\"x \\\" y\", 'z', '\\'', 1_i64, r#\"a \"b\"#) // no\n\"漢\".g";
        assert_eq!(identifier_places(rust), [(1, 2), (1, 5), (2, 6)]);
        assert_eq!(identifier_places("r#\"a\n// \"b\" c\"#.d"), [(2, 12)]);
    }

    #[test]
    fn question_marks_that_start_together_are_told_apart_if_their_lines_differ() {
        let marked = |line, code| Line::InTable(FileId::MAIN, line).of_question_mark(code);
        let chain = |line| {
            let first = marked(1, Code::primary(quote!(a()))).then(quote!(?.b()));
            let mut sites = Sites::default();
            let code = sites.collect(marked(line, first).into_token_stream());
            (
                code.to_string().replace(' ', ""),
                Vec::from_iter(sites.runs.iter().map(|run| (run.0, run.1.1))),
            )
        };
        assert_eq!(chain(1), ("a()?.b()".into(), vec![(0, 1)]));
        assert_eq!(chain(2), ("a()?.b().here()".into(), vec![(0, 1), (2, 2)]));
    }
}
