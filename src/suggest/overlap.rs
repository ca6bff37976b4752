//! What each past commit has in common with a change.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::changed_paths::{ChangedPaths, language_of, without_ending};
use super::likeness::likeness;
use crate::change::Change;
use crate::history::{Log, Renames};
use crate::paths;

type Places = SmallVec<[usize; 2]>;

/// What a past commit has in common with the change. Shares run from zero to one.
#[derive(Default)]
pub struct Overlap {
    pub files: Places,
    pub file_share: f64,
    pub directories_below: Places,
    pub directories_directly: Places,
    pub closeness: f64,
    pub language_share: f64,
    words: Places,
    pub word_share: f64,
    /// How alike the two are in the directories above their files, and in their subjects.
    pub area: f64,
    pub topic: f64,
}

/// What any file in one directory has in common with the change.
struct DirectoryOverlap {
    below: Places,
    /// Its own place, if it is one of the changed directories.
    itself: Option<usize>,
    words: Places,
}

/// One for each commit of the log.
pub fn overlaps(change: &Change, changed: &ChangedPaths, log: &Log, renames: &Renames) -> Vec<Overlap> {
    let mut directories: HashMap<String, DirectoryOverlap> = HashMap::default();
    let mut commits_with = vec![0_u32; changed.word_count()];
    let mut overlaps = Vec::with_capacity(log.commits.len());
    for (place, (commit, (area, topic))) in
        log.commits.iter().zip(likeness(change, changed, log, renames)).enumerate()
    {
        let mut overlap = Overlap { area, topic, ..Overlap::default() };
        for path in commit.footprint.iter().flat_map(|footprint| footprint.paths()) {
            let path = &*renames.today(path, place);
            let parent = paths::parent(path);
            match directories.get(parent) {
                Some(directory) => overlap.add(path, directory, changed),
                None => overlap.add(
                    path,
                    directories.entry(parent.into()).or_insert(DirectoryOverlap::of(path, changed)),
                    changed,
                ),
            }
        }
        overlap.sum_up(changed);
        overlap.words.iter().for_each(|&word| commits_with[word] += 1);
        overlaps.push(overlap);
    }
    // A word that few commits have, such as a vendor's name, says more than `src` does.
    let rarity =
        |&count: &u32| if count == 0 { 0.0 } else { (overlaps.len() as f64 / f64::from(count)).ln() };
    let rarities: Vec<f64> = commits_with.iter().map(rarity).collect();
    let total = rarities.iter().sum::<f64>().max(1.0);
    for overlap in &mut overlaps {
        overlap.word_share = (overlap.words.iter().map(|&word| rarities[word]).sum::<f64>() / total).powi(3);
    }
    overlaps
}

impl DirectoryOverlap {
    fn of(file: &str, changed: &ChangedPaths) -> Self {
        Self {
            below: paths::levels(file).filter_map(|(directory, _)| changed.directory_at(directory)).collect(),
            itself: changed.directory_at(paths::parent(file)),
            words: changed.words_in(paths::parent(file)).collect(),
        }
    }
}

impl Overlap {
    fn add(&mut self, path: &str, directory: &DirectoryOverlap, changed: &ChangedPaths) {
        directory.below.iter().for_each(|&place| insert(&mut self.directories_below, place));
        if let Some(place) = directory.itself {
            changed.file_at(path).inspect(|&file| insert(&mut self.files, file));
            if !changed.directories[place].files.is_empty() {
                insert(&mut self.directories_directly, place);
            }
        }
        let name = &path[path.len() - paths::file_name(path.as_bytes()).len()..];
        self.language_share = self.language_share.max(changed.language_share(language_of(name)));
        let words = directory.words.iter().copied().chain(changed.words_in(without_ending(name)));
        words.for_each(|word| insert(&mut self.words, word));
    }

    fn sum_up(&mut self, changed: &ChangedPaths) {
        self.file_share = self.files.iter().map(|&file| changed.weights[file]).sum();
        self.files.retain(|file| changed.is_telling(*file));
        let below = self.directories_below.iter().map(|&place| changed.directories[place].below);
        let directly = self.directories_directly.iter().map(|&place| changed.directories[place].directly);
        self.closeness = below.chain(directly).sum();
    }
}

/// Keeps the places sorted, each once.
fn insert(places: &mut Places, place: usize) {
    if let Err(index) = places.binary_search(&place) {
        places.insert(index, place);
    }
}
