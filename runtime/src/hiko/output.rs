//! A buffer in front of standard output, for a standalone program that prints fast into a pipe or a file.
//!
//! Output goes straight through until `DIRECT_PRINTS` have been made. From then on it is buffered,
//! and a thread flushes it every `TICK`, so a prompt is seen although nothing says that the program
//! now waits. Once a tick passes with no output, that thread ends and the count starts again.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::mem::take;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

const DIRECT_PRINTS: usize = 1000;
const TICK: Duration = Duration::from_millis(1);
const CAPACITY: usize = 32 << 10;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Off,
    /// With the number of prints before buffering starts.
    Direct(usize),
    Buffering,
}

struct Buffer {
    mode: Mode,
    bytes: Vec<u8>,
    /// Whether anything was printed in this tick.
    is_active: bool,
    /// Waits to be reported by a thread of the program's own.
    error: Option<io::Error>,
}

static BUFFER: Mutex<Buffer> =
    Mutex::new(Buffer { mode: Mode::Off, bytes: Vec::new(), is_active: false, error: None });

/// Whoever writes, or changes the mode, takes the lock of standard output before this one.
fn buffer() -> MutexGuard<'static, Buffer> {
    BUFFER.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Buffer {
    fn drain(&mut self) {
        if !self.bytes.is_empty() {
            self.error = self.error.take().or(io::stdout().write_all(&self.bytes).err());
            self.bytes.clear();
        }
    }
}

/// Does not hold the buffer's lock between pieces, since a value may print while it is formatted.
struct Appender;

impl fmt::Write for Appender {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut buffer = buffer();
        buffer.bytes.extend_from_slice(text.as_bytes());
        if buffer.bytes.len() >= CAPACITY {
            buffer.drain();
        }
        Ok(())
    }
}

pub(super) fn start() {
    if !io::stdout().is_terminal() {
        buffer().mode = Mode::Direct(DIRECT_PRINTS);
    }
}

pub(super) fn stop() {
    if buffer().mode == Mode::Off {
        return;
    }
    let _stdout = io::stdout().lock();
    let mut buffer = buffer();
    buffer.mode = Mode::Off;
    buffer.drain();
}

/// Leaves a failure to be reported later, so a panic hook may call it.
pub(super) fn drain() {
    if !buffer().bytes.is_empty() {
        let _stdout = io::stdout().lock();
        buffer().drain();
    }
}

/// Fails as `print!` does.
fn report(error: Option<io::Error>) {
    if let Some(error) = error {
        panic!("failed printing to stdout: {error}");
    }
}

pub(super) fn flush() {
    drain();
    let error = buffer().error.take();
    report(error);
}

/// For the argument of `process::exit`. A thread-local value may still print after that.
pub fn after_flush<T>(value: T) -> T {
    stop();
    flush();
    value
}

fn flush_while_active() {
    loop {
        thread::sleep(TICK);
        let _stdout = io::stdout().lock();
        let mut buffer = buffer();
        buffer.drain();
        if !take(&mut buffer.is_active) {
            if buffer.mode == Mode::Buffering {
                buffer.mode = Mode::Direct(DIRECT_PRINTS);
            }
            return;
        }
    }
}

pub fn print_to_stdout(text: fmt::Arguments<'_>, end: &str) {
    let _stdout = io::stdout().lock();
    let mut buffer = buffer();
    buffer.mode = match buffer.mode {
        Mode::Direct(0) => {
            thread::Builder::new().spawn(flush_while_active).map_or(Mode::Off, |_| Mode::Buffering)
        }
        Mode::Direct(left) => Mode::Direct(left - 1),
        mode => mode,
    };
    buffer.is_active = true;
    let (mode, error) = (buffer.mode, buffer.error.take());
    drop(buffer);
    report(error);
    if mode == Mode::Buffering {
        let written = fmt::write(&mut Appender, format_args!("{text}{end}"));
        written.expect("a formatting trait implementation returned an error");
    } else {
        print!("{}{end}", InOrder(text));
    }
}

pub fn print_to_stderr(text: fmt::Arguments<'_>, end: &str) {
    // Taken first, as everywhere, since a drain may need it while standard error is locked.
    let _stdout = io::stdout().lock();
    flush();
    eprint!("{}{end}", InOrder(text));
}

/// Flushes before each piece of a text that is not buffered, and after the last, in case a value
/// printed while it was formatted.
struct InOrder<'a>(fmt::Arguments<'a>);

impl fmt::Display for InOrder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        struct Pieces<'a, 'b>(&'a mut fmt::Formatter<'b>);
        impl fmt::Write for Pieces<'_, '_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                drain();
                self.0.write_str(text)
            }
        }
        fmt::write(&mut Pieces(f), self.0).inspect(|()| drain())
    }
}

#[doc(hidden)]
#[macro_export]
macro_rules! __hiko_print {
    ($($text:tt)*) => {{ $crate::hiko::print_to_stdout(::core::format_args!($($text)*), ""); }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __hiko_println {
    () => { $crate::__hiko_println!("") };
    ($($text:tt)*) => {{ $crate::hiko::print_to_stdout(::core::format_args!($($text)*), "\n"); }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __hiko_eprint {
    ($($text:tt)*) => {{ $crate::hiko::print_to_stderr(::core::format_args!($($text)*), ""); }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __hiko_eprintln {
    () => { $crate::__hiko_eprintln!("") };
    ($($text:tt)*) => {{ $crate::hiko::print_to_stderr(::core::format_args!($($text)*), "\n"); }};
}
