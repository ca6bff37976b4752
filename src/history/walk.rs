//! One walk of history for many files, newest commit first.
//!
//! A *trail* is a stretch of history over which a file stays the same. Trails at one commit travel
//! as a group, so a commit costs as much as it changed, however many files are followed. The walk
//! reads no lines: it reports where each trail ends and which trails go on from there.

use std::cmp::Reverse;
use std::collections::hash_map::Entry as Slot;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::Arc;

use bstr::{BStr, BString};
use foldhash::HashMap;
use smallvec::SmallVec;

use super::History;
use super::parents::{Parents, Version};
use super::scanner::{Prefetcher, Scanner, Stride};
use super::shortcuts::Shortcuts;
use super::step::Step;
use super::touched::PathKey;
use super::walk_rate::WalkRate;
use crate::repo::{Entry, Fault, ObjectId};

/// A file at the commit where its walk starts.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub commit: ObjectId,
    pub path: &'a BStr,
    pub entry: Entry,
}

/// Why history could not be followed further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    Shallow,
    Fault(Fault),
}

/// The first trail of the file at index `i` is `TrailId(i)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TrailId(pub usize);

/// Something that happened to one trail of one file.
pub struct Event {
    pub file: usize,
    pub trail: TrailId,
    pub what: EventKind,
}

/// What happened to a trail.
pub enum EventKind {
    /// The trail met another of the same file, and goes on as that one.
    Joined(TrailId),
    /// The trail passed a commit that was marked for it, and goes on.
    Passed {
        path: PathKey,
        mark: usize,
    },
    /// The commit made this version. Each parent that has another one starts a new trail.
    Changed {
        commit: ObjectId,
        path: PathKey,
        blob: ObjectId,
        parents: SmallVec<[(TrailId, ObjectId); 1]>,
        is_merge: bool,
    },
    Lost(Gap),
}

/// For a version of a file, commits that the caller wants to hear of, and a number to know them by.
pub type Marker<'a> = dyn Fn(&[u8], ObjectId) -> Option<(usize, Vec<ObjectId>)> + Sync + 'a;

#[derive(Clone)]
struct Trail {
    id: TrailId,
    file: usize,
    path: Arc<BString>,
    entry: Entry,
}

impl Trail {
    fn event(&self, what: EventKind) -> Event {
        Event { file: self.file, trail: self.id, what }
    }
}

#[derive(Default)]
struct Group {
    /// Several files share a path when they were renamed from the same one.
    trails: HashMap<PathKey, SmallVec<[Trail; 1]>>,
    stride: Stride,
    /// What the commit that the group is queued at changed, once that has been read.
    step: Option<Arc<Step>>,
}

impl Group {
    fn add(&mut self, key: PathKey, trail: Trail, events: &mut Vec<Event>) {
        let here = self.trails.entry(key).or_default();
        match here.iter().find(|other| other.file == trail.file) {
            Some(other) => events.push(trail.event(EventKind::Joined(other.id))),
            None => here.push(trail),
        }
    }

    fn end(self, events: &mut Vec<Event>, what: impl Fn(&Trail) -> EventKind) {
        events.extend(self.trails.values().flatten().map(|trail| trail.event(what(trail))));
    }
}

/// A walk back through history that follows many files at once.
pub struct Walk<'a> {
    history: &'a History<'a>,
    scanner: Scanner<'a>,
    shortcuts: Shortcuts<'a>,
    /// By commit time; among equal times, first come first served.
    queue: BinaryHeap<(i64, Reverse<usize>, ObjectId)>,
    arrivals: usize,
    rate: WalkRate,
    /// Where the last prefetcher started.
    last_frontier: Option<ObjectId>,
    waiting: HashMap<ObjectId, Group>,
    marker: &'a Marker<'a>,
    /// Each is for one content at one path, since another file may have had that path.
    marks: HashMap<ObjectId, Vec<(PathKey, ObjectId, usize)>>,
    trail_count: usize,
    events: Vec<Event>,
}

impl<'a> Walk<'a> {
    /// Files given as `None` are not followed.
    pub fn new(history: &'a History<'a>, files: &[Option<Start>], marker: &'a Marker<'a>) -> Self {
        let mut walk = Self {
            history,
            scanner: Scanner::new(history),
            shortcuts: Shortcuts::new(history),
            queue: BinaryHeap::new(),
            arrivals: 0,
            rate: WalkRate::default(),
            last_frontier: None,
            waiting: HashMap::default(),
            marker,
            marks: HashMap::default(),
            trail_count: files.len(),
            events: Vec::new(),
        };
        let mut groups: BTreeMap<ObjectId, Group> = BTreeMap::new();
        for (file, start) in files.iter().enumerate().filter_map(|(file, start)| Some((file, (*start)?))) {
            walk.add(
                groups.entry(start.commit).or_default(),
                Trail { id: TrailId(file), file, path: Arc::new(start.path.into()), entry: start.entry },
            );
        }
        groups.into_iter().for_each(|(commit, group)| walk.send(commit, group));
        walk
    }

