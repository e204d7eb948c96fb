//! A machine that can go back: it keeps a few snapshots, and runs forward again from the nearest.

use std::collections::VecDeque;
use std::io;

use stal_emu::{Console, Machine, Stop};

const RECENT_BYTES: usize = 16 << 10;
const MOST_SNAPSHOTS: usize = 64;
const MOST_SNAPSHOT_BYTES: u64 = 256 << 20;

/// The end of the output, as of the machine's step.
#[derive(Clone, Default)]
pub struct Recent {
    pub bytes: VecDeque<u8>,
    /// The length of all of it.
    pub total: u64,
}

/// The program's input and output.
pub struct Tape {
    input: Vec<u8>,
    /// The output since the stepper last took it.
    pub unseen: Vec<u8>,
    pub recent: Recent,
    is_replaying: bool,
}

impl Console for Tape {
    fn read(&mut self, index: u64) -> Option<u8> {
        self.input.get(index as usize).copied()
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !self.is_replaying {
            self.unseen.extend(bytes);
        }
        let recent = &mut self.recent;
        recent.bytes.extend(&bytes[bytes.len().saturating_sub(RECENT_BYTES)..]);
        recent.bytes.drain(..recent.bytes.len().saturating_sub(RECENT_BYTES));
        recent.total += bytes.len() as u64;
        Ok(())
    }
}

pub struct Timeline<'p> {
    pub machine: Machine<'p>,
    pub tape: Tape,
    /// In order. The first is the start.
    snapshots: Vec<(Machine<'p>, Recent)>,
    /// The steps between two snapshots. It doubles whenever they are thinned out.
    interval: u64,
    next_snapshot: u64,
}

impl<'p> Timeline<'p> {
    pub fn new(machine: Machine<'p>, input: Vec<u8>) -> Self {
        let (tape, interval) =
            (Tape { input, unseen: Vec::new(), recent: Recent::default(), is_replaying: false }, 1 << 12);
        Self {
            snapshots: vec![(machine.clone(), Recent::default())],
            machine,
            tape,
            interval,
            next_snapshot: interval,
        }
    }

    pub fn step(&mut self) -> Option<Stop> {
        if self.machine.steps() >= self.next_snapshot {
            self.take_snapshot();
        }
        self.machine.run(&mut self.tape, 1)
    }

    fn take_snapshot(&mut self) {
        let bytes = self.machine.host_bytes();
        if bytes <= MOST_SNAPSHOT_BYTES / 2 {
            self.snapshots.push((self.machine.clone(), self.tape.recent.clone()));
        }
        while self.snapshots.len() > MOST_SNAPSHOTS
            || self.snapshots[1..].iter().map(|(machine, _)| machine.host_bytes()).sum::<u64>()
                > MOST_SNAPSHOT_BYTES
        {
            let mut keep = false;
            self.snapshots.retain(|_| {
                keep = !keep;
                keep
            });
            self.interval = self.interval.saturating_mul(2).min(self.machine.steps());
        }
        // Copying the machine must not cost more than the steps between two copies.
        self.next_snapshot = self.machine.steps() + self.interval.max(bytes / 8);
    }

    /// Goes back to when `steps` instructions had run.
    pub fn rewind_to(&mut self, steps: u64) {
        let nearest = self.snapshots.partition_point(|(snapshot, _)| snapshot.steps() <= steps) - 1;
        (self.machine, self.tape.recent) = self.snapshots[nearest].clone();
        self.replay(steps - self.machine.steps());
    }

    fn replay(&mut self, steps: u64) {
        self.tape.is_replaying = true;
        self.machine.run(&mut self.tape, steps);
        self.tape.is_replaying = false;
    }

    /// The last step before `end` at which the machine was at an instruction that is wanted.
    pub fn last_time_before(&mut self, mut end: u64, is_wanted: impl Fn(u32) -> bool) -> Option<u64> {
        let (now, mut found) = (self.machine.steps(), None);
        let starts: Vec<u64> = self
            .snapshots
            .iter()
            .rev()
            .map(|(snapshot, _)| snapshot.steps())
            .filter(|&start| start < end)
            .collect();
        for start in starts {
            self.rewind_to(start);
            for steps in start..std::mem::replace(&mut end, start) {
                found = is_wanted(self.machine.pc()).then_some(steps).or(found);
                self.replay(1);
            }
            if found.is_some() {
                break;
            }
        }
        self.rewind_to(now);
        found
    }
}
