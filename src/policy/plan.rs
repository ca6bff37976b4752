//! A smallest set of people whose approval would meet everything that is open.
//!
//! This is set cover, so it is searched with bounds: people who count in the same places are
//! interchangeable, and requirements with nobody in common need a person each.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use super::counting::{Assume, Reviews};
use super::model::Unknown;
use super::{Approver, Expression, Requirement, Status, Verdict};
use crate::people::{Contact, Team};

/// Requirement checks before the search settles for the best set so far.
const BUDGET: usize = 300_000;
/// The cost of asking somebody whom the history does not show.
const STRANGER: usize = 10_000;
const MOST_STAND_INS: usize = 50;

/// The fewest people whose approval would meet every open requirement.
pub struct Plan {
    /// Those who know the code best first.
    pub people: Vec<Approver>,
    /// False when the search was cut short, so that a smaller set may exist.
    pub is_proven: bool,
    /// The names of the requirements that no approvals can meet.
    pub out_of_reach: Vec<String>,
    /// Of those, the ones that only people without access could meet: their place in the verdict, and who.
    pub(super) nobody_left: Vec<(usize, Vec<Contact>)>,
}

/// Those who have been asked for a review already.
#[derive(Default)]
pub struct Asked {
    pub people: BTreeSet<Contact>,
    pub teams: Vec<Team>,
    /// Those who are not to be asked, and not to be counted on either.
    pub not_again: BTreeSet<Contact>,
}

/// Whom a plan may choose from.
pub struct Candidates<'a> {
    /// The people who know the code, best first. Of equally small sets, theirs wins.
    pub ranked: &'a [Contact],
    /// Asked only about those who are about to be chosen, since it may take a request to the forge.
    pub has_access: &'a dyn Fn(&Contact) -> Result<bool>,
    /// Likewise. Whoever has not is chosen only if a requirement cannot be met without them.
    pub has_time: &'a dyn Fn(&Contact) -> bool,
    /// With this, the plan is for whom else to ask now: it counts on these, and leaves out later steps.
    pub asked: Option<&'a Asked>,
}

pub fn smallest_set(verdict: &Verdict, choice: &Candidates) -> Result<Plan> {
    let considered = if choice.asked.is_some() { verdict.reached().count() } else { verdict.items.len() };
    let (places, open): (Vec<usize>, Vec<&Requirement>) = (verdict.items.iter().take(considered).enumerate())
        .filter(|(_, item)| {
            item.status != Status::Met && !matches!(item.requirement.expression, Expression::Condition(..))
        })
        .map(|(place, item)| (place, &item.requirement))
        .unzip();
    let mut everybody = candidates(&open, &verdict.reviews, choice.ranked);
    everybody.extend(choice.asked.iter().flat_map(|asked| &asked.people).cloned().map(Approver::Named));
    let is_out = |name| {
        verdict.ineligible.contains(name) || choice.asked.is_some_and(|asked| asked.not_again.contains(name))
    };
    let everybody: Vec<Approver> = everybody
        .iter()
        .filter(|candidate| !matches!(candidate, Approver::Named(name) if is_out(name)))
        .cloned()
        .collect();
    let is_asked = |candidate: &Approver| {
        choice.asked.is_some_and(|asked| match candidate {
            Approver::Named(name) => asked.people.contains(name),
            Approver::MemberOf(team, _) => asked.teams.iter().any(|other| team.stands_for(other)),
            Approver::Anybody(_) => false,
        })
    };
    let cost = |approver: &Approver| match approver {
        Approver::Named(name) if verdict.effects.never_request.contains(name) => 4 * STRANGER,
        Approver::Named(name) => choice.ranked.iter().position(|known| known == name).unwrap_or(STRANGER),
        Approver::MemberOf(..) => 2 * STRANGER,
        Approver::Anybody(_) => 3 * STRANGER,
    };
    let planning = |people: Vec<Approver>| Reviews { planned: people, ..verdict.reviews.clone() };
    let (counted_on, mut free): (Vec<Approver>, Vec<Approver>) =
        everybody.iter().cloned().partition(is_asked);
    let (reviews, mut without_access, mut without_time) = (planning(counted_on), Vec::new(), Vec::new());
    let reachable = |people: &[Approver]| {
        let with_them = planning([people, &reviews.planned].concat());
        open.iter().filter(|goal| goal.holds(&with_them, Assume::Worst)).count()
    };
    let mut plan = loop {
        let pool = sparing(&without_time, free.clone(), reachable);
        let plan = search(&open, &reviews, pool.into_iter().map(|one| (cost(&one), one)).collect());
        let known = without_access.len() + without_time.len();
        for approver in &plan.people {
            let Approver::Named(name) = approver else { continue };
            if !(choice.has_access)(name)? {
                free.retain(|candidate| candidate != approver);
                without_access.push(name.clone());
            } else if !without_time.contains(approver) && !(choice.has_time)(name) {
                without_time.push(approver.clone());
            }
        }
        if without_access.len() + without_time.len() == known {
            break plan;
        }
    };
    let (with_all, with_access) = (planning(everybody), planning([free, reviews.planned].concat()));
    for (place, goal) in places.into_iter().zip(open).filter(|_| !without_access.is_empty()) {
        if goal.holds(&with_all, Assume::Worst) && !goal.holds(&with_access, Assume::Worst) {
            let theirs = without_access.iter().filter(|name| goal.owners_include(name, Assume::Worst));
            plan.nobody_left.push((place, theirs.cloned().collect()));
        }
    }
    Ok(plan)
}

