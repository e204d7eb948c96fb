//! Puts functions and blocks together.

use hashbrown::HashMap;

use super::Lowering;
use super::types::Substitution;
use crate::Compiled;
use crate::ir::types::{BYTES, INT, Ty};
use crate::ir::{Atom, Block, Contents, Function, Label, Op, OpKind, Step, Tail, TailKind, Test, Var};
use crate::primitives::Arithmetic;
use crate::typing::tree::VariableId;

/// The steps of work that a function counts for, besides its contents.
const FUNCTION_STEPS: usize = 32;
/// The same for a variable, which comes with an operation.
const VARIABLE_STEPS: usize = 4;

/// The function that is under way.
#[derive(Default)]
pub struct Builder {
    pub function: Function,
    /// Those of the innermost block.
    pub steps: Vec<Step>,
    pub atoms: HashMap<VariableId, Atom>,
    pub substitution: Substitution,
}

/// Where the value of an expression goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    Return,
    Jump(Label),
}

impl Lowering<'_> {
    /// `body` gives the parameters, and the tail after the steps that it adds.
    pub fn build(
        &mut self,
        function: Function,
        substitution: Substitution,
        body: impl FnOnce(&mut Self) -> Compiled<(Vec<Var>, Tail)>,
    ) -> Compiled<Function> {
        let outer =
            std::mem::replace(&mut self.current, Builder { function, substitution, ..Builder::default() });
        let (parameters, tail) = body(self)?;
        let Builder { function, steps, .. } = std::mem::replace(&mut self.current, outer);
        self.spend(FUNCTION_STEPS + VARIABLE_STEPS * function.variables.all().len())?;
        Ok(Function { body: Block { parameters, steps, tail }, ..function })
    }

    /// A function that is the compiler's own, and is not polymorphic.
    pub fn derive<const N: usize>(
        &mut self,
        name: &str,
        (parameters, result): ([Ty; N], Ty),
        body: impl FnOnce(&mut Self, [Atom; N]) -> Compiled<Tail>,
    ) -> Compiled<Function> {
        parameters.iter().try_for_each(|&ty| self.within_depth(ty).map(drop))?;
        let header =
            Function { name: name.into(), is_library: true, result: Some(result), ..Function::default() };
        self.build(header, Substitution::default(), |lowering| {
            let parameters = parameters.map(|ty| lowering.variable(ty));
            Ok((parameters.into(), body(lowering, parameters.map(Atom::Var))?))
        })
    }

    pub fn variable(&mut self, ty: Ty) -> Var {
        self.current.function.new_variable(ty, self.current_span())
    }

    pub fn current_span(&self) -> stal_syntax::Span {
        if self.current.function.is_library { crate::prelude::NOWHERE } else { self.span }
    }

    /// A new variable, for the source's `variable` to mean.
    pub fn declare(&mut self, variable: VariableId) -> Compiled<Var> {
        let typed = &self.typed.variables[variable];
        let ty = self.ty(typed.ty)?;
        let var = self.current.function.new_variable(ty, typed.span);
        self.current.function.variables[var].name = typed.name.as_str().into();
        self.current.atoms.insert(variable, Atom::Var(var));
        Ok(var)
    }

    pub fn label(&mut self) -> Label {
        self.current.function.new_label()
    }

    pub fn op(&mut self, ty: Ty, kind: OpKind, operands: Vec<Atom>) -> Atom {
        let var = self.variable(ty);
        self.current.steps.push(Step::Let(var, Op { kind, operands }));
        Atom::Var(var)
    }

    pub fn add(&mut self, left: Atom, right: i64) -> Atom {
        self.op(INT, OpKind::Arithmetic(Arithmetic::Add), vec![left, Atom::Int(right)])
    }

    pub fn string(&mut self, bytes: impl Into<Vec<u8>>) -> Atom {
        self.program.constant(BYTES, Contents::String(bytes.into()))
    }

    pub fn block(
        &mut self,
        parameters: Vec<Var>,
        body: impl FnOnce(&mut Self) -> Compiled<Tail>,
    ) -> Compiled<Block> {
        let outer = std::mem::take(&mut self.current.steps);
        let tail = body(self)?;
        Ok(Block { parameters, steps: std::mem::replace(&mut self.current.steps, outer), tail })
    }

    /// Adds a step that runs `body`, which may jump to the label to go on after it.
    pub fn join(
        &mut self,
        parameters: Vec<Var>,
        body: impl FnOnce(&mut Self, Label) -> Compiled<Tail>,
    ) -> Compiled<()> {
        let label = self.label();
        let body = self.block(Vec::new(), |lowering| body(lowering, label))?;
        self.current.steps.push(Step::Join { label, parameters, body });
        Ok(())
    }

    /// The value that `body` sends to its destination.
    pub fn joined(
        &mut self,
        ty: Ty,
        body: impl FnOnce(&mut Self, Destination) -> Compiled<Tail>,
    ) -> Compiled<Atom> {
        let var = self.variable(ty);
        self.join(vec![var], |lowering, label| body(lowering, Destination::Jump(label)))
            .map(|()| Atom::Var(var))
    }

    /// A loop over variables of the same types as their `first` values.
    pub fn repeat<const N: usize>(
        &mut self,
        first: [Atom; N],
        body: impl FnOnce(&mut Self, Label, [Atom; N]) -> Compiled<Tail>,
    ) -> Compiled<Tail> {
        let (label, parameters) = (self.label(), first.map(|atom| self.variable(self.type_of(atom))));
        let body =
            self.block(parameters.into(), |lowering| body(lowering, label, parameters.map(Atom::Var)))?;
        Ok(Tail { span: self.current_span(), ..Tail::new(TailKind::Loop(label), first.into(), vec![body]) })
    }

    /// Adds a step that leaves by `exit` if the test holds, and else goes on.
    pub fn leave_if(&mut self, test: Test, operands: [Atom; 2], exit: Tail) -> Compiled<()> {
        self.join(Vec::new(), |_, label| {
            Ok(Tail::branch(test, operands, exit, Tail::jump(label, Vec::new())))
        })
    }

    pub fn send(&self, atom: Atom, destination: Destination) -> Tail {
        let tail = match destination {
            Destination::Return => Tail::returning(atom),
            Destination::Jump(label) => Tail::jump(label, vec![atom]),
        };
        Tail { span: self.current_span(), ..tail }
    }

    pub fn raise(&self, exception: Atom) -> Tail {
        Tail { span: self.current_span(), ..Tail::new(TailKind::Raise, vec![exception], Vec::new()) }
    }
}
