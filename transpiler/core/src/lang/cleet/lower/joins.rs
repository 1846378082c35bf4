//! `+` on strings. The operands go to the runtime together, so no string is made in between.

use super::function::Builder;
use super::parts::MAX_WHOLE;
use super::values::Value;
use crate::emit::Code;
use crate::lang::cleet::tree::*;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// The longest tuple that the runtime takes as a `Piece`.
const MAX_PIECES: usize = 16;

impl Builder<'_> {
    /// Strings as one `Piece` of the runtime's. `n.string` is just `n` there.
    pub fn pieces(&mut self, strings: &[Expr]) -> TokenStream {
        if strings.len() > MAX_WHOLE {
            return self.outlined_pieces(strings);
        }
        let mut pieces = Vec::from_iter(strings.iter().map(|string| self.piece(string)));
        while pieces.len() > MAX_PIECES {
            pieces = pieces.chunks(MAX_PIECES).map(tuple).collect();
        }
        tuple(&pieces)
    }

    fn outlined_pieces(&mut self, strings: &[Expr]) -> TokenStream {
        if strings.len() <= MAX_PIECES {
            return self.pieces(strings);
        }
        let length = strings.len().div_ceil(MAX_PIECES).max(MAX_PIECES);
        tuple(&Vec::from_iter(strings.chunks(length).map(|part| {
            let text = self.outlined(|builder| join(builder.outlined_pieces(part)));
            self.cx.as_str(text).into_token_stream()
        })))
    }

    pub fn piece(&mut self, string: &Expr) -> TokenStream {
        let Expr { kind, operands, .. } = string.unconverted();
        match kind {
            ExprKind::Unary(Unary::ToString) => self.value(&operands[0]).code.into_token_stream(),
            ExprKind::Join => self.pieces(operands),
            _ => {
                let text = self.value(string);
                self.cx.as_str(text).into_token_stream()
            }
        }
    }
}

pub fn join(pieces: TokenStream) -> Value {
    Value::owned(Code::primary(quote!(cleet::join(#pieces))), Type::STRING)
}

fn tuple(parts: &[TokenStream]) -> TokenStream {
    if let [only] = parts { only.clone() } else { quote!((#(#parts),*)) }
}
