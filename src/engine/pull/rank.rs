//! The ranking for a pull request, with what the forge knows of logins, access and load.

use std::collections::BTreeSet;

use anyhow::Result;

use super::Run;
use super::balance::{Balance, certain_login};
use crate::engine::approval::{ApprovalCheck, ranked_contacts};
use crate::forge::{Forge, Store, learn_logins};
use crate::people::{Address, Contact, Login, Person, PersonId, Profile, Selector};
use crate::policy::Verdict;
use crate::suggest::{ChangeHistory, DeclaredOwners, Preferences, Suggestions};

/// How many of the best candidates have their login, membership and access looked up.
const LOOKED_UP: usize = 12;
/// How often the seats are filled anew because somebody has no access or no time.
const MOST_ROUNDS: usize = 40;

/// Returns the suggestions, and everybody who could be asked, in the order to prefer them.
pub(super) fn rank(
    run: &Run,
    check: &mut ApprovalCheck,
    mut declared: DeclaredOwners,
    verdict: &Verdict,
    balance: &mut Balance,
    store: &mut Store,
) -> Result<(Suggestions, Vec<Contact>)> {
    let mut suggestions = with_logins(run, check, &mut declared, store)?;
    let (inputs, settings) = (&check.inputs, &check.settings);
    balance.set_caps(&settings.max_open, &suggestions.evidence.roster, &inputs.known_people);
    balance.look_ahead(&suggestions, verdict);
    let ranked = balance.reordered(ranked_contacts(verdict, &suggestions));

    // Whoever is left out gives their place to the next best, with reasons and coverage worked out anew.
    let (mut preferences, mut is_weighed) = (settings.preferences.clone(), false);
    for _ in 0..MOST_ROUNDS {
        let mut leaving = without_access(run, &suggestions)?;
        if leaving.is_empty() {
            leaving = balance.without_time(&suggestions, &preferences);
        }
        if leaving.is_empty() && !std::mem::replace(&mut is_weighed, true) {
            leaving = balance.outweighed(&suggestions, &preferences)?;
        }
        if leaving.is_empty() {
            break;
        }
        preferences.exclude.extend(leaving.into_iter().map(|id| selector(&suggestions.evidence.roster[id])));
        suggestions = rank_again(suggestions, &declared, check, &preferences)?;
    }
    Ok((suggestions, ranked))
}

fn rank_again(
    last: Suggestions,
    declared: &DeclaredOwners,
    check: &ApprovalCheck,
    preferences: &Preferences,
) -> Result<Suggestions> {
    Suggestions::new(last.change, last.evidence.found, declared.clone(), &check.inputs.sources(), preferences)
}

/// A GitLab login may have a dot, and would then be read as a domain after an `@`.
fn selector(person: &Person) -> Selector {
    match &person.login {
        Some(login) if login.as_str().contains('.') => Selector::new(login.as_str()),
        Some(login) => Selector::new(&format!("@{login}")),
        None => Selector::new(&person.full_label()),
    }
}

/// Only a ranking shows whose logins are worth looking up, and a new login can join a reviewer to
/// a committer. So history is read once, and scored a second time if the forge had news.
fn with_logins(
    run: &Run,
    check: &mut ApprovalCheck,
    declared: &mut DeclaredOwners,
    store: &mut Store,
) -> Result<Suggestions> {
    let (inputs, settings) = (&mut check.inputs, &check.settings);
    inputs.known_people.logins.clone_from(&store.logins);
    let change = check.change.filtered(&run.workspace.repo, &settings.filter)?;
    let found = ChangeHistory::gather(&change, &inputs.sources(), &settings.preferences)?;
    let first = Suggestions::new(change, found, declared.clone(), &inputs.sources(), &settings.preferences)?;

    let best = first.ranking.iter().take(LOOKED_UP).map(|candidate| candidate.person);
    let best = first.suggested.iter().map(|one| one.person).chain(best);
    let best: Vec<&Person> = best.map(|id| &first.evidence.roster[id]).collect();
    let address = |person: &Person| person.email.as_deref().map(Address::new);
    // A login that only history gives is a guess, and may be somebody else's by now.
    let is_certain = |person: &Person| {
        let is_declared = |profile: &Profile| profile.login.is_some() && profile.login == person.login;
        certain_login(&person.identities, &inputs.known_people).is_some()
            || settings.profiles.iter().any(is_declared)
    };
    let in_doubt = best.iter().filter(|person| !is_certain(person)).filter_map(|person| address(person));
    let learned = learn_logins(run.forge, in_doubt, store);
    // Remembering is a convenience, which a read-only clone goes without.
    let _ = store.save(run.forge.kind(), &run.workspace.folder);
    learned?;
    let logins = best.iter().filter_map(|person| {
        let looked_up = address(person).and_then(|address| store.logins.get(&address));
        looked_up.filter(|_| !is_certain(person)).or(person.login.as_ref())
    });
    declared.members = members(logins.collect(), &settings.pull_rules.required_orgs, run.forge)?;
    let has_news = declared.members.is_some() || store.logins != inputs.known_people.logins;
    inputs.known_people.logins.clone_from(&store.logins);
    if has_news { rank_again(first, declared, check, &check.settings.preferences) } else { Ok(first) }
}

/// The suggested who have left, or are a group that is written like a person.
fn without_access(run: &Run, suggestions: &Suggestions) -> Result<Vec<PersonId>> {
    let mut found = Vec::new();
    for one in &suggestions.suggested {
        let login = suggestions.evidence.roster[one.person].login.as_ref();
        let Some(login) = login.filter(|login| login.as_team().is_none()) else { continue };
        if suggestions.evidence.declared.teams.keys().any(|team| team.as_str() == format!("@{login}")) {
            found.push(one.person);
        } else if run.options.writes.asks_people() && !run.forge.can_be_asked(login)? {
            let repository = run.forge.repository();
            run.workspace.feedback().warn(format!("cannot ask {login}, who has no access to {repository}"));
            found.push(one.person);
        }
    }
    Ok(found)
}

/// Those who belong to one of the organisations; `None` if none is required.
fn members(
    logins: BTreeSet<&Login>,
    organisations: &[String],
    forge: &dyn Forge,
) -> Result<Option<Vec<Login>>> {
    let mut members = Vec::new();
    for login in logins {
        for organisation in organisations {
            if !members.contains(login) && forge.is_member(organisation, login)? {
                members.push(login.clone());
            }
        }
    }
    Ok((!organisations.is_empty()).then_some(members))
}
