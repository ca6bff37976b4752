//! The `git-reviewers` program.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    // As one of the workers, this thread need not wake another and wait at each parallel step.
    // Should that fail, rayon starts its usual pool.
    let _ = rayon::ThreadPoolBuilder::new().use_current_thread().build_global();
    git_reviewers::run(std::env::args_os().skip(1))
}
