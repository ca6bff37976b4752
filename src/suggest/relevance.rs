//! How much each past commit counts towards a feature.

use super::involvement::{CommitRole, Involvement, Participation, PersonHistory, decay};

/// The cube of a share of one half.
const CLOSELY_ALIKE: f32 = 0.125;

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
    /// The same, where a slight likeness counts too.
    WiderArea,
    /// Those that are alike in their subjects.
    Topic,
    /// Those that are alike in both.
    Alike,
    /// Those that the author of the change reviewed.
    ReviewedByAuthor,
}

/// The ways in which a commit can bear on this very change, the most telling first.
pub const NEAR: [Relevance; 4] =
    [Relevance::Files, Relevance::Directories, Relevance::Author, Relevance::SimilarPaths];

/// A count of commits in which a series is little more than one vote. With a half-life in days.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Votes(pub CommitRole, pub Relevance, pub f32);

impl Votes {
    pub fn of(self, history: &PersonHistory, involvement: &Involvement) -> f64 {
        let Self(role, reach, half_life) = self;
        reach.sum(history.commits_as(role), involvement, |commit| commit.vote * decay(commit.age, half_life))
    }
}

impl Relevance {
    /// Whether a commit may be counted in a reason of this kind.
    pub fn applies_to(self, commit: &Participation, involvement: &Involvement) -> bool {
        let overlap = involvement.overlap(commit);
        match self {
            Self::Files => !overlap.files.is_empty(),
            Self::Directories => {
                !overlap.directories_directly.is_empty() || !overlap.directories_below.is_empty()
            }
            Self::SimilarPaths => self.of(commit, involvement) >= CLOSELY_ALIKE,
            _ => self.of(commit, involvement) > 0.0,
        }
    }

    #[inline]
    pub fn of(self, commit: &Participation, involvement: &Involvement) -> f32 {
        let overlap = involvement.overlap(commit);
        match self {
            Self::Files => overlap.file_share,
            Self::Directories => overlap.closeness,
            Self::SimilarPaths => overlap.word_share,
            Self::Language => overlap.language_share,
            Self::Author => commit.is_by_author.into(),
            Self::Anywhere => 1.0,
            // Nearly all commits share some directory or word, so only a close likeness may count.
            Self::Area => overlap.area.powi(3),
            Self::WiderArea => overlap.area,
            Self::Topic => overlap.topic.powi(2),
            Self::Alike => overlap.area.midpoint(overlap.topic).powi(2),
            Self::ReviewedByAuthor => commit.is_reviewed_by_author.into(),
        }
    }

    /// What these commits are worth together, each by its relevance.
    pub fn sum(
        self,
        commits: &[Participation],
        involvement: &Involvement,
        worth: impl Fn(&Participation) -> f32,
    ) -> f64 {
        let relevant = commits.iter().map(|commit| (commit, self.of(commit, involvement)));
        relevant
            .filter(|(_, relevance)| *relevance > 0.0)
            .map(|(commit, relevance)| relevance * worth(commit))
            .sum::<f32>()
            .into()
    }
}
