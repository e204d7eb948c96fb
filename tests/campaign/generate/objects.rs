//! Making and using tuples, arrays, bytes and variants.

use super::Rule;
use super::control::Arm;
use super::generator::{Generator, emit};
use super::text::commas;
use super::types::{Access, Field, Item, Register, Shape, Type, Variable, Variables};

pub const CHAIN: &str = "variant chain(a) { end, link: <a, deep chain(a)>, stop, last: <deep a> }\n";

/// Every array has at least this many elements, so that most accesses do not trap.
const SHORTEST_ARRAY: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Heap,
    Stack,
    Static,
}

impl Generator {
    fn content(&mut self, place: Place) -> (String, Type) {
        if place == Place::Static { self.constant() } else { self.any_value() }
    }

    /// The type of a deep field that takes this value.
    pub fn deep_type(&mut self, place: Place, ty: Type) -> Type {
        if place != Place::Stack || ty.lifetime().is_empty() || !self.state.is_live(&ty) {
            return ty;
        }
        self.note(Rule::DeepFieldOnStack);
        ty.without_lifetime()
    }

    fn field(&mut self, place: Place) -> (String, Field) {
        let (value, ty) = self.content(place);
        match self.random.u32(..8) {
            0 => {
                self.note(Rule::ValueUninitialised);
                ("?".to_string(), Field(Access::Uninitialised, ty))
            }
            1..4 => (value, Field(Access::Deep, self.deep_type(place, ty))),
            _ => (value, Field(Access::Plain, ty)),
        }
    }

    fn case(&mut self, place: Place) -> (String, Shape) {
        let is_chain = |ty: &Type| matches!(ty, Type::Object(Shape::Chain(_), _));
        if place != Place::Static
            && let Some((tail, ty)) = self.live_source(is_chain)
            && let Type::Object(Shape::Chain(element), lifetime) = self.deep_type(place, ty)
            && lifetime.is_empty()
            && let Some(head) = self.value_of(&element)
        {
            return (format!(".link {{{head}, {tail}}}"), Shape::Chain(element));
        }
        let (value, ty) = self.content(place);
        if self.one_in(4) {
            return (format!(".last {{{value}}}"), Shape::Chain(self.deep_type(place, ty).into()));
        }
        self.note(Rule::ValueBareCase);
        (format!(".link {{{value}, chain({ty}).end}}"), Shape::Chain(ty.into()))
    }

