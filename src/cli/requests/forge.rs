//! Translating the arguments of the commands that talk to a forge.

use anyhow::Result;

use super::{Translator, with_policy};
use crate::cli::args::forge::{ForgeCommand, GithubArgs, GithubCommand, WriteArgs};
use crate::engine::{self, PullChoice, PullOptions, Writes};
use crate::forge;
use crate::render::English;
use crate::report::Report;

impl ForgeCommand {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Github(_) => "github",
        }
    }
}

impl Translator<'_> {
    pub(super) fn forge(&self, command: &ForgeCommand) -> Result<Report> {
        match command {
            ForgeCommand::Github(args) => self.github(args),
        }
    }

    fn github(&self, args: &GithubArgs) -> Result<Report> {
        let forge = forge::connect_to_github(&self.workspace.repo)?;
        if let Some(GithubCommand::Sync { limit }) = args.command {
            return engine::sync(self.workspace, &*forge, limit).map(Report::Sync);
        }
        let WriteArgs { comment, request, assign, status, labels, dismiss_stale } = args.writes;
        let options = PullOptions {
            flags: with_policy(&args.policy, self.ranking(&args.ranking)?),
            writes: Writes { comment, request, assign, status, labels, dismiss_stale },
            dry_run: args.dry_run,
            quiet: args.quiet,
            mention_limit: args.mention_limit,
            status_context: args.status_context.clone(),
            texts: &English,
        };
        let choice = if args.all_open {
            PullChoice::AllOpen
        } else {
            args.pr.map_or(PullChoice::Current, PullChoice::Number)
        };
        engine::pull_requests(self.workspace, &*forge, choice, &options)
    }
}
