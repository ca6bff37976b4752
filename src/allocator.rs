//! The program's allocator, which touches as little fresh memory as it can.
//!
//! A walk frees on one thread what another allocated, at which the system's allocator is slow and
//! mimalloc is quick. But mimalloc sets up to half a megabyte aside for each size on each thread, and
//! trees and files come in all sizes. The kernel has to clear all of that, so talc packs such buffers closely.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use libmimalloc_sys::{mi_option_set, mi_option_t};
use mimalloc::MiMalloc;
use talc::DefaultBinning;
use talc::base::Talc;
use talc::source::GlobalAllocSource;

const BUFFER_SIZES: Range<usize> = 2 << 10..1 << 20;
/// A heap takes its memory from mimalloc in blocks of this size.
const BLOCK: usize = 2 << 20;
const HEAP_COUNT: usize = 8;

type Heap = Talc<GlobalAllocSource<Blocks>, DefaultBinning>;

/// Each thread takes its buffers from one of these, so that it seldom waits for another.
static HEAPS: [Mutex<Heap>; HEAP_COUNT] =
    [const { Mutex::new(Talc::new(GlobalAllocSource::with_block_size(Blocks, BLOCK))) }; HEAP_COUNT];
static THREAD_COUNT: AtomicU8 = AtomicU8::new(0);

thread_local! {
    static OWN_HEAP: u8 = THREAD_COUNT.fetch_add(1, Relaxed) % HEAP_COUNT as u8;
}

fn heap(number: u8) -> MutexGuard<'static, Heap> {
    HEAPS[usize::from(number)].lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a buffer, its layout with one more byte, which holds the number of its heap.
#[inline]
fn as_buffer(layout: Layout) -> Option<Layout> {
    BUFFER_SIZES
        .contains(&layout.size())
        .then(|| Layout::from_size_align(layout.size() + 1, layout.align()).ok())?
}

/// Mimalloc, with the `Debug` that talc asks for.
#[derive(Debug)]
struct Blocks;

// SAFETY: it only passes the calls on.
unsafe impl GlobalAlloc for Blocks {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { MiMalloc.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(start, layout) }
    }
}

/// Talc for buffers, and mimalloc for all that is smaller or larger.
pub struct Allocator;

// SAFETY: callers free memory with the layout that they asked for, and the layout alone decides between
// talc and mimalloc. They never write to a buffer's last byte, so the buffer goes back to its own heap.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(buffer) = as_buffer(layout) else { return unsafe { MiMalloc.alloc(layout) } };
        let number = OWN_HEAP.with(|number| *number);
        let start = unsafe { heap(number).allocate(buffer) };
        start
            .inspect(|start| unsafe { start.add(layout.size()).write(number) })
            .map_or(std::ptr::null_mut(), NonNull::as_ptr)
    }

    #[inline]
    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        match as_buffer(layout) {
            Some(buffer) => unsafe { heap(start.add(layout.size()).read()).deallocate(start, buffer) },
            None => unsafe { MiMalloc.dealloc(start, layout) },
        }
    }
}

/// By default mimalloc hands freed memory back to the system after 10 ms, and the rest piece by piece
/// at exit. A short run would take it again at once, and the system frees it all in one go.
///
/// # Safety
///
/// No other thread may have been started, since it could be reading the options.
pub unsafe fn keep_freed_memory() {
    // The crate has no names for `mi_option_purge_delay` and `mi_option_destroy_on_exit` in mimalloc.h.
    const PURGE_DELAY: mi_option_t = 15;
    const DESTROY_ON_EXIT: mi_option_t = 22;
    const MILLISECONDS: std::ffi::c_long = 500;
    const LEAVE_TO_THE_SYSTEM: std::ffi::c_long = 2;
    unsafe {
        mi_option_set(PURGE_DELAY, MILLISECONDS);
        mi_option_set(DESTROY_ON_EXIT, LEAVE_TO_THE_SYSTEM);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The tests of the program run on its allocator too.
    #[test]
    fn buffers_keep_their_bytes_through_all_sizes_and_on_any_thread() {
        let edges = [BUFFER_SIZES.start, BUFFER_SIZES.end].into_iter().flat_map(|edge| edge - 2..edge + 2);
        let sizes: Vec<usize> = edges.chain((1..40).map(|step| step * step * 999)).collect();
        let mut passed_on: Vec<Vec<u8>> = Vec::new();
        for byte in 0..2 * HEAP_COUNT as u8 + 1 {
            let refill = || {
                let fresh = Vec::from_iter(sizes.iter().map(|&size| vec![u8::MAX - byte; size]));
                for (mut buffer, &size) in std::mem::replace(&mut passed_on, fresh).into_iter().zip(&sizes) {
                    buffer.push(buffer[0]);
                    buffer.shrink_to_fit();
                    assert!(buffer == vec![u8::MAX - byte + 1; size + 1], "{size} bytes");
                }
            };
            std::thread::scope(|scope| _ = scope.spawn(refill));
        }
    }

    #[test]
    fn a_buffer_has_the_alignment_that_was_asked_for() {
        for align in (0..14).map(|power| 1 << power) {
            let layout = Layout::from_size_align(BUFFER_SIZES.start + 1, align).unwrap();
            // SAFETY: the size is not zero, and the layout is the same in both calls.
            unsafe {
                let start = Allocator.alloc(layout);
                assert!(!start.is_null() && start.addr().is_multiple_of(align), "{align}");
                Allocator.dealloc(start, layout);
            }
        }
    }
}
