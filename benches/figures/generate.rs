//! Programs shaped like a compiler's output: functions with frames, tuples, branches, loops and calls.
//!
//! Each function has a record type of its own, built from earlier ones, and each join point spells out its
//! frame. So there are about as many distinct types as there are blocks. Calls go anywhere in the file.

use std::fmt::Write;

use fastrand::Rng;

/// The type of a field or slot.
#[derive(Clone, PartialEq)]
enum Word {
    Unset,
    Int,
    Record(usize),
    Tuple(Vec<Word>),
}

impl Word {
    fn text(&self) -> String {
        match self {
            Self::Unset => "ns".into(),
            Self::Int => "int".into(),
            Self::Record(index) => format!("record{index}"),
            Self::Tuple(fields) => format!("<{}>", list(fields)),
        }
    }
}

fn list(words: &[Word]) -> String {
    words.iter().map(Word::text).collect::<Vec<_>>().join(", ")
}

struct Generator {
    random: Rng,
    text: String,
    instructions: usize,
    /// The fields of the current function's record.
    record: Vec<Word>,
    /// From the top. Slot 0 always holds an `int`, and slot 1 the record. The slots pushed later follow, in their order.
    frame: Vec<Word>,
    pushed: usize,
    function: usize,
    labels: usize,
}

macro_rules! instruction {
    ($generator:expr, $($format:tt)*) => {{
        let text = format!($($format)*);
        $generator.instructions += 1;
        $generator.text.extend(["    ", &text, "\n"]);
    }};
}

/// A program of at least this many instructions. It is the same on every run.
pub fn program(instructions: usize) -> String {
    Generator::with_functions(instructions).text
}

/// A few functions, and then one that is a single block of this many instructions.
pub fn long_block(instructions: usize) -> String {
    Generator::with_straight_function(instructions, |_| ())
}

/// The same, but its frame grows all along, to a slot for every seven instructions or so.
pub fn deep_stack(instructions: usize) -> String {
    Generator::with_straight_function(instructions, |generator| {
        instruction!(generator, "push r1");
        generator.frame.push(Word::Int);
        generator.pushed += 1;
    })
}

impl Generator {
    fn with_functions(instructions: usize) -> Self {
        let text = "type back(s: stack) = code{r1: int, sp: s}\n".into();
        let (random, record, frame) = (Rng::with_seed(1), Vec::new(), Vec::new());
        let mut generator =
            Self { random, text, instructions: 0, record, frame, pushed: 0, function: 0, labels: 0 };
        while generator.instructions < instructions {
            generator.function(Self::any_statements);
        }
        generator
    }

    fn with_straight_function(instructions: usize, between_statements: fn(&mut Self)) -> String {
        let mut generator = Self::with_functions(1000);
        generator.function(|generator| {
            while generator.instructions < instructions {
                [Self::arithmetic, Self::tuple, Self::use_field][generator.random.usize(..3)](generator);
                between_statements(generator);
            }
        });
        generator.text
    }

    fn any_statements(&mut self) {
        for _ in 0..self.random.usize(3..12) {
            match self.random.u8(..10) {
                0..3 => self.arithmetic(),
                3..5 => self.tuple(),
                5..7 => self.use_field(),
                7..9 => self.conditional(),
                _ => self.counted_loop(),
            }
        }
    }

    fn function(&mut self, body: impl FnOnce(&mut Self)) {
        let index = self.function;
        let field = |random: &mut Rng| {
            if index > 0 && random.bool() { Word::Record(random.usize(..index)) } else { Word::Int }
        };
        self.record = (0..self.random.usize(2..7)).map(|_| field(&mut self.random)).collect();
        self.frame = vec![Word::Unset; self.random.usize(3..9)];
        (self.frame[0], self.frame[1], self.labels) = (Word::Int, Word::Record(index), 0);
        _ = writeln!(self.text, "\ntype record{index} = <{}>", list(&self.record));
        _ = writeln!(
            self.text,
            "function{index}: code[s: stack]{{r1: int, r2: record{index}, sp: back(s) :: s}}"
        );
        instruction!(self, "salloc {}", self.frame.len());
        instruction!(self, "sst sp(0), r1");
        instruction!(self, "sst sp(1), r2");
        body(self);
        instruction!(self, "sfree {}", self.frame.len());
        instruction!(self, "ret");
        self.function += 1;
    }

