//! Programs from a generator that comes to believe one false thing, and then goes on to rely on it.
//!
//! A mutant seldom shows a fault that needs several steps to fit together, such as a store through one pointer
//! and a load through another. Here the steps that follow the slip are made to fit it.

use super::generator::{Generator, emit};
use super::objects::{CHAIN, Place};
use super::text::commas;
use super::types::{Access, Field, Item, Register, Shape, Type};
use super::{Rule, Step};
use crate::judge::NEXT_FILE;

const SLIPS: &[(usize, Step)] = &[
    (12, Generator::miscast),
    (1, Generator::miscast_code),
    (3, Generator::misbuild),
    (1, Generator::store_to_any_field),
    (2, Generator::trust_what_was_valid),
    (1, Generator::take_object_for_slot),
    (1, Generator::leave_out_arm),
    (1, Generator::join_without_type),
    (1, Generator::misuse_register),
    (1, Generator::misimport),
];

/// A program that is most likely ill typed, in just one place.
pub fn careless_program(seed: u64) -> String {
    let mut generator = Generator::starting(fastrand::Rng::with_seed(seed), 100);
    while generator.instructions < 40 {
        generator.point_at_top();
        generator.make_object();
        if generator.one_in(3) {
            generator.steps(1..2);
        }
        if generator.one_in(3) && generator.weighted(SLIPS)(&mut generator).is_some() {
            break;
        }
    }
    generator.use_everything();
    if let Some((frame, _)) = generator.valid_pointer() {
        generator.cut_to(frame);
    }
    generator.use_everything();
    emit!(generator, Rule::HaltOther, "halt [ns]");
    generator.declarations.join("\n") + &generator.other_file
}

impl Generator {
    fn use_everything(&mut self) {
        for register in self.state.registers.keys().copied().collect::<Vec<_>>() {
            if self.state.registers.contains_key(&register) {
                self.use_register(register);
            }
        }
    }

    /// Uses the registers in turn, so that what is stored through one is loaded through another.
    fn rely_on(&mut self, registers: &[Register]) -> Option<()> {
        let outer = self.duties.pinned.clone();
        self.duties.pinned.extend(registers);
        registers.repeat(2).into_iter().for_each(|register| _ = self.use_register(register));
        self.duties.pinned = outer;
        Some(())
    }

    /// The type with one thing wrong, at any depth.
    fn distorted(&mut self, ty: &Type) -> Type {
        match ty {
            Type::Object(_, lifetime) if !lifetime.is_empty() && self.one_in(3) => {
                ty.with_lifetime(self.random.choice(self.state.stack.stretches()).into_iter().collect())
            }
            Type::Object(Shape::Tuple(fields), lifetime) if !fields.is_empty() => {
                let (mut fields, index) = (fields.clone(), self.random.usize(..fields.len()));
                match self.random.u32(..5) {
                    0 => fields.push(Field(Access::Plain, Type::Int)),
                    1 | 2 if fields[index].0 != Access::Plain => fields[index].0 = Access::Plain,
                    _ => fields[index].1 = self.distorted(&fields[index].1),
                }
                Type::Object(Shape::Tuple(fields), lifetime.clone())
            }
            Type::Object(Shape::Array(_) | Shape::Chain(_), _) | Type::Package(_) | Type::Pointer(_) => {
                ty.map(&mut |part| self.distorted(part))
            }
            _ => self.pick(&[Type::Int, Type::Float, Type::Ns, Type::on_heap(Shape::Bytes)]),
        }
    }

    /// A value crosses one of the places where a subtype is wanted.
    fn miscast(&mut self) -> Option<()> {
        let (source, ty) = self.live_source(|ty| !matches!(ty, Type::Code(_) | Type::Routine(_)))?;
        let wrong = Some(self.distorted(&ty)).filter(|wrong| !ty.is_subtype_of(wrong))?;
        self.duties.pinned.insert(source);
        let alias = self.spare_register(false);
        match self.random.u32(..8) {
            0 => {
                let (value, package) = self.pack(source.0, &wrong, &Type::Float);
                emit!(self, Rule::Mov, "mov {alias}, {value}");
                self.set(alias, package);
            }
            1 => {
                let holder = Shape::Tuple(vec![Field(Access::Plain, wrong)]);
                emit!(self, Rule::New, "new {alias}, {holder} {{{source}}}");
                self.set(alias, Type::on_heap(holder));
            }
            2 => {
                self.push_typed(source.0, wrong);
                self.jump_with_all();
                self.pop_into(alias);
            }
            3 => {
                emit!(self, Rule::Mov, "mov {alias}, {source}");
                self.set(alias, wrong);
                self.jump_with_all();
            }
            _ => {
                emit!(self, Rule::Mov, "mov {alias}, {source} as {wrong}");
                self.set(alias, wrong);
            }
        }
        self.rely_on(&[alias, source])
    }

    fn jump_with_all(&mut self) {
        let (label, state) = (self.label("next"), self.state.clone());
        emit!(self, Rule::Jmp, "jmp {label}[{}]", commas(state.free_variables()));
        self.open_block(&label, state);
    }

    fn miscast_code(&mut self) -> Option<()> {
        let (register, _) = self.live_source(|ty| matches!(ty, Type::Object(..)))?;
        let (label, needed) = (self.label("next"), self.state.clone());
        emit!(self, Rule::Mov, "mov {register}, 1");
        self.state.registers.remove(&register);
        let offered = Type::Code(self.state.clone());
        emit!(self, Rule::Mov, "mov r77, {label}[{}] as {offered}", commas(needed.free_variables()));
        emit!(self, Rule::JmpRegister, "jmp r77");
        self.open_block(&label, needed);
        self.rely_on(&[register])
    }

