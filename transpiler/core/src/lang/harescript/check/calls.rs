//! Calls of functions and of pointers, and PTR.

use super::expressions::length;
use super::literals::array_of;
use super::{Checker, Symbol};
use crate::lang::harescript::ast::{self, ExprKind, Name};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::{Diagnostic, FileId, Span};

/// These reach private members when they are given `this`.
const SEE_PRIVATE: [&str; 5] =
    ["GetMember", "MemberUpdate", "MemberInsert", "MemberDelete", "GetObjectMethodPtr"];

impl Checker<'_, '_> {
    /// The function that is called, unless the callee is a value.
    fn function_called(&mut self, callee: &ast::Expr) -> Option<Result<FunctionId, Expr>> {
        let ExprKind::Name(name) = &callee.kind else { return None };
        if callee.span.end != name.span.end {
            // It is in parentheses.
            return None;
        }
        let is_pointer = |symbol| match symbol {
            Symbol::Variable(id) => matches!(self.program[id].ty, FUNCTION_PTR | VARIANT),
            _ => true,
        };
        match (
            self.lookup(name, |_| true),
            self.lookup(name, |symbol| matches!(symbol, Symbol::Function(_))),
        ) {
            (Some(symbol @ Symbol::Variable(_)), function)
                if is_pointer(symbol) || function.is_none() =>
            {
                None
            }
            (_, Some(Symbol::Function(id))) => Some(Ok(id)),
            _ => Some(Err(self.unknown(name, "a function"))),
        }
    }

    pub(super) fn call(
        &mut self,
        callee: &ast::Expr,
        arguments: &[ast::Expr],
        as_array: bool,
        span: Span,
    ) -> Expr {
        match (self.function_called(callee), &callee.kind) {
            (Some(Ok(id)), _) if self.program[id].is_aggregate && !as_array => {
                self.aggregate(id, arguments, span)
            }
            (Some(Ok(id)), _) if self.program[id].is_aggregate == as_array => {
                self.call_function(id, None, arguments, callee.span)
            }
            (Some(Err(faulty)), _) => faulty,
            _ if as_array => self.error(span, "only an AGGREGATE function can be called with `[]`"),
            (_, ExprKind::Member(object, name)) => self.method_call(object, name, arguments),
            _ => {
                let pointer = self.value_as(callee, FUNCTION_PTR);
                let arguments =
                    arguments.iter().map(|argument| self.value_as(argument, VARIANT)).collect();
                pointer.then(Routine::Call, VARIANT, [Expr::list(arguments, span)])
            }
        }
    }

    pub(super) fn check_count(&mut self, id: FunctionId, count: usize, span: Span) -> bool {
        let function = &self.program[id];
        let fits =
            count >= function.required && (function.has_rest || count <= function.parameters.len());
        if !fits {
            let parameters = function
                .parameters
                .iter()
                .map(|&id| format!("{} {}", self.program[id].ty, self.program[id].name));
            let name = function
                .this
                .filter(|_| function.name == "NEW")
                .map_or(&function.name, |(_, class)| &self.program[class].name);
            let fault = Diagnostic::error(
                span,
                format!(
                    "`{name}` cannot be called with {count} argument{}",
                    if count == 1 { "" } else { "s" }
                ),
            );
            self.report(
                fault.hint(format!(
                    "its parameters are ({})",
                    Vec::from_iter(parameters).join(", ")
                )),
            );
        }
        fits
    }

    /// The argument at a position, in its parameter's type.
    pub(super) fn argument(
        &mut self,
        id: FunctionId,
        position: usize,
        written: &ast::Expr,
    ) -> Expr {
        let function = &self.program[id];
        let ty =
            function.fixed().get(position).map_or(VARIANT, |&parameter| self.program[parameter].ty);
        let sees_private = position == 0
            && function.file.is_none()
            && SEE_PRIVATE.contains(&function.name.as_str());
        match self.value_as(written, ty) {
            this if sees_private && matches!(written.kind, ExprKind::This { .. }) => {
                this.then(Routine::Private, OBJECT, [])
            }
            value => value,
        }
    }

    pub(super) fn call_function(
        &mut self,
        id: FunctionId,
        this: Option<Expr>,
        written: &[ast::Expr],
        span: Span,
    ) -> Expr {
        let arguments = written
            .iter()
            .enumerate()
            .map(|(position, argument)| self.argument(id, position, argument))
            .collect();
        if self.check_count(id, written.len(), span) {
            self.apply(id, this, arguments, span)
        } else {
            Expr::default(FAULTY, span)
        }
    }

