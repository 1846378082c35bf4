//! Expressions that have no steps, and the ways in which their values are passed.

use super::function::Lowerer;
use super::needs::Need;
use super::{is_constant, rust_type, tokens};
use crate::emit::Code as Rust;
use crate::flow::Access;
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::*;
use crate::source::Span;
use proc_macro2::{Literal as Token, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// The runtime's functions that take a member's name as their second argument.
const TAKE_NAMES: [&str; 5] = [
    "wh::get_member",
    "wh::get_member_type",
    "wh::get_object_method_ptr",
    "wh::member_exists",
    "wh::member_update",
];
/// A longer string is not taken for the name of a member.
const MAX_NAME_LENGTH: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Owned,
    /// A variable, which must keep its value.
    Place,
    Reference,
}

pub struct Value {
    pub code: Rust,
    pub form: Form,
    /// If the code is a `Result` and then `?`, that `Result`.
    pub result: Option<Rust>,
}

impl From<Rust> for Value {
    fn from(code: Rust) -> Value {
        Value { code, form: Form::Owned, result: None }
    }
}

impl Lowerer<'_> {
    pub fn owned(&mut self, value: &Expr) -> Rust {
        self.owned_value(value).code
    }

    pub fn owned_value(&mut self, value: &Expr) -> Value {
        match value.kind {
            _ if value.ty.is_copy() => {}
            Kind::Variable(id) | Kind::Moved(id) if self.by_reference.contains(&id) => {}
            Kind::Variable(id) if self.moving != Some(id) || self.iterated.contains(&id) => {}
            Kind::Variable(id) | Kind::Moved(id) => {
                return match self.field(id) {
                    Some(field) => field.then(quote!(.take())),
                    None => {
                        let local = self.local(id);
                        // An outlined part can borrow a variable of its function, but not move it.
                        match value.kind {
                            Kind::Variable(_) if self.is_long => self.take_by_reference(local),
                            _ => self.take(local),
                        }
                    }
                }
                .into();
            }
            _ => {}
        }
        let lowered = self.value(value);
        match lowered.form {
            Form::Reference if value.ty.is_copy() => lowered.code.prefixed(quote!(*)).into(),
            Form::Reference | Form::Place if !value.ty.is_copy() => {
                lowered.code.then(quote!(.clone())).into()
            }
            _ => lowered,
        }
    }

    pub fn borrowed(&mut self, value: &Expr) -> Rust {
        match (&value.kind, value.plain_text()) {
            (_, Some(text)) if !text.is_ascii() => Rust::primary(quote!(#text.as_bytes())),
            (Kind::Literal(Literal::String(bytes)), _) => {
                self.note_name(bytes);
                Rust::primary(Token::byte_string(bytes))
            }
            _ => match self.viewed(value) {
                Value { code, form: Form::Reference, .. } => code,
                Value { code, .. } => code.borrowed(),
            },
        }
    }

    /// For a value that is only looked at.
    pub fn viewed(&mut self, value: &Expr) -> Value {
        if value.is_routine(Routine::Cast) && value.ty == STRING {
            return self.routine(&Routine::AsText, value);
        }
        self.value(value)
    }

    /// For a method call, where a number must say its type.
    pub fn receiver(&mut self, value: &Expr) -> Rust {
        match value.kind {
            Kind::Literal(Literal::Integer(number)) => {
                suffixed(Rust::integer(number.unsigned_abs().into()), "i32", number < 0)
            }
            Kind::Literal(Literal::Float(number)) => {
                suffixed(Rust::float(number.abs()), "f64", number.is_sign_negative())
            }
            _ if value.ty.is_copy() => self.owned(value),
            _ => self.value(value).code,
        }
    }

    fn mutable(&mut self, value: &Expr) -> Rust {
        let Kind::Variable(id) = value.kind else { return self.value(value).code };
        self.field(id).map(|field| field.then(quote!(.borrow_mut()))).unwrap_or_else(|| {
            let local = self.local(id);
            Rust::primary(self.mention(local, Access::Mutate))
        })
    }

    /// The field that a variable is, if functions share it.
    pub fn field(&mut self, id: VariableId) -> Option<Rust> {
        let (name, script) = (self.cx.items.get(&id)?, self.script());
        self.piece.needs.insert(Need::Item(id));
        Some(Rust::primary(quote!(#script.#name)))
    }

    fn variable(&mut self, id: VariableId) -> Value {
        if let Some(name) = self.cx.items.get(&id).filter(|_| is_constant(&self.cx.program[id])) {
            self.piece.needs.insert(Need::Item(id));
            return Rust::primary(name).into();
        }
        if let Some(field) = self.field(id) {
            return field.then(quote!(.get())).into();
        }
        let local = self.local(id);
        Value {
            code: Rust::primary(self.mention(local, Access::Read)),
            form: if self.by_reference.contains(&id) { Form::Reference } else { Form::Place },
            result: None,
        }
    }

    pub fn default(&mut self, ty: Type) -> Rust {
        match Literal::default_of(ty) {
            Some(literal) if ty != STRING => self.literal(&literal),
            _ => {
                let name = format_ident!("{}", ty.rust().split('<').next().unwrap_or_default());
                Rust::primary(quote!(#name::default()))
            }
        }
    }

    fn note_name(&mut self, text: &[u8]) {
        if text.len() <= MAX_NAME_LENGTH {
            self.piece.names.insert(String::from_utf8_lossy(text).to_ascii_uppercase());
        }
    }

    pub fn literal(&mut self, literal: &Literal) -> Rust {
        match *literal {
            Literal::Integer(number) => Rust::integer(number.into()),
            Literal::Integer64(number) => suffixed(
                Rust::primary(Token::u64_unsuffixed(number.unsigned_abs())),
                "i64",
                number < 0,
            ),
            Literal::Money(units) => {
                let units = Rust::integer(units);
                Rust::primary(quote!(Money::from_units(#units)))
            }
            Literal::Float(number) => Rust::float(number),
            Literal::Boolean(holds) => Rust::primary(holds),
            Literal::String(ref bytes) if bytes.is_empty() => self.default(STRING),
            Literal::String(ref bytes) => {
                let text =
                    str::from_utf8(bytes).map_or_else(|_| Token::byte_string(bytes), Token::string);
                Rust::primary(quote!(Text::from(#text)))
            }
        }
    }

    pub fn value(&mut self, value: &Expr) -> Value {
        let Expr { kind, operands, ty, span, .. } = value;
        let code = match kind {
            Kind::Record(_) | Kind::Runtime(_) if let Some(table) = super::tables::table(value) => {
                table
            }
            Kind::Literal(literal) => return self.literal(literal).into(),
            // Nothing around it need tell what the elements are.
            Kind::Default if ty.is_array => {
                let element = rust_type(ty.element());
                quote!(Array::<#element>::default())
            }
            Kind::Default => return self.default(*ty).into(),
            &Kind::Variable(id) | &Kind::Moved(id) => return self.variable(id),
            Kind::Name(key) => {
                self.piece.names.insert(key.clone());
                quote!(#key)
            }
            &Kind::Unavailable(number) => {
                self.piece.needs.insert(Need::Unavailable(number));
                self.cx.program.unavailable[number].message.to_token_stream()
            }
            Kind::Given(name) => tokens(name),
            Kind::Argument(position) => tokens(&format!("arguments[{position}]")),
            &Kind::Class(id) => {
                self.piece.needs.insert(Need::Class(id));
                return Rust::primary(&self.cx.classes[id.0]).borrowed().into();
            }
            &Kind::Slot(class, member) => {
                self.piece.needs.insert(Need::Slot(class, member));
                self.cx.slots[class.0][member].to_token_stream()
            }
            &Kind::Descriptor(id) => {
                self.piece.needs.insert(Need::Pointer(id));
                return Rust::primary(&self.cx.descriptors[id.0]).borrowed().into();
            }
            Kind::List => {
                // The first says the type of them all.
                let elements = operands.iter().enumerate().map(|(index, element)| {
                    if index == 0 && element.ty.is_copy() {
                        self.receiver(element)
                    } else {
                        self.owned(element)
                    }
                });
                quote!([#(#elements),*])
            }
            Kind::Pieces => {
                let pieces = operands.iter().map(|piece| {
                    piece.plain_text().map_or_else(|| self.piece_of(piece), |text| quote!(&#text))
                });
                quote!([#(#pieces),*])
            }
            Kind::Record(keys) => {
                let values = operands.iter().map(|value| self.owned(value));
                quote!(Record::of(&[#(#keys),*], [#(#values),*]))
            }
            Kind::Wrap => match (operands[0].plain_text(), operands[0].ty.case()) {
                (Some(text), _) => quote!(Variant::from(#text)),
                (None, case) => {
                    let (case, inner) =
                        (tokens(case.as_deref().unwrap_or("from")), self.owned(&operands[0]));
                    quote!(Variant::#case(#inner))
                }
            },
            Kind::Outlined => return self.outlined_value(&operands[0]),
            &Kind::Call(id) => return self.call(id, operands, *span),
            Kind::Runtime(routine) => return self.routine(routine, value),
            _ => return self.operation(value).into(),
        };
        Rust::primary(code).into()
    }

    fn piece_of(&mut self, piece: &Expr) -> TokenStream {
        match &piece.kind {
            Kind::Literal(text @ Literal::String(_)) => self.literal(text).borrowed(),
            _ => self.borrowed(piece),
        }
        .into_token_stream()
    }

    fn call(&mut self, id: FunctionId, given: &[Expr], span: Span) -> Value {
        let function = &self.cx.program[id];
        self.piece.needs.insert(Need::Function(id));
        let missing = self
            .cx
            .program
            .missing_arguments(id, given.len() - usize::from(function.this.is_some()));
        let arguments: Vec<_> =
            given.iter().chain(&missing).map(|argument| self.owned(argument)).collect();
        let (script, name) = (self.script(), &self.cx.functions[id.0]);
        self.attempt_call(Rust::primary(quote!(#script.#name(#(#arguments),*))), id, span)
    }

    fn routine(&mut self, routine: &Routine, whole: &Expr) -> Value {
        if let Some(simpler) = self.simpler(routine, whole) {
            return simpler;
        }
        self.piece.computes_names |=
            TAKE_NAMES.contains(&routine.name()) && whole.operands[1].plain_text().is_none();
        let feature = super::features::needed_by(routine.name(), &whole.operands);
        self.piece.needs.extend(feature.map(Need::Feature));
        let (signature, mut operands) = (routine.signature(), whole.operands.iter().peekable());
        self.piece.has_dynamic_calls |= whole.has_calls() && signature.effects.has(Effects::THROWS);
        let arguments = signature.passing.iter().filter_map(|passing| {
            let is_copy = operands
                .peek()
                .is_some_and(|next| next.ty.is_copy() || matches!(next.kind, Kind::Name(_)));
            Some(match passing {
                Passing::Script => Rust::primary(self.script()),
                Passing::Channel => Rust::primary(quote!(channel)),
                Passing::SelfRef => self.receiver(operands.next()?),
                Passing::SelfMut => self.mutable(operands.next()?),
                Passing::SelfValue if is_copy => self.receiver(operands.next()?),
                Passing::Operand if is_copy => self.owned(operands.next()?),
                Passing::Borrowed | Passing::Operand => self.borrowed(operands.next()?),
                Passing::Value | Passing::SelfValue => self.owned(operands.next()?),
            })
        });
        let mut arguments: Vec<_> = arguments.collect();
        let prefix = if self.is_cold && has_cold_form(routine) { "cold_" } else { "" };
        let mut name = tokens(&format!("{prefix}{}", signature.name));
        if signature.output == Output::Generic {
            name.extend(tokens(&format!("::<{}>", whole.ty.rust())));
        }
        let call = match signature.is_method() {
            true => arguments.remove(0).then(quote!(.#name(#(#arguments),*))),
            false => Rust::primary(quote!(#name(#(#arguments),*))),
        };
        let value = match signature.passing {
            // An exception that a generator is sent has the line of its sender.
            [Passing::Channel] => self.propagate(call, signature.effects),
            _ => self.attempt(call, signature.effects, whole.span),
        };
        if signature.output == Output::Reference {
            Value { form: Form::Reference, result: None, ..value }
        } else {
            value
        }
    }

    /// Special forms of some routines, which are quicker or shorter.
    fn simpler(&mut self, routine: &Routine, whole: &Expr) -> Option<Value> {
        match (routine, &whole.operands[..]) {
            (Routine::Element, [Expr { kind: Kind::Variable(id), ty, .. }, index])
                if ty.is_array =>
            {
                let (field, index) = (self.field(*id)?, self.owned(index));
                Some(self.attempt(field.then(quote!(.read(#index))), Effects::FAILS, whole.span))
            }
            (Routine::Length, [Expr { kind: Kind::Variable(id), ty, .. }])
                if ty.is_array || *ty == STRING =>
            {
                Some(self.field(*id)?.then(quote!(.length())).into())
            }
            (Routine::ArrayFrom, [list]) if whole.ty == STRING.array() => {
                let texts =
                    list.operands.iter().map(Expr::plain_text).collect::<Option<Vec<_>>>()?;
                Some(Rust::primary(quote!(Array::of_texts(&[#(#texts),*]))).into())
            }
            _ => None,
        }
    }
}

/// Whether the runtime also has it in a form that is not inlined.
fn has_cold_form(routine: &Routine) -> bool {
    use Operator::{Add, Multiply, Subtract};
    use Routine::{Arithmetic, Cast, Cell, Order, Read, ReadAt, Write, WriteAt};
    matches!(
        routine,
        Arithmetic(Add | Subtract | Multiply)
            | Order
            | Cast
            | Cell
            | Read
            | ReadAt
            | Write
            | WriteAt
    )
}

fn suffixed(digits: Rust, ty: &str, is_negative: bool) -> Rust {
    let number = Rust::primary(tokens(&format!("{}_{ty}", digits.into_token_stream())));
    if is_negative { number.prefixed(quote!(-)) } else { number }
}
