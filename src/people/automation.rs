//! Judging whether an account, under all its names, is a program.

use foldhash::{HashMap, HashSet};

use super::member::Member;
use super::names::{fold, is_no_reply_address, mailbox, words};
use super::services::{Service, ServiceKind};
use super::signs::is_job_mailbox;

/// Why an account is taken for a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Automation {
    /// The settings say so, with `bots` or `bot = true`.
    Listed,
    /// It has the address or the name of a known service.
    Service(Service),
    /// The forge marks it with `[bot]`.
    App,
    /// Its name is a program's, such as `Release Bot` or `Widgets CI`.
    Name,
    /// Its mailbox is a program's, such as `svc-deploy@`.
    Address,
    /// It commits the work of others from a no-reply address, and writes none.
    Server,
    /// It has a no-reply address and is only ever named as a co-author.
    OnlyCoauthor,
}

/// In how many commits an identity had each role.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conduct {
    /// Merges are left out, since servers make them too.
    pub wrote: usize,
    pub committed: usize,
    pub coauthored: usize,
    pub reviewed: usize,
}

impl Conduct {
    pub(super) fn total(self) -> usize {
        self.wrote + self.committed + self.coauthored + self.reviewed
    }
}

/// Settles which addresses are programs', and frees the people who only borrowed one.
pub fn settle_addresses(members: &mut [Member]) {
    // `ci@` alone proves little, but it is a program's once a program has signed with it.
    let taken: HashMap<String, Automation> = members
        .iter()
        .filter_map(|member| Some((member, member.signs.name?)))
        .filter(|(member, _)| is_job_mailbox(&member.address))
        .map(|(member, sign)| (member.address.clone(), sign))
        .collect();
    for member in members.iter_mut() {
        member.signs.address = member.signs.address.or_else(|| taken.get(&member.address).copied());
    }
    let people: HashSet<String> = members
        .iter()
        .filter(|member| member.is_plain())
        .filter_map(|member| member.full_name.clone())
        .collect();
    for member in members.iter_mut().filter(|member| member.signs.name.is_none()) {
        let (Some(sign), Some(name)) = (member.signs.address, &member.full_name) else { continue };
        // A forge lends its address to whoever hides theirs.
        let is_lent = matches!(sign, Automation::Service(service) if service.kind == ServiceKind::Forge);
        if is_lent || people.contains(name) && !is_named_after_account(name, &member.address) {
            member.disown_address();
        }
    }
}

/// As `Tidy Helper` is after `tidy[bot]`. The name is then the program's, wherever else it appears.
fn is_named_after_account(full_name: &str, address: &str) -> bool {
    let account: String = words(mailbox(address)).filter(|&word| word != "bot").collect();
    let name = full_name.replace(' ', "");
    address.contains("[bot]") && account.len() > 3 && name.contains(&account)
}

/// What the names and addresses of an account say together.
pub fn by_signs(account: &[&Member]) -> Option<Automation> {
    // Settings that give somebody a program's address as an alias leave them a person.
    let declared = account.iter().find(|member| member.profile.is_some());
    if declared.is_some_and(|member| member.is_plain() && !member.address.is_empty()) {
        return None;
    }
    let by_name = most_telling(account.iter().filter_map(|member| member.signs.name));
    if let Some(by_address) = most_telling(account.iter().filter_map(|member| member.signs.address)) {
        // Agents sign with the forge's address too, and then the name says more.
        let is_forge =
            matches!(by_address, Automation::Service(service) if service.kind == ServiceKind::Forge);
        let both = if is_forge { [by_name, Some(by_address)] } else { [Some(by_address), by_name] };
        return most_telling(both.into_iter().flatten());
    }
    let by_name = by_name?;
    let (plain, signed): (Vec<&Member>, Vec<&Member>) = account.iter().partition(|member| member.is_plain());
    // A known service runs under anybody's address, but a home-made program has its own, and a
    // login to match.
    let is_owner = |member: &&Member| {
        (member.full_name.is_some() || matches!(by_name, Automation::Service(_))) && owns_mailbox(member)
    };
    let uses =
        |members: &[&Member]| members.iter().map(|member| member.conduct.total().max(1)).sum::<usize>();
    (!plain.iter().any(is_owner) && uses(&signed) >= uses(&plain)).then_some(by_name)
}

/// What the part it took in commits says about an account whose names say nothing.
pub fn by_conduct(account: &[&Member]) -> Option<Automation> {
    let never = |role: fn(&Conduct) -> usize| account.iter().all(|member| role(&member.conduct) == 0);
    let is_unreachable =
        account.iter().all(|member| member.profile.is_none() && is_no_reply_address(&member.address));
    if !is_unreachable || !never(|conduct| conduct.wrote + conduct.reviewed) {
        None
    } else if !never(|conduct| conduct.committed) {
        Some(Automation::Server)
    } else {
        (!never(|conduct| conduct.coauthored)).then_some(Automation::OnlyCoauthor)
    }
}

