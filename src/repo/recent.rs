//! The trees read last. On short side branches the walk comes back to the same ones again and again.

use foldhash::HashMap;

use super::{Content, ObjectId};

const GENERATION_BYTES: usize = 1 << 20;

/// Two generations, of which the older is dropped whole.
#[derive(Default)]
pub struct RecentTrees {
    newer: HashMap<ObjectId, Content>,
    older: HashMap<ObjectId, Content>,
    newer_bytes: usize,
}

impl RecentTrees {
    pub fn get(&self, id: ObjectId) -> Option<Content> {
        self.newer.get(&id).or_else(|| self.older.get(&id)).cloned()
    }

    pub fn add(&mut self, id: ObjectId, tree: &Content) {
        self.newer_bytes += tree.len();
        self.newer.insert(id, tree.clone());
        if self.newer_bytes > GENERATION_BYTES {
            (self.older, self.newer_bytes) = (std::mem::take(&mut self.newer), 0);
        }
    }
}
