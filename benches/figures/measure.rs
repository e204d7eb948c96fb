//! Timing whole commands.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

const ROUNDS: usize = 7;

/// One run of a command, or the medians of several.
pub struct Timing {
    pub wall_seconds: f64,
    /// User and system time, on all cores.
    pub cpu_seconds: f64,
    pub peak_mebibytes: f64,
    pub output: String,
}

pub fn median(figures: impl Iterator<Item = f64>) -> f64 {
    let mut figures: Vec<f64> = figures.collect();
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

/// Runs the commands in turn, round after round, so that a busy spell on the machine falls on all alike.
pub fn compare<const N: usize>(commands: [&mut Command; N]) -> [Timing; N] {
    compare_often(ROUNDS, commands)
}

pub fn compare_often<const N: usize>(rounds: usize, mut commands: [&mut Command; N]) -> [Timing; N] {
    let rounds: Vec<[Timing; N]> =
        (0..rounds).map(|_| commands.each_mut().map(|command| once(command))).collect();
    medians(&rounds)
}

pub fn medians<const N: usize>(rounds: &[[Timing; N]]) -> [Timing; N] {
    std::array::from_fn(|index| {
        let median = |figure: fn(&Timing) -> f64| median(rounds.iter().map(|round| figure(&round[index])));
        Timing {
            wall_seconds: median(|run| run.wall_seconds),
            cpu_seconds: median(|run| run.cpu_seconds),
            peak_mebibytes: median(|run| run.peak_mebibytes),
            output: rounds[0][index].output.clone(),
        }
    })
}

/// Runs the commands at the same time on one core, and gives each round. They take turns every few milliseconds, so
/// their CPU times can be compared to about a percent, even while the speed of the machine wanders by far more.
pub fn side_by_side<const N: usize>(mut commands: [&mut Command; N]) -> Vec<[Timing; N]> {
    let rounds = || {
        // SAFETY: zeros are an empty set, and the size is that of the set. It binds only this thread and its children.
        let status = unsafe {
            let mut cores: libc::cpu_set_t = std::mem::zeroed();
            libc::CPU_SET(libc::sched_getcpu() as usize, &mut cores);
            libc::sched_setaffinity(0, size_of_val(&cores), &raw const cores)
        };
        assert_eq!(status, 0, "cannot keep to one core");
        (0..ROUNDS).map(|_| commands.each_mut().map(|command| start(command)).map(finish)).collect()
    };
    std::thread::scope(|scope| scope.spawn(rounds).join().unwrap())
}

/// Runs a command that must succeed.
pub fn once(command: &mut Command) -> Timing {
    finish(start(command))
}

fn start(command: &mut Command) -> (Instant, Child, String) {
    let (start, name) = (Instant::now(), format!("{command:?}"));
    (start, command.stdout(Stdio::piped()).spawn().unwrap_or_else(|error| panic!("{name}: {error}")), name)
}

fn finish((start, mut child, name): (Instant, Child, String)) -> Timing {
    let (mut output, mut status) = (String::new(), 0);
    child.stdout.take().expect("it is piped").read_to_string(&mut output).expect("the output is text");
    // SAFETY: zeros are a valid `rusage`, both pointers are to live values, and the child is ours to wait for.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(child.id() as i32, &raw mut status, 0, &raw mut usage);
        usage
    };
    assert_eq!(status, 0, "{name} failed");
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Timing {
        wall_seconds: start.elapsed().as_secs_f64(),
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        peak_mebibytes: usage.ru_maxrss as f64 / 1024.0,
        output,
    }
}
