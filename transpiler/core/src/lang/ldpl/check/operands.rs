//! Operands, expressions and conditions.

use super::Checker;
use crate::lang::ldpl::ast::{self, Atom, Math, Word};
use crate::lang::ldpl::forms::Slot;
use crate::lang::ldpl::parse::escapes;
use crate::lang::ldpl::tree::*;
use crate::lang::ldpl::{Edition, Version};
use crate::source::{Diagnostic, Span, closest};
use crate::syntax::{MAX_NESTING, lookalike_hint, too_deep};

/// Why a reading of a line does not fit. Most readings are discarded, so the costly hint for an
/// unknown name is computed later.
pub enum Mismatch {
    Undeclared(Span),
    Other(Diagnostic),
}

pub type Checked<T> = Result<T, Mismatch>;

impl From<Diagnostic> for Mismatch {
    fn from(fault: Diagnostic) -> Mismatch {
        Mismatch::Other(fault)
    }
}

pub fn refuse<T>(span: Span, message: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::error(span, message).into())
}

/// The names of the control characters, from code 1 on, and of the space.
const CONTROLS: &str = "SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI DLE DC1 DC2 DC3 DC4 NAK SYN \
    ETB CAN EM SUB ESC FS GS RS US SP";

fn constant(key: &str, version: Version) -> Option<Vec<u8>> {
    match (key, version) {
        ("LF", _) | ("CRLF", Version::Four | Version::FiveOne) => Some(vec![b'\n']),
        ("CRLF", _) => Some(vec![b'\r', b'\n']),
        ("CR", _) => Some(vec![b'\r']),
        ("ASCII_DEL", _) => Some(vec![127]),
        _ => {
            let name = key.strip_prefix("ASCII_")?;
            CONTROLS
                .split(' ')
                .zip(1..)
                .find(|(known, _)| *known == name)
                .map(|(_, code)| vec![code])
        }
    }
}

/// A variable may have the name of a constant that its version only borrows.
pub fn is_reserved(key: &str, version: Version) -> bool {
    match version {
        Version::Three => key == "CRLF",
        Version::Four | Version::FiveOne => matches!(key, "LF" | "CRLF"),
        Version::Five => constant(key, version).is_some(),
    }
}

fn fits(slot: Slot, ty: &Type) -> bool {
    match slot {
        Slot::Number => *ty == Type::NUMBER,
        Slot::Text => *ty == Type::TEXT,
        Slot::Scalar => ty.is_scalar(),
        Slot::List => ty.outermost() == Some(Container::List),
        Slot::Map => ty.outermost() == Some(Container::Map),
        Slot::Container => !ty.is_scalar(),
        Slot::TextList => *ty == Type::TEXT.inside(Container::List),
        Slot::TextMap => *ty == Type::TEXT.inside(Container::Map),
        _ => true,
    }
}

impl Checker<'_, '_> {
    pub(super) fn explain(&mut self, mismatch: Mismatch) {
        match mismatch {
            _ if self.job.diagnostics.is_full() => {}
            Mismatch::Other(fault) => self.report(fault),
            Mismatch::Undeclared(span) => {
                if !self.misdeclared.contains(&self.text(span).to_ascii_uppercase()) {
                    self.report(self.undeclared(span));
                }
            }
        }
    }

    /// Nearly any word is a valid name, so syntax from other languages is reported here.
    fn undeclared(&self, span: Span) -> Diagnostic {
        let name = self.text(span);
        let fault = Diagnostic::error(span, format!("the variable `{name}` is not declared"));
        let is_numeral = |text: &str| text.chars().all(|c| c.is_ascii_digit() || ".,".contains(c));
        let is_operand =
            |text: &str| is_numeral(text) || self.variable(&text.to_ascii_uppercase()).is_some();
        let hint = match lookalike_hint(name) {
            Some(hint) => return fault.hint(hint),
            None if name.starts_with('\'') => "a text stands between two `\"`",
            None if name.ends_with(']') => "an element is written `name:index`",
            None if is_numeral(name.trim_start_matches(['+', '-'])) => {
                "a number looks like `1000`, `-2` or `0.5`"
            }
            None if name.contains(['+', '*', '/']) || name.split('-').all(is_operand) => {
                "an operator needs a space on each side"
            }
            None => {
                let known = self.body.variables.values().chain(self.globals.values());
                return fault
                    .hint(format!("declare it under `DATA:`, as in `{name} IS NUMBER`"))
                    .suggest(closest(
                        name,
                        known.map(|&id| self.program.variable(id).name.as_str()),
                    ));
            }
        };
        fault.hint(hint)
    }

    fn variable(&self, key: &str) -> Option<VarId> {
        self.body.variables.get(key).or(self.globals.get(key)).copied()
    }

