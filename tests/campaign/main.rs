//! Tries to make the checker accept a program that goes wrong. `docs/soundness.md` describes it.

#[path = "../common/mod.rs"]
mod common;
mod generate;
mod judge;
mod mutate;
#[cfg(feature = "weakened")]
mod premises;
mod shortcuts;

use std::collections::BTreeMap;

use fastrand::Rng;
use stal_syntax::Source;
use stal_syntax::work::in_parallel;

use self::generate::Rule;
use self::judge::{Verdict, disagreement, verdict};
use self::mutate::Mutator;
use self::shortcuts::{emulators_agree, excerpts_agree};

const CARELESS_PROGRAMS: usize = 5000;

/// How many times the usual work to do.
fn scale() -> usize {
    std::env::var("STAL_SCALE").map_or(1, |scale| scale.parse().expect("STAL_SCALE is a number"))
}

fn texts_in(folder: &str, extension: &str) -> Vec<String> {
    common::files(folder, extension).iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

fn compile(text: &str) -> Option<String> {
    stal_ml::compile(&Source::decode("program.ml", text.into()), &Default::default()).text
}

#[derive(Default)]
struct Tally {
    tried: usize,
    accepted: usize,
    native: usize,
    /// Those that were also accepted an excerpt at a time.
    in_excerpts: usize,
    faults: Vec<String>,
}

impl Tally {
    fn try_program(&mut self, text: &str, natively: bool) -> Verdict {
        let verdict = verdict(text);
        let is_run = natively && verdict == Verdict::Ends;
        self.tried += 1;
        self.accepted += usize::from(!matches!(verdict, Verdict::Rejected(_)));
        self.native += usize::from(is_run);
        let fault = match &verdict {
            Verdict::Stuck(why) => Some(format!("it is accepted, and gets stuck: {why}")),
            _ => is_run.then(|| disagreement(text, text.len().is_multiple_of(2))).flatten(),
        };
        let fault = fault.or_else(|| self.try_shortcuts(text).err());
        self.faults.extend(fault.map(|fault| format!("{fault}\n{text}")));
        verdict
    }

    fn try_shortcuts(&mut self, text: &str) -> Result<(), String> {
        let mut random = Rng::with_seed((text.len() + self.tried) as u64);
        if random.bool() {
            self.in_excerpts +=
                usize::from(excerpts_agree(text.as_bytes(), random.usize(1..=text.len() / 2 + 1))?);
            return Ok(());
        }
        emulators_agree(text, &mut random)
    }

    /// Of the mutants that are accepted, about one in `sparseness` also runs natively.
    fn try_mutants(&mut self, text: &str, count: usize, sparseness: usize, random: &mut Rng) {
        let mutator = Mutator::new(text);
        (0..count)
            .for_each(|_| _ = self.try_program(&mutator.mutant(random), random.usize(..sparseness) == 0));
    }
}

fn conclude(what: &str, tallies: Vec<Tally>) {
    let sum = |count: fn(&Tally) -> usize| tallies.iter().map(count).sum::<usize>();
    let (tried, accepted, native) = (sum(|it| it.tried), sum(|it| it.accepted), sum(|it| it.native));
    let in_excerpts = sum(|it| it.in_excerpts);
    println!(
        "{what}: {tried} tried, {accepted} accepted, {native} also run natively, {in_excerpts} also in excerpts"
    );
    let shortest = tallies.iter().flat_map(|tally| &tally.faults).min_by_key(|fault| fault.len());
    assert!(
        shortest.is_none(),
        "{} faults, of which the shortest is: {}",
        sum(|it| it.faults.len()),
        shortest.unwrap()
    );
    assert!(0 < native.min(in_excerpts) && accepted < tried, "mutants must be both accepted and rejected");
}

#[test]
fn generated_programs_and_their_mutants() {
    let one = |seed: usize| {
        let (mut tally, mut used) = (Tally::default(), BTreeMap::new());
        let text = generate::program(seed as u64, &mut used);
        let verdict = tally.try_program(&text, seed.is_multiple_of(3));
        if matches!(verdict, Verdict::Rejected(_) | Verdict::Unfinished) {
            tally.faults.push(format!("seed {seed} must be accepted and end, but: {verdict:?}\n{text}"));
        }
        tally.try_mutants(&text, 25, 10, &mut Rng::with_seed(seed as u64));
        (tally, used)
    };
    let (tallies, uses): (Vec<Tally>, Vec<_>) = in_parallel(400 * scale(), one).into_iter().unzip();
    for rule in Rule::ALL {
        let count: u64 = uses.iter().filter_map(|used| used.get(rule)).sum();
        println!("{count:>10} {rule:?}");
        assert!(count > 0, "no program uses {rule:?}");
    }
    conclude("generated programs and their mutants", tallies);
}

#[test]
fn careless_programs() {
    let one = |seed: usize| {
        let (mut tally, text) = (Tally::default(), generate::careless_program(seed as u64));
        tally.try_program(&text, seed.is_multiple_of(20) && !text.contains(judge::NEXT_FILE));
        tally
    };
    conclude("careless programs", in_parallel(CARELESS_PROGRAMS * scale(), one));
}

fn mutants_of(what: &str, texts: &[String], each: usize, sparseness: usize) {
    let one = |index: usize| {
        let mut tally = Tally::default();
        tally.try_mutants(&texts[index % texts.len()], each, sparseness, &mut Rng::with_seed(index as u64));
        tally
    };
    conclude(what, in_parallel(texts.len() * scale(), one));
}

#[test]
fn mutants_of_the_samples() {
    let mut samples = texts_in("samples", "stal");
    samples.retain(|text| !matches!(verdict(text), Verdict::Rejected(_)));
    mutants_of("mutants of the samples", &samples, 200, 12);
}

#[test]
fn every_case_is_the_same_by_the_shortcuts() {
    let paths = ["samples", "tests/cases"].map(|folder| common::files(folder, "stal")).concat();
    let one = |index: usize| {
        let (path, bytes) = (&paths[index], std::fs::read(&paths[index]).unwrap());
        let (text, mut random) = (String::from_utf8_lossy(&bytes), Rng::with_seed(index as u64));
        let agreed = emulators_agree(&text, &mut random).and_then(|()| excerpts_agree(&bytes, 1));
        agreed.unwrap_or_else(|fault| panic!("{}: {fault}", path.display()))
    };
    assert!(in_parallel(paths.len(), one).contains(&true));
}

#[test]
fn mutants_of_compiled_programs() {
    let compiled: Vec<String> =
        texts_in("tests/ml/modes", "ml").iter().map(|text| compile(text).unwrap()).collect();
    mutants_of("mutants of the ML compiler's output", &compiled, 60, 6);
}

/// The compiler is not trusted, but it must not panic, and what it accepts it must compile to what the checker does.
#[test]
fn mutants_of_ml_programs() {
    let sources =
        ["samples/ml", "tests/ml/modes", "tests/ml/escapes"].map(|folder| texts_in(folder, "ml")).concat();
    let one = |index: usize| {
        let (mutator, mut random) =
            (Mutator::new(&sources[index % sources.len()]), Rng::with_seed(index as u64));
        let mut tally = Tally::default();
        for text in std::iter::repeat_with(|| mutator.mutant(&mut random)).take(4) {
            let fault = match std::panic::catch_unwind(|| compile(&text)) {
                Err(_) => Some("the compiler panics".into()),
                Ok(None) => {
                    tally.tried += 1;
                    None
                }
                Ok(Some(stal))
                    if let Verdict::Rejected(why) = tally.try_program(&stal, index.is_multiple_of(4)) =>
                {
                    Some(why)
                }
                Ok(Some(_)) => None,
            };
            tally.faults.extend(fault.map(|fault| format!("{fault}\n{text}")));
        }
        tally
    };
    conclude("mutants of ML programs", in_parallel(sources.len() * scale(), one));
}
