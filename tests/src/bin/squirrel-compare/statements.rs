//! Statements.
//!
//! Every body is a block: without one, the reference's `continue` parts a loop's variable from the
//! closures that captured it.

use crate::program::Kind::*;
use crate::program::{KINDS, Program, Role};

const MOST_DEPTH: usize = 6;
const MOST_REPEATS: usize = 20;
pub const MOST_ROUNDS: usize = 4;

impl Program {
    pub fn statements(&mut self, most: usize) {
        for _ in 0..self.random.usize(1..=most) {
            self.statement();
        }
    }

    pub fn statement(&mut self) {
        self.statements_left = self.statements_left.saturating_sub(1);
        self.cost += self.at.repeats;
        let may_nest = self.statements_left > 0 && self.at.depth < MOST_DEPTH;
        let may_loop = may_nest && self.at.repeats < MOST_REPEATS;
        // The reference parts a generator's locals from their closures at each `yield`.
        let may_capture = may_nest && self.at.role == Role::Plain && self.at.depth < 4;
        match self.random.u8(..32) {
            0..=2 if may_nest => self.if_statement(),
            3..=6 if may_loop => self.loop_statement(),
            7 | 8 if may_nest => self.switch_statement(),
            9 | 10 if may_nest => self.try_statement(),
            11 | 12 if may_capture => self.function(Role::Plain),
            13 if may_capture => {
                let role = self.pick(&[Role::Iterated, Role::Resumed]);
                self.function(role);
            }
            14 if may_capture && may_loop => self.closures_in_a_loop(),
            15..=18 if let Some(jump) = self.jump() => {
                let condition = self.condition(1);
                self.line(format!("if ({condition}) {jump};"));
            }
            19 | 20 => {
                let kind = self.pick(&KINDS);
                let value = self.expression(kind, 2);
                self.declare(kind, &value);
            }
            21..=26 if self.may_yield() => self.yield_statement(),
            _ if self.one_in(3) => self.simple_statement(),
            _ => self.guarded(Program::simple_statement),
        }
    }

    fn simple_statement(&mut self) {
        let (kind, depth, label) = (self.pick(&KINDS), self.random.usize(1..=3), self.label());
        let statement = match self.random.u8(..12) {
            0..=4 => self.assignment(kind, depth - 1),
            5 => self.expression(kind, depth),
            6 => format!("say({label}, {})", self.untamed(depth - 1)),
            _ => format!("say({label}, {})", self.expression(kind, depth)),
        };
        self.line(format!("{statement};"));
    }

    pub fn may_yield(&self) -> bool {
        self.at.role == Role::Resumed || (self.at.role == Role::Iterated && !self.at.is_in_try)
    }

    pub fn yield_statement(&mut self) {
        let value = if self.one_in(10) { String::new() } else { self.expression(Mixed, 2) };
        self.line(format!("yield {value};"));
    }

    /// Statements that may throw, with their error printed.
    pub fn guarded(&mut self, body: impl FnOnce(&mut Program)) {
        if self.at.is_in_try && self.at.may_fail {
            return body(self);
        }
        let end = format!("}} catch (error) {{ say({}, error); }}", self.label());
        self.block("try", &end, |program| {
            program.enter_try();
            body(program);
        });
    }

    fn enter_try(&mut self) {
        let at = &mut self.at;
        (at.may_fail, at.is_in_try) = (true, true);
        at.tries_to_break = at.tries_to_break.map(|tries| tries + 1);
        at.tries_to_continue = at.tries_to_continue.map(|tries| tries + 1);
    }

    fn try_statement(&mut self) {
        let (error, label) = (self.name("error"), self.label());
        self.block("try", "}", |program| {
            program.enter_try();
            program.at.may_fail = program.random.bool();
            program.body(4);
        });
        self.block(format!("catch ({error})"), "}", |program| {
            program.line(format!("say({label}, {error});"));
            program.bring_into_scope(&error, Mixed, true);
            program.body(2);
        });
    }

    /// Some statements, and at times a jump after them.
    fn body(&mut self, most: usize) {
        self.statements(most);
        if self.one_in(5)
            && let Some(jump) = self.jump()
        {
            self.line(format!("{jump};"));
        }
    }

