//! Deciding which identities are one person.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::automation::{Automation, by_signs};
use super::claims::{self, LoginClaim};
use super::member::Member;
use super::names::{
    fold, is_placeholder_address, is_role_address, local_part, mailbox, nickname_key, noreply_account, words,
};
use super::services::{Service, ServiceKind};
use super::{Login, OUTNUMBERED, login_of_handle};

/// Two identities with a key in common are one account.
#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Address(&'a str),
    Login(Login),
    Number(AccountNumber),
    Spelling(String, &'a str),
    /// A lone word that a profile claims as a name.
    Alias(String),
    /// A coding agent, whose name changes with its model.
    Agent(Service),
}

/// A forge's number for an account, which outlasts a change of login.
#[derive(PartialEq, Eq, Hash)]
struct AccountNumber {
    host: String,
    number: u64,
}

impl AccountNumber {
    fn of(email: &str) -> Option<Self> {
        let number = noreply_account(email)?.0?.parse().ok()?;
        Some(Self { host: email.rsplit('@').next()?.to_lowercase(), number })
    }
}

/// For each member, the index of one member that stands for its whole group.
pub fn group(members: &mut [Member], claims: &[LoginClaim]) -> Vec<usize> {
    disown_mistyped_addresses(members);
    let mut sets = accounts(members);
    join_by_name(members, &mut sets, |member, _| member.full_name.clone());
    join_by_name(members, &mut sets, usual_nickname);
    claims::settle(claims, members, &mut sets);
    claims::settle_by_address(members, &mut sets);
    attach_handles(members, &mut sets);
    (0..members.len()).map(|index| sets.leader(index)).collect()
}

/// A colleague's address in a few commits must not make one person of two who are both well known.
fn disown_mistyped_addresses(members: &mut [Member]) {
    let mut of_name: HashMap<&str, usize> = HashMap::default();
    let mut at_address: HashMap<&str, BTreeMap<&str, usize>> = HashMap::default();
    for member in members.iter() {
        if let (Some(name), uses @ 1..) = (&member.full_name, member.conduct.total()) {
            *of_name.entry(name).or_default() += uses;
            *at_address.entry(&member.address).or_default().entry(name).or_default() += uses;
        }
    }
    let is_mistyped = |member: &Member| {
        let (name, bearers) = (member.full_name.as_deref()?, at_address.get(member.address.as_str())?);
        let uses = *bearers.get(name).filter(|_| member.profile.is_none() && bearers.len() == 2)?;
        let (&owner, &owners_uses) = bearers.iter().find(|(other, _)| **other != name)?;
        let is_rare = uses <= owners_uses && uses * OUTNUMBERED <= of_name[name].min(of_name[owner]);
        Some(is_rare && !are_related(name, owner))
    };
    let mistyped: Vec<bool> = members.iter().map(|member| is_mistyped(member) == Some(true)).collect();
    members.iter_mut().zip(mistyped).filter(|(_, is)| *is).for_each(|(member, _)| member.disown_address());
}

/// Whether two full names have a word in common, as one person's often do.
fn are_related(a: &str, b: &str) -> bool {
    let overlaps = |a: &str, b: &str| words(a).any(|word| word.len() > 2 && b.contains(word));
    a == b || overlaps(a, b) || overlaps(b, a)
}

