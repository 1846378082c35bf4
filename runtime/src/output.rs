//! Where a program with one thread prints: standard output, or a writer of its host's.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::rc::Rc;

const BUFFER_BYTES: usize = 8192;

/// It buffers, so call `flush` before reading input, writing to standard error, or returning to a host.
pub struct Output {
    buffer: Vec<u8>,
    sink: Box<dyn Write>,
    by_lines: bool,
    ends_process: bool,
}

impl Default for Output {
    fn default() -> Output {
        let mut output = Output::to(io::stdout());
        output.by_lines = io::stdout().is_terminal();
        output
    }
}

impl Output {
    pub fn to(sink: impl Write + 'static) -> Output {
        Output { buffer: Vec::new(), sink: Box::new(sink), by_lines: false, ends_process: false }
    }

    /// For a program that has the process to itself, and so ends it when it cannot print.
    pub fn standalone() -> Output {
        let mut output = Output::default();
        output.ends_process = true;
        output
    }

    pub fn capturing() -> (Output, Captured) {
        let bytes = Rc::<RefCell<Vec<u8>>>::default();
        (Output::to(Capturing(bytes.clone())), Captured(bytes))
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() >= BUFFER_BYTES || (self.by_lines && bytes.contains(&b'\n')) {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        if self.buffer.is_empty() {
            return;
        }
        let written = self.sink.write_all(&self.buffer).and_then(|()| self.sink.flush());
        self.buffer.clear();
        match written {
            Err(error) if self.ends_process && error.kind() == io::ErrorKind::BrokenPipe => {
                std::process::exit(crate::CLOSED_PIPE_STATUS.into())
            }
            Err(error) if self.ends_process => {
                let _ = writeln!(io::stderr(), "error: cannot write the output: {error}");
                std::process::exit(1)
            }
            _ => {}
        }
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        self.flush();
    }
}

/// A program's output, as `capture_output` collects it.
#[derive(Debug)]
pub struct Captured(Rc<RefCell<Vec<u8>>>);

impl Captured {
    /// Removes and returns what has been printed so far. Bytes that are not UTF-8 become `U+FFFD`.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&self.take_bytes()).into_owned()
    }

    /// Removes and returns what has been printed so far, exactly.
    pub fn take_bytes(&self) -> Vec<u8> {
        self.0.take()
    }
}

struct Capturing(Rc<RefCell<Vec<u8>>>);

impl Write for Capturing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
