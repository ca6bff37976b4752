//! A step: which files a commit changed against its first parent.

use std::sync::Arc;

use bstr::BString;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::touched::{PathKey, Touched};
use crate::cache::Cached;
use crate::repo::{DirectoryPair, Fault, Node, ObjectId, PathChange, Repo, TreePair};

/// The directories that hold a followed file.
pub type Directories = HashMap<PathKey, BString>;

/// A commit's place in history, and the files that it changed against its first parent.
#[derive(Serialize, Deserialize)]
pub struct Step {
    pub node: Node,
    /// `None` when the trees could not be compared.
    pub changes: Option<Changes>,
}

impl Cached for Step {
    const KIND: &'static str = "step 3";
}

/// The files that a commit changed, as far as its directories were looked into.
#[derive(Serialize, Deserialize)]
pub struct Changes {
    pub files: Touched,
    pub unopened: Vec<Unopened>,
}

/// A changed directory that was not looked into. With its trees, a later look need not start at the root.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Unopened {
    pub path: PathKey,
    old: Option<ObjectId>,
    new: ObjectId,
}

impl Step {
    /// Whether it says all there is to say about the files in these directories.
    pub fn covers(&self, watched: &Directories) -> bool {
        !self.unopened().iter().any(|directory| watched.contains_key(&directory.path))
    }

    fn unopened(&self) -> &[Unopened] {
        self.changes.as_ref().map_or(&[], |changes| &changes.unopened)
    }

    /// How many files were added or modified, if all directories were looked into.
    pub fn width(&self) -> Option<usize> {
        self.changes.as_ref().filter(|changes| changes.unopened.is_empty()).map(|changes| changes.files.len())
    }
}

/// A commit that is yet to be diffed.
pub struct Pending {
    pub id: ObjectId,
    pub node: Node,
    /// `Ok(None)` for a root.
    pub parent_tree: Result<Option<ObjectId>, Fault>,
}

/// What changed in each commit. Neighbours in history share trees, so they go in one call.
pub fn diff_commits(
    repo: &Repo,
    commits: &[Pending],
    open: impl Fn(&PathChange) -> bool,
) -> Vec<Result<Vec<PathChange>, Fault>> {
    if let Some((newest, oldest)) = commits.first().zip(commits.last()) {
        repo.prefetch_trees(newest.id, oldest.parent_tree.ok().flatten().unwrap_or(oldest.node.tree));
    }
    let pair = |commit: &Pending| TreePair {
        old: commit.parent_tree.unwrap_or(Some(commit.node.tree)),
        new: Some(commit.node.tree),
    };
    let pairs: Vec<TreePair> = commits.iter().map(pair).collect();
    let diffs = repo.diff_trees(&pairs, open);
    commits.iter().zip(diffs).map(|(commit, diff)| commit.parent_tree.and(diff)).collect()
}

/// No file that blame follows lies in a directory that the commit deleted.
fn is_wanted(directory: &PathChange, only: Option<&Directories>) -> bool {
    directory.new.is_some() && only.is_none_or(|watched| watched.contains_key(&PathKey::of(&directory.path)))
}

/// Looks into `only` these directories, or into all.
pub fn compute_steps(
    repo: &Repo,
    commits: Vec<Pending>,
    only: Option<&Directories>,
) -> Vec<(ObjectId, Step)> {
    let diffs = diff_commits(repo, &commits, |directory| is_wanted(directory, only));
    let step = |(commit, diff): (Pending, Result<Vec<PathChange>, Fault>)| {
        (commit.id, Step { node: commit.node, changes: diff.ok().map(|diff| Changes::of(&diff)) })
    };
    commits.into_iter().zip(diffs).map(step).collect()
}

/// The same steps after a look into the watched directories, so that the index grows with each run.
pub fn deepen_steps(
    repo: &Repo,
    steps: &[(ObjectId, Arc<Step>)],
    watched: &Directories,
) -> Vec<(ObjectId, Step)> {
    let mut directories = Vec::new();
    for (diff, (_, step)) in steps.iter().enumerate() {
        directories.extend(step.unopened().iter().filter_map(|&Unopened { path, old, new }| {
            Some(DirectoryPair {
                diff,
                path: watched.get(&path)?.clone(),
                trees: TreePair { old, new: Some(new) },
            })
        }));
    }
    let diffs =
        repo.diff_directories(steps.len(), directories, |directory| is_wanted(directory, Some(watched)));
    let deeper = steps.iter().zip(diffs).map(|((id, step), diff)| {
        let changes = step.changes.as_ref().zip(diff.ok()).map(|(known, diff)| known.with(&diff, watched));
        (*id, Step { node: step.node.clone(), changes })
    });
    deeper.collect()
}

impl Changes {
    pub fn of(diff: &[PathChange]) -> Self {
        let files = diff.iter().filter(|change| change.new.is_some() && !change.is_directory());
        let unopened = diff.iter().filter(|change| change.is_directory()).filter_map(|change| {
            Some(Unopened {
                path: PathKey::of(&change.path),
                old: change.old.map(|old| old.id),
                new: change.new?.id,
            })
        });
        Self {
            files: Touched::new(files.map(|file| (PathKey::of(&file.path), file.old))),
            unopened: unopened.collect(),
        }
    }

    /// Adds the diff of those unopened directories that are among the `opened`.
    fn with(&self, diff: &[PathChange], opened: &Directories) -> Self {
        let Self { files, mut unopened } = Self::of(diff);
        unopened.extend(self.unopened.iter().filter(|directory| !opened.contains_key(&directory.path)));
        Self { files: self.files.with(&files), unopened }
    }
}
