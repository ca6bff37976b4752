//! The people in the value of one trailer, however they were typed.

use crate::people::{Login, bare, is_login, mentioned};
use crate::repo::Identity;

/// Small words that stand inside names, as in Vincent van Gogh.
const PARTICLES: [&str; 24] = [
    "al", "bin", "da", "das", "de", "del", "della", "den", "der", "di", "do", "dos", "du", "el", "la", "le",
    "of", "ten", "ter", "van", "vom", "von", "y", "zu",
];

/// Somebody in a trailer, with the login that is given beside their name.
pub type Mention = (Identity, Option<Login>);

/// `A <a@x>, B <b@x>`, `Alder, Ada <a@x> # note`, names, logins and links without addresses, or a mix.
pub fn people(value: &str) -> Vec<Mention> {
    if !value.contains('<') {
        // `#core` is a group in Phabricator, and `# ` starts a remark.
        return value.split("# ").next().unwrap_or(value).split(',').filter_map(without_address).collect();
    }
    let (mut people, mut parts) = (Vec::new(), up_to_each_address(value).peekable());
    while let Some(part) = parts.next() {
        let part = without_remark(part);
        let Some((before, brackets)) = part.split_once('<') else {
            people.extend(among_addresses(part.strip_prefix(',').unwrap_or_default()));
            break;
        };
        // A key is sometimes pasted twice.
        let before = before.rsplit(": ").next().unwrap_or(before);
        let email = address_in(brackets);
        let (others, name) =
            split_off_name(before.trim_start_matches([',', ';', ' ']).trim_start_matches("and "), email);
        people.extend(among_addresses(others));
        let after =
            parts.peek().and_then(|next| login_beside(next)).filter(|(between, _)| between.is_empty());
        let (name, login) = match login_beside(name) {
            Some((name, login)) => (name, Some(login)),
            None => (name, after.map(|(_, login)| login)),
        };
        let who = Identity::new(name.trim().trim_matches('"'), email);
        people.extend((who.email.contains('@') || !who.name.is_empty()).then_some((who, login)));
    }
    people
}

/// A comma ends an address whose closing bracket was forgotten.
fn up_to_each_address(value: &str) -> impl Iterator<Item = &str> {
    let mut is_open = false;
    value.split_inclusive(move |letter| {
        let is_end = is_open && matches!(letter, '>' | ',');
        is_open = letter == '<' || (is_open && !is_end);
        is_end
    })
}

/// Brackets after an address belong to the person before.
fn without_remark(part: &str) -> &str {
    let part = part.trim_start();
    let remark = part.strip_prefix(['(', '[']).and_then(|inside| inside.split_once([')', ']']));
    remark.map_or(part, |(_, rest)| rest)
}

/// Mail programs leave `<ada@x<mailto:ada@x>>`, and slips `<Ada <ada@x>`.
fn address_in(brackets: &str) -> &str {
    let mut pieces = brackets.trim_end_matches(['>', ',']).split('<');
    pieces.clone().find(|piece| piece.contains('@')).or_else(|| pieces.next()).unwrap_or_default()
}

/// Those without an address, and the name that goes with this one. A comma may also stand within
/// one name, as in `Alder, Ada May`.
fn split_off_name<'a>(names: &'a str, email: &str) -> (&'a str, &'a str) {
    let Some((others, last)) = names.rsplit_once(',') else { return ("", names) };
    let (last, email) = (last.trim(), email.to_lowercase());
    let is_half_a_name = |text: &str| !text.contains(' ') && text.starts_with(char::is_uppercase);
    let is_in_address =
        |word: &str| word.len() > 2 && !last.contains(word) && email.contains(&word.to_lowercase());
    let is_enclosed = others.starts_with('"') || others.matches('(').count() > others.matches(')').count();
    let is_one_name = is_enclosed
        || !others.contains(['@', ','])
            && (is_half_a_name(others)
                || is_half_a_name(last)
                || others.rsplit(' ').take(2).any(is_in_address));
    if is_one_name { ("", names) } else { (others, last) }
}

/// Beside addresses a lone word is more often a remark than a nickname.
fn among_addresses(list: &str) -> impl Iterator<Item = Mention> {
    list.split(',')
        .filter(|part| part.contains(['@', '/']) || part.trim().contains(' '))
        .filter_map(without_address)
}

fn without_address(part: &str) -> Option<Mention> {
    match login_beside(part) {
        Some((name, login)) if name.contains(' ') => return Some((Identity::new(name, ""), Some(login))),
        // One word tells nobody from their namesakes, and the login does.
        Some((_, login)) => return Some((login.identity(), None)),
        None => {}
    }
    let whole = part.split('#').next().unwrap_or(part).trim();
    let (start, bracketed) = whole.split_once('(').unwrap_or((whole, ""));
    // Otherwise the brackets hold a remark, as in `Ada Alder (Acme)` and `ada (LGTM)`.
    let text =
        if is_name(whole) && is_name(bracketed) && !is_name(start.trim()) { whole } else { start.trim() };
    let is_address = !text.contains(' ') && text.find('@').is_some_and(|at| at > 0);
    let linked = login_in(text).filter(|_| !text.starts_with('@')).map(|login| login.identity());
    let plain = || (is_nickname(text) || is_name(text) || is_address).then(|| mentioned(text));
    Some((linked.or_else(plain)?, None))
}

