//! Patterns pass through, with their variables declared.

use super::binding::Binding;
use super::function::Function;
use crate::flow::{LocalId, Pattern};
use crate::lang::hiko::tokens::{Token, is_single_colon, rust};
use proc_macro2::{Delimiter, TokenStream};
use quote::quote;

/// Whether a token of a pattern names a new variable, by Rust's conventions.
pub fn is_binder(tokens: &[Token], index: usize) -> bool {
    let token = &tokens[index];
    let is_path = index > 0 && tokens[index - 1].is(":") && !is_single_colon(tokens, index - 1);
    let goes_on = tokens
        .get(index + 1)
        .is_some_and(|next| next.is(":") || next.is("!") || next.delimiter().is_some());
    token.is_name()
        && !token.is_capitalised()
        && !["_", "true", "false"].contains(&token.text.as_str())
        && !is_path
        && !goes_on
}

impl Function<'_, '_> {
    /// Brings a pattern's variables into scope.
    pub fn declare(&mut self, pattern: &[Token], mut binding: Binding) -> Pattern {
        if let [name] = pattern
            && name.is_name()
            && !name.is("_")
        {
            let local = self.declare_name(name, binding.clone());
            let (keyword, name) = (binding.mutable.then(|| quote!(mut)), self.body.name(local));
            return Pattern { code: quote!(#keyword #name), binds: vec![local] };
        }
        (binding.is_mutable_reference, binding.is_iterator, binding.is_bool) =
            (false, false, false);
        self.declare_parts(pattern, &binding, &is_binder)
    }

    pub fn declare_parts(
        &mut self,
        pattern: &[Token],
        binding: &Binding,
        binds: &dyn Fn(&[Token], usize) -> bool,
    ) -> Pattern {
        let mut bound = Vec::new();
        let code = self.pattern_code(pattern, false, binding, binds, &mut bound);
        Pattern { code, binds: bound.into_iter().map(|(_, local)| local).collect() }
    }

    fn pattern_code(
        &mut self,
        tokens: &[Token],
        in_braces: bool,
        binding: &Binding,
        binds: &dyn Fn(&[Token], usize) -> bool,
        bound: &mut Vec<(String, LocalId)>,
    ) -> TokenStream {
        let mut code = TokenStream::new();
        for (index, token) in tokens.iter().enumerate() {
            let lead = tokens[..index]
                .iter()
                .rev()
                .take_while(|before| ["let", "ref", "mut"].contains(&before.text.as_str()))
                .count();
            let before = (index - lead).checked_sub(1).map(|before| &tokens[before]);
            let is_of_reference =
                |word: &Token| word.is("mut") && before.is_some_and(|before| before.is("&"));
            let is_lead =
                ["let", "ref", "mut"].contains(&token.text.as_str()) && !is_of_reference(token);
            if token.delimiter().is_some() {
                code.extend(token.around(self.pattern_code(
                    &token.inside,
                    token.is_group(Delimiter::Brace),
                    binding,
                    binds,
                    bound,
                )));
            } else if binds(tokens, index) {
                let modes: Vec<&Token> = tokens[index - lead..index]
                    .iter()
                    .filter(|mode| !mode.is("let") && !is_of_reference(mode))
                    .collect();
                let binding = Binding {
                    mutable: binding.mutable || matches!(modes[..], [only] if only.is("mut")),
                    ..binding.clone()
                };
                // Each side of a `|` binds the same variables.
                let local = bound
                    .iter()
                    .find(|known| known.0 == token.text)
                    .map(|known| known.1)
                    .unwrap_or_else(|| {
                        let local = self.declare_name(token, binding.clone());
                        bound.push((token.text.clone(), local));
                        local
                    });
                let (name, trees) = (self.body.name(local), modes.iter().map(|mode| &mode.tree));
                let is_shorthand = in_braces && before.is_none_or(|before| before.is(","));
                let field =
                    (is_shorthand && *name != token.text).then_some(&token.tree).into_iter();
                code.extend(
                    match (
                        binding.mutable && modes.is_empty(),
                        before.is_some_and(|before| before.is("&")),
                    ) {
                        (true, true) => quote!((mut #name)),
                        (true, false) => quote!(#(#field:)* mut #name),
                        _ => quote!(#(#field:)* #(#trees)* #name),
                    },
                );
            } else if !is_lead {
                code.extend(if token.is("int") && !is_single_colon(tokens, index + 1) {
                    rust(std::slice::from_ref(token))
                } else {
                    token.tree.clone().into()
                });
            }
        }
        code
    }
}
