//! The order in which a map is visited.
//!
//! LDPL promises none, but a program's output shows the one that it gets, which on Linux is that of
//! GCC's `unordered_map`. To print the same, we work that order out when a visit begins, so that
//! lookups pay nothing for it. That table keeps one chain of all its keys. A key goes to the front
//! of its bucket's run, or to the front of the chain if its bucket is empty; and when the table
//! grows, the chain is inserted again from its front.

use std::cmp::Reverse;

/// The sizes that the table takes; it grows when it would have more keys than buckets.
const BUCKET_COUNTS: [usize; 22] = [
    13, 29, 59, 127, 257, 541, 1109, 2357, 5087, 10273, 20753, 42043, 85229, 172933, 351061,
    712697, 1447153, 2938679, 5967347, 12117689, 24607243, 49969847,
];

/// The positions of `keys`, which come in the order of insertion, in the order of a visit. The
/// table has held `cleared` keys before, and did not shrink.
pub fn arrange<'a>(keys: impl Iterator<Item = &'a [u8]>, cleared: usize) -> Vec<u32> {
    let hashes: Vec<u64> = keys.map(murmur).collect();
    let mut chain: Vec<u32> = Vec::with_capacity(hashes.len());
    for buckets in BUCKET_COUNTS.into_iter().filter(|&buckets| buckets >= cleared) {
        if chain.len() == hashes.len() {
            break;
        }
        chain.extend(chain.len() as u32..buckets.min(hashes.len()) as u32);
        let mut first_arrival = foldhash::HashMap::default();
        let mut ranked: Vec<(u32, u32, u32)> = (0..)
            .zip(&chain)
            .map(|(arrival, &key)| {
                let bucket = hashes[key as usize] % buckets as u64;
                (*first_arrival.entry(bucket).or_insert(arrival), arrival, key)
            })
            .collect();
        ranked.sort_unstable_by_key(|&(run, arrival, _)| Reverse((run, arrival)));
        chain.clear();
        chain.extend(ranked.iter().map(|&(.., key)| key));
    }
    chain.extend(chain.len() as u32..hashes.len() as u32);
    chain
}

/// Austin Appleby's MurmurHash64A, with the table's seed.
fn murmur(key: &[u8]) -> u64 {
    const SEED: u64 = 0xc70f_6907;
    const MULTIPLIER: u64 = 0xc6a4_a793_5bd1_e995;
    let fold = |value: u64| value ^ (value >> 47);
    let (words, tail) = key.as_chunks::<8>();
    let mut hash = SEED ^ (key.len() as u64).wrapping_mul(MULTIPLIER);
    for word in words {
        let mixed = fold(u64::from_le_bytes(*word).wrapping_mul(MULTIPLIER));
        hash = (hash ^ mixed.wrapping_mul(MULTIPLIER)).wrapping_mul(MULTIPLIER);
    }
    if !tail.is_empty() {
        let word = tail.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        hash = (hash ^ word).wrapping_mul(MULTIPLIER);
    }
    fold(fold(hash).wrapping_mul(MULTIPLIER))
}
