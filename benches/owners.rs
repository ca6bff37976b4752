//! 100,000 paths against 5,000 GitHub rules, beside the codeowners-rs crate: `cargo bench --bench owners`.
//!
//! Each side is a process that reads the two files, matches on every core and prints a row of CSV for
//! each path. The times are medians.

use std::io::Write;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use rayon::prelude::*;

/// Makes this program act as a command built on codeowners-rs.
const RIVAL_FLAG: &str = "--codeowners-rs";
const ROUNDS: usize = 11;

fn rival() -> Result<()> {
    let set = codeowners_rs::parse(&std::fs::read_to_string("CODEOWNERS")?).into_ruleset();
    let paths = std::fs::read_to_string("paths")?;
    let owner = |path| set.owners(path).and_then(<[_]>::first).map_or("", |owner| owner.value.as_str());
    let rows: Vec<(&str, &str)> = paths.par_lines().map(|path| (path, owner(path))).collect();
    let mut table = csv::Writer::from_writer(Vec::new());
    [("path", "owner")].into_iter().chain(rows).try_for_each(|row| table.serialize(row))?;
    Ok(std::io::stdout().write_all(&table.into_inner()?)?)
}

fn main() -> Result<()> {
    if std::env::args().any(|argument| argument == RIVAL_FLAG) {
        return rival();
    }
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
    let mut ours = Command::new(env!("CARGO_BIN_EXE_git-reviewers"));
    ours.args(["owners", "--dialect", "github", "--paths-from", "paths", "-o", "csv"]);
    let mut theirs = Command::new(std::env::current_exe()?);
    theirs.arg(RIVAL_FLAG);

    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        let mut answers = Vec::new();
        for (command, times) in [&mut ours, &mut theirs].into_iter().zip(&mut times) {
            let start = Instant::now();
            let printed = String::from_utf8(command.current_dir(&directory).output()?.stdout)?;
            times.push(start.elapsed());
            let owner = |row: &str| row.split(',').nth(1).unwrap_or_default().replace('\'', "");
            answers.push(printed.lines().skip(1).map(owner).collect::<Vec<_>>());
        }
        ensure!(answers[0].len() == paths.len() && answers[0] == answers[1], "the two disagree");
    }
    for (name, mut times) in ["git reviewers owners", "codeowners-rs"].into_iter().zip(times) {
        times.sort();
        println!("{name}: {:.3} s", times[ROUNDS / 2].as_secs_f64());
    }
    Ok(())
}
