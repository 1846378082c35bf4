//! Printing, reading, and streams in memory. Number 0 is the script's own input and output.

use super::prelude::*;
use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Cursor, Read, Write};

const STANDARD_OUTPUT: i32 = 1;
const STANDARD_ERROR: i32 = 2;

#[derive(Default)]
pub(crate) struct Streams {
    pub input: Option<Box<dyn BufRead>>,
    open: HashMap<i32, Cursor<Text>>,
    opened: i32,
    redirected_to: i32,
}

fn with_stream<T>(
    script: &dyn Context,
    id: i32,
    act: impl FnOnce(&mut Cursor<Text>) -> T,
) -> Result<T> {
    script
        .vm()
        .streams
        .borrow_mut()
        .open
        .get_mut(&id)
        .map(act)
        .map_or_else(|| fatal(format!("there is no open stream {id}")), Ok)
}

fn with_input<T: Default>(
    script: &dyn Context,
    id: i32,
    read: impl FnOnce(&mut dyn BufRead) -> io::Result<T>,
) -> Result<T> {
    if id != 0 {
        return with_stream(script, id, |stream| read(stream).unwrap_or_default());
    }
    script.vm().output.borrow_mut().flush();
    let streams = &mut *script.vm().streams.borrow_mut();
    Ok(read(streams.input.get_or_insert_with(|| Box::new(BufReader::new(io::stdin()))))
        .unwrap_or_default())
}

pub fn print(script: &dyn Context, data: &[u8]) {
    let streams = &mut *script.vm().streams.borrow_mut();
    match streams.redirected_to {
        0 | STANDARD_OUTPUT => script.vm().output.borrow_mut().write(data),
        STANDARD_ERROR => {
            script.vm().output.borrow_mut().flush();
            let _ = io::stderr().write_all(data);
        }
        id => {
            let Some(stream) = streams.open.get_mut(&id) else { return };
            let offset = stream.position();
            stream.get_mut().overwrite(offset as usize, data);
            stream.set_position(offset + data.len() as u64);
        }
    }
}

pub fn print_to(script: &dyn Context, output: i32, data: &[u8]) -> Result<bool> {
    if output == 0 {
        print(script, data);
    } else {
        let earlier = redirect_output_to(script, output)?;
        print(script, data);
        script.vm().streams.borrow_mut().redirected_to = earlier;
    }
    Ok(true)
}

pub fn write_to(script: &dyn Context, output: i32, data: &[u8]) -> Result<i32> {
    print_to(script, output, data).map(|_| data.len() as i32)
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

pub fn read_from(script: &dyn Context, input: i32, most: i32) -> Result<Text> {
    let mut bytes = Vec::new();
    with_input(script, input, |input| {
        input.take(most.unsigned_abs().into()).read_to_end(&mut bytes)
    })?;
    Ok(bytes.into())
}

pub fn read_line_from(script: &dyn Context, input: i32, most: i32, strips: bool) -> Result<Text> {
    let mut line = Vec::new();
    with_input(script, input, |input| {
        input.take(most.unsigned_abs().into()).read_until(b'\n', &mut line)
    })?;
    if strips {
        line.pop_if(|last| *last == b'\n');
        line.pop_if(|last| *last == b'\r');
    }
    Ok(line.into())
}

pub fn is_at_end_of_stream(script: &dyn Context, input: i32) -> Result<bool> {
    with_input(script, input, |input| Ok(!input.fill_buf()?.is_empty())).map(|has_more| !has_more)
}

pub fn create_stream(script: &dyn Context) -> i32 {
    open_blob_as_file(script, &Blob::default())
}

pub fn open_blob_as_file(script: &dyn Context, data: &Blob) -> i32 {
    let streams = &mut *script.vm().streams.borrow_mut();
    streams.opened += 1;
    streams.open.insert(STANDARD_ERROR + streams.opened, Cursor::new(data.text()));
    STANDARD_ERROR + streams.opened
}

pub fn make_blob_from_stream(script: &dyn Context, stream: i32) -> Result<Blob> {
    let bytes = with_stream(script, stream, |stream| std::mem::take(stream.get_mut()))?;
    close_blob_file(script, stream);
    Ok(Blob::of(bytes))
}

pub fn close_blob_file(script: &dyn Context, stream: i32) -> bool {
    let streams = &mut *script.vm().streams.borrow_mut();
    if streams.redirected_to == stream {
        streams.redirected_to = 0;
    }
    streams.open.remove(&stream).is_some()
}

pub fn get_file_pointer(script: &dyn Context, stream: i32) -> Result<i64> {
    with_stream(script, stream, |stream| stream.position() as i64)
}

pub fn get_filelength(script: &dyn Context, stream: i32) -> Result<i64> {
    with_stream(script, stream, |stream| stream.get_ref().len() as i64)
}

pub fn set_file_pointer(script: &dyn Context, stream: i32, position: i64) -> Result {
    with_stream(script, stream, |stream| {
        stream.set_position(position.clamp(0, stream.get_ref().len() as i64) as u64)
    })
}

pub fn string_to_blob(data: &[u8]) -> Blob {
    data.to_vec().into()
}

pub fn blob_to_string(data: &Blob, most: i32) -> Text {
    data.text().into_part(0..data.as_bytes().len().min(most as usize))
}

/// Each part has `data`, and may have a `start` and a `length`.
pub fn make_composed_blob(parts: &Array<Record>) -> Result<Blob> {
    let mut bytes = Vec::new();
    for part in parts.iter() {
        let data: Blob = part.cell("DATA")?.cast()?;
        let (start, length) = (option(part, "START", 0_i64)?, option(part, "LENGTH", i64::MAX)?);
        let within = |at: i64| at.clamp(0, data.as_bytes().len() as i64) as usize;
        bytes.extend(&data.as_bytes()[within(start)..within(start.saturating_add(length.max(0)))]);
    }
    Ok(bytes.into())
}
