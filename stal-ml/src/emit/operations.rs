//! Writes the operations other than calls.

use super::frames::Item;
use super::function::{Environment, Writer};
use super::names::{SQUARE, applied};
use super::registers::Register;
use crate::Compiled;
use crate::ir::types::{Field, Ty};
use crate::ir::{Atom, FunctionId, Op, OpKind, Var};

impl Writer<'_, '_> {
    /// An instruction that sets `var`.
    fn set(&mut self, var: Var, dying: &[Var], mnemonic: &str, operands: &str) -> Compiled<()> {
        let register = self.define(var, dying)?;
        self.line_for(Some(var), format_args!("{mnemonic} {register}, {operands}"));
        Ok(())
    }

    /// An instruction that sets nothing.
    fn perform(&mut self, dying: &[Var], instruction: std::fmt::Arguments) {
        self.line(instruction);
        self.busy.clear();
        self.state.forget(|var| dying.contains(&var));
    }

    /// The operands of an instruction whose first must be a register, and whose last is where to go if it `can_fail`.
    pub fn register_and_values(&mut self, operands: &[Atom], can_fail: bool) -> Compiled<String> {
        let (values, failure) = operands.split_at(operands.len() - usize::from(can_fail));
        let mut texts = self.operands(values)?;
        texts[0] = self.in_register(values[0])?.to_string();
        texts.extend(failure.iter().map(|&exception| self.module.raiser(exception)));
        Ok(texts.join(", "))
    }

    /// A register with the tuple of the fields of `whole`.
    fn fields_of(&mut self, whole: Atom) -> Compiled<Register> {
        let register = self.in_register(whole)?;
        let Some(case) = self.module.types.case(self.type_of(whole), 0) else { return Ok(register) };
        let (fields, label) = (self.free_register(false)?, self.local_labels.local("fields", ""));
        self.line(format_args!("switch {fields}, {register} {{{case}: {label}}}"));
        self.place_label(&label);
        Ok(fields)
    }

    pub fn operation(&mut self, var: Var, op: &Op, dying: &[Var]) -> Compiled<()> {
        let (ty, operands) = (self.type_of(Atom::Var(var)), &op.operands[..]);
        match &op.kind {
            OpKind::Call(callee) => return self.call(var, callee, operands, dying),
            OpKind::Closure(code, types) => return self.closure(var, *code, types, operands, dying),
            OpKind::Copy => {
                return self.operand(operands[0]).and_then(|value| self.set(var, dying, "mov", &value));
            }
            OpKind::Arithmetic(operation) => {
                let text = match *operands {
                    [left, right @ Atom::Var(last)]
                        if operation.commutes()
                            && dying.contains(&last)
                            && left.var().is_none_or(|it| !dying.contains(&it)) =>
                    {
                        self.register_and_values(&[right, left], false)?
                    }
                    [left, right] if operation.commutes() && left.var().is_none() => {
                        self.register_and_values(&[right, left], false)?
                    }
                    _ => self.register_and_values(operands, operands.len() == 3)?,
                };
                return self.set(var, dying, operation.mnemonic(), &text);
            }
            OpKind::Builtin(builtin) => {
                let call = format!("{}({})", builtin.name(), self.operands(operands)?.join(", "));
                if builtin.signature().1.is_some() {
                    return self.set(var, dying, "ccall", &call);
                }
                self.perform(dying, format_args!("ccall {call}"));
            }
            OpKind::Make(_) | OpKind::Repeat => {
                let values = self.operands(operands)?.join(", ");
                let object = match op.kind {
                    OpKind::Make(case) => format!("{} {{{values}}}", self.module.types.object(ty, case)),
                    _ => format!("{} [{values}]", self.module.types.text(ty)),
                };
                let register = self.define(var, dying)?;
                self.allocate(var, register, &object, false);
            }
            OpKind::Field(index) => {
                return self
                    .fields_of(operands[0])
                    .and_then(|it| self.set(var, dying, "ld", &format!("{it}({index})")));
            }
            OpKind::SetField(index) => {
                let (value, fields) = (self.operand(operands[1])?, self.fields_of(operands[0])?);
                self.perform(dying, format_args!("st {fields}({index}), {value}"));
            }
            OpKind::Length => {
                return self
                    .register_and_values(operands, false)
                    .and_then(|text| self.set(var, dying, "alen", &text));
            }
            OpKind::Get => {
                return self
                    .register_and_values(operands, true)
                    .and_then(|text| self.set(var, dying, "ald", &text));
            }
            OpKind::Set => {
                let text = self.register_and_values(operands, true)?;
                self.perform(dying, format_args!("ast {text}"));
            }
            OpKind::GetGlobal(global) | OpKind::SetGlobal(global) => {
                let (values, cell, label) =
                    (self.operands(operands)?, self.free_register(false)?, self.module.global(*global));
                self.line(format_args!("mov {cell}, {label}"));
                let Some(value) = values.first() else {
                    return self.set(var, dying, "ld", &format!("{cell}(0)"));
                };
                self.perform(dying, format_args!("st {cell}(0), {value}"));
            }
        }
        Ok(())
    }

    /// Makes an object where `var` belongs. Gives its lifetime, as it is written after a type.
    fn allocate(&mut self, var: Var, register: Register, object: &str, is_environment: bool) -> String {
        if !self.placement.region(Atom::Var(var)).is_local() {
            self.line_for(Some(var).filter(|_| !is_environment), format_args!("new {register}, {object}"));
            return String::new();
        }
        self.prepare_for_objects();
        // It has its register already, but is not older than itself.
        self.state.frames.last_mut().into_iter().for_each(|top| top.elders.retain(|&elder| elder != var));
        let space = self
            .local_types
            .local(if is_environment { "environment" } else { &self.function.variables[var].name }, "object");
        self.line(format_args!("snew [{space}, {register}], {object}"));
        self.note_pushed([Item::Space(space.clone())]);
        format!("@{space}")
    }

    fn closure(
        &mut self,
        var: Var,
        code: FunctionId,
        types: &[Ty],
        held: &[Atom],
        dying: &[Var],
    ) -> Compiled<()> {
        let (ty, values) = (self.type_of(Atom::Var(var)), self.operands(held)?.join(", "));
        let (register, environment) = (self.define(var, dying)?, self.module.environment(code));
        let texts = &mut self.module.types;
        let (hidden, value) = match environment {
            Environment::Nothing => ("int".into(), "0".into()),
            Environment::Value(ty) => {
                let ty = texts.table.substitute(ty, types);
                (texts.text(ty).to_string(), values)
            }
            Environment::Tuple(mut fields) => {
                fields
                    .iter_mut()
                    .for_each(|field: &mut Field| field.ty = texts.table.substitute(field.ty, types));
                let tuple = texts.tuple(&fields);
                self.allocate(var, register, &format!("{tuple} {{{values}}}"), true);
                (tuple, register.to_string())
            }
        };
        let code = applied(&self.module.label_of(code), SQUARE, &self.module.types.texts(types));
        let object = format!("{} {{{code}, {value}}}", self.module.types.open_closure(ty, &hidden));
        let (lifetime, ty) = (self.allocate(var, register, &object, false), self.module.types.text(ty));
        self.line(format_args!("mov {register}, pack [{hidden}, {register}] as {ty}{lifetime}"));
        Ok(())
    }
}
