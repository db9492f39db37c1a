//! Optima and Pareto fronts against trying all small values.

use itertools::Itertools;
use quickcheck::{Arbitrary, Gen, TestResult};

use super::formulas::Requirements;
use super::kripke::Kripke;
use super::{Trial, certified, for_all, grid, is_positive};
use crate::trusted::formula::random::below;
use crate::trusted::formula::{Kind, Value, kinds};
use crate::{Aim, Engine, Options, Outcome};

/// The last is longer than any path without a cycle in the models, and stands for "unbounded".
const VALUES: [u32; 6] = [1, 2, 3, 4, 5, LARGE];
const LARGE: u32 = 12;

#[derive(Clone, Debug)]
struct Case {
    formula: String,
    kripke: Option<Kripke>,
    engine: Engine,
    /// For each parameter.
    set: Vec<Option<u32>>,
    /// Some of the free parameters.
    first: Vec<usize>,
}

impl Arbitrary for Case {
    fn arbitrary(random: &mut Gen) -> Self {
        // Without a model, only a few laws keep every optimum from being trivial.
        const LAWS: &str = "!p & G F p & G (p -> !q & X (!p & X !p)) & G (q & X q -> X X !q)";
        let (Requirements(formula), kripke) = (Requirements::arbitrary(random), Kripke::arbitrary(random));
        let (formula, kripke) = if below(random, 4) == 0 {
            (format!("({formula}) & {LAWS}"), None)
        } else {
            (formula, Some(kripke))
        };
        let params = Trial::new(&formula, None).formula.params.len();
        let set = (0..params).map(|_| VALUES[..5].get(below(random, 25)).copied()).collect_vec();
        let mut first =
            set.iter().positions(Option::is_none).sorted_by_cached_key(|_| below(random, 9)).collect_vec();
        first.truncate(below(random, 4));
        let engine = [Engine::Automata, Engine::Symbolic, Engine::Auto][below(random, 3)];
        Case { formula, kripke, engine, set, first }
    }
}

impl Case {
    fn query(&self) -> (Trial, Vec<Kind>) {
        let query = Trial::on(&self.formula, self.kripke.as_ref());
        let kinds = kinds(&query.formula).into_iter().map(Result::unwrap).collect();
        (query, kinds)
    }

    fn solve(&self, query: &Trial, aim: Aim) -> Outcome {
        let set = query.formula.params.iter().zip(&self.set);
        let set = set.filter_map(|(name, &number)| Some((name.clone(), number?))).collect();
        query.ask(Options { set, aim, ..certified(self.engine) })
    }

    /// The small valuations that keep the values that are set.
    fn points(&self) -> impl Iterator<Item = Vec<u32>> {
        let keeps = |point: &Vec<u32>| self.set.iter().zip(point).all(|(set, &at)| set.unwrap_or(at) == at);
        grid(&VALUES, self.set.len()).into_iter().filter(keeps)
    }
}

#[test]
fn the_optimum_is_the_first_valuation_that_works() {
    fn property(case: Case) -> TestResult {
        let (query, kinds) = case.query();
        let names = case.first.iter().map(|&param| query.formula.params[param].clone()).collect();
        let outcome = case.solve(&query, Aim::Optimum(names));
        if !is_positive(&outcome) {
            assert_eq!(
                case.points().filter(|point| point.contains(&LARGE)).find(|at| query.works_at(at)),
                None
            );
            return TestResult::discard();
        }
        let found = query.numbers(&outcome, LARGE);
        assert!(query.works_at(&found), "{found:?}");
        if outcome.optimal != Some(true) {
            assert!(outcome.reason.unwrap().starts_with("a downward parameter can grow without end"));
            return TestResult::discard();
        }
        let cost = |point: &[u32]| {
            let sign = |param: usize| if kinds[param] == Kind::Upward { 1 } else { -1 };
            let order = case.first.iter().copied().chain(0..point.len()).unique();
            order.map(|param| sign(param) * i64::from(point[param])).collect_vec()
        };
        let mut better = case.points().filter(|point| cost(point) < cost(&found));
        assert_eq!(better.find(|point| query.works_at(point)), None, "better than {found:?}");
        let is_telling =
            |(&number, set): (&u32, &Option<u32>)| set.is_none() && number != 1 && number != LARGE;
        if found.iter().zip(&case.set).any(is_telling) { TestResult::passed() } else { TestResult::discard() }
    }
    for_all(30, property as fn(_) -> _);
}

/// Checks the front, and returns it.
fn confirm_front(case: &Case) -> Vec<Vec<u32>> {
    let (query, kinds) = case.query();
    let outcome = case.solve(&query, Aim::Pareto);
    assert_eq!(outcome.optimal, is_positive(&outcome).then_some(true));
    let is_fixed = |&param: &usize| kinds[param] == Kind::Downward || case.set[param].is_some();
    let others = (0..kinds.len()).filter(is_fixed).collect_vec();
    let numbers = |point: &crate::Valuation| {
        let number = |(name, set): (&String, &Option<u32>)| match point.get(name) {
            Some(Value::Finite(number)) => number,
            _ => set.unwrap_or(1),
        };
        query.formula.params.iter().zip(&case.set).map(number).collect_vec()
    };
    let front = outcome.pareto.iter().flatten().map(numbers).collect_vec();
    let is_below = |low: &[u32], high: &[u32]| low.iter().zip(high).all(|(low, high)| low <= high);
    assert!(front.iter().all(|point| query.works_at(point)), "{front:?}");
    assert!(!front.iter().permutations(2).any(|pair| is_below(pair[0], pair[1])), "{front:?}");
    let mut uncovered = case
        .points()
        .filter(|point| others.iter().all(|&param| point[param] == case.set[param].unwrap_or(1)))
        .filter(|point| !front.iter().any(|low| is_below(low, point)));
    assert_eq!(uncovered.find(|point| query.works_at(point)), None, "beside {front:?}");
    front
}

#[test]
fn the_front_has_every_minimal_valuation() {
    fn property(case: Case) -> TestResult {
        if confirm_front(&case).iter().flatten().any(|&number| number > 1) {
            TestResult::passed()
        } else {
            TestResult::discard()
        }
    }
    for_all(30, property as fn(_) -> _);
}

#[test]
fn the_front_of_three_deadlines_has_every_minimal_valuation() {
    fn property(kripke: Kripke) -> TestResult {
        let formula = "G (F{<u} (p & q) | O{<v} (p & q) | F{<w} (!p & q))".to_owned();
        let (kripke, set) = (Some(kripke), vec![None; 3]);
        let case = Case { formula, kripke, engine: Engine::Auto, set, first: Vec::new() };
        if confirm_front(&case).len() > 2 { TestResult::passed() } else { TestResult::discard() }
    }
    for_all(3, property as fn(_) -> _);
}
