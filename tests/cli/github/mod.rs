//! `github`, against a stateful server on loopback.

mod acting;
mod failures;
mod forge;
mod openapi;
mod server;
mod workflow;

use serde_json::{Value, json};

use crate::support::*;
use forge::{Forge, REPOSITORY, user};
use server::{Server, State, TOKEN, Trouble};

const EVERYTHING: [&str; 6] =
    ["--comment", "--request", "--assign", "--status", "--labels", "--dismiss-stale"];

/// The sample's topic branch as pull request 7.
struct Scene {
    repo: Repo,
    server: Server,
    head: String,
}

fn pull(number: u64, base: &str, head: &str) -> Value {
    json!({
        "number": number, "title": "Back off", "state": "open", "draft": false, "user": user("zed"),
        "base": {"ref": "main", "sha": base}, "head": {"ref": "topic", "sha": head},
        "labels": [], "assignees": [], "requested_reviewers": [], "requested_teams": [],
    })
}

impl Scene {
    /// `files` are added to the base branch.
    fn new(files: &[(&str, &str)]) -> Self {
        let repo = Repo::sample();
        repo.switch("main");
        if !files.is_empty() {
            repo.commit("Setup Bot <bot@example.org>", files);
        }
        repo.switch("topic");
        let [base, head] = ["main", "topic"].map(|name| repo.git(&["rev-parse", name]));
        let server = Server::start(Forge {
            pulls: [(7, pull(7, &base, &head))].into(),
            access: ["ada", "bo", "cy", "eli", "zed"].map(|login| (login.to_owned(), "write")).into(),
            logins: [("cy@example.org", "cy"), ("eli@example.org", "eli")].into(),
            ..Forge::default()
        });
        let repo = repo
            .with_variable("GITHUB_API_URL", &server.url)
            .with_variable("GITHUB_REPOSITORY", REPOSITORY)
            .with_variable("GH_TOKEN", TOKEN);
        Self { repo, server, head }
    }

    fn state(&self) -> std::sync::MutexGuard<'_, State> {
        self.server.state()
    }

    #[track_caller]
    fn checked(&self, run: Run) -> Run {
        assert_eq!(self.state().violations, [""; 0], "{run:#?}");
        assert!(!run.stdout.contains(TOKEN) && !run.stderr.contains(TOKEN), "{run:#?}");
        run
    }

    #[track_caller]
    fn github(&self, args: &[&str]) -> Run {
        self.checked(self.repo.run_once(&[&["github"], args].concat()))
    }

    /// The writes of a run that must succeed.
    #[track_caller]
    fn writes(&self, args: &[&str]) -> Vec<String> {
        self.state().log.clear();
        self.github(args).exits(0);
        self.state().writes()
    }

    fn verdict(&self) -> Value {
        self.github(&["-o", "raw"]).exits(0).json()["check"]["status"].clone()
    }

    fn set(&self, key: &str, value: Value) {
        self.state().forge.pulls.get_mut(&7).unwrap()[key] = value;
    }

    /// One key of each item in a list of the pull request.
    fn listed(&self, list: &str, key: &str) -> Vec<String> {
        column(&self.state().forge.pulls[&7][list], key)
    }

    fn comment(&self) -> String {
        self.state().forge.comments.last().unwrap()["body"].as_str().unwrap().to_owned()
    }

    fn approve(&self, login: &str) {
        self.state().forge.review(7, login, "APPROVED", &self.head);
    }

    fn trouble(&self, at: &'static str, trouble: Trouble) {
        self.state().troubles.push((at, trouble));
    }
}
