//! Errors in jumps, calls and returns.

use std::mem::discriminant;

use stal_syntax::ast::{Kind, Namespace, Op, Value, Word};
use stal_syntax::register::Register;
use stal_syntax::text::counted;
use stal_syntax::{Code, Diagnostic, Span};

use super::difference::{Reason, Step};
use super::history::entry_span;
use super::operands::WayOut;
use crate::Stop;
use crate::checker::Checker;
use crate::elaborate::declared_type;
use crate::rules::{CodeTarget, Transfer};
use crate::scope::Origin;
use crate::types::{CodeType, Node, Seq, Ty};

/// A register, with the type that it has and the type that it needs.
type Unmet = (Register, Option<Ty>, Ty);

impl Checker<'_> {
    fn target_name(&self, value: Option<Value>) -> String {
        value.map_or("the return address".into(), |value| self.operand_name(value))
    }

    /// The start of a message about a transfer that fails.
    pub(super) fn attempt(&self, target: &CodeTarget, transfer: Transfer) -> String {
        let name = self.target_name(target.value);
        match transfer {
            Transfer::Jump => format!("cannot jump to {name}"),
            Transfer::Call => format!("cannot call {name}"),
            Transfer::Return => "cannot return".into(),
            Transfer::Start => "cannot start at `main` from `{sp: nil}`".into(),
            Transfer::FromC => format!("C cannot call {name} with this signature"),
        }
    }

    /// Where the target's precondition is written, as near to its entry for `register` as can be told.
    fn precondition_span(&self, target: &CodeTarget, register: Register) -> Option<Span> {
        let mut word = target.value.map(|value| self.part.erase(value));
        let mut source = None;
        if let Some(Word::Register(holder)) = word {
            source = self.last_write(holder);
            word = match source.map(|instr| instr.op) {
                Some(Op::Mov { value, .. }) => Some(self.part.erase(value)),
                Some(_) => None,
                None => return self.header_span(holder),
            };
        }
        if let Some(Word::Label(name)) = word {
            let label = &self.module[self.module.lookup(Namespace::Label, self.part[name].symbol)?];
            return Some(entry_span(
                self.module.part_of(label),
                declared_type(self.module, label)?,
                register,
            ));
        }
        // A return address has usually come with the stack, perhaps by way of a register.
        let entry_stack = self.walk.trail.first()?.stack_before;
        let came_on_stack =
            entry_stack.is_some_and(|stack| self.types.items(stack).take(1000).any(|slot| slot == target.ty));
        match source {
            Some(instr) if !came_on_stack => Some(instr.span),
            _ => self.header_span(Register::SP),
        }
    }

    pub(super) fn point_at_precondition(
        &self,
        error: Diagnostic,
        target: &CodeTarget,
        register: Register,
        remark: String,
    ) -> Diagnostic {
        self.precondition_span(target, register)
            .into_iter()
            .fold(error, |error, span| error.related(span, &remark))
    }

    /// The registers that fall short, the stack first: a fault there often explains the others.
    pub(super) fn unmet(&mut self, code: CodeType, arguments: Seq<Ty>) -> Vec<Unmet> {
        let mut needs: Vec<_> = self.types.precondition(code).collect();
        needs.sort_by_key(|&(register, _)| register != Register::SP);
        let unmet = needs.into_iter().filter_map(|(register, ty)| {
            let (found, needed) = (self.state.get(register), self.types.substitute(ty, arguments));
            (!self.types.is_subtype(found.unwrap_or(Ty::NS), needed)).then_some((register, found, needed))
        });
        unmet.collect()
    }

    #[cold]
    pub fn unmet_precondition(
        &mut self,
        target: &CodeTarget,
        arguments: Seq<Ty>,
        transfer: Transfer,
    ) -> Stop {
        let unmet = self.unmet(target.code, arguments);
        let Some(&first) = unmet.first() else {
            return self.error(Code::Precondition, self.attempt(target, transfer)).into();
        };
        if let Some(error) = self.unbalanced(target, transfer) {
            return error.into();
        }
        let mut error = self.unmet_register(first, target, transfer);
        if unmet.len() > 1 {
            let others: Vec<String> =
                unmet[1..].iter().take(8).map(|(register, ..)| format!("`{register}`")).collect();
            error = error.note(format!("the precondition is also not met in {}", others.join(", ")));
        }
        error.into()
    }

    fn unmet_register(
        &mut self,
        (register, found, needed): Unmet,
        target: &CodeTarget,
        transfer: Transfer,
    ) -> Diagnostic {
        let subject = if register == Register::SP { "the stack".into() } else { format!("`{register}`") };
        let shown = self.quote(needed);
        let remark = format!("{} needs `{register}: {}", self.target_name(target.value), &shown[1..]);
        let is_register =
            target.value.is_some_and(|value| matches!(self.part.erase(value), Word::Register(_)));
        let remark = if is_register { format!("{remark}, by a type that comes from here") } else { remark };
        let Some(found) = found else {
            let message = format!(
                "{}: {subject} should be {shown}, but has no type here",
                self.attempt(target, transfer)
            );
            let error =
                self.point_at_precondition(self.error(Code::Precondition, message), target, register, remark);
            let error = if register == Register::SP { error } else { error.help(self.how_to_set(register)) };
            return self.blame_register(error, register);
        };
        self.unfit_register((register, &subject), (found, needed), target, transfer, remark)
    }

    /// A register that no choice of the open type arguments could mend, which is then the real fault.
    fn hopeless_register(&mut self, target: &CodeTarget, transfer: Transfer) -> Option<Diagnostic> {
        let (outer, mut arguments) = (self.scope.len(), Vec::new());
        for (index, argument) in target.arguments.iter().enumerate() {
            let kind = self.types.kinds.at(target.code.binders, index);
            arguments.push(argument.or_else(|| self.bind(None, kind, Origin::Binder).ok())?);
        }
        let (arguments, before) =
            (self.types.seqs.intern(arguments), self.state.before_setting(Register::SP));
        if matches!(transfer, Transfer::Call | Transfer::FromC) {
            _ = self.push_return_address(target, arguments);
        }
        let hopeless = self.unmet(target.code, arguments).into_iter().find(|&(_, found, needed)| {
            let mut printer = self.printer();
            let difference = printer.difference(found.unwrap_or(Ty::NS), needed);
            let types = &*printer.types;
            let is_open = |ty| matches!(types.node(ty), Node::Free(_, level) if level as usize >= outer);
            let [found, expected] = [difference.found, difference.expected].map(|ty| types.split_at(ty).0);
            match types.kind(expected) {
                Kind::Stack => {
                    types.items(expected).filter(|&item| !is_open(item)).count() > types.len(found) as usize
                }
                Kind::Word => {
                    !is_open(expected)
                        && discriminant(&types.node(found)) != discriminant(&types.node(expected))
                }
            }
        });
        let error = hopeless.map(|unmet| self.unmet_register(unmet, target, transfer));
        self.scope.truncate(outer);
        self.state.undo(before);
        error.map(|error| error.note("`?` and a number stand for a type argument that is not known"))
    }

    fn unfit_register(
        &mut self,
        (register, subject): (Register, &str),
        (found, needed): (Ty, Ty),
        target: &CodeTarget,
        transfer: Transfer,
        remark: String,
    ) -> Diagnostic {
        let mut printer = self.printer();
        let difference = printer.difference(found, needed);
        let clause = printer.describe(subject, &difference);
        let (whole, surplus) = (printer.quote(found), printer.surplus_slots(found, needed));
        drop(printer);
        if let Reason::Outlives(level) = difference.reason {
            let to_return_address = matches!(
                target.value.map(|value| self.part.erase(value)),
                Some(Word::Register(Register::RA))
            );
            let way_out = match transfer {
                Transfer::Return => WayOut::Return,
                Transfer::Jump if to_return_address => WayOut::Return,
                Transfer::Jump => WayOut::Target("through a jump"),
                _ => WayOut::Target("through a call"),
            };
            let error = self.escape(
                level,
                if register == Register::SP { difference.found } else { found },
                way_out,
                &clause,
            );
            return self.point_at_precondition(error, target, register, remark);
        }
        let error = self.error(Code::Precondition, format!("{}: {clause}", self.attempt(target, transfer)));
        let mut error = self.point_at_precondition(
            error.detail(format!("{subject} is {whole} here")),
            target,
            register,
            remark,
        );
        if difference.reason == Reason::Invariant {
            error = error.note(
                "what can be stored to must keep its exact type, since another pointer to it may exist",
            );
        }
        if register == Register::SP && transfer == Transfer::Call {
            error = error.note("slot 0 is the return address that the call pushes");
        }
        if transfer == Transfer::Return && surplus > Some(0) {
            error = error.help(
                "to pop arguments that lie under the return address, use `pop ra`, `sfree` and `jmp ra`",
            );
        }
        error = self.advise(error, register, &difference);
        match (register, difference.path.first()) {
            (Register::SP, Some(&Step::Slot(slot))) => self.blame_stack(error, Some(slot)),
            (Register::SP, _) => self.blame_stack(error, None),
            _ => self.blame_value(error, Value::Register(register)),
        }
    }

    #[cold]
    pub fn cannot_infer(&mut self, target: &CodeTarget, index: usize, transfer: Transfer) -> Stop {
        let (attempt, stack) = (self.attempt(target, transfer), self.state.get(Register::SP));
        let needs_stack = self.types.needed_in(target.code, Register::SP).is_some();
        if needs_stack && stack.is_none() {
            let error = self.error(
                Code::Precondition,
                format!("{attempt}: it needs the stack, but that has no type here"),
            );
            let error = self.point_at_precondition(error, target, Register::SP, "the precondition".into());
            return self.blame_register(error, Register::SP).into();
        }
        if let Some(error) =
            self.unbalanced(target, transfer).or_else(|| self.hopeless_register(target, transfer))
        {
            return error.into();
        }
        let mut printer = self.printer();
        let name = printer.binder_name(target.ty, index, target.arguments.len());
        let (whole, stack) = (printer.quote(target.ty), stack.map(|stack| printer.quote(stack)));
        drop(printer);
        let holes = if index <= 12 { "_, ".repeat(index) } else { format!("…{index} times `_`…, ") };
        let arguments = format!("[{holes}TYPE]");
        let help = match (transfer, target.value) {
            (Transfer::Start | Transfer::FromC, _) => {
                format!("go through a block that does not bind `{name}`")
            }
            (_, Some(value)) => format!(
                "write it in place of TYPE: `{}{arguments}`",
                self.operand_name(value).trim_matches('`')
            ),
            (_, None) => format!("write it in place of TYPE: `ret {arguments}`"),
        };
        let mut error = self
            .error(Code::CannotInfer, format!("{attempt}: nothing here fixes its type variable `{name}`"))
            .help(help);
        if let Some(stack) = stack.filter(|_| needs_stack) {
            error = error.detail(format!("the stack is {stack} here"));
        }
        self.point_at_precondition(error, target, Register::SP, format!("the target is {whole}")).into()
    }

    #[cold]
    pub fn too_many_arguments(&mut self, value: Option<Value>, ty: Ty, code: CodeType, given: usize) -> Stop {
        let takes = counted(self.types.kinds.len(code.binders), "type argument");
        let (message, note) =
            (format!("{} takes {takes}, not {given}", self.target_name(value)), self.quote(ty));
        self.error(Code::ArgumentCount, message).note(format!("it is {note}")).into()
    }

    #[cold]
    pub fn not_callable(&mut self, target: &CodeTarget, stack: Option<Ty>) -> Stop {
        let has =
            stack.map_or("it has no `sp`".into(), |stack| format!("its stack is {}", self.quote(stack)));
        let message = format!(
            "cannot call {}: its stack must start with a return address, but {has}",
            self.target_name(target.value)
        );
        let error = self
            .error(Code::NoReturnAddress, message)
            .help("use `jmp` for code that does not return through the stack");
        self.point_at_precondition(error, target, Register::SP, "the precondition".into()).into()
    }

    #[cold]
    pub fn no_return_address(&mut self, stack: Ty) -> Stop {
        let message = format!(
            "cannot return: the top slot of the stack should be code, but the stack is {}",
            self.quote(stack)
        );
        self.lost_return_address(self.error(Code::NoReturnAddress, message), stack).into()
    }
}
