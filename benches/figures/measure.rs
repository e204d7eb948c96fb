//! Timing whole commands.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

const ROUNDS: usize = 7;
const ROUNDS_FOR_FASTEST: usize = 31;

/// One run of a command, or a summary of several.
pub struct Timing {
    pub wall_seconds: f64,
    /// User and system time, on all cores.
    pub cpu_seconds: f64,
    pub peak_mebibytes: f64,
    pub output: String,
}

/// Runs the commands in turn, round after round, so that a busy spell on the machine falls on all alike.
fn in_turn<const N: usize>(mut commands: [&mut Command; N], rounds: usize) -> [Vec<Timing>; N] {
    let mut runs: [Vec<Timing>; N] = std::array::from_fn(|_| Vec::new());
    for _ in 0..rounds {
        commands.iter_mut().zip(&mut runs).for_each(|(command, runs)| runs.push(once(command)));
    }
    runs
}

/// The run of each command that took least CPU time. Other work on the machine only ever slows a run, so this can
/// show a difference of a few percent, which a median cannot.
pub fn fastest<const N: usize>(commands: [&mut Command; N]) -> [Timing; N] {
    let least = |runs: Vec<Timing>| {
        runs.into_iter().min_by(|one, other| one.cpu_seconds.total_cmp(&other.cpu_seconds))
    };
    in_turn(commands, ROUNDS_FOR_FASTEST).map(|runs| least(runs).expect("there are rounds"))
}

/// The medians for each command.
pub fn compare<const N: usize>(commands: [&mut Command; N]) -> [Timing; N] {
    in_turn(commands, ROUNDS).map(|runs| {
        let median = |figure: fn(&Timing) -> f64| {
            let mut figures: Vec<f64> = runs.iter().map(figure).collect();
            figures.sort_by(f64::total_cmp);
            figures[ROUNDS / 2]
        };
        Timing {
            wall_seconds: median(|run| run.wall_seconds),
            cpu_seconds: median(|run| run.cpu_seconds),
            peak_mebibytes: median(|run| run.peak_mebibytes),
            output: runs[0].output.clone(),
        }
    })
}

/// Runs a command that must succeed.
#[expect(clippy::zombie_processes, reason = "`wait4` reaps the child")]
pub fn once(command: &mut Command) -> Timing {
    let (start, mut output, mut status) = (Instant::now(), String::new(), 0);
    let mut child =
        command.stdout(Stdio::piped()).spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    child.stdout.take().expect("it is piped").read_to_string(&mut output).expect("the output is text");
    // SAFETY: zeros are a valid `rusage`, both pointers are to live values, and the child is ours to wait for.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(child.id() as i32, &raw mut status, 0, &raw mut usage);
        usage
    };
    assert_eq!(status, 0, "{command:?} failed");
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Timing {
        wall_seconds: start.elapsed().as_secs_f64(),
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        peak_mebibytes: usage.ru_maxrss as f64 / 1024.0,
        output,
    }
}
