//! Throwaway bare repositories.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use tempfile::TempDir;

pub struct Scratch(TempDir);

pub fn command(program: &str, directory: &Path, args: &[&str]) -> Command {
    let mut command = Command::new(program);
    command
        .current_dir(directory)
        .args(args)
        .env("GIT_CONFIG_NOSYSTEM", "1")
        .env("GIT_CONFIG_GLOBAL", directory.join("no-such-file"));
    command
}

pub fn output(mut command: Command) -> Result<String> {
    let output = command.output()?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).trim_end().to_owned())
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let scratch = Self(TempDir::new()?);
        scratch.git(&["init", "-q", "--bare", "-b", "main"])?;
        Ok(scratch)
    }

    /// The objects of a clone, without its cache or commit-graph.
    pub fn borrowing(clone: &str) -> Result<Self> {
        let ask = |args: &[&str]| output(command("git", clone.as_ref(), args));
        let scratch = Self::new()?;
        std::fs::write(
            scratch.path().join("objects/info/alternates"),
            ask(&["rev-parse", "--path-format=absolute", "--git-path", "objects"])?,
        )?;
        scratch.git(&["config", "core.commitGraph", "false"])?;
        scratch.git(&["update-ref", "refs/heads/main", &ask(&["rev-parse", "HEAD"])?])?;
        Ok(scratch)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn git(&self, args: &[&str]) -> Result<String> {
        output(command("git", self.path(), args))
    }

    pub fn reviewers(&self, args: &[&str]) -> Result<()> {
        output(command(env!("CARGO_BIN_EXE_git-reviewers"), self.path(), args)).map(drop)
    }
}
