//! A checked program. Every name is resolved, every expression has its type, and each conversion
//! and each test for `nil` is spelled out, so later passes need no rule of the language.

mod bodies;
mod walks;

pub use bodies::*;
pub use walks::*;

use super::library::{self, Builtin};
use crate::emit::Comment;
use crate::source::Span;
use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

#[derive(Default)]
pub struct Program {
    pub header: Vec<Comment>,
    /// The script's classes and free functions, in its order. The last is its statements.
    pub definitions: Vec<Definition>,
    /// It starts with `Builtin::PLAIN`.
    pub classes: Vec<Class>,
    pub fields: Vec<Field>,
    pub functions: Vec<Function>,
    pub locals: Vec<Local>,
}

/// Makes a type of index into one of `Program`'s lists, so that `program[id]` works.
macro_rules! id {
    ($id:ident, $item:ident, $list:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub usize);

        impl Index<$id> for Program {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$list[id.0]
            }
        }

        impl IndexMut<$id> for Program {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$list[id.0]
            }
        }
    };
}

id!(ClassId, Class, classes);
id!(FieldId, Field, fields);
id!(FunctionId, Function, functions);
id!(LocalId, Local, locals);

impl crate::mir::Index for FunctionId {
    fn new(index: usize) -> FunctionId {
        FunctionId(index)
    }

    fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Copy)]
pub enum Definition {
    Class(ClassId),
    Function(FunctionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int,
    Float,
    Bool,
    Class(ClassId),
    /// Of the word `nil`, until it is converted to a class.
    Nil,
    /// Of a call that gives no value.
    Nothing,
    /// Of what has a fault. It fits everywhere, so that one fault is reported once.
    Unknown,
}

impl Type {
    pub const OBJECT: Type = Type::Class(ClassId::of(Builtin::Object));
    pub const STRING: Type = Type::Class(ClassId::of(Builtin::String));

    pub fn class(self) -> Option<ClassId> {
        if let Type::Class(class) = self { Some(class) } else { None }
    }
}

impl ClassId {
    /// For one of `Builtin::PLAIN`.
    pub const fn of(builtin: Builtin) -> ClassId {
        ClassId(builtin as usize)
    }
}

#[derive(Default)]
pub struct Class {
    pub name: String,
    pub base: Option<ClassId>,
    pub subclasses: Vec<ClassId>,
    pub builtin: Option<Builtin>,
    /// The `T` of a `TArray` or its like.
    pub element: Option<Type>,
    pub trivia: Vec<Comment>,
    pub closing_trivia: Vec<Comment>,
    pub fields: Vec<FieldId>,
    /// Of every role, in the script's order.
    pub functions: Vec<FunctionId>,
    /// Its own fields and plain functions.
    pub members: BTreeMap<String, Member>,
}

#[derive(Clone, Copy)]
pub enum Member {
    Field(FieldId),
    Function(FunctionId),
    Library(&'static library::Member),
}

pub struct Field {
    pub name: String,
    pub span: Span,
    pub ty: Type,
    pub trivia: Vec<Comment>,
}

pub struct Function {
    pub name: String,
    pub span: Span,
    pub trivia: Vec<Comment>,
    pub role: Role,
    pub class: Option<ClassId>,
    pub parameters: Vec<LocalId>,
    pub result: Type,
    /// The functions that replace it, in all the classes that descend from its own.
    pub overriders: Vec<FunctionId>,
    pub body: Block,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Plain,
    Create,
    /// Gives a class's fields their values, after its base's.
    Initializer,
    /// The script's own statements.
    Main,
}

pub struct Local {
    pub name: String,
    pub ty: Type,
}

impl Program {
    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.functions.len()).map(FunctionId)
    }

    pub fn script_classes(&self) -> impl Iterator<Item = ClassId> {
        (0..self.classes.len()).map(ClassId).filter(|&class| self[class].builtin.is_none())
    }

    /// The class itself, then its base, and so on to `Object`.
    pub fn lineage(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self[class].base)
    }

    pub fn descends(&self, class: ClassId, ancestor: ClassId) -> bool {
        self.lineage(class).any(|class| class == ancestor)
    }

    /// The class and all that descend from it.
    pub fn family(&self, class: ClassId) -> Vec<ClassId> {
        let (mut family, mut pending) = (Vec::new(), vec![class]);
        while let Some(class) = pending.pop() {
            family.push(class);
            pending.extend(self[class].subclasses.iter().rev());
        }
        family
    }

    /// The nearest of the library's classes in its lineage.
    pub fn builtin_of(&self, class: ClassId) -> Builtin {
        self.lineage(class).find_map(|class| self[class].builtin).unwrap_or(Builtin::Object)
    }

    pub fn element_of(&self, ty: Type) -> Option<Type> {
        self.lineage(ty.class()?).find_map(|class| self[class].element)
    }

    /// Its own, or else the nearest that it inherits.
    pub fn member(&self, class: ClassId, name: &str) -> Option<Member> {
        self.lineage(class).find_map(|class| match self[class].builtin {
            Some(builtin) => builtin.member(name).map(Member::Library),
            None => self[class].members.get(name).copied(),
        })
    }

    /// The function of a role that a class has, or else those of its nearest base that has any.
    pub fn nearest(&self, class: ClassId, role: Role) -> Vec<FunctionId> {
        let of_class = |class: ClassId| {
            let functions = self[class].functions.iter().copied();
            Vec::from_iter(functions.filter(|&function| self[function].role == role))
        };
        self.lineage(class).map(of_class).find(|found| !found.is_empty()).unwrap_or_default()
    }

    /// Each way to make an object of the class.
    pub fn creates(&self, class: ClassId) -> Vec<Create> {
        let (given, builtin) = (self.nearest(class, Role::Create), self.builtin_of(class));
        match builtin.member("create") {
            _ if !given.is_empty() => given.into_iter().map(Create::Script).collect(),
            Some(_) => vec![Create::FromString],
            None if builtin.has_no_create() => Vec::new(),
            None => vec![Create::Empty],
        }
    }

    pub fn parameters_of(&self, create: Create) -> Vec<Type> {
        match create {
            Create::Empty => Vec::new(),
            Create::FromString => vec![Type::STRING],
            Create::Script(function) => self.parameter_types(function),
        }
    }

    pub fn parameter_types(&self, function: FunctionId) -> Vec<Type> {
        self[function].parameters.iter().map(|&local| self[local].ty).collect()
    }

    /// The function that a class itself has under this name.
    pub fn own_function(&self, class: ClassId, name: &str) -> Option<FunctionId> {
        let Some(&Member::Function(function)) = self[class].members.get(name) else { return None };
        Some(function)
    }

    /// A `message: String` that the class itself has.
    pub fn message_of(&self, class: ClassId) -> Option<FunctionId> {
        let fits =
            |function: &Function| function.parameters.is_empty() && function.result == Type::STRING;
        self.own_function(class, "message").filter(|&function| fits(&self[function]))
    }

    /// The script's functions that a call may run.
    pub fn targets(&self, callee: Callee) -> Vec<FunctionId> {
        match callee {
            Callee::Direct(function) => vec![function],
            Callee::Virtual(function) => [&[function][..], &self[function].overriders].concat(),
            Callee::Message(class) => {
                self.family(class).into_iter().filter_map(|class| self.message_of(class)).collect()
            }
            Callee::New(class, create) => {
                let mut targets = self.nearest(class, Role::Initializer);
                if let Create::Script(function) = create {
                    targets.push(function);
                }
                targets
            }
            Callee::Library(_) => Vec::new(),
        }
    }
}
