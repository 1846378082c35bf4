//! The operands of a string `+`. They are joined or written in one go, with no strings in between.

use super::Text;
use std::fmt::{self, Write};

/// A string, a value that stands for its `string`, or a tuple of pieces.
pub trait Piece: Sized {
    fn each_part(self, take: &mut impl FnMut(&str));

    #[inline]
    fn add_to(self, text: &mut Text) {
        self.each_part(&mut |part| text.push_str(part));
    }
}

#[inline]
pub fn join(pieces: impl Piece) -> Text {
    let mut text = Text::default();
    text.push(pieces);
    text
}

impl Piece for &str {
    #[inline]
    fn each_part(self, take: &mut impl FnMut(&str)) {
        take(self);
    }
}

impl Piece for &Text {
    #[inline]
    fn each_part(self, take: &mut impl FnMut(&str)) {
        take(self);
    }

    #[inline]
    fn add_to(self, text: &mut Text) {
        text.push_text(self);
    }
}

impl Piece for bool {
    fn each_part(self, take: &mut impl FnMut(&str)) {
        take(if self { "true" } else { "false" });
    }
}

impl Piece for i64 {
    fn each_part(self, take: &mut impl FnMut(&str)) {
        take(itoa::Buffer::new().format(self));
    }

    #[inline(never)]
    fn add_to(self, text: &mut Text) {
        self.each_part(&mut |digits| text.push_str(digits));
    }
}

impl Piece for f64 {
    /// `Debug` gives the shortest form that reads back, with a `.` or an exponent.
    fn each_part(self, take: &mut impl FnMut(&str)) {
        format_args!("{self:?}").each_part(take);
    }
}

impl Piece for fmt::Arguments<'_> {
    fn each_part(self, take: &mut impl FnMut(&str)) {
        struct Taker<'a>(&'a mut dyn FnMut(&str));
        impl Write for Taker<'_> {
            fn write_str(&mut self, part: &str) -> fmt::Result {
                self.0(part);
                Ok(())
            }
        }
        let _ = Taker(take).write_fmt(self);
    }
}

macro_rules! tuples {
    ($last:ident) => {};
    ($first:ident $($rest:ident)+) => {
        #[allow(non_camel_case_types)]
        impl<$first: Piece, $($rest: Piece),+> Piece for ($first, $($rest),+) {
            #[inline]
            fn each_part(self, take: &mut impl FnMut(&str)) {
                let ($first, $($rest),+) = self;
                $first.each_part(take);
                $($rest.each_part(take);)+
            }

            #[inline]
            fn add_to(self, text: &mut Text) {
                let ($first, $($rest),+) = self;
                $first.add_to(text);
                $($rest.add_to(text);)+
            }
        }
        tuples!($($rest)+);
    };
}

tuples!(a b c d e f g h i j k l m n o p);
