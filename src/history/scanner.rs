//! Supplies the walk with steps: from memory, from the cache, or by reading ahead on all threads.

use std::collections::VecDeque;
use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use super::step::{Directories, PathKey, Pending, Step, compute_steps};
use crate::cache::Cache;
use crate::paths;
use crate::repo::{Commit, Fault, Node, ObjectId, Repo};

const COMMITS_PER_TASK: usize = 64;
const LONGEST_STRIDE: usize = 256;
/// Steps newer than the walk are forgotten once there are this many.
const MOST_REMEMBERED: usize = 20_000;

/// How far to read down a line. It starts short, as most side branches are, and doubles with each use.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stride(usize);

impl Default for Stride {
    fn default() -> Self {
        Self(1)
    }
}

impl Stride {
    fn take(&mut self) -> usize {
        let length = self.0;
        self.0 = (length * 2).min(LONGEST_STRIDE);
        length
    }
}

pub struct Scanner<'a> {
    repo: &'a Repo,
    cache: &'a Cache,
    watched: Directories,
    /// Those worked out in this run.
    steps: HashMap<ObjectId, Arc<Step>>,
    /// The commit that each reading stopped at, so that it is not read twice.
    stops: HashMap<ObjectId, Node>,
}

/// Scans further down the main line while the walk is busy elsewhere.
pub struct Scout<'a> {
    scanner: Scanner<'a>,
    orders: Option<(ObjectId, usize)>,
}

impl Scout<'_> {
    pub fn run(&mut self) {
        if let Some((start, length)) = self.orders {
            self.scanner.scan(start, length, self.scanner.known(start).is_some());
        }
    }
}

impl<'a> Scanner<'a> {
    pub fn new(repo: &'a Repo, cache: &'a Cache) -> Self {
        Self {
            repo,
            cache,
            watched: Directories::default(),
            steps: HashMap::default(),
            stops: HashMap::default(),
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

    /// A scout for whatever part of the `length` commits down from `start` is yet to be scanned.
    pub fn scout(&self, start: Option<ObjectId>, length: usize) -> Scout<'a> {
        let scanned = |id: &ObjectId| self.steps.get(id).filter(|step| self.is_enough(step));
        let line = std::iter::successors(start, |id| scanned(id)?.node.parents.first().copied());
        let orders = (0..length)
            .zip(line)
            .find(|(_, id)| scanned(id).is_none())
            .map(|(ahead, id)| (id, length - ahead));
        let is_indexed =
            |&(id, _): &(ObjectId, usize)| self.known(id).is_some_and(|step| self.is_enough(&step));
        Scout {
            scanner: Self { watched: self.watched.clone(), ..Self::new(self.repo, self.cache) },
            orders: orders.filter(|orders| !is_indexed(orders)),
        }
    }

    pub fn take_in(&mut self, scout: Scout) {
        self.steps.extend(scout.scanner.steps);
    }

    pub fn is_enough(&self, step: &Step) -> bool {
        step.covers(&self.watched)
    }

    /// A step that covers every watched path.
    pub fn step(&mut self, id: ObjectId, stride: &mut Stride) -> Result<Arc<Step>, Fault> {
        match self.known(id) {
            Some(step) if self.is_enough(&step) => Ok(step),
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
        let tasks = in_tasks(&mut line, COMMITS_PER_TASK);
        let steps: Vec<_> = if length > COMMITS_PER_TASK {
            tasks.par_bridge().map(compute).collect()
        } else {
            tasks.map(compute).collect()
        };
        let stopped_at = line.next.filter(|next| next.step.is_none()).map(|next| (next.id, next.node));
        self.stops.remove(&start);
        self.stops.extend(stopped_at);
        self.steps.extend(steps.into_iter().flatten().map(|(id, step)| (id, Arc::new(step))));
    }
}

pub fn in_tasks<T>(mut items: impl Iterator<Item = T>, size: usize) -> impl Iterator<Item = Vec<T>> {
    std::iter::from_fn(move || {
        Some(items.by_ref().take(size).collect::<Vec<_>>()).filter(|task| !task.is_empty())
    })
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
        if let Some(node) = step.as_ref().map(|step| &step.node).or_else(|| self.scanner.stops.get(&id)) {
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
            let is_covered = step.as_ref().is_some_and(|step| self.scanner.is_enough(step));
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
                // A commit that a second run needs for other directories is done in full, once and for all.
                let only =
                    (step.is_none() || self.scanner.steps.contains_key(&id)).then_some(&self.scanner.watched);
                return Some(Pending { id, node, parent_tree: parent_tree.transpose(), only });
            }
        }
    }
}
