//! Shows that the campaign can fail: with any one premise of the checker switched off, it finds a program that is
//! accepted and gets stuck.

use stal_check::premise::{Premise, without};
use stal_syntax::work::in_parallel;

use crate::generate::careless_program;
use crate::judge::{Verdict, verdict};

#[test]
fn each_premise_is_needed() {
    let programs = in_parallel(crate::CARELESS_PROGRAMS, |seed| careless_program(seed as u64));
    let catch = |index: usize| {
        // The rest of the checker may rely on the premise, and panic. That does not count as being caught.
        let weakened =
            |text: &String| without(Premise::ALL[index], || std::panic::catch_unwind(|| verdict(text)));
        programs.iter().position(|text| matches!(weakened(text), Ok(Verdict::Stuck(_))))
    };
    let mut missed: Vec<&Premise> = Vec::new();
    for (premise, seed) in Premise::ALL.iter().zip(in_parallel(Premise::ALL.len(), catch)) {
        match seed {
            Some(seed) => println!("without {premise:?}, seed {seed} gets stuck"),
            None => missed.push(premise),
        }
    }
    assert!(missed.is_empty(), "nothing goes wrong without {missed:?}");
}
