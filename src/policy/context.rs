//! What front ends are given, and turning the names in a policy into people.

use std::collections::BTreeSet;
use std::sync::Mutex;

use super::Facts;
use super::model::People;
use crate::cache::Cache;
use crate::change::Change;
use crate::feedback::lock;
use crate::people::{Directory, is_same_team, normal};
use crate::repo::Snapshot;

pub struct Context<'a> {
    /// Where the policy is read from.
    pub files: &'a Snapshot<'a>,
    pub cache: &'a Cache,
    /// `None` when the policy is only being validated.
    pub change: Option<&'a Change>,
    /// The changed paths, or all paths when validating.
    pub paths: Vec<String>,
    pub facts: &'a Facts,
    pub directory: &'a Directory,
    unknown: Mutex<BTreeSet<String>>,
}

impl<'a> Context<'a> {
    pub fn new(
        files: &'a Snapshot<'a>,
        cache: &'a Cache,
        change: Option<&'a Change>,
        facts: &'a Facts,
        directory: &'a Directory,
    ) -> anyhow::Result<Self> {
        let paths = change.map_or_else(|| files.paths(), |change| Ok(change.paths()))?;
        Ok(Self { files, cache, change, paths, facts, directory, unknown: Mutex::default() })
    }

    /// The teams and addresses that the policy asked about and the facts did not have.
    pub fn unknown_names(&self) -> BTreeSet<String> {
        lock(&self.unknown).clone()
    }

    /// One spelling for a person, so that an address and its login compare equal.
    pub fn person(&self, name: &str) -> String {
        let name = normal(name);
        name.contains('@')
            .then(|| self.directory.login_for(&name))
            .flatten()
            .map_or(name, |login| normal(&login))
    }

    pub fn author(&self) -> Option<String> {
        self.facts.author.as_deref().map(|author| self.person(author))
    }

    pub(super) fn target_branch(&self) -> String {
        let by_name = || Some(self.change?.ends.target_branch(self.files.repo()));
        self.facts.target_branch.clone().or_else(by_name).unwrap_or_default()
    }

    pub(super) fn source_branch(&self) -> String {
        let by_name = || Some(self.change?.ends.source_branch(self.files.repo()));
        self.facts.source_branch.clone().or_else(by_name).unwrap_or_default()
    }

    pub(super) fn changed_lines(&self) -> usize {
        self.change.map_or(0, Change::changed_lines)
    }

    pub(super) fn has_label(&self, label: &str) -> bool {
        self.facts.labels.iter().any(|present| present.eq_ignore_ascii_case(label))
    }

    /// A team's members as the facts spell them, or else as the settings do. A bare slug finds
    /// `org/slug` if only one organisation has it.
    pub(super) fn team(&self, name: &str) -> Option<Vec<String>> {
        let singular = |team: &str| {
            if name.starts_with("@@") { normal(team).trim_end_matches('s').to_owned() } else { normal(team) }
        };
        let exact = self.facts.teams.iter().find(|(team, _)| singular(team) == singular(name));
        let by_slug: Vec<_> = self
            .facts
            .teams
            .iter()
            .filter(|(team, _)| is_same_team(name, team) || is_same_team(team, name))
            .collect();
        let members = exact
            .or(by_slug.first().copied().filter(|_| by_slug.len() == 1))
            .map(|(_, members)| members.clone());
        let found = members.or_else(|| {
            let profiles = self
                .directory
                .profiles
                .iter()
                .filter(|profile| profile.team.as_ref().is_some_and(|own| is_same_team(own, name)));
            let address = |profile: &crate::people::Profile| {
                profile
                    .identities
                    .iter()
                    .map(|identity| identity.email.clone())
                    .find(|email| !email.is_empty())
            };
            Some(
                profiles
                    .filter_map(|profile| profile.login.clone().or_else(|| address(profile)))
                    .collect::<Vec<_>>(),
            )
            .filter(|members| !members.is_empty())
        });
        lock(&self.unknown).extend(found.is_none().then(|| normal(name)));
        found
    }

    /// Reads logins, addresses, teams and `*`.
    pub(super) fn people<S: AsRef<str>>(&self, names: impl IntoIterator<Item = S>) -> People {
        let mut people = People::default();
        for name in names {
            let name = name.as_ref();
            // On GitLab a group is written like a user.
            let is_team = name.contains('/')
                || name.starts_with("@@")
                || self.facts.teams.keys().any(|team| normal(team) == normal(name));
            match name {
                "*" => people.is_anyone = true,
                _ if is_team => self.add_team(&mut people, name),
                _ => self.add_person(&mut people, name),
            }
            people.written.push(name.to_owned());
        }
        people
    }

    pub(super) fn add_team(&self, people: &mut People, team: &str) {
        match self.team(team) {
            Some(members) => members.iter().for_each(|member| self.add_person(people, member)),
            None => people.unknown.push(team.to_owned()),
        }
    }

    fn add_person(&self, people: &mut People, name: &str) {
        let person = self.person(name);
        if person.contains('@') {
            lock(&self.unknown).insert(person.clone());
            // Whoever approved under a login may be the owner of this address.
            if self.facts.approvals.iter().any(|approval| !normal(&approval.by).contains('@')) {
                people.unknown.push(name.to_owned());
            }
        }
        people.members.insert(person);
    }

    /// Whether the author is among these people; `None` when that cannot be told.
    pub(super) fn has_author(&self, people: &People) -> Option<bool> {
        if people.written.is_empty() {
            return Some(false);
        }
        let is_member = people.members.contains(&self.author()?);
        (is_member || people.unknown.is_empty()).then_some(is_member)
    }

    /// Whether nobody but the author is named.
    pub(super) fn is_only_author(&self, people: &People) -> bool {
        let author = self.author();
        author.is_some()
            && people.unknown.is_empty()
            && !people.members.is_empty()
            && people.members.iter().all(|member| Some(member) == author.as_ref())
    }
}
