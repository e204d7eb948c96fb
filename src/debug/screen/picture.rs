//! The state of the machine as rows of text, and which of them have changed.

use std::collections::HashMap;

use stal_emu::Value;
use stal_syntax::register::Register;
use stal_syntax::text::printable;

use super::Pane;
use crate::debug::stepper::Stepper;

/// The most rows of the stack or the heap that can be scrolled to. `print` reaches the rest.
const MOST_ROWS: usize = 500;

#[derive(Default)]
pub struct Row {
    /// What the row is about, for as long as that exists. A heading has none.
    pub key: String,
    pub value: String,
    /// A type, or what points here.
    pub remark: String,
    pub is_changed: bool,
}

impl Row {
    fn heading(value: String) -> Self {
        Self { value, ..Self::default() }
    }
}

pub struct Picture {
    registers: Vec<Row>,
    stack: Vec<Row>,
    heap: Vec<Row>,
    output: Vec<Row>,
}

impl Picture {
    pub fn of(stepper: &Stepper) -> Self {
        Self {
            registers: registers(stepper),
            stack: stack(stepper),
            heap: heap(stepper),
            output: output(stepper),
        }
    }

    pub fn rows(&self, pane: Pane) -> &[Row] {
        match pane {
            Pane::Registers => &self.registers,
            Pane::Stack => &self.stack,
            Pane::Heap => &self.heap,
            Pane::Output => &self.output,
            Pane::Origin | Pane::Code => &[],
        }
    }

    pub fn marked_against(mut self, old: &Self) -> Self {
        let panes = [
            (&mut self.registers, &old.registers),
            (&mut self.stack, &old.stack),
            (&mut self.heap, &old.heap),
            (&mut self.output, &old.output),
        ];
        for (rows, old) in panes {
            let old: HashMap<&str, &String> = old.iter().map(|row| (row.key.as_str(), &row.value)).collect();
            for row in rows.iter_mut().filter(|row| !row.key.is_empty()) {
                row.is_changed = old.get(row.key.as_str()) != Some(&&row.value);
            }
        }
        self
    }
}

/// `sp` first, as its type says the most. A register that has a value but no type cannot be used, and comes last.
fn registers(stepper: &Stepper) -> Vec<Row> {
    let (machine, types) = (stepper.machine(), stepper.current_types());
    let all = [Register::SP].into_iter().chain((0..Register::COUNT).map(Register::from_index));
    let each = all.filter_map(|register| {
        let ty =
            types.iter().flatten().find(|(typed, _)| *typed == register).map(|(_, ty)| format!(": {ty}"));
        let (value, is_dead) = (machine.register(register), types.is_some() && ty.is_none());
        let is_shown = ty.is_some() || value != Value::Ns;
        let remark = if is_dead { "(no type)".into() } else { ty.unwrap_or_default() };
        is_shown.then(|| {
            (
                is_dead,
                Row { key: register.to_string(), value: machine.show(value), remark, is_changed: false },
            )
        })
    });
    let mut rows: Vec<_> = each.collect();
    rows.sort_by_key(|&(is_dead, _)| is_dead);
    rows.into_iter().map(|(_, row)| row).collect()
}

fn arrows(holders: Vec<String>) -> String {
    if holders.is_empty() { String::new() } else { format!("◀ {}", holders.join(" ")) }
}

fn stack(stepper: &Stepper) -> Vec<Row> {
    let (machine, mut rows) = (stepper.machine(), Vec::new());
    let (items, mut activations) = (machine.stack(), stepper.activations().take(MOST_ROWS).peekable());
    for height in (0..=items.len()).rev().take(MOST_ROWS) {
        while let Some(activation) = activations.next_if(|it| it.height >= height) {
            rows.push(Row::heading(machine.label_at(activation.pc)));
        }
        let Some(&item) = items[..height].last() else { break };
        let mut holders = Vec::from_iter((height == items.len()).then(|| "sp".to_owned()));
        holders.extend(stepper.holders(|value| value == Value::StackPointer(height as u32)));
        let from_slots = (1..=items.len())
            .rev()
            .take(MOST_ROWS)
            .filter(|&from| items[from - 1] == Value::StackPointer(height as u32));
        holders.extend(from_slots.take(4).map(|from| format!("[{from}]")));
        let value = match item {
            Value::Space(id) => {
                holders.extend(stepper.holders(|value| value.object() == Some(id)));
                format!("▣ {}", machine.show(item))
            }
            _ => machine.show(item),
        };
        rows.push(Row { key: format!("[{height}]"), value, remark: arrows(holders), is_changed: false });
    }
    rows.extend(
        (items.len() > MOST_ROWS).then(|| Row::heading(format!("and {} more", items.len() - MOST_ROWS))),
    );
    rows
}

/// The objects that registers point to come first, then the youngest.
fn heap(stepper: &Stepper) -> Vec<Row> {
    let (machine, mut objects) = (stepper.machine(), stepper.machine().heap_objects());
    let held: Vec<_> = (0..Register::COUNT)
        .filter_map(|index| machine.register(Register::from_index(index)).object())
        .collect();
    objects.reverse();
    objects.sort_by_key(|object| object.object().is_none_or(|id| !held.contains(&id)));
    let rows = objects.iter().take(MOST_ROWS).map(|&object| {
        let (key, value) = machine.show_parts(object);
        Row {
            key,
            value,
            remark: arrows(stepper.holders(|value| value.object() == object.object())),
            is_changed: false,
        }
    });
    rows.chain(
        (objects.len() > MOST_ROWS).then(|| Row::heading(format!("and {} more", objects.len() - MOST_ROWS))),
    )
    .collect()
}

/// A line is known by its offset in all the output.
fn output(stepper: &Stepper) -> Vec<Row> {
    let recent = &stepper.timeline.tape.recent;
    let (bytes, mut offset) = (Vec::from(recent.bytes.clone()), recent.total - recent.bytes.len() as u64);
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').map(|line| {
        let text = String::from_utf8_lossy(line.strip_suffix(b"\n").unwrap_or(line)).replace('\t', "    ");
        let row = Row { key: offset.to_string(), value: printable(&text).into_owned(), ..Row::default() };
        offset += line.len() as u64;
        row
    });
    lines.collect()
}
