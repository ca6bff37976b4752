//! Flags, settings, and one file per command.

mod args;
mod audit;
mod cache;
mod check;
mod evaluate;
mod github;
mod judging;
mod manual;
mod owners;
mod review;
mod session;
mod settings;
mod setup;
mod terminal;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Result;

use crate::feedback::Feedback;
use args::{Cli, Command, Format};
use session::Session;
use terminal::{ProgressBar, Terminal};

enum Outcome {
    Answered,
    /// `check` or `audit` found what it was asked to fail on.
    Failed,
    /// Part of the work failed. The answer says what was done.
    Incomplete(String),
}

/// What a command has to show.
struct Answer {
    text: String,
    /// Goes to standard error: why a list for programs is empty, or statistics.
    remarks: Vec<String>,
    outcome: Outcome,
    /// A shell command, when the text should go through it.
    pager: Option<String>,
}

impl Answer {
    fn new(text: String) -> Self {
        Self { text, remarks: Vec::new(), outcome: Outcome::Answered, pager: None }
    }
}

pub fn run(arguments: Vec<OsString>) -> ExitCode {
    let cli = match Cli::read(arguments) {
        Ok(cli) => cli,
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(if error.use_stderr() { 2 } else { 0 });
        }
    };
    let feedback = Arc::new(Feedback::default());
    let progress = ProgressBar::start(feedback.clone());
    let answer = execute(&cli, &feedback);
    drop(progress);
    let terminal = Terminal::new(cli.global.color);
    terminal.warn(&feedback.warnings());
    match answer.and_then(|answer| terminal.show(&answer).map(|()| answer.outcome)) {
        Ok(Outcome::Answered) => ExitCode::SUCCESS,
        Ok(Outcome::Failed) => ExitCode::from(1),
        Ok(Outcome::Incomplete(message)) => {
            terminal.fail(&message);
            ExitCode::from(2)
        }
        Err(error) => {
            terminal.fail(&format!("{error:#}"));
            ExitCode::from(2)
        }
    }
}

pub fn report(arguments: Vec<OsString>) -> Result<serde_json::Value> {
    let mut cli = Cli::read(arguments)?;
    cli.global.output = Format::Raw;
    let answer = execute(&cli, &Arc::default())?;
    if let Outcome::Incomplete(message) = answer.outcome {
        anyhow::bail!(message);
    }
    Ok(serde_json::from_str(&answer.text)?)
}

fn execute(cli: &Cli, feedback: &Arc<Feedback>) -> Result<Answer> {
    let in_repository = |command: &dyn Fn(&Session) -> Result<Answer>| {
        let session = Session::open(&cli.global, feedback.clone())?;
        let answer = command(&session);
        session.close(answer)
    };
    match &cli.command {
        None => in_repository(&|session| review::run(session, &cli.review)),
        Some(Command::Owners(args)) => in_repository(&|session| owners::run(session, args)),
        Some(Command::Audit(args)) => in_repository(&|session| audit::run(session, args)),
        Some(Command::Check(args)) => in_repository(&|session| check::run(session, args)),
        Some(Command::Github(args)) => in_repository(&|session| github::run(session, args)),
        Some(Command::Evaluate(args)) => in_repository(&|session| evaluate::run(session, args)),
        Some(Command::Cache(action)) => in_repository(&|session| cache::run(session, action)),
        Some(Command::Setup(args)) => setup::run(args),
    }
}
