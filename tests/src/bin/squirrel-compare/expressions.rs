//! Expressions of a given kind. Each is an atom or in parentheses.

use crate::program::Kind::{self, *};
use crate::program::{KINDS, Program};

const EXTREMES: [&str; 10] = [
    "9223372036854775807",
    "(-9223372036854775807 - 1)",
    "-9223372036854775807",
    "2147483647",
    "-2147483648",
    "4294967296",
    "16777217",
    "0xff",
    "64",
    "'a'",
];
const FLOATS: [&str; 10] =
    ["0.0", "-0.0", "1.0", "0.5", "-2.25", "0.1", "3.0", "1e10", "16777216.0", "1.5e-7"];
const TEXTS: [&str; 8] = ["", "a", "b", "ab", "x", "1", "2.5", "Zed"];
/// Not 0, since the reference does not throw an error in `%`, and not -1, which can crash it.
const DIVISORS: [&str; 6] = ["1", "2", "3", "7", "-2", "-5"];
/// These keep a float finite, and so keep NaN away.
const FACTORS: [&str; 6] = ["2", "-3", "0.5", "1.5", "-0.25", "1.0"];
const BIT_OPERATORS: [&str; 6] = ["&", "|", "^", "<<", ">>", ">>>"];
const ORDERS: [&str; 4] = ["<", "<=", ">", ">="];

impl Program {
    pub fn literal(&mut self, kind: Kind) -> String {
        match kind {
            Integer if self.one_in(5) => self.pick(&EXTREMES).into(),
            Integer => self.random.i32(-2..7).to_string(),
            Float => self.pick(&FLOATS).into(),
            Bool => self.random.bool().to_string(),
            Text => format!("\"{}\"", self.pick(&TEXTS)),
            Mixed if self.one_in(8) => "null".into(),
            Mixed if self.one_in(5) => format!("Box({})", self.random.u8(..5)),
            Any if self.one_in(3) => format!("[{}, {}]", self.literal(Mixed), self.literal(Mixed)),
            Any if self.one_in(2) => format!("({{x = {}}})", self.literal(Mixed)),
            Mixed | Any => {
                let kind = self.narrower(kind);
                self.literal(kind)
            }
        }
    }

    fn narrower(&mut self, kind: Kind) -> Kind {
        if kind == Any { Mixed } else { self.pick(&[Integer, Integer, Float, Bool, Text]) }
    }

    fn number(&mut self, depth: usize) -> String {
        let kind = self.pick(&[Integer, Float]);
        self.expression(kind, depth)
    }

    pub fn of_some_kind(&mut self, depth: usize) -> String {
        let kind = self.pick(&KINDS);
        self.expression(kind, depth)
    }

    /// A local, a global or a member.
    fn place(&mut self, kind: Kind, depth: usize, is_written: bool) -> String {
        match (kind, self.random.u8(..14)) {
            (Integer, 0) => "record.count".into(),
            (Integer, 1) => format!("items[{} & 3]", self.expression(Integer, depth)),
            (Integer, 2) => self.pick(&["total", "note(0, record)[\"count\"]"]).into(),
            (Mixed, 0) => self.pick(&["record.x", "box.x", "::loose"]).into(),
            (Mixed, 1) => format!("note({}, box).x", self.label()),
            (Mixed, 2) if self.at.may_fail => self.item(depth, is_written),
            _ => {
                let fitting = self.variables.iter().filter(|variable| {
                    variable.kind == kind && (variable.is_writable || !is_written)
                });
                let names: Vec<String> = fitting.map(|variable| variable.name.clone()).collect();
                self.pick(&names)
            }
        }
    }

    fn item(&mut self, depth: usize, is_written: bool) -> String {
        let object = self.place(Any, 0, false);
        let key = match self.one_in(3) {
            // The reference may take a null key for an empty slot, and write to that.
            true if is_written => format!("({}) || 0", self.expression(Mixed, depth)),
            true => self.expression(Mixed, depth),
            false => self.pick(&["0", "1", "\"x\""]).into(),
        };
        format!("{object}[{key}]")
    }

