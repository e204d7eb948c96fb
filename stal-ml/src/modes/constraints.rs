//! The rules of locality, as the graph that they make of a program.

use stal_syntax::Span;

use super::escapes::Reason;
use super::graph::{Flow, Graph, NodeId};
use super::recursion::nesting_functions;
use super::rewrite::most_on_stack;
use super::{FunctionPlacement, Placement, Region};
use crate::ir::types::{ArrowId, Type, is_scalar};
use crate::ir::{
    Atom, Block, Callee, Function, FunctionId, Kind, Op, OpKind, Program, Step, Tail, TailKind, Var,
};
use crate::syntax::ast::{Locality, Modes};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To find the promises that are broken.
    Check,
    /// To find all that can go on the stack.
    Place,
    /// To do as the promises say.
    Trust,
}

/// What is promised to be local.
#[derive(Clone, Copy)]
pub enum Subject {
    Variable(FunctionId, Var),
    Result(FunctionId),
    Argument,
    ResultOfClosure,
}

pub struct Promise {
    pub node: NodeId,
    pub subject: Subject,
    pub span: Span,
}

pub struct Constraints<'p> {
    program: &'p Program,
    purpose: Purpose,
    pub graph: Graph,
    pub promises: Vec<Promise>,
    /// For each function, the node of its result, which those of its variables follow.
    first_nodes: Vec<usize>,
    /// Without an `exclave`, a function returns its own objects only if that leaves a bounded amount on the stack.
    may_keep: Vec<bool>,
}

impl<'p> Constraints<'p> {
    pub fn solve(program: &'p Program, functions: &[FunctionId], purpose: Purpose) -> Self {
        let (mut graph, count) = (Graph::default(), program.functions.all().len());
        graph.add_nodes(2 * program.arrows.len());
        let mut first_nodes = vec![usize::MAX; count];
        functions.iter().for_each(|&id| {
            first_nodes[id.index()] = graph.add_nodes(1 + program.functions[id].variables.all().len())
        });
        let may_keep = match purpose {
            Purpose::Place => nesting_functions(program, functions).into_iter().map(|nests| !nests).collect(),
            Purpose::Check | Purpose::Trust => vec![false; count],
        };
        let mut constraints = Self { program, purpose, graph, promises: Vec::new(), first_nodes, may_keep };
        for (index, written) in program.arrows.iter().enumerate() {
            let [parameter, result] = sides(ArrowId::new(index));
            constraints.promise(Some(parameter), written[0], Subject::Argument);
            constraints.promise(Some(result), written[1], Subject::ResultOfClosure);
        }
        functions.iter().for_each(|&function| Walk::function(&mut constraints, function));
        constraints.graph.solve();
        constraints
    }

    pub fn placement(&self) -> Placement {
        let supply = |node: NodeId| self.graph.nodes[node].supply;
        let function = |id: FunctionId| match self.first_nodes[id.index()] {
            usize::MAX => FunctionPlacement::default(),
            first => FunctionPlacement {
                regions: (1..=self.program.functions[id].variables.all().len())
                    .map(|offset| supply(NodeId::new(first + offset)))
                    .collect(),
                returns_local: supply(self.result(id)).is_local(),
                may_keep: self.may_keep[id.index()],
            },
        };
        let arrows = (0..self.program.arrows.len())
            .map(|index| sides(ArrowId::new(index)).map(|node| supply(node).is_local()));
        Placement {
            functions: self.program.functions.ids().map(function).collect(),
            arrows: arrows.collect(),
        }
    }

    /// A number has every mode, and so no node.
    fn node(&self, function: FunctionId, atom: Atom) -> Option<NodeId> {
        let var = atom.var().filter(|&var| !is_scalar(self.program.functions[function].variables[var].ty))?;
        Some(NodeId::new(self.first_nodes[function.index()] + 1 + var.index()))
    }

    /// A result has a node whatever its type, since its mode also says how the function returns.
    fn result(&self, function: FunctionId) -> NodeId {
        match self.program.functions[function].kind {
            Kind::Closure { ty, .. } => result_of(self.program.types.closure(ty).0),
            _ => NodeId::new(self.first_nodes[function.index()]),
        }
    }

