//! The class `stream`: the methods that blobs and files share.

use super::blob::{self, Blob};
use super::builtin::{Builtin, direct};
use super::checked::{count, float, integer, reserve};
use super::standard::unusable;
use crate::squirrel::errors::Result;
use crate::squirrel::value::{NULL, Value};
use crate::squirrel::vm::Vm;
use std::cell::RefCell;
use std::io::SeekFrom;
use std::rc::Rc;

/// What a stream cannot do gives nothing, or false.
pub(super) trait Stream {
    /// Fills as much of the buffer as it can, and gives how much.
    fn read(&mut self, _: &Vm, _buffer: &mut [u8]) -> usize {
        0
    }

    fn write(&mut self, _: &Vm, _bytes: &[u8]) -> Result<bool> {
        Ok(false)
    }

    fn flush(&mut self, _: &Vm) -> bool {
        true
    }

    fn seek(&mut self, _: &Vm, _to: SeekFrom) -> bool {
        false
    }

    fn position(&mut self, _: &Vm) -> Option<u64> {
        None
    }

    fn length(&mut self, _: &Vm) -> Option<u64> {
        None
    }

    /// So a pipe, which knows neither, is always at its end.
    fn is_at_end(&mut self, vm: &Vm) -> bool {
        self.position(vm) == self.length(vm)
    }

    /// The most that `readblob` takes. From a pipe, that is nothing.
    fn most_to_read(&mut self, vm: &Vm) -> u64 {
        self.length(vm).unwrap_or(0)
    }

    /// Whether `close` ends it, as it does not a standard stream.
    fn can_close(&self) -> bool {
        false
    }
}

/// The payload of a `file`, which is empty once it is closed.
pub(super) type Handle = RefCell<Option<Box<dyn Stream>>>;

pub(super) static METHODS: &[Builtin] = &[
    Builtin::new("readblob", 2, "xn", read_blob),
    direct!(One(letter), Builtin::new("readn", 2, "xn", read_number)),
    Builtin::new("writeblob", -2, "xx", write_blob),
    direct!(Two(number, letter), Builtin::new("writen", 3, "xnn", write_number)),
    Builtin::new("seek", -2, "xnn", seek),
    Builtin::new("tell", 1, "x", |vm, this, _| with(vm, this, |it| Ok(offset(it.position(vm))))),
    Builtin::new("len", 1, "x", |vm, this, _| with(vm, this, |it| Ok(offset(it.length(vm))))),
    Builtin::new("eos", 1, "x", |vm, this, _| with(vm, this, |it| Ok(one_if(it.is_at_end(vm))))),
    Builtin::new("flush", 1, "x", |vm, this, _| with(vm, this, |it| Ok(one_if(it.flush(vm))))),
    Builtin::new("_cloned", 0, "", |vm, _, _| vm.fail("this object cannot be cloned")),
];

#[cfg_attr(not(debug_assertions), inline(always))]
fn with<T>(vm: &Vm, this: &Value, action: impl FnOnce(&mut dyn Stream) -> Result<T>) -> Result<T> {
    if let Some(blob) = this.payload::<RefCell<Blob>>() {
        return action(&mut *blob.borrow_mut());
    }
    if let Some(handle) = this.payload::<Handle>()
        && let Some(stream) = &mut *handle.borrow_mut()
    {
        return action(&mut **stream);
    }
    Err(unusable(vm, this, "stream"))
}

fn offset(offset: Option<u64>) -> Value {
    offset.map_or(-1, |offset| offset as i64).into()
}

fn one_if(truth: bool) -> Value {
    if truth { 1.into() } else { NULL }
}

/// The letter of a type of number, and its size in bytes.
#[inline]
fn number_type(vm: &Vm, letter: &Value) -> Result<(u8, usize)> {
    match u8::try_from(integer(letter)) {
        Ok(letter @ (b'b' | b'c')) => Ok((letter, 1)),
        Ok(letter @ (b's' | b'w')) => Ok((letter, 2)),
        Ok(letter @ (b'i' | b'f')) => Ok((letter, 4)),
        Ok(letter @ (b'l' | b'd')) => Ok((letter, 8)),
        _ => vm.fail("invalid format"),
    }
}

fn read_number(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    with(vm, this, |stream| {
        let ((letter, size), mut bytes) = (number_type(vm, &given[0])?, [0; 8]);
        if stream.read(vm, &mut bytes[..size]) < size {
            return vm.fail("io error");
        }
        let bits = i64::from_le_bytes(bytes);
        Ok(match letter {
            b'c' => i64::from(bits as i8).into(),
            b's' => i64::from(bits as i16).into(),
            b'i' => i64::from(bits as i32).into(),
            b'f' => f32::from_bits(bits as u32).into(),
            b'd' => (f64::from_le_bytes(bytes) as f32).into(),
            _ => bits.into(),
        })
    })
}

fn write_number(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    with(vm, this, |stream| {
        let (letter, size) = number_type(vm, &given[1])?;
        let bits = match letter {
            b'f' => float(&given[0]).to_bits().into(),
            b'd' => f64::from(float(&given[0])).to_bits(),
            _ => integer(&given[0]) as u64,
        };
        stream.write(vm, &bits.to_le_bytes()[..size]).map(|_| NULL)
    })
}

fn read_blob(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    // In steps, since far less may be left than is asked for.
    const STEP: u64 = 1 << 16;
    let mut bytes = Vec::new();
    with(vm, this, |stream| {
        let mut wanted = (integer(&given[0]).max(0) as u64).min(stream.most_to_read(vm));
        while wanted > 0 {
            let (start, step) = (bytes.len(), wanted.min(STEP) as usize);
            reserve(vm, &mut bytes, step)?;
            bytes.resize(start + step, 0);
            let read = stream.read(vm, &mut bytes[start..]);
            bytes.truncate(start + read);
            wanted = if read < step { 0 } else { wanted - step as u64 };
        }
        Ok(())
    })?;
    if bytes.is_empty() { vm.fail("no data left to read") } else { blob::of(vm, bytes) }
}

fn write_blob(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    with(vm, this, |_| Ok(()))?;
    let source =
        given[0].payload::<RefCell<Blob>>().ok_or_else(|| vm.error("invalid parameter"))?;
    let write = |bytes: &[u8]| match with(vm, this, |stream| stream.write(vm, bytes))? {
        false if !bytes.is_empty() => vm.fail("io error"),
        _ => Ok(count(bytes.len())),
    };
    if this.payload().is_some_and(|own| Rc::ptr_eq(&own, &source)) {
        let copy = source.borrow().copy(vm)?;
        return write(&copy);
    }
    write(source.borrow().bytes())
}

fn seek(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    with(vm, this, |stream| {
        let offset = integer(&given[0]);
        let target = match given.get(1).map_or(Ok(b'b'), |origin| u8::try_from(integer(origin))) {
            Ok(b'b') => u64::try_from(offset).ok().map(SeekFrom::Start),
            Ok(b'c') => Some(SeekFrom::Current(offset)),
            Ok(b'e') => Some(SeekFrom::End(offset)),
            _ => return vm.fail("invalid origin"),
        };
        Ok(if target.is_some_and(|target| stream.seek(vm, target)) { 0 } else { -1 }.into())
    })
}
