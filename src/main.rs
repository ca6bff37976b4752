//! The `git-reviewers` program.

fn main() -> std::process::ExitCode {
    git_reviewers::run(std::env::args_os().skip(1))
}
