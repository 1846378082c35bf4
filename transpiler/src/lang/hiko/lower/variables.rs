//! Which variable a name means, and what the script's spelling tells of its type.

use super::function::Function;
use super::{Context, Errors};
use crate::emit::Code;
use crate::flow::{Access, LocalId, LocalKind, Pattern};
use crate::lang::hiko::ast::{Atom, Expr, Piece, Suffix};
use crate::lang::hiko::parse::is_primitive;
use crate::lang::hiko::tokens::{Token, is_single_colon, rust};
use crate::source::Span;
use proc_macro2::{Delimiter, Ident, TokenStream};
use quote::quote;
use std::collections::{HashMap, HashSet};

/// The name under which a `catch` block sees its error.
pub const ERROR: &str = "$error";

#[derive(Clone, Default)]
pub struct Binding {
    pub mutable: bool,
    /// It is a number, a reference or the like.
    pub has_no_drop: bool,
    pub is_mutable_reference: bool,
    pub is_iterator: bool,
    /// What it throws when it is awaited.
    pub errors: Errors,
}

impl Binding {
    pub fn untyped(mutable: bool) -> Binding {
        Binding { mutable, ..Binding::default() }
    }

    pub fn typed(mutable: bool, ty: &[Token]) -> Binding {
        fn has_no_drop(ty: &[Token]) -> bool {
            let is_plain = |token: &Token| {
                is_primitive(token)
                    || token.is_literal()
                    || token.is(",")
                    || token.is(";")
                    || (token.delimiter().is_some() && has_no_drop(&token.inside))
            };
            ty.first().is_some_and(|first| first.is("&")) || ty.iter().all(is_plain)
        }
        let is_mutable_reference = ty.first().is_some_and(|first| first.is("&"))
            && ty.iter().take(4).any(|token| token.is("mut"));
        Binding {
            mutable,
            has_no_drop: !ty.is_empty() && has_no_drop(ty),
            is_mutable_reference,
            ..Binding::default()
        }
    }

    pub fn of_value(mutable: bool, value: &Expr) -> Binding {
        let Some(operand) = value.as_operand() else {
            let is_cast = matches!(value.pieces.last(), Some(Piece::Cast([_, ty])) if is_primitive(ty))
                && value.operators().all(|operator| operator != "+");
            return Binding { has_no_drop: is_cast, ..Binding::untyped(mutable) };
        };
        if operand.prefix.first().is_some_and(|first| first.is("&")) {
            // The temporary that such a reference keeps alive is another matter, which `let` handles.
            return Binding::typed(mutable, operand.prefix);
        }
        let is_literal = matches!(operand.atom, Atom::Token(token) if token.is_literal())
            || matches!(operand.atom, Atom::Path([word]) if word.is("true") || word.is("false"));
        let lends = |name: &Token| name.text.starts_with("as_mut") || name.is("deref_mut");
        let is_mutable_reference = matches!(operand.suffixes.last(), Some(Suffix::Method(name, _)) if lends(&name[1]) && !name[1].is("as_mut"));
        Binding {
            mutable,
            has_no_drop: is_mutable_reference || (is_literal && operand.suffixes.is_empty()),
            is_mutable_reference,
            ..Binding::default()
        }
    }
}

#[derive(Clone)]
pub struct Variable {
    pub local: LocalId,
    /// Its name in the Rust, where that is not the script's.
    pub renamed: Option<String>,
    /// Whether that name is a reference to it, lent by a guard.
    pub is_lent: bool,
    pub binding: Binding,
    /// How many loops and closures are around its declaration.
    pub repeats: usize,
}

#[derive(Default)]
pub struct Variables {
    by_name: HashMap<String, Vec<Variable>>,
    /// The names in scope, in the order of their declarations.
    order: Vec<String>,
    /// In a function whose scopes `flow` rearranges: the names that a new variable cannot have.
    taken: Option<HashSet<String>>,
    origins: HashMap<LocalId, (String, Span)>,
    pub repeats: usize,
    /// In a closure or an async block that takes what it uses: the locals that are its own start here.
    pub moving_from: Option<usize>,
}

