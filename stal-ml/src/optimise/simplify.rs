//! Copies a function, and on the way puts constants for variables, drops dead branches and removes needless joins.
//! Inlining is the same copying, from another function.

use hashbrown::HashMap;
use stal_syntax::Span;
use stal_syntax::table::Table;

use super::Knowledge;
use super::census::{Census, is_trivial};
use crate::ir::types::Ty;
use crate::ir::{
    Atom, Block, Callee, Function, FunctionId, Label, Op, OpKind, Program, Step, Tail, TailKind, Test, UNIT,
    Var,
};

/// How deep the code after joins may be moved into their bodies. A long sequence would otherwise nest without end.
const DEEPEST_MOVE: usize = 256;

/// What a jump to a label of the original becomes.
#[derive(Clone)]
enum Target<'f> {
    /// A jump, with those of its operands that are marked, or all if none has a mark.
    Label(Label, &'f [bool]),
    /// The code after the join.
    Inline(&'f [Var], &'f [Step], &'f Tail),
    /// A test of its operand, which is all that the code after the join starts with.
    Branch(Test, Atom, [Label; 2]),
}

/// A function that is being copied.
pub struct Original<'f> {
    pub function: &'f Function,
    pub census: &'f Census,
    atoms: Vec<Atom>,
    targets: Vec<Option<Target<'f>>>,
    /// For its type parameters, if it is being inlined.
    types: Option<(Vec<Ty>, HashMap<Ty, Ty>)>,
    /// Where its result goes, if not back to a caller.
    pub exit: Option<Label>,
    /// For a function of the library that is being inlined, the call that its code counts as.
    pub site: Option<Span>,
}

impl<'f> Original<'f> {
    pub fn new(
        function: &'f Function,
        census: &'f Census,
        types: Option<Vec<Ty>>,
        exit: Option<Label>,
    ) -> Self {
        let (atoms, targets) = (vec![UNIT; function.variables.all().len()], vec![None; function.labels]);
        Self {
            function,
            census,
            atoms,
            targets,
            types: types.map(|types| (types, HashMap::new())),
            exit,
            site: None,
        }
    }

    fn atom(&self, simplifier: &mut Simplifier, atom: Atom) -> Atom {
        match atom {
            Atom::Var(var) => self.atoms[var.index()],
            Atom::Bare(ty, case) if let Some((types, _)) = &self.types => {
                Atom::Bare(simplifier.program.types.substitute(ty, types), case)
            }
            constant => constant,
        }
    }
}

pub struct Simplifier<'f> {
    /// Its functions have been taken out, to be read while the rest changes.
    pub program: &'f mut Program,
    pub functions: &'f Table<Function>,
    pub known: &'f Knowledge,
    pub copy: Function,
    /// How many variables the function had.
    pub size_before: usize,
    /// Those of the innermost block.
    pub steps: Vec<Step>,
    /// The operations that made objects and closures.
    pub made: HashMap<Var, Op>,
    /// The closures that the function itself makes, and uses once.
    pub used_once: Vec<Var>,
    jumps: Vec<usize>,
    /// How many functions are being inlined, one in another.
    pub depth: usize,
    /// How many blocks are being copied, one in another.
    nesting: usize,
    pub is_in_loop: bool,
    is_in_exclave: bool,
    pub has_changed: bool,
}

/// Gives whether another round may find more to do.
pub fn simplify(program: &mut Program, id: FunctionId, known: &Knowledge) -> bool {
    let mut functions = std::mem::take(&mut program.functions);
    let function = &functions[id];
    let census = Census::of(function);
    let header = Function {
        name: function.name.clone(),
        variables: Table::default(),
        labels: 0,
        body: Block::default(),
        ..*function
    };
    let mut simplifier = Simplifier {
        program,
        functions: &functions,
        known,
        copy: header,
        size_before: function.variables.all().len(),
        steps: Vec::new(),
        made: HashMap::new(),
        used_once: Vec::new(),
        jumps: Vec::new(),
        depth: 0,
        nesting: 0,
        is_in_loop: false,
        is_in_exclave: false,
        has_changed: false,
    };
    let body = simplifier.block(&mut Original::new(function, &census, None, None), &function.body);
    let Simplifier { copy, has_changed, .. } = simplifier;
    functions[id] = Function { body, ..copy };
    program.functions = functions;
    has_changed
}

