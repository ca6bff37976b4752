//! The rules of one directory, and finding those that match a path.

use std::sync::Arc;

use aho_corasick::AhoCorasick;

use super::Rule;

/// Below this many pattern tests, building an index costs more than it saves.
const WORTH_INDEXING: usize = 100_000;

pub struct Sheet {
    rules: Vec<Arc<Rule>>,
    index: Option<Index>,
}

/// Finds, in one pass over a path, the rules whose plain text it holds.
struct Index {
    needles: AhoCorasick,
    rules_by_needle: Vec<Vec<usize>>,
    always_tried: Vec<usize>,
}

impl Sheet {
    pub fn new(rules: Vec<Rule>, expected_paths: usize) -> Self {
        let index = (rules.len() > 8 && rules.len() * expected_paths > WORTH_INDEXING)
            .then(|| Index::new(&rules))
            .flatten();
        Self { rules: rules.into_iter().map(Arc::new).collect(), index }
    }

    pub fn rules(&self) -> &[Arc<Rule>] {
        &self.rules
    }

    /// In file order.
    pub fn matching(&self, path: &str) -> Vec<&Arc<Rule>> {
        let matches = |rule: &&Arc<Rule>| rule.pattern.matches(path);
        match &self.index {
            Some(index) => {
                index.candidates(path).into_iter().map(|place| &self.rules[place]).filter(matches).collect()
            }
            None => self.rules.iter().filter(matches).collect(),
        }
    }
}

impl Index {
    fn new(rules: &[Rule]) -> Option<Self> {
        let mut by_needle: foldhash::HashMap<&str, Vec<usize>> = foldhash::HashMap::default();
        for (place, rule) in rules.iter().enumerate() {
            by_needle.entry(&rule.pattern.needle).or_default().push(place);
        }
        let always_tried = by_needle.remove("").unwrap_or_default();
        let (needles, rules_by_needle): (Vec<&str>, _) = by_needle.into_iter().unzip();
        Some(Self { needles: AhoCorasick::new(needles).ok()?, rules_by_needle, always_tried })
    }

    fn candidates(&self, path: &str) -> Vec<usize> {
        let mut places = self.always_tried.clone();
        for found in self.needles.find_overlapping_iter(path) {
            places.extend(&self.rules_by_needle[found.pattern().as_usize()]);
        }
        places.sort_unstable();
        places.dedup();
        places
    }
}
