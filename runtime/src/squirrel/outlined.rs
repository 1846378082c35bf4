//! The operations of `Vm` with no inline fast path: each is one call of precompiled code. An
//! inlined operation costs rustc several times more, so a program uses these in its cold code.

use super::arithmetic::{Operator, op};
use super::calls::{Arguments, Callee};
use super::class::NewClass;
use super::compare::equal_slow;
use super::errors::Result;
use super::function::Definition;
use super::intrinsics::Named;
use super::iterate::Pair;
use super::operand::{Held, Operand, Operands};
use super::sum::Sum;
use super::text::Joined;
use super::value::Value;
use super::vm::Vm;
use std::ops::Deref;

#[derive(Clone, Copy)]
pub struct Outlined<'a>(&'a Vm);

pub struct OutlinedCallee<'a, T>(pub(super) Callee<'a, T>);

impl Vm {
    #[inline]
    pub fn outlined(&self) -> Outlined<'_> {
        Outlined(self)
    }
}

impl Deref for Outlined<'_> {
    type Target = Vm;

    #[inline]
    fn deref(&self) -> &Vm {
        self.0
    }
}

/// Operations that are small, or seldom used: each program compiles them once for their types.
macro_rules! out_of_line {
    ($($($name:ident)*: $parameters:tt -> $result:ty;)*) => {
        impl<'a> Outlined<'a> { $($(out_of_line!(@ $name $parameters $result);)*)* }
    };
    (@ $name:ident ($($parameter:ident: $ty:ty),*) $result:ty) => {
        #[inline(never)]
        pub fn $name(self, $($parameter: $ty),*) -> $result {
            self.0.$name($($parameter),*)
        }
    };
}

