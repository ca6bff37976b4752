//! What has happened on a pull request, as facts for the verdict.

use std::collections::BTreeMap;

use anyhow::Result;

use super::api::{Comment, Commit, Review};
use super::lookups::Access;
use super::{Api, MARKER, Pull};
use crate::policy::{Approval, Facts, Format, is_sign_off};
use crate::repo::Repo;

pub struct Conversation {
    pub pull: Pull,
    pub(super) reviews: Vec<Review>,
    pub(super) comments: Vec<Comment>,
    commits: Vec<Commit>,
}

impl Conversation {
    pub fn read(api: &Api, pull: Pull) -> Result<Self> {
        Ok(Self {
            reviews: api.reviews(pull.number)?,
            comments: api.comments(pull.number)?,
            commits: api.commits(pull.number)?,
            pull,
        })
    }

    /// Addresses with their logins, which the commits give away for free.
    pub fn logins(&self, repo: &Repo) -> Vec<(String, String)> {
        let known = self.commits.iter().filter(|commit| !commit.author.login.is_empty());
        known
            .filter_map(|commit| {
                Some((
                    repo.commit(commit.sha).ok()?.author().email.to_lowercase(),
                    commit.author.login.clone(),
                ))
            })
            .collect()
    }

    /// By lower-case login, each person's latest review in one of these states.
    fn latest(&self, states: &[&str]) -> BTreeMap<String, &Review> {
        let reviews = self
            .reviews
            .iter()
            .filter(|review| states.contains(&review.state.as_str()) && !review.user.login.is_empty());
        reviews.map(|review| (review.user.login.to_lowercase(), review)).collect()
    }

    /// A comment changes nobody's standing, and a dismissal leaves them with none.
    pub fn facts(&self, api: &Api, format: Option<Format>, repo: &Repo) -> Result<Facts> {
        let pull = &self.pull;
        let approving = self
            .latest(&["APPROVED", "DISMISSED"])
            .into_values()
            .filter(|review| review.state == "APPROVED" && format != Some(Format::Lgtm));
        let approval = |review: &Review| Approval {
            by: review.user.login.clone(),
            // GitHub forgets the commit once a force push has made it unreachable.
            commit: Some(review.commit_id.clone().unwrap_or_else(|| "(forgotten)".to_owned())),
            text: review.body.clone(),
            checklist: None,
        };
        let objecting = self
            .latest(&["APPROVED", "DISMISSED", "CHANGES_REQUESTED"])
            .into_values()
            .filter(|review| review.state == "CHANGES_REQUESTED");
        let mut facts = Facts {
            author: Some(pull.user.login.clone()).filter(|login| !login.is_empty()),
            approvals: approving.map(approval).collect(),
            comments: if format == Some(Format::Lgtm) { self.sign_offs(repo) } else { Vec::new() },
            changes_requested: objecting.map(|review| review.user.login.clone()).collect(),
            labels: pull.labels.iter().map(|label| label.name.clone()).collect(),
            contributors: self.commits.iter().map(|commit| commit.author.login.clone()).collect(),
            admins: Some(Vec::new()),
            draft: pull.draft,
            target_branch: Some(pull.base.name.clone()),
            source_branch: Some(pull.head.name.clone()),
            ..Facts::default()
        };
        // In a public repository anybody can approve, so each approver's access is looked up.
        for by in facts
            .approvals
            .iter()
            .map(|approval| approval.by.clone())
            .filter(|_| format.is_some())
            .collect::<Vec<_>>()
        {
            let is_insider = |review: &Review| {
                review.user.login == by
                    && ["OWNER", "MEMBER", "COLLABORATOR"].contains(&review.author_association.as_str())
            };
            match api.access(&by, repo.feedback())? {
                Some(Access::Admin) => facts.admins.iter_mut().for_each(|admins| admins.push(by.clone())),
                Some(Access::Write) => {}
                None if self.reviews.iter().any(is_insider) => facts.admins = None,
                _ => facts.without_write_access.push(by),
            }
        }
        Ok(facts)
    }

    /// A sign-off is for the newest commit made before it.
    fn sign_offs(&self, repo: &Repo) -> Vec<Approval> {
        let ids = self.commits.iter().map(|commit| commit.sha).chain([self.pull.head.sha]);
        let times: Vec<_> = ids.filter_map(|id| Some((id, repo.commit(id).ok()?.node.time))).collect();
        let signed = self
            .comments
            .iter()
            .filter(|comment| is_sign_off(&comment.body) && !comment.body.starts_with(MARKER));
        let approval = |comment: &Comment| {
            let (commit, _) = times.iter().take_while(|(_, time)| *time <= comment.created_at).last()?;
            Some(Approval {
                by: comment.user.login.clone(),
                commit: Some(commit.to_string()),
                text: comment.body.clone(),
                checklist: None,
            })
        };
        signed.filter_map(approval).collect()
    }
}