    /// The text of an object, as `new`, `snew` and `data` take it.
    pub fn object(&mut self, place: Place) -> (String, Shape) {
        let (rule, (contents, shape)) = match self.random.u32(..12) {
            0 => {
                let text = self.pick(&[r#" "ab""#, r#" "stack\n""#, r#" "\x41 and eight more""#]);
                (Rule::ObjectString, (text.to_string(), Shape::Bytes))
            }
            1..4 => {
                let length = self.random.usize(SHORTEST_ARRAY..10).to_string();
                let length = if place != Place::Static && self.one_in(2) { self.length() } else { length };
                let (value, ty) = self.content(place);
                let shape =
                    if ty == Type::Int && self.one_in(2) { Shape::Bytes } else { Shape::Array(ty.into()) };
                match self.one_in(2) && length.parse::<usize>().is_ok() {
                    true => {
                        (Rule::ObjectElements, (format!(" {{{}}}", commas([&value; SHORTEST_ARRAY])), shape))
                    }
                    false => (Rule::ObjectFilled, (format!(" [{length}, {value}]"), shape)),
                }
            }
            4..7 => (Rule::ObjectCase, self.case(place)),
            _ => {
                let count = self.pick(&[0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4]);
                let (values, fields): (Vec<_>, _) = (0..count).map(|_| self.field(place)).unzip();
                (Rule::ObjectTuple, (format!(" {{{}}}", commas(values)), Shape::Tuple(fields)))
            }
        };
        self.note(rule);
        (format!("{shape}{contents}"), shape)
    }

    fn length(&mut self) -> String {
        let register = self.masked(7);
        emit!(self, Rule::Add, "add {register}, {register}, {SHORTEST_ARRAY}");
        register.to_string()
    }

    pub fn choose_place(&mut self) -> Place {
        if self.duties.slots_only || self.one_in(3) { Place::Heap } else { Place::Stack }
    }

    pub fn allocate(&mut self, place: Place, object: &str, shape: Shape) -> Register {
        if place == Place::Heap {
            let register = self.destination(Type::on_heap(shape));
            emit!(self, Rule::New, "new {register}, {object}");
            return register;
        }
        let space = Variable::Stack(self.number());
        self.state.stack.0.push(Item::Stretch(space));
        let register = self.destination(Type::Object(shape, [space].into()));
        emit!(self, Rule::Snew, "snew [{space}, {register}], {object}");
        register
    }

    pub fn make_object(&mut self) -> Option<()> {
        let place = self.choose_place();
        if place == Place::Stack && self.one_in(2) {
            self.point_at_top();
        }
        let (object, shape) = self.object(place);
        self.allocate(place, &object, shape);
        Some(())
    }

    pub fn malloc(&mut self) -> Option<()> {
        let types: Vec<_> = (0..self.random.usize(1..4)).map(|_| self.any_value().1).collect();
        let fields = types.iter().map(|ty| Field(Access::Uninitialised, ty.clone())).collect();
        let register = self.destination(Type::on_heap(Shape::Tuple(fields)));
        emit!(self, Rule::Malloc, "malloc {register}[{}]", commas(types));
        self.use_register(register)
    }

    pub fn load_field(
        &mut self,
        tuple: Register,
        index: usize,
        field: &Field,
        lifetime: &Variables,
    ) -> Register {
        let (rule, ty) = match field {
            Field(Access::Deep, ty) => (Rule::LdDeep, ty.at(lifetime)),
            Field(_, ty) => (Rule::Ld, ty.clone()),
        };
        let result = self.destination(ty);
        emit!(self, rule, "ld {result}, {tuple}({index})");
        result
    }

    pub fn use_tuple(&mut self, tuple: Register, mut fields: Vec<Field>, lifetime: Variables) -> Option<()> {
        let index = self.random.choice(0..fields.len())?;
        let Field(access, ty) = fields[index].clone();
        if access == Access::Uninitialised || access == Access::Plain && self.one_in(3) {
            let value = self.value_of(&ty)?;
            let rule = if access == Access::Plain { Rule::St } else { Rule::StInitialises };
            emit!(self, rule, "st {tuple}({index}), {value}");
            fields[index].0 = Access::Plain;
            self.set(tuple, Type::Object(Shape::Tuple(fields.clone()), lifetime.clone()));
            if self.one_in(2) {
                return Some(());
            }
        }
        let result = self.load_field(tuple, index, &fields[index], &lifetime);
        self.use_register(result)
    }

    pub fn use_array(&mut self, array: Register, element: Type) -> Option<()> {
        if self.one_in(6) {
            let length = self.destination(Type::Int);
            emit!(self, Rule::Alen, "alen {length}, {array}");
            return self.use_register(length);
        }
        let stored = if self.one_in(3) { self.value_of(&element) } else { None };
        if self.one_in(3) {
            let wild = self.number_value(&Type::Int);
            let index = self.pick(&[&wild, "0", "1", "2"]).to_string();
            return match stored {
                Some(value) => {
                    self.fork(Rule::AstOrBranch, &[Arm::Next(None), Arm::Target(None)], |_, to| {
                        format!("ast {array}, {index}, {value}, {}", to[0])
                    })
                }
                None => {
                    self.fork(Rule::AldOrBranch, &[Arm::Next(Some(element)), Arm::Target(None)], |rd, to| {
                        format!("ald {rd}, {array}, {index}, {}", to[0])
                    })
                }
            };
        }
        let mut index = self.random.usize(..SHORTEST_ARRAY).to_string();
        if let Some(value) = stored {
            emit!(self, Rule::Ast, "ast {array}, {index}, {value}");
        } else if self.one_in(2) {
            let newly_pinned = self.duties.pinned.insert(array);
            index = self.masked(1).to_string();
            self.duties.pinned.retain(|register| !newly_pinned || *register != array);
        }
        let result = self.destination(element);
        emit!(self, Rule::Ald, "ald {result}, {array}, {index}");
        self.use_register(result)
    }

    pub fn switch(&mut self, chain: Register, element: Type, lifetime: Variables) -> Option<()> {
        let tuple = |fields| Some(Type::Object(Shape::Tuple(fields), lifetime.clone()));
        let tail = Field(Access::Deep, Type::on_heap(Shape::Chain(element.clone().into())));
        let link = ("link", tuple(vec![Field(Access::Plain, element.clone()), tail]));
        let last = ("last", tuple(vec![Field(Access::Deep, element)]));
        let (rule, mut cases) = match self.random.u32(..4) {
            0 => (Rule::Switch, vec![link, last, ("end", None), ("stop", None)]),
            _ => (Rule::SwitchDefault, vec![link]),
        };
        self.random.shuffle(&mut cases);
        cases.extend((rule == Rule::SwitchDefault).then_some(("_", None)));
        let arms: Vec<_> = cases.iter().map(|(_, tuple)| Arm::Target(tuple.clone())).collect();
        self.fork(rule, &arms, |result, targets| {
            let arms = cases.iter().zip(targets).map(|((case, _), target)| format!("{case}: {target}"));
            format!("switch {result}, {chain} {{{}}}", commas(arms))
        })
    }

    pub fn test_object(&mut self) -> Option<()> {
        let (object, ty) = self.live_source(|ty| matches!(ty, Type::Object(..)))?;
        let bare = ty.without_lifetime();
        if !ty.lifetime().is_empty() && !self.one_in(4) {
            return self.fork(Rule::Bheap, &[Arm::Next(None), Arm::Target(Some(bare))], |result, targets| {
                format!("bheap {result}, {object}, {}", targets[0])
            });
        }
        let (other, _) = self.live_source(|ty| ty.without_lifetime() == bare)?;
        self.fork(Rule::Bsame, &[Arm::Next(None), Arm::Target(None)], |_, targets| {
            format!("bsame {object}, {other}, {}", targets[0])
        })
    }
}
