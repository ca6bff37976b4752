//! Files split into lines, with equal lines given equal numbers.

use std::hash::BuildHasher;

use smallvec::SmallVec;

use crate::repo::Content;

/// Whether lines that differ only in whitespace are different lines.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Whitespace {
    #[default]
    Counts,
    /// As with git's `-w`.
    Ignored,
}

pub fn without_whitespace(line: &[u8]) -> SmallVec<[u8; 128]> {
    let (mut kept, mut length) = (SmallVec::from_slice(line), 0);
    let room = kept.as_mut_slice();
    // Without a branch for each byte, which the processor could not predict.
    for &byte in line {
        room[length] = byte;
        length += usize::from(!matches!(byte, b' ' | b'\t' | b'\r' | b'\n'));
    }
    kept.truncate(length);
    kept
}

/// One version of a file.
#[derive(Debug, Default)]
pub struct Text {
    bytes: Content,
    /// Where each line ends, after its newline.
    ends: Vec<u32>,
    ids: Vec<u32>,
    /// Above every number that it uses.
    pub(super) id_count: usize,
    pub(super) whitespace: Whitespace,
}

impl Text {
    /// Two versions under one numbering.
    pub fn pair(old: Content, new: Content) -> (Self, Self) {
        let mut numbering = LineNumbering::default();
        let old = numbering.read(old, None);
        let new = numbering.read(new, Some(&old));
        (old, new)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn ids(&self) -> &[u32] {
        &self.ids
    }

    pub fn line_count(&self) -> usize {
        self.ids.len()
    }

    pub fn memory(&self) -> usize {
        self.bytes.len() + 8 * self.ids.len()
    }

    pub(super) fn start_of(&self, line: usize) -> usize {
        line.checked_sub(1).map_or(0, |previous| self.ends[previous] as usize)
    }

    pub(super) fn line_holding(&self, offset: usize) -> usize {
        self.ends.partition_point(|&end| end as usize <= offset)
    }

    /// The zero-based line, with its newline; empty past the end.
    pub fn line(&self, line: usize) -> &[u8] {
        self.ends.get(line).map_or(&[], |&end| &self.bytes[self.start_of(line)..end as usize])
    }
}

/// Numbers the lines of one file's versions.
#[derive(Default)]
pub struct LineNumbering {
    /// Randomly seeded, so nobody can write two lines that get one number.
    hasher: foldhash::quality::RandomState,
    ids: foldhash::HashMap<u64, u32>,
    /// By number, where the line stood in the neighbour. Only a hint: bytes are compared.
    places: Vec<u32>,
    whitespace: Whitespace,
}

impl LineNumbering {
    pub fn new(whitespace: Whitespace) -> Self {
        Self { whitespace, ..Self::default() }
    }

    pub fn clear(&mut self) {
        *self = Self::new(self.whitespace);
    }

    /// Stretches that also stand in `neighbour` take their numbers from it, unhashed.
    pub fn read(&mut self, bytes: Content, neighbour: Option<&Text>) -> Text {
        let nothing = Text::default();
        let neighbour = neighbour.unwrap_or(&nothing);
        for (place, &id) in neighbour.ids.iter().enumerate() {
            self.places[id as usize] = place as u32;
        }
        let room = neighbour.line_count() + 64;
        let (mut ends, mut ids) = (Vec::with_capacity(room), Vec::with_capacity(room));
        let (mut offset, mut expected) = (0, 0);
        while offset < bytes.len() {
            let shared = shared_lines(&bytes[offset..], neighbour, expected);
            if shared > expected {
                let shift = (offset as u32).wrapping_sub(neighbour.start_of(expected) as u32);
                ends.extend(neighbour.ends[expected..shared].iter().map(|end| end.wrapping_add(shift)));
                ids.extend(&neighbour.ids[expected..shared]);
                offset += neighbour.start_of(shared) - neighbour.start_of(expected);
                expected = shared;
                continue;
            }
            let end = memchr::memchr(b'\n', &bytes[offset..]).map_or(bytes.len(), |at| offset + at + 1);
            let id = self.id_of(&bytes[offset..end]);
            expected = self.places[id as usize] as usize + 1;
            ends.push(end as u32);
            ids.push(id);
            offset = end;
        }
        Text { bytes, ends, ids, id_count: self.places.len(), whitespace: self.whitespace }
    }

    pub fn memory(&self) -> usize {
        17 * self.ids.capacity() + 4 * self.places.len()
    }

    fn id_of(&mut self, line: &[u8]) -> u32 {
        let hash = match self.whitespace {
            Whitespace::Counts => self.hasher.hash_one(line),
            Whitespace::Ignored => self.hasher.hash_one(&without_whitespace(line)[..]),
        };
        *self.ids.entry(hash).or_insert_with(|| {
            self.places.push(u32::MAX - 1);
            self.places.len() as u32 - 1
        })
    }
}

/// The end of the run of `neighbour`'s lines, from `first`, that `bytes` starts with.
fn shared_lines(bytes: &[u8], neighbour: &Text, first: usize) -> usize {
    if first >= neighbour.line_count() {
        return first;
    }
    let start = neighbour.start_of(first);
    let end = start + common_prefix(bytes, &neighbour.bytes[start..]);
    if end < neighbour.ends[first] as usize {
        return first;
    }
    // A last line without a newline may go on in this version.
    let open_ended = end == neighbour.bytes.len() && !neighbour.bytes.ends_with(b"\n");
    neighbour.line_holding(end) - usize::from(open_ended)
}

/// How many leading items are equal. Blocks first, because comparing arrays is `memcmp`.
pub fn common_prefix<T: PartialEq>(a: &[T], b: &[T]) -> usize {
    let same = in_equal_blocks::<512, T>(a, b, 0);
    let same = in_equal_blocks::<32, T>(a, b, same);
    let same = in_equal_blocks::<4, T>(a, b, same);
    in_equal_blocks::<1, T>(a, b, same)
}

/// The end of the equal blocks from `start` on.
fn in_equal_blocks<const N: usize, T: PartialEq>(a: &[T], b: &[T], start: usize) -> usize {
    let blocks = a[start..].as_chunks::<N>().0.iter().zip(b[start..].as_chunks::<N>().0);
    start + N * blocks.take_while(|(x, y)| x == y).count()
}
