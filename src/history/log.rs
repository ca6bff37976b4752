//! The recent commits of a branch, with who took part in each and what it was about.

use std::sync::Arc;

use rayon::prelude::*;

use super::date_order::unreadable;
use super::footprint::{Footprint, FootprintWriter};
use super::listing::{ExtraHistory, Listed, Listing, Task, Window};
use super::step::{Pending, diff_commits};
use super::table::{Batch, BatchWriter, CommitTable, IdentityNumber};
use super::{History, Summary};
use crate::feedback::lock;
use crate::repo::{Commit, Fault, Identity, ObjectId};

/// One commit of a log.
#[derive(Clone, Copy)]
pub struct PastCommit<'a> {
    pub id: ObjectId,
    pub summary: &'a Summary<IdentityNumber>,
    /// `None` for a merge, and beyond the window.
    pub footprint: Option<Footprint<'a>>,
    /// The place in the log of the merge that brought it in.
    pub merged_in: Option<usize>,
}

/// The recent commits of a branch.
#[derive(Default)]
pub struct Log {
    table: Arc<CommitTable>,
    /// Newest first: a place in the table, and that in the log of the merge that brought it in.
    entries: Vec<(u32, Option<u32>)>,
    /// How many of them are in the window.
    window: usize,
    /// When older history was left unread, the time that the log reaches back to.
    pub cut_off: Option<i64>,
}

impl Log {
    /// Newest first.
    pub fn commits(&self) -> impl DoubleEndedIterator<Item = PastCommit<'_>> + ExactSizeIterator + Clone {
        (0..self.entries.len()).map(|place| self.commit(place))
    }

    #[inline]
    pub fn commit(&self, place: usize) -> PastCommit<'_> {
        let (row, merged_in) = self.entries[place];
        let row = &self.table.rows[row as usize];
        PastCommit {
            id: row.id,
            summary: &row.summary,
            footprint: self.table.footprint(row).filter(|_| place < self.window),
            merged_in: merged_in.map(|place| place as usize),
        }
    }

    /// By number. Some may be in none of its commits.
    pub fn identities(&self) -> &[Arc<Identity>] {
        &self.table.identities.all
    }

    pub fn identity(&self, number: IdentityNumber) -> &Identity {
        &self.identities()[number as usize]
    }
}

impl History<'_> {
    pub fn log(&self, tip: ObjectId, window: Window, extra: ExtraHistory) -> Log {
        let progress = self.repo.feedback().begin("Reading recent history", 0);
        let (mut table, chain_end) = if window.most > 0 { self.recent_table() } else { Default::default() };
        let mut listing = Listing::new(self, &table, tip, window, extra);
        let tasks = listing.by_ref().inspect(|task| progress.advance(task.commits.len())).enumerate();
        let mut read: Vec<_> =
            tasks.par_bridge().map(|(place, task)| (place, self.read_batch(task))).collect();
        read.sort_unstable_by_key(|(place, _)| *place);
        let (next_time, Listing { commits, in_window, .. }) = (listing.next_time(), listing);
        self.repo.feedback().commits_walked.add(commits.len());
        if !read.is_empty() {
            if let Some(end) = chain_end {
                let lasting = read.iter().filter(|(_, (_, is_lasting))| *is_lasting);
                let fresh: Vec<Batch> = lasting.map(|(_, (batch, _))| batch.clone()).collect();
                let rows_per_commit = table.rows.len() as f64 / in_window as f64;
                self.extend_recent(end, &fresh, &batches_of(&commits, &table), rows_per_commit);
            }
            let table = Arc::make_mut(&mut table);
            table.reserve(commits.iter().filter(|commit| matches!(commit, Listed::New(_))).count());
            read.into_iter().for_each(|(_, (batch, _))| _ = table.add(batch, self));
        }
        if window.most > 0 {
            *lock(&self.recent) = Some((table.clone(), None));
        }
        let place = |commit: &Listed| match commit {
            Listed::Known(place) => Some(*place),
            Listed::New(id) => table.place_of(**id),
        };
        let entries = self.with_merges(commits.iter().filter_map(place), &table);
        let mut log = Log {
            window: commits[..in_window].iter().filter_map(place).count(),
            entries,
            cut_off: None,
            table,
        };
        let boundary = || log.commits().find(|commit| self.repo.is_boundary(commit.id, &commit.summary.node));
        log.cut_off = next_time.or_else(|| boundary().map(|commit| commit.summary.node.time));
        log
    }

    /// The batch, and whether it is fit to be saved: with footprints, and with none missing.
    fn read_batch(&self, Task { commits, is_in_window }: Task) -> (Batch, bool) {
        let unread = commits.iter().filter(|new| new.commit.is_none()).map(|new| new.pending.id);
        let mut unread = self.repo.commits(&Vec::from_iter(unread)).into_iter();
        let (mut read, mut pending): (Vec<(Commit, bool)>, Vec<Pending>) = Default::default();
        let mut is_lasting = is_in_window;
        for new in commits {
            let Some(commit) = new.commit.or_else(|| unread.next()?) else {
                self.repo.feedback().warn(unreadable(Fault::Unreadable(new.pending.id)));
                continue;
            };
            let is_diffed = is_in_window && commit.node.parents.len() < 2;
            pending.extend(is_diffed.then_some(new.pending));
            read.push((commit, is_diffed));
        }
        let mut diffs = diff_commits(self.repo, &pending, |_, _| true).into_iter();
        let (mut batch, mut footprints) = (BatchWriter::default(), FootprintWriter::default());
        for (commit, is_diffed) in read {
            let message = commit.message();
            let footprint = is_diffed.then(|| diffs.next()).flatten().map(|diff| {
                is_lasting &= diff.is_ok();
                let mut changes =
                    diff.inspect(|diff| self.index(commit.id, &commit.node, diff)).unwrap_or_default();
                let is_gone = |path: &str| self.repo.entry_at(commit.node.tree, path.as_bytes()) == Ok(None);
                footprints.write(&mut changes, &message, is_gone, &mut batch.terms)
            });
            batch.add(commit.id, Summary::of(&commit, &message), footprint);
        }
        (batch.finish(), is_lasting)
    }
}

/// The batches that hold the known ones among these commits.
fn batches_of<'a>(commits: &[Listed], table: &'a CommitTable) -> Vec<&'a Batch> {
    let mut is_used = vec![false; table.batches.len()];
    for commit in commits {
        if let Listed::Known(place) = commit {
            is_used[table.rows[*place].batch as usize] = true;
        }
    }
    table.batches.iter().zip(is_used).filter_map(|(batch, is_used)| is_used.then_some(batch)).collect()
}
