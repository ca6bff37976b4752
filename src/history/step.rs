//! A step: which files a commit changed against its first parent.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::touched::{PathKey, Touched};
use crate::cache::Cached;
use crate::paths;
use crate::repo::{Fault, Node, ObjectId, PathChange, Repo, TreePair};

/// The directories that hold a followed file.
pub type Directories = foldhash::HashSet<PathKey>;

/// A commit's place in history, and the files that it changed against its first parent.
#[derive(Serialize, Deserialize)]
pub struct Step {
    pub node: Node,
    /// `None` when the trees could not be compared.
    pub changes: Option<Changes>,
}

impl Cached for Step {
    const KIND: &'static str = "step 2";
}

/// The files that a commit changed, as far as its directories were looked into.
#[derive(Serialize, Deserialize)]
pub struct Changes {
    pub files: Touched,
    /// Changed directories that were not looked into.
    pub unopened: Vec<PathKey>,
}

impl Step {
    /// Whether it says all there is to say about the files in these directories.
    pub fn covers(&self, watched: &Directories) -> bool {
        self.changes.as_ref().is_none_or(|changes| !changes.unopened.iter().any(|key| watched.contains(key)))
    }

    /// How many files were added or modified, if all directories were looked into.
    pub fn width(&self) -> Option<usize> {
        self.changes.as_ref().filter(|changes| changes.unopened.is_empty()).map(|changes| changes.files.len())
    }
}

/// A commit whose step is wanted.
pub struct Pending<'a> {
    pub id: ObjectId,
    pub node: Node,
    /// `Ok(None)` for a root.
    pub parent_tree: Result<Option<ObjectId>, Fault>,
    /// The only directories to look into, with what is known of others; `None` for all.
    pub only: Option<(&'a Directories, Option<Arc<Step>>)>,
}

/// What changed in each commit. Neighbours in history share trees, so they go in one call.
pub fn diff_commits(
    repo: &Repo,
    commits: &[Pending],
    open: impl Fn(&Pending, &PathChange) -> bool,
) -> Vec<Result<Vec<PathChange>, Fault>> {
    if let Some((newest, oldest)) = commits.first().zip(commits.last()) {
        repo.prefetch_trees(newest.id, oldest.parent_tree.ok().flatten().unwrap_or(oldest.node.tree));
    }
    let pair = |commit: &Pending| TreePair {
        old: commit.parent_tree.unwrap_or(Some(commit.node.tree)),
        new: Some(commit.node.tree),
    };
    let pairs: Vec<TreePair> = commits.iter().map(pair).collect();
    let diffs = repo.diff_trees(&pairs, |index, directory| open(&commits[index], directory));
    commits.iter().zip(diffs).map(|(commit, diff)| commit.parent_tree.and(diff)).collect()
}

pub fn compute_steps(repo: &Repo, commits: Vec<Pending>) -> Vec<(ObjectId, Step)> {
    // No file that blame follows lies in a directory that the commit deleted.
    let open = |commit: &Pending, directory: &PathChange| {
        directory.new.is_some()
            && commit.only.as_ref().is_none_or(|(watched, _)| watched.contains(&PathKey::of(&directory.path)))
    };
    let diffs = diff_commits(repo, &commits, open);
    let step = |(commit, diff): (Pending, Result<Vec<PathChange>, Fault>)| {
        let changes = diff.ok().map(|diff| match &commit.only {
            Some((watched, Some(earlier))) if let Some(known) = &earlier.changes => known.with(diff, watched),
            _ => Changes::of(&diff),
        });
        (commit.id, Step { node: commit.node, changes })
    };
    commits.into_iter().zip(diffs).map(step).collect()
}

impl Changes {
    /// Adds a diff that looked into these directories, so that the index grows with each run.
    fn with(&self, mut diff: Vec<PathChange>, opened: &Directories) -> Self {
        let was_unopened = |directory: &[u8]| self.unopened.contains(&PathKey::of(directory));
        diff.retain(|change| paths::directories(&change.path).any(was_unopened));
        let Self { files, mut unopened } = Self::of(&diff);
        unopened.extend(self.unopened.iter().filter(|key| !opened.contains(key)));
        Self { files: self.files.with(&files), unopened }
    }

    pub fn of(diff: &[PathChange]) -> Self {
        let present = diff.iter().filter(|change| change.new.is_some());
        let (directories, files): (Vec<_>, Vec<_>) = present.partition(|change| change.is_directory());
        Self {
            files: Touched::new(files.iter().map(|file| (PathKey::of(&file.path), file.old))),
            unopened: directories.iter().map(|directory| PathKey::of(&directory.path)).collect(),
        }
    }
}
