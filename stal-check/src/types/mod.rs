//! Types, hash-consed and in normal form, so that equal types are equal integers.
//!
//! A variable that a type binds is a de Bruijn index, and one that a block or an instruction binds is a
//! level in the block's scope. So names of binders do not matter, and substitution cannot capture.

mod grafts;
mod lifetimes;
mod pool;
mod sets;
mod stacks;
mod substitute;
mod subtype;

use hashbrown::HashMap;
pub use lifetimes::Lifetime;
pub use pool::Seq;
use pool::{Item, Key, Pool, SeqPool, Vacancy};
pub use sets::Set;
use sets::Sets;
use stal_syntax::Module;
use stal_syntax::ast::{Binder, Kind, Name};
use stal_syntax::limits::{Limit, TYPE_DEPTH, TYPE_STEPS, TYPE_STEPS_PER_BYTE};
use stal_syntax::recent::Recent;
use stal_syntax::register::Register;
use stal_syntax::table::{Id, List};

use crate::infer::Question;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ty(u32);

impl Ty {
    pub const INT: Self = Self(0);
    pub const FLOAT: Self = Self(1);
    pub const BYTES: Self = Self(2);
    pub const NS: Self = Self(3);
    pub const NIL: Self = Self(4);
    /// No type at all. It marks a gap in a key.
    pub const UNKNOWN: Self = Self(u32::MAX);
}

/// The name of a variant, which is all that its identity is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariantName(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tuple {
    pub fields: Seq<Ty>,
    pub deep: Set,
    /// The fields whose flag is 0.
    pub unset: Set,
}

/// `code[binders]{registers: types}`. The registers are in order, so `sp` is last. The last binder has index 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CodeType {
    pub binders: Seq<Kind>,
    pub registers: Seq<Register>,
    pub types: Seq<Ty>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Int,
    Float,
    Bytes,
    Ns,
    Nil,
    /// A stack variable is only ever an item of a stack, never a stack by itself.
    Bound(Kind, u32),
    Free(Kind, u32),
    Array(Ty),
    Ptr(Ty),
    Exists(Ty),
    Tuple(Tuple),
    Code(CodeType),
    Variant(VariantName, Seq<Ty>),
    /// An object type or a variable, with a lifetime that is not empty.
    At(Ty, Lifetime),
    /// A tree or a single item, on top of a stack. See `stacks.rs`.
    Stack(Ty, Ty),
    /// An item, and the two equally large trees under it.
    Tree(Ty, Ty, Ty),
}

impl Key for Node {
    #[inline(always)]
    fn newest_part(&self) -> Option<u32> {
        match *self {
            Self::Stack(tree, rest) => Some(tree.0.max(rest.0)),
            Self::Tree(item, left, right) => Some(item.0.max(left.0).max(right.0)),
            Self::Ptr(inner) | Self::Array(inner) => Some(inner.0),
            _ => None,
        }
    }
}

/// What is worked out once for each node.
#[derive(Clone, Copy)]
struct Summary {
    /// How many binders must enclose the type for it to be closed.
    loose: u32,
    /// The number of stack items. A word or a variable is one.
    items: u32,
    /// The number of slots before the first stack variable.
    visible: u32,
    depth: u16,
    /// The size as a tree, saturating.
    weight: u16,
}

/// The places for recent results, in a table that is not sized for some text.
const FEW_PLACES: usize = 512;
/// A node that is new takes memory, and that makes all later work slower.
const NEW_NODE_STEPS: usize = 8;
/// Results for types up to this weight are cheaper to work out again than to remember.
const LIGHT: u16 = 64;

/// Where the names of a type's binders were first written, for printing.
#[derive(Clone, Copy)]
pub struct BinderNames<'m> {
    pub module: &'m Module,
    pub part: u32,
    pub written: WrittenBinders,
}

#[derive(Clone, Copy)]
pub enum WrittenBinders {
    Code(List<Binder>),
    Exists(Id<Name>),
}

/// How much more work may be done. Past a limit, operations return at once with some well-formed type, and
/// whoever started them must take the limit with [`Types::take_exceeded`] before believing any result.
#[derive(Clone, Copy)]
pub struct Budget {
    steps: u64,
    exceeded: Option<Limit>,
}

