//! A pack's index, version 2: from an object's id to its place in the pack.
//!
//! ```text
//! magic (8) | counts by first byte (256 × 4) | sorted ids | checksums (4 each) | offsets (4 each) | long offsets (8 each)
//! ```

use prefetch_index::prefetch_index;

use crate::repo::backend::ids::{RawId, SortedIds};

const MAGIC: &[u8] = b"\xfftOc\0\0\0\x02";
const IS_LONG: u32 = 1 << 31;

/// The `.idx` file of a pack.
pub struct Index<'a> {
    ids: SortedIds<'a>,
    offsets: &'a [[u8; 4]],
    long_offsets: &'a [[u8; 8]],
}

fn table<'a, const N: usize>(bytes: &mut &'a [u8], rows: usize) -> Option<&'a [[u8; N]]> {
    Some(bytes.split_off(..rows.checked_mul(N)?)?.as_chunks().0)
}

impl<'a> Index<'a> {
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let mut rest = bytes.strip_prefix(MAGIC)?;
        let counts: &[_; 256] = table(&mut rest, 256)?.try_into().ok()?;
        let count = u32::from_be_bytes(counts[255]) as usize;
        let ids = SortedIds { counts, ids: table(&mut rest, count)? };
        table::<4>(&mut rest, count)?;
        Some(Self { ids, offsets: table(&mut rest, count)?, long_offsets: rest.as_chunks().0 })
    }

    /// Whether it was made for the pack with this content.
    pub fn belongs_to(bytes: &[u8], pack: &[u8]) -> bool {
        let checksums = bytes.last_chunk::<40>().zip(pack.last_chunk::<20>());
        checksums.is_some_and(|(both, packs)| both.starts_with(packs))
    }

    pub fn offset_of(&self, id: &RawId) -> Option<usize> {
        let offset = u32::from_be_bytes(self.offsets[self.ids.row_of(id)?]);
        if offset & IS_LONG == 0 {
            return Some(offset as usize);
        }
        u64::from_be_bytes(*self.long_offsets.get((offset & !IS_LONG) as usize)?).try_into().ok()
    }

    /// Has the processor load what a search for the id reads first, without waiting for it.
    pub fn prefetch_first_guess(&self, id: &RawId) {
        let row = self.ids.first_guess(id);
        prefetch_index(self.ids.ids, row);
        prefetch_index(self.offsets, row);
    }

    /// The same for the rows around the second guess, where the search goes on.
    pub fn prefetch_second_guess(&self, id: &RawId) {
        let Some(row) = self.ids.second_guess(id) else { return };
        for away in [-6, -3, 0, 3, 6] {
            prefetch_index(self.ids.ids, row.wrapping_add_signed(away));
        }
        for away in [-4, 4] {
            prefetch_index(self.offsets, row.wrapping_add_signed(away));
        }
    }
}
