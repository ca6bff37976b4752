//! Who did what near a change: the facts that both the score and the reasons are drawn from.

use std::collections::{BTreeMap, BTreeSet};

use smallvec::SmallVec;

use super::changed_paths::ChangedPaths;
use super::overlap::Overlap;
use super::{Evidence, Preferences, Signal};
use crate::change::Change;
use crate::history::{Detour, Summary};
use crate::owners::{Role, Source};
use crate::people::{PersonId, Roster};
use crate::repo::ObjectId;
use crate::words::DAY;

/// A commit to more files than this shows no knowledge of any one of them.
pub const SWEEPING: usize = 50;

/// Each of one author's `n` commits of one day counts for `n` to this power.
const SERIES_DISCOUNT: f64 = -0.7;

/// What somebody did for a commit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CommitRole {
    Wrote,
    Reviewed,
    /// Committed or merged somebody else's work.
    Landed,
}

impl CommitRole {
    fn time_in(self, commit: &Summary) -> i64 {
        match self {
            Self::Wrote => commit.written_at,
            Self::Reviewed => commit.reviewed_at(),
            Self::Landed => commit.node.time,
        }
    }

    pub fn signal(self) -> Signal {
        match self {
            Self::Wrote => Signal::Authors,
            Self::Reviewed => Signal::Reviews,
            Self::Landed => Signal::Committers,
        }
    }
}

/// Everybody but bots who had a part in a commit, given the merge that brought it in.
pub fn roles_in(
    commit: &Summary,
    merge: Option<&Summary>,
    roster: &Roster,
) -> SmallVec<[(PersonId, CommitRole); 4]> {
    let author = roster.id_of(&commit.author);
    let writers = [&commit.author].into_iter().chain(&commit.coauthors).map(|who| (who, CommitRole::Wrote));
    let reviewers = commit
        .reviewers
        .iter()
        .chain(merge.into_iter().flat_map(|merge| &merge.reviewers))
        .map(|who| (who, CommitRole::Reviewed));
    let landers = [&commit.committer]
        .into_iter()
        .chain(merge.map(|merge| &merge.author))
        .map(|who| (who, CommitRole::Landed));
    let people =
        writers.chain(reviewers).chain(landers).filter_map(|(who, role)| Some((roster.id_of(who)?, role)));
    let counts = |&(person, role): &(PersonId, CommitRole)| {
        !roster[person].is_bot() && (role == CommitRole::Wrote || Some(person) != author)
    };
    let mut roles: SmallVec<_> = people.filter(counts).collect();
    roles.sort_unstable();
    roles.dedup();
    roles
}

/// One person's role in one recent commit.
pub struct Participation {
    pub role: CommitRole,
    /// The commit's place in the log and among the overlaps.
    pub index: usize,
    /// Seconds before now.
    pub age: i64,
    pub file_count: usize,
    /// Below one for a commit of a series, which is one piece of work and one review.
    pub vote: f64,
    /// The author of the change reviewed the commit.
    pub is_reviewed_by_author: bool,
    /// The commit was by the author of the change.
    pub is_by_author: bool,
}

/// A part in the commit that some of the blamed lines are from.
pub struct LineParticipation {
    pub role: CommitRole,
    pub file: usize,
    pub changed: usize,
    pub nearby: usize,
    pub age: i64,
    pub width: usize,
    /// Why the tally gives these lines to somebody else.
    pub detour: Option<Detour>,
    /// False for a co-author, whom the tally does not credit.
    pub is_sole_credit: bool,
}

/// Being named as an owner of some changed files.
pub struct OwnershipMatch {
    pub source: Source,
    pub files: Vec<usize>,
    /// Less when it is shared with many, or comes from a rule far above the files.
    pub strength: f64,
}

/// All that one person has done or owns that bears on a change.
#[derive(Default)]
pub struct PersonHistory {
    pub commits: Vec<Participation>,
    pub lines: Vec<LineParticipation>,
    pub owns: Vec<OwnershipMatch>,
}

