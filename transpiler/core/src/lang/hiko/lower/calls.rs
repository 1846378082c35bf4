//! Operands: calls that can throw, and `try`, `trap`, `catch`, `?` and `await`.

use super::error_enum::HOST_ERROR;
use super::function::{Function, Within};
use super::{Callee, Errors};
use crate::emit::Code;
use crate::flow::Access;
use crate::lang::hiko::ast::*;
use crate::lang::hiko::tokens::{Token, rust};
use crate::source::{Diagnostic, Span};
use quote::quote;

/// What the script asks to be done with an error.
#[derive(Clone, Copy)]
pub enum Treatment<'a> {
    /// A `catch` around it must take it.
    Bare,
    /// It may also pass to the caller.
    Pass,
    Trap(&'a Token),
    Fallback(&'a Operand<'a>),
}

fn is_call(suffix: &Suffix) -> bool {
    matches!(suffix, Suffix::Call(_) | Suffix::Method(..))
}

impl<'a> Function<'a, '_> {
    /// The script's function that an operand starts by calling.
    pub fn tracked(&mut self, operand: &'a Operand<'a>) -> Option<&'a Callee<'a>> {
        let Atom::Path(path) = operand.atom else { return None };
        // `<T as Trait>::m` and `::other::f` are not the script's `m` and `other::f`.
        if !path[0].is_ident() {
            return None;
        }
        let own_type = self
            .callee
            .and_then(|callee| callee.owner)
            .map_or("?", |owner| owner.type_name.as_str());
        let mut depth = 0;
        let outside_brackets = |token: &&Token| {
            depth += i32::from(token.is("<")) - i32::from(token.is(">"));
            depth == 0 && token.is_ident()
        };
        let segments: Vec<&str> =
            path.iter().filter(outside_brackets).map(|token| token.text.as_str()).collect();
        let key = match (&segments[..], operand.suffixes.first()?) {
            (["self"], Suffix::Method(name, _)) => (own_type, name[1].text.as_str()),
            ([name] | ["self" | "crate", name], Suffix::Call(_))
                if segments.len() > 1 || self.variables.get(name).is_none() =>
            {
                ("", *name)
            }
            (["Self", name], Suffix::Call(_)) => (own_type, *name),
            ([ty, name], Suffix::Call(_)) => (*ty, *name),
            _ => return None,
        };
        let index = *self.cx.by_name.get(&key)?;
        self.outcome.calls.insert(index);
        Some(&self.cx.callees[index])
    }

    /// The script's function that an expression is just a call of.
    pub fn plain_call(&mut self, expr: &'a Expr<'a>) -> Option<&'a Callee<'a>> {
        let operand = expr
            .as_operand()
            .filter(|operand| operand.suffixes.len() == 1 && operand.prefix.is_empty())?;
        self.tracked(operand).filter(|_| !operand.markers.iter().any(|marker| marker.is("await")))
    }

    pub fn treatment(&self, operand: &'a Operand<'a>) -> Treatment<'a> {
        let marker = |word| operand.markers.iter().find(|marker| marker.is(word));
        match (&operand.fallback, marker("trap"), marker("try")) {
            (Some(fallback), ..) => Treatment::Fallback(fallback),
            (_, Some(keyword), _) => Treatment::Trap(keyword),
            (.., Some(_)) => Treatment::Pass,
            _ => Treatment::Bare,
        }
    }

    pub fn operand(&mut self, operand: &'a Operand<'a>, access: Access) -> Code {
        self.print(operand).unwrap_or_else(|| self.operand_after(operand.prefix, operand, access))
    }

    /// `prefix` stands for the operand's own.
    pub fn operand_after(
        &mut self,
        prefix: Tokens,
        operand: &'a Operand<'a>,
        access: Access,
    ) -> Code {
        if let Some(pair) =
            prefix.windows(2).find(|it| it[0].is_joint() && it.iter().all(|it| it.is("-")))
        {
            let warning =
                Diagnostic::warning(span_of(pair), "`--` negates twice, and changes nothing");
            self.report(warning.hint("to count down, write `-= 1` in a statement of its own"));
        }
        let Operand { markers, suffixes, .. } = operand;
        let awaits = markers.iter().filter(|marker| marker.is("await"));
        let access = match (prefix.last().map(|last| last.text.as_str()), suffixes.first()) {
            (_, Some(Suffix::Question(_))) => Access::Move,
            _ if self.consumes_receiver(operand) => Access::Move,
            (_, None) if awaits.clone().next().is_some() => Access::Move,
            (None, None) => access,
            (Some("-" | "!"), None) => Access::Move,
            _ if prefix.iter().any(|token| token.is("mut"))
                || matches!(access, Access::Assign | Access::Update | Access::Mutate)
                || suffixes
                    .iter()
                    .find(|it| is_call(it))
                    .is_some_and(|call| self.may_mutate_receiver(call)) =>
            {
                Access::Mutate
            }
            _ => Access::Read,
        };
        let (callee, asked) = (self.tracked(operand), self.treatment(operand));
        let (mut code, last) = (self.atom(operand, access), suffixes.len().wrapping_sub(1));
        let outermost =
            suffixes.iter().rposition(is_call).filter(|_| awaits.clone().next().is_none());
        let mut is_treated = false;
        for (index, suffix) in suffixes.iter().enumerate() {
            let (errors, span) = match suffix {
                Suffix::Question(mark) => (Errors::from([HOST_ERROR.to_owned()]), mark.span),
                _ => {
                    let plain = callee.filter(|callee| {
                        index == 0 && !callee.ast.is_async && !callee.ast.body.yields
                    });
                    (plain.map(|callee| callee.errors.clone()).unwrap_or_default(), operand.span)
                }
            };
            let is_question = matches!(suffix, Suffix::Question(_));
            let covered = match asked {
                Treatment::Fallback(_) => index == last && awaits.clone().next().is_none(),
                _ => Some(index) == outermost || (is_question && index == last),
            };
            code = self.suffixed(code, suffix);
            let called = match suffix {
                _ if index == 0 && callee.is_some() => callee,
                Suffix::Method(name, _) => self.sibling_method(&name[1]),
                _ => None,
            };
            if let Some(called) = called {
                code = self.boxed_if_recursive(code, called);
            }
            is_treated |= covered && !errors.is_empty();
            let otherwise = if is_question { Treatment::Pass } else { Treatment::Bare };
            code = self.unwrapped(
                code,
                &errors,
                if covered && !matches!(asked, Treatment::Bare) { asked } else { otherwise },
                span,
            );
        }
        for keyword in awaits {
            let held = if let (Atom::Path([name]), []) = (&operand.atom, &suffixes[..]) {
                self.variables.get(&name.text)
            } else {
                None
            };
            let called = callee
                .filter(|callee| callee.ast.is_async && suffixes.len() == 1)
                .map(|callee| &callee.errors);
            let errors = called
                .or(held.map(|variable| &variable.binding.errors))
                .filter(|_| !is_treated)
                .cloned()
                .unwrap_or_default();
            is_treated = true;
            let awaited = self.awaited(code, keyword);
            code = self.unwrapped(awaited, &errors, asked, operand.span);
        }
        if !is_treated && !matches!(asked, Treatment::Bare) {
            self.refuse_if_untracked(operand, callee.is_some());
        }
        if prefix.is_empty() { code } else { code.prefixed(rust(prefix)) }
    }

    fn suffixed(&mut self, code: Code, suffix: &'a Suffix<'a>) -> Code {
        match suffix {
            Suffix::Field(name) => code.then(rust(name)),
            Suffix::Call(list) | Suffix::Index(list) => code.then(self.list(list, Access::Move)),
            Suffix::Method(name, list) => {
                code.then([rust(name), self.list(list, Access::Move)].into_iter().collect())
            }
            Suffix::Question(mark) => {
                self.outcome.named.insert(HOST_ERROR.to_owned());
                let (runtime, variant, place) = (
                    &self.cx.runtime,
                    self.cx.variant(HOST_ERROR),
                    self.cx.place_for_runtime(mark.span),
                );
                Code::primary(quote!(#runtime::or_throw(#code, #variant, #place)))
            }
        }
    }

    /// Where the method that is called last is one that throws, `try` and its kin would silently do nothing.
    fn refuse_if_untracked(&mut self, operand: &Operand, starts_tracked: bool) {
        let Some(position) = operand
            .suffixes
            .iter()
            .rposition(is_call)
            .filter(|&position| position > 0 || !starts_tracked)
        else {
            return;
        };
        let Suffix::Method(name, _) = &operand.suffixes[position] else { return };
        let methods =
            self.cx.callees.iter().enumerate().filter(|(_, callee)| {
                callee.owner.is_some() && callee.ast.name.text == name[1].text
            });
        self.outcome.calls.extend(methods.clone().map(|(index, _)| index));
        if methods.clone().any(|(_, callee)| !callee.errors.is_empty()) {
            let fault = Diagnostic::error(
                name[1].span,
                format!(
                    "the errors of `{}` are only tracked on `self` and through its type",
                    name[1].text
                ),
            );
            self.report(fault.hint(format!(
                "here it gives a plain `Result`: use `?`, or call it as `Type::{}(..)`",
                name[1].text
            )));
        }
    }

    fn awaited(&mut self, future: Code, keyword: &Token) -> Code {
        let runtime = &self.cx.runtime;
        let is_main = |own: &Callee| own.owner.is_none() && own.ast.name.is("main");
        let is_in_own_main = self.within == Within::Function && self.callee.is_some_and(is_main);
        match (self.no_pause, self.within) {
            (Some(reason), _) => {
                self.refuse(keyword.span, format!("`await` cannot stand in {reason}"))
            }
            (_, within) if matches!(within, Within::Main | Within::Inline) || is_in_own_main => {
                return Code::primary(quote!(#runtime::block_on(#future)));
            }
            (_, Within::Function | Within::Generator) => {
                self.refuse(keyword.span, "`await` needs an `async fn` or an `async` block")
            }
            _ => {}
        }
        let keyword = &keyword.tree;
        future.then(quote!(.#keyword))
    }

    /// The value of a `Result` that can hold these errors.
    pub fn unwrapped(
        &mut self,
        result: Code,
        errors: &Errors,
        treatment: Treatment<'a>,
        span: Span,
    ) -> Code {
        if errors.is_empty() {
            return result;
        }
        let value = self.helper("value");
        match treatment {
            Treatment::Fallback(operand) => {
                let fallback = self.operand(operand, Access::Move);
                // A byte string may need a coercion.
                let is_literal = match operand.atom {
                    Atom::Token(token) => token.is_literal() && !token.text.starts_with("b\""),
                    Atom::Path([word]) => word.is("true") || word.is("false"),
                    _ => false,
                };
                if is_literal && operand.is_bare() && !operand.prefix.iter().any(|it| it.is("&")) {
                    return result.then(quote!(.unwrap_or(#fallback)));
                }
                Code::loose(quote!(match #result { Ok(#value) => #value, Err(_) => #fallback, }))
            }
            Treatment::Trap(keyword) => {
                let error = self.helper("error");
                let trap = self.trap_error(Code::primary(&error), keyword.span);
                result.then(quote!(.unwrap_or_else(|#error| #trap)))
            }
            Treatment::Bare | Treatment::Pass => {
                self.propagated(result, errors, matches!(treatment, Treatment::Pass), span)
            }
        }
    }
}
