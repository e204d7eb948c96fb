//! The machine's stack: slots, and between them the spaces of objects.

use stal_rt::report::STACK_OVERFLOW;
use stal_syntax::text::counted;

use crate::machine::Machine;
use crate::program::Cell;
use crate::value::{Body, ObjectId, Value};
use crate::{Stepped, Stop, stuck, trap};

#[derive(Clone, Default)]
pub struct Stack {
    /// From the bottom up.
    pub items: Vec<Value>,
    /// The index of each item that is an object's space.
    spaces: Vec<usize>,
    /// The index above the topmost space.
    floor: usize,
    /// The bytes that the objects take, beyond the word that each counts for as an item.
    extra_bytes: u64,
    pub peak_bytes: u64,
    /// The most items that there can be without a new peak.
    room: usize,
}

impl Stack {
    pub fn bytes(&self) -> u64 {
        8 * self.items.len() as u64 + self.extra_bytes
    }

    /// `None` if that is no slot.
    #[inline(always)]
    pub fn top_slot(&mut self, slot: u32) -> Option<&mut Value> {
        let index = self.items.len().checked_sub(1 + slot as usize).filter(|&index| index >= self.floor)?;
        self.items.get_mut(index)
    }

    /// Whether so many more items make no new peak, and need no more of the host's memory.
    #[inline(always)]
    fn has_room_for(&self, count: usize) -> bool {
        self.items.len() + count <= self.room && count <= self.items.capacity() - self.items.len()
    }

    #[inline(always)]
    pub fn try_push(&mut self, value: Value) -> Option<()> {
        self.has_room_for(1).then(|| self.items.push(value))
    }

    #[inline(always)]
    pub fn try_salloc(&mut self, count: usize) -> Option<()> {
        self.has_room_for(count).then(|| self.items.extend(std::iter::repeat_n(Value::Ns, count)))
    }

    #[inline(always)]
    pub fn try_sfree(&mut self, count: usize) -> Option<()> {
        let height = self.items.len().checked_sub(count).filter(|&height| height >= self.floor)?;
        self.items.truncate(height);
        Some(())
    }

    fn update_room(&mut self) {
        self.room = ((self.peak_bytes - self.extra_bytes) / 8) as usize;
    }
}

impl Machine<'_> {
    /// Makes sure that the stack can grow by `bytes`, which are `items`.
    #[cold]
    fn deepen(&mut self, items: usize, bytes: u64) -> Stepped<()> {
        let (total, stack) = (self.stack.bytes().saturating_add(bytes), &mut self.stack);
        let fits = total <= self.settings.stack_bytes && stack.items.len() + items <= u32::MAX as usize;
        if !fits || stack.items.try_reserve(items).is_err() {
            return Err(trap(STACK_OVERFLOW));
        }
        stack.peak_bytes = stack.peak_bytes.max(total);
        stack.update_room();
        Ok(())
    }

    #[inline]
    pub(crate) fn push(&mut self, value: Value) -> Stepped<()> {
        if self.stack.items.len() >= self.stack.room {
            self.deepen(1, 8)?;
        }
        self.stack.items.push(value);
        Ok(())
    }

    pub(crate) fn salloc(&mut self, count: usize) -> Stepped<()> {
        let height = self.stack.items.len() + count;
        if height > self.stack.room {
            self.deepen(count, 8 * count as u64)?;
        }
        self.stack.items.resize(height, Value::Ns);
        Ok(())
    }

    pub(crate) fn push_space(&mut self, object: ObjectId, bytes: u64) -> Stepped<()> {
        self.deepen(1, bytes)?;
        let stack = &mut self.stack;
        stack.spaces.push(stack.items.len());
        stack.items.push(Value::Space(object));
        (stack.floor, stack.extra_bytes) = (stack.items.len(), stack.extra_bytes + bytes - 8);
        stack.update_room();
        Ok(())
    }

    #[inline]
    pub(crate) fn sfree(&mut self, count: usize) -> Stepped<()> {
        self.stack.try_sfree(count).ok_or_else(|| {
            self.too_few_slots(
                format!("pop {}", counted(count, "slot")),
                self.stack.items.len(),
                self.stack.floor,
            )
        })
    }

    /// The number of items from the place that `pointer` points to down.
    pub(crate) fn height_at(&self, pointer: Cell) -> Stepped<usize> {
        match self.read(pointer) {
            Value::StackPointer(height) if height as usize <= self.stack.items.len() => Ok(height as usize),
            Value::StackPointer(height) => {
                let above = counted(height as usize - self.stack.items.len(), "slot");
                Err(stuck(format!("{} points {above} above the top of the stack", self.cell_name(pointer))))
            }
            _ => Err(self.expected("a pointer into the stack", pointer)),
        }
    }

    /// The index of a slot. The size of an object is not known to code, so none may lie on the way to it.
    #[inline]
    pub(crate) fn slot(&self, base: Option<Cell>, slot: u32) -> Stepped<usize> {
        let (height, floor) = match base {
            None => (self.stack.items.len(), self.stack.floor),
            Some(pointer) => {
                let (height, spaces) = (self.height_at(pointer)?, &self.stack.spaces);
                (
                    height,
                    spaces[..spaces.partition_point(|&index| index < height)]
                        .last()
                        .map_or(0, |index| index + 1),
                )
            }
        };
        if slot as usize >= height - floor {
            return Err(self.too_few_slots(format!("reach slot {slot}"), height, floor));
        }
        Ok(height - 1 - slot as usize)
    }

    #[cold]
    fn too_few_slots(&self, attempt: String, height: usize, floor: usize) -> Box<Stop> {
        let under = if floor == 0 { "the bottom of the stack" } else { "an object on the stack" };
        stuck(format!(
            "cannot {attempt}: {} above {under}",
            if height - floor == 1 {
                "there is 1 slot".into()
            } else {
                format!("there are {} slots", height - floor)
            }
        ))
    }

    /// Pops all above `height`. Each object there remembers that this instruction popped it.
    pub(crate) fn cut(&mut self, height: usize) {
        let stack = &mut self.stack;
        while let Some(index) = stack.spaces.pop_if(|index| *index >= height) {
            if let Some(id) = stack.items[index].object() {
                let object = &mut self.heap.objects[id as usize];
                stack.extra_bytes -= object.native_bytes() - 8;
                object.body = Body::Popped(self.pc);
            }
        }
        stack.items.truncate(height);
        stack.floor = stack.spaces.last().map_or(0, |index| index + 1);
        stack.update_room();
    }
}
