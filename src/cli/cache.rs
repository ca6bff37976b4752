//! `git reviewers cache`.

use anyhow::{Context, Result, bail};
use serde_json::json;

use super::Answer;
use super::args::{CacheAction, Format};
use super::session::Session;
use crate::change::likely_tips;
use crate::github::Store;
use crate::history::{Beyond, ForgeReviews, History, Window};
use crate::limits::size_text;
use crate::owners::{Lookup, Ownership};
use crate::render::{self, for_terminal};
use crate::repo::Snapshot;
use crate::suggest::WINDOW;
use crate::words::count;

pub fn run(session: &Session, action: &CacheAction) -> Result<Answer> {
    let format = session.format("cache", &[Format::Markdown, Format::Raw])?;
    let done = match action {
        CacheAction::Build => build(session)?,
        CacheAction::Clear { all } => {
            session.folder.clear().context("cannot clear the cache")?;
            if *all {
                Store::remove(&session.folder).context("cannot remove the data from GitHub")?;
            }
            "Cleared the cache.\n".to_owned()
        }
        CacheAction::Status => String::new(),
    };
    let (usage, store) = (session.folder.usage(), Store::load(&session.folder).unwrap_or_default());
    let path = session.folder.directory().display().to_string();
    if format == Format::Raw {
        let github = json!({"pulls": store.pull_count(), "logins": store.logins.len()});
        let status = json!({"path": path, "entries": usage.entries, "files": usage.files, "bytes": usage.bytes, "limit": usage.limit, "github": github});
        return Ok(Answer::new(render::json(status, &session.warnings())));
    }
    let (size, limit) = (size_text(usage.bytes as usize), size_text(usage.limit as usize));
    let mut text =
        format!("{done}{}: {} entries, {size} of at most {limit}.\n", for_terminal(&path), usage.entries);
    if store != Store::default() {
        let (pulls, logins) = (count(store.pull_count(), "pull request"), count(store.logins.len(), "login"));
        text += &format!("Kept from GitHub: {pulls} and {logins} (`cache clear --all` removes them).\n");
    }
    Ok(Answer::new(text))
}

fn build(session: &Session) -> Result<String> {
    let repo = &session.repo;
    if session.global.no_cache {
        bail!("`cache build` and --no-cache contradict each other");
    }
    let tips = likely_tips(repo, session.settings()?.base.as_deref());
    let Some(&tip) = tips.first() else { bail!("there are no commits to index yet") };
    let history = History::new(repo, &session.cache, ForgeReviews::default());
    let indexed = history.build_index(&tips);
    // Twice the window, so that a branch from some way back finds its own inside.
    history.log(tip, Window { commits: 2 * WINDOW, people: Beyond::Nothing });
    Ownership::load(&Snapshot::of_commit(repo, tip)?, &session.cache, &[], &Lookup::Detect)?;
    session.cache.save().context("cannot write the cache")?;
    Ok(format!("Indexed {} ({} new).\n", count(indexed.commits, "commit"), indexed.added))
}
