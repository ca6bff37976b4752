//! One identity, with all that is known about it before it is grouped.

use rayon::prelude::*;

use super::automation::{Automation, Conduct, settle_addresses};
use super::names::{full_name_key, is_no_reply_address, sender_behind_list};
use super::signs::Signs;
use super::{Address, KnownPeople, Login, Profile, login_of_handle};
use crate::repo::Identity;

const IDENTITIES_PER_TASK: usize = 64;

/// An identity after the mailmap, and where it came from.
pub struct Member<'a> {
    pub proper: Identity,
    pub written: &'a Identity,
    pub profile: Option<&'a Profile>,
    pub login: Option<Login>,
    /// The proper address in lower case.
    pub address: String,
    /// The address is a program's or a mailing list's, but the name is a person's.
    pub has_borrowed_address: bool,
    /// See [`full_name_key`].
    pub full_name: Option<String>,
    pub signs: Signs,
    pub conduct: Conduct,
}

impl<'a> Member<'a> {
    fn new(
        known_people: &KnownPeople,
        written: &'a Identity,
        profile: Option<&'a Profile>,
        conduct: Conduct,
    ) -> Self {
        let mut proper = known_people.mailmap.apply(written);
        let login = (profile.and_then(|profile| profile.login.clone()))
            .or_else(|| known_people.login_on_forge(&proper.email))
            .or_else(|| known_people.login_on_forge(&written.email))
            .or_else(|| login_of_handle(written).map(Login::new));
        let (address, mut signs) = (proper.email.to_lowercase(), Signs::of(&proper));
        if known_people.logins.get(&Address::new(&address)).is_some_and(Login::is_app) {
            signs.address.get_or_insert(Automation::App);
        }
        let is_plain = signs.name.is_none() && signs.address.is_none();
        let sender = sender_behind_list(&proper.name).filter(|_| is_plain && profile.is_none());
        let is_relayed = sender.is_some();
        if let Some(sender) = sender {
            proper.name = sender.to_owned();
        }
        let full_name = full_name_key(&proper.name);
        Self {
            proper,
            written,
            profile,
            login,
            address,
            has_borrowed_address: is_relayed,
            full_name,
            signs,
            conduct,
        }
    }

    /// Neither the name nor the address is a program's.
    pub fn is_plain(&self) -> bool {
        self.signs.name.is_none() && self.signs.address.is_none()
    }

    /// Whether the mailmap has put a no-reply address in the place of a real one.
    pub fn has_withheld_address(&self) -> bool {
        is_no_reply_address(&self.address) && !is_no_reply_address(&self.written.email.to_lowercase())
    }

    /// From here on the address and its login say nothing about who this is.
    pub fn disown_address(&mut self) {
        self.has_borrowed_address = true;
        self.signs.address = None;
        self.login = self.profile.and_then(|profile| profile.login.clone());
    }
}

/// The identities from the settings, and then each of those seen once.
pub fn members<'a>(
    known_people: &'a KnownPeople,
    seen: impl IntoIterator<Item = (&'a Identity, Conduct)>,
) -> Vec<Member<'a>> {
    let declared = known_people.profiles.iter().flat_map(|profile| {
        let member = move |written| Member::new(known_people, written, Some(profile), Conduct::default());
        profile.identities.iter().map(member)
    });
    let mut known = foldhash::HashSet::default();
    let found: Vec<_> = seen.into_iter().filter(|&(identity, _)| known.insert(identity)).collect();
    let mut members: Vec<Member> = declared.collect();
    let found = found.into_par_iter().with_min_len(IDENTITIES_PER_TASK);
    members.par_extend(found.map(|(written, conduct)| Member::new(known_people, written, None, conduct)));
    settle_addresses(&mut members);
    members
}
