//! OBJECTTYPE.

use super::{Checker, Returns, Symbol};
use crate::lang::harescript::ast::{self, Accessor, Name};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use std::collections::HashSet;

impl Checker<'_, '_> {
    /// Its own, or else one that it inherits.
    pub(super) fn member_of(&self, class: Option<ClassId>, key: &str) -> Option<&Member> {
        let mut classes = self.program.lineage(class?);
        classes
            .find_map(|class| self.program[class].members.iter().find(|member| member.key == key))
    }

    pub(super) fn class_signature(&mut self, written: &ast::ObjectType) -> ClassId {
        let base = written.base.as_ref().and_then(|base| self.base_named(base, &written.name));
        let id = ClassId(self.program.classes.len());
        let constructor = self.add_method("NEW", Some(id), written.name.span);
        self.program[constructor].returns = OBJECT;
        if let Some(base) = base {
            self.copy_parameters(self.program[base].constructor, constructor);
        }
        self.program.classes.push(Class {
            name: written.name.text.clone(),
            trivia: written.trivia.clone(),
            file: self.unit.file,
            base,
            is_static: written.is_static,
            is_native: written.is_external && self.unit.file.is_none(),
            is_unavailable: false,
            members: Vec::new(),
            constructor,
        });
        self.publish(&written.name, Symbol::Class(id), written.public);
        let mut seen = HashSet::new();
        for member in &written.members {
            if !seen.insert(&member.name.key) {
                self.error(member.name.span, format!("`{}` is declared twice", member.name.text));
                continue;
            }
            let kind = match &member.kind {
                ast::MemberKind::Variable(ty) => MemberKind::Variable(*ty),
                ast::MemberKind::Method(method) if member.name.key == "NEW" => {
                    if member.updates
                        || method.returns != NOTHING
                        || method.is_async
                        || method.is_generator
                    {
                        self.error(member.name.span, "a constructor is a plain `MACRO NEW`");
                    }
                    self.program[id].constructor = self.signature(method, Some(id));
                    continue;
                }
                ast::MemberKind::Method(method) => {
                    MemberKind::Method(self.signature(method, Some(id)))
                }
                ast::MemberKind::Property(accessors) => MemberKind::Property([0, 1].map(|which| {
                    self.accessor_signature(id, &member.name, which, accessors[which].as_ref())
                })),
            };
            if let Some(problem) = self.fault_in_update(member, &kind, base) {
                self.error(member.name.span, format!("`{}` {problem}", member.name.text));
            }
            self.program[id].members.push(Member {
                key: member.name.key.clone(),
                public: member.public,
                kind,
            });
        }
        id
    }

    /// A type with no constructor of its own takes the arguments of its base's.
    fn copy_parameters(&mut self, from: FunctionId, to: FunctionId) {
        let Function { parameters, required, has_rest, .. } = &self.program[from];
        let (parameters, required, has_rest) = (parameters.clone(), *required, *has_rest);
        let parameters = parameters
            .into_iter()
            .map(|id| self.variable(&self.program[id].name.clone(), self.program[id].ty))
            .collect();
        let function = &mut self.program[to];
        (function.parameters, function.required, function.has_rest) =
            (parameters, required, has_rest);
    }

    /// The call of the base's constructor that such a type makes.
    fn pass_on(&mut self, base: FunctionId) -> Expr {
        let own = self.frame.function;
        self.program[own].defaults = self.program[base].defaults.clone();
        let Function { this, parameters, span, has_rest, .. } = &self.program[own];
        let (span, has_rest) = (*span, *has_rest);
        let all = Vec::from_iter(this.iter().map(|this| this.0).chain(parameters.iter().copied()));
        let mut arguments = Vec::from_iter(all.into_iter().map(|id| self.read(id, span)));
        if has_rest {
            return Expr::new(Kind::Call(base), OBJECT, span, arguments);
        }
        self.apply(base, Some(arguments.remove(0)), arguments, span)
    }

    /// A base that is not available makes only the use of this type a fault.
    fn base_named(&mut self, base: &Name, of: &Name) -> Option<ClassId> {
        let (found, fault) = self.isolated(|checker| checker.class_named(base));
        let Some(fault) = fault else { return found };
        let constructor =
            self.add_method("NEW", Some(ClassId(self.program.classes.len())), of.span);
        let parameters = vec![self.variable("arguments", VARIANT_ARRAY)];
        let function = &mut self.program[constructor];
        (function.parameters, function.has_rest, function.returns) = (parameters, true, OBJECT);
        self.within(constructor, Returns::This, |checker| {
            vec![Stmt::Evaluate(checker.unavailable(fault))]
        });
        self.program.classes.push(Class {
            name: base.text.clone(),
            trivia: Vec::new(),
            file: self.unit.file,
            base: None,
            is_static: false,
            is_native: false,
            is_unavailable: true,
            members: Vec::new(),
            constructor,
        });
        Some(ClassId(self.program.classes.len() - 1))
    }

    /// Whether all that it inherits is known.
    pub(super) fn is_whole(&self, class: ClassId) -> bool {
        let mut classes = self.program.lineage(class);
        classes.all(|class| {
            let Class { is_unavailable, is_native, base, members, .. } = &self.program[class];
            // The runtime has the methods of a core type whose library declares none.
            let has_methods = base.is_some()
                || members.iter().any(|member| matches!(member.kind, MemberKind::Method(_)));
            !is_unavailable && (has_methods || !is_native)
        })
    }

