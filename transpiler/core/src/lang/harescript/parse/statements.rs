//! Statements, but for those that change arrays, records and objects.

use super::lex::Kind;
use super::{Nesting, Parsed, Parser};
use crate::emit::Remark;
use crate::lang::harescript::ast::*;
use crate::lang::harescript::types::OBJECT;
use crate::source::{Diagnostic, Span};

fn remarks_at(span: Span, remarks: Vec<Remark>) -> impl Iterator<Item = Stmt> {
    remarks.into_iter().map(move |remark| Stmt { kind: StmtKind::Remark(remark), span })
}

impl Parser {
    pub(super) fn statements(&mut self, at_top: bool) -> Parsed<Vec<Stmt>> {
        let mut stmts = Vec::new();
        loop {
            let (span, mut remarks) = (self.span(), self.take_remarks());
            if self.is("}") || *self.peek(0) == Kind::End {
                stmts.extend(remarks_at(span, remarks));
                return Ok(stmts);
            }
            let stmt = match self.starts_declaration() {
                true => Stmt { kind: self.declaration(at_top, &mut remarks)?, span },
                false => self.statement()?,
            };
            // The remarks inside a statement that has no blocks go before it, and one beside it.
            let (end, next) = (self.last_span().end, self.span().start);
            while let Some((_, remark)) = self.remarks.pop_front_if(|(at, remark)| {
                *at < end || *at < next && matches!(remark, Remark::Beside(_))
            }) {
                remarks.push(remark);
            }
            stmts.extend(remarks_at(span, remarks).chain([stmt]));
        }
    }

    pub(super) fn block(&mut self) -> Parsed<Vec<Stmt>> {
        self.expect("{")?;
        let stmts = self.statements(false)?;
        self.expect("}")?;
        Ok(stmts)
    }

    fn block_statement(&mut self) -> Parsed<Stmt> {
        let span = self.span();
        Ok(Stmt { kind: StmtKind::Block(self.block()?), span })
    }

    /// What another statement controls. Its braces are no further level of nesting.
    fn body(&mut self) -> Parsed<Stmt> {
        if self.is("{") { self.block_statement() } else { self.statement() }
    }

    fn filled_body(&mut self) -> Parsed<Stmt> {
        if self.is(";") {
            let fault = Diagnostic::error(self.span(), "an empty statement is not allowed here");
            return Err(fault.hint("remove this `;`, or write `{ }`"));
        }
        self.body()
    }

    pub(super) fn statement(&mut self) -> Parsed<Stmt> {
        let span = self.span();
        Ok(Stmt { kind: self.nested(Nesting::Statements, Parser::statement_kind)?, span })
    }

    fn statement_kind(&mut self) -> Parsed<StmtKind> {
        if let Kind::Text(text) = self.peek(0).clone() {
            self.advance();
            return Ok(StmtKind::Text(text));
        }
        let simple = match self.mark(0) {
            "{" => return Ok(StmtKind::Block(self.block()?)),
            "IF" => return self.ifs(),
            "WHILE" | "FOR" => return self.for_loop(),
            "FOREVERY" => return self.for_every(),
            "SWITCH" => return self.switch(),
            "TRY" => return self.try_statement(),
            "__WITHASYNCCONTEXT" => {
                self.advance();
                self.parenthesised(Parser::expression)?;
                return Ok(self.body()?.kind);
            }
            "LOADLIB" => {
                return Err(Diagnostic::error(
                    self.span(),
                    "LOADLIB must come before all other code",
                ));
            }
            ";" => StmtKind::Block(Vec::new()),
            word @ ("BREAK" | "CONTINUE" | "RETURN" | "THROW" | "EXTEND" | "INSERT" | "DELETE"
            | "UPDATE") => {
                self.advance();
                self.simple_statement(word)?
            }
            _ => self.assignment()?.kind,
        };
        self.expect(";")?;
        Ok(simple)
    }

    fn simple_statement(&mut self, keyword: &str) -> Parsed<StmtKind> {
        Ok(match keyword {
            "BREAK" => StmtKind::Break,
            "CONTINUE" => StmtKind::Continue,
            "RETURN" => StmtKind::Return(self.unless(";", Parser::expression)?),
            "THROW" => StmtKind::Throw(self.unless(";", Parser::expression)?),
            "INSERT" => self.insert()?,
            "DELETE" => self.delete()?,
            "UPDATE" => self.update()?,
            _ => {
                let object = self.expression()?;
                self.expect("BY")?;
                StmtKind::Extend { object, by: self.name()?, arguments: self.optional_arguments()? }
            }
        })
    }

    fn unless<T>(&mut self, mark: &str, parse: fn(&mut Parser) -> Parsed<T>) -> Parsed<Option<T>> {
        (!self.is(mark)).then(|| parse(self)).transpose()
    }

