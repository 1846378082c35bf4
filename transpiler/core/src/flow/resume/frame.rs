//! What a machine holds between its runs: the state, and a generator's slots.
//!
//! A slot keeps the iterator of a `for` in place. The arms use it through a `SlotGuard`, a local whose
//! drop is the iterator's, so they treat it as any other variable.

use crate::emit::{Case, Code, Names};
use crate::flow::ir::*;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use std::collections::BTreeMap;

pub struct Frame {
    /// The enum of states.
    pub name: Ident,
    /// The struct of a generator's arguments, while its first slot has them.
    arguments_type: Ident,
    /// The variable that holds it all.
    variable: (LocalId, Ident),
    state: Ident,
    /// By their iterators, so outer loops come first.
    slots: BTreeMap<LocalId, Ident>,
    /// The runtime's type for them.
    slot_type: TokenStream,
    /// Whether the state is dropped before the slots.
    state_is_first: bool,
}

impl Frame {
    pub fn new(body: &mut Body, iterators: &[LocalId], slot_type: TokenStream) -> Frame {
        let state = body.add_named("state", LocalKind::Given);
        let name = body.names.local_type(&Case::Camel.spell(&state.1.to_string()));
        let arguments_type = body.names.local_type(&format!("{name}Arguments"));
        let slots = iterators.iter().map(|&local| (local, body.names.claim("slot"))).collect();
        let variable = match iterators {
            [] => state.clone(),
            _ => body.add_named("frame", LocalKind::Given),
        };
        Frame {
            name,
            arguments_type,
            variable,
            state: state.1,
            slots,
            slot_type,
            state_is_first: true,
        }
    }

    pub fn slot(&self, local: LocalId) -> Option<&Ident> {
        self.slots.get(&local)
    }

