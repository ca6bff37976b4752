//! Carrying out writes so that one failure does not sink the rest, and none is made twice.

use std::collections::VecDeque;

use anyhow::{Result, bail};

use super::retry::{self, Next};
use super::{Call, Cause, Client, Failure};
use crate::forge::{Action, Outcome};

/// How an attempt at a write ended, short of failing.
pub enum Written {
    Done,
    Declined(String),
    /// These are to be tried in its place.
    Split(Vec<Action>),
}

/// Every action is tried, unless the rate limit is reached.
pub fn perform(actions: Vec<Action>, attempt: impl Fn(&Action) -> Result<Written>) -> Vec<(Action, Outcome)> {
    let (mut queue, mut results, mut is_limited) = (VecDeque::from(actions), Vec::new(), false);
    while let Some(action) = queue.pop_front() {
        let outcome = match (!is_limited).then(|| attempt(&action)) {
            None => Outcome::Failed("not tried, because of the rate limit".to_owned()),
            Some(Ok(Written::Done)) => Outcome::Done,
            Some(Ok(Written::Declined(why))) => Outcome::Declined(why),
            Some(Ok(Written::Split(parts))) => {
                parts.into_iter().rev().for_each(|part| queue.push_front(part));
                continue;
            }
            Some(Err(error)) => {
                is_limited = Cause::of(&error) == Some(Cause::RateLimited);
                Outcome::Failed(format!("{error:#}"))
            }
        };
        results.push((action, outcome));
    }
    results
}

impl Cause {
    pub fn of(error: &anyhow::Error) -> Option<Self> {
        error.downcast_ref::<Failure>().map(|failure| failure.cause)
    }
}

impl Client {
    /// For a write that must not be repeated: after an unclear failure, looks whether it is still due.
    pub fn once(&self, call: Call, is_settled: impl Fn() -> Result<bool>) -> Result<()> {
        for retries in 0.. {
            let Err(failure) = self.succeeds(Call { is_repeatable: false, ..call }) else { break };
            match retry::after_failure(retries) {
                Next::Wait(pause) if failure.cause == Cause::Unreliable => std::thread::sleep(pause),
                _ => bail!(failure),
            }
            if is_settled()? {
                break;
            }
        }
        Ok(())
    }
}
