//! Text to `ast`. The grammar needs no symbols, so a file parses without its libraries.

mod declarations;
mod directives;
mod expressions;
mod lex;
mod literals;
mod queries;
mod statements;

pub use lex::Start;

use super::ast::*;
use super::types::{FUNCTION_PTR, Type};
use crate::emit::Remark;
use crate::source::{Diagnostic, Encoding, FileId, SourceFile, Span};
use crate::syntax::{MAX_NESTING, too_deep};
use lex::{Kind, Token};
use std::collections::VecDeque;

type Parsed<T> = Result<T, Diagnostic>;

pub fn file(source: &SourceFile, id: FileId, start: Start) -> Parsed<File> {
    let lexed = lex::lex(&source.text, source.encoding, id, start)?;
    let tokens = directives::apply(lexed.tokens)?;
    Parser { tokens, at: 0, remarks: lexed.remarks.into(), depths: [0; 2] }.file()
}

/// A core library. It is in no file that a message could show.
pub fn built_in(text: &str) -> Parsed<File> {
    let mut tokens = lex::lex(text, Encoding::Utf8, FileId::MAIN, Start::Text)?.tokens;
    tokens.iter_mut().for_each(|token| token.span = Span::new(FileId::MAIN, 0, 0));
    Parser { tokens, at: 0, remarks: VecDeque::new(), depths: [0; 2] }.file()
}

#[derive(Clone, Copy)]
enum Nesting {
    Statements,
    Expressions,
}

struct Parser {
    tokens: Vec<Token>,
    at: usize,
    remarks: VecDeque<(u32, Remark)>,
    depths: [usize; 2],
}

impl Parser {
    fn file(mut self) -> Parsed<File> {
        let mut file = File::default();

        let leading = self.remarks.iter().take_while(|remark| remark.0 < self.span().start);
        if let Some(blank) = leading.map(|remark| &remark.1).position(|kind| *kind == Remark::Blank)
        {
            file.header = self.remarks.drain(..blank).map(|remark| remark.1).collect();
        } else if self.remarks.front().is_some_and(|remark| remark.0 as usize == "<?wh ".len()) {
            file.header = self.take_remarks();
        }
        loop {
            if let Kind::Text(_) = self.peek(0) {
                file.stmts.push(self.statement()?);
            } else if self.is("LOADLIB") {
                file.header.extend(self.take_remarks());
                file.loads.push(self.load()?);
            } else if !self.eat(";") {
                break;
            }
        }
        file.stmts.extend(self.statements(true)?);
        match self.peek(0) {
            Kind::End => Ok(file),
            _ => Err(Diagnostic::error(self.span(), "this `}` closes nothing")),
        }
    }

