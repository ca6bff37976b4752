//! The other ways to blame the lines in and around a change.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use rayon::prelude::*;

use crate::scratch::{Scratch, command, output};

/// Makes the benchmark run libgit2's blame, in a process that can be stopped.
pub const LIBGIT2_FLAG: &str = "--libgit2";
const PATIENCE: Duration = Duration::from_secs(30);

/// A base-side path, and the one-based lines of its hunks with their context.
pub type FileHunks = (String, Vec<RangeInclusive<usize>>);

pub fn hunks(directory: &Path, base: &str, head: &str) -> Result<Vec<FileHunks>> {
    let diff = output(command(
        "git",
        directory,
        &["-c", "core.quotePath=off", "diff", "-M", "--ignore-submodules", base, head],
    ))?;
    let range = |line: &str| {
        let numbers = line.strip_prefix("@@ -")?.split(' ').next()?;
        let (start, count) = numbers.split_once(',').unwrap_or((numbers, "1"));
        let start: usize = start.parse().ok()?;
        Some(start..=start + count.parse::<usize>().ok()?.checked_sub(1)?)
    };
    let file = |part: &str| {
        let path = part.lines().find_map(|line| line.strip_prefix("--- a/"))?.trim_end_matches('\t');
        Some((path.to_owned(), part.lines().filter_map(range).collect::<Vec<_>>()))
            .filter(|(_, ranges)| !ranges.is_empty())
    };
    Ok(diff.split("\ndiff --git ").filter_map(file).collect())
}

pub fn git_blame(repo: &Scratch, base: &str, files: &[FileHunks]) -> Result<()> {
    files.iter().par_bridge().try_for_each(|(path, ranges)| {
        let mut blame = command("git", repo.path(), &["blame", "--porcelain"]);
        blame
            .args(ranges.iter().map(|range| format!("-L{},{}", range.start(), range.end())))
            .args([base, "--", path]);
        output(blame).map(drop)
    })
}

/// libgit2 takes one range, so each file is blamed from its first hunk to its last.
pub fn libgit2_blame(directory: &Path, base: &str, head: &str) -> Result<()> {
    hunks(directory, base, head)?.iter().par_bridge().try_for_each(|(path, ranges)| {
        let repository = git2::Repository::open(directory)?;
        let mut options = git2::BlameOptions::new();
        options.newest_commit(repository.revparse_single(base)?.id());
        options.min_line(*ranges[0].start()).max_line(*ranges[ranges.len() - 1].end());
        repository.blame_file(Path::new(path), Some(&mut options))?;
        Ok(())
    })
}

pub fn time_libgit2(repo: &Scratch, base: &str, head: &str) -> Result<String> {
    let start = Instant::now();
    let mut child = std::process::Command::new(std::env::current_exe()?)
        .arg(LIBGIT2_FLAG)
        .arg(repo.path())
        .args([base, head])
        .spawn()?;
    while start.elapsed() < PATIENCE {
        if let Some(status) = child.try_wait()? {
            return Ok(if status.success() {
                format!("{:.2} s", start.elapsed().as_secs_f64())
            } else {
                "failed".to_owned()
            });
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    child.kill()?;
    child.wait()?;
    Ok(format!("over {} s", PATIENCE.as_secs()))
}
