//! The state of one function while it is lowered, and how its body is finished.

use super::errors::Handler;
use super::statements::Enclosing;
use super::variables::Variables;
use super::{Callee, Context, Errors};
use crate::emit::{Case, Code, Comments, Names};
use crate::flow::{self, Body, LabelId, Leaf, LocalId, Stmt};
use crate::lang::hiko::jumps::{self, Destinations};
use crate::lang::hiko::tokens::{self, Token};
use crate::lang::hiko::{ast, reachability};
use crate::options::Target;
use crate::source::{Diagnostic, Span};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::mem::take;

#[derive(Default)]
pub struct Outcome {
    pub code: TokenStream,
    /// The errors that leave the function, and all that its Rust names.
    pub thrown: Errors,
    pub named: Errors,
    pub calls: BTreeSet<usize>,
    pub diagnostics: Vec<Diagnostic>,
}

/// What `return`, `yield` and `await` mean at a point.
#[derive(Clone, Copy, PartialEq)]
pub enum Within {
    Main,
    /// The statements of a macro, inside a Rust function.
    Inline,
    Function,
    Generator,
    AsyncFunction,
    AsyncBlock,
}

pub struct Function<'a, 'c> {
    pub cx: &'a Context<'a>,
    pub comments: &'c mut Comments,
    /// `None` for the script's own statements.
    pub callee: Option<&'a Callee<'a>>,
    pub ast: &'a ast::Body<'a>,
    pub tokens: &'a [Token],
    pub body: Body,
    pub outcome: Outcome,
    pub within: Within,
    /// Why control cannot pause here, if it cannot.
    pub no_pause: Option<&'static str>,
    pub variables: Variables,
    pub handlers: Vec<Handler>,
    pub enclosing: Vec<Enclosing<'a>>,
    /// Rust's items from any of the blocks.
    pub items: TokenStream,
    /// What the current statement uses, and the errors that its `checked` calls can give.
    pub uses: flow::Uses,
    pub escaping: Errors,
    /// Whether any use may change its variable, as in a macro's arguments or beside a `ref mut` pattern.
    pub may_borrow_mutably: bool,
    pub destinations: Destinations,
    labels: HashMap<Span, LabelId>,
    /// Each goto, with the variables that it can see.
    pub gotos: Vec<(LabelId, Span, HashSet<LocalId>)>,
    helpers: HashMap<&'static str, Ident>,
}

impl<'a, 'c> Function<'a, 'c> {
    fn new(
        cx: &'a Context<'a>,
        ast: &'a ast::Body<'a>,
        tokens: &'a [Token],
        within: Within,
        comments: &'c mut Comments,
    ) -> Self {
        let mut spelled = Vec::new();
        tokens::visit(tokens, &mut |group, index| {
            let is_own = group[index].is_ident()
                && !group[..index].last().is_some_and(|before| before.is("$"));
            spelled.extend(is_own.then(|| group[index].text.as_str()))
        });
        let mut body = Body::default();
        body.names = Names::new(Case::Snake, &spelled);
        Function {
            cx,
            comments,
            ast,
            tokens,
            body,
            within,
            variables: Variables::new(cx, ast.jumps || ast.yields),
            may_borrow_mutably: spelled.windows(2).any(|pair| pair == ["ref", "mut"]),
            callee: None,
            no_pause: None,
            outcome: Default::default(),
            handlers: Default::default(),
            enclosing: Default::default(),
            items: Default::default(),
            uses: Default::default(),
            escaping: Default::default(),
            destinations: Default::default(),
            labels: Default::default(),
            gotos: Default::default(),
            helpers: Default::default(),
        }
    }

    pub fn of_item(
        cx: &'a Context<'a>,
        callee: &'a Callee<'a>,
        comments: &'c mut Comments,
    ) -> Self {
        let ast = callee.ast;
        let within = match (ast.is_async, ast.body.yields) {
            (true, _) => Within::AsyncFunction,
            (_, true) => Within::Generator,
            _ => Within::Function,
        };
        let mut function = Function {
            callee: Some(callee),
            ..Function::new(cx, &ast.body, ast.tokens, within, comments)
        };
        function.body.fallible = !callee.errors.is_empty();
        function.outcome.named.clone_from(&callee.errors);
        function
    }

    pub fn of_main(
        cx: &'a Context<'a>,
        ast: &'a ast::Body<'a>,
        tokens: &'a [Token],
        fallible: bool,
        comments: &'c mut Comments,
    ) -> Self {
        let within = if cx.setting.target == Target::Macro { Within::Inline } else { Within::Main };
        let mut function = Function::new(cx, ast, tokens, within, comments);
        (function.body.fallible, function.body.inline) = (fallible, within == Within::Inline);
        function
    }

    pub fn report(&mut self, fault: Diagnostic) {
        self.outcome.diagnostics.push(fault);
    }

