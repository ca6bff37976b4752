//! One changed file: what happened to it, and to which lines.

use std::ops::Range;

use bstr::{BStr, BString, ByteSlice};
use serde::{Deserialize, Serialize};

use super::Skip;
use super::generated::{is_minified, says_it_is_generated};
use crate::cache::{Cache, Cached};
use crate::repo::lines::{Hunk, Text, diff_pair};
use crate::repo::{Content, Entry, Fault, Kind, PathChange, Repo, is_binary, within_limits};

/// What a change does to a file.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub enum Status {
    Added,
    Deleted,
    Modified,
    Renamed,
    TypeChanged,
}

/// One file of a change, with both its versions and its hunks.
#[derive(Clone)]
pub struct FileChange {
    pub path: BString,
    /// Only for a rename.
    pub old_path: Option<BString>,
    pub old: Option<Entry>,
    pub new: Option<Entry>,
    pub skipped: Option<Skip>,
    pub hunks: Vec<Hunk>,
    pub old_line_count: u32,
    /// By its content, once that has been compared.
    pub(super) looks_generated: bool,
    unstaged: Option<Result<Vec<u8>, Fault>>,
}

#[derive(Serialize, Deserialize)]
enum Comparison {
    Binary,
    Lines { hunks: Vec<Hunk>, old_line_count: u32, says_it_is_generated: bool, mean_line_length: usize },
}

impl Cached for Comparison {
    const KIND: &'static str = "comparison 4";
}

impl FileChange {
    pub(super) fn new(unstaged: Option<Result<Vec<u8>, Fault>>, change: PathChange) -> Self {
        let PathChange { path, old, new } = change;
        Self {
            path,
            old_path: None,
            old,
            new,
            skipped: None,
            hunks: Vec::new(),
            old_line_count: 0,
            looks_generated: false,
            unstaged,
        }
    }

    pub fn status(&self) -> Status {
        match (self.old, self.new) {
            (None, _) => Status::Added,
            (_, None) => Status::Deleted,
            _ if self.old_path.is_some() => Status::Renamed,
            (Some(old), Some(new)) if old.kind.same_type(new.kind) => Status::Modified,
            _ => Status::TypeChanged,
        }
    }

    /// The path at the merge base.
    pub fn base_path(&self) -> &BStr {
        self.old_path.as_ref().unwrap_or(&self.path).as_bstr()
    }

    pub fn paths(&self) -> impl Iterator<Item = &BString> {
        [&self.path].into_iter().chain(&self.old_path)
    }

    /// The zero-based base-side lines in and around the hunks, as ascending ranges that do not touch.
    pub fn nearby_lines(&self, context: u32) -> Vec<Range<u32>> {
        self.passages(context).map(|(_, lines)| lines).filter(|lines| !lines.is_empty()).collect()
    }

    /// The hunks in runs whose surroundings touch, each with the base-side lines that it spans.
    pub fn passages(&self, context: u32) -> impl Iterator<Item = (&[Hunk], Range<u32>)> {
        let touching =
            self.hunks.chunk_by(move |a, b| self.around(a, context).end >= self.around(b, context).start);
        touching.map(move |hunks| {
            (hunks, self.around(&hunks[0], context).start..self.around(&hunks[hunks.len() - 1], context).end)
        })
    }

    fn around(&self, hunk: &Hunk, context: u32) -> Range<u32> {
        hunk.old.start.saturating_sub(context)..hunk.old.end.saturating_add(context).min(self.old_line_count)
    }

    /// Whether the change removes or rewrites this zero-based base-side line.
    pub fn changes_line(&self, line: u32) -> bool {
        let after = self.hunks.partition_point(|hunk| hunk.old.end <= line);
        self.hunks.get(after).is_some_and(|hunk| hunk.old.contains(&line))
    }

    pub fn removed_lines(&self) -> usize {
        self.hunks.iter().map(|hunk| hunk.old.len()).sum()
    }