impl<'f> Simplifier<'f> {
    fn ty(&mut self, from: &mut Original, ty: Ty) -> Ty {
        from.types.as_mut().map_or(ty, |(types, done)| self.program.types.substitute_with(ty, types, done))
    }

    fn types(&mut self, from: &mut Original, types: &[Ty]) -> Vec<Ty> {
        types.iter().map(|&ty| self.ty(from, ty)).collect()
    }

    fn callee(&mut self, from: &mut Original, callee: &Callee) -> Callee {
        match callee {
            Callee::Known(function, types) => Callee::Known(*function, self.types(from, types)),
            Callee::Closure => Callee::Closure,
        }
    }

    fn atoms(&mut self, from: &Original, atoms: &[Atom]) -> Vec<Atom> {
        atoms.iter().map(|&atom| from.atom(self, atom)).collect()
    }

    /// A new variable, for one of the original's.
    fn define(&mut self, from: &mut Original, var: Var) -> Var {
        let mut variable = from.function.variables[var].clone();
        variable.ty = self.ty(from, variable.ty);
        variable.span = from.site.unwrap_or(variable.span);
        let copy = self.copy.variables.push(variable);
        from.atoms[var.index()] = Atom::Var(copy);
        copy
    }

    pub fn bind(&mut self, from: &mut Original, vars: &[Var], atoms: &[Atom]) {
        for (&var, &atom) in vars.iter().zip(atoms) {
            from.atoms[var.index()] = atom;
            // A name from the function itself says more than one from a function that it calls.
            let name = &from.function.variables[var].name;
            if let Some(own) = atom.var().map(|own| &mut self.copy.variables[own].name)
                && own.is_empty()
                && (from.types.is_none() || !from.function.is_library)
            {
                own.clone_from(name);
            }
        }
    }

    pub fn label(&mut self) -> Label {
        self.jumps.push(0);
        self.copy.new_label()
    }

    fn jump(&mut self, label: Label, operands: Vec<Atom>) -> Tail {
        self.jumps[label.0] += 1;
        Tail::jump(label, operands)
    }

    pub fn nested(&mut self, parameters: Vec<Var>, body: impl FnOnce(&mut Self) -> Tail) -> Block {
        let outer = std::mem::take(&mut self.steps);
        let tail = body(self);
        Block { parameters, steps: std::mem::replace(&mut self.steps, outer), tail }
    }

    fn block(&mut self, from: &mut Original<'f>, block: &'f Block) -> Block {
        let parameters = block.parameters.iter().map(|&var| self.define(from, var)).collect();
        self.nested(parameters, |simplifier| simplifier.run(from, &block.steps, &block.tail))
    }

    /// Goes on with `block` in the current one.
    pub fn enter(&mut self, from: &mut Original<'f>, block: &'f Block, arguments: &[Atom]) -> Tail {
        self.has_changed = true;
        self.bind(from, &block.parameters, arguments);
        self.run(from, &block.steps, &block.tail)
    }

    /// Adds a join for `body`, if it needs one. Gives the tail of a body that never comes to it.
    fn close(&mut self, from: &mut Original, label: Label, parameters: &[Var], body: Block) -> Option<Tail> {
        let is_last = body.tail.kind == TailKind::Jump(label);
        if self.jumps[label.0] > usize::from(is_last) {
            self.has_changed |=
                self.jumps[label.0] == 1 && !body.any(&|block| matches!(block.tail.kind, TailKind::Loop(_)));
            let parameters = parameters.iter().map(|&var| self.define(from, var)).collect();
            self.steps.push(Step::Join { label, parameters, body });
            return None;
        }
        self.steps.extend(body.steps);
        if is_last {
            self.bind(from, parameters, &body.tail.operands);
        }
        (!is_last).then_some(body.tail)
    }