fn most_telling(signs: impl Iterator<Item = Automation>) -> Option<Automation> {
    signs.min_by_key(|sign| match sign {
        Automation::Service(_) => 0,
        Automation::App => 1,
        Automation::Name => 2,
        _ => 3,
    })
}

/// Whether the mailbox is made from the name, as people's are.
fn owns_mailbox(member: &Member) -> bool {
    let mailbox = mailbox(&member.address);
    words(&fold(&member.proper.name)).any(|word| mailbox == word || word.len() > 2 && mailbox.contains(word))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::people::{KnownPeople, Profile, Roster, Selector};
    use crate::repo::Identity;

    /// The name of each person, and `*` for each program.
    fn rows(known_people: &KnownPeople, seen: &[&str]) -> Vec<String> {
        let identities: Vec<Identity> = seen.iter().map(|text| Identity::parse(text)).collect();
        let roster = Roster::new(known_people, &identities);
        let row = |id| if roster[id].automation.is_some() { "*".to_owned() } else { roster[id].full_label() };
        roster.ids().map(row).collect()
    }

    #[test]
    fn an_odd_name_or_old_address_leaves_a_program_a_program() {
        let accounts: [&[&str]; 5] = [
            &[
                "Quick Fix <7+Copilot@users.noreply.github.com>",
                "Copilot <7+Copilot@users.noreply.github.com>",
            ],
            &["Tidy Helper <helper@old.example>", "Tidy Helper <7+tidy[bot]@users.noreply.github.com>"],
            &["Night Shift <ci@x>", "Acme CI <ci@x>"],
            &["Night Shift <rb@x>", "Release Bot <rb@x>"],
            &["Claude Opus 9 <noreply@anthropic.com>", "Zephyr One <noreply@anthropic.com>"],
        ];
        for seen in accounts {
            assert_eq!(rows(&KnownPeople::default(), seen), ["*"], "{seen:?}");
        }
    }

    #[test]
    fn borrowing_a_name_or_address_changes_neither_side() {
        for (borrowed, program) in [
            ("Ada Alder <noreply@github.com>", "GitHub <noreply@github.com>"),
            ("Ada Alder <cursoragent@cursor.com>", "Cursor <cursoragent@cursor.com>"),
            ("Ada Alder <7+tidy[bot]@users.noreply.x>", "tidy[bot] <7+tidy[bot]@users.noreply.x>"),
            ("Ada Alder <ci@x>", "Acme CI <ci@x>"),
            ("Cursor Agent <ada@x>", "Cursor Agent <cursoragent@cursor.com>"),
            ("Release Bot <ada@x>", "Release Bot <rb@x>"),
        ] {
            let seen = [borrowed, program, "Ada Alder <ada@x>"];
            assert_eq!(rows(&KnownPeople::default(), &seen), ["Ada Alder <ada@x>", "*"], "{borrowed}");
        }
        let seen = ["Cursor Agent <ada@x>", "GitHub Actions <ada@x>", "Ada Alder <ada@x>"];
        assert_eq!(rows(&KnownPeople::default(), &seen), ["Ada Alder <ada@x>"]);
    }

    #[test]
    fn conduct_tells_only_against_a_no_reply_address() {
        let none = Conduct::default();
        let lands = Conduct { committed: 3, ..none };
        for (text, conduct, wanted) in [
            ("Acme Forge <noreply@x>", lands, Some(Automation::Server)),
            ("Acme Forge <git-do-not-reply@x>", lands, Some(Automation::Server)),
            ("Newcomer <no-reply@x>", Conduct { coauthored: 1, ..none }, Some(Automation::OnlyCoauthor)),
            ("Ada Alder <noreply@x>", Conduct { wrote: 1, ..lands }, None),
            ("Ada Alder <noreply@github.com>", Conduct { wrote: 1, ..none }, None),
            ("Ada Alder <noreply@x>", none, None),
            ("Ada Alder <7+ada@users.noreply.github.com>", lands, None),
            ("Ada Alder <ada@x>", lands, None),
        ] {
            let (known_people, identity) = (KnownPeople::default(), Identity::parse(text));
            let roster = Roster::from_history(&known_people, [(&identity, conduct)], &[]);
            assert_eq!(roster[roster.id_of(&identity).unwrap()].automation, wanted, "{text}");
        }
    }

    #[test]
    fn the_settings_have_the_last_word() {
        let identities = vec![Identity::parse("Acme Bot <ab7@x>")];
        let known_people = KnownPeople {
            profiles: vec![Profile { identities, is_bot: Some(false), ..Profile::default() }],
            bots: vec![Selector::new("*@x")],
            ..KnownPeople::default()
        };
        assert_eq!(
            rows(&known_people, &["Acme Bot <ab7@x>", "Ada Alder <ada@x>"]),
            ["Acme Bot <ab7@x>", "*"]
        );
    }
}
