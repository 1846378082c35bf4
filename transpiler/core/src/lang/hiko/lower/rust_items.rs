//! Rust's own items, and the names that they declare.

use super::function::Function;
use crate::lang::hiko::ast::{Item, MACRO_CALL, RustItem, Script};
use crate::lang::hiko::tokens::{self, Token, is_member, rust};
use crate::options::Target;
use crate::source::Diagnostic;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::{HashMap, HashSet};

impl<'a> RustItem<'a> {
    pub fn code(&self) -> TokenStream {
        let (item, end) = (rust(self.tokens), self.lacks_end.then(|| quote!(;)));
        quote!(#item #end)
    }

    fn names(&self) -> Vec<&'a Token> {
        if ["macro_rules", MACRO_CALL].contains(&self.keyword) {
            return Vec::new();
        }
        if self.keyword != "use" {
            return Vec::from_iter(self.rest.iter().find(|token| token.is_name()));
        }
        let mut names = Vec::new();
        tokens::visit(self.rest, &mut |group, index| {
            let ends_path = group.get(index + 1).is_none_or(|next| next.is(",") || next.is(";"));
            let token = &group[index];
            names.extend((ends_path && token.is_name() && !token.is("_")).then_some(token));
        });
        names
    }

    /// What stands before each `::*` of a `use`.
    fn globs(&self) -> Vec<&'a str> {
        let mut sources = Vec::new();
        tokens::visit(self.rest, &mut |group, index| {
            if self.keyword == "use" && group[index].is("*") {
                sources.push(index.checked_sub(3).map_or("", |source| &group[source].text));
            }
        });
        sources
    }

    fn spelling(&self) -> String {
        self.code().to_string()
    }
}

pub struct ItemNames<'a> {
    top_level: HashMap<&'a str, RustItem<'a>>,
    anywhere: HashSet<&'a str>,
    /// Whether a `use` with a `*`, or a macro, may bring in any other name.
    is_open: bool,
    /// Each with its enum, unless `==` may be the script's own.
    plain_variants: HashSet<(&'a str, &'a str)>,
    /// The names of the structs' fields, each with whether all of that name are `bool`.
    fields: HashMap<&'a str, bool>,
}

impl<'a> ItemNames<'a> {
    pub fn of(script: &Script<'a>, target: Target) -> ItemNames<'a> {
        let named = |item: &RustItem<'a>| {
            Vec::from_iter(item.names().into_iter().map(|name| (name.text.as_str(), *item)))
        };
        let top_level = script.items.iter().flat_map(|item| match item {
            Item::Rust(item) => named(item),
            _ => Vec::new(),
        });
        let all: Vec<_> = script.rust_items.iter().flat_map(named).collect();
        let mut anywhere: HashSet<&str> = all.iter().map(|known| known.0).collect();
        let globs: HashSet<&str> = script.rust_items.iter().flat_map(RustItem::globs).collect();
        let (mut foreign, mut plain_variants) = (globs.clone(), HashSet::new());
        let has_own_equality = script.items.iter().any(|item| {
            let is_named = |token: &Token| token.is("PartialEq");
            match item {
                Item::Impl(it) => it.head.iter().any(is_named),
                Item::Rust(it) => {
                    it.keyword == "macro_rules" && tokens::contains(it.tokens, is_named)
                }
                _ => false,
            }
        });
        for &(name, item) in all.iter().filter(|it| it.1.keyword == "enum") {
            let inside = item.rest.iter().flat_map(|group| &group.inside);
            let variants = inside.filter(|token| token.is_name()).map(|token| token.text.as_str());
            if globs.contains(name) {
                foreign.remove(name);
                anywhere.extend(variants.clone());
            }
            // In a macro, only a derive shows that the Rust around it has no `impl`.
            let derives = tokens::contains(item.tokens, |token| token.is("PartialEq"));
            let is_plain = !has_own_equality && (derives || target != Target::Macro);
            plain_variants.extend(variants.filter(|_| is_plain).map(|variant| (name, variant)));
        }
        let has_macro_call = script.rust_items.iter().any(|item| item.keyword == MACRO_CALL);
        let mut fields = HashMap::new();
        let structs = script.rust_items.iter().filter(|item| item.keyword == "struct");
        for inside in structs.flat_map(|item| item.rest).map(|group| &group.inside) {
            for colon in (1..inside.len()).filter(|&at| tokens::is_single_colon(inside, at)) {
                let is_bool = inside.get(colon + 1).is_some_and(|ty| ty.is("bool"));
                *fields.entry(inside[colon - 1].text.as_str()).or_insert(true) &= is_bool;
            }
        }
        ItemNames {
            fields,
            top_level: top_level.collect(),
            anywhere,
            is_open: !foreign.is_empty() || has_macro_call,
            plain_variants,
        }
    }

    pub fn is_plain_variant(&self, ty: &str, name: &str) -> bool {
        self.plain_variants.contains(&(ty, name))
    }

    pub fn is_bool_field(&self, name: &str) -> bool {
        self.fields.get(name) == Some(&true)
    }

    /// Whether a type or a trait has a lifetime parameter, if the script declares it.
    pub fn has_lifetime(&self, name: &str) -> Option<bool> {
        let item = self.top_level.get(name).filter(|item| item.keyword != "use")?;
        Some(item.rest.get(2).is_some_and(|token| token.is("'")))
    }

    /// Those of one of the script's enums.
    pub fn variants(&self, name: &str) -> Option<Vec<&'a str>> {
        let item = self.top_level.get(name).filter(|item| item.keyword == "enum")?;
        let variants = item.rest.last()?.inside.split(|token| token.is(","));
        let names = variants.filter_map(|variant| variant.iter().find(|token| token.is_name()));
        let is_conditional = tokens::contains(item.tokens, |token| token.is("cfg"));
        (!is_conditional).then(|| names.map(|name| name.text.as_str()).collect())
    }

    /// Whether a name from the prelude may mean something else.
    pub fn may_hide(&self, name: &str) -> bool {
        self.is_open || self.has(name)
    }

    pub fn may_have(&self, name: &str) -> bool {
        name == "None" || self.may_hide(name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.anywhere.contains(name)
    }
}

impl<'a> Function<'a, '_> {
    /// Puts an item at the top of its function, since `flow` takes blocks apart. There it would hide
    /// an item of the script's from the rest of the function too.
    pub fn hoist(&mut self, item: &RustItem<'a>) {
        self.items.extend(item.code());
        for name in item.names() {
            let hides = self.cx.item_names.top_level.get(name.text.as_str()).is_some_and(|outer| {
                let are_imports = outer.keyword == "use" && item.keyword == "use";
                !are_imports && outer.spelling() != item.spelling()
            });
            if hides && self.is_spelled_outside(name, item) {
                let message =
                    format!("this would hide the script's `{}` in the whole function", name.text);
                self.report(
                    Diagnostic::error(name.span, message).hint("give one of the two another name"),
                );
            }
        }
    }

    fn is_spelled_outside(&self, name: &Token, item: &RustItem) -> bool {
        let mut found = false;
        for stretch in &self.ast.tokens {
            tokens::visit(stretch, &mut |group, index| {
                let is_inside =
                    (item.block.start..item.block.end).contains(&group[index].span.start);
                found |= group[index].is(&name.text) && !is_inside && !is_member(group, index);
            });
        }
        found
    }
}
