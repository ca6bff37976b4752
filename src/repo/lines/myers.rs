//! Myers' linear-space diff, with the choices that decide git's answer among equal ones.

use std::ops::Range;

use super::common_prefix;

/// At this edit distance from either end, git may settle for a longer diff.
const MOST_EDITS: isize = 255;

/// Marks the removed and the added lines. `None` when the texts differ too much.
pub fn mark_changes(old: &[u32], new: &[u32], id_count: usize) -> Option<(Vec<bool>, Vec<bool>)> {
    let (old_span, new_span) = without_common_ends(old, 0..old.len(), new, 0..new.len());
    let (mut removed, mut added) = (vec![false; old.len()], vec![false; new.len()]);
    removed[old_span.clone()].fill(true);
    added[new_span.clone()].fill(true);
    if old_span.is_empty() || new_span.is_empty() {
        return Some((removed, added));
    }
    let old_kept = worth_pairing(old, old_span, &occurrences(new, id_count));
    let new_kept = worth_pairing(new, new_span, &occurrences(old, id_count));
    let ids = |all: &[u32], kept: &[u32]| kept.iter().map(|&line| all[line as usize]).collect::<Vec<_>>();
    let (a, b) = (ids(old, &old_kept), ids(new, &new_kept));

    old_kept.iter().for_each(|&line| removed[line as usize] = false);
    new_kept.iter().for_each(|&line| added[line as usize] = false);
    let mut boxes = vec![(0..a.len(), 0..b.len())];
    while let Some((xs, ys)) = boxes.pop() {
        let (xs, ys) = without_common_ends(&a, xs, &b, ys);
        if xs.is_empty() || ys.is_empty() {
            old_kept[xs].iter().for_each(|&line| removed[line as usize] = true);
            new_kept[ys].iter().for_each(|&line| added[line as usize] = true);
        } else {
            let (x, y) = middle(&a[xs.clone()], &b[ys.clone()])?;
            boxes.push((xs.start..xs.start + x, ys.start..ys.start + y));
            boxes.push((xs.start + x..xs.end, ys.start + y..ys.end));
        }
    }
    Some((removed, added))
}

fn common_suffix(a: &[u32], b: &[u32]) -> usize {
    a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count()
}

fn without_common_ends(
    a: &[u32],
    xs: Range<usize>,
    b: &[u32],
    ys: Range<usize>,
) -> (Range<usize>, Range<usize>) {
    let head = common_prefix(&a[xs.clone()], &b[ys.clone()]);
    let tail = common_suffix(&a[xs.start + head..xs.end], &b[ys.start + head..ys.end]);
    (xs.start + head..xs.end - tail, ys.start + head..ys.end - tail)
}

fn occurrences(ids: &[u32], id_count: usize) -> Vec<u32> {
    let mut counts = vec![0; id_count];
    ids.iter().for_each(|&id| counts[id as usize] += 1);
    counts
}

/// The lines of `span` that take part in the search. Left out are those the other side lacks,
/// and very common ones (blanks, braces) stranded among such lines.
fn worth_pairing(ids: &[u32], span: Range<usize>, in_other: &[u32]) -> Vec<u32> {
    const LOOK_AROUND: usize = 100;
    let bits = usize::BITS - ids.len().leading_zeros();
    let common_from = 1 << bits.div_ceil(2).min(10);
    let matches = |line: usize| in_other[ids[line] as usize];
    // Counts the (unmatched, common) lines up to the first ordinary one.
    let survey = |lines: &mut dyn Iterator<Item = usize>| {
        let run =
            lines.take(LOOK_AROUND).map(matches).take_while(|&count| count == 0 || count >= common_from);
        run.fold(
            (0, 1),
            |(none, common), count| if count == 0 { (none + 1, common) } else { (none, common + 1) },
        )
    };
    let stranded = |line: usize| {
        let (unmatched_above, common_above) = survey(&mut (span.start..line).rev());
        unmatched_above > 0 && {
            let (unmatched_below, common_below) = survey(&mut (line + 1..span.end));
            unmatched_below > 0 && 3 * (common_above + common_below) < unmatched_above + unmatched_below
        }
    };
    let mut kept = Vec::with_capacity(span.len());
    let mut after_unmatched = false;
    for line in span.clone() {
        let count = matches(line);
        after_unmatched = count == 0 || (after_unmatched && count >= common_from);
        if count > 0 && !(after_unmatched && stranded(line)) {
            kept.push(line as u32);
        }
    }
    kept
}

/// The furthest `x` reached on each diagonal `x - y`, searching from one corner.
struct Frontier {
    reach: [i32; 2 * MOST_EDITS as usize + 5],
    centre: isize,
    low: isize,
    high: isize,
}

impl Frontier {
    fn new(centre: isize, start: isize, unreached: i32) -> Self {
        let mut frontier = Self { reach: [unreached; _], centre, low: centre, high: centre };
        frontier.set(centre, start);
        frontier
    }

    fn get(&self, diagonal: isize) -> isize {
        self.reach[(diagonal - self.centre + MOST_EDITS + 2) as usize] as isize
    }

    fn set(&mut self, diagonal: isize, x: isize) {
        self.reach[(diagonal - self.centre + MOST_EDITS + 2) as usize] = x as i32;
    }

    fn at(&self, diagonal: isize) -> Option<isize> {
        (self.low..=self.high).contains(&diagonal).then(|| self.get(diagonal))
    }

    /// Takes one more edit, and returns the diagonals to extend, highest first.
    fn widen(&mut self, lowest: isize, highest: isize) -> impl Iterator<Item = isize> + use<> {
        self.low += if self.low > lowest { -1 } else { 1 };
        self.high += if self.high < highest { 1 } else { -1 };
        (self.low..self.high + 1).rev().step_by(2)
    }
}

/// A point on a shortest edit path, where the searches from both corners meet.
fn middle(a: &[u32], b: &[u32]) -> Option<(usize, usize)> {
    let (width, height) = (a.len() as isize, b.len() as isize);
    let meets_going_forward = (width - height) % 2 != 0;
    let mut forward = Frontier::new(0, 0, -1);
    let mut backward = Frontier::new(width - height, width, i32::MAX);
    for _ in 0..MOST_EDITS {
        for diagonal in forward.widen(-height, width) {
            let mut x = (forward.get(diagonal - 1) + 1).max(forward.get(diagonal + 1));
            while x < width && x - diagonal < height && a[x as usize] == b[(x - diagonal) as usize] {
                x += 1;
            }
            forward.set(diagonal, x);
            if meets_going_forward && backward.at(diagonal).is_some_and(|other| other <= x) {
                return Some((x as usize, (x - diagonal) as usize));
            }
        }
        for diagonal in backward.widen(-height, width) {
            let mut x = backward.get(diagonal - 1).min(backward.get(diagonal + 1) - 1);
            while x > 0 && x > diagonal && a[x as usize - 1] == b[(x - diagonal) as usize - 1] {
                x -= 1;
            }
            backward.set(diagonal, x);
            if !meets_going_forward && forward.at(diagonal).is_some_and(|other| x <= other) {
                return Some((x as usize, (x - diagonal) as usize));
            }
        }
    }
    None
}
