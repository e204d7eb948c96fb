//! Turns a list of patterns into a decision tree, which tests no part of a value twice.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use stal_syntax::table::Table;
use stal_syntax::{Code, Diagnostic, Span};

use super::Typer;
use super::patterns::{Pattern, Shape};
use super::tree::{Arm, Decision, Head, Matcher, Part, PartId, Step, VariableId, WHOLE};
use super::types::{Node, Type, Types, data};
use super::witness::{Finding, Witness};
use crate::Compiled;

/// One case of a match.
pub struct Choice {
    pub pattern: Pattern,
    pub variables: Vec<VariableId>,
    pub has_guard: bool,
    pub span: Span,
}

/// One way for an arm to match: the tests that it still has to pass, and the parts that its variables name.
#[derive(Clone)]
struct Row<'p> {
    tests: Vec<(PartId, &'p Pattern)>,
    parts: Vec<PartId>,
    arm: usize,
}

struct Builder<'p> {
    types: &'p Types,
    choices: &'p [Choice],
    parts: Table<Part>,
    part_ids: HashMap<(PartId, Step), PartId>,
    leaves: Vec<usize>,
    /// What the tests above this place in the tree have found.
    findings: Vec<(PartId, Finding)>,
    missing: Option<String>,
    steps_left: u64,
}

impl Typer<'_, '_> {
    /// `is_total` says whether a value that no choice fits is worth a warning.
    pub fn matcher(
        &mut self,
        choices: Vec<Choice>,
        ty: Type,
        span: Span,
        is_total: bool,
    ) -> Compiled<Matcher> {
        let steps_left = (self.allowed_steps + 1).saturating_sub(self.program.types.steps);
        let mut builder = Builder {
            types: &self.program.types,
            choices: &choices,
            parts: Table::default(),
            part_ids: HashMap::new(),
            leaves: vec![0; choices.len()],
            findings: Vec::new(),
            missing: None,
            steps_left,
        };
        builder.parts.push(Part { ty, within: None });
        let mut rows = Vec::new();
        for (arm, choice) in choices.iter().enumerate() {
            let row = Row { tests: Vec::new(), parts: vec![WHOLE; choice.variables.len()], arm };
            builder.add_row(row, vec![(WHOLE, &choice.pattern)], None, &mut rows);
        }
        let tree = builder.decide(rows);
        let Builder { parts, leaves, missing, steps_left: steps_still_left, .. } = builder;
        self.program.types.steps += steps_left - steps_still_left;
        self.check_budget(span)?;

        if let Some(example) = missing.filter(|_| is_total) {
            let warning =
                Diagnostic::new(Code::MlMissingCase, span, format!("this match has no case for `{example}`"));
            let note =
                choices.iter().any(|choice| choice.has_guard).then_some("a case with `when` may not apply");
            self.warnings.push(
                note.into_iter().fold(warning.detail("it may raise `Match_failure`"), Diagnostic::note),
            );
        }
        for (choice, _) in choices.iter().zip(&leaves).filter(|&(_, &count)| count == 0) {
            let warning = Diagnostic::new(Code::MlUnusedCase, choice.span, "this case is never used");
            self.warnings.push(warning.detail("the cases above it take all that it matches"));
        }
        let arms = choices
            .into_iter()
            .zip(leaves)
            .map(|(choice, leaves)| Arm { variables: choice.variables, leaves });
        Ok(Matcher { parts, tree, arms: arms.collect(), span })
    }
}

/// Whether the first thing to do for a pattern is to test the value itself, and not a part of it.
fn tests_its_head(pattern: &Pattern) -> bool {
    match &pattern.shape {
        Shape::Any => true,
        Shape::Bind(_, inner) => tests_its_head(inner),
        Shape::Parts(head, _) => head.is_some(),
        Shape::Or(alternatives) => alternatives.iter().all(tests_its_head),
    }
}

