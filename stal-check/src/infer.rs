//! Finding type arguments by matching. Nothing here is trusted: the rules check what it proposes.

use hashbrown::HashSet;
use smallvec::SmallVec;
use stal_syntax::ast::Kind;
use stal_syntax::register::Register;
use stal_syntax::work::descend;

use crate::types::{CodeType, Lifetime, Node, Seq, Set, Ty, Types};

/// One for each binder, outermost first.
pub type Arguments = SmallVec<[Option<Ty>; 8]>;

/// Fills in `arguments` for the binders of `code` from the state, which gives each register's type.
/// For a `call`, the first slot of the precondition's stack is not there yet.
pub fn infer(
    types: &mut Types,
    code: CodeType,
    state: impl Fn(Register) -> Option<Ty>,
    is_call: bool,
    arguments: &mut Arguments,
) {
    let stack = types.needed_in(code, Register::SP).zip(state(Register::SP));
    let mut words = SmallVec::<[[Ty; 2]; 16]>::new();
    for (register, pattern) in types.precondition(code) {
        if register != Register::SP && !types.is_closed_under(pattern, 0) {
            words.push([pattern, state(register).unwrap_or(Ty::NS)]);
        }
    }
    // The answer depends on these alone, and most of a function's jumps ask the same.
    let question = Question::new(types, arguments, stack, is_call, words.as_flattened());
    if let Some(&answer) = types.answers().get(&question) {
        return arguments.iter_mut().zip(types.seqs.iter(answer)).for_each(|(slot, ty)| *slot = Some(ty));
    }
    Matcher::repeat(types, arguments, |matcher| {
        if let Some((pattern, actual)) = stack {
            matcher.stacks(pattern, actual, 0, is_call);
        }
        words.iter().for_each(|&[pattern, actual]| matcher.visit(pattern, actual, 0));
    });
    if !arguments.contains(&None) {
        let answer = types.seqs.intern(arguments.iter().flatten().copied());
        types.answers().insert(question, answer);
    }
}

/// All that [`infer`] looks at.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Question {
    stack: Option<(Ty, Ty)>,
    is_call: bool,
    binders: u32,
    /// The argument for each binder, and then each pattern with its register's type.
    rest: Seq<Ty>,
}

impl Question {
    fn new(
        types: &mut Types,
        arguments: &Arguments,
        stack: Option<(Ty, Ty)>,
        is_call: bool,
        words: &[Ty],
    ) -> Self {
        let written = arguments.iter().map(|argument| argument.unwrap_or(Ty::UNKNOWN));
        let rest = types.seqs.intern(written.chain(words.iter().copied()));
        Self { stack, is_call, binders: arguments.len() as u32, rest }
    }
}

/// Fills in `arguments` for the binders that `pattern` stands under, so that it may become `actual`.
pub fn match_type(types: &mut Types, pattern: Ty, actual: Ty, arguments: &mut Arguments) {
    Matcher::repeat(types, arguments, |matcher| matcher.visit(pattern, actual, 0));
}

struct Matcher<'a, 'm> {
    types: &'a mut Types<'m>,
    arguments: &'a mut Arguments,
    open: usize,
    /// The heavy pairs matched since a variable was last fixed.
    seen: HashSet<(Ty, Ty, u32)>,
}

impl<'a, 'm> Matcher<'a, 'm> {
    fn repeat(types: &'a mut Types<'m>, arguments: &'a mut Arguments, mut pass: impl FnMut(&mut Self)) {
        let open = arguments.iter().filter(|argument| argument.is_none()).count();
        let mut matcher = Self { types, arguments, open, seen: HashSet::new() };
        let mut open_before = usize::MAX;
        while 0 < matcher.open && matcher.open < open_before {
            open_before = matcher.open;
            pass(&mut matcher);
        }
    }

    /// The position in `arguments` of the variable `ty`, unless one of the `inner` binders binds it.
    fn position(&self, ty: Ty, inner: u32) -> Option<usize> {
        let Node::Bound(_, index) = self.types.node(ty) else { return None };
        self.arguments.len().checked_sub(1 + index.checked_sub(inner)? as usize)
    }

    /// A type that mentions an inner binder means nothing outside it, and fixes no variable.
    fn fix(&mut self, position: usize, ty: Ty) {
        if self.arguments[position].is_none() && self.types.is_closed_under(ty, 0) {
            self.arguments[position] = Some(ty);
            self.open -= 1;
            if !self.seen.is_empty() {
                self.seen = HashSet::new();
            }
        }
    }

    #[inline]
    fn visit(&mut self, pattern: Ty, actual: Ty, inner: u32) {
        if self.open == 0 || self.types.is_closed_under(pattern, inner) || !self.types.spend(1) {
            return;
        }
        if !self.types.is_heavy(pattern) || self.seen.insert((pattern, actual, inner)) {
            descend(self.types.depth(pattern), || self.visit_node(pattern, actual, inner));
        }
    }

