//! Tokens to `ast`. A message starts as the reference's does, since a script can catch it from
//! `compilestring`; the hint says more.

mod declarations;
mod expressions;
mod hints;
mod literals;
mod names;
mod statements;

pub use names::Constants;

use super::ast::*;
use super::lex;
use crate::emit::Comment;
use crate::lang::Job;
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::lex::{Kind, Lexeme};
use crate::syntax::{self, Expected, Grammar, Tokens, on_own_lines};
use names::Resolver;
use std::cell::{Cell, RefCell, RefMut};
use std::mem::take;

/// A use of `dofile`, `loadfile`, `compilestring`, or another name that may not be honoured.
pub struct Notable {
    pub name: &'static str,
    pub span: Span,
    /// Its first two arguments, where they are strings that are known now.
    pub arguments: [Option<Vec<u8>>; 2],
    /// The known start and end of a first argument that is a sum. Either may be empty.
    pub affixes: [Vec<u8>; 2],
    /// Whether it is a member of some object, and so may well be the script's own function.
    pub is_member: bool,
}

pub struct ParsedSource {
    pub main: FunctionId,
    pub declarations: Vec<(String, Declared)>,
    /// Those that it was given, and its own.
    pub constants: Constants,
    pub notables: Vec<Notable>,
}

pub struct SyntaxErrors {
    /// What compiling the source throws. The reference stops at its first error.
    pub thrown: String,
    pub all: Vec<Diagnostic>,
}

impl From<Diagnostic> for SyntaxErrors {
    fn from(error: Diagnostic) -> SyntaxErrors {
        SyntaxErrors { thrown: error.message.clone(), all: vec![error] }
    }
}

struct State<'a> {
    job: &'a Job<'a>,
    file_name: &'a str,
    resolver: RefCell<Resolver>,
    /// The most calls and members in a row on any path into the last expression.
    links: Cell<usize>,
}

type Input<'a> = Tokens<'a, &'a State<'a>>;
type Parsed<'a, T> = syntax::Parsed<'a, &'a State<'a>, T>;

/// Parses the source that `program` is to have next.
pub fn source(
    program: &mut Program,
    job: &Job,
    file: FileId,
    file_name: &str,
    constants: Constants,
) -> Result<ParsedSource, SyntaxErrors> {
    let variables = program.variables.len();
    let parsed = lex::tokens(file, job.sources.file(file)).parse(|tokens, context| {
        let resolver = Resolver {
            program: take(program),
            constants: constants.clone(),
            ..Resolver::default()
        };
        let state = State { job, file_name, resolver: resolver.into(), links: Cell::new(0) };
        let main = statements::top_level(Tokens::new(tokens, context, &state));
        let Resolver { program: extended, constants, declarations, notables, .. } =
            state.resolver.take();
        *program = extended;
        program.words.extend(tokens.iter().filter_map(|token| match &token.kind {
            Kind::Name => Some(token.text.into()),
            Kind::Literal(Scalar::String(bytes)) => Some(bytes.clone()),
            _ => None,
        }));
        ParsedSource { main, declarations, constants, notables }
    });
    let Some(thrown) = parsed.first_error else { return Ok(parsed.tree) };
    program.variables.truncate(variables);
    Err(SyntaxErrors { thrown, all: parsed.diagnostics })
}

impl<'a> Grammar<'a> for &'a State<'a> {
    type Token = Lexeme<'a, Scalar>;

    const OUTER_LEVELS: [usize; 2] = [1, 1];

    fn mismatch(at: Input<'a>, expected: Expected) -> Diagnostic {
        hints::mismatch(at, expected, &format!("found `{}`", at.text()))
    }

    fn unclosed(brace: Span) -> Diagnostic {
        Diagnostic::error(brace, "expected '}'").hint("this `{` is never closed")
    }

    fn skipped_body(item: Input<'a>, at: Input<'a>) -> Option<Input<'a>> {
        statements::skipped_body(item, at)
    }
}

/// The borrow must end before anything more is parsed.
fn resolver(input: Input<'_>) -> RefMut<'_, Resolver> {
    input.state.resolver.borrow_mut()
}

fn name(input: Input) -> Parsed<String> {
    match input.is_name() || input.is("constructor") {
        true => Ok((input.advance(1), input.word().to_owned())),
        false => input.expected(hints::NAME),
    }
}

/// The comments inside the code that has been read, which no node has taken.
fn inner_comments(input: Input) -> Vec<Comment> {
    let mut comments = input.take_comments(resolver(input).scope().start..input.previous_end());
    comments.retain(|comment| *comment != Comment::Blank);
    on_own_lines(comments)
}

/// Those, and the comments and blank lines before the next token.
fn comments_above(input: Input) -> Vec<Comment> {
    let mut comments = inner_comments(input);
    comments.extend(on_own_lines(input.take_comments(input.previous_end()..input.offset())));
    comments
}

/// The comment at the end of the line that has just been read.
fn trailing_comment(input: Input) -> Option<Comment> {
    let ends_line = input.starts_line() || input.is_end();
    input.take_trailing_comment(input.previous_end(), |offset| ends_line && offset < input.offset())
}
