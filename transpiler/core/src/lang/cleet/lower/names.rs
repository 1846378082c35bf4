//! What the Rust calls each class, member, function and type.

use super::Context;
use crate::emit::{Case, Names};
use crate::lang::cleet::analyse::Slot;
use crate::lang::cleet::library::Builtin;
use crate::lang::cleet::tree::*;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::{BTreeSet, HashMap, HashSet};

/// What every object or reference answers to already, and so would hide a script's function.
const RESERVED_MEMBERS: [&str; 19] = [
    "base",
    "cast",
    "class_id",
    "class_name",
    "clone",
    "clone_from",
    "clone_into",
    "default",
    "defined_message",
    "deref",
    "descends_from",
    "downcast",
    "drop",
    "into",
    "share",
    "to_owned",
    "try_into",
    "upcast",
    "from",
];

#[derive(Default)]
pub struct RustNames {
    pub classes: HashMap<ClassId, Ident>,
    pub fields: HashMap<FieldId, Ident>,
    /// The function itself. If it has overriders, that is `own_name`, and `name` is the dispatcher.
    pub functions: HashMap<FunctionId, Ident>,
    pub dispatchers: HashMap<FunctionId, Ident>,
    pub constructors: HashMap<(ClassId, Create), Ident>,
    class_names: HashSet<String>,
}

/// The members of a class of the script's and of all its descendants. One name has one spelling.
struct Members {
    names: Names,
    known: HashMap<String, Ident>,
}

impl Members {
    fn get(&mut self, name: &str) -> Ident {
        self.known.entry(name.to_owned()).or_insert_with(|| self.names.claim(name)).clone()
    }
}

impl RustNames {
    pub fn new(program: &Program) -> RustNames {
        let mut names = RustNames::default();
        let classes = Vec::from_iter(program.script_classes());
        let spelled = Names::new(Case::Camel, &["Option", "Default"])
            .claim_all(classes.iter().map(|&class| program[class].name.as_str()));
        names.class_names = spelled.iter().map(Ident::to_string).collect();
        names.classes = classes.iter().copied().zip(spelled).collect();

        let is_free = |&id: &FunctionId| program[id].class.is_none();
        let (main, free): (Vec<_>, Vec<_>) =
            program.function_ids().filter(is_free).partition(|&id| program[id].role == Role::Main);
        let spelled = Names::new(Case::Snake, &["main", "run_script"])
            .claim_all(free.iter().map(|&id| program[id].name.as_str()));
        names.functions = free.into_iter().zip(spelled).collect();
        names.functions.insert(main[0], format_ident!("run_script"));

        let is_root = |&&class: &&ClassId| {
            program[class].base.is_some_and(|base| program[base].builtin.is_some())
        };
        classes.iter().filter(is_root).for_each(|&root| names.name_family(program, root));
        names
    }

    fn name_family(&mut self, program: &Program, root: ClassId) {
        let family = program.family(root);
        let mut members = members_of(program, root, &family);
        for class in family {
            for &field in &program[class].fields {
                self.fields.insert(field, members.get(&program[field].name));
            }
            // The `create` with the fewest arguments has the plain names.
            let count = |create| program.parameters_of(create).len();
            let creates = program.creates(class);
            let fewest = creates.iter().copied().map(count).min();
            let ending = |create| {
                if Some(count(create)) == fewest {
                    String::new()
                } else {
                    format!(" with {}", count(create))
                }
            };
            for &create in &creates {
                self.constructors
                    .insert((class, create), members.get(&format!("new{}", ending(create))));
            }
            for &id in &program[class].functions {
                let Function { name, role, overriders, .. } = &program[id];
                let own = match role {
                    Role::Create => format!("create{}", ending(Create::Script(id))),
                    // No name in a script has a space.
                    Role::Initializer => "set fields".to_owned(),
                    _ if overriders.is_empty() => name.clone(),
                    _ => {
                        self.dispatchers.insert(id, members.get(name));
                        format!("own {name}")
                    }
                };
                self.functions.insert(id, members.get(&own));
            }
        }
    }
}

