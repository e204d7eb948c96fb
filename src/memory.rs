//! Asking the system for memory in ways that take fewer page faults.

#![allow(unsafe_code)]

/// Keeps what one part of a file has freed for the next, where the C library would give it back at once.
pub fn keep_what_is_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these set two numbers in the allocator, before there is another thread.
    unsafe {
        libc::mallopt(libc::M_TRIM_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 2 << 20);
    }
}

/// For a buffer that is about to be filled.
#[cfg(target_os = "linux")]
pub fn prefer_huge_pages(buffer: &mut [u8]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = buffer.as_ptr().align_offset(HUGE_PAGE).min(buffer.len());
    let pages = &mut buffer[start..];
    // SAFETY: the range is ours, and this advice changes none of its bytes. If it is refused, nothing is lost.
    unsafe { libc::madvise(pages.as_mut_ptr().cast(), pages.len(), libc::MADV_HUGEPAGE) };
}