out_of_line! {
    delete: (a: impl Operand, b: impl Operand) -> Result<Value>;
    bit_and bit_or bit_xor shift_left shift_right shift_right_unsigned:
        (a: impl Operand, b: impl Operand) -> Result<i64>;
    is_instance_of: (a: impl Operand, b: impl Operand) -> Result<bool>;
    is_in: (a: impl Operand, b: impl Operand) -> bool;
    negate resume clone_of type_of: (a: impl Operand) -> Result<Value>;
    variable: (a: impl Operand) -> Value;
    new_slot: (object: impl Operand, key: impl Operand, value: impl Operand) -> Result;
    array: (items: impl Operands) -> Value;
    closure: (definition: &'static Definition, captures: impl Operands) -> Value;
    root: () -> Value;
    class: (attributes: impl Operand) -> NewClass<'a>;
    subclass: (base: impl Operand, attributes: impl Operand) -> Result<NewClass<'a>>;
    join: (string: impl Operand) -> Joined<'a>;
}

macro_rules! operators {
    ($($name:ident $op:ident)*) => {$(
        #[inline(never)]
        pub fn $name(self, a: impl Operand, b: impl Operand) -> Result<Value> {
            self.operate_slow::<op::$op, _, _>(a.hold(self.0), b.hold(self.0))
        }
    )*};
}

macro_rules! comparisons {
    ($($name:ident $operator:tt)*) => {$(
        #[inline(never)]
        pub fn $name(self, a: impl Operand, b: impl Operand) -> Result<bool> {
            Ok(self.compare(a, b)? $operator 0)
        }
    )*};
}

macro_rules! steps {
    ($($($name:ident)*: $item:ty;)*) => {$($(
        #[inline(never)]
        pub fn $name(self, items: &Value, cursor: &mut Value) -> Result<Option<$item>> {
            self.next_slow(items.view(), cursor)
        }
    )*)*};
}

impl<'a> Outlined<'a> {
    steps!(next next_resuming: Value; next_pair next_pair_resuming: Pair;);
    operators!(add Add subtract Subtract multiply Multiply divide Divide modulo Modulo);
    comparisons!(less < at_most <= greater > at_least >=);

    #[inline(never)]
    pub fn compare(self, a: impl Operand, b: impl Operand) -> Result<i64> {
        self.order_slow(a.hold(self.0), b.hold(self.0))
    }

    #[inline(never)]
    pub fn equal(self, a: impl Operand, b: impl Operand) -> bool {
        equal_slow(a.hold(self.0), b.hold(self.0))
    }

    #[inline(never)]
    pub fn update<O: Operator>(self, local: &mut Value, _: O, operand: impl Operand) -> Result {
        self.update_slow::<O, _>(local, operand.hold(self.0))
    }

    #[inline(never)]
    pub fn sum(self, a: impl Operand, b: impl Operand) -> Result<Sum<'a, false>> {
        self.single_term(a).plus(b)
    }

    #[inline]
    pub fn single_term(self, term: impl Operand) -> Sum<'a, false> {
        Sum::new(self.0, self.value(term))
    }

    #[inline]
    pub fn set_sum(
        self,
        object: impl Operand,
        key: impl Operand,
        sum: Sum<false>,
    ) -> Result<Value> {
        self.set_sum_slow(object, key, sum)
    }

    #[inline(never)]
    pub fn update_shared<O: Operator>(
        self,
        variable: &Value,
        _: O,
        operand: impl Operand,
    ) -> Result {
        self.update_shared_slow(variable.view(), variable.read(), self.value(operand), O::OP)
    }

    #[inline(never)]
    pub fn get<O: Operand>(self, object: O, key: impl Operand) -> Result<Value> {
        self.get_slow(object.hold(self.0), key.subscript(self.0), O::IS_THIS)
    }

    #[inline(never)]
    pub fn set<O: Operand>(self, object: O, key: impl Operand, value: impl Operand) -> Result {
        self.set_slow(object.hold(self.0), key.subscript(self.0), self.value(value), O::IS_THIS)
    }

    #[inline(never)]
    pub fn update_member<O: Operand, Op: Operator>(
        self,
        object: O,
        key: impl Operand,
        _: Op,
        operand: impl Operand,
    ) -> Result<Value> {
        let (object, key) = (object.hold(self.0), key.subscript(self.0));
        self.update_member_slow(object, key, operand.hold(self.0), Op::OP, O::IS_THIS)
    }

    #[inline(never)]
    pub fn len<O: Operand>(self, object: O, name: impl Named) -> Result<Value> {
        self.invoke_slow(object.hold(self.0), name.subscript(self.0), O::IS_THIS, false)
    }

    #[inline(never)]
    pub fn tail_len<O: Operand>(self, object: O, name: impl Named) -> Result<Value> {
        self.invoke_slow(object.hold(self.0), name.subscript(self.0), O::IS_THIS, true)
    }

    #[inline]
    pub fn tail_pop(self, object: impl Operand, name: impl Named) -> Result<Value> {
        self.tail_len(object, name)
    }

    #[inline]
    pub fn pop(self, object: impl Operand, name: impl Named) -> Result<Value> {
        self.len(object, name)
    }

    #[inline]
    pub fn append(
        self,
        object: impl Operand,
        name: impl Named,
        item: impl Operand,
    ) -> Result<Value> {
        self.invoke(object, name, (item,))
    }

    #[inline]
    pub fn appender<O: Operand>(
        self,
        object: O,
        name: impl Named,
    ) -> Result<OutlinedCallee<'a, O::Held>> {
        self.method(object, name)
    }

    #[inline(never)]
    pub fn method<O: Operand>(
        self,
        object: O,
        key: impl Operand,
    ) -> Result<OutlinedCallee<'a, O::Held>> {
        let this = object.hold(self.0);
        let function = self.method_slow(this.view(), key.subscript(self.0), O::IS_THIS)?;
        Ok(OutlinedCallee(Callee { vm: self.0, function, this }))
    }

    #[inline]
    pub fn callee<T: Operand>(
        self,
        function: impl Operand,
        this: T,
    ) -> OutlinedCallee<'a, T::Held> {
        OutlinedCallee(self.0.callee(function, this))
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

impl<T: Held> OutlinedCallee<'_, T> {
    #[inline(never)]
    pub fn call(self, arguments: impl Operands<Values: Arguments>) -> Result<Value> {
        let Callee { vm, function, this } = self.0;
        arguments.values(vm).pass_slow(vm, function, this.view(), false)
    }

    #[inline(never)]
    pub fn tail_call(self, arguments: impl Operands<Values: Arguments>) -> Result<Value> {
        let Callee { vm, function, this } = self.0;
        arguments.values(vm).pass_slow(vm, function, this.view(), true)
    }
}
