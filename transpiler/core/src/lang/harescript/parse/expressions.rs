//! Expressions.

use super::lex::Kind;
use super::{Nesting, Parsed, Parser, literals};
use crate::lang::harescript::ast::*;
use crate::lang::harescript::types::{Literal, STRING, Type};
use crate::source::{Diagnostic, Span};

/// Each with its level. A higher one binds tighter.
const OPERATORS: [(&str, Operator, u8); 23] = [
    ("AND", Operator::And, 1),
    ("OR", Operator::Or, 1),
    ("XOR", Operator::Xor, 1),
    ("=", Operator::Equal, 2),
    ("!=", Operator::NotEqual, 2),
    ("<", Operator::Less, 2),
    ("<=", Operator::LessOrEqual, 2),
    (">", Operator::Greater, 2),
    (">=", Operator::GreaterOrEqual, 2),
    ("LIKE", Operator::Like, 2),
    ("IN", Operator::In, 2),
    ("||", Operator::Merge, 3),
    ("CONCAT", Operator::Concat, 3),
    ("BITAND", Operator::BitAnd, 4),
    ("BITOR", Operator::BitOr, 4),
    ("BITXOR", Operator::BitXor, 4),
    ("BITLSHIFT", Operator::ShiftLeft, 5),
    ("BITRSHIFT", Operator::ShiftRight, 5),
    ("+", Operator::Add, 6),
    ("-", Operator::Subtract, 6),
    ("*", Operator::Multiply, 7),
    ("/", Operator::Divide, 7),
    ("%", Operator::Remainder, 7),
];

