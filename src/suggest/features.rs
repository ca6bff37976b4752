//! The numbers that a candidate is scored on.

use serde::Deserialize;

use super::change_history::NEARBY_LINE;
use super::involvement::{CommitRole, Involvement, LineParticipation, Participation, PersonHistory};
use super::{Candidate, Evidence};
use crate::people::PersonId;
use crate::words::DAY;

/// A kind of evidence that can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Signal {
    Blame,
    Authors,
    Reviews,
    Committers,
    Owners,
}

/// A set of signals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signals(u8);

impl Signals {
    pub fn all() -> Self {
        Self(u8::MAX)
    }

    pub fn only(signals: &[Signal]) -> Self {
        Self(signals.iter().fold(0, |bits, &signal| bits | 1 << signal as u8))
    }

    pub fn has(self, signal: Signal) -> bool {
        self.0 & 1 << signal as u8 != 0
    }
}

/// Which past commits count, and for how much.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relevance {
    Files,
    Directories,
    /// Paths that share rare words with the changed ones.
    SimilarPaths,
    Language,
    /// Those by the author of the change.
    Author,
    Anywhere,
    /// Those that are alike in the directories above their files.
    Area,
    /// Those that are alike in their subjects.
    Topic,
    /// Those that the author of the change reviewed.
    ReviewedByAuthor,
}

/// The ways in which a commit can bear on this very change, the most telling first.
pub const NEAR: [Relevance; 4] =
    [Relevance::Files, Relevance::Directories, Relevance::Author, Relevance::SimilarPaths];

/// A count of commits in which a series is little more than one vote. With a half-life in days.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Votes(CommitRole, Relevance, f64);

/// How a feature's value is worked out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Lines(CommitRole),
    /// With a half-life in days.
    Commits(CommitRole, Relevance, f64),
    VoteShare(Votes),
    VoteCount(Votes),
    WroteOften,
    Lately(CommitRole, Relevance),
    /// Whether they wrote any of the lines.
    WroteSome,
    /// How much of what they review is like this change.
    Focus,
    Owns,
    Active,
    ActiveHere,
    Present,
    /// How long ago the first act was.
    Tenure,
}

/// One number that a candidate is scored on.
pub struct Feature {
    /// Its key in the `[weights]` settings.
    pub name: &'static str,
    pub measure: Measure,
}

const fn feature(name: &'static str, measure: Measure) -> Feature {
    Feature { name, measure }
}

pub const FEATURES: [Feature; 30] = [
    feature("wrote-lines", Measure::Lines(CommitRole::Wrote)),
    feature("wrote-files", Measure::Commits(CommitRole::Wrote, Relevance::Files, 180.0)),
    feature("wrote-directories", Measure::Commits(CommitRole::Wrote, Relevance::Directories, 180.0)),
    feature("wrote-similar", Measure::Commits(CommitRole::Wrote, Relevance::SimilarPaths, 720.0)),
    feature("wrote-language", Measure::Commits(CommitRole::Wrote, Relevance::Language, 180.0)),
    feature("wrote-with-author", Measure::Commits(CommitRole::Wrote, Relevance::Author, 180.0)),
    feature("wrote-often", Measure::WroteOften),
    feature("wrote-some-lines", Measure::WroteSome),
    feature("wrote-area", Measure::VoteCount(Votes(CommitRole::Wrote, Relevance::Area, 365.0))),
    feature("wrote-topic", Measure::VoteShare(Votes(CommitRole::Wrote, Relevance::Topic, 60.0))),
    feature("wrote-anywhere", Measure::VoteCount(Votes(CommitRole::Wrote, Relevance::Anywhere, 60.0))),
    feature("reviewed-lines", Measure::Lines(CommitRole::Reviewed)),
    feature("reviewed-files", Measure::Commits(CommitRole::Reviewed, Relevance::Files, 180.0)),
    feature("reviewed-directories", Measure::Commits(CommitRole::Reviewed, Relevance::Directories, 180.0)),
    feature("reviewed-similar", Measure::Commits(CommitRole::Reviewed, Relevance::SimilarPaths, 180.0)),
    feature("reviewed-author", Measure::Commits(CommitRole::Reviewed, Relevance::Author, 60.0)),
    feature("reviewed-lately", Measure::Lately(CommitRole::Reviewed, Relevance::Anywhere)),
    feature("reviewed-author-lately", Measure::Lately(CommitRole::Reviewed, Relevance::Author)),
    feature("reviewed-area", Measure::VoteShare(Votes(CommitRole::Reviewed, Relevance::Area, 60.0))),
    feature("reviewed-topic", Measure::VoteShare(Votes(CommitRole::Reviewed, Relevance::Topic, 365.0))),
    feature("reviewed-focus", Measure::Focus),
    feature(
        "reviewed-by-author",
        Measure::VoteShare(Votes(CommitRole::Wrote, Relevance::ReviewedByAuthor, 60.0)),
    ),
    feature("reviewed-anywhere", Measure::VoteShare(Votes(CommitRole::Reviewed, Relevance::Anywhere, 60.0))),
    feature("landed-directories", Measure::Commits(CommitRole::Landed, Relevance::Directories, 180.0)),
    feature("landed-lately", Measure::Lately(CommitRole::Landed, Relevance::Anywhere)),
    feature("owns", Measure::Owns),
    feature("active", Measure::Active),
    feature("active-here", Measure::ActiveHere),
    feature("active-this-year", Measure::Present),
    feature("active-long", Measure::Tenure),
];

