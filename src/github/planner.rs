//! Working out the writes that would bring a pull request to the wanted state. None is planned for
//! what is so already, which is why a second run changes nothing.

use anyhow::Result;
use serde_json::Value;

use super::api::{Account, Comment};
use super::client::{Call, Cause};
use super::{Action, Api, CommitState, Conversation, MARKER};
use crate::feedback::Feedback;
use crate::people::normal;
use crate::policy::{Extras, Standing, Status, Verdict};
use crate::words::{count, some_of};

const MOST_ASSIGNEES: usize = 10;
const LONGEST_DESCRIPTION: usize = 140;

pub struct Planner<'a> {
    pub api: &'a Api,
    pub conversation: &'a Conversation,
    pub feedback: &'a Feedback,
}

fn includes(accounts: &[Account], login: &str) -> bool {
    accounts.iter().any(|account| account.login.eq_ignore_ascii_case(login))
}

impl Api {
    /// Anybody can post our marker, so the comment must also be by whoever the token is.
    pub(super) fn own_comment<'c>(&self, comments: &'c [Comment]) -> Result<Option<&'c Comment>> {
        let mut marked = comments.iter().filter(|comment| comment.body.starts_with(MARKER)).peekable();
        if marked.peek().is_none() {
            return Ok(None);
        }
        match self.client.json::<Account>(Call::get("/user", "")) {
            Ok(me) => Ok(marked.find(|comment| comment.user.login == me.login)),
            // An app's token, such as that of Actions, has no user.
            Err(failure) if matches!(failure.cause, Cause::Refused(_)) => {
                Ok(marked.find(|comment| comment.user.kind == "Bot"))
            }
            Err(failure) => Err(failure.into()),
        }
    }
}

