//! The files that a commit worked on, as against those that it only moved.

use std::collections::BTreeSet;

use bstr::ByteSlice;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::touched::PathKey;
use crate::cache::Cached;
use crate::paths::file_name;
use crate::repo::{ObjectId, PathChange};

/// The files that a commit added, changed or deleted, without those that it only moved.
#[derive(Default, Serialize, Deserialize)]
pub struct Footprint {
    pub file_count: usize,
    /// Sorted. Each ends in a NUL.
    paths: String,
    /// The files that it added, if it also deleted some: they may have been renamed.
    pub(super) arrivals: Vec<PathKey>,
    /// The old and the new path of each directory that it renamed.
    pub(super) renamed_directories: Vec<(String, String)>,
}

impl Cached for Footprint {
    const KIND: &'static str = "footprint 2";
}

impl Footprint {
    /// `is_gone` tells whether the commit has nothing left of a directory. No file is read.
    pub(super) fn of(mut changes: Vec<PathChange>, is_gone: impl Fn(&str) -> bool) -> Self {
        changes.sort_unstable_by(|a, b| a.path.cmp(&b.path));
        let mut deleted: HashMap<ObjectId, Vec<&PathChange>> = HashMap::default();
        let mut deleted_by_name: HashMap<&[u8], Vec<&PathChange>> = HashMap::default();
        for (change, old) in changes.iter().filter_map(|change| Some((change, change.old?))) {
            if change.new.is_none() {
                deleted.entry(old.id).or_default().push(change);
                deleted_by_name.entry(file_name(&change.path)).or_default().push(change);
            }
        }
        let added = || changes.iter().filter(|change| change.old.is_none() && !deleted_by_name.is_empty());
        let (mut moved, mut directories) = (BTreeSet::new(), BTreeSet::new());
        for file in added() {
            let twins = file.new.and_then(|new| deleted.get_mut(&new.id)).filter(|twins| !twins.is_empty());
            // Both lists are sorted, so equal files of a renamed directory pair up in order.
            let twin = twins.map(|twins| twins.remove(0));
            moved.extend(twin.into_iter().flat_map(|twin| [&twin.path, &file.path]));
            let namesake = deleted_by_name.get(file_name(&file.path)).filter(|files| files.len() == 1);
            if let Some(source) = twin.or(namesake.map(|files| files[0])) {
                directories
                    .extend(differing_directories(&source.path.to_str_lossy(), &file.path.to_str_lossy()));
            }
        }
        let worked_on = || changes.iter().filter(|change| !moved.contains(&change.path));
        let mut paths = String::with_capacity(worked_on().map(|change| change.path.len() + 1).sum());
        worked_on().for_each(|change| paths.extend([&*change.path.to_str_lossy(), "\0"]));
        Self {
            file_count: worked_on().count(),
            paths,
            arrivals: added().map(|change| PathKey::of(&change.path)).collect(),
            renamed_directories: directories.into_iter().filter(|(old, _)| is_gone(old)).collect(),
        }
    }

    pub fn paths(&self) -> impl Iterator<Item = &str> {
        let mut start = 0;
        let ends = memchr::memchr_iter(0, self.paths.as_bytes());
        ends.map(move |end| &self.paths[std::mem::replace(&mut start, end + 1)..end])
    }

    pub fn is_pure_move(&self) -> bool {
        self.file_count == 0 && !self.arrivals.is_empty()
    }
}

/// Each pair of directories whose renaming would explain the move: for `a/x/f` and `b/x/f`, both
/// `a/x` to `b/x` and `a` to `b`.
fn differing_directories(mut old: &str, mut new: &str) -> Vec<(String, String)> {
    let mut pairs = Vec::new();
    while let Some(((old_directory, name), (new_directory, new_name))) =
        old.rsplit_once('/').zip(new.rsplit_once('/'))
        && name == new_name
    {
        (old, new) = (old_directory, new_directory);
        pairs.push((old.to_owned(), new.to_owned()));
    }
    pairs
}