impl Budget {
    pub fn for_bytes(bytes: usize) -> Self {
        Self::of_steps(TYPE_STEPS + TYPE_STEPS_PER_BYTE * bytes as u64)
    }

    pub fn of_steps(steps: u64) -> Self {
        Self { steps, exceeded: None }
    }
}

struct Memos {
    rewritten: HashMap<(Ty, substitute::Change, u32), Ty>,
    subtypes: HashMap<(Ty, Ty), bool>,
    lifetimes: HashMap<Ty, Lifetime>,
    /// The same as `rewritten`, for types of any weight.
    recently_rewritten: Recent<(Ty, substitute::Change, u32), Ty>,
    grafts: grafts::Grafts,
    answers: Recent<Question, Seq<Ty>>,
    /// The first few of each kind, bound and free, as types.
    variables: [[[Ty; 16]; 2]; 2],
}

impl Memos {
    fn new(places: usize) -> Self {
        Self {
            rewritten: HashMap::new(),
            subtypes: HashMap::new(),
            lifetimes: HashMap::new(),
            recently_rewritten: Recent::new(places),
            grafts: grafts::Grafts::new(places / 4),
            answers: Recent::new(places / 4),
            variables: [[[Ty::UNKNOWN; 16]; 2]; 2],
        }
    }
}

pub struct Types<'m> {
    nodes: Pool<'m, Node, Summary>,
    pub seqs: SeqPool<'m, Ty>,
    pub kinds: SeqPool<'m, Kind>,
    pub registers: SeqPool<'m, Register>,
    pub sets: Sets<'m>,
    variant_names: Pool<'m, &'m str>,
    /// `None` if no type will be printed.
    binder_names: Option<HashMap<Ty, BinderNames<'m>>>,
    base_binder_names: Option<&'m HashMap<Ty, BinderNames<'m>>>,
    memos: Memos,
    budget: Budget,
}

impl<'m> Types<'m> {
    pub fn new(budget: Budget) -> Self {
        let mut types = Self {
            nodes: Pool::new(),
            seqs: SeqPool::new(),
            kinds: SeqPool::new(),
            registers: SeqPool::new(),
            sets: Sets::new(),
            variant_names: Pool::new(),
            binder_names: Some(HashMap::new()),
            base_binder_names: None,
            memos: Memos::new(FEW_PLACES),
            budget,
        };
        let basic = [Node::Int, Node::Float, Node::Bytes, Node::Ns, Node::Nil].map(|node| types.make(node));
        assert_eq!(basic, [Ty::INT, Ty::FLOAT, Ty::BYTES, Ty::NS, Ty::NIL]);
        types
    }

