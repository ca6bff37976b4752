//! What a commit says that it is: a revert, a merge of some kind, or about some topic.

use serde::{Deserialize, Serialize};

use super::Term;
use crate::people::{Login, is_login};
use crate::repo::ObjectId;

const TRUNKS: [&str; 6] = ["main", "master", "develop", "dev", "trunk", "default"];
const MOST_WORDS: usize = 24;

/// What a commit says that it takes back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Undoing {
    Nothing,
    Something,
    Commit(ObjectId),
}

/// What the subject of a merge says was merged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Merged {
    /// A pull request, from a repository of this account.
    PullRequest(Login),
    /// The main branch, into another.
    TrunkIntoBranch,
    /// A main branch or into a side branch, as `git pull` words it. Maintainers' merges can read the same.
    PerhapsTheBase,
    Other,
}

fn subject(message: &str) -> &str {
    message.lines().next().unwrap_or_default()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| word.len() > 1)
}

/// A term for each word of the subject, whatever its case.
pub fn subject_words(message: &str) -> impl Iterator<Item = Term> {
    let telling = words(subject(message)).filter(|word| !word.bytes().all(|byte| byte.is_ascii_digit()));
    let is_lower = |word: &str| word.bytes().all(|byte| byte.is_ascii_lowercase());
    let in_any_case =
        move |word| if is_lower(word) { Term::of(word) } else { Term::of(&word.to_lowercase()) };
    telling.take(MOST_WORDS).map(in_any_case)
}

impl Undoing {
    pub fn of(message: &str) -> Self {
        const VERBS: [&str; 6] = ["revert", "reverts", "restore", "undo", "reapply", "reland"];
        let named = message.split_once("This reverts commit ").and_then(|(_, rest)| words(rest).next());
        let is_verb = |word: &str| VERBS.iter().any(|verb| verb.eq_ignore_ascii_case(word));
        match named.and_then(|hex| ObjectId::from_hex(hex.as_bytes())) {
            Some(id) => Self::Commit(id),
            None if words(subject(message)).any(is_verb) => Self::Something,
            None => Self::Nothing,
        }
    }
}

impl Merged {
    pub fn of(message: &str) -> Self {
        let words: Vec<&str> =
            subject(message).split(' ').map(|word| word.trim_matches(['\'', '"'])).collect();
        let is_trunk = |branch: &str| TRUNKS.contains(&branch.rsplit('/').next().unwrap_or(branch));
        let (source, rest) = match words[..] {
            ["Merge", "pull", "request", _, "from", head, ..] | ["Auto", "merge", "of", _, "-", head, ..] => {
                let account = head.split_once(['/', ':']).map(|(account, _)| account);
                return account
                    .filter(|name| is_login(name))
                    .map_or(Self::Other, |name| Self::PullRequest(Login::new(name)));
            }
            ["Merge", "branch", source, ref rest @ ..]
            | ["Merge", "remote-tracking", "branch", source, ref rest @ ..]
            | ["Merge" | "merge" | "Merged", source, ref rest @ ..] => (source, rest),
            _ => return Self::Other,
        };
        match rest {
            ["into", target] if is_trunk(source) && !is_trunk(target) => Self::TrunkIntoBranch,
            [.., "into", target] if !is_trunk(target) => Self::PerhapsTheBase,
            _ if is_trunk(source) => Self::PerhapsTheBase,
            _ => Self::Other,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_merge_is_told_by_its_subject() {
        let cases = [
            ("Merge pull request #5 from ada/fix/it", Merged::PullRequest(Login::new("ada"))),
            ("Auto merge of #5 - ada:fix, r=bo", Merged::PullRequest(Login::new("ada"))),
            ("Merge pull request #5 from fix", Merged::Other),
            ("Merge remote-tracking branch 'origin/main' into fix", Merged::TrunkIntoBranch),
            ("Merge branch 'main' of example.org:team/app", Merged::PerhapsTheBase),
            ("Merge branch 'release-2' into fix", Merged::PerhapsTheBase),
            ("Merge branch 'fix' into 'main'", Merged::Other),
            ("Merge branch 'fix'", Merged::Other),
        ];
        for (subject, wanted) in cases {
            assert_eq!(Merged::of(subject), wanted, "{subject}");
        }
    }
}
