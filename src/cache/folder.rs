//! The cache's files: adding one atomically, and keeping their number and size bounded.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use super::Sharing;
use super::segment::{self, Segment, SegmentWriter};

const SEGMENT: &str = "seg";
const UNFINISHED: &str = "tmp";
/// Every search looks into each file, so more than this many are merged.
const MOST_UNMERGED: usize = 7;
/// Merging holds up an answer, by about 2 ms for each megabyte.
const LARGEST_MERGE: u64 = 32 << 20;
/// Linux takes a huge page for a larger write. A virtual machine may have to fetch that from its
/// host, which makes the write ten times slower.
const LARGEST_WRITE: usize = 256 << 10;
/// An unfinished file this old was left by a killed run.
const ABANDONED_AFTER: Duration = Duration::from_secs(600);

/// The directory that holds the cache and the data from the forge.
#[derive(Clone)]
pub struct Folder {
    directory: PathBuf,
    size_limit: u64,
    sharing: Sharing,
}

/// How much the cache holds, and may hold.
#[derive(Debug, Default)]
pub struct Usage {
    pub files: usize,
    pub entries: usize,
    pub bytes: u64,
    pub limit: u64,
}

/// A file that takes at most [`LARGEST_WRITE`] bytes at a time.
struct InPieces<'a>(&'a mut fs::File);

impl Write for InPieces<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(&bytes[..bytes.len().min(LARGEST_WRITE)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Folder {
    pub fn new(directory: PathBuf, size_limit: u64, sharing: Sharing) -> Self {
        Self { directory, size_limit, sharing }
    }

    /// Files with that extension and their sizes, newest first.
    fn list(&self, extension: &str) -> Vec<(PathBuf, u64)> {
        let entries = fs::read_dir(&self.directory).into_iter().flatten().flatten();
        let mut files: Vec<_> = entries
            .filter(|entry| entry.path().extension().is_some_and(|found| found == extension))
            .filter_map(|entry| Some((entry.path(), entry.metadata().ok()?.len())))
            .collect();
        files.sort_unstable_by(|a, b| b.cmp(a));
        files
    }

    pub(super) fn open_segments(&self) -> Vec<Segment> {
        self.list(SEGMENT).into_iter().filter_map(|(path, _)| Segment::open(path)).collect()
    }

    pub fn usage(&self) -> Usage {
        let files = self.list(SEGMENT);
        Usage {
            limit: self.size_limit,
            files: files.len(),
            entries: self.open_segments().iter().map(Segment::entry_count).sum(),
            bytes: files.iter().map(|(_, size)| size).sum(),
        }
    }

    pub fn clear(&self) -> io::Result<()> {
        for (path, _) in self.list(SEGMENT).into_iter().chain(self.list(UNFINISHED)) {
            match fs::remove_file(path) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }

    /// Writes a file of this folder so that readers see all of it or none.
    pub fn write_atomically(
        &self,
        name: &str,
        write: impl FnOnce(&mut fs::File) -> io::Result<()>,
    ) -> io::Result<()> {
        fs::create_dir_all(&self.directory)?;
        // Only its owner can change it.
        let _ = self.sharing.apply(&self.directory);
        // Not tempfile's private permissions: a repository may be shared between accounts.
        let mut file = tempfile::Builder::new()
            .suffix(&format!(".{UNFINISHED}"))
            .make_in(&self.directory, |path| fs::File::create_new(path))?;
        write(file.as_file_mut())?;
        file.flush()?;
        self.sharing.apply(file.path())?;
        file.persist(self.directory.join(name))?;
        Ok(())
    }

    pub fn directory(&self) -> &Path {
        &self.directory
    }

    pub fn path_of(&self, name: &str) -> PathBuf {
        self.directory.join(name)
    }

    pub(super) fn add(&self, entries: SegmentWriter) -> io::Result<()> {
        self.write_segment(|file| entries.write_to(file))?;
        self.merge_newest()?;
        self.evict();
        Ok(())
    }

    fn write_segment(
        &self,
        write: impl FnOnce(&mut BufWriter<InPieces>) -> io::Result<()>,
    ) -> io::Result<()> {
        let stamp = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
        let name = format!("{stamp:020x}-{}.{SEGMENT}", std::process::id());
        self.write_atomically(&name, |file| {
            let mut out = BufWriter::with_capacity(LARGEST_WRITE, InPieces(file));
            write(&mut out).and_then(|()| out.flush())
        })
    }

    /// Only the newest files are merged, because age decides which value of a key wins.
    fn merge_newest(&self) -> io::Result<()> {
        let mut files = self.list(SEGMENT);
        // The oldest file goes as a whole, and must not take much of the cache with it.
        let largest = LARGEST_MERGE.min(self.size_limit / 4);
        files.truncate(count_to_merge(files.iter().map(|&(_, size)| size), largest));
        if files.len() <= MOST_UNMERGED {
            return Ok(());
        }
        self.write_segment(|out| segment::merge(files.iter().map(|(path, _)| path.as_path()), out))?;
        files.iter().for_each(|(path, _)| remove(path));
        Ok(())
    }

    fn evict(&self) {
        let mut kept = 0;
        for (path, size) in self.list(SEGMENT) {
            if kept + size > self.size_limit {
                remove(&path);
            } else {
                kept += size;
            }
        }
        for (path, _) in self.list(UNFINISHED) {
            let age = fs::metadata(&path)
                .and_then(|data| data.modified())
                .ok()
                .and_then(|time| time.elapsed().ok());
            if age.is_some_and(|age| age > ABANDONED_AFTER) {
                remove(&path);
            }
        }
    }
}

/// Of files with these sizes, newest first, how many can become one of at most `largest` bytes. A file
/// waits until as much is newer than it, so that no byte is copied more than a few times.
fn count_to_merge(sizes: impl Iterator<Item = u64>, largest: u64) -> usize {
    let (mut newer, mut count) = (0, 0);
    for (place, size) in sizes.enumerate() {
        if newer + size > largest {
            break;
        }
        if size <= newer {
            count = place + 1;
        }
        newer += size;
    }
    count
}

/// Another run may have been quicker, or still have the file open.
fn remove(path: &Path) {
    let _ = fs::remove_file(path);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_and_small_runs_leave_few_files_and_copy_each_byte_a_few_times() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut newest_first, mut written, mut copied) = (Vec::new(), 0, 0);
        while written < 400 << 20 {
            let size = random.u64(1..7 << 20) >> random.u32(0..6);
            newest_first.insert(0, size);
            written += size;
            let count = count_to_merge(newest_first.iter().copied(), LARGEST_MERGE);
            if count > MOST_UNMERGED {
                let merged = newest_first.drain(..count).sum();
                assert!(merged <= LARGEST_MERGE);
                newest_first.insert(0, merged);
                copied += merged;
            }
            assert!(newest_first.len() as u64 <= 16 + written / (12 << 20), "{newest_first:?}");
        }
        assert!(copied < 3 * written, "{copied} of {written}");
    }
}
