//! Making objects, and looking inside them.

use stal_rt::report::{NEGATIVE_LENGTH, OUT_OF_MEMORY, STACK_OVERFLOW};

use stal_syntax::text::counted;

use crate::machine::Machine;
use crate::program::{Cell, Contents, Recipe, Sort};
use crate::value::{Body, Home, Object, ObjectId, Value, sequence_bytes};
use crate::{Stepped, Stop, Stuck, stuck, trap};

/// Why an object cannot be made.
pub enum Flaw {
    NotAnInteger(Cell),
    NegativeLength,
    TooLarge,
    Misfit,
}

impl Flaw {
    pub fn reason(&self) -> &'static str {
        match self {
            Self::NotAnInteger(_) => "a length or a byte is not an integer",
            Self::NegativeLength => "the length is negative",
            Self::TooLarge => "it is too large",
            Self::Misfit => "the contents do not suit this sort of object",
        }
    }
}

fn repeated<T: Clone>(value: T, length: usize) -> Result<Box<[T]>, Flaw> {
    let mut items = Vec::new();
    items.try_reserve_exact(length).map_err(|_| Flaw::TooLarge)?;
    items.resize(length, value);
    Ok(items.into())
}

/// The body of a new object, and whether it is tagged. One of computed length may take `most_bytes`.
pub fn build(recipe: &Recipe, read: impl Fn(Cell) -> Value, most_bytes: u64) -> Result<(Body, bool), Flaw> {
    let int = |cell: Cell| {
        if let Value::Int(int) = read(cell) { Ok(int) } else { Err(Flaw::NotAnInteger(cell)) }
    };
    let values = |each: &[Cell]| each.iter().map(|&cell| read(cell)).collect();
    let body = match (recipe.sort, &recipe.contents) {
        (Sort::Tuple, Contents::Each(each)) => Body::Tuple(values(each)),
        (Sort::Case { case, .. }, Contents::Each(each)) => Body::Case(case, values(each)),
        (Sort::Array, Contents::Each(each)) => Body::Array(values(each)),
        (Sort::Bytes, Contents::Each(each)) => {
            Body::Bytes(each.iter().map(|&cell| Ok(int(cell)? as u8)).collect::<Result<_, _>>()?)
        }
        (Sort::Bytes, Contents::String(bytes)) => Body::Bytes(bytes.clone()),
        (sort @ (Sort::Array | Sort::Bytes), &Contents::Repeat { length, value }) => {
            let length = u64::try_from(int(length)?).map_err(|_| Flaw::NegativeLength)?;
            match sort {
                _ if sequence_bytes(sort == Sort::Bytes, length) > most_bytes => return Err(Flaw::TooLarge),
                Sort::Bytes => Body::Bytes(repeated(int(value)? as u8, length as usize)?),
                _ => Body::Array(repeated(read(value), length as usize)?),
            }
        }
        _ => return Err(Flaw::Misfit),
    };
    Ok((body, matches!(recipe.sort, Sort::Case { is_tagged: true, .. })))
}

pub fn pointer_to(id: ObjectId, body: &Body) -> Value {
    if matches!(body, Body::Case(..)) { Value::Boxed(id) } else { Value::Object(id) }
}