    fn promise(&mut self, node: Option<NodeId>, modes: Modes, subject: Subject) {
        match (node, modes.locality, self.purpose) {
            (Some(_), Some((Locality::Global, span)), Purpose::Check) => {
                self.graph.limit(node, Region::GLOBAL, Reason::Promised, span)
            }
            (Some(node), Some((Locality::Local, span)), _) => {
                self.promises.push(Promise { node, subject, span });

                let own = &mut self.graph.nodes[node];
                own.is_pinned = self.purpose == Purpose::Trust;
                own.is_source |= own.is_pinned;
            }
            _ => {}
        }
    }
}

/// The nodes of the parameter and the result of an arrow.
fn sides(arrow: ArrowId) -> [NodeId; 2] {
    [0, 1].map(|side| NodeId::new(2 * arrow.index() + side))
}

fn result_of(arrows: &[ArrowId]) -> NodeId {
    sides(arrows[arrows.len() - 1])[1]
}

/// A walk through one function.
struct Walk<'c, 'p> {
    all: &'c mut Constraints<'p>,
    id: FunctionId,
    function: &'p Function,
    result: NodeId,
    region: Region,
    /// For each label, its parameters, and if it is a loop's, the region around the loop.
    labels: Vec<(&'p [Var], Option<Region>)>,
    /// The `exclave` that this place is in, if any.
    exclave: Option<Span>,
    /// For each variable, whether it is defined in an `exclave`.
    is_after_region: Vec<bool>,
}

impl<'c, 'p> Walk<'c, 'p> {
    fn function(all: &'c mut Constraints<'p>, id: FunctionId) {
        let (function, result) = (&all.program.functions[id], all.result(id));
        let (labels, is_after_region) =
            (vec![(&[][..], None); function.labels], vec![false; function.variables.all().len()]);
        let mut walk = Walk {
            all,
            id,
            function,
            result,
            region: Region::CALLER,
            labels,
            exclave: None,
            is_after_region,
        };
        for &parameter in &function.body.parameters {
            // The type of a function shows the promises about its parameters, as far as they hold after optimisation.
            if let Some(node) = walk.define(parameter).filter(|_| walk.is_asked(parameter)) {
                walk.all.graph.nodes[node].is_source |= !matches!(function.kind, Kind::Closure { .. });
            }
        }
        walk.all.promise(
            Some(result).filter(|_| !is_scalar(function.result())),
            function.result_promise,
            Subject::Result(id),
        );
        if let Kind::Closure { ty, captures } = function.kind {
            for (&arrow, &parameter) in
                walk.all.program.types.closure(ty).0.iter().zip(&function.body.parameters[captures..])
            {
                let (node, span) =
                    (walk.all.node(id, Atom::Var(parameter)), function.variables[parameter].span);
                walk.all.graph.connect(Some(sides(arrow)[0]), node, Flow::Across, Reason::Received, span);
            }
        }
        // The source has no region for a function that the compiler has made.
        if walk.all.purpose != Purpose::Check
            || !matches!(function.kind, Kind::Outlined | Kind::Closure { .. })
        {
            walk.region = Region::FUNCTION;
        }
        walk.steps(&function.body);
    }

    fn is_asked(&self, var: Var) -> bool {
        matches!(self.function.variables[var].promise.locality, Some((Locality::Local, _)))
    }

    fn define(&mut self, var: Var) -> Option<NodeId> {
        let (node, variable) = (self.all.node(self.id, Atom::Var(var))?, &self.function.variables[var]);
        let is_borrowed = variable.is_borrowed && self.all.purpose == Purpose::Check;
        self.all.graph.nodes[node].home = if is_borrowed { Region::CALLER } else { self.region };
        self.is_after_region[var.index()] = self.exclave.is_some();
        self.all.promise(Some(node), variable.promise, Subject::Variable(self.id, var));
        Some(node)
    }

    /// A new object, or the result of a call, which is in the current region unless it is global.
    fn define_here(&mut self, var: Var) -> Option<NodeId> {
        let node = self.define(var)?;
        self.all.graph.nodes[node].is_at_home = true;
        self.leave(node, self.function.variables[var].span);
        Some(node)
    }

    /// What an `exclave` puts on the stack is left there, which only a function with a local result can do. That
    /// goes for what a callee leaves too, even if its result is a number.
    fn leave(&mut self, node: NodeId, span: Span) {
        if self.exclave.is_some() && self.all.purpose != Purpose::Check {
            self.all.graph.connect(Some(node), Some(self.result), Flow::Across, Reason::Returned, span);
        }
    }

