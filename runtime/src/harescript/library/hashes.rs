//! Hashes, HMAC, and random bytes from the system.

use super::encodings::{encode_base16, encode_ufs};
use super::prelude::*;
use super::streams::{self, Stream};
use hmac::digest::core_api::BlockSizeUser;
use hmac::digest::{Digest, DynDigest};
use hmac::{Mac, SimpleHmac};
use std::io;

enum Hasher {
    Digest(Box<dyn DynDigest>),
    Crc32(crc32fast::Hasher),
}

type Hmac = fn(&[u8], &[u8]) -> Text;

/// A new hasher for the algorithm of this name, and its HMAC.
fn algorithm(name: &[u8]) -> Result<(Hasher, Option<Hmac>)> {
    fn of<D: Digest + DynDigest + BlockSizeUser + 'static>() -> (Hasher, Option<Hmac>) {
        let hmac: Hmac = |key, data| {
            let hmac =
                SimpleHmac::<D>::new_from_slice(key).expect("HMAC takes a key of any length");
            hmac.chain_update(data).finalize().into_bytes().to_vec().into()
        };
        (Hasher::Digest(Box::new(D::new())), Some(hmac))
    }
    Ok(match name {
        b"MD5" => of::<md5::Md5>(),
        b"SHA-1" => of::<sha1::Sha1>(),
        b"SHA-224" => of::<sha2::Sha224>(),
        b"SHA-256" => of::<sha2::Sha256>(),
        b"SHA-384" => of::<sha2::Sha384>(),
        b"SHA-512" => of::<sha2::Sha512>(),
        b"CRC32" => (Hasher::Crc32(crc32fast::Hasher::new()), None),
        _ => return throw(format!("Hash algorithm '{}' not supported.", lossy(name))),
    })
}

impl Hasher {
    fn update(&mut self, data: &[u8]) {
        match self {
            Hasher::Digest(hasher) => hasher.update(data),
            Hasher::Crc32(hasher) => hasher.update(data),
        }
    }

    fn finish(self) -> Text {
        match self {
            Hasher::Digest(hasher) => hasher.finalize().into_vec().into(),
            Hasher::Crc32(hasher) => (&hasher.finalize().to_be_bytes()).into(),
        }
    }
}

impl Stream for Hasher {
    fn write(&mut self, data: &[u8]) -> io::Result<()> {
        self.update(data);
        Ok(())
    }
}

/// The key counts only for an algorithm such as `HMAC:SHA-256`.
pub fn get_hash_for_string(data: &[u8], name: &[u8], key: &[u8]) -> Result<Text> {
    if let Some(name) = name.strip_prefix(b"HMAC:") {
        let hmac = algorithm(name)?.1.map(|hmac| hmac(key, data));
        return hmac.map_or_else(|| throw(format!("There is no HMAC for {}", lossy(name))), Ok);
    }
    let mut hasher = algorithm(name)?.0;
    hasher.update(data);
    Ok(hasher.finish())
}

pub fn create_hasher(script: &dyn Context, name: &[u8]) -> Result<i32> {
    Ok(streams::open(script, algorithm(name)?.0))
}

pub fn finalize_hasher(script: &dyn Context, id: i32) -> Result<Text> {
    Ok(streams::take::<Hasher>(script, id, "hasher")?.finish())
}

pub fn generate_random_binary_value(length: i32) -> Result<Text> {
    let mut bytes = vec![0; length.max(0) as usize];
    match getrandom::fill(&mut bytes) {
        Ok(()) => Ok(bytes.into()),
        Err(error) => fatal(format!("the system gives no random bytes: {error}")),
    }
}

pub fn generate_ufs128_bit_id() -> Result<Text> {
    Ok(encode_ufs(&generate_random_binary_value(16)?))
}

/// One of version 4.
pub fn generate_uuid() -> Result<Text> {
    let mut bytes = generate_random_binary_value(16)?.to_vec();
    (bytes[6], bytes[8]) = (bytes[6] & 0x0F | 0x40, bytes[8] & 0x3F | 0x80);
    let groups = [0..4, 4..6, 6..8, 8..10, 10..16];
    Ok(groups.map(|group| encode_base16(&bytes[group]).to_ascii_lowercase()).join(&b'-').into())
}

/// Each byte is one of the alphabet's. Sixty-four random bits for each leave no bias to speak of.
pub fn generate_random_text(length: i32, alphabet: &[u8]) -> Result<Text> {
    let bytes = generate_random_binary_value(length.saturating_mul(8))?;
    let choose = |bits: &[u8; 8]| {
        Some(alphabet[u64::from_le_bytes(*bits).checked_rem(alphabet.len() as u64)? as usize])
    };
    Ok(Vec::from_iter(bytes.as_chunks().0.iter().filter_map(choose)).into())
}
