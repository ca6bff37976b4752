//! Who took part in a commit, and how large it was.

use std::sync::Arc;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::History;
use super::step::{Changes, Pending, Step, compute_steps};
use super::subject::{Merged, Undoing, subject_words};
use super::trailers::{Credits, credits, login_beside};
use crate::cache::Cached;
use crate::feedback::lock;
use crate::people::Login;
use crate::repo::{Commit, Fault, Identity, Node, ObjectId, PathChange};
use crate::words::DAY;

/// A commit that is dated later than this after it was written has probably been rebased since its review.
const LONGEST_REVIEW: i64 = 180 * DAY;

/// A commit's place in history, and everybody whom it names.
#[derive(Serialize, Deserialize)]
pub struct Summary<Who = Arc<Identity>> {
    pub node: Node,
    pub author: Who,
    pub committer: Who,
    pub coauthors: Vec<Who>,
    /// First those in the message, and then those from a forge or from notes.
    pub reviewers: Vec<Who>,
    reviewers_in_message: usize,
    /// When its authors last worked on it. Somebody else's rebase does not move that.
    pub written_at: i64,
    pub subject_words: Vec<u32>,
    /// The logins that it gives beside names.
    pub(super) logins: Vec<(Who, Login)>,
    pub(super) merged: Merged,
    pub(super) undoing: Undoing,
}

impl Cached for Summary {
    const KIND: &'static str = "summary 4";
}

impl<Who> Summary<Who> {
    /// What the commit itself says, with each person in another form.
    pub(super) fn map<'a, New>(
        &'a self,
        mut convert: impl FnMut(&'a Who) -> Option<New>,
    ) -> Option<Summary<New>> {
        let reviewers = self.reviewers.iter().take(self.reviewers_in_message);
        Some(Summary {
            author: convert(&self.author)?,
            committer: convert(&self.committer)?,
            coauthors: self.coauthors.iter().map(&mut convert).collect::<Option<_>>()?,
            reviewers: reviewers.map(&mut convert).collect::<Option<_>>()?,
            logins: (self.logins.iter().map(|(who, login)| Some((convert(who)?, login.clone()))))
                .collect::<Option<_>>()?,
            node: self.node.clone(),
            reviewers_in_message: self.reviewers_in_message,
            written_at: self.written_at,
            subject_words: self.subject_words.clone(),
            merged: self.merged.clone(),
            undoing: self.undoing,
        })
    }
}

impl Summary {
    fn of(commit: &Commit) -> Self {
        let (message, author, committer) = (commit.message(), commit.author(), commit.committer());
        let Credits { reviewers, coauthors, mut logins, author_login } = credits(&message);
        let is_merge = commit.node.parents.len() > 1;
        let own_login =
            author_login.filter(|_| !is_merge).or_else(|| login_beside(&author.name).map(|(_, login)| login));
        logins.extend(own_login.map(|login| (author.clone(), login)));
        let is_own = author.name == committer.name || author.email == committer.email;
        Self {
            node: commit.node.clone(),
            written_at: match commit.author_time() {
                time @ 1.. if !is_own => time.min(commit.node.time),
                _ => commit.node.time,
            },
            subject_words: if is_merge { Vec::new() } else { subject_words(&message) },
            merged: if is_merge { Merged::of(&message) } else { Merged::Other },
            undoing: if is_merge { Undoing::Nothing } else { Undoing::of(&message) },
            author: author.into(),
            committer: committer.into(),
            coauthors: coauthors.into_iter().map(Arc::new).collect(),
            reviewers_in_message: reviewers.len(),
            reviewers: reviewers.into_iter().map(Arc::new).collect(),
            logins: logins.into_iter().map(|(who, login)| (who.into(), login)).collect(),
        }
    }

    pub fn reviewed_at(&self) -> i64 {
        self.node.time.min(self.written_at + LONGEST_REVIEW)
    }

    pub fn is_merge(&self) -> bool {
        self.node.parents.len() > 1
    }

    pub fn identities(&self) -> impl Iterator<Item = &Identity> {
        [&self.author, &self.committer]
            .into_iter()
            .chain(&self.coauthors)
            .chain(&self.reviewers)
            .map(Arc::as_ref)
    }
}

impl History<'_> {
    pub fn summary(&self, id: ObjectId) -> Result<Arc<Summary>, Fault> {
        self.summary_reading_ahead(id, 1)
    }

    pub(super) fn summary_reading_ahead(&self, id: ObjectId, count: usize) -> Result<Arc<Summary>, Fault> {
        if let Some(known) = lock(&self.summaries).get(&id) {
            return Ok(known.clone());
        }
        let complete = |id: ObjectId, summary: Summary| (id, self.with_other_reviewers(id, summary));
        let read = |commit: &Commit| {
            let summary = Summary::of(commit);
            self.cache.put(commit.id.as_bytes(), &summary);
            complete(commit.id, summary)
        };
        let found: Vec<_> = match self.cache.get(id.as_bytes()) {
            Some(cached) => vec![complete(id, cached)],
            None => self.repo.first_parent_line(id, count).iter().map(read).collect(),
        };
        let wanted = found.first().map(|(_, summary)| summary.clone());
        lock(&self.summaries).extend(found);
        wanted.ok_or(Fault::Unreadable(id))
    }

    pub(super) fn with_other_reviewers(&self, id: ObjectId, mut summary: Summary) -> Arc<Summary> {
        summary.reviewers.extend(self.forge_reviews.get(&id).into_iter().flatten().cloned().map(Arc::new));
        // Where Gerrit has written the votes into the message, its notes only repeat them.
        if summary.reviewers.is_empty() {
            summary.reviewers.extend(self.noted_reviewers(id).into_iter().map(Arc::new));
        }
        Arc::new(summary)
    }

    /// Adds all that a commit changed against its first parent to the index.
    pub(super) fn index(&self, id: ObjectId, node: &Node, diff: &[PathChange]) {
        if self.cache.is_enabled() {
            self.cache.put(id.as_bytes(), &Step { node: node.clone(), changes: Some(Changes::of(diff)) });
        }
    }

    /// Prepares a commit to be diffed in full against its first parent.
    pub(super) fn pending(&self, id: ObjectId, node: &Node) -> Pending<'static> {
        let parent_tree = match node.parents.first() {
            Some(&parent) if self.repo.is_boundary(id, node) => Err(Fault::Unreadable(parent)),
            parent => parent.map(|&parent| Ok(self.summary(parent)?.node.tree)).transpose(),
        };
        Pending { id, node: node.clone(), parent_tree, only: None }
    }

    /// How many files each commit added or modified; one where that cannot be told.
    pub fn widths(&self, commits: &[(ObjectId, Arc<Summary>)]) -> Vec<usize> {
        let width = |(id, summary): &(ObjectId, Arc<Summary>)| {
            self.cache.get::<Step>(id.as_bytes()).and_then(|step| step.width()).or_else(|| {
                let (_, step) = compute_steps(self.repo, vec![self.pending(*id, &summary.node)]).pop()?;
                step.width().inspect(|_| self.cache.put(id.as_bytes(), &step))
            })
        };
        commits.par_iter().map(|commit| width(commit).unwrap_or(1).max(1)).collect()
    }
}