    fn peek(&self, ahead: usize) -> &Kind {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)].kind
    }

    /// The keyword or punctuation there, or else an empty string.
    fn mark(&self, ahead: usize) -> &'static str {
        if let Kind::Mark(mark) = self.peek(ahead) { mark } else { "" }
    }

    fn span(&self) -> Span {
        self.tokens[self.at].span
    }

    fn last_span(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    fn advance(&mut self) -> Span {
        let span = self.span();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    fn is(&self, mark: &str) -> bool {
        self.mark(0) == mark
    }

    fn eat(&mut self, mark: &str) -> bool {
        let found = self.is(mark);
        self.at += usize::from(found);
        found
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        let found = match self.peek(0) {
            Kind::Mark(mark) => format!("`{mark}`"),
            Kind::Name(text) | Kind::Number(text) => format!("`{text}`"),
            Kind::String(_) | Kind::Piece { first: true, .. } => "a string".to_owned(),
            Kind::Piece { .. } => "`}`".to_owned(),
            Kind::Text(_) => "text outside `<?wh ?>`".to_owned(),
            Kind::End => "the end of the file".to_owned(),
        };
        let ends = what == "`;`" || *self.peek(0) == Kind::End;
        let span = if ends { self.last_span() } else { self.span() };
        let fault = Diagnostic::error(span, format!("expected {what}, but found {found}"));
        Err(Diagnostic { hint: self.hint(what).map(str::to_owned), ..fault })
    }

    /// For what other languages would take here.
    fn hint(&self, expected: &str) -> Option<&'static str> {
        let last = match self.tokens[self.at.saturating_sub(1)].kind {
            Kind::Mark(mark) => mark,
            _ => "",
        };
        Some(match (last, self.mark(0)) {
            (_, "++" | "--") | ("+" | "-" | "*" | "/" | "||", "=") => {
                "write the assignment in full, as in `i := i + 1`"
            }
            ("=", "=") => "one `=` compares",
            (_, ":=") if expected == "`)`" => "`=` compares",
            (_, "NULL") => {
                "there is no NULL, but each type has a default, such as `DEFAULT OBJECT`"
            }
            (_, "FOREACH") => "the loop over an array is `FOREVERY (TYPE name FROM array)`",
            (_, "ARRAY") => "ARRAY follows the type of the elements, as in `INTEGER ARRAY`",
            (";", "ELSE") => {
                "this belongs to no IF; look for a `;` after a `}`, or for missing braces"
            }
            (_, word) if word.starts_with(char::is_alphabetic) && self.mark(1) == ":=" => {
                "it is a reserved word; a cell's name can be put in quotes"
            }
            _ => return None,
        })
    }

    fn expect(&mut self, mark: &str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { self.expected(&format!("`{mark}`")) }
    }

    fn deeper(&mut self, nesting: Nesting) -> Parsed<()> {
        self.depths[nesting as usize] += 1;
        // The outermost is inside nothing, and an expression may be the argument of a statement's call.
        if self.depths[nesting as usize] > MAX_NESTING + [1, 2][nesting as usize] {
            return Err(too_deep(self.span(), ["statements", "expressions"][nesting as usize]));
        }
        Ok(())
    }

    fn nested<T>(
        &mut self,
        nesting: Nesting,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let outer = self.depths;
        self.deeper(nesting)?;
        let parsed = parse(self);
        self.depths = outer;
        parsed
    }

    /// What `parse` reads, if `mark` comes first.
    fn after<T>(
        &mut self,
        mark: &str,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        self.eat(mark).then(|| parse(self)).transpose()
    }

    /// One or more, between commas. A last comma may stand before one of `ends`.
    fn list<T>(
        &mut self,
        ends: &[&str],
        mut parse: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut all = vec![parse(self)?];
        while self.eat(",") && !ends.contains(&self.mark(0)) {
            all.push(parse(self)?);
        }
        Ok(all)
    }

    /// Any number, between commas and in parentheses.
    fn parenthesised<T>(&mut self, parse: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("(")?;
        let all = if self.is(")") { Vec::new() } else { self.list(&[], parse)? };
        self.expect(")")?;
        Ok(all)
    }

    fn name(&mut self) -> Parsed<Name> {
        match self.peek(0).clone() {
            Kind::Name(text) => Ok(Name::new(&text, self.advance())),
            Kind::Mark(word) if word.starts_with(char::is_alphabetic) => {
                let fault = Diagnostic::error(self.span(), format!("`{word}` is a reserved word"));
                Err(fault.hint("choose another name; a cell's name can be put in quotes"))
            }
            _ => self.expected("a name"),
        }
    }

    fn is_cell_name(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Kind::Name(_) | Kind::String(_))
    }

    fn cell_name(&mut self) -> Parsed<Name> {
        match self.peek(0).clone() {
            Kind::String(text) if !text.is_empty() => {
                Ok(Name::new(&String::from_utf8_lossy(&text), self.advance()))
            }
            _ => self.name(),
        }
    }

    fn member_name(&mut self) -> Parsed<Name> {
        let hat = if self.eat("^") { "^" } else { "" };
        let name = self.cell_name()?;
        Ok(Name::new(&format!("{hat}{}", name.text), name.span))
    }

    fn string(&mut self) -> Option<String> {
        let Kind::String(text) = self.peek(0).clone() else { return None };
        self.advance();
        Some(String::from_utf8_lossy(&text).into_owned())
    }

    /// The type that starts here, and how many tokens it has.
    fn peek_type(&self) -> Option<(Type, usize)> {
        let (ty, length) = match (self.mark(0), self.mark(1)) {
            ("FUNCTION" | "MACRO", "PTR") => (FUNCTION_PTR, 2),
            (word, _) => (Type::named(word)?, 1),
        };
        Some(if self.mark(length) == "ARRAY" { (ty.array(), length + 1) } else { (ty, length) })
    }

    fn optional_type(&mut self) -> Parsed<Option<Type>> {
        let Some((ty, length)) = self.peek_type() else { return Ok(None) };
        self.at += length;
        if self.is("ARRAY") || ty.is_array && ty.is_database() {
            return Err(Diagnostic::error(self.last_span(), format!("an array cannot hold {ty}s")));
        }
        Ok(Some(ty))
    }

    fn ty(&mut self) -> Parsed<Type> {
        self.optional_type()?.map_or_else(|| self.expected("a type"), Ok)
    }

    /// The remarks before the next token.
    fn take_remarks(&mut self) -> Vec<Remark> {
        let count = self.remarks.partition_point(|remark| remark.0 < self.span().start);
        self.remarks.drain(..count).map(|remark| remark.1).collect()
    }

    fn load(&mut self) -> Parsed<Load> {
        self.advance();
        let span = self.span();
        let Some(library) = self.string() else {
            return self.expected("a library's name in quotes");
        };
        self.attributes()?;
        let export = |parser: &mut Parser| {
            let name = parser.name()?;
            parser.attributes().map(|_| name)
        };
        let exports = self.after("EXPORT", |parser| parser.list(&[], export))?.unwrap_or_default();
        self.expect(";")?;
        Ok(Load { library, span, exports })
    }
}
