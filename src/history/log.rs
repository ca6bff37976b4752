//! The recent commits of a branch, with the paths that each touched.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use foldhash::HashMap;
use rayon::prelude::*;

use super::step::{Pending, diff_commits};
use super::{Footprint, History, Merged, Summary};
use crate::feedback::lock;
use crate::repo::ObjectId;

const COMMITS_PER_TASK: usize = 32;

/// How much history to read.
#[derive(Clone, Copy)]
pub struct Window {
    /// Commits, merges aside, whose paths are read.
    pub commits: usize,
    pub people: ExtraHistory,
}

/// How much further to go, reading only who took part.
#[derive(Clone, Copy)]
pub enum ExtraHistory {
    Nothing,
    Since(i64),
    Commits(usize),
}

/// One commit of the recent log.
pub struct PastCommit {
    pub id: ObjectId,
    pub summary: Arc<Summary>,
    /// `None` for a merge, and beyond the window's number of commits.
    pub footprint: Option<Arc<Footprint>>,
    /// The index in the log of the merge that brought it in.
    pub merged_in: Option<usize>,
}

/// The recent commits of a branch.
#[derive(Default)]
pub struct Log {
    /// Newest first.
    pub commits: Vec<PastCommit>,
    /// When older history was left unread, the time that the log reaches back to.
    pub cut_off: Option<i64>,
}

impl Log {
    pub fn merge_of(&self, commit: &PastCommit) -> Option<&Summary> {
        Some(&self.commits.get(commit.merged_in?)?.summary)
    }

    /// The paths that its commits touched, those likeliest to be touched again first.
    pub fn busiest_paths(&self) -> Vec<&str> {
        let mut heat: HashMap<&str, f64> = HashMap::default();
        for footprint in self.commits.iter().filter_map(|commit| commit.footprint.as_ref()) {
            let share = (footprint.file_count as f64).sqrt().recip();
            footprint.paths().for_each(|path| *heat.entry(path).or_default() += share);
        }
        let mut paths: Vec<(&str, f64)> = heat.into_iter().collect();
        paths.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(b.0)));
        paths.into_iter().map(|(path, _)| path).collect()
    }
}

/// How a commit was reached: through how many side branches, and which merge opened the last.
type Route = (usize, Option<usize>);

impl History<'_> {
    pub fn log(&self, tip: ObjectId, window: Window) -> Log {
        let progress = self.repo.feedback().begin("Reading recent history", 0);
        let is_first = window.commits > 0 && !self.has_read_a_log.swap(true, Relaxed);
        let recalled = is_first.then(|| self.recall_recent());
        let routes = HashMap::with_capacity_and_hasher(recalled.unwrap_or(0), Default::default());
        let mut walk = LogWalk { history: self, queue: BinaryHeap::new(), routes, count: 0 };
        walk.reach(tip, (0, None));
        let mut plain_commits = 0;
        let mut tasks = std::iter::from_fn(|| {
            let mut task = Vec::new();
            while task.len() < COMMITS_PER_TASK && plain_commits < window.commits {
                let Some(commit) = walk.next() else { break };
                plain_commits += usize::from(!commit.summary.is_merge());
                task.push(commit);
            }
            progress.advance(task.len());
            (!task.is_empty()).then_some(task)
        });
        let mut done: Vec<(usize, Vec<PastCommit>)> = tasks
            .by_ref()
            .enumerate()
            .par_bridge()
            .map(|(place, task)| (place, self.with_footprints(task)))
            .collect();
        done.sort_unstable_by_key(|(place, _)| *place);
        let mut commits: Vec<PastCommit> = done.into_iter().flat_map(|(_, task)| task).collect();
        recalled.inspect(|&recalled| self.renew_recent(&commits, recalled));
        while walk.next_time().is_some_and(|next| match window.people {
            ExtraHistory::Nothing => false,
            ExtraHistory::Since(time) => next >= time,
            ExtraHistory::Commits(count) => commits.len() < count,
        }) {
            commits.extend(walk.next());
        }
        self.repo.feedback().commits_walked.add(commits.len());
        let boundary =
            || commits.iter().find(|commit| self.repo.is_boundary(commit.id, &commit.summary.node));
        Log {
            cut_off: walk.next_time().or_else(|| boundary().map(|commit| commit.summary.node.time)),
            commits,
        }
    }

    fn with_footprints(&self, mut commits: Vec<PastCommit>) -> Vec<PastCommit> {
        let mut unknown: Vec<&mut PastCommit> = Vec::new();
        for commit in commits.iter_mut().filter(|commit| !commit.summary.is_merge()) {
            let remembered = lock(&self.footprints).get(&commit.id).cloned();
            commit.footprint = remembered.or_else(|| self.cache.get(commit.id.as_bytes()).map(Arc::new));
            unknown.extend(commit.footprint.is_none().then_some(commit));
        }
        let pending: Vec<Pending> =
            unknown.iter().map(|commit| self.pending(commit.id, &commit.summary.node)).collect();
        for (commit, diff) in unknown.into_iter().zip(diff_commits(self.repo, &pending, |_, _| true)) {
            let is_gone =
                |path: &str| self.repo.entry_at(commit.summary.node.tree, path.as_bytes()) == Ok(None);
            let footprint = diff
                .inspect(|changes| self.index(commit.id, &commit.summary.node, changes))
                .map(|changes| Footprint::of(changes, is_gone))
                .inspect(|footprint| self.cache.put(commit.id.as_bytes(), footprint));
            commit.footprint = Some(Arc::new(footprint.unwrap_or_default()));
        }
        lock(&self.footprints)
            .extend(commits.iter().filter_map(|commit| Some((commit.id, commit.footprint.clone()?))));
        commits
    }
}

