//! Text to `ast`. The grammar needs no symbols, so a file parses without its libraries.

mod declarations;
mod directives;
mod expressions;
mod hints;
mod lex;
mod literals;
mod names;
mod queries;
mod statements;

pub use lex::Start;

use super::ast::File;
use crate::source::{Diagnostic, Encoding, FileId, SourceFile, Span};
use crate::syntax::lex::{Lexed, Lexeme};
use crate::syntax::{self, Expected, Grammar, Tokens};
use lex::Lit;

#[derive(Clone, Copy)]
struct HareScript;

type Input<'a> = Tokens<'a, HareScript>;
type Parsed<'a, T> = syntax::Parsed<'a, HareScript, T>;

/// The tree lacks the statements and members that have errors.
pub fn file(source: &SourceFile, id: FileId, start: Start) -> (File, Vec<Diagnostic>) {
    let lexed = lex::lex(&source.text, source.encoding, id, start);
    match directives::apply(&lexed.tokens) {
        Ok(tokens) => parse(Lexed { tokens, ..lexed }),
        Err(error) => (File::default(), vec![error]),
    }
}

/// A core library. It is in no file that a message could show.
pub fn built_in(text: &str) -> Result<File, Diagnostic> {
    let mut tokens = lex::lex(text, Encoding::Utf8, FileId::MAIN, Start::Text).tokens;
    tokens.iter_mut().for_each(|token| token.span = Span::new(FileId::MAIN, 0, 0));
    let (file, errors) = parse(Lexed { tokens, comments: Vec::new() });
    errors.into_iter().next().map_or(Ok(file), Err)
}

fn parse(lexed: Lexed<Lit>) -> (File, Vec<Diagnostic>) {
    let parsed =
        lexed.parse(|tokens, context| statements::file(Tokens::new(tokens, context, HareScript)));
    (parsed.tree, parsed.diagnostics)
}

impl<'a> Grammar<'a> for HareScript {
    type Token = Lexeme<'a, Lit>;

    /// An expression may also be the argument of a statement's call.
    const OUTER_LEVELS: [usize; 2] = [1, 2];

    fn mismatch(at: Input<'a>, expected: Expected) -> Diagnostic {
        hints::mismatch(at, expected)
    }

    fn skipped_body(item: Input<'a>, at: Input<'a>) -> Option<Input<'a>> {
        Some(match at.words() {
            ["{", "CASE" | "DEFAULT"] => statements::cases(at).ok()?.0,
            ["{", _] => statements::block(at).ok()?.0,
            ["<", _] if declarations::starts_object_type(item) => declarations::members(at).ok()?.0,
            _ => return None,
        })
    }
}