/// The pool without as many of `spared` as can be done without. The first of them stay longest.
fn sparing(
    spared: &[Approver],
    mut pool: Vec<Approver>,
    reachable: impl Fn(&[Approver]) -> usize,
) -> Vec<Approver> {
    for one in spared.iter().rev() {
        let others: Vec<Approver> = pool.iter().filter(|other| *other != one).cloned().collect();
        if reachable(&others) >= reachable(&pool) {
            pool = others;
        }
    }
    pool
}

fn candidates(open: &[&Requirement], reviews: &Reviews, ranked: &[Contact]) -> BTreeSet<Approver> {
    let mut all: BTreeSet<Approver> = reviews.objectors.iter().cloned().map(Approver::Named).collect();
    for quota in open.iter().flat_map(|requirement| requirement.quotas()) {
        let seats = 0..(quota.need + 1).min(MOST_STAND_INS);
        all.extend(quota.people.members.iter().cloned().map(Approver::Named));
        for unknown in &quota.people.unknown {
            if let Unknown::Members(team) = unknown {
                all.extend(seats.clone().map(|seat| Approver::MemberOf(team.clone(), seat)));
            }
        }
        if quota.people.is_anyone {
            all.extend(
                ranked
                    .iter()
                    .take(MOST_STAND_INS)
                    .cloned()
                    .map(Approver::Named)
                    .chain(seats.map(Approver::Anybody)),
            );
        }
    }
    all
}

/// Interchangeable people, cheapest first.
type Class = Vec<(usize, Approver)>;

struct Search<'a> {
    /// Each with the classes that could help it.
    goals: Vec<(&'a Requirement, Vec<usize>)>,
    classes: Vec<Class>,
    taken: Vec<usize>,
    is_barred: Vec<bool>,
    reviews: Reviews,
    /// Size, cost and people.
    best: Option<(usize, usize, Vec<Approver>)>,
    spent: usize,
}

