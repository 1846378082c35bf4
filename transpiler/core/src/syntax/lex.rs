//! What the lexers share: nom over text, a token type, and the loop that makes tokens.

use super::{Context, Grammar, Token, Tokens, braces};
use crate::emit::Comment;
use crate::source::{Diagnostic, FileId, Span};
use nom::Input as _;
use std::sync::OnceLock;

/// Text that knows its file and its offset there.
pub type Input<'a> = nom_locate::LocatedSpan<&'a str, FileId>;

pub type Parsed<'a, T> = nom::IResult<Input<'a>, T, Fault>;

/// A lexical error. It has no message if the text merely did not match.
#[derive(Debug)]
pub struct Fault(pub Diagnostic);

impl<'a> nom::error::ParseError<Input<'a>> for Fault {
    fn from_error_kind(input: Input<'a>, _: nom::error::ErrorKind) -> Fault {
        Fault(Diagnostic::error(span_of(&input), String::new()))
    }

    fn append(_: Input<'a>, _: nom::error::ErrorKind, other: Fault) -> Fault {
        other
    }
}

pub fn span_of(input: &Input) -> Span {
    Span::new(input.extra, input.location_offset(), input.location_offset() + input.len())
}

/// An error after which no other alternative is tried.
pub fn fail<'a, T>(diagnostic: Diagnostic) -> Parsed<'a, T> {
    Err(nom::Err::Failure(Fault(diagnostic)))
}

pub fn finish<T>(parsed: Parsed<T>) -> Result<T, Diagnostic> {
    match nom::Finish::finish(parsed) {
        Ok((_, value)) => Ok(value),
        Err(Fault(diagnostic)) if diagnostic.message.is_empty() => {
            Err(Diagnostic::error(diagnostic.span, "this cannot be read"))
        }
        Err(Fault(diagnostic)) => Err(diagnostic),
    }
}

/// A file's text, from the end of its `#!` line if it has one.
pub fn without_shebang(text: &str, file: FileId) -> Input<'_> {
    let line = text.split('\n').next().filter(|line| line.starts_with("#!"));
    Input::new_extra(text, file).take_from(line.map_or(0, str::len))
}

/// The text of a comment after `/*`. `unclosed` is the message for one that has no `*/`.
pub fn block_comment<'a>(input: Input<'a>, unclosed: &str) -> Parsed<'a, &'a str> {
    let (inside, opening) = nom::bytes::complete::tag("/*")(input)?;
    match inside.fragment().split_once("*/") {
        Some((text, _)) => Ok((inside.take_from(text.len() + 2), text)),
        None => fail(Diagnostic::error(span_of(&opening), unclosed)),
    }
}

/// A language's keywords or symbols, written with spaces between them.
pub struct Vocabulary(&'static str, OnceLock<Vec<&'static str>>);

impl Vocabulary {
    pub const fn new(words: &'static str) -> Vocabulary {
        Vocabulary(words, OnceLock::new())
    }

    pub fn get(&self, text: &str) -> Option<&'static str> {
        let sorted = self.1.get_or_init(|| {
            let mut words = Vec::from_iter(self.0.split_whitespace());
            words.sort_unstable();
            words
        });
        sorted.binary_search(&text).ok().map(|index| sorted[index])
    }

    /// The longest symbol that starts `text`.
    pub fn prefix_of(&self, text: &str) -> Option<&'static str> {
        const LONGEST: usize = 3;
        let marks = text.bytes().take(LONGEST).take_while(u8::is_ascii_punctuation).count();
        (1..=marks).rev().find_map(|length| self.get(&text[..length]))
    }
}

/// `L` is a language's literals.
#[derive(Clone)]
pub enum Kind<L> {
    /// A keyword or a symbol, as the grammar spells it.
    Word(&'static str),
    Name,
    Literal(L),
    Invalid(Box<Diagnostic>),
}

#[derive(Clone)]
pub struct Lexeme<'a, L> {
    pub kind: Kind<L>,
    /// Empty for a brace that recovery has supplied.
    pub text: &'a str,
    pub span: Span,
    /// A line end inside a block comment does not count.
    pub starts_line: bool,
    pub column: u32,
}

impl<'a, L> Lexeme<'a, L> {
    pub fn word(&self) -> &'a str {
        match self.kind {
            Kind::Word(word) => word,
            Kind::Name => self.text,
            _ => "",
        }
    }
}

impl<L> Token for Lexeme<'_, L> {
    fn word(tokens: &[Self]) -> (&str, usize) {
        (tokens[0].word(), 1)
    }

    fn span(&self) -> Span {
        self.span
    }

    fn starts_line(&self) -> bool {
        self.starts_line
    }

    fn column(&self) -> u32 {
        self.column
    }

    fn error(&self) -> Option<&Diagnostic> {
        if let Kind::Invalid(error) = &self.kind { Some(error) } else { None }
    }

    fn is_inserted(&self) -> bool {
        self.text.is_empty() && matches!(self.kind, Kind::Word(_))
    }
}

