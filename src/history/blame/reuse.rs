//! Telling the lines that a commit wrote from those that it took from somewhere, whitespace aside.
//!
//! Unlike `git blame -C` this knows only moves. Whoever copies code and leaves it in place has made
//! something new, and is the one to ask about it.

use std::ops::Range;

use bstr::ByteSlice;
use foldhash::{HashMap, HashSet};

use super::earlier::{Detour, Earlier, EarlierFile, substance};
use super::moves::{BETWEEN_FILES, WITHIN_A_FILE};
use crate::repo::Content;
use crate::repo::lines::{DiffStyle, Hunk, LineNumbering, Text, Whitespace, diff, without_whitespace};

/// A line that was removed in more places than this starts no passage there.
const MOST_PLACES: usize = 16;

/// A file's lines, and where those stood that are not new.
pub struct Reuse {
    numbering: LineNumbering,
    text: Text,
    /// For each line, its fingerprint while it is taken to be new.
    open: Vec<Option<u64>>,
    earlier: Earlier,
}

/// The number and the fingerprint of each line that a commit removed from one file.
pub struct Removal(Vec<(u32, u64)>);

/// The lines that a commit removed from some files.
#[derive(Default)]
pub struct RemovedLines {
    files: Vec<EarlierFile>,
    /// In the order of the files, and of the lines in each.
    lines: Vec<RemovedLine>,
    places: HashMap<u64, Vec<usize>>,
}

struct RemovedLine {
    fingerprint: u64,
    file: usize,
    line: u32,
}

fn fingerprint(line: &[u8]) -> u64 {
    xxhash_rust::xxh3::xxh3_64(&without_whitespace(line))
}

/// A line's first two and last two visible bytes. Lines that differ in these need no fingerprint to tell them apart.
fn outline(line: &[u8]) -> u32 {
    let mut visible = line.iter().copied().filter(|byte| !byte.is_ascii_whitespace());
    let bytes = [visible.next(), visible.next(), visible.next_back(), visible.next_back()];
    u32::from_le_bytes(bytes.map(Option::unwrap_or_default))
}

impl Removal {
    pub fn between(old: Content, new: Content) -> Self {
        let mut numbering = LineNumbering::new(Whitespace::Ignored);
        let old = numbering.read(old, None);
        Self::of_hunks(&old, &diff(&old, &numbering.read(new, Some(&old)), DiffStyle::Blame))
    }

    fn of_hunks(old: &Text, hunks: &[Hunk]) -> Self {
        let lines = hunks.iter().flat_map(|hunk| hunk.old.clone());
        Self(lines.map(|line| (line, fingerprint(old.line(line as usize)))).collect())
    }
}

impl RemovedLines {
    pub fn add(&mut self, file: EarlierFile, Removal(lines): &Removal) {
        for &(line, fingerprint) in lines {
            self.places.entry(fingerprint).or_default().push(self.lines.len());
            self.lines.push(RemovedLine { fingerprint, file: self.files.len(), line });
        }
        self.files.push(file);
    }

    /// The longest passage that was removed in one piece and that `wanted` starts with.
    fn longest(&self, wanted: &[Option<u64>]) -> Option<(&RemovedLine, usize)> {
        let places = self.places.get(&(*wanted.first()?)?).filter(|places| places.len() <= MOST_PLACES)?;
        let passage = |&place: &usize| {
            let first = &self.lines[place];
            let same = (first.line..).zip(&self.lines[place..]).zip(wanted).take_while(
                |((line, removed), wanted)| {
                    (removed.file, removed.line, Some(removed.fingerprint)) == (first.file, *line, **wanted)
                },
            );
            (first, same.count())
        };
        places.iter().map(passage).max_by_key(|(_, length)| *length)
    }
}

impl Reuse {
    /// Starts with what the file's own older version explains.
    pub fn new(content: Content, before: Option<EarlierFile>, old_content: Content) -> Self {
        let mut numbering = LineNumbering::new(Whitespace::Ignored);
        let text = numbering.read(content, None);
        let open = vec![Some(0); text.line_count()];
        let mut reuse = Self { numbering, text, open, earlier: Earlier::default() };
        let mut removed = RemovedLines::default();
        if let Some(before) = before {
            let (old, hunks) = reuse.find_in_version(&before, old_content, Detour::Reformat);
            removed.add(before, &Removal::of_hunks(&old, &hunks));
        }
        for (line, open) in reuse.open.iter_mut().enumerate() {
            *open = open.map(|_| fingerprint(reuse.text.line(line)));
        }
        reuse.find_passages(&removed, WITHIN_A_FILE);
        reuse
    }

