//! Operators, members and calls.

use super::{Parse, Parser};
use crate::lang::squirrel::ast::*;
use crate::lang::squirrel::lex::Kind;
use crate::source::{Diagnostic, Span};
use std::mem::{replace, take};

/// Each call or member in a row is one level of the tree, and later passes recurse on that.
const MAX_LINKS: usize = 10_000;

/// From the loosest to the tightest, after `||` and `&&`.
const LEVELS: [&[(&str, Binary)]; 8] = [
    &[("|", Binary::BitOr)],
    &[("^", Binary::BitXor)],
    &[("&", Binary::BitAnd)],
    &[("==", Binary::Equal), ("!=", Binary::NotEqual), ("<=>", Binary::Compare)],
    &[
        ("<", Binary::Less),
        ("<=", Binary::AtMost),
        (">", Binary::Greater),
        (">=", Binary::AtLeast),
        ("in", Binary::In),
        ("instanceof", Binary::InstanceOf),
    ],
    &[("<<", Binary::ShiftLeft), (">>", Binary::ShiftRight), (">>>", Binary::ShiftRightUnsigned)],
    &[("+", Binary::Add), ("-", Binary::Subtract)],
    &[("*", Binary::Multiply), ("/", Binary::Divide), ("%", Binary::Modulo)],
];

/// An expression, and whether it is spelled as a place: `(a.b)` is none.
type Spelled = (Expr, bool);

