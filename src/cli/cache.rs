//! `git reviewers cache`.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use serde_json::json;

use super::Answer;
use super::args::{CacheAction, Format};
use super::session::Session;
use crate::change::{Skips, likely_tips};
use crate::github::Store;
use crate::history::{Beyond, ForgeReviews, History, IgnoredRevisions, Window};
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
    let settings = session.settings()?;
    let tips = likely_tips(repo, settings.base.as_deref());
    let Some(&tip) = tips.first() else { bail!("there are no commits to index yet") };
    let history = History::new(repo, &session.cache, ForgeReviews::default());
    let started = Instant::now();
    let indexed = history.build_index(&tips);
    let deadline = started + time_allowed(started.elapsed());
    // Twice the window, so that a branch from some way back finds its own inside.
    let log = history.log(tip, Window { commits: 2 * WINDOW, people: Beyond::Nothing });
    let files = Snapshot::of_commit(repo, tip)?;
    Ownership::load(&files, &session.cache, &[], &Lookup::Detect)?;
    session.cache.save().context("cannot write the cache")?;
    let mut done = format!("Indexed {} ({} new).", count(indexed.commits, "commit"), indexed.added);

    // Through git no time is to spare, and a partial clone would fetch every version of every file.
    if repo.is_read_directly() {
        let mut paths = log.busiest_paths();
        let skips = Skips::load(paths.iter().map(|path| path.as_bytes()), &settings.filter, &files);
        paths.retain(|path| skips.of(path.as_bytes()).is_none());
        let (cache, ignored) = (session.cache.reopened(), IgnoredRevisions::load(&Snapshot::current(repo)));
        let history = History::new(repo, &cache, ForgeReviews::default());
        let blamed = history.blame_ahead(tip, &paths, &ignored, deadline);
        cache.save().context("cannot write the cache")?;
        done += &format!(" Blamed {} ahead of time.", count(blamed, "file"));
    }
    Ok(done + "\n")
}

/// For the whole build, which is to take less than twice as long as `git commit-graph write
/// --changed-paths`. Indexing takes about a quarter of git's time, or half on one thread.
fn time_allowed(indexing: Duration) -> Duration {
    indexing.mul_f64(if rayon::current_num_threads() > 1 { 5.5 } else { 3.0 })
}
