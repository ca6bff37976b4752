//! Turning the names in commits into people.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::CommitRole;
use crate::history::{IdentityNumber, Log, PastCommit, Summary};
use crate::people::{Conduct, KnownPeople, PersonId, Roster};
use crate::repo::{Identity, Repo};

/// Everybody's part in one commit.
pub type Roles = SmallVec<[(PersonId, CommitRole); 4]>;

/// The people in a log and in some other commits.
pub struct Identified {
    pub roster: Roster,
    /// When each last took part in a commit.
    pub last_seen: HashMap<PersonId, i64>,
    pub in_log: LogPeople,
}

/// The person behind each of a log's identities.
pub struct LogPeople(Vec<Option<PersonId>>);

impl LogPeople {
    pub fn person(&self, who: IdentityNumber) -> Option<PersonId> {
        self.0[who as usize]
    }

    /// Everybody but bots who had a part in a commit of the log, or in the merge that brought it in.
    pub fn roles_in(&self, commit: &PastCommit, log: &Log, roster: &Roster) -> Roles {
        let merge = commit.merged_in.map(|place| log.commit(place).summary);
        roles_in(commit.summary, merge, |&who| self.person(who), roster)
    }
}

/// Everybody but bots who had a part in a commit, given the merge that brought it in.
pub fn roles_in<Who>(
    commit: &Summary<Who>,
    merge: Option<&Summary<Who>>,
    person_of: impl Fn(&Who) -> Option<PersonId>,
    roster: &Roster,
) -> Roles {
    let (author, mut roles) = (person_of(&commit.author), Roles::new());
    let mut add = |people: &[Who], role: CommitRole| {
        for person in people.iter().filter_map(&person_of) {
            if (role == CommitRole::Wrote || Some(person) != author) && !roster[person].is_bot() {
                roles.push((person, role));
            }
        }
    };
    add(std::slice::from_ref(&commit.author), CommitRole::Wrote);
    add(commit.coauthors(), CommitRole::Wrote);
    add(commit.reviewers(), CommitRole::Reviewed);
    add(std::slice::from_ref(&commit.committer), CommitRole::Landed);
    if let Some(merge) = merge {
        add(merge.reviewers(), CommitRole::Reviewed);
        add(std::slice::from_ref(&merge.author), CommitRole::Landed);
    }
    roles.sort_unstable();
    roles.dedup();
    roles
}

/// What the commits show of one identity.
struct Sighting<'a> {
    identity: &'a Identity,
    latest: i64,
    conduct: Conduct,
}

/// The identities in the order in which they were first seen.
#[derive(Default)]
struct Sightings<'a> {
    all: Vec<Sighting<'a>>,
    places: HashMap<&'a Identity, usize>,
}

impl<'a> Sightings<'a> {
    fn place_of(&mut self, identity: &'a Identity) -> usize {
        *self.places.entry(identity).or_insert_with(|| {
            self.all.push(Sighting { identity, latest: i64::MIN, conduct: Conduct::default() });
            self.all.len() - 1
        })
    }

    /// Notes the author of a commit, or everybody else in it.
    fn note<Who>(
        &mut self,
        commit: &'a Summary<Who>,
        named: Named,
        mut place_of: impl FnMut(&mut Self, &'a Who) -> usize,
    ) {
        let mut note = |who: &'a Who, time: i64, count: &dyn Fn(&mut Conduct)| {
            let place = place_of(self, who);
            let sighting = &mut self.all[place];
            sighting.latest = sighting.latest.max(time);
            count(&mut sighting.conduct);
        };
        if named == Named::Author {
            return note(&commit.author, commit.written_at, &|conduct| {
                conduct.wrote += usize::from(!commit.is_merge())
            });
        }
        note(&commit.committer, commit.node.time, &|conduct| conduct.committed += 1);
        commit
            .coauthors()
            .iter()
            .for_each(|who| note(who, commit.written_at, &|conduct| conduct.coauthored += 1));
        commit
            .reviewers()
            .iter()
            .for_each(|who| note(who, commit.reviewed_at(), &|conduct| conduct.reviewed += 1));
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Named {
    Author,
    Others,
}

/// Everybody in a log, in some older commits, and among the `others`.
pub fn identify<'a>(
    log: &'a Log,
    older: &[&'a Summary],
    others: impl Iterator<Item = &'a Identity>,
    known_people: &'a KnownPeople,
    repo: &Repo,
) -> Identified {
    let (mut sightings, mut places) = (Sightings::default(), vec![None; log.identities().len()]);
    // Authors come first: a trailer is typed by somebody else, and may misspell a name.
    for named in [Named::Author, Named::Others] {
        for commit in log.commits() {
            sightings.note(commit.summary, named, |sightings, &who| {
                *places[who as usize].get_or_insert_with(|| sightings.place_of(log.identity(who)))
            });
        }
        older.iter().for_each(|commit| sightings.note(commit, named, Sightings::place_of));
    }
    let seen = sightings.all.iter().map(|sighting| (sighting.identity, sighting.conduct));
    let seen = seen.chain(others.map(|who| (who, Conduct::default())));
    let roster = Roster::from_history(known_people, seen, &log.login_claims(repo));
    let people: Vec<_> = sightings.all.iter().map(|sighting| roster.id_of(sighting.identity)).collect();
    let mut last_seen: HashMap<PersonId, i64> = HashMap::default();
    for (person, Sighting { latest: time, .. }) in people.iter().zip(sightings.all) {
        if let Some(person) = *person {
            last_seen.entry(person).and_modify(|latest| *latest = time.max(*latest)).or_insert(time);
        }
    }
    let in_log = LogPeople(places.into_iter().map(|place| people[place?]).collect());
    Identified { roster, last_seen, in_log }
}
