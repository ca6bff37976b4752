//! lgtm's `OWNERS`: one owner, and a glob for which they are required.

use super::{Reader, owners};
use crate::owners::pattern::{Pattern, escape};
use crate::owners::{Role, Severity};

pub fn parse(reader: &mut Reader) {
    for (number, line) in reader.file.entries() {
        let Some((name, text)) = line.split_once(' ') else {
            if line.contains('\t') {
                reader.report(
                    number,
                    Severity::BadLine,
                    "a tab does not separate the owner from the glob; use one space".to_owned(),
                );
            }
            reader.rules.push(reader.rule(number, Pattern::everything(), owners([line], Role::Optional)));
            continue;
        };
        if text.starts_with(char::is_whitespace) {
            reader.report(
                number,
                Severity::BadLine,
                "the second space is part of the glob; use one".to_owned(),
            );
        }
        let mut glob = escape(text, "{}\\");
        while glob.contains("**") {
            glob = glob.replace("**", "*");
        }
        // To Python an unclosed `[` is an ordinary character.
        let pattern = Pattern::fnmatch(text, &glob).or_else(|_| Pattern::fnmatch(text, &escape(&glob, "[]")));
        let rule = pattern.map(|pattern| reader.rule(number, pattern, owners([name], Role::Required)));
        reader.add(number, rule);
    }
}
