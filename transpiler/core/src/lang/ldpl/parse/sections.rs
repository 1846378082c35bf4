//! The lines that divide a file: directives, section headers, declarations and sub-procedures.

use super::escapes;
use super::file::{File, Outcome, onto_own_line};
use super::phrases;
use crate::lang::ldpl::ast::*;
use crate::lang::ldpl::forms::Structure;
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::lex::Input;
use std::mem::take;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Section {
    Start,
    Parameters,
    Data,
    Procedure,
}

impl File<'_, '_, '_> {
    pub fn directive(&mut self, structure: Structure, span: Span, operand: &Word) -> Outcome {
        if self.section != Section::Start || self.sub.is_some() {
            return Err(Diagnostic::error(
                span,
                "this must come before the DATA and PROCEDURE sections",
            ));
        }
        let name = match &operand.atoms[..] {
            [(_, Atom::Text(name))] => escapes::characters(name),
            _ => operand.key.to_ascii_lowercase(),
        };
        match structure {
            Structure::Include => self.parser.include_file(operand.span, &name),
            Structure::Package => self.parser.include_package(operand.span, &name),
            Structure::Extension => {
                let path = self.parser.places_for(span, &name).swap_remove(0);
                self.parser.script.extensions.push((operand.span, path));
            }
            // A FLAG is for the C++ compiler.
            _ => {}
        }
        Ok(())
    }

    /// `in_sub` says where the section must be, if it can't be both in a file and in a sub-procedure.
    pub fn begin_section(&mut self, span: Span, section: Section, in_sub: Option<bool>) -> Outcome {
        let fault = |message| Err(Diagnostic::error(span, message));
        match (in_sub, &self.sub) {
            (Some(true), None) => return fault("this section belongs inside a sub-procedure"),
            (Some(false), Some(_)) => {
                return fault("a sub-procedure's variables go under `LOCAL DATA:`");
            }
            (_, Some(sub)) if section == Section::Parameters && sub.kind != SubKind::Plain => {
                self.section = section;
                return fault("a PARALLEL or EXTERNAL sub-procedure cannot have parameters");
            }
            _ if section == self.section => return fault("this section has begun already"),
            _ if section < self.section => {
                return fault(
                    "this section comes too late: the order is PARAMETERS, DATA, PROCEDURE",
                );
            }
            _ => {}
        }
        if self.section == Section::Start && self.sub.is_none() && span.file == FileId::MAIN {
            self.parser.script.header = take(&mut self.trivia);
        }
        self.trivia.iter_mut().for_each(onto_own_line);
        self.section = section;
        Ok(())
    }

    pub fn declare(&mut self, mut line: Line, phrase: Input) -> Outcome {
        let (external, ty) = phrases::declared_type(phrase)?;
        let name = line.words.swap_remove(0);
        if external && self.sub.is_some() {
            self.parser
                .report(Diagnostic::error(line.span, "only a variable in DATA can be EXTERNAL"));
        }
        let declaration = Declaration { name, ty, external, trivia: take(&mut self.trivia) };
        match (&mut self.sub, self.section) {
            (Some(sub), Section::Parameters) => sub.parameters.push(declaration),
            (Some(sub), Section::Data) => sub.locals.push(declaration),
            (None, Section::Data) => {
                self.parser.quote_is_global |= declaration.name.key == "QUOTE";
                self.parser.script.items.push(Item::Variable(declaration));
            }
            _ => {
                let fault = Diagnostic::error(line.span, "a variable cannot be declared here");
                return Err(
                    fault.hint("declarations go under `DATA:`, `LOCAL DATA:` or `PARAMETERS:`")
                );
            }
        }
        Ok(())
    }

    pub fn begin_sub(&mut self, span: Span, name: Word, kind: SubKind) -> Outcome {
        let outcome = match &self.sub {
            Some(_) => {
                Err(Diagnostic::error(span, "a sub-procedure cannot be declared inside another")
                    .hint("end the one above with END SUB"))
            }
            None if !self.blocks.is_at_top() => Err(Diagnostic::error(
                span,
                "a sub-procedure cannot be declared inside an IF or a loop",
            )),
            None => self.expect_procedure(span),
        };
        let (stmts, _) = self.blocks.finish();
        self.add_body(stmts);
        let trivia = take(&mut self.trivia);
        self.sub = Some(Sub {
            name,
            kind,
            parameters: Vec::new(),
            locals: Vec::new(),
            body: Vec::new(),
            trivia,
        });
        self.section = Section::Start;
        outcome
    }

    pub fn end_body(&mut self) {
        let (stmts, faults) = self.blocks.finish();
        faults.into_iter().for_each(|fault| self.parser.report(fault));
        self.add_body(stmts);
    }

    /// Ends the sub-procedure with these statements, or adds them to the main procedure.
    fn add_body(&mut self, body: Vec<Stmt>) {
        match self.sub.take() {
            Some(sub) => self.parser.script.items.push(Item::Sub(Sub { body, ..sub })),
            None => self.parser.script.items.extend(body.into_iter().map(Item::Statement)),
        }
        self.section = Section::Procedure;
    }

    /// A sub-procedure with no sections needs no `PROCEDURE:` line.
    pub fn expect_procedure(&mut self, span: Span) -> Outcome {
        if self.section == Section::Start && self.sub.is_some() {
            self.section = Section::Procedure;
        }
        if self.section == Section::Procedure {
            return Ok(());
        }
        let fault = Diagnostic::error(span, "this statement is outside the PROCEDURE section");
        Err(fault.hint("put a line that says `PROCEDURE:` above it"))
    }
}
