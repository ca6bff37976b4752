//! The commit status. It is written before anything else, and a failure leaves `error` in its place.

use anyhow::Result;

use super::Run;
use super::decide::Decision;
use crate::forge::{Action, CommitState, CommitStatus, Outcome, PullRequest, PullState, Store};
use crate::policy::Status;
use crate::repo::ObjectId;

impl Run<'_> {
    /// Writes the pull request's status, or `error` if it has no verdict or one that shares its head has none.
    pub(super) fn write_status(
        &self,
        pull: &PullRequest,
        decision: &Result<Decision>,
        store: &mut Store,
    ) -> Result<Vec<(Action, Outcome)>> {
        let commit = self.trigger.queued_commit.filter(|_| self.is_queued(pull)).unwrap_or(pull.head);
        let is_due = match pull.state {
            PullState::Open => true,
            PullState::Draft => self.forge.kind().gives_drafts_a_status(),
            PullState::Closed => false,
        };
        if !self.options.writes.status || !is_due || !self.given_status.borrow_mut().insert(commit) {
            return Ok(Vec::new());
        }
        match decision {
            Err(error) => self.write_error(pull.number, commit, error),
            Ok(decision) => match self.worst_status(decision, commit, store) {
                Ok(status) => return Ok(self.write_if_new(pull.number, status)),
                Err(error) => {
                    self.write_error(pull.number, commit, &error);
                    return Err(error);
                }
            },
        }
        Ok(Vec::new())
    }

    /// A status belongs to a commit, so a success would unlock every pull request with that head.
    fn worst_status(&self, own: &Decision, commit: ObjectId, store: &mut Store) -> Result<CommitStatus> {
        let pull = &own.conversation.pull;
        let listed = if self.is_queued(pull) { &[] } else { self.open_pulls()? };
        let others: Vec<&PullRequest> =
            listed.iter().filter(|other| other.head == commit && other.number != pull.number).collect();
        let status_of = |Decision { conversation, report, .. }: &Decision| {
            let state = match report.status {
                _ if report.passes => CommitState::Success,
                Status::Met | Status::Missing if report.with_nobody_left().is_none() => CommitState::Pending,
                Status::Met | Status::Missing | Status::Undetermined => CommitState::Error,
            };
            let (pull, mut text) = (&conversation.pull, self.options.texts.status(report));
            if !others.is_empty() {
                text.insert_str(0, &format!("{}: ", self.forge.kind().reference(pull.number)));
            }
            (
                pull.number,
                CommitStatus::new(commit, &self.options.status_context, state, &text, pull.url.clone()),
            )
        };
        let mut worst = status_of(own);
        for &other in &others {
            let context = |error: anyhow::Error| {
                error.context(format!("{} {} has the same head", self.forge.kind().noun(), other.number))
            };
            let next = status_of(&Decision::new(self, other.clone(), store).map_err(context)?);
            worst = std::cmp::max_by_key(worst, next, |(number, status)| {
                (status.state, std::cmp::Reverse(*number))
            });
        }
        Ok(worst.1)
    }

    /// An earlier success on this commit must not outlive our ability to vouch for it.
    pub(super) fn write_error(&self, number: u64, commit: ObjectId, error: &anyhow::Error) {
        if self.options.writes.status {
            self.write_if_new(number, self.error_status(commit, &format!("{error:#}")));
        }
    }

    fn error_status(&self, commit: ObjectId, why: &str) -> CommitStatus {
        CommitStatus::new(commit, &self.options.status_context, CommitState::Error, why, None)
    }

    /// If the present status cannot be read, the new one is written all the same.
    fn write_if_new(&self, number: u64, wanted: CommitStatus) -> Vec<(Action, Outcome)> {
        if !self.forge.is_rate_limited() && self.forge.has_status(&wanted).unwrap_or(false) {
            return Vec::new();
        }
        let results = self.perform(number, vec![Action::Status(wanted.clone())]);
        if let [(_, Outcome::Failed(why))] = &results[..]
            && !self.forge.is_rate_limited()
        {
            self.perform(number, vec![Action::Status(self.error_status(wanted.commit, why))]);
        }
        results
    }
}
