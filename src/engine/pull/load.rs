//! How many reviews people have before them, and who is busy. Not knowing either costs no answer.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use super::Run;
use crate::forge::{Action, Outcome, PullRequest, PullState, Reviewer};
use crate::people::Login;

/// What one run has learned of people's load.
#[derive(Default)]
pub struct Load {
    /// Who is awaited on which pull request.
    requests: OnceCell<RefCell<BTreeSet<(Login, u64)>>>,
    is_busy: RefCell<BTreeMap<Login, bool>>,
}

impl Run<'_> {
    fn or_nobody<T>(&self, what: &str, found: Result<Vec<T>>) -> Vec<T> {
        found.unwrap_or_else(|error| {
            self.workspace.feedback().warn(format!("going on without knowing {what}: {error:#}"));
            Vec::new()
        })
    }

    fn requests(&self) -> &RefCell<BTreeSet<(Login, u64)>> {
        let of_pull = |pull: &PullRequest| -> Vec<(u64, Login)> {
            let users =
                pull.requested.iter().filter_map(Reviewer::as_user).filter(|_| pull.state == PullState::Open);
            users.map(|login| (pull.number, login.clone())).collect()
        };
        let listed = || Ok(self.open_pulls()?.iter().flat_map(of_pull).collect());
        self.load.requests.get_or_init(|| {
            let found = self.forge.open_requests().and_then(|found| found.map_or_else(listed, Ok));
            let all = self.or_nobody("who has open reviews", found).into_iter();
            RefCell::new(all.map(|(number, login)| (login, number)).collect())
        })
    }

    /// On other pull requests than this, so that asking somebody does not count against them here.
    pub(super) fn open_reviews(&self, login: &Login, besides: u64) -> usize {
        let requests = self.requests().borrow();
        let theirs = requests.range((login.clone(), 0)..=(login.clone(), u64::MAX));
        theirs.filter(|(_, number)| *number != besides).count()
    }

    /// So that a run over many pull requests does not hand them all to one person.
    pub(super) fn count_requests(&self, number: u64, results: &[(Action, Outcome)]) {
        for (action, _) in
            results.iter().filter(|(_, outcome)| matches!(outcome, Outcome::Done | Outcome::Planned))
        {
            for login in action.asked() {
                self.requests().borrow_mut().insert((login.clone(), number));
            }
        }
    }

    /// Asks about all of these at once.
    pub(super) fn learn_who_is_busy(&self, logins: impl Iterator<Item = Login>) {
        let mut known = self.load.is_busy.borrow_mut();
        let is_new = |login: &Login| !known.contains_key(login) && login.as_team().is_none();
        let new = Vec::from_iter(logins.filter(is_new).collect::<BTreeSet<_>>());
        if !new.is_empty() {
            let busy = self.or_nobody("who is busy", self.forge.busy_among(&new));
            known.extend(new.into_iter().map(|login| (login.clone(), busy.contains(&login))));
        }
    }

    pub(super) fn is_busy(&self, login: &Login) -> bool {
        self.learn_who_is_busy([login.clone()].into_iter());
        self.load.is_busy.borrow().get(login) == Some(&true)
    }
}