    /// A new tuple lacks a value, or is on the heap and takes a lifetime into a `deep` field.
    fn misbuild(&mut self) -> Option<()> {
        let (source, ty) = self.live_source(|ty| !ty.lifetime().is_empty())?;
        let (values, access) =
            self.pick(&[("?", Access::Plain), ("", Access::Plain), (source.0, Access::Deep)]);
        let shape = Shape::Tuple(vec![Field(access, ty.without_lifetime())]);
        let tuple = self.allocate(Place::Heap, &format!("{shape} {{{values}}}"), shape);
        self.rely_on(&[tuple])
    }

    /// A field is stored to or loaded, whatever its flags say.
    fn store_to_any_field(&mut self) -> Option<()> {
        let (source, ty) = self.live_source(|ty| matches!(ty, Type::Object(Shape::Tuple(_), _)))?;
        let Type::Object(Shape::Tuple(mut fields), lifetime) = ty else { return None };
        let index = self.random.usize(..=fields.len());
        self.duties.pinned.insert(source);
        match fields.get_mut(index) {
            Some(Field(Access::Deep, field)) => {
                *field = Type::Ns;
                emit!(
                    self,
                    Rule::Mov,
                    "mov r77, {source} as {}",
                    Type::Object(Shape::Tuple(fields), lifetime)
                );
                emit!(self, Rule::St, "st r77({index}), ns");
            }
            field => {
                let field = field.map_or(Field(Access::Plain, Type::Int), |field| field.clone());
                let loaded = self.load_field(source, index, &field, &lifetime);
                self.use_register(loaded);
            }
        }
        self.rely_on(&[source])
    }

    /// A register is used after the stack has changed under it.
    fn trust_what_was_valid(&mut self) -> Option<()> {
        if self.one_in(2) {
            let (frame, _) = self.valid_pointer()?;
            self.cut_to(frame);
        } else {
            self.push_typed("1", Type::Int);
            self.point_at_top();
            emit!(self, Rule::Sst, "sst sp(0), 0.5");
            *self.state.stack.0.last_mut()? = Item::Slot(Type::Float);
        }
        let (now, register) = (self.state.clone(), self.spare_register(false));
        let is_stale = |ty: &Type| match ty {
            Type::Pointer(stack) => !now.stack.0.starts_with(&stack.0),
            _ => !now.is_live(ty),
        };
        match self.source(is_stale)? {
            (pointer, Type::Pointer(stack)) => {
                self.set(register, stack.visible_slots().first()?.clone());
                emit!(self, Rule::SldPointer, "sld {register}, {pointer}(0)");
                self.rely_on(&[register])
            }
            (object, ty) => {
                self.set(object, ty.without_lifetime());
                self.use_register(object);
                self.state.registers.remove(&object);
                Some(())
            }
        }
    }

    fn take_object_for_slot(&mut self) -> Option<()> {
        let top = self.state.stack.0.last_mut().filter(|item| matches!(item, Item::Stretch(_)))?;
        *top = Item::Slot(Type::Ns);
        let left = self.state.stack.stretches();
        self.state.registers.retain(|_, ty| ty.free_variables().is_subset(&left));
        if self.one_in(2) {
            self.jump_with_all();
        }
        self.free_down_to(self.height() - 1);
        Some(())
    }

    fn leave_out_arm(&mut self) -> Option<()> {
        let (chain, _) = self.live_source(|ty| matches!(ty, Type::Object(Shape::Chain(_), _)))?;
        let (case, label) = (self.pick(&["end", "link", "last"]), self.label("arm"));
        emit!(self, Rule::Switch, "switch r77, {chain} {{{case}: {label}}}\n{label}:");
        Some(())
    }

    fn join_without_type(&mut self) -> Option<()> {
        let (register, _) = self.live_source(|ty| matches!(ty, Type::Object(..)))?;
        let label = self.label("join");
        emit!(self, Rule::Beq, "mov r77, 1\n    beq r77, {label}");
        emit!(self, Rule::Jmp, "mov {register}, 1\n    jmp {label}\n{label}:");
        self.rely_on(&[register])
    }

    fn misuse_register(&mut self) -> Option<()> {
        let (register, ty) = self.source(|_| true)?;
        match self.random.u32(..4) {
            0 => emit!(self, Rule::Mov, "mov f2, {register}"),
            1 => emit!(self, Rule::PrintInt, "ccall print_int(r78)"),
            2 => emit!(self, Rule::PrintFloat, "ccall print_float(0.5)"),
            _ => {
                let wrong = self.pick(&[Type::Int, Type::Float]);
                self.set(register, Some(wrong).filter(|wrong| *wrong != ty)?);
                self.use_register(register);
                self.set(register, ty);
            }
        }
        Some(())
    }

    /// Another file exports an object, and disagrees about its type or about a variant.
    fn misimport(&mut self) -> Option<()> {
        let mut library = Generator { random: self.random.fork(), ..Generator::default() };
        let (variant, object, ty) = if self.one_in(2) {
            let (object, shape) = library.object(Place::Static);
            (CHAIN.into(), object, self.distorted(&Type::on_heap(shape)))
        } else {
            let ty = Type::on_heap(Shape::Chain(Type::Int.into()));
            (CHAIN.replace("<a,", "<float,"), format!("{ty}.link {{0.5, {ty}.end}}"), ty)
        };
        let others = library.declarations.concat();
        self.other_file = format!("{NEXT_FILE}{variant}{others}export shared\nshared: data {object}\n");
        self.declarations.push(format!("import shared: {ty}\n"));
        let register = self.destination(ty);
        emit!(self, Rule::Mov, "mov {register}, shared");
        self.rely_on(&[register])
    }
}
