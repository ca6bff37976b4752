//! Path globs on `globset`, in the flavours that git and settings files use.

use std::path::Path;

use anyhow::{Result, anyhow};
use bstr::ByteSlice;
use globset::{GlobBuilder, GlobMatcher};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Star {
    StopsAtSlash,
    CrossesSlash,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Case {
    Exact,
    Ignored,
}

#[derive(Clone, Debug)]
pub struct Glob(GlobMatcher);

impl Glob {
    /// A pattern for the whole path.
    pub fn new(pattern: &str, star: Star, case: Case) -> Result<Self> {
        let glob = GlobBuilder::new(pattern)
            .literal_separator(star == Star::StopsAtSlash)
            .case_insensitive(case == Case::Ignored)
            .backslash_escape(true)
            .empty_alternates(true)
            .build()
            .map_err(|error| anyhow!("bad pattern `{pattern}`: {}", error.kind()))?;
        // `compile_matcher` panics on a pattern too large for its regex; a set reports it.
        globset::GlobSet::new([&glob]).map_err(|_| anyhow!("the pattern is too complex"))?;
        Ok(Self(glob.compile_matcher()))
    }

    /// `*` stays within a directory, and case counts.
    pub fn whole_path(pattern: &str) -> Result<Self> {
        Self::new(pattern, Star::StopsAtSlash, Case::Exact)
    }

    /// As in `.gitattributes`: without an inner or leading slash it applies at any depth.
    pub fn floating(pattern: &str) -> Result<Self> {
        match pattern.strip_prefix('/') {
            Some(anchored) => Self::whole_path(anchored),
            None if pattern.contains('/') => Self::whole_path(pattern),
            None => Self::whole_path(&format!("**/{pattern}")),
        }
    }

    pub fn matches(&self, path: &[u8]) -> bool {
        self.0.is_match(Path::new(&path.to_os_str_lossy()))
    }
}

/// Patterns any of which may match a path.
#[derive(Clone, Debug, Default)]
pub struct Globs(Vec<Glob>);

impl Globs {
    /// Adds a pattern as in `.gitignore`: one that names a directory covers all below it.
    pub fn add_subtree(&mut self, pattern: &str) -> Result<()> {
        let name = pattern.trim().trim_end_matches('/');
        let anchored = if name.contains('/') { name.to_owned() } else { format!("**/{name}") };
        if !pattern.ends_with('/') {
            self.0.push(Glob::floating(name)?);
        }
        self.0.push(Glob::floating(&format!("{anchored}/**"))?);
        Ok(())
    }

    pub fn add(&mut self, glob: Glob) {
        self.0.push(glob);
    }

    pub fn matches(&self, path: &[u8]) -> bool {
        self.0.iter().any(|glob| glob.matches(path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subtree_patterns_follow_gitignore() {
        let cases = [
            ("docs", "a/docs/x.md", true),
            ("docs/", "docs", false),
            ("/docs", "a/docs/x.md", false),
            ("/docs/", "docs/a/x.md", true),
            ("*.md", "a/b.md", true),
            ("src/*.rs", "src/a/b.rs", false),
            ("src/**", "src/a/b.rs", true),
        ];
        for (pattern, path, wanted) in cases {
            let mut globs = Globs::default();
            globs.add_subtree(pattern).unwrap();
            assert_eq!(globs.matches(path.as_bytes()), wanted, "{pattern} on {path}");
        }
    }
}
