//! Turning the names in commits into people.

use foldhash::HashMap;

use crate::history::Summary;
use crate::people::{Conduct, KnownPeople, LoginClaim, PersonId, Roster};
use crate::repo::Identity;

/// What the commits show of one identity.
struct Sighting<'a> {
    identity: &'a Identity,
    latest: i64,
    conduct: Conduct,
}

/// A roster of everybody in these commits and the others, and when each last took part in one.
pub fn identify<'a>(
    commits: &[&'a Summary],
    others: impl Iterator<Item = &'a Identity>,
    known_people: &'a KnownPeople,
    logins: &[LoginClaim],
) -> (Roster, HashMap<PersonId, i64>) {
    let sightings = sightings(commits);
    let seen = sightings.iter().map(|sighting| (sighting.identity, sighting.conduct));
    let roster =
        Roster::from_history(known_people, seen.chain(others.map(|who| (who, Conduct::default()))), logins);
    let mut last_seen: HashMap<PersonId, i64> = HashMap::default();
    for (person, time) in
        sightings.iter().filter_map(|sighting| Some((roster.id_of(sighting.identity)?, sighting.latest)))
    {
        last_seen.entry(person).and_modify(|latest| *latest = time.max(*latest)).or_insert(time);
    }
    (roster, last_seen)
}

/// Authors come first: a trailer is typed by somebody else, and may misspell a name.
fn sightings<'a>(commits: &[&'a Summary]) -> Vec<Sighting<'a>> {
    let mut sightings: Vec<Sighting> = Vec::new();
    let mut places: HashMap<&Identity, usize> = HashMap::default();
    let mut note = |identity: &'a Identity, time: i64, count: &dyn Fn(&mut Conduct)| {
        let place = *places.entry(identity).or_insert_with(|| {
            sightings.push(Sighting { identity, latest: time, conduct: Conduct::default() });
            sightings.len() - 1
        });
        let sighting = &mut sightings[place];
        sighting.latest = sighting.latest.max(time);
        count(&mut sighting.conduct);
    };
    for commit in commits {
        note(&commit.author, commit.written_at, &|conduct| conduct.wrote += usize::from(!commit.is_merge()));
    }
    for commit in commits {
        note(&commit.committer, commit.node.time, &|conduct| conduct.committed += 1);
        commit
            .coauthors
            .iter()
            .for_each(|who| note(who, commit.written_at, &|conduct| conduct.coauthored += 1));
        commit
            .reviewers
            .iter()
            .for_each(|who| note(who, commit.reviewed_at(), &|conduct| conduct.reviewed += 1));
    }
    sightings
}
