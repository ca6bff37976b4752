//! The recent commits of a branch, with who took part in each and what it was about.

use std::sync::Arc;

use rayon::prelude::*;

use super::date_order::unreadable;
use super::footprint::{Footprint, FootprintWriter};
use super::listing::{ExtraHistory, Listed, Listing, Task, Window};
use super::recent::Recent;
use super::step::{Pending, diff_commits};
use super::table::{Batch, BatchWriter, CommitTable, IdentityNumber};
use super::{History, Summary};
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

/// Commits that were read for a log.
struct FreshBatch {
    batch: Batch,
    /// Whether a ranking can use it: it has footprints, and none is missing.
    is_worth_saving: bool,
}

impl History<'_> {
    pub fn log(&self, tip: ObjectId, window: Window, extra: ExtraHistory) -> Log {
        let progress = self.repo.feedback().begin("Reading recent history", 0);
        let mut recent = if window.most > 0 { self.take_recent() } else { Recent::default() };
        let mut listing = Listing::new(self, &recent.table, tip, window, extra);
        let tasks = listing.by_ref().inspect(|task| progress.advance(task.commits.len())).enumerate();
        let mut fresh: Vec<_> =
            tasks.par_bridge().map(|(place, task)| (place, self.read_batch(task))).collect();
        fresh.sort_unstable_by_key(|(place, _)| *place);
        let (next_time, Listing { commits, in_window, .. }) = (listing.next_time(), listing);
        self.repo.feedback().commits_walked.add(commits.len());
        if !fresh.is_empty() {
            let to_save = fresh.iter().filter(|(_, fresh)| fresh.is_worth_saving);
            self.extend_recent(
                &recent,
                to_save.map(|(_, fresh)| &fresh.batch).collect(),
                &commits[..in_window],
            );
            let table = Arc::make_mut(&mut recent.table);
            table.reserve(commits.iter().filter(|commit| matches!(commit, Listed::New(_))).count());
            fresh.into_iter().for_each(|(_, fresh)| _ = table.add(fresh.batch, self));
        }
        if window.most > 0 {
            self.share_recent(recent.table.clone());
        }
        self.log_of(&commits, in_window, recent.table, next_time)
    }

    fn log_of(
        &self,
        commits: &[Listed],
        in_window: usize,
        table: Arc<CommitTable>,
        next_time: Option<i64>,
    ) -> Log {
        let place = |commit: &Listed| match commit {
            Listed::Known(place) => Some(*place),
            Listed::New(id) => table.place_of(**id),
        };
        let entries = self.with_merges(commits.iter().filter_map(place), &table);
        let log = Log {
            window: commits[..in_window].iter().filter_map(place).count(),
            entries,
            table,
            cut_off: None,
        };
        let boundary = || log.commits().find(|commit| self.repo.is_boundary(commit.id, &commit.summary.node));
        Log { cut_off: next_time.or_else(|| boundary().map(|commit| commit.summary.node.time)), ..log }
    }

    fn read_batch(&self, Task { commits, is_in_window }: Task) -> FreshBatch {
        let unread = commits.iter().filter(|new| new.commit.is_none()).map(|new| new.pending.id);
        let mut unread = self.repo.commits(&Vec::from_iter(unread)).into_iter();
        let (mut read, mut pending): (Vec<Commit>, Vec<Pending>) = Default::default();
        let is_diffed = |commit: &Commit| is_in_window && commit.node.parents.len() < 2;
        for new in commits {
            let Some(commit) = new.commit.or_else(|| unread.next()?) else {
                self.repo.feedback().warn(unreadable(Fault::Unreadable(new.pending.id)));
                continue;
            };
            pending.extend(is_diffed(&commit).then_some(new.pending));
            read.push(commit);
        }
        let diffs = diff_commits(self.repo, &pending, |_| true);
        // A missing parent and what a partial clone could not fetch have their own warnings.
        let lacks_tree = |(commit, diff): (&Pending, &Result<_, _>)| {
            commit.parent_tree.is_ok() && matches!(diff, Err(Fault::Unreadable(_)))
        };
        if !self.repo.is_partial() && pending.iter().zip(&diffs).any(lacks_tree) {
            self.repo
                .feedback()
                .warn("some recent commits count for no file, as a tree is missing or corrupt");
        }
        let is_worth_saving = is_in_window && diffs.iter().all(Result::is_ok);
        let (mut diffs, mut batch, mut footprints) =
            (diffs.into_iter(), BatchWriter::default(), FootprintWriter::default());
        for commit in read {
            let message = commit.message();
            let footprint = is_diffed(&commit).then(|| {
                let diff = diffs.next().and_then(Result::ok);
                let mut changes =
                    diff.inspect(|diff| self.index(commit.id, &commit.node, diff)).unwrap_or_default();
                let is_gone = |path: &str| self.repo.entry_at(commit.node.tree, path.as_bytes()) == Ok(None);
                footprints.write(&mut changes, &message, is_gone, &mut batch.terms)
            });
            batch.add(commit.id, Summary::of(&commit, &message), footprint);
        }
        FreshBatch { batch: batch.finish(), is_worth_saving }
    }
}
