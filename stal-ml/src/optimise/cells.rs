//! Turns a `ref`, or any mutable record, into plain variables if nothing but its own function can see it.

use hashbrown::HashSet;

use crate::ir::types::{Type, Types};
use crate::ir::{Atom, Block, Function, Op, OpKind, Step, TailKind, UNIT, Var, vars};

/// The most values that a jump may come to pass. Each needs a register.
const MOST_PASSED: usize = 128;

/// A field of a record that is being removed, and what it holds here.
#[derive(Clone, Copy)]
struct Cell {
    record: Var,
    index: usize,
    value: Atom,
}

struct Promoter<'f> {
    function: &'f mut Function,
    types: &'f mut Types,
    private: HashSet<Var>,
    /// How many cells may be in scope at once.
    room: usize,
    /// For each label, the places of the cells whose values a jump to it passes.
    passed: Vec<Vec<usize>>,
    has_changed: bool,
}

/// Gives whether it found any.
pub fn promote(function: &mut Function, types: &mut Types) -> bool {
    let mut private = HashSet::new();
    let is_record = |var: Var| matches!(types[function.variables[var].ty], Type::Data(data, _) if types.data[data].is_record);
    function.body.visit(&mut |block| {
        private.extend(
            block
                .operations()
                .filter(|(var, op)| matches!(op.kind, OpKind::Make(_)) && is_record(*var))
                .map(|(var, _)| var),
        );
    });
    function.body.visit(&mut |block| {
        let shown = block.operations().map(|(_, op)| {
            &op.operands[usize::from(matches!(op.kind, OpKind::Field(_) | OpKind::SetField(_)))..]
        });
        shown.chain([&block.tail.operands[..]]).flat_map(vars).for_each(|var| _ = private.remove(&var));
    });
    if private.is_empty() {
        return false;
    }
    let mut widest = 0;
    function.body.visit(&mut |block| widest = widest.max(block.tail.operands.len()));
    let room = MOST_PASSED.saturating_sub(widest);
    let (mut body, passed) = (std::mem::take(&mut function.body), vec![Vec::new(); function.labels]);
    let mut promoter = Promoter { function, types, private, room, passed, has_changed: false };
    promoter.block(&mut body, Vec::new());
    promoter.function.body = body;
    promoter.has_changed
}

fn place_of(cells: &[Cell], op: &Op) -> Option<usize> {
    let (OpKind::Field(index) | OpKind::SetField(index)) = op.kind else { return None };
    cells.iter().position(|cell| Atom::Var(cell.record) == op.operands[0] && cell.index == index)
}

/// The places of the cells that `body` stores to.
fn stored_in(body: &Block, cells: &[Cell]) -> Vec<usize> {
    let mut places = Vec::new();
    if !cells.is_empty() {
        body.visit(&mut |block| {
            let stores = block.operations().filter(|(_, op)| matches!(op.kind, OpKind::SetField(_)));
            places.extend(stores.filter_map(|(_, op)| place_of(cells, op)));
        });
    }
    places.sort_unstable();
    places.dedup();
    places
}

impl Promoter<'_> {
    /// Gives each of the cells at `places` a new variable, which is added to `parameters`.
    fn receive(&mut self, cells: &mut [Cell], places: &[usize], parameters: &mut Vec<Var>) {
        for &place in places {
            let var = self.function.variable_like(cells[place].record);
            let variable = &mut self.function.variables[var];
            variable.ty = self.types.fields(variable.ty, 0)[cells[place].index].ty;
            cells[place].value = Atom::Var(var);
            parameters.push(var);
        }
    }

    fn block(&mut self, block: &mut Block, mut cells: Vec<Cell>) {
        for step in &mut block.steps {
            match step {
                Step::Let(record, op)
                    if self.private.contains(record) && cells.len() + op.operands.len() <= self.room =>
                {
                    cells.extend(op.operands.iter().enumerate().map(|(index, &value)| Cell {
                        record: *record,
                        index,
                        value,
                    }));
                    self.has_changed = true;
                }
                Step::Let(_, op) => {
                    let Some(place) = place_of(&cells, op) else { continue };
                    let result = if let [_, stored] = op.operands[..] {
                        cells[place].value = stored;
                        UNIT
                    } else {
                        cells[place].value
                    };
                    *op = Op { kind: OpKind::Copy, operands: vec![result] };
                }
                Step::Join { label, parameters, body } => {
                    let places = stored_in(body, &cells);
                    self.passed[label.0].clone_from(&places);
                    self.block(body, cells.clone());
                    self.receive(&mut cells, &places, parameters);
                }
            }
        }
        let tail = &mut block.tail;
        if let TailKind::Loop(label) = tail.kind {
            self.passed[label.0] = stored_in(&tail.arms[0], &cells);
        }
        if let TailKind::Jump(label) | TailKind::Loop(label) = tail.kind {
            let places = self.passed[label.0].clone();
            tail.operands.extend(places.iter().map(|&place| cells[place].value));
            tail.arms.iter_mut().for_each(|body| self.receive(&mut cells, &places, &mut body.parameters));
        }
        tail.arms.iter_mut().for_each(|arm| self.block(arm, cells.clone()));
    }
}
