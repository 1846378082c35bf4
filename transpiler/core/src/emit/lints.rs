//! The lints that one function must allow because its script is odd.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use std::collections::BTreeSet;

#[derive(Clone, Default)]
pub struct Lints(BTreeSet<&'static str>);

impl Lints {
    pub fn allow(&mut self, lint: &'static str) {
        self.0.insert(lint);
    }

    pub fn allow_if(&mut self, needed: bool, lint: &'static str) {
        if needed {
            self.allow(lint);
        }
    }

    /// For a float literal that clippy may take for one of the constants of mathematics.
    pub fn allow_for_float(&mut self, value: f64) {
        use std::f64::consts::*;
        #[rustfmt::skip]
        const KNOWN: [f64; 21] = [
            E, EULER_GAMMA, FRAC_1_PI, FRAC_1_SQRT_2, FRAC_2_PI, FRAC_2_SQRT_PI, FRAC_PI_2, FRAC_PI_3,
            FRAC_PI_4, FRAC_PI_6, FRAC_PI_8, GOLDEN_RATIO, LN_2, LN_10, LOG2_10, LOG10_2, LOG2_E,
            LOG10_E, PI, SQRT_2, TAU,
        ];
        let digits = value.abs().to_string();
        let decimals = digits.len().saturating_sub(2);
        let is_cut_from = |known: &f64| {
            known.to_string().starts_with(&digits) || format!("{known:.decimals$}") == digits
        };
        self.allow_if(
            value.abs() < 7.0 && digits.len() > 3 && KNOWN.iter().any(is_cut_from),
            "clippy::approx_constant",
        );
    }

    pub fn extend(&mut self, more: Lints) {
        self.0.extend(more.0);
    }
}

impl ToTokens for Lints {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        if self.0.is_empty() {
            return;
        }
        let paths = self.0.iter().map(|lint| {
            let segments = lint.split("::").map(|segment| format_ident!("{segment}"));
            quote!(#(#segments)::*)
        });
        tokens.extend(quote!(#[allow(#(#paths),*)]));
    }
}
