//! The files that a commit added or modified, with what its first parent had there.
//!
//! They are rows in one string of bytes, sorted by key. A merge has thousands, of which a walk
//! wants few, and so they come out of the cache without being parsed.
//!
//! ```text
//! row: key (8) | kind of the old entry, or zero (1) | its id, or zeros (the same length in each row)
//! ```

use bstr::BString;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::repo::{Entry, Kind, ObjectId};

const KEY: usize = 8;
const KINDS: [Kind; 5] = [Kind::File, Kind::Executable, Kind::Symlink, Kind::Submodule, Kind::Directory];

/// Stands for a path. Bytes rather than a number, which the cache would store at more length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PathKey([u8; KEY]);

/// Half of a [`PathKey`], for where mistaking one path for another only costs time.
pub type ShortKey = u32;

impl std::hash::Hash for PathKey {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.rank());
    }
}

impl PathKey {
    pub fn of(path: &[u8]) -> Self {
        Self(xxhash_rust::xxh3::xxh3_64(path).to_le_bytes())
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn short(self) -> ShortKey {
        self.rank() as ShortKey
    }

    fn rank(self) -> u64 {
        u64::from_le_bytes(self.0)
    }
}

type File = (PathKey, Option<Entry>);

/// The files that one commit added or modified.
#[derive(Serialize, Deserialize)]
pub struct Touched {
    id_length: u8,
    rows: BString,
}

impl Touched {
    pub fn new(files: impl Iterator<Item = File>) -> Self {
        let mut files: Vec<File> = files.collect();
        files.sort_unstable_by_key(|(key, _)| key.rank());
        let id_length = files.iter().find_map(|(_, old)| *old).map_or(0, |old| old.id.as_bytes().len());
        let width = KEY + 1 + id_length;
        let mut rows = Vec::with_capacity(files.len() * width);
        for (count, (key, old)) in (1..).zip(files) {
            rows.extend(key.0);
            if let Some(Entry { kind, id }) = old {
                rows.extend((1..).zip(KINDS).find(|(_, known)| *known == kind).map(|(code, _)| code as u8));
                rows.extend(id.as_bytes());
            }
            rows.resize(count * width, 0);
        }
        Self { id_length: id_length as u8, rows: rows.into() }
    }

    pub fn len(&self) -> usize {
        self.rows.len() / self.width()
    }

    pub fn keys(&self) -> impl Iterator<Item = PathKey> {
        (0..self.len()).map(|row| self.key(row))
    }

    pub fn with(&self, other: &Self) -> Self {
        Self::new(self.files().chain(other.files()))
    }

    fn files(&self) -> impl Iterator<Item = File> {
        (0..self.len()).map(|row| (self.key(row), self.old(row)))
    }

    /// The touched files that are also in `followed`, in an order that is the same on every run.
    pub fn among<T>(&self, followed: &HashMap<PathKey, T>) -> Vec<File> {
        let mut rows: Vec<usize> = if followed.len() * 8 < self.len() {
            followed.keys().filter_map(|&key| self.row_of(key)).collect()
        } else {
            (0..self.len()).filter(|&row| followed.contains_key(&self.key(row))).collect()
        };
        rows.sort_unstable();
        rows.into_iter().map(|row| (self.key(row), self.old(row))).collect()
    }

    fn width(&self) -> usize {
        KEY + 1 + usize::from(self.id_length)
    }

    fn row(&self, row: usize) -> &[u8] {
        &self.rows[row * self.width()..][..self.width()]
    }

    fn key(&self, row: usize) -> PathKey {
        PathKey(self.row(row).first_chunk().copied().unwrap_or_default())
    }

    fn old(&self, row: usize) -> Option<Entry> {
        let (code, id) = self.row(row)[KEY..].split_first()?;
        Some(Entry { kind: *KINDS.get(usize::from(code.checked_sub(1)?))?, id: ObjectId::from_bytes(id)? })
    }

    fn row_of(&self, key: PathKey) -> Option<usize> {
        let mut rows = 0..self.len();
        while rows.len() > 1 {
            let middle = rows.start.midpoint(rows.end);
            *(if self.key(middle).rank() <= key.rank() { &mut rows.start } else { &mut rows.end }) = middle;
        }
        rows.find(|&row| self.key(row) == key)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_or_many_followed_files_are_found_with_their_old_entries() {
        for (id_length, count, step) in [(20, 0, 1), (20, 1, 1), (20, 200, 1), (20, 200, 37), (32, 200, 37)] {
            let file = |number: u8| {
                let id = ObjectId::from_bytes(&vec![number; id_length]).unwrap();
                (PathKey::of(&[number]), KINDS.get(usize::from(number % 6)).map(|&kind| Entry { kind, id }))
            };
            let followed: HashMap<_, _> = (0..=255).step_by(step).map(file).collect();
            let mut wanted: Vec<File> = (0..count).step_by(step).map(file).collect();
            wanted.sort_by_key(|(key, _)| key.rank());
            let touched = Touched::new((0..count).map(file));
            assert_eq!((touched.len(), touched.among(&followed)), (usize::from(count), wanted));
        }
    }
}
