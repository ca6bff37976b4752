//! Questions that the token may not be allowed to ask. Those have no answer, and are no error.

use std::cell::RefCell;
use std::collections::BTreeMap;

use anyhow::Result;
use serde::de::DeserializeOwned;

use super::{Call, Cause, Client, Failure};
use crate::people::Login;

/// The answer to a look-up.
#[derive(Clone, Copy)]
pub enum Found<T> {
    Yes(T),
    /// A 404, which forges also give for what the token may not see.
    No,
    Forbidden,
}

impl<T> Found<T> {
    pub fn and_then<U>(self, next: impl FnOnce(T) -> Found<U>) -> Found<U> {
        match self {
            Self::Yes(value) => next(value),
            Self::No => Found::No,
            Self::Forbidden => Found::Forbidden,
        }
    }

    pub fn known(self) -> Option<T> {
        match self {
            Self::Yes(value) => Some(value),
            Self::No | Self::Forbidden => None,
        }
    }
}

/// What the server has said about each account in this run.
pub type Answers<T> = RefCell<BTreeMap<Login, T>>;

pub fn remembered<T: Copy>(
    answers: &Answers<T>,
    login: &Login,
    ask: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let known = answers.borrow().get(login).copied();
    let answer = known.map_or_else(ask, Ok)?;
    answers.borrow_mut().insert(login.clone(), answer);
    Ok(answer)
}

impl Client {
    pub fn classify<T>(&self, outcome: Result<T, Failure>) -> Result<Found<T>> {
        match outcome {
            Ok(value) => Ok(Found::Yes(value)),
            Err(failure) if matches!(failure.cause, Cause::Refused(404 | 409 | 422)) => Ok(Found::No),
            Err(failure) if matches!(failure.cause, Cause::Refused(401 | 403)) => {
                self.feedback.warn(failure.to_string());
                Ok(Found::Forbidden)
            }
            Err(failure) => Err(failure.into()),
        }
    }

    pub fn ask<T: DeserializeOwned>(&self, call: Call) -> Result<Found<T>> {
        self.classify(self.json(call))
    }
}