/// One value for each feature.
pub type Values = [f64; FEATURES.len()];

/// Somebody idle for longer has probably left.
pub const GONE_AFTER: i64 = 365 * DAY;
const LINE_HALF_LIFE: f64 = 730.0;
/// Added to the total that shares are taken of, so that a large share of very little work stays small.
const DOUBT: f64 = 0.05;
/// The cube of a share of one half.
const CLOSELY_ALIKE: f64 = 0.125;
/// The likeness of a commit that counts as one in the same area.
const TYPICAL_LIKENESS: f64 = 0.05;
/// Added to somebody's reviews, so that a single one does not make a specialist.
const FEW_VOTES: f64 = 2.0;
const IDLE_FOR_GOOD_DAYS: f64 = 3650.0;

impl Measure {
    /// `None` for activity, which is judged from whichever signals are on.
    pub fn signal(self) -> Option<Signal> {
        match self {
            Self::Lines(CommitRole::Wrote) | Self::WroteSome => Some(Signal::Blame),
            Self::VoteShare(Votes(_, Relevance::ReviewedByAuthor, _)) | Self::Focus => Some(Signal::Reviews),
            Self::VoteShare(Votes(role, ..)) | Self::VoteCount(Votes(role, ..)) => Some(role.signal()),
            Self::Lines(role) | Self::Commits(role, ..) | Self::Lately(role, _) => Some(role.signal()),
            Self::WroteOften => Some(Signal::Authors),
            Self::Owns => Some(Signal::Owners),
            Self::Tenure | Self::Active | Self::ActiveHere | Self::Present => None,
        }
    }

    /// Fitting may not go below this. Every signal must be able to decide when it is the only one,
    /// and in a small history one big author who left must not outrank those who stayed.
    pub fn least_weight(self) -> f64 {
        match self {
            Self::Present => 3.0,
            // Of two with the same record here, the one who is less busy elsewhere is the specialist.
            Self::VoteShare(Votes(_, Relevance::Anywhere, _))
            | Self::VoteCount(Votes(_, Relevance::Anywhere, _)) => f64::NEG_INFINITY,
            Self::Lines(_) | Self::Commits(_, Relevance::Files | Relevance::Directories, _) | Self::Owns => {
                0.25
            }
            _ => 0.05,
        }
    }

    /// Whether it says something about this change, rather than about being busy anywhere.
    pub fn is_local(self) -> bool {
        match self {
            Self::Commits(_, reach, _)
            | Self::Lately(_, reach)
            | Self::VoteShare(Votes(_, reach, _))
            | Self::VoteCount(Votes(_, reach, _)) => {
                !matches!(reach, Relevance::Language | Relevance::Anywhere)
            }
            Self::Lines(_) | Self::WroteSome | Self::Focus | Self::Owns | Self::ActiveHere => true,
            Self::WroteOften | Self::Active | Self::Present | Self::Tenure => false,
        }
    }