    /// Finds the lines that an older version has too, even if it breaks them in other places.
    pub fn find_in_version(
        &mut self,
        version: &EarlierFile,
        content: Content,
        detour: Detour,
    ) -> (Text, Vec<Hunk>) {
        let old = self.numbering.read(content, Some(&self.text));
        let hunks = diff(&old, &self.text, DiffStyle::Blame);
        let (mut old_end, mut new_end) = (0, 0);
        for hunk in &hunks {
            self.settle(new_end..hunk.new.start, version, old_end, detour);
            for (line, old_line) in rewrapped(&old, &self.text, hunk) {
                self.settle(line..line + 1, version, old_line, detour);
            }
            (old_end, new_end) = (hunk.old.end, hunk.new.end);
        }
        self.settle(new_end..self.text.line_count() as u32, version, old_end, detour);
        (old, hunks)
    }

    pub fn find_moved(&mut self, removed: &RemovedLines) {
        self.find_passages(removed, BETWEEN_FILES);
    }

    fn find_passages(&mut self, removed: &RemovedLines, least: usize) {
        let mut line = 0;
        while line < self.open.len() {
            let passage = removed.longest(&self.open[line..]);
            match passage.filter(|(_, length)| self.substance(line..line + length) >= least) {
                Some((first, length)) => {
                    self.settle(
                        line as u32..(line + length) as u32,
                        &removed.files[first.file],
                        first.line,
                        Detour::Move,
                    );
                    line += length;
                }
                None => line += 1,
            }
        }
    }

    /// What has been explained already stays as it is.
    fn settle(&mut self, lines: Range<u32>, source: &EarlierFile, first_line: u32, detour: Detour) {
        let open = &mut self.open[lines.start as usize..lines.end as usize];
        let mut offset = 0;
        for run in open.chunk_by_mut(|a, b| a.is_some() == b.is_some()) {
            let (start, length) = (lines.start + offset, run.len() as u32);
            if run[0].is_some() {
                self.earlier.add(start..start + length, source, first_line + offset, detour);
                run.fill(None);
            }
            offset += length;
        }
    }

    fn substance(&self, lines: Range<usize>) -> usize {
        lines.filter(|&line| self.open[line].is_some()).map(|line| substance(self.text.line(line))).sum()
    }

    /// Whether no line that says anything is new.
    pub fn is_complete(&self) -> bool {
        self.substance(0..self.open.len()) == 0
    }

    pub fn may_hold_moved_lines(&self) -> bool {
        self.substance(0..self.open.len()) >= BETWEEN_FILES
    }

    /// A quick test of another file's content, which spares the diff of most files.
    pub fn may_be_source(&self) -> impl Fn(&[u8]) -> bool + use<> {
        let open = || (0..self.open.len()).filter_map(|line| Some((line, self.open[line]?)));
        let outlines: HashSet<_> = open().map(|(line, _)| outline(self.text.line(line))).collect();
        let fingerprints: HashSet<u64> = open().map(|(_, fingerprint)| fingerprint).collect();
        move |content| {
            let mut seen = HashSet::default();
            let shared = content.lines().filter(|line| {
                let fingerprint = outlines.contains(&outline(line)).then(|| fingerprint(line));
                fingerprint.is_some_and(|found| fingerprints.contains(&found) && seen.insert(found))
            });
            shared.map(substance).sum::<usize>() >= BETWEEN_FILES
        }
    }

    pub fn into_earlier(self) -> Earlier {
        self.earlier
    }
}

/// If a hunk only joins and splits lines: each new line, with the old one in which it starts.
fn rewrapped(old: &Text, new: &Text, hunk: &Hunk) -> Vec<(u32, u32)> {
    fn visible(text: &Text, lines: Range<u32>) -> impl Iterator<Item = (u32, u8)> {
        let bytes = lines.flat_map(|line| text.line(line as usize).iter().map(move |&byte| (line, byte)));
        bytes.filter(|(_, byte)| !byte.is_ascii_whitespace())
    }
    let sides = || (visible(new, hunk.new.clone()), visible(old, hunk.old.clone()));
    let (after, before) = sides();
    if !after.map(|(_, byte)| byte).eq(before.map(|(_, byte)| byte)) {
        return Vec::new();
    }
    let (after, before) = sides();
    let mut pairs: Vec<(u32, u32)> =
        after.zip(before).map(|((line, _), (old_line, _))| (line, old_line)).collect();
    pairs.dedup_by_key(|(line, _)| *line);
    pairs
}
