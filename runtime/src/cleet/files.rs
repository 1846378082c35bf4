//! `File` and `Stream`. Bytes that are not UTF-8 are read as U+FFFD.

use super::{Caller, FileException, NilField, Object, Ref, Result, Text, Thrown, class, console};
use std::cell::RefCell;
use std::io::{self, BufRead, Cursor};
use std::panic::Location;
use std::{fs, path::Path};

/// Cleet's `File`: a path.
#[derive(Default)]
#[repr(C)]
pub struct File {
    base: Object,
    path: NilField<Text>,
}

class!(File extends Object, name = "File");

impl File {
    /// `new File(path)`
    pub fn new(path: &str) -> Ref<File> {
        let this = Ref::<File>::default();
        this.create(path);
        this
    }

    fn path(&self) -> Text {
        self.path.get().unwrap_or_default()
    }

    fn fault(&self, action: &str, error: &io::Error, caller: Caller) -> Thrown {
        FileException::raise(caller, format_args!("cannot {action} {:?}: {error}", self.path()))
    }

    fn read(&self, caller: Caller) -> Result<Vec<u8>> {
        fs::read(&*self.path()).map_err(|error| self.fault("read", &error, caller))
    }
}

#[doc(hidden)]
impl File {
    pub fn create(&self, path: &str) {
        self.path.set(Some(Text::from(path)));
    }

    pub fn exists(&self) -> bool {
        Path::new(&*self.path()).exists()
    }

    #[track_caller]
    pub fn contents(&self) -> Result<Text> {
        let caller = Location::caller();
        let lossy = |error: std::string::FromUtf8Error| decode(error.as_bytes());
        Ok(String::from_utf8(self.read(caller)?).map_or_else(lossy, Text::from))
    }

    #[track_caller]
    pub fn set_contents(&self, contents: &str) -> Result {
        let caller = Location::caller();
        // The path may be that of the output.
        console::flush();
        fs::write(&*self.path(), contents).map_err(|error| self.fault("write", &error, caller))
    }

    /// The file is read at once, so that only this can fail, and no later write changes the stream.
    #[track_caller]
    pub fn stream(&self) -> Result<Ref<Stream>> {
        let caller = Location::caller();
        Ok(Stream::new(Cursor::new(self.read(caller)?)))
    }
}

fn decode(bytes: &[u8]) -> Text {
    Text::from(&*String::from_utf8_lossy(bytes))
}

/// Lines from a file or from standard input.
#[repr(C)]
pub struct Stream {
    base: Object,
    reader: RefCell<Box<dyn BufRead>>,
    line: RefCell<Vec<u8>>,
}

class!(Stream extends Object, name = "Stream");

impl Stream {
    pub(super) fn new(reader: impl BufRead + 'static) -> Ref<Stream> {
        let reader = RefCell::new(Box::new(reader) as _);
        Ref::new(Stream { base: Object::default(), reader, line: RefCell::default() })
    }

    /// Whether no line is left.
    pub fn is_done(&self) -> bool {
        self.reader.borrow_mut().fill_buf().map_or(true, <[u8]>::is_empty)
    }

    /// The next line without its end. It is empty when the stream is done.
    pub fn read_line(&self) -> Text {
        let mut line = self.line.borrow_mut();
        line.clear();
        // A stream that fails has ended.
        let _ = self.reader.borrow_mut().read_until(b'\n', &mut line);
        if line.pop_if(|last| *last == b'\n').is_some() {
            line.pop_if(|last| *last == b'\r');
        }
        decode(&line)
    }
}
