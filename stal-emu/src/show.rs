//! The machine's state in words, for errors, traces and the stepper.

use stal_syntax::register::Register;
use stal_syntax::text::{clipped, counted, spelled};

use crate::machine::Machine;
use crate::program::{Cell, cell, register_in};
use crate::value::{Body, Home, ObjectId, Pc, Value};
use crate::{Stop, stuck};

/// The most fields or elements that one line shows.
const MOST_VALUES: usize = 12;
const MOST_BYTES: usize = 60;

fn shown(name: &str) -> String {
    clipped(&spelled(name), 60).into_owned()
}

impl Machine<'_> {
    pub(crate) fn cell_name(&self, cell: Cell) -> String {
        register_in(cell).map_or("the operand".into(), |register| format!("`{register}`"))
    }

    #[cold]
    pub(crate) fn expected(&self, what: &str, cell: Cell) -> Box<Stop> {
        self.unexpected(what, &self.cell_name(cell), self.read(cell))
    }

    #[cold]
    pub(crate) fn unexpected(&self, what: &str, holder: &str, value: Value) -> Box<Stop> {
        let sort = match value {
            Value::Int(_) => "the integer ",
            Value::Float(_) => "the float ",
            Value::Object(_) => "the object ",
            Value::Boxed(_) | Value::Bare(_) => "the case ",
            Value::Ns => "the unusable value ",
            _ => "",
        };
        stuck(format!("{holder} should be {what}, but is {sort}{}", self.show(value)))
    }

    fn line_of(&self, pc: Pc) -> u32 {
        let place = self.program.places[pc as usize];
        self.program.modules[place.file].source().position(place.span.start).line
    }

    fn object_name(&self, id: ObjectId) -> String {
        match self.heap.objects[id as usize].home {
            Home::Static => shown(self.program.data_names[id as usize]),
            Home::Heap => format!("#{id}"),
            Home::Stack(_) => format!("stack#{id}"),
        }
    }

    /// A value, without the contents of an object.
    fn brief(&self, value: Value) -> String {
        match value {
            Value::Ns => "ns".into(),
            Value::Int(int) => int.to_string(),
            Value::Float(float) => format!("{float:?}"),
            Value::Code(pc) => format!("code {}", self.label_at(pc)),
            Value::Object(id) | Value::Boxed(id) | Value::Space(id) => self.object_name(id),
            Value::Bare(case) => shown(self.program.case_names[case as usize]),
            Value::StackPointer(height) => format!("ptr(height {height})"),
            Value::Uninitialised => "?".into(),
        }
    }

    fn contents(&self, id: ObjectId) -> String {
        let object = &self.heap.objects[id as usize];
        let mut values: Vec<String> =
            object.values().iter().take(MOST_VALUES).map(|&value| self.brief(value)).collect();
        if object.values().len() > MOST_VALUES {
            values.push(format!("… {} in all", object.values().len()));
        }
        let values = values.join(", ");
        match &object.body {
            Body::Tuple(_) => format!("<{values}>"),
            Body::Case(case, _) => format!("{} <{values}>", shown(self.program.case_names[*case as usize])),
            Body::Array(_) => format!("[{values}]"),
            Body::Bytes(bytes) if bytes.len() > MOST_BYTES => {
                format!("\"{}\"… {} in all", bytes[..MOST_BYTES].escape_ascii(), bytes.len())
            }
            Body::Bytes(bytes) => format!("\"{}\"", bytes.escape_ascii()),
            Body::Popped(pc) => format!("(popped at line {})", self.line_of(*pc)),
            Body::Free => "(collected)".into(),
        }
    }
}

#[doc(hidden)]
impl Machine<'_> {
    /// The label at or before an instruction, after its block's if it has no type, and how many instructions it is past that.
    pub fn label_at(&self, pc: u32) -> String {
        let (labels, place) = (&self.program.labels, self.program.places[pc as usize]);
        let (first, name) = labels[labels.partition_point(|&(first, _)| first <= pc) - 1];
        let module = self.program.modules[place.file];
        let block = module.name_text(&module[place.block]);
        let name = if name == block { shown(name) } else { format!("{}.{}", shown(block), shown(name)) };
        if pc == first { name } else { format!("{name}+{}", pc - first) }
    }

    /// A value, with one level of an object's contents.
    pub fn show(&self, value: Value) -> String {
        value
            .object()
            .map_or_else(|| self.brief(value), |id| format!("{} {}", self.object_name(id), self.contents(id)))
    }

    /// The name of an object, and one level of its contents.
    pub fn show_parts(&self, value: Value) -> (String, String) {
        (self.brief(value), value.object().map(|id| self.contents(id)).unwrap_or_default())
    }

    pub fn register(&self, register: Register) -> Value {
        match register {
            Register::SP => Value::StackPointer(self.stack.items.len() as u32),
            _ => self.read(cell(register)),
        }
    }

    /// The slots and the objects' spaces, from the bottom up.
    pub fn stack(&self) -> &[Value] {
        &self.stack.items
    }

    /// The size of an object on the stack, and the line that made it.
    pub fn describe_space(&self, id: u32) -> String {
        let object = &self.heap.objects[id as usize];
        let Home::Stack(made) = object.home else { return String::new() };
        format!("{}, made at line {}", counted(object.native_bytes(), "byte"), self.line_of(made))
    }

    /// The static data, and the objects on the heap that the program can still reach.
    pub fn heap_objects(&self) -> Vec<Value> {
        let reached = self.heap.reachable([&self.registers, &self.stack.items]);
        let objects = (0..)
            .zip(&self.heap.objects)
            .filter(|&(id, object)| reached[id as usize] && !matches!(object.home, Home::Stack(_)));
        objects.map(|(id, _)| Value::Object(id)).collect()
    }

    /// The object that is shown with this number.
    pub fn object_numbered(&self, id: u32) -> Option<Value> {
        self.heap
            .objects
            .get(id as usize)
            .filter(|object| !matches!(object.body, Body::Free))
            .map(|_| Value::Object(id))
    }

    /// The field or element of an object, or the item under a stack pointer, at `index`.
    pub fn part_of(&self, value: Value, index: usize) -> Option<Value> {
        if let Value::StackPointer(height) = value {
            return self.stack.items.get((height as usize).checked_sub(index)?.checked_sub(1)?).copied();
        }
        let object = &self.heap.objects[value.object()? as usize];
        match &object.body {
            Body::Bytes(bytes) => bytes.get(index).map(|&byte| Value::Int(byte.into())),
            _ => object.values().get(index).copied(),
        }
    }
}
