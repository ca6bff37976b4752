//! What one name and address say about being a program.

use super::automation::Automation;
use super::names::{fold, is_no_reply_address, local_part, mailbox, words};
use super::services::{self, Bearers};
use crate::repo::Identity;

/// One of these makes a name a program's.
const MARKERS: &[&str] = &[
    "automated",
    "automation",
    "autoroll",
    "autoroller",
    "bot",
    "ci",
    "cicd",
    "pipeline",
    "pipelines",
    "robot",
];

/// The markers that are family names too.
const FAMILY_MARKERS: &[&str] = &["bot", "ci", "robot"];

/// What stands before a family name, as in Le Bot.
const PARTICLES: &[&str] =
    &["da", "de", "del", "den", "der", "di", "du", "el", "la", "le", "ten", "van", "von"];

/// Family names, and so logins, that only look like `somethingbot`.
const FAMILY_ENDINGS: &[&str] = &["abbot", "barbot", "cabot", "chabot", "debot", "lebot", "ribot", "talbot"];

/// With a number after it, this names each of the programs that commit to Meta's projects.
const META_ACCOUNT: &str = "generatedunixname";

/// Words for a program's job. One alone may be somebody's name, so it needs a second sign.
const JOBS: &[&str] = &[
    "account",
    "action",
    "actions",
    "agent",
    "ai",
    "app",
    "assist",
    "assistant",
    "auto",
    "autofix",
    "backport",
    "build",
    "builder",
    "builds",
    "cli",
    "code",
    "coding",
    "commit",
    "cq",
    "cron",
    "cronjob",
    "daemon",
    "deploy",
    "deployer",
    "deployment",
    "docs",
    "integration",
    "job",
    "merge",
    "nightly",
    "publisher",
    "queue",
    "release",
    "releaser",
    "releases",
    "review",
    "runner",
    "server",
    "service",
    "svc",
    "sync",
    "system",
    "test",
    "translation",
    "update",
    "updater",
    "worker",
];

/// Mailboxes that programs use, and now and then a person.
const JOB_MAILBOXES: &[&str] = &[
    "actions",
    "agent",
    "build",
    "builder",
    "builds",
    "ci",
    "cicd",
    "deploy",
    "jenkins",
    "pipeline",
    "pipelines",
    "release",
    "releases",
    "teamcity",
];

/// The evidence in one identity. The two parts are kept apart because either may be borrowed.
#[derive(Clone, Copy, Default)]
pub struct Signs {
    pub name: Option<Automation>,
    pub address: Option<Automation>,
}

impl Signs {
    pub fn of(identity: &Identity) -> Self {
        // A team, such as `@org/release-automation`, is made of people.
        if identity.name.starts_with('@') && identity.name.contains('/') {
            return Self::default();
        }
        let (address, folded) = (identity.email.to_lowercase(), fold(&split_humps(&identity.name)));
        let parts: Vec<&str> = words(&folded).collect();
        let is_family = has_marker_as_family_name(&identity.name, &parts, &address);
        let name =
            (service_named(&identity.name, &address, is_family))
                .or(folded.ends_with("[bot]").then_some(Automation::App))
                .or((!is_family && is_program_name(&identity.name, &parts, &address))
                    .then_some(Automation::Name));
        let address = (services::at_address(&address).map(Automation::Service))
            .or(local_part(&address).ends_with("[bot]").then_some(Automation::App))
            .or((!is_family && is_programs_own(&parts, &address)).then_some(Automation::Address));
        Self { name, address }
    }
}

/// `gpuCI` and `ReleaseBot` are two words each.
fn split_humps(name: &str) -> String {
    let mut spaced = String::with_capacity(name.len() + 2);
    for letter in name.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    spaced
}