/// Everybody's history with the code that a change touches.
pub struct Involvement<'a> {
    pub paths: &'a ChangedPaths,
    pub overlaps: &'a [Overlap],
    /// Only what the chosen signals show.
    pub people: BTreeMap<PersonId, PersonHistory>,
}

impl<'a> Involvement<'a> {
    pub fn new(change: &Change, evidence: &'a Evidence, preferences: &Preferences) -> Self {
        let (paths, overlaps) = (&evidence.found.paths, &evidence.found.overlaps);
        let mut involvement = Self { paths, overlaps, people: BTreeMap::new() };
        if involvement.paths.directories.is_empty() {
            return involvement;
        }
        involvement.add_commits(evidence, preferences);
        involvement.add_lines(change, evidence, preferences);
        if preferences.signals.has(Signal::Owners) {
            involvement.add_ownership(evidence);
        }
        involvement
    }

    fn add_commits(&mut self, evidence: &Evidence, preferences: &Preferences) {
        let Evidence { found, roster, authors, .. } = evidence;
        let series = |commit: &Summary| (roster.id_of(&commit.author), commit.node.time / DAY);
        let mut lengths: foldhash::HashMap<_, u32> = Default::default();
        let plain = found.log.commits.iter().filter(|commit| commit.footprint.is_some());
        plain.for_each(|commit| *lengths.entry(series(&commit.summary)).or_default() += 1);
        for (index, commit) in found.log.commits.iter().enumerate() {
            let Some(footprint) = &commit.footprint else { continue };
            if footprint.is_pure_move() || found.mechanical.contains(&commit.id) {
                continue;
            }
            let roles = roles_in(&commit.summary, found.log.merge_of(commit), roster);
            let is_by_author =
                roles.iter().any(|&(person, role)| role == CommitRole::Wrote && authors.includes(person));
            let is_reviewed_by_author = preferences.signals.has(Signal::Reviews)
                && roles
                    .iter()
                    .any(|&(person, role)| role == CommitRole::Reviewed && authors.includes(person));
            let vote = f64::from(lengths[&series(&commit.summary)]).powf(SERIES_DISCOUNT);
            for (person, role) in roles.into_iter().filter(|(_, role)| preferences.signals.has(role.signal()))
            {
                self.people.entry(person).or_default().commits.push(Participation {
                    role,
                    index,
                    age: (found.now - role.time_in(&commit.summary)).max(0),
                    file_count: footprint.file_count.max(1),
                    vote,
                    is_reviewed_by_author,
                    is_by_author,
                });
            }
        }
    }

    fn add_lines(&mut self, change: &Change, evidence: &Evidence, preferences: &Preferences) {
        let Evidence { found, roster, .. } = evidence;
        let author_of = |id: ObjectId| roster.id_of(&found.commits.get(&id)?.summary.author);
        for (index, (file, lines)) in change.files.iter().zip(&found.credited).enumerate() {
            let tallied = &found.lines[index];
            let mut counts: BTreeMap<(ObjectId, Option<Detour>), (usize, usize)> = BTreeMap::new();
            for line in lines {
                let in_tally = tallied.binary_search_by_key(&line.line, |tallied| tallied.line).ok();
                let is_as_tallied =
                    || in_tally.and_then(|place| evidence.writer(tallied[place])) == author_of(line.commit);
                let (changed, nearby) =
                    counts.entry((line.commit, line.detour.filter(|_| !is_as_tallied()))).or_default();
                *(if file.changes_line(line.line) { changed } else { nearby }) += 1;
            }
            for ((id, detour), (changed, nearby)) in counts {
                let Some(commit) = found.commits.get(&id) else { continue };
                for (person, role) in roles_in(&commit.summary, None, roster) {
                    let is_writer = role == CommitRole::Wrote;
                    if preferences.signals.has(if is_writer { Signal::Blame } else { role.signal() }) {
                        self.people.entry(person).or_default().lines.push(LineParticipation {
                            role,
                            file: index,
                            changed,
                            nearby,
                            age: (found.now - role.time_in(&commit.summary)).max(0),
                            width: commit.width,
                            detour,
                            is_sole_credit: !is_writer || Some(person) == author_of(id),
                        });
                    }
                }
            }
        }
    }

