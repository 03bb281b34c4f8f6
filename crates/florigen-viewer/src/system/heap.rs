//! Tuning the C library's allocator for a software rasteriser.

/// Mesa's rasteriser takes and frees several megabytes for each draw call. glibc gives them back to the system at once,
/// and faulting them in again takes a quarter of a frame.
pub(super) fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[expect(unsafe_code, reason = "mallopt takes the allocator's lock, and only sets two numbers")]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 16 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 32 << 20);
    }
}