fn search(open: &[&Requirement], reviews: &Reviews, mut candidates: Vec<(usize, Approver)>) -> Plan {
    candidates.sort();
    let everybody = Reviews {
        planned: candidates.iter().map(|(_, approver)| approver).chain(&reviews.planned).cloned().collect(),
        ..reviews.clone()
    };
    let (reachable, out_of_reach): (Vec<&Requirement>, Vec<&Requirement>) =
        open.iter().partition(|goal| goal.holds(&everybody, Assume::Worst));

    // A person's effect: for each quota of each goal, the points that they would add.
    let mut by_effect: BTreeMap<Vec<(usize, usize, usize)>, Class> = BTreeMap::new();
    let quotas = reachable
        .iter()
        .enumerate()
        .flat_map(|(goal, requirement)| requirement.quotas().into_iter().map(move |quota| (goal, quota)));
    let quotas: Vec<_> =
        quotas.map(|(goal, quota)| (goal, quota, quota.supporters(reviews, Assume::Worst))).collect();
    for (place, (cost, approver)) in candidates.into_iter().enumerate() {
        let helps = quotas.iter().enumerate().filter(|(_, (_, quota, already))| {
            quota.people.admits(&approver) && !already.contains(&approver)
        });
        let mut effect: Vec<_> =
            helps.map(|(index, (goal, quota, _))| (*goal, index, quota.worth(&approver))).collect();
        // Nobody can stand in for somebody who has reviewed already.
        if let Approver::Named(name) = &approver {
            let blocked = (0..reachable.len())
                .filter(|&goal| reachable[goal].objectors(reviews, Assume::Worst).contains(&name));
            effect.extend(blocked.map(|goal| (goal, usize::MAX, place)));
            effect.extend(
                effect
                    .first()
                    .filter(|_| reviews.approvers.contains(name))
                    .map(|&(goal, ..)| (goal, usize::MAX, place)),
            );
        }
        by_effect.entry(effect).or_default().push((cost, approver));
    }
    let mut classes: Vec<_> = by_effect.into_iter().filter(|(effect, _)| !effect.is_empty()).collect();
    classes.sort_by_key(|(effect, class)| (std::cmp::Reverse(effect.len()), class[0].0));
    let helpers = |goal: usize| {
        (0..classes.len()).filter(|&class| classes[class].0.iter().any(|effect| effect.0 == goal)).collect()
    };
    let mut search = Search {
        goals: reachable
            .iter()
            .enumerate()
            .map(|(goal, &requirement)| (requirement, helpers(goal)))
            .collect(),
        taken: vec![0; classes.len()],
        is_barred: vec![false; classes.len()],
        classes: classes.into_iter().map(|(_, class)| class).collect(),
        reviews: reviews.clone(),
        best: None,
        spent: 0,
    };
    search.extend(&(0..reachable.len()).collect::<Vec<_>>(), 0);
    let mut people =
        search.best.map(|(.., mut people)| people.split_off(reviews.planned.len())).unwrap_or_default();
    people.sort_by_key(|person| everybody.planned.iter().position(|candidate| candidate == person));
    Plan {
        people,
        is_proven: search.spent < BUDGET,
        out_of_reach: out_of_reach.iter().map(|goal| goal.name.clone()).collect(),
        nobody_left: Vec::new(),
    }
}

impl Search<'_> {
    fn options(&self, goal: usize) -> Vec<usize> {
        self.goals[goal]
            .1
            .iter()
            .copied()
            .filter(|&class| !self.is_barred[class] && self.taken[class] < self.classes[class].len())
            .collect()
    }

    /// Recurses once for each person in the set.
    fn extend(&mut self, goals: &[usize], cost: usize) {
        const LARGEST_SET: usize = 500;
        self.spent += goals.len();
        let open: Vec<usize> = goals
            .iter()
            .copied()
            .filter(|&goal| !self.goals[goal].0.holds(&self.reviews, Assume::Worst))
            .collect();
        let mut choices: Vec<Vec<usize>> = open.iter().map(|&goal| self.options(goal)).collect();
        choices.sort_by_key(Vec::len);
        let size = self.taken.iter().sum::<usize>() + count_separate(&choices);
        if size > LARGEST_SET
            || self
                .best
                .as_ref()
                .is_some_and(|(best_size, best_cost, _)| (size, cost) >= (*best_size, *best_cost))
        {
            return;
        }
        let Some(options) = choices.first() else {
            self.best = Some((size, cost, self.reviews.planned.clone()));
            return;
        };
        for &class in options {
            if self.spent >= BUDGET && (self.best.is_some() || self.spent >= 10 * BUDGET) {
                break;
            }
            let (extra, approver) = self.classes[class][self.taken[class]].clone();
            self.taken[class] += 1;
            self.reviews.planned.push(approver);
            self.extend(&open, cost + extra);
            self.reviews.planned.pop();
            self.taken[class] -= 1;
            // Every set with one more of this class has now been tried.
            self.is_barred[class] = true;
        }
        options.iter().for_each(|&class| self.is_barred[class] = false);
    }
}

