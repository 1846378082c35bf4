//! Calls, of the script's functions and of the library's.

use super::function::Builder;
use super::values::{Form, Value};
use crate::emit::Code;
use crate::lang::cleet::analyse::Slot;
use crate::lang::cleet::library::{self, Shape};
use crate::lang::cleet::tree::*;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

impl Builder<'_> {
    pub fn call(
        &mut self,
        callee: Callee,
        object: Option<&Expr>,
        arguments: &[Expr],
        whole: &Expr,
    ) -> Value {
        let cx = self.cx;
        let can_fail = cx.can_fail(callee);
        if let Some(text) = object.filter(|_| callee.is_library("write")) {
            let pieces = self.piece(text);
            return Value::owned(Code::primary(quote!(cleet::write(#pieces))), whole.ty);
        }
        // To a function of the runtime's, the object is the first argument.
        let (mut first, mut function) = (None, None);
        if let Callee::Library(library::Member { function: Some(name), .. }) = callee {
            first = object.map(|object| cx.borrowed(self.value(object), false));
            function = Some(format_ident!("{name}"));
        }
        let object = object.filter(|_| function.is_none()).map(|object| self.receiver(object));
        let (name, arguments) = match callee {
            Callee::Direct(function) => (
                cx.names.functions[&function].to_token_stream(),
                self.arguments(function, arguments),
            ),
            Callee::Virtual(function) => (
                cx.names.dispatchers[&function].to_token_stream(),
                self.arguments(function, arguments),
            ),
            Callee::Message(_) => {
                (if can_fail { quote!(try_message) } else { quote!(message) }, Vec::new())
            }
            Callee::Library(member) if function.is_some() => (
                quote!(cleet::#function),
                first.into_iter().chain(self.library_arguments(member, arguments)).collect(),
            ),
            Callee::Library(member) => (
                format_ident!("{}", member.rust_name()).into_token_stream(),
                self.library_arguments(member, arguments),
            ),
            Callee::New(class, create) => self.constructor(class, create, arguments),
        };
        let call = match object {
            Some(object) => object.then(quote!(.#name(#(#arguments),*))),
            None => Code::primary(quote!(#name(#(#arguments),*))),
        };
        let is_located = can_fail && matches!(callee, Callee::Library(_));
        let call = if is_located { cx.job.line(whole.span).of_call(call) } else { call };
        let value = self.outcome(call, whole.ty, can_fail);
        let is_optional = cx.facts.nil.may_be(cx.program, whole);
        let suffix = match callee {
            Callee::Message(_) if can_fail && !is_optional => quote!(.not_nil()),
            Callee::Library(member)
                if member.result == Shape::Strings
                    && cx.is_optional(Slot::Elements(Type::STRING)) =>
            {
                quote!(.allowing_nil())
            }
            _ => return value.optional_if(is_optional),
        };
        Value::owned(value.code.then(suffix), whole.ty)
    }

    pub fn array_literal(&mut self, array: &Expr) -> Value {
        let (cx, items) = (self.cx, &array.operands);
        let is_optional = items.first().is_some_and(|item| cx.is_optional(Slot::Elements(item.ty)));
        let (path, items) = (
            array.ty.class().map(|class| cx.class_path(class)),
            items.iter().map(|item| self.value(item)),
        );
        let items = Vec::from_iter(items);
        let code = if array.operands.first().is_some_and(|item| item.ty == Type::STRING)
            && !is_optional
            && items.iter().all(Value::is_literal)
        {
            let texts = items.into_iter().map(|item| item.code);
            quote!(#path::of_texts(&[#(#texts),*]))
        } else {
            let items = items.into_iter().map(|item| cx.owned(item, is_optional));
            quote!(#path::of([#(#items),*]))
        };
        Value::owned(Code::primary(code), array.ty)
    }

    /// The comparison is a closure, from which an exception leaves by `?`.
    pub fn sort(&mut self, pair: [LocalId; 2], array: &Expr, comparison: &Expr) -> Value {
        let (cx, can_fail) = (self.cx, self.can_throw(comparison));
        let array = cx.borrowed(self.value(array), false);
        let [one, other] = pair.map(|local| {
            let name = self.body.names.claim(&cx.program[local].name);
            self.bind(local, name.clone(), false, Form::Variable);
            name
        });
        let outer = self.needs_thrown.take();
        let comparison = cx.returned(self.value(comparison), false, can_fail);
        self.needs_thrown = outer;
        pair.into_iter().for_each(|local| self.release(self.lowered(local)));
        let function = if can_fail { quote!(try_sort_by) } else { quote!(sort_by) };
        let call = Code::primary(quote!(cleet::#function(#array, |#one, #other| #comparison)));
        self.outcome(call, Type::Nothing, can_fail)
    }

    fn arguments(&mut self, function: FunctionId, arguments: &[Expr]) -> Vec<Code> {
        let parameters = &self.cx.program[function].parameters;
        let argument = |(argument, &parameter)| {
            let value = self.value(argument);
            self.cx.borrowed(value, self.is_optional(parameter))
        };
        arguments.iter().zip(parameters).map(argument).collect()
    }

    fn library_arguments(&mut self, member: &library::Member, arguments: &[Expr]) -> Vec<Code> {
        let cx = self.cx;
        let argument = |(argument, shape): (&Expr, &Shape)| match shape {
            Shape::Element => {
                cx.owned(self.value(argument), cx.is_optional(Slot::Elements(argument.ty)))
            }
            _ => cx.as_str(self.value(argument)),
        };
        arguments.iter().zip(member.parameters).map(argument).collect()
    }

    fn constructor(
        &mut self,
        class: ClassId,
        create: Create,
        arguments: &[Expr],
    ) -> (TokenStream, Vec<Code>) {
        let cx = self.cx;
        let (path, name) = (cx.class_path(class), cx.names.constructors.get(&(class, create)));
        let name = name.cloned().unwrap_or_else(|| format_ident!("new"));
        let arguments = match create {
            Create::Script(function) => self.arguments(function, arguments),
            _ => arguments.iter().map(|text| cx.as_str(self.value(text))).collect(),
        };
        (quote!(#path::#name), arguments)
    }
}
