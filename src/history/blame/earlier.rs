//! Taking blame further back, from the commit that put lines in place to where it had them from.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use bstr::{BString, ByteSlice};
use serde::{Deserialize, Serialize};

use super::{BlameRules, Origin, Request};
use crate::history::touched::PathKey;
use crate::history::{History, Start};
use crate::repo::{Entry, ObjectId};

/// For each blamed file, its lines in order with where each came from.
pub type Blame = Vec<Vec<(u32, Origin)>>;

/// How much each line of a [`Blame`] matters.
pub type LineWeights = Vec<Vec<f64>>;

/// Some lines of one file, and the commit that they are blamed on so far.
pub struct Suspect {
    pub commit: ObjectId,
    pub path: PathKey,
    lines: Vec<SuspectLine>,
}

struct SuspectLine {
    /// Zero-based, in the commit's version of the file.
    line: u32,
    /// Its place in the [`Blame`].
    file: usize,
    slot: usize,
    /// Zero-based, in the version that blame started from.
    final_line: u32,
}

/// A file as an earlier commit had it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct EarlierFile {
    pub commit: ObjectId,
    pub path: BString,
    pub entry: Entry,
}

/// What a commit did to a line that it did not write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Detour {
    Reformat,
    Move,
    Revert,
}

/// For the lines that were taken further back, by their places in a [`Blame`], the latest detour.
pub type Detours = BTreeMap<(usize, usize), Detour>;

/// Where some lines of one version of a file stood before its commit.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Earlier {
    files: Vec<EarlierFile>,
    /// By first line.
    runs: BTreeMap<u32, Run>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Run {
    length: u32,
    file: usize,
    first_line: u32,
    detour: Detour,
}

/// How many letters and digits a line has, which is git's measure of a passage that is not trivial.
pub fn substance(line: &[u8]) -> usize {
    line.iter().filter(|byte| byte.is_ascii_alphanumeric()).count()
}

impl Suspect {
    /// What its lines weigh together; with `earlier`, only those that it has a place for.
    pub fn weight(&self, weights: &LineWeights, earlier: Option<&Earlier>) -> f64 {
        let is_counted =
            |open: &&SuspectLine| earlier.is_none_or(|found| found.place_of(open.line).is_some());
        self.lines.iter().filter(is_counted).map(|open| weights[open.file][open.slot]).sum()
    }

    /// The runs of lines that are together both in the commit and where blame started.
    pub fn passages(&self) -> Vec<Range<u32>> {
        let follows = |a: &SuspectLine, b: &SuspectLine| {
            a.file == b.file && a.line + 1 == b.line && a.final_line + 1 == b.final_line
        };
        self.lines.chunk_by(follows).map(|run| run[0].line..run[0].line + run.len() as u32).collect()
    }
}

impl Earlier {
    pub fn add(&mut self, lines: Range<u32>, source: &EarlierFile, first_line: u32, detour: Detour) {
        if lines.is_empty() {
            return;
        }
        let file = self.files.iter().position(|known| known == source).unwrap_or_else(|| {
            self.files.push(source.clone());
            self.files.len() - 1
        });
        self.runs.insert(lines.start, Run { length: lines.len() as u32, file, first_line, detour });
    }

    fn place_of(&self, line: u32) -> Option<(&EarlierFile, u32, Detour)> {
        let (start, run) = self.runs.range(..=line).next_back()?;
        let offset = Some(line - start).filter(|&offset| offset < run.length)?;
        Some((self.files.get(run.file)?, run.first_line + offset, run.detour))
    }
}

fn suspects(blame: &Blame, places: &[(usize, usize)]) -> Vec<Suspect> {
    let mut lines: BTreeMap<(ObjectId, PathKey), Vec<SuspectLine>> = BTreeMap::new();
    for &(file, slot) in places {
        if let (final_line, Origin::Commit(written)) = blame[file][slot] {
            let line = SuspectLine { line: written.line, file, slot, final_line };
            lines.entry((written.commit, written.path)).or_default().push(line);
        }
    }
    lines.into_iter().map(|((commit, path), lines)| Suspect { commit, path, lines }).collect()
}

impl History<'_> {
    /// In each round `search` says where the suspects' lines stood earlier, and one walk blames
    /// them all from there. Only those lines take part in the next round.
    pub(super) fn blame_earlier(
        &self,
        blame: &mut Blame,
        rules: BlameRules,
        rounds: usize,
        mut search: impl FnMut(&[Suspect]) -> Vec<Earlier>,
    ) -> Detours {
        let mut detours = Detours::new();
        let slots = |(file, lines): (usize, &Vec<_>)| (0..lines.len()).map(move |slot| (file, slot));
        let mut places: Vec<(usize, usize)> = blame.iter().enumerate().flat_map(slots).collect();
        for _ in 0..rounds {
            let suspects = suspects(blame, &places);
            let found = search(&suspects);
            let mut sources: BTreeMap<_, (&EarlierFile, Vec<(u32, &SuspectLine)>)> = BTreeMap::new();
            for (suspect, earlier) in suspects.iter().zip(&found) {
                for open in &suspect.lines {
                    if let Some((file, line, detour)) = earlier.place_of(open.line) {
                        detours.entry((open.file, open.slot)).or_insert(detour);
                        sources
                            .entry((file.commit, &file.path))
                            .or_insert((file, Vec::new()))
                            .1
                            .push((line, open));
                    }
                }
            }
            if sources.is_empty() {
                break;
            }
            let requests: Vec<Request> = (sources.values())
                .map(|(file, lines)| {
                    let distinct: BTreeSet<u32> = lines.iter().map(|(line, _)| *line).collect();
                    Request {
                        file: Start { commit: file.commit, path: file.path.as_bstr(), entry: file.entry },
                        lines: distinct.into_iter().map(|line| line..line + 1).collect(),
                    }
                })
                .collect();
            places.clear();
            for ((_, lines), answers) in sources.values().zip(self.blame(&requests, rules)) {
                for (line, open) in lines {
                    if let Ok(answer) = answers.binary_search_by_key(line, |(line, _)| *line) {
                        blame[open.file][open.slot].1 = answers[answer].1;
                        places.push((open.file, open.slot));
                    }
                }
            }
            places.sort_unstable();
        }
        detours
    }
}
