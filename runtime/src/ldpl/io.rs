//! A program's standard input and buffered output.

use super::halt::{Halt, Result, Site};
use super::numeral;
use super::numeric::Numeric;
use super::piece::Piece;
use super::text::Text;
use super::threads::Thread;
use std::io::{self, BufRead, IsTerminal, Write};
use std::process;
use std::time::Instant;

const BUFFER: usize = 1 << 15;
/// What a shell reports for a program that SIGPIPE ended.
const CLOSED_PIPE_STATUS: i32 = 141;

/// One thread's way to the world outside the program.
pub struct Io {
    pending: Vec<u8>,
    /// How much output may wait. On a terminal none does, since a person is watching.
    capacity: usize,
    started: Instant,
    /// Made when the program first uses a thread or a lock.
    pub(super) thread: Option<Thread>,
}

impl Default for Io {
    fn default() -> Io {
        let capacity = if io::stdout().is_terminal() { 0 } else { BUFFER };
        Io { pending: Vec::new(), capacity, started: Instant::now(), thread: None }
    }
}

impl Io {
    pub(super) fn for_thread(&self, thread: Thread) -> Io {
        Io { pending: Vec::new(), thread: Some(thread), ..*self }
    }

    #[inline]
    pub fn display(&mut self, pieces: impl Piece) {
        pieces.show(&mut self.pending);
        self.pass_on(self.capacity);
    }

    pub fn flush(&mut self) {
        self.pass_on(0);
    }

    /// Writes the output if more than `capacity` is waiting. Threads share one buffer, which keeps
    /// their output in order.
    fn pass_on(&mut self, capacity: usize) {
        match &self.thread {
            None => write_beyond(capacity, &mut self.pending),
            Some(thread) => {
                let mut common = thread.output();
                if !thread.is_stopped() {
                    common.extend_from_slice(&self.pending);
                }
                self.pending.clear();
                write_beyond(capacity, &mut common);
            }
        }
    }

    /// The next line without its line end, or `None` when the input has ended.
    fn read_line(&mut self) -> Option<Vec<u8>> {
        self.flush();
        let mut line = Vec::new();
        io::stdin().lock().read_until(b'\n', &mut line).ok().filter(|&length| length > 0)?;
        if line.pop_if(|last| *last == b'\n').is_some() {
            line.pop_if(|last| *last == b'\r');
        }
        Some(line)
    }

    pub fn accept_text(&mut self) -> Text {
        self.read_line().map(Text::from).unwrap_or_default()
    }

    pub fn accept_number<N: Numeric>(&mut self, at: impl Into<Site>) -> Result<N> {
        while let Some(line) = self.read_line() {
            if let Some(number) = numeral::parse_prefix(&line) {
                return Ok(N::float(number));
            }
            self.display("Redo from start: ");
        }
        Err(Halt::error(at.into(), "the input ended before ACCEPT got a number"))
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

fn write_beyond(capacity: usize, output: &mut Vec<u8>) {
    if output.len() <= capacity {
        return;
    }
    let mut stdout = io::stdout().lock();
    match stdout.write_all(output).and_then(|()| stdout.flush()) {
        Ok(()) => output.clear(),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            process::exit(CLOSED_PIPE_STATUS)
        }
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: cannot write the output: {error}");
            process::exit(1)
        }
    }
}
