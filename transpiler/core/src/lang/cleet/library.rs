//! The library's classes and their members, as a table. The runtime has the Rust for each.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Object,
    String,
    Exception,
    MessageException,
    ContinueException,
    NilException,
    IndexException,
    ArithmeticException,
    FormatException,
    FileException,
    File,
    Stream,
    Lines,
    LinesIterator,
    StringIterator,
    ExitRequest,
    // These three are made for each element type that a script names.
    Array,
    ArrayIterator,
    Dictionary,
}

use Builtin::*;

impl Builtin {
    /// Those with no element type, in the order above.
    pub const PLAIN: [Builtin; 16] = [
        Object,
        String,
        Exception,
        MessageException,
        ContinueException,
        NilException,
        IndexException,
        ArithmeticException,
        FormatException,
        FileException,
        File,
        Stream,
        Lines,
        LinesIterator,
        StringIterator,
        ExitRequest,
    ];
    pub const COLLECTIONS: [Builtin; 3] = [Array, ArrayIterator, Dictionary];

    /// In a script, and in the runtime too but for `String`.
    pub fn name(self) -> std::string::String {
        format!("{self:?}")
    }

    pub fn base(self) -> Option<Builtin> {
        match self {
            Object => None,
            MessageException | ContinueException | NilException | IndexException
            | ArithmeticException | FormatException | FileException => Some(Exception),
            _ => Some(Object),
        }
    }

    /// Whether only the library makes them.
    pub fn has_no_create(self) -> bool {
        matches!(
            self,
            Stream | Lines | LinesIterator | StringIterator | ArrayIterator | ExitRequest
        )
    }

    /// Its own, without its base's.
    pub fn members(self) -> impl Iterator<Item = &'static Member> {
        MEMBERS.iter().filter(move |member| member.classes.contains(&self))
    }

    pub fn member(self, name: &str) -> Option<&'static Member> {
        self.members().find(|member| member.name == name)
    }
}

/// A type in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Nothing,
    Int,
    Float,
    Bool,
    Of(Builtin),
    Strings,
    /// The `T` of the `TArray` or `TDictionary` at hand.
    Element,
    ElementIterator,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Member {
    classes: &'static [Builtin],
    pub name: &'static str,
    pub parameters: &'static [Shape],
    pub result: Shape,
    /// If there is one, the Rust returns a `Result`.
    pub throws: Option<Builtin>,
    /// The runtime's function for it, if it is no method there. Such a member gives way to any name
    /// of the script's.
    pub function: Option<&'static str>,
}

/// The names of `a[i]` and `a[i] = v`, which no script can spell.
pub const GET: &str = "[]";
pub const SET: &str = "[]=";

impl Member {
    pub fn rust_name(&self) -> std::string::String {
        match self.name {
            GET => "get".into(),
            SET => "set".into(),
            // A call that may reach a script's own `message` is a `Callee::Message`.
            "message" => "own_message".into(),
            name => name.replace('-', "_"),
        }
    }

    pub fn only_reads(&self) -> bool {
        self.result != Nothing && !["pop", "read-line"].contains(&self.name)
    }

    const fn by(self, function: &'static str) -> Member {
        Member { function: Some(function), ..self }
    }

    const fn throws(self, exception: Builtin) -> Member {
        Member { throws: Some(exception), ..self }
    }
}

const fn member(
    classes: &'static [Builtin],
    name: &'static str,
    parameters: &'static [Shape],
    result: Shape,
) -> Member {
    Member { classes, name, parameters, result, throws: None, function: None }
}

use Shape::{Bool, Element, ElementIterator, Float, Int, Nothing, Of, Strings};
const TEXT: Shape = Of(String);
const ITERATORS: &[Builtin] = &[ArrayIterator, LinesIterator, StringIterator];

