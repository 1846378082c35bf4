//! The operations again, each as one call. In line, an operation costs rustc several times more, so a
//! large program uses these in the functions that are least likely to be hot.

use super::arithmetic::Op;
use super::calls::{Arguments, Callee};
use super::class::NewClass;
use super::construct::NewTable;
use super::errors::Result;
use super::function::Definition;
use super::iterate::Item;
use super::operand::{Held, Operand, Operands};
use super::text::Joined;
use super::value::Value;
use super::vm::{Key, Vm};
use std::ops::Deref;

#[derive(Clone, Copy)]
pub struct Lean<'a>(&'a Vm);

pub struct LeanCallee<'a, T>(Callee<'a, T>);

impl Vm {
    #[inline]
    pub fn lean(&self) -> Lean<'_> {
        Lean(self)
    }
}

impl Deref for Lean<'_> {
    type Target = Vm;

    #[inline]
    fn deref(&self) -> &Vm {
        self.0
    }
}

macro_rules! out_of_line {
    ($($($name:ident)*: $parameters:tt -> $result:ty;)*) => {
        impl<'a> Lean<'a> { $($(out_of_line!(@ $name $parameters $result);)*)* }
    };
    (@ $name:ident ($($parameter:ident: $ty:ty),*) $result:ty) => {
        #[inline(never)]
        pub fn $name(self, $($parameter: $ty),*) -> $result {
            self.0.$name($($parameter),*)
        }
    };
}

out_of_line! {
    add subtract multiply divide modulo get delete: (a: impl Operand, b: impl Operand) -> Result<Value>;
    bit_and bit_or bit_xor shift_left shift_right shift_right_unsigned compare: (a: impl Operand, b: impl Operand) -> Result<i64>;
    less at_most greater at_least is_instance_of: (a: impl Operand, b: impl Operand) -> Result<bool>;
    equal is_in: (a: impl Operand, b: impl Operand) -> bool;
    negate resume clone_of type_of: (a: impl Operand) -> Result<Value>;
    variable: (a: impl Operand) -> Value;
    set new_slot: (object: impl Operand, key: impl Operand, value: impl Operand) -> Result;
    update: (local: &mut Value, op: Op, operand: impl Operand) -> Result;
    update_shared: (variable: &Value, op: Op, operand: impl Operand) -> Result;
    update_member: (object: impl Operand, key: impl Operand, op: Op, operand: impl Operand) -> Result<Value>;
    step_member: (object: impl Operand, key: impl Operand, step: i64) -> Result<Value>;
    len: (object: impl Operand, key: Key) -> Result<Value>;
    append: (object: impl Operand, key: Key, item: impl Operand) -> Result<Value>;
    next: (items: &Value, place: &mut Value) -> Result<Item>;
    array: (items: impl Operands) -> Value;
    closure: (definition: &'static Definition, captures: impl Operands) -> Value;
    root: () -> Value;
    table: (slots: usize) -> NewTable<'a>;
    class: (attributes: impl Operand) -> NewClass<'a>;
    subclass: (base: impl Operand, attributes: impl Operand) -> Result<NewClass<'a>>;
    join: (string: impl Operand) -> Joined<'a>;
}

impl<'a> Lean<'a> {
    #[inline]
    pub fn at(self, line: u32) -> Lean<'a> {
        Lean(self.0.at(line))
    }

    #[inline(never)]
    pub fn method<O: Operand>(
        self,
        object: O,
        key: impl Operand,
    ) -> Result<LeanCallee<'a, O::Held>> {
        self.0.method(object, key).map(LeanCallee)
    }

    #[inline(never)]
    pub fn callee<T: Operand>(self, function: impl Operand, this: T) -> LeanCallee<'a, T::Held> {
        LeanCallee(self.0.callee(function, this))
    }

    #[inline(never)]
    pub fn invoke(
        self,
        object: impl Operand,
        key: impl Operand,
        arguments: impl Operands<Values: Arguments>,
    ) -> Result<Value> {
        self.method(object, key)?.call(arguments)
    }

    #[inline(never)]
    pub fn tail_invoke(
        self,
        object: impl Operand,
        key: impl Operand,
        arguments: impl Operands<Values: Arguments>,
    ) -> Result<Value> {
        self.method(object, key)?.tail_call(arguments)
    }
}

impl<T: Held> LeanCallee<'_, T> {
    #[inline(never)]
    pub fn call(self, arguments: impl Operands<Values: Arguments>) -> Result<Value> {
        let Callee { vm, function, this } = self.0;
        pass::<false>(arguments.values(vm), vm, function, this)
    }

    #[inline(never)]
    pub fn tail_call(self, arguments: impl Operands<Values: Arguments>) -> Result<Value> {
        let Callee { vm, function, this } = self.0;
        pass::<true>(arguments.values(vm), vm, function, this)
    }
}

/// One copy serves all tuples of a length.
#[inline(never)]
fn pass<const IS_TAIL: bool>(
    arguments: impl Arguments,
    vm: &Vm,
    function: Value,
    this: impl Held,
) -> Result<Value> {
    arguments.pass::<IS_TAIL>(vm, function, this.view())
}
