//! Owners who have gone, or whom the forge would not accept.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::activity::Activity;
use super::{Detail, Finding, Objection};
use crate::owners::{Owner, Ownership, Resolution, Role, Source};
use crate::people::ANYBODY;

/// Findings about each owner, and the owners who cannot be tied to the history.
pub fn owners(
    ownership: &Ownership,
    resolutions: &[Resolution],
    activity: &Activity,
    refused: &[(Owner, Objection)],
) -> (Vec<Finding>, Vec<String>) {
    let mut uses: BTreeMap<String, (&Owner, Vec<&Source>)> = BTreeMap::new();
    for rule in ownership.rules() {
        // A mailing list or a channel never commits.
        let is_person_or_team = |owner: &&Owner| {
            owner.name != ANYBODY && (owner.role != Role::Notified || owner.name.starts_with('@'))
        };
        for owner in rule.owners.iter().filter(is_person_or_team) {
            uses.entry(owner.name.to_lowercase()).or_insert((owner, Vec::new())).1.push(&rule.source);
        }
    }
    let (mut findings, mut unknown) = (Vec::new(), Vec::new());
    let mut files_of: HashMap<&Source, Vec<usize>> = HashMap::default();
    for (file, resolution) in resolutions.iter().enumerate() {
        resolution.applied.iter().for_each(|rule| files_of.entry(&rule.source).or_default().push(file));
    }
    for (owner, sources) in uses.into_values() {
        let (source, rules) = (sources[0], sources.len());
        let files = || sources.iter().filter_map(|source| files_of.get(source)).flatten().copied();
        let finding = |detail| Finding {
            files: BTreeSet::from_iter(files()).into_iter().collect(),
            weight: rules,
            people: vec![owner.full_name.clone().unwrap_or(owner.name.clone())],
            ..Finding::new(detail, Some(source), &owner.name)
        };
        findings.extend(
            refused
                .iter()
                .find(|(other, _)| other.name.eq_ignore_ascii_case(&owner.name))
                .map(|&(_, objection)| finding(Detail::NoAccess { objection, rules })),
        );
        match activity.people_behind(owner).into_iter().filter_map(|person| activity.idle(person)).min() {
            None => unknown.push(owner.name.clone()),
            Some(idle) if idle > activity.span && activity.covers_span => {
                findings.push(finding(Detail::InactiveOwner { idle, rules }))
            }
            Some(_) => {}
        }
    }
    (findings, unknown)
}
