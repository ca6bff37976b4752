//! Ways past the commits that changed none of the files which a walk follows.

use foldhash::{HashMap, HashSet};

use super::History;
use super::scanner::Scanner;
use super::stretch::Stretch;
use super::touched::{PathKey, ShortKey};
use crate::repo::{BloomKey, ObjectId};

/// With more files nearly every commit may have changed one, and diffing trees in a row is quicker.
const MOST_FILES_FOR_FILTERS: usize = 32;
/// The walk may end long before the next change, so it does not look further ahead than this.
const MOST_STRETCHES_AT_ONCE: usize = 8;

/// Tells a walk which commit to visit next.
pub struct Shortcuts<'a> {
    history: &'a History<'a>,
    followed: HashSet<PathKey>,
    short_keys: HashSet<ShortKey>,
    /// One for each followed file that can be looked for in a Bloom filter.
    bloom_keys: Vec<BloomKey>,
    /// From a commit in a stretch to the next one down the first parents that needs a visit.
    leaps: HashMap<ObjectId, ObjectId>,
}

impl<'a> Shortcuts<'a> {
    pub fn new(history: &'a History<'a>) -> Self {
        let (followed, short_keys, bloom_keys, leaps) = Default::default();
        Self { history, followed, short_keys, bloom_keys, leaps }
    }

    pub fn follow(&mut self, key: PathKey, path: &[u8]) {
        if self.insert(key, path) {
            self.leaps.clear();
        }
    }

    /// Follows only these from now on, which must all have been followed before.
    pub fn narrow_to<'p>(&mut self, files: impl Iterator<Item = (PathKey, &'p [u8])>) {
        self.followed.clear();
        self.short_keys.clear();
        self.bloom_keys.clear();
        files.for_each(|(key, path)| _ = self.insert(key, path));
    }

    fn insert(&mut self, key: PathKey, path: &[u8]) -> bool {
        let is_new = self.followed.insert(key);
        self.short_keys.insert(key.short());
        if is_new && self.followed.len() <= MOST_FILES_FOR_FILTERS {
            self.bloom_keys.extend(BloomKey::of(path));
        }
        is_new
    }

    /// By the clone's Bloom filters, the first commit from this one on that needs a visit.
    pub fn by_filters(&self, commit: ObjectId) -> Option<ObjectId> {
        let has_all_keys = self.bloom_keys.len() == self.followed.len();
        has_all_keys.then(|| self.history.repo.next_to_change(commit, &self.bloom_keys))?
    }

    /// By the cache, the first commit that needs a visit from `parent` on, the first parent of `commit`.
    pub fn by_stretches(&mut self, commit: ObjectId, parent: ObjectId, scanner: &Scanner) -> ObjectId {
        if Stretch::starts_at(commit) && !self.leaps.contains_key(&commit) {
            self.enter(commit, scanner);
        }
        let mut next = self.leaps.get(&commit).copied().unwrap_or(parent);
        for _ in 0..MOST_STRETCHES_AT_ONCE {
            // In a stretch that is known already, another part of the walk may be waiting.
            let is_new = Stretch::starts_at(next) && !self.leaps.contains_key(&next);
            match is_new.then(|| self.enter(next, scanner)).flatten() {
                Some(stop) if stop != next => next = stop,
                _ => break,
            }
        }
        next
    }

    /// Notes the leaps within a stretch, and returns its first commit that needs a visit, or its end.
    fn enter(&mut self, start: ObjectId, scanner: &Scanner) -> Option<ObjectId> {
        // Steps that this run had to work out are in memory, where they are quicker than a stretch.
        let stretch =
            self.history.stretch(start, Some(scanner.watched()).filter(|_| !scanner.has_scanned(start))?)?;
        let mut stops = stretch.commits_to(&self.short_keys);
        stops.push(stretch.end);
        self.leaps.insert(start, stops[0]);
        self.leaps.extend(stops.windows(2).map(|pair| (pair[0], pair[1])));
        Some(stops[0])
    }
}
