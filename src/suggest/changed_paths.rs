//! Where a change lies, and how near to it a past commit was.

use std::borrow::Cow;

use foldhash::HashMap;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::ChangeHistory;
use super::commonness::distinctiveness;
use crate::change::{Change, Skip};
use crate::paths;

/// Having touched a file that is less distinctive than this is not worth a mention or a seat.
const LEAST_TELLING: f64 = 0.25;

/// A changed directory, which is empty for the root, or its one changed file.
#[derive(Clone, Debug, PartialEq)]
pub enum Area {
    File(String),
    Directory(String),
}

/// A directory that holds changed files.
pub struct ChangedDirectory {
    pub path: String,
    /// The closeness gained by touching anything below it, and by touching a file directly in it.
    below: f64,
    directly: f64,
    /// The changed files directly in it, without those that everybody touches.
    pub files: Vec<usize>,
}

/// The files, directories, languages and words of a change, each with its share of it.
pub struct ChangedPaths {
    /// For each file of the change, its share of the whole; zero for one that does not count.
    pub weights: Vec<f64>,
    /// For each file, below one if everybody touches it.
    pub distinctiveness: Vec<f64>,
    pub directories: Vec<ChangedDirectory>,
    directory_by_path: HashMap<String, usize>,
    file_by_path: HashMap<String, usize>,
    /// Shares by file name ending.
    languages: HashMap<String, f64>,
    /// The words in the changed paths, numbered.
    words: HashMap<String, usize>,
}

/// What a past commit has in common with the change. Shares run from zero to one.
#[derive(Default)]
pub struct Overlap {
    pub files: SmallVec<[usize; 2]>,
    pub file_share: f64,
    pub directories_below: SmallVec<[usize; 4]>,
    pub directories_directly: SmallVec<[usize; 2]>,
    pub closeness: f64,
    pub language_share: f64,
    words: SmallVec<[usize; 4]>,
    pub word_share: f64,
}

/// The ending of a file name, or all of one such as `Makefile`.
pub fn language_of(path: &str) -> &str {
    path.rsplit(['.', '/']).next().unwrap_or(path)
}

fn words_of(path: &str) -> impl Iterator<Item = &str> {
    let stem =
        path.rsplit_once('.').filter(|(_, ending)| !ending.contains('/')).map_or(path, |(stem, _)| stem);
    stem.split(['/', '_', '-', '.', ' ']).filter(|word| word.len() > 1)
}

impl ChangedPaths {
    pub fn new(change: &Change, found: &ChangeHistory) -> Self {
        let is_noise = |skipped: Option<Skip>| skipped.is_some_and(Skip::is_noise);
        let only_noise = change.files.iter().all(|file| is_noise(file.skipped));
        let size = |file: &crate::change::FileChange| match file.skipped {
            Some(Skip::Ignored) => 0.0,
            skipped if is_noise(skipped) && !only_noise => 0.0,
            _ => 1.0 + ((file.removed_lines() + file.added_lines()) as f64).ln_1p(),
        };
        let distinctiveness = distinctiveness(change, &found.log);
        let sizes = || change.files.iter().zip(&distinctiveness).map(|(file, factor)| size(file) * factor);
        let total: f64 = sizes().sum();
        let weights = sizes().map(|size| size / total.max(1.0)).collect();
        let (directories, directory_by_path, file_by_path, languages, words) = Default::default();
        let mut paths =
            Self { weights, distinctiveness, directories, directory_by_path, file_by_path, languages, words };
        for (index, file) in change.files.iter().enumerate() {
            let weight = paths.weights[index] / file.paths().count() as f64;
            if weight > 0.0 {
                file.paths().for_each(|path| paths.add(index, &path.to_string(), weight));
            }
        }
        paths
    }

