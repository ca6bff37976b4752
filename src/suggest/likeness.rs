//! How much each past commit is like the change, by the rare things that the two have in common.

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::changed_paths::ChangedPaths;
use crate::change::Change;
use crate::history::{Log, Renames, subject_words};
use crate::paths;

/// A sweeping commit is like nothing much, and so many of its paths show that well enough.
const MOST_PATHS: usize = 64;
/// Added to the size of each side, so that two commits with only a common word are not alike.
const DOUBT: f64 = 2.0;

/// For each commit of the log, from zero to one, its likeness in directories and in subject.
pub fn likeness(change: &Change, changed: &ChangedPaths, log: &Log, renames: &Renames) -> Vec<(f64, f64)> {
    let (mut directories, mut words) = (TermSets::default(), TermSets::default());
    for (place, commit) in log.commits.iter().enumerate() {
        if let Some(footprint) = &commit.footprint {
            let sample = footprint.paths().step_by(footprint.file_count.div_ceil(MOST_PATHS).max(1));
            sample.for_each(|path| directories.add_directories(&renames.today(path, place)));
            commit.summary.subject_words.iter().for_each(|&word| _ = words.add(word.into()));
        }
        directories.end_set();
        words.end_set();
    }
    let telling = change.files.iter().enumerate().filter(|(file, _)| changed.is_telling(*file));
    telling
        .flat_map(|(_, file)| file.paths())
        .for_each(|path| directories.add_directories(&path.to_string()));
    let own_words = change.commits.iter().flat_map(|commit| subject_words(&commit.message));
    own_words.for_each(|word| _ = words.add(word.into()));
    directories.cosines().into_iter().zip(words.cosines()).collect()
}

/// Sets of directories or words, each of which is known by a hash. The last set is open.
#[derive(Default)]
struct TermSets {
    numbers: HashMap<u64, u32>,
    /// By number, the last set that has the term.
    last_set: Vec<usize>,
    /// The numbers in each set, one set after another.
    members: Vec<u32>,
    ends: Vec<usize>,
}

impl TermSets {
    /// Returns whether the open set lacked it.
    fn add(&mut self, term: u64) -> bool {
        let number = *self.numbers.entry(term).or_insert_with(|| {
            self.last_set.push(usize::MAX);
            self.last_set.len() as u32 - 1
        });
        let is_new =
            std::mem::replace(&mut self.last_set[number as usize], self.ends.len()) != self.ends.len();
        self.members.extend(is_new.then_some(number));
        is_new
    }

    /// The root counts only for the files directly in it.
    fn add_directories(&mut self, file: &str) {
        for (steps_up, (directory, _)) in paths::levels(file).enumerate() {
            if (steps_up > 0 && directory.is_empty()) || !self.add(xxh3_64(directory.as_bytes())) {
                break;
            }
        }
    }

    fn end_set(&mut self) {
        self.ends.push(self.members.len());
    }

    /// The cosine of the open set with each of the others, where a term weighs more the fewer of them have it.
    fn cosines(&self) -> Vec<f64> {
        let starts = [0].iter().chain(&self.ends);
        let sets = starts.zip(&self.ends).map(|(&start, &end)| &self.members[start..end]);
        let (others, own) = self.members.split_at(self.ends.last().copied().unwrap_or(0));
        let mut weights = vec![0.0; self.last_set.len()];
        others.iter().for_each(|&term| weights[term as usize] += 1.0);
        let total = sets.clone().filter(|terms| !terms.is_empty()).count() as f64;
        weights.iter_mut().for_each(|weight| *weight = ((total + 1.0) / (*weight + 0.5_f64)).ln().powi(2));
        let size = |terms: &[u32]| DOUBT + terms.iter().map(|&term| weights[term as usize]).sum::<f64>();
        let own_size = size(own);
        let cosine = |terms: &[u32]| {
            let shared = terms.iter().filter(|&&term| self.last_set[term as usize] == self.ends.len());
            shared.fold(0.0, |sum, &term| sum + weights[term as usize]) / (own_size * size(terms)).sqrt()
        };
        sets.map(cosine).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rare_term_makes_more_alike_than_a_common_one() {
        let mut sets = TermSets::default();
        for terms in [&[1, 2][..], &[2, 2], &[1], &[1], &[1], &[3], &[]] {
            terms.iter().for_each(|&term| _ = sets.add(term));
            sets.end_set();
        }
        assert_eq!([1, 2, 1].map(|term| sets.add(term)), [true, true, false]);
        let found = sets.cosines();
        assert!(found[0] > found[1] && found[1] > found[2] && found[2] > 0.0, "{found:?}");
        assert_eq!(found[5..], [0.0, 0.0]);
    }
}
