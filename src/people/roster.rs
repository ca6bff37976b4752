//! The people behind the identities seen in history.

use std::ops::Index;

use foldhash::HashMap;

use super::automation::{Automation, Conduct, by_conduct, by_signs};
use super::grouping::group;
use super::member::{Member, members};
use super::names::{is_no_reply_address, is_placeholder_address};
use super::{KnownPeople, LoginClaim, Person, Team, login_of_handle, noreply_login};
use crate::repo::Identity;

/// A person's place in one [`Roster`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PersonId(usize);

/// Everybody behind a set of identities, each once.
pub struct Roster {
    people: Vec<Person>,
    by_identity: HashMap<Identity, PersonId>,
}

impl Roster {
    /// `seen` should have the newest first, because that is how a person is shown.
    pub fn new<'a>(known_people: &'a KnownPeople, seen: impl IntoIterator<Item = &'a Identity>) -> Self {
        Self::from_history(known_people, seen.into_iter().map(|identity| (identity, Conduct::default())), &[])
    }

    /// As [`Roster::new`], but it can also tell programs by what they did, and learn logins.
    pub fn from_history<'a>(
        known_people: &'a KnownPeople,
        seen: impl IntoIterator<Item = (&'a Identity, Conduct)>,
        claims: &[LoginClaim],
    ) -> Self {
        let mut members = members(known_people, seen);
        let leaders = group(&mut members, claims);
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
        Self { people: groups.iter().map(|group| describe(group, known_people)).collect(), by_identity }
    }

    /// The person behind an identity that was given to [`Roster::new`].
    pub fn id_of(&self, identity: &Identity) -> Option<PersonId> {
        self.by_identity.get(identity).copied()
    }

    pub fn ids(&self) -> impl Iterator<Item = PersonId> + use<> {
        (0..self.people.len()).map(PersonId)
    }

    /// Those whom the settings put in a team. `@org/core` also finds a team called `core`.
    pub fn team_members(&self, team: &Team) -> Vec<PersonId> {
        self.ids().filter(|&id| self[id].team.as_ref().is_some_and(|own| own.stands_for(team))).collect()
    }
}

impl Index<PersonId> for Roster {
    type Output = Person;

    fn index(&self, id: PersonId) -> &Person {
        &self.people[id.0]
    }
}

fn describe(group: &[&Member], known_people: &KnownPeople) -> Person {
    let profiles = || group.iter().filter_map(|member| member.profile);
    let named = group
        .iter()
        .filter(|member| !member.proper.name.is_empty() && login_of_handle(member.written).is_none());
    let guess = by_signs(group).or_else(|| by_conduct(group));
    let name = named.min_by_key(|member| {
        let is_odd = member.signs.name.is_some() != guess.is_some();
        (member.profile.is_none(), is_odd, !member.proper.name.contains(' '))
    });
    let email = (group.iter().filter(|member| !member.address.is_empty()))
        .min_by_key(|Member { address, has_borrowed_address, .. }| {
            (*has_borrowed_address, is_placeholder_address(address), noreply_login(address).is_some())
        })
        .map(|member| member.proper.email.clone());
    let certain_first = group
        .iter()
        .filter(|member| member.login.is_some())
        .min_by_key(|member| login_of_handle(member.written).is_some());
    let login = profiles().find_map(|profile| profile.login.clone()).or_else(|| certain_first?.login.clone());
    let mut identities: Vec<Identity> =
        group.iter().flat_map(|member| [member.proper.clone(), member.written.clone()]).collect();
    identities.dedup();
    let is_unreachable = login.is_none()
        && group.iter().any(|member| member.has_withheld_address())
        && group.iter().all(|member| member.profile.is_none() && is_no_reply_address(&member.address));
    let mut person = Person {
        name: (name.map(|member| shown_name(member, group).to_owned()))
            .or(email.clone())
            .or(login.as_ref().map(ToString::to_string))
            .unwrap_or_else(|| "(no name)".to_owned()),
        team: profiles().find_map(|profile| profile.team.clone()),
        away_until: profiles().find_map(|profile| profile.away_until),
        automation: None,
        is_unreachable,
        email,
        login,
        identities,
    };
    let is_listed = known_people.bots.iter().any(|selector| selector.matches(&person));
    person.automation = match profiles().find_map(|profile| profile.is_bot) {
        Some(is_bot) => is_bot.then_some(Automation::Listed),
        None => is_listed.then_some(Automation::Listed).or(guess),
    };
    person
}

