//! Expressions, and the conversions of their values.

use super::Checker;
use crate::lang::harescript::ast::{self, ExprKind, Name};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::{Diagnostic, Span};

impl Checker<'_, '_> {
    /// One that must give a value.
    pub(super) fn value(&mut self, written: &ast::Expr) -> Expr {
        let value = self.expression(written);
        if value.ty == NOTHING { self.error(written.span, "a MACRO gives no value") } else { value }
    }

    pub(super) fn value_as(&mut self, written: &ast::Expr, wanted: Type) -> Expr {
        let (value, fault) = self.isolated(|checker| match &written.kind {
            // It stops at its first row.
            ExprKind::Select(select) if wanted == RECORD => {
                checker.select(select, RECORD, written.span)
            }
            _ => checker.value(written),
        });
        match fault {
            Some(fault) => self.failing_value(fault, wanted),
            None => self.convert(value, wanted),
        }
    }

    pub(super) fn expression(&mut self, written: &ast::Expr) -> Expr {
        let span = written.span;
        match &written.kind {
            ExprKind::Literal(literal) => Expr::literal(literal.clone(), span),
            ExprKind::Default(ty) if ty.is_database() => {
                self.needs_database(span, &format!("a {ty}"))
            }
            &ExprKind::Default(VARIANT) => self.error(span, "a VARIANT has no default value"),
            ExprKind::Default(ty) => Expr::default(*ty, span),
            ExprKind::Name(name)
                if self.frame.queries.is_empty() || self.lookup_variable(name).is_some() =>
            {
                self.variable_value(name)
            }
            ExprKind::Name(name) | ExprKind::Column(name) => self.column(name),
            ExprKind::Variable(name) => self.behind_rows(name),
            ExprKind::Counter(name) => self.counter(name),
            ExprKind::Passed(number) => {
                self.error(span, format!("`#{number}` can stand only in the arguments after PTR"))
            }
            ExprKind::Star => self.error(span, "`*` can stand only in COUNT(*)"),
            ExprKind::This { private: false } => self.this(span),
            ExprKind::This { private: true } => self.this(span).then(Routine::Private, OBJECT, []),
            ExprKind::End => self.end(span),
            ExprKind::Template(parts) => {
                let pieces = parts.iter().map(|part| self.value(part)).collect();
                self.join(pieces, span)
            }
            ExprKind::Array(ty, elements) => self.array(*ty, elements, span),
            ExprKind::Record(items) => self.record(items, span),
            ExprKind::Cast(ty, value) => {
                let value = self.value(value);
                self.cast(value, *ty)
            }
            ExprKind::TypeId(value) => match self.value(value) {
                value if value.ty.is_open() => value.then(Routine::TypeId, INTEGER, []),
                value => Expr::literal(Literal::Integer(value.ty.id()), span)
                    .after(Vec::from_iter(value.has_calls().then_some(Stmt::Evaluate(value)))),
            },
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand),
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::Choose(parts) => {
                let test = self.value_as(&parts[0], BOOLEAN);
                let [then, otherwise] = self.alternatives(&parts[1], &parts[2]);
                Expr::new(Kind::Choose, then.ty, span, vec![test, then, otherwise])
            }
            ExprKind::Coalesce(parts) => self.coalesce(&parts[0], &parts[1]),
            ExprKind::Element(array, index) => {
                let array = self.value(array);
                self.element(array, index)
            }
            ExprKind::Cell(record, name) => self.cell(record, name),
            ExprKind::Member(object, name) => self.member_value(object, name),
            ExprKind::Call { callee, arguments, as_array } => {
                self.call(callee, arguments, *as_array, span)
            }
            ExprKind::BaseCall(base, method, arguments) => self.base_call(base, method, arguments),
            ExprKind::New(class, arguments) => self.new_object(class, arguments),
            ExprKind::ExtendsFrom(object, class) => {
                match (self.value_as(object, OBJECT), self.class_named(class)) {
                    (object, Some(class)) => object.then(
                        Routine::ExtendsFrom,
                        BOOLEAN,
                        [Expr::leaf(Kind::Class(class), NOTHING, span)],
                    ),
                    (_, None) => Expr::default(FAULTY, span),
                }
            }
            ExprKind::Pointer(target) => self.pointer(target),
            ExprKind::Yield(value) | ExprKind::YieldAll(value) | ExprKind::Await(value) => {
                match (self.value(value), &written.kind) {
                    (value, ExprKind::Yield(_)) => self.yielded(value, span),
                    (value, ExprKind::Await(_)) => self.awaited(value, span),
                    (value, _) => self.yield_all(value, span),
                }
            }
            ExprKind::Select(select) => self.select(select, RECORD_ARRAY, span),
        }
    }

    /// As in an assignment.
    pub(super) fn convert(&mut self, value: Expr, wanted: Type) -> Expr {
        match value.ty {
            FAULTY => value,
            _ if wanted == FAULTY => Expr { ty: FAULTY, ..value },
            ty if ty == wanted => value,
            _ if wanted == VARIANT => value.wrapped(),
            RECORD_ARRAY if wanted == RECORD => value.then(Routine::FirstOrDefault, RECORD, []),
            ty if ty.widens_to(wanted) && ty.is_array => {
                value.then(Routine::ToVariants, wanted, [])
            }
            ty if ty.widens_to(wanted) => widen(value, wanted),
            ty if ty == VARIANT || ty == VARIANT_ARRAY && wanted.is_array => {
                converted_at_run_time(Routine::Cast, value, wanted)
            }
            ty => self.cannot_convert(value.span, ty, wanted),
        }
    }

    pub(super) fn cannot_convert(&mut self, span: Span, found: Type, wanted: Type) -> Expr {
        let fault = Diagnostic::error(span, format!("expected {wanted}, but found {found}"));
        let hint = match wanted {
            STRING => way_to_text(found).map(str::to_owned),
            _ => found.casts_to(wanted).then(|| format!("`{wanted}(...)` converts it")),
        };
        self.report(Diagnostic { hint, ..fault })
    }

    /// As in `TYPE(value)`.
    pub(super) fn cast(&mut self, value: Expr, wanted: Type) -> Expr {
        match value.ty {
            _ if wanted == VARIANT => self.error(value.span, "nothing can be cast to VARIANT"),
            _ if wanted.is_database() => self.needs_database(value.span, &format!("a {wanted}")),
            ty if ty == wanted || ty == FAULTY || ty.widens_to(wanted) => {
                self.convert(value, wanted)
            }
            INTEGER64 if wanted == INTEGER => value.under(Kind::Resize, INTEGER),
            FLOAT if wanted.is_integer() => {
                value.then(Routine::Floor, FLOAT, []).under(Kind::Resize, INTEGER64).resized(wanted)
            }
            ty if ty == VARIANT || ty.casts_to(wanted) => {
                converted_at_run_time(Routine::Convert, value, wanted)
            }
            ty => self.error(value.span, format!("{ty} cannot be cast to {wanted}")),
        }
    }

    /// The two values of `?:` or `??`, in one type.
    fn alternatives(&mut self, first: &ast::Expr, second: &ast::Expr) -> [Expr; 2] {
        let [first, second] =
            [first, second].map(|written| self.isolated(|checker| checker.value(written)));
        let ty = [&first, &second]
            .into_iter()
            .find(|side| side.1.is_none())
            .map_or(VARIANT, |side| side.0.ty);
        let [first, second] = [first, second]
            .map(|(value, fault)| fault.map_or(value, |fault| self.failing_value(fault, ty)));
        if first.ty != second.ty && !first.ty.is_open() && !second.ty.is_open() {
            let message = format!(
                "the alternatives must have one type, but are {} and {}",
                first.ty, second.ty
            );
            return [self.error(first.span, message), second];
        }
        let ty = if first.ty == VARIANT { second.ty } else { first.ty };
        [first, second].map(|value| self.convert(value, ty))
    }

    fn coalesce(&mut self, first: &ast::Expr, second: &ast::Expr) -> Expr {
        let [first, second] = self.alternatives(first, second);
        if !second.has_calls()
            && matches!(
                second.kind,
                Kind::Literal(_) | Kind::Default | Kind::Variable(_) | Kind::Wrap
            )
            && second.operands.iter().all(|inner| matches!(inner.kind, Kind::Literal(_)))
        {
            let ty = first.ty;
            return first.then(Routine::OrElseValue, ty, [second]);
        }
        let (span, mut steps) = (first.span, Vec::new());
        let chosen = self.hold("chosen", first, &mut steps);
        steps.push(Stmt::when(
            self.read(chosen, span).then(Routine::IsDefault, BOOLEAN, []),
            vec![Stmt::Assign(chosen, second)],
        ));
        self.moved(chosen, span).after(steps)
    }

    /// Checks an index, in which END is the array's length. Gives the array back too.
    pub(super) fn index(&mut self, array: Expr, index: &ast::Expr) -> (Expr, Expr) {
        self.frame.indexed.push((array, None));
        let index = self.value_as(index, INTEGER);
        let array = match self.frame.indexed.pop() {
            Some((array, Some(held))) => {
                self.read(held, array.span).after(vec![Stmt::Assign(held, array)])
            }
            Some((array, None)) => array,
            None => Expr::default(FAULTY, index.span),
        };
        (array, index)
    }

    fn element(&mut self, array: Expr, index: &ast::Expr) -> Expr {
        match self.index(array, index) {
            // END needed the array in a variable, whose share would make the next change copy it.
            (Expr { kind: Kind::Steps(mut steps), operands, ty, span, .. }, index)
                if let Kind::Variable(held) = operands[0].kind
                    && (ty.is_array || ty == VARIANT) =>
            {
                let (at, index) = (index.span, self.spilled("index", index, &mut steps));
                let array = self.moved(held, span);
                array.then(Routine::IntoElement, ty.element(), [index]).at(at).after(steps)
            }
            (array, index) => self.element_of(array, index),
        }
    }

    fn end(&mut self, span: Span) -> Expr {
        fn is_path(value: &Expr) -> bool {
            matches!(value.kind, Kind::Variable(_))
                || value.is_routine(Routine::Cell) && is_path(&value.operands[0])
        }
        let Some((array, mut held)) = self.frame.indexed.pop() else {
            return self.error(span, "END can stand only in an array's index");
        };
        let known = match is_path(&array) {
            true => array.clone(),
            false => {
                let held = *held.get_or_insert_with(|| self.variable("array", array.ty));
                self.read(held, span)
            }
        };
        self.frame.indexed.push((array, held));
        length(known.at(span))
    }

    pub(super) fn expect_array(&mut self, ty: Type, span: Span) -> bool {
        let fits = ty.is_array || ty == VARIANT;
        if !fits && ty != FAULTY {
            let fault = Diagnostic::error(span, format!("expected an array, but found {ty}"));
            // WebHare knows a member's type only at run time, and its libraries rely on that.
            let may_be_idle =
                self.is_in_library() && self.program[self.frame.function].this.is_some();
            if may_be_idle {
                self.unavailable(fault)
            } else {
                self.report(fault)
            };
        }
        fits
    }

    pub(super) fn element_of(&mut self, array: Expr, index: Expr) -> Expr {
        let (ty, span) = (array.ty, index.span);
        if !self.expect_array(ty, array.span) {
            return Expr::default(FAULTY, span);
        }
        if self
            .written(&array)
            .is_some_and(|whole| matches!(self.part_of(whole, &index), Some(None)))
        {
            return self.error(span, "this constant has no such element");
        }
        array
            .then(
                if ty == VARIANT { Routine::VariantElement } else { Routine::Element },
                ty.element(),
                [index],
            )
            .at(span)
    }

    fn cell(&mut self, record: &ast::Expr, name: &Name) -> Expr {
        if let ExprKind::Name(row) = &record.kind
            && let Some(super::Symbol::Variable(row)) = self.lookup_variable(row)
            && let Some(key) = self.group_key(row, name)
        {
            return key;
        }
        let record = self.value(record);
        self.cell_of(record, name)
    }

    pub(super) fn cell_of(&mut self, record: Expr, name: &Name) -> Expr {
        let key = Expr::name(&name.key, name.span);
        let record = match record.ty {
            FAULTY => return record,
            OBJECT => {
                return self.error(name.span, "an object's member is reached with `->`, not `.`");
            }
            VARIANT => record,
            _ => self.convert(record, RECORD),
        };
        if self
            .written(&record)
            .is_some_and(|whole| matches!(self.part_of(whole, &key), Some(None)))
        {
            return self.error(name.span, format!("this constant has no cell `{}`", name.text));
        }
        record.then(Routine::Cell, VARIANT, [key]).at(name.span)
    }
}

