//! All the lines ever added to and deleted from some files.

use foldhash::HashSet;
use rayon::prelude::*;

use super::History;
use super::walk::{EventKind, Gap, Start, Walk};
use crate::repo::lines::diff_pair;
use crate::repo::{Content, Fault, ObjectId};

/// What one commit did to one file.
pub struct Churn {
    /// Its place among those that were asked about.
    pub file: usize,
    pub commit: ObjectId,
    pub added: usize,
    pub deleted: usize,
}

impl History<'_> {
    /// Follows renames and, like `git log`, leaves out merges and branches whose edits were dropped.
    /// A failure comes with the index of its file.
    pub fn churn(&self, files: &[Start]) -> Vec<Result<Churn, (usize, Gap)>> {
        let files: Vec<Option<Start>> = files.iter().copied().map(Some).collect();
        let progress = self.repo.feedback().begin("Reading file histories", 0);
        let mut walk = Walk::new(self, &files, &|_, _| None);
        let mut seen = HashSet::default();
        let mut found = Vec::new();
        while !walk.is_over() {
            let mut edits = Vec::new();
            for event in walk.advance(4096, 4096) {
                match event.what {
                    EventKind::Changed { commit, blob, parents, is_merge: false, .. }
                        if seen.insert((event.file, commit)) =>
                    {
                        edits.push((event.file, commit, parents.first().map(|(_, older)| *older), blob));
                    }
                    EventKind::Lost(gap) => found.push(Err((event.file, gap))),
                    _ => {}
                }
            }
            walk.retain(|_| true);
            edits.sort_by_key(|&(file, ..)| file);
            self.repo.prefetch(edits.iter().flat_map(|&(.., old, new)| [old, Some(new)]).flatten());
            progress.advance(edits.len());
            let measure = |(file, commit, old, new)| {
                self.measure(file, commit, old, new).map_err(|fault| (file, Gap::Fault(fault)))
            };
            found.par_extend(edits.into_par_iter().map(measure));
        }
        found
    }

    fn measure(
        &self,
        file: usize,
        commit: ObjectId,
        old: Option<ObjectId>,
        new: ObjectId,
    ) -> Result<Churn, Fault> {
        let (.., hunks) =
            diff_pair(old.map_or(Ok(Content::default()), |old| self.repo.blob(old))?, self.repo.blob(new)?);
        self.repo.feedback().blobs_diffed.add(1);
        Ok(Churn {
            file,
            commit,
            added: hunks.iter().map(|hunk| hunk.new.len()).sum(),
            deleted: hunks.iter().map(|hunk| hunk.old.len()).sum(),
        })
    }
}
