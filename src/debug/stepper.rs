//! Moving the machine: by instructions, over calls, by lines of source, and back.

use stal_check::Verified;
use stal_emu::{Machine, Program, Stop, Value};
use stal_report::location;
use stal_syntax::ast::{Op, Word};
use stal_syntax::register::Register;
use stal_syntax::text::{printable, quoted};

use super::frames::FrameTables;
use super::origins::Origins;
use super::timeline::Timeline;
use crate::commands::emulate::source_of;
use crate::failure::Outcome;
use crate::program::Input;

/// The steps between two looks at whether the user has had enough.
const PATIENCE: u64 = 1 << 14;

/// Is shown a long run now and then, and says whether to stop it.
pub type Watcher<'w> = &'w mut dyn FnMut(&mut Timeline) -> Outcome<bool>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pause {
    Arrived,
    Breakpoint,
    Interrupted,
    Ended,
    /// Going back has come to the first instruction.
    Start,
}

pub struct Stepper<'p> {
    pub inputs: &'p [Input],
    pub program: &'p Program<'p>,
    /// Empty if the program is unchecked.
    pub verified: &'p [Verified<'p>],
    pub timeline: Timeline<'p>,
    pub origins: Origins,
    pub frame_tables: FrameTables,
    /// For each instruction, whether it has one.
    pub breakpoints: Vec<bool>,
    /// What to say of the end, once the current instruction has been tried and has ended the program.
    pub ending: Option<String>,
}

impl<'p> Stepper<'p> {
    pub fn new(
        inputs: &'p [Input],
        program: &'p Program<'p>,
        verified: &'p [Verified<'p>],
        timeline: Timeline<'p>,
    ) -> Self {
        let (origins, frame_tables) = (Origins::new(program), FrameTables::new(program));
        let breakpoints = vec![false; program.places().len()];
        Self { inputs, program, verified, timeline, origins, frame_tables, breakpoints, ending: None }
    }

    pub fn machine(&self) -> &Machine<'p> {
        &self.timeline.machine
    }

    /// Runs at least one instruction, and goes on until `is_there` holds.
    fn run_until(&mut self, watcher: Watcher, mut is_there: impl FnMut(&Self) -> bool) -> Outcome<Pause> {
        while self.ending.is_none() {
            if let Some(stop) = self.timeline.step() {
                self.ending = Some(self.describe(stop));
            } else if self.breakpoints[self.machine().pc() as usize] {
                return Ok(Pause::Breakpoint);
            } else if self.machine().steps().is_multiple_of(PATIENCE) && watcher(&mut self.timeline)? {
                return Ok(Pause::Interrupted);
            } else if is_there(self) {
                return Ok(Pause::Arrived);
            }
        }
        Ok(Pause::Ended)
    }

    pub fn step(&mut self, steps: u64, watcher: Watcher) -> Outcome<Pause> {
        let end = self.machine().steps().saturating_add(steps);
        if steps == 0 {
            Ok(Pause::Arrived)
        } else {
            self.run_until(watcher, |it| it.machine().steps() == end)
        }
    }

    fn op_at(&self, pc: u32) -> Op {
        let place = self.program.places()[pc as usize];
        let module = self.program.modules()[place.file];
        module.part_of(&module[place.block])[place.instr].op
    }

    /// Where the current instruction comes back to, if it is a call. So is a `jmp` after a label was put in `ra`.
    fn return_address(&self) -> Option<u32> {
        let (places, pc) = (self.program.places(), self.machine().pc() as usize);
        let module = self.program.modules()[places[pc].file];
        let part = module.part_of(&module[places[pc].block]);
        let run = places[..pc]
            .iter()
            .rev()
            .take_while(|it| (it.file, it.block) == (places[pc].file, places[pc].block));
        let mut earlier = run.map(|it| part[it.instr].op).take_while(|op| !op.ends_block());
        let sets_ra = |op| matches!(op, Op::Mov { rd: Register::RA, value } if matches!(part.erase(value), Word::Label(_)));
        match (part[places[pc].instr].op, self.machine().register(Register::RA)) {
            (Op::Call { .. }, _) => Some(pc as u32 + 1),
            (Op::Jump(_), Value::Code(back)) if earlier.any(sets_ra) => Some(back),
            _ => None,
        }
    }

    /// One instruction, or a whole call. That ends when it returns, or when an exception cuts the stack past it.
    pub fn step_over(&mut self, watcher: Watcher) -> Outcome<Pause> {
        let Some(back) = self.return_address() else { return self.step(1, watcher) };
        let (call, mut previous) = (self.machine().pc(), self.machine().pc());
        // The height of the stack at each call from here that has yet to return. The callee may come here again.
        let mut heights = vec![self.machine().stack().len()];
        self.run_until(watcher, |it| {
            let (pc, height) = (it.machine().pc(), it.machine().stack().len());
            let ran = std::mem::replace(&mut previous, pc);
            while heights
                .pop_if(|&mut before| height < before && matches!(it.op_at(ran), Op::RestoreSp { .. }))
                .is_some()
            {}
            if pc == back {
                heights.pop();
            }
            let is_over = heights.is_empty();
            heights.extend((pc == call).then_some(height));
            is_over
        })
    }

    /// To another line of the source that the program was compiled from, over any calls. From code that has no such
    /// line, it goes into calls to find one.
    pub fn next_line(&mut self, watcher: Watcher) -> Outcome<Pause> {
        let line = |it: &Self| it.origins.at(it.machine().pc());
        let start = line(self);
        loop {
            let is_at_home = line(self).is_some() || self.origins.files.is_empty();
            let pause = if is_at_home {
                self.step_over(watcher)?
            } else {
                self.run_until(watcher, |it| line(it).is_some())?
            };
            if pause != Pause::Arrived
                || self.origins.files.is_empty()
                || line(self).is_some_and(|now| Some(now) != start)
            {
                return Ok(pause);
            }
        }
    }

    /// The instruction that ended the program counts as a step to undo.
    fn steps_tried(&self) -> u64 {
        self.machine().steps() + u64::from(self.ending.is_some())
    }

    pub fn back(&mut self, steps: u64) -> Pause {
        let tried = self.steps_tried();
        if steps > 0 {
            self.ending = None;
            self.timeline.rewind_to(tried.saturating_sub(steps));
        }
        if steps > tried { Pause::Start } else { Pause::Arrived }
    }

    pub fn back_to_breakpoint(&mut self) -> Pause {
        let (tried, is_any) = (self.steps_tried(), self.breakpoints.contains(&true));
        let breakpoints = &self.breakpoints;
        match is_any.then(|| self.timeline.last_time_before(tried, |pc| breakpoints[pc as usize])).flatten() {
            Some(steps) => {
                self.back(tried - steps);
                Pause::Breakpoint
            }
            None => self.back(u64::MAX),
        }
    }

    fn describe(&self, stop: Stop) -> String {
        match stop {
            Stop::Exited(status) => format!("the program has halted with status {status}\n"),
            Stop::Trapped(why) => format!("trap: {}\n", printable(&String::from_utf8_lossy(&why))),
            Stop::Stuck(stuck) => {
                let history = stuck.history.iter().map(|&(place, part)| {
                    format!("  {}: {part}\n", location(source_of(self.program, place), place.span))
                });
                format!("stuck: {}\n{}", stuck.reason, history.collect::<String>())
            }
            Stop::Extern(name) => {
                format!("the emulator cannot run the `extern` {}, which is C code\n", quoted(&name))
            }
            other => format!("stopped: {other:?}\n"),
        }
    }
}
