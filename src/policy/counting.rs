//! Whether some reviews meet a requirement.

use std::collections::{BTreeMap, BTreeSet};

use super::model::{Expression, People, Quota, Requirement, Unknown};
use crate::people::{Contact, Team};

/// Somebody who could be asked.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Approver {
    Named(Contact),
    /// The `n`th of as many as are needed from a team whose members are unknown.
    MemberOf(Team, usize),
    Anybody(usize),
}

/// Which way to settle what is not known.
#[derive(Clone, Copy, PartialEq)]
pub enum Assume {
    Worst,
    Best,
}

/// The reviews that requirements are held against.
#[derive(Clone, Default)]
pub struct Reviews {
    pub approvers: BTreeSet<Contact>,
    /// Their approval may or may not still hold.
    pub doubtful: BTreeSet<Contact>,
    pub objectors: BTreeSet<Contact>,
    /// Approvals yet to be given, which count wherever their giver does.
    pub planned: Vec<Approver>,
}

impl People {
    pub fn has(&self, name: &Contact, assume: Assume) -> bool {
        let is_listed = self.is_anyone || self.members.contains(name);
        match assume {
            Assume::Worst => is_listed && !self.is_uncertain,
            Assume::Best => is_listed || !self.unknown.is_empty(),
        }
    }

    pub fn admits(&self, approver: &Approver) -> bool {
        match approver {
            Approver::Named(name) => self.has(name, Assume::Worst),
            Approver::MemberOf(team, _) => {
                self.is_anyone
                    || (self.unknown.contains(&Unknown::Members(team.clone())) && !self.is_uncertain)
            }
            Approver::Anybody(_) => self.is_anyone,
        }
    }
}

impl Quota {
    /// Everybody who counts towards it.
    pub fn supporters(&self, reviews: &Reviews, assume: Assume) -> BTreeSet<Approver> {
        let is_hopeful = assume == Assume::Best;
        let given = reviews.approvers.iter().chain(reviews.doubtful.iter().filter(|_| is_hopeful));
        let valid =
            given.filter(|name| !self.void.contains(*name) && (is_hopeful || !self.doubtful.contains(*name)));
        let named = valid.chain(&self.seated_author).filter(|name| self.people.has(name, assume));
        named
            .cloned()
            .map(Approver::Named)
            .chain(reviews.planned.iter().filter(|approver| self.people.admits(approver)).cloned())
            .collect()
    }

    pub fn worth(&self, approver: &Approver) -> usize {
        match (&self.points, approver) {
            (None, _) => 1,
            (Some(points), Approver::Named(name)) => points.get(name).copied().unwrap_or(0),
            _ => 0,
        }
    }

    /// With an unknown team in it, a quota is never simply missing.
    fn open_seats(&self, assume: Assume) -> usize {
        if assume == Assume::Best && !self.people.unknown.is_empty() {
            0
        } else {
            self.need.saturating_sub(self.author_points)
        }
    }

    fn holds(&self, reviews: &Reviews, assume: Assume) -> bool {
        let points = self
            .supporters(reviews, assume)
            .iter()
            .fold(0, |sum: usize, approver| sum.saturating_add(self.worth(approver)));
        points >= self.open_seats(assume)
    }
}

impl Expression {
    pub fn holds(&self, reviews: &Reviews, assume: Assume) -> bool {
        match self {
            Self::Quota(quota) => quota.holds(reviews, assume),
            Self::All(parts) => parts.iter().all(|part| part.holds(reviews, assume)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(reviews, assume)),
            Self::Distinct(quotas) => {
                let seats =
                    quotas.iter().map(|quota| (quota.open_seats(assume), quota.supporters(reviews, assume)));
                can_fill_seats(&seats.collect::<Vec<_>>())
            }
            Self::Condition(_, holds) => holds.unwrap_or(assume == Assume::Best),
            Self::Unknown(_) => assume == Assume::Best,
        }
    }
}

