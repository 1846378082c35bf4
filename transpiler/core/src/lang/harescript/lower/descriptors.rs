//! What the runtime needs to call a function by name or through a pointer, and to build an object.

use super::function::Lowerer;
use super::needs::{Lowered, Need, Piece};
use super::{Context, rust_type, tokens};
use crate::emit::{Comment, Comments};
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use proc_macro2::{Literal as Number, TokenStream};
use quote::quote;

fn type_constant(ty: Type) -> TokenStream {
    let name = if ty == NOTHING {
        "NOTHING".to_owned()
    } else {
        ty.element().to_string().replace(' ', "_")
    };
    tokens(&format!("Type::{name}{}", if ty.is_array { ".array()" } else { "" }))
}

/// The function's call, with each argument taken from a slice of VARIANTs.
fn call(program: &Program, id: FunctionId) -> Expr {
    let function = &program[id];
    let given = |name| Expr::leaf(Kind::Given(name), NOTHING, function.span);
    let arguments = function.parameters.iter().enumerate().map(|(position, &parameter)| {
        let (ty, number) = (program[parameter].ty, Expr::integer(position, function.span));
        match position.checked_sub(function.required).map(|at| function.defaults.get(at)) {
            _ if position == function.fixed().len() => {
                given("arguments").then(Routine::Rest, ty, [number])
            }
            Some(Some(default)) => {
                given("arguments").then(Routine::ArgumentOr, ty, [number, default.clone()])
            }
            _ => Expr::leaf(Kind::Argument(position), VARIANT, function.span).then(
                Routine::Cast,
                ty,
                [],
            ),
        }
    });
    let kind = if let Code::Native(routine) = &function.code {
        Kind::Runtime(routine.clone())
    } else {
        Kind::Call(id)
    };
    Expr::new(
        kind,
        function.returns,
        function.span,
        function.this.map(|_| given("this")).into_iter().chain(arguments).collect(),
    )
}

/// A `Function` of the runtime's.
pub fn function(cx: &Context, id: FunctionId, comments: &mut Comments) -> Piece {
    let (function, call) = (&cx.program[id], call(cx.program, id));
    let stmts = match function.returns {
        _ if call.routine().is_some_and(Routine::ends_script) => {
            vec![Stmt::Halt { halt: call, can_be_caught: false }]
        }
        NOTHING => {
            vec![Stmt::Evaluate(call), Stmt::Return(Some(Expr::default(VARIANT, function.span)))]
        }
        _ => vec![Stmt::Return(Some(call.wrapped()))],
    };
    let mut lowerer = Lowerer::new(cx, VARIANT, true);
    let code = lowerer.finish(&stmts, comments);
    let named = |is_used: bool, name| tokens(if is_used { name } else { "_" });
    let (context, this) =
        (named(lowerer.uses_script, "context"), named(function.this.is_some(), "this"));
    let (arguments, script) = (
        named(!function.parameters.is_empty(), "arguments"),
        lowerer.uses_script.then(|| quote!(let script: &Script = context.script();)),
    );
    let (name, returns) = (function.name.to_ascii_uppercase(), type_constant(function.returns));
    let types = function.fixed().iter().map(|&parameter| type_constant(cx.program[parameter].ty));
    let optional = Some(function.fixed().len() - function.required)
        .filter(|&count| count > 0)
        .map(Number::usize_unsuffixed)
        .into_iter();
    let rest = function.has_rest.then(|| quote!(.with_rest()));
    let closure = quote!(|#context, #this, #arguments| { #script #code });
    let code = quote! {
        Function::new(#name, &[#(#types),*], #returns, #closure) #(.optional(#optional))* #rest
    };
    Piece { code, ..lowerer.piece }
}

pub fn slot(cx: &Context, class: ClassId, member: usize) -> Option<TokenStream> {
    let MemberKind::Variable(ty) = cx.program[class].members[member].kind else { return None };
    let (name, ty) = (&cx.slots[class.0][member], rust_type(ty));
    let position = Number::usize_unsuffixed(cx.program.slot_of(class, member));
    Some(quote!(const #name: Slot<#ty> = Slot::at(#position);))
}

pub fn class(cx: &Context, id: ClassId, lowered: &Lowered, comments: &mut Comments) -> TokenStream {
    let Class { name, trivia, is_static, members, .. } = &cx.program[id];
    let members =
        members.iter().filter(|member| lowered.has(member)).map(|Member { key, public, kind }| {
            let member = match kind {
                &MemberKind::Variable(ty) => {
                    let ty = type_constant(ty);
                    quote!(variable(#key, #ty))
                }
                &MemberKind::Method(id) => {
                    let function = &lowered.pieces[&Need::Method(id)].code;
                    quote!(method(#function))
                }
                MemberKind::Property([getter, setter]) => quote!(property(#key, #getter, #setter)),
            };
            let public = public.then(|| quote!(.public()));
            quote!(Member::#member #public)
        });
    let trivia = [&Comment::Blank]
        .into_iter()
        .chain(trivia)
        .map(|comment| comments.statement(comment.clone()));
    let (item, name) = (&cx.classes[id.0], name.to_ascii_uppercase());
    quote! {
        #(#trivia)*
        static #item: Class = Class { name: #name, is_static: #is_static, members: &[#(#members),*] };
    }
}