    /// Visits up to `commits` commits, and prepares for the `next` so many.
    /// Each trail's events are in the order that they happened.
    pub fn advance(&mut self, mut commits: usize, next: usize) -> Vec<Event> {
        while commits > 0 && !self.queue.is_empty() {
            let start = self.time();
            let prefetcher = self.prefetcher(commits + next);
            // Going on into the prefetcher's stretch would scan it twice. A prefetcher that got nowhere is
            // not waited for again.
            let frontier = prefetcher.as_ref().map(|prefetcher| prefetcher.start);
            let stop = frontier.filter(|_| frontier != self.last_frontier);
            self.last_frontier = frontier;
            let (visited, _) =
                rayon::join(|| self.visit_next(commits, stop), || prefetcher.map(Prefetcher::run));
            commits = commits.saturating_sub(visited);
            self.rate.record(visited, start - self.time());
        }
        std::mem::take(&mut self.events)
    }

    /// Prepares to read ahead down the main line, as far as the next `commits` visits should get.
    fn prefetcher(&mut self, commits: usize) -> Option<Prefetcher<'a>> {
        let span = self.rate.seconds_for(commits);
        self.scanner.look_as_far_as(self.time() - span);
        let (&main_line, _) = self.waiting.iter().max_by_key(|(id, group)| (group.stride, **id))?;
        if self.shortcuts.by_filters(main_line).is_some() {
            return None;
        }
        // The last visit also looks at its commit's parent.
        self.scanner.prefetcher(main_line, commits + 1)
    }

    /// The commit time of the next commit to be visited.
    fn time(&self) -> i64 {
        self.queue.peek().map_or(0, |&(time, ..)| time)
    }

    /// Stops short of a commit whose first parent is `stop`, and returns how many it visited.
    fn visit_next(&mut self, most: usize, stop: Option<ObjectId>) -> usize {
        let mut visited = 0;
        while let Some(&(.., commit)) = self.queue.peek().filter(|_| visited < most) {
            let first_parent = || self.waiting.get(&commit)?.step.as_ref()?.node.parents.first().copied();
            if stop.is_some() && first_parent() == stop {
                break;
            }
            self.queue.pop();
            if let Some(group) = self.waiting.remove(&commit) {
                let deepened_before = self.shortcuts.deepened;
                self.visit(commit, group);
                visited += 1 + self.shortcuts.deepened - deepened_before;
            }
        }
        self.history.repo.feedback().commits_walked.add(visited);
        visited
    }

    pub fn is_over(&self) -> bool {
        self.waiting.is_empty() && self.events.is_empty()
    }

    /// Stops following the other trails, and looking into directories that only they were in.
    pub fn retain(&mut self, is_wanted: impl Fn(TrailId) -> bool) {
        self.scanner.reset(self.time());
        self.waiting.retain(|_, group| {
            group.trails.retain(|_, trails| {
                trails.retain(|trail| is_wanted(trail.id));
                trails.first().inspect(|trail| self.scanner.watch(&trail.path)).is_some()
            });
            !group.trails.is_empty()
        });
        let files = self.waiting.values().flat_map(|group| &group.trails);
        self.shortcuts.narrow_to(files.map(|(&key, trails)| (key, &trails[0].path[..])));
    }

    fn add(&mut self, group: &mut Group, trail: Trail) {
        let key = PathKey::of(&trail.path);
        self.scanner.watch(&trail.path);
        self.shortcuts.follow(key, &trail.path);
        if let Some((mark, commits)) = (self.marker)(&trail.path, trail.entry.id) {
            commits
                .into_iter()
                .for_each(|commit| self.marks.entry(commit).or_default().push((key, trail.entry.id, mark)));
        }
        group.add(key, trail, &mut self.events);
    }

    fn send_to_first_parent(&mut self, commit: ObjectId, parent: ObjectId, group: Group) {
        if !group.trails.is_empty() {
            let by_filters = self.shortcuts.by_filters(parent);
            let next =
                by_filters.unwrap_or_else(|| self.shortcuts.by_stretches(commit, parent, &self.scanner));
            self.send(next, group);
        }
    }

    fn send(&mut self, mut commit: ObjectId, mut group: Group) {
        if group.trails.is_empty() {
            return;
        }
        if let Some(next) = self.shortcuts.by_filters(commit) {
            // The commits after it will be passed over too, so reading ahead would be wasted.
            (commit, group.stride) = (next, Stride::default());
        }
        match self.waiting.entry(commit) {
            Slot::Occupied(mut slot) => {
                let resident = slot.get_mut();
                if resident.trails.len() < group.trails.len() {
                    std::mem::swap(resident, &mut group);
                }
                resident.stride = resident.stride.max(group.stride);
                resident.step = resident.step.take().or(group.step);
                for (key, trails) in group.trails {
                    trails.into_iter().for_each(|trail| resident.add(key, trail, &mut self.events));
                }
            }
            Slot::Vacant(slot) => match self.scanner.step(commit, &mut group.stride) {
                Ok(step) => {
                    self.arrivals += 1;
                    self.queue.push((step.node.time, Reverse(self.arrivals), commit));
                    slot.insert(Group { step: Some(step), ..group });
                }
                Err(fault) => group.end(&mut self.events, |_| EventKind::Lost(Gap::Fault(fault))),
            },
        }
    }

    fn visit(&mut self, commit: ObjectId, mut group: Group) {
        for (path, blob, mark) in self.marks.remove(&commit).into_iter().flatten() {
            let marked = group.trails.get(&path).into_iter().flatten().filter(|trail| trail.entry.id == blob);
            self.events.extend(marked.map(|trail| trail.event(EventKind::Passed { path, mark })));
        }
        // A rename may have added a directory to look into since the group arrived.
        let held = group.step.take().filter(|step| self.scanner.is_enough(step));
        let step = match held.map_or_else(|| self.scanner.step(commit, &mut group.stride), Ok) {
            Ok(step) if self.history.repo.is_boundary(commit, &step.node) => {
                return group.end(&mut self.events, |_| EventKind::Lost(Gap::Shallow));
            }
            Ok(step) => step,
            Err(fault) => return group.end(&mut self.events, |_| EventKind::Lost(Gap::Fault(fault))),
        };
        let Some(&first_parent) = step.node.parents.first() else {
            let origin = |trail: &Trail| EventKind::Changed {
                commit,
                path: PathKey::of(&trail.path),
                blob: trail.entry.id,
                parents: SmallVec::new(),
                is_merge: false,
            };
            return group.end(&mut self.events, origin);
        };
        let mut touched = Vec::new();
        match &step.changes {
            Some(changes) => {
                for (key, old) in changes.files.among(&group.trails) {
                    touched.extend(
                        group.trails.remove(&key).into_iter().flatten().map(|trail| (trail, Some(old))),
                    );
                }
            }
            None => {
                touched.extend(group.trails.drain().flat_map(|(_, trails)| trails).map(|trail| (trail, None)))
            }
        }
        if touched.is_empty() {
            return self.send_to_first_parent(commit, first_parent, group);
        }
        let mut onward: Vec<Group> = step.node.parents.iter().map(|_| Group::default()).collect();
        onward[0] = group;
        let mut parents = Parents::new(self.history, commit, &step.node);
        for (trail, in_first_parent) in touched {
            match parents.versions(&trail.path, trail.entry, in_first_parent, &mut self.scanner) {
                Ok(versions) => self.branch(commit, &trail, versions, &mut onward),
                Err(fault) => self.events.push(trail.event(EventKind::Lost(Gap::Fault(fault)))),
            }
        }
        for (place, (&parent, group)) in step.node.parents.iter().zip(onward).enumerate() {
            if place == 0 {
                self.send_to_first_parent(commit, parent, group)
            } else {
                self.send(parent, group)
            }
        }
    }

    /// A parent with the same content takes the whole trail. Otherwise the trail ends here.
    fn branch(&mut self, commit: ObjectId, trail: &Trail, versions: Vec<Version>, onward: &mut [Group]) {
        let mut parents = Vec::new();
        for Version { parent, path, entry } in versions {
            if entry.id == trail.entry.id {
                return self.add(&mut onward[parent], Trail { path, entry, ..trail.clone() });
            }
            let id = TrailId(self.trail_count);
            self.trail_count += 1;
            parents.push((Trail { id, file: trail.file, path, entry }, parent));
        }
        let older = parents.iter().map(|(trail, _)| (trail.id, trail.entry.id)).collect();
        self.events.push(trail.event(EventKind::Changed {
            commit,
            path: PathKey::of(&trail.path),
            blob: trail.entry.id,
            parents: older,
            is_merge: onward.len() > 1,
        }));
        for (trail, parent) in parents {
            self.add(&mut onward[parent], trail);
        }
    }
}
