//! Statements of one line.

use super::Checker;
use super::operands::{Checked, Mismatch, refuse};
use crate::lang::ldpl::Edition;
use crate::lang::ldpl::ast::{Custom, Line, Reading, Word};
use crate::lang::ldpl::forms::{Action, Form, Function, FunctionKind, Part, Slot};
use crate::lang::ldpl::tree::*;
use crate::source::{Diagnostic, Span, closest};

/// A line's words, sorted by what a form makes of them.
#[derive(Default)]
struct Parts<'a> {
    name: Option<&'a Word>,
    target: Option<(Span, Place)>,
    operands: Vec<(Span, Expr)>,
}

impl Checker<'_, '_> {
    /// The first reading that fits. If none does, the fault is that of the one that came closest.
    pub(super) fn simple(&mut self, line: &Line) -> Checked<Kind> {
        let mut best: Option<(usize, Mismatch)> = None;
        for reading in &line.readings {
            let mut closeness = 0;
            let checked = match reading {
                Reading::BuiltIn(form) => self
                    .parts(form, line, &mut closeness)
                    .and_then(|parts| {
                        self.built_in(form.action.in_version(self.version), parts, line)
                    })
                    .inspect(|_| self.signs.note(form, line.span)),
                Reading::Custom(custom) => self.custom(custom, line, &mut closeness),
            };
            match checked {
                Ok(kind) => return Ok(kind),
                Err(mismatch) if best.as_ref().is_none_or(|(most, _)| closeness > *most) => {
                    best = Some((closeness, mismatch))
                }
                Err(_) => {}
            }
        }
        best.map_or_else(
            || refuse(line.span, "this is not an LDPL statement"),
            |(_, mismatch)| Err(mismatch),
        )
    }

    fn parts<'a>(&self, form: &Form, line: &'a Line, closeness: &mut usize) -> Checked<Parts<'a>> {
        *closeness = form.parts.iter().filter(|part| matches!(part, Part::Keyword(_))).count();
        let mut parts = Parts::default();
        for (part, word) in form.pair(&line.words) {
            match part {
                Part::Keyword(_) => continue,
                Part::Operand(Slot::Name | Slot::Label) => parts.name = Some(word),
                Part::Operand(slot) => parts.operands.push((word.span, self.operand(word, slot)?)),
                Part::Target(slot) => parts.target = Some((word.span, self.place(word, slot)?)),
            }
            *closeness += 1;
        }
        Ok(parts)
    }

    fn built_in(&mut self, action: Action, parts: Parts, line: &Line) -> Checked<Kind> {
        let span = line.span;
        let Parts { name, target, operands: spanned } = parts;
        let (target_span, target) =
            target.map_or((span, None), |(span, place)| (span, Some(place)));
        if let (Action::Call, Some(name)) = (action, name) {
            return self.call(name, span, spanned);
        }
        let mut operands: Vec<Expr> = spanned.into_iter().map(|(_, operand)| operand).collect();
        match (action, name, target) {
            (Action::Break | Action::Continue, ..) if self.body.loops == 0 => {
                refuse(span, format!("{} is outside any loop", line.words[0].key))
            }
            (Action::Return, ..) if !self.body.is_sub => {
                Err(Diagnostic::error(span, "RETURN is outside any sub-procedure")
                    .hint("EXIT ends the program")
                    .into())
            }
            (Action::Break, ..) => Ok(Kind::Break),
            (Action::Continue, ..) => Ok(Kind::Continue),
            (Action::Return, ..) => Ok(Kind::Return),
            (Action::Exit, ..) => Ok(Kind::Exit),
            (Action::Label, Some(name), _) => self.label(name),
            (Action::Goto, Some(name), _) => Ok(self.goto(name)),
            (Action::CallExternal, Some(name), _) => self.call_external(name),
            (Action::CallParallel, Some(name), id) => self.spawn(name, id),
            (Action::Lock(function), Some(name), _) => {
                Ok(self.perform(function, vec![Expr::Text(name.key.to_lowercase().into())], None))
            }
            (Action::Display { line_end }, ..) => {
                operands.extend(line_end.then(|| Expr::Text(vec![b'\n'])));
                Ok(Kind::Display(operands.into_iter().map(|item| self.displayed(item)).collect()))
            }
            (Action::Apply(function), _, target)
                if function.kind != FunctionKind::Pure || function.sets_errorcode =>
            {
                Ok(self.perform(function, operands, target))
            }
            (_, _, Some(target)) => {
                change(action, target, operands).or_else(|message| refuse(target_span, message))
            }
            _ => refuse(span, "this statement cannot stand here"),
        }
    }

    /// Edition 4 shows an integer literal in full, though a variable would keep only 15 digits.
    fn displayed(&self, item: Expr) -> Expr {
        match item {
            Expr::Number(Numeral::Integer(value)) if self.program.edition == Edition::Four => {
                Expr::Text(value.to_string().into())
            }
            other => other,
        }
    }

    fn perform(&self, function: Function, operands: Vec<Expr>, target: Option<Place>) -> Kind {
        let reports = if function.sets_errorcode { self.reports.clone() } else { Vec::new() };
        Kind::Perform { function, operands, target, reports }
    }

    fn sub_named(&self, name: &Word) -> Checked<SubId> {
        if let Some(&id) = self.subs.get(&name.key) {
            return Ok(id);
        }
        let spelled = self.text(name.span);
        let known = self.program.subs[1..].iter().filter(|_| !self.job.diagnostics.is_full());
        let fault =
            Diagnostic::error(name.span, format!("the sub-procedure `{spelled}` is not declared"));
        Err(fault.suggest(closest(spelled, known.map(|sub| sub.name.as_str()))).into())
    }

    fn callable(&self, name: &Word) -> Checked<SubId> {
        let id = self.sub_named(name)?;
        let sub = &self.program.subs[id.0];
        if sub.kind == SubKind::Parallel {
            let fault =
                Diagnostic::error(name.span, format!("`{}` is a PARALLEL sub-procedure", sub.name));
            return Err(fault
                .hint(format!("start it with `IN <number variable> CALL PARALLEL {}`", sub.name))
                .into());
        }
        Ok(id)
    }

    fn call(&self, name: &Word, span: Span, arguments: Vec<(Span, Expr)>) -> Checked<Kind> {
        let id = self.callable(name)?;
        let sub = &self.program.subs[id.0];
        if arguments.len() != sub.parameters.len() {
            return refuse(
                span,
                format!("{}, but this gives it {}", parameter_count(sub), arguments.len()),
            );
        }
        for ((span, argument), &parameter) in arguments.iter().zip(&sub.parameters) {
            let Variable { name, ty, .. } = self.program.variable(parameter);
            if argument.ty() != *ty {
                let (given, found) = (self.text(*span), argument.ty());
                return refuse(
                    *span,
                    format!(
                        "the parameter `{name}` of `{}` is a {ty}, but `{given}` is a {found}",
                        sub.name
                    ),
                );
            }
        }
        Ok(Kind::Call {
            sub: id,
            arguments: arguments.into_iter().map(|(_, argument)| argument).collect(),
        })
    }

    fn spawn(&self, name: &Word, id: Option<Place>) -> Checked<Kind> {
        let sub = self.sub_named(name)?;
        match &self.program.subs[sub.0] {
            Sub { kind: SubKind::Parallel, .. } => {}
            other if id.is_some() => {
                return refuse(
                    name.span,
                    format!("`{}` is not a PARALLEL sub-procedure", other.name),
                );
            }
            other if !other.parameters.is_empty() => {
                return refuse(
                    name.span,
                    format!("{}, but CALL PARALLEL can give it none", parameter_count(other)),
                );
            }
            _ => {}
        }
        Ok(Kind::Spawn { sub, id })
    }

    pub(super) fn custom_definition(&self, custom: &Custom) -> Checked<()> {
        let sub = &self.program.subs[self.callable(&custom.sub)?.0];
        let slots = custom.pattern.iter().filter(|part| part.is_none()).count();
        if slots != sub.parameters.len() {
            return refuse(
                custom.span,
                format!("{}, but the statement has {slots} `$`", parameter_count(sub)),
            );
        }
        Ok(())
    }

    fn custom(&self, custom: &Custom, line: &Line, closeness: &mut usize) -> Checked<Kind> {
        *closeness = custom.pattern.iter().flatten().count();
        let mut arguments = Vec::new();
        for (_, word) in
            custom.pattern.iter().zip(&line.words).filter(|(keyword, _)| keyword.is_none())
        {
            arguments.push((word.span, self.operand(word, Slot::Anything)?));
            *closeness += 1;
        }
        self.call(&custom.sub, line.span, arguments)
    }
}

