//! `CODENOTIFY`: subscribers, in any directory, and every match counts.

use anyhow::{Result, bail};

use super::{Reader, owners};
use crate::owners::pattern::{Pattern, escape};
use crate::owners::{Role, Rule};

pub fn parse(reader: &mut Reader) {
    reader.all_or_nothing(reader.file.entries(), rule);
}

fn rule(reader: &Reader, number: usize, line: &str) -> Result<Rule> {
    let Some((text, names)) = line.split_once(char::is_whitespace) else {
        bail!("`{line}` has no subscriber")
    };
    let plain = escape(text, "?[]{}\\");
    let glob = if plain.ends_with('/') { plain + "**" } else { plain };
    // A `**` within a name crosses directories too.
    let segment = |name: &str| if name == "**" { name.to_owned() } else { name.replace("**", "{*,*/**/*}") };
    let glob = glob.split('/').map(segment).collect::<Vec<_>>().join("/");
    Ok(reader.rule(number, Pattern::glob(text, &glob)?, owners(names.split_whitespace(), Role::Notified)))
}
