//! The trees read last. On short side branches the walk comes back to the same ones again and again.

use std::sync::Arc;

use foldhash::HashMap;

use super::ObjectId;

const GENERATION_BYTES: usize = 4 << 20;

pub type RawTree = Arc<Vec<u8>>;

/// Two generations, of which the older is dropped whole.
#[derive(Default)]
pub struct RecentTrees {
    newer: HashMap<ObjectId, RawTree>,
    older: HashMap<ObjectId, RawTree>,
    newer_bytes: usize,
}

impl RecentTrees {
    pub fn get(&self, id: ObjectId) -> Option<RawTree> {
        self.newer.get(&id).or_else(|| self.older.get(&id)).cloned()
    }

    pub fn add(&mut self, id: ObjectId, tree: &RawTree) {
        self.newer_bytes += tree.len();
        self.newer.insert(id, tree.clone());
        if self.newer_bytes > GENERATION_BYTES {
            (self.older, self.newer_bytes) = (std::mem::take(&mut self.newer), 0);
        }
    }
}
