//! Grouping the identities seen in history into people.

use std::ops::Index;

use foldhash::HashMap;

use super::bots::looks_like_bot;
use super::names::{
    fold, full_name_key, is_placeholder_address, is_role_address, local_part, noreply_account, words,
};
use super::{Directory, Person, Profile, is_same_team, login_of_handle, noreply_login};
use crate::repo::Identity;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PersonId(usize);

pub struct Roster {
    people: Vec<Person>,
    by_identity: HashMap<Identity, PersonId>,
}

/// Two identities with a key in common are one person.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Address(String),
    FullName(String),
    Login(String),
    /// A forge's account number with its host, which outlasts a change of login.
    Account(String),
    Spelling(String, String),
    /// A lone word that a profile claims as a name.
    Alias(String),
}

/// An identity after the mailmap, and where it came from.
struct Member<'a> {
    proper: Identity,
    written: &'a Identity,
    profile: Option<&'a Profile>,
    login: Option<String>,
}

impl Roster {
    /// `seen` should have the newest first, because that is how a person is shown.
    pub fn new<'a>(directory: &'a Directory, seen: impl IntoIterator<Item = &'a Identity>) -> Self {
        let members = members(directory, seen);
        let leaders = group(&members);
        let mut groups: Vec<Vec<&Member>> = Vec::new();
        let mut ids = HashMap::default();
        let mut by_identity = HashMap::default();
        for (member, leader) in members.iter().zip(leaders) {
            let id = *ids.entry(leader).or_insert_with(|| {
                groups.push(Vec::new());
                PersonId(groups.len() - 1)
            });
            groups[id.0].push(member);
            by_identity.insert(member.written.clone(), id);
        }
        Self { people: groups.iter().map(|group| describe(group, directory)).collect(), by_identity }
    }

    /// The person behind an identity that was given to [`Roster::new`].
    pub fn id_of(&self, identity: &Identity) -> Option<PersonId> {
        self.by_identity.get(identity).copied()
    }

    pub fn ids(&self) -> impl Iterator<Item = PersonId> + use<> {
        (0..self.people.len()).map(PersonId)
    }

    /// Those whom the settings put in a team. `@org/core` also finds a team called `core`.
    pub fn team_members(&self, team: &str) -> Vec<PersonId> {
        self.ids().filter(|&id| self[id].team.as_ref().is_some_and(|own| is_same_team(own, team))).collect()
    }
}

impl Index<PersonId> for Roster {
    type Output = Person;

    fn index(&self, id: PersonId) -> &Person {
        &self.people[id.0]
    }
}

fn members<'a>(directory: &'a Directory, seen: impl IntoIterator<Item = &'a Identity>) -> Vec<Member<'a>> {
    let declared = directory
        .profiles
        .iter()
        .flat_map(|profile| profile.identities.iter().map(move |written| (written, Some(profile))));
    let mut known = foldhash::HashSet::default();
    let found = seen.into_iter().filter(|&identity| known.insert(identity)).map(|written| (written, None));
    let member = |(written, profile): (&'a Identity, Option<&'a Profile>)| {
        let proper = directory.mailmap.apply(written);
        let from_address = |email: &str| {
            directory
                .logins
                .get(&email.to_lowercase())
                .map(String::as_str)
                .or(noreply_login(email))
                .map(str::to_owned)
        };
        let login = (profile.and_then(|profile| profile.login.clone()))
            .or_else(|| from_address(&proper.email))
            .or_else(|| from_address(&written.email))
            .or_else(|| login_of_handle(written).map(str::to_owned));
        Member { proper, written, profile, login }
    };
    declared.chain(found).map(member).collect()
}

