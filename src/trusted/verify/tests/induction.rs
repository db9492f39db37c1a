//! The obligations of a proof by induction, on circuits small enough to follow by hand.

use itertools::Itertools;

use super::super::induction::check;
use super::super::obligations::{Annotated, Obligation};
use super::super::{Condition, Refusal};
use crate::support::budget::Budget;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::{Annotation, Derivation, Gate, Induction};
use crate::trusted::model::circuit::{Circuit, Latch};

/// One latch, which is false at first and then true. A step is fair if it is false.
fn rising() -> (Circuit, Lit) {
    let mut circuit = Circuit::default();
    let value = circuit.aig.variable();
    circuit.latches.push(Latch { value, next: Lit::TRUE, reset: Some(false) });
    circuit.fair.push(!value);
    (circuit, value)
}

fn broken(circuit: &Circuit, annotation: Annotation, consecution: Derivation) -> Option<Condition> {
    match check(circuit, &Induction { annotation, consecution, ..Induction::default() }, &Budget::unlimited())
    {
        Ok(()) => None,
        Err(Refusal::Broken(condition, _)) => Some(condition),
        Err(Refusal::Limit(limit)) => panic!("{limit}"),
    }
}

#[test]
fn an_invariant_must_hold_at_first_and_be_kept_and_a_rank_must_fall() {
    let (circuit, latch) = rising();
    let with = |invariant: &[Lit], rank: &[Lit]| {
        let invariant = invariant.iter().map(|&lit| vec![lit]).collect();
        broken(
            &circuit,
            Annotation { invariant, rank: rank.into(), ..Annotation::default() },
            Derivation::default(),
        )
    };
    assert_eq!(with(&[latch], &[]), Some(Condition::InvariantInitially));
    assert_eq!(with(&[!latch], &[]), Some(Condition::InvariantInductive));
    assert_eq!(with(&[], &[latch]), Some(Condition::RankDecreases));
    assert_eq!(with(&[], &[!latch]), None);
}

#[test]
fn a_history_latch_starts_false_and_follows_its_function() {
    let (mut circuit, _) = rising();
    circuit.fair = vec![Lit::FALSE];
    let history = Lit::of(circuit.aig.size());
    let with = |next, invariant| {
        let annotation =
            Annotation { history: vec![next], invariant: vec![vec![invariant]], ..Annotation::default() };
        broken(&circuit, annotation, Derivation::default())
    };
    assert_eq!(with(history, !history), None);
    assert_eq!(with(!history, !history), Some(Condition::InvariantInductive));
    assert_eq!(with(history, history), Some(Condition::InvariantInitially));
}

/// Such a gate would contradict itself, and then anything would follow.
#[test]
fn a_gate_may_not_read_itself() {
    let (circuit, _) = rising();
    let denial = |node| Gate(Lit::of(node), Lit::FALSE, Lit::TRUE);
    let annotation = Annotation { gates: vec![denial(circuit.aig.size())], ..Annotation::default() };
    assert_eq!(broken(&circuit, annotation, Derivation::default()), Some(Condition::AnnotationWellFormed));
    let with = |node| {
        broken(
            &circuit,
            Annotation::default(),
            Derivation { gates: vec![denial(node)], ..Derivation::default() },
        )
    };
    assert_eq!(with(2 * circuit.aig.size()), Some(Condition::AnnotationWellFormed));
    assert_eq!(with(2 * circuit.aig.size() - 1), Some(Condition::RankDecreases));
}

/// The value of each node, where the nodes without a gate that are `set` are true.
fn evaluate(obligation: &Obligation, set: &[Lit]) -> Vec<bool> {
    let mut values = Vec::new();
    for (node, gate) in obligation.gates.iter().enumerate() {
        values.push(match *gate {
            Some(Gate(condition, yes, no)) => if condition.value(&values) { yes } else { no }.value(&values),
            None => set.contains(&Lit::of(node)),
        });
    }
    values
}

#[test]
fn ranks_are_compared_as_numbers() {
    let mut circuit = Circuit::default();
    let [fair, high, middle, low] = [(); 4].map(|()| circuit.add_input());
    circuit.fair.push(fair);
    let annotation = Annotation { rank: vec![high, middle, low], ..Annotation::default() };
    let annotated = Annotated::new(&circuit, &annotation).unwrap();
    let obligation = annotated.consecution();
    let spell = |number: u8| {
        [low, middle, high].into_iter().enumerate().filter(move |(place, _)| number >> place & 1 == 1)
    };
    for (before, after, is_fair) in itertools::iproduct!(0..8, 0..8, [false, true]) {
        let later = spell(after).map(|(_, bit)| annotated.primed(bit));
        let set = spell(before).map(|(_, bit)| bit).chain(later).chain(is_fair.then_some(fair)).collect_vec();
        let descends = obligation.goals[0][0].value(&evaluate(&obligation, &set));
        assert_eq!(descends, after < before || after == before && !is_fair);
    }
}

