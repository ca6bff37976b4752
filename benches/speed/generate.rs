//! A seeded history of small edits, for running the benchmark without a clone.

use std::io::{BufWriter, Write};
use std::process::Stdio;

use anyhow::{Context, Result, ensure};

use crate::scratch::{Scratch, command};

#[derive(Clone, Copy)]
pub struct Shape {
    pub files: usize,
    pub lines: usize,
    pub commits: usize,
}

impl Default for Shape {
    fn default() -> Self {
        Self { files: 500, lines: 300, commits: 20_000 }
    }
}

/// Branch `main` has the history, and `emptied` one more commit that deletes every file.
pub fn history(shape: Shape) -> Result<Scratch> {
    let scratch = Scratch::new()?;
    let mut import =
        command("git", scratch.path(), &["fast-import", "--quiet"]).stdin(Stdio::piped()).spawn()?;
    let mut out = BufWriter::new(import.stdin.take().context("git has no input")?);
    let mut random = fastrand::Rng::with_seed(1);
    let line = |random: &mut fastrand::Rng| {
        if random.u8(..4) == 0 { "}\n".to_owned() } else { format!("    call({});\n", random.u32(..)) }
    };
    let mut files: Vec<Vec<String>> =
        (0..shape.files).map(|_| (0..shape.lines).map(|_| line(&mut random)).collect()).collect();
    for commit in 0..shape.commits {
        let (person, time) = (random.u8(..40), 1_500_000_000 + commit * 3600);
        writeln!(
            out,
            "commit refs/heads/main\ncommitter Person {person} <{person}@example.org> {time} +0000\ndata 0"
        )?;
        let touched: Vec<usize> = if commit == 0 {
            (0..shape.files).collect()
        } else {
            vec![random.usize(..shape.files), random.usize(..shape.files)]
        };
        for file in touched {
            let start = random.usize(..shape.lines - 2);
            files[file][start..start + 2].fill_with(|| line(&mut random));
            let content = files[file].concat();
            writeln!(
                out,
                "M 100644 inline part{}/area{}/file{file}.c\ndata {}\n{content}",
                file % 7,
                file % 31,
                content.len()
            )?;
        }
    }
    writeln!(
        out,
        "commit refs/heads/emptied\ncommitter Other <other@example.org> 1900000000 +0000\ndata 0\nfrom refs/heads/main\ndeleteall"
    )?;
    drop(out.into_inner()?);
    ensure!(import.wait()?.success(), "git fast-import failed");
    // Deltas as a real clone has them.
    scratch.git(&["repack", "-adfq"])?;
    Ok(scratch)
}
