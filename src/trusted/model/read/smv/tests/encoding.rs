//! The shape of the circuit, which the engines and certificates rely on.

use itertools::Itertools;

use super::{assignments, design};
use crate::support::budget::Budget;
use crate::support::error::{Error, Limit};
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::version::Version;
use crate::trusted::model::circuit::{Circuit, Role};
use crate::trusted::model::read::smv::read;

fn circuit(body: &str) -> Circuit {
    design(&format!("MODULE main {body}"), &[]).circuit
}

/// Whether three-valued simulation finds the next state without knowing any input.
fn is_decided_without_inputs(circuit: &Circuit, state: u32) -> bool {
    let mut values = vec![None; circuit.aig.size()];
    values[0] = Some(false);
    for (index, latch) in circuit.latches.iter().enumerate() {
        values[latch.value.node()] = Some(state >> index & 1 == 1);
    }
    for node in 0..values.len() {
        if let Some((a, b)) = circuit.aig.gate(node) {
            let [a, b] = [a, b].map(|lit| values[lit.node()].map(|value| value != lit.is_negated()));
            values[node] = if a == Some(false) || b == Some(false) { Some(false) } else { a.and(b) };
        }
    }
    circuit.latches.iter().all(|latch| values[latch.next.node()].is_some())
}

#[test]
fn a_free_variable_is_fed_by_inputs_of_its_own_after_the_declared_ones() {
    let design = design("MODULE main VAR x : 0..4; IVAR i : boolean;", &["i"]);
    let Circuit { inputs, latches, initial, constraint, .. } = design.circuit;
    assert_eq!(inputs[..1], design.atoms);
    assert_eq!(latches.iter().map(|latch| latch.next).collect_vec(), inputs[1..]);
    assert!(latches.iter().all(|latch| latch.reset.is_none()));
    assert_eq!((initial, constraint), (Lit::TRUE, Lit::TRUE));
}

#[test]
fn constant_starts_are_resets_and_copies_are_wires() {
    let Circuit { latches, initial, .. } = circuit(
        "VAR x : {a, b, c}; y : {a, b, c}; DEFINE other := y;
         ASSIGN init(x) := c; init(y) := x; next(x) := other; next(y) := x;",
    );
    assert_eq!(latches.iter().map(|latch| latch.reset).collect_vec(), [false, true, false, true].map(Some));
    assert!((0..4).all(|index| latches[index].next == latches[index ^ 2].value));
    assert_eq!(initial, Lit::TRUE);
}

#[test]
fn a_copy_of_a_free_variable_is_canonical() {
    let circuit = circuit("VAR copy : 0..2; free : 0..2; ASSIGN next(copy) := free;");
    for state in assignments(4) {
        let values = circuit.evaluate(&state, &Bits::default());
        assert!(!(circuit.latches[0].next.value(&values) && circuit.latches[1].next.value(&values)));
        assert_eq!(circuit.initial.value(&values), !(state.contains(0) && state.contains(1)));
    }
}

#[test]
fn a_function_of_the_state_needs_no_latch() {
    let design = design("MODULE main VAR b : boolean; c : boolean; ASSIGN c := !b;", &[]);
    assert_eq!(design.circuit.latches.len(), 1);
    assert_eq!(
        (design.variables[1].role, design.variables[1].bits[0]),
        (Role::State, !design.variables[0].bits[0])
    );
}

#[test]
fn branches_share_their_choices_which_matter_only_where_there_is_one() {
    let cases =
        circuit("VAR n : 0..3; ASSIGN next(n) := case n = 0 : {1, 2, 3}; n = 1 : {0, 2}; TRUE : 3; esac;");
    assert_eq!(cases.inputs.len(), 2);
    assert_eq!(
        [0, 1, 2, 3].map(|state| is_decided_without_inputs(&cases, state)),
        [false, false, true, true]
    );
    let delay = circuit("FROZENVAR a : boolean; VAR b : boolean; ASSIGN next(b) := a union b;");
    assert_eq!(
        [0, 1, 2, 3].map(|state| is_decided_without_inputs(&delay, state)),
        [true, false, false, true]
    );
}

#[test]
fn wide_ranges_cost_gates_by_the_bit() {
    let design = design(
        "MODULE main VAR n : 0..65535; a : 0..255; b : 0..255; c : 0..255;
         ASSIGN next(n) := a + b + c < n ? (n + 1) mod 65536 : a * b;",
        &[],
    );
    assert!(design.circuit.aig.size() < 2000, "{}", design.circuit.aig.size());
    assert!(design.faults.is_empty());
}

#[test]
fn the_gates_depend_on_the_text_and_the_atoms_alone() {
    let (text, budget) = (super::errors::SAMPLE, Budget::unlimited());
    let used = read(text, Version::LATEST, &budget).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| used.design(&["turn * turn = 1".into()], &budget).unwrap());
    });
    let again = used.design(&["a.state = busy".into()], &budget).unwrap();
    assert_eq!(format!("{again:?}"), format!("{:?}", design(text, &["a.state = busy"])));
}

#[test]
fn nesting_does_not_overflow_the_stack() {
    let nested = |open: &str, close: &str| format!("{}b{}", open.repeat(100_000), close.repeat(100_000));
    for body in
        [nested("!(", ")"), nested("", " & b"), nested("b -> ", ""), nested("case b : b; TRUE : ", "; esac")]
    {
        let text = format!("MODULE main VAR b : boolean; ASSIGN next(b) := {body}; LTLSPEC X ({body})");
        assert_eq!(design(&text, &[]).circuit.latches.len(), 1);
    }
    let chain = (0..100_000).map(|index| format!("d{index} := d{};", index + 1)).join("");
    let text = format!("MODULE main DEFINE {chain} d100000 := TRUE; LTLSPEC {}d0", "X ".repeat(100_000));
    assert_eq!(design(&text, &["d0"]).atoms, [Lit::TRUE]);
}

#[test]
fn shared_definitions_are_compiled_once() {
    let levels =
        (0..100).map(|index| format!("d{} := b ? d{index} : d{index} union d{index};", index + 1)).join("");
    let text = format!("MODULE main VAR b : boolean; DEFINE d0 := b; {levels} ASSIGN next(b) := d100;");
    assert_eq!(design(&text, &["b in d100"]).circuit.inputs.len(), 100);
}

#[test]
fn a_huge_model_reaches_a_limit() {
    let huge =
        read("MODULE main VAR a : array 0..99999999999 of boolean;", Version::LATEST, &Budget::unlimited());
    assert!(matches!(huge, Err(Error::Limit(Limit::Other(_)))));
    let doubling = (0..60).map(|level| format!("VAR a : m{level}; b : m{level}; MODULE m{level} ")).join("");
    let stopped =
        read(&format!("MODULE main {doubling}"), Version::LATEST, &Budget::unlimited().with_fuel(10_000));
    assert!(matches!(stopped, Err(Error::Limit(Limit::Cancelled))));
}
