//! How much each past commit is like the change, by the rare things that the two have in common.

use std::ops::Index;

use foldhash::HashMap;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::ChangeHistory;
use super::changed_paths::ChangedPaths;
use crate::change::Change;
use crate::history::subject_words;
use crate::paths;

/// A sweeping commit is like nothing much, and so many of its paths show that well enough.
const MOST_PATHS: usize = 64;
/// Added to the size of each side, so that two commits with only a common word are not alike.
const DOUBT: f64 = 2.0;

/// What two commits can have in common.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aspect {
    /// Every directory above the files.
    Directories,
    SubjectWords,
}

const ASPECTS: [Aspect; 2] = [Aspect::Directories, Aspect::SubjectWords];

/// For each aspect and each commit of the log, a number from zero to one.
pub struct Likeness(Vec<Vec<f64>>);

impl Index<Aspect> for Likeness {
    type Output = [f64];

    fn index(&self, aspect: Aspect) -> &[f64] {
        &self.0[aspect as usize]
    }
}

/// Stands for a directory or a word.
type Term = u64;

impl Likeness {
    pub fn new(change: &Change, changed: &ChangedPaths, found: &ChangeHistory) -> Self {
        let telling = change.files.iter().enumerate().filter(|(file, _)| changed.is_telling(*file));
        let own_paths: Vec<String> =
            telling.flat_map(|(_, file)| file.paths()).map(ToString::to_string).collect();
        let own_words: Vec<u32> =
            change.commits.iter().flat_map(|commit| subject_words(&commit.message)).collect();
        let of_aspect = |&aspect: &Aspect| {
            let commits = found.log.commits.iter().enumerate().map(|(place, commit)| {
                let Some(footprint) = &commit.footprint else { return Vec::new() };
                let sample = footprint.paths().step_by(footprint.file_count.div_ceil(MOST_PATHS).max(1));
                aspect
                    .terms(sample.map(|path| found.renames.today(path, place)), &commit.summary.subject_words)
            });
            let cosines = cosines(&aspect.terms(own_paths.iter(), &own_words), &commits.collect::<Vec<_>>());
            // Nearly all commits share some directory or word, so only a close likeness may count.
            cosines.into_iter().map(|cosine| cosine.powi(3)).collect()
        };
        Self(ASPECTS.par_iter().map(of_aspect).collect())
    }
}

impl Aspect {
    /// Sorted, each once.
    fn terms(self, paths: impl Iterator<Item = impl AsRef<str>>, subject: &[u32]) -> Vec<Term> {
        let term = |text: &str| xxh3_64(text.as_bytes());
        let mut terms = Vec::new();
        match self {
            Self::Directories => paths.for_each(|path| {
                let above = paths::levels(path.as_ref()).enumerate();
                terms.extend(
                    above
                        .filter(|(up, (name, _))| *up == 0 || !name.is_empty())
                        .map(|(_, (name, _))| term(name)),
                );
            }),
            Self::SubjectWords => terms.extend(subject.iter().copied().map(Term::from)),
        }
        terms.sort_unstable();
        terms.dedup();
        terms
    }
}

/// The cosine of `own` with each of the others, where a term weighs more the fewer of them have it.
fn cosines(own: &[Term], others: &[Vec<Term>]) -> Vec<f64> {
    let mut weights: HashMap<Term, f64> = own.iter().map(|&term| (term, 0.0)).collect();
    others.iter().flatten().for_each(|&term| *weights.entry(term).or_default() += 1.0);
    let total = others.iter().filter(|terms| !terms.is_empty()).count() as f64;
    weights.values_mut().for_each(|weight| *weight = ((total + 1.0) / (*weight + 0.5)).ln().powi(2));
    let sum = |terms: &mut dyn Iterator<Item = &Term>| terms.map(|term| weights[term]).sum::<f64>();
    let own_size = DOUBT + sum(&mut own.iter());
    let cosine =
        |terms: &Vec<Term>| match sum(&mut terms.iter().filter(|term| own.binary_search(term).is_ok())) {
            shared if shared > 0.0 => shared / (own_size * (DOUBT + sum(&mut terms.iter()))).sqrt(),
            _ => 0.0,
        };
    others.iter().map(cosine).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rare_term_makes_more_alike_than_a_common_one() {
        let found = cosines(&[1, 2], &[vec![1, 2], vec![2], vec![1], vec![1], vec![1], vec![3], vec![]]);
        assert!(found[0] > found[1] && found[1] > found[2] && found[2] > 0.0, "{found:?}");
        assert_eq!(found[5..], [0.0, 0.0]);
    }
}
