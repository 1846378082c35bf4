//! A script as Rust items.

mod binding;
mod branches;
mod calls;
mod captures;
mod cases;
mod catches;
mod conditions;
mod consumers;
mod error_enum;
mod errors;
mod expressions;
mod finally;
mod function;
mod loops;
mod macros;
mod output;
mod patterns;
mod places;
mod prelude;
mod recursion;
mod rust_items;
mod signature;
mod statements;
mod switch;
mod unwinding;
mod variables;

use super::ast::{self, Impl, Item, Script};
use super::tokens::{self, Token, rust};
use crate::emit::{Case, Comment, Comments, Names};
use crate::flow::GotoMode;
use crate::mir::CallGraph;
use crate::options::Target;
use crate::source::{Diagnostic, Diagnostics, Span};
use function::{Function, Outcome};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::{BTreeMap, BTreeSet, HashMap};

pub struct Setting<'a> {
    pub target: Target,
    pub goto: GotoMode,
    /// `FILE:LINE:COLUMN`
    pub place: &'a dyn Fn(Span) -> String,
    /// Whether the tokens are a macro's input, so that rustc can point at them.
    pub has_macro_spans: bool,
}

pub struct Lowered {
    pub code: TokenStream,
    /// For a program: a closure that runs it, and gives the error that nobody caught.
    pub entry: Option<TokenStream>,
}

/// Errors by their names.
type Errors = BTreeSet<String>;

struct Callee<'a> {
    ast: &'a ast::Function<'a>,
    owner: Option<&'a Impl<'a>>,
    errors: Errors,
}

impl Callee<'_> {
    fn returns_bool(&self) -> bool {
        matches!(self.ast.result, [ty] if ty.is("bool")) && !self.ast.body.yields
    }
}

/// What every function needs to know of the whole.
struct Context<'a> {
    setting: &'a Setting<'a>,
    callees: Vec<Callee<'a>>,
    /// By their type's name, which is empty for a free function, and their own.
    by_name: HashMap<(&'a str, &'a str), usize>,
    recursion: recursion::Recursion<'a>,
    item_names: rust_items::ItemNames<'a>,
    /// The names of the script's methods, each with whether all of that name return `bool`.
    methods: HashMap<&'a str, bool>,
    error_type: Ident,
    variants: BTreeMap<String, Ident>,
    /// The path of the runtime's module, and that of `Result`.
    runtime: TokenStream,
    result: TokenStream,
}

