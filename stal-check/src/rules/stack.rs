//! Stack slots, and pointers into the stack.

use stal_syntax::ast::Value;
use stal_syntax::register::Register;

use crate::Checked;
use crate::checker::Checker;
use crate::premise::Premise;
use crate::types::{Node, Ty};

impl Checker<'_> {
    /// σ
    #[inline]
    pub fn stack(&mut self) -> Checked<Ty> {
        self.state.get(Register::SP).ok_or_else(|| self.no_stack())
    }

    /// The stack that `base` points to: σ for `sp`, or σ' for a valid `ptr(σ')`, which is a tail of σ.
    #[inline]
    fn stack_at(&mut self, base: Register) -> Checked<Ty> {
        let stack = self.stack()?;
        if base == Register::SP {
            return Ok(stack);
        }
        let pointer = self.read(base)?;
        let Node::Ptr(tail) = self.types.node(pointer) else {
            return Err(self.wrong_operand(Value::Register(base), "a pointer into the stack", pointer));
        };
        if Premise::PointerIsValid.holds(self.types.is_tail(tail, stack)) {
            Ok(tail)
        } else {
            Err(self.stale_pointer(base, tail, stack))
        }
    }

    /// The stack at `base`, whose first `slots` items must all be slots.
    #[inline]
    fn stack_with_slots(&mut self, base: Register, slots: u64) -> Checked<Ty> {
        let stack = self.stack_at(base)?;
        if Premise::SlotIsVisible.holds(slots <= self.types.visible(stack).into()) {
            Ok(stack)
        } else {
            Err(self.hidden_slot(base, stack, slots))
        }
    }

    /// `salloc n`: n slots of `ns` on top.
    pub fn salloc(&mut self, count: u32) -> Checked<()> {
        let stack = self.stack()?;
        self.state.set(Register::SP, self.types.push_copies(Ty::NS, count, stack));
        Ok(())
    }

    /// `sfree n`: n slots are visible. They are gone.
    pub fn sfree(&mut self, count: u32) -> Checked<()> {
        let stack = self.stack_with_slots(Register::SP, count.into())?;
        self.state.set(Register::SP, self.types.skip(stack, count));
        Ok(())
    }

    /// `push v`: a slot of v's type on top.
    pub fn push(&mut self, value: Value) -> Checked<()> {
        let (ty, stack) = (self.value(value)?, self.stack()?);
        self.state.set(Register::SP, self.types.push(ty, stack));
        Ok(())
    }

    /// `sld rd, base(i)`: slot i is visible. rd has its type.
    pub fn slot_load(&mut self, rd: Register, base: Register, slot: u32) -> Checked<()> {
        let stack = self.stack_with_slots(base, u64::from(slot) + 1)?;
        self.write(rd, self.types.item(stack, slot))
    }

    /// `sst base(i), v`: slot i is visible. It has v's type in σ and in base's type, but in no other copy's.
    pub fn slot_store(&mut self, base: Register, slot: u32, value: Value) -> Checked<()> {
        let tail = self.stack_with_slots(base, u64::from(slot) + 1)?;
        let (ty, stack) = (self.value(value)?, self.stack()?);
        if self.types.item(tail, slot) == ty {
            return Ok(());
        }
        let above = self.types.len(stack) - self.types.len(tail);
        let stack = self.types.with_item(stack, above + slot, ty);
        self.state.set(Register::SP, stack);
        if base != Register::SP {
            let tail = self.types.skip(stack, above);
            self.state.set(base, self.types.make(Node::Ptr(tail)));
        }
        Ok(())
    }

    /// `mov rd, sp`: rd : ptr(σ).
    pub fn save_sp(&mut self, rd: Register) -> Checked<()> {
        let stack = self.stack()?;
        let pointer = self.types.make(Node::Ptr(stack));
        self.write(rd, pointer)
    }

    /// `mov sp, rs`: rs is a valid ptr(σ'). Then sp : σ'.
    pub fn restore_sp(&mut self, rs: Register) -> Checked<()> {
        let tail = self.stack_at(rs)?;
        self.state.set(Register::SP, tail);
        Ok(())
    }
}
