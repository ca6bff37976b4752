//! Starting git. Arguments go to it directly, never through a shell.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Context, Result, bail};
use bstr::ByteSlice;

use super::memory;

const NO_GIT: &str = "cannot run git; is it installed and on PATH?";

/// Runs git where the user would have, so that `GIT_DIR` and its kin keep their meaning.
#[derive(Clone)]
pub struct Git {
    directory: PathBuf,
    has_run_out_of_memory: Arc<AtomicBool>,
}

/// What a fetch is for.
#[derive(Clone, Copy)]
pub enum Wanted {
    /// Those that a partial clone left out.
    Objects,
    /// Commits, with all that they reach.
    History,
}

impl Git {
    pub fn new(directory: &Path) -> Self {
        Self { directory: directory.to_owned(), has_run_out_of_memory: Arc::default() }
    }

    pub fn command<S: AsRef<OsStr>>(&self, args: impl IntoIterator<Item = S>) -> Command {
        let mut command = Command::new("git");
        if memory::address_space_cap().is_some() {
            command.args(memory::FRUGAL_SETTINGS.iter().flat_map(|setting| ["-c", setting]));
            // In English, so that we can tell when git says that memory ran out.
            command.env("LANGUAGE", "en");
        }
        command.arg("-C").arg(&self.directory).args(args);
        // Missing objects are fetched by us, in batches, and the index is never refreshed.
        command.env("GIT_NO_LAZY_FETCH", "1").env("GIT_OPTIONAL_LOCKS", "0");
        for style in ["LITERAL", "GLOB", "NOGLOB", "ICASE"] {
            command.env_remove(format!("GIT_{style}_PATHSPECS"));
        }
        command.env_remove("GIT_DIFF_OPTS");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn start<S: AsRef<OsStr>>(&self, args: impl IntoIterator<Item = S>) -> Result<Child> {
        self.command(args).spawn().context(NO_GIT)
    }

    /// Standard output, or git's own complaint as the error.
    pub fn run<S: AsRef<OsStr>>(&self, args: impl IntoIterator<Item = S>) -> Result<Vec<u8>> {
        let output = self
            .start(args)
            .inspect_err(|error| self.note_failure(format!("{error:#}").as_bytes()))?
            .wait_with_output()?;
        self.note_failure(&output.stderr);
        succeeded(output)
    }

    /// `ids` has one on each line. No ref is written.
    pub fn fetch_objects(&self, remote: &str, ids: &str, wanted: Wanted) -> Result<()> {
        let mut command = self.command(match wanted {
            Wanted::Objects => &["-c", "fetch.negotiationAlgorithm=noop", "fetch", "--filter=blob:none"][..],
            Wanted::History => &["fetch"],
        });
        command.args(["--quiet", "--no-tags", "--no-write-fetch-head", "--no-auto-gc"]);
        command.args(["--no-write-commit-graph", "--recurse-submodules=no", "--stdin", "--", remote]);
        command.env_remove("GIT_NO_LAZY_FETCH");
        run_with_input(command, ids.as_bytes()).map(drop)
    }

    /// Remembers if this message blames memory.
    pub fn note_failure(&self, message: &[u8]) {
        if memory::is_blamed_in(message) {
            self.note_lack_of_memory();
        }
    }

    pub fn note_lack_of_memory(&self) {
        self.has_run_out_of_memory.store(true, Relaxed);
    }

    pub fn has_run_out_of_memory(&self) -> bool {
        self.has_run_out_of_memory.load(Relaxed)
    }

    /// The answer of a command that fails when there is none.
    pub fn line<S: AsRef<OsStr>>(&self, args: impl IntoIterator<Item = S>) -> Option<String> {
        Some(self.run(args).ok()?.lines().next()?.to_str_lossy().into_owned())
    }
}

pub fn run_with_input(mut command: Command, input: &[u8]) -> Result<Vec<u8>> {
    let mut child = command.stdin(Stdio::piped()).spawn().context(NO_GIT)?;
    let stdin = child.stdin.take();
    std::thread::scope(|scope| {
        // A failed write shows in git's exit status.
        scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(input)));
        succeeded(child.wait_with_output()?)
    })
}

pub fn succeeded(output: Output) -> Result<Vec<u8>> {
    if !output.status.success() {
        bail!("{}", complaint(&output));
    }
    Ok(output.stdout)
}

pub fn complaint(output: &Output) -> String {
    match output.stderr.to_str_lossy().trim() {
        "" => format!("git ended with {}", output.status),
        text => text.trim_start_matches("fatal: ").to_owned(),
    }
}
