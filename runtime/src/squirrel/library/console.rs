//! The standard streams.

use super::files::fill;
use super::stream::Stream;
use crate::squirrel::errors::Result;
use crate::squirrel::vm::Vm;
use std::cell::OnceCell;
use std::fs::File;
use std::io::{self, BufRead, Seek, SeekFrom, Write};

pub(super) struct StandardOutput;

impl Stream for StandardOutput {
    fn write(&mut self, vm: &Vm, bytes: &[u8]) -> Result<bool> {
        vm.output.borrow_mut().write(bytes);
        Ok(true)
    }

    fn flush(&mut self, vm: &Vm) -> bool {
        vm.output.borrow_mut().flush();
        true
    }
}

pub(super) struct StandardError;

impl Stream for StandardError {
    fn write(&mut self, vm: &Vm, bytes: &[u8]) -> Result<bool> {
        vm.output.borrow_mut().flush();
        Ok(io::stderr().write_all(bytes).is_ok())
    }
}

/// It reads through the process's one buffer, so it takes nothing that a host would read next.
#[derive(Default)]
pub(super) struct StandardInput {
    /// How much that buffer held after the last read.
    buffered: usize,
    file: OnceCell<Option<File>>,
}

impl StandardInput {
    /// The file that the input was redirected from, if it was.
    fn file(&self, vm: &Vm) -> Option<&File> {
        let file =
            self.file.get_or_init(|| duplicate().filter(|file| (&*file).stream_position().is_ok()));
        file.as_ref().filter(|_| vm.input.borrow().is_none())
    }
}

fn duplicate() -> Option<File> {
    #[cfg(unix)]
    return std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned().ok().map(File::from);
    #[cfg(not(unix))]
    return None;
}

impl Stream for StandardInput {
    fn read(&mut self, vm: &Vm, buffer: &mut [u8]) -> usize {
        // Only a read that may wait needs its prompt shown.
        if self.buffered < buffer.len() {
            vm.output.borrow_mut().flush();
        }
        if let Some(input) = &mut *vm.input.borrow_mut() {
            return fill(input, buffer);
        }
        let (mut input, mut filled) = (io::stdin().lock(), 0);
        while filled < buffer.len() {
            let ready = match input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Ok([]) | Err(_) => break,
                Ok(ready) => ready,
            };
            let length = ready.len().min(buffer.len() - filled);
            buffer[filled..][..length].copy_from_slice(&ready[..length]);
            (self.buffered, filled) = (ready.len() - length, filled + length);
            input.consume(length);
        }
        filled
    }

    fn seek(&mut self, vm: &Vm, to: SeekFrom) -> bool {
        let to = match to {
            SeekFrom::Current(offset) => {
                SeekFrom::Current(offset.saturating_sub(self.buffered as i64))
            }
            _ => to,
        };
        let has_moved = self.file(vm).is_some_and(|mut file| file.seek(to).is_ok());
        if has_moved {
            io::stdin().lock().consume(std::mem::take(&mut self.buffered));
        }
        has_moved
    }

    fn position(&mut self, vm: &Vm) -> Option<u64> {
        Some(self.file(vm)?.stream_position().ok()?.saturating_sub(self.buffered as u64))
    }

    fn length(&mut self, vm: &Vm) -> Option<u64> {
        Some(self.file(vm)?.metadata().ok()?.len())
    }

    fn is_at_end(&mut self, vm: &Vm) -> bool {
        if let Some(input) = &mut *vm.input.borrow_mut() {
            vm.output.borrow_mut().flush();
            return input.fill_buf().map_or(true, <[u8]>::is_empty);
        }
        self.file(vm).is_none() || (self.buffered == 0 && self.position(vm) == self.length(vm))
    }

    fn most_to_read(&mut self, vm: &Vm) -> u64 {
        if vm.input.borrow().is_some() { u64::MAX } else { self.length(vm).unwrap_or(0) }
    }
}
