//! Checks one body's labels and jumps, and finds where each `goto` goes.

use super::ast::*;
use super::tokens::{Token, contains};
use crate::source::{Diagnostic, Span, closest};
use std::collections::{HashMap, HashSet};

/// The label or case that each `goto` names, both by their spans.
pub type Destinations = HashMap<Span, Span>;

/// A block that no `goto` may enter.
#[derive(Clone, Copy, PartialEq)]
enum Region {
    Try,
    Catch,
    ForIn,
    /// No jump leaves this one either.
    Finally,
}

#[derive(Clone)]
struct Place<'a> {
    span: Span,
    regions: Vec<(Span, Region)>,
    switches: Vec<&'a Switch<'a>>,
}

/// A loop or a switch.
struct Enclosing<'a> {
    labels: &'a [&'a Token],
    is_loop: bool,
    regions: usize,
}

#[derive(Default)]
struct Checker<'a> {
    faults: Vec<Diagnostic>,
    regions: Vec<(Span, Region)>,
    switches: Vec<&'a Switch<'a>>,
    enclosing: Vec<Enclosing<'a>>,
    labels: HashMap<&'a str, Place<'a>>,
    cases: HashMap<&'a str, Vec<(&'a Case<'a>, Place<'a>)>>,
    gotos: Vec<(&'a Destination<'a>, Place<'a>)>,
}

pub fn check<'a>(stmts: &'a [Stmt<'a>]) -> Result<Destinations, Vec<Diagnostic>> {
    let mut checker = Checker::default();
    checker.block(stmts);
    let mut destinations = Destinations::new();
    for (destination, from) in &checker.gotos {
        match checker.destination(destination, from) {
            Ok(to) => _ = destinations.insert(from.span, to),
            Err(fault) if checker.faults.len() < 50 => checker.faults.push(fault),
            Err(_) => break,
        }
    }
    if checker.faults.is_empty() { Ok(destinations) } else { Err(checker.faults) }
}

fn leaves_finally(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("`{what}` cannot leave a `finally` block"))
}

