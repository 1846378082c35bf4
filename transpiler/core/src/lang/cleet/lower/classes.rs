//! A class is a struct that starts with its base, and dereferences to it. So an inherited member,
//! and an object passed as one of its base class, need no code at all.

use super::Context;
use super::values::{Form, Value};
use crate::emit::{Case, Code, Comment, Comments, Names};
use crate::lang::cleet::analyse::Slot;
use crate::lang::cleet::tree::*;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

impl Context<'_> {
    pub(super) fn class(&self, id: ClassId, comments: &mut Comments) -> TokenStream {
        let (class, name) = (&self.program[id], &self.names.classes[&id]);
        let is_wanted = |callee| self.has_host || self.facts.called.contains(&callee);
        let mut methods = TokenStream::new();
        for create in self.program.creates(id) {
            if is_wanted(Callee::New(id, create)) {
                methods.extend(self.constructor(id, create, comments));
            }
        }
        for &function in &class.functions {
            if self.names.dispatchers.contains_key(&function)
                && is_wanted(Callee::Virtual(function))
            {
                methods.extend(self.dispatcher(id, function, comments));
            }
            methods.extend(self.function(function, comments));
        }
        methods
            .extend(class.closing_trivia.iter().map(|comment| comments.statement(comment.clone())));
        let (structure, blank) = (self.structure(id, comments), comments.statement(Comment::Blank));
        let methods = (!methods.is_empty()).then(|| quote!(#blank impl #name { #methods }));
        let declaration = self.declaration(id);
        quote!(#blank #structure #blank #declaration #methods)
    }

    fn structure(&self, id: ClassId, comments: &mut Comments) -> TokenStream {
        let (class, name) = (&self.program[id], &self.names.classes[&id]);
        let fields = Vec::from_iter(class.fields.iter().map(|&field| self.field(field, comments)));
        let base = class.base.map(|base| self.class_type(base));
        let (above, beside): (Vec<_>, Vec<_>) = class
            .trivia
            .iter()
            .cloned()
            .partition(|comment| !matches!(comment, Comment::Beside(_)));
        let above =
            TokenStream::from_iter(above.into_iter().map(|comment| comments.attribute(comment)));
        let preamble = self.preamble(&beside, comments);
        quote!(#above #[derive(Default)] #[repr(C)] #preamble struct #name { base: #base, #(#fields),* })
    }

    /// Objects are shared, so each field is a cell.
    fn field(&self, id: FieldId, comments: &mut Comments) -> TokenStream {
        let Field { ty, trivia, .. } = &self.program[id];
        let cell = self.runtime(match ty {
            Type::Class(_) if self.is_optional(Slot::Field(id)) => "NilField",
            Type::Class(_) => "Field",
            _ => "Cell",
        });
        let (preamble, name) = (self.preamble(trivia, comments), &self.names.fields[&id]);
        let ty = self.owned_type(*ty, false);
        quote!(#preamble #name: #cell<#ty>)
    }

    /// Tells the runtime of the class, and of any `message` of its own.
    fn declaration(&self, id: ClassId) -> TokenStream {
        let (class, name) = (&self.program[id], &self.names.classes[&id]);
        let base = class.base.map(|base| self.class_type(base));
        let message = self.program.message_of(id).into_iter().map(|function| {
            let result = self.result_of(function, Code::primary(quote!(this)), Vec::new());
            self.returned(result, true, true)
        });
        let (given_name, number) = (&class.name, Literal::usize_unsuffixed(id.0));
        let message = quote!(#(, message = |this| #message)*);
        quote!(cleet::class!(#name extends #base, name = #given_name, id = #number #message);)
    }

    /// `object.function(arguments)`, in a function with no `try`.
    fn result_of(&self, function: FunctionId, object: Code, arguments: Vec<Code>) -> Value {
        let name = &self.names.functions[&function];
        let call = object.then(quote!(.#name(#(#arguments),*)));
        let attempt = Some(call.clone()).filter(|_| self.can_fail(Callee::Direct(function)));
        let code = if attempt.is_some() { call.then(quote!(?)) } else { call };
        let value = Value { attempt, ..Value::owned(code, self.program[function].result) };
        value.optional_if(self.is_optional(Slot::Result(function)))
    }

    fn parameter_names(&self, function: FunctionId) -> Vec<Ident> {
        let names = self.program[function]
            .parameters
            .iter()
            .map(|&local| self.program[local].name.as_str());
        Names::new(Case::Snake, &["this"]).claim_all(names)
    }

    fn constructor(&self, class: ClassId, create: Create, comments: &mut Comments) -> TokenStream {
        let this = || Code::primary(quote!(this));
        let initializers = self.program.nearest(class, Role::Initializer).into_iter();
        let mut steps = Vec::from_iter(
            initializers.map(|function| self.result_of(function, this(), Vec::new()).code),
        );
        let parameters = match create {
            Create::Empty => Vec::new(),
            Create::FromString => {
                steps.push(this().then(quote!(.create(text))));
                vec![quote!(text: &str)]
            }
            Create::Script(function) => {
                let names = self.parameter_names(function);
                steps.push(
                    self.result_of(function, this(), names.iter().map(Code::primary).collect())
                        .code,
                );
                self.parameters(function, names.iter().map(Ident::to_token_stream))
            }
        };
        let (name, reference) = (&self.names.constructors[&(class, create)], self.runtime("Ref"));
        let (ty, can_fail) = (Type::Class(class), self.can_fail(Callee::New(class, create)));
        let (result, made) = (
            self.result_type(ty, false, can_fail),
            self.returned(Value::owned(this(), ty), false, can_fail),
        );
        let body = match steps.is_empty() {
            true => quote!(#reference::default()),
            false => quote!(let this = #reference::<Self>::default(); #(#steps;)* #made),
        };
        self.item(&[], quote!(fn #name(#(#parameters),*) #result { #body }), comments)
    }

    /// A virtual function is a `match` on the object's class, so each target can be inlined.
    fn dispatcher(&self, class: ClassId, id: FunctionId, comments: &mut Comments) -> TokenStream {
        let names = self.parameter_names(id);
        let arms = self.program.family(class).into_iter().filter_map(|descendant| {
            let Some(Member::Function(target)) =
                self.program.member(descendant, &self.program[id].name)
            else {
                return None;
            };
            let descendant = &self.names.classes[&descendant];
            let call = (target != id)
                .then(|| self.forward(id, target, quote!(self.cast::<#descendant>()), &names))?;
            Some(quote!(#descendant::ID => #call,))
        });
        let (name, own) =
            (&self.names.dispatchers[&id], self.forward(id, id, quote!(self), &names));
        let signature =
            self.signature(id, Callee::Virtual(id), names.iter().map(Ident::to_token_stream));
        let item = quote!(fn #name #signature { match self.class_id() { #(#arms)* _ => #own } });
        self.item(&[], item, comments)
    }

    /// A dispatcher's call of one of its targets, whose Rust signature may differ from its own.
    fn forward(
        &self,
        id: FunctionId,
        target: FunctionId,
        object: TokenStream,
        names: &[Ident],
    ) -> Code {
        let parameters = self.program[id].parameters.iter().zip(&self.program[target].parameters);
        let arguments = parameters.zip(names).map(|((&from, &to), name)| {
            let value = Value::new(Code::primary(name), self.program[from].ty, Form::Borrowed);
            self.borrowed(
                value.optional_if(self.is_optional(Slot::Local(from))),
                self.is_optional(Slot::Local(to)),
            )
        });
        let (result, can_fail) = (
            self.result_of(target, Code::primary(object), arguments.collect()),
            self.can_fail(Callee::Virtual(id)),
        );
        if result.ty == Type::Nothing && can_fail && result.attempt.is_none() {
            let call = result.code;
            return Code::loose(quote!({ #call; Ok(()) }));
        }
        self.returned(
            self.upcast(result, self.program[id].result),
            self.is_optional(Slot::Result(id)),
            can_fail,
        )
    }
}
