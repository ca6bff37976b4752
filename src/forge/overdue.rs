//! Requests that have had no response. Nothing is stored about them: the events show what was done.

use super::{Conversation, EventKind, Reviewer};
use crate::people::Login;

impl Conversation {
    /// Those who have been silent for `patience` seconds since they were asked, and for whom nobody has
    /// been asked instead. A replacement is not replaced. `None` if the forge does not tell who was
    /// asked when.
    pub fn overdue(&self, patience: i64, now: i64) -> Option<Vec<&Login>> {
        let requests: Vec<(&Login, i64)> = (self.events.iter().flatten())
            .filter_map(|event| match &event.kind {
                EventKind::Requested(Reviewer::User(login)) => Some((login, event.at)),
                _ => None,
            })
            .collect();
        let is_late = |(login, asked): (&Login, i64), time: i64| {
            asked.saturating_add(patience) <= time && !self.has_responded(login, asked, time)
        };
        let first_requests = || {
            let each = requests.iter().enumerate();
            each.filter(|&(place, (login, _))| requests[..place].iter().all(|(other, _)| other != login))
        };
        let mut overdue = Vec::new();
        for login in self.pull.requested.iter().filter_map(Reviewer::as_user) {
            let request = *requests.iter().rfind(|(other, _)| *other == login)?;
            let is_replaced = first_requests().any(|(_, &(_, time))| is_late(request, time));
            let is_replacement = first_requests().any(|(_, first)| *first == request)
                && requests.iter().any(|&earlier| is_late(earlier, request.1));
            // The server's clock may be ahead of ours.
            let is_silent = is_late(request, now) && !self.has_responded(login, request.1, i64::MAX);
            overdue.extend((is_silent && !is_replaced && !is_replacement).then_some(login));
        }
        Some(overdue)
    }

    /// A review of unknown time may be a response to any request.
    fn has_responded(&self, login: &Login, from: i64, to: i64) -> bool {
        let reviews = self.reviews.iter().map(|review| (&review.by, review.submitted_at));
        let comments = self.comments.iter().map(|comment| (&comment.by, Some(comment.created_at)));
        reviews
            .chain(comments)
            .any(|(by, time)| by == login && time.is_none_or(|time| (from..=to).contains(&time)))
    }
}
