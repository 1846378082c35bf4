//! Instantiates the generic operations for their likely types, once. A program links to such an
//! instance of an `#[inline(never)]` function, and compiles any other instance for itself.

use super::arithmetic::{Operator, op};
use super::calls::Arguments;
use super::class::NewClass;
use super::compare::equal_slow;
use super::construct::NewTable;
use super::intrinsics::Named;
use super::iterate::Pair;
use super::key::{Field, Key, Method, Slot, Subscript, Undeclared};
use super::operand::{Held, Operand, Operands, This, Values};
use super::outlined::{Outlined, OutlinedCallee};
use super::value::{Value, View};
use super::vm::Vm;
use std::hint::black_box;

macro_rules! compile {
    ($($function:expr),*) => {
        black_box([$($function as *const ()),*]);
    };
}

/// As `compile!`, for methods whose operands have these types.
macro_rules! methods {
    ($owner:ident::{$($name:ident),*} $parameters:tt) => {
        compile!($(methods!(@ $owner::$name, $parameters)),*)
    };
    (@ $method:expr, ($($parameter:ty),*)) => {
        $method as fn(_, $($parameter),*) -> _
    };
}

/// Calls a function with each type after the given ones.
macro_rules! each {
    ($function:ident $given:tt: $($last:ty),*) => {
        $(each!(@ $function $given $last);)*
    };
    (@ $function:ident [$($given:ty),*] $last:ty) => {
        $function::<$($given,)* $last>()
    };
}

impl Vm {
    /// Nothing calls this. It is public so that it is compiled.
    pub fn precompile() {
        each!(held[]: View, Value);
        each!(values[]: [Value; 0], [Value; 1], [Value; 2], [Value; 3], [Value; 4]);
        each!(values[]: [Value; 5], [Value; 6], [Value; 7], [Value; 8], Vec<Value>);
        each!(operand[]: &Value, Value, i64, &str);
        each!(object[]: This, &Value, Value);
        each!(call[()]: View, Value);
        compile!(Vm::next_slow::<Value>, Vm::next_slow::<Pair>);
        methods!(Outlined::{array}(()));
        methods!(Outlined::{class}(Value));
    }
}

fn held<A: Held>() {
    compile!(Vm::plus_slow::<A>, Vm::extend_sum::<A>, Vm::invoke_slow::<A>, Vm::append_slow::<A>);
    each!(two_held[A]: View, Value);
    each!(subscript[A]: View, Value, Key);
}

fn two_held<A: Held, B: Held>() {
    fn operator<A: Held, B: Held, O: Operator>() {
        compile!(Vm::operate_slow::<O, A, B>, Vm::update_slow::<O, B>);
    }
    compile!(equal_slow::<A, B>, Vm::order_slow::<A, B>);
    each!(operator[A, B]: op::Add, op::Subtract, op::Multiply, op::Divide, op::Modulo);
}

fn subscript<O: Held, K: Subscript>() {
    compile!(Vm::get_slow::<O, K>, Vm::method_slow::<K>, Vm::set_slow::<O, K>);
    compile!(Vm::update_member_slow::<O, K, View>, Vm::update_member_slow::<O, K, Value>);
    compile!(Vm::step_member_slow::<O, K>);
}

fn values<T: Values>() {
    compile!(Vm::array_slow::<T>, Vm::closure_slow::<T>);
}

fn operand<A: Operand>() {
    fn operator<B: Operand, O: Operator>() {
        methods!(Outlined::{update}(_, O, B));
    }
    methods!(Outlined::{join, variable}(A));
    methods!(Outlined::{array}((A,)));
    methods!(Outlined::{new_slot}(This<'static>, &'static str, A));
    methods!(NewClass::{member}(&'static str, A));
    methods!(NewTable::{slot}(Slot, A));
    each!(two_operands[A]: &Value, Value, i64, &str);
    each!(operator[A]: op::Add, op::Subtract);
    each!(call[(A,)]: View, Value);
}

fn two_operands<A: Operand, B: Operand>() {
    methods!(Outlined::{add, subtract, multiply, divide, modulo}(A, B));
    methods!(Outlined::{equal, less, at_most, greater, at_least}(A, B));
    methods!(NewTable::{slot}(A, B));
    call::<(A, B), View>();
}

fn call<A: Operands<Values: Arguments>, T: Held>() {
    black_box(OutlinedCallee::<T>::call as fn(_, A) -> _);
}

fn object<O: Operand>() {
    fn member<O: Operand, K: Operand>() {
        methods!(Outlined::{get}(O, K));
        methods!(Outlined::{set}(O, K, Value));
        methods!(Outlined::{set}(O, K, &'static Value));
    }
    fn name<O: Operand, K: Named>() {
        member::<O, K>();
        methods!(Outlined::{method, len}(O, K));
    }
    each!(member[O]: &Value, Value, i64);
    each!(name[O]: Key, Field, Method, Slot, Undeclared);
}