    fn jump(&mut self) -> Option<String> {
        let at = self.at;
        // The reference is not trusted to leave nested `try` blocks in a switch.
        let is_safe =
            |tries: Option<usize>| tries.is_some_and(|tries| tries < 2 || !at.is_in_switch);
        match self.random.u8(..7) {
            0 | 1 if is_safe(at.tries_to_break) => Some("break".into()),
            0..=3 if is_safe(at.tries_to_continue) => Some("continue".into()),
            0..=5 if at.is_in_try || (at.is_in_inner_function && self.one_in(4)) => {
                Some(format!("throw {}", self.expression(Mixed, 1)))
            }
            _ if at.is_in_inner_function || self.one_in(40) => Some(self.return_statement()),
            _ => None,
        }
    }

    pub fn return_statement(&mut self) -> String {
        let role = self.at.role;
        match role {
            _ if self.one_in(8) => "return".into(),
            Role::Plain => format!("return {}", self.expression(Mixed, 2)),
            // After a tail call, the reference's generator is left running for ever.
            _ => format!("return {}", self.literal(Integer)),
        }
    }

    fn if_statement(&mut self) {
        for keyword in ["if", "else if", "else if"] {
            let condition = self.condition(2);
            self.block(format!("{keyword} ({condition})"), "}", |program| program.body(2));
            if !self.one_in(4) {
                break;
            }
        }
        if self.random.bool() {
            self.block("else", "}", |program| program.body(2));
        }
    }

    fn switch_statement(&mut self) {
        let kind = self.pick(&[Integer, Integer, Text, Mixed, Any]);
        let mask = if kind == Integer && self.random.bool() { " & 3" } else { "" };
        let subject = self.expression(kind, 1);
        self.line(format!("switch ({subject}{mask}) {{"));
        for _ in 0..self.random.u8(1..=4) {
            let case = if self.one_in(5) { self.expression(kind, 1) } else { self.literal(kind) };
            self.line(format!("case {case}:"));
            if !self.one_in(5) {
                self.case_body();
            }
        }
        if !self.one_in(3) {
            self.line("default:");
            self.case_body();
        }
        self.line("}");
    }

    fn case_body(&mut self) {
        self.indented(|program| {
            (program.at.is_in_switch, program.at.tries_to_break) = (true, Some(0));
            program.body(2);
            if program.random.bool() {
                program.line("break;");
            }
        });
    }

    fn loop_statement(&mut self) {
        let (counter, rounds) = (self.name("i"), self.random.usize(1..=MOST_ROUNDS));
        let and = if self.one_in(4) { format!(" && {}", self.condition(1)) } else { String::new() };
        let (head, end) = match self.random.u8(..7) {
            0 => {
                self.line(format!("local {counter} = 0;"));
                (format!("while ({counter}++ < {rounds}{and})"), "}".into())
            }
            1 => {
                self.line(format!("local {counter} = {rounds};"));
                ("do".into(), format!("}} while (--{counter} > 0{and});"))
            }
            2 => (
                format!("for (local {counter} = {rounds}; {counter}{and}; --{counter})"),
                "}".into(),
            ),
            // The step stays simple: the reference optimises it a second time, across its jumps.
            3 | 4 => {
                let step = self.pick(&["#++", "++#", "# += 1", "# += 2", "# = # + 1"]);
                let order = self.pick(&["<", "<="]);
                let head = format!("for (local # = 0; # {order} {rounds}{and}; {step})");
                (head.replace('#', &counter), "}".into())
            }
            // Never a plain local, which the reference reads again in each round.
            _ => {
                let items = match self.random.u8(..4) {
                    0 => self.literal(Text),
                    1 => "clone items".into(),
                    _ => format!(
                        "[{}]",
                        [0, 0, 1].map(|depth| self.expression(Mixed, depth)).join(", ")
                    ),
                };
                return self.foreach(&items);
            }
        };
        self.block(head, &end, |program| {
            program.bring_into_scope(&counter, Integer, false);
            program.loop_body();
        });
    }

    pub fn foreach(&mut self, items: &str) {
        let (index, item) = (self.name("i"), self.name("item"));
        let has_index = self.random.bool();
        let names = if has_index { format!("{index}, {item}") } else { item.clone() };
        self.block(format!("foreach ({names} in {items})"), "}", |program| {
            program.line(format!("say(\"{item}\", [{names}]);"));
            if has_index {
                program.bring_into_scope(&index, Integer, true);
            }
            program.bring_into_scope(&item, Mixed, true);
            program.loop_body();
        });
    }

    fn loop_body(&mut self) {
        self.at.repeats *= MOST_ROUNDS;
        (self.at.tries_to_break, self.at.tries_to_continue) = (Some(0), Some(0));
        self.body(3);
    }
}
