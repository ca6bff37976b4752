//! Commits' places in history, for a walk that needs no names or messages.

use std::collections::VecDeque;

use super::{BloomKey, Commit, Fault, Node, ObjectId, Repo};

/// Holds the first parents that came along with the last commit read.
#[derive(Default)]
pub struct NodeReader {
    ahead: VecDeque<Commit>,
}

impl NodeReader {
    /// `count` is how many commits down the first parents, this one included, may be wanted.
    pub fn read(&mut self, repo: &Repo, id: ObjectId, count: usize) -> Option<Node> {
        if let Some(node) = repo.node_at_a_glance(id) {
            return Some(node);
        }
        if self.ahead.front().is_none_or(|commit| commit.id != id) {
            self.ahead = repo.first_parent_line(id, count).into();
        }
        Some(self.ahead.pop_front()?.node)
    }
}

impl Repo {
    /// A commit's place in history, where that takes less than reading it.
    pub fn node_at_a_glance(&self, id: ObjectId) -> Option<Node> {
        self.backend.node_at_a_glance(id).filter(|_| !self.grafts.contains_key(&id))
    }

    pub fn tree_of(&self, commit: ObjectId) -> Result<ObjectId, Fault> {
        self.node_at_a_glance(commit).map_or_else(|| Ok(self.commit(commit)?.node.tree), |node| Ok(node.tree))
    }

    /// The first commit down the first parents from this one, itself included, that may have changed
    /// one of these paths. `None` where the clone has no Bloom filters to tell.
    pub fn next_to_change(&self, id: ObjectId, paths: &[BloomKey]) -> Option<ObjectId> {
        (!self.is_shallow()).then(|| self.backend.next_to_change(id, paths))?
    }
}
