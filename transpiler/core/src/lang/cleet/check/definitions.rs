//! Declares the classes, their members and the free functions.

use super::Checker;
use super::types::VALUE_TYPES;
use crate::lang::cleet::ast::{self, Name};
use crate::lang::cleet::library::{self, Builtin};
use crate::lang::cleet::tree::*;
use crate::source::{Diagnostic, FileId, Span};

/// rustc looks for a member through one base after another, to a limit that a module cannot raise.
const MAX_LINEAGE: usize = 100;

/// What a function's body is made from.
pub enum Source<'s> {
    Written(&'s ast::Block),
    FieldValues(Vec<(FieldId, &'s ast::Expr)>),
}

type Bodies<'s> = Vec<(FunctionId, Source<'s>)>;

impl Checker<'_> {
    /// Gives the bodies that are still to be checked.
    pub(super) fn declare<'s>(&mut self, script: &'s ast::Script) -> Bodies<'s> {
        self.declare_library();
        let (mut classes, mut bodies) = (Vec::new(), Vec::new());
        for definition in &script.definitions {
            if let ast::Definition::Class(class) = definition {
                classes.push((self.declare_class(class), class));
            }
        }
        classes.iter().for_each(|&(id, class)| self.link_to_base(id, class));

        let mut class_ids = classes.iter().map(|class| Definition::Class(class.0));
        for definition in &script.definitions {
            let declared = match definition {
                ast::Definition::Class(_) => class_ids.next(),
                ast::Definition::Function(function) => {
                    let id = self.declare_free_function(function);
                    bodies.push((id, Source::Written(&function.body)));
                    Some(Definition::Function(id))
                }
            };
            self.program.definitions.extend(declared);
        }
        self.limit_lineages(&classes);
        // A member is compared with those that it inherits, so bases come first.
        classes.sort_by_cached_key(|class| self.program.lineage(class.0).count());
        classes.iter().for_each(|&(id, class)| self.declare_members(id, class, &mut bodies));

        let main = self.add_function("main", Span::new(FileId::MAIN, 0, 0), Role::Main, None);
        self.program.definitions.push(Definition::Function(main));
        bodies.push((main, Source::Written(&script.statements)));
        for stmt in &script.statements {
            if let ast::Stmt::Declare(declaration) = stmt {
                self.script_variables.push(declaration.variable.name.text.clone());
            }
        }
        bodies
    }

    fn declare_library(&mut self) {
        for builtin in Builtin::PLAIN {
            let (name, base) = (builtin.name(), builtin.base().map(ClassId::of));
            let class =
                Class { name: name.clone(), base, builtin: Some(builtin), ..Class::default() };
            let id = self.add_class(class);
            self.classes.insert(name, id);
            base.into_iter().for_each(|base| self.program[base].subclasses.push(id));
        }
    }

    /// A script's class hides the library's of that name, unless the language itself needs that one.
    fn declare_class(&mut self, class: &ast::Class) -> ClassId {
        let Name { text: name, span } = &class.name;
        let id = self.add_class(Class {
            name: name.clone(),
            trivia: class.trivia.clone(),
            closing_trivia: class.closing_trivia.clone(),
            ..Class::default()
        });
        if name == "Object" || name == "String" || VALUE_TYPES.iter().any(|known| known.0 == name) {
            self.error(*span, format!("`{name}` is built in, and cannot be defined again"));
        } else if let Some(earlier) = self.classes.insert(name.clone(), id)
            && self.program[earlier].builtin.is_none()
        {
            self.error(*span, format!("the class `{name}` is already defined"));
        }
        id
    }

    fn link_to_base(&mut self, id: ClassId, class: &ast::Class) {
        let base = class.base.as_ref().and_then(|name| self.base_named(name, id));
        self.orphans.extend((class.base.is_some() && base.is_none()).then_some(id));
        let base = base.unwrap_or(ClassId::of(Builtin::Object));
        self.program[id].base = Some(base);
        self.program[base].subclasses.push(id);
    }

    fn base_named(&mut self, name: &Name, class: ClassId) -> Option<ClassId> {
        let is_final = |builtin: Builtin| builtin == Builtin::String || builtin.has_no_create();
        // This spares a long line of classes a search for each.
        let has_subclasses = !self.program[class].subclasses.is_empty();
        let message = match self.resolve(name) {
            Type::Unknown => return None,
            Type::Class(base)
                if base == class || (has_subclasses && self.program.descends(base, class)) =>
            {
                format!("`{}` would descend from itself", self.program[class].name)
            }
            Type::Class(base) if !self.program[base].builtin.is_some_and(is_final) => {
                return Some(base);
            }
            _ => format!("`{}` cannot be extended", name.text),
        };
        self.error(name.span, message);
        None
    }

    fn limit_lineages(&mut self, classes: &[(ClassId, &ast::Class)]) {
        for &(id, class) in classes {
            if self.program.lineage(id).nth(MAX_LINEAGE + 1).is_some() {
                self.error(
                    class.name.span,
                    format!("this class has more than {MAX_LINEAGE} bases"),
                );
                self.program[id].base = Type::OBJECT.class();
            }
        }
    }

    fn add_function(
        &mut self,
        name: &str,
        span: Span,
        role: Role,
        class: Option<ClassId>,
    ) -> FunctionId {
        let id = FunctionId(self.program.functions.len());
        self.program.functions.push(Function {
            name: name.to_owned(),
            span,
            trivia: Vec::new(),
            role,
            class,
            parameters: Vec::new(),
            result: Type::Nothing,
            overriders: Vec::new(),
            body: Vec::new(),
        });
        class.into_iter().for_each(|class| self.program[class].functions.push(id));
        id
    }

    fn signature(
        &mut self,
        function: &ast::Function,
        role: Role,
        class: Option<ClassId>,
    ) -> FunctionId {
        let id = self.add_function(&function.name.text, function.name.span, role, class);
        self.in_scope(|checker| {
            for parameter in &function.parameters {
                let ty = checker.resolve(&parameter.ty);
                let local = checker.declare_local(&parameter.name, ty);
                checker.program[id].parameters.push(local);
            }
        });
        self.program[id].result =
            function.result.as_ref().map_or(Type::Nothing, |ty| self.resolve(ty));
        self.program[id].trivia = function.trivia.clone();
        id
    }

    fn declare_free_function(&mut self, function: &ast::Function) -> FunctionId {
        let (id, name) = (self.signature(function, Role::Plain, None), &function.name);
        if self.functions.contains_key(&name.text) {
            self.error(name.span, format!("the function `{}` is already defined", name.text));
        }
        self.functions.entry(name.text.clone()).or_insert(id);
        id
    }

    fn declare_members<'s>(&mut self, id: ClassId, class: &'s ast::Class, bodies: &mut Bodies<'s>) {
        let mut values = Vec::new();
        for (trivia, ast::Declaration { variable, value }) in &class.fields {
            let field = FieldId(self.program.fields.len());
            let (name, ty) = (variable.name.text.clone(), self.resolve(&variable.ty));
            self.program.fields.push(Field {
                name,
                span: variable.name.span,
                ty,
                trivia: trivia.clone(),
            });
            self.program[id].fields.push(field);
            self.add_member(id, &variable.name, Member::Field(field));
            values.extend(value.as_ref().map(|value| (field, value)));
        }
        if !values.is_empty() {
            let initializer =
                self.add_function("initialize", class.name.span, Role::Initializer, Some(id));
            bodies.push((initializer, Source::FieldValues(values)));
        }
        for function in &class.functions {
            let declared = if function.name.text == "create" {
                self.declare_create(id, function)
            } else {
                let declared = self.signature(function, Role::Plain, Some(id));
                self.add_member(id, &function.name, Member::Function(declared));
                declared
            };
            bodies.push((declared, Source::Written(&function.body)));
        }
    }

    fn declare_create(&mut self, class: ClassId, create: &ast::Function) -> FunctionId {
        let count = create.parameters.len();
        let clashes = |&other: &FunctionId| {
            self.program[other].role == Role::Create
                && self.program[other].parameters.len() == count
        };
        if self.program[class].functions.iter().any(clashes) {
            self.error(
                create.name.span,
                "this class already has a `create` with as many arguments",
            );
        }
        if let Some(result) = &create.result {
            self.error(result.span, "`create` has no result");
        }
        self.signature(create, Role::Create, Some(class))
    }

    fn add_member(&mut self, class: ClassId, name: &Name, member: Member) {
        let text = &name.text;
        let error = |message: String| Err(Diagnostic::error(name.span, message));
        let allowed = match (self.program.member(class, text), member) {
            _ if text == "create" => error("`create` is a function, and cannot be a field".into()),
            _ if self.program[class].members.contains_key(text) => {
                error(format!("this class already has a member `{text}`"))
            }
            (None | Some(Member::Library(library::Member { function: Some(_), .. })), _) => Ok(()),
            (Some(Member::Function(inherited)), Member::Function(function)) => {
                let (parameters, result) =
                    (self.program.parameter_types(inherited), self.program[inherited].result);
                self.overrides(function, &parameters, result)
            }
            (Some(Member::Library(_)), Member::Function(function)) if text == "message" => {
                self.overrides(function, &[], Type::STRING)
            }
            (Some(Member::Library(_)), Member::Function(_)) => {
                error(format!("the library's `{text}` cannot be overridden"))
            }
            (Some(Member::Field(_)), _) => error(format!("a base class has a field `{text}`")),
            (Some(_), _) => {
                error(format!("a base class has a function `{text}`")).map_err(|fault| {
                    fault.hint("give the field another name, and return it from that function")
                })
            }
        };
        allowed.unwrap_or_else(|fault| self.diagnostics.push(fault));
        if let Member::Function(function) = member {
            let bases = self.program.lineage(class).skip(1);
            for overridden in
                Vec::from_iter(bases.filter_map(|base| self.program.own_function(base, text)))
            {
                self.program[overridden].overriders.push(function);
            }
        }
        self.program[class].members.entry(text.clone()).or_insert(member);
    }

    /// The parameters must be the same. The result may be of a narrower class.
    fn overrides(
        &self,
        function: FunctionId,
        parameters: &[Type],
        result: Type,
    ) -> Result<(), Diagnostic> {
        let given = self.program.parameter_types(function);
        let Function { name, span, result: given_result, .. } = &self.program[function];
        let is_same = |(&a, &b): (&Type, &Type)| self.is_a(a, b) && self.is_a(b, a);
        let takes_the_same =
            given.len() == parameters.len() && given.iter().zip(parameters).all(is_same);
        if takes_the_same && self.is_a(*given_result, result) {
            return Ok(());
        }
        let parameters = Vec::from_iter(parameters.iter().map(|&ty| self.spell(ty))).join(", ");
        let fault =
            Diagnostic::error(*span, format!("`{name}` differs from the one that it overrides"));
        Err(fault.hint(format!("that one takes ({parameters}) and gives {}", self.spell(result))))
    }
}
