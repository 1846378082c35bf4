//! The core `wh::` libraries. The transpiler has their declarations.

mod arguments;
mod arrays;
mod base32;
mod blobs;
mod console;
mod cron;
mod date_reader;
mod date_writer;
pub(super) mod dates;
#[cfg(feature = "harescript-deflate")]
mod deflate;
mod disk;
mod disk_files;
mod dumps;
mod encodings;
pub(super) mod exceptions;
#[cfg(feature = "harescript-crypto")]
mod hashes;
mod joins;
mod json_lexer;
mod json_objects;
mod json_reader;
pub(super) mod json_writer;
mod languages;
mod markup;
mod numbers;
mod options;
mod packets;
mod parser;
mod paths;
mod pipe;
mod processes;
mod records;
mod reflection;
mod regex;
mod regex_syntax;
pub(super) mod streams;
mod strings;
#[cfg(feature = "harescript-zones")]
mod zones;

/// Each function and object type, under its name in Rust's case.
pub mod wh {
    #[cfg(feature = "harescript-deflate")]
    pub use super::deflate::*;
    #[cfg(feature = "harescript-crypto")]
    pub use super::hashes::*;
    #[cfg(feature = "harescript-zones")]
    pub use super::zones::*;
    pub use super::{
        arguments::*, arrays::*, base32::*, blobs::*, console::*, cron::*, date_reader::*,
        date_writer::*, dates::*, disk::*, disk_files::*, dumps::*, encodings::*, exceptions::*,
        joins::*, json_objects::*, json_reader::*, json_writer::*, languages::*, markup::*,
        numbers::*, options::*, packets::*, parser::*, paths::*, processes::*, records::*,
        reflection::*, regex::*, streams::*, strings::*,
    };
    pub use crate::harescript::tasks::{cancellation::*, promise::*, waiting::*};
}

/// The members of all the runtime's object types, and whether each is a method. The transpiler has
/// a copy, which a test compares with this.
pub fn built_in_members() -> std::collections::BTreeSet<(&'static str, bool)> {
    use super::tasks::{ASYNC_GENERATOR, GENERATOR, cancellation::TOKEN};
    use wh::*;
    let classes = [
        &ASYNC_GENERATOR,
        &CANCELLATION_TOKEN_SOURCE,
        &EXCEPTION,
        &GENERATOR,
        &INVALID_OPTION_EXCEPTION,
        &JSON_ARRAY,
        &JSON_OBJECT,
        &JS_REGEX,
        &OPERATION_CANCELLED_EXCEPTION,
        &PROMISE_BASE,
        &REGEX,
        &STRING_PARSER,
        &TOKEN,
    ];
    classes.iter().flat_map(|class| class.members).map(prelude::Member::outline).collect()
}

/// What every module of the library imports.
mod prelude {
    pub(super) use crate::harescript::halt::{Halt, Result, fatal, throw};
    pub(super) use crate::harescript::objects::*;
    pub(super) use crate::harescript::values::*;
    pub(super) use crate::harescript::vm::Context;

    /// A cell's or a member's name, in the upper case in which it is stored.
    pub(super) fn key(name: &[u8]) -> Text {
        Text::upper_case(name)
    }

    /// Bytes that are not UTF-8 become `U+FFFD`.
    pub(super) fn lossy(text: &[u8]) -> std::borrow::Cow<'_, str> {
        String::from_utf8_lossy(text)
    }

    /// The cell if there is one, or else `default`.
    pub(super) fn option<T: Value>(options: &Record, name: &str, default: T) -> Result<T> {
        options.find(name.as_bytes()).map_or(Ok(default), Variant::cast)
    }

    /// A public method of a type of the runtime's.
    macro_rules! method {
        ($name:literal ($($parameter:ident),*) $(optional $optional:literal)?
            -> $returns:expr, $code:expr) => {
            Member::method(
                Function::new($name, &[$(Type::$parameter),*], $returns, $code)$(.optional($optional))?
            ).public()
        };
    }

    pub(super) use method;
}