#[test]
fn the_clauses_of_a_gate_say_what_it_does_and_no_more() {
    let lits = [Lit::FALSE, Lit::TRUE, Lit::of(1), !Lit::of(2), Lit::of(3)];
    for (condition, yes, no, row) in itertools::iproduct!(lits, lits, lits, 0..16) {
        let (values, output) = ((0..5).map(|node| (2 * row) >> node & 1 == 1).collect_vec(), Lit::of(4));
        let holds = |clause: &[Lit; 3]| clause.iter().any(|lit| lit.value(&values));
        let right = output.value(&values) == if condition.value(&values) { yes } else { no }.value(&values);
        assert_eq!(Gate(condition, yes, no).clauses(output).iter().all(holds), right);
    }
}

#[test]
fn hints_must_lead_to_a_conflict_and_may_name_earlier_clauses_only() {
    let (mut circuit, _) = rising();
    let (a, b) = (circuit.add_input(), circuit.add_input());
    (circuit.constraint, circuit.fair) = (circuit.aig.and(a, b), vec![!a]);
    let (gate, assumed) = (circuit.constraint.node() as u32, 2 * circuit.aig.size() as u32);
    let (lemma, goal) = (assumed + 2, assumed + 3);
    let with = |clause: Lit, hints: &[&[u32]]| {
        let hints = hints.iter().map(|hints| hints.to_vec()).collect();
        broken(
            &circuit,
            Annotation::default(),
            Derivation { gates: vec![], lemmas: vec![vec![clause]], hints },
        )
    };
    assert_eq!(with(a, &[&[assumed, gate], &[lemma]]), None);
    assert_eq!(with(a, &[&[gate], &[lemma]]), Some(Condition::LemmaFollows));
    assert_eq!(with(!a, &[&[assumed, gate], &[lemma]]), Some(Condition::LemmaFollows));
    assert_eq!(with(!a, &[&[lemma], &[lemma]]), Some(Condition::LemmaFollows));
    assert_eq!(with(b, &[&[assumed, gate], &[lemma]]), Some(Condition::RankDecreases));
    assert_eq!(with(b, &[&[assumed, gate], &[goal]]), Some(Condition::RankDecreases));
    assert_eq!(with(a, &[&[assumed, gate]]), Some(Condition::RankDecreases));
}

#[test]
fn a_hinted_clause_with_a_choice_sets_nothing() {
    let (mut circuit, _) = rising();
    let (a, b) = (circuit.add_input(), circuit.add_input());
    circuit.constraint = circuit.aig.and(a, b);
    let (gate, assumed) = (circuit.constraint.node() as u32, 2 * circuit.aig.size() as u32);
    for choice in [vec![!a, a], vec![a, !a]] {
        let hints = vec![vec![], vec![assumed + 2, assumed, gate]];
        let derivation = Derivation { gates: vec![], lemmas: vec![choice, vec![]], hints };
        assert_eq!(broken(&circuit, Annotation::default(), derivation), Some(Condition::LemmaFollows));
    }
}

#[test]
fn hinted_lemmas_are_not_counted_among_the_goals() {
    let (circuit, latch) = rising();
    let annotation = Annotation { invariant: vec![vec![!latch]], ..Annotation::default() };
    let derivation = Derivation { gates: vec![], lemmas: vec![vec![Lit::TRUE]], hints: vec![vec![]] };
    assert_eq!(broken(&circuit, annotation, derivation), Some(Condition::InvariantInductive));
}

#[test]
fn a_lemma_may_name_the_last_node_and_no_later_one() {
    let (circuit, _) = rising();
    let with = |node| {
        let lemmas = vec![vec![Lit::of(node), !Lit::of(node)]];
        broken(&circuit, Annotation::default(), Derivation { lemmas, ..Derivation::default() })
    };
    assert_eq!(with(2 * circuit.aig.size() - 1), Some(Condition::RankDecreases));
    assert_eq!(with(2 * circuit.aig.size()), Some(Condition::AnnotationWellFormed));
}

#[test]
fn lemmas_and_hints_each_count_towards_the_limits() {
    let (circuit, _) = rising();
    for (lemmas, hints) in [(1000, 0), (1, 1000)] {
        let (lemmas, hints) = (vec![vec![Lit::TRUE]; lemmas], vec![vec![0; hints]]);
        let proof =
            Induction { consecution: Derivation { gates: vec![], lemmas, hints }, ..Induction::default() };
        let outcome = check(&circuit, &proof, &Budget::unlimited().with_fuel(100));
        assert!(matches!(outcome, Err(Refusal::Limit(_))), "{outcome:?}");
    }
}
