//! Ways past the commits that changed none of the files which a walk follows.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::History;
use super::scanner::Scanner;
use super::stretch::Stretch;
use super::touched::{PathKey, ShortKey};
use crate::repo::{BloomKey, ObjectId};

/// With more files nearly every commit may have changed one, and diffing trees in a row is quicker.
const MOST_FILES_FOR_FILTERS: usize = 32;
/// The walk may end long before the next change, so it does not look further ahead than this.
const MOST_STRETCHES_AT_ONCE: usize = 8;
/// So many commits are looked into at once: at least, and as a part of those looked into before.
const FEWEST_TO_DEEPEN: usize = 24;
const DEEPENED_PART: usize = 6;
const MOST_STRETCHES_TO_DEEPEN: usize = 64;

/// Tells a walk which commit to visit next.
pub struct Shortcuts<'a> {
    history: &'a History<'a>,
    followed: HashSet<PathKey>,
    short_keys: HashSet<ShortKey>,
    /// One for each followed file that can be looked for in a Bloom filter.
    bloom_keys: Vec<BloomKey>,
    /// From a commit in a stretch to the next one down the first parents that needs a visit.
    leaps: HashMap<ObjectId, ObjectId>,
    /// How many commits in stretches have been looked into, each of which costs as much as a visit.
    pub deepened: usize,
}

impl<'a> Shortcuts<'a> {
    pub fn new(history: &'a History<'a>) -> Self {
        let (followed, short_keys, bloom_keys, leaps) = Default::default();
        Self { history, followed, short_keys, bloom_keys, leaps, deepened: 0 }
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
        let deepened_before = self.deepened;
        if self.is_new_stretch(commit) {
            self.enter(commit, scanner);
        }
        let mut next = self.leaps.get(&commit).copied().unwrap_or(parent);
        for _ in 0..MOST_STRETCHES_AT_ONCE {
            // In a stretch that is known already, another part of the walk may be waiting.
            let is_new = self.is_new_stretch(next) && self.deepened == deepened_before;
            match is_new.then(|| self.enter(next, scanner)).flatten() {
                Some(stop) if stop != next => next = stop,
                _ => break,
            }
        }
        next
    }

    fn is_new_stretch(&self, commit: ObjectId) -> bool {
        self.history.cache.is_enabled() && Stretch::starts_at(commit) && !self.leaps.contains_key(&commit)
    }

    /// Notes the leaps within a stretch, and returns its first commit that needs a visit, or its end.
    fn enter(&mut self, start: ObjectId, scanner: &Scanner) -> Option<ObjectId> {
        let stretch = self.history.stretch(start, scanner)?;
        let stretch =
            if stretch.covers(scanner.watched()) { stretch } else { self.deepen(stretch, scanner)? };
        let mut stops = stretch.commits_to(&self.short_keys);
        stops.push(stretch.end);
        self.leaps.insert(start, stops[0]);
        self.leaps.extend(stops.windows(2).map(|pair| (pair[0], pair[1])));
        Some(stops[0])
    }

    /// Has a stretch cover the watched directories. The next few will be wanted too, and keep all threads busy.
    fn deepen(&mut self, first: Stretch, scanner: &Scanner) -> Option<Stretch> {
        let (history, watched) = (self.history, scanner.watched().keys().map(|key| key.short()).collect());
        let enough = self.deepened + FEWEST_TO_DEEPEN.max(self.deepened / DEEPENED_PART);
        let next =
            |last: &Stretch| Stretch::starts_at(last.end).then(|| history.stretch(last.end, scanner))?;
        let mut work = Vec::new();
        for stretch in std::iter::successors(Some(first), next).take(MOST_STRETCHES_TO_DEEPEN) {
            if !stretch.covers(scanner.watched()) {
                let commits = stretch.commits_to(&watched);
                self.deepened += commits.len();
                work.push((stretch, commits));
            }
            if self.deepened >= enough {
                break;
            }
        }
        // Neighbours share trees, so each thread gets a run of them.
        let work = work.par_iter().with_min_len(work.len() / (2 * rayon::current_num_threads()));
        let deepened: Vec<_> =
            work.map(|(stretch, commits)| history.deepened(stretch, commits, scanner)).collect();
        deepened.into_iter().next()?
    }
}
