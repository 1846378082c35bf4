//! Blocks, loops, and the labels and jumps of one body.

use super::Checker;
use super::operands::{Checked, refuse};
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::ast::{self, Line, LoopHead, Reading, Word};
use crate::lang::ldpl::forms::{Action, Form, Function, Slot, Structure};
use crate::lang::ldpl::tree::*;
use crate::source::{Diagnostic, FileId, Span, closest};
use std::collections::HashMap;

/// What the checker knows of the body that it is in.
#[derive(Default)]
pub struct BodyState {
    pub variables: HashMap<String, VarId>,
    pub is_sub: bool,
    pub loops: usize,
    labels: Vec<Label>,
    label_numbers: HashMap<String, usize>,
    /// The FOR EACH loops around this point, by their first lines.
    each_loops: Vec<Span>,
}

struct Label {
    name: String,
    /// The innermost FOR EACH around it, once it is declared.
    declared_in: Option<Option<Span>>,
    gotos: Vec<(Span, Vec<Span>)>,
}

impl BodyState {
    pub fn of_sub(variables: HashMap<String, VarId>) -> BodyState {
        BodyState { variables, is_sub: true, ..BodyState::default() }
    }

    fn label_number(&mut self, key: &str, name: &str) -> usize {
        *self.label_numbers.entry(key.to_owned()).or_insert_with(|| {
            self.labels.push(Label { name: name.to_owned(), declared_in: None, gotos: Vec::new() });
            self.labels.len() - 1
        })
    }
}

impl Checker<'_, '_> {
    pub(super) fn block(&mut self, stmts: Vec<ast::Stmt>) -> Block {
        stmts.into_iter().filter_map(|stmt| self.stmt(stmt)).collect()
    }

    pub(super) fn stmt(&mut self, stmt: ast::Stmt) -> Option<Stmt> {
        let nowhere = Span::new(FileId::MAIN, 0, 0);
        let (span, kind) = match stmt {
            ast::Stmt::Comment(comment) => (nowhere, Ok(Kind::Comment(comment))),
            ast::Stmt::Simple(line) => (line.span, self.simple(&line)),
            ast::Stmt::Solve { span, target, value } => (
                span,
                self.place(&target, Slot::Number)
                    .and_then(|target| Ok(Kind::Assign(target, self.math(&value)?))),
            ),
            ast::Stmt::Quote { target, text } => (
                target.span,
                self.place(&target, Slot::Text)
                    .map(|target| Kind::Assign(target, Expr::Text(text))),
            ),
            ast::Stmt::Create(custom) => {
                self.custom_definition(&custom).unwrap_or_else(|mismatch| self.explain(mismatch));
                return None;
            }
            ast::Stmt::If { arms, otherwise } => {
                let span = arms.first().map_or(nowhere, |arm| arm.0);
                let arms = arms.into_iter().filter_map(|(span, condition, then)| {
                    let condition = condition.and_then(|test| {
                        self.condition(&test).map_err(|fault| self.explain(fault)).ok()
                    });
                    let then = self.block(then);
                    Some((span, condition?, then))
                });
                (span, Ok(Kind::If { arms: arms.collect(), otherwise: self.block(otherwise) }))
            }
            ast::Stmt::Loop { span, head, body } => (span, self.repetition(span, &head, body)),
        };
        kind.map(|kind| Stmt { span, kind }).map_err(|mismatch| self.explain(mismatch)).ok()
    }

    fn repetition(&mut self, span: Span, head: &LoopHead, body: Vec<ast::Stmt>) -> Checked<Kind> {
        let is_each = matches!(head, LoopHead::For(line) if inclusive(line).is_none());
        self.body.loops += 1;
        self.body.each_loops.extend(is_each.then_some(span));
        let body = self.block(body);
        self.body.each_loops.pop_if(|_| is_each);
        self.body.loops -= 1;
        let condition = match head {
            LoopHead::Forever => None,
            LoopHead::While(test) => Some(self.condition(test)?).filter(|test| !always_holds(test)),
            LoopHead::For(line) => {
                return match inclusive(line) {
                    Some(inclusive) => self.counting(line, inclusive, body),
                    None => self.each(&line.words[2], &line.words[4], body),
                };
            }
        };
        Ok(Kind::Loop { condition, body, step: Vec::new() })
    }