impl Machine<'_> {
    pub(crate) fn make(&mut self, recipe: &Recipe, on_stack: bool) -> Stepped<Value> {
        let (limit, too_large) = if on_stack {
            (self.settings.stack_bytes, STACK_OVERFLOW)
        } else {
            (self.settings.heap_bytes, OUT_OF_MEMORY)
        };
        let (body, is_tagged) = build(recipe, |cell| self.read(cell), limit).map_err(|flaw| match flaw {
            Flaw::NotAnInteger(cell) => self.expected("an integer", cell),
            Flaw::NegativeLength => trap(NEGATIVE_LENGTH),
            Flaw::TooLarge => trap(too_large),
            Flaw::Misfit => stuck(flaw.reason().into()),
        })?;
        let object =
            Object { body, home: if on_stack { Home::Stack(self.pc) } else { Home::Heap }, is_tagged };
        let bytes = object.native_bytes();
        let is_full = |machine: &Self| !on_stack && machine.heap.native_bytes + bytes > limit;
        // The new object's contents are all still in cells, so the collection keeps them.
        if self.heap.is_due() || is_full(self) || self.settings.gc_stress && !on_stack {
            self.heap.collect([&self.registers, &self.stack.items]);
            // Clearing away the records of popped objects is no collection of the program's.
            self.stats.collections += u64::from(!on_stack);
            if is_full(self) {
                return Err(trap(OUT_OF_MEMORY));
            }
        }
        let id = self.heap.add(object);
        if on_stack {
            self.push_space(id, bytes)?;
        }
        let counts = if on_stack { &mut self.stats.stack } else { &mut self.stats.heap };
        (counts.objects, counts.bytes) = (counts.objects + 1, counts.bytes + bytes);
        Ok(pointer_to(id, &self.heap.objects[id as usize].body))
    }

    /// The body of the tuple, array or `bytes` in `cell`. It is `Free` for any other value.
    #[inline]
    pub(crate) fn body(&self, cell: Cell) -> &Body {
        match self.read(cell) {
            Value::Object(id) => &self.heap.objects[id as usize].body,
            _ => &Body::Free,
        }
    }

    #[inline]
    fn body_mut(&mut self, cell: Cell) -> Option<&mut Body> {
        let Value::Object(id) = self.read(cell) else { return None };
        Some(&mut self.heap.objects[id as usize].body)
    }

    /// The error for looking inside `cell`, which is not `what`, or is no longer.
    #[cold]
    pub(crate) fn cannot_look_inside(&self, what: &str, cell: Cell) -> Box<Stop> {
        let object = self.read(cell).object().map(|id| &self.heap.objects[id as usize]);
        let Some(&Object { body: Body::Popped(popped), home: Home::Stack(made), .. }) = object else {
            return self.expected(what, cell);
        };
        let reason =
            format!("{} points to an object on the stack that has been popped", self.cell_name(cell));
        let history = [(made, "the object was made here"), (popped, "it was popped here")];
        Box::new(Stop::Stuck(Stuck {
            reason,
            history: history.map(|(pc, part)| (self.program.places[pc as usize], part)).into(),
        }))
    }

    /// The field, which may be uninitialised.
    #[inline]
    fn field(&self, tuple: Cell, index: u32) -> Stepped<Value> {
        let (Body::Tuple(fields) | Body::Case(_, fields)) = self.body(tuple) else {
            return Err(self.cannot_look_inside("a tuple", tuple));
        };
        fields.get(index as usize).copied().ok_or_else(|| {
            stuck(format!(
                "{} has no field {index}: it is a tuple of {}",
                self.cell_name(tuple),
                counted(fields.len(), "field")
            ))
        })
    }

    #[inline]
    pub(crate) fn load(&self, tuple: Cell, index: u32) -> Stepped<Value> {
        match self.field(tuple, index)? {
            Value::Uninitialised => {
                Err(stuck(format!("field {index} of {} has not been initialised", self.cell_name(tuple))))
            }
            value => Ok(value),
        }
    }

    pub(crate) fn store(&mut self, tuple: Cell, index: u32, value: Value) -> Stepped<()> {
        self.field(tuple, index)?;
        if let Some(Body::Tuple(fields) | Body::Case(_, fields)) = self.body_mut(tuple) {
            fields[index as usize] = value;
        }
        Ok(())
    }

    pub(crate) fn length(&self, array: Cell) -> Stepped<usize> {
        match self.body(array) {
            Body::Array(elements) => Ok(elements.len()),
            Body::Bytes(bytes) => Ok(bytes.len()),
            _ => Err(self.cannot_look_inside("an array or `bytes`", array)),
        }
    }

    /// `None` if the index is out of bounds.
    #[inline]
    pub(crate) fn element(&self, array: Cell, index: i64) -> Stepped<Option<Value>> {
        match self.body(array) {
            Body::Array(elements) => match elements.get(index as usize) {
                Some(Value::Uninitialised) => Err(stuck(format!("element {index} has not been initialised"))),
                element => Ok(element.copied()),
            },
            Body::Bytes(bytes) => Ok(bytes.get(index as usize).map(|&byte| Value::Int(byte.into()))),
            _ => Err(self.cannot_look_inside("an array or `bytes`", array)),
        }
    }

    /// Gives whether the index is in bounds.
    #[inline]
    pub(crate) fn set_element(&mut self, array: Cell, index: i64, cell: Cell) -> Stepped<bool> {
        let value = self.read(cell);
        match (self.body_mut(array), value) {
            (Some(Body::Array(elements)), _) => {
                Ok(elements.get_mut(index as usize).map(|element| *element = value).is_some())
            }
            (Some(Body::Bytes(bytes)), Value::Int(int)) => {
                Ok(bytes.get_mut(index as usize).map(|byte| *byte = int as u8).is_some())
            }
            (Some(Body::Bytes(_)), _) => Err(self.expected("an integer", cell)),
            _ => Err(self.cannot_look_inside("an array or `bytes`", array)),
        }
    }

    /// Where the object in `cell` is, and what tells it from any other. A bare case is static.
    pub(crate) fn identity(&self, cell: Cell) -> Stepped<(Home, Result<ObjectId, u32>)> {
        match self.read(cell) {
            Value::Bare(case) => Ok((Home::Static, Err(case))),
            Value::Object(id) | Value::Boxed(id)
                if !matches!(self.heap.objects[id as usize].body, Body::Popped(_)) =>
            {
                Ok((self.heap.objects[id as usize].home, Ok(id)))
            }
            _ => Err(self.cannot_look_inside("an object", cell)),
        }
    }
}
