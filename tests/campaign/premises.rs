//! Shows that the campaign can fail: with any one premise of the checker switched off, it finds a program that is
//! accepted and gets stuck.

use std::collections::BTreeMap;

use fastrand::Rng;
use stal_check::premise::{Premise, without};
use stal_syntax::work::in_parallel;

use crate::judge::{Verdict, verdict};
use crate::mutate::Mutator;
use crate::{generate, texts_in};

const SEEDS: u64 = 300;
const MUTANTS_OF_EACH: usize = 30;

#[test]
fn each_premise_is_needed() {
    let faulty = texts_in("tests/cases/premises", "stal");
    let mutants = |seed: u64| {
        let (text, mut random) = (generate::program(seed, &mut BTreeMap::new()), Rng::with_seed(seed));
        let mutator = Mutator::new(&text);
        (0..MUTANTS_OF_EACH).map(|_| mutator.mutant(&mut random)).collect::<Vec<_>>()
    };
    let mutants: Vec<String> = (0..SEEDS).flat_map(mutants).collect();
    let catch = |index: usize| {
        // The rest of the checker may rely on the premise, and panic. That does not count as being caught.
        let weakened =
            |text: &String| without(Premise::ALL[index], || std::panic::catch_unwind(|| verdict(text)));
        let gets_stuck = |text: &String| matches!(weakened(text), Ok(Verdict::Stuck(_)));
        (mutants.iter().position(gets_stuck), faulty.iter().any(gets_stuck))
    };
    let mut missed: Vec<&Premise> = Vec::new();
    for (premise, (mutant, is_shown)) in Premise::ALL.iter().zip(in_parallel(Premise::ALL.len(), catch)) {
        println!("{premise:?}: first mutant {mutant:?}, written case {is_shown}");
        missed.extend((mutant.is_none() && !is_shown).then_some(premise));
    }
    assert!(missed.is_empty(), "nothing goes wrong without {missed:?}");
}
