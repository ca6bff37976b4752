//! The diffs that blame has made, kept in the cache so that a later blame need not read the files.

use serde::{Deserialize, Serialize};

use crate::cache::{Cache, Cached};
use crate::repo::lines::{Hunk, Whitespace};
use crate::repo::{Fault, ObjectId};

#[derive(Serialize, Deserialize)]
struct Edit(Vec<Hunk>);

impl Cached for Edit {
    const KIND: &'static str = "edit 2";
}

/// The cached hunks between two versions of a file.
pub struct Edits<'a> {
    cache: &'a Cache,
    whitespace: Whitespace,
}

impl<'a> Edits<'a> {
    pub fn new(cache: &'a Cache, whitespace: Whitespace) -> Self {
        Self { cache, whitespace }
    }

    fn name(&self, old: ObjectId, new: ObjectId) -> Vec<u8> {
        let option: &[u8] = if self.whitespace == Whitespace::Ignored { b"-w" } else { b"" };
        [old.as_bytes(), new.as_bytes(), option].concat()
    }

    pub fn has(&self, old: ObjectId, new: ObjectId) -> bool {
        self.cache.has::<Edit>(&self.name(old, new))
    }

    pub fn between(
        &self,
        old: ObjectId,
        new: ObjectId,
        diff: impl FnOnce() -> Result<Vec<Hunk>, Fault>,
    ) -> Result<Vec<Hunk>, Fault> {
        let name = self.name(old, new);
        if let Some(Edit(hunks)) = self.cache.get(&name) {
            return Ok(hunks);
        }
        let edit = Edit(diff()?);
        self.cache.put(&name, &edit);
        Ok(edit.0)
    }
}
