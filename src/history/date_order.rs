//! Going through a branch's commits, newest first, for a log.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::step::Pending;
use super::table::CommitTable;
use crate::repo::{Commit, Fault, Node, ObjectId, Repo};

/// Through git's plumbing, so many commits of the main line are asked for at once.
const READ_AHEAD: usize = 32;

/// A commit that the walk has come to.
pub enum Reached {
    /// Its place in the table.
    Known(usize),
    New(Box<NewCommit>),
}

/// A commit that is not in the table.
pub struct NewCommit {
    pub pending: Pending,
    /// If the walk had to read it.
    pub commit: Option<Commit>,
}

struct Queued {
    reached: Reached,
    is_on_main_line: bool,
}

/// The commits that a tip reaches, by their commit times.
pub struct DateOrder<'a> {
    repo: &'a Repo,
    table: &'a CommitTable,
    /// Among equal times, first come first served. The number is a place in `queued`.
    queue: BinaryHeap<(i64, Reverse<usize>)>,
    queued: Vec<Option<Queued>>,
    is_row_reached: Vec<bool>,
    /// The trees of the other commits that were reached.
    trees: HashMap<ObjectId, ObjectId>,
    read_ahead: HashMap<ObjectId, Commit>,
}

impl<'a> DateOrder<'a> {
    pub fn new(repo: &'a Repo, table: &'a CommitTable, tip: ObjectId) -> Self {
        let (queue, trees, read_ahead) = Default::default();
        let (queued, is_row_reached) = (Vec::with_capacity(table.rows.len()), vec![false; table.rows.len()]);
        let mut order = Self { repo, table, queue, queued, is_row_reached, trees, read_ahead };
        let _ = order.reach(tip, true);
        order
    }

    pub fn next_time(&self) -> Option<i64> {
        self.queue.peek().map(|&(time, _)| time)
    }

    /// Queues a commit, unless that has been done, and returns its tree.
    fn reach(&mut self, id: ObjectId, is_on_main_line: bool) -> Result<ObjectId, Fault> {
        let (reached, time, tree) = match self.table.place_of(id) {
            Some(place) => {
                let node = &self.table.rows[place].summary.node;
                if std::mem::replace(&mut self.is_row_reached[place], true) {
                    return Ok(node.tree);
                }
                (Reached::Known(place), node.time, node.tree)
            }
            None if let Some(&tree) = self.trees.get(&id) => return Ok(tree),
            None => {
                let (node, commit) = self
                    .read(id, is_on_main_line)
                    .inspect_err(|&fault| self.repo.feedback().warn(unreadable(fault)))?;
                let (time, tree) = (node.time, node.tree);
                self.trees.insert(id, tree);
                let pending = Pending { id, node, parent_tree: Ok(None) };
                (Reached::New(NewCommit { pending, commit }.into()), time, tree)
            }
        };
        self.queue.push((time, Reverse(self.queued.len())));
        self.queued.push(Some(Queued { reached, is_on_main_line }));
        Ok(tree)
    }

    fn read(&mut self, id: ObjectId, is_on_main_line: bool) -> Result<(Node, Option<Commit>), Fault> {
        if let Some(node) = self.repo.node_at_a_glance(id) {
            return Ok((node, None));
        }
        if !self.read_ahead.contains_key(&id) {
            let line = self.repo.first_parent_line(id, if is_on_main_line { READ_AHEAD } else { 1 });
            self.read_ahead.extend(line.into_iter().map(|commit| (commit.id, commit)));
        }
        let commit = self.read_ahead.remove(&id).ok_or(Fault::Unreadable(id))?;
        Ok((commit.node.clone(), Some(commit)))
    }

    /// Returns the first parent's tree.
    fn reach_parents(
        &mut self,
        id: ObjectId,
        node: &Node,
        is_on_main_line: bool,
    ) -> Result<Option<ObjectId>, Fault> {
        let Some((&first, others)) = node.parents.split_first() else { return Ok(None) };
        if self.repo.is_boundary(id, node) {
            return Err(Fault::Unreadable(first));
        }
        let tree = self.reach(first, is_on_main_line);
        others.iter().for_each(|&parent| _ = self.reach(parent, false));
        tree.map(Some)
    }
}

impl Iterator for DateOrder<'_> {
    type Item = Reached;

    fn next(&mut self) -> Option<Reached> {
        let (_, Reverse(number)) = self.queue.pop()?;
        let Queued { mut reached, is_on_main_line } = self.queued[number].take()?;
        match &mut reached {
            Reached::Known(place) => {
                let row = &self.table.rows[*place];
                let _ = self.reach_parents(row.id, &row.summary.node, is_on_main_line);
            }
            Reached::New(new) => {
                new.pending.parent_tree =
                    self.reach_parents(new.pending.id, &new.pending.node, is_on_main_line);
            }
        }
        Some(reached)
    }
}

pub fn unreadable(fault: Fault) -> String {
    format!("part of the history cannot be read: {fault}")
}
