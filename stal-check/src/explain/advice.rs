//! The mistakes that compilers make most, told by their cause and not by the types that come of them.

use stal_syntax::ast::{Instr, Op, Value, Word};
use stal_syntax::register::Register;
use stal_syntax::text::counted;
use stal_syntax::{Code, Diagnostic};

use super::difference::{Difference, Reason, Step};
use crate::checker::Checker;
use crate::infer::infer;
use crate::rules::{CodeTarget, Transfer};
use crate::scope::{Origin, Variable};
use crate::types::{Budget, Node, Ty, Types};

const OBJECTS_ON_TOP: &str = "objects are still on the stack: pop them with `mov sp, fp`, with `fp` saved before they were made, or go to a type that binds a variable for them";

/// The most slots by which a stack is supposed to be off.
const MOST_SLOTS: u32 = 64;

/// The first slot that holds code.
fn code_slot(types: &Types, stack: Ty) -> Option<usize> {
    types
        .items(stack)
        .take(types.visible(stack).min(1 << 16) as usize)
        .position(|slot| matches!(types.node(slot), Node::Code(_)))
}

impl Checker<'_> {
    fn variable_of(&self, ty: Ty) -> Option<&Variable> {
        if let Node::Free(_, level) = self.types.node(ty) {
            self.scope.variables().get(level as usize)
        } else {
            None
        }
    }

    /// Whether the target could be jumped to, or called, if this were the stack.
    fn would_enter(&mut self, target: Value, stack: Ty, is_call: bool) -> bool {
        let before = self.state.before_setting(Register::SP);
        self.state.set(Register::SP, stack);
        let mut attempt = || {
            let mut target = self.code_target(target).ok()?;
            infer(
                &mut self.types,
                target.code,
                |register| self.state.get(register),
                is_call,
                &mut target.arguments,
            );
            let arguments: Vec<Ty> = target.arguments.iter().copied().collect::<Option<_>>()?;
            let arguments = self.types.seqs.intern(arguments);
            if is_call {
                self.push_return_address(&target, arguments).ok()?;
            }
            self.unmet(target.code, arguments).is_empty().then_some(())
        };
        let works = attempt().is_some();
        self.state.undo(before);
        works
    }

    /// How many slots would have to be popped for the transfer to work.
    fn surplus(&mut self, target: Value, stack: Ty, is_call: bool) -> Option<u32> {
        (1..=self.types.visible(stack).min(MOST_SLOTS)).find(|&slots| {
            let rest = self.types.skip(stack, slots);
            self.would_enter(target, rest, is_call)
        })
    }

    /// How many of the slots that the target's stack starts with would have to be pushed.
    fn lack(&mut self, target: &CodeTarget, stack: Ty, is_call: bool) -> Option<usize> {
        let (value, needed) = (target.value?, self.types.needed_in(target.code, Register::SP)?);
        let slots = self
            .types
            .items(needed)
            .take(self.types.visible(needed).min(MOST_SLOTS) as usize)
            .skip(is_call.into());
        let slots: Vec<Ty> = slots.take_while(|&slot| self.types.is_closed_under(slot, 0)).collect();
        (1..=slots.len()).find(|&count| {
            let more = self.types.concat(&[&slots[..count], &[stack]].concat());
            self.would_enter(value, more, is_call)
        })
    }

    /// Why a transfer fails and how to mend it, if it would work with slots popped or pushed first, or as a call.
    fn imbalance(&mut self, target: &CodeTarget, stack: Ty, is_call: bool) -> Option<(String, String)> {
        let (value, op) = (target.value?, self.part[self.instr].op);
        if let Some(slots) = self.surplus(value, stack, is_call) {
            let help = match op {
                Op::Jump(_) | Op::Call { .. } => format!("pop first, with `sfree {slots}`"),
                _ => format!("branch to a label that does `sfree {slots}`, and then jumps"),
            };
            return Some((format!("the stack has {} too many", counted(slots, "slot")), help));
        }
        // With a return address of its own, this is more likely a tail call that has some other fault.
        let is_bare = code_slot(&self.types, stack).is_none() && !self.has_objects_on_top(stack);
        if is_bare && matches!(op, Op::Jump(_)) && self.would_enter(value, stack, true) {
            return Some((
                "it expects a return address on top of the stack".into(),
                "use `call`, which pushes one".into(),
            ));
        }
        let slots = counted(self.lack(target, stack, is_call)?, "slot");
        Some((
            format!("the stack has {slots} too few"),
            "push what the target's type asks for, or ask for less".into(),
        ))
    }

    pub(super) fn unbalanced(&mut self, target: &CodeTarget, transfer: Transfer) -> Option<Diagnostic> {
        let stack = self.walk.trail.last()?.stack_before?;
        let budget = self.types.swap_budget(Budget::of_steps(1 << 16));
        let imbalance = self.imbalance(target, stack, transfer == Transfer::Call);
        self.types.swap_budget(budget);
        let (why, help) = imbalance?;
        let (whole, wanted) = (self.quote(stack), self.quote(target.ty));
        let error = self.error(Code::Precondition, format!("{}: {why}", self.attempt(target, transfer)));
        let error = error.detail(format!("the stack is {whole} here")).help(help);
        let error =
            self.point_at_precondition(error, target, Register::SP, format!("the target is {wanted}"));
        Some(self.blame_stack(error, None))
    }

    /// What has become of the return address, at a `ret` that does not find it on top.
    pub(super) fn lost_return_address(&mut self, error: Diagnostic, stack: Ty) -> Diagnostic {
        if let Some(above) = code_slot(&self.types, stack) {
            let help = format!(
                "there is code in slot {above}; if that is the return address, the way here must pop {} more",
                counted(above, "slot")
            );
            return self.blame_stack(error.help(help), None);
        }
        let Some((&Instr { op, span }, before)) =
            self.last_time(|types, before| code_slot(types, before).is_some())
        else {
            return match self
                .state
                .iter()
                .filter(|&(_, ty)| matches!(self.types.node(ty), Node::Code(_)))
                .last()
            {
                Some((register, _)) => error
                    .help(format!("if the return address is in `{register}`, return with `jmp {register}`")),
                None if self.types.visible(stack) == 0 && self.types.len(stack) > 1 => {
                    error.help(OBJECTS_ON_TOP)
                }
                None => error,
            };
        };
        let slot = code_slot(&self.types, before).unwrap_or_default();
        match op {
            Op::SlotStore { .. } => error
                .related(span, format!("this overwrites the return address, which is in slot {slot}"))
                .help(format!(
                    "the frame has {} above it; store there, or make it larger",
                    counted(slot, "slot")
                )),
            Op::Sfree(_) if slot == 0 => error
                .related(span, "this pops the return address")
                .help("remove it: the slots above have been popped already, perhaps by a callee"),
            Op::Sfree(_) => error
                .related(span, format!("this pops the return address too, which is in slot {slot}"))
                .help(format!("free only the {} above it", counted(slot, "slot"))),
            Op::Pop(register) => error.related(span, "this pops the return address").help(format!(
                "the way here pops more than it pushes; if that is meant, return with `jmp {register}`"
            )),
            Op::RestoreSp { .. } => error.related(span, "this pops the return address"),
            _ => error.related(span, "the return address is under an object after this").help(OBJECTS_ON_TOP),
        }
    }

    fn has_objects_on_top(&self, stack: Ty) -> bool {
        self.types
            .items(stack)
            .next()
            .and_then(|top| self.variable_of(top))
            .is_some_and(|top| top.origin != Origin::Binder)
    }

    /// Help for a register, or the stack, that does not fit a precondition.
    pub(super) fn advise(
        &self,
        error: Diagnostic,
        register: Register,
        difference: &Difference,
    ) -> Diagnostic {
        let &Difference { found, expected, reason, .. } = difference;
        let binders = |ty| {
            if let Node::Code(code) = self.types.node(ty) {
                Some(self.types.kinds.len(code.binders))
            } else {
                None
            }
        };
        let origins =
            [found, expected].map(|ty| self.variable_of(ty).map(|variable| (variable.origin, variable.span)));
        let holder = self.state.iter().find(|&(_, ty)| ty == expected).map(|(holder, _)| holder);
        match (origins, reason, &difference.path[..]) {
            ([Some((Origin::Unpack, ours)), Some((Origin::Unpack, theirs))], ..) => error
                .related(theirs, "the expected type is hidden in this package")
                .related(ours, "but the value comes from this one")
                .help("take the code and its environment from the same package"),
            ([_, Some((Origin::Binder, _))], _, []) => error.help(match holder {
                Some(holder) => format!("`{register}` must get back the value that came with this type, and that is in `{holder}` here"),
                None => format!("`{register}` must get back the value that came with this type: save it before it is overwritten, and restore it on every path"),
            }),
            (_, Reason::Uninitialised(field), []) => error.help(format!("store to it first, with `st {register}({field}), …`")),
            _ if binders(found).zip(binders(expected)).is_some_and(|(ours, theirs)| ours > theirs) => {
                error.help(format!("its type variables are still open: where it is used as a value, write `{}[…]` with its type arguments", self.label_in(register).unwrap_or("label")))
            }
            (.., [Step::Pointee, ..]) => error.help(format!("if `{register}` was changed for a handler or a frame, give it its previous value back")),
(.., []) if let (Node::Tuple(_), Node::Exists(_)) = (self.types.node(self.types.split_at(found).0), self.types.node(expected)) => {
error.help(format!("make a package of it, with `pack [TYPE, {register}] as …`"))
}
(.., []) if register == Register::SP && self.has_objects_on_top(found) => error.help(OBJECTS_ON_TOP),
            (.., []) if let Some(holder) = holder.filter(|_| self.types.weight(expected) > 1) => {
                error.help(format!("`{holder}` has that type here; is the value in the wrong register?"))
            }
            _ => error,
        }
    }

    /// The label that was last moved into `register`.
    fn label_in(&self, register: Register) -> Option<&str> {
        let Op::Mov { value: Value::Label(name), .. } = self.last_write(register)?.op else { return None };
        Some(self.module.text(self.part[name].symbol))
    }

    /// Help for an integer where a float belongs, or the reverse.
    pub(super) fn advise_on_number(&self, error: Diagnostic, value: Value, types: (Ty, Ty)) -> Diagnostic {
        match (types, self.part.erase(value)) {
            ((Ty::INT, Ty::FLOAT), Word::Int(int)) => error.help(format!("write it as `{int}.0`")),
            ((Ty::INT, Ty::FLOAT), _) => error.help("convert it with `itof`"),
            ((Ty::FLOAT, Ty::INT), Word::Register(_)) => error.help("convert it with `ftoi`"),
            _ => error,
        }
    }

    /// If `register` was loaded from a slot, what the stack was then. An offset is easily off by one.
    pub(super) fn note_slots(&mut self, error: Diagnostic, register: Register) -> Diagnostic {
        let Some(load) = self.last_write(register) else { return error };
        let step = self.walk.trail.iter().rfind(|step| self.part[step.instr].span == load.span);
        match (load.op, step.and_then(|step| step.stack_before)) {
            (Op::SlotLoad { base: Register::SP, .. } | Op::Pop(_), Some(stack)) => error.note(format!(
                "when `{register}` was loaded, the stack was {}, with slot 0 first",
                self.quote(stack)
            )),
            _ => error,
        }
    }
}
