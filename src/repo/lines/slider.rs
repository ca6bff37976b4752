//! Where to put a run of changed lines that could sit in several places.
//!
//! Adding `b a` to `a c` gives `a b a c`, and so does adding `a b` in front. Git prefers a place
//! opposite a change on the other side, then the one that its indent heuristic scores best.

use std::ops::Range;

use super::{Side, run_end, unchanged_run};

const MOST_PLACES_SCORED: usize = 100;

/// Moves the runs in `changed` to git's places. `other` marks the other side's lines.
pub(super) fn settle(side: Side, changed: &mut [bool], other: &[bool]) {
    let opposite = gaps_with_changes(other);
    let mut run = Run { ids: side.ids, changed, lines: 0..0, gap: 0 };
    while run.advance() {
        let (highest_end, mut aligned_end) = run.absorb_neighbours(&opposite);
        if highest_end < run.lines.end {
            let end = *aligned_end.get_or_insert_with(|| best_end(side, &run.lines, highest_end));
            while run.lines.end > end && run.slide_up() {}
        }
    }
}

/// Unchanged lines pair up in order, so a run is opposite another when equally many unchanged
/// lines precede them. Returns that number for each run, ascending.
fn gaps_with_changes(changed: &[bool]) -> Vec<usize> {
    let mut gaps = Vec::new();
    let (mut line, mut gap) = (0, 0);
    loop {
        let clear = unchanged_run(changed, line);
        if line + clear == changed.len() {
            return gaps;
        }
        gap += clear;
        gaps.push(gap);
        line = run_end(changed, line + clear);
    }
}

struct Run<'a> {
    ids: &'a [u32],
    changed: &'a mut [bool],
    lines: Range<usize>,
    /// How many unchanged lines precede it.
    gap: usize,
}

impl Run<'_> {
    /// Becomes the next run, if there is one.
    fn advance(&mut self) -> bool {
        let clear = unchanged_run(self.changed, self.lines.end);
        let start = self.lines.end + clear;
        self.gap += clear;
        self.lines = start..run_end(self.changed, start);
        !self.lines.is_empty()
    }

    fn slide_up(&mut self) -> bool {
        let Range { start, end } = self.lines;
        if start == 0 || self.ids[start - 1] != self.ids[end - 1] {
            return false;
        }
        self.changed.swap(start - 1, end - 1);
        let joined = self.changed[..start].iter().rev().take_while(|&&mark| mark).count();
        self.lines = start - joined..end - 1;
        self.gap -= 1;
        true
    }

    fn slide_down(&mut self) -> bool {
        let Range { start, end } = self.lines;
        if self.ids.get(end) != Some(&self.ids[start]) {
            return false;
        }
        self.changed.swap(start, end);
        self.lines = start + 1..run_end(self.changed, end);
        self.gap += 1;
        true
    }

    /// Sweeps up and down until no more runs join, and stays at the bottom. Returns where the run
    /// ends at its highest, and at its lowest place opposite a change.
    fn absorb_neighbours(&mut self, opposite: &[usize]) -> (usize, Option<usize>) {
        loop {
            let size = self.lines.len();
            while self.slide_up() {}
            let highest_end = self.lines.end;
            let mut aligned_end = None;
            loop {
                if opposite.binary_search(&self.gap).is_ok() {
                    aligned_end = Some(self.lines.end);
                }
                if !self.slide_down() {
                    break;
                }
            }
            if self.lines.len() == size {
                return (highest_end, aligned_end);
            }
        }
    }
}

fn best_end(side: Side, lowest: &Range<usize>, highest_end: usize) -> usize {
    const INDENT_WEIGHT: i32 = 60;
    let first = highest_end.max(lowest.end.saturating_sub((lowest.len() + 1).min(MOST_PLACES_SCORED)));
    let scored = (first..=lowest.end).map(|end| {
        let (above, below) = (Cut::before(side, end - lowest.len()), Cut::before(side, end));
        (end, above.indent + below.indent, above.penalty + below.penalty)
    });
    let best = scored.reduce(|best, next| {
        let worse_by = INDENT_WEIGHT * (next.1 - best.1).signum() + next.2 - best.2;
        if worse_by <= 0 { next } else { best }
    });
    best.map_or(lowest.end, |(end, ..)| end)
}

/// How bad it looks for a run to start or end between two lines. The weights are git's.
struct Cut {
    indent: i32,
    penalty: i32,
}

impl Cut {
    fn before(side: Side, line: usize) -> Self {
        let count = side.ids.len();
        let own = (line < count).then(|| indent_of(side.text.line(line))).flatten();
        let (blanks_above, above) = next_indent(side, (0..line).rev());
        let (further_blanks, below) = next_indent(side, line + 1..count);
        let blanks_below = if own.is_none() { 1 + further_blanks } else { 0 };
        let indent = own.or(below);

        let edge = i32::from(line == 0) + if line >= count { 21 } else { 0 };
        let spacing = -30 * blanks_above - 24 * blanks_below;
        let spaced = blanks_above + blanks_below > 0;
        let nesting = match indent.zip(above) {
            Some((indent, above)) if indent > above => {
                if spaced {
                    10
                } else {
                    -4
                }
            }
            Some((indent, above)) if indent < above && spaced => 17,
            Some((indent, above)) if indent < above => {
                if below > Some(indent) {
                    24
                } else {
                    23
                }
            }
            _ => 0,
        };
        Self { indent: indent.unwrap_or(-1), penalty: edge + spacing + nesting }
    }
}

/// How many blank lines come first, and the indent of the line after them.
fn next_indent(side: Side, lines: impl Iterator<Item = usize>) -> (i32, Option<i32>) {
    const MOST_BLANKS: i32 = 20;
    let mut blanks = 0;
    for line in lines {
        if let Some(indent) = indent_of(side.text.line(line)) {
            return (blanks, Some(indent));
        }
        blanks += 1;
        if blanks == MOST_BLANKS {
            return (blanks, Some(0));
        }
    }
    (blanks, None)
}

/// `None` for a blank line.
fn indent_of(line: &[u8]) -> Option<i32> {
    const DEEPEST: i32 = 200;
    let mut width = 0;
    for byte in line {
        match byte {
            b' ' => width += 1,
            b'\t' => width += 8 - width % 8,
            b'\r' | b'\n' => {}
            _ => return Some(width),
        }
        if width >= DEEPEST {
            return Some(DEEPEST);
        }
    }
    None
}
