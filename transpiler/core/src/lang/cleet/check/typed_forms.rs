//! The expressions that take their meaning from a type: array literals, `as`, and `sort`.

use super::types::required;
use super::{Checker, unknown};
use crate::lang::cleet::ast;
use crate::lang::cleet::library::Builtin;
use crate::lang::cleet::tree::*;
use crate::source::{Diagnostic, Span};

impl Checker<'_> {
    /// Its type is the narrowest that fits, until `convert` gives it the one that its place wants.
    pub(super) fn array_literal(&mut self, items: &[ast::Expr], span: Span) -> Expr {
        let items = self.values(items);
        let element = match self.common_of(&items, "element") {
            Type::Unknown => return unknown(span),
            Type::Nil => Type::OBJECT,
            element => element,
        };
        if self.collection_depth(element) >= super::types::MAX_TYPE_DEPTH {
            return self.error(span, "collections nest too deep in this array");
        }
        let ty = self.collection(Builtin::Array, element);
        self.array_of(items, ty, span)
    }

    pub(super) fn array_of(&mut self, items: Vec<Expr>, ty: Type, span: Span) -> Expr {
        let element = self.program.element_of(ty).unwrap_or(Type::Unknown);
        let items = items.into_iter().map(|mut item| {
            let item = match item.kind {
                ExprKind::Unary(Unary::Upcast) => item.operands.remove(0),
                ExprKind::Nil if item.ty != Type::Unknown => Expr { ty: Type::Nil, ..item },
                _ => item,
            };
            self.convert(item, element)
        });
        Expr::new(ExprKind::Array, ty, span, items.collect())
    }

    fn collection_depth(&self, ty: Type) -> usize {
        std::iter::successors(Some(ty), |ty| self.program[ty.class()?].element).count() - 1
    }

    /// `object.as(Class)`
    pub(super) fn downcast(&mut self, object: Expr, arguments: &[ast::Expr], span: Span) -> Expr {
        let [
            ast::Expr {
                kind: ast::ExprKind::Named { object: None, name, arguments: None }, ..
            },
        ] = arguments
        else {
            return self.error(span, "`as` takes the name of a class, as in `shape.as(Circle)`");
        };
        let ty = self.resolve(name);
        if ty == Type::Unknown {
            return unknown(span);
        }
        if ty == object.ty || !self.is_a(ty, object.ty) {
            let (wanted, known) = (self.spell(ty), self.spell(object.ty));
            return self.error(name.span, format!("{wanted} is not a subclass of {known}"));
        }
        Expr { span, ..object.unary(Unary::Downcast, ty) }
    }

    /// `array.sort()`, where the elements are objects: their own `compare` orders them.
    pub(super) fn sort_objects(&mut self, array: Expr, class: ClassId, span: Span) -> Expr {
        let ty = Type::Class(class);
        let can_compare = matches!(self.program.member(class, "compare"), Some(Member::Function(function))
            if self.program[function].result == Type::Int
                && matches!(self.program.parameter_types(function)[..], [other] if self.is_a(ty, other)));
        if !can_compare {
            let name = self.spell(ty);
            let fault =
                Diagnostic::error(span, format!("`sort` needs an order, and {name} has none"));
            return self.refuse(fault.hint(format!(
                "give it `compare(other: {name}): Int`, which is negative if `this` comes first"
            )));
        }
        let pair = ["one", "other"].map(|name| self.add_local(name, ty));
        let [one, other] = pair.map(|local| self.read(local, span));
        let comparison = self.call_member(one, "compare", Some(vec![other]), span);
        Expr::new(ExprKind::Sort(pair), Type::Nothing, span, vec![required(array), comparison])
    }
}
