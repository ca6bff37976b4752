//! Holding the reviews against the requirements.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::model::{Outlook, Reviews};
use super::standing::{Assessed, assess};
use super::{Approver, Context, Expression, Extras, Format, Policy, Requirement, Staleness, Standing};
use crate::change::Change;
use crate::glob::Globs;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    #[default]
    Enforce,
    Warn,
}

#[derive(Clone, Default)]
pub struct Options {
    pub format: Option<Format>,
    pub mode: Mode,
    /// A requirement that concerns only these paths is reported, but fails nothing.
    pub warn_paths: Globs,
    pub staleness: Option<Staleness>,
    pub discount_contributors: bool,
}

/// Worst last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Met,
    Undetermined,
    Missing,
}

impl Status {
    pub fn label(self) -> &'static str {
        match self {
            Self::Met => "met",
            Self::Undetermined => "undetermined",
            Self::Missing => "missing",
        }
    }
}

pub struct Judged {
    pub requirement: Requirement,
    pub status: Status,
    pub is_enforced: bool,
    pub approved_by: Vec<String>,
    /// What waived it, blocks it or leaves it open.
    pub notes: Vec<String>,
}

pub struct Verdict {
    /// `None` when the repository has no rules.
    pub format: Option<Format>,
    pub items: Vec<Judged>,
    pub approvals: Vec<Assessed>,
    pub extras: Extras,
    pub(super) author: Option<String>,
    pub(super) reviews: Reviews,
}

impl Verdict {
    pub fn new(policy: Option<Policy>, context: &Context, change: &Change, options: &Options) -> Self {
        let approvals =
            policy.as_ref().map(|policy| assess(context, change, policy, options)).unwrap_or_default();
        let those = |standing| {
            approvals
                .iter()
                .filter(|approval| approval.standing == standing)
                .map(|approval| approval.by.clone())
                .collect()
        };
        let reviews = Reviews {
            approvers: those(Standing::Counts),
            doubtful: those(Standing::Undetermined),
            objectors: context.facts.changes_requested.iter().map(|name| context.person(name)).collect(),
            planned: Vec::new(),
        };
        let (format, requirements, extras) = policy
            .map(|policy| (Some(policy.format), policy.requirements, policy.extras))
            .unwrap_or_default();
        let items =
            requirements.into_iter().map(|requirement| judge(requirement, &reviews, options)).collect();
        Self { format, items, approvals, extras, author: context.author(), reviews }
    }

    pub fn status(&self) -> Status {
        self.items.iter().map(|item| item.status).max().unwrap_or(Status::Met)
    }

    /// Everybody whom any requirement names.
    pub fn people(&self) -> BTreeSet<&String> {
        self.items
            .iter()
            .flat_map(|item| item.requirement.quotas())
            .flat_map(|quota| &quota.people.members)
            .collect()
    }

    /// Whether nothing that is enforced is open.
    pub fn passes(&self) -> bool {
        self.items.iter().all(|item| item.status == Status::Met || !item.is_enforced)
    }
}

fn judge(requirement: Requirement, reviews: &Reviews, options: &Options) -> Judged {
    let status = match [Outlook::Worst, Outlook::Best].map(|outlook| requirement.holds(reviews, outlook)) {
        [true, _] => Status::Met,
        [false, true] => Status::Undetermined,
        [false, false] => Status::Missing,
    };
    let supporters = requirement
        .expression
        .quotas()
        .into_iter()
        .flat_map(|quota| quota.supporters(reviews, Outlook::Worst));
    let approved_by: BTreeSet<String> = supporters
        .filter_map(|approver| if let Approver::Named(name) = approver { Some(name) } else { None })
        .collect();
    let is_advisory = !requirement.files.is_empty()
        && requirement.files.iter().all(|path| options.warn_paths.matches(path.as_bytes()));
    Judged {
        notes: notes(&requirement, status, reviews),
        is_enforced: options.mode == Mode::Enforce && !is_advisory,
        approved_by: approved_by.into_iter().collect(),
        status,
        requirement,
    }
}

fn notes(requirement: &Requirement, status: Status, reviews: &Reviews) -> Vec<String> {
    if status == Status::Met {
        let waivers =
            requirement.waivers.iter().filter(|_| !requirement.expression.holds(reviews, Outlook::Worst));
        return waivers
            .filter(|(_, waiver)| waiver.holds(reviews, Outlook::Worst))
            .map(|(why, _)| format!("waived: {why}"))
            .take(1)
            .collect();
    }
    let mut notes: Vec<String> = requirement
        .objectors(reviews, Outlook::Worst)
        .iter()
        .map(|name| format!("{name} asks for changes"))
        .collect();
    for leaf in requirement.ways().flat_map(Expression::leaves) {
        notes.extend(if let Expression::Unknown(why) = leaf { Some(why.clone()) } else { None });
    }
    for quota in requirement.expression.quotas() {
        let is_address = |name: &str| name.trim_start_matches('@').contains('@');
        notes.extend(quota.people.unknown.iter().map(|name| match is_address(name) {
            true => format!("the login of {name} is unknown"),
            false => format!("the members of {} are unknown", name.trim_start_matches('@')),
        }));
        let theirs = |names: &BTreeSet<String>| {
            names.iter().filter(|name| quota.people.has(name, Outlook::Worst)).cloned().collect::<Vec<_>>()
        };
        notes.extend(
            theirs(&quota.void)
                .iter()
                .map(|name| format!("the approval of {name} does not count for this rule")),
        );
        notes.extend(
            theirs(&quota.doubtful)
                .iter()
                .map(|name| format!("whether {name} filled in the checklist is unknown")),
        );
        notes.extend(
            theirs(&reviews.doubtful).iter().map(|name| format!("the approval of {name} may be stale")),
        );
    }
    let mut seen = BTreeSet::new();
    notes.retain(|note| seen.insert(note.clone()));
    notes
}
