//! Reads one file line by line: its statements, blocks and comments.

use super::blocks::Blocks;
use super::sections::Section;
use super::{Parser, escapes, phrases, readings, words};
use crate::emit::Comment;
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::ast::*;
use crate::lang::ldpl::forms::{Action, Form, Origin, Part, Slot, Structure};
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::lex::{Input, finish, span_of};
use nom::Input as _;
use std::mem::take;
use std::rc::Rc;

pub fn parse(parser: &mut Parser, id: FileId) {
    let text = parser.job.sources.file(id).text.clone();
    let mut file = File {
        parser,
        rest: Input::new_extra(&text, id),
        section: Section::Start,
        sub: None,
        blocks: Blocks::default(),
        trivia: Vec::new(),
        abandoned: false,
    };
    while !file.abandoned
        && !file.parser.job.diagnostics.is_full()
        && let Some(line) = file.next_line()
    {
        if let Err(fault) = file.line(line) {
            file.parser.report(fault);
        }
    }
    file.end(id);
}

pub(super) struct File<'a, 'parser, 'job> {
    pub parser: &'a mut Parser<'parser, 'job>,
    rest: Input<'a>,
    /// The sub-procedure's section while there is one, and otherwise the file's.
    pub section: Section,
    pub sub: Option<Sub>,
    pub blocks: Blocks,
    /// Comments that have no place yet.
    pub trivia: Vec<Comment>,
    abandoned: bool,
}

pub type Outcome = Result<(), Diagnostic>;

