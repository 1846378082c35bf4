//! One random program, and what is known at each point of it.
//!
//! It ends because nothing else writes a loop's counter, and a function calls only earlier ones.

use fastrand::Rng;
use std::fmt::Display;
use std::ops::Range;

/// What an expression may give. Knowing it keeps addresses out of texts and comparisons.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Integer,
    Float,
    Bool,
    Text,
    /// Any of those, null, or a `Box`, which has metamethods for its text and its order.
    Mixed,
    /// Also an array or a table of `Mixed` values.
    Any,
}

use Kind::*;

pub const KINDS: [Kind; 9] = [Integer, Integer, Float, Bool, Text, Mixed, Mixed, Mixed, Any];

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub kind: Kind,
    pub is_writable: bool,
}

/// A function that is in scope. It returns, or yields, `Mixed` values.
#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<Kind>,
    pub required: usize,
    pub is_variadic: bool,
    pub role: Role,
    /// About how many statements a call runs.
    pub cost: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Plain,
    /// It never yields inside `try`, which crashes the reference under `foreach`.
    Iterated,
    /// A generator that is only resumed.
    Resumed,
}

/// Where in its function a statement is.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub role: Role,
    pub is_in_inner_function: bool,
    pub depth: usize,
    /// How often the loops around it run it, at most.
    pub repeats: usize,
    /// Whether an expression may throw.
    pub may_fail: bool,
    pub is_in_try: bool,
    pub is_in_switch: bool,
    /// How many `try` blocks each of these would leave, if it is allowed.
    pub tries_to_break: Option<usize>,
    pub tries_to_continue: Option<usize>,
}

pub struct Program {
    pub random: Rng,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub at: Position,
    pub statements_left: usize,
    /// Of the function that is being written.
    pub cost: usize,
    labels: usize,
    indent: usize,
    text: String,
}

pub fn script(seeds: Range<u64>) -> String {
    let programs = seeds.map(Program::from_seed);
    programs.fold(include_str!("prelude.nut").to_owned(), |script, program| script + &program)
}

impl Program {
    fn from_seed(seed: u64) -> String {
        let mut random = Rng::with_seed(seed);
        let mut program = Program {
            statements_left: random.usize(15..=40),
            random,
            variables: Vec::new(),
            functions: Vec::new(),
            at: Position { repeats: 1, ..Position::default() },
            cost: 0,
            labels: 0,
            indent: 0,
            text: String::from("\n"),
        };
        program.block(format!("function program_{seed}()"), "}", Program::main);
        program.line(format!("run({seed}, program_{seed});"));
        program.text
    }

    fn main(&mut self) {
        self.line("::total <- 3; ::loose <- null;");
        self.line("local record = {count = 1, x = 2.5}, items = [4, 0, -7, 9], box = Box(1);");
        for (name, kind) in [("::total", Integer), ("loose", Mixed)] {
            self.variables.push(Variable { name: name.into(), kind, is_writable: true });
        }
        for kind in [Integer, Integer, Float, Bool, Text, Mixed, Mixed, Any] {
            let value = self.literal(kind);
            self.declare(kind, &value);
        }
        while self.statements_left > 0 {
            self.statement();
        }
        let names: Vec<&str> = self.variables.iter().map(|variable| &*variable.name).collect();
        self.line(format!("return [record, record.count, items, box.x, {}];", names.join(", ")));
    }

    pub fn line(&mut self, line: impl Display) {
        self.text += &format!("{}{line}\n", "    ".repeat(self.indent));
    }

    pub fn block(&mut self, head: impl Display, end: &str, body: impl FnOnce(&mut Program)) {
        self.line(format!("{head} {{").trim_start());
        self.indented(body);
        self.line(end);
    }

    /// What `body` declares, and how it changes the position, end with it.
    pub fn indented(&mut self, body: impl FnOnce(&mut Program)) {
        let (variables, functions, at) = (self.variables.len(), self.functions.len(), self.at);
        self.indent += 1;
        self.at.depth += 1;
        body(self);
        self.indent -= 1;
        self.at = at;
        self.variables.truncate(variables);
        self.functions.truncate(functions);
    }

    /// A number that tells one name, or one printed line, from the others.
    pub fn label(&mut self) -> usize {
        self.labels += 1;
        self.labels
    }

    pub fn name(&mut self, stem: &str) -> String {
        format!("{stem}{}", self.label())
    }

    pub fn bring_into_scope(&mut self, name: &str, kind: Kind, is_writable: bool) {
        self.variables.push(Variable { name: name.into(), kind, is_writable });
    }

    /// One local to a statement: the reference compiles `local a = 1, b = a` without setting `a`.
    pub fn declare(&mut self, kind: Kind, value: &str) -> String {
        let name = self.name(["n", "real", "flag", "text", "mixed", "any"][kind as usize]);
        self.line(format!("local {name} = {value};"));
        self.bring_into_scope(&name, kind, true);
        name
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.random.usize(..chances) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }
}