fn service_named(name: &str, address: &str, is_family: bool) -> Option<Automation> {
    // Agents put their model in brackets.
    let folded = fold(name.split(['(', '[']).next().unwrap_or(name));
    let parts: Vec<&str> = words(&folded).collect();
    // Without a space it is a login, where a number is no version and any word may follow a name.
    let is_spaced = folded.trim().contains(' ');
    let is_suffix = |word: &&str| is_job_or_marker(word) || word.starts_with(|c: char| c.is_ascii_digit());
    let found = services::beginning(&parts).find(|&(_, bearers, rest)| match bearers {
        Bearers::ServiceOnly => rest.first().is_none_or(is_suffix),
        Bearers::PeopleToo if is_family => false,
        Bearers::PeopleToo if is_impersonal(address) => rest.first().is_none_or(is_suffix),
        Bearers::PeopleToo => {
            rest.first().is_some_and(|next| is_job_or_marker(next) || is_spaced && is_suffix(next))
        }
    });
    found.map(|(service, ..)| Automation::Service(service))
}

fn is_job_or_marker(word: &str) -> bool {
    JOBS.contains(&word) || MARKERS.contains(&word)
}

fn is_program_name(name: &str, parts: &[&str], address: &str) -> bool {
    let is_compound =
        |word: &str| word.ends_with("bot") && !FAMILY_ENDINGS.iter().any(|end| word.ends_with(end));
    // Ai is a given name, and AI is not.
    let jobs = parts.iter().filter(|&&word| JOBS.contains(&word) && (word != "ai" || !name.contains("Ai")));
    let is_lone = !name.is_empty() && name.is_ascii() && !name.contains(' ');
    parts.iter().any(|word| MARKERS.contains(word))
        || matches!(parts, [only] if is_compound(only) || only.starts_with(META_ACCOUNT))
        || jobs.count() + usize::from(is_impersonal(address)) >= 2
        || is_lone && !name.contains('@') && is_job_mailbox(address)
}

/// Whether this is Ines Le Bot or Joris Bot, and not Release Bot. Without a particle only the
/// mailbox can tell: a person's is made from the given name.
fn has_marker_as_family_name(name: &str, parts: &[&str], address: &str) -> bool {
    let Some(place) = parts.iter().position(|word| FAMILY_MARKERS.contains(word)) else { return false };
    let family = parts[place];
    let given = || parts.iter().copied().filter(|&word| word != family);
    if name.contains('[') || given().any(is_job_or_marker) {
        return false;
    }
    if parts[..place].last().is_some_and(|word| PARTICLES.contains(word)) {
        return true;
    }
    let is_acronym = family == "ci" && name.contains("CI") && name.contains(char::is_lowercase);
    if !name.contains(' ') || is_acronym {
        return false;
    }
    if family == "ci" && name.contains("Ci") {
        return true;
    }
    let mailbox = mailbox(address);
    let domain = address.rsplit('@').next().unwrap_or_default();
    let (stem, joint) = match mailbox.strip_suffix(family) {
        Some(rest) => (rest.trim_end_matches(['.', '-', '_']), rest.chars().next_back()),
        None => (mailbox, Some('.')),
    };
    let initials: String = given().filter_map(|word| word.chars().next()).collect();
    // `acme-bot` and `acmebot` are how programs are named, and `joris.bot` is how staff are.
    let is_own = !stem.is_empty() && initials.starts_with(stem)
        || joint == Some('.') && given().any(|word| words(stem).any(|part| part == word));
    is_own && !is_job_mailbox(address) && !given().any(|word| words(domain).any(|label| label == word))
}

fn is_programs_own(name: &[&str], address: &str) -> bool {
    // Staff send patches from their company's service account too, under a name that is not its.
    let is_unrelated_full_name = || name.len() > 1 && !words(address).any(|word| name.contains(&word));
    is_bot_mailbox(address) || is_service_account(address) && !is_unrelated_full_name()
}

fn is_bot_mailbox(address: &str) -> bool {
    const WORDS: &[&str] =
        &["automation", "autoroll", "autoroller", "bot", "buildbot", "robot", "serviceaccount"];
    let parts: Vec<&str> = words(mailbox(address)).collect();
    parts.iter().any(|word| WORDS.contains(word)) || parts.starts_with(&["service", "account"])
}

/// `svc-tools@`, but not `svc@`, which may be initials.
fn is_service_account(address: &str) -> bool {
    matches!(words(mailbox(address)).collect::<Vec<_>>()[..], ["svc", _, ..] | [_, .., "svc"])
}

