//! Finds the top-level values that are known before the program starts.

use hashbrown::HashMap;

use super::census::Census;
use crate::ir::types::Type;
use crate::ir::{Atom, Contents, FunctionId, GlobalId, Op, OpKind, Program, Static, Step, vars};

/// Takes out of an initialiser each store of a constant, or of a new mutable record of constants.
pub fn find_constants(
    program: &mut Program,
    initialiser: FunctionId,
    constants: &mut HashMap<GlobalId, Atom>,
) {
    let function = &mut program.functions[initialiser];
    let (census, mut kept) = (Census::of(function), Vec::new());
    for step in std::mem::take(&mut function.body.steps) {
        let Step::Let(_, Op { kind: OpKind::SetGlobal(global), operands }) = &step else {
            kept.push(step);
            continue;
        };
        let (value, declared) = (operands[0], &program.globals[*global]);
        match kept.last() {
            _ if value.var().is_none() => _ = constants.insert(*global, value),
            Some(Step::Let(made, Op { kind: OpKind::Make(0), operands }))
                if value == Atom::Var(*made)
                    && census.uses(value) == 1
                    && vars(operands).next().is_none()
                    && matches!(program.types[declared.ty], Type::Data(..) | Type::Array(_)) =>
            {
                let cell = Static {
                    ty: declared.ty,
                    contents: Contents::Cell(declared.name.clone(), operands.clone()),
                };
                constants.insert(*global, Atom::Static(program.statics.push(cell)));
                kept.pop();
            }
            _ => kept.push(step),
        }
    }
    function.body.steps = kept;
}
