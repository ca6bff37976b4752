//! The rules of one directory, and finding those that match a path.

use std::sync::Arc;

use aho_corasick::AhoCorasick;
use smallvec::SmallVec;

use super::Rule;

/// Below this many pattern tests, building an index costs more than it saves.
const WORTH_INDEXING: usize = 100_000;

/// The rules of one dialect whose patterns start in one directory.
pub struct DirectoryRules {
    rules: Vec<Arc<Rule>>,
    index: Option<Index>,
}

/// Finds, in one pass over a path, the rules whose plain text it holds.
struct Index {
    needles: AhoCorasick,
    /// Each rule is filed under its rarest needle, as many share one like `src/`.
    rules_by_needle: Vec<Vec<Entry>>,
    needles_by_rule: Vec<SmallVec<[u32; 4]>>,
    always_tried: Vec<usize>,
}

#[derive(Clone)]
struct Entry {
    place: u32,
    is_prefix: bool,
    /// The bits of its needles, which rule out most paths without a look at the rule.
    bits: u64,
}

fn bit_of(needle: usize) -> u64 {
    1 << (needle % 64)
}

impl DirectoryRules {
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
        match &self.index {
            Some(index) => {
                index.matching(path, &self.rules).into_iter().map(|place| &self.rules[place]).collect()
            }
            None => self.rules.iter().filter(|rule| rule.pattern.matches(path)).collect(),
        }
    }
}

impl Index {
    fn new(rules: &[Rule]) -> Option<Self> {
        let mut uses: foldhash::HashMap<&str, usize> = foldhash::HashMap::default();
        for needle in rules.iter().flat_map(|rule| &rule.pattern.needles) {
            *uses.entry(needle).or_default() += 1;
        }
        let (texts, uses): (Vec<&str>, Vec<usize>) = uses.into_iter().unzip();
        let numbers: foldhash::HashMap<&str, u32> = texts.iter().copied().zip(0..).collect();
        let (mut rules_by_needle, mut always_tried) = (vec![Vec::new(); texts.len()], Vec::new());
        let numbered = |rule: &Rule| rule.pattern.needles.iter().map(|text| numbers[text.as_str()]).collect();
        let needles_by_rule: Vec<SmallVec<[u32; 4]>> = rules.iter().map(numbered).collect();
        for (place, (rule, needles)) in rules.iter().zip(&needles_by_rule).enumerate() {
            let needles = || needles.iter().map(|&number| number as usize);
            let bits = needles().fold(0, |bits, needle| bits | bit_of(needle));
            match needles().min_by_key(|&number| uses[number]) {
                Some(rarest) => rules_by_needle[rarest].push(Entry {
                    place: place as u32,
                    is_prefix: rule.pattern.is_prefix(),
                    bits,
                }),
                None => always_tried.push(place),
            }
        }
        let needles = AhoCorasick::new(texts).ok()?;
        Some(Self { needles, rules_by_needle, needles_by_rule, always_tried })
    }

    /// Their places, in order.
    fn matching(&self, path: &str, rules: &[Arc<Rule>]) -> SmallVec<[usize; 8]> {
        // Each needle that the path holds, and whether that is after its start.
        let mut held: SmallVec<[(u32, bool); 16]> = self
            .needles
            .find_overlapping_iter(path)
            .map(|found| (found.pattern().as_u32(), found.start() > 0))
            .collect();
        held.sort_unstable();
        held.dedup_by_key(|(needle, _)| *needle);
        let bits = held.iter().fold(0, |bits, &(needle, _)| bits | bit_of(needle as usize));
        let matches = |place: usize| {
            self.needles_by_rule[place].iter().all(|needle| held.iter().any(|(other, _)| other == needle))
                && rules[place].pattern.matches_candidate(path)
        };
        let mut places: SmallVec<_> =
            self.always_tried.iter().copied().filter(|&place| matches(place)).collect();
        for &(needle, is_later) in &held {
            for entry in self.rules_by_needle[needle as usize].iter().filter(|entry| entry.bits & !bits == 0)
            {
                let place = entry.place as usize;
                places.extend((if entry.is_prefix { !is_later } else { matches(place) }).then_some(place));
            }
        }
        places.sort_unstable();
        places
    }
}
