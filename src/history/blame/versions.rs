//! The last few versions of a file, so that each is read and split into lines only once.

use std::collections::VecDeque;
use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::repo::lines::{LineNumbering, Text, Whitespace};
use crate::repo::{Content, Fault, ObjectId, Repo};

const KEPT: usize = 4;
/// Over all threads, each of which may be reading ahead for a file of its own.
const READ_AHEAD_BYTES: usize = 8 << 20;

/// The versions of one file that were read last.
#[derive(Default)]
pub struct Versions {
    numbering: LineNumbering,
    /// Most recently used first.
    texts: VecDeque<(ObjectId, Arc<Text>)>,
    unsplit: HashMap<ObjectId, Result<Content, Fault>>,
}

impl Versions {
    pub fn new(whitespace: Whitespace) -> Self {
        Self { numbering: LineNumbering::new(whitespace), ..Self::default() }
    }

    /// The newer is taken first, since it is usually the older one of the last pair.
    pub fn pair(
        &mut self,
        repo: &Repo,
        old: ObjectId,
        new: ObjectId,
    ) -> Result<(Arc<Text>, Arc<Text>), Fault> {
        let new = self.text(repo, new)?;
        Ok((self.text(repo, old)?, new))
    }

    fn text(&mut self, repo: &Repo, id: ObjectId) -> Result<Arc<Text>, Fault> {
        let known =
            self.texts.iter().position(|(known, _)| *known == id).and_then(|place| self.texts.remove(place));
        let text = match known {
            Some((_, text)) => text,
            None => {
                let content = self.unsplit.remove(&id).unwrap_or_else(|| repo.blob(id))?;
                Arc::new(self.numbering.read(content, self.texts.front().map(|(_, text)| &**text)))
            }
        };
        self.texts.push_front((id, text.clone()));
        self.texts.truncate(KEPT);
        Ok(text)
    }

    /// How many versions to read ahead, going by the size of the last.
    pub fn batch_size(&self) -> usize {
        let share = READ_AHEAD_BYTES / rayon::current_num_threads();
        self.texts.front().map_or(2, |(_, text)| (share / text.memory().max(1)).clamp(2, 32))
    }

    pub fn read_ahead(&mut self, repo: &Repo, ids: impl Iterator<Item = ObjectId>) {
        let ids: Vec<ObjectId> = ids.filter(|id| self.texts.iter().all(|(known, _)| known != id)).collect();
        self.unsplit = ids.par_iter().with_min_len(4).map(|&id| (id, repo.blob(id))).collect();
    }

    /// Keeps the newest versions that fit.
    pub fn shrink_to(&mut self, bytes: usize) {
        self.unsplit = HashMap::default();
        let mut used = self.numbering.memory();
        self.texts.retain(|(_, text)| {
            used += text.memory();
            used <= bytes
        });
        if self.texts.is_empty() {
            self.numbering.clear();
        }
    }
}
