//! Supplies the walk with steps: from memory, from the cache, or by reading ahead on all threads.

use std::collections::VecDeque;
use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use super::step::{Directories, PathKey, Pending, Step, compute_steps};
use crate::cache::Cache;
use crate::paths;
use crate::repo::{Commit, Fault, Node, ObjectId, Repo};

const COMMITS_PER_TASK: usize = 32;
/// Steps newer than the walk are forgotten once there are this many.
const MOST_REMEMBERED: usize = 20_000;

/// How far to read ahead. It starts short, as most side branches are, and doubles with each use.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stride(usize);

impl Default for Stride {
    fn default() -> Self {
        Self(2)
    }
}

impl Stride {
    fn take(&mut self) -> usize {
        let length = self.0;
        self.0 = (length * 2).min(1024);
        length
    }
}

pub struct Scanner<'a> {
    repo: &'a Repo,
    cache: &'a Cache,
    watched: Directories,
    steps: HashMap<ObjectId, Arc<Step>>,
    /// The commit that each reading stopped at, so that it is not read twice.
    read_ahead: HashMap<ObjectId, Node>,
}

impl<'a> Scanner<'a> {
    pub fn new(repo: &'a Repo, cache: &'a Cache) -> Self {
        Self {
            repo,
            cache,
            watched: Directories::default(),
            steps: HashMap::default(),
            read_ahead: HashMap::default(),
        }
    }

    pub fn watch(&mut self, path: &[u8]) {
        self.watched.extend(paths::directories(path).map(PathKey::of));
    }

    /// Drops all watches, and what is known of commits after `time`.
    pub fn reset(&mut self, time: i64) {
        self.watched.clear();
        if self.steps.len() > MOST_REMEMBERED {
            self.steps.retain(|_, step| step.node.time <= time);
        }
    }

    /// A step that covers every watched path.
    pub fn step(&mut self, id: ObjectId, stride: &mut Stride) -> Result<Arc<Step>, Fault> {
        match self.known(id) {
            Some(step) if step.covers(&self.watched) => {
                self.steps.entry(id).or_insert_with(|| step.clone());
                Ok(step)
            }
            earlier => {
                self.scan(id, stride.take(), earlier.is_some());
                self.steps.get(&id).cloned().ok_or(Fault::Unreadable(id))
            }
        }
    }

    fn known(&self, id: ObjectId) -> Option<Arc<Step>> {
        self.steps.get(&id).cloned().or_else(|| self.cache.get(id.as_bytes()).map(Arc::new))
    }

    /// One thread at a time reads commits down the first parents while the others diff trees.
    fn scan(&mut self, start: ObjectId, length: usize, is_second_look: bool) {
        let mut line =
            Line { scanner: self, next: None, left: length, buffered: VecDeque::new(), is_second_look };
        line.next = line.load(start);
        let compute = |commits| {
            let steps = compute_steps(self.repo, commits);
            for (id, step) in steps.iter().filter(|(_, step)| step.changes.is_some()) {
                self.cache.put(id.as_bytes(), step);
            }
            steps
        };
        let tasks = std::iter::from_fn(|| {
            Some(line.by_ref().take(COMMITS_PER_TASK).collect::<Vec<_>>()).filter(|task| !task.is_empty())
        });
        let steps: Vec<_> = if length > COMMITS_PER_TASK {
            tasks.par_bridge().map(compute).collect()
        } else {
            tasks.map(compute).collect()
        };
        let stopped_at = line.next.filter(|next| next.step.is_none()).map(|next| (next.id, next.node));
        self.read_ahead.remove(&start);
        self.read_ahead.extend(stopped_at);
        self.steps.extend(steps.into_iter().flatten().map(|(id, step)| (id, Arc::new(step))));
    }
}

struct Loaded {
    id: ObjectId,
    node: Node,
    step: Option<Arc<Step>>,
}

/// The commits down a line of first parents that need a new step.
struct Line<'a> {
    scanner: &'a Scanner<'a>,
    next: Option<Loaded>,
    left: usize,
    buffered: VecDeque<Commit>,
    /// A first look ends where known history starts. A second look goes on through it.
    is_second_look: bool,
}

impl Line<'_> {
    fn load(&mut self, id: ObjectId) -> Option<Loaded> {
        let step = self.scanner.known(id);
        if let Some(node) = step.as_ref().map(|step| &step.node).or_else(|| self.scanner.read_ahead.get(&id))
        {
            return Some(Loaded { id, node: node.clone(), step });
        }
        if self.buffered.front().is_none_or(|commit| commit.id != id) {
            self.buffered = self.scanner.repo.first_parent_line(id, self.left + 1).into();
        }
        Some(Loaded { id, node: self.buffered.pop_front()?.node, step: None })
    }
}

impl<'a> Iterator for Line<'a> {
    type Item = Pending<'a>;

    fn next(&mut self) -> Option<Pending<'a>> {
        loop {
            self.left = self.left.checked_sub(1)?;
            let Loaded { id, node, step } = self.next.take()?;
            let is_covered = step.as_ref().is_some_and(|step| step.covers(&self.scanner.watched));
            if is_covered && !self.is_second_look {
                return None;
            }
            let parent = node.parents.first().copied();
            self.next = parent
                .filter(|_| !self.scanner.repo.is_boundary(id, &node))
                .and_then(|parent| self.load(parent));
            if !is_covered {
                let parent_tree = parent.map(|parent| {
                    self.next.as_ref().map(|next| next.node.tree).ok_or(Fault::Unreadable(parent))
                });
                // A commit that is needed for a second set of directories is done in full, once and for all.
                let only = step.is_none().then_some(&self.scanner.watched);
                return Some(Pending { id, node, parent_tree: parent_tree.transpose(), only });
            }
        }
    }
}