    fn uses(&mut self, operands: &[Atom], span: Span) -> Vec<Option<NodeId>> {
        let node = |&atom: &Atom| {
            let node = self.all.node(self.id, atom);
            if let Some(exclave) =
                self.exclave.filter(|_| atom.var().is_some_and(|var| !self.is_after_region[var.index()]))
            {
                self.all.graph.limit(node, Region::CALLER, Reason::UsedAfter(exclave), span);
            }
            node
        };
        operands.iter().map(node).collect()
    }

    fn block(&mut self, block: &'p Block) {
        block.parameters.iter().for_each(|&parameter| _ = self.define(parameter));
        self.steps(block);
    }

    fn steps(&mut self, block: &'p Block) {
        for step in &block.steps {
            match step {
                Step::Let(var, op) => self.operation(*var, op),
                Step::Join { label, parameters, body } => {
                    self.labels[label.0] = (parameters, None);
                    parameters.iter().for_each(|&parameter| _ = self.define(parameter));
                    self.block(body);
                }
            }
        }
        self.tail(&block.tail);
    }

    /// Passes the arguments, and gives the node of the callee's result.
    fn call(&mut self, callee: &Callee, operands: &[Atom], nodes: &[Option<NodeId>], span: Span) -> NodeId {
        let program = self.all.program;
        let Callee::Known(callee, _) = *callee else {
            let (arrows, ..) = program.types.closure(program.type_of(self.function, operands[0]));
            for (&argument, &arrow) in nodes[1..].iter().zip(arrows) {
                self.all.graph.connect(
                    argument,
                    Some(sides(arrow)[0]),
                    Flow::Across,
                    Reason::PassedToClosure,
                    span,
                );
            }
            return result_of(arrows);
        };
        self.pass(callee, nodes, Reason::PassedTo(callee), span);
        self.all.result(callee)
    }

    fn pass(&mut self, callee: FunctionId, nodes: &[Option<NodeId>], reason: Reason, span: Span) {
        for (&argument, &parameter) in nodes.iter().zip(&self.all.program.functions[callee].body.parameters) {
            self.all.graph.connect(
                argument,
                self.all.node(callee, Atom::Var(parameter)),
                Flow::Across,
                reason,
                span,
            );
        }
    }

    fn operation(&mut self, var: Var, op: &Op) {
        let (span, ty) = (self.function.variables[var].span, self.function.variables[var].ty);
        let (nodes, types) = (self.uses(&op.operands, span), &self.all.program.types);
        let own = if op.kind.allocates() || matches!(op.kind, OpKind::Call(_)) {
            self.define_here(var)
        } else {
            self.define(var)
        };
        if let Some(own) = own.filter(|_| op.kind.allocates()) {
            self.all.graph.nodes[own].is_source = true;
            if self.all.purpose == Purpose::Place && self.may_be_large(var, op) {
                self.all.graph.limit(Some(own), Region::GLOBAL, Reason::Moved, span);
            }
        }
        let graph = &mut self.all.graph;
        match &op.kind {
            OpKind::Copy => graph.connect(nodes[0], own, Flow::Within, Reason::Moved, span),
            &OpKind::Field(index)
                if types.field(self.all.program.type_of(self.function, op.operands[0]), 0, index).is_deep =>
            {
                graph.connect(nodes[0], own, Flow::Within, Reason::Read, span);
            }
            &OpKind::Make(case) => {
                for (index, &node) in nodes.iter().enumerate() {
                    match (types.field(ty, case, index), &types[ty]) {
                        (_, Type::Array(_)) => graph.limit(node, Region::GLOBAL, Reason::InArray, span),
                        (field, _) if field.is_deep => {
                            graph.connect(node, own, Flow::Held, Reason::Held, span)
                        }
                        (field, _) if field.is_mutable => {
                            graph.limit(node, Region::GLOBAL, Reason::InMutableField, span)
                        }
                        _ => graph.limit(node, Region::GLOBAL, Reason::InGlobalField, span),
                    }
                }
            }
            OpKind::Repeat => graph.limit(nodes[1], Region::GLOBAL, Reason::InArray, span),
            OpKind::Set => graph.limit(nodes[2], Region::GLOBAL, Reason::InArray, span),
            OpKind::SetField(_) => graph.limit(nodes[1], Region::GLOBAL, Reason::InMutableField, span),
            OpKind::SetGlobal(_) => graph.limit(nodes[0], Region::GLOBAL, Reason::TopLevel, span),
            OpKind::Closure(code, _) => {
                nodes
                    .iter()
                    .for_each(|&node| graph.connect(node, own, Flow::Held, Reason::Captured(*code), span));
                self.pass(*code, &nodes, Reason::Moved, span);
            }
            OpKind::Call(callee) => {
                let result = self.call(callee, &op.operands, &nodes, span);
                self.all.graph.connect(Some(result), own, Flow::Across, Reason::ResultOfCall, span);
                self.leave(result, span);
            }
            OpKind::Arithmetic(_)
            | OpKind::Builtin(_)
            | OpKind::Field(_)
            | OpKind::Length
            | OpKind::Get
            | OpKind::GetGlobal(_) => {}
        }
    }

