//! The finished tree as Rust tokens.

use super::errors;
use super::ir::*;
use super::resume::mentions;
use crate::emit::{Case, Code, Comments, Names, Operator};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::{HashMap, HashSet};
use syn::Lifetime;

/// rustc recurses along an `else if` chain and along a chain of operators, so long ones are cut.
const MAX_CHAIN: usize = 128;

pub fn body(body: &Body, used: &HashSet<LocalId>, comments: &mut Comments) -> TokenStream {
    // A pattern or a guard must bind a local even if statements only assign to it.
    let mut used = used.clone();
    walk(&body.stmts, &mut |stmt| used.extend(stmt.assigns()));
    let mut printer = Printer {
        body,
        used: &used,
        comments,
        names: Names::new(Case::Snake, &[]),
        labels: HashMap::new(),
        innermost_loop: None,
    };
    let runs_off_end = completes(&body.stmts);
    let mut code = printer.block(&body.stmts, !runs_off_end && !body.inline);
    if runs_off_end && body.fallible && !body.inline {
        code.extend(quote!(Ok(())));
    }
    code
}

pub fn condition(test: &Condition) -> Code {
    fn chain(parts: &[Condition], operator: Operator) -> Code {
        if parts.len() > MAX_CHAIN {
            let (left, right) = parts.split_at(parts.len() / 2);
            let group = |half| Code::loose(chain(half, operator).into_token_stream());
            return group(left).binary(operator, group(right));
        }
        let joined = parts.iter().map(condition).reduce(|all, next| all.binary(operator, next));
        joined.unwrap_or_else(|| Code::primary(operator == Operator::And))
    }
    match test {
        Condition::Test { holds, .. } => holds.clone(),
        Condition::All(parts) => chain(parts, Operator::And),
        Condition::Any(parts) => chain(parts, Operator::Or),
    }
}

/// The pattern and the two blocks of a switch with one case and a default.
pub fn as_if_let(cases: &[(Pattern, Block)]) -> Option<(&TokenStream, &[Stmt], &[Stmt])> {
    let [(pattern, then), (rest, otherwise)] = cases else { return None };
    let has_guard = pattern.code.clone().into_iter().any(|token| token.to_string() == "if");
    (rest.code.to_string() == "_" && !has_guard).then_some((&pattern.code, then, otherwise))
}

struct Printer<'a> {
    body: &'a Body,
    used: &'a HashSet<LocalId>,
    comments: &'a mut Comments,
    names: Names,
    /// The name of each enclosing loop or block, and whether a jump has needed it.
    labels: HashMap<LabelId, (Ident, bool)>,
    /// What a `break` or `continue` with no label means here.
    innermost_loop: Option<LabelId>,
}

fn lifetime(name: &Ident) -> Lifetime {
    Lifetime::new(&format!("'{name}"), name.span())
}

