//! Finding lines that a commit moved or copied, by the rules of `git blame -M -C`.

use std::ops::Range;

use bstr::BString;

use super::earlier::{Detour, Earlier, EarlierFile, Suspect, substance};
use crate::history::History;
use crate::history::touched::PathKey;
use crate::repo::lines::{DiffStyle, LineNumbering, Text, Whitespace, diff};
use crate::repo::{Content, Endpoint, Entry, Fault, PathChange, find_renames};

/// A passage needs this many letters and digits to count as moved within a file, and between files.
pub const WITHIN_A_FILE: usize = 20;
pub const BETWEEN_FILES: usize = 40;

/// Lines of the suspect's file that an earlier file has too.
struct Match {
    lines: Range<u32>,
    source: usize,
    first_line: u32,
    substance: usize,
}

struct Search {
    whitespace: Whitespace,
    text: Text,
    open: Vec<Range<u32>>,
    found: Earlier,
}

impl History<'_> {
    /// Looks in the file's older versions, and then in the other files that the commit changed.
    pub(super) fn moved_lines(&self, suspect: &Suspect, whitespace: Whitespace) -> Result<Earlier, Fault> {
        let node = &self.summary(suspect.commit)?.node;
        let (mut own, mut others, mut blob) = (Vec::new(), Vec::new(), None);
        for &parent in &node.parents {
            let changes = self.repo.changed_files(Some(self.summary(parent)?.node.tree), node.tree)?;
            let Some(file) = changes.iter().find(|file| PathKey::of(&file.path) == suspect.path) else {
                continue;
            };
            blob = file.new;
            let former = self.former_path(file, &changes);
            let older = changes.iter().filter_map(|change| {
                let entry = change.old.filter(|entry| entry.kind != crate::repo::Kind::Submodule)?;
                Some(EarlierFile { commit: parent, path: change.path.clone(), entry })
            });
            let (same, rest): (Vec<_>, Vec<_>) = older.partition(|file| Some(&file.path) == former.as_ref());
            own.push(same);
            others.push(rest);
        }
        let Some(Entry { id, .. }) = blob else { return Ok(Earlier::default()) };
        let text = LineNumbering::new(whitespace).read(self.repo.blob(id)?, None);
        let mut search = Search { whitespace, text, open: suspect.passages(), found: Earlier::default() };
        let within = own.into_iter().map(|files| (files, WITHIN_A_FILE));
        for (files, least) in within.chain(others.into_iter().map(|files| (files, BETWEEN_FILES))) {
            if search.open.iter().any(|lines| search.substance(lines.clone()) >= least) {
                self.repo.prefetch(files.iter().map(|file| file.entry.id));
                search.among(&files, least, |file| self.repo.blob(file.entry.id).ok());
            }
        }
        Ok(search.found)
    }

    fn former_path(&self, file: &PathChange, changes: &[PathChange]) -> Option<BString> {
        if file.old.is_some() {
            return Some(file.path.clone());
        }
        let deleted = changes.iter().filter(|change| change.new.is_none());
        let deleted: Vec<Endpoint> =
            deleted.filter_map(|change| Some(Endpoint::new(change.path.clone(), change.old?))).collect();
        let source =
            find_renames(self.repo, &deleted, &[Endpoint::new(file.path.clone(), file.new?)]).pop()??;
        Some(deleted[source].path.clone())
    }
}

impl Search {
    fn substance(&self, lines: Range<u32>) -> usize {
        lines.map(|line| substance(self.text.line(line as usize))).sum()
    }

    /// Each passage gives up its best match, and what is left on either side is searched for again.
    fn among(&mut self, files: &[EarlierFile], least: usize, read: impl Fn(&EarlierFile) -> Option<Content>) {
        let mut passages = std::mem::take(&mut self.open);
        while !passages.is_empty() {
            let (large, small): (Vec<_>, Vec<_>) =
                passages.drain(..).partition(|lines| self.substance(lines.clone()) >= least);
            self.open.extend(small);
            let mut best: Vec<Option<Match>> = large.iter().map(|_| None).collect();
            for (source, file) in files.iter().enumerate().filter(|_| !large.is_empty()) {
                let mut numbering = LineNumbering::new(self.whitespace);
                let older = numbering.read(read(file).unwrap_or_default(), None);
                for (lines, best) in large.iter().zip(&mut best) {
                    let bytes = lines.clone().flat_map(|line| self.text.line(line as usize)).copied();
                    let passage = numbering.read(Content::new(bytes.collect()), None);
                    // Of equals the last wins, as in git.
                    let matches =
                        best.take().into_iter().chain(self.matches(&older, &passage, lines, source));
                    *best = matches.max_by_key(|found| found.substance);
                }
            }
            for (lines, best) in large.into_iter().zip(best) {
                match best.filter(|best| best.substance >= least) {
                    Some(best) => {
                        passages.extend([lines.start..best.lines.start, best.lines.end..lines.end]);
                        self.found.add(best.lines, &files[best.source], best.first_line, Detour::Move);
                    }
                    None => self.open.push(lines),
                }
            }
        }
    }

    fn matches(&self, older: &Text, passage: &Text, lines: &Range<u32>, source: usize) -> Vec<Match> {
        let hunks = diff(older, passage, DiffStyle::Blame);
        let starts = [(0, 0)].into_iter().chain(hunks.iter().map(|hunk| (hunk.old.end, hunk.new.end)));
        let ends = hunks.iter().map(|hunk| hunk.new.start).chain([lines.len() as u32]);
        let shared = starts.zip(ends).filter(|((_, start), end)| start < end);
        let found = shared.map(|((first_line, start), end)| {
            let lines = lines.start + start..lines.start + end;
            Match { substance: self.substance(lines.clone()), lines, source, first_line }
        });
        found.collect()
    }
}
