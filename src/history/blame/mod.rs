//! Blame for many files at once, line for line as `git blame` has it.
//!
//! The work goes in rounds. While the walk finds the next round's events, the other threads carry
//! each file's open lines through the last round's. Trails that no line took are then dropped.

mod fuzzy;
mod ignored;
mod memo;
mod trace;
mod versions;

use std::ops::Range;

use foldhash::HashSet;
use rayon::prelude::*;

use super::History;
use super::walk::{Event, Gap, Start, TrailId, Walk, What};
use crate::repo::ObjectId;
pub use ignored::IgnoredRevisions;
use memo::Memos;
use trace::{Context, Trace};

/// In commits. Short rounds end the walk sooner. Long ones read more versions of a file in a row,
/// which are deltas of each other, so they grow with the number of files that are still open.
const FIRST_ROUND: usize = 32;
const ROUND_PER_FILE: usize = 256;
const LONGEST_ROUND: usize = 8192;
/// In a partial clone each round costs a fetch.
const PARTIAL_CLONE_FACTOR: usize = 16;
/// File contents kept from one round to the next, over all files.
const KEPT_BYTES: usize = 48 << 20;

pub struct Request<'a> {
    pub file: Start<'a>,
    /// Zero-based, ascending.
    pub lines: Vec<Range<u32>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Commit(ObjectId),
    Unknown(Gap),
}

impl Origin {
    pub fn commit(self) -> Option<ObjectId> {
        match self {
            Self::Commit(id) => Some(id),
            Self::Unknown(_) => None,
        }
    }
}

impl History<'_> {
    /// For each request, its lines in order, with where each came from.
    pub fn blame(
        &self,
        commit: ObjectId,
        requests: &[Request],
        ignored: &IgnoredRevisions,
    ) -> Vec<Vec<(u32, Origin)>> {
        let memos = Memos::new(self.cache, ignored);
        let context = Context { repo: self.repo, ignored, memos: &memos };
        let mut traces: Vec<Trace> = requests
            .iter()
            .enumerate()
            .map(|(file, request)| Trace::new(file, request, commit, &memos))
            .collect();
        let open: Vec<Option<Start>> = traces
            .iter()
            .zip(requests)
            .map(|(trace, request)| (trace.open_count() > 0).then_some(request.file))
            .collect();
        let marker = |path: &[u8], blob| memos.mark(path, blob);
        self.trace_all(Walk::new(self, commit, &open, &marker), &mut traces, &context);
        for ((trace, request), _) in traces.iter().zip(requests).zip(&open).filter(|(_, open)| open.is_some())
        {
            trace.remember(request.file, commit, &memos);
        }
        traces.into_iter().map(Trace::into_origins).collect()
    }

    fn trace_all(&self, mut walk: Walk, traces: &mut [Trace], context: &Context) {
        let count_open = |traces: &[Trace]| traces.iter().map(Trace::open_count).sum::<usize>();
        let mut open = count_open(traces);
        let progress = self.repo.feedback().begin("Blaming lines", open);
        let factor = if self.repo.is_partial() { PARTIAL_CLONE_FACTOR } else { 1 };
        let mut round = FIRST_ROUND;
        let mut events = Vec::new();
        while !(walk.is_over() && events.is_empty()) {
            self.repo.prefetch(events.iter().flat_map(trace::blobs_of));
            let next_round = (round * 2).min(ROUND_PER_FILE * open_files(traces)).min(LONGEST_ROUND);
            let (next, ()) = rayon::join(
                || walk.advance(round * factor, next_round * factor),
                || apply(traces, events, context),
            );
            let mut wanted: HashSet<TrailId> = traces.iter().flat_map(Trace::open_trails).collect();
            events = keep_wanted(next, &mut wanted);
            walk.retain(|trail| wanted.contains(&trail));
            round = next_round;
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
            What::Joined(other) if is_wanted => wanted.extend([*other]),
            What::Changed { parents, .. } if is_wanted => {
                wanted.extend(parents.iter().map(|(trail, _)| trail))
            }
            _ => {}
        }
        is_wanted
    });
    events
}
