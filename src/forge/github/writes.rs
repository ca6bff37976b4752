//! The request for each write.

use anyhow::Result;
use serde_json::{Value, json};
use ureq::http::Method;

use super::GitHub;
use crate::forge::http::{Call, Cause, Written, encode};
use crate::forge::{Action, CommitStatus, Forge, ReviewState};
use crate::people::Login;

const WRITE_PULLS: &str = "pull_requests=write";
const NAMES_PER_REQUEST: usize = 15;

/// The method, the path below the repository, and the body.
pub fn request(action: &Action, number: u64) -> (Method, String, Option<Value>) {
    let (method, path, body) = match action {
        Action::Dismiss { review, message, .. } => {
            (Method::PUT, format!("pulls/{number}/reviews/{review}/dismissals"), json!({"message": message}))
        }
        Action::Request { users, teams } => (
            Method::POST,
            format!("pulls/{number}/requested_reviewers"),
            json!({"reviewers": users, "team_reviewers": teams}),
        ),
        Action::Replace { with, .. } => {
            (Method::POST, format!("pulls/{number}/requested_reviewers"), json!({"reviewers": [with]}))
        }
        Action::Assign { users } => {
            (Method::POST, format!("issues/{number}/assignees"), json!({"assignees": users}))
        }
        Action::AddLabels { labels } => {
            (Method::POST, format!("issues/{number}/labels"), json!({"labels": labels}))
        }
        Action::RemoveLabel { label } => {
            return (Method::DELETE, format!("issues/{number}/labels/{}", encode(label)), None);
        }
        Action::AddComment { body } => {
            (Method::POST, format!("issues/{number}/comments"), json!({"body": body}))
        }
        Action::EditComment { id, body } => {
            (Method::PATCH, format!("issues/comments/{id}"), json!({"body": body}))
        }
        Action::Status(CommitStatus { state, description, context, commit, link }) => (
            Method::POST,
            format!("statuses/{commit}"),
            json!({"state": state, "description": description, "context": context, "target_url": link}),
        ),
    };
    (method, path, Some(body))
}

/// A request for several as one for each.
fn singly(action: &Action) -> Option<Vec<Action>> {
    let Action::Request { users, teams } = action else { return None };
    let of_user = |user: &Login| Action::Request { users: vec![user.clone()], teams: Vec::new() };
    let of_team = |team: &String| Action::Request { users: Vec::new(), teams: vec![team.clone()] };
    Some(users.iter().map(of_user).chain(teams.iter().map(of_team)).collect::<Vec<_>>())
        .filter(|each| each.len() > 1)
}

pub fn attempt(github: &GitHub, number: u64, action: &Action) -> Result<Written> {
    let each = match singly(action) {
        Some(each) if each.len() > NAMES_PER_REQUEST => return Ok(Written::Split(each)),
        each => each,
    };
    let is_request = matches!(action, Action::Request { .. } | Action::Replace { .. });
    match carry_out(github, number, action) {
        // One bad name fails a whole request.
        Err(error) if is_request && Cause::of(&error) == Some(Cause::Refused(422)) => {
            Ok(each.map_or_else(|| Written::Declined(format!("{error:#}")), Written::Split))
        }
        outcome => outcome.map(|()| Written::Done),
    }
}

fn carry_out(github: &GitHub, number: u64, action: &Action) -> Result<()> {
    let (method, path, body) = request(action, number);
    let path = github.path(path);
    let permission = if matches!(action, Action::Status(_)) { "statuses=write" } else { WRITE_PULLS };
    let call = Call::write(&method, &path, body.as_ref(), permission);
    match action {
        Action::AddComment { .. } => {
            github.client.once(call, || Ok(github.own_comment(&github.comments(number)?)?.is_some()))
        }
        Action::Dismiss { review, .. } => github.client.once(call, || {
            Ok(github
                .reviews(number)?
                .iter()
                .any(|found| found.id == *review && found.state == ReviewState::Dismissed))
        }),
        Action::RemoveLabel { .. } => match github.client.succeeds(call) {
            Err(failure) if failure.cause != Cause::Refused(404) => Err(failure.into()),
            _ => Ok(()),
        },
        Action::Request { teams, .. } => {
            add(github, call, ["requested_teams", "slug"], teams.iter().map(String::as_str))
        }
        Action::Assign { users } => {
            add(github, call, ["assignees", "login"], users.iter().map(Login::as_str))
        }
        Action::Replace { .. }
        | Action::AddLabels { .. }
        | Action::EditComment { .. }
        | Action::Status(_) => Ok(github.client.succeeds(call)?),
    }
}

/// For a write that can succeed without adding all the names to the list in its reply.
fn add<'n>(
    github: &GitHub,
    call: Call,
    [list, key]: [&str; 2],
    names: impl Iterator<Item = &'n str>,
) -> Result<()> {
    let reply: Value = github.client.json(call)?;
    let present: Vec<&str> =
        reply[list].as_array().into_iter().flatten().filter_map(|item| item[key].as_str()).collect();
    for name in names.filter(|name| !present.iter().any(|found| found.eq_ignore_ascii_case(name))) {
        github.client.feedback.warn(format!(
            "GitHub accepted the request but did not add {name}; they or the token may lack access"
        ));
    }
    Ok(())
}
