//! The changed-path Bloom filters in a commit-graph, which can tell that a commit left a path alone.

/// The two hashes from which git derives the bits for a path.
#[derive(Clone, Copy)]
pub struct BloomKey(u32, u32);

impl BloomKey {
    /// `None` beyond ASCII, for which the hash of older versions of git depends on the processor.
    pub fn of(path: &[u8]) -> Option<Self> {
        path.is_ascii().then(|| Self(murmur3(0x293a_e76f, path), murmur3(0x7e64_6e2c, path)))
    }
}

/// The paths that one commit may have changed against its first parent.
pub struct Filter<'a> {
    bits: &'a [u8],
    hashes: u32,
}

impl<'a> Filter<'a> {
    /// `ends` and `data` are the chunks BIDX and BDAT. An empty filter is one that git did not compute.
    pub fn at(row: usize, ends: &[[u8; 4]], data: &'a [u8]) -> Option<Self> {
        let (header, filters) = data.split_at_checked(12)?;
        let [version, hashes, _] = [0, 1, 2].map(|place| u32::from_be_bytes(header.as_chunks().0[place]));
        let end = |row: usize| Some(u32::from_be_bytes(*ends.get(row)?) as usize);
        let bits = filters.get(row.checked_sub(1).map_or(Some(0), end)?..end(row)?)?;
        (matches!(version, 1 | 2) && hashes <= 64 && !bits.is_empty()).then_some(Self { bits, hashes })
    }

    pub fn may_have(&self, BloomKey(first, step): BloomKey) -> bool {
        (0..self.hashes).all(|round| {
            let bit = first.wrapping_add(round.wrapping_mul(step)) as usize % (self.bits.len() * 8);
            self.bits[bit / 8] & 1 << (bit % 8) != 0
        })
    }
}

/// The 32-bit MurmurHash3.
fn murmur3(seed: u32, bytes: &[u8]) -> u32 {
    let scrambled = |word: u32| word.wrapping_mul(0xcc9e_2d51).rotate_left(15).wrapping_mul(0x1b87_3593);
    let (words, tail) = bytes.as_chunks();
    let body = words.iter().fold(seed, |hash, &word| {
        (hash ^ scrambled(u32::from_le_bytes(word))).rotate_left(13).wrapping_mul(5).wrapping_add(0xe654_6b64)
    });
    let last = tail.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte));
    let hash = body ^ scrambled(last) ^ bytes.len() as u32;
    let hash = (hash ^ hash >> 16).wrapping_mul(0x85eb_ca6b);
    let hash = (hash ^ hash >> 13).wrapping_mul(0xc2b2_ae35);
    hash ^ hash >> 16
}
