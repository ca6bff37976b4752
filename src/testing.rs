//! What the unit tests share.

use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

use proptest::test_runner::{Config, RngSeed};

/// Property tests try the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// Runs git without the user's settings, and returns what it prints.
pub fn git(directory: &Path, args: &[&str], input: &[u8]) -> Vec<u8> {
    let mut input_file = tempfile::tempfile().unwrap();
    input_file.write_all(input).unwrap();
    input_file.rewind().unwrap();
    let mut command = Command::new("git");
    command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).env("GIT_CONFIG_NOSYSTEM", "1");
    let output = command.current_dir(directory).args(args).stdin(input_file).output().unwrap();
    assert!(output.status.success(), "git {args:?}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// Git's own files are read-only.
pub fn replace_file(path: &Path, bytes: &[u8]) {
    std::fs::remove_file(path).unwrap();
    std::fs::write(path, bytes).unwrap();
}
