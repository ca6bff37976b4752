//! The commands that talk to a forge.

use clap::{Args, Subcommand};

use super::{PolicyArgs, RankingArgs};
use crate::settings::Span;

#[derive(Subcommand)]
pub enum ForgeCommand {
    /// Report on a GitHub pull request, or act on it
    Github(GithubArgs),
    /// Report on a GitLab merge request, or act on it
    Gitlab(GitlabArgs),
}

#[derive(Args)]
pub struct WriteArgs {
    /// Keep one comment up to date
    #[arg(long)]
    pub comment: bool,
    /// Ask the suggested and the needed people and teams to review
    #[arg(long)]
    pub request: bool,
    /// Assign those people
    #[arg(long)]
    pub assign: bool,
    /// Publish the verdict as a commit status
    #[arg(long)]
    pub status: bool,
    /// Add and remove the policy's labels
    #[arg(long)]
    pub labels: bool,
    /// Dismiss the approvals that have gone stale
    #[arg(long)]
    pub dismiss_stale: bool,
    /// Ask the next best person, once, when a request has had no response for this long, such as 3d
    #[arg(long, value_name = "SPAN", value_parser = patience)]
    pub replace_after: Option<Span>,
}

fn patience(text: &str) -> anyhow::Result<Span> {
    let span: Span = text.parse()?;
    anyhow::ensure!(span.seconds() > 0, "people need at least 1d to respond");
    Ok(span)
}

#[derive(Args)]
#[command(args_conflicts_with_subcommands = true)]
pub struct GithubArgs {
    #[command(subcommand)]
    pub command: Option<PastCommand>,
    /// The pull request [default: the Actions event's, or the current branch's]
    #[arg(long, value_name = "N")]
    pub pr: Option<u64>,
    /// Every open pull request, as in a scheduled workflow
    #[arg(long, conflicts_with = "pr")]
    pub all_open: bool,
    #[command(flatten)]
    pub pull: PullArgs,
}

#[derive(Args)]
#[command(args_conflicts_with_subcommands = true)]
pub struct GitlabArgs {
    #[command(subcommand)]
    pub command: Option<PastCommand>,
    /// The merge request [default: the pipeline's, or the current branch's]
    #[arg(long, value_name = "N")]
    pub mr: Option<u64>,
    /// Every open merge request, as in a scheduled pipeline
    #[arg(long, conflicts_with = "mr")]
    pub all_open: bool,
    #[command(flatten)]
    pub pull: PullArgs,
}

#[derive(Args)]
pub struct PullArgs {
    #[command(flatten)]
    pub writes: WriteArgs,
    /// Print the writes instead of making them
    #[arg(long)]
    pub dry_run: bool,
    /// Fetch the commits that this clone lacks, without checking any out
    #[arg(long)]
    pub fetch: bool,
    /// Neither comment, request nor assign
    #[arg(long)]
    pub quiet: bool,
    /// Mention nobody if the comment would mention more people
    #[arg(long, value_name = "N", default_value_t = 20, hide_short_help = true)]
    pub mention_limit: usize,
    /// The name of the commit status
    #[arg(long, value_name = "NAME", default_value = "git-reviewers", hide_short_help = true)]
    pub status_context: String,
    #[command(flatten)]
    pub policy: PolicyArgs,
    #[command(flatten)]
    pub ranking: RankingArgs,
}

#[derive(Subcommand)]
pub enum PastCommand {
    /// Fetch the reviews of past pull or merge requests, for ranking and for evaluate
    Sync {
        /// How many of the latest closed ones to look at
        #[arg(long, value_name = "N", default_value_t = 500)]
        limit: usize,
    },
}
