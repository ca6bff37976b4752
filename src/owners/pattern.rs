//! Patterns of every dialect, as globs or regexes, each with the pieces of text that a match must hold.

use anyhow::Result;

use super::segments::Segments;
use crate::glob::{Case, Glob, LONGEST_PATTERN, Star};
use crate::regexes::Regex;

/// The paths that a rule is for.
#[derive(Clone, Debug)]
pub struct Pattern {
    /// As written.
    pub text: String,
    /// Parts of every matching path, so that most patterns never have to be tried.
    pub(super) needles: Vec<String>,
    test: Test,
    /// A whole-path glob without classes that matches much the same, for exporting.
    pub(super) portable: Option<String>,
}

#[derive(Clone, Debug)]
enum Test {
    Everything,
    Globs(Vec<Shape>),
    Regex(Regex),
    NotRegex(Regex),
    /// Starts with this, and has that many slashes if a number is given.
    Prefix(Shape, Option<usize>),
}

/// A glob. The commonest kinds need no regex.
#[derive(Clone, Debug)]
enum Shape {
    Equals(String),
    StartsWith(String),
    Segments(Segments),
    Glob(Box<Glob>),
}

impl Shape {
    fn new(glob: &str, star: Star) -> Result<Self> {
        let is_plain = |text: &str| !text.contains(SPECIAL);
        Ok(match glob.strip_suffix("**").filter(|start| start.ends_with('/') && is_plain(start)) {
            Some(start) => Self::StartsWith(start.to_owned()),
            None if is_plain(glob) => Self::Equals(glob.to_owned()),
            None => match Segments::new(glob)
                .filter(|_| star == Star::StopsAtSlash && glob.len() <= LONGEST_PATTERN)
            {
                Some(segments) => Self::Segments(segments),
                None => Self::Glob(Box::new(Glob::new(glob, star, Case::Exact)?)),
            },
        })
    }

    fn matches(&self, path: &str) -> bool {
        match self {
            Self::Equals(text) => path == text,
            Self::StartsWith(text) => path.starts_with(text),
            Self::Segments(segments) => segments.matches(path),
            Self::Glob(glob) => glob.matches(path.as_bytes()),
        }
    }
}

const SPECIAL: [char; 7] = ['*', '?', '[', ']', '{', '}', '\\'];

impl Pattern {
    fn new(text: &str, test: Test) -> Self {
        Self { text: text.to_owned(), needles: Vec::new(), test, portable: None }
    }

    pub fn everything() -> Self {
        Self::new("", Test::Everything)
    }

    /// A whole-path glob in which `*` stops at `/`.
    pub fn glob(text: &str, glob: &str) -> Result<Self> {
        Self::globs(text, &[glob])
    }

    /// Any of several such globs.
    pub fn globs(text: &str, globs: &[impl AsRef<str>]) -> Result<Self> {
        let globs: Vec<&str> = globs.iter().map(AsRef::as_ref).collect();
        let shapes = globs.iter().map(|glob| Shape::new(glob, Star::StopsAtSlash)).collect::<Result<_>>()?;
        let stem = globs.first().filter(|first| globs.iter().all(|glob| glob.starts_with(**first)));
        let portable = stem.filter(|stem| !stem.contains(['[', '{'])).map(|&stem| stem.to_owned());
        Ok(Self {
            needles: stem.map(|stem| needles(stem)).unwrap_or_default(),
            portable,
            ..Self::new(text, Test::Globs(shapes))
        })
    }

    /// A whole-path glob in which `*` crosses `/`.
    pub fn fnmatch(text: &str, glob: &str) -> Result<Self> {
        let test = Test::Globs(vec![Shape::new(glob, Star::CrossesSlash)?]);
        let portable =
            glob.strip_prefix('*').filter(|rest| !rest.contains(SPECIAL)).map(|rest| format!("**/*{rest}"));
        Ok(Self { needles: needles(glob), portable, ..Self::new(text, test) })
    }

