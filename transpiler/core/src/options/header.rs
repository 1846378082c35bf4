//! A script's header: a comment such as `// rustward: --edition 5 -I lib`, above its first code.

use super::{Argument, FLAGS, Flag, Takes};
use crate::source::{Diagnostic, FileId, SourceFile, Span, closest};
use std::path::Path;

const LABEL: &str = "rustward:";

/// How a language spells its comments.
pub struct CommentSyntax {
    pub line: &'static [&'static str],
    /// Whether it has `/* */` too.
    pub block: bool,
    /// The tag at which code starts, in a file that has one.
    pub code_tag: Option<&'static str>,
}

impl CommentSyntax {
    /// As in C and Rust.
    pub const SLASHES: CommentSyntax = CommentSyntax { line: &["//"], block: true, code_tag: None };

    /// The text of the comment that starts `text`, and what follows it.
    fn comment<'a>(&self, text: &'a str) -> Option<(&'a str, &'a str)> {
        let mut marks = ["#!"].iter().chain(self.line);
        match marks.find_map(|mark| text.strip_prefix(mark)) {
            Some(rest) => Some(rest.split_at(rest.find('\n').unwrap_or(rest.len()))),
            None => text.strip_prefix("/*").filter(|_| self.block)?.split_once("*/"),
        }
    }
}

#[derive(Default)]
pub struct Header {
    pub arguments: Vec<Argument>,
    /// One for each thing that is ignored.
    pub warnings: Vec<Diagnostic>,
}

pub fn read(script: &SourceFile, syntax: &CommentSyntax, editions: &[&'static str]) -> Header {
    let text = &*script.text;
    let mut reader = Reader { script, editions, header: Header::default() };
    let mut rest = syntax.code_tag.and_then(|tag| text.split_once(tag)).map_or(text, |it| it.1);
    while let Some((comment, after)) = syntax.comment(rest.trim_start()) {
        comment.lines().filter_map(after_label).for_each(|line| reader.arguments(line));
        rest = after;
    }
    for (comment, _) in rest.lines().filter_map(|line| syntax.comment(line.trim_start())) {
        if after_label(comment).is_some_and(|line| line.trim_start().starts_with('-')) {
            let message = "these options are ignored, since code comes before them";
            reader.warn(comment.trim(), message.into(), "move this comment to the top".into());
        }
    }
    reader.header
}

/// A line of a block comment may start with a star.
fn after_label(line: &str) -> Option<&str> {
    line.trim_start_matches([' ', '\t', '*']).strip_prefix(LABEL)
}

/// Spaces part them, but for those between quotes.
fn words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start();
        let mut is_quoted = false;
        let end = line.find(|character: char| {
            is_quoted ^= character == '"';
            character.is_whitespace() && !is_quoted
        });
        let word;
        (word, line) = line.split_at(end.unwrap_or(line.len()));
        Some(word).filter(|word| !word.is_empty())
    })
}

/// Parts `--name=value` and `-Nvalue`.
fn name_and_value(word: &str) -> (&str, Option<&str>) {
    match (word.split_once('='), word.split_at_checked(2)) {
        (Some((name, value)), _) if word.starts_with("--") => (name, Some(value)),
        (_, Some((name, value))) if Flag::named(name).is_some() && !value.is_empty() => {
            (name, Some(value.strip_prefix('=').unwrap_or(value)))
        }
        _ => (word, None),
    }
}

struct Reader<'a> {
    script: &'a SourceFile,
    editions: &'a [&'static str],
    header: Header,
}

impl Reader<'_> {
    fn arguments(&mut self, line: &str) {
        let mut words = words(line).peekable();
        let is_value = |word: &&str| !word.starts_with('-');
        while let Some(word) = words.next() {
            let (name, joined) = name_and_value(word);
            let Some(flag) = Flag::named(name) else {
                self.unknown(name);
                while words.next_if(is_value).is_some() {}
                continue;
            };
            match joined.or_else(|| words.next_if(is_value)) {
                Some(value) => self.argument(flag, value),
                None => {
                    let hint = format!("write `{name} {}`", flag.value_name);
                    self.warn(name, format!("`{name}` has no value, and is ignored"), hint);
                }
            }
        }
    }

    fn argument(&mut self, flag: &'static Flag, spelled: &str) {
        let (name, value) = (flag.name, spelled.replace('"', ""));
        if flag.allows(value.as_ref(), self.editions) {
            let folder = self.script.path.parent().unwrap_or(Path::new(""));
            let is_path = flag.takes == Takes::Paths;
            let value = if is_path { folder.join(value).into() } else { value.into() };
            return self.header.arguments.push(Argument { flag, value });
        }
        let hint = match flag.choices(self.editions).unwrap_or_default() {
            [] => "this language has no editions".to_owned(),
            choices => format!("it takes one of: {}", choices.join(", ")),
        };
        self.warn(spelled, format!("`{name} {value}` is not known here, and is ignored"), hint);
    }

    fn unknown(&mut self, name: &str) {
        let names = Vec::from_iter(FLAGS.iter().map(|flag| flag.name));
        let hint = match closest(name, names.iter().copied()) {
            Some(known) => format!("did you mean `{known}`?"),
            None => format!("it can set only {}", names.join(", ")),
        };
        self.warn(
            name,
            format!("`{name}` is not an option that a script can set, and is ignored"),
            hint,
        );
    }

    /// `part` is a slice of the script's text.
    fn warn(&mut self, part: &str, message: String, hint: String) {
        const MOST_WARNINGS: usize = 10;
        let start = part.as_ptr().addr() - self.script.text.as_ptr().addr();
        let span = Span::new(FileId::MAIN, start, start + part.len());
        if self.header.warnings.len() < MOST_WARNINGS {
            self.header.warnings.push(Diagnostic::warning(span, message).hint(hint));
        }
    }
}