    /// Sharing `k` of a path's `n` levels is worth `(k / n)³`; its own directory is the last level.
    fn add(&mut self, file: usize, path: &str, weight: f64) {
        let is_telling = self.is_telling(file);
        let levels = path.matches('/').count() + 1;
        let gain = |level: usize| {
            weight * ((level as f64).powi(3) - (level as f64 - 1.0).max(0.0).powi(3))
                / (levels as f64).powi(3)
        };
        for (steps_up, (directory, _)) in paths::levels(path).enumerate() {
            let place = *self.directory_by_path.entry(directory.to_owned()).or_insert_with(|| {
                self.directories.push(ChangedDirectory {
                    path: directory.to_owned(),
                    below: 0.0,
                    directly: 0.0,
                    files: Vec::new(),
                });
                self.directories.len() - 1
            });
            let place = &mut self.directories[place];
            place.below += gain(levels - 1 - steps_up);
            if steps_up == 0 {
                place.directly += gain(levels);
                place.files.extend((is_telling && place.files.last() != Some(&file)).then_some(file));
            }
        }
        self.file_by_path.insert(path.to_owned(), file);
        *self.languages.entry(language_of(path).to_owned()).or_default() += weight;
        for word in words_of(path) {
            let next = self.words.len();
            self.words.entry(word.to_owned()).or_insert(next);
        }
    }

    /// Whether having worked on this file says something about knowing the change.
    pub fn is_telling(&self, file: usize) -> bool {
        self.weights[file] > 0.0 && self.distinctiveness[file] >= LEAST_TELLING
    }

    pub fn file_at(&self, path: &str) -> Option<usize> {
        self.file_by_path.get(path).copied()
    }

    pub fn has_language(&self, language: &str) -> bool {
        self.languages.contains_key(language)
    }

    /// One relation for each commit.
    pub fn overlaps(&self, found: &ChangeHistory) -> Vec<Overlap> {
        let mut overlaps: Vec<Overlap> = (found.log.commits.par_iter().enumerate())
            .with_min_len(128)
            .map(|(place, commit)| {
                let paths = commit.footprint.iter().flat_map(|footprint| footprint.paths());
                self.overlap(paths.map(|path| found.renames.today(path, place)))
            })
            .collect();
        // A word that few commits have, such as a vendor's name, says more than `src` does.
        let mut commits_with = vec![0_u32; self.words.len()];
        overlaps.iter().flat_map(|overlap| &overlap.words).for_each(|&word| commits_with[word] += 1);
        let rarity =
            |&count: &u32| if count == 0 { 0.0 } else { (overlaps.len() as f64 / f64::from(count)).ln() };
        let rarities: Vec<f64> = commits_with.iter().map(rarity).collect();
        let total = rarities.iter().sum::<f64>().max(1.0);
        for overlap in &mut overlaps {
            overlap.word_share =
                (overlap.words.iter().map(|&word| rarities[word]).sum::<f64>() / total).powi(3);
        }
        overlaps
    }

    fn overlap<'p>(&self, touched: impl Iterator<Item = Cow<'p, str>>) -> Overlap {
        let mut overlap = Overlap::default();
        for path in touched {
            let path = &*path;
            overlap.files.extend(self.file_at(path));
            let directories = paths::levels(path).enumerate().filter_map(|(steps_up, (directory, _))| {
                Some((steps_up, *self.directory_by_path.get(directory)?))
            });
            for (steps_up, place) in directories {
                overlap.directories_below.push(place);
                overlap
                    .directories_directly
                    .extend((steps_up == 0 && !self.directories[place].files.is_empty()).then_some(place));
            }
            overlap.language_share =
                overlap.language_share.max(self.languages.get(language_of(path)).copied().unwrap_or(0.0));
            overlap.words.extend(words_of(path).filter_map(|word| self.words.get(word).copied()));
        }
        distinct(&mut overlap.files);
        distinct(&mut overlap.directories_below);
        distinct(&mut overlap.directories_directly);
        distinct(&mut overlap.words);
        overlap.file_share = overlap.files.iter().map(|&file| self.weights[file]).sum();
        overlap.files.retain(|file| self.is_telling(*file));
        overlap.closeness = overlap
            .directories_below
            .iter()
            .map(|&place| self.directories[place].below)
            .sum::<f64>()
            + overlap.directories_directly.iter().map(|&place| self.directories[place].directly).sum::<f64>();
        overlap
    }
}

fn distinct<A: smallvec::Array<Item = usize>>(items: &mut SmallVec<A>) {
    items.sort_unstable();
    items.dedup();
}
