//! A function's signature, around its body.

use super::Callee;
use super::function::{Function, Outcome, Within};
use super::variables::Binding;
use crate::emit::{Case, Code, Names};
use crate::flow::{self, Leaf, Stmt};
use crate::lang::hiko::ast::{self, Kind};
use crate::lang::hiko::tokens::{self, Token, rust};
use crate::source::Diagnostic;
use crate::transpile::Target;
use proc_macro2::{Delimiter, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Lifetime;

impl<'a> Function<'a, '_> {
    /// The declared result, if a `let` may have it as its type.
    pub fn result_type(&self) -> Option<TokenStream> {
        let result = self.callee?.ast.result;
        (!result.is_empty() && !tokens::contains(result, |token| token.is("impl") || token.is("!")))
            .then(|| rust(result))
    }

    pub fn lower_item(mut self, callee: &'a Callee<'a>) -> Outcome {
        let (cx, ast) = (self.cx, callee.ast);
        let is_generator = self.within == Within::Generator;
        let mut captures = Captures::of(callee, is_generator);
        let mut prelude = TokenStream::new();
        let parameters: Vec<TokenStream> = ast
            .parameters
            .iter()
            .map(|parameter| self.parameter(parameter, &mut captures, &mut prelude))
            .collect();
        if let (true, Some(name)) = (
            callee.owner.is_some_and(|owner| owner.is_of_trait),
            ast.throws.iter().flatten().next(),
        ) {
            self.refuse(name.span, "a trait's method cannot throw");
        }

        let mut stmts = self.whole_body(&ast.body.stmts);
        if !ast.body.yields {
            self.require_return(ast, &mut stmts);
        }
        let runtime = &cx.runtime;
        let generator = is_generator.then(|| flow::Generator {
            protocol: None,
            item: self.result_type(),
            runtime: quote!(#runtime),
        });
        let (code, lints) = self.finish(stmts, generator);

        let mut result = if ast.result.is_empty() { quote!(()) } else { rust(ast.result) };
        if !callee.errors.is_empty() {
            let (wrapper, error) = (&cx.result, &cx.error_type);
            result = quote!(#wrapper<#result, #error>);
        }
        if is_generator {
            let captured = captures.list();
            result = quote!(impl Iterator<Item = #result> + use<#(#captured),*>);
        }
        let result = (is_generator || !callee.errors.is_empty() || !ast.result.is_empty())
            .then(|| quote!(-> #result));
        let is_entry =
            cx.setting.target == Target::Program && callee.owner.is_none() && ast.name.is("main");
        let name = if is_entry { cx.main_name() } else { ast.name.ident(&ast.name.text) };
        let (attributes, lead) =
            ast.lead.split_at(2 * ast.lead.chunks(2).take_while(|pair| pair[0].is("#")).count());
        let [attributes, lead, where_clause] = [attributes, lead, ast.where_clause].map(rust);
        let (generics, braces) =
            (captures.generics(ast.generics), &ast.tokens[ast.tokens.len() - 1]);
        let body = braces.around(quote!(#prelude #code));
        self.outcome.code = quote!(#attributes #lints #lead #name #generics(#(#parameters),*) #result #where_clause #body);
        self.outcome
    }

    fn parameter(
        &mut self,
        parameter: &'a ast::Parameter<'a>,
        captures: &mut Captures,
        prelude: &mut TokenStream,
    ) -> TokenStream {
        let ast::Parameter { mutable, pattern, ty } = *parameter;
        let (colon, named_type) = ((!ty.is_empty()).then(|| quote!(:)), captures.name_in(ty));
        let Some(receiver) = pattern.last().filter(|last| last.is("self")) else {
            let is_iterator = self.is_iterator_type(ty);
            let pattern =
                self.declare(pattern, Binding { is_iterator, ..Binding::typed(mutable, ty) });
            self.body.parameters.extend(&pattern.binds);
            let pattern = pattern.code;
            return quote!(#pattern #colon #named_type);
        };
        // A generator keeps `self` in its state like any variable, and only `self` can be called that.
        let alias = (self.within == Within::Generator).then(|| self.helper("this"));
        let is_reference = pattern[0].is("&");
        let binding = Binding::typed(
            mutable || pattern[0].is("mut"),
            if is_reference { pattern } else { ty },
        );
        let local = self.declare_receiver(receiver, alias.clone(), binding);
        self.body.parameters.push(local);
        let keyword = (mutable && !is_reference).then(|| quote!(mut));
        let (receiver, pattern) = (&receiver.tree, captures.name_in(pattern));
        prelude.extend(alias.map(|alias| quote!(let #alias = #receiver;)));
        quote!(#keyword #pattern #colon #named_type)
    }

    fn require_return(&mut self, ast: &'a ast::Function<'a>, stmts: &mut flow::Block) {
        let is_unit = matches!(ast.result, [only] if only.is_group(Delimiter::Parenthesis) && only.inside.is_empty());
        if ast.result.is_empty() || is_unit || !flow::can_complete(stmts) {
            return;
        }
        let last = ast.body.stmts.iter().rfind(|stmt| !matches!(stmt.kind, Kind::Remark(_)));
        // Only rustc can tell that the cases cover every value, and it knows that only of patterns.
        if last.is_some_and(|last| matches!(last.kind, Kind::Switch(_)))
            && self.close_last_switch(stmts)
        {
            return;
        }
        let end = &ast.tokens[ast.tokens.len() - 1];
        let fault = match last.map(|last| &last.kind) {
            Some(Kind::Expr(value)) if !value.assigns() => {
                Diagnostic::error(value.span(), "a function gives its value with `return`")
            }
            _ => Diagnostic::error(
                crate::source::Span { start: end.span.end - 1, ..end.span },
                format!("`{}` can reach its end without a `return`", ast.name.text),
            ),
        };
        self.report(fault);
        stmts.push(Stmt::Diverge(Leaf::plain(Code::primary(quote!(unreachable!())))));
    }
}

/// What a generator's iterator may borrow. In every edition of Rust, `use<..>` says that, but it can
/// only list what has a name.
struct Captures {
    /// Whether elided lifetimes and `impl Trait` parameters get names.
    names_lifetimes: bool,
    names_types: bool,
    lifetimes: Vec<TokenStream>,
    types: Vec<TokenStream>,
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
    fn of(callee: &Callee, is_generator: bool) -> Captures {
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
        let (mut lifetimes, mut types) =
            (Vec::from_iter((elided == 1).then(|| quote!('_))), Vec::new());
        for mut rest in [outer, ast.generics] {
            while let parameter @ [first, ..] = first_in_list(rest) {
                match parameter {
                    [_, _, ..] if first.is("'") => lifetimes.push(rust(&parameter[..2])),
                    [_, name, ..] if first.is("const") => types.push(name.tree.to_token_stream()),
                    _ => types.push(first.tree.to_token_stream()),
                }
                rest = &rest[(parameter.len() + 1).min(rest.len())..];
            }
        }
        let (lifetime_names, type_names) =
            (Names::new(Case::Snake, &spelled), Names::new(Case::Camel, &spelled));
        let (names_lifetimes, names_types) = (is_generator && elided > 1, is_generator);
        Captures {
            names_lifetimes,
            names_types,
            lifetimes,
            types,
            new_lifetimes: Vec::new(),
            new_types: Vec::new(),
            lifetime_names,
            type_names,
        }
    }

    fn name_in(&mut self, tokens: &[Token]) -> TokenStream {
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
                let name = self
                    .lifetime_names
                    .claim(&char::from(b'a' + (self.new_lifetimes.len() % 26) as u8).to_string());
                let lifetime = Lifetime::new(&format!("'{name}"), Span::call_site());
                code.extend(if token.is("&") { quote!(&#lifetime) } else { quote!(#lifetime) });
                index += usize::from(token.is("'"));
                self.new_lifetimes.push(lifetime);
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

    fn list(&self) -> Vec<TokenStream> {
        let new = self.new_lifetimes.iter().map(ToTokens::to_token_stream);
        self.lifetimes.iter().cloned().chain(new).chain(self.types.iter().cloned()).collect()
    }

    fn generics(&self, own: &[Token]) -> Option<TokenStream> {
        let own = own.split_last().filter(|(last, _)| last.is(",")).map_or(own, |(_, rest)| rest);
        let lifetimes = self.new_lifetimes.iter().map(ToTokens::to_token_stream);
        let all: Vec<TokenStream> = lifetimes
            .chain((!own.is_empty()).then(|| rust(own)))
            .chain(self.new_types.iter().cloned())
            .collect();
        (!all.is_empty()).then(|| quote!(<#(#all),*>))
    }
}
