//! Telling automated accounts from people.

use super::names::{local_part, words};
use crate::repo::Identity;

/// Whole names, in lower case and without punctuation.
const SERVICES: [&str; 27] = [
    "azure pipelines",
    "bors",
    "buildkite",
    "circleci",
    "codecov",
    "commit queue",
    "copilot",
    "copybara service",
    "crowdin",
    "cursor agent",
    "gerrit code review",
    "github",
    "github action",
    "github actions",
    "gitlab",
    "gitlab ci",
    "greenkeeper",
    "homu",
    "hosted weblate",
    "jenkins",
    "jenkins ci",
    "kokoro",
    "mergify",
    "renovate",
    "travis ci",
    "weblate",
    "zuul",
];

const SERVICE_ADDRESSES: [&str; 6] = [
    "noreply@github.com",
    "noreply@gitlab.com",
    "noreply@anthropic.com",
    "action@github.com",
    "actions@github.com",
    "web-flow@users.noreply.github.com",
];

/// Family names, and so logins, that only look like `somethingbot`.
const NOT_BOTS: [&str; 5] = ["abbot", "talbot", "cabot", "chabot", "barbot"];

pub fn looks_like_bot(identity: &Identity) -> bool {
    let (name, email) = (identity.name.to_lowercase(), identity.email.to_lowercase());
    let name_words: Vec<&str> = words(&name).collect();
    let is_marker = |word: &str| matches!(word, "bot" | "robot" | "automation" | "autoroll" | "autoroller");
    let is_compound =
        |word: &str| word.ends_with("bot") && !NOT_BOTS.iter().any(|family| word.ends_with(family));
    name_words.iter().copied().chain(words(local_part(&email))).any(is_marker)
        || matches!(name_words[..], [only] if is_compound(only))
        || identity.name.ends_with("Bot")
        || identity.name.contains("LUCI")
        || SERVICES.contains(&name_words.join(" ").as_str())
        || SERVICE_ADDRESSES.contains(&email.as_str())
        || email.ends_with(".gserviceaccount.com")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bots_are_told_from_people_with_similar_names() {
        let is_bot = |text| looks_like_bot(&Identity::parse(text));
        for bot in [
            "dependabot[bot] <1@x>",
            "Gopher Robot <g@x>",
            "gopherbot",
            "GitHub <noreply@github.com>",
            "CI <release-bot@x>",
            "@bors",
        ] {
            assert!(is_bot(bot), "{bot}");
        }
        for person in [
            "Ann Talbot <talbot@x>",
            "jtalbot",
            "Lee Jenkins <jenkins@x>",
            "Luci Botha <botha@x>",
            "Tom Bors <t@x>",
        ] {
            assert!(!is_bot(person), "{person}");
        }
    }
}
