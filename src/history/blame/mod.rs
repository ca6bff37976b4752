//! Blame for many files at once, line for line as `git blame` has it.
//!
//! The work goes in rounds. While the walk finds the next round's events, the other threads carry
//! each file's open lines through the last round's. Trails that no line took are then dropped.

mod credit;
mod earlier;
mod edits;
mod fuzzy;
mod ignored;
mod memo;
mod moves;
mod reuse;
mod rounds;
mod trace;
mod versions;

use std::ops::Range;

use foldhash::HashSet;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::History;
use super::touched::PathKey;
use super::walk::{Event, EventKind, Gap, Start, TrailId, Walk};
use crate::repo::ObjectId;
use crate::repo::lines::Whitespace;
pub use credit::Credit;
pub use earlier::{Blame, Detour};
use edits::Edits;
pub use ignored::IgnoredRevisions;
use memo::Memos;
use rounds::Rounds;
use trace::{Context, Trace};

/// File contents kept from one round to the next, over all files.
const KEPT_BYTES: usize = 48 << 20;

/// A file, and which of its lines to blame.
pub struct Request<'a> {
    pub file: Start<'a>,
    /// Zero-based, ascending.
    pub lines: Vec<Range<u32>>,
}

/// What blame looks through.
#[derive(Clone, Copy)]
pub struct BlameRules<'a> {
    pub ignored: &'a IgnoredRevisions,
    pub whitespace: Whitespace,
}

/// The commit that a line came from, and where it put the line.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Written {
    commit: ObjectId,
    path: PathKey,
    /// Zero-based.
    line: u32,
}

/// Where a line came from, or why that is unknown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Commit(Written),
    Unknown(Gap),
}

impl Origin {
    pub fn commit(self) -> Option<ObjectId> {
        match self {
            Self::Commit(written) => Some(written.commit),
            Self::Unknown(_) => None,
        }
    }
}

impl History<'_> {
    /// For each request, its lines in order, with where each came from.
    pub fn blame(&self, requests: &[Request], rules: BlameRules) -> Blame {
        self.blame_until(requests, rules, &|| false)
    }

    /// Takes finished blame further back, as `git blame -M -C` does.
    pub fn follow_moves(&self, blame: &mut Blame, rules: BlameRules) {
        // Each round ends at older commits, so the rounds come to an end by themselves.
        self.blame_earlier(blame, rules, usize::MAX, |suspects| {
            // Lines stay where they are if the parent cannot be read, as they do at a root.
            let search = |suspect| self.moved_lines(suspect, rules.whitespace).unwrap_or_default();
            suspects.par_iter().map(search).collect()
        });
    }

    pub(super) fn blame_until(
        &self,
        requests: &[Request],
        rules: BlameRules,
        is_time_up: &(dyn Fn() -> bool + Sync),
    ) -> Blame {
        let (memos, edits) = (Memos::new(self.cache, rules), Edits::new(self.cache, rules.whitespace));
        let context = Context { repo: self.repo, ignored: rules.ignored, memos: &memos, edits, is_time_up };
        let mut traces: Vec<Trace> = requests
            .iter()
            .enumerate()
            .map(|(file, request)| Trace::new(file, request, rules.whitespace, &memos))
            .collect();
        let open: Vec<Option<Start>> = traces
            .iter()
            .zip(requests)
            .map(|(trace, request)| (trace.open_count() > 0).then_some(request.file))
            .collect();
        let marker = |path: &[u8], blob| memos.mark(path, blob);
        self.trace_all(Walk::new(self, &open, &marker), &mut traces, &context);
        for ((trace, request), _) in traces.iter().zip(requests).zip(&open).filter(|(_, open)| open.is_some())
        {
            trace.remember(request.file, &memos);
        }
        traces.into_iter().map(Trace::into_origins).collect()
    }

    fn trace_all(&self, mut walk: Walk, traces: &mut [Trace], context: &Context) {
        let count_open = |traces: &[Trace]| traces.iter().map(Trace::open_count).sum::<usize>();
        let mut open = count_open(traces);
        let progress = self.repo.feedback().begin("Blaming lines", open);
        let mut rounds = Rounds::new(self.repo.is_partial());
        let mut events = Vec::new();
        while !(walk.is_over() && events.is_empty() || (context.is_time_up)()) {
            self.repo.prefetch(events.iter().flat_map(|event| context.blobs_to_read(event)));
            let (round, next_round) = rounds.take(open_files(traces));
            let (next, ()) =
                rayon::join(|| walk.advance(round, next_round), || apply(traces, events, context));
            let mut wanted: HashSet<TrailId> = traces.iter().flat_map(Trace::open_trails).collect();
            events = keep_wanted(next, &mut wanted);
            walk.retain(|trail| wanted.contains(&trail));
            let still_open = count_open(traces);
            progress.advance(open - still_open);
            open = still_open;
        }
    }
}

fn open_files(traces: &[Trace]) -> usize {
    traces.iter().filter(|trace| trace.open_count() > 0).count().max(1)
}

fn apply(traces: &mut [Trace], mut events: Vec<Event>, context: &Context) {
    events.sort_by_key(|event| event.file);
    let allowance = KEPT_BYTES / open_files(traces);
    let mut runs = events.chunk_by(|a, b| a.file == b.file).peekable();
    let paired = traces
        .iter_mut()
        .enumerate()
        .filter_map(|(file, trace)| Some((trace, runs.next_if(|run| run[0].file == file)?)));
    let mut work: Vec<(&mut Trace, &[Event])> = paired.collect();
    work.sort_by_key(|(_, events)| std::cmp::Reverse(events.len()));
    let fair_share = events.len() / rayon::current_num_threads();
    work.into_iter().par_bridge().for_each(|(trace, events)| {
        if events.len() > fair_share {
            trace.apply_reading_ahead(events, context);
        } else {
            trace.apply(events, context);
        }
        trace.shrink_to(allowance);
    });
}

/// Drops the events of trails that no line can reach, and adds to `wanted` those that one may.
fn keep_wanted(mut events: Vec<Event>, wanted: &mut HashSet<TrailId>) -> Vec<Event> {
    events.retain(|event| {
        let is_wanted = wanted.contains(&event.trail);
        match &event.what {
            EventKind::Joined(other) if is_wanted => wanted.extend([*other]),
            EventKind::Changed { parents, .. } if is_wanted => {
                wanted.extend(parents.iter().map(|(trail, _)| trail))
            }
            _ => {}
        }
        is_wanted
    });
    events
}
