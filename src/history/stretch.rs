//! A stretch: what a run of first parents changed, as one record in the cache.
//!
//! Stretches start at commits that are chosen by their ids alone, so that every run cuts history
//! in the same places.

use bstr::BString;
use foldhash::HashSet;
use serde::{Deserialize, Serialize};

use super::History;
use super::step::{Directories, Step};
use super::touched::{PathKey, ShortKey};
use crate::cache::Cached;
use crate::repo::ObjectId;

/// A walk that comes in from a side branch takes about this many single steps to reach a stretch.
const MEAN_LENGTH: u8 = 32;
const LONGEST: usize = 256;

/// The files that each commit of a run of first parents changed.
#[derive(Serialize, Deserialize)]
pub struct Stretch {
    /// For each commit its id, the number of its files (4 bytes) and their short keys.
    rows: BString,
    /// Changed directories that were not looked into for some of the commits.
    unopened: Vec<PathKey>,
    /// The commit after the last.
    pub end: ObjectId,
}

impl Cached for Stretch {
    const KIND: &'static str = "stretch 2";
}

impl Stretch {
    pub fn starts_at(id: ObjectId) -> bool {
        id.as_bytes()[0].is_multiple_of(MEAN_LENGTH)
    }

    /// In order, its commits that may have changed any of these files.
    pub fn commits_to(&self, files: &HashSet<ShortKey>) -> Vec<ObjectId> {
        let mut rest = &self.rows[..];
        let rows = std::iter::from_fn(|| {
            let id = rest.split_off(..self.end.as_bytes().len())?;
            let count = u32::from_le_bytes(*rest.split_off(..4)?.first_chunk()?);
            Some((id, rest.split_off(..(count as usize).checked_mul(size_of::<ShortKey>())?)?))
        });
        let touching = rows.filter(|(_, keys)| {
            keys.as_chunks().0.iter().any(|&key| files.contains(&ShortKey::from_le_bytes(key)))
        });
        touching.filter_map(|(id, _)| ObjectId::from_bytes(id)).collect()
    }
}

impl History<'_> {
    /// The stretch from this commit on, if the cache has all that it changed in these directories.
    pub(super) fn stretch(&self, start: ObjectId, watched: &Directories) -> Option<Stretch> {
        let saved = self.cache.get::<Stretch>(start.as_bytes());
        saved.filter(|stretch| !stretch.unopened.iter().any(|key| watched.contains(key))).or_else(|| {
            self.join_steps(start, watched).inspect(|stretch| self.cache.put(start.as_bytes(), stretch))
        })
    }

    fn join_steps(&self, start: ObjectId, watched: &Directories) -> Option<Stretch> {
        let (mut rows, mut unopened, mut id) = (Vec::new(), Vec::new(), start);
        for _ in 0..LONGEST {
            let step = self.cache.get::<Step>(id.as_bytes()).filter(|step| step.covers(watched))?;
            // The walk has to see for itself where history ends or cannot be read.
            let parent = step.node.parents.first().filter(|_| !self.repo.is_boundary(id, &step.node));
            let Some((&parent, changes)) = parent.zip(step.changes.as_ref()) else { break };
            rows.extend(id.as_bytes());
            rows.extend((changes.files.len() as u32).to_le_bytes());
            changes.files.keys().for_each(|key| rows.extend(key.short().to_le_bytes()));
            unopened.extend(&changes.unopened);
            id = parent;
            if Stretch::starts_at(id) {
                break;
            }
        }
        unopened.sort_unstable();
        unopened.dedup();
        (id != start).then(|| Stretch { rows: rows.into(), unopened, end: id })
    }
}
