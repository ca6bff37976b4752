//! Files that everybody touches along with their real work, such as a changelog.

use foldhash::{HashMap, HashSet};

use crate::change::{Change, FileChange};
use crate::history::{IdentityNumber, Log, Term, TermKind};

/// With fewer authors, a file that changes often is just their subject.
const FEWEST_AUTHORS: usize = 3;
/// Added to the number of commits, so that a share of very few stays small.
const DOUBT: f64 = 10.0;
/// A file that comes along in this share of all commits counts for half.
const HALVING_SHARE: f64 = 0.12;
/// A change that rewrites this many lines of a file is about that file, however many touch it.
const REAL_WORK: usize = 6;

/// For each file of the change, from zero to one, how much having touched it says about somebody.
pub fn distinctiveness(change: &Change, log: &Log) -> Vec<f64> {
    let paths: Vec<Term> = change.files.iter().map(|file| Term::of(&file.base_path().to_string())).collect();
    let mut visits: HashMap<Term, (usize, HashSet<IdentityNumber>)> =
        paths.iter().map(|&path| (path, Default::default())).collect();
    let mut total = DOUBT;
    for (author, footprint) in
        log.commits().filter_map(|commit| Some((commit.summary.author, commit.footprint?)))
    {
        total += 1.0;
        for path in footprint.terms(TermKind::Files).filter(|_| footprint.file_count() > 1) {
            if let Some((count, authors)) = visits.get_mut(&path) {
                *count += 1;
                authors.insert(author);
            }
        }
    }
    let of_path = |(path, file): (&Term, &FileChange)| match &visits[path] {
        (_, authors) if authors.len() < FEWEST_AUTHORS || file.removed_lines() >= REAL_WORK => 1.0,
        (count, _) => 1.0 / (1.0 + (*count as f64 / total / HALVING_SHARE).powi(3)),
    };
    // Only the difference matters: a change to a changelog alone is still about the changelog.
    let values: Vec<f64> = paths.iter().zip(&change.files).map(of_path).collect();
    let counted = values.iter().zip(&change.files).filter(|(_, file)| file.skipped.is_none());
    let highest = counted.map(|(value, _)| *value).fold(f64::MIN_POSITIVE, f64::max);
    values.into_iter().map(|value| (value / highest).min(1.0)).collect()
}
