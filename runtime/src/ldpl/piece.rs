//! Whatever can stand where LDPL wants a text: literals, texts, numbers, and tuples of them.

use super::number::Number;
use super::numeral;
use super::text::Text;
use std::borrow::Cow;

pub trait Piece {
    fn append_to(&self, text: &mut Text);

    /// Writes the piece as DISPLAY shows it.
    #[inline]
    fn show(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.as_text().as_bytes());
    }

    #[inline]
    fn as_text(&self) -> Cow<'_, Text> {
        let mut text = Text::new();
        self.append_to(&mut text);
        Cow::Owned(text)
    }
}

impl Piece for Text {
    #[inline(always)]
    fn append_to(&self, text: &mut Text) {
        text.push_text(self);
    }

    fn show(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.as_bytes());
    }

    #[inline]
    fn as_text(&self) -> Cow<'_, Text> {
        Cow::Borrowed(self)
    }
}

impl Piece for str {
    #[inline]
    fn append_to(&self, text: &mut Text) {
        text.push_bytes(self.as_bytes());
    }

    fn show(&self, out: &mut Vec<u8>) {
        out.extend_from_slice(self.as_bytes());
    }
}

/// A number of edition 4, which DISPLAY and conversion to text format differently.
impl Piece for f64 {
    fn append_to(&self, text: &mut Text) {
        numeral::append_decimals(*self, 10, text);
    }

    fn show(&self, out: &mut Vec<u8>) {
        numeral::significant_digits(*self).show(out);
    }
}

/// A whole number that is shown in full.
impl Piece for i64 {
    fn append_to(&self, text: &mut Text) {
        numeral::append_integer(*self, text);
    }
}

impl Piece for Number {
    fn append_to(&self, text: &mut Text) {
        self.append_numeral(text);
    }
}

impl<P: Piece + ?Sized> Piece for &P {
    #[inline(always)]
    fn append_to(&self, text: &mut Text) {
        (**self).append_to(text);
    }

    #[inline]
    fn show(&self, out: &mut Vec<u8>) {
        (**self).show(out);
    }

    #[inline]
    fn as_text(&self) -> Cow<'_, Text> {
        (**self).as_text()
    }
}

macro_rules! tuples {
    ($last:ident) => {};
    ($first:ident $($rest:ident)+) => {
        #[allow(non_snake_case)]
        impl<$first: Piece, $($rest: Piece),+> Piece for ($first, $($rest),+) {
            #[inline]
            fn append_to(&self, text: &mut Text) {
                let ($first, $($rest),+) = self;
                $first.append_to(text);
                $($rest.append_to(text);)+
            }

            #[inline]
            fn show(&self, out: &mut Vec<u8>) {
                let ($first, $($rest),+) = self;
                $first.show(out);
                $($rest.show(out);)+
            }
        }
        tuples!($($rest)+);
    };
}

tuples!(A B C D E F G H I J K L M N O P);
