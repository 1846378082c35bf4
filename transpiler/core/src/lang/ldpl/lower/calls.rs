//! Calls of sub-procedures and of extensions, and the start of a thread.

use super::function::{Category, Function, Symbol};
use crate::emit::Code;
use crate::flow::{self, Access};
use crate::lang::ldpl::analyse::Receiver;
use crate::lang::ldpl::tree::*;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

impl Function<'_> {
    /// No argument overlaps another that is changed, nor a global that the callee uses. But a callee
    /// that takes all of `self` can't also be lent one of its fields, so such a global is moved out
    /// for the call, and put back however the call ends.
    pub fn call(&mut self, sub: SubId, arguments: &[Expr]) -> flow::Stmt {
        let cx = self.cx;
        let parameters = &cx.program.subs[sub.0].parameters;
        let receiver = cx.facts.summaries.of_sub(sub).receiver;
        let is_field_of_receiver = |place: &Place| {
            receiver == Receiver::Program && cx.program.variable(place.variable).is_global()
        };
        let borrowed: Vec<Option<&Place>> = arguments
            .iter()
            .zip(parameters)
            .map(|(argument, &parameter)| match argument {
                Expr::Place(place)
                    if !cx.facts.summaries.only_reads_scalar(cx.program, sub, parameter) =>
                {
                    Some(place)
                }
                _ => None,
            })
            .collect();
        let conflicts = |expr: &Expr| {
            expr.has_place(|inner| {
                borrowed.iter().flatten().any(|place| place.variable == inner.variable)
                    || (is_field_of_receiver(inner) && inner.creates_keys())
            })
        };

        self.run(None, &arguments.iter().collect::<Vec<_>>(), |this| {
            let mut codes: Vec<Option<Code>> = vec![None; arguments.len()];
            for (position, argument) in
                arguments.iter().enumerate().filter(|(position, _)| borrowed[*position].is_none())
            {
                let value = match argument {
                    _ if conflicts(argument) => {
                        this.fragment.needs_block |= argument.ty() == Type::TEXT;
                        this.hoist(argument, &cx.program.variable(parameters[position]).name)
                    }
                    Expr::Place(place) if is_field_of_receiver(place) => {
                        this.value(argument).copied(cx)
                    }
                    _ => this.value(argument),
                };
                codes[position] = Some(match cx.parameter_category(sub, parameters[position]) {
                    Category::Place => value.owned(cx),
                    category => value.reference(cx, category == Category::MutableReference),
                });
            }
            let borrowed: Vec<_> = borrowed
                .iter()
                .enumerate()
                .filter_map(|(position, place)| {
                    let place = (*place)?;
                    Some((position, place, this.indexes(place, &conflicts)))
                })
                .collect();

            let is_written =
                |position: usize| cx.facts.summaries.writes_parameter(sub, parameters[position]);
            let mut restore = TokenStream::new();
            for (position, place, _) in
                borrowed.iter().filter(|(_, place, _)| is_field_of_receiver(place))
            {
                if !this.fragment.moved.contains_key(&place.variable) {
                    restore.extend(
                        this.move_out(
                            place.variable,
                            is_written(*position) || place.creates_keys(),
                        ),
                    );
                }
            }
            for (position, place, indexes) in borrowed {
                let access = if is_written(position) { Access::Mutate } else { Access::Read };
                codes[position] = Some(
                    this.place_with_indexes(place, access, indexes)
                        .reference(cx, is_written(position)),
                );
            }

            let call = this.invocation(sub, receiver, codes.into_iter().flatten());
            if !cx.fallible.contains(&sub) {
                return quote!(#call; #restore);
            }
            this.body.fallible = true;
            if restore.is_empty() {
                return quote!(#call?;);
            }
            let outcome = this.temporary("outcome");
            quote!(let #outcome = #call; #restore #outcome?;)
        })
    }

    fn invocation(
        &mut self,
        sub: SubId,
        receiver: Receiver,
        arguments: impl Iterator<Item = Code>,
    ) -> TokenStream {
        let name = &self.cx.functions[&sub];
        if receiver == Receiver::Program {
            return quote!(self.#name(#(#arguments),*));
        }
        let io = (receiver == Receiver::Io).then(|| self.io_argument());
        let arguments = io.into_iter().chain(arguments.map(ToTokens::into_token_stream));
        quote!(Self::#name(#(#arguments),*))
    }

    /// Moves a global into a local, and gives the statement that puts it back.
    fn move_out(&mut self, variable: VarId, mutable: bool) -> TokenStream {
        let name = &self.cx.program.variable(variable).name;
        let (field, _) = self.root(variable, Access::Mutate);

        let (local, mutable) = (self.temporary(name), mutable.then(|| quote!(mut)));
        self.fragment.prelude.extend(quote!(let #mutable #local = std::mem::take(&mut #field);));
        self.fragment.moved.insert(variable, local.clone());
        quote!(#field = #local;)
    }

    pub fn call_rust(&mut self, function: &RustFunction, takes: Takes, fails: bool) -> flow::Stmt {
        self.run(None, &[], |this| {
            let io = this.io();
            let argument = match takes {
                Takes::Nothing => quote!(),
                Takes::Program => quote!(self),
                Takes::Externals if this.cx.externals_are_shared() => {
                    let lock = this.lock();
                    quote!(&mut #lock.externals)
                }
                Takes::Externals => quote!(&mut self.externals),
            };
            let call = match function {
                RustFunction::Supplied(position) => {
                    let name = this.cx.supplied().get(*position);
                    this.fallible(quote!(#io.call_supplied(#name, #argument)))
                }
                RustFunction::Extension(item) => {
                    let path = this.cx.rust_path(item);
                    let call = quote!(#path(#argument));
                    if fails {
                        this.fallible(quote!(ldpl::external(#call)))
                    } else {
                        Code::primary(call)
                    }
                }
            };
            // The extension may print.
            quote!(#io.flush(); #call;)
        })
    }

    pub fn spawn(&mut self, sub: SubId, id: Option<&Place>, out: &mut flow::Block) {
        let cx = self.cx;
        let receiver = cx.facts.summaries.of_sub(sub).receiver;
        let shared =
            (receiver == Receiver::Program && cx.has_shared_variables()).then(|| quote!(shared));
        if shared.is_some() {
            out.push(self.run(None, &[], |_| quote!(let shared = self.shared.clone();)));
        }
        let (id_pattern, argument) = match cx.program.subs[sub.0].parameters.first() {
            None => (quote!(_), None),
            Some(&id) if cx.facts.summaries.writes_parameter(sub, id) => {
                (quote!(mut id), Some(quote!(&mut id)))
            }
            Some(_) => (quote!(id), Some(quote!(id))),
        };
        let name = &cx.functions[&sub];
        let closure = match receiver {
            Receiver::Nothing => quote!(|_, #id_pattern| Self::#name(#argument)),
            Receiver::Io => quote!(|mut io, #id_pattern| Self::#name(&mut io, #argument)),
            Receiver::Program => {
                quote!(|io, #id_pattern| Self::on_thread(io, #shared).#name(#argument))
            }
        };
        let start = |this: &mut Self| {
            if receiver == Receiver::Program {
                this.record_use(Symbol::OnThread, Access::Read);
            }
            let io = this.io();
            this.fallible_later(quote!(#io.spawn(#closure)))
        };
        out.push(match id {
            Some(id) => self.store(id, &[], start),
            None => self.run(None, &[], |this| {
                let started = start(this);
                quote!(#started;)
            }),
        });
    }
}
