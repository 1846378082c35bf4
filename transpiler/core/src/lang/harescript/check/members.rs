//! The members of objects. Only through `this` is anything known of them.

use super::Checker;
use crate::lang::harescript::ast::{self, ExprKind, Name};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::{Diagnostic, Span, closest};
use std::collections::HashSet;

/// `object->name`
#[derive(Clone)]
pub struct Access {
    pub object: Expr,
    is_own: bool,
    pub name: Name,
    pub known: Option<MemberKind>,
}

impl Access {
    pub fn then(self, routine: Routine, ty: Type, others: impl IntoIterator<Item = Expr>) -> Expr {
        let Name { key, span, .. } = self.name;
        let find = if self.is_own { Routine::OwnMember } else { Routine::Member };
        self.object
            .then(find, Type::internal("_"), [Expr::name(&key, span)])
            .at(span)
            .then(routine, ty, others)
    }

    /// Its declared type, if that is known.
    pub fn ty(&self) -> Type {
        if let Some(MemberKind::Variable(ty)) = self.known { ty } else { VARIANT }
    }
}

fn is_this(object: &ast::Expr) -> bool {
    matches!(object.kind, ExprKind::This { .. })
}

impl Checker<'_, '_> {
    pub(super) fn this(&mut self, span: Span) -> Expr {
        match self.program[self.frame.function].this {
            Some(_) if self.frame.is_before_base => {
                self.error(span, "`this` cannot be used before the base type's constructor has run")
            }
            Some((this, _)) => self.read(this, span),
            None => self.error(span, "`this` exists only inside a method"),
        }
    }

    fn class_of(&self, object: &ast::Expr) -> Option<ClassId> {
        self.program[self.frame.function].this.filter(|_| is_this(object)).map(|this| this.1)
    }

    pub(super) fn no_such_member(&mut self, class: ClassId, name: &Name) -> Expr {
        let Class { name: class, members, .. } = &self.program[class];
        let similar = closest(&name.text, members.iter().map(|member| member.key.as_str()))
            .map(str::to_lowercase);
        let fault =
            Diagnostic::error(name.span, format!("`{class}` has no member `{}`", name.text));
        self.report(fault.suggest(similar.as_deref()))
    }

    pub(super) fn access(&mut self, written: &ast::Expr, name: &Name) -> Access {
        let object = match self.value(written) {
            record if record.ty == RECORD => {
                self.error(name.span, "a record's cell is reached with `.`, not `->`")
            }
            object => self.convert(object, OBJECT),
        };
        let class = self.class_of(written);
        let is_hat = name.key.starts_with('^');
        let known = self
            .member_of(class, &name.key)
            .or_else(|| self.member_of(class, "^").filter(|_| is_hat));
        let known = known.map(|member| member.kind.clone());
        if let Some(class) = class.filter(|&class| {
            known.is_none() && !is_hat && self.program[class].is_static && self.is_whole(class)
        }) {
            self.no_such_member(class, name);
        }
        Access { object, is_own: class.is_some(), name: name.clone(), known }
    }

    /// Refuses to read a member that cannot be read, or with `writes` to write one.
    pub(super) fn check_use(&mut self, access: &Access, writes: bool) {
        let problem = match &access.known {
            Some(MemberKind::Method(_)) if writes => "is a method, so it cannot be assigned",
            Some(MemberKind::Property(accessors)) if accessors[usize::from(writes)].is_empty() => {
                if writes {
                    "is a read-only property"
                } else {
                    "is a write-only property"
                }
            }
            _ => return,
        };
        self.error(access.name.span, format!("`{}` {problem}", access.name.text));
    }

    pub(super) fn member_value(&mut self, object: &ast::Expr, name: &Name) -> Expr {
        let access = self.access(object, name);
        self.check_use(&access, false);
        match (access.ty(), &access.known) {
            (_, Some(MemberKind::Method(_))) => self
                .error(name.span, format!("`{}` is a method, so it needs `()` or PTR", name.text)),
            (ty, _) if ty.is_database() => {
                self.needs_database(name.span, &format!("the {ty} `{}`", name.text))
            }
            (ty, _) => self.convert(access.then(Routine::Get, VARIANT, []), ty),
        }
    }

    pub(super) fn method_pointer(&mut self, object: &ast::Expr, name: &Name) -> Expr {
        let access = self.access(object, name);
        self.check_use(&access, false);
        access.then(Routine::Pointer, FUNCTION_PTR, [])
    }

