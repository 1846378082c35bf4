//! WHILE, FOR and FOREVERY, and the loop that YIELD* is.

use super::Checker;
use crate::lang::harescript::ast::{self, ForEvery, StmtKind};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::Span;

const ITERATION: Type = Type::internal("Iteration");

impl Checker<'_, '_> {
    fn loop_body(&mut self, body: &ast::Stmt) -> (LoopId, Block) {
        let id = self.new_loop();
        self.frame.loops.push(id);
        let body = self.block(body);
        self.frame.loops.pop();
        (id, body)
    }

    pub(super) fn for_loop(
        &mut self,
        start: Option<&ast::Stmt>,
        test: Option<&ast::Expr>,
        step: Option<&ast::Stmt>,
        body: &ast::Stmt,
        out: &mut Block,
    ) {
        let declares = start.is_some_and(|start| matches!(start.kind, StmtKind::Variables(_)));
        let mut start = start.map(|start| self.block(start)).unwrap_or_default();
        let pauses = self.frame.pauses;
        let test = test
            .map(|test| self.value_as(test, BOOLEAN))
            .filter(|test| self.fold(test) != Some(Literal::Boolean(true)));
        let step = step.map(|step| self.block(step)).unwrap_or_default();
        let before = test.as_ref().map(|test| self.changes_in(test));
        let (id, body) = self.loop_body(body);
        let is_steady = declares
            && pauses == self.frame.pauses
            && before == test.as_ref().map(|test| self.changes_in(test));
        if let (true, Some(test), [Stmt::Assign(variable, from), ..], [Stmt::Assign(stepped, next)]) =
            (is_steady, &test, &start[..], &step[..])
            && let (
                Kind::Compare(operator @ (Operator::Less | Operator::LessOrEqual)),
                [counted, to],
            ) = (&test.kind, &test.operands[..])
            && let (Kind::Arithmetic(Operator::Add), [last, by]) = (&next.kind, &next.operands[..])
            && start.len() == 1
            && stepped == variable
            && counted.is(*variable)
            && last.is(*variable)
            && self.fold(by).and_then(|by| by.whole_number()) == Some(1)
            && to.mentions(*variable) == 0
            && self.is_private(to)
        {
            let (inclusive, to) = (*operator == Operator::LessOrEqual, Box::new(to.clone()));
            // The step and the test have read it.
            self.program[*variable].reads -= 2;
            let head = Head::Count { variable: *variable, from: from.clone(), to, inclusive };
            return out.push(Stmt::Loop { id, head, body, step: Vec::new() });
        }
        out.append(&mut start);
        out.push(Stmt::Loop { id, head: test.map_or(Head::Forever, Head::While), body, step });
    }

    fn changes_in(&self, value: &Expr) -> u32 {
        let own = if let Kind::Variable(id) = value.kind { self.program[id].changes } else { 0 };
        own + value.operands.iter().map(|operand| self.changes_in(operand)).sum::<u32>()
    }

    /// Whether no other function can change the value.
    pub(super) fn is_private(&self, value: &Expr) -> bool {
        let is_global = match value.kind {
            Kind::Variable(id) => {
                self.program[id].home.is_some() && self.program[id].value.is_none()
            }
            _ => false,
        };
        !value.has_calls()
            && !is_global
            && value.operands.iter().all(|operand| self.is_private(operand))
    }

    pub(super) fn for_every(&mut self, each: &ForEvery, out: &mut Block) {
        let (span, source) = (each.name.span, self.value(&each.source));
        let variable = match each.ty {
            Some(ty) => self.declare(&each.name, ty),
            None => self.changeable(&each.name),
        };
        let (ty, counter) = (
            self.program[variable].ty,
            self.variable(&format!("{} index", each.name.text), INTEGER),
        );
        let pauses = self.frame.pauses;
        self.frame.counters.push((variable, counter));
        let (id, mut body) = self.loop_body(&each.body);
        self.frame.counters.pop();
        if each.yields {
            return self.for_every_yield(each, source, [variable, counter], (id, body), out);
        }
        let source = match source.ty {
            // Copying it into a VARIANT ARRAY would gain nothing.
            _ if ty == VARIANT && source.ty.is_array => source,
            _ if ty.is_array => self
                .error(span, "an array cannot hold arrays, so FOREVERY's variable cannot be one"),
            _ => self.convert(source, ty.array()),
        };
        let is_bound =
            each.ty.is_some() && self.program[variable].changes == 0 && source.ty.element() == ty;
        if self.frame.pauses == pauses {
            let item = if is_bound { variable } else { self.variable("item", source.ty.element()) };
            if !is_bound {
                let item = self.moved(item, span);
                body.insert(0, Stmt::Assign(variable, self.convert(item, ty)));
            }
            return out.push(Stmt::Loop {
                id,
                head: Head::Each { item, counter, source },
                body,
                step: Vec::new(),
            });
        }
        // A loop that pauses keeps its place in variables.
        let items = self.hold("items", source, out);
        let (array, position) = (self.read(items, span), self.read(counter, span));
        let item = self.element_of(array.clone(), position.clone());
        body.insert(0, Stmt::Assign(variable, self.convert(item, ty)));
        let test =
            self.binary(Operator::Less, span, position, array.then(Routine::Length, INTEGER, []));
        let step = self.count(counter, span, out);
        out.push(Stmt::Loop { id, head: Head::While(test), body, step });
    }

