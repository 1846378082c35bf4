//! Blocks, simple statements and jumps.

use super::binding::{Binding, is_made_of_numbers};
use super::errors::Handler;
use super::function::{Function, Within};
use crate::emit::Code;
use crate::flow::{self, Access, Jump, LabelId, Leaf, Pattern, Stmt};
use crate::lang::hiko::ast::{self, Expr, Kind, Let, Operand, Piece};
use crate::lang::hiko::tokens::{self, Token, rust};
use crate::source::Span;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// A loop or a switch around the current statement.
pub struct Enclosing<'a> {
    pub labels: &'a [&'a Token],
    pub is_loop: bool,
    pub end: LabelId,
    pub again: Jump,
    pub is_continued: bool,
}

/// Statements as a block of their own.
pub fn scope(stmts: flow::Block) -> flow::Block {
    if stmts.iter().any(|stmt| !stmt.declares().is_empty()) {
        vec![Stmt::Scope(stmts)]
    } else {
        stmts
    }
}

/// `Default::default()` is not `const`, and says less than a literal.
fn default_value(ty: &[Token]) -> Code {
    Code::primary(match ty {
        [ty] if ty.is("bool") => quote!(false),
        [ty] if ty.is("char") => quote!('\0'),
        [ty] if ty.is("f32") || ty.is("f64") => quote!(0.0),
        [ty] if ty.is_primitive() => quote!(0),
        _ => quote!(Default::default()),
    })
}

