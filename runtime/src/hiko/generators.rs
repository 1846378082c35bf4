//! The iterators that generators become.

/// A generator that may pause inside a `try` with a `finally`. Dropping it resumes it once more, and
/// tells it to leave.
pub struct Closing<T, F: FnMut(bool) -> Option<T>>(F);

impl<T, F: FnMut(bool) -> Option<T>> Closing<T, F> {
    #[inline]
    pub fn new(resume: F) -> Self {
        Closing(resume)
    }
}

impl<T, F: FnMut(bool) -> Option<T>> Iterator for Closing<T, F> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        (self.0)(false)
    }
}

impl<T, F: FnMut(bool) -> Option<T>> Drop for Closing<T, F> {
    fn drop(&mut self) {
        (self.0)(true);
    }
}

/// For a generator's call of itself.
#[inline]
pub fn boxed<'a, T>(generator: impl Iterator<Item = T> + 'a) -> Box<dyn Iterator<Item = T> + 'a> {
    Box::new(generator)
}
