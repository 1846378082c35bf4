//! Printing and reading, through the numbers that a script has for its streams. Number 0 is the
//! script's own input and output.

use super::pipe::Pipe;
use super::prelude::*;
use foldhash::HashMap;
use std::any::Any;
use std::io::{self, BufRead, Cursor, Read, Write};

const STANDARD_OUTPUT: i32 = 1;
const STANDARD_ERROR: i32 = 2;

/// Memory, a file, a pipe, a process, a hasher or a compressor.
pub(super) trait Stream: Any {
    fn write(&mut self, _data: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn reader(&mut self) -> Option<&mut dyn BufRead> {
        None
    }

    /// Whether a read would not block.
    fn is_readable(&mut self) -> bool {
        true
    }

    /// The streams that are waited for in its place.
    fn pipes(&self) -> Vec<i32> {
        Vec::new()
    }

    fn position(&mut self) -> u64 {
        0
    }

    fn set_position(&mut self, _position: u64) {}

    fn length(&self) -> u64 {
        0
    }

    /// Whether a write has failed.
    fn has_failed(&self) -> bool {
        false
    }
}

impl Stream for Cursor<Text> {
    fn write(&mut self, data: &[u8]) -> io::Result<()> {
        let offset = Cursor::position(self);
        self.get_mut().overwrite(offset as usize, data);
        Cursor::set_position(self, offset + data.len() as u64);
        Ok(())
    }

    fn reader(&mut self) -> Option<&mut dyn BufRead> {
        Some(self)
    }

    fn position(&mut self) -> u64 {
        Cursor::position(self)
    }

    fn set_position(&mut self, position: u64) {
        Cursor::set_position(self, position.min(self.length()));
    }

    fn length(&self) -> u64 {
        self.get_ref().len() as u64
    }
}

#[derive(Default)]
pub(crate) struct Streams {
    /// A host's replacement for standard input.
    pub input: Option<Box<dyn BufRead>>,
    standard_input: Option<Pipe>,
    open: HashMap<i32, Box<dyn Stream>>,
    opened: i32,
    redirected_to: i32,
}

impl Streams {
    fn standard_input(&mut self) -> &mut Pipe {
        self.standard_input.get_or_insert_with(|| Pipe::new(io::stdin()))
    }