impl Planner<'_> {
    pub fn comment(&self, body: String) -> Result<Option<Action>> {
        Ok(match self.api.own_comment(&self.conversation.comments)? {
            Some(comment) if comment.body.replace("\r\n", "\n").trim() == body.trim() => None,
            Some(comment) => Some(Action::EditComment { id: comment.id, body }),
            None => Some(Action::AddComment { body }),
        })
    }

    /// Those among `names` who are users with access, and not the author.
    fn askable<'n>(&self, names: impl Iterator<Item = &'n String>, verb: &str) -> Result<Vec<String>> {
        let mut logins = Vec::new();
        for login in names.filter(|name| {
            !name.contains('/') && !name.eq_ignore_ascii_case(&self.conversation.pull.user.login)
        }) {
            match self.api.can_be_asked(login, self.feedback)? {
                true => logins.push(login.clone()),
                false => self
                    .feedback
                    .warn(format!("cannot {verb} {login}, who has no access to {}", self.api.repository)),
            }
        }
        Ok(logins)
    }

    /// `names` are logins and `org/team`s. Somebody who has reviewed is asked again only if that
    /// approval is stale or was dismissed.
    pub fn request(&self, names: &[String], verdict: &Verdict) -> Result<Option<Action>> {
        let Conversation { pull, reviews, .. } = self.conversation;
        let has_reviewed = |login: &str| {
            let is_stale = verdict
                .approvals
                .iter()
                .any(|approval| approval.standing == Standing::Stale && approval.by == normal(login));
            let latest = reviews
                .iter()
                .rfind(|review| review.user.login.eq_ignore_ascii_case(login) && review.state != "PENDING");
            latest.is_some_and(|review| {
                review.state != "DISMISSED" && !(is_stale && review.state == "APPROVED")
            })
        };
        let users = self.askable(
            names.iter().filter(|name| !includes(&pull.requested_reviewers, name) && !has_reviewed(name)),
            "ask",
        )?;
        let own_teams = names
            .iter()
            .filter_map(|name| name.split_once('/'))
            .filter(|(organisation, _)| organisation.eq_ignore_ascii_case(self.api.owner()));
        let is_new =
            |slug: &&str| !pull.requested_teams.iter().any(|team| team.slug.eq_ignore_ascii_case(slug));
        let teams: Vec<String> = own_teams.map(|(_, slug)| slug).filter(is_new).map(str::to_owned).collect();
        Ok((!users.is_empty() || !teams.is_empty()).then_some(Action::Request { users, teams }))
    }

    pub fn assign(&self, names: &[String]) -> Result<Option<Action>> {
        let assignees = &self.conversation.pull.assignees;
        let mut users = self.askable(names.iter().filter(|name| !includes(assignees, name)), "assign")?;
        users.truncate(MOST_ASSIGNEES.saturating_sub(assignees.len()));
        Ok((!users.is_empty()).then_some(Action::Assign { users }))
    }

    pub fn verdict_status(&self, verdict: &Verdict, context: &str) -> Result<Option<Action>> {
        let open: Vec<&str> = verdict
            .items
            .iter()
            .filter(|item| item.status != Status::Met)
            .map(|item| item.requirement.name.as_str())
            .collect();
        let listed = format!("{} open: {}", count(open.len(), "requirement"), some_of(&open, 3));
        match verdict.status() {
            Status::Met => self.status(CommitState::Success, "All approval requirements are met", context),
            _ if verdict.passes() => {
                self.status(CommitState::Success, &format!("Not enforced: {listed}"), context)
            }
            Status::Missing => self.status(CommitState::Pending, &listed, context),
            Status::Undetermined => {
                self.status(CommitState::Error, &format!("Undetermined: {listed}"), context)
            }
        }
    }

    pub fn status(&self, state: CommitState, description: &str, context: &str) -> Result<Option<Action>> {
        // GitHub also refuses characters beyond the basic plane here.
        let description: String = description
            .chars()
            .filter(|&c| !c.is_control() && c <= '\u{ffff}')
            .take(LONGEST_DESCRIPTION)
            .collect();
        let path = self.api.path(format!("commits/{}/statuses", self.conversation.pull.head.sha));
        let newest_first: Vec<Value> = self.api.client.list(Call::get(&path, "statuses=read"))?;
        let current = newest_first
            .iter()
            .find(|status| status["context"].as_str().is_some_and(|name| name.eq_ignore_ascii_case(context)));
        let is_current = current.is_some_and(|status| {
            status["state"] == serde_json::json!(state) && status["description"] == description
        });
        Ok((!is_current).then(|| Action::Status { state, description, context: context.to_owned() }))
    }

    /// Only labels that the policy can put on are ever taken off.
    pub fn labels(&self, extras: &Extras) -> Vec<Action> {
        let present = || self.conversation.pull.labels.iter().map(|label| &label.name);
        let has = |labels: &std::collections::BTreeSet<String>, name: &str| {
            labels.iter().any(|label| label.eq_ignore_ascii_case(name))
        };
        let missing: Vec<String> = extras
            .labels
            .iter()
            .filter(|label| !present().any(|name| name.eq_ignore_ascii_case(label)))
            .cloned()
            .collect();
        let outdated =
            present().filter(|name| has(&extras.managed_labels, name) && !has(&extras.labels, name));
        let added = (!missing.is_empty()).then_some(Action::AddLabels { labels: missing });
        added.into_iter().chain(outdated.map(|label| Action::RemoveLabel { label: label.clone() })).collect()
    }

    /// One for each person: their latest approval, which is the one that counts.
    pub fn dismissals(&self, verdict: &Verdict, quote: fn(&str) -> String) -> Vec<Action> {
        let stale = verdict.approvals.iter().filter(|approval| approval.standing == Standing::Stale);
        let dismissals = stale.filter_map(|approval| {
            let review =
                self.conversation.reviews.iter().rfind(|review| {
                    review.state == "APPROVED" && normal(&review.user.login) == approval.by
                })?;
            let message = format!("This approval is stale: {}.", quote(approval.reason.as_deref()?));
            Some(Action::Dismiss { review: review.id, by: review.user.login.clone(), message })
        });
        dismissals.collect()
    }
}