    fn visit_node(&mut self, pattern: Ty, actual: Ty, inner: u32) {
        if let Some(position) = self.position(pattern, inner) {
            return self.fix(position, actual);
        }
        match (self.types.node(pattern), self.types.node(self.types.split_at(actual).0)) {
            (Node::At(object, lifetime), _) => {
                let actual = if self.has_vanished(lifetime, inner) {
                    actual
                } else {
                    self.types.without_lifetime(actual)
                };
                self.visit(object, actual, inner);
            }
            (Node::Array(pattern), Node::Array(actual)) | (Node::Ptr(pattern), Node::Ptr(actual)) => {
                self.visit(pattern, actual, inner);
            }
            (Node::Exists(pattern), Node::Exists(actual)) => self.visit(pattern, actual, inner + 1),
            (Node::Tuple(pattern), Node::Tuple(actual)) => self.pairs(pattern.fields, actual.fields, inner),
            (Node::Variant(name, patterns), Node::Variant(other, actuals)) if name == other => {
                self.pairs(patterns, actuals, inner);
            }
            (Node::Code(pattern), Node::Code(actual)) if pattern.binders == actual.binders => {
                self.preconditions(pattern, actual, inner + self.types.kinds.len(pattern.binders) as u32);
            }
            (Node::Stack(..), Node::Stack(..) | Node::Nil) => self.stacks(pattern, actual, inner, false),
            _ => {}
        }
    }

    /// Whether the variables fixed so far leave nothing of a lifetime, so that `a@…` has become plain `a`.
    fn has_vanished(&self, lifetime: Lifetime, inner: u32) -> bool {
        let is_gone = |index: u32| {
            let position = index
                .checked_sub(inner)
                .and_then(|outer| self.arguments.len().checked_sub(1 + outer as usize));
            let stack = position.and_then(|position| self.arguments[position]);
            stack.is_some_and(|stack| self.types.visible(stack) == self.types.len(stack))
        };
        lifetime.free == Set::EMPTY && self.types.sets.keys(lifetime.bound).into_iter().all(is_gone)
    }

    fn pairs(&mut self, patterns: Seq<Ty>, actuals: Seq<Ty>, inner: u32) {
        let count = self.types.seqs.len(patterns).min(self.types.seqs.len(actuals));
        self.types.spend(count / 4);
        for index in 0..count {
            self.visit(self.types.seqs.at(patterns, index), self.types.seqs.at(actuals, index), inner);
        }
    }

    fn preconditions(&mut self, pattern: CodeType, actual: CodeType, inner: u32) {
        let count = self.types.seqs.len(pattern.types);
        let has_stack = self.types.registers.iter(pattern.registers).next_back() == Some(Register::SP);
        let others = count - usize::from(has_stack);
        for index in (others..count).chain(0..others) {
            let needed = self.types.seqs.at(pattern.types, index);
            if self.open > 0
                && !self.types.is_closed_under(needed, inner)
                && let Some(found) =
                    self.types.needed_in(actual, self.types.registers.at(pattern.registers, index))
            {
                self.visit(needed, found, inner);
            }
        }
    }

    /// How many items of the actual stack the pattern's `item` stands for, if that is known.
    #[inline]
    fn width(&self, item: Ty, inner: u32) -> Option<u32> {
        match self.position(item, inner) {
            Some(position) if self.types.kind(item) == Kind::Stack => {
                Some(self.types.len(self.arguments[position]?))
            }
            _ => Some(self.types.len(item)),
        }
    }

    fn slot(&mut self, item: Ty, actual: Ty, index: u32, inner: u32) {
        if self.types.kind(item) == Kind::Word && !self.types.is_closed_under(item, inner) {
            let slot = self.types.item(actual, index);
            if self.types.kind(slot) == Kind::Word {
                self.visit(item, slot, inner);
            }
        }
    }

    /// Matches from the top and then from the bottom, and fixes a variable that alone is left between.
    fn stacks(&mut self, pattern: Ty, actual: Ty, inner: u32, skip_first_slot: bool) {
        if self.open == 0 || self.types.is_closed_under(pattern, inner) {
            return;
        }
        // A run with no open variable in it stays one piece, so a huge frame costs little.
        let mut items = SmallVec::new();
        self.types.add_pieces(pattern, &|run| self.types.is_closed_under(run, inner), &mut items);
        if !self.types.spend(items.len() / 2) {
            return;
        }
        let mut items = &items[..];
        // What is left of the actual stack is `top..bottom`. The slot that is skipped has index -1.
        let (mut top, mut bottom) = (-i64::from(skip_first_slot), i64::from(self.types.len(actual)));
        while let [item, rest @ ..] = items
            && let Some(width) = self.width(*item, inner)
        {
            if (0..bottom).contains(&top) {
                self.slot(*item, actual, top as u32, inner);
            }
            (items, top) = (rest, top + i64::from(width));
        }
        while let [rest @ .., item] = items
            && let Some(width) = self.width(*item, inner)
        {
            (items, bottom) = (rest, bottom - i64::from(width));
            if bottom >= top.max(0) {
                self.slot(*item, actual, bottom as u32, inner);
            }
        }
        if let &[variable] = items
            && let Some(position) = self.position(variable, inner)
            && (0..=bottom).contains(&top)
        {
            let middle = self.slice(actual, top as u32, bottom as u32);
            self.fix(position, middle);
        }
    }

    fn slice(&mut self, stack: Ty, top: u32, bottom: u32) -> Ty {
        let (tail, left) = (self.types.skip(stack, top), self.types.len(stack) - bottom);
        if left == 0 { tail } else { self.types.top_of(tail, left) }
    }
}
