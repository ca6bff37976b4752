//! Rules that do nothing.

use foldhash::{HashMap, HashSet};

use super::{Finding, Kind};
use crate::owners::{Effect, Ownership, Resolution, Source};
use crate::words::count;

pub fn idle_rules(ownership: &Ownership, resolutions: &[Resolution]) -> Vec<Finding> {
    let mut settled: HashSet<&Source> =
        resolutions.iter().flat_map(|resolution| &resolution.applied).map(|rule| &rule.source).collect();
    // By losing rule: how often it lost, and to what at first.
    let mut losses: HashMap<&Source, (usize, Option<&Source>)> = HashMap::default();
    for resolution in resolutions {
        for loser in resolution.overridden.iter().filter(|rule| !settled.contains(&rule.source)) {
            let rivals = || resolution.applied.iter().filter(|rule| rule.dialect == loser.dialect);
            let winner = || {
                rivals()
                    .find(|rule| rule.group == loser.group && rule.effect != Effect::Adds)
                    .or(rivals().next())
            };
            losses.entry(&loser.source).or_insert_with(|| (0, winner().map(|rule| &rule.source))).0 += 1;
        }
    }
    let idle = ownership.rules().into_iter().filter(|rule| settled.insert(&rule.source));
    let findings = idle.map(|rule| {
        let (kind, message) = match losses.get(&rule.source) {
            None => (Kind::Unmatched, "matches no file".to_owned()),
            Some(&(files, winner)) => {
                let by = winner.map(|source| format!(", such as by {source}")).unwrap_or_default();
                (Kind::Shadowed, format!("matches {} and is overridden on all{by}", count(files, "file")))
            }
        };
        Finding::new(kind, Some(&rule.source), &rule.reach(), message)
    });
    findings.collect()
}
