//! Preferring those who have time, without changing our mind about those who were chosen before.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use super::Run;
use crate::forge::{Chosen, Conversation};
use crate::people::{Contact, KnownPeople, Login, PersonId, Profile, Roster};
use crate::policy::Verdict;
use crate::repo::Identity;
use crate::report::NoTime;
use crate::settings::MaxOpen;
use crate::suggest::{Candidate, NEAR_EQUAL, Preferences, Reason, Suggestion, Suggestions};

/// How many of the best candidates are weighed against each other.
const WEIGHED: usize = 24;

/// The load of people, as it bears on one pull request.
pub struct Balance<'a> {
    run: &'a Run<'a>,
    number: u64,
    /// They have been called on this pull request, so their load no longer matters for it.
    involved: BTreeSet<Login>,
    /// From our comment, if there is one.
    earlier: Option<Chosen>,
    overall_cap: Option<usize>,
    caps: BTreeMap<Login, usize>,
    passed_over: RefCell<BTreeMap<Login, NoTime>>,
}

impl<'a> Balance<'a> {
    pub(super) fn new(run: &'a Run<'a>, conversation: &Conversation) -> Result<Self> {
        // Without a token that is somebody, no comment is known to be ours.
        let comment =
            if run.forge.require_token().is_ok() { conversation.own_comment(run.forge)? } else { None };
        Ok(Self {
            run,
            number: conversation.pull.number,
            involved: conversation.involved().into_iter().cloned().collect(),
            earlier: comment.and_then(Chosen::read),
            overall_cap: None,
            caps: BTreeMap::new(),
            passed_over: RefCell::default(),
        })
    }

    /// The settings may name somebody by a name or an address, whose login only the roster knows.
    pub fn set_caps(&mut self, max_open: &MaxOpen, roster: &Roster, known_people: &KnownPeople) {
        let login_of = |profile: &Profile| {
            let of_identity = |identity| roster[roster.id_of(identity)?].login.clone();
            let of_address = || certain_login(&profile.identities, known_people);
            profile
                .login
                .clone()
                .or_else(of_address)
                .or_else(|| profile.identities.iter().find_map(of_identity))
        };
        self.overall_cap = max_open.overall;
        self.caps =
            max_open.of_people.iter().rev().filter_map(|(who, cap)| Some((login_of(who)?, *cap))).collect();
    }

    pub fn open_reviews(&self, login: &Login) -> usize {
        self.run.open_reviews(login, self.number)
    }

    fn weighed_load(&self, login: &Login) -> usize {
        if self.involved.contains(login) { 0 } else { self.open_reviews(login) }
    }

    /// As things are now.
    pub fn lack_of_time(&self, login: &Login) -> Option<NoTime> {
        if login.as_team().is_some() {
            return None;
        }
        let (open, cap) = (self.open_reviews(login), self.caps.get(login).copied().or(self.overall_cap));
        let at_cap = cap.filter(|&cap| open >= cap).map(|max_open| NoTime::AtLimit { open, max_open });
        self.run.is_busy(login).then_some(NoTime::Busy).or(at_cap)
    }

    fn was(&self, list: fn(&Chosen) -> &Vec<Login>, login: &Login) -> bool {
        self.earlier.as_ref().is_some_and(|earlier| list(earlier).contains(login))
    }

    /// What the comment has said comes first, then who has been called, and only then the load.
    fn passes_over(&self, login: &Login, kept: fn(&Chosen) -> &Vec<Login>) -> bool {
        let why = match () {
            () if self.was(kept, login) => None,
            () if self.was(|earlier| &earlier.passed_over, login) => {
                self.lack_of_time(login).or(Some(NoTime::Earlier))
            }
            () if self.involved.contains(login) => None,
            () => self.lack_of_time(login),
        };
        self.passed_over.borrow_mut().extend(why.map(|why| (login.clone(), why)));
        why.is_some()
    }

    /// For the smallest set of approvers.
    pub fn has_time(&self, person: &Contact) -> bool {
        person.as_login().is_none_or(|login| !self.passes_over(&login, |earlier| &earlier.needed))
    }

    pub fn passed_over(&self) -> BTreeMap<Login, NoTime> {
        let mut all = self.passed_over.borrow().clone();
        for login in self.earlier.iter().flat_map(|earlier| &earlier.passed_over) {
            all.entry(login.clone()).or_insert(NoTime::Earlier);
        }
        all
    }

    /// One request then serves for nearly all who will be asked about.
    pub fn look_ahead(&self, all: &Suggestions, verdict: &Verdict) {
        let best = all.ranking.iter().take(WEIGHED).map(|candidate| candidate.person);
        let people = all.suggested.iter().map(|one| one.person).chain(best);
        let named = verdict.people().into_iter().filter_map(Contact::as_login).take(WEIGHED);
        self.run
            .learn_who_is_busy(people.filter_map(|id| all.evidence.roster[id].login.clone()).chain(named));
    }

    /// The suggested who are busy or have reached their limit, unless the settings always want them.
    pub fn without_time(&self, all: &Suggestions, preferences: &Preferences) -> Vec<PersonId> {
        let is_passed_over = |&id: &PersonId| {
            let login = all.evidence.roster[id].login.as_ref();
            login.is_some_and(|login| self.passes_over(login, |earlier| &earlier.suggested))
        };
        let optional =
            all.suggested.iter().map(|one| one.person).filter(|&id| !is_always_asked(id, all, preferences));
        optional.filter(is_passed_over).collect()
    }

