//! A progress bar on the terminal, which shows only once the work has taken a while.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use stal_syntax::work::in_parallel;

use crate::reports::is_terminal_dumb;

const PATIENCE: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// `task` of each index below `files`, on all cores, in order.
pub fn for_each_file<T: Send>(files: usize, task: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    if files < 2 || !std::io::stderr().is_terminal() || is_terminal_dumb() {
        return in_parallel(files, task);
    }
    let style = ProgressStyle::with_template("checking [{wide_bar}] {pos}/{len} files, {elapsed}")
        .expect("it is well formed");
    let bar = &ProgressBar::with_draw_target(Some(files as u64), ProgressDrawTarget::hidden())
        .with_style(style.progress_chars("=> "));
    std::thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        scope.spawn(move || {
            if done.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            while done.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                bar.tick();
            }
            bar.finish_and_clear();
        });
        in_parallel(files, |index| {
            let result = task(index);
            bar.inc(1);
            result
        })
    })
}
