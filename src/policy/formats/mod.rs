//! One front end per format, and finding which a repository uses.

mod codeowners_plus;
mod lgtm;
mod ownership;
mod pull_reviewer;
mod pullapprove;
mod review_bot;

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Context, Expression, Policy, Requirement};
use crate::limits::SETTINGS_BYTES;
use crate::owners::{Dialect, Lookup, Ownership, Source};
use crate::text::TextFile;
pub use lgtm::is_sign_off;
pub use pullapprove::is_large;

/// In the order in which they are looked for.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    Pullapprove,
    ReviewBot,
    PullReviewer,
    CodeownersPlus,
    Github,
    Gitlab,
    Bitbucket,
    Gitea,
    Kubernetes,
    Chromium,
    #[value(alias = "owners-lgtm")]
    #[serde(alias = "owners-lgtm")]
    Lgtm,
    OwnersSections,
    OwnersRegex,
    Maintainers,
    Codenotify,
}

impl Format {
    pub fn name(self) -> String {
        crate::words::name_of(&self)
    }

    pub fn dialect(self) -> Option<Dialect> {
        match self {
            Self::Lgtm => Some(Dialect::OwnersLgtm),
            _ => clap::ValueEnum::from_str(&self.name(), false).ok(),
        }
    }

    /// Every format that the repository has files for. `lookup` settles ambiguous dialects.
    pub fn detect(context: &Context, lookup: &Lookup) -> Result<Vec<Self>> {
        let ownership = Ownership::load(context.files, context.cache, &context.paths, lookup)?;
        let mut found = Vec::new();
        for &format in <Self as clap::ValueEnum>::value_variants() {
            let is_present = match format {
                Self::Pullapprove => pullapprove::is_present(context),
                Self::ReviewBot => context.files.text(review_bot::FILE, SETTINGS_BYTES)?.is_some(),
                Self::PullReviewer => pull_reviewer::find(context)?
                    .is_some_and(|file| file.entries().any(|(_, line)| line.starts_with("rules:"))),
                _ => format.dialect().is_some_and(|dialect| ownership.has(dialect)),
            };
            found.extend(is_present.then_some(format));
        }
        // A file too broken to read has no dialect, and must not pass for having no rules.
        if found.first().is_none_or(|format| format.dialect().is_some()) {
            ownership::refuse_unreadable(&ownership, context, |problem| {
                ownership.files.iter().all(|(file, _)| **file != *problem.source.file)
            })?;
        }
        Ok(found)
    }

    /// An error means that the policy is broken.
    pub fn load(self, context: &Context) -> Result<Policy> {
        let Some(dialect) = self.dialect() else {
            return match self {
                Self::Pullapprove => pullapprove::load(context),
                Self::ReviewBot => review_bot::load(context),
                _ => pull_reviewer::load(context),
            };
        };
        let rules = ownership::read(context, context.files, dialect)?;
        let lives_in_one_place =
            matches!(self, Self::Github | Self::Gitlab | Self::Bitbucket | Self::Gitea | Self::Maintainers);
        if rules.files.is_empty()
            && self != Self::Lgtm
            && (lives_in_one_place || context.files.paths_named(dialect.file_name())?.is_empty())
        {
            bail!("there is no {} file for the `{}` policy", dialect.file_name(), self.name());
        }
        match self {
            Self::CodeownersPlus => codeowners_plus::load(context, &rules),
            Self::Lgtm => Ok(lgtm::load(context, &rules)),
            _ => Ok(ownership::load(context, &rules, self)),
        }
    }
}

/// A key that we do not know may tighten the rules, so each leaves the verdict undetermined.
fn unknown_keys(file: &TextFile, from_line: usize, table: &Value, known: &[&str]) -> Vec<Requirement> {
    let keys = table
        .as_object()
        .into_iter()
        .flatten()
        .map(|(key, _)| key)
        .filter(|key| !known.contains(&key.as_str()));
    let requirement = |key: &String| {
        let why = format!(
            "the key `{key}` cannot be honoured{}",
            crate::words::spelling_hint(key, known.iter().copied())
        );
        Requirement::new(
            UNKNOWN_KEY,
            Source::new(&file.name, file.line_with(key, from_line)),
            Vec::new(),
            Expression::Unknown(why),
        )
    };
    keys.map(requirement).collect()
}

const UNKNOWN_KEY: &str = "unknown key";

impl Policy {
    /// Keys that `--validate` should fail on, each with its file and line.
    pub fn unknown_keys(&self) -> Vec<String> {
        let flagged = self.requirements.iter().filter(|requirement| requirement.name == UNKNOWN_KEY);
        flagged
            .filter_map(|found| {
                if let Expression::Unknown(why) = &found.expression {
                    Some(format!("{}: {why}", found.source))
                } else {
                    None
                }
            })
            .collect()
    }
}

/// A waiver from a condition that may be unknown.
fn waiver_if(holds: Option<bool>, why: &str) -> Option<(String, Expression)> {
    match holds {
        Some(false) => None,
        Some(true) => Some((why.to_owned(), Expression::ALWAYS)),
        None => Some((why.to_owned(), Expression::Unknown(format!("cannot tell whether {why}")))),
    }
}

/// `or` and `and` over conditions that may be unknown.
fn any_holds(conditions: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let all: Vec<Option<bool>> = conditions.into_iter().collect();
    if all.contains(&Some(true)) { Some(true) } else { (!all.contains(&None)).then_some(false) }
}

fn all_hold(conditions: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    any_holds(conditions.into_iter().map(|holds| holds.map(|holds| !holds))).map(|any_fails| !any_fails)
}
