//! The rules of one directory, and finding those that match a path.

use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::clues::{Clues, Fingerprint, Word};
use super::{Rule, Rules};

/// Trying so many rules is quicker than finding a path's clues.
const FEW_RULES: usize = 8;

/// The rules of one dialect whose patterns start in one directory.
pub struct DirectoryRules {
    rules: Vec<Arc<Rule>>,
    /// `None` for a few rules.
    index: Option<Index>,
}

/// Each rule is filed under its rarest word, as many share one like `src`.
#[derive(Default)]
struct Index {
    by_word: HashMap<Word, Vec<Filed>>,
    without_word: Vec<Filed>,
}

/// A rule's place, with a copy of what rules out most paths without a look at the rule.
struct Filed {
    place: usize,
    fingerprint: Fingerprint,
}

impl DirectoryRules {
    pub fn new(rules: Vec<Rule>) -> Self {
        let index = (rules.len() > FEW_RULES).then(|| Index::new(&rules));
        Self { rules: rules.into_iter().map(Arc::new).collect(), index }
    }

    pub fn rules(&self) -> &[Arc<Rule>] {
        &self.rules
    }

    /// In file order.
    pub fn matching(&self, path: &str) -> Rules<'_> {
        let matches = |rule: &&Arc<Rule>| rule.pattern.matches(path);
        match &self.index {
            Some(index) => {
                index.candidates(path).iter().map(|&place| &self.rules[place]).filter(matches).collect()
            }
            None => self.rules.iter().filter(matches).collect(),
        }
    }
}

impl Index {
    fn new(rules: &[Rule]) -> Self {
        let mut uses: HashMap<Word, usize> = HashMap::default();
        for &word in rules.iter().flat_map(|rule| &rule.pattern.clues.words) {
            *uses.entry(word).or_default() += 1;
        }
        let mut index = Self::default();
        for (place, clues) in rules.iter().map(|rule| &rule.pattern.clues).enumerate() {
            let rarest = clues.words.iter().min_by_key(|&word| uses[word]);
            let list = rarest.map_or(&mut index.without_word, |&word| index.by_word.entry(word).or_default());
            list.push(Filed { place, fingerprint: clues.fingerprint });
        }
        index
    }

    /// The places of the rules that may match, in order.
    fn candidates(&self, path: &str) -> SmallVec<[usize; 16]> {
        let (held, mut places) = (Clues::in_path(path), SmallVec::new());
        for list in held.words.iter().filter_map(|word| self.by_word.get(word)).chain([&self.without_word]) {
            let likely = list.iter().filter(|filed| filed.fingerprint.is_part_of(&held.fingerprint));
            likely.for_each(|filed| places.push(filed.place));
        }
        places.sort_unstable();
        places.dedup();
        places
    }
}
