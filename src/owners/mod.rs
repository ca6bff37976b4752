//! Declared owners: twelve file dialects read into one rule type, and matched against paths.

mod detect;
mod dialects;
pub mod export;
mod load;
mod nested;
mod pattern;
mod rule;
mod segments;
mod sheet;

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::paths;
pub use detect::forge_of_host;
pub use dialects::Dialect;
pub use dialects::codeowners_plus::OPTIONS_FILE as PLUS_OPTIONS_FILE;
pub use dialects::github::is_owner as is_github_owner;
pub use load::Lookup;
pub use rule::{Effect, Owner, Problem, Role, Rule, Severity, Source};
use sheet::Sheet;

/// The rules of one dialect, by the directory that their patterns start in.
struct Book {
    dialect: Dialect,
    sheets: HashMap<String, Sheet>,
}

/// The ownership files that bear on some paths.
#[derive(Default)]
pub struct Ownership {
    books: Vec<Book>,
    pub problems: Vec<Problem>,
    /// Members of the teams that the ownership files define themselves.
    pub teams: BTreeMap<String, Vec<String>>,
    /// The files that were read.
    pub files: Vec<(String, Dialect)>,
}

/// What the rules say about one path.
#[derive(Default)]
pub struct Resolution<'a> {
    pub applied: Vec<&'a Arc<Rule>>,
    /// Rules that match, but that another takes precedence over.
    pub overridden: Vec<&'a Arc<Rule>>,
}

/// Files for which one approval (or the rules' count) from the same owners will do.
#[derive(Clone)]
pub struct Claim {
    /// Several when the dialect pools the owners of all matching rules.
    pub rules: Vec<Arc<Rule>>,
    pub files: Vec<String>,
}

impl Ownership {
    pub fn has(&self, dialect: Dialect) -> bool {
        self.files.iter().any(|(_, found)| *found == dialect)
    }

    pub fn resolve(&self, path: &str) -> Resolution<'_> {
        let mut resolution = Resolution::default();
        for book in &self.books {
            let sheets = paths::levels(path)
                .filter_map(|(directory, below)| Some((book.sheets.get(directory)?, below)));
            let levels: Vec<Vec<&Arc<Rule>>> = sheets.map(|(sheet, below)| sheet.matching(below)).collect();
            let applied = book.dialect.precedence()(&levels);
            let lost =
                levels.into_iter().flatten().filter(|rule| !applied.iter().any(|won| Arc::ptr_eq(won, rule)));
            resolution.overridden.extend(lost);
            resolution.applied.extend(applied);
        }
        resolution
    }

    pub fn resolve_all(&self, paths: &[String]) -> Vec<Resolution<'_>> {
        paths.par_iter().with_min_len(256).map(|path| self.resolve(path)).collect()
    }

    /// In order of file and line.
    pub fn rules(&self) -> Vec<&Arc<Rule>> {
        let mut rules: Vec<_> =
            self.books.iter().flat_map(|book| book.sheets.values()).flat_map(Sheet::rules).collect();
        rules.sort_by(|a, b| (&a.source, &a.directory).cmp(&(&b.source, &b.directory)));
        rules
    }

    /// Groups the paths by who answers for them, in order of first appearance.
    pub fn claims(&self, paths: &[String]) -> Vec<Claim> {
        let mut claims: Vec<Claim> = Vec::new();
        let mut places: HashMap<Vec<*const Rule>, usize> = HashMap::default();
        for (path, resolution) in paths.iter().zip(self.resolve_all(paths)) {
            let named: Vec<&Arc<Rule>> =
                resolution.applied.into_iter().filter(|rule| !rule.owners.is_empty()).collect();
            for rules in named.chunk_by(|a, b| a.dialect == b.dialect && a.dialect.pools_owners()) {
                let place = *places
                    .entry(rules.iter().map(|&rule| Arc::as_ptr(rule)).collect())
                    .or_insert_with(|| {
                        claims.push(Claim {
                            rules: rules.iter().copied().cloned().collect(),
                            files: Vec::new(),
                        });
                        claims.len() - 1
                    });
                claims[place].files.push(path.clone());
            }
        }
        claims
    }
}

impl<'a> Resolution<'a> {
    /// Each owner once, in the strongest role that any rule gives them.
    pub fn owners(&self) -> Vec<(&'a Owner, &'a Rule)> {
        distinct_owners(self.applied.iter().copied())
    }

    pub fn is_unowned(&self) -> bool {
        self.applied.iter().all(|rule| rule.owners.is_empty())
    }
}

impl Claim {
    pub fn owners(&self) -> Vec<(&Owner, &Rule)> {
        distinct_owners(self.rules.iter())
    }

    pub fn required(&self) -> Vec<&Owner> {
        self.owners()
            .into_iter()
            .map(|(owner, _)| owner)
            .filter(|owner| owner.role == Role::Required)
            .collect()
    }

    /// The first rule that requires somebody, or else just the first.
    pub fn main_rule(&self) -> &Rule {
        let requires = |rule: &&Arc<Rule>| rule.owners.iter().any(|owner| owner.role == Role::Required);
        self.rules.iter().find(requires).unwrap_or(&self.rules[0])
    }
}

fn distinct_owners<'a>(rules: impl Iterator<Item = &'a Arc<Rule>>) -> Vec<(&'a Owner, &'a Rule)> {
    let mut owners: Vec<(&Owner, &Rule)> =
        rules.flat_map(|rule| rule.owners.iter().map(move |owner| (owner, &**rule))).collect();
    if owners.len() > 1 {
        owners.sort_by_key(|(owner, _)| owner.role);
        let mut seen = foldhash::HashSet::default();
        owners.retain(|(owner, _)| seen.insert(&owner.name));
    }
    owners
}