/// A remark in brackets, such as a sponsor or a holiday, is left out if they also go without it.
fn shown_name<'a>(member: &'a Member, group: &[&Member]) -> &'a str {
    let name = member.proper.name.as_str();
    let is_in_use = |bare: &&str| group.iter().any(|other| other.proper.name == *bare);
    let bare = name.strip_suffix(')').and_then(|rest| Some(rest.split_once(" (")?.0));
    bare.filter(|_| member.profile.is_none()).filter(is_in_use).unwrap_or(name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::people::Profile;

    fn rows(known_people: &KnownPeople, seen: &[&str]) -> Vec<String> {
        let identities: Vec<Identity> = seen.iter().map(|text| Identity::parse(text)).collect();
        let roster = Roster::new(known_people, &identities);
        roster
            .ids()
            .map(|id| {
                format!(
                    "{} {}",
                    roster[id].full_label(),
                    roster[id].login.as_ref().map_or("-", |login| login.as_str())
                )
            })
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
        assert_eq!(rows(&KnownPeople::default(), &seen), ["Zoë Ash <zoe@new.example> zash"]);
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
            assert_eq!(rows(&KnownPeople::default(), seen).len(), seen.len(), "{seen:?}");
        }
    }

    #[test]
    fn a_one_word_name_joins_addresses_only_if_it_is_made_up() {
        let people = |name: &str, addresses: [&str; 2]| {
            let seen = addresses.map(|address| format!("{name} <{address}>"));
            rows(&KnownPeople::default(), &[&seen[0], &seen[1]]).len()
        };
        for name in ["ada3", "AdaA", "adaalder", "ada-b-alder"] {
            assert_eq!(people(name, ["one@x", "two@y"]), 1, "{name}");
            assert_eq!(people(name, ["1+a@users.noreply.x", "2+b@users.noreply.x"]), 2, "{name}");
        }
        for name in ["ada", "ADA", "Adelheid", "Ada-Lou", "administrator", "ec2-user", "someone@z"] {
            assert_eq!(people(name, ["one@x", "two@y"]), 2, "{name}");
        }
    }

    #[test]
    fn two_accounts_with_one_name_are_two_people_in_any_order() {
        let mut seen = [
            "Kim Oak <1+koak@users.noreply.x>",
            "Kim Oak <kim@home.example>",
            "Kim Oak <2+oakk@users.noreply.x>",
            "Kim Oak <oakk@work.example>",
        ];
        let wanted = [
            "Kim Oak <1+koak@users.noreply.x> koak",
            "Kim Oak <kim@home.example> -",
            "Kim Oak <oakk@work.example> oakk",
        ];
        for _ in 0..seen.len() {
            seen.rotate_left(1);
            let mut found = rows(&KnownPeople::default(), &seen);
            found.sort();
            assert_eq!(found, wanted, "{seen:?}");
        }
    }

    #[test]
    fn neither_a_second_name_nor_a_name_in_the_settings_bridges_two_accounts() {
        let (one, two) = ("Kim Oak <1+koak@users.noreply.x>", "Kim Oak <2+oakk@users.noreply.x>");
        let seen = [one, "Kim Oak <kim@x>", "Kim Elm <kim@x>", "Kim Elm <2+elm@users.noreply.x>"];
        assert_eq!(rows(&KnownPeople::default(), &seen).len(), 2);
        let identities = vec![Identity::parse("Kim Oak")];
        let profile =
            Profile { identities, login: Some(crate::people::Login::new("koak")), ..Profile::default() };
        assert_eq!(
            rows(&KnownPeople { profiles: vec![profile], ..KnownPeople::default() }, &[one, two]).len(),
            2
        );
    }

    #[test]
    fn accounts_on_two_hosts_may_be_one_person() {
        let seen =
            ["Kim Oak <1+koak@users.noreply.x>", "Kim Oak <2+oakk@users.noreply.y>", "Kim Oak <kim@x>"];
        assert_eq!(rows(&KnownPeople::default(), &seen), ["Kim Oak <kim@x> koak"]);
    }

    #[test]
    fn a_changed_name_keeps_its_address() {
        assert_eq!(
            rows(&KnownPeople::default(), &["Ada Oak <git@ada.example>", "Ada Alder <git@ada.example>"])
                .len(),
            1
        );
    }

    #[test]
    fn a_remark_is_shown_only_for_somebody_who_never_goes_without() {
        let seen = ["Ada Alder (Acme) <a@x>", "Ada Alder <a@x>", "Bo Oak (Acme) <b@x>", "Bo Birch <b@x>"];
        assert_eq!(rows(&KnownPeople::default(), &seen), ["Ada Alder <a@x> -", "Bo Oak (Acme) <b@x> -"]);
    }

    #[test]
    fn a_mailing_list_neither_hides_nor_joins_its_senders() {
        let seen = [
            "'Ada Alder' via Widgets Dev <widgets@lists.example>",
            "Birch, Bo via widgets <widgets@lists.example>",
            "Ada Alder via groups.io <ada=x@groups.io>",
            "Ada Alder <ada@x>",
            "Cy Via Cedar <cy@x>",
        ];
        assert_eq!(
            rows(&KnownPeople::default(), &seen),
            ["Ada Alder <ada@x> -", "Birch, Bo <widgets@lists.example> -", "Cy Via Cedar <cy@x> -"]
        );
        let program = Identity::parse("Sync via GitHub Actions <actions@x>");
        let known_people = KnownPeople::default();
        let roster = Roster::new(&known_people, [&program]);
        assert!(roster.ids().all(|id| roster[id].is_bot()));
    }

    #[test]
    fn a_reviewer_nickname_finds_its_only_bearer() {
        assert_eq!(rows(&KnownPeople::default(), &["@ada", "Ada Alder <ada@x>"]), ["Ada Alder <ada@x> ada"]);
    }

    /// Whether the first two are one person, given how many commits each identity reviewed.
    fn are_joined(seen: &[(&str, usize)]) -> bool {
        are_joined_by(|reviewed| Conduct { reviewed, ..Conduct::default() }, seen)
    }

    fn are_joined_by(conduct_of: fn(usize) -> Conduct, seen: &[(&str, usize)]) -> bool {
        let identities: Vec<Identity> = seen.iter().map(|(text, _)| Identity::parse(text)).collect();
        let conduct = seen.iter().map(|&(_, commits)| conduct_of(commits));
        let known_people = KnownPeople::default();
        let roster = Roster::from_history(&known_people, identities.iter().zip(conduct), &[]);
        roster.id_of(&identities[0]) == roster.id_of(&identities[1])
    }

    #[test]
    fn a_colleagues_address_in_a_few_trailers_joins_nobody() {
        let (ada, bo, slip) = ("Ada Alder <one@x>", "Bo Birch <two@x>", "Bo Birch <one@x>");
        assert!(!are_joined(&[(ada, 20), (bo, 20), (slip, 2)]));
        assert!(are_joined(&[(slip, 2), (bo, 20), (ada, 20)]));
        // Somebody may go by two names, or have changed theirs.
        assert!(are_joined(&[(ada, 20), (bo, 20), (slip, 8)]));
        assert!(are_joined(&[(ada, 20), ("Ada Oak <two@x>", 20), ("Ada Oak <one@x>", 1)]));
    }

    #[test]
    fn a_stray_commit_under_a_colleagues_address_gives_them_no_nickname() {
        let are_joined = |seen: &[_]| are_joined_by(|wrote| Conduct { wrote, ..Conduct::default() }, seen);
        let ada = "Ada Alder <one@x>";
        assert!(!are_joined(&[(ada, 20), ("bo2 <two@x>", 20), ("bo2 <one@x>", 2)]));
        let (bo2, stray) = (("bo2 <two@x>", 20), "bo2 <rare@x>");
        assert!(!are_joined(&[(ada, 20), bo2, ("Ada Alder <rare@x>", 1), (stray, 2)]));
        assert!(!are_joined(&[("Ada Alder <rare@x>", 1), bo2, (stray, 1)]));
        assert!(are_joined(&[(ada, 20), ("ada2 <two@x>", 20), ("ada2 <one@x>", 8)]));
    }

    #[test]
    fn an_address_that_spells_a_login_joins_its_holder_unless_that_is_in_doubt() {
        let holder = ("a-alder <1+a-alder@users.noreply.x>", 5);
        for other in ["Ada Alder <a.alder@x>", "Ada <me@aalder.example>", "Ada <me@a.alder>"] {
            assert!(are_joined(&[holder, (other, 5)]), "{other}");
            assert!(!are_joined(&[holder, (other, 5), ("Bo Birch <bo@a-alder.example>", 5)]), "{other}");
            // Approval rules know no history, and may rest on no guess.
            assert!(!are_joined(&[(holder.0, 0), (other, 0)]), "{other}");
        }
        assert!(!are_joined(&[("Al Alder <1+aalder@users.noreply.x>", 5), ("Ada Alder <aalder@x>", 5)]));
        assert!(!are_joined(&[("ada <1+ada@users.noreply.x>", 5), ("Ada Alder <ada@x>", 5)]));
    }

    #[test]
    fn a_nickname_goes_to_the_bearer_who_outnumbers_the_others() {
        let (ada, bo) = ("Ada Alder <alder@x>", "Bo Alder <alder@y>");
        assert!(are_joined(&[("@alder", 5), (ada, 20), (bo, 2)]));
        assert!(!are_joined(&[("@alder", 5), (ada, 20), (bo, 3)]));
    }

    #[test]
    fn a_profile_joins_what_nothing_else_would() {
        let identities = ["Ada Alder", "a@home.example", "aa"].map(Identity::parse).into();
        let profile =
            Profile { identities, login: Some(crate::people::Login::new("ada")), ..Profile::default() };
        let known_people = KnownPeople { profiles: vec![profile], ..KnownPeople::default() };
        assert_eq!(
            rows(&known_people, &["me <a@home.example>", "AA <root@box>", "@Ada"]),
            ["Ada Alder <a@home.example> ada"]
        );
    }
}
