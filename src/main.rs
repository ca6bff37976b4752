//! The `git-reviewers` program.

mod allocator;

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;

/// Each thread adds some 10 MB to the heap of a large change.
const MOST_THREADS: usize = 8;

fn main() -> std::process::ExitCode {
    // SAFETY: no other thread has been started.
    #[allow(unsafe_code)]
    unsafe {
        allocator::keep_freed_memory();
    }
    // As one of the workers, this thread need not wake another and wait at each parallel step.
    let mut pool = rayon::ThreadPoolBuilder::new().use_current_thread();
    if std::env::var_os("RAYON_NUM_THREADS").is_none() {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        pool = pool.num_threads(cores.min(MOST_THREADS));
    }
    if let Err(error) = pool.build_global() {
        eprintln!("error: cannot start threads, perhaps for lack of memory: {error}");
        return std::process::ExitCode::from(2);
    }
    git_reviewers::run(std::env::args_os().skip(1))
}