/// For each member, the index of one member that stands for its whole group.
fn group(members: &[Member]) -> Vec<usize> {
    let shared = shared_addresses(members);
    let mut sets = DisjointSets((0..members.len()).collect());
    let mut holders: HashMap<Key, usize> = HashMap::default();
    for (index, member) in members.iter().enumerate() {
        let Identity { name, email } = &member.proper;
        let (address, folded) = (email.to_lowercase(), fold(name));
        let is_personal = !is_placeholder_address(&address) && !shared.contains(&address);
        let account = noreply_account(&address)
            .and_then(|(number, _)| Some(format!("{}@{}", number?, address.rsplit('@').next()?)));
        let is_alias =
            member.profile.is_some() && email.is_empty() || holders.contains_key(&Key::Alias(folded.clone()));
        let keys = [
            is_personal.then(|| Key::Address(address.clone())),
            full_name_key(name).map(Key::FullName),
            member
                .login
                .as_ref()
                .filter(|_| is_personal || email.is_empty() || member.profile.is_some())
                .map(|login| Key::Login(login.to_lowercase())),
            account.map(Key::Account),
            is_alias.then(|| Key::Alias(folded.clone())),
            Some(Key::Spelling(folded, address)),
        ];
        for key in keys.into_iter().flatten() {
            sets.join(index, *holders.entry(key).or_insert(index));
        }
        let before = index.checked_sub(1).and_then(|before| members[before].profile);
        if member.profile.zip(before).is_some_and(|(a, b)| std::ptr::eq(a, b)) {
            sets.join(index, index - 1);
        }
    }
    attach_handles(members, &mut sets);
    (0..members.len()).map(|index| sets.leader(index)).collect()
}

/// Addresses under which unrelated full names commit: two for a role's mailbox, else three.
fn shared_addresses(members: &[Member]) -> foldhash::HashSet<String> {
    let mut names: HashMap<String, Vec<String>> = HashMap::default();
    for member in members {
        let address = member.proper.email.to_lowercase();
        let lone_word =
            || (is_role_address(&address) && member.proper.name.len() > 1).then(|| fold(&member.proper.name));
        let Some(name) = full_name_key(&member.proper.name).or_else(lone_word) else { continue };
        let known = names.entry(address).or_default();
        let overlaps = |a: &str, b: &str| words(a).any(|word| word.len() > 2 && b.contains(word));
        if known.len() < 3
            && !known.iter().any(|other| *other == name || overlaps(other, &name) || overlaps(&name, other))
        {
            known.push(name);
        }
    }
    let is_shared = |(address, names): &(String, Vec<String>)| {
        names.len() >= if is_role_address(address) { 2 } else { 3 }
    };
    names.into_iter().filter(is_shared).map(|(address, _)| address).collect()
}

/// `r=ada` is whoever commits as `ada@…` or as `ada`, if that is exactly one person and nobody is
/// known to have the login.
fn attach_handles(members: &[Member], sets: &mut DisjointSets) {
    let handles = members
        .iter()
        .enumerate()
        .filter_map(|(index, member)| Some((index, login_of_handle(member.written)?)));
    let mut bearers: HashMap<String, (usize, Vec<usize>)> =
        handles.map(|(index, login)| (fold(login), (index, Vec::new()))).collect();
    if bearers.is_empty() {
        return;
    }
    let mut has_login = foldhash::HashSet::default();
    for (index, member) in
        members.iter().enumerate().filter(|(_, member)| login_of_handle(member.written).is_none())
    {
        let leader = sets.leader(index);
        has_login.extend(member.login.is_some().then_some(leader));
        let name = fold(&member.proper.name);
        let nicknames = [fold(local_part(&member.proper.email)), name.replace(' ', "")];
        for nickname in nicknames {
            bearers.entry(nickname).and_modify(|(_, people)| people.push(leader));
        }
    }
    let mut matches: Vec<(usize, usize)> = Vec::new();
    for (handle, people) in bearers.into_values() {
        let only = people
            .first()
            .filter(|&first| people.iter().all(|other| other == first) && !has_login.contains(first));
        matches.extend(
            only.filter(|_| !has_login.contains(&sets.leader(handle))).map(|&person| (handle, person)),
        );
    }
    matches.into_iter().for_each(|(handle, person)| sets.join(handle, person));
}

