//! STRING.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

const SHORT: usize = 14;

/// A STRING: any bytes, which are usually UTF-8. It is cheap to clone.
#[derive(Clone)]
pub struct Text(Bytes);

#[derive(Clone)]
enum Bytes {
    Short(u8, [u8; SHORT]),
    Long(Rc<Vec<u8>>),
}

impl Text {
    /// Its bytes.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        match &self.0 {
            Bytes::Short(length, bytes) => &bytes[..SHORT.min(usize::from(*length))],
            Bytes::Long(bytes) => bytes,
        }
    }

    /// Unlike `hash`, it need not agree with the hash of its bytes. Equal texts have one form.
    #[inline]
    pub(crate) fn hash_quickly(&self, state: &mut impl Hasher) {
        match &self.0 {
            Bytes::Short(_, bytes) => state.write(bytes),
            Bytes::Long(bytes) => state.write(bytes),
        }
    }
}

#[doc(hidden)]
impl Text {
    #[inline]
    pub fn length(&self) -> i32 {
        self.len() as i32
    }

    pub fn push(&mut self, more: &[u8]) {
        match &mut self.0 {
            Bytes::Long(bytes) => Rc::make_mut(bytes).extend_from_slice(more),
            Bytes::Short(length, bytes) => {
                let (start, end) = (usize::from(*length), usize::from(*length) + more.len());
                if end <= SHORT {
                    bytes[start..end].copy_from_slice(more);
                    *length = end as u8;
                } else {
                    let mut all = Vec::with_capacity(end.max(4 * SHORT));
                    all.extend_from_slice(&bytes[..start]);
                    all.extend_from_slice(more);
                    self.0 = Bytes::Long(Rc::new(all));
                }
            }
        }
    }

    #[inline]
    pub fn is_among(&self, choices: &[&str]) -> bool {
        choices.iter().any(|choice| self == choice)
    }

    pub fn append(&mut self, pieces: &[&dyn Piece]) {
        pieces.iter().for_each(|piece| piece.add_to(self));
    }
}

/// An operand of `||`.
pub trait Piece {
    fn add_to(&self, text: &mut Text);
}

impl Piece for Text {
    fn add_to(&self, text: &mut Text) {
        text.push(self);
    }
}

impl Piece for &str {
    fn add_to(&self, text: &mut Text) {
        text.push(self.as_bytes());
    }
}

impl Piece for i64 {
    fn add_to(&self, text: &mut Text) {
        text.push(itoa::Buffer::new().format(*self).as_bytes());
    }
}

impl Piece for i32 {
    fn add_to(&self, text: &mut Text) {
        i64::from(*self).add_to(text);
    }
}

pub fn join(pieces: &[&dyn Piece]) -> Text {
    let mut text = Text::default();
    text.append(pieces);
    text
}

/// In the mask, `*` stands for any bytes and `?` for one.
pub fn like(text: &[u8], mask: &[u8]) -> bool {
    let (mut at, mut next, mut star) = (0, 0, None);
    while at < text.len() {
        match (mask.get(next), star) {
            (Some(b'*'), _) => {
                next += 1;
                star = Some((at, next));
            }
            (Some(&byte), _) if byte == b'?' || byte == text[at] => (at, next) = (at + 1, next + 1),
            (_, Some((from, after))) => {
                (at, next) = (from + 1, after);
                star = Some((at, next));
            }
            (_, None) => return false,
        }
    }
    mask[next..].iter().all(|&byte| byte == b'*')
}

impl Default for Text {
    #[inline]
    fn default() -> Text {
        Text(Bytes::Short(0, [0; SHORT]))
    }
}

impl Deref for Text {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl AsRef<[u8]> for Text {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl From<&[u8]> for Text {
    #[inline]
    fn from(bytes: &[u8]) -> Text {
        if bytes.len() > SHORT {
            return bytes.to_vec().into();
        }
        let mut short = [0; SHORT];
        short[..bytes.len()].copy_from_slice(bytes);
        Text(Bytes::Short(bytes.len() as u8, short))
    }
}

impl<const N: usize> From<&[u8; N]> for Text {
    #[inline]
    fn from(bytes: &[u8; N]) -> Text {
        bytes.as_slice().into()
    }
}

impl From<Vec<u8>> for Text {
    fn from(bytes: Vec<u8>) -> Text {
        if bytes.len() <= SHORT {
            bytes.as_slice().into()
        } else {
            Text(Bytes::Long(Rc::new(bytes)))
        }
    }
}

impl From<&str> for Text {
    #[inline]
    fn from(text: &str) -> Text {
        text.as_bytes().into()
    }
}

impl From<String> for Text {
    fn from(text: String) -> Text {
        text.into_bytes().into()
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Text) -> bool {
        match (&self.0, &other.0) {
            // What follows a short text's end is all zeros.
            (Bytes::Short(length, bytes), Bytes::Short(other, same)) => {
                length == other && bytes == same
            }
            _ => self.as_bytes() == other.as_bytes(),
        }
    }
}

impl PartialEq<&str> for Text {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

impl PartialEq<[u8]> for Text {
    fn eq(&self, other: &[u8]) -> bool {
        self.as_bytes() == other
    }
}

impl<const N: usize> PartialEq<[u8; N]> for Text {
    fn eq(&self, other: &[u8; N]) -> bool {
        self.as_bytes() == other
    }
}

impl Eq for Text {}

impl PartialOrd for Text {
    #[inline]
    fn partial_cmp(&self, other: &Text) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Text {
    #[inline]
    fn cmp(&self, other: &Text) -> Ordering {
        self.as_bytes().cmp(other)
    }
}

impl Hash for Text {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_bytes().hash(state);
    }
}

impl std::borrow::Borrow<[u8]> for Text {
    fn borrow(&self) -> &[u8] {
        self
    }
}

/// Bytes that are not UTF-8 show as `U+FFFD`.
impl fmt::Display for Text {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        String::from_utf8_lossy(self).fmt(out)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(&String::from_utf8_lossy(self), out)
    }
}
