//! Telling the dialects apart that share a file name.

use super::Dialect;
use super::dialects::{is_email, is_handle};
use crate::people::ANYBODY;
use crate::repo::RemoteUrl;
use crate::text::TextFile;

/// The forges, each with the places where it looks for `CODEOWNERS`, in its order.
pub const FORGES: [(Dialect, &[&str]); 4] = [
    (Dialect::Github, &[".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS"]),
    (Dialect::Gitlab, &["CODEOWNERS", "docs/CODEOWNERS", ".gitlab/CODEOWNERS"]),
    (Dialect::Bitbucket, &[".bitbucket/CODEOWNERS"]),
    (Dialect::Gitea, &["CODEOWNERS", "docs/CODEOWNERS", ".gitea/CODEOWNERS", ".forgejo/CODEOWNERS"]),
];

pub fn forge_of_host(remote: &RemoteUrl) -> Option<Dialect> {
    let hints = [
        ("github", Dialect::Github),
        (".ghe.com", Dialect::Github),
        ("gitlab", Dialect::Gitlab),
        ("bitbucket", Dialect::Bitbucket),
        ("gitea", Dialect::Gitea),
        ("forgejo", Dialect::Gitea),
        ("codeberg", Dialect::Gitea),
    ];
    hints.into_iter().find(|(hint, _)| remote.host.contains(hint)).map(|(_, forge)| forge)
}

/// `None` for a plain file, which GitHub and GitLab would both take, though differently.
pub fn forge_of_content(file: &TextFile) -> Option<Dialect> {
    let is_gitlab = |line: &str| {
        is_header(line)
            || line.contains(" @@")
            || line
                .split('#')
                .next()
                .unwrap_or(line)
                .split_whitespace()
                .any(|word| is_handle(word, 0) && word.contains('.'))
            || (line.starts_with('!') && !line.contains(char::is_whitespace))
    };
    let is_gitea =
        |line: &str| line.split_whitespace().next().is_some_and(|pattern| pattern.contains("\\\\."));
    let any = |test: &dyn Fn(&str) -> bool| file.entries().any(|(_, line)| test(line));
    any(&is_gitlab).then_some(Dialect::Gitlab).or_else(|| any(&is_gitea).then_some(Dialect::Gitea))
}

fn is_header(line: &str) -> bool {
    let rest = line.trim_start_matches('^').strip_prefix('[').and_then(|rest| rest.split_once(']'));
    rest.is_some_and(|(_, after)| after.is_empty() || after.starts_with([' ', '\t', '[']))
}

/// The dialect of an `OWNERS` file, if its content settles that.
pub fn owners_dialect(file: &TextFile) -> Option<Dialect> {
    let is_channel_rule = |line: &str| {
        let filter = line
            .strip_prefix('#')
            .filter(|rest| rest.starts_with(char::is_alphanumeric))
            .and_then(|rest| rest.split_once(' '));
        filter.is_some_and(|(_, filter)| filter.contains(['\\', '^', '$']))
    };
    let has_channel = file.lines().any(|(_, line)| is_channel_rule(line));
    let lines: Vec<&str> =
        file.entries().map(|(_, line)| line.split(" #").next().unwrap_or(line).trim()).collect();
    let any = |test: fn(&str) -> bool| lines.iter().any(|line| test(line));
    let only_addresses =
        !lines.is_empty() && !has_channel && lines.iter().all(|line| *line == ANYBODY || is_email(line));
    let tests = [
        (any(is_gerrit_key) && !any(|line| line.starts_with("approvers:")), Dialect::GerritOwners),
        (any(is_prow_key), Dialect::Kubernetes),
        (any(is_gerrit_directive), Dialect::Chromium),
        (any(|line| is_header(line) || is_pattern_then_owners(line)), Dialect::OwnersSections),
        (only_addresses, Dialect::Chromium),
        (any(|line| line.starts_with("//")), Dialect::OwnersRegex),
        (any(|line| filter_of(line).starts_with('*')), Dialect::OwnersLgtm),
        (has_channel || any(is_regex_rule), Dialect::OwnersRegex),
    ];
    tests.into_iter().find(|(holds, _)| *holds).map(|(_, dialect)| dialect)
}