    pub fn refuse(&mut self, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::error(span, message));
    }

    pub fn is_const(&self) -> bool {
        self.callee.is_some_and(|callee| callee.ast.lead.iter().any(|word| word.is("const")))
    }

    fn has_faults(&self) -> bool {
        self.outcome.diagnostics.iter().any(|fault| !fault.is_warning)
    }

    /// A name that the script does not use. It is the same each time, so it suits a short scope.
    pub fn helper(&mut self, name: &'static str) -> Ident {
        self.helpers.entry(name).or_insert_with(|| self.body.names.claim(name)).clone()
    }

    /// The label of a labelled statement or of a case, by its span.
    pub fn label(&mut self, span: Span, name: &str) -> LabelId {
        let label = *self.labels.entry(span).or_insert_with(|| self.body.add_label(name));
        if !name.is_empty() {
            self.body.rename_label(label, name);
        }
        label
    }

    pub fn leaf(&mut self, build: impl FnOnce(&mut Self) -> Code) -> Leaf {
        let code = build(self);
        Leaf { code, uses: take(&mut self.uses) }
    }

    /// The statements of a function or of an async block.
    pub fn whole_body(&mut self, stmts: &'a [ast::Stmt<'a>]) -> flow::Block {
        match jumps::check(stmts) {
            Ok(destinations) => {
                self.outcome.diagnostics.extend(reachability::warnings(stmts, &destinations));
                self.destinations.extend(destinations);
            }
            Err(faults) => self.outcome.diagnostics.extend(faults),
        }
        self.block(stmts)
    }

    /// Whether `flow` may be given the statements, whose jumps all stay inside them or leave for good.
    pub fn is_sound(&mut self, stmts: &[Stmt]) -> bool {
        if self.has_faults() {
            return false;
        }
        for (label, local) in Body::skipped_variables(stmts) {
            let (name, declared) = self.variables.origin(local);
            let hint = format!(
                "it is declared at {}: declare it above the jump, or assign to it after the label",
                self.cx.place(declared)
            );
            let skipping =
                self.gotos.iter().filter(|goto| goto.0 == label && !goto.2.contains(&local));
            let faults = skipping.map(|goto| {
                Diagnostic::error(
                    goto.1,
                    format!("this jump lets `{name}` be read before it has a value"),
                )
                .hint(&hint)
            });
            self.outcome.diagnostics.extend(faults);
        }
        !self.has_faults()
    }

    pub fn closure(&mut self, stmts: flow::Block) -> Leaf<TokenStream> {
        if !self.is_sound(&stmts) {
            return Leaf::plain(TokenStream::new());
        }
        flow::closure(&mut self.body, stmts, self.cx.setting.goto, self.comments)
    }

    /// Gives the body's Rust.
    pub fn finish(
        &mut self,
        stmts: flow::Block,
        generator: Option<flow::Generator>,
    ) -> TokenStream {
        if !self.is_sound(&stmts) {
            return TokenStream::new();
        }
        let (mut body, mode) = (take(&mut self.body), self.cx.setting.goto);
        body.stmts = stmts;
        generator.into_iter().for_each(|generator| generator.lower(&mut body, mode, self.comments));
        let (code, items) = (flow::lower(body, mode, self.comments).code, &self.items);
        let warnings = (self.cx.setting.target == Target::Macro).then(|| self.warnings_for_rustc());
        quote!(#warnings #items #code)
    }

    /// On stable Rust, a macro can warn only by using something deprecated.
    fn warnings_for_rustc(&self) -> TokenStream {
        let by_start: HashMap<u32, &Diagnostic> =
            self.outcome.diagnostics.iter().map(|warning| (warning.span.start, warning)).collect();
        let mut code = TokenStream::new();
        tokens::visit(self.tokens, &mut |group, index| {
            let Some(warning) = by_start.get(&group[index].span.start) else { return };
            let mut note = warning.message.clone();
            if !self.cx.setting.has_macro_spans {
                note += &format!(", at {}", self.cx.place(warning.span));
            }
            let (note, name) = (note + &warning.help(), group[index].ident("HIKO_WARNING"));
            code.extend(quote! {
                const _: () = { #[deprecated(note = #note)] const #name: () = (); #name };
            });
        });
        code
    }

    pub fn lower_main(mut self, main: &'a ast::Body<'a>) -> Outcome {
        let stmts = self.whole_body(&main.stmts);
        let (cx, fallible) = (self.cx, self.body.fallible);
        let (code, lints) = (self.finish(stmts, None), cx.allowed_lints());
        let (name, result, error) = (cx.main_name(), &cx.result, &cx.error_type);
        let result = fallible.then(|| quote!(-> #result<(), #error>));
        self.outcome.code = match cx.setting.target {
            Target::Macro => quote!(#lints { #code }),
            Target::Program => quote!(fn #name() #result { #code }),
            Target::Module => {
                let doc = " Runs the script's own statements.";
                quote!(#[doc = #doc] #lints pub fn #name() #result { #code })
            }
        };
        self.outcome
    }
}
