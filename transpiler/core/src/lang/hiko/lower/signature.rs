//! A function's signature, around its body.

use super::Callee;
use super::binding::Binding;
use super::captures::Captures;
use super::function::{Function, Outcome, Within};
use crate::emit::Code;
use crate::flow::{self, Leaf, Stmt};
use crate::lang::hiko::ast::{self, Kind};
use crate::lang::hiko::tokens::{self, rust};
use crate::options::Target;
use crate::source::{Diagnostic, Span};
use proc_macro2::{Delimiter, TokenStream};
use quote::{ToTokens, quote};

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
        // A trait's method can have no lifetimes but the trait's.
        let is_of_trait = callee.owner.is_some_and(|owner| owner.is_of_trait);
        let is_boxed = is_generator && !is_of_trait && cx.recursion.is_recursive(callee);
        let mut captures = Captures::of(cx, callee, is_generator, is_boxed);
        let mut prelude = TokenStream::new();
        let parameters: Vec<TokenStream> = ast
            .parameters
            .iter()
            .map(|parameter| self.parameter(parameter, &mut captures, &mut prelude))
            .collect();
        if let Some(name) = ast.throws.iter().flatten().next().filter(|_| is_of_trait) {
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
        let (code, lints) = (self.finish(stmts, generator), cx.allowed_lints());

        let mut result =
            if ast.result.is_empty() { quote!(()) } else { captures.result(ast.result) };
        if !callee.errors.is_empty() {
            let (wrapper, error) = (&cx.result, &cx.error_type);
            result = quote!(#wrapper<#result, #error>);
        }
        let (generics, bounds) = captures.generics(ast.generics);
        if is_generator {
            result = captures.iterator(result, runtime);
        }
        let result = (is_generator || !callee.errors.is_empty() || !ast.result.is_empty())
            .then(|| quote!(-> #result));
        let is_entry =
            cx.setting.target == Target::Program && callee.owner.is_none() && ast.name.is("main");
        let name = if is_entry { cx.main_name() } else { ast.name.ident(&ast.name.text) };
        let (attributes, lead) =
            ast.lead.split_at(2 * ast.lead.chunks(2).take_while(|pair| pair[0].is("#")).count());
        let [attributes, lead, own_bounds] =
            [attributes, lead, ast.where_clause.get(1..).unwrap_or_default()].map(rust);
        let where_clause = (!bounds.is_empty() || !own_bounds.is_empty())
            .then(|| quote!(where #(#bounds,)* #own_bounds));
        let body = ast.tokens[ast.tokens.len() - 1].around(quote!(#prelude #code));
        let signature = quote!(#lead #name #generics(#(#parameters),*) #result #where_clause);
        self.outcome.code = quote!(#attributes #lints #signature #body);
        self.outcome
    }

    fn parameter(
        &mut self,
        parameter: &'a ast::Parameter<'a>,
        captures: &mut Captures,
        prelude: &mut TokenStream,
    ) -> TokenStream {
        let ast::Parameter { mutable, pattern, ty } = *parameter;
        let (colon, named_type) =
            ((!ty.is_empty()).then(|| quote!(:)), captures.parameter_type(ty, &self.cx.runtime));
        let Some(receiver) = pattern.last().filter(|last| last.is("self")) else {
            let is_iterator = self.is_iterator_type(ty);
            let is_name = matches!(pattern, [name] if name.is_name());
            let pattern =
                self.declare(pattern, Binding { is_iterator, ..Binding::typed(mutable, ty) });
            self.body.parameters.extend(&pattern.binds);
            if is_name && !tokens::contains(ty, |token| token.is("impl")) {
                self.body
                    .parameter_types
                    .extend(pattern.binds.iter().map(|&local| (local, rust(ty))));
            }
            // A generator only moves its parameters into its state.
            let pattern = match pattern.binds[..] {
                [local] if is_name && self.within == Within::Generator => {
                    self.body.name(local).to_token_stream()
                }
                _ => pattern.code,
            };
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
        let keyword = (mutable && !is_reference && alias.is_none()).then(|| quote!(mut));
        let (receiver, pattern) = (&receiver.tree, captures.name_in(pattern));
        prelude.extend(alias.map(|alias| quote!(let #alias = #receiver;)));
        quote!(#keyword #pattern #colon #named_type)
    }

    fn require_return(&mut self, ast: &'a ast::Function<'a>, stmts: &mut flow::Block) {
        let is_unit = matches!(ast.result, [only]
            if only.is_group(Delimiter::Parenthesis) && only.inside.is_empty());
        if ast.result.is_empty() || is_unit || !flow::can_complete(stmts) {
            return;
        }
        let last = ast.body.stmts.iter().rfind(|stmt| !matches!(stmt.kind, Kind::Comment(_)));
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
                Span { start: end.span.end - 1, ..end.span },
                format!("`{}` can reach its end without a `return`", ast.name.text),
            ),
        };
        self.report(fault);
        stmts.push(Stmt::Diverge(Leaf::plain(Code::primary(quote!(unreachable!())))));
    }
}
