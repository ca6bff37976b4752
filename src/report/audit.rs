//! The answer of `audit`.

use serde::Serialize;

use super::{SourceFile, Text};
use crate::audit::{self, Detail, Failure, Kind, Map};
use crate::repo::ObjectId;

/// The health of the ownership files.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct AuditReport {
    /// Whether the exit status is 0.
    pub passes: bool,
    pub coverage: Coverage,
    /// Those with the most unowned files first.
    pub directories: Vec<DirectoryCoverage>,
    pub findings: Vec<Finding>,
    /// Owners whom the history does not show.
    pub unknown_owners: Vec<String>,
    pub sources: Vec<SourceFile>,
    #[serde(skip)]
    pub failures: Vec<Failure>,
    /// Only when it was asked for.
    #[serde(skip)]
    pub map: Option<Box<AuditMap>>,
}

/// The tree that was audited, for drawing.
pub struct AuditMap {
    /// The name of the repository's directory.
    pub repository: String,
    pub commit: Option<ObjectId>,
    /// The time that ages count from.
    pub now: i64,
    /// Seconds for which somebody counts as active.
    pub active_within: i64,
    pub tree: Map,
}

/// How many files have an owner.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Coverage {
    pub files: usize,
    pub owned: usize,
    pub percent: f64,
}

impl From<audit::Coverage> for Coverage {
    fn from(coverage: audit::Coverage) -> Self {
        Self { files: coverage.files, owned: coverage.owned, percent: coverage.percent() }
    }
}

/// The coverage of one directory.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct DirectoryCoverage {
    pub path: String,
    #[serde(flatten)]
    pub coverage: Coverage,
}

/// One thing that is wrong with the ownership files.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Finding {
    pub kind: Kind,
    pub file: Option<String>,
    pub line: Option<usize>,
    /// A pattern, an area, a path or an owner.
    pub subject: String,
    pub message: Text<Detail>,
    /// Those whom the message names.
    pub people: Vec<String>,
    /// Those that it concerns, each as a number of its own.
    #[serde(skip)]
    pub files: Vec<usize>,
    /// Where most of them are, or where its rule points. The root is empty.
    #[serde(skip)]
    pub directory: String,
}

impl From<audit::Finding> for Finding {
    fn from(
        audit::Finding { kind, source, subject, detail, people, files, directory, .. }: audit::Finding,
    ) -> Self {
        let (file, line) = source.map(|source| (source.file.to_string(), source.line)).unzip();
        Self { kind, file, line, subject, message: Text(detail), people, files, directory }
    }
}
