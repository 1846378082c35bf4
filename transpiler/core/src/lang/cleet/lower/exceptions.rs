//! `throw`, `try`, and the calls that may fail. Outside a `try` a failure is a `?`. Inside one it
//! goes to that `try`'s `Catcher`, from which `flow` makes a labelled block.

use super::function::Builder;
use super::values::Value;
use crate::emit::Code;
use crate::flow::{self, Access, Catcher, Condition, Leaf, LocalKind, Pattern};
use crate::lang::cleet::tree::*;
use crate::source::Span;
use quote::{format_ident, quote};

/// A `try` whose body is being lowered.
pub struct Try {
    catcher: Catcher,
    /// Whether its catches test the `Thrown`, use it or pass it on.
    needs_thrown: bool,
}

impl Builder<'_> {
    /// The value of a call that gives a `Result`.
    pub fn checked(&mut self, call: Code) -> Code {
        self.attempts += 1;
        if self.tries.is_empty() {
            return call.then(quote!(?));
        }
        self.escapes += 1;
        let name = if self.ignores_thrown() { "_" } else { "thrown" };
        flow::checked(call, &format_ident!("{name}"))
    }

    fn ignores_thrown(&self) -> bool {
        self.tries.last().is_some_and(|innermost| !innermost.needs_thrown)
    }

    /// Sends the failures of a statement's `checked` calls to the innermost `try`.
    pub fn escaping(&mut self, stmt: flow::Stmt) -> flow::Stmt {
        match std::mem::take(&mut self.escapes) {
            0 => stmt,
            _ => flow::Stmt::Escaping { inner: stmt.into(), escape: self.pass_on_failure() },
        }
    }

    fn pass_on_failure(&self) -> flow::Block {
        self.send(Leaf::plain(Code::primary(quote!(thrown))))
    }

    /// Sends a `Thrown` to the innermost `try`, or out of the function.
    fn send(&self, thrown: Leaf) -> flow::Block {
        match self.tries.last() {
            Some(Try { catcher, needs_thrown: true }) => catcher.throw(thrown),
            Some(Try { catcher, .. }) => vec![catcher.leave()],
            None => vec![flow::Stmt::Throw(thrown)],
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
            return Some(flow::Stmt::when(failure, self.pass_on_failure()));
        }
        let cases = [(quote!(Err(thrown)), self.pass_on_failure()), (quote!(_), Vec::new())];
        let cases = cases.map(|(pattern, then)| (Pattern::plain(pattern), then)).into();
        Some(flow::Stmt::Switch { subject: self.leaf(call), cases })
    }

    /// Clippy would join an `if` to an `attempt_alone` inside it, which Rust 2021 cannot do.
    pub fn note_lone_attempt(&mut self, branch: &flow::Block) {
        let is_alone = matches!(branch.as_slice(), [flow::Stmt::Switch { .. }]);
        self.body.lints.allow_if(is_alone, "clippy::collapsible_if");
    }

    pub fn can_escape(&self, expr: &Expr) -> bool {
        let (program, facts) = (self.cx.program, self.cx.facts);
        !self.tries.is_empty() && !facts.throws.of_expr(program, &facts.nil, expr).is_empty()
    }

    /// Only a statement with no blocks can escape, so a test that may fail is made in one before.
    pub fn condition_after(&mut self, test: &Expr, before: &mut flow::Block) -> Condition {
        if !self.can_escape(test) {
            return self.condition(test, true);
        }
        let holds = self.value(test).code;
        let holds = self.kept_before("holds", holds, before);
        Condition::test(holds.clone(), holds.prefixed(quote!(!)), self.leaf(()).uses)
    }

    /// Gives a variable that a new statement in `before` sets to the value. It must be used at once.
    pub fn kept_before(&mut self, name: &str, value: Code, before: &mut flow::Block) -> Code {
        let name = self.body.names.claim(name);
        let local = self.body.add_local(name, LocalKind::Variable { ty: None, start: None });
        let assignment = flow::Stmt::Assign(local, self.leaf(value));
        before.push(self.escaping(assignment));
        self.release(local);
        self.mention(local, Access::Read)
    }

    pub fn throw(&mut self, value: &Expr, span: Span) -> flow::Block {
        if self.ignores_thrown() {
            let evaluation = self.run(value);
            return [vec![self.escaping(evaluation)], self.pass_on_failure()].concat();
        }
        let value = self.value(value);
        let value =
            if value.ty == Type::STRING { self.cx.upcast(value, Type::OBJECT) } else { value };
        let (mut object, mut stmts) = (self.cx.owned(value, false), Vec::new());
        if self.escapes > 0 {
            object = self.kept_before("object", object, &mut stmts);
        }
        let (thrown, line) = (self.cx.runtime("Thrown"), self.cx.line(span));
        let thrown = self.leaf(Code::primary(quote!(#thrown::new(#object, #line))));
        stmts.extend(self.send(thrown));
        stmts
    }

    pub fn try_and_catches(&mut self, body: &Block, catches: &[Catch]) -> flow::Stmt {
        // If nothing can get past the catches, the last needs no test.
        let (program, facts) = (self.cx.program, self.cx.facts);
        let catches_all = facts.throws.catches_all(program, &facts.nil, body, catches);
        let (tested, last) = catches.split_at(catches.len() - usize::from(catches_all));
        let needs_thrown =
            !matches!(catches, [only] if catches_all && self.used_variable(only).is_none());

        let catcher = Catcher::new(&mut self.body);
        let caught = catcher.caught();
        self.tries.push(Try { catcher: catcher.clone(), needs_thrown });
        let protected = self.block(body);
        self.tries.pop();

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
                let onward = self.leaf(onward);
                self.send(onward)
            }
        };
        self.release(caught);
        arms.iter().for_each(|arm| self.note_lone_attempt(&arm.1));
        let handlers =
            if arms.is_empty() { otherwise } else { vec![flow::Stmt::If { arms, otherwise }] };
        catcher.around(&mut self.body, protected, handlers)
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

fn is_read(local: LocalId, block: &Block) -> bool {
    let mut is_read = false;
    each_expr(block, &mut |expr| is_read |= expr.local() == Some(local));
    is_read
}