    /// A table for checking `bytes` of text, in which the types of this one keep their meaning.
    pub fn layer(&self, bytes: usize) -> Types<'_> {
        let capacity = bytes.min(1 << 20) / 20;
        Types {
            nodes: self.nodes.layer(capacity),
            seqs: self.seqs.layer(capacity / 2),
            kinds: self.kinds.layer(0),
            registers: self.registers.layer(0),
            sets: self.sets.layer(),
            variant_names: self.variant_names.layer(0),
            binder_names: Some(HashMap::new()),
            base_binder_names: self.binder_names.as_ref(),
            memos: Memos::new((capacity / 4).clamp(FEW_PLACES, 8 * FEW_PLACES)),
            budget: Budget::for_bytes(bytes),
        }
    }

    #[inline(always)]
    pub fn node(&self, ty: Ty) -> Node {
        self.nodes.get(ty.0).0
    }

    #[inline(always)]
    fn summary(&self, ty: Ty) -> &Summary {
        &self.nodes.get(ty.0).1
    }

    #[inline]
    pub fn kind(&self, ty: Ty) -> Kind {
        match self.node(ty) {
            Node::Nil | Node::Stack(..) | Node::Tree(..) => Kind::Stack,
            Node::Bound(kind, _) | Node::Free(kind, _) => kind,
            _ => Kind::Word,
        }
    }

    /// Whether `ty` mentions no variable bound outside the `binders` innermost ones.
    #[inline]
    pub fn is_closed_under(&self, ty: Ty, binders: u32) -> bool {
        self.summary(ty).loose <= binders
    }

    pub fn depth(&self, ty: Ty) -> u32 {
        self.summary(ty).depth.into()
    }

    pub fn weight(&self, ty: Ty) -> u16 {
        self.summary(ty).weight
    }

    /// Whether work on `ty` must be remembered, because it may be far larger as a tree than as a graph.
    pub fn is_heavy(&self, ty: Ty) -> bool {
        self.weight(ty) > LIGHT
    }

    /// The type of a node. `At`, `Stack` and `Tree` have a normal form, which only their own modules make.
    #[inline(always)]
    pub fn make(&mut self, node: Node) -> Ty {
        self.spend(1);
        Ty(self.nodes.find(&node).unwrap_or_else(|vacancy| self.add(vacancy, node)))
    }

    #[inline(never)]
    fn add(&mut self, vacancy: Vacancy, node: Node) -> u32 {
        self.spend(NEW_NODE_STEPS);
        let summary = self.summarise(node);
        if u32::from(summary.depth) > TYPE_DEPTH {
            self.exceed(Limit::TypeDepth);
        }
        self.nodes.insert(vacancy, node, summary)
    }

    /// The tuple type `ty` with other flags. It takes no longer for a wide tuple.
    pub fn with_flags(&mut self, ty: Ty, flagged: Tuple) -> Ty {
        let (node, summary) = (Node::Tuple(flagged), *self.summary(ty));
        self.spend(1);
        Ty(self.nodes.find(&node).unwrap_or_else(|vacancy| self.nodes.insert(vacancy, node, summary)))
    }

    /// A variable as a type of its kind.
    #[inline(always)]
    pub fn variable(&mut self, node: Node) -> Ty {
        match self.known_variable(node) {
            Some(&mut known) if known != Ty::UNKNOWN => known,
            _ => self.make_variable(node),
        }
    }

    #[inline(always)]
    fn known_variable(&mut self, node: Node) -> Option<&mut Ty> {
        let (Node::Bound(kind, number) | Node::Free(kind, number)) = node else { return None };
        self.memos.variables[kind as usize][usize::from(matches!(node, Node::Free(..)))]
            .get_mut(number as usize)
    }

    #[inline(never)]
    fn make_variable(&mut self, node: Node) -> Ty {
        let variable = self.make(node);
        let ty =
            if self.kind(variable) == Kind::Stack { self.make_stack(variable, Ty::NIL) } else { variable };
        self.known_variable(node).into_iter().for_each(|known| *known = ty);
        ty
    }

    fn summarise(&self, node: Node) -> Summary {
        let word = |summary| Summary { items: 1, visible: 1, ..summary };
        let under = |binders: usize, summary: Summary| Summary {
            loose: summary.loose.saturating_sub(binders as u32),
            ..word(summary)
        };
        let variable =
            |kind, loose| Summary { loose, visible: (kind == Kind::Word).into(), ..word(self.sum([])) };
        match node {
            Node::Int | Node::Float | Node::Bytes | Node::Ns => word(self.sum([])),
            Node::Nil => self.sum([]),
            Node::Bound(kind, index) => variable(kind, index + 1),
            Node::Free(kind, _) => variable(kind, 0),
            Node::Array(inner) | Node::Ptr(inner) => word(self.sum([inner])),
            Node::Exists(body) => under(1, self.sum([body])),
            Node::Tuple(Tuple { fields: seq, .. }) | Node::Variant(_, seq) => {
                word(self.sum(self.seqs.iter(seq)))
            }
            Node::Code(code) => under(self.kinds.len(code.binders), self.sum(self.seqs.iter(code.types))),
            Node::At(object, lifetime) => {
                let summary = word(self.sum([object]));
                Summary { loose: summary.loose.max(self.sets.end(lifetime.bound)), ..summary }
            }
            Node::Stack(top, rest) => self.sum([top, rest]),
            Node::Tree(top, left, right) => self.sum([top, left, right]),
        }
    }

    /// The summary of a node whose children are these, one after another.
    #[inline(always)]
    fn sum(&self, children: impl IntoIterator<Item = Ty>) -> Summary {
        let leaf = Summary { loose: 0, items: 0, visible: 0, depth: 1, weight: 1 };
        children.into_iter().map(|child| self.summary(child)).fold(leaf, |sum, child| Summary {
            loose: sum.loose.max(child.loose),
            items: sum.items.saturating_add(child.items),
            visible: if sum.visible == sum.items {
                sum.items.saturating_add(child.visible)
            } else {
                sum.visible
            },
            depth: sum.depth.max(child.depth.saturating_add(1)),
            weight: sum.weight.saturating_add(child.weight),
        })
    }

    /// The registers of a code type with their types.
    pub fn precondition(&self, code: CodeType) -> impl DoubleEndedIterator<Item = (Register, Ty)> {
        self.registers.iter(code.registers).zip(self.seqs.iter(code.types))
    }

    pub fn needed_in(&self, code: CodeType, register: Register) -> Option<Ty> {
        self.precondition(code).rfind(|&(needed, _)| needed == register).map(|(_, ty)| ty)
    }

    pub fn variant_name(&mut self, name: &'m str) -> VariantName {
        VariantName(self.variant_names.intern(name))
    }

    pub fn variant_text(&self, name: VariantName) -> &'m str {
        self.variant_names.get(name.0).0
    }

    pub fn name_binders(&mut self, ty: Ty, names: BinderNames<'m>) {
        if let Some(known) = &mut self.binder_names {
            known.entry(ty).or_insert(names);
        }
    }

    /// Saves the work of keeping them, where no one will read an error.
    pub fn forget_binder_names(&mut self) {
        self.binder_names = None;
    }

    pub fn binder_names(&self, ty: Ty) -> Option<BinderNames<'m>> {
        self.binder_names.as_ref()?.get(&ty).or_else(|| self.base_binder_names?.get(&ty)).copied()
    }

    /// What inference has found lately. It is forgotten with all else when a limit is passed.
    pub fn answers(&mut self) -> &mut Recent<Question, Seq<Ty>> {
        &mut self.memos.answers
    }

    /// Counts work, and says whether to go on.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> bool {
        self.budget.steps = self.budget.steps.saturating_sub(steps as u64);
        if self.budget.steps == 0 {
            self.exceed(Limit::TypeSteps);
        }
        self.budget.exceeded.is_none()
    }

    #[cold]
    fn exceed(&mut self, limit: Limit) {
        self.budget.exceeded.get_or_insert(limit);
    }

    /// The limit that was passed since the last call, if any. Every result since then is void.
    #[inline]
    pub fn take_exceeded(&mut self) -> Option<Limit> {
        let limit = self.budget.exceeded.take()?;
        self.memos = Memos::new(FEW_PLACES);
        Some(limit)
    }

    /// Whether all the steps are spent, so that nothing more can be checked.
    pub fn is_exhausted(&self) -> bool {
        self.budget.steps == 0
    }

    /// How many nodes, and branches of sets, are in hash tables.
    #[cfg(test)]
    pub fn hashed(&self) -> [usize; 2] {
        [self.nodes.hashed(), self.sets.hashed()]
    }

    #[cfg(test)]
    pub fn steps_left(&self) -> u64 {
        self.budget.steps
    }

    /// Goes on with another budget, and gives back the current one.
    pub fn swap_budget(&mut self, budget: Budget) -> Budget {
        let current = self.budget;
        self.take_exceeded();
        self.budget = budget;
        current
    }
}

impl Item for Ty {
    fn to_bits(self) -> u32 {
        self.0
    }

    fn from_bits(bits: u32) -> Self {
        Self(bits)
    }
}

impl Item for Kind {
    fn to_bits(self) -> u32 {
        (self == Kind::Stack).into()
    }

    fn from_bits(bits: u32) -> Self {
        if bits == 0 { Kind::Word } else { Kind::Stack }
    }
}

impl Item for Register {
    fn to_bits(self) -> u32 {
        self.index() as u32
    }

    fn from_bits(bits: u32) -> Self {
        Register::from_index(bits as usize)
    }
}