/// How many of the goals have no helper in common, and so need a person each.
fn count_separate(choices: &[Vec<usize>]) -> usize {
    let mut used: BTreeSet<usize> = BTreeSet::new();
    let mut count = 0;
    for options in choices {
        if options.iter().all(|class| !used.contains(class)) {
            used.extend(options);
            count += 1;
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::owners::Source;
    use crate::policy::Expression;
    use crate::policy::counting::tests::{PEOPLE, names, quota};
    use crate::testing::seeded;

    fn requirement() -> impl Strategy<Value = Requirement> {
        let quotas = || prop::collection::vec(quota(), 2..4);
        let parts = || quotas().prop_map(|quotas| quotas.into_iter().map(Expression::from).collect());
        let expression = prop_oneof![
            quota().prop_map(Expression::from),
            parts().prop_map(Expression::Any),
            parts().prop_map(Expression::All),
            quotas().prop_map(Expression::Distinct),
        ];
        (expression, prop::option::weighted(0.2, quota())).prop_map(|(expression, veto)| Requirement {
            vetoes: veto.into_iter().map(|quota| quota.people).collect(),
            ..Requirement::new("rule", Source::new("policy", 1), Vec::new(), expression)
        })
    }

    proptest! {
        #![proptest_config(seeded(400))]

        #[test]
        fn the_set_is_the_smallest_and_then_the_cheapest(
            requirements in prop::collection::vec(requirement(), 1..5),
            masks in any::<[u32; 4]>(),
            costs in any::<[u8; PEOPLE]>(),
        ) {
            let approvers = masks[0] & masks[1];
            let reviews = Reviews { approvers: names(approvers), objectors: names(masks[2] & masks[3] & !approvers), ..Reviews::default() };
            let with = |planned: Vec<Approver>| Reviews { planned, ..reviews.clone() };
            let set = |mask: u32| names(mask).into_iter().map(Approver::Named).collect::<Vec<_>>();
            let cost_of = |approver: &Approver| set(u32::MAX).iter().position(|other| other == approver).map_or(0, |place| usize::from(costs[place]));
            let measure = |people: &[Approver]| (people.len(), people.iter().map(cost_of).sum::<usize>());
            let reachable: Vec<&Requirement> = requirements.iter().filter(|goal| goal.holds(&with(set(u32::MAX)), Assume::Worst)).collect();
            let suffices = |people: &Vec<Approver>| reachable.iter().all(|goal| goal.holds(&with(people.clone()), Assume::Worst));

            let candidates = set(u32::MAX).into_iter().map(|approver| (cost_of(&approver), approver)).collect();
            let plan = search(&requirements.iter().collect::<Vec<_>>(), &reviews, candidates);
            prop_assert!(plan.is_proven && suffices(&plan.people));
            prop_assert_eq!(plan.out_of_reach.len(), requirements.len() - reachable.len());
            prop_assert_eq!(Some(measure(&plan.people)), (0..1 << PEOPLE).map(set).filter(suffices).map(|people| measure(&people)).min());
        }
    }
}
