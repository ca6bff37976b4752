//! The writes that can be made to a pull request, and how each ended.

use serde::Serialize;

use crate::people::Login;
use crate::repo::ObjectId;

/// Starts our comment, so that we find it again.
pub const MARKER: &str = "<!-- git-reviewers -->";
pub const COMMENT_LIMIT: usize = 65_536;
const LONGEST_DESCRIPTION: usize = 140;

/// What a commit status says, the worst last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum CommitState {
    Success,
    Pending,
    Error,
}

/// A verdict, as a forge shows it on a commit.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct CommitStatus {
    pub state: CommitState,
    pub description: String,
    /// The name of the status.
    pub context: String,
    #[serde(skip)]
    pub commit: ObjectId,
    /// The page of the pull request that the verdict is about.
    #[serde(skip)]
    pub link: Option<String>,
}

impl CommitStatus {
    /// With the description cut down to what a forge takes.
    pub fn new(
        commit: ObjectId,
        context: &str,
        state: CommitState,
        description: &str,
        link: Option<String>,
    ) -> Self {
        // GitHub also refuses characters beyond the basic plane here.
        let printable = description.chars().filter(|&c| !c.is_control() && c <= '\u{ffff}');
        Self {
            state,
            description: printable.take(LONGEST_DESCRIPTION).collect(),
            context: context.to_owned(),
            commit,
            link,
        }
    }

    /// Whether the latest status of this name says the same. `posted` is newest first.
    pub(super) fn is_newest_of(&self, posted: Vec<PostedStatus>) -> bool {
        let mut all = posted.into_iter().map(|posted| posted.status);
        let current = all.find(|status| status.context.eq_ignore_ascii_case(&self.context));
        current.is_some_and(|current| Self { context: self.context.clone(), ..current } == *self)
    }
}

/// A status that a commit has been given.
pub struct PostedStatus {
    pub status: CommitStatus,
    pub created_at: Option<i64>,
}

/// One write to a pull request.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Action {
    Dismiss {
        review: u64,
        by: Login,
        message: String,
    },
    /// The teams are those of the repository's owner, by slug.
    Request {
        users: Vec<Login>,
        teams: Vec<String>,
    },
    /// Asks one more person, since another has not responded. That request stays if there is room for both.
    Replace {
        silent: Login,
        with: Login,
    },
    Assign {
        users: Vec<Login>,
    },
    AddLabels {
        labels: Vec<String>,
    },
    RemoveLabel {
        label: String,
    },
    AddComment {
        body: String,
    },
    EditComment {
        id: u64,
        body: String,
    },
    Status(CommitStatus),
}

impl Action {
    /// The people whom it asks for a review.
    pub fn asked(&self) -> &[Login] {
        match self {
            Self::Request { users, .. } => users,
            Self::Replace { with, .. } => std::slice::from_ref(with),
            _ => &[],
        }
    }
}

/// How a write ended.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "outcome", content = "error", rename_all = "kebab-case")]
pub enum Outcome {
    Planned,
    Done,
    /// The forge would not do this, and trying again will not help.
    Declined(String),
    Failed(String),
}
