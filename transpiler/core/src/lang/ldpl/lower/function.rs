//! One sub-procedure as a function, and the state that its statements share.

use super::Context;
use crate::emit::{Case, Code, Comment, Comments, Names};
use crate::flow::{self, Access, Body, GotoMode, LabelId, Leaf, LocalId, LocalKind};
use crate::lang::ldpl::analyse::Receiver;
use crate::lang::ldpl::tree::*;
use crate::source::Span;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::{HashMap, HashSet};
use std::mem::take;

/// An item or variable that emitted code may use. `flow` reports which ones reachable code does
/// use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Symbol {
    Variable(VarId),
    Io,
    OnThread,
}

/// The value category of a Rust expression.
#[derive(Clone, Copy, PartialEq)]
pub enum Category {
    /// A literal that is not yet of its LDPL type.
    Literal,
    Temporary,
    Place,
    Reference,
    MutableReference,
}

pub struct Lowered {
    pub trivia: TokenStream,
    pub item: TokenStream,
    pub fallible: bool,
    pub used: HashSet<Symbol>,
}

/// One Rust statement or test, while it is being built.
#[derive(Default)]
pub struct Fragment {
    uses: flow::Uses,
    /// The `let`s that must come first.
    pub prelude: TokenStream,
    /// How often the fragment mentions each variable.
    pub mentions: HashMap<VarId, usize>,
    /// Whether the lock is held in a local, and not just for one access.
    pub holds_lock: bool,
    /// Whether the prelude's `let`s must end with the fragment: one holds the lock, or shares a
    /// text that may be appended to next.
    pub needs_block: bool,
    /// Globals that have been moved into locals for the length of a call.
    pub moved: HashMap<VarId, Ident>,
}

pub struct Function<'a> {
    pub cx: &'a Context<'a>,
    pub sub: SubId,
    pub body: Body,
    pub fragment: Fragment,
    /// The script's line that is being lowered.
    pub span: Span,
    pub labels: Vec<LabelId>,
    pub loops: Vec<LabelId>,
    symbols: HashMap<Symbol, LocalId>,
    categories: HashMap<VarId, Category>,
    /// The names of temporaries, and how many of each the current line has taken.
    temporaries: HashMap<String, (Vec<Ident>, usize)>,
}

impl<'a> Function<'a> {
    pub fn new(cx: &'a Context<'a>, id: SubId) -> Function<'a> {
        let sub = &cx.program.subs[id.0];
        let mut body = Body::default();
        body.names = Names::new(Case::Snake, &["io", "shared"]);
        body.fallible = cx.fallible.contains(&id);
        let labels = sub.labels.iter().map(|name| body.add_label(name)).collect();
        let (fragment, loops, symbols, categories, temporaries) = Default::default();
        let mut function = Function {
            cx,
            sub: id,
            body,
            fragment,
            span: sub.span,
            labels,
            loops,
            symbols,
            categories,
            temporaries,
        };