    fn counting(&self, line: &Line, inclusive: bool, body: Block) -> Checked<Kind> {
        let number = |index: usize| self.operand(&line.words[index], Slot::Number);
        let (counter, from, to) =
            (self.place(&line.words[1], Slot::Number)?, number(3)?, number(5)?);
        let step = match (line.words.len() > 8, from.literal().zip(to.literal())) {
            (true, _) => number(line.words.len() - 2)?,
            _ if inclusive => Expr::integer(1),
            (_, Some((from, to))) => Expr::integer(if from <= to { 1 } else { -1 }),
            (_, None) => Expr::Apply(
                Function::pure("direction"),
                vec![from.clone(), to.clone()],
                Type::NUMBER,
            ),
        };
        Ok(Kind::For { counter, range: Box::new(Range { from, to, step, inclusive }), body })
    }

    fn each(&self, variable: &Word, container: &Word, body: Block) -> Checked<Kind> {
        let (item, source) =
            (self.place(variable, Slot::Anything)?, self.place(container, Slot::Container)?);
        let element = source.ty.element();
        let keys = source.ty.outermost() == Some(Container::Map)
            && (self.program.edition == Edition::Five
                || (item.ty == Type::TEXT && element != Type::TEXT));
        let (wanted, what) = if keys { (Type::TEXT, "key") } else { (element, "element") };
        if item.ty != wanted {
            let (name, container) = (self.text(variable.span), self.text(container.span));
            return refuse(
                variable.span,
                format!(
                    "each {what} of `{container}` is a {wanted}, but `{name}` is a {}",
                    item.ty
                ),
            );
        }
        Ok(Kind::Each { item, source, keys, body })
    }

    pub(super) fn label(&mut self, word: &Word) -> Checked<Kind> {
        let name = self.text(word.span).to_owned();
        let number = self.body.label_number(&word.key, &name);
        let label = &mut self.body.labels[number];
        if label.declared_in.is_some() {
            return refuse(word.span, format!("the label `{name}` is declared already"));
        }
        label.declared_in = Some(self.body.each_loops.last().copied());
        label.name = name;
        Ok(Kind::Label(number))
    }

    pub(super) fn goto(&mut self, word: &Word) -> Kind {
        let number = self.body.label_number(&word.key, self.job.sources.text(word.span));
        self.body.labels[number].gotos.push((word.span, self.body.each_loops.clone()));
        Kind::Goto(number)
    }

    pub(super) fn finish_body(&mut self, id: SubId, body: Block) {
        let labels = std::mem::take(&mut self.body.labels);
        for label in &labels {
            for (span, each_loops) in &label.gotos {
                match label.declared_in {
                    _ if self.job.diagnostics.is_full() => {}
                    None => self.report(self.unknown_label(*span, &labels)),
                    Some(Some(each)) if !each_loops.contains(&each) => {
                        let fault =
                            Diagnostic::error(*span, "GOTO cannot jump into a FOR EACH loop");
                        self.report(fault.hint(format!(
                            "the loop starts on line {}",
                            self.job.sources.line_of(each)
                        )));
                    }
                    Some(_) => {}
                }
            }
        }
        let sub = &mut self.program.subs[id.0];
        (sub.body, sub.labels) = (body, labels.into_iter().map(|label| label.name).collect());
    }

    fn unknown_label(&self, span: Span, labels: &[Label]) -> Diagnostic {
        let name = self.text(span);
        let body = if self.body.is_sub { "this sub-procedure" } else { "the main procedure" };
        let declared = labels.iter().filter(|label| label.declared_in.is_some());
        Diagnostic::error(span, format!("{body} has no label `{name}`"))
            .hint("GOTO cannot enter or leave a sub-procedure")
            .suggest(closest(name, declared.map(|label| label.name.as_str())))
    }
}

/// Whether a FOR loop includes its end, or `None` for FOR EACH.
fn inclusive(line: &Line) -> Option<bool> {
    match line.readings.first() {
        Some(Reading::BuiltIn(Form {
            action: Action::Structure(Structure::For { inclusive }),
            ..
        })) => Some(*inclusive),
        _ => None,
    }
}

/// `WHILE 1 IS EQUAL TO 1` is how edition 4 says FOREVER.
fn always_holds(test: &Condition) -> bool {
    let Condition::Compare(left @ (Expr::Number(_) | Expr::Text(_)), Comparison::Equal, right) =
        test
    else {
        return false;
    };
    left == right && left.literal().is_none_or(f64::is_finite)
}