pub fn is_nickname(word: &str) -> bool {
    const NOBODY: [&str; 8] = ["me", "none", "null", "nobody", "try", "self", "n/a", "tbd"];
    let word = bare(word);
    word.len() > 1
        && word.contains(|c: char| c.is_ascii_alphabetic())
        && is_login(word)
        && !NOBODY.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// The login in `@ada` or in a link to a profile.
fn login_in(word: &str) -> Option<Login> {
    let profile = || {
        let (host, path) = word.strip_prefix("https://")?.split_once('/')?;
        ["github.", "gitlab.", "codeberg."]
            .iter()
            .any(|forge| host.starts_with(forge))
            .then_some(path.trim_end_matches('/'))
    };
    word.strip_prefix('@').or_else(profile).filter(|login| is_login(login)).map(Login::new)
}

/// The name and the login in `Ada Alder [@ada]` and `Ada (Addie) Alder (https://github.com/ada)`.
pub fn login_beside(text: &str) -> Option<(&str, Login)> {
    text.match_indices(['(', '[']).find_map(|(start, _)| {
        Some((text[..start].trim(), login_in(text[start + 1..].split([')', ']']).next()?)?))
    })
}

/// Brackets may hold a part of it, as in `Ada (Addie) Alder`.
fn is_name(text: &str) -> bool {
    let text = text.replace(['(', ')'], "");
    let is_capital = |word: &str| word.rsplit(['\'', '-']).any(|part| part.starts_with(char::is_uppercase));
    let capitals = text.split(' ').filter(|word| is_capital(word)).count();
    (2..=4).contains(&capitals) && text.split(' ').all(|word| is_capital(word) || PARTICLES.contains(&word))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn shown(value: &str) -> String {
        let show = |(who, login): Mention| {
            format!("{}<{}>{}", who.name, who.email, login.map(|login| login.to_string()).unwrap_or_default())
        };
        people(value).into_iter().map(show).collect::<Vec<_>>().join(" | ")
    }

    #[test]
    fn somebody_without_an_address_does_not_take_the_next_ones() {
        for (value, wanted) in [
            ("Ada Alder (@aa), Bo J. Birch <b@x>", "Ada Alder<>aa | Bo J. Birch<b@x>"),
            ("Ada Alder (@aa), Bo <b@x>", "Ada Alder<>aa | Bo<b@x>"),
            ("Ada Alder, Cy Cedar, Bo Birch <b@x>", "Ada Alder<> | Cy Cedar<> | Bo Birch<b@x>"),
            ("Ada Birch, Bo Birch <birch@x>", "Ada Birch<> | Bo Birch<birch@x>"),
            ("@ada, a@x, bo <b@x>", "@ada<> | <a@x> | bo<b@x>"),
            ("Bo Birch <b@x> [@bb], Ada Alder, @cy", "Bo Birch<b@x>bb | Ada Alder<> | @cy<>"),
        ] {
            assert_eq!(shown(value), wanted, "{value}");
        }
    }

    #[test]
    fn a_comma_may_stand_within_a_name() {
        for name in [
            "Alder, Ada May",
            "Van Alder, Ada",
            "Ada Alder, Jr.",
            "Oak Alder, Ada May",
            "Bo Birch (Acme, Core Team)",
            "\"Birch Elm, Bo Jo\"",
        ] {
            let wanted = format!("{}<ada.alder@x>", name.trim_matches('"'));
            assert_eq!(shown(&format!("{name} <ada.alder@x>")), wanted);
        }
    }

    #[test]
    fn remarks_and_slips_make_no_people() {
        for value in [
            "Ada Alder <a@x, Bo Birch <b@x>",
            "Ada Alder <<a@x>, Bo Birch <Bo Birch <b@x>",
            "Ada Alder <a@x<mailto:a@x>>, Bo Birch <b@x",
            "Reviewers: Ada Alder <a@x> for arm, Bo Birch <b@x>, thanks",
            "Ada Alder <a@x> (Acme, Inc), Bo Birch <b@x> # Core Net, Core Disk",
        ] {
            assert_eq!(shown(value), "Ada Alder<a@x> | Bo Birch<b@x>", "{value}");
        }
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn no_address_holds_a_bracket_or_a_comma(value in "(Ada|Bö Birch|a@x|@cy|: |[ ,;<>()\\[\\]\"#]){0,14}") {
            for (who, _) in people(&format!("Ada <{value}")) {
                prop_assert!(!who.email.contains(['<', ',']), "{:?}", who);
            }
        }
    }
}
