//! Input that can be asked whether a read would block. A thread does the reading, and wakes the
//! script's thread whenever it has something.

use super::streams::Stream;
use std::io::{self, BufRead, Cursor, Read};
use std::sync::mpsc::{Receiver, TryRecvError, sync_channel};
use std::thread;

const CHUNK_BYTES: usize = 32_768;
/// The thread reads no further ahead of the script than this.
const MAX_CHUNKS: usize = 256;

pub(super) struct Pipe {
    /// It reads from this itself until it has a thread.
    source: Option<Box<dyn Read + Send>>,
    chunks: Option<Receiver<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
}

/// An empty chunk is the end.
fn read_chunk(source: &mut dyn Read) -> Vec<u8> {
    let mut chunk = [0; CHUNK_BYTES];
    loop {
        match source.read(&mut chunk) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return chunk[..outcome.unwrap_or(0)].to_vec(),
        }
    }
}

impl Pipe {
    pub fn new(source: impl Read + Send + 'static) -> Pipe {
        Pipe { source: Some(Box::new(source)), chunks: None, chunk: Cursor::default() }
    }

    pub fn read_ahead(&mut self) {
        let Some(mut source) = self.source.take() else { return };
        let ((sender, chunks), script) = (sync_channel(MAX_CHUNKS), thread::current());
        self.chunks = Some(chunks);
        let _ = thread::Builder::new().spawn(move || {
            while let chunk = read_chunk(&mut source)
                && !chunk.is_empty()
                && sender.send(chunk).is_ok()
            {
                script.unpark();
            }
            drop(sender);
            script.unpark();
        });
    }

    fn is_drained(&self) -> bool {
        self.chunk.position() == self.chunk.get_ref().len() as u64
    }
}

impl Read for Pipe {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.chunk.read(bytes)
    }
}

impl BufRead for Pipe {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.is_drained() {
            self.chunk = Cursor::new(match (&mut self.source, &self.chunks) {
                (Some(source), _) => read_chunk(source),
                (_, chunks) => chunks.iter().flatten().next().unwrap_or_default(),
            });
        }
        self.chunk.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.chunk.consume(count);
    }
}

impl Stream for Pipe {
    fn reader(&mut self) -> Option<&mut dyn BufRead> {
        Some(self)
    }

    fn is_readable(&mut self) -> bool {
        self.read_ahead();
        if let (true, Some(chunks)) = (self.is_drained(), &self.chunks) {
            match chunks.try_recv() {
                Ok(chunk) => self.chunk = Cursor::new(chunk),
                Err(reason) => return reason == TryRecvError::Disconnected,
            }
        }
        true
    }
}