impl Parser<'_> {
    /// With commas.
    pub(super) fn expressions(&mut self) -> Parse<Expr> {
        let mut parts = vec![self.expression()?];
        while self.eat(",") {
            parts.push(self.expression()?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Expr::Comma(parts) })
    }

    pub(super) fn expression(&mut self) -> Parse<Expr> {
        self.deeper(|it| {
            let mut arms = Vec::new();
            let otherwise = loop {
                let start = it.next().span;
                let (expr, is_place) = it.logical(false)?;
                if !it.eat("?") {
                    break it.rest_of_assignment((expr, is_place), start)?;
                }
                arms.push((expr, it.expression()?));
                it.expect(":")?;
            };
            Ok(if arms.is_empty() {
                otherwise
            } else {
                Expr::Choice { arms, otherwise: Box::new(otherwise) }
            })
        })
    }

    fn deeper<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.nested("expressions", |it| &mut it.expression_depth, parse)
    }

    fn rest_of_assignment(&mut self, (target, is_place): Spelled, start: Span) -> Parse<Expr> {
        let compound = |word: &str| {
            LEVELS[6..]
                .concat()
                .into_iter()
                .find(|(symbol, _)| word.strip_suffix('=') == Some(symbol))
        };
        let how = match self.fixed() {
            "=" => Assignment::Plain,
            "<-" => Assignment::NewSlot,
            word if word.ends_with('=')
                && let Some((_, op)) = compound(word) =>
            {
                Assignment::Compound(op)
            }
            _ => return Ok(target),
        };
        let span = start.to(self.previous().span);
        let refusal = match target {
            Expr::Base => Some(Diagnostic::error(span, "'base' cannot be modified")),
            Expr::Constant(_) => {
                Some(Diagnostic::error(span, "can't assign expression").hint("this is a constant"))
            }
            _ if !is_place => Some(Diagnostic::error(span, "can't assign expression")),
            Expr::Variable(_) | Expr::This if how == Assignment::NewSlot => Some(
                Diagnostic::error(span, "can't 'create' a local slot")
                    .hint("a local takes `=`; for less than a negative number, write `< -`"),
            ),
            _ => None,
        };
        self.faults.extend(refusal);
        self.advance();
        // A statement's own `=` is no level of nesting.
        let is_outermost = self.expression_depth == 1 && !replace(&mut self.is_assigning, true);
        self.expression_depth -= usize::from(is_outermost);
        let value = self.expression();
        self.expression_depth += usize::from(is_outermost);
        self.is_assigning &= !is_outermost;
        Ok(self.assignment(target, how, value?))
    }

    pub(super) fn assignment(&mut self, target: Expr, how: Assignment, value: Expr) -> Expr {
        if let Some(name) = target.last_name(self.program).map(str::to_owned) {
            self.label(&value, &name);
        }
        Expr::Assign { target: self.changed(target), how, value: Box::new(value) }
    }

    /// Notes that a place is assigned to.
    fn changed(&mut self, mut target: Expr) -> Box<Expr> {
        if let Expr::This = target {
            let id = self.function().this.unwrap_or_else(|| self.new_variable("own this"));
            self.function().this = Some(id);
            target = Expr::Variable(id);
        }
        if let Expr::Variable(id) = target {
            self.program.variables[id.0].assignments += 1;
        }
        Box::new(target)
    }

    fn logical(&mut self, is_and: bool) -> Parse<Spelled> {
        let part = |it: &mut Self| if is_and { it.binary(0) } else { it.logical(true) };
        let (first, symbol) = (part(self)?, if is_and { "&&" } else { "||" });
        if self.fixed() != symbol {
            return Ok(first);
        }
        let mut parts = vec![first.0];
        while self.eat(symbol) {
            parts.push(part(self)?.0);
        }
        Ok((Expr::Logical { is_and, parts }, false))
    }

    fn binary(&mut self, level: usize) -> Parse<Spelled> {
        let Some(operators) = LEVELS.get(level) else { return self.postfix() };
        let (first, mut rest) = (self.binary(level + 1)?, Vec::new());
        while let Some(&(_, op)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) {
            rest.push((op, self.binary(level + 1)?.0));
        }
        Ok(if rest.is_empty() { first } else { (Expr::Chain(Box::new(first.0), rest), false) })
    }

    pub(super) fn add_link(&mut self) -> Parse<()> {
        self.links += 1;
        match self.links > MAX_LINKS {
            true => Err(Diagnostic::error(
                self.next().span,
                format!("more than {MAX_LINKS} calls and members follow each other"),
            )),
            false => Ok(()),
        }
    }

    pub(super) fn postfix(&mut self) -> Parse<Spelled> {
        let (outer_links, start, notables) =
            (take(&mut self.links), self.next().span, self.notables.len());
        let (mut expr, mut is_place) = self.factor()?;
        let mut notable = Some(notables).filter(|_| is_place && self.notables.len() > notables);
        loop {
            let is_base = matches!(expr, Expr::Base);
            (expr, is_place) = match self.fixed() {
                "." => {
                    self.advance();
                    (expr.member(&self.name()?), !is_base)
                }
                "[" if self.next().starts_line => {
                    let message =
                        "cannot break deref/or comma needed after [exp]=exp slot declaration";
                    return Err(self
                        .expected(message)
                        .hint("end the line above with a `,` or a `;`, or join this `[` to it"));
                }
                "[" => {
                    self.advance();
                    let key = self.expression()?;
                    self.expect("]")?;
                    (Expr::Member(Box::new(expr), Box::new(key)), !is_base)
                }
                "(" => {
                    let arguments = self.arguments()?;
                    if let Some(notable) = notable {
                        self.notables[notable].arguments =
                            [0, 1].map(|at| self.known_string(arguments.get(at)?));
                    }
                    let is_method = is_place && matches!(expr, Expr::Name(_) | Expr::Member(..));
                    let this = (!is_method).then(|| Box::new(Expr::This));
                    (
                        self.initialised(Expr::Call { callee: Box::new(expr), this, arguments })?,
                        false,
                    )
                }
                "++" | "--" if !self.is_at_statement_end() => {
                    let (span, by) = (start.to(self.previous().span), self.step());
                    (expr, is_place) = (self.stepped((expr, is_place), span, by, false), false);
                    break;
                }
                _ => break,
            };
            notable = None;
            self.add_link()?;
        }
        self.links = self.links.max(outer_links);
        Ok((expr, is_place))
    }

    fn step(&mut self) -> i64 {
        let by = if self.fixed() == "++" { 1 } else { -1 };
        self.advance();
        by
    }

    fn stepped(
        &mut self,
        (target, is_place): Spelled,
        span: Span,
        by: i64,
        is_prefix: bool,
    ) -> Expr {
        self.faults.extend(
            (!is_place).then(|| Diagnostic::error(span, "can't '++' or '--' an expression")),
        );
        Expr::Step { target: self.changed(target), by, is_prefix }
    }

    /// The commas are optional.
    fn arguments(&mut self) -> Parse<Vec<Expr>> {
        self.expect("(")?;
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if matches!(self.fixed(), ";" | "}" | "]") {
                return Err(self
                    .expected("expression expected")
                    .hint("is a `)` missing before this?"));
            }
            arguments.push(self.expression()?);
            if self.eat(",") && self.fixed() == ")" {
                return Err(self
                    .expected("expression expected, found ')'")
                    .hint("remove the last comma"));
            }
        }
        Ok(arguments)
    }

    fn factor(&mut self) -> Parse<Spelled> {
        let (word, span) = (self.fixed(), self.next().span);
        if matches!(self.next().kind, Kind::Name(_) | Kind::Fixed("constructor")) {
            let name = self.name()?;
            let expr = self.resolve(name, span)?;
            let is_place = matches!(expr, Expr::Variable(_) | Expr::Name(_));
            return Ok((expr, is_place));
        }
        let parse: fn(&mut Self) -> Parse<Expr> = match word {
            "this" => |_| Ok(Expr::This),
            "::" => |it| {
                let (span, name) = (it.next().span, it.name()?);
                it.note(&name, span);
                Ok(Expr::Root.member(&name))
            },
            "base" => |_| Ok(Expr::Base),
            "null" => |_| Ok(Expr::Null),
            "true" => |_| Ok(Expr::Scalar(Scalar::Bool(true))),
            "false" => |_| Ok(Expr::Scalar(Scalar::Bool(false))),
            "__FILE__" => |it| Ok(Expr::string(it.file_name)),
            "__LINE__" => {
                |it| Ok(Expr::Scalar(Scalar::Integer(it.job.line_of(it.previous().span) as i64)))
            }
            "(" => |it| it.expressions().and_then(|inner| it.expect(")").map(|()| inner)),
            "[" => Self::array_literal,
            "{" => |it| it.slots("}").map(Expr::Table),
            "function" => |it| it.function_literal("", false),
            "@" => |it| it.function_literal("", true),
            "class" => Self::class_literal,
            "-" => |it| it.unary(Unary::Negate),
            "~" => |it| it.unary(Unary::Complement),
            "!" => |it| it.unary(Unary::Not),
            "typeof" => |it| it.unary(Unary::TypeOf),
            "resume" => |it| it.unary(Unary::Resume),
            "clone" => |it| it.unary(Unary::Clone),
            "delete" => Self::delete,
            "rawcall" => Self::raw_call,
            "++" | "--" => {
                let (by, target) = (self.step(), self.deeper(Self::postfix)?);
                return Ok((self.stepped(target, span.to(self.previous().span), by, true), false));
            }
            _ => {
                let Kind::Literal(scalar) = self.next().kind.clone() else {
                    return Err(self.expected("expression expected"));
                };
                self.advance();
                return Ok((Expr::Scalar(scalar), false));
            }
        };
        self.advance();
        Ok((parse(self)?, matches!(word, "this" | "::")))
    }

    /// A sign is part of a number's literal, and so binds tighter than a member after it.
    fn unary(&mut self, op: Unary) -> Parse<Expr> {
        let literal = match (op, &self.next().kind) {
            (Unary::Negate, Kind::Literal(Scalar::Integer(integer))) => {
                Scalar::Integer(integer.wrapping_neg())
            }
            (Unary::Negate, Kind::Literal(Scalar::Float(float))) => Scalar::Float(-float),
            (Unary::Complement, Kind::Literal(Scalar::Integer(integer))) => {
                Scalar::Integer(!integer)
            }
            _ => return Ok(Expr::Unary(op, Box::new(self.deeper(Self::postfix)?.0))),
        };
        self.advance();
        Ok(Expr::Scalar(literal))
    }

    fn delete(&mut self) -> Parse<Expr> {
        let start = self.next().span;
        let (target, is_place) = self.deeper(Self::postfix)?;
        let message = match target {
            _ if !is_place => Some("can't delete an expression"),
            Expr::Variable(_) | Expr::This => Some("cannot delete an (outer) local"),
            _ => None,
        };
        self.faults.extend(
            message.map(|message| Diagnostic::error(start.to(self.previous().span), message)),
        );
        Ok(Expr::Delete(Box::new(target)))
    }

    fn raw_call(&mut self) -> Parse<Expr> {
        let span = self.previous().span;
        let mut given = self.arguments()?.into_iter();
        let (Some(callee), Some(this)) = (given.next().map(Box::new), given.next().map(Box::new))
        else {
            return Err(Diagnostic::error(
                span,
                "rawcall requires at least 2 parameters (callee and this)",
            ));
        };
        self.initialised(Expr::Call { callee, this: Some(this), arguments: given.collect() })
    }
}
