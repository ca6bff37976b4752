//! Patterns of every dialect, as globs or regexes, each with a piece of text that a match must hold.

use anyhow::Result;

use crate::glob::{Case, Glob, Star};
use crate::regexes::Regex;

#[derive(Clone, Debug)]
pub struct Pattern {
    /// As written.
    pub text: String,
    /// Part of every matching path, so that most patterns never have to be tried. May be empty.
    pub(super) needle: String,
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

/// A glob. The commonest kinds are plain text and need no regex.
#[derive(Clone, Debug)]
enum Shape {
    Equals(String),
    StartsWith(String),
    Glob(Box<Glob>),
}

impl Shape {
    fn new(glob: &str, star: Star) -> Result<Self> {
        let is_plain = |text: &str| !text.contains(SPECIAL);
        Ok(match glob.strip_suffix("**").filter(|start| start.ends_with('/') && is_plain(start)) {
            Some(start) => Self::StartsWith(start.to_owned()),
            None if is_plain(glob) => Self::Equals(glob.to_owned()),
            None => Self::Glob(Box::new(Glob::new(glob, star, Case::Exact)?)),
        })
    }

    fn matches(&self, path: &str) -> bool {
        match self {
            Self::Equals(text) => path == text,
            Self::StartsWith(text) => path.starts_with(text),
            Self::Glob(glob) => glob.matches(path.as_bytes()),
        }
    }
}

const SPECIAL: [char; 7] = ['*', '?', '[', ']', '{', '}', '\\'];

impl Pattern {
    fn new(text: &str, test: Test) -> Self {
        Self { text: text.to_owned(), needle: String::new(), test, portable: None }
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
            needle: stem.map(|stem| needle(stem)).unwrap_or_default(),
            portable,
            ..Self::new(text, Test::Globs(shapes))
        })
    }

    /// A whole-path glob in which `*` crosses `/`.
    pub fn fnmatch(text: &str, glob: &str) -> Result<Self> {
        let test = Test::Globs(vec![Shape::new(glob, Star::CrossesSlash)?]);
        let portable =
            glob.strip_prefix('*').filter(|rest| !rest.contains(SPECIAL)).map(|rest| format!("**/*{rest}"));
        Ok(Self { needle: needle(glob), portable, ..Self::new(text, test) })
    }

    /// A glob for the start of the path, in which `*` crosses `/`.
    pub fn prefix(text: &str, glob: &str, slashes: Option<usize>) -> Result<Self> {
        let shape = match glob.contains(SPECIAL) {
            true => Shape::new(&format!("{}*", glob.trim_end_matches('*')), Star::CrossesSlash)?,
            false => Shape::StartsWith(glob.to_owned()),
        };
        let portable = (!glob.contains('['))
            .then(|| if slashes.is_none() { format!("{glob}**") } else { glob.to_owned() });
        Ok(Self { needle: needle(glob), portable, ..Self::new(text, Test::Prefix(shape, slashes)) })
    }

    /// Searched for anywhere in the path.
    pub fn regex(text: &str, regex: &str) -> Result<Self> {
        let is_word = |text: &str| {
            !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
        };
        if is_word(regex) {
            return Ok(Self {
                needle: regex.to_owned(),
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
        path.contains(&self.needle)
            && match &self.test {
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

/// The longest plain stretch before any class or alternative. Slashes at its ends are left off,
/// since `**/` may stand for nothing.
fn needle(glob: &str) -> String {
    let certain = glob.split(['[', '{']).next().unwrap_or_default();
    certain
        .split(SPECIAL)
        .map(|run| run.trim_matches('/'))
        .max_by_key(|run| run.len())
        .unwrap_or_default()
        .to_owned()
}

/// Makes the given characters ordinary in a glob.
pub fn escape(text: &str, ordinary: &str) -> String {
    text.chars().flat_map(|c| ordinary.contains(c).then_some('\\').into_iter().chain([c])).collect()
}
