//! Commit statuses. On GitLab one is a job in a pipeline, and holds up a merge only in the newest.

use anyhow::Result;
use serde_json::json;
use ureq::http::Method;

use super::wire::{self, MergeRequest};
use super::{GitLab, READ, WRITE};
use crate::forge::http::{Call, Cause};
use crate::forge::{CommitState, CommitStatus, ForgeKind};
use crate::repo::ObjectId;

/// Where the status of a merge request has to go.
#[derive(Clone, PartialEq)]
pub enum Target {
    /// Its commit is a trial merge, in a pipeline for merged results.
    Pipeline { id: u64, commit: ObjectId },
    /// There is no pipeline, so GitLab makes one for this branch.
    Branch(String),
    /// The merge request with this number is from a fork, where its pipeline is out of our reach.
    Fork(u64),
}

impl Target {
    /// A pipeline of an earlier head decides nothing any more.
    pub fn of(request: &MergeRequest, head: ObjectId) -> Self {
        let is_ours = |project: Option<u64>| project == Some(request.project_id);
        let pipeline = request.head_pipeline.as_ref();
        let pipeline = pipeline.filter(|pipeline| is_ours(pipeline.project_id.or(request.source_project_id)));
        let is_trial_merge = |pipeline: &&wire::Pipeline| {
            ["merge", "train"]
                .iter()
                .any(|end| pipeline.ref_name == format!("refs/merge-requests/{}/{end}", request.iid))
        };
        match pipeline.filter(|pipeline| pipeline.sha == head || is_trial_merge(pipeline)) {
            Some(pipeline) => Self::Pipeline { id: pipeline.id, commit: pipeline.sha },
            None if is_ours(request.source_project_id) => Self::Branch(request.source_branch.clone()),
            None => Self::Fork(request.iid),
        }
    }
}

impl GitLab {
    /// Newest first.
    pub(super) fn list_statuses(&self, commit: ObjectId) -> Result<Option<Vec<wire::Status>>> {
        let path = self.path(format!("repository/commits/{commit}/statuses"));
        let mut statuses =
            self.client.classify(self.client.list::<wire::Status>(Call::get(&path, READ)))?.known();
        statuses.iter_mut().for_each(|all| all.sort_by_key(|status| std::cmp::Reverse(status.id)));
        Ok(statuses)
    }

    /// One for each merge request with this head. If none has been read, GitLab picks the newest pipeline.
    fn targets_of(&self, head: ObjectId) -> Vec<Option<Target>> {
        let known = self.targets.borrow();
        let targets: Vec<_> =
            known.iter().filter(|(of, _)| *of == head).map(|(_, one)| Some(one.clone())).collect();
        if targets.is_empty() { vec![None] } else { targets }
    }

    pub(super) fn shows_status(&self, wanted: &CommitStatus) -> Result<bool> {
        for target in self.targets_of(wanted.commit) {
            let (commit, pipeline) = match target {
                Some(Target::Pipeline { id, commit }) => (commit, Some(id)),
                Some(Target::Branch(_) | Target::Fork(_)) => (wanted.commit, None),
                // A newer pipeline than any that has the status may exist.
                None => return Ok(false),
            };
            let all = self.list_statuses(commit)?.unwrap_or_default().into_iter();
            let there = all.filter(|status| pipeline.is_none() || status.pipeline_id == pipeline);
            if !wanted.is_newest_of(there.map(|status| status.into_common(wanted.commit)).collect()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A failure in one pipeline does not keep it from the others.
    pub(super) fn post_status(&self, status: &CommitStatus) -> Result<()> {
        let targets = self.targets_of(status.commit).into_iter();
        targets.map(|target| self.post_to(target, status)).fold(Ok(()), Result::and)
    }

    fn post_to(&self, target: Option<Target>, status: &CommitStatus) -> Result<()> {
        let mut body = json!({"name": status.context, "description": status.description});
        if let Some(link) = &status.link {
            body["target_url"] = json!(link);
        }
        let mut commit = status.commit;
        match target {
            Some(Target::Pipeline { id, commit: its }) => (body["pipeline_id"], commit) = (json!(id), its),
            Some(Target::Branch(name)) => body["ref"] = json!(name),
            Some(Target::Fork(number)) => {
                self.client.feedback.warn(format!(
                    "the status does not hold up !{number}, which is from a fork and has no pipeline in this project"
                ));
                body["ref"] = json!(ForgeKind::Gitlab.head_ref(number));
            }
            None => {}
        }
        let path = self.path(format!("statuses/{commit}"));
        let post = |state: &str| {
            let mut body = body.clone();
            body["state"] = json!(state);
            self.client.succeeds(Call::write(&Method::POST, &path, Some(&body), WRITE))
        };
        Ok(match status.state {
            CommitState::Success => post("success"),
            CommitState::Error => post("failed"),
            CommitState::Pending => match post("pending") {
                // A pending status cannot be changed, only ended and followed by another.
                Err(failure) if failure.cause == Cause::Refused(400) => {
                    post("canceled").and_then(|()| post("pending"))
                }
                outcome => outcome,
            },
        }?)
    }
}
