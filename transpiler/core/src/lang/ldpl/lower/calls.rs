//! Calls of sub-procedures and of extensions, and the start of a thread.

use super::function::{Function, Holding, Symbol};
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
        let in_the_way = |place: &Place| {
            receiver == Receiver::Program && cx.program.variable(place.variable).is_global()
        };
        let lent: Vec<Option<&Place>> = arguments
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
        let clashes = |expr: &Expr| {
            expr.has_place(|inner| {
                lent.iter().flatten().any(|place| place.variable == inner.variable)
                    || (in_the_way(inner) && inner.creates_keys())
            })
        };

        self.run(None, &arguments.iter().collect::<Vec<_>>(), |this| {
            let mut codes: Vec<Option<Code>> = vec![None; arguments.len()];
            for (position, argument) in
                arguments.iter().enumerate().filter(|(position, _)| lent[*position].is_none())
            {
                let value = match argument {
                    _ if clashes(argument) => {
                        this.unit.needs_block |= argument.ty() == Type::TEXT;
                        this.hoist(argument, &cx.program.variable(parameters[position]).name)
                    }
                    Expr::Place(place) if in_the_way(place) => this.value(argument).copied(cx),
                    _ => this.value(argument),
                };
                codes[position] = Some(match cx.parameter_holding(sub, parameters[position]) {
                    Holding::Place => value.owned(cx),
                    holding => value.reference(cx, holding == Holding::MutableReference),
                });
            }
            let lent: Vec<_> = lent
                .iter()
                .enumerate()
                .filter_map(|(position, place)| {
                    let place = (*place)?;
                    Some((position, place, this.indexes(place, &clashes)))
                })
                .collect();

            let is_written =
                |position: usize| cx.facts.summaries.writes_parameter(sub, parameters[position]);
            let mut restore = TokenStream::new();
            for (position, place, _) in lent.iter().filter(|(_, place, _)| in_the_way(place)) {
                if !this.unit.moved.contains_key(&place.variable) {
                    restore.extend(
                        this.move_out(
                            place.variable,
                            is_written(*position) || place.creates_keys(),
                        ),
                    );
                }
            }
            for (position, place, indexes) in lent {
                let access = if is_written(position) { Access::Mutate } else { Access::Read };
                codes[position] = Some(
                    this.reach_with(place, access, indexes).reference(cx, is_written(position)),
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
        self.note(Symbol::Sub(sub), Access::Read);
        let name = &self.cx.functions[&sub];
        if receiver == Receiver::Program {
            self.note(Symbol::Program, Access::Mutate);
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
        self.unit.prelude.extend(quote!(let #mutable #local = std::mem::take(&mut #field);));
        self.unit.moved.insert(variable, local.clone());
        quote!(#field = #local;)
    }

    pub fn call_rust(&mut self, function: &RustFunction, takes: Takes, fails: bool) -> flow::Stmt {
        self.run(None, &[], |this| {
            let (io, site) = (this.io(), this.site());
            this.note(Symbol::Program, Access::Mutate);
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
                    this.tried(quote!(#io.call_supplied(#name, #argument, #site)))
                }
                RustFunction::Extension(item) => {
                    let path = this.cx.rust_path(item);
                    let call = quote!(#path(#argument));
                    if fails {
                        this.tried(quote!(ldpl::external(#call, #site)))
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
            out.push(self.run(None, &[], |this| {
                this.note(Symbol::Lock, Access::Read);
                quote!(let shared = self.shared.clone();)
            }));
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
            this.note(Symbol::Sub(sub), Access::Read);
            if receiver == Receiver::Program {
                this.note(Symbol::OnThread, Access::Read);
            }
            let (io, site) = (this.io(), this.site());
            this.tried(quote!(#io.spawn(#closure, #site)))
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
