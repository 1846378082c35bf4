//! The input and output library: files, and loading scripts.

use super::builtin::{self, Builtin};
use super::checked::c_string;
use super::console::{StandardError, StandardInput, StandardOutput};
use super::standard::{construct, instance, kept};
use super::stream::{Handle, Stream};
use super::system::os_string;
use crate::squirrel::errors::Result;
use crate::squirrel::table::Table;
use crate::squirrel::value::{NULL, Value};
use crate::squirrel::vm::Vm;
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::rc::{Rc, Weak};

const BUFFER_BYTES: usize = 8192;

pub(super) static METHODS: &[Builtin] = &[
    Builtin::new("constructor", 3, "x", constructor),
    Builtin::new("_typeof", 1, "x", |vm, _, _| Ok(vm.value("file"))),
    Builtin::new("close", 1, "x", |_, this, _| {
        this.payload::<Handle>().inspect(|handle| close(handle));
        Ok(NULL)
    }),
];

static FUNCTIONS: &[Builtin] = &[
    Builtin::new("loadfile", -2, ".sb", |vm, _, given| vm.load_file(c_string(&given[0]))),
    Builtin::new("dofile", -2, ".sb", |vm, this, given| {
        let main = vm.load_file(c_string(&given[0]))?;
        vm.call_back(&main, this, &mut []).map_err(|thrown| vm.tell_handler(thrown))
    }),
    Builtin::new("writeclosuretofile", 3, ".sc", |vm, _, _| {
        vm.fail("cannot write a function to a file: a transpiled program has no bytecode")
    }),
];

pub(super) fn install(vm: &Vm, root: &Table) {
    builtin::install(vm, root, FUNCTIONS);
    let handles = [
        ("stdout", handle(StandardOutput)),
        ("stdin", handle(StandardInput::default())),
        ("stderr", handle(StandardError)),
    ];
    for (name, handle) in handles {
        root.insert(&vm.value(name), instance(vm, "file", handle).unwrap_or_default());
    }
}

fn handle(stream: impl Stream + 'static) -> Rc<Handle> {
    Rc::new(RefCell::new(Some(Box::new(stream))))
}

fn opened(vm: &Vm) -> Rc<RefCell<Vec<Weak<Handle>>>> {
    kept(vm, "open files", RefCell::default)
}

fn close(handle: &Handle) {
    handle.borrow_mut().take_if(|stream| stream.can_close());
}

/// For a program that ends without freeing its objects.
pub(in crate::squirrel) fn close_files(vm: &Vm) {
    opened(vm).take().iter().filter_map(Weak::upgrade).for_each(|handle| close(&handle));
}

fn constructor(vm: &Vm, this: &Value, given: &[Value]) -> Result<Value> {
    if given.iter().any(|argument| !argument.is_string()) {
        return vm.fail("wrong parameter");
    }
    let file =
        OpenFile::new(&given[0], c_string(&given[1])).or_else(|_| vm.fail("cannot open file"))?;
    let (handle, opened) = (handle(file), opened(vm));
    let mut opened = opened.borrow_mut();
    if opened.len() == opened.capacity() {
        opened.retain(|handle| handle.strong_count() > 0);
    }
    opened.push(Rc::downgrade(&handle));
    construct(vm, this, "file", handle)
}

/// Fills as much of the buffer as the source can, and gives how much.
#[inline]
pub(super) fn fill(source: &mut (impl BufRead + ?Sized), buffer: &mut [u8]) -> usize {
    let mut filled = 0;
    while filled < buffer.len() {
        match source.read(&mut buffer[filled..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Ok(0) | Err(_) => break,
            Ok(read) => filled += read,
        }
    }
    filled
}

/// It is buffered both ways, but has read nothing ahead while anything is unwritten.
struct OpenFile {
    reader: BufReader<File>,
    unwritten: Vec<u8>,
    is_writable: bool,
}

impl OpenFile {
    /// The mode is that of C's `fopen`.
    fn new(path: &Value, mode: &[u8]) -> io::Result<OpenFile> {
        let [kind @ (b'r' | b'w' | b'a'), flags @ ..] = mode else {
            return Err(io::ErrorKind::InvalidInput.into());
        };
        let (creates, updates) = (*kind != b'r', flags.contains(&b'+'));
        let mut file = File::options()
            .read(!creates || updates)
            .write(creates || updates)
            .append(*kind == b'a')
            .truncate(*kind == b'w')
            .create(creates)
            .create_new(creates && flags.contains(&b'x'))
            .open(os_string(path))?;
        if *kind == b'a' && !updates {
            let _ = file.seek(SeekFrom::End(0));
        }
        let reader = BufReader::with_capacity(BUFFER_BYTES, file);
        Ok(OpenFile { reader, unwritten: Vec::new(), is_writable: creates || updates })
    }

    #[inline]
    fn write_out(&mut self) -> bool {
        let is_done =
            self.unwritten.is_empty() || self.reader.get_mut().write_all(&self.unwritten).is_ok();
        self.unwritten.clear();
        is_done
    }
}

impl Stream for OpenFile {
    fn read(&mut self, _: &Vm, buffer: &mut [u8]) -> usize {
        self.write_out();
        fill(&mut self.reader, buffer)
    }

    fn write(&mut self, vm: &Vm, bytes: &[u8]) -> Result<bool> {
        if !self.is_writable {
            return Ok(false);
        }
        if !self.reader.buffer().is_empty() {
            self.seek(vm, SeekFrom::Current(0));
        }
        if self.unwritten.len() + bytes.len() > BUFFER_BYTES {
            return Ok(self.write_out() && self.reader.get_mut().write_all(bytes).is_ok());
        }
        self.unwritten.extend_from_slice(bytes);
        Ok(true)
    }

    fn flush(&mut self, _: &Vm) -> bool {
        self.write_out()
    }

    fn seek(&mut self, _: &Vm, to: SeekFrom) -> bool {
        self.write_out() && self.reader.seek(to).is_ok()
    }

    fn position(&mut self, _: &Vm) -> Option<u64> {
        self.write_out();
        let buffered = self.reader.buffer().len() as u64;
        self.reader
            .get_mut()
            .stream_position()
            .ok()
            .map(|position| position.saturating_sub(buffered))
    }

    fn length(&mut self, vm: &Vm) -> Option<u64> {
        self.position(vm)?;
        Some(self.reader.get_ref().metadata().ok()?.len())
    }

    fn is_at_end(&mut self, vm: &Vm) -> bool {
        self.reader.buffer().is_empty() && self.position(vm) == self.length(vm)
    }

    fn can_close(&self) -> bool {
        true
    }
}

impl Drop for OpenFile {
    fn drop(&mut self) {
        self.write_out();
    }
}