    pub fn expression(&mut self, kind: Kind, depth: usize) -> String {
        let Some(below) = depth.checked_sub(1).filter(|_| !self.one_in(6)) else {
            return if self.one_in(3) { self.literal(kind) } else { self.place(kind, 0, false) };
        };
        match self.random.u8(..16) {
            0 => format!("note({}, {})", self.label(), self.expression(kind, below)),
            1..=3 => format!("({})", self.assignment(kind, below)),
            4 => {
                let (condition, yes) = (self.condition(below), self.expression(kind, below));
                // In `f(a < b, plain ? c : d)`, the reference takes `a < b` for the condition.
                let not = if condition.chars().all(char::is_alphanumeric) { "!" } else { "" };
                format!("({not}{condition} ? {yes} : {})", self.expression(kind, below))
            }
            5 => self.binary(kind, &["&&", "||"], kind, below),
            // Only an assignment comes first. Before a plain local, the reference takes a call for
            // a tail call in `return`, and a comparison for the condition in `if`.
            6 => {
                let first = self.pick(&KINDS);
                format!("({}, {})", self.assignment(first, below), self.expression(kind, below))
            }
            _ => match kind {
                Integer => self.integer(below),
                Float => self.float(below),
                Bool => self.boolean(below),
                Text => self.text(below),
                Mixed => self.mixed(below),
                Any => self.any(below),
            },
        }
    }

    pub fn condition(&mut self, depth: usize) -> String {
        if self.one_in(3) { self.of_some_kind(depth) } else { self.boolean(depth) }
    }

    /// With no parentheses around it.
    pub fn assignment(&mut self, kind: Kind, depth: usize) -> String {
        let place = self.place(kind, depth, true);
        let is_dynamic = matches!(kind, Mixed | Any);
        if kind == Bool || (is_dynamic && !self.at.may_fail) || self.one_in(3) {
            return format!("{place} = {}", self.expression(kind, depth));
        }
        let (operator, operand) = match (kind, self.random.u8(..8)) {
            (_, 0 | 1) if kind != Text => return format!("{place}{}", self.pick(&["++", "--"])),
            (_, 2) => return format!("{}{place}", self.pick(&["++", "--"])),
            (Integer, 3) => (self.pick(&["/", "%"]), self.divisor(depth)),
            (Integer, _) => (self.pick(&["+", "-", "*"]), self.expression(Integer, depth)),
            (Float, 3) => ("%", self.pick(&FACTORS).into()),
            (Float | Mixed | Any, 4) => (self.pick(&["*", "/"]), self.pick(&FACTORS).into()),
            (Text | Mixed, 5 | 6) => ("+", format!("tame({})", self.expression(Mixed, depth))),
            (Text, _) => ("+", self.literal(Mixed)),
            (Mixed, 7) => ("-", self.expression(Any, depth)),
            _ => (self.pick(&["+", "-"]), self.number(depth)),
        };
        format!("{place} {operator}= {operand}")
    }

    fn binary(&mut self, left: Kind, operators: &[&str], right: Kind, depth: usize) -> String {
        let (left, operator) = (self.expression(left, depth), self.pick(operators));
        format!("({left} {operator} {})", self.expression(right, depth))
    }

    fn either_way(&mut self, one: Kind, operators: &[&str], other: Kind, depth: usize) -> String {
        let (left, right) = if self.random.bool() { (one, other) } else { (other, one) };
        self.binary(left, operators, right, depth)
    }

    fn unary(&mut self, operator: &str, kind: Kind, depth: usize) -> String {
        format!("({operator}({}))", self.expression(kind, depth))
    }

    fn divisor(&mut self, depth: usize) -> String {
        match self.random.bool() {
            true => self.pick(&DIVISORS).into(),
            false => format!("(({} & 15) + 1)", self.expression(Integer, depth)),
        }
    }

    /// Never two arrays or two tables, whose order is that of their addresses.
    fn ordering(&mut self, operators: &[&str], depth: usize) -> String {
        let safe =
            [(Integer, Integer), (Integer, Float), (Float, Float), (Text, Text), (Bool, Bool)];
        let (one, other) = match self.at.may_fail && self.random.bool() {
            true => (self.pick(&[Integer, Float, Text, Mixed, Mixed]), self.pick(&[Mixed, Any])),
            false => self.pick(&safe),
        };
        self.either_way(one, operators, other, depth)
    }

    fn integer(&mut self, depth: usize) -> String {
        match (self.random.u8(..14), self.at.may_fail) {
            (0, _) => {
                let (left, operator) = (self.expression(Integer, depth), self.pick(&["/", "%"]));
                format!("({left} {operator} {})", self.divisor(depth))
            }
            (1 | 2, _) => self.binary(Integer, &BIT_OPERATORS, Integer, depth),
            (3, _) => {
                let operator = self.pick(&["-", "~"]);
                self.unary(operator, Integer, depth)
            }
            (4, _) => self.ordering(&["<=>"], depth),
            (5, _) => {
                let mut chain = self.expression(Integer, 0);
                for _ in 0..3 {
                    let operator = self.pick(&["+", "-", "*", "&", "|", "^", "<<", ">>", ">>>"]);
                    chain += &format!(" {operator} {}", self.expression(Integer, depth.min(1)));
                }
                format!("({chain})")
            }
            (6, true) => self.either_way(Integer, &BIT_OPERATORS, Mixed, depth),
            (7, true) if self.random.bool() => self.unary("~", Any, depth),
            (7, true) => self.binary(Any, &BIT_OPERATORS, Any, depth),
            (8, true) => self.quotient(Integer, Integer, depth),
            _ => self.binary(Integer, &["+", "-", "*"], Integer, depth),
        }
    }

