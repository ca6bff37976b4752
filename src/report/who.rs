//! The answer of `who`.

use serde::Serialize;

use super::{Contributor, Person, Ranking, Revision, TeamRow};
use crate::change::Skip;

/// Whom to ask about files or lines as they are.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct WhoReport {
    pub revision: Revision,
    #[serde(flatten)]
    pub ranking: Ranking,
    pub files: Vec<SelectedFile>,
    /// Only when split by file or by directory. In the order of their paths.
    pub rows: Option<Vec<PathRow>>,
}

/// One file that was asked about.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct SelectedFile {
    pub path: String,
    pub skipped: Option<Skip>,
    /// The lines in question, as the revision numbers them.
    pub ranges: Vec<LineRange>,
}

/// One-based, and both ends count.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct LineRange {
    pub from: u32,
    pub to: u32,
}

/// The people of one file or directory.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct PathRow {
    /// A directory's ends in `/`, and the root is `.`.
    pub path: String,
    pub files: usize,
    /// Those that its contributors have together.
    pub lines: usize,
    /// Of those with a real share, the largest who is still active and may be suggested.
    pub ask: Option<Person>,
    /// The required owners, those with the most of its files first.
    pub owners: Vec<String>,
    /// Most lines first.
    pub contributors: Vec<Contributor>,
    /// Only when summed by team.
    pub teams: Option<Vec<TeamRow>>,
}

impl PathRow {
    /// A smaller percentage is what a sweep or a passing fix leaves.
    pub const LEAST_SHARE: f64 = 5.0;
}
