//! The state of the machine, and the rule for each instruction.

use stal_rt::report::{DIVISION_BY_ZERO, INDEX_OUT_OF_BOUNDS, Stats};
use stal_syntax::ast::{Comparing, FloatOp, IntOp, UnaryOp};
use stal_syntax::register::Register;

use crate::builtins::print;
use crate::heap::Heap;
use crate::program::{Arms, Cell, Op, Place, Program, cell, register_in};
use crate::quick::{self, Quick};
use crate::stack::Stack;
use crate::value::{Body, Home, Pc, Value};
use crate::{Console, Settings, Stepped, Stop, stuck, trap};

/// A program that is running. A clone is a snapshot, which goes on exactly as the original would.
#[derive(Clone)]
#[repr(C)]
pub struct Machine<'p> {
    /// They are first, so that finding one takes no offset.
    pub(crate) registers: [Value; Register::COUNT],
    pub(crate) program: &'p Program<'p>,
    /// The program's, one load nearer.
    pub(crate) quick: &'p [Quick],
    pub(crate) settings: Settings,
    pub(crate) pc: Pc,
    pub(crate) stack: Stack,
    pub(crate) heap: Heap,
    pub(crate) stats: Stats,
    /// `None` once the input has ended.
    pub(crate) bytes_read: Option<u64>,
    steps: u64,
}

impl<'p> Machine<'p> {
    /// A machine at the first instruction of `main`, with an empty stack.
    pub fn new(program: &'p Program<'p>, settings: &Settings) -> Self {
        Self {
            program,
            quick: &program.quick,
            settings: settings.clone(),
            pc: program.start,
            registers: [Value::Ns; Register::COUNT],
            stack: Stack::default(),
            heap: Heap::new(program.data.clone()),
            stats: Stats::default(),
            bytes_read: Some(0),
            steps: 0,
        }
    }

    /// Runs at most `fuel` instructions. An instruction that stops the machine is left as the current one.
    pub fn run(&mut self, console: &mut dyn Console, fuel: u64) -> Option<Stop> {
        let end = self.steps.saturating_add(fuel);
        loop {
            self.steps += quick::run(self, end - self.steps);
            if self.steps == end {
                return None;
            }
            if let Err(stop) = self.advance(console) {
                return Some(*stop);
            }
        }
    }

    /// The same by the rules alone, with no short cut.
    #[doc(hidden)]
    pub fn run_plainly(&mut self, console: &mut dyn Console, fuel: u64) -> Option<Stop> {
        (0..fuel).try_for_each(|_| self.advance(console)).err().map(|stop| *stop)
    }

    fn advance(&mut self, console: &mut dyn Console) -> Stepped<()> {
        self.pc = self.step(&self.program.ops[self.pc as usize], console)?;
        self.steps += 1;
        Ok(())
    }

    /// The instruction that runs next.
    pub fn place(&self) -> Place {
        self.program.places[self.pc as usize]
    }

    /// The number of instructions that have run.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    #[doc(hidden)]
    pub fn pc(&self) -> u32 {
        self.pc
    }

    #[doc(hidden)]
    pub fn stats(&self) -> Stats {
        Stats { peak_stack_bytes: self.stack.peak_bytes, ..self.stats }
    }

    /// About what a clone would take.
    #[doc(hidden)]
    pub fn host_bytes(&self) -> u64 {
        self.heap.host_bytes
            + self.heap.overhead_bytes()
            + (size_of_val(&self.registers) + size_of_val(&self.stack.items[..])) as u64
    }

    #[inline(always)]
    pub(crate) fn read(&self, cell: Cell) -> Value {
        *self.registers.get(cell as usize).unwrap_or_else(|| &self.program.cells[cell as usize])
    }

