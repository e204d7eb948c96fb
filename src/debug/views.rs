//! What the stepper shows of the machine.

use stal_emu::Value;
use stal_report::{Line, location};
use stal_syntax::register::Register;
use stal_syntax::text::{printable, quoted};

use super::Reply;
use super::stepper::Stepper;
use crate::commands::emulate::source_of;

/// `lines`, or a word on why there are none, and how many were left out.
fn listed(lines: Vec<String>, total: usize, if_empty: &str) -> String {
    match total - lines.len() {
        _ if total == 0 => format!("{if_empty}\n"),
        0 => lines.concat(),
        hidden => format!("{}… and {hidden} more\n", lines.concat()),
    }
}

impl Stepper<'_> {
    pub fn whereabouts(&self, pc: u32) -> String {
        let place = self.program.places()[pc as usize];
        let origin = self
            .origins
            .at(pc)
            .map(|it| format!(", from {}:{}", printable(&self.origins.files[it.file].path), it.line));
        format!(
            "{} ({}){}",
            location(source_of(self.program, place), place.span),
            self.machine().label_at(pc),
            origin.unwrap_or_default()
        )
    }

    /// The line of the user's own source that the current instruction came from, if it can be read.
    fn origin_line(&self) -> Option<String> {
        let origin = self.origins.at(self.machine().pc())?;
        let source = self.origins.files[origin.file].source()?;
        let line = Line::new(source, origin.line, [source.line(origin.line)?].into_iter());
        Some(format!("{:>5} > {}\n", origin.line, line.text))
    }

    /// The registers whose values pass `test`.
    pub fn holders(&self, test: impl Fn(Value) -> bool) -> Vec<String> {
        let registers = (0..Register::COUNT).map(Register::from_index);
        registers
            .filter(|&register| test(self.machine().register(register)))
            .map(|register| register.to_string())
            .collect()
    }

    pub fn backtrace(&self) -> Reply {
        const MOST: usize = 50;
        self.verified.first().ok_or("the program is unchecked, so its frames are not known")?;
        let lines = self.activations().take(MOST + 1).enumerate().map(|(depth, activation)| match depth {
            MOST => "… and more\n".into(),
            _ => format!("#{depth} {}\n", self.whereabouts(activation.pc)),
        });
        Ok(lines.collect())
    }

    /// `None` if the program is unchecked.
    pub fn current_types(&self) -> Option<Vec<(Register, String)>> {
        let place = self.machine().place();
        self.verified.get(place.file)?.inspector().types_at(place.block, place.instr)
    }

    /// Where the machine is, and the source line. If the line has more on it, the instruction is underlined.
    pub fn current_line(&self) -> String {
        let (machine, places) = (&self.timeline.machine, self.program.places());
        let (place, pc) = (machine.place(), machine.pc() as usize);
        let source = source_of(self.program, place);
        let number = source.position(place.span.start).line;
        let line = Line::new(source, number, [place.span].into_iter());
        let mut shown = format!(
            "step {} at {}\n{}{number:>5} | {}\n",
            machine.steps(),
            self.whereabouts(machine.pc()),
            self.origin_line().unwrap_or_default(),
            line.text
        );
        let neighbours = [pc.checked_sub(1), Some(pc + 1)].into_iter().filter_map(|pc| places.get(pc?));
        if neighbours
            .filter(|other| other.file == place.file)
            .any(|other| source.position(other.span.start).line == number)
        {
            let range = line.characters(place.span);
            let indent: String = line
                .text
                .chars()
                .take(range.start)
                .map(|character| if character == '\t' { '\t' } else { ' ' })
                .collect();
            shown += &format!("      | {indent}{}\n", "^".repeat(range.len()));
        }
        shown
    }

    pub fn registers(&self) -> String {
        let machine = &self.timeline.machine;
        let values = (0..=Register::COUNT)
            .map(Register::from_index)
            .map(|register| (register, machine.register(register)));
        let held = values.filter(|(_, value)| !matches!(value, Value::Ns));
        held.map(|(register, value)| format!("{register} = {}\n", machine.show(value))).collect()
    }

    /// Slots are numbered from the top, as `sld` counts them. Under an object only a pointer reaches them.
    pub fn stack(&self, most: usize) -> String {
        let (machine, mut is_under_object) = (&self.timeline.machine, false);
        let items = machine.stack();
        let lines = items.iter().rev().take(most).enumerate().map(|(index, &item)| {
            let height = (items.len() - index) as u32;
            let pointers = self.holders(|value| value == Value::StackPointer(height));
            let pointers =
                if pointers.is_empty() { String::new() } else { format!("   <- {}", pointers.join(", ")) };
            match item {
                Value::Space(id) => {
                    is_under_object = true;
                    format!(
                        "{height:>5}  object {}  ({}){pointers}\n",
                        machine.show(item),
                        machine.describe_space(id)
                    )
                }
                _ if is_under_object => format!("{height:>5}  slot = {}{pointers}\n", machine.show(item)),
                _ => format!("{height:>5}  sp({index}) = {}{pointers}\n", machine.show(item)),
            }
        });
        listed(lines.collect(), items.len(), "the stack is empty")
    }

    pub fn heap(&self, most: usize) -> String {
        let machine = &self.timeline.machine;
        let objects = machine.heap_objects();
        let lines = objects.iter().take(most).map(|&object| format!("{}\n", machine.show(object)));
        listed(lines.collect(), objects.len(), "the heap is empty")
    }

    pub fn print(&self, what: &str) -> Reply {
        let machine = &self.timeline.machine;
        let quoted_end = what.strip_prefix('`').and_then(|rest| rest.find('`')).map(|length| length + 2);
        let (name, selectors) = what.split_at(quoted_end.or(what.find('(')).unwrap_or(what.len()));
        let name = name.trim();
        let numbered = || {
            machine
                .object_numbered(name.strip_prefix("stack").unwrap_or(name).strip_prefix('#')?.parse().ok()?)
        };
        let register = Register::parse(name.as_bytes()).map(|register| machine.register(register));
        let mut value = register
            .or_else(numbered)
            .or_else(|| self.program.data_named(name.trim_matches('`')))
            .ok_or_else(|| match name {
                "" => "say what to print, as in `print r1`, `print r1(0)` or `print sp(2)`".into(),
                _ => format!("{} is not a register, static data or an object", quoted(name)),
            })?;
        for selector in selectors.split_inclusive(')') {
            let index = selector
                .trim()
                .strip_prefix('(')
                .and_then(|rest| rest.strip_suffix(')')?.trim().parse().ok());
            let index =
                index.ok_or_else(|| format!("{} is not an index in parentheses", quoted(selector)))?;
            value = machine
                .part_of(value, index)
                .ok_or_else(|| format!("{} has nothing at index {index}", machine.show(value)))?;
        }
        Ok(format!("{} = {}\n", printable(what), machine.show(value)))
    }

    pub fn types(&self, only: &str) -> Reply {
        let mut types = self.current_types().ok_or("the program is unchecked, so it has no types")?;
        if !only.is_empty() {
            let wanted = Register::parse(only.as_bytes())
                .ok_or_else(|| format!("{} is not a register", quoted(only)))?;
            types.retain(|&(register, _)| register == wanted);
        }
        let lines: Vec<String> = types.iter().map(|(register, ty)| format!("{register}: {ty}\n")).collect();
        let none = if only.is_empty() { "no register has a type here" } else { "it has no type here" };
        Ok(listed(lines, types.len(), none))
    }
}
