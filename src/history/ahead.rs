//! Blaming files before anybody asks, for the diffs and renames that this leaves in the cache.

use std::time::Instant;

use bstr::ByteSlice;

use super::{History, IgnoredRevisions, Origin, Request, Start};
use crate::repo::{ObjectId, is_binary};

/// In lines. Each batch costs a walk of history, so they grow. They start small, because the one
/// that the deadline cuts short is of less use.
const FIRST_BATCH: usize = 60_000;
const LARGEST_BATCH: usize = 1_000_000;
/// A larger file would use up the time of hundreds of others.
const LARGEST_FILE: usize = 1 << 20;
/// So many diffs take no time to speak of, and with them a small repository is always done in full.
const DIFFS_DESPITE_DEADLINE: u64 = 100;

impl History<'_> {
    /// Blames these paths whole and in order until the deadline, and returns how many it finished.
    pub fn blame_ahead(
        &self,
        tip: ObjectId,
        paths: &[&str],
        ignored: &IgnoredRevisions,
        deadline: Instant,
    ) -> usize {
        let Ok(commit) = self.summary(tip) else { return 0 };
        let is_time_up =
            || self.repo.feedback().blobs_diffed.get() > DIFFS_DESPITE_DEADLINE && Instant::now() > deadline;
        let mut files = paths.iter().filter_map(|path| self.whole_file(commit.node.tree, path)).peekable();
        let (mut batch_lines, mut finished) = (FIRST_BATCH, 0);
        while files.peek().is_some() && !is_time_up() {
            let (mut batch, mut lines) = (Vec::new(), 0);
            while let Some(file) = files.next_if(|_| lines < batch_lines) {
                lines += file.lines.iter().map(ExactSizeIterator::len).sum::<usize>();
                batch.push(file);
            }
            let answers = self.blame_until(tip, &batch, ignored, &is_time_up);
            let is_known = |(_, origin): &(u32, Origin)| origin.commit().is_some();
            finished += answers.iter().filter(|lines| lines.iter().all(is_known)).count();
            batch_lines = (batch_lines * 4).min(LARGEST_BATCH);
        }
        finished
    }

    fn whole_file<'p>(&self, tree: ObjectId, path: &'p str) -> Option<Request<'p>> {
        let entry =
            self.repo.entry_at(tree, path.as_bytes()).ok()?.filter(|entry| entry.kind.is_regular())?;
        let content = self
            .repo
            .blob(entry.id)
            .ok()
            .filter(|content| (1..=LARGEST_FILE).contains(&content.len()) && !is_binary(content))?;
        let line_count = content.lines().count() as u32;
        Some(Request {
            file: Start { path: path.into(), entry },
            lines: std::iter::once(0..line_count).collect(),
        })
    }
}