    /// Starts a counter, and gives its step.
    fn count(&mut self, counter: VariableId, span: Span, out: &mut Block) -> Block {
        if self.program[counter].reads == 0 {
            return Vec::new();
        }
        out.push(Stmt::Assign(counter, Expr::integer(0, span)));
        let last = self.read(counter, span);
        vec![Stmt::Assign(counter, self.binary(Operator::Add, span, last, Expr::integer(1, span)))]
    }

    fn iteration(&mut self, source: Expr, out: &mut Block) -> Expr {
        let span = source.span;
        if !(source.ty.is_open() || source.ty.is_array || source.ty == OBJECT) {
            self.error(
                span,
                format!("only an object or an array can be iterated over, not {}", source.ty),
            );
        }
        let iteration = self.hold(
            "iteration",
            source.wrapped().then(Routine::IterationOver, ITERATION, []),
            out,
        );
        self.read(iteration, span)
    }

    fn for_every_yield(
        &mut self,
        each: &ForEvery,
        source: Expr,
        [variable, counter]: [VariableId; 2],
        (id, mut body): (LoopId, Block),
        out: &mut Block,
    ) {
        let (span, iteration) = (each.source.span, self.iteration(source, out));
        let method = |routine, ty| iteration.clone().then(routine, ty, []);
        body.insert(
            0,
            Stmt::Assign(
                variable,
                self.convert(method(Routine::CurrentValue, VARIANT), self.program[variable].ty),
            ),
        );
        let (test, cleanup) = if each.awaits {
            let (step, closed) = (
                self.awaited(method(Routine::Request, VARIANT), span),
                self.awaited(method(Routine::Close, VARIANT), span),
            );
            let close = Stmt::when(method(Routine::IsOpen, BOOLEAN), vec![Stmt::Evaluate(closed)]);
            (iteration.clone().then(Routine::Accept, BOOLEAN, [step]), close)
        } else {
            (method(Routine::Advance, BOOLEAN), Stmt::Evaluate(method(Routine::Close, VARIANT)))
        };
        let step = self.count(counter, span, out);
        let body = vec![Stmt::Loop { id, head: Head::While(test), body, step }];
        out.push(Stmt::Finally { body, exit: self.exit_variable(), cleanup: vec![cleanup] });
    }

    /// Notes a YIELD or an AWAIT, and refuses one that is not `allowed`.
    fn pause(&mut self, allowed: [Style; 2], message: &str, span: Span) {
        self.frame.pauses += 1;
        if !allowed.contains(&self.program[self.frame.function].style) {
            self.error(span, message);
        } else if !self.frame.queries.is_empty() {
            self.error(span, "YIELD and AWAIT cannot stand inside a query");
        }
    }

    pub(super) fn awaited(&mut self, value: Expr, span: Span) -> Expr {
        self.pause(
            [Style::Async, Style::AsyncGenerator],
            "AWAIT can stand only in an ASYNC function",
            span,
        );
        Expr::runtime(Routine::Receive, VARIANT, span, Vec::new())
            .after(vec![Stmt::Await(value.wrapped())])
    }

    pub(super) fn yielded(&mut self, value: Expr, span: Span) -> Expr {
        self.pause(
            [Style::Generator, Style::AsyncGenerator],
            "YIELD can stand only in a generator, a `FUNCTION *`",
            span,
        );
        Expr::runtime(Routine::Receive, VARIANT, span, Vec::new())
            .after(vec![Stmt::Yield(value.wrapped())])
    }

    pub(super) fn yield_all(&mut self, source: Expr, span: Span) -> Expr {
        self.pause(
            [Style::Generator; 2],
            "YIELD* can stand only in a generator that is not ASYNC",
            span,
        );
        let mut steps = Vec::new();
        let iteration = self.iteration(source, &mut steps);
        let method = |routine, ty| iteration.clone().then(routine, ty, []);
        let more = self.hold("more", method(Routine::Advance, BOOLEAN), &mut steps);
        let body = vec![
            Stmt::Yield(method(Routine::CurrentValue, VARIANT)),
            Stmt::Assign(more, method(Routine::Forward, BOOLEAN)),
        ];
        steps.push(Stmt::Loop {
            id: self.new_loop(),
            head: Head::While(self.read(more, span)),
            body,
            step: Vec::new(),
        });
        method(Routine::CurrentValue, VARIANT).after(steps)
    }
}