    fn run(&mut self, from: &mut Original<'f>, steps: &'f [Step], tail: &'f Tail) -> Tail {
        self.nesting += 1;
        let tail = self.copy_steps(from, steps, tail);
        self.nesting -= 1;
        tail
    }

    fn copy_steps(&mut self, from: &mut Original<'f>, mut steps: &'f [Step], tail: &'f Tail) -> Tail {
        while let Some(step) = steps.split_off_first() {
            let ended = match step {
                Step::Let(var, op) => self.operation(from, *var, op),
                Step::Join { label, parameters, body } => {
                    let jumps = from.census.jumps(*label);
                    let may_move = jumps.count == 1 && !jumps.leave_loop && self.nesting < DEEPEST_MOVE;
                    if may_move || is_trivial(steps, &tail.kind) {
                        from.targets[label.0] = Some(Target::Inline(parameters, steps, tail));
                        return self.enter(from, body, &[]);
                    }
                    if let ([], TailKind::If(test), [parameter], &[tested, against @ Atom::Int(_)]) =
                        (steps, &tail.kind, &parameters[..], &tail.operands[..])
                        && jumps.pass_constant
                        && tested == Atom::Var(*parameter)
                        && from.census.uses(tested) == 1
                    {
                        let labels = [self.label(), self.label()];
                        from.targets[label.0] = Some(Target::Branch(*test, against, labels));
                        return self.thread(from, body, labels, &tail.arms);
                    }
                    let copy = self.label();
                    from.targets[label.0] = Some(Target::Label(copy, &[]));
                    let body = self.block(from, body);
                    self.close(from, copy, parameters, body)
                }
            };
            if let Some(tail) = ended {
                return tail;
            }
        }
        self.tail(from, tail)
    }

    /// `body`, and then each of `arms` as the code after a join.
    fn thread(
        &mut self,
        from: &mut Original<'f>,
        body: &'f Block,
        labels: [Label; 2],
        arms: &'f [Block],
    ) -> Tail {
        let first = self.nested(Vec::new(), |simplifier| {
            let body = simplifier.block(from, body);
            simplifier
                .close(from, labels[0], &[], body)
                .unwrap_or_else(|| simplifier.enter(from, &arms[0], &[]))
        });
        self.close(from, labels[1], &[], first).unwrap_or_else(|| self.enter(from, &arms[1], &[]))
    }

    /// Gives a tail if the operation never ends.
    fn operation(&mut self, from: &mut Original<'f>, var: Var, op: &'f Op) -> Option<Tail> {
        let kind = match &op.kind {
            OpKind::Call(callee) => OpKind::Call(self.callee(from, callee)),
            OpKind::Closure(code, types) => OpKind::Closure(*code, self.types(from, types)),
            other => other.clone(),
        };
        let (mut copy, ty) = (
            Op { kind, operands: self.atoms(from, &op.operands) },
            self.ty(from, from.function.variables[var].ty),
        );
        if let Some(atom) = self.fold(&mut copy, ty) {
            self.has_changed = true;
            self.bind(from, &[var], &[atom]);
            return None;
        }
        if let OpKind::Call(callee) = &copy.kind
            && let Some(inlined) = self.worth_inlining(from, callee, &copy.operands, false)
        {
            let exit = self.label();
            let site = from.site.unwrap_or(from.function.variables[var].span);
            let body = self.nested(Vec::new(), |simplifier| simplifier.inline(inlined, Some(exit), site));
            return self.close(from, exit, &[var], body);
        }
        let own = self.define(from, var);
        if matches!(copy.kind, OpKind::Make(_) | OpKind::Closure(..)) {
            self.made.insert(own, copy.clone());
        }
        if matches!(copy.kind, OpKind::Closure(..))
            && self.depth == 0
            && from.census.uses(Atom::Var(var)) == 1
        {
            self.used_once.push(own);
        }
        self.steps.push(Step::Let(own, copy));
        None
    }

