//! The keys of `.mention-bot` that concern pull requests.

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::lookups::Access;
use super::{Api, Conversation, Event, MARKER};
use crate::feedback::Feedback;
use crate::words::{DAY, wall_clock};

#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default, rename_all = "camelCase")]
pub struct BotRules {
    pub message: Option<String>,
    pub required_orgs: Vec<String>,
    #[serde(rename = "userBlacklistForPR")]
    user_blacklist_for_pr: Vec<String>,
    actions: Option<Vec<String>>,
    branches: Vec<String>,
    skip_title: String,
    with_label: String,
    #[serde(rename = "skipAlreadyAssignedPR")]
    skip_already_assigned_pr: bool,
    #[serde(rename = "skipAlreadyMentionedPR")]
    skip_already_mentioned_pr: bool,
    #[serde(rename = "skipCollaboratorPR")]
    skip_collaborator_pr: bool,
    pub create_comment: Option<bool>,
    pub assign_to_reviewer: Option<bool>,
    pub create_review_request: Option<bool>,
    delayed: bool,
    delayed_until: Option<String>,
}

impl BotRules {
    /// Why nobody should be mentioned, asked or assigned on this run, if there is a reason.
    pub fn reason_to_skip(
        &self,
        conversation: &Conversation,
        event: &Event,
        api: &Api,
        feedback: &Feedback,
    ) -> Result<Option<String>> {
        let pull = &conversation.pull;
        let is_other_action = self
            .actions
            .as_ref()
            .zip(event.action.as_ref())
            .is_some_and(|(wanted, action)| !wanted.contains(action));
        let is_other_label = !self.with_label.is_empty()
            && event.label.as_ref().is_some_and(|label| *label != self.with_label);
        let is_mentioned = conversation.comments.iter().any(|comment| comment.body.starts_with(MARKER));
        let is_collaborator =
            self.skip_collaborator_pr && api.access(&pull.user.login, feedback)? >= Some(Access::Write);
        let rules = [
            (
                "userBlacklistForPR",
                self.user_blacklist_for_pr.iter().any(|login| login.eq_ignore_ascii_case(&pull.user.login)),
            ),
            ("actions", is_other_action),
            ("branches", !self.branches.is_empty() && !self.branches.contains(&pull.base.name)),
            ("skipTitle", !self.skip_title.is_empty() && pull.title.contains(&self.skip_title)),
            ("withLabel", is_other_label),
            ("skipAlreadyAssignedPR", self.skip_already_assigned_pr && !pull.assignees.is_empty()),
            ("skipAlreadyMentionedPR", self.skip_already_mentioned_pr && is_mentioned),
            ("skipCollaboratorPR", is_collaborator),
            ("delayed", self.delayed && wall_clock() - pull.created_at < self.delay()?),
        ];
        Ok(rules.iter().find(|(_, holds)| *holds).map(|(key, _)| format!("`{key}` in .mention-bot")))
    }

    /// In seconds. Here `m` is minutes.
    fn delay(&self) -> Result<i64> {
        let text = self.delayed_until.as_deref().unwrap_or("3d").trim();
        let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(0));
        let unit = [('m', 60), ('h', 3600), ('d', DAY)]
            .into_iter()
            .find(|(letter, _)| unit.trim().starts_with(*letter));
        let seconds =
            number.parse::<i64>().ok().zip(unit).map(|(number, (_, seconds))| number.saturating_mul(seconds));
        seconds.with_context(|| {
            format!(".mention-bot: delayedUntil is `{text}`, not a time such as 30m, 12h or 3d")
        })
    }
}
