//! Who should review this change?

use anyhow::Result;
use rayon::prelude::*;

use super::{Workspace, suggestion_report};
use crate::change::{Change, FileChange, Patch};
use crate::people::PersonId;
use crate::repo::Snapshot;
use crate::report::{FileLines, LinesReport, Report, SuggestionReport, WrittenLine};
use crate::settings::{Flags, Settings};
use crate::suggest::{BlamedLine, ChangeHistory, DeclaredOwners, Scope, Suggestions};

/// Where the change ends.
#[derive(Default)]
pub enum ChangeSource {
    #[default]
    WorkingTree,
    Revision(String),
    Patch {
        name: String,
        bytes: Vec<u8>,
    },
}

/// Whether a report lists the blamed lines, for which their files are read again.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum LineDetail {
    #[default]
    Omitted,
    Listed,
}

/// What to suggest reviewers for, and what to report.
#[derive(Default)]
pub struct SuggestRequest {
    pub flags: Flags,
    pub source: ChangeSource,
    /// Narrows the report to this person. Part of a name will do.
    pub contributor: Option<String>,
    pub by_team: bool,
    pub lines: LineDetail,
}

pub fn suggest(workspace: &Workspace, request: &SuggestRequest) -> Result<SuggestionReport> {
    let suggestions = rank(workspace, request, &workspace.settings(&request.flags)?)?;
    let only = contributor(&suggestions, request)?;
    let report = suggestion_report::new(&suggestions, only, request, &workspace.repo);
    // Freeing thousands of commits takes a few milliseconds, which the answer need not wait for.
    rayon::spawn(move || drop(suggestions));
    Ok(report)
}

/// The contributor's lines among their neighbours; for an empty change, the usual report instead.
pub fn lines_of(workspace: &Workspace, request: &SuggestRequest) -> Result<Report> {
    let settings = workspace.settings(&request.flags)?;
    let suggestions = rank(workspace, request, &settings)?;
    let Some(person) = contributor(&suggestions, request)? else {
        return Ok(Report::Suggestions(
            suggestion_report::new(&suggestions, None, request, &workspace.repo).into(),
        ));
    };
    let evidence = &suggestions.evidence;
    let file = |(file, lines): (&FileChange, &Vec<BlamedLine>)| {
        let written = |&line: &BlamedLine| {
            let writer = evidence.writer(line);
            WrittenLine {
                line: line.line,
                writer: writer.map(|id| evidence.roster[id].name.clone()),
                is_theirs: writer == Some(person),
            }
        };
        lines.iter().any(|&line| evidence.writer(line) == Some(person)).then(|| FileLines {
            change: file.clone(),
            texts: file.texts(&workspace.repo),
            blamed: lines.iter().map(written).collect(),
        })
    };
    let preferences = &settings.preferences;
    Ok(Report::Lines(LinesReport {
        person: (&evidence.roster[person]).into(),
        context: if preferences.scope == Scope::Files { u32::MAX } else { preferences.context },
        files: suggestions.change.files.par_iter().zip(&evidence.found.lines).filter_map(file).collect(),
    }))
}

fn rank(workspace: &Workspace, request: &SuggestRequest, settings: &Settings) -> Result<Suggestions> {
    rank_change(workspace, || load_change(workspace, &request.source, settings), settings, request.by_team)
}

/// What does not depend on the change is read while that is loaded.
pub(super) fn rank_change(
    workspace: &Workspace,
    load: impl FnOnce() -> Result<Change> + Send,
    settings: &Settings,
    by_team: bool,
) -> Result<Suggestions> {
    let (repo, cache) = (&workspace.repo, &workspace.cache);
    let inputs = workspace.ranking_inputs(&Snapshot::current(repo), settings, &workspace.store());
    let (sources, preferences) = (inputs.sources(), &settings.preferences);
    let gather = || {
        let change = load()?;
        let (found, declared) = rayon::join(
            || ChangeHistory::gather(&change, &sources, preferences),
            || DeclaredOwners::of_change(&change, repo, cache, &settings.ownership),
        );
        anyhow::Ok((change, found, declared))
    };
    let (change, found, (declared, warnings)) = rayon::join(gather, || inputs.history.recall_recent()).0?;
    if by_team && settings.profiles.iter().all(|profile| profile.team.is_none()) {
        repo.feedback().warn("nobody's team is known; name a table with --teams FILE, or set `team` under [[people]] in .reviewers.toml");
    }
    workspace.warn_of(warnings);
    rayon::join(
        || Suggestions::new(change, found?, declared, &sources, preferences),
        || workspace.wind_down(),
    )
    .0
}

fn load_change(workspace: &Workspace, source: &ChangeSource, settings: &Settings) -> Result<Change> {
    let (repo, cache, filter) = (&workspace.repo, &workspace.cache, &settings.filter);
    match source {
        ChangeSource::WorkingTree => Change::load(repo, cache, workspace.range(settings, None)?, filter),
        ChangeSource::Revision(head) => {
            Change::load(repo, cache, workspace.range(settings, Some(head))?, filter)
        }
        ChangeSource::Patch { name, bytes } => {
            let patch = Patch::read(repo, name, bytes, &settings.base.clone().unwrap_or_default())?;
            Change::of_patch(repo, cache, patch, filter)
        }
    }
}

/// Those with lines here come first, so that a short name is enough. Somebody else from the
/// history is no mistake: they just have no lines.
fn contributor(suggestions: &Suggestions, request: &SuggestRequest) -> Result<Option<PersonId>> {
    let Some(typed) = request.contributor.as_ref().filter(|_| !suggestions.change.files.is_empty()) else {
        return Ok(None);
    };
    let evidence = &suggestions.evidence;
    let mut writers: Vec<PersonId> = suggestions.tally.contributors.iter().map(|row| row.person).collect();
    for writer in evidence.found.lines.iter().flatten().filter_map(|&line| evidence.writer(line)) {
        writers.extend((!writers.contains(&writer)).then_some(writer));
    }
    let everybody: Vec<PersonId> = evidence.roster.ids().collect();
    match evidence.roster.search(typed, &everybody)[..] {
        [only] => Ok(Some(only)),
        _ => evidence.roster.pick(typed, &writers).map(Some),
    }
}
