//! What the whole program shows about the members of its objects.
//!
//! An OBJECT has no static type. But if each variable called `x` in any object type is an INTEGER,
//! and nothing can add another, then `object->x` is an INTEGER or an error. Likewise for methods.

use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use std::collections::HashMap;

/// The members of the runtime's own object types. A method has `()` after it.
const BUILT_IN: &str = include_str!("built_in_members.txt");
/// With more methods of one name, a search among them is no quicker than a dynamic call.
const MAX_METHODS: usize = 24;

/// What one name is, in all the object types that have it.
#[derive(Default)]
struct Uses {
    /// Each variable's type, and its position among the members of its object type.
    variables: Vec<(Type, ClassId, usize)>,
    methods: Vec<(ClassId, FunctionId)>,
    /// It may be a property, or a variable whose type is not known.
    has_open_value: bool,
    has_built_in_method: bool,
}

#[derive(Default)]
pub struct Known {
    uses: HashMap<String, Uses>,
    /// Whether a member may be added under any name.
    is_open: bool,
    /// Whether any object may gain members that its type does not declare.
    can_grow: bool,
}

impl Known {
    pub fn of(program: &Program) -> Known {
        let mut known = Known::default();
        for name in BUILT_IN.lines() {
            match name.strip_suffix("()") {
                Some(method) => known.uses(method).has_built_in_method = true,
                None => known.uses(name).has_open_value = true,
            }
        }
        for (id, class) in program.classes.iter().enumerate() {
            for (position, Member { key, kind, .. }) in class.members.iter().enumerate() {
                match *kind {
                    MemberKind::Variable(ty) => {
                        known.uses(key).variables.push((ty, ClassId(id), position))
                    }
                    MemberKind::Method(method) => {
                        known.uses(key).methods.push((ClassId(id), method))
                    }
                    MemberKind::Property(_) => known.uses(key).has_open_value = true,
                }
            }
        }
        for function in &program.functions {
            let Code::Body(body) = &function.code else { continue };
            walk(body, |node| {
                if let Node::Expr(value) = node {
                    known.note(value, program);
                }
                true
            });
        }
        known
    }

    fn uses(&mut self, key: &str) -> &mut Uses {
        self.uses.entry(key.to_owned()).or_default()
    }

    fn note(&mut self, value: &Expr, program: &Program) {
        let routine = match &value.kind {
            Kind::Runtime(routine) => routine,
            Kind::Descriptor(id) if let Code::Native(routine) = &program[*id].code => routine,
            _ => return,
        };
        let inserts_any = routine.name() == "wh::member_insert";
        self.can_grow |=
            inserts_any || matches!(routine, Routine::Extensible | Routine::InsertMember);
        self.is_open |= inserts_any;
        if let (Routine::InsertMember, [_, _, Expr { kind: Kind::Name(key), .. }, ..]) =
            (routine, &value.operands[..])
        {
            self.uses(key).has_open_value = true;
        }
    }

    fn closed(&self, key: &str) -> Option<&Uses> {
        self.uses
            .get(key)
            .filter(|uses| !self.is_open && !uses.has_open_value && !key.starts_with('^'))
    }

    /// The type of every variable of this name.
    pub fn variable(&self, key: &str) -> Option<Type> {
        let (first, rest) = self.closed(key)?.variables.split_first()?;
        rest.iter().all(|other| other.0 == first.0).then_some(first.0)
    }

    /// The place of every variable of this name.
    pub fn slot(&self, key: &str, program: &Program) -> Option<Kind> {
        let variables = &self.closed(key)?.variables;
        let &(_, first, position) = variables.first()?;
        let is_alike = |&(_, class, member): &(Type, ClassId, usize)| {
            self.has_slots(class, program)
                && program.slot_of(class, member) == program.slot_of(first, position)
        };
        variables.iter().all(is_alike).then_some(Kind::Slot(first, position))
    }

    /// The place of a variable of `this`.
    pub fn own_slot(&self, class: ClassId, key: &str, program: &Program) -> Option<Kind> {
        let declares = |variable: &&(Type, ClassId, usize)| {
            program.lineage(class).any(|own| own == variable.1)
        };
        let &(_, class, position) = self.uses.get(key)?.variables.iter().find(declares)?;
        self.has_slots(class, program).then_some(Kind::Slot(class, position))
    }

    /// Whether the variables that this type declares have the same places in all its objects.
    fn has_slots(&self, class: ClassId, program: &Program) -> bool {
        !self.can_grow && program.lineage(class).all(|class| !program[class].is_native)
    }

    /// All that a call of this name can reach.
    pub fn methods(&self, key: &str) -> Option<&[(ClassId, FunctionId)]> {
        let Uses { variables, methods, has_built_in_method, .. } = self.closed(key)?;
        let fits = (1..=MAX_METHODS).contains(&methods.len());
        (variables.is_empty() && !has_built_in_method && fits).then_some(methods)
    }
}
