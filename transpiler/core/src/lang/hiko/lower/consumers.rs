//! The methods that take a variable by value, so that a generator must not keep it after one: those
//! that Rust names so, and the adapters of what is plainly an iterator.

use super::Callee;
use super::function::Function;
use crate::lang::hiko::ast::{Atom, Expr, Operand, Suffix};
use crate::lang::hiko::tokens::{Token, is_single_colon};
use crate::options::Target;

/// The methods of `Iterator` that take `self` and give another iterator.
const ADAPTERS: &str = "chain cloned copied cycle enumerate filter filter_map flat_map flatten fuse \
    inspect into_iter map map_while peekable rev scan skip skip_while step_by take take_while zip";
/// The others that take `self`.
const CONSUMERS: &str = "collect count fold for_each last max max_by max_by_key min min_by \
    min_by_key partition product reduce sum unzip";
/// Methods of collections and text that give an iterator.
const SOURCES: &str = "bytes char_indices chars into_iter iter iter_mut lines split_whitespace";

/// Common methods that do not change their receiver.
const OBSERVERS: &str = "abs as_bytes as_ref as_slice as_str bytes chars clone contains contains_key \
    ends_with first get is_empty is_none is_some iter join len max min pow starts_with to_owned \
    to_string to_vec trim";

fn is_method_in(list: &str, suffix: &Suffix) -> bool {
    matches!(suffix, Suffix::Method(name, _) if list.split(' ').any(|known| name[1].is(known)))
}

/// Whether bounds start with `Iterator`, `IntoIterator` or their like.
fn starts_as_iterator(bounds: &[Token]) -> bool {
    let mut first = bounds.iter().take_while(|token| !token.is("<") && !token.is(","));
    first.any(|token| token.is_ident() && token.text.ends_with("Iterator"))
}

impl<'a> Function<'a, '_> {
    pub fn is_iterator_type(&self, ty: &[Token]) -> bool {
        let is_bounded = |name: &Token, clause: &[Token]| {
            (0..clause.len()).any(|at| {
                clause[at].is(&name.text)
                    && is_single_colon(clause, at + 1)
                    && starts_as_iterator(&clause[at + 2..])
            })
        };
        match (ty, self.callee) {
            ([first, bounds @ ..], _) if first.is("impl") => starts_as_iterator(bounds),
            ([name], Some(callee)) => {
                is_bounded(name, callee.ast.generics) || is_bounded(name, callee.ast.where_clause)
            }
            _ => false,
        }
    }

    pub fn is_iterator_value(&mut self, value: &'a Expr<'a>) -> bool {
        let Some(operand) = value.as_operand().filter(|it| it.prefix.is_empty()) else {
            return false;
        };
        let adapters = operand.suffixes.iter().rev().take_while(|it| is_method_in(ADAPTERS, it));
        let (source, adapters) =
            operand.suffixes.split_at(operand.suffixes.len() - adapters.count());
        match source {
            [] if self.starts_with_iterator(operand) => true,
            [Suffix::Call(_)] if self.tracked(operand).is_some_and(|it| it.ast.body.yields) => true,
            _ => source.last().into_iter().chain(adapters).any(|it| is_method_in(SOURCES, it)),
        }
    }

    /// Whether an operand's first method moves the variable that it is called on.
    pub fn consumes_receiver(&self, operand: &Operand) -> bool {
        let Some(first @ Suffix::Method([_, name, ..], _)) = operand.suffixes.first() else {
            return false;
        };
        let is_of_iterators = is_method_in(ADAPTERS, first) || is_method_in(CONSUMERS, first);
        let is_named_so = matches!(name.text.split('_').next(), Some("into" | "unwrap"));
        let borrows = |own: &Callee| {
            let receiver = own.ast.parameters.first();
            own.ast.name.is(&name.text) && receiver.is_some_and(|it| it.pattern[0].is("&"))
        };
        (is_of_iterators && self.starts_with_iterator(operand))
            || (is_named_so && !self.cx.callees.iter().any(borrows))
    }

    /// Whether a call may change what it is called on. A closure's may.
    pub fn may_mutate_receiver(&self, call: &Suffix) -> bool {
        let Suffix::Method(name, _) = call else { return true };
        let is_standard = self.cx.setting.target == Target::Program
            && !self.cx.methods.contains_key(name[1].text.as_str());
        !(is_standard && is_method_in(OBSERVERS, call))
    }

    fn starts_with_iterator(&self, operand: &Operand) -> bool {
        let Atom::Path([name]) = operand.atom else { return false };
        self.variables.get(&name.text).is_some_and(|variable| variable.binding.is_iterator)
    }
}
