//! Deciding which commits are in a log, and which of them have yet to be read.

use super::History;
use super::date_order::{DateOrder, NewCommit, Reached};
use super::table::CommitTable;
use crate::repo::ObjectId;

const COMMITS_PER_BATCH: usize = 256;

/// The commits whose footprints are read: those of a span before the tip, within limits that leave merges aside.
#[derive(Clone, Copy, Default)]
pub struct Window {
    /// In seconds.
    pub span: i64,
    pub fewest: usize,
    pub most: usize,
}

/// How much further to go, reading only who took part.
#[derive(Clone, Copy)]
pub enum ExtraHistory {
    Nothing,
    Since(i64),
    Commits(usize),
}

/// Commits that are yet to be read.
pub struct Task {
    pub commits: Vec<NewCommit>,
    pub is_in_window: bool,
}

/// A commit of a log, before the new ones have been read.
pub enum Listed {
    Known(usize),
    /// Boxed, as nearly all are known.
    New(Box<ObjectId>),
}

/// Lists the commits of a log, and hands out the new ones to be read.
pub struct Listing<'a> {
    history: &'a History<'a>,
    table: &'a CommitTable,
    order: DateOrder<'a>,
    limits: (Window, ExtraHistory),
    window_start: i64,
    pub commits: Vec<Listed>,
    /// How many of them are in the window: in all, and merges aside.
    pub in_window: usize,
    plain_in_window: usize,
}

impl<'a> Listing<'a> {
    pub fn new(
        history: &'a History,
        table: &'a CommitTable,
        tip: ObjectId,
        window: Window,
        extra: ExtraHistory,
    ) -> Self {
        let order = DateOrder::new(history.repo, table, tip);
        Self {
            window_start: order.next_time().unwrap_or(0).saturating_sub(window.span),
            limits: (window, extra),
            commits: Vec::with_capacity(table.rows.len()),
            in_window: 0,
            plain_in_window: 0,
            history,
            table,
            order,
        }
    }

    /// The time of the newest commit that has not been listed.
    pub fn next_time(&self) -> Option<i64> {
        self.order.next_time()
    }

    /// `None` at the end of the log.
    fn is_next_in_window(&self) -> Option<bool> {
        let (time, (window, extra)) = (self.order.next_time()?, self.limits);
        let limit = if time >= self.window_start { window.most } else { window.fewest };
        match extra {
            _ if self.in_window == self.commits.len() && self.plain_in_window < limit => Some(true),
            ExtraHistory::Nothing => None,
            ExtraHistory::Since(start) => (time >= start).then_some(false),
            ExtraHistory::Commits(count) => (self.commits.len() < count).then_some(false),
        }
    }

    fn list_next(&mut self, is_in_window: bool) -> Option<NewCommit> {
        let (listed, is_merge, new) = match self.order.next()? {
            Reached::Known(place) => match &self.table.rows[place] {
                // An earlier log had it beyond its window.
                row if is_in_window && !row.summary.is_merge() && self.table.footprint(row).is_none() => {
                    let pending = self.history.pending(row.id, &row.summary.node);
                    (Listed::New(row.id.into()), false, Some(NewCommit { pending, commit: None }))
                }
                row => (Listed::Known(place), row.summary.is_merge(), None),
            },
            Reached::New(new) => {
                (Listed::New(new.pending.id.into()), new.pending.node.parents.len() > 1, Some(*new))
            }
        };
        self.commits.push(listed);
        self.in_window += usize::from(is_in_window);
        self.plain_in_window += usize::from(is_in_window && !is_merge);
        new
    }
}

impl Iterator for Listing<'_> {
    type Item = Task;

    fn next(&mut self) -> Option<Task> {
        loop {
            let (is_in_window, mut commits) = (self.is_next_in_window()?, Vec::new());
            while commits.len() < COMMITS_PER_BATCH && self.is_next_in_window() == Some(is_in_window) {
                commits.extend(self.list_next(is_in_window));
            }
            if !commits.is_empty() {
                return Some(Task { commits, is_in_window });
            }
        }
    }
}