        // A local whose uses have all become loop bindings is left out, so that they can take its
        // name.
        let mentioned = cx.facts.summaries.of_block(cx.program, &sub.body).touched;
        let locals = sub.locals.iter().filter(|&&local| mentioned.contains(local));
        let variables: Vec<VarId> = sub.parameters.iter().chain(locals).copied().collect();
        let names = function
            .body
            .names
            .claim_all(variables.iter().map(|&id| cx.program.variable(id).name.as_str()));
        for (variable, name) in variables.into_iter().zip(names) {
            match cx.program.variable(variable).scope {
                Scope::Parameter => {
                    function.declare_given(variable, name, cx.parameter_category(id, variable))
                }
                _ => function.declare_local(variable, name),
            };
        }
        function
    }

    pub fn declare_given(&mut self, variable: VarId, name: Ident, category: Category) -> LocalId {
        self.declare(variable, name, category, LocalKind::Given)
    }

    pub fn declare_local(&mut self, variable: VarId, name: Ident) -> LocalId {
        let ty = &self.cx.program.variable(variable).ty;
        let kind =
            LocalKind::Variable { ty: Some(self.cx.rust_type(ty)), start: Some(self.cx.empty(ty)) };
        self.declare(variable, name, Category::Place, kind)
    }

    fn declare(
        &mut self,
        variable: VarId,
        name: Ident,
        category: Category,
        kind: LocalKind,
    ) -> LocalId {
        let local = self.body.add_local(name, kind);
        self.symbols.insert(Symbol::Variable(variable), local);
        self.categories.insert(variable, category);
        local
    }

    /// A local or a parameter.
    pub fn local(&self, variable: VarId) -> Option<(LocalId, Category)> {
        Some((*self.symbols.get(&Symbol::Variable(variable))?, *self.categories.get(&variable)?))
    }

    pub fn record_use(&mut self, symbol: Symbol, access: Access) {
        let outside = || self.body.add_local(format_ident!("outside"), LocalKind::Given);
        let local = *self.symbols.entry(symbol).or_insert_with(outside);
        self.fragment.uses.push((local, access));
    }

    pub fn receiver(&self) -> Receiver {
        self.cx.facts.summaries.of_sub(self.sub).receiver
    }

    pub fn is_stoppable(&self) -> bool {
        self.cx.facts.threads.stoppable.contains(&self.sub)
    }

    /// The `Io`, as a method's receiver.
    pub fn io(&mut self) -> TokenStream {
        self.record_use(Symbol::Io, Access::Mutate);
        if self.receiver() == Receiver::Program { quote!(self.io) } else { quote!(io) }
    }

    pub fn io_argument(&mut self) -> TokenStream {
        let io = self.io();
        if self.receiver() == Receiver::Program { quote!(&mut #io) } else { io }
    }

    /// Adds `?` to a call.
    pub fn propagated(&mut self, call: TokenStream) -> Code {
        self.body.fallible = true;
        Code::primary(quote!(#call?))
    }

    /// Adds `?` to a call of the runtime's that can raise an error at this line.
    pub fn fallible(&mut self, call: TokenStream) -> Code {
        let call = self.cx.job.line(self.span).of_call(Code::primary(call));
        self.propagated(call.into_token_stream())
    }

    /// Like `fallible`, for a call whose error may also come later, through the `Io`. A hosted
    /// program tells the `Io` the line beforehand.
    pub fn fallible_later(&mut self, call: TokenStream) -> Code {
        if !self.cx.program.has_host() {
            return self.fallible(call);
        }
        let told = self.cx.job.line(self.span).of_call(Code::primary(self.io()));
        self.fragment.prelude.extend(quote!(#told;));
        self.propagated(call)
    }

    pub fn begin_line(&mut self, span: Span) {
        self.span = span;
        self.temporaries.values_mut().for_each(|(_, taken)| *taken = 0);
    }

    /// A name that is free until the next line.
    pub fn temporary(&mut self, role: &str) -> Ident {
        let (names, taken) = self.temporaries.entry(role.to_owned()).or_default();
        if names.len() == *taken {
            names.push(self.body.names.claim(role));
        }
        *taken += 1;
        names[*taken - 1].clone()
    }

    /// Builds one fragment, which evaluates `operands` and may store into `target`. Returns its
    /// prelude, its code, and whether the two need a block.
    fn build<T>(
        &mut self,
        target: Option<&Place>,
        operands: &[&Expr],
        build: impl FnOnce(&mut Self) -> T,
    ) -> (TokenStream, Leaf<T>, bool) {
        let mut count =
            |place: &Place, _| *self.fragment.mentions.entry(place.variable).or_default() += 1;
        target.into_iter().for_each(|target| target.places(true, &mut count));
        operands.iter().for_each(|operand| operand.places(&mut count));
        let shared =
            self.fragment.mentions.iter().filter(|(variable, _)| self.cx.is_shared(**variable));
        if shared.map(|(_, count)| count).sum::<usize>() > 1 {
            let lock = self.lock();
            self.fragment.prelude = quote!(let shared = &mut *#lock;);
            self.fragment.holds_lock = true;
            self.fragment.needs_block = true;
        }
        let code = build(self);
        let Fragment { uses, prelude, needs_block, .. } = take(&mut self.fragment);
        (prelude, Leaf { code, uses }, needs_block)
    }

    pub fn lock(&mut self) -> Code {
        if !self.is_stoppable() {
            return Code::primary(quote!(self.shared.lock()));
        }
        let io = self.io();
        self.propagated(quote!(self.shared.lock_unless_stopped(&#io)))
    }

    pub fn run(
        &mut self,
        target: Option<&Place>,
        operands: &[&Expr],
        build: impl FnOnce(&mut Self) -> TokenStream,
    ) -> flow::Stmt {
        let (prelude, Leaf { code, uses }, needs_block) = self.build(target, operands, build);
        flow::Stmt::Run(Leaf {
            code: if needs_block { quote!({ #prelude #code }) } else { quote!(#prelude #code) },
            uses,
        })
    }

    /// Builds expressions that are alternatives to each other, so each gets the whole prelude.
    pub fn expressions<const N: usize>(
        &mut self,
        operands: &[&Expr],
        build: impl FnOnce(&mut Self) -> [Code; N],
    ) -> Leaf<[Code; N]> {
        let (prelude, Leaf { code, uses }, _) = self.build(None, operands, build);
        let whole = |code: Code| {
            if prelude.is_empty() { code } else { Code::loose(quote!({ #prelude #code })) }
        };
        Leaf { code: code.map(whole), uses }
    }

    pub fn expression(
        &mut self,
        operands: &[&Expr],
        build: impl FnOnce(&mut Self) -> Code,
    ) -> Leaf {
        let Leaf { code: [code], uses } = self.expressions(operands, |this| [build(this)]);
        Leaf { code, uses }
    }

    pub fn lower(mut self, mode: GotoMode, comments: &mut Comments) -> Lowered {
        let (cx, id) = (self.cx, self.sub);
        let sub = &cx.program.subs[id.0];
        let mut stmts = Vec::new();
        for &variable in sub.parameters.iter().chain(&sub.locals) {
            stmts.extend(variable_comments(cx.program.variable(variable)).map(flow::Stmt::Comment));
        }
        let is_base_case = cx.facts.base_cases.contains(&id);
        if cx.facts.summaries.recursive.contains(&id) && !is_base_case {
            stmts.push(self.run(None, &[], |this| {
                let frame = this.fallible(quote!(ldpl::enter()));
                quote!(let _frame = #frame;)
            }));
            stmts.extend(self.checkpoint());
        }
        stmts.extend(self.block(&sub.body));
        self.body.stmts = stmts;

        let name = &cx.functions[&id];
        let (receiver, fallible) = (self.receiver(), self.body.fallible);
        let parameters: Vec<_> = sub
            .parameters
            .iter()
            .filter_map(|&variable| {
                let (local, category) = self.local(variable)?;
                Some((variable, self.body.name(local).clone(), category))
            })
            .collect();
        let flow::Lowered { code, used, .. } = flow::lower(self.body, mode, comments);
        let used: HashSet<Symbol> = self
            .symbols
            .into_iter()
            .filter(|(_, local)| used.contains(local))
            .map(|(symbol, _)| symbol)
            .collect();

        let marked = |name: &Ident, symbol| {
            if used.contains(&symbol) { name.clone() } else { format_ident!("_{name}") }
        };
        let io = marked(&format_ident!("io"), Symbol::Io);
        let receiver = match receiver {
            Receiver::Nothing => None,
            Receiver::Io => Some(quote!(#io: &mut Io)),
            Receiver::Program => Some(quote!(&mut self)),
        };
        let parameters =
            receiver.into_iter().chain(parameters.iter().map(|(variable, name, category)| {
                let (name, ty) = (
                    marked(name, Symbol::Variable(*variable)),
                    cx.rust_type(&cx.program.variable(*variable).ty),
                );
                match category {
                    Category::Reference => quote!(#name: &#ty),
                    Category::MutableReference => quote!(#name: &mut #ty),
                    _ => quote!(#name: #ty),
                }
            }));
        let result = fallible.then(|| quote!(-> ldpl::Result));
        let trivia = sub.trivia.iter().map(|comment| comments.attribute(comment.clone())).collect();
        let inline = is_base_case.then(|| quote!(#[inline(always)]));
        let item = quote!(#inline fn #name(#(#parameters),*) #result { #code });
        Lowered { trivia, item, fallible, used }
    }
}

/// A local's declaration moves to its first use and a parameter's joins the signature, so their
/// comments head the body.
fn variable_comments(variable: &Variable) -> impl Iterator<Item = Comment> {
    variable.trivia.iter().filter_map(|comment| match comment {
        Comment::Blank => None,
        Comment::Line(_) => Some(comment.clone()),
        Comment::Beside(text) => {
            Some(Comment::Line(format!("{}: {}", variable.name, text.trim_start())))
        }
    })
}

impl Context<'_> {
    pub fn parameter_category(&self, sub: SubId, parameter: VarId) -> Category {
        let ty = &self.program.variable(parameter).ty;
        if self.facts.summaries.writes_parameter(sub, parameter) {
            Category::MutableReference
        } else if ty.is_scalar() && ty.scalar != Scalar::Text {
            Category::Place
        } else {
            Category::Reference
        }
    }
}
