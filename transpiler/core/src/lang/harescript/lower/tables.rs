//! Large literals. LLVM takes minutes over the code that would build one, so it is written as HSON.

use super::{rust_type, tokens};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::Write;

/// A literal with fewer elements or cells is not looked at.
const MIN_LENGTH: usize = 64;
const MIN_VALUES: usize = 1000;
const MAX_DEPTH: usize = 16;

#[derive(Default)]
struct Table {
    hson: String,
    values: usize,
}

/// The code for a value, if it is a large array or record of literals.
pub fn table(value: &Expr) -> Option<TokenStream> {
    let parts = if value.is_routine(Routine::ArrayFrom) { &value.operands[0] } else { value };
    if parts.operands.len() < MIN_LENGTH {
        return None;
    }
    let mut table = Table::default();
    table.write(value, 0).filter(|()| table.values >= MIN_VALUES)?;
    let (ty, text) = (rust_type(value.ty), tokens(&format!("r#\"hson:{}\"#", table.hson)));
    Some(quote!(wh::table::<#ty>(#text)))
}

impl Table {
    fn write(&mut self, value: &Expr, depth: usize) -> Option<()> {
        match (&value.kind, &value.operands[..]) {
            _ if depth > MAX_DEPTH => None,
            (Kind::Wrap, [inner]) => self.write(inner, depth),
            (Kind::Literal(literal), _) => self.literal(literal, ""),
            (Kind::Negate, [Expr { kind: Kind::Literal(number), .. }]) => self.literal(number, "-"),
            (Kind::Default, _) if value.ty == RECORD => self.hson.write_char('*').ok(),
            (Kind::Default, _) if value.ty.is_array => {
                write!(self.hson, "{}a[]", tag(value.ty)?).ok()
            }
            (Kind::Record(keys), values) => self.list(['{', '}'], keys, values, depth),
            (_, [list]) if value.is_routine(Routine::ArrayFrom) => {
                write!(self.hson, "{}a", tag(value.ty)?).ok()?;
                self.list(['[', ']'], &[], &list.operands, depth)
            }
            _ => None,
        }
    }

    fn list(
        &mut self,
        ends: [char; 2],
        keys: &[String],
        values: &[Expr],
        depth: usize,
    ) -> Option<()> {
        self.hson.push(ends[0]);
        for (position, value) in values.iter().enumerate() {
            self.hson.extend((position > 0).then_some(','));
            self.hson.extend((depth == 0).then_some('\n'));
            if let Some(key) = keys.get(position) {
                self.string(key)?;
                self.hson.push(':');
            }
            self.write(value, depth + 1)?;
        }
        self.hson.write_char(ends[1]).ok()
    }

    fn literal(&mut self, literal: &Literal, sign: &str) -> Option<()> {
        self.values += 1;
        let (tag, digits) = match literal {
            Literal::String(bytes) => return self.string(str::from_utf8(bytes).ok()?),
            Literal::Boolean(holds) => ("", holds.to_string()),
            Literal::Integer(number) => ("", number.to_string()),
            Literal::Integer64(number) => ("i64 ", number.to_string()),
            Literal::Money(units @ 0..) => {
                ("m ", format!("{}.{:05}", units / 100_000, units % 100_000))
            }
            Literal::Money(units) => {
                return self.literal(
                    &Literal::Money(units.checked_neg()?),
                    sign.is_empty().then_some("-")?,
                );
            }
            Literal::Float(number) => ("f ", number.is_finite().then(|| number.to_string())?),
        };
        (sign.is_empty() || !digits.starts_with('-'))
            .then(|| write!(self.hson, "{tag}{sign}{digits}"))?
            .ok()
    }

    fn string(&mut self, text: &str) -> Option<()> {
        self.hson.push('"');
        for unit in text.encode_utf16() {
            match u8::try_from(unit) {
                Ok(byte @ b' '..=b'~') if !b"\"#\\".contains(&byte) => self.hson.push(byte.into()),
                _ => write!(self.hson, "\\u{unit:04X}").ok()?,
            }
        }
        self.hson.write_char('"').ok()
    }
}

/// What HSON calls the elements of an array.
fn tag(array: Type) -> Option<&'static str> {
    let tags = [
        (VARIANT, "v"),
        (INTEGER, "i"),
        (INTEGER64, "i64"),
        (MONEY, "m"),
        (FLOAT, "f"),
        (BOOLEAN, "b"),
        (STRING, "s"),
        (RECORD, "r"),
    ];
    Some(tags.iter().find(|tag| tag.0 == array.element())?.1)
}
