//! Settings, merged once. Strongest first: git config, `.reviewers.toml`, `.mention-bot`.

mod git_config;
mod layer;
mod mention_bot;
mod values;

use anyhow::{Context, Result};

use crate::change::FileFilter;
use crate::limits;
use crate::owners::{Dialect, Lookup};
use crate::people::{Profile, Selector, mentioned, read_team_table};
use crate::policy;
use crate::repo::Snapshot;
use crate::suggest::{PathReviewers, Preferences, Signals};
use crate::text::TextFile;
pub use git_config::cache_limit;
use layer::{Layer, PathRule};
pub use mention_bot::MentionBot;
pub use values::Span;

const FILE_NAME: &str = ".reviewers.toml";

#[derive(Default)]
pub struct Settings {
    pub base: Option<String>,
    pub preferences: Preferences,
    pub filter: FileFilter,
    /// Strongest first.
    pub profiles: Vec<Profile>,
    pub bots: Vec<Selector>,
    pub dialects: Vec<Dialect>,
    pub check: policy::Options,
    pub mention_bot: Option<MentionBot>,
}

impl Settings {
    pub fn load(files: &Snapshot) -> Result<Self> {
        let repo = files.repo();
        let mut settings = Self::default();
        if let Some(bot) = MentionBot::load(files)? {
            bot.apply(&mut settings)?;
            settings.mention_bot = Some(bot);
        }
        if let Some(file) = files.text(FILE_NAME, limits::SETTINGS_BYTES)? {
            // A tracked file may name only another tracked file.
            settings.add(file.toml()?, |path| {
                let inside = crate::paths::resolve("", path)
                    .with_context(|| format!("{FILE_NAME}: `teams` must be a file in the repository"))?;
                files.text(&inside, limits::LIST_BYTES)?.with_context(|| {
                    format!("{FILE_NAME}: `teams` names {path}, which is not in the repository")
                })
            })?;
        }
        let layer = git_config::layer(repo.config())?;
        settings.add(layer, |path| {
            TextFile::open(&repo.configured_path(path), limits::LIST_BYTES, repo.feedback())
        })?;
        Ok(settings)
    }

    pub fn lookup(&self) -> Lookup {
        if self.dialects.is_empty() { Lookup::Detect } else { Lookup::Only(self.dialects.clone()) }
    }

    /// Adds a stronger layer. Single values and `allow` replace; other lists add up.
    fn add(&mut self, layer: Layer, read: impl Fn(&str) -> Result<TextFile>) -> Result<()> {
        let selectors = |names: Vec<String>| names.into_iter().map(|name| Selector::new(&name));
        let preferences = &mut self.preferences;
        self.base = layer.base.or(self.base.take());
        preferences.max = layer.max.unwrap_or(preferences.max);
        preferences.context = layer.context.unwrap_or(preferences.context);
        preferences.scope = layer.scope.unwrap_or(preferences.scope);
        preferences.signals = layer.signals.as_deref().map_or(preferences.signals, Signals::only);
        preferences.active_within = layer.active_within.map(Span::seconds).or(preferences.active_within);
        preferences.spread = layer.spread.unwrap_or(preferences.spread);
        preferences.weights = layer.weights.or(preferences.weights.take());
        preferences.exclude.extend(selectors(layer.exclude));
        if !layer.allow.is_empty() {
            preferences.allow = selectors(layer.allow).collect();
        }
        preferences.always.extend(layer.always.into_iter().map(path_reviewers));
        preferences.fallback.extend(layer.fallback.into_iter().map(path_reviewers));
        self.bots.extend(selectors(layer.bots));
        self.filter.ignored.extend(values::globs(layer.ignore));
        if !layer.dialect.0.is_empty() {
            self.dialects = layer.dialect.0;
        }
        let check = &mut self.check;
        check.format = layer.policy.or(check.format);
        check.mode = layer.check.mode.unwrap_or(check.mode);
        check.staleness = layer.check.stale.or(check.staleness);
        check.discount_contributors =
            layer.check.discount_contributors.unwrap_or(check.discount_contributors);
        check.warn_paths.extend(values::globs(layer.check.warn_paths));
        let table = layer.teams.map(|path| read_team_table(&read(&path)?)).transpose()?;
        self.profiles
            .splice(0..0, layer.people.into_iter().map(|person| person.0).chain(table.into_iter().flatten()));
        Ok(())
    }
}

fn path_reviewers(rule: PathRule) -> PathReviewers {
    PathReviewers {
        paths: values::globs(rule.paths),
        reviewers: rule.reviewers.iter().map(|name| mentioned(name)).collect(),
        unless_own_team: false,
    }
}