fn members_of(program: &Program, root: ClassId, family: &[ClassId]) -> Members {
    let mut inherited: Vec<String> = RESERVED_MEMBERS.map(String::from).into();
    for builtin in program.lineage(root).filter_map(|class| program[class].builtin) {
        let members =
            builtin.members().filter(|member| member.name != "create" && member.function.is_none());
        inherited.extend(members.map(|member| member.rust_name()));
        inherited.extend(match builtin {
            Builtin::Array => Some("items".to_owned()),
            Builtin::Exception => Some("try_message".to_owned()),
            _ => None,
        });
    }
    let mut names = Names::new(Case::Snake, &Vec::from_iter(inherited.iter().map(String::as_str)));
    let given: BTreeSet<&str> = family
        .iter()
        .flat_map(|&class| program[class].members.keys())
        .map(String::as_str)
        .collect();
    let fixed = ["new", "create", "message"];
    let all = Vec::from_iter(
        fixed.into_iter().chain(given.into_iter().filter(|name| !fixed.contains(name))),
    );
    let known =
        all.iter().map(|&name| name.to_owned()).zip(names.claim_all(all.iter().copied())).collect();
    Members { names, known }
}

impl Context<'_> {
    /// An item of the runtime's prelude, which a class of the script's may hide.
    pub(super) fn runtime(&self, name: &str) -> TokenStream {
        let ident = format_ident!("{name}");
        match self.names.class_names.contains(name) {
            false => quote!(#ident),
            true if name == "Cell" => quote!(std::cell::Cell),
            true => quote!(cleet::#ident),
        }
    }

    /// The struct of a class, and any type argument. A `String` is a class only as an `Object`.
    fn class_parts(&self, class: ClassId) -> (TokenStream, Option<TokenStream>) {
        let Class { builtin, element, .. } = self.program[class];
        let name = match builtin {
            None => self.names.classes.get(&class).map(|name| quote!(#name)).unwrap_or_default(),
            Some(Builtin::String) => self.runtime("BoxedText"),
            Some(builtin) => self.runtime(&builtin.name()),
        };
        (name, element.map(|ty| self.owned_type(ty, self.is_optional(Slot::Elements(ty)))))
    }

    pub(super) fn class_type(&self, class: ClassId) -> TokenStream {
        let (name, element) = self.class_parts(class);
        let element = element.into_iter();
        quote!(#name #(<#element>)*)
    }

    /// As it stands before `::new`.
    pub(super) fn class_path(&self, class: ClassId) -> TokenStream {
        let (name, element) = self.class_parts(class);
        let element = element.into_iter();
        quote!(#name #(::<#element>)*)
    }

    /// That of a variable, an element or a result.
    pub(super) fn owned_type(&self, ty: Type, is_optional: bool) -> TokenStream {
        let plain = match ty {
            Type::Int => quote!(i64),
            Type::Float => quote!(f64),
            Type::Bool => quote!(bool),
            Type::STRING => self.runtime("Text"),
            Type::Class(class) => {
                let (reference, class) = (self.runtime("Ref"), self.class_type(class));
                quote!(#reference<#class>)
            }
            Type::Nil | Type::Nothing | Type::Unknown => quote!(()),
        };
        if is_optional { quote!(Option<#plain>) } else { plain }
    }

    /// That of a parameter.
    pub(super) fn borrowed_type(&self, ty: Type, is_optional: bool) -> TokenStream {
        let lent = match ty {
            Type::STRING => self.runtime("Text"),
            Type::Class(class) => self.class_type(class),
            _ => return self.owned_type(ty, false),
        };
        if is_optional { quote!(Option<&#lent>) } else { quote!(&#lent) }
    }

    /// `-> T`, `-> Result<T>`, or nothing.
    pub(super) fn result_type(&self, ty: Type, is_optional: bool, can_fail: bool) -> TokenStream {
        let (value, result) = (self.owned_type(ty, is_optional), self.runtime("Result"));
        match (ty, can_fail) {
            (Type::Nothing, false) => quote!(),
            (Type::Nothing, true) => quote!(-> #result),
            (_, false) => quote!(-> #value),
            (_, true) => quote!(-> #result<#value>),
        }
    }
}