    fn add_ownership(&mut self, evidence: &Evidence) {
        for owned in &evidence.declared.owned_files {
            let mut files: Vec<usize> =
                owned.files.iter().filter_map(|path| self.paths.file_at(path)).collect();
            files.dedup();
            let mut named = BTreeSet::new();
            for (distance, rule) in owned.rules.iter().enumerate().filter(|_| !files.is_empty()) {
                let owners = rule.owners.iter().filter(|owner| owner.role != Role::Notified);
                let people: BTreeSet<PersonId> =
                    owners.flat_map(|owner| evidence.people_behind(owner)).collect();
                let is_catch_all =
                    rule.directory.is_empty() && rule.pattern.text.trim_matches(['*', '/', '.']).is_empty();
                let strength = if is_catch_all { 0.1 } else { 1.0 }
                    / (people.len() as f64).sqrt()
                    / (1.0 + distance as f64).sqrt();
                for person in people.into_iter().filter(|&person| named.insert(person)) {
                    self.people.entry(person).or_default().owns.push(OwnershipMatch {
                        source: rule.source.clone(),
                        files: files.clone(),
                        strength,
                    });
                }
            }
        }
    }

    /// The share of recent commits in which somebody had this part.
    pub fn prevalence(&self, role: CommitRole) -> f64 {
        let (mut with_role, mut with_any) =
            (vec![false; self.overlaps.len()], vec![false; self.overlaps.len()]);
        for commit in self.people.values().flat_map(|history| &history.commits) {
            with_role[commit.index] |= commit.role == role;
            with_any[commit.index] = true;
        }
        let count = |commits: Vec<bool>| commits.into_iter().filter(|&has| has).count();
        count(with_role) as f64 / count(with_any).max(1) as f64
    }

    /// How many of the lines in question somebody wrote, as against co-wrote.
    pub fn lines_written(&self, history: &PersonHistory) -> usize {
        let written = self
            .telling_lines(history)
            .filter(|lines| lines.role == CommitRole::Wrote && lines.is_sole_credit);
        written.map(|lines| lines.changed + lines.nearby).sum()
    }

    /// Somebody's lines, without those in files that everybody touches.
    pub fn telling_lines<'h>(
        &self,
        history: &'h PersonHistory,
    ) -> impl Iterator<Item = &'h LineParticipation> {
        history.lines.iter().filter(|lines| self.paths.is_telling(lines.file))
    }

    /// The changed files that somebody has worked on themselves.
    pub fn files_touched(&self, person: PersonId) -> BTreeSet<usize> {
        let Some(history) = self.people.get(&person) else { return BTreeSet::new() };
        let focused = history.commits.iter().filter(|commit| commit.file_count <= SWEEPING);
        let by_commits = focused.flat_map(|commit| self.overlaps[commit.index].files.iter().copied());
        by_commits.chain(self.telling_lines(history).map(|lines| lines.file)).collect()
    }

    /// The changed files that somebody has worked on, the ones they own, and the ones in directories that they have worked in.
    pub fn files_known(&self, person: PersonId) -> BTreeSet<usize> {
        let mut files = self.files_touched(person);
        if let Some(history) = self.people.get(&person) {
            let focused = history.commits.iter().filter(|commit| commit.file_count <= SWEEPING);
            let directories: BTreeSet<usize> = focused
                .flat_map(|commit| self.overlaps[commit.index].directories_directly.iter().copied())
                .collect();
            // Files in the root have little to do with each other.
            let directories = directories
                .into_iter()
                .map(|place| &self.paths.directories[place])
                .filter(|place| !place.path.is_empty());
            files.extend(directories.flat_map(|place| &place.files));
            files.extend(history.owns.iter().flat_map(|ownership| &ownership.files));
        }
        files
    }
}