/// Joins by everything that is surer than a full name.
fn accounts(members: &[Member]) -> DisjointSets {
    let shared = shared_addresses(members);
    let mut sets = DisjointSets((0..members.len()).collect());
    let mut holders: HashMap<Key, usize> = HashMap::default();
    for (index, member) in members.iter().enumerate() {
        let (address, folded) = (member.address.as_str(), fold(&member.proper.name));
        let is_own = !member.has_borrowed_address
            && !is_placeholder_address(address)
            && (member.signs.address.is_some() || !shared.contains(address));
        let is_alias = member.full_name.is_none()
            && (member.profile.is_some() && address.is_empty()
                || holders.contains_key(&Key::Alias(folded.clone())));
        let agent = match member.signs.address {
            Some(Automation::Service(service)) if service.kind == ServiceKind::Agent => Some(service),
            _ => None,
        };
        let keys = [
            is_own.then_some(Key::Address(address)),
            (member.login.as_ref())
                .filter(|_| is_own || address.is_empty() || member.profile.is_some())
                .map(|login| Key::Login(login.clone())),
            AccountNumber::of(address).filter(|_| !member.has_borrowed_address).map(Key::Number),
            is_alias.then(|| Key::Alias(folded.clone())),
            agent.map(Key::Agent),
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
    sets
}

/// The name by which a member is joined to others, given all the members of its account.
type NameOf = fn(&Member, &[&Member]) -> Option<String>;

/// A stray commit under a colleague's address does not give that colleague a nickname.
fn usual_nickname(member: &Member, account: &[&Member]) -> Option<String> {
    let wrote = member.conduct.wrote;
    nickname_key(&member.proper.name).filter(|_| {
        account.iter().all(|other| other.full_name.is_none())
            || (wrote > 1 && wrote * OUTNUMBERED > account.iter().map(|other| other.conduct.wrote).sum())
    })
}

/// Joins the accounts that share a name, except those that a forge tells apart.
fn join_by_name(members: &[Member], sets: &mut DisjointSets, name_of: NameOf) {
    let mut numbers: HashMap<usize, Vec<AccountNumber>> = HashMap::default();
    for (index, member) in members.iter().enumerate().filter(|(_, member)| !member.has_borrowed_address) {
        if let Some(number) =
            AccountNumber::of(&member.address).or_else(|| AccountNumber::of(&member.written.email))
        {
            numbers.entry(sets.leader(index)).or_default().push(number);
        }
    }
    for bearers in namesakes(members, sets, name_of) {
        let mut leaders: Vec<usize> = bearers.iter().map(|&index| sets.leader(index)).collect();
        leaders.sort_unstable();
        leaders.dedup();
        let mut holders: HashMap<&str, usize> = HashMap::default();
        let is_contested = leaders.iter().any(|&leader| {
            let mut own = numbers.get(&leader).into_iter().flatten();
            own.any(|number| *holders.entry(&number.host).or_insert(leader) != leader)
        });
        // Under a contested name, an account without a number goes to whoever has its mailbox as
        // their login. The rest could be either person's, and so stay together and apart from both.
        let mut by_login: HashMap<Login, usize> = HashMap::default();
        if is_contested {
            let numbered = bearers.iter().filter(|&&index| numbers.contains_key(&sets.leader(index)));
            by_login.extend(numbered.filter_map(|&index| Some((members[index].login.clone()?, index))));
        }
        let mut rest = None;
        for &index in &bearers {
            let leader = sets.leader(index);
            if is_contested && numbers.contains_key(&leader) {
                continue;
            }
            let owner = by_login.get(&Login::new(mailbox(&members[index].address))).copied();
            let other = sets.leader(owner.unwrap_or_else(|| *rest.get_or_insert(index)));
            sets.join(leader, other);
            if let Some(moved) = numbers.remove(&leader.max(other)) {
                numbers.entry(leader.min(other)).or_default().extend(moved);
            }
            // Once the first of the rest has gone to an account, it must not draw the others there.
            rest = rest.filter(|&first| !(is_contested && numbers.contains_key(&sets.leader(first))));
        }
    }
}

/// The members under each name that several have, in the order in which they were seen.
fn namesakes(members: &[Member], sets: &mut DisjointSets, name_of: NameOf) -> Vec<Vec<usize>> {
    let mut accounts: HashMap<usize, Vec<&Member>> = HashMap::default();
    for (index, member) in members.iter().enumerate() {
        accounts.entry(sets.leader(index)).or_default().push(member);
    }
    let programs: HashMap<usize, Automation> =
        accounts.iter().filter_map(|(&leader, account)| Some((leader, by_signs(account)?))).collect();
    let mut bearers: HashMap<String, Vec<usize>> = HashMap::default();
    for (index, member) in members.iter().enumerate() {
        // A name that does not fit its account would tie a person to a program.
        let fits = match programs.contains_key(&sets.leader(index)) {
            true => !member.is_plain(),
            false => member.signs.name.is_none(),
        };
        if fits && let Some(name) = name_of(member, &accounts[&sets.leader(index)]) {
            bearers.entry(name).or_default().push(index);
        }
    }
    let mut lists: Vec<Vec<usize>> = bearers.into_values().filter(|list| list.len() > 1).collect();
    lists.sort_unstable();
    lists
}

/// Addresses under which unrelated full names commit. Two may be one person's, except at a role's mailbox.
fn shared_addresses(members: &[Member]) -> foldhash::HashSet<String> {
    let mut names: HashMap<String, Vec<String>> = HashMap::default();
    for member in members {
        let address = member.address.clone();
        // A program that somebody runs under their own address does not take it from them.
        if member.signs.name.is_some() && !is_role_address(&address) {
            continue;
        }
        let lone_word =
            || (is_role_address(&address) && member.proper.name.len() > 1).then(|| fold(&member.proper.name));
        let Some(name) = member.full_name.clone().or_else(lone_word) else { continue };
        let known = names.entry(address).or_default();
        if known.len() < 3 && !known.iter().any(|other| are_related(other, &name)) {
            known.push(name);
        }
    }
    // One commit with a colleague's address must not make one person of two who each have their own.
    let is_named_after =
        |address: &str, name: &str| words(name).any(|word| word.len() > 2 && mailbox(address).contains(word));
    let has_other_address =
        |name: &String| names.values().any(|bearers| matches!(&bearers[..], [only] if only == name));
    let has_own_mailbox = |name: &String| {
        names.iter().any(|(address, bearers)| bearers.contains(name) && is_named_after(address, name))
    };
    let is_shared = |(address, names): &(&String, &Vec<String>)| match &names[..] {
        [_, _] if !is_role_address(address) => {
            names.iter().all(|name| has_other_address(name) && has_own_mailbox(name))
        }
        all => all.len() >= 2,
    };
    names.iter().filter(is_shared).map(|(address, _)| address.clone()).collect()
}

/// `r=ada` is whoever commits as `ada@…` or as `ada`, if that is one person, or one who outnumbers
/// the others, and nobody is known to have the login.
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
    let (mut has_login, mut uses) = (foldhash::HashSet::default(), vec![0; members.len()]);
    for (index, member) in
        members.iter().enumerate().filter(|(_, member)| login_of_handle(member.written).is_none())
    {
        let leader = sets.leader(index);
        has_login.extend(member.login.is_some().then_some(leader));
        uses[leader] += member.conduct.total();
        let name = fold(&member.proper.name);
        let mailbox = (!member.has_borrowed_address).then(|| fold(local_part(&member.proper.email)));
        for nickname in mailbox.into_iter().chain([name.replace(' ', "")]) {
            bearers.entry(nickname).and_modify(|(_, people)| people.push(leader));
        }
    }
    let mut matches: Vec<(usize, usize)> = Vec::new();
    for (handle, people) in bearers.into_values() {
        let outnumbers = |a: usize, b: usize| a == b || uses[a] >= OUTNUMBERED * uses[b].max(1);
        let Some(&busiest) = people.iter().max_by_key(|&&person| uses[person]) else { continue };
        if people.iter().all(|&other| outnumbers(busiest, other))
            && !has_login.contains(&busiest)
            && !has_login.contains(&sets.leader(handle))
        {
            matches.push((handle, busiest));
        }
    }
    matches.into_iter().for_each(|(handle, person)| sets.join(handle, person));
}

/// Members in groups, each of which is known by its first member.
pub struct DisjointSets(Vec<usize>);

impl DisjointSets {
    pub fn leader(&mut self, mut index: usize) -> usize {
        while self.0[index] != index {
            self.0[index] = self.0[self.0[index]];
            index = self.0[index];
        }
        index
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.leader(a), self.leader(b));
        self.0[a.max(b)] = a.min(b);
    }
}
