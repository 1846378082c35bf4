//! DATETIME and BLOB.

use super::Text;

/// A DATETIME, in UTC and to the millisecond.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DateTime(pub(crate) i64);

impl DateTime {
    pub(crate) const DAY: i64 = 86_400_000;
    /// Day 1 is 1 January of the year 1.
    const UNIX_EPOCH: i64 = 719_163 * DateTime::DAY;
    pub(crate) const MAX: DateTime = DateTime((i32::MAX as i64 + 1) * DateTime::DAY - 1);

    /// The moment so many milliseconds after the start of 1970.
    pub fn from_unix_millis(millis: i64) -> DateTime {
        DateTime(millis.saturating_add(DateTime::UNIX_EPOCH).clamp(0, DateTime::MAX.0))
    }

    /// The milliseconds since the start of 1970.
    pub fn unix_millis(self) -> i64 {
        self.0 - DateTime::UNIX_EPOCH
    }
}

/// A BLOB. Its bytes are in memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Blob(pub(crate) Option<std::rc::Rc<Text>>);

impl Blob {
    /// Its bytes.
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_ref().map_or(&[], |text| text)
    }

    pub(crate) fn of(text: Text) -> Blob {
        Blob((!text.is_empty()).then(|| text.into()))
    }

    /// It shares the bytes.
    pub(crate) fn text(&self) -> Text {
        self.0.as_deref().cloned().unwrap_or_default()
    }

    #[doc(hidden)]
    pub fn length(&self) -> i32 {
        self.as_bytes().len() as i32
    }
}

impl From<Vec<u8>> for Blob {
    fn from(bytes: Vec<u8>) -> Blob {
        Blob::of(bytes.into())
    }
}
