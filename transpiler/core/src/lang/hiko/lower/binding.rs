//! What the spelling of a declaration tells of a variable's type.

use super::Errors;
use crate::lang::hiko::ast::{Atom, Expr, List, Piece, Suffix};
use crate::lang::hiko::tokens::Token;

/// Whether an expression is made of number literals alone, so that it is `Copy`, and has no type
/// of its own.
pub fn is_made_of_numbers(pieces: &[Piece]) -> bool {
    let all = |list: &List| {
        !list.items.is_empty() && list.items.iter().all(|item| is_made_of_numbers(&item.0.pieces))
    };
    pieces.iter().all(|piece| match piece {
        Piece::Operator(operator, _) => !operator.starts_with(".."),
        Piece::Cast(_) => false,
        Piece::Operand(operand) if operand.prefix.iter().any(|token| token.is("&")) => false,
        Piece::Operand(operand) => match (&operand.atom, &operand.suffixes[..]) {
            (Atom::Token(token), []) => token.is_literal() && !token.is_quoted(),
            (Atom::List(list), []) => all(list),
            (Atom::Path([name]), [Suffix::Call(list)]) => name.is("Some") && all(list),
            (Atom::If { arms, .. }, []) => arms.iter().any(|arm| all(&arm.1)),
            (Atom::Match { arms, .. }, []) => {
                arms.iter().any(|arm| is_made_of_numbers(&arm.2.pieces))
            }
            _ => false,
        },
    })
}

#[derive(Clone, Default)]
pub struct Binding {
    pub mutable: bool,
    /// It is a number, a reference or the like.
    pub has_no_drop: bool,
    pub is_mutable_reference: bool,
    pub is_iterator: bool,
    pub is_bool: bool,
    /// What it throws when it is awaited.
    pub errors: Errors,
}

impl Binding {
    pub fn untyped(mutable: bool) -> Binding {
        Binding { mutable, ..Binding::default() }
    }

    pub fn typed(mutable: bool, ty: &[Token]) -> Binding {
        fn has_no_drop(ty: &[Token]) -> bool {
            let is_plain = |token: &Token| {
                token.is_primitive()
                    || token.is_literal()
                    || token.is(",")
                    || token.is(";")
                    || (token.delimiter().is_some() && has_no_drop(&token.inside))
            };
            ty.first().is_some_and(|first| first.is("&")) || ty.iter().all(is_plain)
        }
        let is_mutable_reference = ty.first().is_some_and(|first| first.is("&"))
            && ty.iter().take(4).any(|token| token.is("mut"));
        Binding {
            mutable,
            has_no_drop: !ty.is_empty() && has_no_drop(ty),
            is_mutable_reference,
            is_bool: matches!(ty, [only] if only.is("bool")),
            ..Binding::default()
        }
    }

    pub fn of_value(mutable: bool, value: &Expr) -> Binding {
        let Some(operand) = value.as_operand() else {
            let is_cast = matches!(value.pieces[..], [.., Piece::Cast([_, ty])] if ty.is_primitive())
                && value.operators().all(|operator| operator != "+");
            return Binding { has_no_drop: is_cast, ..Binding::untyped(mutable) };
        };
        if operand.prefix.first().is_some_and(|first| first.is("&")) {
            // The temporary that such a reference keeps alive is another matter, which `let` handles.
            return Binding::typed(mutable, operand.prefix);
        }
        let is_literal = matches!(operand.atom, Atom::Token(token) if token.is_literal())
            || matches!(operand.atom, Atom::Path([word]) if word.is("true") || word.is("false"));
        // `as_mut` itself may give an `Option`.
        let lends = |name: &Token| name.text.starts_with("as_mut_") || name.is("deref_mut");
        let is_mutable_reference =
            matches!(operand.suffixes.last(), Some(Suffix::Method(name, _)) if lends(&name[1]));
        Binding {
            mutable,
            has_no_drop: is_mutable_reference || (is_literal && operand.suffixes.is_empty()),
            is_mutable_reference,
            ..Binding::default()
        }
    }
}
