//! An abridged question has the answer of the plain one, whatever the circuit does after the end.

use itertools::Itertools;
use quickcheck::{Arbitrary, Gen};

use super::netlist::Netlist;
use crate::solve::search::{Evidence, Oracle};
use crate::solve::witness::Witness;
use crate::support::budget::Budget;
use crate::trusted::certificate::Task;
use crate::trusted::formula::{Formula, parse_property, random};
use crate::trusted::model::{Abridged, Paths};
use crate::trusted::verify::obligations::Question;
use crate::{Engine, Model, Options};

fn counterexample(question: Question, budget: &Budget) -> Option<Witness> {
    let mut oracle =
        Oracle::new(question, &Options { engine: Engine::Automata, ..Options::default() }, budget);
    let fact = oracle.ask(&[]).unwrap();
    let Evidence::Lasso(family) = &oracle.facts[fact].evidence else { return None };
    Some(Witness::new(&oracle.question, family, false, &[], budget))
}

/// Whether the counterexample ends, if there is one.
fn compare(circuit: &str, formula: &Formula) -> Option<bool> {
    let budget = &Budget::unlimited();
    let system = Model::parse(circuit).unwrap().system(formula, Paths::Infinite, budget).unwrap();
    let abridged = Abridged::new(formula, &system, budget).unwrap();
    let plain = counterexample(Question::new(Task::Check, formula.clone(), system), budget);
    let found =
        counterexample(Question::new(Task::Check, abridged.formula.clone(), abridged.system.clone()), budget);
    assert_eq!(found.is_some(), plain.is_some(), "{formula} on {circuit:?}");
    Some(found?.unabridged(formula, &abridged, budget).finite)
}

#[test]
fn on_random_circuits_the_answers_agree() {
    let options = random::Options { relations: Vec::new(), ..random::Options::default() };
    let sequences = [
        "assert property ((p ##1 q)[*2] |-> p)",
        "assert property (p |-> strong(q[->2]))",
        "assert property (disable iff (q) first_match(p[=1] intersect 1[*1:3]) |=> (p ##1 !p)[*2])",
        "assume property (not (p ##1 !q)[*2]) -> !cover property (p[=2] within q[*3])",
    ];
    let sequences = sequences.map(|text| parse_property("test", text).unwrap().formula);
    let answers = (0..1500).map(|seed| {
        let circuit = Netlist::arbitrary(&mut Gen::from_size_and_seed(8, seed)).to_aiger();
        compare(&circuit, &sequences.get(seed as usize % 16).cloned().unwrap_or_else(|| options.seeded(seed)))
    });
    let counts = answers.counts();
    assert!([None, Some(false), Some(true)].iter().all(|answer| counts[answer] > 40), "{counts:?}");
}

/// In each case a path that stood still after its first step would be a counterexample, and no run is.
#[test]
fn a_path_ends_only_if_some_run_goes_on_from_it() {
    let circuit = |more: &str| {
        format!(
            "MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := n < 3 ? n + 1 : 3;
             DEFINE high := n = 3; {more}"
        )
    };
    let cases = [
        ("TRANS !high", "high"),
        ("FAIRNESS !high", "high"),
        ("", "G !high -> high"),
        ("", "F high"),
        ("", "!G !high"),
        ("", "F (high <-> true)"),
        ("", "F (high xor false)"),
        ("", "$matches(high[->2]) true"),
        ("", "!$fails(!high[*1:4] ##1 high) true"),
    ];
    for (more, text) in cases {
        assert_eq!(compare(&circuit(more), &parse_property("test", text).unwrap().formula), None, "{text}");
    }
}
