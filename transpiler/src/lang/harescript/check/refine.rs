//! Uses what is `Known` of members, once the whole program has been checked.
//!
//! A member that was read as a VARIANT becomes a typed value that is then wrapped, and each operation
//! on wrapped values becomes the typed one where that does the same. A call of a method becomes a
//! direct one. Nothing here reports a fault: what would fail is left to fail at run time.

use super::known::Known;
use super::operators::{ARITHMETIC, TESTS};
use super::{Checker, expressions, long};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::Span;
use std::collections::HashMap;
use std::mem::{replace, take};

struct Refiner<'a, 'b, 'job> {
    checker: &'a mut Checker<'b, 'job>,
    known: Known,
    /// The type of `this`.
    class: Option<ClassId>,
    /// By the method's name, whether it is called through `this`, and the number of arguments.
    dispatchers: HashMap<(String, bool, usize), FunctionId>,
}

impl Checker<'_, '_> {
    pub(super) fn refine(&mut self) {
        let known = Known::of(&self.program);
        let mut refiner =
            Refiner { checker: self, known, class: None, dispatchers: HashMap::new() };
        for id in (0..refiner.checker.program.functions.len()).map(FunctionId) {
            let function = &mut refiner.checker.program[id];
            if let (Code::Body(body), true) = (&mut function.code, function.faults.is_empty()) {
                let mut body = take(body);
                refiner.class = function.this.map(|this| this.1);
                refiner.block(&mut body);
                refiner.checker.program[id].code = Code::Body(body);
            }
        }
    }
}

/// The name in `object->name`, and whether the object is `this`.
fn name_in(access: &Expr) -> Option<(String, bool)> {
    let Kind::Name(key) = &access.operands.get(1)?.kind else { return None };
    let is_own = access.is_routine("own");
    (is_own || access.is_routine("member")).then(|| (key.clone(), is_own))
}

/// The type of an operand of a method on numbers, if that is known.
fn operand_type(operand: &Expr) -> Type {
    if operand.is_routine("Number::from") { operand.operands[0].ty } else { operand.inner_type() }
}

fn typed(mut operand: Expr) -> Expr {
    if operand.is_routine("Number::from") {
        operand.operands.remove(0)
    } else {
        operand.unwrapped()
    }
}

/// Whether an operator takes the two, and does with them what it does at run time.
fn are_alike(operands: &[Expr], fits: fn(Type) -> bool) -> bool {
    let [a, b] = [0, 1].map(|at| operand_type(&operands[at]));
    fits(a) && fits(b) && (a == b || a.widens_to(b) || b.widens_to(a))
}

fn converts(ty: Type, wanted: Type) -> bool {
    ty == wanted || ty.widens_to(wanted)
}

