//! The suggestions for a pull request whose verdict is known.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use super::Run;
use super::balance::Balance;
use super::decide::{Decision, plan};
use super::rank::rank;
use crate::engine::suggestion_report;
use crate::forge::{Chosen, Conversation, ForgeKind, PullRequest, PullState, Store};
use crate::owners::Role;
use crate::people::{Contact, Login, Team};
use crate::policy::{Approver, Plan, Verdict};
use crate::report::{
    PassedOver, PullEntry, PullReport, ReasonEntry, ReasonFor, ReasonKind, Text, VerdictReport, Whose,
};
use crate::settings::PullRules;
use crate::suggest::{Reason, Suggestions};

/// All that is known about a pull request before anybody is called to it.
pub struct Assessment<'a> {
    pub conversation: Conversation,
    pub suggestions: Suggestions,
    pub verdict: Verdict,
    /// It does not depend on who has been asked, so that our own requests leave the comment as it is.
    pub plan: Plan,
    /// Those who know the code best first, and of equals those with the most time.
    pub ranked: Vec<Contact>,
    pub balance: Balance<'a>,
    pub pull_rules: PullRules,
}

impl<'a> Assessment<'a> {
    pub(super) fn new(run: &'a Run<'a>, decision: Decision, store: &mut Store) -> Result<Self> {
        let Decision { conversation, mut check, facts, verdict, mut teams, plan: unranked, .. } = decision;
        let mut declared = check.declared(&verdict, &facts);
        let owners = declared.owned_files.iter().flat_map(|owned| owned.required());
        let named: BTreeSet<Team> =
            owners.filter(|owner| owner.is_team()).map(|owner| Team::new(&owner.name)).collect();
        for team in &named - &teams.keys().cloned().collect() {
            let members = run.forge.team_members(&team)?;
            teams.extend(members.map(|members| (team, members.into_iter().map(Contact::from).collect())));
        }
        declared.teams.extend(teams);

        let mut balance = Balance::new(run, &conversation)?;
        let (suggestions, ranked) = rank(run, &mut check, declared, &verdict, &mut balance, store)?;
        let plan = match unranked.people[..] {
            [] => unranked,
            _ => plan(run.forge, &verdict, &ranked, &|person| balance.has_time(person), None)?,
        };
        let pull_rules = check.settings.pull_rules;
        Ok(Self { conversation, suggestions, verdict, plan, ranked, balance, pull_rules })
    }

    /// Without any writes yet.
    pub fn report(&self, forge: ForgeKind, were_writes_asked_for: bool) -> PullReport {
        let (all, pull) = (&self.suggestions, &self.conversation.pull);
        PullReport {
            range: (&all.change.range).into(),
            pull: PullEntry {
                number: pull.number,
                title: pull.title.clone(),
                author: pull.author.as_ref().map(ToString::to_string).unwrap_or_default(),
                draft: pull.state == PullState::Draft,
            },
            // Everybody on the pull request reads these, so they call nobody "you".
            suggested: all
                .suggested
                .iter()
                .map(|one| suggestion_report::suggested(all, one, Whose::Theirs))
                .collect(),
            owners: suggestion_report::owner_groups(all),
            subscribers: self.subscribers(pull),
            check: VerdictReport::new(&self.verdict, &self.plan),
            passed_over: self.passed_over(),
            actions: Vec::new(),
            held_back: None,
            uncovered: suggestion_report::uncovered(all),
            were_writes_asked_for,
            forge,
        }
    }

    fn suggested(&self) -> impl Iterator<Item = Login> {
        let Suggestions { suggested, evidence, .. } = &self.suggestions;
        suggested.iter().filter_map(|one| evidence.roster[one.person].login.clone())
    }

    fn needed(&self) -> impl Iterator<Item = Login> {
        self.plan.people.iter().filter_map(|approver| match approver {
            Approver::Named(contact) => contact.as_login(),
            Approver::MemberOf(..) | Approver::Anybody(_) => None,
        })
    }

    /// Not those who are chosen all the same.
    fn passed_over(&self) -> Vec<PassedOver> {
        let chosen: Vec<Login> = self.suggested().chain(self.needed()).collect();
        let others = self.balance.passed_over().into_iter().filter(|(login, _)| !chosen.contains(login));
        others.map(|(login, why)| PassedOver { login, why }).collect()
    }

    pub fn chosen(&self) -> Chosen {
        Chosen {
            suggested: self.suggested().collect(),
            needed: self.needed().collect(),
            passed_over: self.balance.passed_over().into_keys().collect(),
        }
    }

    /// Done after the comment is written, which would otherwise be edited whenever anybody's load changes.
    pub fn add_load_to_reasons(&self, report: &mut PullReport) {
        for one in &mut report.suggested {
            let open = one.person.login.as_ref().map_or(0, |login| self.balance.open_reviews(login));
            let text = Text(ReasonFor(Reason::OpenReviews(open), Whose::Theirs));
            one.reasons.extend((open > 0).then_some(ReasonEntry { kind: ReasonKind::Load, text }));
        }
    }

    /// The author needs no telling.
    fn subscribers(&self, pull: &PullRequest) -> BTreeMap<String, BTreeSet<String>> {
        let mut all = self.verdict.effects.subscribers.clone();
        for owned in &self.suggestions.evidence.declared.owned_files {
            for (owner, _) in owned.owners().into_iter().filter(|(owner, _)| owner.role == Role::Notified) {
                all.entry(owner.name.clone()).or_default().extend(owned.files.iter().cloned());
            }
        }
        all.retain(|name, _| Some(Login::new(name)) != pull.author);
        all
    }
}
