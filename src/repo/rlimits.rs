//! Living within the caps that `ulimit` sets on memory and on open files.

use std::path::Path;

/// What a run needs besides its packs, most of which the allocator only reserves.
const WORKING_SPACE: u64 = 2 << 30;
/// For the cache, pipes to git, and files being read.
const WORKING_FILES: u64 = 64;
/// We map a pack once, and libgit2 up to five times.
const MAPS_OF_A_PACK: u64 = 6;

/// For git under a cap on memory. Each of its threads reserves much.
pub const FRUGAL_SETTINGS: [&str; 5] = [
    "core.packedGitWindowSize=8m",
    "core.packedGitLimit=64m",
    "core.deltaBaseCacheLimit=16m",
    "core.preloadIndex=false",
    "index.threads=1",
];

/// In bytes.
#[cfg(target_os = "linux")]
pub fn memory_cap() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};

    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

#[cfg(not(target_os = "linux"))]
pub fn memory_cap() -> Option<u64> {
    None
}

#[cfg(unix)]
fn open_files_cap() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::Nofile).current
}

#[cfg(not(unix))]
fn open_files_cap() -> Option<u64> {
    None
}

/// Whether the packs in these directories of objects can all be open and mapped whole. If not, git reads
/// them in turn. `files_for` tells how many files are kept open for so many packs.
pub fn has_room_for_packs(object_directories: &[impl AsRef<Path>], files_for: fn(usize) -> usize) -> bool {
    let listings = object_directories.iter().flat_map(|objects| objects.as_ref().join("pack").read_dir());
    let files: Vec<_> = listings.flatten().flatten().collect();
    let packs = files.iter().filter(|file| file.file_name().as_encoded_bytes().ends_with(b".pack")).count();
    let bytes = || files.iter().filter_map(|file| Some(file.metadata().ok()?.len())).sum::<u64>();
    open_files_cap().is_none_or(|cap| cap >= WORKING_FILES + files_for(packs) as u64)
        && memory_cap().is_none_or(|cap| cap > WORKING_SPACE + bytes().saturating_mul(MAPS_OF_A_PACK))
}
