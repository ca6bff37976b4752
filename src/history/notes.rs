//! The reviewers in the notes that Gerrit keeps under `refs/notes/review`.

use bstr::ByteSlice;
use serde::{Deserialize, Serialize};

use super::History;
use crate::cache::Cached;
use crate::repo::{Fault, Identity, Kind, ObjectId};

#[derive(Serialize, Deserialize)]
struct Voters(Vec<Identity>);

impl Cached for Voters {
    const KIND: &'static str = "review note 1";
}

impl History<'_> {
    /// Those who voted for a commit, if the clone has the notes.
    pub(super) fn noted_reviewers(&self, commit: ObjectId) -> Vec<Identity> {
        let find_tree = || Some(self.repo.commit(self.repo.find_ref("refs/notes/review")?).ok()?.node.tree);
        let Some(tree) = *self.review_notes.get_or_init(find_tree) else { return Vec::new() };
        let name = [tree.as_bytes(), commit.as_bytes()].concat();
        let read = || self.read_note(tree, commit).inspect(|voters| self.cache.put(&name, voters)).ok();
        self.cache.get(&name).or_else(read).map(|Voters(voters)| voters).unwrap_or_default()
    }

    /// A note is named after its commit, below as many two-digit directories as the tree has needed.
    fn read_note(&self, mut tree: ObjectId, commit: ObjectId) -> Result<Voters, Fault> {
        let hex = commit.to_string();
        for start in (0..hex.len() - 2).step_by(2) {
            let name = &hex.as_bytes()[start..];
            if let Some(note) = self.repo.entry_at(tree, name)?.filter(|entry| entry.kind.is_regular()) {
                return Ok(Voters(voters(&self.repo.blob(note.id)?.to_str_lossy())));
            }
            match self.repo.entry_at(tree, &name[..2])? {
                Some(below) if below.kind == Kind::Directory => tree = below.id,
                _ => break,
            }
        }
        Ok(Voters(Vec::new()))
    }
}

/// `Verified` and the like are mostly machines' votes, and say nothing of having read the code.
fn voters(note: &str) -> Vec<Identity> {
    let votes = note.lines().filter_map(|line| line.strip_prefix("Code-Review+")?.split_once(':'));
    votes.map(|(_, voter)| Identity::parse(voter)).filter(|voter| *voter != Identity::default()).collect()
}
