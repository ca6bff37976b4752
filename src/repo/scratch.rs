//! Running git with an index and an object directory that are thrown away after.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use super::{Git, Repo};

/// Lets git write, and leaves the repository as it was.
pub struct Scratch<'a> {
    repo: &'a Repo,
    directory: tempfile::TempDir,
}

impl<'a> Scratch<'a> {
    pub fn new(repo: &'a Repo) -> Result<Self> {
        Ok(Self { repo, directory: tempfile::tempdir().context("cannot make a temporary directory")? })
    }

    fn index(&self) -> PathBuf {
        self.directory.path().join("index")
    }

    pub fn clear_index(&self) {
        let _ = std::fs::remove_file(self.index());
    }

    /// Runs at the top of an empty work tree, so that no checked-out `.gitattributes` has a say.
    pub fn command(&self, args: &[&str]) -> Result<Command> {
        let (location, here) = (&self.repo.location, self.directory.path());
        let mut command =
            Git::new(here).command(["-c", "core.splitIndex=false", "-c", "core.fsmonitor=false"]);
        let objects =
            std::env::var_os("GIT_OBJECT_DIRECTORY").unwrap_or(location.common_dir.join("objects").into());
        let borrowed = std::env::var_os("GIT_ALTERNATE_OBJECT_DIRECTORIES");
        let borrowed = borrowed.iter().flat_map(std::env::split_paths).chain([objects.into()]);
        let borrowed: Vec<PathBuf> = borrowed.map(std::path::absolute).collect::<Result<_, _>>()?;
        command.args(args).env("GIT_DIR", &location.git_dir).env("GIT_WORK_TREE", here);
        command.env("GIT_INDEX_FILE", self.index()).env("GIT_OBJECT_DIRECTORY", here);
        command.env("GIT_ALTERNATE_OBJECT_DIRECTORIES", std::env::join_paths(borrowed)?);
        Ok(command)
    }

    pub fn run(&self, args: &[&str], input: &[u8]) -> Result<Vec<u8>> {
        self.repo.git.run_with_input(self.command(args)?, input)
    }
}