    #[inline(always)]
    fn write(&mut self, cell: Cell, value: Value) -> Stepped<()> {
        // On the processor, the collector would not see a pointer there.
        if !matches!(value, Value::Float(_)) && register_in(cell).is_some_and(Register::is_float) {
            return Err(crate::stuck(format!("{} can only hold a float", self.cell_name(cell))));
        }
        self.registers[cell as usize] = value;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn int(&self, cell: Cell) -> Stepped<i64> {
        if let Value::Int(int) = self.read(cell) { Ok(int) } else { Err(self.expected("an integer", cell)) }
    }

    #[inline(always)]
    pub(crate) fn float(&self, cell: Cell) -> Stepped<f64> {
        if let Value::Float(float) = self.read(cell) {
            Ok(float)
        } else {
            Err(self.expected("a float", cell))
        }
    }

    #[inline(always)]
    fn code(&self, cell: Cell) -> Stepped<Pc> {
        if let Value::Code(pc) = self.read(cell) { Ok(pc) } else { Err(self.expected("code", cell)) }
    }

    fn fail(&self, failure: Option<Cell>, why: &str) -> Stepped<Pc> {
        self.code(failure.ok_or_else(|| trap(why))?)
    }

    /// Runs one instruction, and gives the next. If it stops the machine, the state stays as it was.
    #[inline(always)]
    fn step(&mut self, op: &Op, console: &mut dyn Console) -> Stepped<Pc> {
        match *op {
            Op::Int { op, rd, left, right } => {
                self.write(rd, Value::Int(arithmetic(op, self.int(left)?, self.int(right)?)))?
            }
            Op::Divide { remainder, rd, left, right, failure } => match (self.int(left)?, self.int(right)?) {
                (_, 0) => return self.fail(failure, DIVISION_BY_ZERO),
                (left, right) => self.write(
                    rd,
                    Value::Int(arithmetic(if remainder { IntOp::Rem } else { IntOp::Div }, left, right)),
                )?,
            },
            Op::Float { op, rd, left, right } => {
                self.write(rd, Value::Float(float_arithmetic(op, self.float(left)?, self.float(right)?)))?;
            }
            Op::Unary { op: UnaryOp::Sqrt, rd, rs } => {
                self.write(rd, Value::Float(self.float(rs)?.sqrt()))?
            }
            Op::Unary { op: UnaryOp::IntToFloat, rd, rs } => {
                self.write(rd, Value::Float(self.int(rs)? as f64))?
            }
            Op::Unary { op: UnaryOp::FloatToInt, rd, rs } => {
                self.write(rd, Value::Int(self.float(rs)? as i64))?
            }
            Op::Branch { comparing, relation, left, right, target } => {
                let is_taken = match comparing {
                    Comparing::Signed => relation.holds(self.int(left)?, self.int(right)?),
                    Comparing::Unsigned => relation.holds(self.int(left)? as u64, self.int(right)? as u64),
                    Comparing::Floats => relation.holds(self.float(left)?, self.float(right)?),
                    Comparing::Objects => self.identity(left)? == self.identity(right)?,
                };
                if is_taken {
                    return self.code(target);
                }
            }
            Op::Mov { rd, value } => self.write(rd, self.read(value))?,

            Op::SaveSp { rd } => self.write(rd, Value::StackPointer(self.stack.items.len() as u32))?,
            Op::RestoreSp { rs } => self.cut(self.height_at(rs)?),
            Op::Salloc(count) => self.salloc(count as usize)?,
            Op::Sfree(count) => self.sfree(count as usize)?,
            Op::SlotLoad { rd, base, slot } => self.write(rd, self.stack.items[self.slot(base, slot)?])?,
            Op::SlotStore { base, slot, value } => {
                let index = self.slot(base, slot)?;
                self.stack.items[index] = self.read(value);
            }
            Op::Push(value) => self.push(self.read(value))?,
            Op::Pop(rd) => {
                self.write(rd, self.stack.items[self.slot(None, 0)?])?;
                self.stack.items.pop();
            }

            Op::New { rd, on_stack, ref recipe } => {
                let pointer = self.make(recipe, on_stack)?;
                self.write(rd, pointer)?;
            }
            Op::Load { rd, rs, field } => self.write(rd, self.load(rs, field)?)?,
            Op::Store { rd, field, value } => self.store(rd, field, self.read(value))?,
            Op::ArrayLoad { rd, rs, index, failure } => match self.element(rs, self.int(index)?)? {
                Some(element) => self.write(rd, element)?,
                None => return self.fail(failure, INDEX_OUT_OF_BOUNDS),
            },
            Op::ArrayStore { rs, index, value, failure } => {
                if !self.set_element(rs, self.int(index)?, value)? {
                    return self.fail(failure, INDEX_OUT_OF_BOUNDS);
                }
            }
            Op::ArrayLength { rd, rs } => self.write(rd, Value::Int(self.length(rs)? as i64))?,
            Op::BranchIfHeap { rd, rs, target } => {
                if !matches!(self.identity(rs)?, (Home::Stack(_), _)) {
                    let next = self.code(target)?;
                    self.write(rd, self.read(rs))?;
                    return Ok(next);
                }
            }

            Op::Jump(target) => return self.code(target),
            Op::Call(target) => {
                let next = self.code(target)?;
                self.push(Value::Code(self.pc + 1))?;
                return Ok(next);
            }
            Op::Ret => {
                let top = self.stack.items[self.slot(None, 0)?];
                let Value::Code(next) = top else { return Err(self.unexpected("code", "the top slot", top)) };
                self.stack.items.pop();
                return Ok(next);
            }
            Op::Switch { rd, rs, ref arms } => return self.switch(rd, rs, arms),
            Op::JumpTable { rs, ref targets } => {
                return self.code(targets[(self.int(rs)? as usize).min(targets.len() - 1)]);
            }
            Op::Builtin { builtin, rd, arguments } => {
                let result = self.builtin(builtin, arguments, console)?;
                rd.into_iter().try_for_each(|rd| self.write(rd, result))?;
            }
            Op::Halt { prints } => {
                if prints {
                    print(console, format!("{}\n", self.int(cell(Register::R1))?).as_bytes())?;
                }
                return Err(Box::new(Stop::Exited(0)));
            }
            Op::Trap(ref why) => return Err(Box::new(Stop::Trapped(why.to_vec()))),
            Op::Extern(ref name) => return Err(Box::new(Stop::Extern(name.to_string()))),
            Op::Invalid(ref why) => return Err(stuck(why.to_string())),
        }
        Ok(self.pc + 1)
    }

    fn switch(&mut self, rd: Cell, rs: Cell, arms: &Arms) -> Stepped<Pc> {
        let (case, tuple) = match self.read(rs) {
            Value::Bare(case) => (case, None),
            Value::Boxed(id) if let Body::Case(case, _) = self.heap.objects[id as usize].body => {
                (case, Some(Value::Object(id)))
            }
            _ => return Err(self.cannot_look_inside("a variant", rs)),
        };
        let Ok(arm) = arms.named.binary_search_by_key(&case, |&(case, _)| case) else {
            return self.code(arms.default.ok_or_else(|| self.expected("a case that has an arm", rs))?);
        };
        let next = self.code(arms.named[arm].1)?;
        tuple.into_iter().try_for_each(|tuple| self.write(rd, tuple))?;
        Ok(next)
    }
}

/// The divisor is not zero.
#[inline(always)]
pub fn arithmetic(op: IntOp, left: i64, right: i64) -> i64 {
    match op {
        IntOp::Add => left.wrapping_add(right),
        IntOp::Sub => left.wrapping_sub(right),
        IntOp::Mul => left.wrapping_mul(right),
        IntOp::Div => left.wrapping_div(right),
        IntOp::Rem => left.wrapping_rem(right),
        IntOp::And => left & right,
        IntOp::Or => left | right,
        IntOp::Xor => left ^ right,
        IntOp::Shl => left.wrapping_shl(right as u32),
        IntOp::Shr => (left as u64).wrapping_shr(right as u32) as i64,
        IntOp::Sar => left.wrapping_shr(right as u32),
    }
}

#[inline(always)]
pub fn float_arithmetic(op: FloatOp, left: f64, right: f64) -> f64 {
    match op {
        FloatOp::Add => left + right,
        FloatOp::Sub => left - right,
        FloatOp::Mul => left * right,
        FloatOp::Div => left / right,
    }
}
