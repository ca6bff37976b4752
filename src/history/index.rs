//! Indexing all of history ahead of time, so that no later walk has to read a tree.

use foldhash::HashSet;
use rayon::prelude::*;

use super::History;
use super::scanner::in_tasks;
use super::step::{Pending, Step, compute_steps};
use crate::repo::{Fault, Node, NodeReader, ObjectId};

const COMMITS_PER_TASK: usize = 64;

/// How many commits `cache build` went through.
pub struct Indexed {
    pub commits: usize,
    /// Those that were not in the index before.
    pub added: usize,
}

/// A commit, and whether the cache already has all its changes.
type Found = (ObjectId, Node, bool);

impl History<'_> {
    pub fn build_index(&self, tips: &[ObjectId]) -> Indexed {
        let progress = self.repo.feedback().begin("Indexing commits", 0);
        let mut unread = Unread {
            history: self,
            stack: Vec::new(),
            current: None,
            seen: HashSet::default(),
            nodes: NodeReader::default(),
        };
        unread.stack.extend(tips.iter().rev());
        let tasks = in_tasks(&mut unread, COMMITS_PER_TASK);
        let index = |task: Vec<Pending>| {
            progress.advance(task.len());
            compute_steps(self.repo, task, None).iter().filter(|(id, step)| self.save_step(*id, step)).count()
        };
        let added = tasks.par_bridge().map(index).sum();
        Indexed { commits: unread.seen.len(), added }
    }
}

/// The commits without a complete step, one line of first parents after another, because those
/// share the most trees.
struct Unread<'a> {
    history: &'a History<'a>,
    stack: Vec<ObjectId>,
    current: Option<Found>,
    seen: HashSet<ObjectId>,
    nodes: NodeReader,
}

impl Unread<'_> {
    fn load(&mut self, id: ObjectId) -> Option<Found> {
        if let Some(step) = self.history.cache.get::<Step>(id.as_bytes()) {
            let is_complete = step.width().is_some();
            return Some((id, step.node, is_complete));
        }
        Some((id, self.nodes.read(self.history.repo, id, 4)?, false))
    }
}

impl Iterator for Unread<'_> {
    type Item = Pending;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let Some((id, node, is_complete)) = self.current.take().filter(|(id, ..)| self.seen.insert(*id))
            else {
                let start = self.stack.pop()?;
                self.current = if self.seen.contains(&start) { None } else { self.load(start) };
                continue;
            };
            if self.history.repo.is_boundary(id, &node) {
                continue;
            }
            self.stack.extend(node.parents.iter().skip(1));
            let parent = node.parents.first().copied();
            self.current = parent.and_then(|parent| self.load(parent));
            if !is_complete {
                let parent_tree = parent.map(|parent| {
                    self.current.as_ref().map(|found| found.1.tree).ok_or(Fault::Unreadable(parent))
                });
                return Some(Pending { id, node, parent_tree: parent_tree.transpose() });
            }
        }
    }
}
