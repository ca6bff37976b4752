//! One file's blame: carrying its open lines from trail to trail until each finds its commit.

use foldhash::HashMap;

use super::edits::Edits;
use super::memo::{Memo, Memos};
use super::versions::Versions;
use super::{IgnoredRevisions, Origin, Request, Written, fuzzy};
use crate::history::touched::PathKey;
use crate::history::walk::{Event, EventKind, Gap, Start, TrailId};
use crate::repo::lines::{DiffStyle, Hunk, Whitespace, diff};
use crate::repo::{Fault, ObjectId, Repo};

/// What the traces of all files share.
pub struct Context<'a> {
    pub repo: &'a Repo,
    pub ignored: &'a IgnoredRevisions,
    pub memos: &'a Memos<'a>,
    pub edits: Edits<'a>,
    /// Whether to give up, which leaves the open lines unknown. Once true, it must stay true.
    pub is_time_up: &'a (dyn Fn() -> bool + Sync),
}

impl Context<'_> {
    /// The version that an event ends, then the older ones; none if the cache has all their edits.
    pub fn blobs_to_read(&self, event: &Event) -> impl Iterator<Item = ObjectId> {
        let changed = match &event.what {
            EventKind::Changed { commit, blob, parents, .. } => {
                let is_needed = |older| self.ignored.contains(*commit) || !self.edits.has(older, *blob);
                parents.iter().any(|&(_, older)| is_needed(older)).then_some((blob, parents))
            }
            _ => None,
        };
        changed
            .into_iter()
            .flat_map(|(blob, parents)| [*blob].into_iter().chain(parents.iter().map(|(_, older)| *older)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OpenLine {
    /// Zero-based, in the version that its trail follows.
    line: u32,
    /// An index into the answers.
    slot: u32,
}

/// One file's lines that have yet to find their commit.
pub struct Trace {
    answers: Vec<(u32, Origin)>,
    /// Each sorted, and never empty.
    open: HashMap<TrailId, Vec<OpenLine>>,
    versions: Versions,
    first_trail: TrailId,
    /// The first trail goes on through a rename, but the memo is for this path alone.
    first_path: PathKey,
    /// What is known about the version that blame started from.
    memo: Memo,
}

impl Trace {
    pub fn new(file: usize, request: &Request, whitespace: Whitespace, memos: &Memos) -> Self {
        let commit = request.file.commit;
        let lines = || request.lines.iter().flat_map(Clone::clone);
        let mut trace = Self {
            answers: lines()
                .map(|line| (line, Origin::Unknown(Gap::Fault(Fault::Unreadable(commit)))))
                .collect(),
            open: HashMap::default(),
            versions: Versions::new(whitespace),
            first_trail: TrailId(file),
            first_path: PathKey::of(request.file.path),
            memo: Memo::default(),
        };
        trace.put_on(TrailId(file), (0..).zip(lines()).map(|(slot, line)| OpenLine { line, slot }).collect());
        if let Some(memo) =
            memos.find(request.file.path, request.file.entry.id).filter(|memo| memo.commits.contains(&commit))
        {
            trace.recall(TrailId(file), trace.first_path, &memo);
        }
        trace
    }

    pub fn open_count(&self) -> usize {
        self.open.values().map(Vec::len).sum()
    }

    pub fn open_trails(&self) -> impl Iterator<Item = TrailId> {
        self.open.keys().copied()
    }

    pub fn into_origins(self) -> Vec<(u32, Origin)> {
        self.answers
    }

    pub fn remember(&self, file: Start, memos: &Memos) {
        let found = self.answers.iter().filter_map(|&(line, origin)| match origin {
            Origin::Commit(written) => Some((line, written)),
            Origin::Unknown(_) => None,
        });
        memos.save(file.path, file.entry.id, &self.memo.extended(file.commit, found));
    }

    pub fn shrink_to(&mut self, bytes: usize) {
        self.versions.shrink_to(if self.open.is_empty() { 0 } else { bytes });
    }

    /// Lets other threads read a file's next versions, when it has most of a round's work.
    pub fn apply_reading_ahead(&mut self, events: &[Event], context: &Context) {
        let mut rest = events;
        while !rest.is_empty() && !self.open.is_empty() && !(context.is_time_up)() {
            let (batch, later) = rest.split_at(rest.len().min(self.versions.batch_size()));
            self.versions.read_ahead(
                context.repo,
                batch.iter().flat_map(|event| context.blobs_to_read(event).skip(1)),
            );
            self.apply(batch, context);
            rest = later;
        }
    }

    pub fn apply(&mut self, events: &[Event], context: &Context) {
        for Event { trail, what, .. } in events.iter().take_while(|_| !(context.is_time_up)()) {
            match what {
                EventKind::Passed { path, mark } => self.recall(*trail, *path, &context.memos.marked(*mark)),
                EventKind::Joined(other) => {
                    let lines = self.take(*trail);
                    self.put_on(*other, lines);
                }
                EventKind::Lost(gap) => {
                    let lines = self.take(*trail);
                    self.settle(&lines, |_| Origin::Unknown(*gap));
                }
                EventKind::Changed { commit, path, blob, parents, .. } => {
                    if (*trail, *path) == (self.first_trail, self.first_path)
                        && !self.memo.commits.contains(commit)
                    {
                        self.memo.commits.insert(0, *commit);
                    }
                    let mut lines = self.take(*trail);
                    let passed = self.pass_to_parents(&mut lines, *commit, *blob, parents, context);
                    self.settle(&lines, |line| match passed {
                        Ok(()) => Origin::Commit(Written { commit: *commit, path: *path, line }),
                        Err(fault) => Origin::Unknown(Gap::Fault(fault)),
                    });
                }
            }
        }
    }

    fn take(&mut self, trail: TrailId) -> Vec<OpenLine> {
        self.open.remove(&trail).unwrap_or_default()
    }

    fn put_on(&mut self, trail: TrailId, mut lines: Vec<OpenLine>) {
        if !lines.is_empty() {
            lines.append(&mut self.take(trail));
            lines.sort();
            self.open.insert(trail, lines);
        }
    }

    fn settle(&mut self, lines: &[OpenLine], origin: impl Fn(u32) -> Origin) {
        lines.iter().for_each(|open| self.answers[open.slot as usize].1 = origin(open.line));
    }

    fn recall(&mut self, trail: TrailId, path: PathKey, memo: &Memo) {
        let mut lines = self.take(trail);
        lines.retain(|open| {
            memo.origin_of(open.line)
                .map(|written| self.answers[open.slot as usize].1 = Origin::Commit(written))
                .is_none()
        });
        self.put_on(trail, lines);
        if (trail, path) == (self.first_trail, self.first_path) {
            self.memo = memo.clone();
        }
    }

    /// Leaves in `lines` those that no parent has.
    fn pass_to_parents(
        &mut self,
        lines: &mut Vec<OpenLine>,
        commit: ObjectId,
        blob: ObjectId,
        parents: &[(TrailId, ObjectId)],
        context: &Context,
    ) -> Result<(), Fault> {
        let mut diffs = Vec::new();
        for &(trail, older) in parents {
            if lines.is_empty() {
                return Ok(());
            }
            let hunks = context.edits.between(older, blob, || {
                let (old, new) = self.versions.pair(context.repo, older, blob)?;
                context.repo.feedback().blobs_diffed.add(1);
                Ok(diff(&old, &new, DiffStyle::Blame))
            })?;
            self.move_lines(lines, trail, unchanged_lines(&hunks));
            diffs.push((trail, older, hunks));
        }
        for (trail, older, hunks) in diffs.iter().filter(|_| context.ignored.contains(commit)) {
            if !lines.is_empty() {
                let (old, new) = self.versions.pair(context.repo, *older, blob)?;
                let mut guesses = fuzzy::Guesses::new(&old, &new, hunks);
                self.move_lines(lines, *trail, |line| guesses.older_line(line));
            }
        }
        Ok(())
    }

    fn move_lines(
        &mut self,
        lines: &mut Vec<OpenLine>,
        trail: TrailId,
        mut older_line: impl FnMut(u32) -> Option<u32>,
    ) {
        let mut moved = Vec::with_capacity(lines.len());
        lines.retain(|open| {
            older_line(open.line).map(|line| moved.push(OpenLine { line, ..*open })).is_none()
        });
        self.put_on(trail, moved);
    }
}

/// Maps new-side lines, asked in ascending order, to the old side.
fn unchanged_lines(hunks: &[Hunk]) -> impl FnMut(u32) -> Option<u32> {
    let mut ahead = hunks.iter().peekable();
    let (mut old_end, mut new_end) = (0, 0);
    move |line| {
        while let Some(passed) = ahead.next_if(|hunk| hunk.new.end <= line) {
            (old_end, new_end) = (passed.old.end, passed.new.end);
        }
        ahead.peek().is_none_or(|hunk| line < hunk.new.start).then(|| old_end + (line - new_end))
    }
}
