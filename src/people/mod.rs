//! Who is who: mailmap, aliases, bots, logins and teams.

mod aliases;
mod automation;
mod claims;
mod grouping;
mod handles;
mod mailmap;
mod member;
mod names;
mod roster;
mod selector;
mod services;
mod signs;
mod teams;

use std::collections::BTreeMap;

use crate::repo::Identity;
pub use automation::{Automation, Conduct};
pub use claims::{LoginClaim, LoginSource};
pub use handles::{ANYBODY, Address, Contact, Login, Team, bare};
pub use mailmap::Mailmap;
pub use names::{is_login, is_no_reply_address, is_placeholder_address, noreply_login};
pub use roster::{PersonId, Roster};
pub use selector::Selector;
pub use services::ServiceKind;
pub use teams::read_team_table;

/// What the settings or a teams table say about one person.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    /// The first is how the person is shown.
    pub identities: Vec<Identity>,
    pub login: Option<Login>,
    pub team: Option<Team>,
    /// The last day of an absence.
    pub away_until: Option<jiff::civil::Date>,
    /// Overrules the guess.
    pub is_bot: Option<bool>,
}

/// All that is known about people before history is read.
#[derive(Default)]
pub struct KnownPeople {
    pub mailmap: Mailmap,
    /// Strongest first.
    pub profiles: Vec<Profile>,
    pub bots: Vec<Selector>,
    pub logins: BTreeMap<Address, Login>,
}

impl KnownPeople {
    /// From an earlier look-up, or from the address itself.
    fn login_on_forge(&self, email: &str) -> Option<Login> {
        self.logins.get(&Address::new(email)).cloned().or_else(|| noreply_login(email).map(Login::new))
    }

    /// The login behind an address, from the settings, the forge or the address itself. Unlike the
    /// roster it makes no guesses, so an approval may rest on it.
    pub fn login_for(&self, email: &str) -> Option<Login> {
        let proper = self.mailmap.apply(&Identity::new("", email)).email;
        [email, &proper].into_iter().find_map(|email| {
            let has_it = |profile: &&Profile| {
                profile.identities.iter().any(|identity| identity.email.eq_ignore_ascii_case(email))
            };
            let declared = self.profiles.iter().filter(has_it).find_map(|profile| profile.login.clone());
            declared.or_else(|| self.login_on_forge(email))
        })
    }
}

/// One human or bot, under all their names.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Person {
    pub name: String,
    pub email: Option<String>,
    pub login: Option<Login>,
    pub team: Option<Team>,
    pub away_until: Option<jiff::civil::Date>,
    /// The mailmap withholds their address, and no login or setting says how else to ask them.
    pub is_unreachable: bool,
    /// Why this is a program, if it is one.
    pub automation: Option<Automation>,
    pub identities: Vec<Identity>,
}

impl Person {
    pub fn is_bot(&self) -> bool {
        self.automation.is_some()
    }

    pub fn full_label(&self) -> String {
        full_label(&self.name, self.email.as_deref())
    }
}

/// `Name <address>`, for telling similar people apart.
pub fn full_label(name: &str, email: Option<&str>) -> String {
    email.filter(|&email| email != name).map_or_else(|| name.to_owned(), |email| format!("{name} <{email}>"))
}

/// Reads a person from a settings or ownership file, where a single word is a login.
pub fn mentioned(text: &str) -> Identity {
    let identity = Identity::parse(text);
    if identity.email.is_empty() && !identity.name.contains(' ') && identity.name.is_ascii() {
        Login::new(text).identity()
    } else {
        identity
    }
}

/// What history says is taken for a slip if it says otherwise this many times as often.
const OUTNUMBERED: usize = 10;

fn login_of_handle(identity: &Identity) -> Option<&str> {
    identity.name.strip_prefix('@').filter(|_| identity.email.is_empty())
}
