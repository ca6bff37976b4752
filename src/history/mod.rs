//! What the past says: blame, recent commits, and the index that makes both quick.

mod ahead;
mod blame;
mod churn;
mod footprint;
mod index;
mod log;
mod logins;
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
mod touched;
mod trailers;
mod walk;
mod walk_rate;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock};

use foldhash::HashMap;

use crate::cache::Cache;
use crate::repo::{Identity, ObjectId, Repo};
pub use blame::{Blame, BlameRules, Credit, Detour, IgnoredRevisions, Origin, Request};
pub use churn::Churn;
pub use footprint::Footprint;
pub use index::Indexed;
pub use log::{ExtraHistory, Log, PastCommit, Window};
pub use renames::Renames;
pub use subject::subject_words;
use subject::{Merged, Undoing};
pub use summary::Summary;
pub use trailers::credits;
pub use walk::{Gap, Start};

/// By commit, the reviewers that the forge knows of.
pub type ForgeReviews = HashMap<ObjectId, Vec<Identity>>;

/// A repository's past, remembering what it has read.
pub struct History<'a> {
    repo: &'a Repo,
    cache: &'a Cache,
    /// Reviewers that the commit messages do not name.
    forge_reviews: ForgeReviews,
    summaries: Mutex<HashMap<ObjectId, Arc<Summary>>>,
    footprints: Mutex<HashMap<ObjectId, Arc<Footprint>>>,
    /// How many footprints came from the cache's record of recent commits, once that has been read.
    recalled: OnceLock<usize>,
    /// Only the first log renews that record.
    has_read_a_log: AtomicBool,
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
            footprints: Mutex::default(),
            recalled: OnceLock::new(),
            has_read_a_log: AtomicBool::new(false),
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
