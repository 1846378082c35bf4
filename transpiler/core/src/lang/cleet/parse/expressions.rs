//! Expressions, with C's precedence.

use super::{Nesting, Parsed, Parser};
use crate::lang::cleet::ast::*;
use crate::lang::cleet::lex::Kind;
use crate::source::{Diagnostic, Span};

/// Each link of `a.b.c[i]` wraps those before it, in our trees and in rustc's, though nothing nests.
const MAX_HEIGHT: usize = 2000;

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        let (start, mut arms) = (self.next().span, Vec::new());
        let mut last = self.chain(0)?;
        while self.eat("?") {
            arms.push((last, self.inner_expression()?));
            self.expect(":")?;
            last = self.chain(0)?;
        }
        if arms.is_empty() {
            Ok(last)
        } else {
            self.node(start, ExprKind::Choice(arms, last.into()))
        }
    }

    fn inner_expression(&mut self) -> Parsed<Expr> {
        self.nested(Nesting::Expressions, Self::expression)
    }

    fn chain(&mut self, level: usize) -> Parsed<Expr> {
        let Some(operators) = PRECEDENCE.get(level) else { return self.prefixed() };
        let start = self.next().span;
        let (first, mut rest) = (self.chain(level + 1)?, Vec::new());
        while let Some(&(_, operator)) = operators.iter().find(|known| self.sees(known.0)) {
            rest.push((operator, self.advance(), self.chain(level + 1)?));
        }
        if rest.is_empty() {
            Ok(first)
        } else {
            self.node(start, ExprKind::Chain(first.into(), rest))
        }
    }

    fn prefixed(&mut self) -> Parsed<Expr> {
        let start = self.next().span;
        let wrap = match self.next().text {
            "-" => ExprKind::Negate,
            "!" => ExprKind::Not,
            _ => return self.postfixed(),
        };
        if self.sees_decrement() {
            let (span, message) =
                (start.to(self.ahead(1).span), "this `--` negates twice, and changes nothing");
            self.diagnostics
                .push(Diagnostic::warning(span, message).hint("to subtract one, write `-= 1`"));
        }
        let is_least_int =
            self.sees("-") && self.ahead(1).kind == Kind::Int(i64::MIN.unsigned_abs());
        self.advance();
        if is_least_int && self.ahead(1).text != "." {
            self.advance();
            return self.node(start, ExprKind::Int(i64::MIN));
        }
        let operand = self.nested(Nesting::Expressions, Self::prefixed)?;
        self.node(start, wrap(operand.into()))
    }

    fn postfixed(&mut self) -> Parsed<Expr> {
        let start = self.next().span;
        let mut value = self.primary()?;
        loop {
            let kind = if self.eat(".") {
                self.named(Some(value.into()), "a member's name")?
            } else if self.eat("[") {
                let index = self.inner_expression()?;
                self.expect("]")?;
                ExprKind::Index(value.into(), index.into())
            } else if self.sees_decrement() && [";", ")", "]", ","].contains(&self.ahead(2).text) {
                let span = self.next().span.to(self.ahead(1).span);
                return Err(Diagnostic::error(span, "Cleet has no `--`").hint("write `-= 1`"));
            } else {
                return Ok(value);
            };
            value = self.node(start, kind)?;
        }
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let start = self.next().span;
        if self.eat("(") {
            let inner = self.inner_expression()?;
            self.expect(")")?;
            return Ok(Expr { span: start.to(self.last_span()), ..inner });
        }
        if self.eat("new") {
            let class = self.name("a class")?;
            return self.creation(start, class);
        }
        let kind = match (&self.next().kind, self.next().text) {
            (Kind::Int(value), _) => ExprKind::Int(
                i64::try_from(*value)
                    .map_err(|_| Diagnostic::error(start, "this is too large for an Int"))?,
            ),
            (Kind::Float(value), _) => ExprKind::Float(*value),
            (Kind::String(value), _) => ExprKind::String(value.clone()),
            (_, "true") => ExprKind::Bool(true),
            (_, "false") => ExprKind::Bool(false),
            (_, "nil") => ExprKind::Nil,
            (_, "this") => ExprKind::This,
            (_, "super") => ExprKind::Super,
            _ => {
                let kind = self.named(None, "a value")?;
                return self.node(start, kind);
            }
        };
        self.advance();
        self.node(start, kind)
    }

    fn named(&mut self, object: Option<Box<Expr>>, what: &str) -> Parsed<ExprKind> {
        Ok(ExprKind::Named { object, name: self.name(what)?, arguments: self.arguments()? })
    }

    fn arguments(&mut self) -> Parsed<Option<Vec<Expr>>> {
        self.sees("(").then(|| self.list(Self::inner_expression)).transpose()
    }

    pub(super) fn creation(&mut self, start: Span, class: Name) -> Parsed<Expr> {
        let arguments = self.arguments()?.unwrap_or_default();
        self.node(start, ExprKind::New(class, arguments))
    }

    /// An expression that ends at the token just read.
    fn node(&self, start: Span, kind: ExprKind) -> Parsed<Expr> {
        let (span, height) = (start.to(self.last_span()), height_of(&kind));
        if height > MAX_HEIGHT {
            let message = format!("this expression is more than {MAX_HEIGHT} steps deep");
            let fault = Diagnostic::error(self.last_span(), message);
            return Err(fault.hint("keep a part of it in a variable"));
        }
        Ok(Expr { kind, span, height })
    }
}

fn height_of(kind: &ExprKind) -> usize {
    fn tallest<'a>(parts: impl IntoIterator<Item = &'a Expr>) -> usize {
        parts.into_iter().map(|part| part.height).max().unwrap_or(0)
    }
    match kind {
        ExprKind::Named { object, arguments, .. } => {
            1 + tallest(object.as_deref().into_iter().chain(arguments.iter().flatten()))
        }
        ExprKind::New(_, arguments) => 1 + tallest(arguments),
        ExprKind::Index(collection, index) => 1 + collection.height.max(index.height),
        ExprKind::Negate(operand) | ExprKind::Not(operand) => 1 + operand.height,
        ExprKind::Chain(first, rest) => {
            let links =
                if is_comparison(rest[0].0) { rest.len() } else { rest.len().min(MAX_CHAIN) };
            links + first.height.max(tallest(rest.iter().map(|link| &link.2)))
        }
        ExprKind::Choice(arms, last) => {
            1 + last.height.max(tallest(arms.iter().flat_map(|(test, value)| [test, value])))
        }
        _ => 1,
    }
}
