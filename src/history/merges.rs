//! Which merge brought each commit of a log in.

use super::table::{CommitTable, Row};
use super::{History, Merged};
use crate::repo::ObjectId;

/// How a commit was reached: through how many side branches, and which merge opened the last.
type Route = (u32, Option<u32>);

impl History<'_> {
    /// Each of these places in the table, with the place among them of the merge that brought it in.
    pub(super) fn with_merges(
        &self,
        places: impl Iterator<Item = usize>,
        table: &CommitTable,
    ) -> Vec<(u32, Option<u32>)> {
        let mut routes: Vec<Option<Route>> = vec![None; table.rows.len()];
        let entry = |(number, place): (u32, usize)| {
            let (row, route) = (&table.rows[place], routes[place].unwrap_or_default());
            for (nth, &parent) in row.summary.node.parents.iter().enumerate() {
                let onward =
                    if nth == 0 || self.catches_up(row, table) { route } else { (route.0 + 1, Some(number)) };
                if let Some(known) = table.place_of(parent).map(|place| &mut routes[place]) {
                    *known = Some(known.map_or(onward, |known| known.min(onward)));
                }
            }
            (place as u32, route.1)
        };
        (0..).zip(places).map(entry).collect()
    }

    /// Whether a merge only brings the base into its author's own branch, and so lands nobody's work.
    fn catches_up(&self, Row { summary: merge, .. }: &Row, table: &CommitTable) -> bool {
        let is_own_work = |&parent: &ObjectId| {
            self.summary(parent).is_ok_and(|parent| {
                parent.author == *table.identities.all[merge.author as usize]
                    && (!parent.is_merge()
                        || matches!(parent.merged, Merged::TrunkIntoBranch | Merged::PerhapsTheBase))
            })
        };
        match merge.merged {
            Merged::TrunkIntoBranch => true,
            Merged::PerhapsTheBase => merge.node.parents.first().is_some_and(is_own_work),
            Merged::PullRequest(_) | Merged::Other => false,
        }
    }
}
