//! Questions about people and teams. One that the token may not ask has no answer, and is no error.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::api::{Account, Commit, READ_PULLS};
use super::client::{Call, Cause, Failure, encode};
use super::{Api, Store};
use crate::feedback::Feedback;
use crate::owners::Owner;
use crate::people::is_login;
use crate::words::{DAY, wall_clock};

const READ_MEMBERS: &str = "members=read";
/// People do add addresses to their accounts.
const ASK_AGAIN_AFTER: i64 = 30 * DAY;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Access {
    NoAccount,
    Read,
    Write,
    Admin,
}

enum Found<T> {
    Yes(T),
    /// A 404, which GitHub also gives for what the token may not see.
    No,
    Forbidden,
}

fn classify<T>(outcome: Result<T, Failure>, feedback: &Feedback) -> Result<Found<T>> {
    match outcome {
        Ok(value) => Ok(Found::Yes(value)),
        Err(failure) if matches!(failure.cause, Cause::Refused(404 | 409 | 422)) => Ok(Found::No),
        Err(failure) if matches!(failure.cause, Cause::Refused(401 | 403)) => {
            feedback.warn(failure.to_string());
            Ok(Found::Forbidden)
        }
        Err(failure) => Err(failure.into()),
    }
}

impl Api {
    fn ask<T: DeserializeOwned>(&self, call: Call, feedback: &Feedback) -> Result<Found<T>> {
        classify(self.client.json(call), feedback)
    }

    /// A bare slug is a team of the repository's owner.
    fn team_path(&self, team: &str) -> String {
        let (organisation, slug) =
            team.trim_start_matches('@').split_once('/').unwrap_or((self.owner(), team));
        format!("/orgs/{}/teams/{}", encode(organisation), encode(slug))
    }

    pub fn team_members(&self, team: &str, feedback: &Feedback) -> Result<Option<Vec<String>>> {
        let members = self
            .client
            .list::<Account>(Call::get(&format!("{}/members", self.team_path(team)), READ_MEMBERS));
        Ok(match classify(members, feedback)? {
            Found::Yes(members) => Some(members.into_iter().map(|member| member.login).collect()),
            Found::No => {
                feedback.warn(format!("the team {team} does not exist, or the token lacks the permission {READ_MEMBERS} (read:org)"));
                None
            }
            Found::Forbidden => None,
        })
    }

    pub fn access(&self, login: &str, feedback: &Feedback) -> Result<Option<Access>> {
        let path = self.path(format!("collaborators/{}/permission", encode(login)));
        Ok(match self.ask::<Value>(Call::get(&path, "metadata=read"), feedback)? {
            Found::Yes(reply) => Some(match reply["permission"].as_str() {
                Some("admin") => Access::Admin,
                Some("write" | "maintain") => Access::Write,
                _ => Access::Read,
            }),
            Found::No => Some(Access::NoAccount),
            Found::Forbidden => None,
        })
    }

    /// In a public repository everybody can read, but only a collaborator can be asked.
    pub(super) fn can_be_asked(&self, login: &str, feedback: &Feedback) -> Result<bool> {
        let path = self.path(format!("collaborators/{}", encode(login)));
        Ok(!matches!(self.ask::<Value>(Call::get(&path, "metadata=read"), feedback)?, Found::No))
    }

    pub fn is_member_of_any(
        &self,
        organisations: &[String],
        login: &str,
        feedback: &Feedback,
    ) -> Result<bool> {
        for organisation in organisations {
            let path = format!("/orgs/{}/members/{}", encode(organisation), encode(login));
            if let Found::Yes(_) = self.ask::<Value>(Call::get(&path, READ_MEMBERS), feedback)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Finds the accounts behind commit addresses, and remembers them.
    pub fn learn_logins<'a>(
        &self,
        addresses: impl IntoIterator<Item = &'a str>,
        store: &mut Store,
        feedback: &Feedback,
    ) -> Result<()> {
        for address in addresses.into_iter().map(str::to_lowercase).filter(|address| address.contains('@')) {
            let was_asked = store
                .unknown_addresses
                .get(&address)
                .is_some_and(|time| wall_clock() - time < ASK_AGAIN_AFTER);
            if was_asked || store.logins.contains_key(&address) {
                continue;
            }
            let path = self.path(format!("commits?author={}&per_page=1", encode(&address)));
            let commits: Vec<Commit> = match self.ask(Call::get(&path, "contents=read"), feedback)? {
                Found::Yes(commits) => commits,
                Found::No => Vec::new(),
                Found::Forbidden => break,
            };
            match commits
                .into_iter()
                .map(|commit| commit.author.login)
                .find(|login| is_login(login.trim_end_matches("[bot]")))
            {
                Some(login) => store.logins.extend([(address, login)]),
                None => store.unknown_addresses.extend([(address, wall_clock())]),
            }
        }
        Ok(())
    }

    /// Why GitHub would not take this owner, if it would not. An address without a known account
    /// may still have one, so it passes.
    pub fn objection_to(
        &self,
        owner: &Owner,
        store: &Store,
        feedback: &Feedback,
    ) -> Result<Option<&'static str>> {
        if owner.is_team() {
            let path = format!("{}/repos/{}", self.team_path(&owner.name), self.repository);
            let call = Call {
                accept: "application/vnd.github.v3.repository+json",
                ..Call::get(&path, READ_MEMBERS)
            };
            return Ok(match self.ask::<Value>(call, feedback)? {
                Found::Yes(reply) if reply["permissions"]["push"] == false => Some("has no write access"),
                Found::No => Some("does not exist, has no access, or is hidden from this token"),
                _ => None,
            });
        }
        let name = owner.name.trim_start_matches('@');
        let Some(login) = Some(name)
            .filter(|name| is_login(name))
            .or(store.logins.get(&name.to_lowercase()).map(String::as_str))
        else {
            return Ok(None);
        };
        Ok(match self.access(login, feedback)? {
            Some(Access::NoAccount) => Some("does not exist on GitHub"),
            Some(Access::Read) => Some("has no write access"),
            _ => None,
        })
    }

    /// Conclusions by `app/check name`.
    pub fn checks(
        &self,
        commit: crate::repo::ObjectId,
        feedback: &Feedback,
    ) -> Result<BTreeMap<String, String>> {
        #[derive(Deserialize)]
        struct Page {
            check_runs: Vec<Value>,
        }
        let mut checks = BTreeMap::new();
        let read = self.client.pages(
            Call::get(&self.path(format!("commits/{commit}/check-runs")), "checks=read"),
            |page: Page| {
                for run in page.check_runs {
                    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
                    let conclusion = checks
                        .entry(format!("{}/{}", text(&run["app"]["slug"]), text(&run["name"])))
                        .or_insert("success".to_owned());
                    // Of runs that share a name, all must have succeeded.
                    if *conclusion == "success" {
                        *conclusion = text(&run["conclusion"]);
                    }
                }
                true
            },
        );
        classify(read, feedback)?;
        Ok(checks)
    }

    pub fn refuses_diff(&self, number: u64) -> Result<bool> {
        let path = self.path(format!("pulls/{number}"));
        match self
            .client
            .succeeds(Call { accept: "application/vnd.github.diff", ..Call::get(&path, READ_PULLS) })
        {
            Err(failure) if failure.cause == Cause::Refused(406) => Ok(true),
            other => Ok(other.map(|()| false)?),
        }
    }
}