static MEMBERS: &[Member] = &[
    member(&[String, Array, Dictionary], "length", &[], Int),
    member(&[String, Array], "is-empty", &[], Bool),
    member(&[String], "substring", &[Int, Int], TEXT).throws(IndexException),
    member(&[String], "contains", &[TEXT], Bool),
    member(&[String], "starts-with", &[TEXT], Bool),
    member(&[String], "split", &[TEXT], Strings),
    member(&[String], "trim", &[], TEXT),
    member(&[String], "int", &[], Int).throws(FormatException),
    member(&[String], "lines", &[], Of(Lines)),
    member(&[String], "iterator", &[], Of(StringIterator)),
    member(&[String], "write", &[], Nothing),
    member(&[Array], GET, &[Int], Element).throws(IndexException),
    member(&[Array], SET, &[Int, Element], Nothing).throws(IndexException),
    member(&[Array], "append", &[Element], Nothing),
    member(&[Array], "pop", &[], Element).throws(IndexException),
    member(&[Array], "iterator", &[], ElementIterator),
    member(&[Dictionary], GET, &[TEXT], Element).throws(IndexException),
    member(&[Dictionary], SET, &[TEXT, Element], Nothing),
    member(&[Dictionary], "has", &[TEXT], Bool),
    member(&[Dictionary], "remove", &[TEXT], Nothing).throws(IndexException),
    member(&[Dictionary], "keys", &[], Strings),
    member(&[Lines], "iterator", &[], Of(LinesIterator)),
    member(ITERATORS, "is-done", &[], Bool),
    member(ITERATORS, "go-forward", &[], Nothing),
    member(&[ArrayIterator], "current-item", &[], Element).throws(IndexException),
    member(&[LinesIterator, StringIterator], "current-item", &[], TEXT).throws(IndexException),
    member(&[File, MessageException], "create", &[TEXT], Nothing),
    member(&[File], "contents", &[], TEXT).throws(FileException),
    member(&[File], "set-contents", &[TEXT], Nothing).throws(FileException),
    member(&[File], "exists", &[], Bool),
    member(&[File], "stream", &[], Of(Stream)).throws(FileException),
    member(&[Stream], "read-line", &[], TEXT),
    member(&[Stream], "is-done", &[], Bool),
    member(&[Exception], "message", &[], TEXT),
    member(&[ExitRequest], "status", &[], Int),
    member(&[String], "write-error", &[], Nothing).by("write_error"),
    member(&[String], "ends-with", &[TEXT], Bool).by("ends_with"),
    member(&[String], "index-of", &[TEXT], Int).by("index_of"),
    member(&[String], "last-index-of", &[TEXT], Int).by("last_index_of"),
    member(&[String], "index-from", &[TEXT, Int], Int).by("index_from").throws(IndexException),
    member(&[String], "replace", &[TEXT, TEXT], TEXT).by("replace"),
    member(&[String], "upper-case", &[], TEXT).by("upper_case"),
    member(&[String], "lower-case", &[], TEXT).by("lower_case"),
    member(&[String], "float", &[], Float).by("float").throws(FormatException),
    member(&[Array], "index-of", &[Element], Int).by("position"),
    member(&[Array], "contains", &[Element], Bool).by("contains"),
    member(&[Array], "replace", &[Element, Element], Nothing).by("replace_all"),
    member(&[Array], "join", &[TEXT], TEXT).by("join_all"),
    member(&[Array], "reverse", &[], Nothing).by("reverse"),
    member(&[Array], "sort", &[], Nothing).by("sort"),
];

/// The functions outside any class.
pub static FUNCTIONS: &[Member] = &[
    member(&[], "standard-input", &[], Of(Stream)).by("standard_input"),
    member(&[], "arguments", &[], Strings).by("arguments"),
    member(&[], EXIT, &[Int], Of(ExitRequest)).by("exit_request"),
];

/// It is a statement, which throws what the function gives.
pub const EXIT: &str = "exit";

/// `number.string(decimals)`
pub static WITH_DECIMALS: Member = member(&[], "string", &[Float, Int], TEXT).by("with_decimals");
