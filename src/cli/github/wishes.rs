//! From the flags and the settings to the writes that are wanted.

use anyhow::Result;

use super::assess::Assessment;
use crate::cli::args::GithubArgs;
use crate::github::{Action, Event, Planner};
use crate::people::normal;
use crate::policy::Status;
use crate::render::for_markdown;
use crate::render::pull::PullReport;

/// The writes in the order to make them, and why any were held back.
pub fn plan(
    args: &GithubArgs,
    assessment: &Assessment,
    report: &PullReport,
    planner: &Planner,
    event: &Event,
) -> Result<(Vec<Action>, Option<String>)> {
    let (wanted, bot, verdict) = (&args.writes, &assessment.bot, &assessment.verdict);
    if !wanted.any() {
        return Ok((Vec::new(), None));
    }
    if report.pull.draft || report.pull.state != "open" {
        let state = if report.pull.state == "open" { "a draft" } else { "closed" };
        return Ok((Vec::new(), Some(format!("Nothing is written while the pull request is {state}."))));
    }
    let silenced_by = match args.quiet {
        true => Some("`--quiet`".to_owned()),
        false => bot.reason_to_skip(planner.conversation, event, planner.api, planner.feedback)?,
    };
    let mut actions = Vec::new();
    if wanted.dismiss_stale {
        actions.extend(planner.dismissals(verdict, for_markdown));
    }
    if wanted.labels {
        actions.extend(planner.labels(&verdict.extras));
    }
    if silenced_by.is_none() {
        let chosen = chosen(assessment, report, planner);
        // With --comment we stand in for mention-bot, so its switches apply.
        if wanted.request || (wanted.comment && bot.create_review_request == Some(true)) {
            actions.extend(planner.request(&chosen, verdict)?);
        }
        if wanted.assign || (wanted.comment && bot.assign_to_reviewer == Some(true)) {
            actions.extend(planner.assign(&chosen)?);
        }
        if wanted.comment && bot.create_comment != Some(false) {
            actions.extend(planner.comment(report.comment(bot.message.as_deref(), args.mention_limit))?);
        }
    }
    if wanted.status {
        actions.extend(planner.verdict_status(verdict, &args.status_context)?);
    }
    Ok((actions, silenced_by.map(|why| format!("Nobody is mentioned, asked or assigned, because of {why}."))))
}

/// Those whom the rules need, as many more as each rule wants asked, and the suggested.
fn chosen(assessment: &Assessment, report: &PullReport, planner: &Planner) -> Vec<String> {
    let Assessment { verdict, ranked, review, .. } = assessment;
    let may_ask = |name: &String| {
        let spellings = [normal(name), normal(name.rsplit('/').next().unwrap_or(name))];
        !spellings.iter().any(|name| verdict.extras.never_request.contains(name))
            && !name.eq_ignore_ascii_case(&report.pull.user.login)
    };
    let mut names = assessment.needed(planner.api);
    for item in verdict.items.iter().filter(|item| item.status != Status::Met || item.approved_by.is_empty())
    {
        let mut people: Vec<&String> = item
            .requirement
            .expression
            .quotas()
            .into_iter()
            .flat_map(|quota| &quota.people.members)
            .filter(|name| may_ask(name))
            .collect();
        people.sort_by_key(|&name| {
            (
                !item.approved_by.contains(name),
                !names.contains(name),
                ranked.iter().position(|known| known == name).unwrap_or(usize::MAX),
            )
        });
        names.extend(people.into_iter().take(item.requirement.request).cloned());
    }
    for person in review.suggested.iter().map(|suggestion| &review.evidence.roster[suggestion.person]) {
        match &person.login {
            Some(login) => names.push(login.clone()),
            None => planner.feedback.warn(format!(
                "no login is known for {}, who cannot be mentioned or asked",
                person.full_label()
            )),
        }
    }
    let mut seen = foldhash::HashSet::default();
    names.retain(|name| may_ask(name) && seen.insert(name.to_lowercase()));
    names
}