    pub(super) fn method_call(
        &mut self,
        object: &ast::Expr,
        name: &Name,
        written: &[ast::Expr],
    ) -> Expr {
        let access = self.access(object, name);
        self.check_use(&access, false);
        if !matches!(access.ty(), FUNCTION_PTR | VARIANT) {
            return self.cannot_convert(name.span, access.ty(), FUNCTION_PTR);
        }
        let method = if let Some(MemberKind::Method(id)) = access.known { Some(id) } else { None };
        method.map(|id| self.check_count(id, written.len(), name.span));
        let arguments = written.iter().enumerate().map(|(position, argument)| match method {
            Some(id) => self.argument(id, position, argument).wrapped(),
            None => self.value_as(argument, VARIANT),
        });
        let arguments = [Expr::list(arguments.collect(), name.span)];
        match method.map_or(VARIANT, |id| self.program[id].returns) {
            NOTHING => access.then(Routine::Run, NOTHING, arguments),
            ty => self.convert(access.then(Routine::Call, VARIANT, arguments), ty),
        }
    }

    pub(super) fn base_call(&mut self, base: &Name, name: &Name, arguments: &[ast::Expr]) -> Expr {
        let (this, Some(class)) = (self.this(base.span), self.class_named(base)) else {
            return Expr::default(FAULTY, base.span);
        };
        let own = self.program[self.frame.function].this.map(|this| this.1);
        if !own.is_some_and(|own| self.program.lineage(own).skip(1).any(|known| known == class)) {
            return self.error(base.span, format!("`{}` is not a base of this type", base.text));
        }
        match self.member_of(Some(class), &name.key).map(|member| &member.kind) {
            Some(&MemberKind::Method(method)) => {
                self.call_function(method, Some(this), arguments, name.span)
            }
            Some(_) => self.error(name.span, "only a method can be called with `::`"),
            None if self.is_whole(class) => self.no_such_member(class, name),
            None => self.unavailable(Diagnostic::error(
                name.span,
                format!("`{}` is no method that `::` can reach here", name.text),
            )),
        }
    }

    /// The object whose members change, and whether it is reached through `this`.
    fn changing(&mut self, written: &ast::Expr, only_hats: bool) -> [Expr; 2] {
        if !only_hats && self.class_of(written).is_some_and(|class| self.program[class].is_static) {
            self.error(written.span, "this type is STATIC, so its members are fixed");
        }
        [self.value_as(written, OBJECT), Expr::boolean(is_this(written), written.span)]
    }

    pub(super) fn extend(
        &mut self,
        object: &ast::Expr,
        by: &Name,
        arguments: &[ast::Expr],
    ) -> Expr {
        let object = Expr::runtime(
            Routine::Extensible,
            OBJECT,
            by.span,
            self.changing(object, false).into(),
        );
        match self.class_named(by) {
            Some(class) => self.call_function(
                self.program[class].constructor,
                Some(object),
                arguments,
                by.span,
            ),
            None => object,
        }
    }

    fn check_undeclared<'a>(
        &mut self,
        object: &ast::Expr,
        names: impl Iterator<Item = &'a Name>,
        problem: &str,
    ) {
        let mut seen = HashSet::new();
        for name in names {
            if !seen.insert(&name.key) || self.member_of(self.class_of(object), &name.key).is_some()
            {
                self.error(name.span, format!("the member `{}` {problem}", name.text));
            }
        }
    }

    pub(super) fn insert_members(
        &mut self,
        members: &[(Name, ast::Expr)],
        into: &ast::Expr,
        public: bool,
        out: &mut Block,
    ) {
        self.check_undeclared(into, members.iter().map(|member| &member.0), "exists already");
        let values = members.iter().map(|(name, value)| {
            let value = self.value_as(value, VARIANT);
            self.spilled(&name.text, value, out)
        });
        let values: Vec<_> = values.collect();
        let [object, is_own] =
            self.changing(into, members.iter().all(|member| member.0.key.starts_with('^')));
        let object = self.stable(object, out);
        for ((Name { key, span, .. }, _), value) in members.iter().zip(values) {
            let operands =
                [is_own.clone(), Expr::name(key, *span), Expr::boolean(public, *span), value];
            out.push(Stmt::Evaluate(object.clone().then(Routine::InsertMember, NOTHING, operands)));
        }
    }

    pub(super) fn delete_members(&mut self, names: &[Name], from: &ast::Expr, out: &mut Block) {
        self.check_undeclared(from, names.iter(), "cannot be deleted");
        let [object, is_own] =
            self.changing(from, names.iter().all(|name| name.key.starts_with('^')));
        let object = self.stable(object, out);
        for Name { key, span, .. } in names {
            out.push(Stmt::Evaluate(object.clone().then(
                Routine::DeleteMember,
                NOTHING,
                [is_own.clone(), Expr::name(key, *span)],
            )));
        }
    }

    /// The value, in a form that can be evaluated more than once.
    pub(super) fn stable(&mut self, value: Expr, out: &mut Block) -> Expr {
        if matches!(value.kind, Kind::Variable(_)) {
            return value;
        }
        let (span, held) = (value.span, self.hold("object", value, out));
        self.read(held, span)
    }
}
