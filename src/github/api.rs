//! A repository on the server, and the parts of its replies that we use.

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Deserializer};

use super::client::{Call, Client, encode};
use super::server::{Server, variable};
use crate::repo::{ObjectId, Repo};
use crate::text::or_default;

pub(super) const READ_PULLS: &str = "pull_requests=read";

pub struct Api {
    pub(super) client: Client,
    /// `owner/name`.
    pub repository: String,
}

/// The API gives `null`, or an empty object, for a deleted or unknown account.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Account {
    pub login: String,
    #[serde(rename = "type")]
    pub kind: String,
}

pub(super) fn seconds<'de, D: Deserializer<'de>>(input: D) -> Result<i64, D::Error> {
    String::deserialize(input)?
        .parse::<jiff::Timestamp>()
        .map(jiff::Timestamp::as_second)
        .map_err(serde::de::Error::custom)
}

#[derive(Deserialize)]
pub struct Branch {
    #[serde(rename = "ref")]
    pub name: String,
    pub sha: ObjectId,
}

#[derive(Deserialize)]
pub struct Label {
    pub name: String,
}

#[derive(Deserialize)]
pub struct Team {
    pub slug: String,
}

#[derive(Deserialize)]
pub struct Pull {
    pub number: u64,
    pub title: String,
    pub state: String,
    #[serde(default, deserialize_with = "or_default")]
    pub draft: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub user: Account,
    pub base: Branch,
    pub head: Branch,
    #[serde(default)]
    pub labels: Vec<Label>,
    #[serde(default, deserialize_with = "or_default")]
    pub assignees: Vec<Account>,
    #[serde(default, deserialize_with = "or_default")]
    pub requested_reviewers: Vec<Account>,
    #[serde(default, deserialize_with = "or_default")]
    pub requested_teams: Vec<Team>,
    #[serde(default, deserialize_with = "seconds")]
    pub created_at: i64,
    #[serde(default, deserialize_with = "seconds")]
    pub updated_at: i64,
    pub merged_at: Option<String>,
    pub merge_commit_sha: Option<String>,
}

#[derive(Deserialize)]
pub struct Review {
    pub id: u64,
    #[serde(default, deserialize_with = "or_default")]
    pub user: Account,
    pub state: String,
    #[serde(default, deserialize_with = "or_default")]
    pub body: String,
    pub commit_id: Option<String>,
    #[serde(default)]
    pub author_association: String,
}

#[derive(Deserialize)]
pub struct Comment {
    pub id: u64,
    #[serde(default, deserialize_with = "or_default")]
    pub user: Account,
    #[serde(default, deserialize_with = "or_default")]
    pub body: String,
    #[serde(default, deserialize_with = "seconds")]
    pub created_at: i64,
}

#[derive(Deserialize)]
pub struct Commit {
    pub sha: ObjectId,
    #[serde(default, deserialize_with = "or_default")]
    pub author: Account,
}

impl Api {
    pub fn connect(repo: &Repo) -> Result<Self> {
        let server =
            Server::find(variable("GITHUB_API_URL"), variable("GITHUB_REPOSITORY"), repo.home_url())?;
        Ok(Self { client: Client::new(&server.api_url, server.token()), repository: server.repository })
    }

    pub fn owner(&self) -> &str {
        self.repository.split('/').next().unwrap_or_default()
    }

    pub fn require_token(&self) -> Result<()> {
        anyhow::ensure!(
            self.client.has_token(),
            "acting on a pull request needs a token\nSet GH_TOKEN, or run `gh auth login`."
        );
        Ok(())
    }

    pub(super) fn path(&self, below: impl std::fmt::Display) -> String {
        format!("/repos/{}/{below}", self.repository)
    }

    pub fn pull(&self, number: u64) -> Result<Pull> {
        self.client
            .json(Call::get(&self.path(format!("pulls/{number}")), READ_PULLS))
            .with_context(|| format!("cannot read pull request {number}"))
    }

    pub fn open_pulls(&self) -> Result<Vec<Pull>> {
        Ok(self.client.list(Call::get(&self.path("pulls?state=open"), READ_PULLS))?)
    }

    /// The open pull request of the current branch, on whichever remote it was pushed to.
    pub fn pull_of_branch(&self, repo: &Repo) -> Result<u64> {
        let branch =
            repo.current_branch().context("HEAD is not on a branch\nName the pull request with --pr N.")?;
        let mut owners: Vec<String> = Vec::new();
        let of_remote = |remote| Some(repo.remote_url(remote)?.path.split('/').next()?.to_owned());
        for owner in
            repo.config().remotes().into_iter().rev().filter_map(of_remote).chain([self.owner().to_owned()])
        {
            owners.extend((!owners.contains(&owner)).then_some(owner));
        }
        for owner in owners {
            let path = self.path(format!("pulls?state=open&head={}", encode(&format!("{owner}:{branch}"))));
            if let Some(pull) = self
                .client
                .list::<Pull>(Call::get(&path, READ_PULLS))?
                .iter()
                .find(|pull| pull.head.name == branch)
            {
                return Ok(pull.number);
            }
        }
        bail!(
            "{} has no open pull request from {branch}\nName one with --pr N, or use `git reviewers` before opening it.",
            self.repository
        )
    }

    pub(super) fn reviews(&self, number: u64) -> Result<Vec<Review>> {
        Ok(self.client.list(Call::get(&self.path(format!("pulls/{number}/reviews")), READ_PULLS))?)
    }

    pub(super) fn comments(&self, number: u64) -> Result<Vec<Comment>> {
        Ok(self.client.list(Call::get(&self.path(format!("issues/{number}/comments")), READ_PULLS))?)
    }

    pub(super) fn commits(&self, number: u64) -> Result<Vec<Commit>> {
        Ok(self.client.list(Call::get(&self.path(format!("pulls/{number}/commits")), READ_PULLS))?)
    }
}