impl Refiner<'_, '_, '_> {
    fn block(&mut self, block: &mut Block) {
        for stmt in block {
            let is_evaluated = matches!(stmt, Stmt::Evaluate(_));
            let (values, blocks) = stmt.parts_mut();
            for value in values {
                let (ty, old) = (value.ty, replace(value, Expr::boolean(false, value.span)));
                let new = self.expression(old);
                *value = if is_evaluated { new.unwrapped() } else { as_type(new, ty) };
            }
            blocks.into_iter().for_each(|inner| self.block(inner));
        }
    }

    /// A NUMBER may come back as a wrapped value.
    fn expression(&mut self, value: Expr) -> Expr {
        let Expr { mut kind, operands, ty, span, .. } = value;
        if let Kind::Steps(steps) = &mut kind {
            self.block(steps);
        }
        let types = Vec::from_iter(operands.iter().map(|operand| operand.ty));
        let mut operands =
            Vec::from_iter(operands.into_iter().map(|operand| self.expression(operand)));
        let name = match &kind {
            Kind::Wrap if operands[0].ty == VARIANT => return operands.remove(0),
            Kind::Runtime(routine) => routine.name(),
            _ => "",
        };
        if let Some(simpler) = self.routine(name, ty, &mut operands, span) {
            return simpler;
        }
        let operands = operands.into_iter().zip(types).map(|(operand, ty)| as_type(operand, ty));
        long::split(Expr::new(kind, ty, span, operands.collect()))
    }

    /// It takes the operands only if it gives something.
    fn routine(
        &mut self,
        name: &str,
        ty: Type,
        operands: &mut Vec<Expr>,
        span: Span,
    ) -> Option<Expr> {
        let first = operands.first()?;
        let inner = matches!(first.kind, Kind::Wrap).then(|| first.inner_type());
        let mut only = || operands.remove(0).unwrapped().at(span);
        match name.split("::<").next()? {
            "get" | "lend" | "set" => self.variable(name, operands),
            "call" | "run" => self.call(name == "run", operands),
            "cast" if converts(inner?, ty) => Some(self.checker.convert(only(), ty)),
            "convert" if inner? == ty || inner?.is_number() && ty.is_number() => {
                Some(self.checker.cast(only(), ty))
            }
            "piece" if inner? == STRING => Some(only()),
            "length" if inner?.is_array || inner? == STRING => Some(expressions::length(only())),
            "cell" if inner? == RECORD => Some(only().then("&cell(rv)?", VARIANT, take(operands))),
            "element" if inner?.is_array => {
                Some(only().then("&element(rv)?", inner?.element(), take(operands)).wrapped())
            }
            "number_at" if inner?.is_array && inner?.element().is_number() => {
                Some(only().then("&element(rv)?", inner?.element(), take(operands)).wrapped())
            }
            "equals" if are_alike(operands, is_scalar) => {
                Some(self.binary(Operator::Equal, operands, span))
            }
            _ if let Some(&(operator, _)) = TESTS.iter().find(|test| test.1 == name) => {
                let order = &mut operands[0].operands;
                are_alike(order, is_scalar).then(|| self.binary(operator, order, span))
            }
            _ => {
                let &(operator, _, whole) = ARITHMETIC.iter().find(|row| row.1 == name)?;
                let fits = if whole { Type::is_integer } else { Type::is_number };
                // The checker would refuse a division of constants by zero.
                let is_constant = |operand: &Expr| {
                    let inner = operand.is_routine("Number::from").then(|| &operand.operands[0]);
                    self.checker.fold(inner.unwrap_or(operand)).is_some()
                };
                let is_constant = operands.iter().all(is_constant);
                (ty == NUMBER && are_alike(operands, fits) && !is_constant)
                    .then(|| self.binary(operator, operands, span).wrapped())
            }
        }
    }

    fn binary(&mut self, operator: Operator, operands: &mut Vec<Expr>, span: Span) -> Expr {
        let (right, left) = (typed(operands.remove(1)), typed(operands.remove(0)));
        self.checker.binary(operator, span, left, right)
    }

    fn variable(&mut self, action: &str, operands: &mut Vec<Expr>) -> Option<Expr> {
        let (key, is_own) = name_in(&operands[0])?;
        let ty = match self.checker.member_of(self.class.filter(|_| is_own), &key) {
            Some(&Member { kind: MemberKind::Variable(ty), .. }) => ty,
            _ => self.known.variable(&key)?,
        };
        let slot = self.class.filter(|_| is_own).and_then(|class| self.slot(class, &key));
        // The same for a slot, and for a variable that is looked up.
        let act = |mut access: Expr, [known, found]: [&str; 2], ty, values: Vec<Expr>| match slot
            .clone()
        {
            Some(slot) => {
                let slot = Expr::leaf(slot, NOTHING, access.span);
                access.operands.remove(0).then(known, ty, [slot].into_iter().chain(values))
            }
            None => access.then(found, ty, values),
        };
        if action != "set" {
            let (known, found) =
                if action == "get" { ("load(rv)", "read") } else { ("unload(rv)", "take") };
            let found = format!("{found}::<{}>(r)?", ty.rust());
            return Some(act(operands.remove(0), [known, &found], ty, Vec::new()).wrapped());
        }
        // Converting what was lent would leave a share of it behind.
        let is_lent = |value: &Expr| matches!(value.kind, Kind::Moved(_)) && ty != VARIANT;
        let value = operands.pop_if(|value| is_passable(value, ty) && !is_lent(value))?;
        let (mut value, access) = (self.argument(value, ty), operands.remove(0));
        let is_member = |piece: &Expr| {
            piece.ty == STRING && (piece.is_routine("read::<Text>") || piece.is_routine("load"))
        };
        if ty == STRING && value.is_routine("join") && is_member(&value.operands[0].operands[0]) {
            let mut pieces = value.operands.remove(0);
            let values = vec![pieces.operands.remove(0), pieces];
            return Some(act(
                access,
                ["store_joined(rvvb)", "write_joined(rvb)?"],
                NOTHING,
                values,
            ));
        }
        Some(act(access, ["store(rvv)", "write(rv)?"], NOTHING, vec![value]))
    }

    fn slot(&self, class: ClassId, key: &str) -> Option<Kind> {
        let program = &self.checker.program;
        let is_it =
            |member: &Member| member.key == key && matches!(member.kind, MemberKind::Variable(_));
        let mut lineage =
            program.lineage(class).filter(|&class| self.known.has_slots(class, program));
        lineage.find_map(|class| {
            Some(Kind::Slot(class, program[class].members.iter().position(is_it)?))
        })
    }

    /// The value `is_passable`.
    fn argument(&mut self, value: Expr, ty: Type) -> Expr {
        let is_typed = converts(value.inner_type(), ty);
        self.checker.convert(if is_typed { value.unwrapped() } else { value }, ty)
    }

    fn call(&mut self, is_statement: bool, operands: &mut Vec<Expr>) -> Option<Expr> {
        let ((key, is_own), program) = (name_in(&operands[0])?, &self.checker.program);
        let (methods, arguments) = (self.known.methods(&key)?.to_vec(), &operands[1].operands);
        let signature = |&(_, id): &(ClassId, FunctionId)| {
            let Function { parameters, required, has_rest, returns, code, .. } = &program[id];
            let types = parameters.get(..arguments.len())?.iter().map(|&id| program[id].ty);
            let fits = arguments.len() >= *required && !has_rest && matches!(code, Code::Body(_));
            fits.then(|| (Vec::from_iter(types), *returns))
        };
        let wanted = signature(&methods[0])?;
        // An argument that may not convert must not end the script before a later one has run.
        let last_call = arguments.iter().rposition(|argument| argument.has_calls).unwrap_or(0);
        let passes = |(at, (value, &ty)): (usize, (&Expr, &Type))| {
            if at < last_call {
                ty == VARIANT || converts(value.inner_type(), ty)
            } else {
                is_passable(value, ty)
            }
        };
        if methods.iter().any(|method| signature(method).as_ref() != Some(&wanted))
            || wanted.1 == NOTHING && !is_statement
            || wanted.0.iter().chain([&wanted.1]).any(|ty| ty.is_database())
            || !arguments.iter().zip(&wanted.0).enumerate().all(passes)
        {
            return None;
        }
        let (arguments, mut access) = (operands.remove(1).operands, operands.remove(0));
        let has_it = self.checker.member_of(self.class.filter(|_| is_own), &key).is_some();
        let id = match methods[..] {
            [(_, only)] if has_it => only,
            _ => self.dispatcher((key, is_own, arguments.len()), methods),
        };
        let mut all = vec![access.operands.remove(0)];
        all.extend(arguments.into_iter().zip(wanted.0).map(|(value, ty)| self.argument(value, ty)));
        let call = Expr::new(Kind::Call(id), wanted.1, access.span, all);
        Some(if is_statement { call } else { call.wrapped() })
    }

    fn dispatcher(
        &mut self,
        call: (String, bool, usize),
        methods: Vec<(ClassId, FunctionId)>,
    ) -> FunctionId {
        let ((key, is_own, count), checker) = (call.clone(), &mut *self.checker);
        *self.dispatchers.entry(call).or_insert_with(|| {
            let Function { name, span, parameters, returns, .. } = &checker.program[methods[0].1];
            let name = format!("call {}{name}", if is_own { "own " } else { "" });
            let (span, returns, given) = (*span, *returns, parameters[..count].to_vec());
            let mut parameters = vec![checker.variable("object", OBJECT)];
            for id in given {
                parameters.push(
                    checker.variable(&checker.program[id].name.clone(), checker.program[id].ty),
                );
            }
            parameters.iter().for_each(|&id| checker.program[id].reads = 1);
            let id = checker.add_function(&name, checker.program[methods[0].1].file, span);
            let function = &mut checker.program[id];
            (function.required, function.parameters, function.returns) =
                (count + 1, parameters, returns);
            function.code = Code::Dispatch { key, is_own, methods };
            id
        })
    }
}

fn is_scalar(ty: Type) -> bool {
    ty.is_ordered() && !ty.is_open()
}

/// Whether the VARIANT may convert to the type.
fn is_passable(value: &Expr, ty: Type) -> bool {
    ty == VARIANT
        || matches!(value.inner_type(), VARIANT | NUMBER)
        || converts(value.inner_type(), ty)
}

/// The refined form of a value of this type, for what has not been refined.
fn as_type(value: Expr, ty: Type) -> Expr {
    if ty == NUMBER && value.ty != NUMBER {
        value.unwrapped().then("Number::from(v)", NUMBER, [])
    } else {
        value
    }
}