    fn quotient(&mut self, left: Kind, right: Kind, depth: usize) -> String {
        format!("({} / divisor({}))", self.expression(left, depth), self.expression(right, depth))
    }

    fn float(&mut self, depth: usize) -> String {
        let other = self.pick(&[Integer, Float]);
        match self.random.u8(..6) {
            0 => self.unary("-", Float, depth),
            1 => format!("tame{}", self.either_way(Float, &["*", "/"], other, depth)),
            2 => {
                let (left, operator) = (self.expression(Float, depth), self.pick(&["*", "/", "%"]));
                format!("({left} {operator} {})", self.pick(&FACTORS))
            }
            _ => self.either_way(Float, &["+", "-"], other, depth),
        }
    }

    fn boolean(&mut self, depth: usize) -> String {
        let (one, other) = (self.pick(&KINDS), self.pick(&KINDS));
        match self.random.u8(..12) {
            0 => self.unary("!", one, depth),
            1 | 2 => self.binary(one, &["==", "!="], other, depth),
            3 => self.binary(one, &["==", "!="], one, depth),
            4 => self.binary(Mixed, &["in"], Any, depth),
            5 if self.at.may_fail && self.one_in(4) => {
                self.binary(Any, &["instanceof"], Any, depth)
            }
            5 => format!("({} instanceof Box)", self.expression(Any, depth)),
            _ => self.ordering(&ORDERS, depth),
        }
    }

    fn text(&mut self, depth: usize) -> String {
        let other = self.pick(&[Integer, Float, Bool, Text, Mixed]);
        match self.random.u8(..5) {
            0 => self.unary("typeof ", Any, depth),
            1 => format!("({} + {})", self.expression(Text, depth), self.literal(other)),
            2 => {
                let (start, middle) = (self.literal(Text), self.number(depth));
                format!("({start} + {middle} + {})", self.expression(Bool, depth))
            }
            _ => format!("tame{}", self.either_way(Text, &["+"], other, depth)),
        }
    }

    fn mixed(&mut self, depth: usize) -> String {
        let (one, other) = (self.pick(&[Mixed, Mixed, Any]), self.pick(&KINDS));
        let number = self.pick(&[Integer, Float]);
        match (self.random.u8(..16), self.at.may_fail) {
            (0 | 1, true) => format!("tame{}", self.binary(Mixed, &["+"], Mixed, depth)),
            // No string meets an array or a table, whose text is an address.
            (2 | 3, true) => self.either_way(one, &["+", "-"], number, depth),
            (4, true) => self.either_way(one, &["-"], other, depth),
            (5, true) => format!("tame{}", self.either_way(one, &["*"], other, depth)),
            (6, true) => format!("tame{}", self.quotient(one, other, depth)),
            (7, true) => self.unary("-", one, depth),
            (8, true) => match self.random.u8(..3) {
                0 => format!("(delete {})", self.item(depth, true)),
                1 => format!("({} <- {})", self.item(depth, false), self.expression(Mixed, depth)),
                _ => format!("{}({})", self.place(Mixed, 0, false), self.expression(Any, depth)),
            },
            (9..=12, true) if let Some(call) = self.plain_call(depth) => call,
            (13, _) if self.random.bool() => format!("(box % {})", self.expression(Any, depth)),
            (13, _) => format!("({} % {})", self.number(depth), self.pick(&FACTORS)),
            _ => {
                let kind = self.narrower(Mixed);
                self.expression(kind, depth + 1)
            }
        }
    }

    fn any(&mut self, depth: usize) -> String {
        let first = self.expression(Mixed, depth);
        match self.random.u8(..6) {
            0 | 1 => format!("[{first}, {}]", self.expression(Mixed, depth)),
            2 => format!("({{x = {first}, [0] = {}}})", self.expression(Mixed, depth)),
            3 if self.at.may_fail => self.unary("clone ", Any, depth),
            _ => first,
        }
    }

    /// It may be infinite or NaN, so it is only printed.
    pub fn untamed(&mut self, depth: usize) -> String {
        let other = self.pick(&[Integer, Float]);
        self.either_way(Float, &["*", "/"], other, depth)
    }
}
