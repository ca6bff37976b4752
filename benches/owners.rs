//! 100,000 paths against 5,000 GitHub rules, beside the codeowners-rs crate: `cargo bench --bench owners`.
//!
//! Ours is the whole command, from starting the process to printing CSV. Theirs is parsing,
//! building and matching in this process, on every core, without any output.

use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use rayon::prelude::*;

fn main() -> Result<()> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut parts = || (random.u8(..60), random.u8(..40), random.u16(..300), random.u8(..40));
    let rule = |number: usize| {
        let (service, module, file, ending) = parts();
        let pattern = match number % 20 {
            0..10 => format!("/services/s{service}/m{module}/"),
            10..14 => format!("/services/s{service}/m{module}/file{file}.e{ending}"),
            14..16 => format!("/services/s{service}/**/file{file}.*"),
            16..18 => format!("/services/*/m{module}/*.e{ending}"),
            18 => format!("file{file}.e{ending}"),
            _ => format!("**/m{module}/file{file}*"),
        };
        format!("{pattern} @org/team-{number}\n")
    };
    let rules: String = (0..5000).map(rule).collect();
    let paths: Vec<String> = (0..100_000)
        .map(|_| parts())
        .map(|(service, module, file, ending)| format!("services/s{service}/m{module}/file{file}.e{ending}"))
        .collect();

    let directory = tempfile::tempdir()?;
    ensure!(
        Command::new("git").args(["init", "-q"]).current_dir(&directory).status()?.success(),
        "git init failed"
    );
    std::fs::write(directory.path().join("CODEOWNERS"), &rules)?;
    std::fs::write(directory.path().join("paths"), paths.join("\n"))?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_git-reviewers"));
    command.current_dir(&directory).args([
        "owners",
        "--dialect",
        "github",
        "--paths-from",
        "paths",
        "-o",
        "csv",
    ]);
    let start = Instant::now();
    let output = command.output()?;
    println!("git reviewers owners: {:.3} s", start.elapsed().as_secs_f64());

    let start = Instant::now();
    let set = codeowners_rs::parse(&rules).into_ruleset();
    let theirs: Vec<&str> = paths
        .par_iter()
        .map(|path| set.owners(path).and_then(<[_]>::first).map_or("", |owner| owner.value.as_str()))
        .collect();
    println!("codeowners-rs:        {:.3} s", start.elapsed().as_secs_f64());

    let csv = String::from_utf8(output.stdout)?;
    let ours =
        csv.lines().skip(1).map(|row| row.split(',').nth(1).unwrap_or_default().trim_start_matches('\''));
    ensure!(ours.eq(theirs), "the two disagree");
    Ok(())
}