    /// A stream that is closed, and a host's input, count as readable.
    pub fn is_readable(&mut self, id: i32) -> bool {
        if id == 0 {
            return self.input.is_some() || self.standard_input().is_readable();
        }
        let Some(stream) = self.open.get_mut(&id) else { return true };
        match &stream.pipes()[..] {
            [] => stream.is_readable(),
            pipes => pipes.iter().any(|&pipe| self.is_readable(pipe)),
        }
    }
}

/// Gives the stream its number.
pub(super) fn open(script: &dyn Context, stream: impl Stream) -> i32 {
    let streams = &mut *script.vm().streams.borrow_mut();
    streams.opened += 1;
    streams.open.insert(STANDARD_ERROR + streams.opened, Box::new(stream));
    STANDARD_ERROR + streams.opened
}

fn remove(script: &dyn Context, id: i32) -> Option<Box<dyn Stream>> {
    let streams = &mut *script.vm().streams.borrow_mut();
    if streams.redirected_to == id {
        streams.redirected_to = 0;
    }
    streams.open.remove(&id)
}

fn with_stream<T>(
    script: &dyn Context,
    id: i32,
    act: impl FnOnce(&mut dyn Stream) -> T,
) -> Result<T> {
    match script.vm().streams.borrow_mut().open.get_mut(&id) {
        Some(stream) => Ok(act(&mut **stream)),
        None => fatal(format!("there is no open stream {id}")),
    }
}

/// Gives nothing unless the stream is open and of this kind.
pub(super) fn with<S: Stream, T>(
    script: &dyn Context,
    id: i32,
    act: impl FnOnce(&mut S) -> T,
) -> Option<T> {
    let streams = &mut *script.vm().streams.borrow_mut();
    (&mut **streams.open.get_mut(&id)? as &mut dyn Any).downcast_mut().map(act)
}

/// Closes a stream of this kind, and gives it.
pub(super) fn take<S: Stream>(script: &dyn Context, id: i32, kind: &str) -> Result<Box<S>> {
    let stream = with(script, id, |_: &mut S| ()).and_then(|()| remove(script, id));
    match stream.and_then(|stream| (stream as Box<dyn Any>).downcast().ok()) {
        Some(stream) => Ok(stream),
        None => fatal(format!("there is no open {kind} {id}")),
    }
}

fn with_input<T: Default>(
    script: &dyn Context,
    id: i32,
    read: impl FnOnce(&mut dyn BufRead) -> io::Result<T>,
) -> Result<T> {
    let outcome = if id == 0 {
        script.vm().output.borrow_mut().flush();
        let streams = &mut *script.vm().streams.borrow_mut();
        Some(match &mut streams.input {
            Some(input) => read(input),
            None => read(streams.standard_input()),
        })
    } else {
        with_stream(script, id, |stream| {
            if !stream.is_readable() {
                script.vm().output.borrow_mut().flush();
            }
            stream.reader().map(read)
        })?
    };
    Ok(outcome.and_then(|outcome| script.vm().system.note(outcome)).unwrap_or_default())
}

pub fn print(script: &dyn Context, data: &[u8]) {
    let output = script.vm().streams.borrow().redirected_to;
    match output {
        0 => script.vm().output.borrow_mut().write(data),
        _ => _ = print_to(script, output, data),
    }
}

/// Gives FALSE if the write failed.
pub fn print_to(script: &dyn Context, output: i32, data: &[u8]) -> Result<bool> {
    let vm = script.vm();
    let output = if output == 0 { vm.streams.borrow().redirected_to } else { output };
    let outcome = match output {
        0 | STANDARD_OUTPUT => {
            vm.output.borrow_mut().write(data);
            return Ok(true);
        }
        STANDARD_ERROR => {
            vm.output.borrow_mut().flush();
            io::stderr().write_all(data)
        }
        _ => with_stream(script, output, |stream| stream.write(data))?,
    };
    Ok(vm.system.note(outcome).is_some())
}

pub fn write_to(script: &dyn Context, output: i32, data: &[u8]) -> Result<i32> {
    Ok(if print_to(script, output, data)? { data.len() as i32 } else { 0 })
}

pub fn send_blob_to(script: &dyn Context, output: i32, data: &Blob) -> Result<bool> {
    print_to(script, output, data.as_bytes())
}

pub fn redirect_output_to(script: &dyn Context, output: i32) -> Result<i32> {
    if !(0..=STANDARD_ERROR).contains(&output) {
        with_stream(script, output, |_| ())?;
    }
    Ok(std::mem::replace(&mut script.vm().streams.borrow_mut().redirected_to, output))
}

/// With a negative limit, it waits for the first byte only.
pub fn read_from(script: &dyn Context, input: i32, limit: i32) -> Result<Text> {
    let mut bytes = Vec::new();
    with_input(script, input, |input| {
        let available = if limit < 0 { input.fill_buf()?.len() as u64 } else { u64::MAX };
        input.take(available.min(limit.unsigned_abs().into())).read_to_end(&mut bytes)
    })?;
    Ok(bytes.into())
}

pub fn read_line_from(script: &dyn Context, input: i32, limit: i32, strips: bool) -> Result<Text> {
    let mut line = Vec::new();
    with_input(script, input, |input| {
        input.take(limit.unsigned_abs().into()).read_until(b'\n', &mut line)
    })?;
    if strips {
        line.pop_if(|last| *last == b'\n');
        line.pop_if(|last| *last == b'\r');
    }
    Ok(line.into())
}

/// It waits for standard input, but not for a process.
pub fn is_at_end_of_stream(script: &dyn Context, input: i32) -> Result<bool> {
    Ok((input == 0 || script.vm().streams.borrow_mut().is_readable(input))
        && !with_input(script, input, |input| Ok(!input.fill_buf()?.is_empty()))?)
}

pub fn create_stream(script: &dyn Context) -> i32 {
    open_blob_as_file(script, &Blob::default())
}

pub fn open_blob_as_file(script: &dyn Context, data: &Blob) -> i32 {
    open(script, Cursor::new(data.text()))
}

pub fn make_blob_from_stream(script: &dyn Context, stream: i32) -> Result<Blob> {
    Ok(Blob::of(take::<Cursor<Text>>(script, stream, "stream")?.into_inner()))
}

/// Gives FALSE if the stream was not open, or if a write to it has failed.
pub fn close_blob_file(script: &dyn Context, stream: i32) -> bool {
    remove(script, stream).is_some_and(|stream| !stream.has_failed())
}

pub fn get_file_pointer(script: &dyn Context, stream: i32) -> Result<i64> {
    with_stream(script, stream, |stream| stream.position() as i64)
}

pub fn get_filelength(script: &dyn Context, stream: i32) -> Result<i64> {
    with_stream(script, stream, |stream| stream.length() as i64)
}

pub fn set_file_pointer(script: &dyn Context, stream: i32, position: i64) -> Result {
    with_stream(script, stream, |stream| stream.set_position(position.max(0) as u64))
}