    fn assignment(&mut self) -> Parsed<Stmt> {
        let target = self.expression()?;
        if let ExprKind::Chain(_, rest) = &target.kind
            && let [(Operator::Equal, span, _), ..] = rest[..]
        {
            let fault = Diagnostic::error(span, "`=` compares, so this statement does nothing");
            return Err(fault.hint("`:=` assigns"));
        }
        let span = target.span;
        let kind = match self.after(":=", Parser::expression)? {
            Some(value) => StmtKind::Assign(target, value),
            None => StmtKind::Evaluate(target),
        };
        Ok(Stmt { kind, span })
    }

    /// The keyword here, and the expression in parentheses after it.
    fn head(&mut self) -> Parsed<Expr> {
        self.advance();
        self.expect("(")?;
        let test = self.expression()?;
        self.expect(")")?;
        Ok(test)
    }

    /// IFs that stand directly in one another, with no ELSE, are one IF of several conditions.
    fn ifs(&mut self) -> Parsed<StmtKind> {
        let mut tests = Vec::new();
        while self.is("IF") {
            tests.push(self.head()?);
        }
        let mut inner = self.filled_body()?;
        while let Some(test) = tests.pop_if(|_| self.is("ELSE")) {
            let span = test.span;
            let (mut arms, mut otherwise) = (vec![(test, inner)], None);
            while otherwise.is_none() && self.eat("ELSE") {
                if self.is("IF") {
                    arms.push((self.head()?, self.filled_body()?));
                } else {
                    otherwise = Some(Box::new(self.filled_body()?));
                }
            }
            inner = Stmt { kind: StmtKind::If(arms, otherwise), span };
            self.deeper(Nesting::Statements)?;
        }
        let mut tests = tests.into_iter();
        let Some(mut test) = tests.next() else { return Ok(inner.kind) };
        let rest: Vec<_> = tests.map(|test| (Operator::And, test.span, test)).collect();
        if !rest.is_empty() {
            test = Expr { span: test.span, kind: ExprKind::Chain(Box::new(test), rest) };
        }
        Ok(StmtKind::If(vec![(test, inner)], None))
    }

    fn for_loop(&mut self) -> Parsed<StmtKind> {
        if self.is("WHILE") {
            let test = Some(self.head()?);
            return Ok(StmtKind::For {
                start: None,
                test,
                step: None,
                body: Box::new(self.body()?),
            });
        }
        let span = self.advance();
        self.expect("(")?;
        let start = match self.optional_type()? {
            Some(ty) => Some(Stmt { kind: self.variables(ty, false, Mutability::Variable)?, span }),
            None => {
                let start = self.unless(";", Parser::assignment)?;
                self.expect(";").map(|()| start)?
            }
        };
        let test = self.unless(";", Parser::expression)?;
        self.expect(";")?;
        let step = self.unless(")", Parser::assignment)?.map(Box::new);
        self.expect(")")?;
        Ok(StmtKind::For { start: start.map(Box::new), test, step, body: Box::new(self.body()?) })
    }

    fn for_every(&mut self) -> Parsed<StmtKind> {
        self.advance();
        let awaits = self.eat("AWAIT");
        self.expect("(")?;
        let (ty, name, yields) = (self.optional_type()?, self.name()?, self.eat("YIELD"));
        if awaits && !yields {
            return self.expected("`YIELD`");
        }
        self.expect("FROM")?;
        let source = self.expression()?;
        self.expect(")")?;
        let body = self.filled_body()?;
        Ok(StmtKind::ForEvery(Box::new(ForEvery { ty, name, source, yields, awaits, body })))
    }

    fn switch(&mut self) -> Parsed<StmtKind> {
        let (subject, mut cases) = (self.head()?, Vec::new());
        self.expect("{")?;
        while self.eat("CASE") {
            cases.push((self.list(&[], Parser::expression)?, self.block_statement()?));
        }
        let default = self.after("DEFAULT", Parser::block_statement)?.map(Box::new);
        self.expect("}")?;
        Ok(StmtKind::Switch { subject, cases, default })
    }

    fn try_statement(&mut self) -> Parsed<StmtKind> {
        self.advance();
        let (body, mut catches) = (Box::new(self.body()?), Vec::new());
        while self.eat("CATCH") {
            catches.push(self.handler(true)?);
        }
        let finally = self.after("FINALLY", |parser| parser.handler(false))?.map(Box::new);
        if catches.is_empty() && finally.is_none() {
            return self.expected("CATCH or FINALLY");
        }
        Ok(StmtKind::Try { body, catches, finally })
    }

    fn handler(&mut self, is_catch: bool) -> Parsed<Handler> {
        let (mut variable, mut only) = (None, None);
        if self.eat("(") {
            let ty = self.ty()?;
            if is_catch && ty == OBJECT && self.eat("<") {
                only = Some(self.name()?);
                self.expect(">")?;
            }
            variable = Some((ty, self.name()?));
            self.expect(")")?;
        }
        Ok(Handler { variable, only, body: self.body()? })
    }
}