impl Variables {
    pub fn new(cx: &Context, distinct: bool) -> Variables {
        let taken = distinct.then(|| {
            cx.by_name.keys().filter(|key| key.0.is_empty()).map(|key| key.1.to_owned()).collect()
        });
        Variables { taken, ..Variables::default() }
    }

    pub fn get(&self, name: &str) -> Option<&Variable> {
        self.by_name.get(name)?.last()
    }

    pub fn add(&mut self, name: &str, variable: Variable) {
        self.by_name.entry(name.to_owned()).or_default().push(variable);
        self.order.push(name.to_owned());
    }

    pub fn visible(&self) -> HashSet<LocalId> {
        self.by_name.values().flatten().map(|variable| variable.local).collect()
    }

    pub fn origin(&self, local: LocalId) -> (String, Span) {
        self.origins.get(&local).cloned().unwrap_or_else(|| {
            ("the head's value".to_owned(), Span::new(crate::source::FileId::MAIN, 0, 0))
        })
    }

    /// Notes a name that means something else, so that no variable declared early can hide it.
    pub fn note_free(&mut self, name: &str) {
        self.taken.iter_mut().for_each(|taken| _ = taken.insert(name.to_owned()));
    }
}

impl<'a> Function<'a, '_> {
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.variables.order.len();
        let result = inside(self);
        for name in self.variables.order.split_off(outer) {
            self.variables.by_name.get_mut(&name).and_then(Vec::pop);
        }
        result
    }

    /// A local of our own making.
    pub fn temporary(&mut self, name: &str, droppable: bool) -> (LocalId, Ident) {
        let name = self.body.names.claim(name);
        (self.body.add_local(name.clone(), LocalKind::Scoped { mutable: false, droppable }), name)
    }

    /// Makes `name` mean a local that is declared in some other way.
    pub fn alias(&mut self, name: &str, local: LocalId, is_lent: bool, binding: Binding) {
        let renamed = Some(self.body.name(local).to_string()).filter(|own| own != name);
        self.variables.add(
            name,
            Variable { local, renamed, is_lent, binding, repeats: self.variables.repeats },
        );
    }

    pub fn declare_receiver(
        &mut self,
        receiver: &Token,
        alias: Option<Ident>,
        binding: Binding,
    ) -> LocalId {
        self.add_variable(receiver, alias.unwrap_or_else(|| receiver.ident("self")), binding)
    }

    fn add_variable(&mut self, token: &Token, name: Ident, binding: Binding) -> LocalId {
        let local = self.body.add_local(
            name,
            LocalKind::Scoped { mutable: binding.mutable, droppable: !binding.has_no_drop },
        );
        self.variables.origins.insert(local, (token.text.clone(), token.span));
        self.alias(&token.text, local, false, binding);
        local
    }

    pub fn declare_name(&mut self, token: &Token, binding: Binding) -> LocalId {
        let is_taken =
            self.variables.taken.as_mut().is_some_and(|taken| !taken.insert(token.text.clone()));
        let name = if is_taken {
            self.body.names.claim(token.text.trim_start_matches("r#")).to_string()
        } else {
            token.text.clone()
        };
        self.add_variable(token, token.ident(&name), binding)
    }

    /// Brings a pattern's variables into scope.
    pub fn declare(&mut self, pattern: &[Token], mut binding: Binding) -> Pattern {
        if let [name] = pattern
            && name.is_name()
            && !name.is("_")
        {
            let local = self.declare_name(name, binding.clone());
            let (keyword, name) = (binding.mutable.then(|| quote!(mut)), self.body.name(local));
            return Pattern { code: quote!(#keyword #name), binds: vec![local] };
        }
        (binding.is_mutable_reference, binding.is_iterator) = (false, false);
        self.declare_parts(pattern, &binding, &|tokens, index| is_binder(tokens, index))
    }

    pub fn declare_parts(
        &mut self,
        pattern: &[Token],
        binding: &Binding,
        binds: &dyn Fn(&[Token], usize) -> bool,
    ) -> Pattern {
        let mut bound = Vec::new();
        let code = self.pattern_code(pattern, false, binding, binds, &mut bound);
        Pattern { code, binds: bound.into_iter().map(|(_, local)| local).collect() }
    }

    fn pattern_code(
        &mut self,
        tokens: &[Token],
        in_braces: bool,
        binding: &Binding,
        binds: &dyn Fn(&[Token], usize) -> bool,
        bound: &mut Vec<(String, LocalId)>,
    ) -> TokenStream {
        let mut code = TokenStream::new();
        for (index, token) in tokens.iter().enumerate() {
            let lead = tokens[..index]
                .iter()
                .rev()
                .take_while(|before| ["let", "ref", "mut"].contains(&before.text.as_str()))
                .count();
            let before = (index - lead).checked_sub(1).map(|before| &tokens[before]);
            let is_of_reference =
                |word: &Token| word.is("mut") && before.is_some_and(|before| before.is("&"));
            let is_lead =
                ["let", "ref", "mut"].contains(&token.text.as_str()) && !is_of_reference(token);
            if token.delimiter().is_some() {
                code.extend(token.around(self.pattern_code(
                    &token.inside,
                    token.is_group(Delimiter::Brace),
                    binding,
                    binds,
                    bound,
                )));
            } else if binds(tokens, index) {
                let modes: Vec<&Token> = tokens[index - lead..index]
                    .iter()
                    .filter(|mode| !mode.is("let") && !is_of_reference(mode))
                    .collect();
                let binding = Binding {
                    mutable: binding.mutable || matches!(modes[..], [only] if only.is("mut")),
                    ..binding.clone()
                };
                // Each side of a `|` binds the same variables.
                let local = bound
                    .iter()
                    .find(|known| known.0 == token.text)
                    .map(|known| known.1)
                    .unwrap_or_else(|| {
                        let local = self.declare_name(token, binding.clone());
                        bound.push((token.text.clone(), local));
                        local
                    });
                let (name, trees) = (self.body.name(local), modes.iter().map(|mode| &mode.tree));
                let is_shorthand = in_braces && before.is_none_or(|before| before.is(","));
                let field =
                    (is_shorthand && *name != token.text).then_some(&token.tree).into_iter();
                code.extend(
                    match (
                        binding.mutable && modes.is_empty(),
                        before.is_some_and(|before| before.is("&")),
                    ) {
                        (true, true) => quote!((mut #name)),
                        (true, false) => quote!(#(#field:)* mut #name),
                        _ => quote!(#(#field:)* #(#trees)* #name),
                    },
                );
            } else if !is_lead {
                code.extend(if token.is("int") && !is_single_colon(tokens, index + 1) {
                    rust(std::slice::from_ref(token))
                } else {
                    token.tree.clone().into()
                });
            }
        }
        code
    }

    /// A use of a variable, if `name` is one. The flag says whether the code is a reference to it.
    pub fn use_variable(
        &mut self,
        name: &str,
        token: &Token,
        access: Access,
    ) -> Option<(Code, bool)> {
        let Some(variable) = self.variables.get(name) else {
            self.variables.note_free(name);
            return None;
        };
        let is_taken = self.variables.moving_from.is_some_and(|own| variable.repeats < own);
        self.uses.push((variable.local, if is_taken { Access::Move } else { access }));
        let name = match &variable.renamed {
            // `$error` and `this` are our names, whatever macro the use came through.
            Some(_) if name == ERROR || name == "self" => self.body.name(variable.local).clone(),
            Some(renamed) => Ident::new(
                renamed,
                self.body.name(variable.local).span().located_at(token.tree.span()),
            ),
            None => token.ident(name),
        };
        Some((Code::primary(name), variable.is_lent))
    }
}

pub fn is_binder(tokens: &[Token], index: usize) -> bool {
    let token = &tokens[index];
    let is_path = index > 0 && tokens[index - 1].is(":") && !is_single_colon(tokens, index - 1);
    let goes_on = tokens
        .get(index + 1)
        .is_some_and(|next| next.is(":") || next.is("!") || next.delimiter().is_some());
    token.is_name()
        && !token.is_capitalised()
        && !["_", "true", "false"].contains(&token.text.as_str())
        && !is_path
        && !goes_on
}
