//! What a name or an address can prove about who somebody is.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Lower case and without accents.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    // Marks from U+0900 up are vowels and voicing, which tell names apart.
    let letters =
        text.nfkd().filter(|&c| !(is_combining_mark(c) && c < '\u{900}')).flat_map(char::to_lowercase);
    let mut folded = String::with_capacity(text.len());
    for letter in letters {
        match letter {
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' | 'ð' => folded.push('d'),
            'ı' => folded.push('i'),
            _ => folded.push(letter),
        }
    }
    folded
}

pub fn words(folded: &str) -> impl Iterator<Item = &str> {
    folded.split(|c: char| c.is_whitespace() || c.is_ascii_punctuation()).filter(|word| !word.is_empty())
}

const PLACEHOLDER_NAMES: [&str; 10] = [
    "your name",
    "john doe",
    "no name",
    "no author",
    "unknown user",
    "unknown author",
    "system administrator",
    "ec2 default user",
    "cloud user",
    "first last",
];

/// A form of `name` that is equal for its other spellings, if it is full enough to identify.
pub fn full_name_key(name: &str) -> Option<String> {
    let folded = fold(name);
    let mut parts: Vec<&str> = words(&folded).collect();
    if let Some((family, given)) = folded.split_once(", ") {
        parts = words(given).chain(words(family)).collect();
    }
    let key = parts.join(" ");
    // Chinese, Japanese and Korean names are written without a space.
    let is_unspaced_name = key.chars().filter(|&c| c >= '\u{1100}').count() >= 2;
    let is_full = (parts.len() >= 2 && folded.contains(char::is_whitespace)) || is_unspaced_name;
    (is_full && !PLACEHOLDER_NAMES.contains(&key.as_str())).then_some(key)
}

/// A one-word name in lower case, if it is made up like a login and so not likely to be two people's.
pub fn nickname_key(name: &str) -> Option<String> {
    /// Most given names are shorter.
    const LONG: usize = 8;
    const STOCK_ACCOUNTS: [&str; 7] =
        ["admin", "anonymous", "developer", "localhost", "test", "unknown", "user"];
    let has_inner_capital =
        name.as_bytes().windows(2).any(|pair| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase());
    let is_made_up = has_inner_capital
        || name.contains(|c: char| c.is_ascii_digit())
        || (name.len() >= LONG && name.starts_with(|c: char| c.is_ascii_lowercase()));
    let key = (is_made_up && !name.contains([' ', '@'])).then(|| fold(name))?;
    (!STOCK_ACCOUNTS.iter().any(|account| key.contains(account))).then_some(key)
}

/// The sender's full name, in one that a mailing list has rewritten, such as `'Ada Alder' via Widgets Dev`.
pub fn sender_behind_list(name: &str) -> Option<&str> {
    let (sender, _list) = name.split_once(" via ")?;
    Some(sender.trim_matches(['\'', '"', ' '])).filter(|sender| full_name_key(sender).is_some())
}

pub fn local_part(email: &str) -> &str {
    email.rsplit_once('@').map_or(email, |(local, _)| local)
}

/// The part of an address that its owner chose: the login, if it is a forge's private address.
pub fn mailbox(email: &str) -> &str {
    noreply_login(email).unwrap_or_else(|| local_part(email))
}

/// A lower-case address that nobody reads. A forge's private address is not one: it is somebody's.
pub fn is_no_reply_address(email: &str) -> bool {
    let Some((local, _)) = email.rsplit_once('@') else { return false };
    let parts: Vec<&str> = words(local).collect();
    parts.iter().any(|word| matches!(*word, "noreply" | "donotreply"))
        || parts.windows(2).any(|pair| matches!(pair, ["no" | "not", "reply"]))
}

/// A lower-case address that many unrelated people have, or that is no address at all.
pub fn is_placeholder_address(email: &str) -> bool {
    const NOBODY: [&str; 14] = [
        "",
        "root",
        "unknown",
        "none",
        "nobody",
        "noreply",
        "no-reply",
        "devnull",
        "anonymous",
        "user",
        "you",
        "your",
        "ubuntu",
        "ec2-user",
    ];
    let Some((local, domain)) = email.rsplit_once('@') else { return true };
    NOBODY.contains(&local)
        || domain.is_empty()
        || domain.starts_with("localhost")
        || domain.contains("(none)")
}

/// A mailbox that belongs to a function, so that two names on it are two people.
pub fn is_role_address(email: &str) -> bool {
    const ROLES: [&str; 22] = [
        "admin",
        "build",
        "ci",
        "contact",
        "dev",
        "devel",
        "developer",
        "developers",
        "devs",
        "eng",
        "engineering",
        "git",
        "hello",
        "info",
        "office",
        "opensource",
        "ops",
        "oss",
        "pair",
        "shared",
        "support",
        "team",
    ];
    words(local_part(email)).any(|word| ROLES.contains(&word))
}

/// The account number and login in a forge's private address.
pub fn noreply_account(email: &str) -> Option<(Option<&str>, &str)> {
    let (local, domain) = email.rsplit_once('@')?;
    let forge = domain
        .get(..14)
        .filter(|start| start.eq_ignore_ascii_case("users.noreply."))
        .map(|_| &domain[14..])?;
    let separator = if forge.to_ascii_lowercase().starts_with("gitlab") { '-' } else { '+' };
    let (number, login) = match local.split_once(separator) {
        Some((number, login)) if number.parse::<u64>().is_ok() => (Some(number), login),
        _ => (None, local),
    };
    is_login(login.trim_end_matches("[bot]")).then_some((number, login))
}

pub fn is_login(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphanumeric())
        && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
}

pub fn noreply_login(email: &str) -> Option<&str> {
    noreply_account(email).map(|(_, login)| login)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_a_full_name_share_a_key() {
        for name in ["Zoë Łuk", "ZOE LUK", "Zoe\u{308}  Luk", "Łuk, Zoë"] {
            assert_eq!(full_name_key(name).as_deref(), Some("zoe luk"), "{name}");
        }
        assert!(full_name_key("山田太郎").is_some());
        assert_eq!(["alex", "root", "", "Your Name", "a.b"].map(full_name_key), [const { None }; 5]);
    }

    #[test]
    fn private_addresses_give_a_login() {
        assert_eq!(noreply_account("12+Ada-A@users.noreply.github.com"), Some((Some("12"), "Ada-A")));
        assert_eq!(noreply_account("12-ada@users.noreply.github.com"), Some((None, "12-ada")));
        assert_eq!(noreply_account("12-ada@users.noreply.gitlab.com"), Some((Some("12"), "ada")));
        assert_eq!(noreply_account("noreply@github.com"), None);
    }
}