/// Bipartite matching of people to groups with some seats each, by augmenting paths.
fn can_fill_seats(groups: &[(usize, BTreeSet<Approver>)]) -> bool {
    let mut seated_in: BTreeMap<&Approver, usize> = BTreeMap::new();
    for start in groups.iter().enumerate().flat_map(|(group, (seats, _))| std::iter::repeat_n(group, *seats))
    {
        // For each group reached: the person whom it would give up, and the group that takes them.
        let mut gives_up: BTreeMap<usize, Option<(&Approver, usize)>> = BTreeMap::from([(start, None)]);
        let mut queue = std::collections::VecDeque::from([start]);
        let mut next_move = None;
        while let Some(group) = queue.pop_front().filter(|_| next_move.is_none()) {
            next_move = groups[group]
                .1
                .iter()
                .find(|person| !seated_in.contains_key(person))
                .map(|person| (person, group));
            for (person, &holder) in
                groups[group].1.iter().filter_map(|person| Some((person, seated_in.get(person)?)))
            {
                gives_up.entry(holder).or_insert_with(|| {
                    queue.push_back(holder);
                    Some((person, group))
                });
            }
        }
        if next_move.is_none() {
            return false;
        }
        while let Some((person, group)) = next_move {
            seated_in.insert(person, group);
            next_move = gives_up[&group];
        }
    }
    true
}

impl Requirement {
    /// Whether this person is one of its reviewers. Waivers do not count, as some are open to anybody.
    pub fn owners_include(&self, name: &Contact, assume: Assume) -> bool {
        self.expression
            .quotas()
            .into_iter()
            .map(|quota| &quota.people)
            .chain(&self.vetoes)
            .any(|people| people.has(name, assume))
    }

    /// Those whose request for changes fails it, and who are not going to approve.
    pub fn objectors<'a>(&self, reviews: &'a Reviews, assume: Assume) -> Vec<&'a Contact> {
        let opposite = if assume == Assume::Best { Assume::Worst } else { Assume::Best };
        let stands = |name: &&Contact| {
            !reviews.planned.iter().any(|planned| matches!(planned, Approver::Named(other) if other == *name))
        };
        reviews
            .objectors
            .iter()
            .filter(|name| self.vetoes.iter().any(|people| people.has(name, opposite)))
            .filter(stands)
            .collect()
    }

    pub fn holds(&self, reviews: &Reviews, assume: Assume) -> bool {
        self.objectors(reviews, assume).is_empty() && self.ways().any(|way| way.holds(reviews, assume))
    }
}

#[cfg(test)]
pub mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    pub const PEOPLE: usize = 7;

    pub fn names(mask: u32) -> BTreeSet<Contact> {
        (0..PEOPLE).filter(|bit| mask >> bit & 1 == 1).map(|bit| bit.to_string().into()).collect()
    }

    pub fn quota() -> impl Strategy<Value = Quota> {
        (0..1_u32 << PEOPLE, 0..3_usize)
            .prop_map(|(mask, need)| Quota::new(People { members: names(mask), ..People::default() }, need))
    }

    /// Tries every way to give each person one group or none.
    fn by_brute_force(quotas: &[Quota], approvers: &[&Contact]) -> bool {
        let choices = quotas.len() + 1;
        (0..choices.pow(approvers.len() as u32)).any(|way| {
            let group_of = |place: usize| way / choices.pow(place as u32) % choices;
            quotas.iter().enumerate().all(|(group, quota)| {
                (0..approvers.len())
                    .filter(|&place| {
                        group_of(place) == group && quota.people.members.contains(approvers[place])
                    })
                    .count()
                    >= quota.need
            })
        })
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn distinct_agrees_with_brute_force(quotas in prop::collection::vec(quota(), 1..5), approvers in 0..1_u32 << PEOPLE) {
            let reviews = Reviews { approvers: names(approvers), ..Reviews::default() };
            let wanted = by_brute_force(&quotas, &reviews.approvers.iter().collect::<Vec<_>>());
            prop_assert_eq!(Expression::Distinct(quotas).holds(&reviews, Assume::Worst), wanted);
        }
    }
}
