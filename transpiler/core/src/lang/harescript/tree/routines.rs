//! The functions and methods of the runtime that emitted code calls, and their signatures.

use super::Operator;
use crate::mir::Effects;
use Passing::*;
use std::rc::Rc;

/// How an operand is passed.
#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    Value,
    Borrowed,
    /// By value if that is a plain copy, and else borrowed.
    Operand,
    SelfRef,
    SelfMut,
    SelfValue,
    /// The running script, which takes no operand.
    Script,
    /// A generator's channel, likewise. In first place it is the receiver.
    Channel,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    Owned,
    Reference,
    /// Owned, and its type is the routine's type argument.
    Generic,
}

#[derive(Clone, Copy)]
pub struct Signature<'a> {
    pub name: &'a str,
    pub passing: &'a [Passing],
    /// Whether it `FAILS` or `THROWS`.
    pub effects: Effects,
    pub output: Output,
}

impl Signature<'_> {
    pub fn is_method(self) -> bool {
        matches!(self.passing, [SelfRef | SelfMut | SelfValue | Channel, ..])
    }
}

/// An EXTERNAL function of a core library.
#[derive(PartialEq)]
pub struct Native {
    pub name: String,
    pub passing: Vec<Passing>,
    pub effects: Effects,
}

/// Each operator that has a method in the runtime, or in `Ordering`.
const METHODS: [(Operator, &str); 16] = [
    (Operator::Add, "plus"),
    (Operator::Subtract, "minus"),
    (Operator::Multiply, "times"),
    (Operator::Divide, "divide"),
    (Operator::Remainder, "remainder"),
    (Operator::BitAnd, "bit_and"),
    (Operator::BitOr, "bit_or"),
    (Operator::BitXor, "bit_xor"),
    (Operator::ShiftLeft, "shift_left"),
    (Operator::ShiftRight, "shift_right"),
    (Operator::Equal, "is_eq"),
    (Operator::NotEqual, "is_ne"),
    (Operator::Less, "is_lt"),
    (Operator::LessOrEqual, "is_le"),
    (Operator::Greater, "is_gt"),
    (Operator::GreaterOrEqual, "is_ge"),
];

macro_rules! routines {
    ($($routine:ident = $name:literal($($passing:ident),*) $($effect:ident)? $(-> $output:ident)?;)*) => {
        #[derive(Clone, PartialEq)]
        pub enum Routine {
            $($routine,)*
            /// On a VARIANT, or a division whose divisor may be zero.
            Arithmetic(Operator),
            /// Of a whole number, by any count.
            Shift(Operator),
            /// Of an `Ordering`.
            Test(Operator),
            Native(Rc<Native>),
        }

        impl Routine {
            pub fn signature(&self) -> Signature<'_> {
                let plain = Signature { name: "", passing: &[], effects: Effects::NONE, output: Output::Owned };
                let method = |operator| METHODS.iter().find(|row| row.0 == operator).map_or("", |row| row.1);
                match *self {
                    $(Routine::$routine => Signature {
                        name: $name,
                        passing: &[$($passing),*],
                        $(effects: Effects::$effect,)?
                        ..Signature { $(output: Output::$output,)? ..plain }
                    },)*
                    Routine::Arithmetic(operator) => Signature {
                        name: method(operator),
                        passing: &[SelfRef, Operand],
                        effects: Effects::FAILS,
                        ..plain
                    },
                    Routine::Shift(operator) => {
                        Signature { name: method(operator), passing: &[SelfRef, Value], ..plain }
                    }
                    Routine::Test(operator) => Signature { name: method(operator), passing: &[SelfRef], ..plain },
                    Routine::Native(ref native) => {
                        Signature { name: &native.name, passing: &native.passing, effects: native.effects, ..plain }
                    }
                }
            }
        }
    };
}

