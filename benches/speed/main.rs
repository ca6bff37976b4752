//! The whole job against `git blame -L` on every core, and against libgit2's blame.
//!
//! ```sh
//! cargo bench --bench speed                              # a generated history
//! cargo bench --bench speed -- CLONE [BASE..HEAD]...     # any clone, which is only read
//! cargo bench --bench speed -- --everyday CLONE...       # single recent commits
//! cargo bench --bench speed -- --growth                  # ten times the files, lines and history
//! ```

mod everyday;
mod generate;
mod rivals;
mod scratch;

use std::time::Instant;

use anyhow::{Context, Result};

use generate::Shape;
use scratch::Scratch;

fn seconds(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    work()?;
    Ok(start.elapsed().as_secs_f64())
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match arguments[..] {
        [rivals::LIBGIT2_FLAG, directory, base, head] => {
            rivals::libgit2_blame(directory.as_ref(), base, head)
        }
        ["--growth"] => growth(),
        ["--everyday", ref clones @ ..] => everyday::compare(clones),
        [] => compare(&generate::history(Shape::default())?.path().to_string_lossy(), &[]),
        [clone, ref changes @ ..] => compare(clone, changes),
    }
}

fn compare(clone: &str, changes: &[&str]) -> Result<()> {
    let changes =
        if changes.is_empty() { &["HEAD~1..HEAD", "HEAD~10..HEAD", "HEAD~60..HEAD"] } else { changes };
    let (plain, bloom) = (Scratch::borrowing(clone)?, Scratch::borrowing(clone)?);
    bloom.git(&["config", "core.commitGraph", "true"])?;
    let by_git =
        seconds(|| bloom.git(&["commit-graph", "write", "--reachable", "--changed-paths"]).map(drop))?;
    println!(
        "commit-graph write: {by_git:.2} s; cache build: {:.2} s\n",
        seconds(|| plain.reviewers(&["cache", "build"]))?
    );
    println!(
        "| Change | Files | git blame | First run | Repeat | git blame, Bloom | Indexed | libgit2 blame |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    let mut ratios = Vec::new();
    for change in changes {
        let (base, head) = change.split_once("..").context("a change is written BASE..HEAD")?;
        let files = rivals::hunks(plain.path(), base, head)?;
        let ours =
            || seconds(|| plain.reviewers(&["-b", base, "--head", head, "--all-files", "--no-ignore-revs"]));
        let (git, git_bloom) = (
            seconds(|| rivals::git_blame(&plain, base, &files))?,
            seconds(|| rivals::git_blame(&bloom, base, &files))?,
        );
        plain.reviewers(&["cache", "clear"])?;
        let (first, repeat) = (ours()?, ours()?);
        // Built at the base, or the change itself would tell the build which files are busy.
        let newest = plain.git(&["rev-parse", "main"])?;
        plain.git(&["update-ref", "refs/heads/main", base])?;
        plain.reviewers(&["cache", "clear"])?;
        plain.reviewers(&["cache", "build"])?;
        plain.git(&["update-ref", "refs/heads/main", &newest])?;
        let indexed = ours()?;
        let cell = |ours: f64, theirs: f64| format!("{ours:.3} s ({:.1}x)", theirs / ours);
        let (cells, libgit2) = (
            [cell(first, git), cell(repeat, git), cell(indexed, git_bloom)],
            rivals::time_libgit2(&plain, base, head)?,
        );
        println!(
            "| {change} | {} | {git:.2} s | {} | {} | {git_bloom:.2} s | {} | {libgit2} |",
            files.len(),
            cells[0],
            cells[1],
            cells[2]
        );
        ratios.extend((!files.is_empty()).then_some([git / first, git / repeat, git_bloom / indexed]));
    }
    let mean = |mode: usize| geometric_mean(ratios.iter().map(|row| row[mode]));
    println!("\nGeometric means: first {:.1}x, repeat {:.1}x, indexed {:.1}x", mean(0), mean(1), mean(2));
    Ok(())
}

/// Blames every line of every file, without the cache.
fn growth() -> Result<()> {
    let usual = Shape { files: 300, lines: 200, commits: 5000 };
    let shapes = [
        usual,
        Shape { files: 3000, ..usual },
        Shape { lines: 2000, ..usual },
        Shape { commits: 50_000, ..usual },
    ];
    println!("| Files | Lines in each | Commits | Time |\n|--:|--:|--:|--:|");
    for shape in shapes {
        let repo = generate::history(shape)?;
        let time = seconds(|| repo.reviewers(&["-b", "main", "--head", "emptied", "--no-cache"]))?;
        println!("| {} | {} | {} | {time:.2} s |", shape.files, shape.lines, shape.commits);
    }
    Ok(())
}
