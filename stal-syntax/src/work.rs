//! Running work on all cores, and deep recursion on any thread.

use rayon::prelude::*;

/// `task` of each index below `count`, in order. A single task starts no thread.
pub fn in_parallel<T: Send>(count: usize, task: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if count <= 1 {
        return (0..count).map(task).collect();
    }
    (0..count).into_par_iter().with_max_len(1).map(task).collect()
}

/// Runs one level of a recursion that is `depth` deep, or may become so. The limits allow more levels
/// than a thread's stack holds, so past a few of them the stack is extended as needed.
#[inline(always)]
pub fn descend<T>(depth: u32, level: impl FnOnce() -> T) -> T {
    if depth < 24 { level() } else { with_headroom(level) }
}

/// Runs `task` on a stack of its own, which has room for `bytes`. Only the part that is used takes memory.
pub fn with_stack<T>(bytes: usize, task: impl FnOnce() -> T) -> T {
    stacker::grow(bytes, task)
}

#[cold]
#[inline(never)]
fn with_headroom<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 8 << 20, level)
}
