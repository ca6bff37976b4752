//! The commits that the last ranking read, as one record in the cache.
//!
//! The next ranking reads nearly the same ones. It takes them from here, adds the few others, and
//! renews the record once those have become many.

use std::sync::Arc;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::{Footprint, History, PastCommit, Summary};
use crate::cache::Cached;
use crate::feedback::lock;
use crate::repo::{Identity, ObjectId};

/// A longer log is not a ranking's, and would slow the next one down.
const MOST_COMMITS: usize = 2000;
/// The record is renewed when it lacks one in this many commits of a log.
const STALE_PART: usize = 8;

#[derive(Serialize, Deserialize)]
struct Recent {
    identities: Vec<Arc<Identity>>,
    commits: Vec<RecentCommit>,
}

#[derive(Serialize, Deserialize)]
struct RecentCommit {
    id: ObjectId,
    /// People are places among the identities.
    summary: Summary<u32>,
    footprint: Option<Arc<Footprint>>,
}

impl Cached for Recent {
    const KIND: &'static str = "recent commits 2";
}

impl History<'_> {
    /// Takes the record's commits into memory, once, and returns how many footprints were there then.
    pub fn recall_recent(&self) -> usize {
        *self.recalled.get_or_init(|| self.read_recent())
    }

    fn read_recent(&self) -> usize {
        let Some(Recent { identities, commits }) = self.cache.get(b"") else { return 0 };
        let (mut summaries, mut footprints) = (Vec::with_capacity(commits.len()), lock(&self.footprints));
        footprints.reserve(commits.len());
        for RecentCommit { id, summary, footprint } in commits {
            let Some(summary) = summary.map(|&place| identities.get(place as usize).cloned()) else {
                continue;
            };
            summaries.push((id, self.with_other_reviewers(id, summary)));
            footprints.extend(footprint.map(|footprint| (id, footprint)));
        }
        lock(&self.summaries).extend(summaries);
        footprints.len()
    }

    /// `recalled` is what [`Self::recall_recent`] returned before the log was read.
    pub(super) fn renew_recent(&self, log: &[PastCommit], recalled: usize) {
        let with_paths = log.iter().filter(|commit| commit.footprint.is_some()).count();
        let lacking = lock(&self.footprints).len() - recalled;
        if !self.cache.is_enabled() || with_paths > MOST_COMMITS || lacking * STALE_PART <= with_paths {
            return;
        }
        let (mut identities, mut places) = (Vec::new(), HashMap::default());
        let mut place_of = |who| {
            Some(*places.entry(who).or_insert_with(|| {
                identities.push(Arc::clone(who));
                identities.len() as u32 - 1
            }))
        };
        let mut commits = Vec::with_capacity(log.len().min(3 * MOST_COMMITS));
        for PastCommit { id, summary, footprint, .. } in log.iter().take(3 * MOST_COMMITS) {
            // One without a file may be one whose trees could not be read this time.
            let footprint = footprint.clone().filter(|footprint| footprint.file_count > 0);
            commits.extend(summary.map(&mut place_of).map(|summary| RecentCommit {
                id: *id,
                summary,
                footprint,
            }));
        }
        self.cache.put(b"", &Recent { identities, commits });
    }
}