fn describe(group: &[&Member], directory: &Directory) -> Person {
    let profiles = || group.iter().filter_map(|member| member.profile);
    let named = group
        .iter()
        .filter(|member| !member.proper.name.is_empty() && login_of_handle(member.written).is_none());
    let name = named.min_by_key(|member| (member.profile.is_none(), !member.proper.name.contains(' ')));
    let addresses = group.iter().map(|member| &member.proper.email).filter(|email| !email.is_empty());
    let email = addresses
        .min_by_key(|email| (is_placeholder_address(&email.to_lowercase()), noreply_login(email).is_some()))
        .cloned();
    let certain_first = group
        .iter()
        .filter(|member| member.login.is_some())
        .min_by_key(|member| login_of_handle(member.written).is_some());
    let login = profiles().find_map(|profile| profile.login.clone()).or_else(|| certain_first?.login.clone());
    let mut identities: Vec<Identity> =
        group.iter().flat_map(|member| [member.proper.clone(), member.written.clone()]).collect();
    identities.dedup();
    let mut person = Person {
        name: (name.map(|member| member.proper.name.clone()))
            .or(email.clone())
            .or(login.clone())
            .unwrap_or_else(|| "(no name)".to_owned()),
        team: profiles().find_map(|profile| profile.team.clone()),
        away_until: profiles().find_map(|profile| profile.away_until),
        // Every identity, because a forge commits squashed work under a person's name.
        is_bot: group.iter().all(|member| looks_like_bot(&member.proper))
            || name.is_some_and(|member| looks_like_bot(&Identity::new(&member.proper.name, ""))),
        email,
        login,
        identities,
    };
    let is_listed = directory.bots.iter().any(|selector| selector.matches(&person));
    person.is_bot = profiles().find_map(|profile| profile.is_bot).unwrap_or(person.is_bot || is_listed);
    person
}

struct DisjointSets(Vec<usize>);

impl DisjointSets {
    fn leader(&mut self, mut index: usize) -> usize {
        while self.0[index] != index {
            self.0[index] = self.0[self.0[index]];
            index = self.0[index];
        }
        index
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.leader(a), self.leader(b));
        self.0[a.max(b)] = a.min(b);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(directory: &Directory, seen: &[&str]) -> Vec<String> {
        let identities: Vec<Identity> = seen.iter().map(|text| Identity::parse(text)).collect();
        let roster = Roster::new(directory, &identities);
        roster
            .ids()
            .map(|id| format!("{} {}", roster[id].full_label(), roster[id].login.as_deref().unwrap_or("-")))
            .collect()
    }

    #[test]
    fn one_person_is_one_row() {
        let seen = [
            "zoe <7+zash@users.noreply.github.com>",
            "Zoë Ash <zoe@new.example>",
            "ZOE ASH <zash@users.noreply.github.com>",
            "Z <Zoe@New.example>",
            "x <7+old-login@users.noreply.github.com>",
            "@zash",
        ];
        assert_eq!(rows(&Directory::default(), &seen), ["Zoë Ash <zoe@new.example> zash"]);
    }

    #[test]
    fn placeholders_and_shared_addresses_merge_nobody() {
        let groups: [&[&str]; 7] = [
            &["root <root@a.example>", "root <root@b.example>"],
            &["Ada Alder <root@box>", "Bo Birch <root@box>"],
            &["unknown <a@x>", "unknown <b@x>"],
            &["Ada Alder <>", "Bo Birch <>"],
            &["Ada Alder <dev-team@x>", "Bo Birch <dev-team@x>"],
            &["Ada Alder <crew@x>", "Bo Birch <crew@x>", "Cy Cedar <crew@x>"],
            &["alex <alex@a>", "alex <alex@b>", "@alex"],
        ];
        for seen in groups {
            assert_eq!(rows(&Directory::default(), seen).len(), seen.len(), "{seen:?}");
        }
    }

    #[test]
    fn a_changed_name_keeps_its_address() {
        assert_eq!(
            rows(&Directory::default(), &["Ada Oak <git@ada.example>", "Ada Alder <git@ada.example>"]).len(),
            1
        );
    }

    #[test]
    fn a_reviewer_nickname_finds_its_only_bearer() {
        assert_eq!(rows(&Directory::default(), &["@ada", "Ada Alder <ada@x>"]), ["Ada Alder <ada@x> ada"]);
    }

    #[test]
    fn a_profile_joins_what_nothing_else_would() {
        let identities = ["Ada Alder", "a@home.example", "aa"].map(Identity::parse).into();
        let profile = Profile { identities, login: Some("ada".into()), ..Profile::default() };
        let directory = Directory { profiles: vec![profile], ..Directory::default() };
        assert_eq!(
            rows(&directory, &["me <a@home.example>", "AA <root@box>", "@Ada"]),
            ["Ada Alder <a@home.example> ada"]
        );
    }
}