fn parameter_count(sub: &Sub) -> String {
    match sub.parameters.len() {
        1 => format!("`{}` has 1 parameter", sub.name),
        count => format!("`{}` has {count} parameters", sub.name),
    }
}

/// A statement that changes its target. The error says why the target's type is wrong.
fn change(action: Action, target: Place, mut operands: Vec<Expr>) -> Result<Kind, String> {
    let ty = target.ty.clone();
    let itself = || Expr::Place(target.clone());
    let value = match (action, operands.as_mut_slice()) {
        (Action::Store, [value]) => value.clone().converted(ty.scalar),
        (Action::Copy, [source]) if source.ty() == ty => source.clone(),
        (Action::Copy, [source]) => {
            return Err(format!("a {} cannot be copied to a {ty}", source.ty()));
        }
        (Action::Join, _) => Expr::Join(operands),
        (Action::Calculate { operator, swapped }, [a, b]) => {
            let (left, right) = if swapped { (b, a) } else { (a, b) };
            left.clone().binary(operator, right.clone())
        }
        (Action::Modulo, [a, b]) => Expr::Modulo(Box::new([a.clone(), b.clone()])),
        (Action::Step(operator), _) => itself().binary(operator, Expr::integer(1)),
        (Action::Apply(function), _) => Expr::Apply(function, operands, ty),
        (Action::Update(function), _) => Expr::Apply(function, vec![itself()], ty),
        (Action::Measure(method), [Expr::Place(source)]) => {
            Expr::Measure(source.clone(), method, ty)
        }
        (Action::NumberedKeys, [Expr::Place(source)]) => {
            let keys =
                Expr::Measure(source.clone(), "key_list", Type::TEXT.inside(Container::List));
            Expr::Apply(Function::pure("numbered"), vec![keys], ty)
        }
        (Action::Push, [value]) if value.ty() != ty.element() => {
            return Err(format!("a {} cannot be pushed to a {ty}", value.ty()));
        }
        (Action::PushEmpty(container), _) if ty.element().outermost() != Some(container) => {
            return Err(format!(
                "this is a {ty}, so what is pushed to it must be a {}",
                ty.element()
            ));
        }
        (Action::PushEmpty(_), _) => {
            return Ok(Kind::Change {
                target,
                method: "push",
                operand: Some(Expr::Empty(ty.element())),
            });
        }
        (Action::Push, _) => {
            return Ok(Kind::Change { target, method: "push", operand: operands.pop() });
        }
        (Action::Change(method), _) => {
            return Ok(Kind::Change { target, method, operand: operands.pop() });
        }
        _ => return Err("this statement cannot change this variable".to_owned()),
    };
    Ok(Kind::Assign(target, value))
}
