//! The messages for names that mean nothing, with a guess at what was meant.

use super::calls::{VALUE_MEMBERS, counted};
use super::{Checker, unknown};
use crate::lang::cleet::library::{FUNCTIONS, GET};
use crate::lang::cleet::tree::*;
use crate::source::{Diagnostic, Span, closest};

/// What other languages call a value, a function or a type. Case does not count.
const FOREIGN_NAMES: [(&[&str], &str); 9] = [
    (&["null", "none", "nil"], "write `nil`"),
    (&["self"], "write `this`"),
    (&["true", "false"], "write it in lower case"),
    (
        &["print", "println", "printf", "puts", "write"],
        "a String prints itself: `\"text\".write();`",
    ),
    (&["void"], "a function with no result names none, as in `run() { ... }`"),
    (&["integer", "long"], "did you mean `Int`?"),
    (&["double", "real", "number"], "did you mean `Float`?"),
    (&["boolean"], "did you mean `Bool`?"),
    (&["char", "character", "str"], "did you mean `String`?"),
];

pub fn foreign_name_hint(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    FOREIGN_NAMES.iter().find(|known| known.0.contains(&&*name)).map(|known| known.1)
}

impl Checker<'_> {
    pub(super) fn no_create(&self, class: ClassId, given: usize, span: Span) -> Diagnostic {
        let creates = self.program.creates(class).into_iter();
        let counts = Vec::from_iter(creates.map(|create| self.program.parameters_of(create).len()));
        let name = &self.program[class].name;
        if counts.is_empty() {
            return Diagnostic::error(span, format!("only the library makes a {name}"));
        }
        let message =
            format!("the `create` of {name} takes {}, but is given {given}", counted(&counts));
        let fault = Diagnostic::error(span, message);
        match self.program.own_function(class, name) {
            Some(_) => fault.hint(format!("`new` runs `create`, not the function `{name}`")),
            None => fault,
        }
    }

    fn member_names(&self, ty: Type) -> Vec<&str> {
        let of_value = VALUE_MEMBERS.iter().filter(|known| known.0 == ty).map(|known| known.1);
        let mut names = Vec::from_iter(of_value);
        for class in ty.class().into_iter().flat_map(|class| self.program.lineage(class)) {
            let Class { members, builtin, .. } = &self.program[class];
            names.extend(members.keys().map(String::as_str));
            names.extend(
                builtin.iter().flat_map(|builtin| builtin.members()).map(|member| member.name),
            );
        }
        names
    }

    pub(super) fn unknown_name(&mut self, name: &str, span: Span) -> Diagnostic {
        let fault = Diagnostic::error(span, format!("`{name}` is not declared here"));
        if self.diagnostics.is_full() {
            return fault;
        }
        if self.find_local(name).is_some() {
            return Diagnostic::error(
                span,
                format!("`{name}` is a variable, so it cannot be called"),
            );
        }
        if let Some(hint) = self.subtraction_hint(name, &|first| self.is_known(first)) {
            return fault.hint(hint);
        }
        if let Some(value) = name.strip_prefix("return-") {
            return fault.hint(format!("a hyphen is part of a name; write `return -{value}`"));
        }
        if self.find_type(name, 0).is_some_and(|ty| ty.class().is_some()) {
            return fault
                .hint(format!("`{name}` is a class; `new {name}(...)` makes an object of it"));
        }
        if self.script_variables.iter().any(|variable| variable == name) {
            return fault.hint(match self.scope.is_main {
                true => "a variable is known only after its declaration",
                false => "functions do not see the script's variables; pass it as an argument",
            });
        }
        if self.scope.ended.iter().any(|variable| variable == name) {
            return fault.hint("a variable of this name ended with its block, above");
        }
        if let Some(hint) = foreign_name_hint(name) {
            return fault.hint(hint);
        }
        let locals = self.scope.blocks.iter().flat_map(|block| block.keys());
        let members = self.member_names(self.scope.class.map_or(Type::Nothing, Type::Class));
        let known = locals.chain(self.functions.keys()).map(String::as_str).chain(members);
        let class = || {
            closest(name, self.classes.keys().map(String::as_str))
                .filter(|_| name.starts_with(char::is_uppercase))
        };
        fault.suggest(
            closest(name, known.chain(FUNCTIONS.iter().map(|member| member.name))).or_else(class),
        )
    }

    pub(super) fn no_member(&mut self, ty: Type, name: &str, span: Span) -> Expr {
        if self.has_unknown_members(ty) || self.diagnostics.is_full() {
            return unknown(span);
        }
        let (owner, members) = (self.spell(ty), self.member_names(ty));
        let fault = Diagnostic::error(span, format!("{owner} has no member `{name}`"));
        let fault = match self.subtraction_hint(name, &|first| members.contains(&first)) {
            Some(hint) => fault.hint(hint),
            None if name == GET => {
                let fault = Diagnostic::error(span, format!("{owner} cannot be indexed"));
                if ty == Type::STRING {
                    fault.hint("`substring(i, 1)` gives a character")
                } else {
                    fault
                }
            }
            None if name == "write" && members.contains(&"string") => {
                fault.hint("write `.string.write()`")
            }
            None => match closest(name, members.iter().copied()) {
                None => Diagnostic { hint: self.members_hint(ty, name, &members), ..fault },
                meant => fault.suggest(meant),
            },
        };
        self.refuse(fault)
    }

    /// Names a subclass that has the member, or else lists what a type of the library's has.
    fn members_hint(&self, ty: Type, name: &str, members: &[&str]) -> Option<String> {
        let mut family = ty.class().into_iter().flat_map(|class| self.program.family(class));
        if let Some(owner) = family.find(|&class| self.program[class].members.contains_key(name)) {
            let (owner, base) = (&self.program[owner].name, self.spell(ty));
            return Some(format!("{owner} has one, but this is known only as {base}"));
        }
        let is_spelled = |name: &&str| name.starts_with(char::is_alphabetic) && *name != "create";
        let spelled = Vec::from_iter(members.iter().copied().filter(is_spelled));
        let is_library = ty.class().is_none_or(|class| self.program[class].builtin.is_some());
        (is_library && !spelled.is_empty()).then(|| format!("it has `{}`", spelled.join("`, `")))
    }

    /// For a hyphenated name that would make sense as a subtraction.
    fn subtraction_hint(&self, name: &str, is_first: &dyn Fn(&str) -> bool) -> Option<String> {
        const LONGEST_WORTH_SPLITTING: usize = 200;
        let is_later =
            |part: &str| self.is_known(part) || part.bytes().all(|byte| byte.is_ascii_digit());
        let (mut parts, mut rest) =
            (Vec::new(), Some(name).filter(|_| name.len() <= LONGEST_WORTH_SPLITTING)?);
        while !rest.is_empty() {
            let ends = rest.match_indices('-').map(|(at, _)| at).chain([rest.len()]);
            let fits = |part: &&str| if parts.is_empty() { is_first(part) } else { is_later(part) };
            let longest = ends.rev().map(|end| &rest[..end]).find(fits)?;
            parts.push(longest);
            rest = rest[longest.len()..].trim_start_matches('-');
        }
        Some(format!(
            "a hyphen is part of a name; to subtract, add spaces: `{}`",
            parts.join(" - ")
        ))
    }
}