impl<'a> Function<'a, '_> {
    pub fn block(&mut self, stmts: &'a [ast::Stmt<'a>]) -> flow::Block {
        scope(self.scoped(|this| this.stmts(stmts)))
    }

    pub fn stmts(&mut self, stmts: &'a [ast::Stmt<'a>]) -> flow::Block {
        let mut out = Vec::new();
        for stmt in stmts {
            out.extend(
                stmt.labels.iter().map(|label| Stmt::Label(self.label(label.span, &label.text))),
            );
            self.stmt(stmt, &mut out);
        }
        out
    }

    fn stmt(&mut self, stmt: &'a ast::Stmt<'a>, out: &mut flow::Block) {
        let span = stmt.span;
        match &stmt.kind {
            Kind::Comment(comment) => out.push(Stmt::Comment(comment.clone())),
            Kind::Item(item) => self.hoist(item),
            Kind::Let(binding) => out.push(self.declaration(binding)),
            Kind::Expr(expr) => out.push(self.expression_statement(expr)),
            Kind::Block(stmts) => out.extend(self.block(stmts)),
            Kind::If { arms, otherwise } => out.extend(self.branches(arms, otherwise)),
            Kind::Loop(repeated) => out.extend(self.repetition(repeated, &stmt.labels)),
            Kind::Switch(switch) => out.extend(self.switch(switch, &stmt.labels)),
            Kind::Try(attempt) => out.extend(self.attempt(attempt)),
            Kind::Break(label) => out.extend(
                self.meant(*label, false).map(|enclosing| Stmt::Jump(Jump::Break(enclosing.end))),
            ),
            Kind::Continue(label) => out.extend(self.meant(*label, true).map(|enclosing| {
                enclosing.is_continued = true;
                Stmt::Jump(enclosing.again)
            })),
            Kind::Goto(_) => out.extend(
                self.destinations
                    .get(&span)
                    .copied()
                    .map(|destination| self.goto(destination, span)),
            ),
            // Its switch adds the jump.
            Kind::Fallthrough => {}
            Kind::Return(value) => self.leave(value.as_ref(), span, out),
            Kind::Yield(value) => self.pause(value, span, out),
            Kind::Throw { name, message } => out.extend(self.throw(*name, message, span)),
            Kind::Trap { name, message } => out.extend(self.trap(*name, message.as_ref(), span)),
        }
    }

    fn meant(&mut self, label: Option<&Token>, must_be_loop: bool) -> Option<&mut Enclosing<'a>> {
        self.enclosing.iter_mut().rfind(|enclosing| match label {
            Some(label) => enclosing.labels.iter().any(|own| own.text == label.text),
            None => enclosing.is_loop || !must_be_loop,
        })
    }

    pub fn goto(&mut self, destination: Span, span: Span) -> Stmt {
        let label = self.label(destination, "");
        self.gotos.push((label, span, self.variables.visible()));
        Stmt::Jump(Jump::Goto(label))
    }

    pub fn declaration(&mut self, binding: &'a Let<'a>) -> Stmt {
        let Let { mutable, pattern, ty, value } = binding;
        // `let _ = x` neither moves nor drops `x`.
        let access =
            if matches!(pattern, [only] if only.is("_")) { Access::Read } else { Access::Move };
        let leaf = self.leaf(|this| {
            value.as_ref().map_or_else(|| default_value(ty), |value| this.expr(value, access))
        });
        let mut known = match value {
            Some(value) if ty.is_empty() => Binding::of_value(*mutable, value),
            _ => Binding::typed(*mutable, ty),
        };
        known.is_iterator = value.as_ref().is_some_and(|value| self.is_iterator_value(value));
        known.is_bool |= ty.is_empty() && value.as_ref().is_some_and(|it| self.is_bool(&it.pieces));
        known.errors = value
            .as_ref()
            .and_then(|value| self.plain_call(value))
            .filter(|callee| callee.ast.is_async)
            .map(|callee| callee.errors.clone())
            .unwrap_or_default();
        let name = Some(&pattern[0]).filter(|_| pattern.len() == 1);
        let (pattern, ty) = (self.declare(pattern, known), (!ty.is_empty()).then(|| rust(ty)));
        if let (Some(name), Some(value), true) = (name, value, *mutable) {
            self.note_if_numeric(name, &value.pieces);
        }
        self.escaping(Stmt::Declare { pattern, ty, value: Some(leaf) })
    }

    /// `value` is given to the variable `name`.
    fn note_if_numeric(&mut self, name: &Token, value: &[Piece]) {
        if let Some(variable) = self.variables.get(&name.text).filter(|_| is_made_of_numbers(value))
        {
            self.body.numeric.insert(variable.local);
        }
    }

    fn expression_statement(&mut self, expr: &'a Expr<'a>) -> Stmt {
        if let ([name, sign, ..], [_, operator, value @ ..]) = (expr.tokens, &expr.pieces[..])
            && sign.is("=")
            && operator.operator() == Some("=")
        {
            self.note_if_numeric(name, value);
        }
        let Leaf { code, uses } =
            self.leaf(|this| this.expr_assigning(expr, Access::Move, Access::Assign));
        let never_returns = expr.as_operand().is_some_and(Operand::diverges)
            || self.plain_call(expr).is_some_and(|callee| {
                matches!(callee.ast.result, [never] if never.is("!")) && !callee.ast.is_async
            });
        self.escaping(if never_returns {
            Stmt::Diverge(Leaf { code, uses })
        } else {
            Stmt::Run(Leaf { code: quote!(#code;), uses })
        })
    }

    /// Evaluates a value into a variable of its own, and gives that.
    pub fn stored(
        &mut self,
        name: &str,
        ty: Option<TokenStream>,
        value: Leaf,
        out: &mut flow::Block,
    ) -> Leaf {
        let (local, name) = self.temporary(name, true);
        out.push(self.escaping(Stmt::Declare {
            pattern: Pattern { code: name.to_token_stream(), binds: vec![local] },
            ty,
            value: Some(value),
        }));
        Leaf { code: Code::primary(name), uses: vec![(local, Access::Move)] }
    }

    fn leave(&mut self, value: Option<&'a Expr<'a>>, span: Span, out: &mut flow::Block) {
        let in_catch_unwind = self
            .handlers
            .iter()
            .rev()
            .take_while(|handler| !matches!(handler, Handler::Boundary(_)))
            .any(|handler| matches!(handler, Handler::CatchUnwind(_)));
        let value = match (value, self.within) {
            (None, Within::Inline) => {
                return out.push(Stmt::Return(Leaf::plain(Code::primary(
                    in_catch_unwind.then(|| quote!(())),
                ))));
            }
            (None, Within::Function | Within::AsyncFunction)
                if self.result_type().is_some_and(|ty| ty.to_string() != "()") =>
            {
                return self.refuse(span, "this `return` needs a value");
            }
            (None, _) => return out.push(Stmt::Jump(Jump::Return)),
            (Some(value), Within::Main) => {
                return self
                    .refuse(value.span(), "the script's own statements cannot return a value");
            }
            (Some(value), Within::Generator) => {
                return self.refuse(
                    value.span(),
                    "a generator gives values with `yield`, and its `return` has none",
                );
            }
            (Some(value), _) => value,
        };
        let (mut stmts, in_function) =
            (Vec::new(), matches!(self.within, Within::Function | Within::AsyncFunction));
        let mut leaf = self.leaf(|this| this.value(value));
        // On its way out of a closure, the value would miss the coercion to the function's result.
        if let Some(ty) = self.result_type().filter(|_| in_catch_unwind && in_function) {
            leaf = self.stored("result", Some(ty), leaf, &mut stmts);
        }
        if self.body.fallible && in_function {
            let mut tokens = Vec::from_iter(leaf.code.to_token_stream());
            let is_passed_on = tokens.pop_if(|last| last.to_string() == "?").is_some();
            let own_result = self.result_type().map(|ty| ty.to_string());
            let called = self.plain_call(value).filter(|callee| {
                callee.ast.generics.is_empty()
                    && !tokens::contains(callee.ast.result, |it| it.is("Self") || it.is("&"))
            });
            if is_passed_on
                && own_result == called.map(|it| rust(it.ast.result).to_string())
                && own_result.is_some()
            {
                leaf.code = Code::primary(TokenStream::from_iter(tokens));
            } else {
                if is_passed_on {
                    leaf = self.stored("result", self.result_type(), leaf, &mut stmts);
                }
                let code = leaf.code;
                leaf.code = Code::primary(quote!(Ok(#code)));
            }
        }
        stmts.push(self.escaping(Stmt::Return(leaf)));
        out.extend(scope(stmts));
    }

    fn pause(&mut self, value: &'a Expr<'a>, span: Span, out: &mut flow::Block) {
        match (self.no_pause, self.within) {
            (Some(reason), _) => self.refuse(span, format!("`yield` cannot stand in {reason}")),
            (_, Within::AsyncFunction) => self.refuse(span, "an `async fn` cannot yield"),
            (_, Within::AsyncBlock) => self.refuse(span, "an `async` block cannot yield"),
            (_, Within::Main | Within::Inline | Within::Function) => {
                self.refuse(span, "`yield` is outside any function")
            }
            (_, Within::Generator) => {}
        }
        let (mut stmts, mut leaf) = (Vec::new(), self.leaf(|this| this.value(value)));
        if !self.escaping.is_empty() {
            leaf = self.stored("next", self.result_type(), leaf, &mut stmts);
        }
        stmts.push(Stmt::Yield(leaf));
        out.extend(scope(stmts));
    }
}
