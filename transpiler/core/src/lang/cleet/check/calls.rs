//! What a name means, and which function a call runs.

use super::types::required;
use super::{Checker, unknown};
use crate::lang::cleet::ast::{self, Name};
use crate::lang::cleet::library::{self, FUNCTIONS, Shape, WITH_DECIMALS};
use crate::lang::cleet::tree::*;
use crate::source::{Diagnostic, Span};

/// The members of the types that are not classes, with their results.
pub const VALUE_MEMBERS: [(Type, &str, Unary, Type); 8] = [
    (Type::Int, "string", Unary::ToString, Type::STRING),
    (Type::Int, "float", Unary::ToFloat, Type::Float),
    (Type::Int, "abs", Unary::Abs, Type::Int),
    (Type::Float, "string", Unary::ToString, Type::STRING),
    (Type::Float, "int", Unary::ToInt, Type::Int),
    (Type::Float, "sqrt", Unary::Sqrt, Type::Float),
    (Type::Float, "abs", Unary::Abs, Type::Float),
    (Type::Bool, "string", Unary::ToString, Type::STRING),
];

impl Checker<'_> {
    pub(super) fn named(
        &mut self,
        object: Option<&ast::Expr>,
        Name { text: name, span }: &Name,
        arguments: Option<&[ast::Expr]>,
    ) -> Expr {
        let object = object.map(|object| match object.kind {
            ast::ExprKind::Super => self.base(object.span),
            _ => self.value(object),
        });
        let object = match (object, arguments) {
            (Some(object), _) if name == "as" && object.ty == Type::Unknown => return object,
            (Some(object), Some(class))
                if name == "as"
                    && object
                        .ty
                        .class()
                        .is_some_and(|own| self.program.member(own, name).is_none()) =>
            {
                return self.downcast(object, class, *span);
            }
            (object, _) => object,
        };
        let arguments = arguments.map(|arguments| self.values(arguments));
        match object {
            Some(object) => self.call_member(object, name, arguments, *span),
            None => self.bare_name(name, arguments, *span),
        }
    }

    /// A variable comes before a member, and that before a free function. With parentheses, only
    /// functions count.
    fn bare_name(&mut self, name: &str, arguments: Option<Vec<Expr>>, span: Span) -> Expr {
        if let (Some(local), None) = (self.find_local(name), &arguments) {
            return self.read(local, span);
        }
        let member = self.scope.class.and_then(|class| self.program.member(class, name));
        let function = self.functions.get(name).copied();
        let is_member = match member {
            Some(Member::Field(_)) => arguments.is_none() || function.is_none(),
            Some(Member::Library(member)) if member.function.is_some() => function.is_none(),
            other => other.is_some() || (name == "create" && self.scope.class.is_some()),
        };
        if is_member {
            if let (Some(Member::Function(own)), Some(free)) = (member, function)
                && let count = arguments.as_ref().map_or(0, Vec::len)
                && self.program[own].parameters.len() != count
                && self.program[free].parameters.len() == count
            {
                let message = format!("this class's own `{name}` hides the function outside it");
                return self.refuse(
                    Diagnostic::error(span, message).hint("give one of them another name"),
                );
            }
            let this = self.this(span);
            return self.call_member(this, name, arguments, span);
        }
        let arguments = arguments.unwrap_or_default();
        match function {
            Some(function) => {
                self.call_function(Callee::Direct(function), function, None, arguments, span)
            }
            None if let Some(member) = FUNCTIONS.iter().find(|member| member.name == name) => {
                self.call_library(member, None, arguments, span)
            }
            None if self.scope.class.is_some_and(|class| self.lacks_base(class)) => unknown(span),
            None => {
                let fault = self.unknown_name(name, span);
                self.refuse(fault)
            }
        }
    }

    /// `object.name`, with or without arguments.
    pub(super) fn call_member(
        &mut self,
        object: Expr,
        name: &str,
        arguments: Option<Vec<Expr>>,
        span: Span,
    ) -> Expr {
        let (is_call, arguments) = (arguments.is_some(), arguments.unwrap_or_default());
        if name == WITH_DECIMALS.name
            && arguments.len() == 1
            && matches!(object.ty, Type::Int | Type::Float)
        {
            return self.call_library(
                &WITH_DECIMALS,
                None,
                [vec![object], arguments].concat(),
                span,
            );
        }
        let value_member =
            VALUE_MEMBERS.iter().find(|known| (known.0, known.1) == (object.ty, name));
        if let Some(&(.., operation, result)) = value_member {
            self.arguments(name, arguments, &[], span);
            let value = if operation == Unary::ToFloat {
                self.convert(object, result)
            } else {
                object.unary(operation, result)
            };
            return Expr { span, ..value };
        }
        let Some(class) = object.ty.class() else { return self.no_member(object.ty, name, span) };
        // A `NilException` names the member's line.
        let object = required(Expr { span, ..object });
        let is_super = matches!(object.kind, ExprKind::Super);
        match self.program.member(class, name) {
            _ if name == "create" => self.call_create(object, class, arguments, span),
            None => self.no_member(object.ty, name, span),
            Some(Member::Field(_)) if is_call => {
                self.error(span, format!("`{name}` is a field, so it takes no parentheses"))
            }
            Some(Member::Field(field)) => {
                object.under(ExprKind::Field(field), self.program[field].ty)
            }
            Some(Member::Function(function)) => {
                let is_reachable = |&overrider: &FunctionId| {
                    self.program[overrider]
                        .class
                        .is_some_and(|own| self.program.descends(own, class))
                };
                let is_virtual =
                    !is_super && self.program[function].overriders.iter().any(is_reachable);
                let callee = if is_virtual { Callee::Virtual } else { Callee::Direct };
                self.call_function(callee(function), function, Some(object), arguments, span)
            }
            Some(Member::Library(member)) => match (name, self.program.element_of(object.ty)) {
                ("message", _) if !is_super => {
                    self.arguments(name, arguments, &[], span);
                    Expr::call(Callee::Message(class), Some(object), Vec::new(), Type::STRING, span)
                }
                ("sort", Some(ty @ Type::Class(element))) if ty != Type::STRING => {
                    self.arguments(name, arguments, &[], span);
                    self.sort_objects(object, element, span)
                }
                ("join", Some(element)) if element != Type::STRING => {
                    self.error(span, "only a StringArray can be joined")
                }
                _ => self.call_library(member, Some(object), arguments, span),
            },
        }
    }

    fn call_library(
        &mut self,
        member: &'static library::Member,
        object: Option<Expr>,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let (owner, shapes) =
            (object.as_ref().map_or(Type::Nothing, |object| object.ty), member.parameters);
        let parameters = Vec::from_iter(shapes.iter().map(|&shape| self.shaped(shape, owner)));
        // An element may be nil. Nothing else that the library takes may.
        let arguments =
            self.arguments(member.name, arguments, &parameters, span).into_iter().zip(shapes);
        let arguments = arguments.map(|(argument, shape)| match shape {
            Shape::Element => argument,
            _ => required(argument),
        });
        Expr::call(
            Callee::Library(member),
            object,
            arguments.collect(),
            self.shaped(member.result, owner),
            span,
        )
    }

    fn call_function(
        &mut self,
        callee: Callee,
        function: FunctionId,
        object: Option<Expr>,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let (name, parameters) =
            (self.program[function].name.clone(), self.program.parameter_types(function));
        let arguments = self.arguments(&name, arguments, &parameters, span);
        Expr::call(callee, object, arguments, self.program[function].result, span)
    }

    fn arguments(
        &mut self,
        name: &str,
        given: Vec<Expr>,
        wanted: &[Type],
        span: Span,
    ) -> Vec<Expr> {
        if given.len() != wanted.len() {
            let (wanted, given) = (counted(&[wanted.len()]), given.len());
            self.error(span, format!("`{name}` takes {wanted}, but is given {given}"));
            return Vec::new();
        }
        given.into_iter().zip(wanted).map(|(argument, &ty)| self.convert(argument, ty)).collect()
    }

    pub(super) fn create_taking(&self, class: ClassId, count: usize) -> Option<Create> {
        let mut creates = self.program.creates(class).into_iter();
        creates.find(|&create| self.program.parameters_of(create).len() == count)
    }

    fn choose_create(
        &mut self,
        class: ClassId,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Option<(Create, Vec<Expr>)> {
        let Some(create) = self.create_taking(class, arguments.len()) else {
            if !self.lacks_base(class) {
                self.refuse(self.no_create(class, arguments.len(), span));
            }
            return None;
        };
        let arguments =
            self.arguments("create", arguments, &self.program.parameters_of(create), span);
        Some(match create {
            Create::FromString => (create, arguments.into_iter().map(required).collect()),
            _ => (create, arguments),
        })
    }

    pub(super) fn creation(&mut self, ty: Type, arguments: Vec<Expr>, span: Span) -> Expr {
        let class = match ty {
            Type::Class(class) => class,
            Type::Unknown => return unknown(span),
            _ => {
                return self
                    .error(span, format!("{} is no class, so it has no `create`", self.spell(ty)));
            }
        };
        match self.choose_create(class, arguments, span) {
            Some(_) if ty == Type::STRING => Expr::leaf(ExprKind::String(String::new()), ty, span),
            Some((create, arguments)) => {
                Expr::call(Callee::New(class, create), None, arguments, ty, span)
            }
            None => unknown(span),
        }
    }

    /// One `create` may run another, of its own class or of the base.
    fn call_create(
        &mut self,
        object: Expr,
        class: ClassId,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        if !matches!(object.kind, ExprKind::This | ExprKind::Super) {
            let fault = Diagnostic::error(span, "only `this` and `super` can call `create`");
            return self.refuse(fault.hint("`new` makes an object"));
        }
        if self.scope.class.is_some_and(|own| self.lacks_base(own)) {
            return unknown(span);
        }
        let Some((create, arguments)) = self.choose_create(class, arguments, span) else {
            return unknown(span);
        };
        let callee = match (create, self.program.builtin_of(class).member("create")) {
            (Create::Script(function), _) => Callee::Direct(function),
            (_, Some(member)) => Callee::Library(member),
            _ => return Expr { ty: Type::Nothing, ..object },
        };
        Expr::call(callee, Some(object), arguments, Type::Nothing, span)
    }

    pub(super) fn is_known(&self, name: &str) -> bool {
        self.find_local(name).is_some()
            || self.functions.contains_key(name)
            || match self.scope.class.and_then(|class| self.program.member(class, name)) {
                Some(Member::Library(member)) => member.function.is_none(),
                other => other.is_some(),
            }
    }
}

/// "1 argument", or "0 or 2 arguments".
pub fn counted(counts: &[usize]) -> String {
    let numbers = Vec::from_iter(counts.iter().map(usize::to_string)).join(" or ");
    format!("{numbers} argument{}", if counts == [1] { "" } else { "s" })
}
