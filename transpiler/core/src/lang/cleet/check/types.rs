//! The names of types, and which values fit which.

use super::hints::foreign_name_hint;
use super::{Checker, unknown};
use crate::lang::cleet::ast::Name;
use crate::lang::cleet::library::{Builtin, Shape};
use crate::lang::cleet::tree::*;
use crate::source::{Diagnostic, closest};

pub const VALUE_TYPES: [(&str, Type); 3] =
    [("Int", Type::Int), ("Float", Type::Float), ("Bool", Type::Bool)];
/// rustc follows a type's nesting by recursion, to a limit that a module cannot raise.
pub const MAX_TYPE_DEPTH: usize = 16;

impl Checker<'_> {
    pub(super) fn add_class(&mut self, class: Class) -> ClassId {
        self.program.classes.push(class);
        ClassId(self.program.classes.len() - 1)
    }

    pub(super) fn resolve(&mut self, name: &Name) -> Type {
        self.find_type(&name.text, 0).unwrap_or_else(|| {
            let fault = self.unknown_type(name);
            self.refuse(fault).ty
        })
    }

    pub(super) fn find_type(&mut self, name: &str, depth: usize) -> Option<Type> {
        if let Some(&class) = self.classes.get(name) {
            return Some(Type::Class(class));
        }
        if let Some(&(_, ty)) = VALUE_TYPES.iter().find(|known| known.0 == name) {
            return Some(ty);
        }
        let (element, builtin) = split_collection(name).filter(|_| depth < MAX_TYPE_DEPTH)?;
        let element = self.find_type(element, depth + 1)?;
        Some(self.collection(builtin, element))
    }

    fn unknown_type(&self, name: &Name) -> Diagnostic {
        let (mut stem, mut depth) = (name.text.as_str(), 0);
        while let Some((element, _)) = split_collection(stem) {
            (stem, depth) = (element, depth + 1);
        }
        if depth > MAX_TYPE_DEPTH {
            let message = format!("collections nest more than {MAX_TYPE_DEPTH} deep in this type");
            return Diagnostic::error(name.span, message);
        }
        let fault = Diagnostic::error(name.span, format!("there is no type `{}`", name.text));
        if Builtin::COLLECTIONS.iter().any(|builtin| builtin.name() == stem) {
            return fault.hint(format!("put the type of its elements first, as in `Int{stem}`"));
        }
        let known = self.classes.keys().map(String::as_str).chain(VALUE_TYPES.map(|known| known.0));
        let meant =
            closest(stem, known).map(|meant| format!("{meant}{}", &name.text[stem.len()..]));
        match foreign_name_hint(stem) {
            Some(hint) if meant.is_none() => fault.hint(hint),
            _ => fault.suggest(meant.as_deref()),
        }
    }

    pub(super) fn collection(&mut self, builtin: Builtin, element: Type) -> Type {
        if let Some(&class) = self.collections.get(&(builtin, element)) {
            return Type::Class(class);
        }
        let class = self.add_class(Class {
            name: self.spell(element) + &builtin.name(),
            base: Type::OBJECT.class(),
            builtin: Some(builtin),
            element: Some(element),
            ..Class::default()
        });
        self.collections.insert((builtin, element), class);
        Type::Class(class)
    }

    /// A type of the library's table, for a member of `owner`.
    pub(super) fn shaped(&mut self, shape: Shape, owner: Type) -> Type {
        let element = self.program.element_of(owner).unwrap_or(Type::Unknown);
        match shape {
            Shape::Nothing => Type::Nothing,
            Shape::Int => Type::Int,
            Shape::Float => Type::Float,
            Shape::Bool => Type::Bool,
            Shape::Of(builtin) => Type::Class(ClassId::of(builtin)),
            Shape::Strings => self.collection(Builtin::Array, Type::STRING),
            Shape::Element => element,
            Shape::ElementIterator => self.collection(Builtin::ArrayIterator, element),
        }
    }

    pub(super) fn spell(&self, ty: Type) -> String {
        match ty {
            Type::Class(class) => {
                let name = &self.program[class].name;
                let is_hidden = self.program[class].builtin.is_some()
                    && self.classes.get(name).is_some_and(|&known| known != class);
                if is_hidden { format!("the library's {name}") } else { name.clone() }
            }
            Type::Nil => "nil".into(),
            Type::Nothing => "no value".into(),
            _ => format!("{ty:?}"),
        }
    }

    /// Whether a value of one type is a value of the other as it stands.
    pub(super) fn is_a(&self, ty: Type, wanted: Type) -> bool {
        match (ty, wanted) {
            (Type::Unknown, _) | (_, Type::Unknown) | (Type::Nil, Type::Class(_)) => true,
            (Type::Class(class), Type::Class(base)) => {
                self.program.descends(class, base) || self.lacks_base(class)
            }
            _ => ty == wanted,
        }
    }

    /// The narrowest type that both fit.
    pub(super) fn common(&self, a: Type, b: Type) -> Option<Type> {
        match (a, b) {
            (Type::Unknown, _) | (_, Type::Unknown) => Some(Type::Unknown),
            (Type::Int, Type::Float) | (Type::Float, Type::Int) => Some(Type::Float),
            (Type::Nil, Type::Class(_)) => Some(b),
            (Type::Class(class), _) => {
                self.program.lineage(class).map(Type::Class).find(|&base| self.is_a(b, base))
            }
            _ => (a == b).then_some(a),
        }
    }

    /// Likewise for several values, each of which is `what`. It is `Nil` for none.
    pub(super) fn common_of(&mut self, values: &[Expr], what: &str) -> Type {
        let Some((last, others)) = values.split_last() else { return Type::Nil };
        others.iter().fold(last.ty, |ty, value| {
            self.common(value.ty, ty).unwrap_or_else(|| {
                let (one, other) = (self.spell(value.ty), self.spell(ty));
                self.error(
                    value.span,
                    format!("this {what} gives {one}, but another gives {other}"),
                )
                .ty
            })
        })
    }

    /// The value as the type that its place wants.
    pub(super) fn convert(&mut self, value: Expr, wanted: Type) -> Expr {
        match (&value.kind, value.ty, wanted) {
            (_, Type::Unknown, _) | (_, _, Type::Unknown) => unknown(value.span),
            _ if value.ty == wanted => value,
            (&ExprKind::Int(whole), _, Type::Float) => {
                Expr::leaf(ExprKind::Float(whole as f64), wanted, value.span)
            }
            (ExprKind::Array, _, Type::Class(class))
                if self.program[class].builtin == Some(Builtin::Array) =>
            {
                self.array_of(value.operands, wanted, value.span)
            }
            (_, Type::Int, Type::Float) => value.unary(Unary::ToFloat, wanted),
            (_, Type::Nil, Type::Class(_)) => {
                let mut value = value;
                give_nil_a_class(&mut value, wanted);
                value
            }
            _ if self.is_a(value.ty, wanted) => value.unary(Unary::Upcast, wanted),
            _ => {
                let fault = self.mismatch(&value, wanted);
                self.refuse(fault)
            }
        }
    }

    fn mismatch(&self, value: &Expr, wanted: Type) -> Diagnostic {
        let message =
            format!("expected {}, but found {}", self.spell(wanted), self.spell(value.ty));
        let hint = match (value.ty, wanted) {
            (Type::Float, Type::Int) => "`.int` drops the fraction",
            (Type::Int | Type::Float | Type::Bool, Type::STRING) => {
                "`.string` makes a String of it"
            }
            (Type::STRING, Type::Int) => "`.int` reads the number in a String",
            (Type::Int | Type::Float, Type::Bool) => "compare it, as in `!= 0`",
            (Type::Class(_), Type::Bool) => "compare it, as in `!= nil`",
            (Type::Class(_), Type::Class(_)) if self.is_a(wanted, value.ty) => {
                "`.as(Subclass)` gives the object if it is one, and otherwise nil"
            }
            (Type::Nil, _) => "only a variable of a class can be nil",
            _ => return Diagnostic::error(value.span, message),
        };
        Diagnostic::error(value.span, message).hint(hint)
    }
}

/// For an object whose members are used, or a string whose characters are.
pub fn required(value: Expr) -> Expr {
    let ty = value.ty;
    let is_never_nil = matches!(
        value.kind,
        ExprKind::This | ExprKind::Super | ExprKind::String(_) | ExprKind::Join | ExprKind::Array
    );
    if ty.class().is_none() || is_never_nil { value } else { value.unary(Unary::Require, ty) }
}

fn give_nil_a_class(value: &mut Expr, class: Type) {
    value.ty = class;
    let nils = value.operands.iter_mut().filter(|part| part.ty == Type::Nil);
    nils.for_each(|part| give_nil_a_class(part, class));
}

/// `IntArray` is `Int` and `Array`.
fn split_collection(name: &str) -> Option<(&str, Builtin)> {
    let split = |builtin: Builtin| Some((name.strip_suffix(&builtin.name())?, builtin));
    Builtin::COLLECTIONS.into_iter().find_map(split).filter(|(element, _)| !element.is_empty())
}
