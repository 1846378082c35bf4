//! What a generator's iterator may borrow. In every edition of Rust, `use<..>` says that, but it can
//! only list what has a name. Where a type may hide a lifetime, a macro of the runtime's captures all.

use super::{Callee, Context};
use crate::emit::{Case, Names};
use crate::lang::hiko::ast;
use crate::lang::hiko::tokens::{self, Token, rust};
use crate::options::Target;
use proc_macro2::{Delimiter, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Lifetime;

/// Common types and traits of the standard library that have no lifetime parameter.
const WITHOUT_LIFETIME: &str = "Arc AsRef BTreeMap BTreeSet Box BufRead Cell Clone Copy Debug Display Eq \
    Fn FnMut FnOnce Hash HashMap HashSet Into IntoIterator Iterator Option Ord PathBuf Rc Read RefCell \
    Result Self Send String Sync Vec VecDeque _ str";

pub struct Captures {
    /// Whether the signature may have a lifetime that it does not spell.
    is_incomplete: bool,
    /// For a recursive generator, the lifetime that all it holds outlives, if it needs a new one.
    common: Option<Lifetime>,
    /// The parameters that must be declared to outlive that, by their types' first tokens.
    hiding: Vec<crate::source::Span>,
    /// Whether `Self` has an anonymous lifetime.
    self_borrows: bool,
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
    /// Each with its bounds.
    new_types: Vec<(TokenStream, TokenStream)>,
    lifetime_names: Names,
    /// For new lifetimes, the last first.
    free_letters: Vec<char>,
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

/// Whether a type may have a lifetime that it does not spell, as `Cow<str>` has.
fn may_hide_lifetime(ty: &[Token], is_known: &impl Fn(&Token) -> bool) -> bool {
    let text = |at: usize| ty.get(at).map_or("", |token| token.text.as_str());
    let after_closure = before_closure_type(ty);
    ty.iter().enumerate().any(|(at, token)| {
        let is_type = token.is_name()
            && text(at.wrapping_sub(1)) != "'"
            && ![":", "="].contains(&text(at + 1))
            && (text(at + 1), text(at + 2)) != ("<", "'");
        let is_unseen = at > after_closure && (token.is("_") || token.is(","));
        (is_type && !is_known(token))
            || is_unseen
            || (at != after_closure + 1 && may_hide_lifetime(&token.inside, is_known))
    })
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

fn lifetime(names: &mut Names, name: &str) -> Lifetime {
    Lifetime::new(&format!("'{}", names.claim(name)), Span::call_site())
}

impl Captures {
    pub fn of(cx: &Context, callee: &Callee, is_generator: bool, is_boxed: bool) -> Captures {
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
        let mut lifetimes = Vec::new();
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
        let is_known = |name: &Token| {
            types.iter().any(|ty| name.is(&ty.to_string()))
                || cx.item_names.has_lifetime(&name.text).map_or_else(
                    || name.is_primitive() || WITHOUT_LIFETIME.split(' ').any(|it| name.is(it)),
                    |has_lifetime| !has_lifetime,
                )
        };
        let may_hide = |ty: &[Token]| is_generator && may_hide_lifetime(ty, &is_known);
        let parameter_types = || ast.parameters.iter().map(|parameter| parameter.ty);
        let in_parameters =
            |word| parameter_types().any(|ty| tokens::contains(ty, |it| it.is(word)));
        let self_borrows = callee.owner.is_some_and(|owner| count_elided(owner.head) > 0);
        // Around a macro, any name may mean another type.
        let is_incomplete =
            cx.setting.target == Target::Macro || self_borrows || parameter_types().any(may_hide);
        let borrows_self = ast.parameters.first().is_some_and(|first| receiver(first) == 1);

        // Behind a reference, a hidden lifetime outlives that of the reference. A new lifetime among
        // the parameters must not leave it unclear which one the result has elided.
        let spells_lifetime = elided > 0 || in_parameters("'");
        let result_elides = count_elided(ast.result) > 0;
        let can_add_lifetime =
            borrows_self || !(may_hide(ast.result) || (result_elides && spells_lifetime));
        let hiding = parameter_types()
            .filter(|ty| is_boxed && can_add_lifetime && may_hide(ty) && !ty[0].is("&"));
        let hiding = Vec::from_iter(hiding.map(|ty| ty[0].span));
        let held = elided + lifetimes.len() + hiding.len() + usize::from(self_borrows);
        let has_types = types.len() > constants.len() || in_parameters("impl");
        let needs_common = is_boxed && (held > 1 || has_types || !hiding.is_empty());

        // `'_` can stand only for the one lifetime of the parameters, or for that of `&self`.
        let is_ambiguous = elided > 1 || (!borrows_self && !lifetimes.is_empty());
        let names_types = is_generator && (is_boxed || !is_incomplete);
        let names_lifetimes = names_types && (is_ambiguous || needs_common);
        if elided == 1 && !names_lifetimes {
            lifetimes.insert(0, quote!('_));
        }
        let mut lifetime_names = Names::new(Case::Snake, &spelled);
        Captures {
            is_incomplete,
            common: needs_common.then(|| lifetime(&mut lifetime_names, "all")),
            result_borrows_first: borrows_self
                || elided == 1
                || (elided == 0 && !hiding.is_empty()),
            hiding,
            self_borrows,
            names_lifetimes,
            names_types,
            lifetimes,
            types,
            constants,
            new_lifetimes: Vec::new(),
            new_types: Vec::new(),
            lifetime_names,
            free_letters: ('a'..='y')
                .rev()
                .filter(|it| !spelled.contains(&&*it.to_string()))
                .collect(),
            type_names: Names::new(Case::Camel, &spelled),
        }
    }

    pub fn parameter_type(&mut self, ty: &[Token], runtime: &TokenStream) -> TokenStream {
        let (named, common) = (self.name_in(ty), &self.common);
        match ty.first() {
            Some(first) if self.hiding.contains(&first.span) => {
                quote!(#runtime::Outliving<#common, #named>)
            }
            _ => named,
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
                self.new_types.push((name.to_token_stream(), named_bounds));
                self.types.push(name.to_token_stream());
                code.extend(quote!(#name));
                index += bounds.len();
            } else if self.names_lifetimes && is_elided(tokens, index - 1) {
                let letter = self.free_letters.pop().unwrap_or('z');
                let lifetime = lifetime(&mut self.lifetime_names, &letter.to_string());
                self.new_lifetimes.push(lifetime.clone());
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
        let lifetime = self
            .new_lifetimes
            .first()
            .or(self.common.as_ref())
            .filter(|_| self.result_borrows_first);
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

    fn named(&self) -> impl Iterator<Item = TokenStream> {
        let new = self.new_lifetimes.iter().map(ToTokens::to_token_stream);
        self.lifetimes.iter().cloned().chain(new).chain(self.types.iter().cloned())
    }

    /// The generator's result type.
    pub fn iterator(&self, item: TokenStream, runtime: &TokenStream) -> TokenStream {
        if self.is_incomplete {
            return quote!(#runtime::iterator!(#item));
        }
        let captured = self.common.iter().map(ToTokens::to_token_stream).chain(self.named());
        quote!(impl Iterator<Item = #item> + use<#(#captured),*>)
    }

    /// The function's generic parameters, and further bounds for its `where`. A recursive call is boxed
    /// as a `dyn`, which must name one lifetime that all it holds outlives.
    pub fn generics(&self, mut own: &[Token]) -> (Option<TokenStream>, Vec<TokenStream>) {
        let lifetimes = self.new_lifetimes.iter().chain(&self.common);
        let (mut all, mut exempt) =
            (Vec::from_iter(lifetimes.map(ToTokens::to_token_stream)), self.constants.clone());
        let mut parameters = Vec::new();
        while let parameter @ [first, ..] = first_in_list(own) {
            match parameter.iter().position(|token| token.is(":")).filter(|_| !first.is("const")) {
                Some(colon) => parameters
                    .push((rust(&parameter[..colon]), Some(rust(&parameter[colon + 1..])))),
                None => parameters.push((rust(parameter), None)),
            }
            own = &own[(parameter.len() + 1).min(own.len())..];
        }
        parameters.extend(
            self.new_types.iter().map(|(name, bounds)| (name.clone(), Some(bounds.clone()))),
        );
        for (name, bounds) in parameters {
            exempt.extend(bounds.is_some().then(|| name.to_string()));
            let common = self.common.iter();
            all.push(bounds.map_or(name.clone(), |bounds| quote!(#name: #(#common +)* #bounds)));
        }
        let held = self.named().filter(|name| !exempt.contains(&name.to_string()));
        let held = held.chain(self.self_borrows.then(|| quote!(Self)));
        let bounds =
            held.filter_map(|name| self.common.as_ref().map(|common| quote!(#name: #common)));
        ((!all.is_empty()).then(|| quote!(<#(#all),*>)), bounds.collect())
    }
}
