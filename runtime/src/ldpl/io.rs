//! A program's standard input and buffered output.

use super::halt::{Halt, Origin, Result};
use super::host::Host;
use super::numeral;
use super::numeric::Numeric;
use super::piece::Piece;
use super::text::Text;
use super::threads::{Thread, lock};
use crate::lines::Site;
use std::io::{self, BufRead, IsTerminal, Write};
use std::process;
use std::sync::Arc;
use std::time::Instant;

const BUFFER: usize = 1 << 15;

/// One thread's input, output and handle on the other threads.
pub struct Io {
    pending: Vec<u8>,
    /// How much output may be buffered. It is 0 on a terminal.
    capacity: usize,
    started: Instant,
    /// Made when the program first uses a thread or a lock.
    pub(super) thread: Option<Thread>,
    /// A standalone program has none.
    pub(super) host: Option<Arc<Host>>,
    /// The last DISPLAY, at which a failed write is reported to a host.
    last_shown: Origin,
    site: Option<Site>,
}

impl Default for Io {
    fn default() -> Io {
        let capacity = if io::stdout().is_terminal() { 0 } else { BUFFER };
        Io {
            pending: Vec::new(),
            capacity,
            started: Instant::now(),
            thread: None,
            host: None,
            last_shown: Origin::START,
            site: None,
        }
    }
}

impl Io {
    pub(super) fn for_thread(&self, thread: Thread) -> Io {
        Io { pending: Vec::new(), thread: Some(thread), host: self.host.clone(), ..*self }
    }

    #[inline]
    pub fn display(&mut self, pieces: impl Piece) {
        pieces.show(&mut self.pending);
        self.write_if_over(self.capacity);
    }

    /// Gives the line of the statement that a hosted program runs next.
    #[inline]
    pub fn at(&mut self, site: impl Into<Site>) {
        self.site = Some(site.into());
    }

    #[track_caller]
    pub(super) fn origin(&self) -> Origin {
        self.site.map_or(Origin::caller(), Origin::Script)
    }

    /// DISPLAY for a host, whose process a failed write must not end.
    #[inline]
    #[track_caller]
    pub fn show(&mut self, pieces: impl Piece) -> Result {
        self.last_shown = self.origin();
        self.display(pieces);
        self.end_if_stopped()
    }

    pub fn flush(&mut self) {
        self.write_if_over(0);
    }

    /// Writes the output if more than `capacity` is waiting. Threads share one buffer, which keeps
    /// their output in order.
    fn write_if_over(&mut self, capacity: usize) {
        let host = self.host.as_deref();
        let written = match &self.thread {
            None => write_beyond(capacity, &mut self.pending, host),
            Some(thread) => {
                let mut common = thread.output();
                if !thread.is_stopped() {
                    common.extend_from_slice(&self.pending);
                }
                self.pending.clear();
                write_beyond(capacity, &mut common, host)
            }
        };
        if let Err(error) = written {
            self.fail_to_write(&error);
        }
    }

    #[cold]
    fn fail_to_write(&mut self, error: &io::Error) {
        let message = format!("cannot write the output: {error}");
        if self.host.is_some() {
            let halt = Halt::error_at(self.last_shown, message);
            self.thread().halt_program(halt);
        } else if error.kind() == io::ErrorKind::BrokenPipe {
            process::exit(crate::CLOSED_PIPE_STATUS.into())
        } else {
            let _ = writeln!(io::stderr(), "error: {message}");
            process::exit(1)
        }
    }

    /// The next line without its line end, or `None` when the input has ended.
    fn read_line(&mut self) -> Option<Vec<u8>> {
        self.flush();
        let mut line = Vec::new();
        let mut read = |input: &mut dyn BufRead| {
            self.end_if_stopped().ok()?;
            input.read_until(b'\n', &mut line).ok().filter(|&length| length > 0)
        };
        self.blocking(|| match self.host_input() {
            Some(input) => read(&mut *lock(&input)),
            None => read(&mut io::stdin().lock()),
        })?;
        if line.pop_if(|last| *last == b'\n').is_some() {
            line.pop_if(|last| *last == b'\r');
        }
        Some(line)
    }

    pub fn accept_text(&mut self) -> Text {
        self.read_line().map(Text::from).unwrap_or_default()
    }

    #[track_caller]
    pub fn accept_number<N: Numeric>(&mut self) -> Result<N> {
        while let Some(line) = self.read_line() {
            if let Some(number) = numeral::parse_prefix(&line) {
                return Ok(N::float(number));
            }
            self.display("Redo from start: ");
        }
        self.end_if_stopped()?;
        Err(Halt::error("the input ended before ACCEPT got a number"))
    }

    pub fn accept_until_eof(&mut self) -> Text {
        let mut all = self.read_line().unwrap_or_default();
        while let Some(line) = self.read_line() {
            all.push(b'\n');
            all.extend(line);
        }
        Text::from(all)
    }

    pub fn elapsed_milliseconds<N: Numeric>(&self) -> N {
        N::integer(self.started.elapsed().as_millis() as i64)
    }
}

impl Drop for Io {
    fn drop(&mut self) {
        self.flush();
    }
}

#[inline]
fn write_beyond(capacity: usize, output: &mut Vec<u8>, host: Option<&Host>) -> io::Result<()> {
    if output.len() <= capacity { Ok(()) } else { write_out(output, host) }
}

fn write_out(output: &mut Vec<u8>, host: Option<&Host>) -> io::Result<()> {
    // Drained even if a host's writer panics, or dropping the program would write it again.
    let bytes = output.drain(..);
    let write = |to: &mut dyn Write| to.write_all(bytes.as_slice()).and_then(|()| to.flush());
    match host.map(|host| lock(&host.output)).as_deref_mut() {
        Some(Some(given)) => write(given),
        _ => write(&mut io::stdout().lock()),
    }
}