    fn tail(&mut self, from: &mut Original<'f>, tail: &'f Tail) -> Tail {
        let (mut operands, span) = (self.atoms(from, &tail.operands), from.site.unwrap_or(tail.span));
        let kind = match (&tail.kind, from.exit) {
            (TailKind::Return, Some(exit)) => return self.jump(exit, operands),
            (TailKind::Jump(label), _) => return self.go_to(from, *label, operands),
            (TailKind::Loop(label), _) => return self.repeat(from, *label, &tail.arms[0], operands),
            (TailKind::Call(callee), exit) => {
                let callee = self.callee(from, callee);
                if let Some(inlined) = self.worth_inlining(from, &callee, &operands, exit.is_none()) {
                    return self.inline(inlined, exit, span);
                }
                let Some(exit) = exit else {
                    return Tail { span, ..Tail::new(TailKind::Call(callee), operands, Vec::new()) };
                };
                let ty = self.ty(from, from.function.result());
                let result = self.copy.new_variable(ty, span);
                self.steps.push(Step::Let(result, Op { kind: OpKind::Call(callee), operands }));
                return self.jump(exit, vec![Atom::Var(result)]);
            }
            (TailKind::Try(callee), _) => {
                let callee = self.callee(from, callee);
                TailKind::Try(self.bypass(callee, &mut operands))
            }
            (TailKind::Exclave, None) if self.known.keeps_exclaves && !self.is_in_exclave => {
                self.is_in_exclave = true;
                let body = self.block(from, &tail.arms[0]);
                self.is_in_exclave = false;
                return Tail::new(TailKind::Exclave, operands, vec![body]);
            }
            (TailKind::Exclave, _) => return self.enter(from, &tail.arms[0], &[]),
            (kind, _) => kind.clone(),
        };
        if let Some(arm) = self.known_arm(&kind, &operands) {
            // The fields of a known case are found through the value itself.
            return self.enter(from, &tail.arms[arm], &operands);
        }
        Tail { kind, operands, arms: tail.arms.iter().map(|arm| self.block(from, arm)).collect(), span }
    }

    fn go_to(&mut self, from: &mut Original<'f>, label: Label, mut operands: Vec<Atom>) -> Tail {
        match from.targets[label.0].clone().expect("a label is in scope where it is used") {
            Target::Label(label, marks) => {
                let mut marks = marks.iter();
                operands.retain(|_| marks.next() != Some(&false));
                self.jump(label, operands)
            }
            Target::Inline(parameters, steps, tail) => {
                self.bind(from, parameters, &operands);
                self.run(from, steps, tail)
            }
            Target::Branch(test, against, labels) => {
                match self.known_arm(&TailKind::If(test), &[operands[0], against]) {
                    Some(arm) => self.jump(labels[arm], Vec::new()),
                    None => Tail::branch(
                        test,
                        [operands[0], against],
                        self.jump(labels[0], Vec::new()),
                        self.jump(labels[1], Vec::new()),
                    ),
                }
            }
        }
    }

    /// A loop, less the parameters that never change.
    fn repeat(&mut self, from: &mut Original<'f>, label: Label, body: &'f Block, first: Vec<Atom>) -> Tail {
        let jumps = from.census.jumps(label);
        if jumps.count == 0 {
            return self.enter(from, body, &first);
        }
        let (copy, mut parameters, mut operands) = (self.label(), Vec::new(), Vec::new());
        from.targets[label.0] = Some(Target::Label(copy, &jumps.varying));
        for ((&var, atom), &varies) in body.parameters.iter().zip(first).zip(&jumps.varying) {
            if varies {
                parameters.push(self.define(from, var));
                operands.push(atom);
            } else {
                self.has_changed = true;
                self.bind(from, &[var], &[atom]);
            }
        }
        let was_in_loop = std::mem::replace(&mut self.is_in_loop, true);
        let body = self.nested(parameters, |simplifier| simplifier.run(from, &body.steps, &body.tail));
        self.is_in_loop = was_in_loop;
        Tail::new(TailKind::Loop(copy), operands, vec![body])
    }
}
