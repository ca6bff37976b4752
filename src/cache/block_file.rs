//! Reading parts of a cache file. It is not mapped, since a mapped file that is cut short ends the process.

use std::borrow::Cow;
use std::fs::File;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

const BLOCK: usize = 8 << 10;
const READS_BEFORE_KEEPING: u8 = 1;

/// A file that keeps the blocks in which parts are read again and again. Keeping them all would cost
/// more in fresh memory than it saves in reads.
pub struct BlockFile {
    file: File,
    size: usize,
    blocks: Vec<Block>,
}

#[derive(Default)]
struct Block {
    reads: AtomicU8,
    bytes: OnceLock<Option<Box<[u8]>>>,
}

impl BlockFile {
    pub fn new(file: File) -> Option<Self> {
        let size = u32::try_from(file.metadata().ok()?.len()).ok()? as usize;
        Some(Self {
            file,
            size,
            blocks: std::iter::repeat_with(Block::default).take(size.div_ceil(BLOCK)).collect(),
        })
    }

    pub fn into_file(self) -> File {
        self.file
    }

    /// Has the processor load this place, if its block is kept.
    pub fn warm_up(&self, place: usize) {
        let block = self.blocks.get(place / BLOCK).and_then(|block| block.bytes.get()?.as_ref());
        block.inspect(|bytes| prefetch_index::prefetch_index(bytes, place % BLOCK));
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

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn part(&self, range: Range<usize>) -> Option<Cow<'_, [u8]>> {
        let (Block { reads, bytes }, start) =
            (self.blocks.get(range.start / BLOCK)?, range.start / BLOCK * BLOCK);
        if range.end > start + BLOCK
            || (bytes.get().is_none() && reads.fetch_add(1, Relaxed) < READS_BEFORE_KEEPING)
        {
            return self.read(range).map(Cow::Owned);
        }
        let block =
            bytes.get_or_init(|| self.read(start..self.size.min(start + BLOCK)).map(Vec::into_boxed_slice));
        block.as_ref()?.get(range.start - start..range.end - start).map(Cow::Borrowed)
    }
}