impl Parser {
    fn since(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: start.to(self.last_span()) }
    }

    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.nested(Nesting::Expressions, |parser| {
            let (start, first) = (parser.span(), parser.chain(1)?);
            let kind = if parser.eat("?") {
                let then = parser.expression()?;
                parser.expect(":")?;
                ExprKind::Choose(Box::new([first, then, parser.expression()?]))
            } else if parser.eat("??") {
                ExprKind::Coalesce(Box::new([first, parser.expression()?]))
            } else {
                return Ok(first);
            };
            Ok(parser.since(start, kind))
        })
    }

    fn operator(&self) -> Parsed<Option<(Operator, u8)>> {
        Ok(match (self.mark(0), self.mark(1)) {
            ("NOT", "LIKE") => Some((Operator::NotLike, 2)),
            ("NOT", "IN") => Some((Operator::NotIn, 2)),
            ("NOT", _) => {
                return Err(Diagnostic::error(self.span(), "only LIKE or IN can follow this NOT"));
            }
            (mark, _) => OPERATORS.iter().find(|row| row.0 == mark).map(|row| (row.1, row.2)),
        })
    }

    fn chain(&mut self, lowest: u8) -> Parsed<Expr> {
        let (start, mut first) = (self.span(), self.prefixed()?);
        while let Some((_, level)) = self.operator()?.filter(|found| found.1 >= lowest) {
            let mut rest = Vec::new();
            while let Some((operator, _)) = self.operator()?.filter(|found| found.1 == level) {
                self.eat("NOT");
                rest.push((operator, self.advance(), self.chain(level + 1)?));
            }
            first = self.since(start, ExprKind::Chain(Box::new(first), rest));
        }
        Ok(first)
    }

    fn prefixed(&mut self) -> Parsed<Expr> {
        let operator = match self.mark(0) {
            "NOT" => Unary::Not,
            "BITNEG" => Unary::BitNeg,
            "+" => Unary::Plus,
            "-" if !matches!(self.peek(1), Kind::Number(_)) => Unary::Negate,
            _ => return self.postfix(),
        };
        let start = self.advance();
        let operand = self.nested(Nesting::Expressions, Parser::prefixed)?;
        Ok(self.since(start, ExprKind::Unary(operator, Box::new(operand))))
    }

    pub(super) fn postfix(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = self.simple()?;
        let depths = self.depths;
        let whole = self.suffixes(self.since(start, kind));
        self.depths = depths;
        whole
    }

    pub(super) fn step(&mut self, from: Expr) -> Parsed<Expr> {
        self.deeper(Nesting::Expressions)?;
        let (mark, start, from) = (self.mark(0), from.span, Box::new(from));
        self.advance();
        let kind = match mark {
            "." => ExprKind::Cell(from, self.cell_name()?),
            "->" => ExprKind::Member(from, self.member_name()?),
            _ => {
                self.depths[Nesting::Expressions as usize] -= 1;
                let index = Box::new(self.expression()?);
                self.deeper(Nesting::Expressions)?;
                self.expect("]").map(|()| ExprKind::Element(from, index))?
            }
        };
        Ok(self.since(start, kind))
    }

    pub(super) fn suffixes(&mut self, mut value: Expr) -> Parsed<Expr> {
        loop {
            let (start, as_array) = (value.span, (self.mark(0), self.mark(1)) == ("[", "]"));
            self.at += if as_array { 2 } else { 0 };
            let arguments = match self.mark(0) {
                "(" => self.parenthesised(Parser::argument)?,
                _ if as_array => return self.expected("`(`"),
                "." | "->" | "[" => {
                    value = self.step(value)?;
                    continue;
                }
                "EXTENDSFROM" | "NOT"
                    if self.is("EXTENDSFROM") || self.mark(1) == "EXTENDSFROM" =>
                {
                    let negated = self.eat("NOT");
                    self.advance();
                    let kind = ExprKind::ExtendsFrom(Box::new(value), self.name()?);
                    let test = self.since(start, kind);
                    return Ok(match negated {
                        true => self.since(start, ExprKind::Unary(Unary::Not, Box::new(test))),
                        false => test,
                    });
                }
                _ if matches!(self.peek(0), Kind::Piece { first: true, .. }) => self.tagged()?,
                _ => return Ok(value),
            };
            self.deeper(Nesting::Expressions)?;
            value =
                self.since(start, ExprKind::Call { callee: Box::new(value), arguments, as_array });
        }
    }

    fn argument(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let kind = match (self.mark(0), self.peek(1)) {
            ("*", Kind::Mark(")")) => ExprKind::Star,
            ("#", Kind::Number(digits)) => match digits.parse() {
                Ok(number @ 1..1024) => {
                    self.advance();
                    ExprKind::Passed(number)
                }
                _ => {
                    return Err(Diagnostic::error(
                        start,
                        "arguments are numbered from #1 to #1023",
                    ));
                }
            },
            _ => return self.expression(),
        };
        self.advance();
        Ok(self.since(start, kind))
    }

    pub(super) fn optional_arguments(&mut self) -> Parsed<Vec<Expr>> {
        if self.is("(") { self.parenthesised(Parser::expression) } else { Ok(Vec::new()) }
    }

    /// Texts and expressions by turns.
    fn template(&mut self) -> Parsed<Vec<Expr>> {
        let mut parts = Vec::new();
        loop {
            match self.peek(0).clone() {
                Kind::Piece { text, first, last } if first == parts.is_empty() => {
                    parts.push(Expr {
                        kind: ExprKind::Literal(Literal::String(text)),
                        span: self.advance(),
                    });
                    if last {
                        return Ok(parts);
                    }
                    parts.push(self.expression()?);
                }
                _ => return self.expected("`}`"),
            }
        }
    }

    /// The arguments that a template gives to the function before it.
    fn tagged(&mut self) -> Parsed<Vec<Expr>> {
        let start = self.span();
        let (texts, values): (Vec<_>, _) =
            self.template()?.into_iter().enumerate().partition(|part| part.0 % 2 == 0);
        let texts = texts.into_iter().map(|text| (text.1, false)).collect();
        let texts = self.since(start, ExprKind::Array(Some(STRING), texts));
        Ok([texts].into_iter().chain(values.into_iter().map(|value| value.1)).collect())
    }

    fn in_parentheses(&mut self) -> Parsed<Box<Expr>> {
        self.expect("(")?;
        let inside = self.expression()?;
        self.expect(")")?;
        Ok(Box::new(inside))
    }

    fn simple(&mut self) -> Parsed<ExprKind> {
        if let Some(ty) = self.optional_type()? {
            return match self.is("[") {
                true if ty.is_array => {
                    Err(Diagnostic::error(self.span(), "an array cannot hold arrays"))
                }
                true => self.array(Some(ty)),
                false => Ok(ExprKind::Cast(ty, self.in_parentheses()?)),
            };
        }
        let negative = self.is("-") && matches!(self.peek(1), Kind::Number(_)) && self.eat("-");
        match self.peek(0).clone() {
            Kind::Number(digits) => {
                let (number, span) = (literals::number(&digits, negative), self.advance());
                number.map(ExprKind::Literal).map_err(|message| Diagnostic::error(span, message))
            }
            Kind::String(text) => {
                self.advance();
                Ok(ExprKind::Literal(Literal::String(text)))
            }
            Kind::Piece { first: true, .. } => self.template().map(ExprKind::Template),
            Kind::Name(_) => {
                let name = self.name()?;
                Ok(match self.after("::", Parser::cell_name)? {
                    Some(method) => {
                        ExprKind::BaseCall(name, method, self.parenthesised(Parser::expression)?)
                    }
                    None => ExprKind::Name(name),
                })
            }
            Kind::Mark("(") => Ok(self.in_parentheses()?.kind),
            Kind::Mark("[") => self.array(None),
            Kind::Mark("^") => {
                let this = Expr { kind: ExprKind::This { private: false }, span: self.span() };
                Ok(ExprKind::Member(Box::new(this), self.member_name()?))
            }
            Kind::Mark(mark) => self.after_mark(mark),
            _ => self.expected("a value"),
        }
    }

    fn after_mark(&mut self, mark: &str) -> Parsed<ExprKind> {
        self.advance();
        Ok(match mark {
            "TRUE" | "FALSE" => ExprKind::Literal(Literal::Boolean(mark == "TRUE")),
            "DEFAULT" => ExprKind::Default(self.ty()?),
            "END" => ExprKind::End,
            "THIS" => ExprKind::This { private: false },
            "PRIVATE" if self.eat("THIS") => ExprKind::This { private: true },
            "#" => ExprKind::Counter(self.name()?),
            "VAR" if self.eat("#") => ExprKind::Counter(self.name()?),
            "VAR" if self.mark(1) == "(" => ExprKind::Name(self.name()?),
            "VAR" => ExprKind::Variable(self.name()?),
            "COLUMN" => ExprKind::Column(self.cell_name()?),
            "NEW" => ExprKind::New(self.name()?, self.optional_arguments()?),
            "PTR" => ExprKind::Pointer(Box::new(self.expression()?)),
            "YIELD" if self.eat("*") => ExprKind::YieldAll(Box::new(self.expression()?)),
            "YIELD" => ExprKind::Yield(Box::new(self.expression()?)),
            "AWAIT" => {
                ExprKind::Await(Box::new(self.nested(Nesting::Expressions, Parser::postfix)?))
            }
            "SELECT" => {
                let depths = self.depths;
                let select = self.select()?;
                self.depths = depths;
                ExprKind::Select(Box::new(select))
            }
            "CELL" => {
                ExprKind::Record(self.items()?.into_iter().map(shorthand).collect::<Parsed<_>>()?)
            }
            "TYPEID" => {
                self.expect("(")?;
                let kind = match self.peek_type().filter(|found| self.mark(found.1) == ")") {
                    Some(_) => ExprKind::Literal(Literal::Integer(self.ty()?.id())),
                    None => ExprKind::TypeId(Box::new(self.expression()?)),
                };
                self.expect(")").map(|()| kind)?
            }
            _ => {
                self.at -= 1;
                return self.expected("a value");
            }
        })
    }

    fn items(&mut self) -> Parsed<Vec<Item>> {
        self.expect("[")?;
        let items = if self.is("]") { Vec::new() } else { self.list(&["]"], Parser::item)? };
        self.expect("]")?;
        Ok(items)
    }

    /// With no type it may be a record instead, which its first plain item tells.
    fn array(&mut self, ty: Option<Type>) -> Parsed<ExprKind> {
        let (start, items) = (self.span(), self.items()?);
        let first = items.iter().find(|item| matches!(item, Item::Cell(..) | Item::Unnamed(_)));
        if ty.is_none() && first.is_none() {
            let fault = Diagnostic::error(start, "nothing here tells the type of this value");
            return Err(fault.hint("write the type first, as in `INTEGER[]` or `CELL[]`"));
        }
        if let (None, Some(Item::Cell(..))) = (ty, first) {
            if let Some(Item::Unnamed(value)) =
                items.iter().find(|item| matches!(item, Item::Unnamed(_)))
            {
                let fault = Diagnostic::error(value.span, "this cell needs a name and `:=`");
                return Err(fault.hint("only `CELL[...]` takes a cell's name from its value"));
            }
            return Ok(ExprKind::Record(items));
        }
        let element = |item| match item {
            Item::Unnamed(value) => Ok((value, false)),
            Item::Spread(value) => Ok((value, true)),
            Item::Cell(Name { span, .. }, _)
            | Item::Delete(Name { span, .. })
            | Item::Star(_, span) => Err(Diagnostic::error(span, "an array has no named cells")),
        };
        Ok(ExprKind::Array(ty, items.into_iter().map(element).collect::<Parsed<_>>()?))
    }
}

/// In `CELL[...]`, a cell with no name gets that of its variable, cell or member.
fn shorthand(item: Item) -> Parsed<Item> {
    let Item::Unnamed(value) = item else { return Ok(item) };
    let name = match &value.kind {
        ExprKind::Name(name)
        | ExprKind::Column(name)
        | ExprKind::Cell(_, name)
        | ExprKind::Member(_, name) => name.clone(),
        ExprKind::Literal(Literal::String(text)) if !text.is_empty() => {
            Name::new(&String::from_utf8_lossy(text), value.span)
        }
        _ => return Err(Diagnostic::error(value.span, "this cell needs a name and `:=`")),
    };
    Ok(Item::Cell(name, value))
}
