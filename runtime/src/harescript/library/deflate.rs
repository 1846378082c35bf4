//! Compression, in the formats of gzip and zlib and as bare deflate.

use super::prelude::*;
use super::streams::{self, Stream, print_to};
use flate2::bufread::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};
use flate2::write::{DeflateEncoder, GzEncoder};
use flate2::{Compression, Crc};
use std::io::{self, Read, Write};

enum Encoder {
    Gzip(GzEncoder<Vec<u8>>),
    Bare(DeflateEncoder<Vec<u8>>),
}

/// It writes to `output` when it is closed.
struct Compressor {
    encoder: Encoder,
    checksum: Option<Crc>,
    output: i32,
}

impl Stream for Compressor {
    fn write(&mut self, data: &[u8]) -> io::Result<()> {
        self.checksum.iter_mut().for_each(|checksum| checksum.update(data));
        match &mut self.encoder {
            Encoder::Gzip(encoder) => encoder.write_all(data),
            Encoder::Bare(encoder) => encoder.write_all(data),
        }
    }
}

pub fn create_zlib_compressor(
    script: &dyn Context,
    output: i32,
    format: &[u8],
    level: i32,
) -> Result<i32> {
    let level = match level {
        0..=9 => Compression::new(level as u32),
        _ => return fatal(format!("a level of compression is from 0 to 9, not {level}")),
    };
    let encoder = match format {
        b"GZIP" => Encoder::Gzip(GzEncoder::new(Vec::new(), level)),
        b"ZIP" | b"ZLIBRAW" => Encoder::Bare(DeflateEncoder::new(Vec::new(), level)),
        _ => return fatal(format!("there is no compression format '{}'", lossy(format))),
    };
    let checksum = (format != b"ZLIBRAW").then(Crc::new);
    Ok(streams::open(script, Compressor { encoder, checksum, output }))
}

/// Gives the `crc32` of what was compressed, except for `ZLIBRAW`.
pub fn close_zlib_compressor(script: &dyn Context, id: i32) -> Result<Record> {
    let Compressor { encoder, checksum, output } = *streams::take(script, id, "compressor")?;
    let compressed = match encoder {
        Encoder::Gzip(encoder) => encoder.finish(),
        Encoder::Bare(encoder) => encoder.finish(),
    };
    let system = &script.vm().system;
    if !system.note(compressed).map_or(Ok(false), |bytes| print_to(script, output, &bytes))? {
        return throw(format!("Cannot write the compressed data: {}", system.last_error()));
    }
    let record = |crc: Crc| Record::of(&["CRC32"], [Text::from(&crc.sum().to_be_bytes()).into()]);
    Ok(checksum.map(record).unwrap_or_default())
}

/// `ZLIBRAW:n` reads no more than `n` bytes of the data.
pub fn make_zlib_decompressed_file(data: &Blob, format: &[u8]) -> Result<Blob> {
    let (data, mut bytes) = (data.as_bytes(), Vec::new());
    let outcome = match format {
        b"GZIP" => MultiGzDecoder::new(data).read_to_end(&mut bytes),
        b"ZLIB" => ZlibDecoder::new(data).read_to_end(&mut bytes),
        _ => {
            let length = match key(format).strip_prefix(b"ZLIBRAW") {
                Some([]) => Some(u64::MAX),
                Some([b':', digits @ ..]) => lossy(digits).parse().ok(),
                _ => None,
            };
            let Some(length) = length else {
                return fatal(format!("there is no compression format '{}'", lossy(format)));
            };
            DeflateDecoder::new(data.take(length)).read_to_end(&mut bytes)
        }
    };
    match outcome {
        Ok(_) => Ok(bytes.into()),
        Err(error) => throw(format!("Cannot decompress the data: {error}")),
    }
}
