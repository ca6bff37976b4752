//! The people who could be suggested, each with the values of the features.

use rayon::prelude::*;

use super::features::FEATURES;
use super::involvement::{CommitRole, Involvement, PersonHistory};
use super::relevance::NEAR;
use super::review_rates::ReviewRates;
use super::{Candidate, Evidence};
use crate::people::PersonId;

/// Everybody but bots and the author who has any history that bears on the change.
pub fn candidates(evidence: &Evidence, involvement: &Involvement) -> Vec<Candidate> {
    let is_other = |(person, _): &(&PersonId, _)| {
        !evidence.authors.includes(**person) && !evidence.roster[**person].is_bot()
    };
    let mut people: Vec<(&PersonId, &PersonHistory)> = involvement.people.iter().filter(is_other).collect();
    let has_history_here = |history: &PersonHistory| {
        !history.lines.is_empty()
            || history.commits().any(|commit| involvement.overlap(commit).closeness > 0.0)
    };
    // Somebody who only ever wrote unrelated code is a last resort.
    let is_relevant = |(_, history): &(_, &PersonHistory)| {
        [CommitRole::Reviewed, CommitRole::Landed].iter().any(|&role| !history.commits_as(role).is_empty())
            || !history.owns.is_empty()
            || history.commits().any(|commit| involvement.overlap(commit).language_share > 0.0)
            || has_history_here(history)
    };
    if people.iter().any(is_relevant) {
        people.retain(is_relevant);
    }
    let rates = ReviewRates::new(involvement, &evidence.authors);
    let candidate = |(&person, history): (&PersonId, &PersonHistory)| Candidate {
        person,
        values: std::array::from_fn(|index| FEATURES[index].measure.of(history, involvement, &rates)),
        has_history_here: has_history_here(history),
        knows_files: involvement.has_touched_files(history),
        has_ground: involvement.telling_lines(history).next().is_some()
            || !history.owns.is_empty()
            || history.commits().any(|commit| NEAR.iter().any(|reach| reach.applies_to(commit, involvement))),
        score: 0.0,
    };
    let mut candidates: Vec<Candidate> = people.into_par_iter().map(candidate).collect();
    for (index, feature) in FEATURES.iter().enumerate() {
        let total = candidates.iter().map(|candidate| candidate.values[index]).sum();
        for value in candidates.iter_mut().map(|candidate| &mut candidate.values[index]) {
            *value = feature.measure.among_all(*value, total);
        }
    }
    candidates
}
