//! Errors in the operands of an instruction.

use stal_syntax::ast::{DeclKind, Name, Namespace, Op, Value, Word};
use stal_syntax::builtins::Builtin;
use stal_syntax::register::Register;
use stal_syntax::text::{counted, quoted};
use stal_syntax::{Code, Diagnostic};

use super::difference::Reason;
use stal_syntax::text::suggest;

use super::written::{declared_near, named};
use crate::Stop;
use crate::checker::Checker;
use crate::rules::{Holder, Place};
use crate::scope::Origin;
use crate::types::{Lifetime, Node, Tuple, Ty};

/// How an object on the stack escapes.
#[derive(Clone, Copy)]
pub enum WayOut {
    Return,
    /// To the target of a jump or a call, in these words.
    Target(&'static str),
    /// Into another object or a package.
    Holder(&'static str),
}

impl Checker<'_> {
    pub(super) fn error(&self, code: Code, message: String) -> Diagnostic {
        Diagnostic::new(code, self.span, message)
    }

    pub(super) fn quote(&mut self, ty: Ty) -> String {
        self.printer().quote(ty)
    }

    pub(super) fn operand_name(&self, value: Value) -> String {
        match self.part.erase(value) {
            Word::Register(register) => format!("`{register}`"),
            Word::Int(int) => format!("`{int}`"),
            Word::Float(float) => format!("`{float:?}`"),
            Word::Ns => "the value `ns`".into(),
            Word::Label(name) | Word::Case(name) => named(self.module, &self.part[name]),
        }
    }

    #[cold]
    pub fn unknown_label(&self, name: &Name) -> Stop {
        let message = format!("there is no label {}", named(self.module, name));
        let locals = match self.module[self.decl].kind {
            DeclKind::Block { body: Some(body), .. } => &self.part[body.labels],
            _ => &[],
        };
        let locals = locals.iter().take(200).map(|label| self.module.text(self.part[label.name].symbol));
        let candidates = locals.chain(declared_near(self.module, Namespace::Label, name.span));
        suggest(
            Diagnostic::new(Code::UnknownLabel, name.span, message),
            self.module.text(name.symbol),
            candidates,
        )
        .into()
    }

    #[cold]
    pub fn unknown_function(&self, name: &Name) -> Stop {
        if self
            .module
            .lookup(Namespace::CFunction, name.symbol)
            .is_some_and(|decl| matches!(self.module[decl].kind, DeclKind::Broken(_)))
        {
            return Stop::Reported;
        }
        let error = Diagnostic::new(
            Code::UnknownFunction,
            name.span,
            format!("there is no C function {}", named(self.module, name)),
        )
        .help("declare it, as in `extern name: (int) -> int`");
        let builtins = Builtin::ALL.iter().map(|builtin| builtin.name());
        let candidates = declared_near(self.module, Namespace::CFunction, name.span)
            .chain(builtins.map(|name| name as &str));
        suggest(error, self.module.text(name.symbol), candidates).into()
    }

    #[cold]
    pub fn c_argument_count(&self, name: &Name, needed: usize, given: usize) -> Stop {
        let message =
            format!("{} takes {}, not {given}", named(self.module, name), counted(needed, "argument"));
        self.error(Code::ArgumentCount, message).into()
    }

    #[cold]
    pub fn no_result(&self, name: &Name) -> Stop {
        self.error(Code::WrongOperand, format!("{} returns nothing", named(self.module, name)))
            .help("leave out the register")
            .into()
    }

    #[cold]
    pub fn unset_register(&self, register: Register) -> Stop {
        if self.walk.trail.is_empty() {
            return self
                .error(Code::UnsetRegister, format!("static data cannot read the register `{register}`"))
                .into();
        }
        let error = self.error(Code::UnsetRegister, format!("`{register}` is read, but it has no type here"));
        let is_switch = |op| matches!(op, Op::Switch { rd, .. } if rd == register);
        if let Some(switch) =
            self.earlier().take_while(|it| !matches!(it.op, Op::Call { .. })).find(|it| is_switch(it.op))
        {
            let why =
                format!("the way here is the arm of a bare case or of `_`, which does not set `{register}`");
            return error.related(switch.span, why).help("check which label each case goes to").into();
        }
        self.blame_register(error.help(self.how_to_set(register)), register).into()
    }

    #[cold]
    pub fn not_a_float(&mut self, register: Register, ty: Ty) -> Stop {
        let message = format!("`{register}` can only hold a `float`, not {}", self.quote(ty));
        self.error(Code::FloatRegister, message).into()
    }

    #[cold]
    pub fn wrong_type(&mut self, user: &str, needs: &str, ty: Ty) -> Stop {
        let message = format!("{user} needs {needs}, not {}", self.quote(ty));
        self.error(Code::WrongOperand, message).into()
    }

    #[cold]
    pub fn wrong_operand(&mut self, value: Value, needs: &str, ty: Ty) -> Stop {
        let message = format!("{} should be {needs}, but is {}", self.operand_name(value), self.quote(ty));
        let error = self.error(Code::WrongOperand, message);
        let error = match self.types.node(self.types.split_at(ty).0) {
            Node::Exists(_) => error.help("open the package with `unpack` first"),
            Node::Variant(..) => {
                error.help("it is a variant: `switch` on it, and the arm of a case gets that case's tuple")
            }
            Node::Ptr(_) => error.help("a pointer into the stack is used with `sld` and `sst`"),
            Node::Tuple(_) => error.help("a tuple is used with `ld` and `st`"),
            Node::Free(..) => {
                error.note("a type variable may stand for any type, so its values can only be moved")
            }
            _ => error,
        };
        self.blame_value(error, value).into()
    }

    #[cold]
    pub fn mismatch(&mut self, found: Ty, expected: Ty, place: Place) -> Stop {
        let (value, context) = match place {
            Place::Operand(value) => (Some(value), String::new()),
            Place::Stored(value, Holder::Field { index, .. }) => {
                (Some(value), format!("cannot set field {index}: "))
            }
            Place::Stored(value, Holder::Element) => (Some(value), "cannot set the element: ".into()),
            Place::Packed(value) => (Some(value), "cannot pack this value: ".into()),
            Place::Widened(value) => (Some(value), "`as` can only forget: ".into()),
            Place::StackForC | Place::ResultForC => (None, "this does not return as C expects: ".into()),
        };
        let subject = match (value, place) {
            (Some(value), _) => self.operand_name(value),
            (None, Place::StackForC) => "the stack".into(),
            (None, _) => "`r1`".into(),
        };
        let mut printer = self.printer();
        let difference = printer.difference(found, expected);
        let clause = printer.describe(&subject, &difference);
        drop(printer);
        let way_out = match place {
            Place::Stored(_, Holder::Field { of, .. }) if self.is_closure(of) => Some("into a closure"),
            Place::Stored(..) => Some(match self.current_op() {
                Some(Op::New { space: None, .. }) => "through a store into a new object on the heap",
                _ => "through a store",
            }),
            Place::Packed(_) => {
                Some(if self.is_closure(expected) { "into a closure" } else { "into a package" })
            }
            _ => None,
        };
        if let (Reason::Outlives(level), Some(way_out)) = (difference.reason, way_out) {
            let mut error = self.escape(level, found, WayOut::Holder(way_out), &clause);
            if let (Place::Stored(_, Holder::Field { index, .. }), Some(Op::New { space: Some(_), .. })) =
                (place, self.current_op())
            {
                error = error.help(format!(
                    "mark field {index} `deep`: it then shares the lifetime of the new object"
                ));
            }
            return value.into_iter().fold(error, |error, value| self.blame_value(error, value)).into();
        }
        let error = self.error(Code::Mismatch, format!("{context}{clause}"));
        value
            .into_iter()
            .fold(error, |error, value| {
                self.blame_value(self.advise_on_number(error, value, (found, expected)), value)
            })
            .into()
    }

    /// `None` in static data and in a `cexport`.
    fn current_op(&self) -> Option<Op> {
        self.walk.trail.last().map(|step| self.part[step.instr].op)
    }

    /// Whether `ty` is a tuple with code in it, packed or not.
    fn is_closure(&self, mut ty: Ty) -> bool {
        loop {
            match self.types.node(ty) {
                Node::Exists(inner) | Node::At(inner, _) => ty = inner,
                Node::Tuple(tuple) => {
                    return self
                        .types
                        .seqs
                        .iter(tuple.fields)
                        .any(|field| matches!(self.types.node(field), Node::Code(_)));
                }
                _ => return false,
            }
        }
    }

    /// The object of type `ty`, in the space of this level, goes where its lifetime is not allowed.
    pub(super) fn escape(&mut self, level: u32, ty: Ty, way_out: WayOut, clause: &str) -> Diagnostic {
        let what = if self.is_closure(ty) { "a closure" } else { "an object" };
        let (words, help) = match way_out {
            WayOut::Return => (
                "through a return",
                "make it with `new`, or pop nothing and return to a type like `code[l: stack]{r1: t@l, sp: l ++ s}`",
            ),
            WayOut::Target(words) => {
                (words, "make it with `new`, or keep it on the stack while the target borrows it, as a `t@s`")
            }
            WayOut::Holder(words) => {
                (words, "make it with `new`: the type that it goes into does not limit how long it is kept")
            }
        };
        let error = self.error(Code::Escape, format!("{what} on the stack escapes {words}: {clause}"));
        let is_own = self.scope.variables().get(level as usize).is_some_and(|it| it.origin != Origin::Binder);
        let help = if is_own {
            help
        } else {
            "copy it to the heap with `new` first; `bheap` tells whether it is there already"
        };
        self.blame_lifetime(error.detail("it escapes here").help(help), level)
    }

    #[cold]
    pub fn dead_object(&mut self, value: Value, lifetime: Lifetime, live: Lifetime) -> Stop {
        let sets = &self.types.sets;
        let level = sets
            .keys(lifetime.free)
            .into_iter()
            .rfind(|&level| !sets.contains(live.free, level))
            .unwrap_or(0);
        let space = quoted(self.printer().variable_name(level));
        let message = format!(
            "{} may point to an object in {space}, which is not on the stack here",
            self.operand_name(value)
        );
        let error = self.error(Code::DeadObject, message).detail("the object is used here");
        self.blame_lifetime(error, level).into()
    }

    #[cold]
    pub fn no_stack(&self) -> Stop {
        let error = self.error(Code::NoStack, "this needs the stack, but its type has been forgotten".into());
        self.blame_register(
            error.help("add `sp` to the precondition, as in `code[s: stack]{sp: s}`"),
            Register::SP,
        )
        .into()
    }

    #[cold]
    pub fn stale_pointer(&mut self, register: Register, tail: Ty, stack: Ty) -> Stop {
        let (points_to, now) = (self.quote(tail), self.quote(stack));
        let message =
            format!("`{register}` is not a valid pointer: {points_to} is not a tail of the stack, {now}");
        let error = self.error(Code::StalePointer, message).detail("it is used here");
        let Some((cause, _)) = self.last_time(|types, before| types.is_tail(tail, before)) else {
            return self.blame_register(error, register).into();
        };
        let error = match cause.op {
            Op::SlotStore { .. } => error
                .related(cause.span, "this makes it stale, by changing the type of a slot that it points to")
                .help(format!(
                    "store through `{register}` itself, or keep the slot's type with `value as type`"
                )),
            Op::Call { .. } => {
                error.related(cause.span, "this makes it stale: the call returns with another stack")
            }
            _ => error.related(cause.span, "this makes it stale, by popping what it points to").help(
                format!("pop later, or give `{register}` its previous value back when its slots are popped"),
            ),
        };
        self.blame_register(error, register).into()
    }

    /// The first `slots` items of `stack` are not all slots.
    #[cold]
    pub fn hidden_slot(&mut self, base: Register, stack: Ty, slots: u64) -> Stop {
        let (visible, shown) = (self.types.visible(stack), self.quote(stack));
        let whose = if base == Register::SP { "the stack".into() } else { format!("the stack at `{base}`") };
        let attempt = match self.part[self.instr].op {
            Op::Sfree(_) | Op::Pop(_) => format!("cannot pop {}", counted(slots, "slot")),
            _ => format!("cannot reach slot {}", slots - 1),
        };
        let mut error = self.error(
            Code::HiddenSlot,
            format!("{attempt}: {whose} is {shown}, with {}", counted(visible, "visible slot")),
        );
        if visible < self.types.len(stack) {
            let variable = self.types.item(stack, visible);
            error = error
                .note(format!("code cannot look inside or past the stack variable {}", self.quote(variable)));
            error = error.help("check the offset or the count; a slot that the caller pushes must be in this block's type for `sp`");
            if let Node::Free(_, level) = self.types.node(variable)
                && self.scope.variables().get(level as usize).is_some_and(|it| it.origin != Origin::Binder)
            {
                error = error.help("save `sp` first with `mov fp, sp`; then reach slots through `fp`, and pop with `mov sp, fp`");
            }
        }
        if base == Register::SP {
            self.blame_stack(error, None).into()
        } else {
            self.blame_register(error, base).into()
        }
    }

    #[cold]
    pub fn no_such_field(&mut self, register: Register, tuple: Tuple, index: u32) -> Stop {
        let (count, ty) = (self.types.seqs.len(tuple.fields), self.state.get(register).unwrap_or(Ty::NS));
        let message = format!(
            "`{register}` has no field {index}: it is {}, with {}",
            self.quote(ty),
            counted(count, "field")
        );
        self.blame_register(self.error(Code::FieldIndex, message).note("fields are counted from 0"), register)
            .into()
    }

    #[cold]
    pub fn uninitialised_field(&self, register: Register, index: u32) -> Stop {
        let error = self.error(
            Code::UninitialisedField,
            format!("field {index} of `{register}` is read before it is initialised"),
        );
        let note = format!(
            "only `st {register}({index}), …` sets its flag; a store through a copy of the pointer does not"
        );
        self.blame_register(error.note(note), register).into()
    }

    #[cold]
    pub fn store_to_deep(&self, register: Register, index: u32) -> Stop {
        let error = self.error(
            Code::StoreToDeep,
            format!("field {index} of `{register}` is `deep`, so it cannot be stored to"),
        );
        self.blame_register(error.note("a `deep` field is set once, when its object is made"), register)
            .into()
    }

    #[cold]
    pub fn incomparable(&mut self, left: Ty, right: Ty) -> Stop {
        let message =
            format!("`bsame` needs objects of one type, not {} and {}", self.quote(left), self.quote(right));
        self.error(Code::Mismatch, message).into()
    }

    #[cold]
    pub fn field_count(&mut self, tuple: Ty, needed: usize, given: usize) -> Stop {
        let message = format!("{} takes {}, not {given}", self.quote(tuple), counted(needed, "value"));
        self.error(Code::BadObject, message).into()
    }
}
