//! The writes, and carrying them out so that one failure does not sink the rest.

use anyhow::{Result, bail};
use serde::Serialize;
use serde_json::{Value, json};
use ureq::http::Method;

use super::client::{Call, Cause, Failure, encode};
use super::retry::{self, Next};
use super::{Api, Pull};
use crate::feedback::Feedback;

/// Starts our comment, so that we find it again.
pub const MARKER: &str = "<!-- git-reviewers -->";
pub const COMMENT_LIMIT: usize = 65_536;
const WRITE_PULLS: &str = "pull_requests=write";
const NAMES_PER_REQUEST: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum CommitState {
    Success,
    Pending,
    Error,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Action {
    Dismiss { review: u64, by: String, message: String },
    Request { users: Vec<String>, teams: Vec<String> },
    Assign { users: Vec<String> },
    AddLabels { labels: Vec<String> },
    RemoveLabel { label: String },
    AddComment { body: String },
    EditComment { id: u64, body: String },
    Status { state: CommitState, description: String, context: String },
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "outcome", content = "error", rename_all = "kebab-case")]
pub enum Outcome {
    Planned,
    Done,
    /// GitHub would not take these people, and trying again will not help.
    Declined(String),
    Failed(String),
}

impl Action {
    /// The method, the path below the repository, and the body.
    pub fn request(&self, pull: &Pull) -> (Method, String, Option<Value>) {
        let number = pull.number;
        let (method, path, body) = match self {
            Self::Dismiss { review, message, .. } => (
                Method::PUT,
                format!("pulls/{number}/reviews/{review}/dismissals"),
                json!({"message": message}),
            ),
            Self::Request { users, teams } => (
                Method::POST,
                format!("pulls/{number}/requested_reviewers"),
                json!({"reviewers": users, "team_reviewers": teams}),
            ),
            Self::Assign { users } => {
                (Method::POST, format!("issues/{number}/assignees"), json!({"assignees": users}))
            }
            Self::AddLabels { labels } => {
                (Method::POST, format!("issues/{number}/labels"), json!({"labels": labels}))
            }
            Self::RemoveLabel { label } => {
                return (Method::DELETE, format!("issues/{number}/labels/{}", encode(label)), None);
            }
            Self::AddComment { body } => {
                (Method::POST, format!("issues/{number}/comments"), json!({"body": body}))
            }
            Self::EditComment { id, body } => {
                (Method::PATCH, format!("issues/comments/{id}"), json!({"body": body}))
            }
            Self::Status { state, description, context } => (
                Method::POST,
                format!("statuses/{}", pull.head.sha),
                json!({"state": state, "description": description, "context": context}),
            ),
        };
        (method, path, Some(body))
    }

    /// A request for several as one for each.
    fn singly(&self) -> Option<Vec<Self>> {
        let Self::Request { users, teams } = self else { return None };
        let of_user = |user: &String| Self::Request { users: vec![user.clone()], teams: Vec::new() };
        let of_team = |team: &String| Self::Request { users: Vec::new(), teams: vec![team.clone()] };
        Some(users.iter().map(of_user).chain(teams.iter().map(of_team)).collect::<Vec<_>>())
            .filter(|each| each.len() > 1)
    }
}

/// Every action is tried, unless the rate limit is reached.
pub fn perform(api: &Api, pull: &Pull, actions: Vec<Action>, feedback: &Feedback) -> Vec<(Action, Outcome)> {
    let mut queue = std::collections::VecDeque::from(actions);
    let mut results: Vec<(Action, Outcome)> = Vec::new();
    while let Some(action) = queue.pop_front() {
        let each = action.singly();
        let is_too_many = each.as_ref().is_some_and(|each| each.len() > NAMES_PER_REQUEST);
        let error = (!is_too_many).then(|| carry_out(api, pull, &action, feedback).err());
        let cause = error
            .iter()
            .flatten()
            .find_map(|error| error.downcast_ref::<Failure>())
            .map(|failure| failure.cause);
        // One bad name fails a whole request.
        if let Some(each) = each.filter(|_| is_too_many || cause == Some(Cause::Refused(422))) {
            each.into_iter().rev().for_each(|single| queue.push_front(single));
            continue;
        }
        let outcome = match (error.flatten(), &action) {
            (None, _) => Outcome::Done,
            (Some(error), Action::Request { .. }) if cause == Some(Cause::Refused(422)) => {
                Outcome::Declined(format!("{error:#}"))
            }
            (Some(error), _) => Outcome::Failed(format!("{error:#}")),
        };
        results.push((action, outcome));
        if cause == Some(Cause::RateLimited) {
            results.extend(
                queue.drain(..).map(|action| {
                    (action, Outcome::Failed("not tried, because of the rate limit".to_owned()))
                }),
            );
        }
    }
    results
}

fn carry_out(api: &Api, pull: &Pull, action: &Action, feedback: &Feedback) -> Result<()> {
    let (method, path, body) = action.request(pull);
    let path = api.path(path);
    let permission = if matches!(action, Action::Status { .. }) { "statuses=write" } else { WRITE_PULLS };
    let call = Call::write(&method, &path, body.as_ref(), permission);
    match action {
        Action::AddComment { .. } => {
            once(api, call, || Ok(api.own_comment(&api.comments(pull.number)?)?.is_some()))
        }
        Action::Dismiss { review, .. } => once(api, call, || {
            Ok(api
                .reviews(pull.number)?
                .iter()
                .any(|found| found.id == *review && found.state == "DISMISSED"))
        }),
        Action::RemoveLabel { .. } => match api.client.succeeds(call) {
            Err(failure) if failure.cause != Cause::Refused(404) => Err(failure.into()),
            _ => Ok(()),
        },
        // Both of these can succeed without doing all that was asked.
        Action::Request { teams: names, .. } | Action::Assign { users: names } => {
            let reply: Value = api.client.json(call)?;
            let (list, key) = if matches!(action, Action::Assign { .. }) {
                ("assignees", "login")
            } else {
                ("requested_teams", "slug")
            };
            let is_there = |name: &&String| {
                reply[list]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .any(|item| item[key].as_str().is_some_and(|found| found.eq_ignore_ascii_case(name)))
            };
            names.iter().filter(|name| !is_there(name)).for_each(|name| {
                feedback.warn(format!(
                    "GitHub accepted the request but did not add {name}; they or the token may lack access"
                ))
            });
            Ok(())
        }
        _ => Ok(api.client.succeeds(call)?),
    }
}

/// For a write that must not be repeated: after an unclear failure, looks whether it took effect.
fn once(api: &Api, call: Call, took_effect: impl Fn() -> Result<bool>) -> Result<()> {
    for retries in 0.. {
        let Err(failure) = api.client.succeeds(Call { is_repeatable: false, ..call }) else { break };
        match retry::after_failure(retries) {
            Next::Wait(pause) if failure.cause == Cause::Unreliable => std::thread::sleep(pause),
            _ => bail!(failure),
        }
        if took_effect()? {
            break;
        }
    }
    Ok(())
}
