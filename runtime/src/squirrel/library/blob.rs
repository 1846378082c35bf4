//! The blob library: a stream of bytes in memory.

use super::builtin::{Builtin, direct};
use super::checked::{float, integer, integer_or_bool, reserve};
use super::standard::{construct, instance, unusable};
use super::stream::Stream;
use crate::squirrel::errors::Result;
use crate::squirrel::value::{NULL, Value};
use crate::squirrel::vm::Vm;
use std::cell::RefCell;
use std::io::SeekFrom;
use std::rc::Rc;

pub(super) static METHODS: &[Builtin] = &[
    Builtin::new("constructor", -1, "xn", constructor),
    Builtin::new("resize", 2, "xn", resize),
    Builtin::new("swap2", 1, "x", |vm, this, _| swap(vm, this, 2)),
    Builtin::new("swap4", 1, "x", |vm, this, _| swap(vm, this, 4)),
    direct!(
        Two(index, byte),
        Builtin::new("_set", 3, "xnn", |vm, this, given| {
            *blob(vm, this)?.borrow_mut().byte(vm, &given[0])? = integer(&given[1]) as u8;
            Ok(given[1].clone())
        })
    ),
    direct!(One(index), Builtin::new("_get", 2, "x.", get)),
    Builtin::new("_typeof", 1, "x", |vm, _, _| Ok(vm.value("blob"))),
    Builtin::new("_nexti", 2, "x", next_index),
    Builtin::new("_cloned", 2, "xx", |vm, this, given| {
        let bytes = blob(vm, &given[0])?.borrow().copy(vm)?;
        construct(vm, this, "blob", payload(bytes))
    }),
];

pub(super) static FUNCTIONS: &[Builtin] =
    &[
        Builtin::new("casti2f", 2, ".n", |_, _, given| {
            Ok(f32::from_bits(integer(&given[0]) as u32).into())
        }),
        Builtin::new("castf2i", 2, ".n", |_, _, given| {
            Ok(i64::from(float(&given[0]).to_bits()).into())
        }),
        Builtin::new("swap2", 2, ".n", |_, _, given| {
            Ok(i64::from((integer(&given[0]) as u16).swap_bytes()).into())
        }),
        Builtin::new("swap4", 2, ".n", |_, _, given| {
            Ok(i64::from((integer(&given[0]) as u32).swap_bytes()).into())
        }),
        Builtin::new("swapfloat", 2, ".n", |_, _, given| {
            Ok(f32::from_bits(float(&given[0]).to_bits().swap_bytes()).into())
        }),
    ];

pub(super) struct Blob {
    bytes: Vec<u8>,
    /// Never past the end.
    position: usize,
}

impl Blob {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn copy(&self, vm: &Vm) -> Result<Vec<u8>> {
        let mut copy = Vec::new();
        reserve(vm, &mut copy, self.bytes.len())?;
        copy.extend_from_slice(&self.bytes);
        Ok(copy)
    }

    fn byte(&mut self, vm: &Vm, index: &Value) -> Result<&mut u8> {
        let byte = usize::try_from(integer(index)).ok().and_then(|index| self.bytes.get_mut(index));
        byte.ok_or_else(|| vm.error("index out of range"))
    }
}

impl Stream for Blob {
    #[inline]
    fn read(&mut self, _: &Vm, buffer: &mut [u8]) -> usize {
        let rest = &self.bytes[self.position..];
        let length = rest.len().min(buffer.len());
        buffer[..length].copy_from_slice(&rest[..length]);
        self.position += length;
        length
    }

    #[inline]
    fn write(&mut self, vm: &Vm, bytes: &[u8]) -> Result<bool> {
        let (inside, beyond) = bytes.split_at(bytes.len().min(self.bytes.len() - self.position));
        if !beyond.is_empty() {
            reserve(vm, &mut self.bytes, beyond.len())?;
            self.bytes.extend_from_slice(beyond);
        }
        if !inside.is_empty() {
            self.bytes[self.position..][..inside.len()].copy_from_slice(inside);
        }
        self.position += bytes.len();
        Ok(true)
    }

    fn seek(&mut self, _: &Vm, to: SeekFrom) -> bool {
        let length = self.bytes.len() as u64;
        let target = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(offset) => (self.position as u64).checked_add_signed(offset),
            SeekFrom::End(offset) => length.checked_add_signed(offset),
        };
        target
            .filter(|&target| target <= length)
            .map(|target| self.position = target as usize)
            .is_some()
    }

    fn position(&mut self, _: &Vm) -> Option<u64> {
        Some(self.position as u64)
    }

    fn length(&mut self, _: &Vm) -> Option<u64> {
        Some(self.bytes.len() as u64)
    }
}

fn payload(bytes: Vec<u8>) -> Rc<RefCell<Blob>> {
    Rc::new(RefCell::new(Blob { bytes, position: 0 }))
}

pub(super) fn of(vm: &Vm, bytes: Vec<u8>) -> Result<Value> {
    instance(vm, "blob", payload(bytes))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn blob(vm: &Vm, this: &Value) -> Result<Rc<RefCell<Blob>>> {
    this.payload().ok_or_else(|| unusable(vm, this, "blob"))
}

fn constructor(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let Ok(length) = usize::try_from(if let [length] = given { integer(length) } else { 0 }) else {
        return vm.fail("cannot create blob with negative size");
    };
    let mut bytes = Vec::new();
    reserve(vm, &mut bytes, length)?;
    bytes.resize(length, 0);
    construct(vm, this, "blob", payload(bytes))
}

/// As in the reference, a greater size only makes room: the length stays.
fn resize(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let blob = blob(vm, this)?;
    let Blob { bytes, position } = &mut *blob.borrow_mut();
    match usize::try_from(integer(&given[0])) {
        Ok(size) if bytes.try_reserve(size.saturating_sub(bytes.len())).is_ok() => {
            bytes.truncate(size);
            *position = size.min(*position);
            Ok(NULL)
        }
        _ => vm.fail("resize failed"),
    }
}

fn swap(vm: &Vm, this: &Value, size: usize) -> Result<Value> {
    blob(vm, this)?.borrow_mut().bytes.chunks_exact_mut(size).for_each(<[u8]>::reverse);
    Ok(NULL)
}

fn get(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let blob = blob(vm, this)?;
    if given[0].to_integer().is_none() {
        return Err(vm.raise(NULL));
    }
    Ok(i64::from(*blob.borrow_mut().byte(vm, &given[0])?).into())
}

fn next_index(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    let length = blob(vm, this)?.borrow().bytes.len() as i64;
    match integer_or_bool(&given[0]) {
        Some(index) if index < length - 1 => Ok((index + 1).into()),
        Some(_) => Ok(NULL),
        None if given[0].is_null() => Ok(0.into()),
        None => vm.fail("internal error (_nexti) wrong argument type"),
    }
}
