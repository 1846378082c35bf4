//! What a generator's iterator may borrow. In every edition of Rust, `use<..>` says that, but it can
//! only list what has a name.

use super::Callee;
use crate::emit::{Case, Names};
use crate::lang::hiko::ast;
use crate::lang::hiko::tokens::{self, Token, rust};
use proc_macro2::{Delimiter, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Lifetime;

pub struct Captures {
    /// Whether elided lifetimes and `impl Trait` parameters get names.
    names_lifetimes: bool,
    names_types: bool,
    /// Whether an elided lifetime in the result is the first one among the parameters.
    result_borrows_first: bool,
    lifetimes: Vec<TokenStream>,
    types: Vec<TokenStream>,
    /// Those of `types` that are `const`.
    constants: Vec<String>,
    new_lifetimes: Vec<Lifetime>,
    new_types: Vec<TokenStream>,
    lifetime_names: Names,
    type_names: Names,
}

fn is_elided(tokens: &[Token], index: usize) -> bool {
    let next = tokens.get(index + 1);
    (tokens[index].is("&") && !next.is_some_and(|next| next.is("'")))
        || (tokens[index].is("'") && next.is_some_and(|next| next.is("_")))
}

/// From `Fn(..)` on, an elided lifetime is that closure's own.
fn before_closure_type(tokens: &[Token]) -> usize {
    let starts = |pair: &[Token]| {
        pair[0].is_ident() && !pair[0].is("mut") && pair[1].is_group(Delimiter::Parenthesis)
    };
    tokens.windows(2).position(starts).unwrap_or(tokens.len())
}

fn count_elided(tokens: &[Token]) -> usize {
    (0..before_closure_type(tokens))
        .map(|index| usize::from(is_elided(tokens, index)) + count_elided(&tokens[index].inside))
        .sum()
}

/// The tokens up to the first comma or unmatched `>` outside angle brackets.
fn first_in_list(tokens: &[Token]) -> &[Token] {
    let mut depth = 0;
    let is_end = |(index, token): (usize, &Token)| {
        depth += i32::from(token.is("<"))
            - i32::from(token.is(">") && !(index > 0 && tokens[index - 1].is("-")));
        depth < 0 || (depth == 0 && (token.is(",") || token.is(";")))
    };
    &tokens[..tokens.iter().enumerate().position(is_end).unwrap_or(tokens.len())]
}

impl Captures {
    pub fn of(callee: &Callee, is_generator: bool, is_boxed: bool) -> Captures {
        let (ast, outer) = (callee.ast, callee.owner.map_or(&[][..], |owner| owner.generics));
        let mut spelled = Vec::new();
        [ast.tokens, outer].into_iter().for_each(|tokens| {
            tokens::visit(tokens, &mut |group, index| spelled.push(group[index].text.as_str()))
        });
        let receiver = |parameter: &ast::Parameter| {
            usize::from(
                parameter.pattern.last().is_some_and(|last| last.is("self"))
                    && is_elided(parameter.pattern, 0),
            )
        };
        let elided: usize = ast
            .parameters
            .iter()
            .map(|parameter| receiver(parameter) + count_elided(parameter.ty))
            .sum();
        // A bound cannot be put on `'_`.
        let has_others = || {
            let has_impl = |parameter: &ast::Parameter| {
                tokens::contains(parameter.ty, |token| token.is("impl"))
            };
            !outer.is_empty() || !ast.generics.is_empty() || ast.parameters.iter().any(has_impl)
        };
        let names_lifetimes = is_generator && (elided > 1 || (is_boxed && has_others()));
        let mut lifetimes = Vec::from_iter((elided == 1 && !names_lifetimes).then(|| quote!('_)));
        let (mut types, mut constants) = (Vec::new(), Vec::new());
        for mut rest in [outer, ast.generics] {
            while let parameter @ [first, ..] = first_in_list(rest) {
                match parameter {
                    [_, _, ..] if first.is("'") => lifetimes.push(rust(&parameter[..2])),
                    [_, name, ..] if first.is("const") => {
                        types.push(name.tree.to_token_stream());
                        constants.push(name.text.clone());
                    }
                    _ => types.push(first.tree.to_token_stream()),
                }
                rest = &rest[(parameter.len() + 1).min(rest.len())..];
            }
        }
        let (lifetime_names, type_names) =
            (Names::new(Case::Snake, &spelled), Names::new(Case::Camel, &spelled));

        Captures {
            names_lifetimes,
            names_types: is_generator,
            result_borrows_first: match ast.parameters.first() {
                Some(first) if first.ty.is_empty() && first.pattern[0].is("&") => {
                    receiver(first) == 1
                }
                _ => elided == 1,
            },
            lifetimes,
            types,
            constants,
            new_lifetimes: Vec::new(),
            new_types: Vec::new(),
            lifetime_names,
            type_names,
        }
    }

    pub fn name_in(&mut self, tokens: &[Token]) -> TokenStream {
        if !self.names_types {
            return rust(tokens);
        }
        let (mut code, mut index) = (TokenStream::new(), 0);
        let end = before_closure_type(tokens);
        while let Some(token) = tokens.get(index).filter(|_| index < end) {
            index += 1;
            if token.is("impl") {
                let bounds = first_in_list(&tokens[index..]);
                let (name, named_bounds) = (self.type_names.claim("T"), self.name_in(bounds));
                self.new_types.push(quote!(#name: #named_bounds));
                self.types.push(name.to_token_stream());
                code.extend(quote!(#name));
                index += bounds.len();
            } else if self.names_lifetimes && is_elided(tokens, index - 1) {
                let letter = char::from(b'a' + (self.new_lifetimes.len() % 26) as u8);
                let lifetime = self.new_lifetime(&letter.to_string());
                code.extend(if token.is("&") { quote!(&#lifetime) } else { quote!(#lifetime) });
                index += usize::from(token.is("'"));
            } else {
                code.extend(if token.delimiter().is_some() {
                    token.around(self.name_in(&token.inside))
                } else {
                    rust(std::slice::from_ref(token))
                });
            }
        }
        code.extend(rust(&tokens[index..]));
        code
    }

    /// The result's type, in which an elided lifetime has the name that its parameter got.
    pub fn result(&self, tokens: &[Token]) -> TokenStream {
        let lifetime = self.new_lifetimes.first().filter(|_| self.result_borrows_first);
        let (Some(lifetime), 1..) = (lifetime, count_elided(tokens)) else { return rust(tokens) };
        let at = (0..tokens.len())
            .find(|&at| is_elided(tokens, at) || count_elided(&tokens[at].inside) > 0);
        let (before, [token, after @ ..]) = tokens.split_at(at.unwrap_or(0)) else {
            return rust(tokens);
        };
        let (named, after) = match token.text.as_str() {
            "&" => (quote!(&#lifetime), after),
            "'" => (quote!(#lifetime), &after[1..]),
            _ => (token.around(self.result(&token.inside)), after),
        };
        [rust(before), named, self.result(after)].into_iter().collect()
    }

    /// A recursive call is boxed as a `dyn`, which must name one lifetime that all it holds outlives.
    /// Adds such a one, if none of them will do, and gives the bounds that say so.
    pub fn outliving(&mut self) -> Vec<TokenStream> {
        let held = Vec::from_iter(
            self.list().into_iter().filter(|name| !self.constants.contains(&name.to_string())),
        );
        if held.len() == self.lifetimes.len() + self.new_lifetimes.len() && held.len() < 2 {
            return Vec::new();
        }
        let lifetime = self.new_lifetime("all");
        held.iter().map(|name| quote!(#name: #lifetime)).collect()
    }

    fn new_lifetime(&mut self, name: &str) -> Lifetime {
        let name = self.lifetime_names.claim(name);
        let lifetime = Lifetime::new(&format!("'{name}"), Span::call_site());
        self.new_lifetimes.push(lifetime.clone());
        lifetime
    }

    pub fn list(&self) -> Vec<TokenStream> {
        let new = self.new_lifetimes.iter().map(ToTokens::to_token_stream);
        self.lifetimes.iter().cloned().chain(new).chain(self.types.iter().cloned()).collect()
    }

    pub fn generics(&self, own: &[Token]) -> Option<TokenStream> {
        let own = own.split_last().filter(|(last, _)| last.is(",")).map_or(own, |(_, rest)| rest);
        let lifetimes = self.new_lifetimes.iter().map(ToTokens::to_token_stream);
        let all: Vec<TokenStream> = lifetimes
            .chain((!own.is_empty()).then(|| rust(own)))
            .chain(self.new_types.iter().cloned())
            .collect();
        (!all.is_empty()).then(|| quote!(<#(#all),*>))
    }
}
