//! Codeowners Plus's `.codeowners`: one owner rule for a path, plus all `&` and `?` rules.

use anyhow::{Result, bail};
use serde::Deserialize;

use super::{Levels, Reader, Rules, owners, within_file};
use crate::owners::pattern::{Pattern, escape};
use crate::owners::{Effect, Role, Rule, Source};

pub const OPTIONS_FILE: &str = "codeowners.toml";

pub fn parse(reader: &mut Reader) {
    if reader.file.name == OPTIONS_FILE {
        return parse_options(reader);
    }
    for (number, line) in reader.file.entries() {
        let rule = rule(reader, number, line);
        reader.add(number, rule);
    }
}

fn rule(reader: &Reader, number: usize, line: &str) -> Result<Rule> {
    let unmarked = line.strip_prefix(['&', '?']);
    let Some((text, names)) = unmarked.unwrap_or(line).trim().split_once(char::is_whitespace) else {
        bail!("`{line}` has no owner")
    };
    let glob = match text.trim_start_matches('/') {
        "*" | "" => "**".to_owned(),
        directory if directory.ends_with('/') => format!("{directory}**"),
        glob => glob.to_owned(),
    };
    let effect = match (unmarked, text.trim_start_matches('/')) {
        (Some(_), _) => Effect::Adds,
        (None, "*") => Effect::Fallback,
        _ if glob.contains("**/") || glob.contains("/**") => Effect::Competes { rank: 0 },
        _ => Effect::Competes { rank: if glob.contains('*') { 1 } else { 2 } },
    };
    let role = if line.starts_with('?') { Role::Notified } else { Role::Required };
    Ok(Rule {
        effect,
        ..reader.rule(number, Pattern::glob(text, &glob)?, owners(names.split_whitespace(), role))
    })
}

#[derive(Deserialize)]
struct Options {
    #[serde(default)]
    ignore: Vec<toml::Spanned<String>>,
}

/// `ignore` lists plain prefixes that no rule applies to.
fn parse_options(reader: &mut Reader) {
    let options = match reader.file.toml_or_fault::<Options>() {
        Ok(options) => options,
        Err((line, message)) => return reader.give_up(Source::new(OPTIONS_FILE, line), message),
    };
    for prefix in options.ignore {
        let (line, text) = (reader.file.line_at(prefix.span().start), prefix.get_ref());
        let pattern = Pattern::prefix(text, &escape(text, "*?[]{}\\"), None);
        let rule = pattern
            .map(|pattern| Rule { effect: Effect::Excludes, ..reader.rule(line, pattern, Vec::new()) });
        reader.add(line, rule);
    }
}

pub fn precedence<'a>(levels: &Levels<'a>) -> Rules<'a> {
    if let Some(&ignored) = levels.iter().flatten().find(|rule| rule.effect == Effect::Excludes) {
        return smallvec::smallvec![ignored];
    }
    let winner = |rules: &Rules<'a>| within_file(rules).into_iter().find(|rule| rule.effect != Effect::Adds);
    let fallback = |rules: &Rules<'a>| rules.iter().copied().rfind(|rule| rule.effect == Effect::Fallback);
    let main = levels.iter().find_map(winner).or_else(|| levels.iter().find_map(fallback));
    main.into_iter()
        .chain(levels.iter().flatten().copied().filter(|rule| rule.effect == Effect::Adds))
        .collect()
}