    /// A glob for the start of the path, in which `*` crosses `/`.
    pub fn prefix(text: &str, glob: &str, slashes: Option<usize>) -> Result<Self> {
        let shape = match glob.contains(SPECIAL) {
            true => Shape::new(&format!("{}*", glob.trim_end_matches('*')), Star::CrossesSlash)?,
            false => Shape::StartsWith(glob.to_owned()),
        };
        let portable = (!glob.contains('['))
            .then(|| if slashes.is_none() { format!("{glob}**") } else { glob.to_owned() });
        Ok(Self { needles: needles(glob), portable, ..Self::new(text, Test::Prefix(shape, slashes)) })
    }

    /// Searched for anywhere in the path.
    pub fn regex(text: &str, regex: &str) -> Result<Self> {
        let is_word = |text: &str| {
            !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
        };
        if is_word(regex) {
            return Ok(Self {
                needles: vec![regex.to_owned()],
                portable: Some(format!("**/*{regex}*")),
                ..Self::new(text, Test::Everything)
            });
        }
        let extension = regex
            .trim_start_matches('^')
            .trim_start_matches(".*")
            .strip_prefix("\\.")
            .and_then(|rest| rest.strip_suffix('$'));
        let portable =
            extension.filter(|extension| is_word(extension)).map(|extension| format!("**/*.{extension}"));
        Ok(Self { portable, ..Self::new(text, Test::Regex(Regex::new(regex)?)) })
    }

    pub fn negated_regex(text: &str, regex: &str) -> Result<Self> {
        Ok(Self::new(text, Test::NotRegex(Regex::new(regex)?)))
    }

    pub fn matches(&self, path: &str) -> bool {
        self.needles.iter().all(|needle| path.contains(needle)) && self.matches_candidate(path)
    }

    /// Whether it matches just the paths that start with its one needle.
    pub(super) fn is_prefix(&self) -> bool {
        matches!((&self.test, &self.needles[..]), (Test::Globs(shapes), [needle])
            if matches!(&shapes[..], [Shape::StartsWith(start)] if start == needle))
    }

    /// For a path that is known to hold every needle.
    pub(super) fn matches_candidate(&self, path: &str) -> bool {
        match &self.test {
            Test::Everything => true,
            Test::Globs(shapes) => shapes.iter().any(|shape| shape.matches(path)),
            Test::Regex(regex) => regex.is_match(path) == Some(true),
            Test::NotRegex(regex) => regex.is_match(path) == Some(false),
            Test::Prefix(shape, slashes) => {
                slashes.is_none_or(|count| path.matches('/').count() == count) && shape.matches(path)
            }
        }
    }
}

/// The plain stretches before any class or alternative. `**/` may stand for nothing, slash and all.
fn needles(glob: &str) -> Vec<String> {
    let certain = glob.split(['[', '{']).next().unwrap_or_default().replace("**/", "*");
    certain.split(SPECIAL).filter(|run| !run.is_empty()).map(str::to_owned).collect()
}

/// Makes the given characters ordinary in a glob.
pub fn escape(text: &str, ordinary: &str) -> String {
    text.chars().flat_map(|c| ordinary.contains(c).then_some('\\').into_iter().chain([c])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cuts_agree_with_globset() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = |parts: &[&str], separator| {
            let count = random.usize(1..6);
            (0..count).map(|_| parts[random.usize(..parts.len())]).collect::<Vec<_>>().join(separator)
        };
        let mut matched = 0;
        for round in 0..1500 {
            let glob = match round % 2 {
                0 => text(&["a", "b", "ab", "*", "**", "**", "a*", "*b", "a*b*a", "a**"], "/"),
                _ => text(&["a", "b", "/", "*", "**", "/**", "**/", "?"], ""),
            };
            let (pattern, oracle) = (Pattern::glob(&glob, &glob).unwrap(), Glob::whole_path(&glob).unwrap());
            for _ in 0..60 {
                let path = text(&["a", "b", "ab", "aba", "ba"], "/");
                assert_eq!(pattern.matches(&path), oracle.matches(path.as_bytes()), "{glob} on {path}");
                matched += usize::from(pattern.matches(&path));
            }
        }
        assert!(matched > 5000, "only {matched} pairs matched");
    }
}
