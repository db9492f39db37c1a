use quickcheck::{Gen, QuickCheck};

use super::oracle::Oracle;
use super::{Evaluator, RunLength, holds_on_runs};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trace::{Lasso, random};
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::random::{Options, below};
use crate::trusted::formula::{Formula, Id, Kind, Relation, Value, kinds, parse_property};

const MILLION: usize = 1_000_000;

/// A random question. The trace lacks `r`, and has `t`, which the formula lacks.
struct Case {
    formula: Formula,
    valuation: Vec<Value>,
    trace: Lasso,
    random: Gen,
}

impl Case {
    fn new(seed: u64, options: &Options, longest: usize) -> Self {
        let mut random = Gen::from_size_and_seed(1, seed);
        let formula = options.generate(&mut random);
        let values = [Value::Finite(1), Value::Finite(2), Value::Finite(4), Value::Unbounded];
        let valuation = formula.params.iter().map(|_| values[below(&mut random, values.len())]).collect();
        Case { formula, valuation, trace: random::lasso(&mut random, &["q", "t", "p"], longest), random }
    }

    /// The question that `holds` asks, and then any subformulas on intervals within `0..2 * reach`.
    fn questions(&mut self, reach: usize) -> Vec<(Id, usize, usize)> {
        let mut questions = vec![(self.formula.root(), 0, 0)];
        for index in 0..24 {
            let id = Id(below(&mut self.random, self.formula.size()) as u32);
            let [x, steps] = [(); 2].map(|()| below(&mut self.random, reach));
            questions.push((id, x, if index % 3 == 0 { x } else { x + steps }));
        }
        questions
    }

    fn evaluator<'a>(&self, trace: &'a Lasso) -> Evaluator<'a> {
        trace.evaluator(&self.formula, &self.valuation, &Budget::unlimited())
    }

    fn assert_as_defined(mut self, reach: usize) {
        let questions = self.questions(reach);
        let Case { formula, valuation, trace, .. } = &self;
        let (mut evaluator, mut oracle) = (self.evaluator(trace), Oracle::new(formula, valuation, trace));
        for (id, x, y) in questions {
            // A new evaluator has the tightest regions, and an old one has had to widen them.
            let answers = [self.evaluator(trace).truth(id, x, y), evaluator.truth(id, x, y)];
            let expected = [(); 2].map(|()| Ok(oracle.truth(id, x, y)));
            assert_eq!(answers, expected, "{id:?} of {formula}, {valuation:?}, on [{x},{y}] of {trace}");
        }
    }
}

fn check(cases: u64, property: fn(u64)) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(1, cases))
        .tests(cases)
        .max_tests(cases)
        .quickcheck(property);
}

fn satisfies(trace: &Lasso, formula: &str, valuation: &[Value]) -> bool {
    trace
        .satisfies(&parse_property("formula", formula).unwrap().formula, valuation, &Budget::unlimited())
        .unwrap()
}

fn parse(trace: &str) -> Lasso {
    Lasso::parse("trace", trace).unwrap()
}

/// A loop of `length` positions, with `p` at the first and `q` at the last.
fn long_loop(length: usize) -> Lasso {
    let letters = (0..length).map(|at| Bits::from_bools([at == 0, at == length - 1])).collect();
    Lasso { props: vec!["p".into(), "q".into()], letters, loop_start: 0 }
}

#[test]
fn agrees_with_the_definitions() {
    check(1500, |seed| {
        let options = Options { props: 3, params: 1, depth: 4, mixed_kinds: true, ..Options::default() };
        Case::new(seed, &options, 4).assert_as_defined(10);
    });
}

#[test]
fn agrees_with_the_definitions_across_words() {
    check(100, |seed| {
        let options = Options { relations: Vec::new(), max_constant: 140, ..Options::default() };
        Case::new(seed, &options, 150).assert_as_defined(300);
    });
    check(14, |seed| {
        let relations = vec![Relation::ALL[(seed % 14) as usize]];
        let options = Options {
            relations,
            depth: 2,
            future: false,
            past: false,
            max_constant: 70,
            ..Options::default()
        };
        Case::new(seed, &options, 40).assert_as_defined(50);
    });
}

#[test]
fn agrees_with_the_definitions_on_long_runs() {
    fn stretched(mut case: Case, longest_run: usize) -> Case {
        let mut runs = RunLength::of(&case.trace.letters, case.trace.loop_start);
        for (_, count) in runs.prefix.iter_mut().chain(&mut runs.cycle) {
            *count = 1 + below(&mut case.random, longest_run);
        }
        (case.trace.letters, case.trace.loop_start) = (runs.expanded(), runs.loop_start());
        case
    }
    check(60, |seed| {
        let options = Options { relations: Vec::new(), max_constant: 200, ..Options::default() };
        stretched(Case::new(seed, &options, 4), 150).assert_as_defined(500);
    });
    check(14, |seed| {
        let relations = vec![Relation::ALL[(seed % 14) as usize]];
        let options = Options {
            relations,
            depth: 2,
            future: false,
            past: false,
            max_constant: 90,
            ..Options::default()
        };
        stretched(Case::new(seed, &options, 2), 80).assert_as_defined(80);
    });
}

