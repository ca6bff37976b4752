//! Blaming files before anybody asks, for the diffs and renames that this leaves in the cache.

use std::time::Instant;

use bstr::ByteSlice;

use super::{BlameRules, History, Origin, Request, Start};
use crate::repo::{ObjectId, is_binary};

/// In lines. Each batch costs a walk of history, so they grow. They start small, because the one
/// that the deadline cuts short is of less use.
const FIRST_BATCH: usize = 60_000;
const LARGEST_BATCH: usize = 1_000_000;
/// A larger file would use up the time of hundreds of others.
const LARGEST_FILE: usize = 1 << 20;
/// So many diffs are made even after the deadline, which in a tiny history passes before blame starts.
const DIFFS_DESPITE_DEADLINE: u64 = 100;

impl History<'_> {
    /// Blames these paths whole and in order until the deadline, and returns how many it finished.
    pub fn blame_ahead(&self, tip: ObjectId, paths: &[&str], rules: BlameRules, deadline: Instant) -> usize {
        let Ok(commit) = self.summary(tip) else { return 0 };
        let is_time_up =
            || self.repo.feedback().blobs_diffed.get() > DIFFS_DESPITE_DEADLINE && Instant::now() > deadline;
        let mut files =
            paths.iter().filter_map(|path| self.whole_file(tip, commit.node.tree, path)).peekable();
        let (mut batch_lines, mut finished) = (FIRST_BATCH, 0);
        while files.peek().is_some() && !is_time_up() {
            let (mut batch, mut lines) = (Vec::new(), 0);
            while let Some(file) = files.next_if(|_| lines < batch_lines) {
                lines += file.lines.iter().map(ExactSizeIterator::len).sum::<usize>();
                batch.push(file);
            }
            let answers = self.blame_until(&batch, rules, &is_time_up);
            let is_known = |(_, origin): &(u32, Origin)| origin.commit().is_some();
            finished += answers.iter().filter(|lines| lines.iter().all(is_known)).count();
            batch_lines = (batch_lines * 4).min(LARGEST_BATCH);
        }
        finished
    }

    fn whole_file<'p>(&self, commit: ObjectId, tree: ObjectId, path: &'p str) -> Option<Request<'p>> {
        let entry =
            self.repo.entry_at(tree, path.as_bytes()).ok()?.filter(|entry| entry.kind.is_regular())?;
        let content = self
            .repo
            .blob(entry.id)
            .ok()
            .filter(|content| (1..=LARGEST_FILE).contains(&content.len()) && !is_binary(content))?;
        let line_count = content.lines().count() as u32;
        Some(Request {
            file: Start { commit, path: path.into(), entry },
            lines: std::iter::once(0..line_count).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cache::Cache;
    use crate::repo::Repo;
    use crate::testing::git;

    #[test]
    fn blame_that_is_cut_short_leaves_work_that_holds() {
        let commit = |number: usize| {
            let text: String = (0..number).map(|line| format!("line {line}\n")).collect();
            format!(
                "commit refs/heads/main\ncommitter A <a@x> {number} +0000\ndata 0\nM 100644 inline f\ndata <<END\n{text}END\n"
            )
        };
        let directory = tempfile::tempdir().unwrap();
        git(directory.path(), &["init", "-q", "--initial-branch=main"], b"");
        git(
            directory.path(),
            &["fast-import", "--quiet"],
            (1..=300).map(commit).collect::<String>().as_bytes(),
        );
        let repo = Repo::open(directory.path(), Default::default()).unwrap();
        let (tip, ignored) = (repo.resolve("main").unwrap(), crate::history::IgnoredRevisions::default());
        let rules = BlameRules { ignored: &ignored, whitespace: Default::default() };
        let cache = Cache::open(directory.path().join("cache"), u64::MAX, b"");
        let history = History::new(&repo, &cache, Default::default());
        assert_eq!(history.blame_ahead(tip, &["f"], rules, Instant::now()), 0);
        assert_eq!(repo.feedback().blobs_diffed.get(), DIFFS_DESPITE_DEADLINE + 1);
        cache.save().unwrap();

        let requests = [history.whole_file(tip, repo.commit(tip).unwrap().node.tree, "f").unwrap()];
        let blame = |cache: &Cache| History::new(&repo, cache, Default::default()).blame(&requests, rules);
        let resumed = blame(&cache.reopened());
        assert_eq!(repo.feedback().blobs_diffed.get(), 299);
        assert_eq!(resumed, blame(&Cache::disabled()));
    }
}