    /// Gives the member that the accessor is. For a path, that is a method of its own.
    fn accessor_signature(
        &mut self,
        class: ClassId,
        property: &Name,
        which: usize,
        accessor: Option<&Accessor>,
    ) -> String {
        let key = match accessor {
            None => return String::new(),
            Some(Accessor::Member(name)) => return name.key.clone(),
            Some(Accessor::Path { .. }) => format!("{} {}", ["GET", "SET"][which], property.key),
        };
        let method = self.add_method(&key, Some(class), property.span);
        if which == 0 {
            self.program[method].returns = VARIANT;
        } else {
            (self.program[method].parameters, self.program[method].required) =
                (vec![self.variable("value", VARIANT)], 1);
        }
        self.program[class].members.push(Member {
            key: key.clone(),
            public: false,
            kind: MemberKind::Method(method),
        });
        key
    }

    fn fault_in_update(
        &self,
        member: &ast::Member,
        kind: &MemberKind,
        base: Option<ClassId>,
    ) -> Option<&'static str> {
        let old = self.member_of(base, &member.name.key).map(|old| &old.kind);
        match (kind, old) {
            (MemberKind::Variable(_), old) if member.updates || old.is_some() => {
                Some("is a variable, which cannot replace another member")
            }
            (_, None) => None,
            (new, Some(old)) if std::mem::discriminant(new) != std::mem::discriminant(old) => {
                Some("is another kind of member in the base type")
            }
            _ if !member.updates => Some("replaces a member of the base type, so it needs UPDATE"),
            (&MemberKind::Method(new), Some(&MemberKind::Method(old))) => {
                let (new, old) = (&self.program[new], &self.program[old]);
                let types = |function: &Function| {
                    Vec::from_iter(function.parameters.iter().map(|&id| self.program[id].ty))
                };
                let fits = new.returns == old.returns
                    && new.has_rest == old.has_rest
                    && new.required <= old.required
                    && types(new).starts_with(&types(old));
                (!fits).then_some("cannot be called in every way that the method it replaces can")
            }
            _ => None,
        }
    }

    pub(super) fn class(&mut self, written: &ast::ObjectType, id: ClassId) {
        let constructor = self.program[id].constructor;
        if !written.members.iter().any(|member| member.name.key == "NEW") {
            self.within(constructor, Returns::This, |checker| {
                let base = checker.program[id].base.map(|base| checker.program[base].constructor);
                let call = base.map(|base| Stmt::Evaluate(checker.pass_on(base)));
                call.into_iter().chain(checker.add_members()).collect()
            });
        }
        for member in &written.members {
            match (
                &member.kind,
                self.member_of(Some(id), &member.name.key).map(|found| found.kind.clone()),
            ) {
                (ast::MemberKind::Method(method), _) if member.name.key == "NEW" => {
                    self.function(method, constructor)
                }
                (ast::MemberKind::Method(method), Some(MemberKind::Method(function))) => {
                    self.function(method, function)
                }
                (ast::MemberKind::Property(accessors), _)
                    if accessors.iter().all(Option::is_none) =>
                {
                    self.error(member.name.span, "a property needs a getter or a setter");
                }
                (ast::MemberKind::Property(accessors), Some(MemberKind::Property(keys))) => {
                    for (accessor, key) in accessors.iter().zip(keys) {
                        accessor.iter().for_each(|accessor| self.accessor(id, accessor, &key));
                    }
                }
                _ => {}
            }
        }
    }

    fn accessor(&mut self, class: ClassId, accessor: &Accessor, key: &str) {
        let (Accessor::Member(first) | Accessor::Path { first, .. }) = accessor;
        let (found, own) = [first.key.as_str(), key]
            .map(|key| self.member_of(Some(class), key).map(|member| member.kind.clone()))
            .into();
        match (accessor, found, own) {
            (Accessor::Member(_) | Accessor::Path { must_exist: true, .. }, None, _)
                if self.is_whole(class) =>
            {
                self.no_such_member(class, first);
            }
            (Accessor::Path { path, .. }, Some(MemberKind::Method(_)), _) => {
                self.error(path.span, "a property's path must start at a variable");
            }
            (Accessor::Path { path, .. }, _, Some(MemberKind::Method(method))) => {
                let parameter = self.program[method].parameters.first().copied();
                self.within(method, Returns::Nothing, |checker| {
                    let Some(parameter) = parameter else {
                        return vec![Stmt::Return(Some(checker.value_as(path, VARIANT)))];
                    };
                    let (value, mut body) = (checker.moved(parameter, path.span), Vec::new());
                    checker.assign(path, value, &mut body);
                    body
                });
            }
            _ => {}
        }
    }

    /// How a constructor starts: it calls its base's, and then adds its own members.
    pub(super) fn construct(
        &mut self,
        base_call: Option<&(Name, Vec<ast::Expr>)>,
        out: &mut Block,
    ) {
        let Function { this: Some((this, class)), span, .. } = self.program[self.frame.function]
        else {
            return;
        };
        let base = self.program[class].base;
        if let Some((name, _)) = base_call
            && base.is_none_or(|base| !self.program[base].name.eq_ignore_ascii_case(&name.key))
        {
            self.error(name.span, format!("`{}` is not the base of this type", name.text));
        } else if let Some(base) = base {
            let (span, arguments) =
                base_call.map_or((span, [].as_slice()), |(name, arguments)| (name.span, arguments));
            let object = self.read(this, span);
            self.frame.is_before_base = true;
            out.push(Stmt::Evaluate(self.call_function(
                self.program[base].constructor,
                Some(object),
                arguments,
                span,
            )));
            self.frame.is_before_base = false;
        }
        out.extend(self.add_members());
    }

    fn add_members(&mut self) -> Option<Stmt> {
        let Function { this, span, .. } = self.program[self.frame.function];
        let (this, class) = this?;
        Some(Stmt::Evaluate(self.read(this, span).then(
            Routine::Extend,
            NOTHING,
            [Expr::leaf(Kind::Class(class), NOTHING, span)],
        )))
    }
}
