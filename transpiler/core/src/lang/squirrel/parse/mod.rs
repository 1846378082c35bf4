//! Tokens to `ast`. A message starts as the reference's does, since a script can catch it from
//! `compilestring`; the hint says more.

mod expressions;
mod hints;
mod literals;
mod names;
mod statements;

pub use names::Constants;

use super::ast::*;
use super::lex::{self, Kind, Token};
use crate::emit::Remark;
use crate::lang::Job;
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::{MAX_NESTING, too_deep};
use names::Scope;
use std::mem::take;

type Parse<T> = Result<T, Diagnostic>;

/// A use of `dofile`, `loadfile`, `compilestring`, or another name that may not be honoured.
pub struct Notable {
    pub name: &'static str,
    pub span: Span,
    /// Its first two arguments, where they are strings that are known now.
    pub arguments: [Option<Vec<u8>>; 2],
}

pub struct ParsedSource {
    pub main: FunctionId,
    pub declarations: Vec<(String, Declared)>,
    /// Those that it was given, and its own.
    pub constants: Constants,
    pub notables: Vec<Notable>,
}

struct Parser<'a> {
    tokens: Vec<Token>,
    at: usize,
    job: &'a Job<'a>,
    file_name: &'a str,
    program: &'a mut Program,
    /// The functions around the next token, the outermost first.
    scopes: Vec<Scope>,
    constants: Constants,
    declarations: Vec<(String, Declared)>,
    notables: Vec<Notable>,
    /// Comments that have been passed, and have no place yet.
    remarks: Vec<Remark>,
    /// Faults that do not stop the parser.
    faults: Vec<Diagnostic>,
    statement_depth: usize,
    expression_depth: usize,
    is_assigning: bool,
    /// The most calls and members in a row on any path into the last expression.
    links: usize,
}

/// Parses the source that `program` is to have next.
pub fn source(
    program: &mut Program,
    job: &Job,
    file: FileId,
    file_name: &str,
    constants: Constants,
) -> Result<ParsedSource, Vec<Diagnostic>> {
    let mut parser = Parser {
        tokens: lex::tokens(file, job.sources.file(file)),
        at: 0,
        job,
        file_name,
        program,
        scopes: Vec::new(),
        constants,
        declarations: Vec::new(),
        notables: Vec::new(),
        remarks: Vec::new(),
        faults: Vec::new(),
        statement_depth: 0,
        expression_depth: 0,
        is_assigning: false,
        links: 0,
    };
    let main = parser.top_level();
    let Parser { declarations, constants, notables, mut faults, .. } = parser;
    match main {
        Ok(main) if faults.is_empty() => {
            return Ok(ParsedSource { main, declarations, constants, notables });
        }
        Ok(_) => {}
        Err(fault) => faults.push(fault),
    }
    Err(faults)
}

impl Parser<'_> {
    fn top_level(&mut self) -> Parse<FunctionId> {
        let id = self.begin_function("main");
        let header = &mut self.tokens[0].remarks;
        let remarks = header
            .drain(..header.iter().position(|it| *it == Remark::Blank).unwrap_or(header.len()));
        let (remarks, parameters) = (remarks.collect(), vec![self.declare("vargv")]);
        let body = self.statements()?;
        if !matches!(self.next().kind, Kind::End) {
            let hint = match self.fixed() {
                "}" => "this `}` closes nothing",
                _ => "this label is outside any `switch`",
            };
            return Err(self.expected("expression expected").hint(hint));
        }
        let main = self.end_function(body);
        (main.remarks, main.parameters, main.is_variadic, main.is_top_level) =
            (remarks, parameters, true, true);
        Ok(id)
    }

    fn next(&self) -> &Token {
        &self.tokens[self.at]
    }

    fn previous(&self) -> &Token {
        &self.tokens[self.at.saturating_sub(1)]
    }

    /// The next token, if it is a keyword or a symbol.
    fn fixed(&self) -> &'static str {
        if let Kind::Fixed(word) = self.next().kind { word } else { "" }
    }

    fn advance(&mut self) -> Span {
        let token = &mut self.tokens[self.at];
        let (span, remarks) = (token.span, take(&mut token.remarks));
        self.remarks.extend(remarks.into_iter().filter(|remark| *remark != Remark::Blank));
        if let Kind::Name(word) = &token.kind {
            self.program.words.insert(word.clone().into());
        } else if let Kind::Literal(Scalar::String(bytes)) = &token.kind {
            self.program.words.insert(bytes.clone());
        }
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    fn eat(&mut self, word: &str) -> bool {
        let is_there = self.fixed() == word;
        if is_there {
            self.advance();
        }
        is_there
    }

    fn expect(&mut self, word: &str) -> Parse<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("expected '{word}'"))) }
    }

    fn name(&mut self) -> Parse<String> {
        let name = match &self.next().kind {
            Kind::Name(name) => name.clone(),
            Kind::Fixed("constructor") => "constructor".to_owned(),
            Kind::Fixed(word) if word.starts_with(char::is_alphabetic) => {
                let is_key = matches!(self.previous().kind, Kind::Fixed("."))
                    || matches!(self.tokens[self.at + 1].kind, Kind::Fixed("=" | ":"))
                        && !matches!(self.previous().kind, Kind::Fixed("local"));
                let hint = match is_key {
                    true => format!("`{word}` is a keyword; as a key, write `[\"{word}\"]`"),
                    false => format!("a name belongs here, and `{word}` is a keyword"),
                };
                return Err(self.expected("expected 'IDENTIFIER'").hint(hint));
            }
            _ => return Err(self.expected("expected 'IDENTIFIER'")),
        };
        self.advance();
        Ok(name)
    }

    fn is_at_statement_end(&self) -> bool {
        self.next().starts_line || matches!(self.next().kind, Kind::End | Kind::Fixed("}" | ";"))
    }

    /// The comments before the next token, and those that still have no place.
    fn take_remarks(&mut self) -> Vec<Remark> {
        self.remarks.append(&mut self.tokens[self.at].remarks);
        self.take_passed_remarks()
    }

    fn take_passed_remarks(&mut self) -> Vec<Remark> {
        let on_own_line =
            |remark| if let Remark::Beside(text) = remark { Remark::Line(text) } else { remark };
        take(&mut self.remarks).into_iter().map(on_own_line).collect()
    }

    /// The comment at the end of the line that has just been read.
    fn take_remark_beside(&mut self) -> Option<Remark> {
        let token = &mut self.tokens[self.at];
        let ends_line = token.starts_line || matches!(token.kind, Kind::End);
        let is_beside = matches!(token.remarks.first(), Some(Remark::Beside(_)));
        (ends_line && is_beside).then(|| token.remarks.remove(0))
    }

    fn nested<T>(
        &mut self,
        what: &str,
        depth: fn(&mut Self) -> &mut usize,
        parse: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<T> {
        if *depth(self) > MAX_NESTING {
            return Err(too_deep(self.next().span, what));
        }
        *depth(self) += 1;
        let parsed = parse(self);
        *depth(self) -= 1;
        parsed
    }
}