struct LogWalk<'a> {
    history: &'a History<'a>,
    queue: BinaryHeap<(i64, Reverse<usize>, ObjectId)>,
    routes: HashMap<ObjectId, (Route, Arc<Summary>)>,
    count: usize,
}

impl LogWalk<'_> {
    fn reach(&mut self, id: ObjectId, route: Route) {
        if let Some((known, _)) = self.routes.get_mut(&id) {
            *known = route.min(*known);
            return;
        }
        let read_ahead = if route.0 == 0 { COMMITS_PER_TASK } else { 1 };
        match self.history.summary_reading_ahead(id, read_ahead) {
            Ok(summary) => {
                self.queue.push((summary.node.time, Reverse(self.routes.len()), id));
                self.routes.insert(id, (route, summary));
            }
            Err(fault) => {
                self.history.repo.feedback().warn(format!("part of the history cannot be read: {fault}"))
            }
        }
    }

    /// Whether a merge only brings the base into its author's own branch, and so lands nobody's work.
    fn catches_up(&self, merge: &Summary) -> bool {
        let is_own_work = |&parent: &ObjectId| {
            self.history.summary(parent).is_ok_and(|parent| {
                parent.author == merge.author
                    && (!parent.is_merge()
                        || matches!(parent.merged, Merged::TrunkIntoBranch | Merged::PerhapsTheBase))
            })
        };
        match merge.merged {
            Merged::TrunkIntoBranch => true,
            Merged::PerhapsTheBase => merge.node.parents.first().is_some_and(is_own_work),
            Merged::PullRequest(_) | Merged::Other => false,
        }
    }

    fn next_time(&self) -> Option<i64> {
        self.queue.peek().map(|&(time, ..)| time)
    }

    fn next(&mut self) -> Option<PastCommit> {
        let (.., id) = self.queue.pop()?;
        let (route, summary) = self.routes.get(&id)?.clone();
        if !self.history.repo.is_boundary(id, &summary.node) {
            let landed = if self.catches_up(&summary) { route } else { (route.0 + 1, Some(self.count)) };
            for (place, &parent) in summary.node.parents.iter().enumerate() {
                self.reach(parent, if place == 0 { route } else { landed });
            }
        }
        self.count += 1;
        Some(PastCommit { id, summary, footprint: None, merged_in: route.1 })
    }
}
