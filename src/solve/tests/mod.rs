//! Seeded properties of the whole solver, on random formulas and models.

mod abridged;
mod automaton;
mod entrants;
mod formulas;
mod joint;
mod kripke;
mod long_waits;
mod netlist;
mod optima;
mod verdicts;

use quickcheck::{Gen, QuickCheck, Testable};

use self::kripke::Kripke;
use crate::support::budget::Budget;
use crate::trace::Lasso;
use crate::trusted::formula::{Formula, Value, parse_property};
use crate::{Deadlock, Engine, Model, Options, Outcome, Verdict};

/// Fails unless `cases` cases pass. Those that the property discards do not count.
fn for_all(cases: u64, property: impl Testable) {
    let runner = QuickCheck::new().rng(Gen::from_size_and_seed(8, cases));
    runner.tests(cases).min_tests_passed(cases).max_tests(100 * cases).quickcheck(property);
}

/// Model checking if there is a model, and else satisfiability.
#[derive(Clone)]
struct Trial {
    formula: Formula,
    model: Option<Model>,
}

impl Trial {
    fn new(formula: &str, model: Option<&str>) -> Trial {
        let formula = parse_property("formula", formula).unwrap().formula;
        Trial { formula, model: model.map(|text| Model::parse(text).unwrap()) }
    }

    fn on(formula: &str, kripke: Option<&Kripke>) -> Trial {
        Trial::new(formula, kripke.map(Kripke::to_json).as_deref())
    }

    /// The outcome. Its certificate, if one is asked for, is written, read back and checked.
    fn ask(&self, mut options: Options) -> Outcome {
        options.deadlock = Some(Deadlock::Ignore);
        let formula = self.formula.to_string();
        let outcome = match &self.model {
            Some(model) => crate::check(model, &formula, &options).unwrap(),
            None => crate::sat(&formula, &options).unwrap(),
        };
        if options.certify && outcome.verdict != Verdict::Unknown {
            let text = serde_json::to_string(outcome.certificate.as_ref().unwrap()).unwrap();
            let certificate = crate::Certificate::from_json(&text).unwrap();
            crate::verify(&certificate).unwrap();
            assert_eq!(certificate.claim.verdict, outcome.verdict);
            assert_eq!(certificate.claim.valuation, outcome.valuation);
        }
        outcome
    }

    /// Whether the answer is positive with every parameter set, which involves no colours.
    fn works_at(&self, numbers: &[u32]) -> bool {
        let set = self.formula.params.iter().cloned().zip(numbers.iter().copied()).collect();
        is_positive(&self.ask(Options { set, engine: Engine::Automata, ..Options::default() }))
    }

    fn is_true_on(&self, trace: &Lasso, numbers: &[u32]) -> bool {
        let valuation: Vec<Value> = numbers.iter().copied().map(Value::Finite).collect();
        trace.satisfies(&self.formula, &valuation, &Budget::unlimited()).unwrap()
    }

    /// The valuation of a positive outcome, with `large` for "unbounded".
    fn numbers(&self, outcome: &Outcome, large: u32) -> Vec<u32> {
        let number = |name: &String| match outcome.valuation.get(name).unwrap() {
            Value::Finite(number) => number,
            Value::Unbounded => large,
        };
        self.formula.params.iter().map(number).collect()
    }
}

fn certified(engine: Engine) -> Options {
    Options { engine, certify: true, ..Options::default() }
}

fn is_positive(outcome: &Outcome) -> bool {
    assert_ne!(outcome.verdict, Verdict::Unknown, "{:?}", outcome.reason);
    matches!(outcome.verdict, Verdict::Holds | Verdict::Sat | Verdict::True)
}

/// Every list of `length` of the `values`. There is one of length zero.
fn grid(values: &[u32], length: usize) -> Vec<Vec<u32>> {
    (0..length).fold(vec![Vec::new()], |points, _| {
        itertools::iproduct!(&points, values).map(|(point, &value)| [&point[..], &[value]].concat()).collect()
    })
}
