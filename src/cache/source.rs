//! Reading parts of a cache file. It is not mapped, since a mapped file that is cut short ends the process.

use std::borrow::Cow;
use std::fs::File;
use std::ops::Range;
use std::sync::OnceLock;

const BLOCK: usize = 4 << 10;

/// Bytes that can be read from any place.
pub trait Source {
    fn size(&self) -> usize;

    fn part(&self, range: Range<usize>) -> Option<Cow<'_, [u8]>>;

    /// The same, for a few bytes whose neighbours will be wanted too.
    fn kept_part(&self, range: Range<usize>) -> Option<Cow<'_, [u8]>> {
        self.part(range)
    }
}

impl Source for &[u8] {
    fn size(&self) -> usize {
        self.len()
    }

    fn part(&self, range: Range<usize>) -> Option<Cow<'_, [u8]>> {
        self.get(range).map(Cow::Borrowed)
    }
}

/// A file that keeps few of the blocks that it reads, since fresh memory costs more than reading again.
pub struct BlockFile {
    file: File,
    size: usize,
    /// Counted from the end of the file, where its table is. Set aside on first use.
    blocks: OnceLock<Vec<OnceLock<Option<Box<[u8]>>>>>,
}

impl BlockFile {
    pub fn new(file: File) -> Option<Self> {
        let size = u32::try_from(file.metadata().ok()?.len()).ok()? as usize;
        Some(Self { file, size, blocks: OnceLock::new() })
    }

    fn read(&self, range: Range<usize>) -> Option<Vec<u8>> {
        #[cfg(unix)]
        use std::os::unix::fs::FileExt;
        #[cfg(windows)]
        use std::os::windows::fs::FileExt;

        let mut bytes = vec![0; Some(range.len()).filter(|_| range.end <= self.size)?];
        #[cfg(unix)]
        self.file.read_exact_at(&mut bytes, range.start as u64).ok()?;
        #[cfg(windows)]
        self.file.seek_read(&mut bytes, range.start as u64).ok().filter(|&count| count == range.len())?;
        Some(bytes)
    }
}

impl Source for BlockFile {
    fn size(&self) -> usize {
        self.size
    }

    fn part(&self, range: Range<usize>) -> Option<Cow<'_, [u8]>> {
        self.read(range).map(Cow::Owned)
    }

    fn kept_part(&self, range: Range<usize>) -> Option<Cow<'_, [u8]>> {
        let number = self.size.checked_sub(range.end)? / BLOCK;
        let end = self.size - number * BLOCK;
        let start = end.saturating_sub(BLOCK);
        // The table is at most a quarter of the file.
        let blocks = self.blocks.get_or_init(|| vec![OnceLock::new(); 8 + self.size / BLOCK / 4]);
        match blocks.get(number).filter(|_| range.start >= start) {
            Some(block) => {
                let bytes = block.get_or_init(|| self.read(start..end).map(Vec::into_boxed_slice));
                bytes.as_ref()?.get(range.start - start..range.end - start).map(Cow::Borrowed)
            }
            None => self.part(range),
        }
    }
}