    fn slot(&self, index: usize) -> String {
        let is_pushed = index >= self.frame.len() - self.pushed;
        format!("sp({})", if is_pushed { self.frame.len() - 1 - index } else { self.pushed + index })
    }

    fn filled_slot(&mut self) -> usize {
        loop {
            let slot = self.random.usize(..self.frame.len());
            if matches!(self.frame[slot], Word::Int | Word::Record(_)) {
                return slot;
            }
        }
    }

    fn arithmetic(&mut self) {
        instruction!(self, "sld r3, {}", self.slot(0));
        let mut last = 3;
        for _ in 0..self.random.usize(1..5) {
            let (op, to) =
                (["add", "sub", "mul", "and", "xor"][self.random.usize(..5)], self.random.usize(3..11));
            let operand =
                if self.random.bool() { "r1".into() } else { self.random.i32(-100..1000).to_string() };
            instruction!(self, "{op} r{to}, r{last}, {operand}");
            last = to;
        }
        instruction!(self, "add r1, r1, r{last}");
    }

    /// Copies some slots into a new tuple, and keeps that in another.
    fn tuple(&mut self) {
        let chosen: Vec<usize> = (0..self.random.usize(2..5)).map(|_| self.filled_slot()).collect();
        let fields: Vec<Word> = chosen.iter().map(|&slot| self.frame[slot].clone()).collect();
        instruction!(self, "malloc r4[{}]", list(&fields));
        for (field, slot) in chosen.into_iter().enumerate() {
            instruction!(self, "sld r5, {}", self.slot(slot));
            instruction!(self, "st r4({field}), r5");
        }
        self.spill("r4", Word::Tuple(fields));
    }

    fn spill(&mut self, register: &str, word: Word) {
        let slot = self.random.usize(2..self.frame.len());
        instruction!(self, "sst {}, {register}", self.slot(slot));
        self.frame[slot] = word;
    }

    /// Loads a field of the record, and if that is a record too, calls the function for it.
    fn use_field(&mut self) {
        let field = self.random.usize(..self.record.len());
        instruction!(self, "sld r2, {}", self.slot(1));
        instruction!(self, "ld r2, r2({field})");
        self.spill("r2", self.record[field].clone());
        match self.record[field] {
            Word::Record(callee) => instruction!(self, "call function{callee}"),
            _ => instruction!(self, "add r1, r1, r2"),
        }
    }

    fn new_label(&mut self) -> String {
        self.labels += 1;
        format!("function{}_{}", self.function, self.labels)
    }

    fn start_block(&mut self, label: &str) {
        let slots: String = self.frame.iter().map(|slot| slot.text() + " :: ").collect();
        _ = writeln!(self.text, "{label}: code[s: stack]{{r1: int, sp: {slots}back(s) :: s}}");
    }

    /// The join forgets the slots on which the two arms differ.
    fn conditional(&mut self) {
        let (otherwise, join, before) = (self.new_label(), self.new_label(), self.frame.clone());
        instruction!(self, "{} r1, {otherwise}[s]", ["beq", "bneq", "bgt", "blte"][self.random.usize(..4)]);
        self.use_field();
        instruction!(self, "jmp {join}[s]");
        let after = std::mem::replace(&mut self.frame, before);
        self.start_block(&otherwise);
        self.arithmetic();
        instruction!(self, "jmp {join}");
        self.frame
            .iter_mut()
            .zip(after)
            .filter(|(ours, theirs)| *ours != theirs)
            .for_each(|(slot, _)| *slot = Word::Unset);
        self.start_block(&join);
    }

    fn counted_loop(&mut self) {
        let head = self.new_label();
        instruction!(self, "jmp {head}[s]");
        self.start_block(&head);
        self.arithmetic();
        instruction!(self, "sld r3, sp(0)");
        instruction!(self, "sub r3, r3, 1");
        instruction!(self, "sst sp(0), r3");
        instruction!(self, "bgt r3, {head}");
    }
}
