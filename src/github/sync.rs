//! Bringing the reviews of past pull requests into the store.

use std::collections::BTreeSet;

use anyhow::Result;

use super::api::READ_PULLS;
use super::client::Call;
use super::store::{MergedPull, Synced};
use super::{Api, Pull, Store};
use crate::feedback::Feedback;
use crate::repo::ObjectId;

/// Looks at the `limit` most recently updated closed pull requests, and returns how many were new.
/// What was fetched before a failure stays in the store, and is not fetched again.
pub fn sync(api: &Api, limit: usize, store: &mut Store, feedback: &Feedback) -> Result<usize> {
    let last = store.synced.get(&api.repository).copied().filter(|last| last.depth >= limit);
    let mut pulls: Vec<Pull> = Vec::new();
    let path = api.path("pulls?state=closed&sort=updated&direction=desc");
    api.client.pages(Call::get(&path, READ_PULLS), |mut page: Vec<Pull>| {
        let reached_last_sync =
            page.last().zip(last).is_some_and(|(oldest, last)| oldest.updated_at < last.newest);
        pulls.append(&mut page);
        pulls.len() < limit && !reached_last_sync
    })?;
    pulls.truncate(limit);

    let known = store.pulls.entry(api.repository.clone()).or_default();
    let progress = feedback.begin("Fetching reviews", pulls.len());
    let mut fetched = 0;
    for pull in &pulls {
        progress.advance(1);
        let commit = pull
            .merged_at
            .as_ref()
            .and(pull.merge_commit_sha.as_ref())
            .and_then(|sha| ObjectId::from_hex(sha.as_bytes()));
        let Some(commit) = commit
            .filter(|_| known.get(&pull.number).is_none_or(|known| known.updated_at != pull.updated_at))
        else {
            continue;
        };
        let reviews = api
            .reviews(pull.number)?
            .into_iter()
            .filter(|review| review.state != "PENDING" && review.user.kind != "Bot");
        let reviewers: BTreeSet<String> = reviews
            .map(|review| review.user.login)
            .filter(|login| !login.is_empty() && *login != pull.user.login)
            .collect();
        known.insert(
            pull.number,
            MergedPull { commit, reviewers: reviewers.into_iter().collect(), updated_at: pull.updated_at },
        );
        fetched += 1;
    }
    if let Some(newest) = pulls.first().map(|pull| pull.updated_at) {
        store
            .synced
            .insert(api.repository.clone(), Synced { newest, depth: last.map_or(limit, |last| last.depth) });
    }
    Ok(fetched)
}