    /// Whether an array that nothing asks to be on the stack could fill it.
    fn may_be_large(&self, var: Var, op: &Op) -> bool {
        let most = most_on_stack(self.function.variables[var].ty);
        let is_large = match (&op.kind, op.operands.first()) {
            (OpKind::Repeat, Some(&Atom::Int(length))) => length > most,
            // Its length is tested when it is made. Even a short one is too much for each level of a recursion.
            (OpKind::Repeat, _) => !self.all.may_keep[self.id.index()],
            _ => op.operands.len() as i64 > most,
        };
        is_large && !self.is_asked(var) && self.exclave.is_none()
    }

    fn tail(&mut self, tail: &'p Tail) {
        let (span, nodes, region) = (tail.span, self.uses(&tail.operands, tail.span), self.region);
        match &tail.kind {
            TailKind::Return => {
                if !self.all.may_keep[self.id.index()] {
                    self.all.graph.limit(nodes[0], Region::CALLER, Reason::ReturnedWithoutExclave, span);
                }
                self.all.graph.connect(nodes[0], Some(self.result), Flow::Across, Reason::Returned, span);
            }
            TailKind::Call(callee) => {
                nodes
                    .iter()
                    .for_each(|&node| self.all.graph.limit(node, Region::CALLER, Reason::InTailCall, span));
                let result = self.call(callee, &tail.operands, &nodes, span);
                if self.all.purpose != Purpose::Check || !is_scalar(self.function.result()) {
                    self.all.graph.connect(
                        Some(result),
                        Some(self.result),
                        Flow::Across,
                        Reason::Returned,
                        span,
                    );
                }
            }
            TailKind::Raise => self.all.graph.limit(nodes[0], Region::GLOBAL, Reason::Raised, span),
            TailKind::Jump(label) => {
                let (parameters, around_loop) = self.labels[label.0];
                self.bind(&nodes, parameters, span);
                around_loop.into_iter().for_each(|outer| {
                    nodes.iter().for_each(|&it| self.all.graph.limit(it, outer, Reason::Moved, span))
                });
            }
            TailKind::Loop(label) => {
                let body = &tail.arms[0];
                self.labels[label.0] = (&body.parameters, Some(region));
                body.parameters.iter().for_each(|&parameter| _ = self.define(parameter));
                self.bind(&nodes, &body.parameters, span);
                self.region = region.of_loop();
                self.steps(body);
                self.region = region;
            }
            TailKind::Try(callee) => {
                let (result, own) = (
                    self.call(callee, &tail.operands, &nodes, span),
                    self.define_here(tail.arms[0].parameters[0]),
                );
                self.all.graph.connect(Some(result), own, Flow::Across, Reason::Moved, span);
                self.leave(result, span);
                self.steps(&tail.arms[0]);
                self.block(&tail.arms[1]);
            }
            TailKind::Exclave => {
                let outer = self.exclave;
                (self.region, self.exclave) = (Region::CALLER, outer.or(Some(span)));
                self.block(&tail.arms[0]);
                (self.region, self.exclave) = (region, outer);
            }
            TailKind::If(_) | TailKind::Switch(_) | TailKind::Table(_) => {
                for arm in &tail.arms {
                    self.bind(&nodes, &arm.parameters, span);
                    self.block(arm);
                }
            }
        }
    }

    fn bind(&mut self, nodes: &[Option<NodeId>], parameters: &[Var], span: Span) {
        for (&node, &parameter) in nodes.iter().zip(parameters) {
            self.all.graph.connect(
                node,
                self.all.node(self.id, Atom::Var(parameter)),
                Flow::Within,
                Reason::Moved,
                span,
            );
        }
    }
}
