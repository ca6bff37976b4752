//! A pack's index, version 2: from an object's id to its place in the pack.
//!
//! ```text
//! magic (8) | counts by first byte (256 × 4) | sorted ids | checksums (4 each) | offsets (4 each) | long offsets (8 each)
//! ```

use std::hint::black_box;
use std::ops::Range;

const MAGIC: &[u8] = b"\xfftOc\0\0\0\x02";
const IS_LONG: u32 = 1 << 31;
/// Ids are evenly spread, so a few guesses come close. Halving bounds the search if they are not.
const GUESSES: usize = 6;

pub type RawId = [u8; 20];

pub struct Index<'a> {
    counts: &'a [[u8; 4]],
    ids: &'a [RawId],
    offsets: &'a [[u8; 4]],
    long_offsets: &'a [[u8; 8]],
}

fn table<'a, const N: usize>(bytes: &mut &'a [u8], rows: usize) -> Option<&'a [[u8; N]]> {
    Some(bytes.split_off(..rows.checked_mul(N)?)?.as_chunks().0)
}

/// Where an id lies among those with its first byte.
fn rank(id: &RawId) -> u64 {
    u64::from(u32::from_be_bytes([id[1], id[2], id[3], id[4]]))
}

impl<'a> Index<'a> {
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let mut rest = bytes.strip_prefix(MAGIC)?;
        let counts = table(&mut rest, 256)?;
        let count = u32::from_be_bytes(counts[255]) as usize;
        let ids = table(&mut rest, count)?;
        table::<4>(&mut rest, count)?;
        Some(Self { counts, ids, offsets: table(&mut rest, count)?, long_offsets: rest.as_chunks().0 })
    }

    /// Whether it was made for the pack with this content.
    pub fn belongs_to(bytes: &[u8], pack: &[u8]) -> bool {
        let checksums = bytes.last_chunk::<40>().zip(pack.last_chunk::<20>());
        checksums.is_some_and(|(both, packs)| both.starts_with(packs))
    }

    pub fn offset_of(&self, id: &RawId) -> Option<usize> {
        let offset = u32::from_be_bytes(self.offsets[self.row_of(id)?]);
        if offset & IS_LONG == 0 {
            return Some(offset as usize);
        }
        u64::from_be_bytes(*self.long_offsets.get((offset & !IS_LONG) as usize)?).try_into().ok()
    }

    /// Touches the rows that a search for each id will most likely end near. Nothing here branches on
    /// what it reads, so the processor fetches for many ids at once.
    pub fn warm_up<'i>(&self, ids: impl Iterator<Item = &'i RawId>) {
        for id in ids {
            let rows = self.rows_starting_with(id[0]);
            let rows_between = |low: u64, high: u64| ((high as i64 - low as i64) * rows.len() as i64) >> 32;
            let first = rows.start + rows_between(0, rank(id)) as usize;
            let Some(found) = self.ids.get(first) else { continue };
            let second = first.wrapping_add_signed(rows_between(rank(found), rank(id)) as isize);
            black_box((self.ids.get(second).map(rank), self.offsets.get(second).copied()));
        }
    }

    /// No more than the table has, whatever its counts claim.
    fn rows_starting_with(&self, byte: u8) -> Range<usize> {
        let count_to =
            |byte: u8| (u32::from_be_bytes(self.counts[usize::from(byte)]) as usize).min(self.ids.len());
        byte.checked_sub(1).map_or(0, count_to)..count_to(byte)
    }

    /// Each row that is looked at is a miss in the processor's cache, and often a page fault.
    fn row_of(&self, id: &RawId) -> Option<usize> {
        let mut rows = self.rows_starting_with(id[0]);
        let (mut lowest, wanted, mut highest) = (0, rank(id), u64::from(u32::MAX));
        for _ in 0..GUESSES {
            if rows.is_empty() || !(lowest..=highest).contains(&wanted) {
                break;
            }
            let row = rows.start + ((wanted - lowest) * rows.len() as u64 / (highest - lowest + 1)) as usize;
            let found = self.ids.get(row)?;
            match rank(found) {
                below if below < wanted => (rows.start, lowest) = (row + 1, below),
                above if above > wanted => (rows.end, highest) = (row, above),
                _ if found == id => return Some(row),
                _ => break,
            }
        }
        Some(rows.start + self.ids.get(rows)?.binary_search(id).ok()?)
    }
}
