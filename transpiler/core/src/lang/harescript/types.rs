//! HareScript's types, and the conversions between them.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Variant,
    Integer,
    Money,
    Float,
    Boolean,
    DateTime,
    Table,
    Schema,
    Integer64,
    FunctionPtr,
    Record,
    String,
    Object,
    WeakObject,
    Blob,
    /// What a MACRO gives.
    Nothing,
    /// Of an expression whose fault has been reported. It fits everywhere.
    Faulty,
    /// A type of the runtime's that scripts cannot name, as Rust spells it.
    Internal(&'static str),
    /// Collects and sorts values of a type, which is as Rust spells it.
    Sorter(&'static str),
}

/// The keyword, the number that TYPEID gives, and the type in Rust.
const BASES: [(Base, &str, i32, &str); 15] = [
    (Base::Variant, "VARIANT", 0x01, "Variant"),
    (Base::Integer, "INTEGER", 0x10, "i32"),
    (Base::Money, "MONEY", 0x11, "Money"),
    (Base::Float, "FLOAT", 0x12, "f64"),
    (Base::Boolean, "BOOLEAN", 0x13, "bool"),
    (Base::DateTime, "DATETIME", 0x14, "DateTime"),
    (Base::Table, "TABLE", 0x15, "Variant"),
    (Base::Schema, "SCHEMA", 0x16, "Variant"),
    (Base::Integer64, "INTEGER64", 0x17, "i64"),
    (Base::FunctionPtr, "FUNCTION PTR", 0x20, "FunctionPtr"),
    (Base::Record, "RECORD", 0x21, "Record"),
    (Base::String, "STRING", 0x22, "Text"),
    (Base::Object, "OBJECT", 0x23, "Object"),
    (Base::WeakObject, "WEAKOBJECT", 0x24, "WeakObject"),
    (Base::Blob, "BLOB", 0x40, "Blob"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Type {
    pub base: Base,
    pub is_array: bool,
}

pub const VARIANT: Type = Type::of(Base::Variant);
pub const INTEGER: Type = Type::of(Base::Integer);
pub const INTEGER64: Type = Type::of(Base::Integer64);
pub const MONEY: Type = Type::of(Base::Money);
pub const FLOAT: Type = Type::of(Base::Float);
pub const BOOLEAN: Type = Type::of(Base::Boolean);
pub const DATETIME: Type = Type::of(Base::DateTime);
pub const FUNCTION_PTR: Type = Type::of(Base::FunctionPtr);
pub const RECORD: Type = Type::of(Base::Record);
pub const STRING: Type = Type::of(Base::String);
pub const OBJECT: Type = Type::of(Base::Object);
pub const WEAK_OBJECT: Type = Type::of(Base::WeakObject);
pub const BLOB: Type = Type::of(Base::Blob);
pub const NOTHING: Type = Type::of(Base::Nothing);
pub const FAULTY: Type = Type::of(Base::Faulty);
/// What arithmetic on a VARIANT gives, until it is needed as one.
pub const NUMBER: Type = Type::internal("Number");
pub const RECORD_ARRAY: Type = RECORD.array();
pub const VARIANT_ARRAY: Type = VARIANT.array();

impl Type {
    pub const fn of(base: Base) -> Type {
        Type { base, is_array: false }
    }

    pub const fn internal(rust: &'static str) -> Type {
        Type::of(Base::Internal(rust))
    }

    pub fn sorter_of(base: Base) -> Type {
        Type::of(Base::Sorter(Type::of(base).row().map_or("", |row| row.3)))
    }

    pub fn named(keyword: &str) -> Option<Type> {
        BASES.iter().find(|base| base.1 == keyword).map(|base| Type::of(base.0))
    }

    pub const fn array(self) -> Type {
        Type { is_array: !matches!(self.base, Base::Faulty), ..self }
    }

    pub fn element(self) -> Type {
        Type::of(self.base)
    }

    fn row(self) -> Option<&'static (Base, &'static str, i32, &'static str)> {
        BASES.iter().find(|base| base.0 == self.base)
    }

    pub fn id(self) -> i32 {
        self.row().map_or(2, |row| row.2) | if self.is_array { 0x80 } else { 0 }
    }

    pub fn rust(self) -> String {
        match (self.base, self.row()) {
            (Base::Internal(rust), _) => rust.to_owned(),
            (Base::Sorter(rust), _) => format!("Sorter<{rust}>"),
            (_, Some(row)) if self.is_array => format!("Array<{}>", row.3),
            (_, Some(row)) => row.3.to_owned(),
            _ => "()".to_owned(),
        }
    }

    /// The case of `Variant` that holds it, if a script can name it.
    pub fn case(self) -> Option<String> {
        self.row().filter(|_| !self.is_database())?;
        Some(format!("{:?}{}", self.base, if self.is_array { "Array" } else { "" }))
    }

    pub fn is_copy(self) -> bool {
        self.is_number() || matches!(self, BOOLEAN | DATETIME | NOTHING | NUMBER)
    }

    pub fn is_integer(self) -> bool {
        matches!(self, INTEGER | INTEGER64)
    }

    pub fn is_number(self) -> bool {
        self.is_integer() || matches!(self, MONEY | FLOAT)
    }

    pub fn is_database(self) -> bool {
        matches!(self.base, Base::Table | Base::Schema)
    }

    /// Whether nothing is known about the value until the program runs.
    pub fn is_open(self) -> bool {
        matches!(self, VARIANT | FAULTY)
    }

    pub fn is_ordered(self) -> bool {
        self.is_number() || self.is_open() || matches!(self, STRING | BOOLEAN | DATETIME)
    }

    pub fn is_comparable(self) -> bool {
        self.is_ordered() || matches!(self, BLOB | OBJECT | FUNCTION_PTR)
    }

    /// Whether a value converts by itself, and that cannot fail.
    pub fn widens_to(self, wanted: Type) -> bool {
        match (self, wanted) {
            (INTEGER, INTEGER64 | MONEY | FLOAT) | (INTEGER64 | MONEY, FLOAT) => true,
            (RECORD_ARRAY, RECORD) => true,
            _ => self.is_array && wanted == VARIANT_ARRAY,
        }
    }

    /// Whether `TYPE(value)` converts it.
    pub fn casts_to(self, wanted: Type) -> bool {
        let (from, to) = (self.element(), wanted.element());
        let is_object = |ty| matches!(ty, OBJECT | WEAK_OBJECT);
        self.is_array == wanted.is_array
            && (from == VARIANT
                || from.is_number() && to.is_number()
                || is_object(from) && is_object(to))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.row().map_or("no value", |row| row.1))?;
        out.write_str(if self.is_array { " ARRAY" } else { "" })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Integer(i32),
    Integer64(i64),
    /// In units of 1/100000.
    Money(i64),
    Float(f64),
    Boolean(bool),
    String(Vec<u8>),
}

pub const MONEY_UNIT: i64 = 100_000;

impl Literal {
    pub fn ty(&self) -> Type {
        match self {
            Literal::Integer(_) => INTEGER,
            Literal::Integer64(_) => INTEGER64,
            Literal::Money(_) => MONEY,
            Literal::Float(_) => FLOAT,
            Literal::Boolean(_) => BOOLEAN,
            Literal::String(_) => STRING,
        }
    }

    pub fn default_of(ty: Type) -> Option<Literal> {
        match ty {
            BOOLEAN => Some(Literal::Boolean(false)),
            STRING => Some(Literal::String(Vec::new())),
            _ => Literal::Integer(0).widened(ty),
        }
    }

    pub fn widened(&self, wanted: Type) -> Option<Literal> {
        Some(match (self, wanted) {
            _ if self.ty() == wanted => self.clone(),
            (&Literal::Integer(value), INTEGER64) => Literal::Integer64(value.into()),
            (&Literal::Integer(value), MONEY) => Literal::Money(i64::from(value) * MONEY_UNIT),
            (&Literal::Integer(value), FLOAT) => Literal::Float(value.into()),
            (&Literal::Integer64(value), FLOAT) => Literal::Float(value as f64),
            (&Literal::Money(value), FLOAT) => Literal::Float(value as f64 / MONEY_UNIT as f64),
            _ => return None,
        })
    }

    pub fn whole_number(&self) -> Option<i64> {
        match *self {
            Literal::Integer(value) => Some(value.into()),
            Literal::Integer64(value) => Some(value),
            _ => None,
        }
    }
}