impl<'a> File<'a, '_, '_> {
    fn next_line(&mut self) -> Option<Input<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let (rest, line) = self.rest.take_split(self.rest.find('\n').unwrap_or(self.rest.len()));
        self.rest = rest.take_from(rest.len().min(1));
        Some(line)
    }

    fn end(&mut self, id: FileId) {
        if self.abandoned || !self.rest.is_empty() {
            self.parser.script.complete = false;
            return;
        }
        if let Some(sub) = &self.sub {
            self.parser
                .report(Diagnostic::error(sub.name.span, "this sub-procedure has no END SUB"));
        } else if id == FileId::MAIN && self.section != Section::Procedure {
            let fault =
                Diagnostic::error(Span::new(id, 0, 0), "the program has no PROCEDURE section");
            self.parser.report(fault.hint("statements go after a line that says `PROCEDURE:`"));
        }
        self.place_trivia();
        self.end_body();
    }

    fn line(&mut self, input: Input<'a>) -> Outcome {
        let (words, comment) = match finish(words::line(input)) {
            Ok(parts) => parts,
            Err(error) => return self.recover(span_of(&input), &input).and(Err(error)),
        };
        let comment = comment.map(|text| text.to_string());
        let Some(span) = words::span_of_all(&words) else {
            let is_shebang = input.location_offset() == 0 && input.starts_with("#!");
            self.trivia
                .extend((!is_shebang).then(|| comment.map_or(Comment::Blank, Comment::Line)));
            return Ok(());
        };
        self.trivia.extend(comment.map(Comment::Beside));
        for (_, atom) in words.iter().flat_map(|word| &word.atoms) {
            if let Atom::Name(name) = atom
                && !self.parser.script.mentioned.contains(name)
            {
                self.parser.script.mentioned.insert(name.clone());
            }
        }
        let readings = readings::of(&words, &self.parser.customs, self.parser.script.version);
        self.read(Line { span, words, readings }, input)
    }

    fn read(&mut self, mut line: Line, input: Input<'a>) -> Outcome {
        let structure = |reading: &Reading| match reading {
            Reading::BuiltIn(form @ Form { action: Action::Structure(structure), .. }) => {
                Some((*form, *structure))
            }
            _ => None,
        };
        let version = self.parser.script.version;
        if matches!(self.section, Section::Parameters | Section::Data) {
            // `display IS TEXT` fits DISPLAY too.
            let declares =
                |reading: &_| matches!(structure(reading), Some((_, Structure::Declare)));
            line.readings.sort_by_key(|reading| !declares(reading));
        }
        if let Some((form, structure)) = line.readings.first().and_then(structure) {
            let phrase = phrase(form, &line.words, input);
            if line.readings.len() == 1 || self.is_meant(structure, phrase) {
                if !form.origin.is_accepted(version) {
                    self.parser.report(only_in_edition_4(line.span));
                }
                return self.structure(structure, line, phrase);
            }
        }
        line.readings.retain(|reading| structure(reading).is_none());
        let any_form_fits = !line.readings.is_empty();
        let is_of_5_1 =
            matches!(line.readings[..], [Reading::BuiltIn(Form { origin: Origin::FiveOne, .. })]);
        line.readings.retain(|reading| match reading {
            Reading::BuiltIn(form) => form.origin.is_accepted(version),
            Reading::Custom(_) => true,
        });
        match (line.readings.is_empty(), any_form_fits) {
            (false, _) => self.statement(line.span, Stmt::Simple(line)),
            (true, true) if is_of_5_1 => {
                self.parser.needs_5_1 = true;
                Err(Diagnostic::error(line.span, "only LDPL 5.0 and 5.1 have this statement").hint(
                    "pass `--edition 5.1`, or write `REPLACE old FROM text WITH new IN result`",
                ))
            }
            (true, true) => Err(only_in_edition_4(line.span)),
            (true, false) => self.malformed(&line, &input),
        }
    }

    /// Whether a line that other forms fit too is the structure that it looks like.
    fn is_meant(&self, structure: Structure, phrase: Input) -> bool {
        match structure {
            Structure::If | Structure::ElseIf | Structure::While => {
                phrases::condition(phrase).is_ok()
            }
            Structure::Solve => phrases::math(phrase).is_ok(),
            Structure::Declare => phrases::declared_type(phrase).is_ok(),
            Structure::Quote { trimmed: false } => {
                let mut locals =
                    self.sub.iter().flat_map(|sub| sub.parameters.iter().chain(&sub.locals));
                !self.parser.quote_is_global && !locals.any(|local| local.name.key == "QUOTE")
            }
            _ => true,
        }
    }

    fn malformed(&mut self, line: &Line, text: &str) -> Outcome {
        // A file that could not be read may have created the statement.
        if !self.parser.script.complete {
            return Ok(());
        }
        let is_declaration = self.section < Section::Procedure
            && line.words.get(1).is_some_and(|word| word.key == "IS")
            && line.words.len() > 2;
        self.recover(line.span, text)?;
        if is_declaration {
            let fault = Diagnostic::error(line.words[0].span, "this cannot be a variable's name");
            return Err(
                fault.hint("a name is not a number or an operator, and has none of : \" ( )")
            );
        }
        Err(readings::malformed(
            line.span,
            text,
            &line.words,
            &self.parser.customs,
            self.parser.script.version,
        ))
    }

    /// Does what a faulty line's first word says was meant, so that the lines which depend on it
    /// are not reported too.
    fn recover(&mut self, span: Span, text: &str) -> Outcome {
        let first = text.split_whitespace().next().unwrap_or_default().to_ascii_uppercase();
        match first.trim_end_matches(':') {
            "IF" => return self.open(span, |blocks| blocks.open_if(span, None)),
            "WHILE" | "FOR" | "FOREVER" => {
                return self.open(span, |blocks| blocks.open_loop(span, LoopHead::Forever));
            }
            "END" | "ENDIF" | "END-IF" | "ENDWHILE" | "NEXT" if !self.blocks.is_at_top() => {
                self.blocks.close_innermost();
            }
            "END" | "ENDSUB" | "END-SUB" if self.sub.is_some() => self.end_body(),
            "SUB" | "SUB-PROCEDURE" if self.sub.is_none() && self.blocks.is_at_top() => {
                let name =
                    text.split_whitespace().nth(1).and_then(|rest| rest.split(['(', ':']).next());
                let key = name.unwrap_or_default().to_ascii_uppercase();
                let name = Word { span, atoms: vec![(span, Atom::Name(key.clone()))], key };
                _ = self.begin_sub(span, name, SubKind::Plain);
            }
            "PARAMETERS" if self.section < Section::Parameters => {
                self.section = Section::Parameters
            }
            "DATA" | "LOCAL" if self.section < Section::Data => self.section = Section::Data,
            "PROCEDURE" => self.section = Section::Procedure,
            _ if self.section < Section::Procedure => {
                _ = self.parser.script.misdeclared.insert(first)
            }
            _ => {}
        }
        Ok(())
    }

    fn structure(&mut self, structure: Structure, line: Line, phrase: Input) -> Outcome {
        let span = line.span;
        let last = line.words[line.words.len() - 1].clone();
        match structure {
            Structure::Include | Structure::Package | Structure::Extension | Structure::Flag => {
                self.directive(structure, span, &last)
            }
            Structure::Data => self.begin_section(span, Section::Data, Some(false)),
            Structure::LocalData => self.begin_section(span, Section::Data, Some(true)),
            Structure::Parameters => self.begin_section(span, Section::Parameters, Some(true)),
            Structure::Procedure => self.begin_section(span, Section::Procedure, None),
            Structure::Declare => {
                let key = line.words[0].key.clone();
                self.declare(line, phrase)
                    .inspect_err(|_| _ = self.parser.script.misdeclared.insert(key))
            }
            Structure::Sub(kind) => self.begin_sub(span, last, kind),
            Structure::EndSub if self.sub.is_none() => {
                Err(Diagnostic::error(span, "END SUB has no SUB"))
            }
            Structure::EndSub => {
                self.place_trivia();
                self.end_body();
                Ok(())
            }
            Structure::Create => self.create(span, &line.words[2], last),
            Structure::If => {
                let condition = self.condition(phrase);
                self.open(span, |blocks| blocks.open_if(span, condition))
            }
            Structure::ElseIf | Structure::Else => {
                let arm = (structure == Structure::ElseIf).then(|| self.condition(phrase));
                self.place_trivia_above();
                self.blocks.next_arm(span, arm)
            }
            Structure::While => {
                let head = self.condition(phrase).map_or(LoopHead::Forever, LoopHead::While);
                self.open(span, |blocks| blocks.open_loop(span, head))
            }
            Structure::Forever => {
                self.open(span, |blocks| blocks.open_loop(span, LoopHead::Forever))
            }
            Structure::For { .. } | Structure::ForEach => {
                self.open(span, |blocks| blocks.open_loop(span, LoopHead::For(line)))
            }
            Structure::EndIf | Structure::Repeat => {
                self.place_trivia_above();
                let faults = self.blocks.close(span, structure == Structure::EndIf);
                faults.into_iter().for_each(|fault| self.parser.report(fault));
                Ok(())
            }
            Structure::Solve => {
                let value = phrases::math(phrase)?;
                self.statement(span, Stmt::Solve { span, target: line.words[1].clone(), value })
            }
            Structure::Quote { trimmed } => {
                let target = if line.words[0].key == "IN" { line.words[1].clone() } else { last };
                let text = self.quote(span, trimmed)?;
                self.statement(span, Stmt::Quote { target, text })
            }
            Structure::EndQuote => Err(Diagnostic::error(span, "END QUOTE has no STORE QUOTE")),
        }
    }

    fn condition(&mut self, phrase: Input) -> Option<Condition> {
        phrases::condition(phrase).map_err(|fault| self.parser.report(fault)).ok()
    }

    fn create(&mut self, span: Span, text: &Word, sub: Word) -> Outcome {
        if self.sub.is_some() || !self.blocks.is_at_top() {
            let message = "CREATE STATEMENT cannot stand inside a sub-procedure, an IF or a loop";
            self.parser.report(Diagnostic::error(span, message));
        }
        let custom = Rc::new(Custom { span, pattern: readings::custom_pattern(text)?, sub });
        self.parser.customs.add(Rc::clone(&custom));
        self.statement(span, Stmt::Create(custom))
    }

    fn quote(&mut self, span: Span, trimmed: bool) -> Result<Vec<u8>, Diagnostic> {
        let mut lines = Vec::new();
        while let Some(line) = self.next_line() {
            let (line, bare) = (*line.fragment(), line.fragment().trim_matches(words::is_space));
            if escapes::as_typed(bare).eq_ignore_ascii_case("END QUOTE") {
                let text = lines.join("\n");
                let encoding = self.parser.job.sources.file(span.file).encoding;
                return Ok(match self.parser.script.version.edition() {
                    Edition::Four => escapes::interpret(&text, encoding),
                    Edition::Five => encoding.bytes(&escapes::as_typed(&text)).into_owned(),
                });
            }
            lines.push(if trimmed { bare } else { line });
        }
        self.abandoned = true;
        Err(Diagnostic::error(span, "this quote has no END QUOTE"))
    }

    fn statement(&mut self, span: Span, stmt: Stmt) -> Outcome {
        self.expect_procedure(span)?;
        self.place_trivia();
        self.blocks.push(stmt);
        Ok(())
    }

    fn open(&mut self, span: Span, open: impl FnOnce(&mut Blocks) -> Outcome) -> Outcome {
        self.place_trivia();
        open(&mut self.blocks).inspect_err(|_| self.abandoned = true)?;
        self.expect_procedure(span)
    }

    fn place_trivia(&mut self) {
        take(&mut self.trivia)
            .into_iter()
            .for_each(|comment| self.blocks.push(Stmt::Comment(comment)));
    }

    /// For a line that becomes a brace: a comment beside it waits for the next line.
    fn place_trivia_above(&mut self) {
        let beside = self.trivia.pop_if(|comment| matches!(comment, Comment::Beside(_)));
        self.place_trivia();
        self.trivia.extend(beside);
        self.trivia.iter_mut().for_each(onto_own_line);
    }
}

pub fn onto_own_line(comment: &mut Comment) {
    if let Comment::Beside(text) = comment {
        *comment = Comment::Line(take(text));
    }
}

/// The text that a form's `phrase` covers, which is empty if it has none.
fn phrase<'a>(form: &Form, words: &[Word], line: Input<'a>) -> Input<'a> {
    let spans = form.pair(words).filter(|(part, _)| matches!(part, Part::Operand(Slot::Phrase)));
    let Some(span) = spans.map(|(_, word)| word.span).reduce(Span::to) else { return line.take(0) };
    line.take_from((span.start - span_of(&line).start) as usize)
        .take((span.end - span.start) as usize)
}

fn only_in_edition_4(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this statement is not in LDPL 5")
        .hint("edition 4 has it: pass `--edition 4`, or head the main procedure with `PROCEDURE:`")
}
