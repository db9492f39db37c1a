mod pictures;

use itertools::{Itertools, iproduct};
use quickcheck::Gen;

use super::reasons::{Extent, reasons};
use super::related::{Related, steps};
use crate::solve::Aim;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trace::{Lasso, random};
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::random::{Options, below};
use crate::trusted::formula::{Relation, Value, parse_property};

#[test]
fn related_intervals_are_those_that_eval_looks_at() {
    const HORIZON: usize = 6;
    let intervals = || (0..HORIZON).flat_map(|x| (x..HORIZON).map(move |y| (x, y)));
    for (relation, bound) in iproduct!(Relation::ALL, ["", "{<1}", "{<=2}", "{=3}", "{>2}"]) {
        let text = format!("<{}>{bound} (left(start) & right(end))", relation.name());
        let formula = parse_property("formula", &text).unwrap().formula;
        for (x, y) in intervals() {
            let is_related = |&(v, z): &(usize, usize)| {
                let letters = (0..=HORIZON).map(|at| Bits::from_bools([at == v, at == z])).collect();
                let trace = Lasso { props: vec!["start".into(), "end".into()], letters, loop_start: HORIZON };
                trace.evaluator(&formula, &[], &Budget::unlimited()).truth(formula.root(), x, y).unwrap()
            };
            let related = Related::new(relation, x, y, steps(formula[formula.root()].bound(), 1, &[]));
            let expected = intervals().filter(is_related).collect_vec();
            assert_eq!(related.ending_before(HORIZON).collect_vec(), expected, "{text} on [{x},{y}]");

            let far = 3 * HORIZON;
            let hull = related.ending_before(far).reduce(|(first, last), (v, z)| (first.min(v), last.max(z)));
            let in_sight = related.hull().map(|(first, last)| (first, last.min(far - 1)));
            assert_eq!(in_sight, hull, "{text} on [{x},{y}]");
        }
    }
}

/// What is said of a stretch of positions is deduced from the operator, and not evaluated.
#[test]
fn every_reason_is_true() {
    let (budget, mut stretches) = (Budget::unlimited(), 0);
    for seed in 0..10_000 {
        let mut random = Gen::from_size_and_seed(1, seed);
        let formula = Options::default().seeded(seed);
        let values = [Value::Finite(1), Value::Finite(3), Value::Unbounded];
        let valuation = formula.params.iter().map(|_| values[below(&mut random, values.len())]).collect_vec();
        let trace = random::lasso(&mut random, &["p", "q"], 6);
        let mut evaluator = trace.evaluator(&formula, &valuation, &budget);
        for (_, reason) in reasons(&formula, formula.root(), &valuation, &trace, &budget).unwrap() {
            let intervals = match reason.extent {
                Extent::Interval => vec![(reason.first, reason.last)],
                Extent::Positions => (reason.first..=reason.last).take(30).map(|at| (at, at)).collect(),
                Extent::Related | Extent::Attempt(_) => continue,
            };
            stretches += usize::from(intervals.len() > 1);
            for (x, y) in intervals {
                let truth = evaluator.truth(reason.id, x, y);
                assert_eq!(truth, Ok(reason.truth), "{reason:?} of {formula}, {valuation:?}, on {trace}");
            }
        }
    }
    assert!(stretches > 300, "only {stretches} stretches were tried");
}

#[test]
fn the_search_for_reasons_ends_with_its_fuel() {
    let formula = parse_property("formula", "<L>{=5000} p").unwrap().formula;
    let trace = Lasso::parse("trace", "cycle{p}").unwrap();
    let with_fuel =
        |fuel| reasons(&formula, formula.root(), &[], &trace, &Budget::unlimited().with_fuel(fuel));
    assert_eq!(with_fuel(1000), Err(Limit::Cancelled));
    assert_eq!(with_fuel(10_000_000).unwrap()[1].1.words(), "true on [1,5000]");
}

/// Only a timed run could stop in the middle of optimising, so this changes a finished outcome.
#[test]
fn values_that_may_not_be_the_best_say_why() {
    for (aim, verdict) in [
        (Aim::Optimum(Vec::new()), "with u = 1, the best found so far"),
        (Aim::Pareto, "with 1 minimal valuation found so far"),
    ] {
        let options = crate::Options { aim, ..crate::Options::default() };
        let mut outcome = crate::sat("X !p & X F{<=u} p", &options).unwrap();
        (outcome.optimal, outcome.reason) = (Some(false), Some(Limit::Time.to_string()));
        let text = outcome.to_string();
        assert!(text.contains(verdict) && text.contains("better values may exist: the time limit"), "{text}");
    }
}
