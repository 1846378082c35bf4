//! The arguments, standard input and standard output, which a host can replace for the scripts on its thread.

use super::pieces::Piece;
use super::{Array, Ref, Stream, Text};
use crate::output::Output;
use std::cell::RefCell;
use std::io::{self, BufReader, Read};
use std::thread::LocalKey;

thread_local! {
    /// With none, each `write` goes straight to `print!`, in order with a host's own output.
    static OUTPUT: RefCell<Option<Output>> = const { RefCell::new(None) };
    static INPUT: RefCell<Option<Ref<Stream>>> = const { RefCell::new(None) };
    static ARGUMENTS: RefCell<Option<Vec<Text>>> = const { RefCell::new(None) };
}

pub fn write(pieces: impl Piece) {
    pieces.each_part(&mut write_part);
}

fn write_part(part: &str) {
    OUTPUT.with_borrow_mut(|output| match output {
        Some(output) => output.write(part.as_bytes()),
        None => print!("{part}"),
    });
}

pub(super) fn flush() {
    OUTPUT.with_borrow_mut(|output| match output {
        Some(output) => output.flush(),
        None => _ = io::Write::flush(&mut io::stdout()),
    });
}

pub fn write_error(text: &str) {
    flush();
    let _ = io::Write::write_all(&mut io::stderr(), text.as_bytes());
}

pub fn arguments() -> Ref<Array<Text>> {
    ARGUMENTS.with_borrow(|arguments| arguments.iter().flatten().cloned().collect())
}

/// Runs `body` with these as the `arguments` of Cleet code on this thread, which otherwise has none.
pub fn with_arguments<T>(
    arguments: impl IntoIterator<Item: Into<Text>>,
    body: impl FnOnce() -> T,
) -> T {
    replacing(&ARGUMENTS, arguments.into_iter().map(Into::into).collect(), body)
}

pub fn standard_input() -> Ref<Stream> {
    let open = || Stream::new(BufReader::new(Prompting));
    INPUT.with_borrow_mut(|input| input.get_or_insert_with(open).clone())
}

/// Standard input that shows any prompt before it waits.
struct Prompting;

impl Read for Prompting {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        flush();
        io::stdin().read(buffer)
    }
}

/// Runs `body`, and gives its result with all that Cleet code on this thread wrote meanwhile.
pub fn capture_output<T>(body: impl FnOnce() -> T) -> (T, String) {
    let (output, captured) = Output::capturing();
    (with_output(output, body), captured.take())
}

/// Runs `body` with `input` as the `standard-input` of Cleet code on this thread.
pub fn with_input<T>(input: impl Read + 'static, body: impl FnOnce() -> T) -> T {
    replacing(&INPUT, Stream::new(BufReader::new(input)), body)
}

pub(super) fn with_output<T>(output: Output, body: impl FnOnce() -> T) -> T {
    replacing(&OUTPUT, output, body)
}

type Setting<V> = &'static LocalKey<RefCell<Option<V>>>;

fn replacing<V, T>(setting: Setting<V>, value: V, body: impl FnOnce() -> T) -> T {
    struct Restore<V: 'static>(Setting<V>, Option<V>);
    impl<V> Drop for Restore<V> {
        fn drop(&mut self) {
            self.0.replace(self.1.take());
        }
    }
    let _restore = Restore(setting, setting.replace(Some(value)));
    body()
}
