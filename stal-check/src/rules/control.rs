//! Jumps, calls, returns and switches.

use smallvec::{SmallVec, smallvec};
use stal_syntax::ast::{self, Arm, Decl, LocalLabel, Name, Op, TypeKind, TypedForm, TypedValue, Value};
use stal_syntax::register::Register;
use stal_syntax::table::Id;

use crate::Checked;
use crate::checker::Checker;
use crate::explain::written;
use crate::facts::InstrFact;
use crate::infer::{Arguments, infer};
use crate::premise::Premise;
use crate::scope::Origin;
use crate::types::{CodeType, Node, Seq, Ty};

/// How control gets to a target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Transfer {
    Jump,
    Call,
    Return,
    /// The start of the program.
    Start,
    /// A call through a `cexport`.
    FromC,
}

/// Code to go to, with the type arguments that were written.
pub struct CodeTarget {
    /// `None` for the return address of a `ret`.
    pub value: Option<Value>,
    pub ty: Ty,
    pub code: CodeType,
    pub arguments: Arguments,
}

enum Target {
    Untyped(Id<LocalLabel>),
    Code(CodeTarget),
}

impl Checker<'_> {
    /// "Goes to v": v is code, fully instantiated, and Γ is a subtype of its precondition.
    pub fn goes_to(&mut self, target: Value) -> Checked<()> {
        self.goes_with(target, None)
    }

    pub fn may_fail_to(&mut self, target: Option<Value>) -> Checked<()> {
        target.map_or(Ok(()), |target| self.goes_to(target))
    }

    /// Goes to a target, with a register written on that way only. The target is read first.
    fn goes_with(&mut self, target: Value, written: Option<(Register, Ty)>) -> Checked<()> {
        let result = self.target(target).and_then(|target| {
            let Some((register, ty)) = written else { return self.jump(target) };
            let before = self.state.before_setting(register);
            let result = self.write(register, ty).and_then(|()| self.jump(target));
            self.state.undo(before);
            result
        });
        self.despite_reported(result)
    }

    fn jump(&mut self, target: Target) -> Checked<()> {
        match target {
            Target::Untyped(label) => {
                self.branch_to(label, matches!(self.part[self.instr].op, Op::JumpTable { .. }))
            }
            Target::Code(target) => self.enter(target, Transfer::Jump).map(drop),
        }
    }

    fn target(&mut self, value: Value) -> Checked<Target> {
        if let Value::Label(name) = value
            && let Some(label) = self.part[name].local_label()
        {
            return Ok(Target::Untyped(label));
        }
        self.code_target(value).map(Target::Code)
    }

    pub fn code_target(&mut self, mut value: Value) -> Checked<CodeTarget> {
        let (part, mut written) = (self.part, &[][..]);
        if let Value::Typed(typed) = value
            && let TypedValue { inner, form: TypedForm::Instantiate(arguments) } = part[typed]
        {
            (value, written) = (inner, &part[arguments]);
        }
        let ty = self.value(value)?;
        let code = self.code_with_room(value, ty, written.len())?;
        Ok(CodeTarget { value: Some(value), ty, code, arguments: self.written_arguments(code, written)? })
    }

    pub fn label_target(&mut self, name: Id<Name>, label: Id<Decl>) -> Checked<CodeTarget> {
        let (value, ty) = (Value::Label(name), self.type_of_label(label)?);
        let code = self.code_with_room(value, ty, 0)?;
        Ok(CodeTarget { value: Some(value), ty, code, arguments: self.written_arguments(code, &[])? })
    }

    fn written_arguments(&mut self, code: CodeType, written: &[ast::Type]) -> Checked<Arguments> {
        let mut arguments: Arguments = smallvec![None; self.types.kinds.len(code.binders)];
        self.types.spend(arguments.len() / 4);
        for (index, argument) in written.iter().enumerate() {
            if !matches!(argument.kind, TypeKind::Hole) {
                arguments[index] = Some(self.type_argument(code, index, argument)?);
            }
        }
        Ok(arguments)
    }

    /// Checks that the state meets the target's precondition. A call first pushes the slot that the
    /// target's stack starts with, and that slot's type is the result.
    pub fn enter(&mut self, mut target: CodeTarget, transfer: Transfer) -> Checked<Option<CodeType>> {
        let (code, is_call) = (target.code, matches!(transfer, Transfer::Call | Transfer::FromC));
        let arguments = self.complete_arguments(&mut target, transfer, is_call)?;
        let return_address = if is_call { Some(self.push_return_address(&target, arguments)?) } else { None };
        for index in 0..self.types.seqs.len(code.types) {
            let needed = self.types.substitute(self.types.seqs.at(code.types, index), arguments);
            let register = self.types.registers.at(code.registers, index);
            let premise = if register == Register::SP { Premise::StackFits } else { Premise::RegistersFit };
            if !premise.holds(self.types.is_subtype(self.state.get(register).unwrap_or(Ty::NS), needed)) {
                return Err(self.unmet_precondition(&target, arguments, transfer));
            }
        }
        Ok(return_address)
    }

    /// Inference only proposes. What it finds must be closed and of the right kind, like a written argument.
    fn complete_arguments(
        &mut self,
        target: &mut CodeTarget,
        transfer: Transfer,
        is_call: bool,
    ) -> Checked<Seq<Ty>> {
        if target.arguments.is_empty() {
            return Ok(Seq::EMPTY);
        }
        if target.arguments.contains(&None) {
            let state = &self.state;
            infer(
                &mut self.types,
                target.code,
                |register| state.get(register),
                is_call,
                &mut target.arguments,
            );
        }
        let mut arguments = SmallVec::<[Ty; 8]>::new();
        for (index, argument) in target.arguments.iter().enumerate() {
            let kind = self.types.kinds.at(target.code.binders, index);
            match argument.filter(|&ty| self.types.kind(ty) == kind && self.types.is_closed_under(ty, 0)) {
                Some(ty) => arguments.push(ty),
                None => return Err(self.cannot_infer(target, index, transfer)),
            }
        }
        Ok(self.types.seqs.intern(arguments.iter().copied()))
    }

    pub fn push_return_address(&mut self, target: &CodeTarget, arguments: Seq<Ty>) -> Checked<CodeType> {
        let stack = self.stack()?;
        let needed =
            self.types.needed_in(target.code, Register::SP).map(|ty| self.types.substitute(ty, arguments));
        let Some((slot, code)) = needed.and_then(|needed| self.code_on_top(needed)) else {
            return Err(self.not_callable(target, needed));
        };
        self.state.set(Register::SP, self.types.push(slot, stack));
        Ok(code)
    }

    fn code_on_top(&self, stack: Ty) -> Option<(Ty, CodeType)> {
        let slot = (self.types.visible(stack) > 0).then(|| self.types.item(stack, 0))?;
        if let Node::Code(code) = self.types.node(slot) { Some((slot, code)) } else { None }
    }

    /// `call [names], v`: v's stack starts with R = code[Δ']{Γ'}, and it goes to v with R pushed.
    /// Then Δ' are new variables, and the state is Γ' and nothing else.
    pub fn call(
        &mut self,
        names: Option<&[Id<Name>]>,
        target: CodeTarget,
        transfer: Transfer,
    ) -> Checked<()> {
        let back = self.enter(target, transfer)?.expect("a call has a return address");
        let count = self.types.kinds.len(back.binders);
        if let Some(names) = names.filter(|names| names.len() != count) {
            return Err(written::call_names(self.span, count, names.len()).into());
        }
        let (part, mut variables) = (self.part, SmallVec::<[Ty; 8]>::new());
        for index in 0..count {
            let name = names.map(|names| &part[names[index]]);
            variables.push(self.bind(name, self.types.kinds.at(back.binders, index), Origin::Call)?);
        }
        let variables = self.types.seqs.intern(variables.iter().copied());
        self.assume(back, variables);
        Ok(())
    }

    /// `ret [args]`: the top slot is code, and it goes there with the slot popped.
    pub fn ret(&mut self, written: &[ast::Type]) -> Checked<()> {
        let stack = self.stack()?;
        let (ty, code) = self.code_on_top(stack).ok_or_else(|| self.no_return_address(stack))?;
        if written.len() > self.types.kinds.len(code.binders) {
            return Err(self.too_many_arguments(None, ty, code, written.len()));
        }
        let target = CodeTarget { value: None, ty, code, arguments: self.written_arguments(code, written)? };
        self.state.set(Register::SP, self.types.skip(stack, 1));
        self.enter(target, Transfer::Return).map(drop)
    }

    /// `switch rd, rs {…}`: rs is a live variant, and each case has one arm or is left to `_`.
    /// In the arm of a case with a tuple, rd is that tuple, with the variant's lifetime.
    pub fn switch(&mut self, rd: Register, rs: Register, arms: &[Arm]) -> Checked<()> {
        let view = |ty, node| if let Node::Variant(name, _) = node { Some((ty, name)) } else { None };
        let ((ty, name), lifetime) = self.look_inside(Value::Register(rs), "a variant", view)?;
        let variant = self.definitions.variant(name)?;
        self.learn(InstrFact::Switch(variant.counts));
        let mut covered = hashbrown::HashSet::with_capacity(arms.len());
        let mut tuples = SmallVec::<[Option<Ty>; 8]>::new();
        for arm in arms {
            let name = arm.case.map(|case| &self.part[case]);
            if !covered.insert(name.map(|name| name.symbol)) {
                return Err(written::arm_twice(self.module, name, self.span).into());
            }
            tuples.push(arm.case.map_or(Ok(None), |case| self.case_of(ty, case))?);
        }
        if !Premise::CasesAreCovered.holds(covered.len() >= variant.cases.len() || covered.contains(&None)) {
            let missing =
                variant.cases.iter().map(|case| case.name).filter(|&name| !covered.contains(&Some(name)));
            return Err(written::missing_cases(self.module, variant, missing, self.span).into());
        }
        for (arm, tuple) in arms.iter().zip(tuples) {
            let written = tuple.map(|tuple| (rd, self.types.at(tuple, lifetime)));
            self.goes_with(arm.target, written)?;
        }
        Ok(())
    }

    /// `bheap rd, rs, target`: rs is a live T@L. It goes to the target with rd : T.
    pub fn branch_if_heap(&mut self, rd: Register, rs: Register, target: Value) -> Checked<()> {
        let object = self.any_object(Value::Register(rs))?;
        self.goes_with(target, Some((rd, object)))
    }
}