#[test]
fn a_run_costs_no_more_for_being_long() {
    let letter = |is_p: bool| Bits::from_bools([is_p]);
    let trace = RunLength {
        prefix: vec![(letter(false), 900 * MILLION)],
        cycle: vec![(letter(true), 1), (letter(false), MILLION - 1)],
    };
    for (formula, expected) in [
        ("F G F{<1000000} p", true),
        ("F G F{<999999} p", false),
        ("G (p -> X (!p U[999999,999999] p))", true),
        ("G (p -> O[1,1000000] p)", false),
        ("F G (p -> Y (!p S[999999,1000000] p))", true),
    ] {
        let parsed = parse_property("formula", formula).unwrap().formula;
        assert_eq!(
            holds_on_runs(&parsed, &[], &trace, &Budget::unlimited().with_fuel(100)),
            Ok(expected),
            "{formula}"
        );
    }
}

#[test]
fn unrolling_the_lasso_changes_nothing() {
    check(500, |seed| {
        let mut case = Case::new(seed, &Options { depth: 6, max_constant: 70, ..Options::default() }, 5);
        let unrolled =
            random::unrolled(&case.trace, below(&mut case.random, 70), 1 + below(&mut case.random, 40));
        let questions = case.questions(200);
        let (mut short, mut long) = (case.evaluator(&case.trace), case.evaluator(&unrolled));
        for (id, x, y) in questions {
            assert_eq!(short.truth(id, x, y), long.truth(id, x, y), "{} on {}", case.formula, case.trace);
        }
    });
}

#[test]
fn truth_is_monotone_in_a_parameter() {
    check(1000, |seed| {
        let Case { formula, trace, .. } =
            Case::new(seed, &Options { params: 1, depth: 5, ..Options::default() }, 6);
        let values = (1..12).map(Value::Finite).chain([Value::Unbounded]);
        let truth = |value| trace.satisfies(&formula, &[value], &Budget::unlimited()).unwrap();
        let is_downward = kinds(&formula).pop() == Some(Ok(Kind::Downward));
        assert!(values.map(|value| truth(value) != is_downward).is_sorted(), "{formula} on {trace}");
    });
}

#[test]
fn a_million_positions() {
    let trace = long_loop(MILLION);
    for (formula, expected) in [
        ("X[1000000] p", true),
        ("X[999999] p", false),
        ("G (p -> F{<=999999} q)", true),
        ("G (p -> F{<999999} q)", false),
        ("G O{<=999999} p", true),
        ("G O{<999999} p", false),
        ("G (!q U q) & G (!p S p)", true),
        ("<A>{=1000000} right(q)", true),
        ("<A>{=1000000} p", false),
        ("G <A>{<=1000000} right(q)", true),
        ("G <A>{<1000000} right(q)", false),
    ] {
        assert_eq!(satisfies(&trace, formula, &[]), expected, "{formula}");
    }
}

#[test]
fn large_constants_on_a_short_lasso() {
    let trace = parse("p; cycle{q; p & q; q}");
    for (formula, expected) in [
        ("G (p -> <A>{<=1000000} q)", false),
        ("X G (p -> <A>{=1000000} q)", true),
        ("<A> <D>{<=1000000} p", true),
        ("<A> <D>{=999999} (left(p) & right(p))", false),
        ("<A> <D>{=1000000} (left(p) & right(p))", true),
        ("X[1000000] <Abar>{=1000000} q", true),
        ("X[999999] <Abar>{=1000000} q", false),
        ("F G <Ebar>{=1000000} q", true),
    ] {
        assert_eq!(satisfies(&trace, formula, &[]), expected, "{formula}");
    }
}

#[test]
fn the_longest_wait_is_the_least_value() {
    let (trace, formula) = (long_loop(5000), "G (p -> <A>{<=u} (left(p) & right(q)))");
    let values = [Value::Finite(4999), Value::Finite(5000), Value::Unbounded];
    assert_eq!(values.map(|value| satisfies(&trace, formula, &[value])), [false, true, true]);
}

#[test]
fn deep_nesting() {
    let trace = parse("!p; cycle{p}");
    for (operator, expected) in
        [("X ", true), ("!", false), ("<A> ", true), ("<Bbar> ", false), ("[E] ", true)]
    {
        assert_eq!(satisfies(&trace, &(operator.repeat(100_000) + "p"), &[]), expected, "{operator}");
    }
}

#[test]
fn a_spent_budget_is_a_limit() {
    let formula = parse_property("formula", "G <A> <E> q").unwrap().formula;
    assert_eq!(
        long_loop(1000).satisfies(&formula, &[], &Budget::unlimited().with_fuel(100)),
        Err(Limit::Cancelled)
    );
}
