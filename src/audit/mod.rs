//! The health of the ownership files, held against the tree and against history.

mod activity;
mod coverage;
mod people;
mod propose;
mod rules;

use serde::Serialize;

use crate::owners::{Ownership, Source};
pub use activity::Activity;
pub use coverage::Coverage;
pub use propose::propose;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Syntax,
    NoAccess,
    Unmatched,
    Shadowed,
    Unowned,
    InactiveOwner,
    Drift,
    SingleExpert,
}

pub struct Finding {
    pub kind: Kind,
    /// `None` where no rule is to blame, as for most unowned files.
    pub source: Option<Source>,
    /// A pattern, an area, a path or an owner.
    pub subject: String,
    pub message: String,
    /// Those whom the message names.
    pub people: Vec<String>,
    /// How many files or commits it concerns; the largest come first.
    weight: usize,
}

impl Finding {
    fn new(kind: Kind, source: Option<&Source>, subject: &str, message: String) -> Self {
        Self {
            kind,
            source: source.cloned(),
            subject: subject.to_owned(),
            message,
            people: Vec::new(),
            weight: 0,
        }
    }
}

pub struct Audit {
    pub coverage: Coverage,
    pub directories: Vec<(String, Coverage)>,
    pub findings: Vec<Finding>,
    /// Owners who cannot be tied to anybody in the history.
    pub unknown_owners: Vec<String>,
}

impl Audit {
    /// `refused` are owners whom the forge would not accept, each with the reason.
    pub fn new(
        ownership: &Ownership,
        files: &[String],
        activity: &Activity,
        refused: &[(String, String)],
        depth: usize,
    ) -> Self {
        let resolutions = ownership.resolve_all(files);
        let mistakes = ownership.problems.iter().filter(|problem| problem.is_mistake());
        let mut findings: Vec<Finding> = mistakes
            .map(|problem| Finding::new(Kind::Syntax, Some(&problem.source), "", problem.message.clone()))
            .collect();
        findings.extend(rules::idle_rules(ownership, &resolutions));
        findings.extend(coverage::unowned(files, &resolutions));
        let (about_owners, unknown_owners) = people::owners(ownership, activity, refused);
        findings.extend(about_owners);
        findings.extend(people::areas(files, &resolutions, activity));
        findings.sort_by(|a, b| {
            (a.kind, b.weight, &a.source, &a.subject).cmp(&(b.kind, a.weight, &b.source, &b.subject))
        });
        let (coverage, directories) = coverage::measure(files, &resolutions, depth);
        Self { coverage, directories, findings, unknown_owners }
    }
}