    fn is_settled(&self, login: &Login) -> bool {
        self.earlier
            .as_ref()
            .map_or(self.involved.contains(login), |earlier| earlier.suggested.contains(login))
    }

    /// Whom to leave out, so that each seat goes to whoever of about equal knowledge has the fewest open
    /// reviews, or was chosen before.
    pub fn outweighed(&self, all: &Suggestions, preferences: &Preferences) -> Result<Vec<PersonId>> {
        let ranking = &all.ranking[..all.ranking.len().min(WEIGHED)];
        let login =
            |id: PersonId| all.evidence.roster[id].login.as_ref().filter(|login| login.as_team().is_none());
        let burden = |login: &Login| (!self.is_settled(login), self.weighed_load(login));
        let is_open = |one: &&Suggestion| {
            let is_for_area =
                |reason: &Reason| matches!(reason, Reason::Covers { .. } | Reason::SecondPairOfEyes(_));
            !one.reasons.iter().any(is_for_area)
                && !is_always_asked(one.person, all, preferences)
                && login(one.person)
                    .is_none_or(|login| !self.is_settled(login) && !self.involved.contains(login))
        };
        // Nothing is known of the load of somebody without a login, so only an earlier choice ousts them.
        let seat_burden = |one: &Suggestion| login(one.person).map_or((self.earlier.is_some(), 0), burden);
        let mut open: Vec<&Suggestion> = all.suggested.iter().rev().filter(is_open).collect();
        open.sort_by_key(|one| std::cmp::Reverse(seat_burden(one)));

        let mut seated: BTreeSet<PersonId> = all.suggested.iter().map(|one| one.person).collect();
        let (mut leaving, mut last_newcomer) = (Vec::new(), 0);
        for one in open {
            let is_peer = |(_, other): &(usize, &Candidate)| {
                other.has_history_here
                    && other.score >= one.score * NEAR_EQUAL
                    && !seated.contains(&other.person)
            };
            let peers = ranking.iter().enumerate().filter(is_peer);
            let mut peers: Vec<_> =
                peers.filter_map(|(place, other)| Some((login(other.person)?, place))).collect();
            peers.retain(|&(other, _)| {
                burden(other) < seat_burden(one)
                    && (self.is_settled(other) || self.lack_of_time(other).is_none())
            });
            peers.sort_by_key(|&(other, place)| (burden(other), place));
            for (other, place) in peers {
                if !self.run.options.writes.asks_people() || self.run.forge.can_be_asked(other)? {
                    seated.remove(&one.person);
                    seated.insert(ranking[place].person);
                    leaving.push(one.person);
                    last_newcomer = last_newcomer.max(place);
                    break;
                }
            }
        }
        // Those in between would otherwise move up into the seats.
        let between = ranking[..last_newcomer].iter().map(|candidate| candidate.person);
        let out: BTreeSet<PersonId> = between.chain(leaving).filter(|id| !seated.contains(id)).collect();
        for login in out.iter().filter_map(|&id| login(id)).filter(|login| self.weighed_load(login) > 0) {
            let why =
                self.lack_of_time(login).unwrap_or(NoTime::MoreReviews { open: self.open_reviews(login) });
            self.passed_over.borrow_mut().insert(login.clone(), why);
        }
        Ok(out.into_iter().filter(|&id| !is_always_asked(id, all, preferences)).collect())
    }

    /// The ranking for the smallest set: among people of about equal knowledge, the fewest open reviews first.
    pub fn reordered(&self, ranked: Vec<(Contact, f64)>) -> Vec<Contact> {
        let (mut tier, mut leader) = (0, f64::INFINITY);
        let keyed = |(contact, score): (Contact, f64)| {
            if score < leader * NEAR_EQUAL {
                (tier, leader) = (tier + 1, score);
            }
            let login = contact.as_login();
            let earlier = (self.earlier.iter().flat_map(|earlier| &earlier.needed))
                .position(|needed| Some(needed) == login.as_ref());
            (
                (earlier.unwrap_or(usize::MAX), tier, login.map_or(0, |login| self.weighed_load(&login))),
                contact,
            )
        };
        let mut keyed: Vec<_> = ranked.into_iter().map(keyed).collect();
        keyed.sort_by_key(|(key, _)| *key);
        keyed.into_iter().map(|(_, contact)| contact).collect()
    }
}

/// From the settings, the forge or an address itself, and not from a guess.
pub fn certain_login(identities: &[Identity], known_people: &KnownPeople) -> Option<Login> {
    let mut addresses =
        identities.iter().map(|identity| &identity.email).filter(|address| !address.is_empty());
    addresses.find_map(|address| known_people.login_for(address))
}

fn is_always_asked(person: PersonId, all: &Suggestions, preferences: &Preferences) -> bool {
    preferences.always.iter().any(|rule| {
        rule.reviewers.iter().any(|identity| all.evidence.roster.id_of(identity) == Some(person))
            && all.change.files.iter().flat_map(|file| file.paths()).any(|path| rule.paths.matches(path))
    })
}
