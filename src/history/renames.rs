//! What today's files and directories were called at each commit of a log.

use std::borrow::Cow;

use bstr::ByteSlice;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::touched::PathKey;
use super::{History, Log, PastCommit};
use crate::cache::Cached;
use crate::paths;
use crate::repo::{Endpoint, Fault, PathChange, find_renames};

/// The former names of some files and of the directories above them.
#[derive(Default)]
pub struct Renames {
    /// By former path, newest first.
    files: HashMap<String, Vec<Rename>>,
    directories: HashMap<String, Vec<Rename>>,
}

struct Rename {
    /// The place in the log of the commit that did it.
    commit: usize,
    today: String,
}

/// For each of some files that a commit added, the path that it was renamed from.
#[derive(Serialize, Deserialize)]
struct FormerPaths(Vec<Option<String>>);

impl Cached for FormerPaths {
    const KIND: &'static str = "former paths 1";
}

impl Renames {
    /// Today's name for a path in the commit at this place in the log.
    pub fn today<'a>(&'a self, path: &'a str, commit: usize) -> Cow<'a, str> {
        let find = |names: &'a HashMap<String, Vec<Rename>>, path: &str| {
            Some(&names.get(path)?.iter().rfind(|rename| rename.commit < commit)?.today)
        };
        if let Some(today) = find(&self.files, path) {
            return Cow::Borrowed(today);
        }
        let mut above = paths::levels(path).take_while(|_| !self.directories.is_empty());
        let moved =
            above.find_map(|(directory, rest)| Some(paths::join(find(&self.directories, directory)?, rest)));
        moved.map_or(Cow::Borrowed(path), Cow::Owned)
    }
}

impl History<'_> {
    /// Files are compared only in the commits that added one of these paths and deleted another.
    pub fn renames<'p>(&self, log: &Log, paths: impl Iterator<Item = &'p str> + Clone) -> Renames {
        let mut renames = Renames::default();
        // Each from its name at the commit in hand to today's.
        let mut directories: HashMap<String, String> = paths::directories_above(paths.clone())
            .into_iter()
            .map(|path| (path.into(), path.into()))
            .collect();
        let mut files: HashMap<PathKey, (String, String)> =
            paths.map(|path| (PathKey::of(path.as_bytes()), (path.into(), path.into()))).collect();
        for (place, commit) in log.commits.iter().enumerate() {
            let Some(footprint) = &commit.footprint else { continue };
            let arrived: Vec<(String, String)> =
                footprint.arrivals.iter().filter_map(|key| files.get(key).cloned()).collect();
            let targets: Vec<&str> = arrived.iter().map(|(path, _)| path.as_str()).collect();
            for (former, (_, today)) in self.former_paths(commit, &targets).into_iter().zip(&arrived) {
                let Some(former) = former else { continue };
                files.insert(PathKey::of(former.as_bytes()), (former.clone(), today.clone()));
                renames.files.entry(former).or_default().push(Rename { commit: place, today: today.clone() });
            }
            for (old, new) in &footprint.renamed_directories {
                let Some(today) = directories.get(new).cloned() else { continue };
                directories.insert(old.clone(), today.clone());
                renames.directories.entry(old.clone()).or_default().push(Rename { commit: place, today });
            }
        }
        renames
    }

    /// Empty where the commit cannot be read, which only costs the older history its credit.
    fn former_paths(&self, commit: &PastCommit, targets: &[&str]) -> Vec<Option<String>> {
        if targets.is_empty() {
            return Vec::new();
        }
        let name = [commit.id.as_bytes(), targets.join("\0").as_bytes()].concat();
        let search =
            || self.search_renames(commit, targets).inspect(|found| self.cache.put(&name, found)).ok();
        self.cache.get(&name).or_else(search).map(|FormerPaths(paths)| paths).unwrap_or_default()
    }

    fn search_renames(&self, commit: &PastCommit, targets: &[&str]) -> Result<FormerPaths, Fault> {
        let node = &commit.summary.node;
        let changes = self.repo.changed_files(self.pending(commit.id, node).parent_tree?, node.tree)?;
        let deleted = |change: &PathChange| {
            Some(Endpoint::new(change.path.clone(), change.old.filter(|_| change.new.is_none())?))
        };
        let sources: Vec<Endpoint> = changes.iter().filter_map(deleted).collect();
        let added = |path: &&str| {
            let change = &changes
                [changes.binary_search_by(|change| change.path.as_bytes().cmp(path.as_bytes())).ok()?];
            Some(Endpoint::new(change.path.clone(), change.new?))
        };
        let targets: Vec<Endpoint> =
            targets.iter().map(added).collect::<Option<_>>().ok_or(Fault::Unreadable(commit.id))?;
        let found = find_renames(self.repo, &sources, &targets);
        match sources.iter().chain(&targets).find_map(Endpoint::fault) {
            Some(fault) => Err(fault),
            None => Ok(FormerPaths(
                found.into_iter().map(|source| Some(sources[source?].path.to_string())).collect(),
            )),
        }
    }
}