/// A lower-case address such as `ci@`, `widgets-release@` or `svc-tools@`.
pub fn is_job_mailbox(address: &str) -> bool {
    // After a dot comes a family name, and after a plus a person's own tag.
    let mailbox = mailbox(address);
    !mailbox.contains(['.', '+']) && words(mailbox).last().is_some_and(|word| JOB_MAILBOXES.contains(&word))
        || is_service_account(address)
}

fn is_impersonal(address: &str) -> bool {
    is_no_reply_address(address) || is_job_mailbox(address) || is_bot_mailbox(address)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn sign(text: &str) -> Option<Automation> {
        let signs = Signs::of(&Identity::parse(text));
        signs.name.or(signs.address)
    }

    #[test]
    fn known_services_are_found_by_name_or_address() {
        for (text, title) in [
            ("Anything <noreply@anthropic.com>", "Claude"),
            ("Claude <svc-tools-claude@corp.example>", "Claude"),
            ("Claude Code <dev@x>", "Claude"),
            ("Claude Sonnet 9 (1M context) <a@x>", "Claude"),
            ("Devin AI <d@x>", "Devin"),
            ("Gemini 2.5 Pro <g@x>", "Gemini"),
            ("GitHub Enterprise <git@x>", "GitHub"),
            ("GitHub Actions <a@x>", "GitHub Actions"),
            ("Jenkins Server <j@x>", "Jenkins"),
            ("@bors", "bors"),
        ] {
            assert!(matches!(sign(text), Some(Automation::Service(found)) if found.title == title), "{text}");
        }
    }

    #[test]
    fn other_programs_are_found_by_their_words() {
        let apps = ["tidy[bot] <1@x>", "Tidy <7+tidy[bot]@users.noreply.github.com>"];
        let names = [
            "Gopher Robot <gobot@x>",
            "gopherbot",
            "generatedunixname89002 <noreply+89002@x>",
            "The Acme Cronjob Bot <acme@x>",
            "Release Bot <release@x>",
            "Acme Bot <acme-bot@x>",
            "Acme Bot <acme@acme.example>",
            "AcmeBot <acme@x>",
            "Acme CI <acme@x>",
            "gpuCI <g@x>",
            "Acme Build Service (corp) <a@x>",
            "Acme Deploy <deploy@x>",
            "acme <ci@x>",
        ];
        let addresses =
            ["Tidy Helper <svc-tidy@x>", "Token <project_7_bot_1f@noreply.x>", "Tidy <service_account_7@x>"];
        for (texts, wanted) in
            [(&apps[..], Automation::App), (&names, Automation::Name), (&addresses, Automation::Address)]
        {
            texts.iter().for_each(|text| assert_eq!(sign(text), Some(wanted), "{text}"));
        }
    }

    #[test]
    fn people_with_similar_names_show_no_sign() {
        for text in [
            "Ann Talbot <talbot@x>",
            "jtalbot",
            "Lee Jenkins <jenkins@x>",
            "Jenkins, Lee <lee@x>",
            "LUCIA ROWAN <l@x>",
            "Luci Botha <botha@x>",
            "Tom Bors <t@x>",
            "Claude <claude@example.org>",
            "Claude Rowan <claude@x>",
            "Claude Bot <claude.bot@x>",
            "claude-77 <c@x>",
            "Devin <7+devin@users.noreply.github.com>",
            "Yann LE BOT <y.le-bot@x>",
            "Anna de Bot",
            "Piet Bot <piet@x>",
            "Piet Bot <p.bot@x>",
            "Bot, Piet <pbot@x>",
            "Wen Ci <w7@x>",
            "Ai Rowan <noreply@x>",
            "Rob Service <rob@x>",
            "Sam van Cleef <svc@x>",
            "Ada Alder <svc.linux@x>",
            "Ada Alder <ada@anthropic.com>",
            "Ada Alder (aider) <ada@x>",
            "ada <ada+ci@x>",
            "@org/release-automation",
        ] {
            assert_eq!(sign(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn a_bot_suffix_counts_after_any_name(name in "(Bot|Le|CI|[ .,(-]|\\PC{0,3}){0,6}", email in "(bot|[@+.-]|\\PC{0,3}){0,6}") {
            let identity = Identity::new(&format!("x{name}[bot]"), &email);
            prop_assert!(Signs::of(&identity).name.is_some());
        }
    }
}
