//! Holds back Ctrl-C and its like while there are temporary files, so that they can be removed first.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::complain;

#[derive(Default)]
struct Signals {
    /// Whether one ends the process at once, as usual.
    end_at_once: Arc<AtomicBool>,
    /// The number of one that has been held back, or 0.
    pending: Arc<AtomicUsize>,
}

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let signals = Signals::default();
    #[cfg(unix)]
    let hangup = Some(signal_hook::consts::SIGHUP);
    #[cfg(not(unix))]
    let hangup = None;
    // If a handler cannot be set, all that is lost is the tidying.
    for signal in [SIGINT, SIGTERM].into_iter().chain(hangup).filter(|&signal| !is_ignored(signal)) {
        _ = flag::register_conditional_default(signal, signals.end_at_once.clone());
        _ = flag::register_usize(signal, signals.pending.clone(), signal as usize);
    }
    signals
});

/// A signal that `nohup` or a shell has told the process to ignore must stay so.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

/// While one exists, a signal waits. It must be dropped after the files that it protects, and ends the process then.
/// There can be only one at a time.
pub struct HeldBack(());

impl HeldBack {
    pub fn new() -> Self {
        SIGNALS.end_at_once.store(false, SeqCst);
        Self(())
    }
}

impl Drop for HeldBack {
    fn drop(&mut self) {
        SIGNALS.end_at_once.store(true, SeqCst);
        if let signal @ 1.. = SIGNALS.pending.load(SeqCst) {
            complain("error: interrupted\n");
            _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        }
    }
}