    pub(super) fn apply(
        &mut self,
        id: FunctionId,
        this: Option<Expr>,
        mut arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let function = &self.program[id];
        if function.has_rest && arguments.len() >= function.fixed().len() {
            let rest = arguments.split_off(function.fixed().len());
            arguments.push(array_of(rest, VARIANT, span));
        }
        // The script's own EXTERNAL function is refused where it is declared.
        if let Some(fault) =
            self.unsupplied(id, span).filter(|_| function.file != Some(FileId::MAIN))
        {
            return self.unavailable(fault);
        }
        if function.returns.is_database() {
            return self.needs_database(span, &format!("`{}`", function.name));
        }
        let Code::Native(routine) = &function.code else {
            return Expr::new(
                Kind::Call(id),
                function.returns,
                span,
                this.into_iter().chain(arguments).collect(),
            );
        };
        arguments.extend(
            self.program
                .missing_arguments(id, arguments.len())
                .into_iter()
                .map(|default| default.at(span)),
        );
        if let [only] = &mut arguments[..] {
            // The type is known, so these need no VARIANT.
            let typed = if matches!(only.kind, Kind::Wrap) && only.inner_type() != NUMBER {
                &mut only.operands[0]
            } else {
                only
            };
            let has_length = typed.ty.is_array || matches!(typed.ty, STRING | BLOB | VARIANT);
            let mut take = || std::mem::replace(typed, Expr::default(FAULTY, span)).at(span);
            match function.name.as_str() {
                "Length" if has_length => return length(take()),
                "RecordExists" | "ObjectExists" => {
                    return take().then(Routine::Exists, BOOLEAN, []);
                }
                "IsDefaultValue" => return take().then(Routine::IsDefault, BOOLEAN, []),
                "IsValueSet" => return take().then(Routine::IsDefault, BOOLEAN, []).negated(),
                _ => {}
            }
        }
        if let ("CellExists", [_, name]) = (function.name.as_str(), &arguments[..])
            && let Some(key) = name.plain_text().map(str::to_ascii_uppercase)
        {
            return arguments.remove(0).then(Routine::HasCell, BOOLEAN, [Expr::name(&key, span)]);
        }
        Expr::new(
            Kind::Runtime(routine.clone()),
            function.returns,
            span,
            this.into_iter().chain(arguments).collect(),
        )
    }

    pub(super) fn pointer(&mut self, target: &ast::Expr) -> Expr {
        let span = target.span;
        let (callee, arguments, as_array) = match &target.kind {
            ExprKind::Call { callee, arguments, as_array } => {
                (&**callee, Some(arguments), *as_array)
            }
            _ => (target, None, false),
        };
        let (function, pointer) = match (self.function_called(callee), &callee.kind) {
            (Some(Ok(id)), _) if self.program[id].is_aggregate != as_array => {
                let message = "an AGGREGATE function needs `[]` after its name here, and no \
                               other can have that";
                return self.error(span, message);
            }
            (Some(Ok(id)), _) => (
                Some(id),
                Expr::leaf(Kind::Descriptor(id), NOTHING, span).then(
                    Routine::PointerTo,
                    FUNCTION_PTR,
                    [],
                ),
            ),
            (Some(Err(faulty)), _) => return faulty,
            (None, ExprKind::Member(object, name)) => (None, self.method_pointer(object, name)),
            (None, _) if arguments.is_some() => (None, self.value_as(callee, FUNCTION_PTR)),
            (None, _) => return self.error(span, "PTR needs a function, a method, or a call"),
        };
        let Some(arguments) = arguments else { return pointer };
        function.map(|id| self.check_count(id, arguments.len(), span));
        let binding = Type::internal("_");
        let bindings = arguments.iter().enumerate().map(|(position, argument)| {
            match (&argument.kind, function) {
                (&ExprKind::Passed(number), _) => {
                    Expr::integer(number as usize, span).then(Routine::BindPassed, binding, [])
                }
                (_, Some(id)) => self.argument(id, position, argument).wrapped().then(
                    Routine::BindValue,
                    binding,
                    [],
                ),
                (_, None) => self.value_as(argument, VARIANT).then(Routine::BindValue, binding, []),
            }
        });
        pointer.then(Routine::Bind, FUNCTION_PTR, [Expr::list(bindings.collect(), span)])
    }

    pub(super) fn new_object(&mut self, name: &Name, arguments: &[ast::Expr]) -> Expr {
        let Some(class) = self.class_named(name) else { return Expr::default(FAULTY, name.span) };
        if let (true, "EXCEPTION", [what]) =
            (self.program[class].is_native, name.key.as_str(), arguments)
        {
            return self.value_as(what, STRING).then(Routine::Exception, OBJECT, []);
        }
        let blank = Expr::runtime(Routine::BlankObject, OBJECT, name.span, Vec::new());
        self.call_function(self.program[class].constructor, Some(blank), arguments, name.span)
    }
}

impl Program {
    /// What a call with so many arguments leaves out.
    pub fn missing_arguments(&self, id: FunctionId, count: usize) -> Vec<Expr> {
        let function = &self[id];
        let defaults =
            function.defaults.iter().skip(count.saturating_sub(function.required)).cloned();
        let rest = (function.has_rest && count < function.parameters.len())
            .then(|| Expr::default(VARIANT_ARRAY, function.span));
        defaults.take(function.fixed().len().saturating_sub(count)).chain(rest).collect()
    }
}
