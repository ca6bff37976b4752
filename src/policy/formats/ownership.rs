//! Ownership files as a policy: each owned file needs one of its owners, or its section's count.

use anyhow::{Result, bail};

use super::{Format, waiver_if};
use crate::owners::{Claim, Dialect, Lookup, Owner, Ownership, Problem, Role, Severity};
use crate::paths;
use crate::policy::model::People;
use crate::policy::{Context, Policy, Quota, Requirement};
use crate::repo::Snapshot;

/// A line that its tool skips is skipped with a warning, except when validating.
pub fn read(context: &Context, files: &Snapshot, dialect: Dialect) -> Result<Ownership> {
    let ownership = Ownership::load(files, context.cache, &context.paths, &Lookup::Only(vec![dialect]))?;
    refuse_unreadable(&ownership, context, |_| true)?;
    ownership.problems.iter().for_each(|problem| files.repo().feedback().warn(problem.to_string()));
    Ok(ownership)
}

pub fn refuse_unreadable(
    ownership: &Ownership,
    context: &Context,
    is_relevant: impl Fn(&Problem) -> bool,
) -> Result<()> {
    let is_fatal = |problem: &&Problem| match &problem.severity {
        Severity::Note | Severity::Guess => false,
        Severity::BadLine => context.change.is_none(),
        Severity::BadFile { directory } => {
            context.paths.iter().any(|path| paths::is_within(path.as_bytes(), directory.as_bytes()))
        }
    };
    let fatal: Vec<String> = ownership
        .problems
        .iter()
        .filter(is_fatal)
        .filter(|problem| is_relevant(problem))
        .map(Problem::to_string)
        .collect();
    if !fatal.is_empty() {
        bail!("{}", fatal.join("\n"));
    }
    Ok(())
}

pub fn people(context: &Context, ownership: &Ownership, owners: &[&Owner]) -> People {
    let members = |owner: &&Owner| {
        ownership.teams.get(owner.name.trim_start_matches('@')).cloned().unwrap_or(vec![owner.name.clone()])
    };
    People {
        written: owners.iter().map(|owner| owner.name.clone()).collect(),
        ..context.people(owners.iter().flat_map(members))
    }
}

pub fn requirement(claim: &Claim, quota: Quota) -> Requirement {
    let rule = claim.main_rule();
    Requirement::new(&rule.title(), rule.source.clone(), claim.files.clone(), quota)
}

pub fn load(context: &Context, ownership: &Ownership, format: Format) -> Policy {
    let of_claim = |claim: &Claim| {
        let required = claim.required();
        if required.is_empty() {
            let optional: Vec<&Owner> = claim
                .owners()
                .into_iter()
                .map(|(owner, _)| owner)
                .filter(|owner| owner.role == Role::Optional)
                .collect();
            return (!optional.is_empty())
                .then(|| requirement(claim, Quota::new(people(context, ownership, &optional), 0)));
        }
        let people = people(context, ownership, &required);
        let is_own = format == Format::Gitlab && context.is_only_author(&people);
        let waivers = waiver_if(Some(is_own), "the author is the only owner").into_iter().collect();
        Some(Requirement { waivers, ..requirement(claim, Quota::new(people, claim.main_rule().approvals)) })
    };
    Policy::new(format, ownership.claims(&context.paths).iter().filter_map(of_claim).collect())
}
