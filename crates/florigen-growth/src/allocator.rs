//! The system's allocator, with huge pages for large blocks.
//!
//! A long word is written once, and touching its fresh pages takes longer than rewriting does. Allocators that keep
//! huge pages of their own are as quick, but took up to five times the memory.
#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator, with huge pages for large blocks. It speeds up plants of millions of modules on Linux, and
/// makes no difference elsewhere.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: florigen_growth::Allocator = florigen_growth::Allocator;
/// ```
pub struct Allocator;

// SAFETY: every block comes from `System` and goes back to it, with the caller's layout.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, bytes) }, bytes)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[cfg(target_os = "linux")]
#[inline]
fn advised(block: *mut u8, bytes: usize) -> *mut u8 {
    /// Two huge pages, so that a block holds a whole one wherever it starts.
    const LARGE: usize = 4 << 20;
    const PAGE: usize = 4096;
    if bytes >= LARGE && !block.is_null() {
        let before = block.addr() % PAGE;
        // SAFETY: this advice changes no contents, and its failure is harmless.
        unsafe { libc::madvise(block.wrapping_sub(before).cast(), before + bytes, libc::MADV_HUGEPAGE) };
    }
    block
}

#[cfg(not(target_os = "linux"))]
fn advised(block: *mut u8, _: usize) -> *mut u8 {
    block
}
