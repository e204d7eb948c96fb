//! The common instructions, each decoded to a function that runs it and then calls that of the next.
//!
//! Such a function makes every test that the machine's own rule makes. If one fails, or anything else is out of the
//! ordinary, it changes nothing and leaves the instruction to that rule. So it never says why a program stops.

/// The [`Run`] of one instruction, or of several in a row, from a [`Rule`] for each.
macro_rules! chained {
    ($($rule:expr),+) => {
        |machine, mut ops, fuel, mut latest| {
            if ops.len() <= [$(stringify!($rule)),+].len() {
                return end_chain(machine, ops, fuel, 0);
            }
            $(
                let rule: Rule = $rule;
                (ops, latest) = match rule(machine, &ops[0], latest) {
                    Some(Next::Following) => (&ops[1..], 0),
                    Some(Next::Computed(result)) => (&ops[1..], result),
                    Some(Next::Target(pc)) => return jump(machine, &ops[0], pc, fuel),
                    Some(Next::At(pc)) => return go_to(machine, pc, fuel, 0),
                    None => return end_chain(machine, ops, fuel, 0),
                };
            )+
            (ops[0].run)(machine, ops, fuel, latest)
        }
    };
}

mod decode;
mod rules;

pub use decode::decode;

use crate::machine::Machine;
use crate::value::Pc;

/// The most instructions in one chain of calls. An optimising compiler makes those calls jumps, but need not.
const LONGEST_CHAIN: u64 = if cfg!(debug_assertions) { 256 } else { 2048 };
/// A *run* is the instructions up to one that always jumps, or is left to the machine. Whoever enters it pays fuel for all
/// of it, and whoever leaves early gets some back. So only a jump looks at the fuel.
const LONGEST_RUN: u8 = 100;

/// It takes the program from its own instruction on, the fuel that is left after its run, and the result of the
/// instruction before, if that was integer arithmetic. It gives the fuel that is left when the chain ends.
type Run = fn(&mut Machine, &[Quick], isize, i64) -> isize;

/// What one instruction does, given that latest result. `None` leaves it to the machine.
type Rule = fn(&mut Machine, &Quick, i64) -> Option<Next>;

enum Next {
    Following,
    /// The following one, which may take this result without reading it back from its register.
    Computed(i64),
    /// The label in [`Quick::number`].
    Target(Pc),
    /// An address that was computed. No run goes on past such an instruction.
    At(Pc),
}

pub struct Quick {
    run: Run,
    /// The last operand, which an [`Operand`](rules::Operand) knows how to read.
    operand: i64,
    /// Where it jumps, or the index or count that it has.
    number: u32,
    rd: u8,
    rs: u8,
    /// The length of its run, from itself on.
    cost: u8,
    /// The cost at its target, less that of the instructions that the jump passes by.
    jump_cost: i8,
}

/// Runs some instructions, which may be none and are at most `fuel`, and says how many.
#[inline]
pub fn run(machine: &mut Machine, fuel: u64) -> u64 {
    // An instruction after arithmetic has no label, so the only way to it is through that.
    let before = machine.quick.get((machine.pc as usize).wrapping_sub(1));
    let latest = before.and_then(|before| rules::int(rules::register(machine, before.rd))).unwrap_or(0);
    let fuel = fuel.min(LONGEST_CHAIN) as isize;
    (fuel - go_to(machine, machine.pc, fuel, latest)) as u64
}

#[inline(always)]
fn go_to(machine: &mut Machine, pc: Pc, fuel: isize, latest: i64) -> isize {
    if let Some(ops @ [first, ..]) = machine.quick.get(pc as usize..)
        && fuel >= first.cost.into()
    {
        return (first.run)(machine, ops, fuel - isize::from(first.cost), latest);
    }
    machine.pc = pc;
    fuel
}

/// The same for the target of `op`, whose cost is known.
#[inline(always)]
fn jump(machine: &mut Machine, op: &Quick, pc: Pc, fuel: isize) -> isize {
    let fuel_after = fuel - isize::from(op.jump_cost);
    if fuel_after >= 0
        && let Some(ops @ [first, ..]) = machine.quick.get(pc as usize..)
    {
        return (first.run)(machine, ops, fuel_after, 0);
    }
    stop_after_jump(machine, op, fuel_after)
}

#[cold]
#[inline(never)]
fn stop_after_jump(machine: &mut Machine, op: &Quick, fuel_after: isize) -> isize {
    machine.pc = op.number;
    fuel_after + isize::from(op.jump_cost) + isize::from(op.cost) - 1
}

#[cold]
#[inline(never)]
fn end_chain(machine: &mut Machine, ops: &[Quick], fuel: isize, _: i64) -> isize {
    machine.pc = (machine.quick.len() - ops.len()) as Pc;
    fuel + ops.first().map_or(0, |op| op.cost.into())
}
