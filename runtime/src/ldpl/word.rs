//! A number of edition 5 in 64 bits, so that it stays in a register and a list of them is no larger
//! than one of floats.
//!
//! | low bits | the word |
//! |---|---|
//! | `0` | An integer of 63 bits, doubled. |
//! | `01` | A float, rotated so that two bits of its exponent are the tag. |
//! | `11` | The address of a [`Boxed`] in an `Arc`, of which the word owns one count. |
//!
//! The floats that fit are those from about 1e-38 to 1e38 in size, zeros, infinities and NaNs. The
//! scheme is from "Float Self-Tagging", by Melançon, Feeley and Serrano.
#![allow(unsafe_code)]

use num_bigint::BigInt;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr;
use std::sync::Arc;

const TAG: u64 = 0b11;
const FLOAT: u64 = 0b01;
const BOXED: u64 = 0b11;
const ROTATION: u32 = 4;
/// Added to a float whose exponent starts with 0000, 0111, 1000 or 1111, this leaves the tag in the
/// middle two of those bits.
const BIAS: u64 = (1 << 59) + (FLOAT << 60);

/// A value that no word can hold.
#[repr(align(8))]
pub enum Boxed {
    Integer(BigInt),
    Float(f64),
}

pub enum View<'a> {
    Small(i64),
    Float(f64),
    Big(&'a BigInt),
}

pub struct Word(u64);

impl Word {
    #[inline(always)]
    pub fn small(value: i64) -> Option<Word> {
        value.checked_add(value).map(Word::from_doubled)
    }

    /// The small integer `doubled / 2`.
    #[inline(always)]
    pub fn from_doubled(doubled: i64) -> Word {
        Word(doubled as u64 & !1)
    }

    #[inline(always)]
    pub fn float(value: f64) -> Word {
        let bits = value.to_bits().wrapping_add(BIAS).rotate_left(ROTATION);
        if bits & TAG == FLOAT { Word(bits) } else { Word::boxed_float(value) }
    }

    #[cold]
    #[inline(never)]
    fn boxed_float(value: f64) -> Word {
        Word::boxed(Boxed::Float(value))
    }

    pub fn boxed(value: Boxed) -> Word {
        Word(Arc::into_raw(Arc::new(value)).expose_provenance() as u64 | BOXED)
    }

    #[inline(always)]
    pub fn to_small(&self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 as i64 >> 1)
    }

    /// Twice each integer, if both are small.
    #[inline(always)]
    pub fn both_doubled(&self, other: &Word) -> Option<(i64, i64)> {
        ((self.0 | other.0) & 1 == 0).then_some((self.0 as i64, other.0 as i64))
    }

    /// The float, if that is what the word itself holds.
    #[inline(always)]
    pub fn to_float(&self) -> Option<f64> {
        let bits = self.0.rotate_right(ROTATION).wrapping_sub(BIAS);
        (self.0 & TAG == FLOAT).then_some(f64::from_bits(bits))
    }

    #[inline(always)]
    fn is_boxed(&self) -> bool {
        self.0 & TAG == BOXED
    }

    #[inline]
    pub fn view(&self) -> View<'_> {
        if let Some(small) = self.to_small() {
            return View::Small(small);
        }
        if let Some(float) = self.to_float() {
            return View::Float(float);
        }
        // SAFETY: only the boxed tag is left, and the word's count lasts as long as the borrow.
        match unsafe { &*address(self.0) } {
            Boxed::Integer(big) => View::Big(big),
            Boxed::Float(float) => View::Float(*float),
        }
    }

    #[inline(always)]
    pub fn by_ref(&self) -> WordRef<'_> {
        WordRef(ManuallyDrop::new(Word(self.0)), PhantomData)
    }
}

/// A borrow of a word that is passed by value. Passing its address to a slow path would keep the
/// variable in memory on the fast path too.
pub struct WordRef<'a>(ManuallyDrop<Word>, PhantomData<&'a Word>);

impl Deref for WordRef<'_> {
    type Target = Word;

    #[inline(always)]
    fn deref(&self) -> &Word {
        &self.0
    }
}

#[inline(always)]
fn address(bits: u64) -> *const Boxed {
    ptr::with_exposed_provenance((bits & !TAG) as usize)
}

impl Clone for Word {
    #[inline(always)]
    fn clone(&self) -> Word {
        #[cold]
        #[inline(never)]
        fn retain(word: WordRef) {
            // SAFETY: the word is boxed, so its address is from `Arc::into_raw` and still counted.
            unsafe { Arc::increment_strong_count(address(word.0.0)) }
        }
        if self.is_boxed() {
            retain(self.by_ref());
        }
        Word(self.0)
    }
}

impl Drop for Word {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn release(bits: u64) {
            // SAFETY: the word is boxed, and gives up its own count as it is dropped.
            unsafe { Arc::decrement_strong_count(address(bits)) }
        }
        if self.is_boxed() {
            release(self.0);
        }
    }
}
