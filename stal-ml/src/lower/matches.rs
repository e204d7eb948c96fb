//! Lowers decision trees, and `try`.

use super::Lowering;
use super::build::Destination;
use super::expressions::branch;
use crate::Compiled;
use crate::ir::types::{INT, Type};
use crate::ir::{self, Atom, Block, Label, OpKind, Tail, TailKind, Test, atoms};
use crate::limits::OPERANDS;
use crate::primitives::{Arithmetic, Relation};
use crate::typing::tree::{Cases, Decision, Expr, ExprKind, Head, Matcher, PartId, Step, WHOLE};

/// Fewer outcomes than this are found by comparisons.
const FEWEST_IN_TABLE: usize = 5;
/// A table may have this many entries for each outcome.
const TABLE_SPREAD: i128 = 8;

/// What to do for an arm, given the values of its variables.
type Leaf<'l, L> = dyn FnMut(&mut L, usize, Vec<Atom>) -> Compiled<Tail> + 'l;

/// A value on its way down a decision tree.
struct Descent<'m, 'l, L> {
    matcher: &'m Matcher,
    /// The parts that have been loaded on the way here.
    loaded: Vec<(PartId, Atom)>,
    /// The fields of the parts that are variants whose case is known.
    opened: Vec<(PartId, Atom)>,
    guards: &'m [(Option<Expr>, Expr)],
    /// Whether a value that fits no pattern is raised again, as an exception is.
    reraises: bool,
    leaf: &'l mut Leaf<'l, L>,
}

fn look_up(known: &[(PartId, Atom)], part: PartId) -> Option<Atom> {
    known.iter().rev().find(|&&(other, _)| other == part).map(|&(_, atom)| atom)
}