/// Whether a file whose dialect its content does not settle could be in any: each line starts with
/// somebody, and has at most a pattern after that.
pub fn is_list_of_people(file: &TextFile) -> bool {
    file.entries().filter(|(_, line)| !line.starts_with("//")).all(|(_, line)| {
        let words: Vec<&str> = line.split_whitespace().take_while(|word| !word.starts_with('#')).collect();
        words.first().is_some_and(|first| could_be_owner(first) && (words.len() <= 2 || first.contains('@')))
    })
}

/// Punctuation and YAML keys are nobody.
pub fn could_be_owner(name: &str) -> bool {
    name == ANYBODY
        || (name.contains(char::is_alphanumeric)
            && !name.ends_with(':')
            && !name.starts_with(['<', '[', '(', '|']))
}

/// Whether it has GitHub's lines. In the dialect that looks most like them, `dir/` would match nothing,
/// and a lone `*` only the files beside it.
pub fn has_codeowners_syntax(file: &TextFile) -> bool {
    let patterns = || file.entries().filter_map(|(_, line)| line.split_whitespace().next());
    owners_dialect(file) == Some(Dialect::OwnersSections)
        && !file.entries().any(|(_, line)| is_header(line))
        && (patterns().any(|pattern| pattern.ends_with('/'))
            || (patterns().any(|pattern| pattern == "*")
                && !patterns().any(|pattern| pattern.contains("**"))))
}

fn is_gerrit_key(line: &str) -> bool {
    line.split_once(':').is_some_and(|(key, _)| ["owners", "matchers", "inherited"].contains(&key))
}

fn is_prow_key(line: &str) -> bool {
    const KEYS: [&str; 6] = ["approvers", "reviewers", "required_reviewers", "labels", "options", "filters"];
    line.split_once(':').is_some_and(|(key, _)| KEYS.contains(&key) || key.starts_with("emeritus_"))
}

fn is_gerrit_directive(line: &str) -> bool {
    line == "set noparent"
        || line.starts_with("file:")
        || (line.starts_with("per-file ") && line.contains('='))
        || (line.starts_with("include ") && line.contains("OWNERS"))
}

fn is_pattern_then_owners(line: &str) -> bool {
    let Some((first, rest)) = line.split_once(char::is_whitespace) else { return false };
    first != "-"
        && !first.contains('@')
        && !first.starts_with("//")
        && rest.split_whitespace().all(|word| is_handle(word, 1) || is_email(word))
}

fn filter_of(line: &str) -> &str {
    line.split_once(char::is_whitespace).map_or("", |(_, filter)| filter.trim())
}

fn is_regex_rule(line: &str) -> bool {
    let filter = filter_of(line);
    let has_list =
        line.split_whitespace().next().is_some_and(|first| first.contains(',') && first.contains('@'));
    let has_run =
        [".*", ".+"].iter().any(|run| filter.starts_with(run) || filter.contains(&format!("/{run}")));
    has_list
        || has_run
        || filter.contains('\\')
        || filter.starts_with('^')
        || filter.ends_with('$')
        || (filter.contains('(') && filter.contains('|'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn owners_files_are_told_apart_by_their_lines() {
        let cases = [
            ("emeritus_approvers:\n- a\n", Some(Dialect::Kubernetes)),
            ("a@x.org\nper-file *.gn=b@x.org\n", Some(Dialect::Chromium)),
            ("# team\na@x.org # lead\n*\n", Some(Dialect::Chromium)),
            ("*.go @a b@x.org\n", Some(Dialect::OwnersSections)),
            ("^[docs]\n", Some(Dialect::OwnersSections)),
            ("// note\n@a\n", Some(Dialect::OwnersRegex)),
            ("a@x.org\n#ops \\.env$\n", Some(Dialect::OwnersRegex)),
            ("@a,@b db\n", Some(Dialect::OwnersRegex)),
            ("@a\n@b *.js\n", Some(Dialect::OwnersLgtm)),
            ("owners:\n- a@x.org\nreviewers:\n", Some(Dialect::GerritOwners)),
            ("@a docs/x.md\n", None),
        ];
        for (text, wanted) in cases {
            assert_eq!(owners_dialect(&TextFile::new("OWNERS", text)), wanted, "{text}");
        }
    }
}
