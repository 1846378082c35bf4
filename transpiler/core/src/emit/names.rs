//! A script's names as distinct, readable Rust identifiers.

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};
use std::collections::{HashMap, HashSet};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self Self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield";

#[derive(Clone, Copy)]
pub enum Case {
    Snake,
    Camel,
    Constant,
}

impl Case {
    /// Only ASCII, since rustc warns of letters that look alike, and those warnings can be allowed
    /// only for a whole crate.
    pub fn spell(self, name: &str) -> String {
        let mut words = String::new();
        for character in name.chars() {
            match symbol_word(character) {
                Some(word) => words.extend([" ", word, " "]),
                None => words.push_str(deunicode::deunicode_char(character).unwrap_or(" ")),
            }
        }
        match words.chars().find(char::is_ascii_alphanumeric) {
            None => words = "unnamed".into(),
            Some(first) if first.is_ascii_digit() => words.insert_str(0, "n "),
            Some(_) => {}
        }
        let spelled = match self {
            Case::Snake => words.to_snake_case(),
            Case::Camel => words.to_upper_camel_case(),
            Case::Constant => words.to_shouty_snake_case(),
        };
        match (KEYWORDS.split(' ').any(|keyword| keyword == spelled), self) {
            (false, _) => spelled,
            (true, Case::Camel) => spelled + "Label",
            (true, _) => spelled + "_",
        }
    }
}

/// Symbols that carry meaning in a name. The others only part words.
fn symbol_word(symbol: char) -> Option<&'static str> {
    Some(match symbol {
        '+' => "plus",
        '*' => "times",
        '?' => "query",
        '!' => "bang",
        '%' => "percent",
        '&' => "and",
        '=' => "equals",
        '<' => "less",
        '>' => "greater",
        '@' => "at",
        '$' => "dollar",
        _ => return None,
    })
}

/// One Rust namespace.
#[derive(Clone)]
pub struct Names {
    case: Case,
    taken: HashSet<String>,
    next_number: HashMap<String, usize>,
}

impl Names {
    pub fn new(case: Case, reserved: &[&str]) -> Names {
        let taken = reserved.iter().map(ToString::to_string).collect();
        Names { case, taken, next_number: HashMap::new() }
    }

    /// An identifier like `name` that nothing else here has.
    pub fn claim(&mut self, name: &str) -> Ident {
        let base = self.case.spell(name);
        let mut candidate = base.clone();
        while self.taken.contains(&candidate) {
            let number = self.next_number.entry(base.clone()).or_insert(1);
            *number += 1;
            candidate = match self.case {
                Case::Camel => format!("{base}{number}"),
                _ => format!("{}_{number}", base.trim_end_matches('_')),
            };
        }
        let ident = Ident::new(&candidate, Span::call_site());
        self.taken.insert(candidate);
        ident
    }

    /// Like `claim` for each, but a name that is good Rust as it stands gets to keep its spelling.
    pub fn claim_all<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) -> Vec<Ident> {
        let names: Vec<&str> = names.into_iter().collect();
        let kept: Vec<Option<Ident>> = names
            .iter()
            .map(|&name| {
                let free = self.case.spell(name) == name && !self.taken.contains(name);
                free.then(|| self.claim(name))
            })
            .collect();
        let or_claim = |(kept, name): (Option<Ident>, _)| kept.unwrap_or_else(|| self.claim(name));
        kept.into_iter().zip(names).map(or_claim).collect()
    }

    /// A name for a type of our own inside a function, which hides nothing that is spelled there.
    pub fn local_type(&self, name: &str) -> Ident {
        let mut name = name.to_owned();
        while self.taken.contains(&name) {
            name.insert_str(0, "Flow");
        }
        Ident::new(&name, Span::call_site())
    }

    /// Makes a name free again, once its scope has ended.
    pub fn release(&mut self, ident: &Ident) {
        self.taken.remove(&ident.to_string());
        self.next_number.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_distinct_and_good_ones_are_kept() {
        let script = ["a-b", "a_b", "a_b_2", "type", "2nd", "_", "🐙", "año", "nodeCount", "io"];
        let rust = Names::new(Case::Snake, &["io"]).claim_all(script);
        let rust: Vec<String> = rust.iter().map(Ident::to_string).collect();
        let expected = "a_b_3 a_b a_b_2 type_ n_2nd unnamed octopus ano node_count io_2";
        assert_eq!(rust.join(" "), expected);
    }
}