    fn is_share(self) -> bool {
        matches!(self, Self::Lines(_) | Self::Commits(..) | Self::VoteShare(_))
    }

    fn of(self, history: &PersonHistory, involvement: &Involvement) -> f64 {
        let commits = |role: CommitRole| history.commits.iter().filter(move |commit| commit.role == role);
        let line_ages = || history.lines.iter().map(|lines| lines.age);
        let ages = || history.commits.iter().map(|commit| commit.age).chain(line_ages());
        match self {
            Self::Lines(role) => history
                .lines
                .iter()
                .filter(|lines| lines.role == role)
                .map(|lines| worth_of_lines(lines) * involvement.paths.distinctiveness[lines.file])
                .sum(),
            Self::Commits(role, reach, half_life) => (commits(role)
                .map(|commit| (commit, reach.of(commit, involvement))))
            .filter(|(_, relevance)| *relevance > 0.0)
            .map(|(commit, relevance)| {
                relevance * decay(commit.age, half_life) / (commit.file_count as f64).sqrt()
            })
            .sum(),
            Self::VoteCount(votes @ Votes(_, Relevance::Area, _)) => {
                magnitude(votes.of(history, involvement) / TYPICAL_LIKENESS)
            }
            Self::VoteCount(votes) => magnitude(votes.of(history, involvement)),
            Self::VoteShare(votes) => votes.of(history, involvement),
            Self::Tenure => magnitude(ages().max().unwrap_or(0) as f64 / (30 * DAY) as f64),
            // One at about 150 recent commits.
            Self::WroteOften => {
                commits(CommitRole::Wrote).map(|commit| decay(commit.age, 180.0)).sum::<f64>().ln_1p() / 5.0
            }
            Self::Lately(role, reach) => freshness(
                commits(role).filter(|commit| reach.of(commit, involvement) > 0.0).map(|commit| commit.age),
            ),
            Self::WroteSome => f64::from(u8::from(involvement.lines_written(history) > 0)),
            Self::Focus => {
                let (alike, all) =
                    commits(CommitRole::Reviewed).fold((0.0, FEW_VOTES), |(alike, all), commit| {
                        let overlap = &involvement.overlaps[commit.index];
                        (
                            alike + commit.vote * overlap.area.midpoint(overlap.topic).powi(2),
                            all + commit.vote,
                        )
                    });
                (alike / all).sqrt()
            }
            Self::Owns => {
                let share =
                    |files: &[usize]| files.iter().map(|&file| involvement.paths.weights[file]).sum::<f64>();
                history
                    .owns
                    .iter()
                    .map(|ownership| ownership.strength * share(&ownership.files))
                    .sum::<f64>()
                    .min(1.0)
                    .sqrt()
            }
            Self::Active => freshness(ages()),
            Self::ActiveHere => {
                let here = history
                    .commits
                    .iter()
                    .filter(|commit| !involvement.overlaps[commit.index].directories_directly.is_empty());
                freshness(
                    here.map(|commit| commit.age)
                        .chain(involvement.telling_lines(history).map(|lines| lines.age)),
                )
            }
            Self::Present => f64::from(u8::from(ages().any(|age| age <= GONE_AFTER))),
        }
    }
}

impl Votes {
    fn of(self, history: &PersonHistory, involvement: &Involvement) -> f64 {
        let Self(role, reach, half_life) = self;
        let commits = history.commits.iter().filter(|commit| commit.role == role);
        (commits.map(|commit| (commit, reach.of(commit, involvement))))
            .filter(|(_, relevance)| *relevance > 0.0)
            .map(|(commit, relevance)| relevance * commit.vote * decay(commit.age, half_life))
            .sum()
    }
}

