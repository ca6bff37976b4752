//! Living within a cap on the address space, such as `ulimit -v`.

use std::path::Path;

/// What a run needs besides its packs, most of which the allocator only reserves.
const WORKING_SPACE: u64 = 2 << 30;
/// We map a pack once, and libgit2 up to five times.
const MAPS_OF_A_PACK: u64 = 6;

/// For git under a cap. Each of its threads reserves much of the address space.
pub const FRUGAL_SETTINGS: [&str; 5] = [
    "core.packedGitWindowSize=8m",
    "core.packedGitLimit=64m",
    "core.deltaBaseCacheLimit=16m",
    "core.preloadIndex=false",
    "index.threads=1",
];

/// In bytes.
#[cfg(target_os = "linux")]
pub fn address_space_cap() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(target_os = "linux"))]
pub fn address_space_cap() -> Option<u64> {
    None
}

/// Whether the packs in these directories of objects can be mapped whole. If not, git reads them in windows.
pub fn has_room_for_packs(object_directories: &[impl AsRef<Path>]) -> bool {
    address_space_cap().is_none_or(|cap| {
        let files = object_directories.iter().flat_map(|objects| objects.as_ref().join("pack").read_dir());
        let bytes: u64 = files.flatten().flatten().filter_map(|file| Some(file.metadata().ok()?.len())).sum();
        cap > WORKING_SPACE + bytes.saturating_mul(MAPS_OF_A_PACK)
    })
}

/// Whether git's message in English says that memory ran out.
pub fn is_blamed_in(message: &[u8]) -> bool {
    let message = String::from_utf8_lossy(message).to_lowercase();
    message.contains("out of memory") || message.contains("cannot allocate memory")
}
