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
    /// Each rule is filed under its rarest word, as many share one like `src`.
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
        let mut uses: HashMap<Word, usize> = HashMap::default();
        for &word in rules.iter().flat_map(|rule| &rule.pattern.clues.words) {
            *uses.entry(word).or_default() += 1;
        }
        let (mut by_word, mut without_word) = (HashMap::<_, Vec<_>>::default(), Vec::new());
        for (place, clues) in rules.iter().map(|rule| &rule.pattern.clues).enumerate() {
            let rarest = clues.words.iter().min_by_key(|&word| uses[word]);
            let list = rarest.map_or(&mut without_word, |&word| by_word.entry(word).or_default());
            list.push(Filed { place, fingerprint: clues.fingerprint });
        }
        Self { rules: rules.into_iter().map(Arc::new).collect(), by_word, without_word }
    }

    pub fn rules(&self) -> &[Arc<Rule>] {
        &self.rules
    }

    /// In file order.
    pub fn matching(&self, path: &str) -> Rules<'_> {
        let matches = |rule: &&Arc<Rule>| rule.pattern.matches(path);
        if self.rules.len() <= FEW_RULES {
            return self.rules.iter().filter(matches).collect();
        }
        let (held, mut places) = (Clues::in_path(path), SmallVec::<[usize; 16]>::new());
        for list in held.words.iter().filter_map(|word| self.by_word.get(word)).chain([&self.without_word]) {
            let likely = list.iter().filter(|filed| filed.fingerprint.is_part_of(&held.fingerprint));
            likely.for_each(|filed| places.push(filed.place));
        }
        places.sort_unstable();
        places.dedup();
        places.iter().map(|&place| &self.rules[place]).filter(matches).collect()
    }
}