impl Relevance {
    /// Whether a commit may be counted in a reason of this kind.
    pub fn applies_to(self, commit: &Participation, involvement: &Involvement) -> bool {
        let overlap = &involvement.overlaps[commit.index];
        match self {
            Self::Files => !overlap.files.is_empty(),
            // Any two paths have the root in common.
            Self::Directories => {
                !overlap.directories_directly.is_empty() || overlap.directories_below.len() > 1
            }
            Self::SimilarPaths => self.of(commit, involvement) >= CLOSELY_ALIKE,
            _ => self.of(commit, involvement) > 0.0,
        }
    }

    pub fn of(self, commit: &Participation, involvement: &Involvement) -> f64 {
        let overlap = &involvement.overlaps[commit.index];
        match self {
            Self::Files => overlap.file_share,
            Self::Directories => overlap.closeness,
            Self::SimilarPaths => overlap.word_share,
            Self::Language => overlap.language_share,
            Self::Author => f64::from(u8::from(commit.is_by_author)),
            Self::Anywhere => 1.0,
            // Nearly all commits share some directory or word, so only a close likeness may count.
            Self::Area => overlap.area.powi(3),
            Self::Topic => overlap.topic.powi(2),
            Self::ReviewedByAuthor => f64::from(u8::from(commit.is_reviewed_by_author)),
        }
    }
}

fn worth_of_lines(lines: &LineParticipation) -> f64 {
    let size = lines.changed as f64 + NEARBY_LINE * lines.nearby as f64;
    (size / lines.width as f64).sqrt() * decay(lines.age, LINE_HALF_LIFE)
}

fn decay(age: i64, half_life_days: f64) -> f64 {
    (-(age as f64) / DAY as f64 / half_life_days).exp2()
}

/// One at about twenty.
fn magnitude(count: f64) -> f64 {
    count.ln_1p() / 3.0
}

/// One for today, falling with the logarithm of the days since.
fn freshness(ages: impl Iterator<Item = i64>) -> f64 {
    ages.min()
        .map_or(0.0, |age| (1.0 - (age as f64 / DAY as f64).ln_1p() / IDLE_FOR_GOOD_DAYS.ln_1p()).max(0.0))
}

/// Everybody but bots and the author who has any history that bears on the change.
pub fn candidates(evidence: &Evidence, involvement: &Involvement) -> Vec<Candidate> {
    let others = involvement
        .people
        .iter()
        .filter(|(person, _)| !evidence.authors.includes(**person) && !evidence.roster[**person].is_bot());
    let candidate = |(&person, history): (&PersonId, &PersonHistory)| Candidate {
        person,
        values: std::array::from_fn(|index| FEATURES[index].measure.of(history, involvement)),
        has_history_here: !history.lines.is_empty()
            || history.commits.iter().any(|commit| involvement.overlaps[commit.index].closeness > 0.0),
        knows_files: !involvement.files_touched(person).is_empty(),
        has_ground: involvement.telling_lines(history).next().is_some()
            || !history.owns.is_empty()
            || history
                .commits
                .iter()
                .any(|commit| NEAR.iter().any(|reach| reach.applies_to(commit, involvement))),
        score: 0.0,
    };
    let mut candidates: Vec<Candidate> = others.map(candidate).collect();
    // Somebody who only ever wrote unrelated code is a last resort.
    let is_relevant = |candidate: &Candidate| {
        let history = &involvement.people[&candidate.person];
        let bears = |commit: &Participation| {
            commit.role != CommitRole::Wrote || involvement.overlaps[commit.index].language_share > 0.0
        };
        candidate.has_history_here || !history.owns.is_empty() || history.commits.iter().any(bears)
    };
    if candidates.iter().any(is_relevant) {
        candidates.retain(is_relevant);
    }
    for (index, _) in FEATURES.iter().enumerate().filter(|(_, feature)| feature.measure.is_share()) {
        let total = DOUBT + candidates.iter().map(|candidate| candidate.values[index]).sum::<f64>();
        candidates
            .iter_mut()
            .for_each(|candidate| candidate.values[index] = (candidate.values[index] / total).sqrt());
    }
    candidates
}