impl Lowering<'_> {
    /// The value to match. The parts of a tuple that is written there are known without it.
    fn subject(&mut self, expr: &Expr, matcher: &Matcher, from_left: bool) -> Compiled<Vec<(PartId, Atom)>> {
        let ty = self.ty(expr.ty)?;
        let (ExprKind::Construct(_, fields), Type::Tuple(_)) = (&expr.kind, &self.program.types[ty]) else {
            return Ok(vec![(WHOLE, self.value(expr)?)]);
        };
        let fields = if from_left {
            fields.iter().map(|field| self.value(field)).collect()
        } else {
            self.values(fields)
        }?;
        let known = matcher.parts.ids().filter_map(|part| match matcher.parts[part].within {
            Some((whole, Step::Field(index))) if whole == WHOLE => Some((part, fields[index])),
            _ => None,
        });
        let mut loaded: Vec<_> = known.collect();
        self.move_to(expr.span);
        loaded.push((WHOLE, self.construct(ty, 0, fields)?));
        Ok(loaded)
    }

    pub fn let_pattern(&mut self, expr: &Expr, matcher: &Matcher) -> Compiled<()> {
        let (loaded, variables) = (self.subject(expr, matcher, false)?, &matcher.arms[0].variables);
        let values = if let Decision::Leaf { parts, .. } = &matcher.tree {
            let leaf = &mut |_: &mut Self, _, _| unreachable!("no tree is walked");
            let mut descent =
                Descent { matcher, loaded, opened: Vec::new(), guards: &[], reraises: false, leaf };
            parts.iter().map(|&part| self.part(&mut descent, part)).collect::<Compiled<_>>()?
        } else {
            let parameters = self.parameters_for(matcher, 0)?;
            self.join(parameters.clone(), |lowering, label| {
                let leaf = &mut |_: &mut Self, _, values| Ok(Tail::jump(label, values));
                lowering.decide(
                    &mut Descent { matcher, loaded, opened: Vec::new(), guards: &[], reraises: false, leaf },
                    &matcher.tree,
                )
            })?;
            atoms(&parameters)
        };
        variables.iter().zip(values).for_each(|(&variable, atom)| self.bind(variable, atom));
        Ok(())
    }

    fn parameters_for(&mut self, matcher: &Matcher, arm: usize) -> Compiled<Vec<ir::Var>> {
        if matcher.arms[arm].variables.len() > OPERANDS {
            return Err(crate::limits::Limit::Operands.at(self.span));
        }
        matcher.arms[arm].variables.iter().map(|&variable| self.declare(variable)).collect()
    }

    pub fn match_expression(&mut self, subject: &Expr, cases: &Cases, to: Destination) -> Compiled<Tail> {
        let loaded = self.subject(subject, &cases.matcher, true)?;
        self.cases(loaded, cases, false, to)
    }

    pub fn try_expression(
        &mut self,
        body: &Expr,
        on_result: Option<&Cases>,
        on_exception: &Cases,
        to: Destination,
    ) -> Compiled<Tail> {
        let ExprKind::Apply { callee, arguments, .. } = &body.kind else {
            unreachable!("inference outlines it")
        };
        let call = self.application(callee, arguments)?;
        let (result, exception) = (self.ty(body.ty)?, self.exception_type());
        let [result, exception] = [result, exception].map(|ty| self.variable(ty));
        let on_result = self.block(vec![result], |lowering| match on_result {
            Some(cases) => lowering.cases(vec![(WHOLE, Atom::Var(result))], cases, false, to),
            None => Ok(lowering.send(Atom::Var(result), to)),
        })?;
        let handler = self.block(vec![exception], |it| {
            it.cases(vec![(WHOLE, Atom::Var(exception))], on_exception, true, to)
        })?;
        Ok(Tail {
            span: self.current_span(),
            ..Tail::new(TailKind::Try(call.callee), call.operands, vec![on_result, handler])
        })
    }

    /// An arm that several leaves lead to comes after the tree, and they jump to it.
    fn cases(
        &mut self,
        loaded: Vec<(PartId, Atom)>,
        cases: &Cases,
        reraises: bool,
        to: Destination,
    ) -> Compiled<Tail> {
        let matcher = &*cases.matcher;
        let labels: Vec<Option<Label>> =
            matcher.arms.iter().map(|arm| (arm.leaves > 1).then(|| self.label())).collect();
        let body = |lowering: &mut Self, arm: usize, values: Vec<Atom>| {
            matcher.arms[arm]
                .variables
                .iter()
                .zip(values)
                .for_each(|(&variable, atom)| lowering.bind(variable, atom));
            lowering.tail(&cases.arms[arm].1, to)
        };
        let leaf = &mut |lowering: &mut Self, arm: usize, values| match labels[arm] {
            Some(label) => Ok(Tail::jump(label, values)),
            None => body(lowering, arm, values),
        };
        let mut descent =
            Descent { matcher, loaded, opened: Vec::new(), guards: &cases.arms, reraises, leaf };
        let mut block = self.block(Vec::new(), |lowering| lowering.decide(&mut descent, &matcher.tree))?;
        for (arm, label) in labels.iter().enumerate().filter_map(|(arm, label)| Some((arm, (*label)?))) {
            let parameters = self.parameters_for(matcher, arm)?;
            block = self.block(Vec::new(), |lowering| {
                let values = atoms(&parameters);
                lowering.current.steps.push(ir::Step::Join { label, parameters, body: block });
                body(lowering, arm, values)
            })?;
        }
        self.current.steps.extend(block.steps);
        Ok(block.tail)
    }

    fn part(&mut self, descent: &mut Descent<Self>, part: PartId) -> Compiled<Atom> {
        self.spend(descent.loaded.len() / 64)?;
        if let Some(known) = look_up(&descent.loaded, part) {
            return Ok(known);
        }
        let (whole, step) = descent.matcher.parts[part].within.expect("the whole value is known");
        let (kind, operands) = match step {
            Step::Field(index) => (OpKind::Field(index), vec![self.part(descent, whole)?]),
            Step::CaseField { index, .. } => {
                (OpKind::Field(index), look_up(&descent.opened, whole).into_iter().collect())
            }
            Step::Element(index) => {
                (OpKind::Get, vec![self.part(descent, whole)?, Atom::Int(index as i64), self.bad_index()])
            }
        };
        let ty = self.ty(descent.matcher.parts[part].ty)?;
        let atom = self.op(ty, kind, operands);
        descent.loaded.push((part, atom));
        Ok(atom)
    }

    /// A block for a subtree. `opened` is the part whose fields are its parameter.
    fn subtree(
        &mut self,
        descent: &mut Descent<Self>,
        decision: &Decision,
        opened: Option<(PartId, ir::Var)>,
    ) -> Compiled<Block> {
        let before = (descent.loaded.len(), descent.opened.len());
        descent.opened.extend(opened.map(|(part, fields)| (part, Atom::Var(fields))));
        let block =
            self.block(opened.iter().map(|&(_, fields)| fields).collect(), |it| it.decide(descent, decision));
        descent.loaded.truncate(before.0);
        descent.opened.truncate(before.1);
        block
    }

    fn decide(&mut self, descent: &mut Descent<Self>, decision: &Decision) -> Compiled<Tail> {
        match decision {
            Decision::Fail if descent.reraises => {
                self.part(descent, WHOLE).map(|exception| self.raise(exception))
            }
            Decision::Fail => Ok(self.raise_located("Match_failure", descent.matcher.span)),
            Decision::Leaf { arm, parts, otherwise } => {
                let values =
                    parts.iter().map(|&part| self.part(descent, part)).collect::<Compiled<Vec<_>>>()?;
                let Some((guard, otherwise)) =
                    descent.guards.get(*arm).and_then(|(guard, _)| guard.as_ref()).zip(otherwise.as_ref())
                else {
                    return (descent.leaf)(self, *arm, values);
                };
                descent.matcher.arms[*arm]
                    .variables
                    .iter()
                    .zip(&values)
                    .for_each(|(&variable, &atom)| self.bind(variable, atom));
                self.join(Vec::new(), |lowering, next| {
                    lowering.conditional(
                        guard,
                        |it| (descent.leaf)(it, *arm, values),
                        |_| Ok(Tail::jump(next, Vec::new())),
                    )
                })?;
                self.decide(descent, otherwise)
            }
            Decision::Test { part, outcomes, otherwise } => {
                let value = self.part(descent, *part)?;
                match outcomes[0].0 {
                    Head::Case(..) if self.type_of(value) != INT => {
                        self.switch(descent, *part, value, outcomes, otherwise.as_deref())
                    }
                    _ => {
                        let Some(otherwise) = otherwise else {
                            return self.choose(descent, value, outcomes, None);
                        };
                        self.join(Vec::new(), |lowering, label| {
                            lowering.choose(descent, value, outcomes, Some(label))
                        })?;
                        self.decide(descent, otherwise)
                    }
                }
            }
        }
    }

    fn switch(
        &mut self,
        descent: &mut Descent<Self>,
        part: PartId,
        value: Atom,
        outcomes: &[(Head, Decision)],
        otherwise: Option<&Decision>,
    ) -> Compiled<Tail> {
        let (mut cases, mut arms) = (Vec::new(), Vec::new());
        for (head, decision) in outcomes {
            let case = bounds(head).0 as usize;
            let fields = self.fields_variable(value, case);
            cases.push(case);
            arms.push(self.subtree(descent, decision, fields.map(|fields| (part, fields)))?);
        }
        arms.extend(otherwise.map(|decision| self.subtree(descent, decision, None)).transpose()?);
        Ok(Tail::new(TailKind::Switch(cases), vec![value], arms))
    }

    /// The parameter of the arm for one case of `value`, if that case has fields.
    pub fn fields_variable(&mut self, value: Atom, case: usize) -> Option<ir::Var> {
        let variant = self.type_of(value);
        self.program.types.declaration(variant)?.cases[case].fields.first()?;
        let ty = self.program.types.make(Type::Case(variant, case));
        Some(self.variable(ty))
    }

    /// Chooses among constants. `otherwise` is where to go if there can be any other value.
    fn choose(
        &mut self,
        descent: &mut Descent<Self>,
        value: Atom,
        outcomes: &[(Head, Decision)],
        otherwise: Option<Label>,
    ) -> Compiled<Tail> {
        let mut arms = Vec::new();
        for (head, decision) in outcomes {
            arms.push((head, self.subtree(descent, decision, None)?));
        }
        let value = if let Head::Length(_) = outcomes[0].0 {
            self.op(INT, OpKind::Length, vec![value])
        } else {
            value
        };
        if self.type_of(value) == INT {
            let arms = arms.into_iter().map(|(head, block)| (bounds(head), block)).collect();
            let block = self.search(value, arms, otherwise)?;
            self.current.steps.extend(block.steps);
            return Ok(block.tail);
        }
        for (head, block) in arms {
            let constant = match head {
                Head::String(bytes) => self.string(bytes.clone()),
                _ => self.float(f64::from_bits(bounds(head).0 as u64)),
            };
            let condition = self.related(Relation::Equal, [value, constant])?;
            self.join(Vec::new(), |_, next| {
                Ok(branch(condition, block, Tail::jump(next, Vec::new()).into()))
            })?;
        }
        Ok(Tail::jump(otherwise.expect("there are always more floats and strings"), Vec::new()))
    }

    /// Finds the range that `value` is in, by a table or by halving.
    fn search(
        &mut self,
        value: Atom,
        mut arms: Vec<((i64, i64), Block)>,
        otherwise: Option<Label>,
    ) -> Compiled<Block> {
        let miss = || otherwise.map(|label| Block::from(Tail::jump(label, Vec::new())));
        let test = |relation, bound, then, otherwise| {
            Block::from(Tail::branch(Test::Int(relation), [value, Atom::Int(bound)], then, otherwise))
        };
        let (count, lowest, highest) = (arms.len(), arms[0].0.0, arms[arms.len() - 1].0.1);
        if count >= FEWEST_IN_TABLE && i128::from(highest) - i128::from(lowest) < TABLE_SPREAD * count as i128
        {
            let last = count - usize::from(otherwise.is_none());
            let mut entries = vec![last; (highest - lowest + 1) as usize];
            for (arm, &((low, high), _)) in arms.iter().enumerate() {
                entries[(low - lowest) as usize..=(high - lowest) as usize].fill(arm);
            }
            return self.block(Vec::new(), |lowering| {
                let index =
                    lowering.op(INT, OpKind::Arithmetic(Arithmetic::Sub), vec![value, Atom::Int(lowest)]);
                Ok(Tail::new(
                    TailKind::Table(entries),
                    vec![index],
                    arms.into_iter().map(|(_, block)| block).chain(miss()).collect(),
                ))
            });
        }
        if count > 3 {
            let upper = arms.split_off(count / 2);
            return Ok(test(
                Relation::Less,
                upper[0].0.0,
                self.search(value, arms, otherwise)?,
                self.search(value, upper, otherwise)?,
            ));
        }
        let ((low, high), block) = arms.remove(0);
        let rest = if arms.is_empty() { miss() } else { Some(self.search(value, arms, otherwise)?) };
        Ok(match (rest, miss()) {
            (None, _) => block,
            (Some(rest), _) if low == high => test(Relation::Equal, low, block, rest),
            (Some(rest), None) => test(Relation::LessOrEqual, high, block, rest),
            (Some(rest), Some(miss)) => {
                test(Relation::LessOrEqual, high, test(Relation::GreaterOrEqual, low, block, miss), rest)
            }
        })
    }
}

/// The first and the last of the words that a head stands for.
fn bounds(head: &Head) -> (i64, i64) {
    match *head {
        Head::Range(low, high) => (low, high),
        Head::Case(_, number) | Head::Length(number) => (number as i64, number as i64),
        Head::Float(bits) => (bits as i64, bits as i64),
        Head::String(_) => unreachable!("a string is no word"),
    }
}