fn is_bare_exit(stmt: &Stmt) -> bool {
    match stmt {
        Stmt::Return(Leaf { code, .. }) => quote!(#code).to_string() == "None",
        _ => matches!(stmt, Stmt::Jump(_)),
    }
}

impl Printer<'_> {
    /// With `gives_result`, the block never completes and ends the function, so its last `return`
    /// is left unspoken.
    fn block(&mut self, block: &[Stmt], gives_result: bool) -> TokenStream {
        // A scope that ends its block needs no braces of its own.
        if let Some(last) = last_code(block)
            && let Stmt::Scope(_) | Stmt::Finally { .. } = &block[last]
        {
            let mut code = TokenStream::new();
            for stmt in block[..last].iter().chain(&block[last + 1..]) {
                code.extend(self.stmt(stmt, false));
            }
            code.extend(self.scope(&block[last], gives_result));
            return code;
        }
        // Nor does one before a way out that names no variable.
        if let [before @ .., scope @ (Stmt::Scope(_) | Stmt::Finally { .. }), exit] = block
            && is_bare_exit(exit)
        {
            let mut code: TokenStream = before.iter().map(|stmt| self.stmt(stmt, false)).collect();
            code.extend([self.scope(scope, false), self.stmt(exit, gives_result)]);
            return code;
        }
        let last = last_code(block).filter(|_| gives_result);
        let mut code = TokenStream::new();
        for (_, stmt) in block.iter().enumerate().filter(|(index, _)| Some(*index) != last) {
            code.extend(self.stmt(stmt, false));
        }
        code.extend(last.map(|last| self.stmt(&block[last], true)));
        code
    }

    fn stmt(&mut self, stmt: &Stmt, gives_result: bool) -> TokenStream {
        let leave = |value: TokenStream| if gives_result { value } else { quote!(return #value;) };
        match stmt {
            Stmt::Comment(comment) => self.comments.statement(comment.clone()),
            Stmt::Run(leaf) => leaf.code.clone(),
            Stmt::Assign(local, Leaf { code, .. }) => {
                let name = self.body.name(*local);
                quote!(#name = #code;)
            }
            Stmt::Let { local, mutable, value } => {
                let Local { name, kind } = &self.body.locals[local.0];
                let ty = if let LocalKind::Variable { ty, .. } = kind { ty.as_ref() } else { None };
                let (ty, value) = (ty.into_iter(), value.iter());
                let mutable = mutable.then(|| quote!(mut));
                quote!(let #mutable #name #(: #ty)* #(= #value)*;)
            }
            Stmt::If { arms, otherwise } if arms.len() > MAX_CHAIN => {
                self.long_if(arms, otherwise, gives_result)
            }
            Stmt::If { arms, otherwise } => {
                let tests = arms.iter().map(|arm| condition(&arm.0));
                let thens: Vec<_> =
                    arms.iter().map(|arm| self.block(&arm.1, gives_result)).collect();
                let last = (!otherwise.is_empty()).then(|| self.otherwise(otherwise, gives_result));
                quote!(#(if #tests { #thens })else* #last)
            }
            Stmt::Switch { subject: Leaf { code, .. }, cases } => {
                if let Some((pattern, then, otherwise)) = as_if_let(cases) {
                    let then = self.block(then, gives_result);
                    let otherwise =
                        (!otherwise.is_empty()).then(|| self.otherwise(otherwise, gives_result));
                    return quote!(if let #pattern = #code { #then } #otherwise);
                }
                let patterns = cases.iter().map(|case| &case.0.code);
                let bodies = cases.iter().map(|case| self.block(&case.1, gives_result));
                quote!(match #code { #(#patterns => { #bodies })* })
            }
            Stmt::Loop { label, head, body, .. } => {
                if let (Head::Forever, Some(Stmt::Switch { subject: Leaf { code, .. }, cases }), 1) =
                    (head, body.first(), body.len())
                    && let Some((pattern, then, [Stmt::Jump(Jump::Break(left))])) = as_if_let(cases)
                    && left == label
                {
                    return self.labelled(*label, Some(quote!(while let #pattern = #code)), then);
                }
                let head = self.head(head);
                self.labelled(*label, Some(head), body)
            }
            Stmt::Block { label, body } => self.labelled(*label, None, body),
            Stmt::Jump(Jump::Break(label)) => self.jump(quote!(break), *label),
            Stmt::Jump(Jump::Continue(label)) => self.jump(quote!(continue), *label),
            Stmt::Jump(Jump::Return) => {
                leave(if self.body.fallible { quote!(Ok(())) } else { quote!() })
            }
            Stmt::Throw(Leaf { code, .. }) => leave(quote!(Err(#code))),
            Stmt::Return(Leaf { code, .. }) => leave(code.to_token_stream()),
            Stmt::Diverge(Leaf { code, .. }) => quote!(#code;),
            Stmt::Declare { pattern: Pattern { code, .. }, ty, value } => {
                let (ty, value) = (ty.iter(), value.iter().map(|value| &value.code));
                quote!(let #code #(: #ty)* #(= #value)*;)
            }
            Stmt::Scope(_) | Stmt::Finally { .. } => {
                let inside = self.scope(stmt, gives_result);
                if inside.is_empty() { inside } else { quote!({ #inside }) }
            }
            Stmt::Escaping { inner, escape } => {
                let escape = self.block(escape, false);
                errors::fill_in_escapes(self.stmt(inner, gives_result), &escape)
            }
            Stmt::Yield(_)
            | Stmt::Label(_)
            | Stmt::Jump(Jump::Goto(_))
            | Stmt::Try { .. }
            | Stmt::Abort(_) => {
                unreachable!("earlier passes remove these")
            }
        }
    }

    fn otherwise(&mut self, block: &[Stmt], gives_result: bool) -> TokenStream {
        let code = self.block(block, gives_result);
        match block {
            [Stmt::If { arms, .. }] if arms.len() <= MAX_CHAIN => quote!(else #code),
            [Stmt::Switch { cases, .. }] if as_if_let(cases).is_some() => quote!(else #code),
            _ => quote!(else { #code }),
        }
    }

    /// What stands inside the braces of a `Scope` or a `Finally`.
    fn scope(&mut self, stmt: &Stmt, gives_result: bool) -> TokenStream {
        let guard = if let Stmt::Finally { guard, body } = stmt {
            Some(self.guard(guard, body))
        } else {
            None
        };
        let body = self.block(stmt.blocks()[0], gives_result);
        quote!(#guard #body)
    }

    fn guard(&self, Guard { name, ty, shares, block }: &Guard, body: &[Stmt]) -> TokenStream {
        let uses = if shares.is_empty() { Vec::new() } else { super::uses_in(body) };
        let values = Guard::tuple(shares.iter().map(|share| share.value.clone()));
        let in_block = Guard::tuple(shares.iter().map(|share| share.in_block.clone()));
        let is_lent = |share: &&Share| uses.iter().any(|used| used.0 == share.in_body);
        let mut lent = TokenStream::new();
        if shares.len() > 1 && shares.iter().any(|share| is_lent(&share)) {
            let names = shares.iter().map(|share| {
                let local = self.body.name(share.in_body);
                if is_lent(&share) { quote!(#local) } else { quote!(_) }
            });
            lent.extend(quote!(let (#(#names),*) = &mut *#name;));
        }
        lent.extend(shares.iter().filter(is_lent).map(|share| {
            let local = self.body.name(share.in_body);
            match (shares.len(), share.owned) {
                (1, Some(_)) => quote!(let #local = &mut *#name;),
                (1, None) => quote!(let #local = &mut **#name;),
                (_, Some(_)) => quote!(),
                (_, None) => quote!(let #local = &mut **#local;),
            }
        }));
        let (mutable, block) = ((!lent.is_empty()).then(|| quote!(mut)), &block.code);
        let is_dismissed = |stmt: &Stmt| matches!(stmt, Stmt::Run(leaf) if leaf.uses.is_empty() && mentions(leaf.code.clone(), &[&name.to_string()]));
        let is_used =
            !lent.is_empty() || body.iter().any(|stmt| stmt.any(&mut |it| is_dismissed(it)));
        let name = if is_used { name.clone() } else { format_ident!("_{name}") };
        quote!(let #mutable #name = #ty::new(#values, |#in_block| { #block }); #lent)
    }

    fn head(&self, head: &Head) -> TokenStream {
        match head {
            Head::Forever => quote!(loop),
            Head::While(test) => {
                let test = condition(test);
                quote!(while #test)
            }
            Head::For(Pattern { code, binds }, Leaf { code: items, .. }) => {
                let needed =
                    binds.is_empty() || binds.iter().any(|local| self.used.contains(local));
                if needed { quote!(for #code in #items) } else { quote!(for _ in #items) }
            }
        }
    }

    fn labelled(
        &mut self,
        label: LabelId,
        loop_head: Option<TokenStream>,
        body: &[Stmt],
    ) -> TokenStream {
        self.labels.insert(label, (self.names.claim(&self.body.labels[label.0]), false));
        let outer = std::mem::replace(&mut self.innermost_loop, loop_head.as_ref().map(|_| label));
        let body = self.block(body, false);
        self.innermost_loop = outer;
        let shown = self.labels.remove(&label).and_then(|(name, needed)| {
            self.names.release(&name);
            needed.then(|| lifetime(&name))
        });
        let shown = shown.into_iter();
        quote!(#(#shown:)* #loop_head { #body })
    }

    fn jump(&mut self, keyword: TokenStream, label: LabelId) -> TokenStream {
        let named = self.labels.get_mut(&label).filter(|_| self.innermost_loop != Some(label));
        let name = named.map(|(name, needed)| {
            *needed = true;
            lifetime(name)
        });
        quote!(#keyword #name;)
    }

    /// Separate ifs in a block, each of which leaves it.
    fn long_if(
        &mut self,
        arms: &[(Condition, Block)],
        otherwise: &[Stmt],
        gives_result: bool,
    ) -> TokenStream {
        let name = self.names.claim("choice");
        let label = lifetime(&name);
        let needs_block = arms.iter().any(|arm| completes(&arm.1));
        let outer = self.innermost_loop;
        self.innermost_loop = outer.filter(|_| !needs_block);
        let mut code = TokenStream::new();
        for (test, then) in arms {
            let (test, leave) = (condition(test), completes(then).then(|| quote!(break #label;)));
            let then = self.block(then, false);
            code.extend(quote!(if #test { #then #leave }));
        }
        code.extend(self.block(otherwise, gives_result));
        self.innermost_loop = outer;
        self.names.release(&name);
        if needs_block { quote!(#label: { #code }) } else { code }
    }
}