routines! {
    // Strings
    Join = "join"(Borrowed);
    Append = "append"(SelfMut, Borrowed);
    Appended = "appended"(SelfValue, Borrowed);
    Prepended = "prepended"(SelfValue, Borrowed);
    Piece = "piece"(SelfRef) FAILS;
    AsText = "text"(SelfRef) FAILS -> Reference;
    Like = "like"(Borrowed, Borrowed);
    IsAmong = "is_among"(SelfRef, Borrowed);
    Print = "wh::print"(Script, Borrowed);

    // Arrays of a known type
    ArrayFrom = "Array::from"(Value);
    ArrayOfParts = "Array::of_parts"(Borrowed);
    Length = "length"(SelfRef);
    Element = "element"(SelfRef, Value) FAILS -> Reference;
    IntoElement = "into_element"(SelfValue, Value) FAILS;
    ElementMut = "element_mut"(SelfMut, Value) FAILS -> Reference;
    SetElement = "set_element"(SelfMut, Value, Value) FAILS;
    ReleaseElement = "release_element"(SelfMut, Value) FAILS;
    Push = "push"(SelfMut, Value);
    Insert = "insert"(SelfMut, Value, Value) FAILS;
    Remove = "remove"(SelfMut, Value) FAILS;
    Clear = "clear"(SelfMut);
    Concatenate = "concatenate"(SelfValue, Borrowed);
    HasElement = "has"(SelfRef, Borrowed);
    Limit = "limit"(SelfValue, Value);
    FirstOrDefault = "first_or_default"(SelfRef);
    ToVariants = "to_variants"(SelfRef);
    CheckedSliceCount = "wh::checked_slice_count"(Borrowed, Value) THROWS;

    // Arrays in a VARIANT
    VariantLength = "length"(SelfRef) FAILS;
    VariantElement = "element"(SelfRef, Value) FAILS;
    NumberAt = "number_at"(SelfRef, Value) FAILS;
    RowMut = "row_mut"(SelfMut, Value) FAILS -> Reference;
    RowsMut = "rows_mut"(SelfMut) FAILS -> Reference;
    VariantPush = "push"(SelfMut, Value) FAILS;
    VariantClear = "clear"(SelfMut) FAILS;
    VariantConcatenate = "concatenate"(SelfValue, Borrowed) FAILS;
    VariantPrepended = "prepended"(SelfValue, Borrowed) FAILS;
    Contains = "contains"(SelfRef, Borrowed) FAILS;

    // Records
    EmptyRecord = "Record::empty"();
    RecordOfParts = "Record::of_parts"(Borrowed);
    Exists = "exists"(SelfRef);
    Existing = "existing"(SelfValue);
    HasCell = "has"(SelfRef, Value);
    Cell = "cell"(SelfRef, Value) FAILS -> Reference;
    CellMut = "cell_mut"(SelfMut, Value) FAILS -> Reference;
    RecordMut = "record_mut"(SelfMut) FAILS -> Reference;
    SetCell = "set_cell"(SelfMut, Value, Value) FAILS;
    ReleaseCell = "release_cell"(SelfMut, Value) FAILS;
    InsertCell = "insert_cell"(SelfMut, Value, Value) FAILS;
    DeleteCell = "delete_cell"(SelfMut, Value);
    With = "with"(SelfValue, Value, Value);
    WithReleased = "with_released"(SelfValue, Operand);
    Without = "without"(SelfValue, Value);
    Spread = "spread"(SelfValue, Borrowed);
    Merge = "merge"(SelfValue, Borrowed) FAILS;

    // Conversions and comparisons
    Cast = "cast"(SelfRef) FAILS -> Generic;
    IntoCast = "into_cast"(SelfValue) FAILS -> Generic;
    Convert = "convert"(SelfRef) FAILS -> Generic;
    NumberFrom = "Number::from"(Value);
    MoneyFrom = "Money::from"(Value);
    ToF64 = "to_f64"(SelfRef);
    Floor = "floor"(SelfRef);
    TypeId = "type_id"(SelfRef);
    IsDefault = "is_default"(SelfRef);
    OrElseValue = "or_else_value"(SelfValue, Value);
    ReleaseValue = "release"(SelfMut);
    Equals = "equals"(SelfRef, Borrowed) FAILS;
    Compare = "compare"(SelfRef, Borrowed) FAILS;
    Order = "order"(SelfRef, Operand) FAILS;

    // Objects
    BlankObject = "Object::blank"();
    Extend = "extend"(SelfRef, Value) FAILS;
    Extensible = "extensible"(SelfRef, Value) FAILS;
    ExtendsFrom = "extends_from"(SelfRef, Value);
    Private = "private"(SelfRef);
    IntoPublic = "into_public"(SelfValue);
    InsertMember = "insert_member"(SelfRef, Value, Value, Value, Value) FAILS;
    DeleteMember = "delete_member"(SelfRef, Value, Value) FAILS;
    Member = "member"(SelfRef, Value);
    OwnMember = "own"(SelfRef, Value);

    // Members that are looked up by name
    Get = "get"(SelfRef, Script) THROWS;
    TakeValue = "take_value"(SelfRef, Script) THROWS;
    ReleaseMember = "release"(SelfRef) FAILS;
    Set = "set"(SelfRef, Script, Value) THROWS;
    Pointer = "pointer"(SelfRef, Script) THROWS;
    Call = "call"(SelfRef, Script, Borrowed) THROWS;
    Run = "run"(SelfRef, Script, Borrowed) THROWS;
    Owner = "owner"(SelfRef) FAILS;
    IsClass = "is"(SelfRef, Value);

    // Members of a known type
    Load = "load"(SelfRef, Value);
    Unload = "unload"(SelfRef, Value);
    Store = "store"(SelfRef, Value, Value);
    Read = "read"(SelfRef) FAILS -> Generic;
    ReadAt = "read_at"(SelfRef, Value) FAILS;
    Take = "take"(SelfRef) FAILS -> Generic;
    Write = "write"(SelfRef, Value) FAILS;
    WriteAt = "write_at"(SelfRef, Value, Value) FAILS;

    // Function pointers
    PointerTo = "FunctionPtr::to"(Value);
    Bind = "bind"(SelfRef, Borrowed) FAILS;
    BindValue = "Binding::Value"(Value);
    BindPassed = "Binding::Passed"(Value);
    ArgumentOr = "argument_or"(Value, Value, Value) FAILS;
    Rest = "rest"(Value, Value);

    // Errors
    Exception = "exception"(Borrowed);
    Thrown = "Halt::thrown"(Value);
    Foreign = "Halt::foreign"();
    NotTerminated = "Halt::not_terminated"();
    Unavailable = "unavailable"(Value) FAILS -> Generic;
    UnavailableHalt = "Halt::unavailable"(Value);
    IsException = "is_exception"(SelfRef);
    IsA = "is_a"(SelfRef, Value);
    ThrownObject = "object"(SelfRef);

    // Generators and iteration
    Receive = "receive"(Channel) THROWS;
    CheckChannel = "check"(Channel) THROWS;
    IterationOver = "Iteration::over"(Value) THROWS;
    Advance = "advance"(SelfMut, Script) THROWS;
    Request = "request"(SelfMut, Script) THROWS;
    Accept = "accept"(SelfMut, Borrowed) FAILS;
    Forward = "forward"(SelfMut, Script, Channel) THROWS;
    CurrentValue = "value"(SelfRef) -> Reference;
    IsOpen = "is_open"(SelfRef);
    Close = "close"(SelfMut, Script) THROWS;

    // Queries
    SorterWithRoom = "Sorter::with_room"(Value);
    AddToSorter = "add"(SelfMut, Value, Borrowed);
    Distinct = "distinct"(SelfValue);
    Sorted = "sorted"(SelfValue, Borrowed) FAILS;
    EnterGroup = "enter"(SelfMut, Borrowed, Value);
    GroupsInOrder = "in_order"(SelfRef);
    GroupKey = "key"(SelfRef, Value, Value) -> Reference;
    Total = "total"(SelfRef, Value, Value);
    Sum = "sum"(SelfMut, Value, Borrowed) FAILS;
    Max = "max"(SelfMut, Value, Borrowed) FAILS;
    Min = "min"(SelfMut, Value, Borrowed) FAILS;
    Collect = "collect"(SelfMut, Value, Borrowed) FAILS;
    AddChange = "add"(SelfMut, Value, Value);
    UpdateRows = "update_rows"(SelfMut, Value) FAILS;
    RemoveRows = "remove_rows"(SelfMut, Borrowed);
}

impl Routine {
    pub fn name(&self) -> &str {
        self.signature().name
    }

    /// Whether it gives the `Halt` that ends the script.
    pub fn ends_script(&self) -> bool {
        matches!(self.name(), "wh::abort" | "wh::terminate_script")
    }
}