impl<'p> Builder<'p> {
    fn spend(&mut self, steps: usize) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps as u64);
        self.steps_left > 0
    }

    fn within(&mut self, whole: PartId, parts: &'p [(Step, Pattern)]) -> Vec<(PartId, &'p Pattern)> {
        let part = |(step, pattern): &'p (Step, Pattern)| {
            let part = Part { ty: pattern.ty, within: Some((whole, *step)) };
            (*self.part_ids.entry((whole, *step)).or_insert_with(|| self.parts.push(part)), pattern)
        };
        parts.iter().rev().map(part).collect()
    }

    /// Adds to `row` the tests of the `waiting` patterns, last first. Alternatives become rows of their own if
    /// they are for the part `splitting`, or must be opened to be tested.
    fn add_row(
        &mut self,
        mut row: Row<'p>,
        mut waiting: Vec<(PartId, &'p Pattern)>,
        splitting: Option<PartId>,
        rows: &mut Vec<Row<'p>>,
    ) {
        if !self.spend(1 + (row.tests.len() + row.parts.len() + waiting.len()) / 4) {
            return;
        }
        while let Some((part, pattern)) = waiting.pop() {
            match &pattern.shape {
                Shape::Any => {}
                Shape::Bind(place, inner) => {
                    row.parts[*place] = part;
                    waiting.push((part, inner));
                }
                Shape::Parts(None, parts) => waiting.extend(self.within(part, parts)),
                Shape::Or(alternatives) if splitting == Some(part) || !tests_its_head(pattern) => {
                    for alternative in alternatives {
                        self.add_row(
                            row.clone(),
                            [&waiting[..], &[(part, alternative)]].concat(),
                            splitting,
                            rows,
                        );
                    }
                    return;
                }
                Shape::Or(_) | Shape::Parts(Some(_), _) => row.tests.push((part, pattern)),
            }
        }
        rows.push(row);
    }

    fn decide(&mut self, mut rows: Vec<Row<'p>>) -> Decision {
        let Some(first) = rows.first().filter(|_| self.spend(rows.len())) else {
            if self.missing.is_none() {
                let witness = Witness { types: self.types, parts: &self.parts, findings: &self.findings };
                self.missing = Some(witness.show(WHOLE));
            }
            return Decision::Fail;
        };
        let Some(&(part, _)) = first.tests.first() else {
            let Row { arm, parts, .. } = rows.remove(0);
            self.leaves[arm] += 1;
            rows.retain(|row| row.arm != arm);
            return Decision::Leaf {
                arm,
                parts,
                otherwise: self.choices[arm].has_guard.then(|| Box::new(self.decide(rows))),
            };
        };
        let mut split = Vec::new();
        for mut row in rows {
            let mut tests = std::mem::take(&mut row.tests);
            tests.reverse();
            self.add_row(row, tests, Some(part), &mut split);
        }
        self.test(part, split)
    }

    fn test(&mut self, part: PartId, rows: Vec<Row<'p>>) -> Decision {
        let test_in = |row: &Row<'p>| {
            row.tests.iter().enumerate().find_map(|(index, &(tested, pattern))| match &pattern.shape {
                Shape::Parts(Some(head), parts) if tested == part => Some((index, head, parts)),
                _ => None,
            })
        };
        let heads = disjoint(rows.iter().filter_map(test_in).map(|(_, head, _)| head));
        if heads.is_empty() {
            return self.decide(rows);
        }
        let (mut outcomes, mut others) = (vec![Vec::new(); heads.len()], Vec::new());
        for mut row in rows {
            let Some((index, head, parts)) = test_in(&row) else {
                if self.spend(heads.len() * (1 + row.tests.len() / 4)) {
                    outcomes.iter_mut().for_each(|rows| rows.push(row.clone()));
                }
                others.push(row);
                continue;
            };
            let mut waiting: Vec<_> = row.tests.drain(index..).skip(1).rev().collect();
            waiting.extend(self.within(part, parts));
            for rows in &mut outcomes[covered(&heads, head)] {
                self.add_row(row.clone(), waiting.clone(), None, rows);
            }
        }
        let example = self.example_outside(part, &heads);
        let mut given = |finding, rows| {
            self.findings.push((part, finding));
            let decision = self.decide(rows);
            self.findings.pop();
            decision
        };
        let otherwise = example.map(|example| Box::new(given(example, others)));
        let outcomes =
            heads.into_iter().zip(outcomes).map(|(head, rows)| (head.clone(), given(Some(head), rows)));
        Decision::Test { part, outcomes: outcomes.collect(), otherwise }
    }

    /// Something that `part` can be and none of the heads is, if there is anything.
    fn example_outside(&self, part: PartId, heads: &[Head]) -> Option<Finding> {
        let is_free = |head: &Head| covered(heads, head).is_empty();
        let single = |int| Head::Range(int, int);
        let after = |head: &Head| if let Head::Range(_, high) = head { high.checked_add(1) } else { None };
        let example = match (&heads[0], self.types.node(self.parts[part].ty)) {
            (Head::Case(data::EXN, _), _) => return Some(None),
            (&Head::Case(data, _), _) => {
                (0..self.types.data[data].cases().len()).map(|case| Head::Case(data, case)).find(is_free)
            }
            (Head::Range(..), Node::Named(data::CHAR, _)) => (97..256).chain(0..97).map(single).find(is_free),
            (Head::Range(..), _) => {
                [0].into_iter().chain(heads.iter().filter_map(after)).map(single).find(is_free)
            }
            (Head::Float(_), _) => (0..).map(|int| Head::Float(f64::from(int).to_bits())).find(is_free),
            (Head::String(_), _) => (0..).map(|length| Head::String(vec![b'*'; length])).find(is_free),
            (Head::Length(_), _) => (0..).map(Head::Length).find(is_free),
        };
        example.map(Some)
    }
}

/// The heads in order, once each, with ranges cut wherever another starts or ends.
fn disjoint<'h>(heads: impl Iterator<Item = &'h Head>) -> Vec<Head> {
    // At each cut, by how much the number of ranges that cover the integers changes.
    let (mut all, mut cuts) = (Vec::new(), BTreeMap::<i128, isize>::new());
    for head in heads {
        if let &Head::Range(low, high) = head {
            *cuts.entry(low.into()).or_default() += 1;
            *cuts.entry(i128::from(high) + 1).or_default() -= 1;
        } else {
            all.push(head.clone());
        }
    }
    let mut cover = 0;
    for ((&low, change), &end) in cuts.iter().zip(cuts.keys().skip(1)) {
        cover += change;
        all.extend((cover > 0).then_some(Head::Range(low as i64, (end - 1) as i64)));
    }
    all.sort_unstable();
    all.dedup();
    all
}

/// Those of the `disjoint` heads that meet `head`.
fn covered(disjoint: &[Head], head: &Head) -> std::ops::Range<usize> {
    let is_below = |one: &Head, other: &Head| match (one, other) {
        (Head::Range(_, high), Head::Range(low, _)) => high < low,
        _ => one < other,
    };
    disjoint.partition_point(|other| is_below(other, head))
        ..disjoint.partition_point(|other| !is_below(head, other))
}
