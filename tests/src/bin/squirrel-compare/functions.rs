//! Inner functions, generators, and their calls.
//!
//! The reference leaves a captured local on its stack when `break`, `continue` or an error leaves
//! the local's block, so only `closures_in_a_loop`, which has none of those, lets a closure outlive
//! what it captured.

use crate::program::Kind::*;
use crate::program::{Function, KINDS, Position, Program, Role};
use crate::statements::MOST_ROUNDS;
use std::mem;

/// A call is made only where it runs fewer statements than this, with the loops around it.
const MOST_COST: usize = 400;

impl Program {
    /// Declares a function, and uses it.
    pub fn function(&mut self, role: Role) {
        let name = self.name(if role == Role::Plain { "function" } else { "generator" });
        let parameters: Vec<_> = (0..self.random.u8(..6)).map(|_| self.pick(&KINDS)).collect();
        let is_variadic = self.one_in(4);
        let optional = if is_variadic { 0 } else { self.random.usize(..=parameters.len()) };
        let required = parameters.len() - optional;
        let names: Vec<String> = parameters.iter().map(|_| self.name("given")).collect();
        let mut list = names.clone();
        for (name, &kind) in list.iter_mut().zip(&parameters).skip(required) {
            *name += &format!(" = {}", self.expression(kind, 1));
        }
        list.extend(is_variadic.then(|| "...".into()));
        let (head, end) = match self.random.bool() {
            true => (format!("local function {name}({})", list.join(", ")), "}"),
            false => (format!("local {name} = function({})", list.join(", ")), "};"),
        };
        let outer_cost = mem::replace(&mut self.cost, 1);
        self.block(head, end, |program| {
            for (name, &kind) in names.iter().zip(&parameters) {
                program.bring_into_scope(name, kind, true);
            }
            if is_variadic {
                program.line(format!("say(\"{name}\", vargv);"));
                program.bring_into_scope("vargv", Any, false);
            }
            program.function_body(role);
        });
        let cost = mem::replace(&mut self.cost, outer_cost);
        let function = Function { name, parameters, required, is_variadic, role, cost };
        self.functions.push(function.clone());
        self.guarded(|program| program.use_function(&function));
    }

    fn function_body(&mut self, role: Role) {
        let (depth, may_fail) = (self.at.depth, self.one_in(4));
        let is_in_inner_function = true;
        self.at = Position {
            role,
            depth,
            may_fail,
            is_in_inner_function,
            repeats: 1,
            ..Position::default()
        };
        self.statements(3);
        if role != Role::Plain {
            self.yield_statement();
            self.statements(3);
        }
        if !self.one_in(4) {
            let statement = self.return_statement();
            self.line(format!("{statement};"));
        }
    }

    fn use_function(&mut self, function: &Function) {
        let (call, label) = (self.call(function, 1), self.label());
        match function.role {
            Role::Plain => self.line(format!("say({label}, {call});")),
            Role::Iterated => self.foreach(&call),
            Role::Resumed => {
                let (running, rounds) = (self.name("running"), self.random.u8(2..12));
                self.line(format!("local {running} = {call};"));
                let head = format!("for (local round = 0; round < {rounds}; round++)");
                self.block(head, "}", |program| {
                    program
                        .line(format!("say({label}, [resume {running}, {running}.getstatus()]);"));
                    program.at.repeats *= MOST_ROUNDS;
                    program.statement();
                });
            }
        }
    }

    pub fn plain_call(&mut self, depth: usize) -> Option<String> {
        let is_cheap = |function: &&Function| {
            function.role == Role::Plain && function.cost * self.at.repeats < MOST_COST
        };
        let cheap: Vec<Function> = self.functions.iter().filter(is_cheap).cloned().collect();
        self.random.choice(&cheap).map(|function| self.call(function, depth))
    }

    fn call(&mut self, function: &Function, depth: usize) -> String {
        self.cost += function.cost * self.at.repeats;
        let most = function.parameters.len() + if function.is_variadic { 3 } else { 0 };
        let count = match self.one_in(20) {
            true => self.random.usize(..=most + 1),
            false => self.random.usize(function.required..=most),
        };
        let kinds = function.parameters.iter().copied().chain([Mixed; 4]).take(count);
        let arguments: Vec<String> = kinds.map(|kind| self.expression(kind, depth)).collect();
        format!("{}({})", function.name, arguments.join(", "))
    }

    /// Each round has its own locals, and all share the loop's variable.
    pub fn closures_in_a_loop(&mut self) {
        let (closures, counter) = (self.name("closures"), self.name("i"));
        self.line(format!("local {closures} = [];"));
        let head = self.pick(&["for (local # = 0; # < 3; #++)", "foreach (# in [5, 6, 7])"]);
        self.block(head.replace('#', &counter), "}", |program| {
            program.at.may_fail = false;
            program.bring_into_scope(&counter, Integer, false);
            let kind = program.pick(&[Integer, Mixed]);
            let own = program.declare(kind, &counter);
            for _ in 0..program.random.u8(1..=2) {
                let (change, seen) =
                    (program.pick(&["++", " += 2", " *= 3"]), program.of_some_kind(2));
                let result = format!("[{counter}, show({seen}), {own}{change}]");
                program.line(format!("{closures}.append(@() {result});"));
            }
            program.line(format!("{own} += 10;"));
        });
        let label = self.label();
        self.guarded(|program| {
            program.line(format!(
                "foreach (closure in {closures}) say({label}, [closure(), closure()]);"
            ));
        });
    }
}