    pub fn added_lines(&self) -> usize {
        self.hunks.iter().map(|hunk| hunk.new.len()).sum()
    }

    pub fn old_content(&self, repo: &Repo) -> Result<Content, Fault> {
        content(repo, self.old)
    }

    pub fn new_content(&self, repo: &Repo) -> Result<Content, Fault> {
        self.unstaged
            .clone()
            .map_or_else(|| content(repo, self.new), |content| within_limits(content?.into()))
    }

    /// Both sides, split into lines. They are read again so that a large change need not be held.
    pub fn texts(&self, repo: &Repo) -> Result<(Text, Text), Fault> {
        Ok(Text::pair(self.old_content(repo)?, self.new_content(repo)?))
    }

    /// Unless the new content has no id, because it was too large to look at.
    fn cache_name(&self) -> Option<Vec<u8>> {
        let side = |entry: Option<Entry>| {
            entry.map_or(vec![0], |entry| [&[1 + entry.kind as u8], entry.id.as_bytes()].concat())
        };
        self.new.is_none_or(|new| !new.id.is_zero()).then(|| [side(self.old), side(self.new)].concat())
    }

    pub(super) fn compare(&mut self, repo: &Repo, cache: &Cache) {
        if self.skipped.is_some() {
            return;
        }
        let name = self.cache_name();
        let comparison = name.as_ref().and_then(|name| cache.get(name)).map_or_else(
            || {
                self.compare_contents(repo)
                    .inspect(|fresh| name.iter().for_each(|name| cache.put(name, fresh)))
            },
            Ok,
        );
        match comparison {
            Ok(Comparison::Lines { hunks, old_line_count, says_it_is_generated, mean_line_length }) => {
                (self.hunks, self.old_line_count) = (hunks, old_line_count);
                self.looks_generated = says_it_is_generated || is_minified(&self.path, mean_line_length);
            }
            Ok(Comparison::Binary) => self.skipped = Some(Skip::Binary),
            Err(fault) => {
                repo.feedback().warn(format!("{} was skipped: {fault}", self.path));
                self.skipped = Some(if fault == Fault::TooLarge { Skip::TooLarge } else { Skip::Unreadable });
            }
        }
    }

    fn compare_contents(&self, repo: &Repo) -> Result<Comparison, Fault> {
        let (old, new) = (self.old_content(repo)?, self.new_content(repo)?);
        if is_binary(&old) || is_binary(&new) {
            return Ok(Comparison::Binary);
        }
        repo.feedback().blobs_diffed.add(1);
        let (old, new, mut hunks) = diff_pair(old, new);
        let old_line_count = old.line_count() as u32;
        if self.status() == Status::TypeChanged {
            hunks = vec![Hunk { old: 0..old_line_count, new: 0..new.line_count() as u32 }];
        }
        let latest = if self.new.is_some() { &new } else { &old };
        Ok(Comparison::Lines {
            hunks,
            old_line_count,
            says_it_is_generated: says_it_is_generated(latest.bytes()),
            mean_line_length: latest.bytes().len() / latest.line_count().max(1),
        })
    }
}

fn content(repo: &Repo, entry: Option<Entry>) -> Result<Content, Fault> {
    entry
        .filter(|entry| entry.kind != Kind::Submodule)
        .map_or(Ok(Content::default()), |entry| repo.blob(entry.id))
}

/// Gets a partial clone all the content that comparing will read, in one fetch.
pub(super) fn prefetch(repo: &Repo, files: &[FileChange]) {
    let sides = |file: &FileChange| [file.old, file.new.filter(|_| file.unstaged.is_none())];
    let entries = files.iter().filter(|file| file.skipped.is_none()).flat_map(sides).flatten();
    repo.prefetch(entries.filter(|entry| entry.kind != Kind::Submodule).map(|entry| entry.id));
}
