//! A stretch: what a run of first parents changed, as one record in the cache.
//!
//! Stretches start at commits that are chosen by their ids alone, so that every run cuts history
//! in the same places.

use std::sync::Arc;

use bstr::BString;
use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::History;
use super::scanner::Scanner;
use super::step::{Changes, Directories, deepen_steps};
use super::touched::{PathKey, ShortKey};
use crate::cache::Cached;
use crate::repo::ObjectId;

/// A walk that comes in from a side branch takes about this many single steps to reach a stretch.
const MEAN_LENGTH: u8 = 32;
const LONGEST: usize = 256;

/// The files that each commit of a run of first parents changed.
#[derive(Serialize, Deserialize)]
pub struct Stretch {
    pub start: ObjectId,
    /// For each commit its id, the number of its keys (4 bytes), and the short keys of its files and
    /// of the changed directories that were not looked into.
    rows: BString,
    /// Those directories, for all the commits.
    unopened: Vec<PathKey>,
    /// The commit after the last.
    pub end: ObjectId,
}

impl Cached for Stretch {
    const KIND: &'static str = "stretch 3";
}

type Keys = [[u8; size_of::<ShortKey>()]];

impl Stretch {
    pub fn starts_at(id: ObjectId) -> bool {
        id.as_bytes()[0].is_multiple_of(MEAN_LENGTH)
    }

    /// Whether it says all there is to say about the files in these directories.
    pub fn covers(&self, watched: &Directories) -> bool {
        !self.unopened.iter().any(|key| watched.contains_key(key))
    }

    /// In order, its commits that may have changed any of these paths.
    pub fn commits_to(&self, paths: &HashSet<ShortKey>) -> Vec<ObjectId> {
        let is_wanted = |&key| paths.contains(&ShortKey::from_le_bytes(key));
        let touching = self.rows().filter(|(_, keys)| keys.iter().any(is_wanted));
        touching.filter_map(|(id, _)| ObjectId::from_bytes(id)).collect()
    }

    fn rows(&self) -> impl Iterator<Item = (&[u8], &Keys)> {
        let mut rest = &self.rows[..];
        std::iter::from_fn(move || {
            let id = rest.split_off(..self.end.as_bytes().len())?;
            let count = u32::from_le_bytes(*rest.split_off(..4)?.first_chunk()?);
            Some((id, rest.split_off(..(count as usize).checked_mul(size_of::<ShortKey>())?)?.as_chunks().0))
        })
    }

    fn add_row(&mut self, id: &[u8], count: usize, keys: impl Iterator<Item = [u8; size_of::<ShortKey>()]>) {
        self.rows.extend_from_slice(id);
        self.rows.extend((count as u32).to_le_bytes());
        keys.for_each(|key| self.rows.extend_from_slice(&key));
    }

    fn add(&mut self, id: &[u8], changes: &Changes) {
        let unopened = changes.unopened.iter().map(|directory| directory.path);
        let keys = changes.files.keys().chain(unopened.clone()).map(|key| key.short().to_le_bytes());
        self.add_row(id, changes.files.len() + unopened.len(), keys);
        self.unopened.extend(unopened);
    }
}

impl History<'_> {
    /// The stretch from this commit on, if it is saved or all its steps are known.
    pub(super) fn stretch(&self, start: ObjectId, scanner: &Scanner) -> Option<Stretch> {
        self.cache.get(start.as_bytes()).or_else(|| self.join_steps(start, scanner))
    }

    fn join_steps(&self, start: ObjectId, scanner: &Scanner) -> Option<Stretch> {
        let mut stretch = Stretch { start, rows: BString::default(), unopened: Vec::new(), end: start };
        for _ in 0..LONGEST {
            let (id, step) = (stretch.end, scanner.known(stretch.end)?);
            // The walk has to see for itself where history ends or cannot be read.
            let parent = step.node.parents.first().filter(|_| !self.repo.is_boundary(id, &step.node));
            let Some((&parent, changes)) = parent.zip(step.changes.as_ref()) else { break };
            stretch.add(id.as_bytes(), changes);
            stretch.end = parent;
            if Stretch::starts_at(parent) {
                break;
            }
        }
        (stretch.end != start).then(|| self.saved(stretch))
    }

    fn saved(&self, mut stretch: Stretch) -> Stretch {
        stretch.unopened.sort_unstable();
        stretch.unopened.dedup();
        self.cache.put(stretch.start.as_bytes(), &stretch);
        stretch
    }

    /// The stretch after a look into the watched directories, in those of its commits that changed them.
    pub(super) fn deepened(
        &self,
        stretch: &Stretch,
        commits: &[ObjectId],
        scanner: &Scanner,
    ) -> Option<Stretch> {
        let watched = scanner.watched();
        let steps: Vec<_> =
            commits.iter().map(|&id| Some((id, scanner.known(id)?))).collect::<Option<_>>()?;
        let (deep, shallow): (Vec<_>, Vec<_>) = steps.into_iter().partition(|(_, step)| step.covers(watched));
        let mut steps = HashMap::from_iter(deep);
        for (id, step) in deepen_steps(self.repo, &shallow, watched) {
            self.save_step(id, &step);
            steps.insert(id, Arc::new(step));
        }
        let unopened = stretch.unopened.iter().copied().filter(|key| !watched.contains_key(key)).collect();
        let mut deeper =
            Stretch { rows: Vec::with_capacity(2 * stretch.rows.len()).into(), unopened, ..*stretch };
        for (id, keys) in stretch.rows() {
            match steps.get(&ObjectId::from_bytes(id)?) {
                Some(step) => deeper.add(id, step.changes.as_ref()?),
                None => deeper.add_row(id, keys.len(), keys.iter().copied()),
            }
        }
        Some(self.saved(deeper))
    }
}