    /// Arranges that a paused generator drops its variables from the last declared to the first.
    /// `states` has each state's variables. False if no arrangement does.
    pub fn order_drops<'a>(
        &mut self,
        body: &Body,
        states: impl Iterator<Item = &'a [LocalId]>,
    ) -> bool {
        let (mut has_outer, mut has_inner) = (false, false);
        for fields in states {
            let dropped = fields.iter().filter(|&&local| body.is_droppable(local));
            let in_slot: Vec<bool> = dropped.map(|&local| self.slot(local).is_some()).collect();
            has_outer |= in_slot.windows(2).any(|pair| pair == [false, true]);
            has_inner |= in_slot.windows(2).any(|pair| pair == [true, false]);
        }
        self.state_is_first = !has_outer;
        !(has_outer && has_inner)
    }

    /// The inputs that the first state carries. The first slot has the others.
    pub fn carried<'a>(&self, inputs: &'a [LocalId]) -> &'a [LocalId] {
        if self.slots.is_empty() { inputs } else { &[] }
    }

    /// Declares the enum and the variable.
    pub fn setup(
        &self,
        body: &Body,
        variants: &[(Ident, Vec<LocalId>)],
        first: Leaf,
        inputs: &[LocalId],
    ) -> Block {
        let mut names = Names::new(Case::Camel, &[&self.name.to_string()]);
        let mut types = BTreeMap::new();
        let variants: Vec<TokenStream> = variants
            .iter()
            .map(|(name, fields)| {
                let fields = typed_fields(body, fields, &mut names, &mut types);
                quote!(#name #fields)
            })
            .collect();
        let (name, parameters) = (&self.name, type_parameters(&types));
        // A tag of its own is quicker to test than one hidden in a field.
        let tag = (!self.slots.is_empty()).then(|| match variants.len() {
            0..=256 => quote!(#[repr(u8)]),
            _ => quote!(#[repr(u32)]),
        });
        let mut items = quote!(#tag enum #name #parameters { #(#variants),* });
        let mut value = first;
        if !self.slots.is_empty() {
            if inputs.len() > 1 {
                types.clear();
                let fields = typed_fields(body, inputs, &mut names, &mut types);
                let (name, parameters) = (&self.arguments_type, type_parameters(&types));
                items.extend(quote!(struct #name #parameters #fields));
            }
            let arguments = self.arguments(inputs, |local| body.name(local).to_token_stream());
            let ty = &self.slot_type;
            let slots = (0..self.slots.len()).map(|index| match index {
                0 if !inputs.is_empty() => quote!(#ty::Before(#arguments)),
                _ => quote!(#ty::empty()),
            });
            value = Leaf {
                code: Code::primary(self.tuple(value.code.to_token_stream(), slots)),
                uses: inputs.iter().map(|&local| (local, Access::Move)).collect(),
            };
        }
        let (variable, name) = &self.variable;
        let pattern = Pattern { code: quote!(mut #name), binds: vec![*variable] };
        vec![Stmt::Run(Leaf::plain(items)), Stmt::Declare { pattern, ty: None, value: Some(value) }]
    }

    /// Names the parts, at the top of the closure. That captures the frame whole, so it drops in order.
    pub fn opening(&self) -> Option<Stmt> {
        let (state, (variable, name)) = (&self.state, &self.variable);
        let parts = self.tuple(quote!(#state), self.slots.values().map(|name| quote!(#name)));
        let (code, uses) = (quote!(let #parts = &mut #name;), vec![(*variable, Access::Mutate)]);
        (!self.slots.is_empty()).then_some(Stmt::Run(Leaf { code, uses }))
    }

    /// Declares the inputs that the first state does not carry.
    pub fn receive(&self, body: &Body, inputs: &[LocalId]) -> Option<Stmt> {
        let slot = self.slots.values().next().filter(|_| !inputs.is_empty())?;
        let code = self.arguments(inputs, |local| body.binding(local).code);
        let value = Some(Leaf::plain(Code::primary(quote!(#slot.arguments()))));
        Some(Stmt::Declare { pattern: Pattern { code, binds: inputs.to_vec() }, ty: None, value })
    }

    /// The state, for a `match`. A generator's is `Done` while it runs.
    pub fn subject(&self, is_generator: bool) -> Leaf {
        let (name, state) = (&self.name, &self.state);
        let borrow = self.slots.is_empty().then(|| quote!(&mut));
        let code = match is_generator {
            true => quote!(std::mem::replace(#borrow #state, #name::Done)),
            false => quote!(#state),
        };
        Leaf { code: Code::primary(code), uses: vec![(self.variable.0, Access::Mutate)] }
    }

    pub fn store(&self, Leaf { code, mut uses }: Leaf) -> Stmt {
        let (state, star) = (&self.state, (!self.slots.is_empty()).then(|| quote!(*)));
        uses.push((self.variable.0, Access::Update));
        Stmt::Run(Leaf { code: quote!(#star #state = #code;), uses })
    }

    /// Puts each iterator that has a slot into it, where it is declared.
    pub fn place_iterators(&self, block: &mut Block) {
        for stmt in block {
            if let Stmt::Declare { pattern, value: Some(Leaf { code, .. }), .. } = stmt
                && let Some(slot) = pattern.binds.first().and_then(|&local| self.slot(local))
            {
                *code = Code::primary(quote!(#slot.start(#code)));
            }
            stmt.blocks_mut().into_iter().for_each(|inner| self.place_iterators(inner));
        }
    }

    /// In the order of dropping.
    fn tuple(
        &self,
        state: TokenStream,
        slots: impl DoubleEndedIterator<Item = TokenStream>,
    ) -> TokenStream {
        let slots = slots.rev();
        match self.state_is_first {
            true => quote!((#state, #(#slots),*)),
            false => quote!((#(#slots,)* #state)),
        }
    }

    fn arguments(&self, inputs: &[LocalId], each: impl Fn(LocalId) -> TokenStream) -> TokenStream {
        let (name, fields) = (&self.arguments_type, inputs.iter().map(|&local| each(local)));
        if inputs.len() == 1 { quote!(#(#fields)*) } else { quote!(#name { #(#fields),* }) }
    }
}

/// Each field has a type parameter of its own. Fields are dropped in their order, and variables in
/// the opposite one.
fn typed_fields(
    body: &Body,
    fields: &[LocalId],
    names: &mut Names,
    types: &mut BTreeMap<LocalId, Ident>,
) -> TokenStream {
    braced(fields.iter().rev().map(|&local| {
        let name = body.name(local);
        let ty = types.entry(local).or_insert_with(|| names.claim(&name.to_string()));
        quote!(#name: #ty)
    }))
}

fn type_parameters(types: &BTreeMap<LocalId, Ident>) -> Option<TokenStream> {
    let each = types.values();
    (!types.is_empty()).then(|| quote!(<#(#each),*>))
}

/// Nothing, if there are no fields.
pub fn braced(fields: impl Iterator<Item = TokenStream>) -> TokenStream {
    let fields: Vec<TokenStream> = fields.collect();
    if fields.is_empty() { TokenStream::new() } else { quote!({ #(#fields),* }) }
}
