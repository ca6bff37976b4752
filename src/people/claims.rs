//! Logins that history gives for people. They are guesses, so no approval may rest on them.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::grouping::DisjointSets;
use super::member::Member;
use super::names::{fold, mailbox, words};
use super::{Login, OUTNUMBERED, login_of_handle};
use crate::repo::Identity;

/// Shorter logins are often given names, which many people have as their mailbox.
const SHORTEST_LOGIN_IN_ADDRESS: usize = 6;

/// A commit's word that somebody has a login.
pub struct LoginClaim<'a> {
    pub who: &'a Identity,
    pub login: &'a Login,
    pub source: LoginSource<'a>,
}

/// How a commit comes to name a login.
pub enum LoginSource<'a> {
    /// It stands beside the name, or in the address.
    Stated,
    /// Their work came from a repository of that account, which may be an organisation's.
    Fork { merged_by: &'a Identity },
}

/// Gives a login to whoever is the only one to claim it and claims no other, and joins them with
/// those who go by just that login.
pub fn settle(claims: &[LoginClaim], members: &mut [Member], sets: &mut DisjointSets) {
    if claims.is_empty() {
        return;
    }
    let places: HashMap<&Identity, usize> =
        members.iter().enumerate().map(|(index, member)| (member.written, index)).collect();
    let mut claimants: BTreeMap<&Login, BTreeSet<usize>> = BTreeMap::new();
    let mut believable: BTreeSet<(usize, &Login)> = BTreeSet::new();
    let claims = claims.iter().filter_map(|claim| Some((sets.leader(*places.get(claim.who)?), claim)));
    for (person, claim) in without_slips(claims.collect()) {
        claimants.entry(claim.login).or_default().insert(person);
        let is_believable = match claim.source {
            LoginSource::Stated => true,
            // Those who merge their own work mostly have their branches in the project's repository.
            LoginSource::Fork { merged_by } => {
                places.get(merged_by).is_none_or(|&merger| sets.leader(merger) != person)
                    || resembles(claim.login, claim.who)
            }
        };
        believable.extend(is_believable.then_some((person, claim.login)));
    }
    let mut holders: HashMap<Login, usize> = HashMap::default();
    let (mut has_login, mut has_full_name) = (BTreeSet::new(), BTreeSet::new());
    for (index, member) in members.iter().enumerate() {
        let person = sets.leader(index);
        has_full_name.extend(member.full_name.is_some().then_some(person));
        if let Some(login) = &member.login {
            holders.insert(login.clone(), person);
            has_login.extend(login_of_handle(member.written).is_none().then_some(person));
        }
    }
    let agreed: Vec<(usize, &Login)> = believable
        .into_iter()
        .filter(|(person, login)| claimants[login].len() == 1 && !has_login.contains(person))
        .collect();
    for own in agreed.chunk_by(|a, b| a.0 == b.0) {
        let &[(person, login)] = own else { continue };
        let holder = holders.get(login).copied().unwrap_or(person);
        // Somebody may send in another person's commits, and a namesake would have been joined by now.
        let is_taken = holder != person && has_full_name.contains(&holder) && has_full_name.contains(&person);
        if !is_taken {
            sets.join(person, holder);
            members[person].login = Some(login.clone());
        }
    }
}

/// Takes an address that spells a known login, as `adalder@…` and `me@adalder.dev` do, for a claim to it.
pub fn settle_by_address(members: &mut [Member], sets: &mut DisjointSets) {
    let bare = |text: &str| text.replace(['-', '_', '.'], "").to_ascii_lowercase();
    let in_commits = || {
        let plain = members
            .iter()
            .enumerate()
            .filter(|(_, member)| member.is_plain() && !member.has_borrowed_address);
        plain.filter(|(_, member)| member.conduct.total() > 0 && login_of_handle(member.written).is_none())
    };
    let (mut logins, mut holders) = (HashMap::default(), BTreeSet::new());
    for (index, login) in in_commits().filter_map(|(index, member)| Some((index, member.login.as_ref()?))) {
        logins.insert(bare(login.as_str()), login.clone());
        holders.insert(sets.leader(index));
    }
    logins.retain(|spelling, _| spelling.len() >= SHORTEST_LOGIN_IN_ADDRESS);
    let mut claims = Vec::new();
    for (_, member) in in_commits().filter(|(index, _)| !holders.contains(&sets.leader(*index))) {
        let Some((mailbox, domain)) = member.address.rsplit_once('@') else { continue };
        let parts = [mailbox, domain, domain.rsplit_once('.').map_or(domain, |(name, _ending)| name)];
        let spelled = parts.into_iter().find_map(|part| logins.get(&bare(part)));
        claims.extend(spelled.map(|login| LoginClaim {
            who: member.written,
            login,
            source: LoginSource::Stated,
        }));
    }
    settle(&claims, members, sets);
}

/// Leaves out the few claims that very many contradict, as when somebody once sent in a colleague's commit.
fn without_slips<'c, 'a>(mut claims: Vec<(usize, &'c LoginClaim<'a>)>) -> Vec<(usize, &'c LoginClaim<'a>)> {
    let (mut of_pair, mut of_person, mut of_login) =
        (HashMap::default(), HashMap::default(), HashMap::default());
    for &(person, claim) in &claims {
        let count: &mut usize = of_pair.entry((person, claim.login)).or_default();
        *count += 1;
        for most in [of_person.entry(person).or_insert(0), of_login.entry(claim.login).or_insert(0)] {
            *most = (*most).max(*count);
        }
    }
    claims.retain(|(person, claim)| {
        of_pair[&(*person, claim.login)] * OUTNUMBERED > of_person[person].max(of_login[claim.login])
    });
    claims
}

fn resembles(login: &Login, who: &Identity) -> bool {
    let login = fold(login.as_str());
    login == fold(mailbox(&who.email))
        || words(&fold(&who.name)).any(|word| word.len() > 3 && login.contains(word))
}
