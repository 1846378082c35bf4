//! `throw`, `try`, and the calls that may fail. Outside a `try` a failure is a `?`. Inside one it
//! is a `Throw`, which `flow` takes to the catches.

use super::function::Builder;
use super::values::Value;
use crate::emit::Code;
use crate::flow::{self, Access, Condition, Leaf, LocalKind, Pattern};
use crate::lang::cleet::tree::*;
use crate::source::Span;
use quote::{format_ident, quote};

impl Builder<'_> {
    /// The value of a call that gives a `Result`.
    pub fn checked(&mut self, call: Code) -> Code {
        self.attempts += 1;
        if self.needs_thrown.is_none() {
            return call.then(quote!(?));
        }
        self.escapes += 1;
        let name = if self.ignores_thrown() { "_" } else { "thrown" };
        flow::checked(call, &format_ident!("{name}"))
    }

    fn ignores_thrown(&self) -> bool {
        self.needs_thrown == Some(false)
    }

    /// Sends the failures of a statement's `checked` calls to the innermost `try`.
    pub fn escaping(&mut self, stmt: flow::Stmt) -> flow::Stmt {
        match std::mem::take(&mut self.escapes) {
            0 => stmt,
            _ => stmt.throwing(&format_ident!("thrown")),
        }
    }

    /// `if let Err(thrown) = call`, for a statement in a `try` in which only that call can fail.
    pub fn attempt_alone(&mut self, value: &Value) -> Option<flow::Stmt> {
        let call = value.attempt.clone().filter(|_| self.escapes == 1)?;
        self.escapes = 0;
        if self.ignores_thrown() {
            let (fails, succeeds) =
                (call.clone().then(quote!(.is_err())), call.then(quote!(.is_ok())));
            let failure = Condition::test(fails, succeeds, self.leaf(()).uses);
            return Some(flow::Stmt::when(failure, rethrow()));
        }
        let cases = [(quote!(Err(thrown)), rethrow()), (quote!(_), Vec::new())];
        let cases = cases.map(|(pattern, then)| (Pattern::plain(pattern), then)).into();
        Some(flow::Stmt::Switch { subject: self.leaf(call), cases })
    }

    pub fn can_throw(&self, expr: &Expr) -> bool {
        let (program, facts) = (self.cx.program, self.cx.facts);
        !facts.throws.of_expr(program, &facts.nil, expr).is_empty()
    }

    /// Only a statement with no blocks can escape, so a test that may fail is made in one before.
    pub fn condition_after(&mut self, test: &Expr, before: &mut flow::Block) -> Condition {
        if self.needs_thrown.is_none() || !self.can_throw(test) {
            return self.condition(test, true);
        }
        let holds = self.value(test).code;
        let holds = self.kept_before("holds", holds, before);
        Condition::test(holds.clone(), holds.prefixed(quote!(!)), self.leaf(()).uses)
    }

    /// A variable that a new statement in `before` sets to the value. Its name is free again at once.
    pub fn temporary(
        &mut self,
        name: &str,
        value: Code,
        before: &mut flow::Block,
    ) -> flow::LocalId {
        let name = self.body.names.claim(name);
        let local = self.body.add_local(name, LocalKind::Variable { ty: None, start: None });
        let assignment = flow::Stmt::Assign(local, self.leaf(value));
        before.push(self.escaping(assignment));
        self.release(local);
        local
    }

    /// A `temporary` for the next statement.
    pub fn kept_before(&mut self, name: &str, value: Code, before: &mut flow::Block) -> Code {
        let local = self.temporary(name, value, before);
        self.mention(local, Access::Read)
    }

    pub fn throw(&mut self, value: &Expr, span: Span) -> flow::Block {
        if self.ignores_thrown() {
            let evaluation = self.run(value);
            return [vec![self.escaping(evaluation)], rethrow()].concat();
        }
        let value = self.value(value);
        let value =
            if value.ty == Type::STRING { self.cx.upcast(value, Type::OBJECT) } else { value };
        let (mut object, mut stmts) = (self.cx.owned(value, false), Vec::new());
        if self.escapes > 0 {
            object = self.kept_before("object", object, &mut stmts);
        }
        let thrown = self.cx.runtime("Thrown");
        let thrown = self.cx.job.line(span).of_call(Code::primary(quote!(#thrown::new(#object))));
        stmts.push(flow::Stmt::Throw(self.leaf(thrown)));
        stmts
    }

    pub fn try_and_catches(&mut self, body: &Block, catches: &[Catch]) -> flow::Stmt {
        // If nothing can get past the catches, the last needs no test.
        let (program, facts) = (self.cx.program, self.cx.facts);
        let catches_all = facts.throws.catches_all(program, &facts.nil, body, catches);
        let (tested, last) = catches.split_at(catches.len() - usize::from(catches_all));
        let needs_thrown =
            !matches!(catches, [only] if catches_all && self.used_variable(only).is_none());

        let (caught, outer) = (self.body.add_caught(), self.needs_thrown.replace(needs_thrown));
        let protected = self.block(body);
        self.needs_thrown = outer;

        let arms = Vec::from_iter(tested.iter().map(|catch| {
            let class = self.cx.class_type(catch.class);
            let fits = self.mention(caught, Access::Read).then(quote!(.is::<#class>()));
            let test = Condition::test(fits.clone(), fits.prefixed(quote!(!)), self.leaf(()).uses);
            (test, self.handler(catch, caught))
        }));
        let otherwise = match last {
            [catch] => self.handler(catch, caught),
            _ => {
                let onward = self.mention(caught, Access::Move);
                vec![flow::Stmt::Throw(self.leaf(onward))]
            }
        };
        self.release(caught);
        let handlers =
            if arms.is_empty() { otherwise } else { vec![flow::Stmt::If { arms, otherwise }] };
        flow::Stmt::catching(protected, needs_thrown.then_some(caught), handlers)
    }

    fn used_variable(&self, catch: &Catch) -> Option<LocalId> {
        catch.local.filter(|&local| self.reassigned.contains(&local) || is_read(local, &catch.body))
    }

    fn handler(&mut self, catch: &Catch, caught: flow::LocalId) -> flow::Block {
        let Some(local) = self.used_variable(catch) else {
            return self.block(&catch.body);
        };
        let (ty, class) = (Type::Class(catch.class), self.cx.class_type(catch.class));
        let take = if ty == Type::STRING {
            quote!(.into_text())
        } else {
            quote!(.into_object::<#class>())
        };
        let object = self.mention(caught, Access::Move).then(take);
        let mut stmts = vec![self.declare(local, Value::owned(object, ty))];
        stmts.extend(self.block(&catch.body));
        self.release(self.lowered(local));
        stmts
    }
}

fn rethrow() -> flow::Block {
    vec![flow::Stmt::Throw(Leaf::plain(Code::primary(quote!(thrown))))]
}

fn is_read(local: LocalId, block: &Block) -> bool {
    let mut is_read = false;
    each_expr(block, &mut |expr| is_read |= expr.local() == Some(local));
    is_read
}