impl<'a> Checker<'a> {
    fn place(&self, span: Span) -> Place<'a> {
        Place { span, regions: self.regions.clone(), switches: self.switches.clone() }
    }

    fn block(&mut self, stmts: &'a [Stmt<'a>]) {
        stmts.iter().for_each(|stmt| self.stmt(stmt));
    }

    fn inside(&mut self, span: Span, region: Region, stmts: &'a [Stmt<'a>]) {
        self.regions.push((span, region));
        self.block(stmts);
        self.regions.pop();
    }

    fn catches(&mut self, catches: &'a [Catch<'a>]) {
        catches.iter().for_each(|catch| self.inside(catch.span, Region::Catch, &catch.block));
    }

    fn stmt(&mut self, stmt: &'a Stmt<'a>) {
        for label in &stmt.labels {
            if self.labels.insert(&label.text, self.place(label.span)).is_some() {
                self.faults.push(Diagnostic::error(
                    label.span,
                    format!("the label `{}` is used twice in this function", label.text),
                ));
            }
        }
        let enclosing =
            |is_loop| Enclosing { labels: &stmt.labels, is_loop, regions: self.regions.len() };
        match &stmt.kind {
            Kind::Block(stmts) => self.block(stmts),
            Kind::If { arms, otherwise } => {
                for arm in arms {
                    self.block(&arm.then);
                    self.catches(&arm.catches);
                }
                self.block(otherwise);
            }
            Kind::Loop(repeated) => {
                self.enclosing.push(enclosing(true));
                if let LoopForm::While { first: Some(first), .. } = &repeated.form {
                    self.block(first);
                }
                match repeated.form {
                    LoopForm::Each { .. } => self.inside(stmt.span, Region::ForIn, &repeated.body),
                    _ => self.block(&repeated.body),
                }
                self.enclosing.pop();
                self.block(&repeated.otherwise);
                self.catches(&repeated.catches);
            }
            Kind::Switch(switch) => {
                self.enclosing.push(enclosing(false));
                self.switch(switch);
                self.enclosing.pop();
                self.catches(&switch.catches);
            }
            Kind::Try(attempt) => {
                self.inside(stmt.span, Region::Try, &attempt.body);
                self.catches(&attempt.catches);
                attempt
                    .finally
                    .iter()
                    .for_each(|(group, block)| self.inside(group.span, Region::Finally, block));
            }
            Kind::Break(label) => self.exit(stmt.span, "break", *label),
            Kind::Continue(label) => self.exit(stmt.span, "continue", *label),
            Kind::Goto(destination) => self.gotos.push((destination, self.place(stmt.span))),
            Kind::Fallthrough => self.faults.push(Diagnostic::error(
                stmt.span,
                "`fallthrough` must be the last statement of a case",
            )),
            Kind::Return(_) if self.regions.iter().any(|region| region.1 == Region::Finally) => {
                self.faults.push(leaves_finally(stmt.span, "return"))
            }
            _ => {}
        }
    }

    fn switch(&mut self, switch: &'a Switch<'a>) {
        self.switches.push(switch);
        let mut constants = HashSet::new();
        for (index, case) in switch.cases.iter().enumerate() {
            for label in &case.labels {
                let may_vary = contains(label.tokens, |token| {
                    token.is_name()
                        && !token.is_capitalised()
                        && !["true", "false", "default"].contains(&token.text.as_str())
                });
                let is_constant =
                    !may_vary || label.tokens.last().is_some_and(Token::is_capitalised);
                if is_constant && !constants.insert(&label.key) {
                    let what = if label.key == DEFAULT_KEY {
                        "a default".to_owned()
                    } else {
                        format!("`case {}`", label.key)
                    };
                    self.faults.push(Diagnostic::error(
                        label.tokens[0].span,
                        format!("this switch has {what} already"),
                    ));
                }
                let place = self.place(case.span);
                self.cases.entry(&label.key).or_default().push((case, place));
            }
            if case.binds()
                && case.labels.iter().any(|label| label.value.is_some() || label.key == DEFAULT_KEY)
            {
                self.faults.push(Diagnostic::error(
                    case.span,
                    "a case that binds a variable cannot share its body with one that does not",
                ));
            }
            let falls = falls_through(case);
            case.body
                .iter()
                .filter(|stmt| falls.is_none_or(|last| !std::ptr::eq(last, *stmt)))
                .for_each(|stmt| self.stmt(stmt));
            falls
                .iter()
                .flat_map(|last| &last.labels)
                .for_each(|label| _ = self.labels.insert(&label.text, self.place(label.span)));
            let fault = match (falls, switch.cases.get(index + 1)) {
                (Some(last), None) => {
                    Diagnostic::error(last.span, "there is no case below to fall through to")
                }
                (Some(last), Some(next)) if next.binds() => Diagnostic::error(
                    last.span,
                    "`fallthrough` cannot enter a case that binds a variable",
                ),
                _ => continue,
            };
            self.faults.push(fault);
        }
        self.switches.pop();
    }

    fn exit(&mut self, span: Span, word: &str, label: Option<&Token>) {
        let is_meant = |enclosing: &&Enclosing| match label {
            Some(label) => enclosing.labels.iter().any(|own| own.text == label.text),
            None => enclosing.is_loop || word == "break",
        };
        let fault = match (self.enclosing.iter().rfind(is_meant), label) {
            (Some(found), _)
                if self.regions[found.regions..]
                    .iter()
                    .any(|region| region.1 == Region::Finally) =>
            {
                leaves_finally(span, word)
            }
            (Some(_), _) => return,
            (None, Some(label)) => Diagnostic::error(
                label.span,
                format!("no loop or switch around this `{word}` has the label `{}`", label.text),
            ),
            (None, None) if word == "break" => {
                Diagnostic::error(span, "`break` is outside any loop or switch")
            }
            (None, None) => Diagnostic::error(span, "`continue` is outside any loop"),
        };
        self.faults.push(fault);
    }

    fn destination(&self, destination: &Destination, from: &Place) -> Result<Span, Diagnostic> {
        let to = match destination {
            Destination::Label(name) => self.labels.get(name.text.as_str()).ok_or_else(|| {
                let fault = Diagnostic::error(
                    name.span,
                    format!("this function has no label `{}`", name.text),
                );
                fault.suggest(closest(&name.text, self.labels.keys().copied()))
            })?,
            Destination::Case(key) => self.case(key, from)?,
        };
        let common = to.regions.iter().zip(&from.regions).take_while(|(a, b)| a == b).count();
        let entered = match to.regions.get(common).map(|region| region.1) {
            _ if from.regions[common..].iter().any(|region| region.1 == Region::Finally) => {
                return Err(leaves_finally(from.span, "goto"));
            }
            None => return Ok(to.span),
            Some(Region::Try) => "a `try` block",
            Some(Region::Catch) => "a `catch` block",
            Some(Region::Finally) => "a `finally` block",
            Some(Region::ForIn) => "the body of a `for ... in`",
        };
        Err(Diagnostic::error(from.span, format!("`goto` cannot jump into {entered}")))
    }

    fn case(&self, key: &str, from: &Place) -> Result<&Place<'a>, Diagnostic> {
        let all = self.cases.get(key).map_or(&[][..], Vec::as_slice);
        let in_switch = |switch: &&Switch| {
            all.iter().find(|(_, place)| {
                place.switches.last().is_some_and(|own| std::ptr::addr_eq(*own, *switch))
            })
        };
        let shown =
            if key == DEFAULT_KEY { "a default".to_owned() } else { format!("`case {key}`") };
        let message = match (from.switches.iter().rev().find_map(in_switch), all) {
            (Some((case, place)), _) | (None, [(case, place)]) if !case.binds() => {
                return Ok(place);
            }
            (Some(_), _) | (None, [_]) => {
                "`goto` cannot enter a case that binds a variable".to_owned()
            }
            (None, []) => format!("no switch in this function has {shown}"),
            (None, _) => {
                format!("several switches have {shown}, and none of them is around this `goto`")
            }
        };
        Err(Diagnostic::error(from.span, message))
    }
}

/// The `fallthrough` that ends a case.
pub fn falls_through<'a>(case: &'a Case<'a>) -> Option<&'a Stmt<'a>> {
    case.body
        .iter()
        .rfind(|stmt| !matches!(stmt.kind, Kind::Comment(_)))
        .filter(|last| matches!(last.kind, Kind::Fallthrough))
}
