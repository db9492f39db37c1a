//! The printed automaton of a formula, read back as a model, has exactly the formula's traces.

use itertools::Itertools;

use super::formulas::Any;
use super::kripke::Word;
use super::{Trial, certified, for_all};
use crate::engine::automata::buchi::Buchi;
use crate::support::budget::Budget;
use crate::trace::Lasso;
use crate::trusted::formula::Formula;
use crate::trusted::lower;
use crate::trusted::verify::obligations::Tableau;
use crate::{Engine, Verdict, explain, monitor};

fn hoa(formula: &Formula) -> String {
    let budget = &Budget::unlimited();
    let core = lower::lower(formula, false, &[], budget).unwrap();
    let monitors = monitor::monitors(formula, &core, budget).unwrap();
    let tableau = Tableau::new(&core, &monitors, budget).unwrap();
    explain::automaton::hoa(&Buchi::new(&tableau, &monitors, budget).unwrap(), formula)
}

/// A formula that holds on `trace` alone, as far as the propositions of `formula` go.
fn exactly(trace: &Lasso, formula: &Formula) -> String {
    let mut parts = vec!["true".to_owned()];
    for (prop, name) in trace.props.iter().enumerate().filter(|(_, name)| formula.props.contains(*name)) {
        let values = trace.letters.iter().map(|letter| letter.contains(prop));
        parts.extend(values.enumerate().map(|(at, value)| format!("X[{at}] ({name} <-> {value})")));
        parts.push(format!("X[{}] G ({name} <-> X[{}] {name})", trace.loop_start, trace.period()));
    }
    parts.iter().join(" & ")
}

#[test]
fn the_automaton_has_exactly_the_traces_of_its_formula() {
    fn property(Any(text): Any<0>, words: Vec<Word>) {
        let query = Trial::new(&text, None);
        let automaton = hoa(&query.formula);
        let verdict =
            |formula: &str| Trial::new(formula, Some(&automaton)).ask(certified(Engine::Auto)).verdict;
        assert_eq!(verdict(&text), Verdict::Holds);
        let witness = query.ask(certified(Engine::Auto)).witness.map(|witness| witness.trace);
        for trace in words.into_iter().map(|word| word.0).chain(witness) {
            let is_accepted = verdict(&format!("!({})", exactly(&trace, &query.formula))) == Verdict::Fails;
            assert_eq!(is_accepted, query.is_true_on(&trace, &[]), "{trace}");
        }
    }
    for_all(150, property as fn(_, _));
}