impl<'a, L: 'a, G: Grammar<'a, Token = Lexeme<'a, L>>> Tokens<'a, G> {
    /// The next token as it is written.
    pub fn text(self) -> &'a str {
        self.peek().map_or("", |token| if token.is_inserted() { token.word() } else { token.text })
    }

    pub fn is_name(self) -> bool {
        self.peek().is_some_and(|token| matches!(token.kind, Kind::Name))
    }

    pub fn is_keyword(self) -> bool {
        !self.is_name() && self.word().starts_with(char::is_alphabetic)
    }

    pub fn literal(self) -> Option<&'a L> {
        if let Kind::Literal(literal) = &self.peek()?.kind { Some(literal) } else { None }
    }
}

pub struct Lexed<'a, L> {
    pub tokens: Vec<Lexeme<'a, L>>,
    /// The comments and blank lines, each with its offset.
    pub comments: Vec<(u32, Comment)>,
}

impl<L> Default for Lexed<'_, L> {
    fn default() -> Self {
        Lexed { tokens: Vec::new(), comments: Vec::new() }
    }
}

/// What a parse gives.
pub struct Outcome<T> {
    /// Without the items that have errors.
    pub tree: T,
    /// Warnings too.
    pub diagnostics: Vec<Diagnostic>,
    /// The message of a parser that stops at its first error, if there was one.
    pub first_error: Option<String>,
}

impl<'a, L: Clone> Lexed<'a, L> {
    /// Adds a token of `length` bytes, and gives what follows it.
    pub fn push(&mut self, kind: Kind<L>, input: Input<'a>, length: usize) -> Input<'a> {
        let (rest, text) = input.take_split(length);
        let span = span_of(&text);
        self.tokens.push(Lexeme { kind, text: *text, span, starts_line: false, column: 0 });
        rest
    }

    /// Reads to the end, or to where `token` does not match, and gives what is left. Text that it
    /// refuses becomes an invalid token. `comment` is tried at each `/` and `#`, and is told whether
    /// code precedes it on its line.
    pub fn scan(
        &mut self,
        mut input: Input<'a>,
        is_space: impl Fn(char) -> bool,
        comment: impl Fn(Input<'a>, bool) -> Parsed<'a, Vec<Comment>>,
        mut token: impl FnMut(Input<'a>) -> Parsed<'a, Kind<L>>,
    ) -> Input<'a> {
        let (mut starts_line, mut column) = (true, 0);
        loop {
            let (code, space) =
                input.take_split(input.find(|c| !is_space(c)).unwrap_or(input.len()));
            let (offset, mut line_ends) = (span_of(&code).start, 0);
            for byte in space.bytes() {
                match byte {
                    b'\n' => (starts_line, column, line_ends) = (true, 0, line_ends + 1),
                    b'\t' => column = (column / 8 + 1) * 8,
                    _ => column += 1,
                }
            }
            self.comments.extend((line_ends > 1).then(|| (offset - 1, Comment::Blank)));
            if code.is_empty() {
                return code;
            }
            let may_be_comment = matches!(code.as_bytes()[0], b'/' | b'#');
            let (kind, length) = match may_be_comment.then(|| comment(code, !starts_line)) {
                Some(Ok((rest, lines))) => {
                    self.comments.extend(lines.into_iter().map(|line| (offset, line)));
                    input = rest;
                    continue;
                }
                Some(Err(nom::Err::Failure(Fault(error)))) => {
                    (Kind::Invalid(error.into()), code.len())
                }
                _ => match token(code) {
                    Ok((rest, kind)) => (kind, code.len() - rest.len()),
                    Err(nom::Err::Failure(Fault(error))) => {
                        let length = quoted_length(&code).max((error.span.end - offset) as usize);
                        (Kind::Invalid(error.into()), length)
                    }
                    Err(_) => return code,
                },
            };
            let (rest, text) = code.take_split(length);
            self.tokens.push(Lexeme {
                kind,
                text: *text,
                span: span_of(&text),
                starts_line,
                column,
            });
            (input, starts_line, column) = (rest, false, column + length as u32);
        }
    }

    /// Runs a parser. If there are errors and the braces do not balance, it runs it again with them
    /// repaired, and keeps that result unless it has more errors.
    pub fn parse<T>(self, mut parser: impl FnMut(&[Lexeme<L>], &Context) -> T) -> Outcome<T> {
        let mut context = Context::new(self.comments);
        let mut tree = parser(&self.tokens, &context);
        let first_error = context.first_error.take();
        if let Some(tokens) = first_error.as_ref().and_then(|_| braces::repair(&self.tokens)) {
            let second = Context::default();
            let repaired = parser(&tokens, &second);
            if (1..=context.errors()).contains(&second.errors()) {
                (tree, context) = (repaired, second);
            }
        }
        Outcome { tree, diagnostics: context.into_diagnostics(), first_error }
    }
}

/// The length of the faulty token that starts `text`: a quotation up to its end or its line's, or
/// else one character.
fn quoted_length(text: &str) -> usize {
    let mut characters = text.char_indices();
    let closers: &[char] = match characters.next().map_or(' ', |first| first.1) {
        '"' => &['"'],
        '“' => &['"', '”'],
        '\'' | '‘' => &['\'', '’'],
        other => return other.len_utf8(),
    };
    let mut is_escaped = false;
    for (at, character) in characters {
        match character {
            '\n' => return at,
            _ if !is_escaped && closers.contains(&character) => return at + character.len_utf8(),
            _ => is_escaped = !is_escaped && character == '\\',
        }
    }
    text.len()
}
