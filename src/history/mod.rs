//! What the past says: blame, recent commits, and the index that makes both quick.

mod ahead;
mod blame;
mod churn;
mod date_order;
mod footprint;
mod index;
mod listing;
mod log;
mod logins;
mod mentions;
mod merges;
mod notes;
mod parents;
mod recent;
mod renames;
mod scanner;
mod shortcuts;
mod step;
mod stretch;
mod subject;
mod summary;
mod table;
mod touched;
mod trailers;
mod walk;
mod walk_rate;
mod worked_on;

use std::sync::{Arc, Mutex, OnceLock};

use foldhash::HashMap;

use crate::cache::Cache;
use crate::repo::{Identity, ObjectId, Repo};
pub use blame::{Blame, BlameRules, Credit, Detour, IgnoredRevisions, Origin, Request};
pub use churn::Churn;
pub use footprint::{Footprint, Term, TermKind, directories_of};
pub use index::Indexed;
pub use listing::{ExtraHistory, Window};
pub use log::{Log, PastCommit};
pub use renames::Renames;
pub use subject::subject_words;
use subject::{Merged, Undoing};
pub use summary::Summary;
pub use table::IdentityNumber;
pub use trailers::credits;
pub use walk::{Gap, Start};
pub use worked_on::{WorkedOn, busiest_paths};

/// By commit, the reviewers that the forge knows of.
pub type ForgeReviews = HashMap<ObjectId, Vec<Identity>>;

/// A repository's past, remembering what it has read.
pub struct History<'a> {
    repo: &'a Repo,
    cache: &'a Cache,
    /// Reviewers that the commit messages do not name.
    forge_reviews: ForgeReviews,
    summaries: Mutex<HashMap<ObjectId, Arc<Summary>>>,
    recent: Mutex<Option<recent::Recent>>,
    /// The tree of Gerrit's notes, once it has been looked for.
    review_notes: OnceLock<Option<ObjectId>>,
}

impl<'a> History<'a> {
    pub fn new(repo: &'a Repo, cache: &'a Cache, forge_reviews: ForgeReviews) -> Self {
        Self {
            repo,
            cache,
            forge_reviews,
            summaries: Mutex::default(),
            recent: Mutex::default(),
            review_notes: OnceLock::new(),
        }
    }

    pub fn repo(&self) -> &'a Repo {
        self.repo
    }

    pub fn cache(&self) -> &'a Cache {
        self.cache
    }
}