pub fn script<'a>(
    script: &'a Script<'a>,
    tokens: &'a [Token],
    setting: &'a Setting<'a>,
    diagnostics: &mut Diagnostics,
    comments: &mut Comments,
) -> Lowered {
    let mut cx = Context::new(script, tokens, setting);
    let mut outcomes = cx.lower_functions(comments);
    let has_statements =
        script.main.stmts.iter().any(|stmt| !matches!(stmt.kind, ast::Kind::Comment(_)));
    let own_main = cx.by_name.get(&("", "main")).copied();
    let mut main = has_statements.then(|| cx.lower_main(script, tokens, comments));
    if let (Some(own), true, false) = (own_main, has_statements, setting.target == Target::Macro) {
        diagnostics.push(Diagnostic::error(
            cx.callees[own].ast.name.span,
            "the statements outside any item are the script's `main` already",
        ));
    }
    let mut used = Errors::new();
    for outcome in outcomes.iter_mut().chain(&mut main) {
        outcome.diagnostics.drain(..).for_each(|diagnostic| diagnostics.push(diagnostic));
        used.append(&mut outcome.named);
    }

    let mut places = places::Places::new(tokens);
    if setting.target == Target::Program {
        let names = cx.callees.iter().map(|callee| callee.ast.name.text.as_str());
        for (outcome, name) in outcomes.iter_mut().chain(&mut main).zip(names.chain(["main"])) {
            outcome.code = places.resolve(&cx, name, std::mem::take(&mut outcome.code));
        }
    }

    let blank = comments.statement(Comment::Blank);
    let leading = script.items.iter().take_while(|item| matches!(item, Item::Comment(_))).count();
    let header = script.items[..leading]
        .iter()
        .rposition(|item| matches!(item, Item::Comment(Comment::Blank)))
        .unwrap_or(leading);
    let mut functions = outcomes.into_iter().map(|outcome| outcome.code);
    let [header, mut items] = [&script.items[..header], &script.items[header..]]
        .map(|part| items(part, &mut functions, comments));
    let throws = main.as_ref().map_or_else(
        || own_main.is_some_and(|own| !cx.callees[own].errors.is_empty()),
        |main| !main.thrown.is_empty(),
    );
    let (main, error_enum) =
        (main.map(|main| main.code), error_enum::declare(&cx, &used, comments));
    if setting.target == Target::Macro {
        let code = quote!(#items #error_enum #main);
        return Lowered {
            code: if has_statements { quote!({ #code }) } else { code },
            entry: None,
        };
    }
    let places = places.declarations;
    items.extend(quote!(#blank #main #blank #error_enum #blank #places));
    let mut items = prelude::unhidden(items, &cx.item_names);
    let mut buffering = None;
    if setting.target == Target::Program && output::can_be_buffered(tokens) {
        (items, buffering) = output::buffered(items, &cx.runtime, comments);
    }
    let import = crate::emit::free_names(&items).contains("hiko").then(|| {
        quote!(
            use rustward_runtime::hiko;
        )
    });
    let entry = (setting.target == Target::Program)
        .then(|| cx.entry(has_statements, own_main, throws, diagnostics))
        .map(|entry| prelude::unhidden(entry, &cx.item_names));
    Lowered { code: quote!(#header #blank #import #buffering #blank #items), entry }
}

/// `functions` has the Rust of each function, in the script's order.
fn items(
    script: &[Item],
    functions: &mut impl Iterator<Item = TokenStream>,
    comments: &mut Comments,
) -> TokenStream {
    let each = script.iter().map(|item| match item {
        Item::Comment(comment) => comments.statement(comment.clone()),
        Item::Rust(item) => item.code(),
        Item::Function(_) => {
            let (function, blank) = (functions.next(), comments.statement(Comment::Blank));
            quote!(#function #blank)
        }
        Item::Impl(Impl { head, members, .. }) => {
            let (head, members) = (rust(head), items(members, functions, comments));
            let blank = comments.statement(Comment::Blank);
            quote!(#head { #members } #blank)
        }
    });
    each.collect()
}

impl<'a> Context<'a> {
    fn new(script: &'a Script<'a>, tokens: &'a [Token], setting: &'a Setting<'a>) -> Context<'a> {
        let mut callees = Vec::new();
        for item in &script.items {
            let (owner, members) = if let Item::Impl(owner) = item {
                (Some(owner), &owner.members[..])
            } else {
                (None, std::slice::from_ref(item))
            };
            for member in members {
                if let Item::Function(ast) = member {
                    let errors =
                        ast.throws.iter().flatten().map(|name| name.text.clone()).collect();
                    callees.push(Callee { ast, owner, errors });
                }
            }
        }
        // A type's own method hides a trait's.
        let mut order: Vec<usize> = (0..callees.len()).collect();
        order.sort_by_key(|&index| !callees[index].owner.is_some_and(|owner| owner.is_of_trait));
        let key = |callee: &Callee<'a>| {
            (
                callee.owner.map_or("", |owner| owner.type_name.as_str()),
                callee.ast.name.text.as_str(),
            )
        };
        let by_name = order.into_iter().map(|index| (key(&callees[index]), index)).collect();

        let mut methods = HashMap::new();
        for callee in callees.iter().filter(|callee| callee.owner.is_some()) {
            *methods.entry(callee.ast.name.text.as_str()).or_insert(true) &= callee.returns_bool();
        }

        let is_macro = setting.target == Target::Macro;
        let may_be_result = |token: &Token| token.is("Result") || token.is("*");
        let hides_result =
            script.rust_items.iter().any(|item| tokens::contains(item.tokens, may_be_result));
        let hides_runtime = tokens::contains(tokens, |token| token.is("hiko"));
        Context {
            setting,
            recursion: recursion::Recursion::of(&callees),
            item_names: rust_items::ItemNames::of(script, setting.target),
            methods,
            callees,
            by_name,
            error_type: script
                .error_name
                .map_or_else(|| format_ident!("HikoError"), |name| name.ident(&name.text)),
            variants: error_enum::variants(tokens),
            runtime: if is_macro || hides_runtime {
                quote!(::rustward_runtime::hiko)
            } else {
                quote!(hiko)
            },
            result: if is_macro || hides_result {
                quote!(::std::result::Result)
            } else {
                quote!(Result)
            },
        }
    }

    /// What a function throws depends on what it calls, and its Rust on both. So each is lowered again
    /// whenever one of those turns out to throw more.
    fn lower_functions(&mut self, comments: &mut Comments) -> Vec<Outcome> {
        let mut lower = |cx: &Context, index: usize| {
            Function::of_item(cx, &cx.callees[index], comments).lower_item(&cx.callees[index])
        };
        let mut outcomes = Vec::from_iter((0..self.callees.len()).map(|index| lower(self, index)));
        let graph = CallGraph::new(outcomes.iter().map(|it| Vec::from_iter(it.calls.clone())));
        graph.solve(|index, _: &[Errors]| {
            if graph.callees(index).iter().any(|&called| !self.callees[called].errors.is_empty()) {
                outcomes[index] = lower(self, index);
            }
            while !outcomes[index].thrown.is_subset(&self.callees[index].errors) {
                self.callees[index].errors.extend(outcomes[index].thrown.iter().cloned());
                outcomes[index] = lower(self, index);
            }
            self.callees[index].errors.clone()
        });
        outcomes
    }

    fn lower_main(
        &self,
        script: &'a Script<'a>,
        tokens: &'a [Token],
        comments: &mut Comments,
    ) -> Outcome {
        let mut lower = |fallible| {
            Function::of_main(self, &script.main, tokens, fallible, comments)
                .lower_main(&script.main)
        };
        Some(lower(false))
            .filter(|outcome| outcome.thrown.is_empty())
            .unwrap_or_else(|| lower(true))
    }

    /// The function that holds the script's statements, or the script's own `main`.
    fn main_name(&self) -> Ident {
        if self.setting.target == Target::Module {
            return format_ident!("main");
        }
        let taken: Vec<&str> =
            self.by_name.keys().filter(|key| key.0.is_empty()).map(|key| key.1).collect();
        Names::new(Case::Snake, &taken).claim("script_main")
    }

    fn entry(
        &self,
        has_statements: bool,
        own_main: Option<usize>,
        throws: bool,
        diagnostics: &mut Diagnostics,
    ) -> TokenStream {
        if let Some(own) = own_main.map(|own| self.callees[own].ast)
            && (own.is_async
                || own.body.yields
                || !own.parameters.is_empty()
                || !own.result.is_empty())
        {
            diagnostics.push(Diagnostic::error(
                own.name.span,
                "`main` must be a plain function with no parameters and no result",
            ));
        }
        let name = self.main_name();
        match (has_statements || own_main.is_some(), throws) {
            (false, _) => quote!(|| None),
            (true, false) => quote!(|| { #name(); None }),
            (true, true) => {
                quote!(|| #name().err().map(|error| (error.to_string(), error.place())))
            }
        }
    }

    /// What a function allows in a module or a macro, whose user cannot edit the Rust. Its other
    /// lints are about the script's own expressions.
    fn allowed_lints(&self) -> Option<TokenStream> {
        (self.setting.target != Target::Program).then(|| {
            quote! {
                #[allow(
                    dead_code, non_snake_case, unreachable_patterns, unreachable_pub,
                    unused_assignments, unused_braces, unused_mut, unused_parens, unused_variables,
                    clippy::complexity, clippy::style, clippy::if_same_then_else, clippy::never_loop,
                    clippy::empty_loop, clippy::redundant_locals,
                )]
            }
        })
    }

    fn place(&self, span: Span) -> String {
        (self.setting.place)(span)
    }

    fn variant(&self, name: &str) -> TokenStream {
        let (ty, variant) = (&self.error_type, self.variants.get(name));
        quote!(#ty::#variant)
    }
}
