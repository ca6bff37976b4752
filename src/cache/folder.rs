//! The cache's files: adding one atomically, and keeping their number and size bounded.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use super::Sharing;
use super::segment::{Segment, SegmentWriter};

const SEGMENT: &str = "seg";
const UNFINISHED: &str = "tmp";
/// More small files than this are merged.
const MOST_SMALL_FILES: usize = 6;
/// A file of this size is quick to merge, however little is newer.
const TINY: u64 = 512 << 10;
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
        self.write_segment(entries)?;
        self.merge_small_files()?;
        self.evict();
        Ok(())
    }

    fn write_segment(&self, entries: SegmentWriter) -> io::Result<()> {
        let stamp = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
        let name = format!("{stamp:020x}-{}.{SEGMENT}", std::process::id());
        self.write_atomically(&name, |file| entries.write_to(file))
    }

    /// Only the newest run of files is merged, because age decides which value of a key wins. A file
    /// waits until as much is newer than it, so that no run copies much for the sake of little.
    fn merge_small_files(&self) -> io::Result<()> {
        let small = (self.size_limit / 4).min(4 << 20);
        let mut newer = 0;
        let is_due = |&(_, size): &(PathBuf, u64)| {
            let is_due = size < small && size <= TINY.max(newer);
            newer += size;
            is_due
        };
        let files: Vec<_> = self.list(SEGMENT).into_iter().take_while(is_due).collect();
        if files.len() <= MOST_SMALL_FILES {
            return Ok(());
        }
        let mut merged = SegmentWriter::default();
        files
            .iter()
            .filter_map(|(path, _)| fs::read(path).ok())
            .for_each(|older| merged.add_missing_from(&older));
        self.write_segment(merged)?;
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

/// Another run may have been quicker, or still have the file open.
fn remove(path: &Path) {
    let _ = fs::remove_file(path);
}