pub fn length(value: Expr) -> Expr {
    if value.ty.is_open() {
        value.then(Routine::VariantLength, INTEGER, [])
    } else {
        value.then(Routine::Length, INTEGER, [])
    }
}

/// A hint, for a value that stands where a STRING should.
pub fn way_to_text(ty: Type) -> Option<&'static str> {
    Some(match ty {
        INTEGER | INTEGER64 => "`ToString` makes text of it",
        MONEY => "`FormatMoney`, in wh::money.whlib, makes text of it",
        FLOAT => "`FormatFloat`, in wh::float.whlib, makes text of it",
        DATETIME => "`FormatDateTime`, in wh::datetime.whlib, makes text of it",
        BOOLEAN => "`? :` can choose a text for it",
        _ => return None,
    })
}

fn converted_at_run_time(method: Routine, value: Expr, wanted: Type) -> Expr {
    let is_number = value.inner_type() == NUMBER && wanted.is_number();
    let value = if is_number { value.unwrapped() } else { value.wrapped() };
    value.then(method, wanted, [])
}

/// To a type of number that holds it.
fn widen(value: Expr, wanted: Type) -> Expr {
    match (&value.kind, value.ty, wanted) {
        (Kind::Literal(literal), ..) if let Some(wide) = literal.widened(wanted) => {
            Expr::literal(wide, value.span)
        }
        (_, MONEY, _) => value.then(Routine::ToF64, FLOAT, []),
        (_, _, MONEY) => value.then(Routine::MoneyFrom, MONEY, []),
        _ => value.resized(wanted),
    }
}

impl Expr {
    fn resized(self, wanted: Type) -> Expr {
        if self.ty == wanted { self } else { self.under(Kind::Resize, wanted) }
    }
}