    pub(super) fn operand(&self, word: &Word, slot: Slot) -> Checked<Expr> {
        let mut atoms = word.atoms.as_slice();
        let value = self.take_operand(&mut atoms, word.span, 0)?;
        let ty = value.ty();
        if let Some((extra, _)) = atoms.first() {
            let indexed = self.text(Span { end: extra.start - 1, ..word.span });
            return refuse(*extra, format!("`{indexed}` is a {ty}, which has no elements"));
        }
        if !fits(slot, &ty) {
            let message = format!(
                "expected {}, but `{}` is a {ty}",
                slot.description(),
                self.text(word.span)
            );
            return refuse(word.span, message);
        }
        Ok(value)
    }

    pub(super) fn place(&self, word: &Word, slot: Slot) -> Checked<Place> {
        match self.operand(word, slot)? {
            Expr::Place(place) => Ok(place),
            _ => refuse(
                word.span,
                format!("expected a variable, but `{}` is a constant", self.text(word.span)),
            ),
        }
    }

    /// In `a:b:c`, a container takes as many indexes as it can, and an index is itself an operand.
    fn take_operand(
        &self,
        atoms: &mut &[(Span, Atom)],
        whole: Span,
        depth: usize,
    ) -> Checked<Expr> {
        let Some((span, atom)) = atoms.split_off_first() else {
            return refuse(whole, "expected an operand");
        };
        let key = match atom {
            Atom::Number(numeral) => return Ok(Expr::Number(numeral.clone())),
            Atom::Text(typed) => {
                let encoding = self.job.sources.file(span.file).encoding;
                return Ok(Expr::Text(escapes::interpret(typed, encoding)));
            }
            Atom::Name(key) => key,
        };
        let Some(variable) = self.variable(key) else {
            return constant(key, self.version).map(Expr::Text).ok_or(Mismatch::Undeclared(*span));
        };
        let mut place = self.program.place(variable);
        while let Some((at, _)) = atoms.first()
            && let Some(container) = place.ty.containers.pop()
        {
            if depth == MAX_NESTING {
                return Err(too_deep(*at, "indexes").into());
            }
            let index = self.take_operand(atoms, whole, depth + 1)?;
            let ty = index.ty();
            let index = match container {
                _ if !ty.is_scalar() => return refuse(*at, format!("an index cannot be a {ty}")),
                Container::List if ty == Type::TEXT && self.program.edition == Edition::Four => {
                    return refuse(*at, "the index of a LIST must be a NUMBER, but this is a TEXT");
                }
                Container::List => index.converted(Scalar::Number),
                Container::Map => index,
            };
            place.path.push((container, index));
        }
        Ok(Expr::Place(place))
    }

    pub(super) fn math(&self, math: &Math) -> Checked<Expr> {
        Ok(match math {
            Math::Operand(word) => self.operand(word, Slot::Scalar)?.converted(Scalar::Number),
            Math::Negate(operand) => match self.math(operand)? {
                Expr::Negate(twice) => *twice,
                Expr::Number(Numeral::Integer(value)) if value != i64::MIN => Expr::integer(-value),
                Expr::Number(Numeral::Float(value)) => Expr::Number(Numeral::Float(-value)),
                other => Expr::Negate(Box::new(other)),
            },
            Math::Chain(first, rest) => {
                let first = Box::new(self.math(first)?);
                let rest =
                    rest.iter().map(|(operator, operand)| Ok((*operator, self.math(operand)?)));
                Expr::Chain(first, rest.collect::<Checked<_>>()?)
            }
        })
    }

    pub(super) fn condition(&self, condition: &ast::Condition) -> Checked<Condition> {
        let each = |parts: &[ast::Condition]| {
            parts.iter().map(|part| self.condition(part)).collect::<Checked<_>>()
        };
        Ok(match condition {
            ast::Condition::All(parts) => Condition::All(each(parts)?),
            ast::Condition::Any(parts) => Condition::Any(each(parts)?),
            ast::Condition::Compare(left, comparison, right) => {
                let span = left.span.to(right.span);
                let (left, right) =
                    (self.operand(left, Slot::Anything)?, self.operand(right, Slot::Anything)?);
                let (ty, other) = (left.ty(), right.ty());
                if ty != other {
                    return refuse(span, format!("a {ty} cannot be compared with a {other}"));
                }
                if !ty.is_scalar()
                    && !matches!(comparison, Comparison::Equal | Comparison::NotEqual)
                {
                    return refuse(
                        span,
                        format!("one {ty} can only be EQUAL or NOT EQUAL to another"),
                    );
                }
                Condition::Compare(left, *comparison, right)
            }
            ast::Condition::Member { item, container: word, negated } => {
                let item = self.operand(item, Slot::Scalar)?;
                let container = self.place(word, Slot::Container)?;
                let item = match container.ty.containers[..] {
                    [.., Container::Map] => item,
                    [Container::List] => item.converted(container.ty.scalar),
                    _ => {
                        return refuse(
                            word.span,
                            format!("IN cannot search a {}, which holds containers", container.ty),
                        );
                    }
                };
                Condition::Member { item, container, negated: *negated }
            }
        })
    }
}
