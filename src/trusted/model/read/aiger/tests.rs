use std::collections::BTreeSet;

use super::*;
use crate::support::error::Error;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::read::testing::{damaged, refusals};

/// Every section of the format. The gates are out of order, and 15 is `req[0] xor busy`.
const ASCII: &str = "aag 7 1 3 1 3 1 1 2 1\n2\n4 15\n6 4 1\n8 9 8\n4\n10\n7\n2\n0\n2\n5\n9\n\
                     14 13 11\n12 5 2\n10 4 3\n";
const BINARY: &[u8] =
    b"aig 7 1 3 1 3 1 1 2 1\n15\n4 1\n9 8\n4\n10\n7\n2\n0\n2\n5\n9\n\x06\x01\x07\x03\x01\x02";
const SYMBOLS: &str =
    "i0 req[0]\nl0 busy core.busy\nl1 !idle\no0 busy\nb0 stuck\nc0 assumed\nj0 starves\nc\nany text\n";

fn parse(bytes: impl AsRef<[u8]>) -> Result<Aiger> {
    read(bytes.as_ref(), &Budget::unlimited())
}

fn model() -> String {
    format!("{ASCII}{SYMBOLS}")
}

fn atoms<const N: usize>(aiger: &Aiger, names: [&str; N]) -> [Lit; N] {
    aiger.design(&names.map(Into::into), &Budget::unlimited()).unwrap().atoms.try_into().unwrap()
}

fn carried(aiger: &Aiger) -> Vec<String> {
    let line = |(index, Carried { name, formula, .. })| {
        format!("{name}: {} ({})", formula.unwrap(), aiger.carried_is_safety(index))
    };
    aiger.carried().into_iter().enumerate().map(line).collect()
}

/// Checks that a file has the meaning that `ASCII` and `SYMBOLS` were written to have.
fn assert_is_the_model(bytes: impl AsRef<[u8]>) {
    let aiger = parse(bytes).unwrap();
    let Design { circuit, variables, .. } = aiger.design(&[], &Budget::unlimited()).unwrap();
    assert_eq!(
        circuit.latches.iter().map(|latch| latch.reset).collect_vec(),
        [Some(false), Some(true), None]
    );
    let shown = variables.iter().map(|variable| format!("{} {:?}", variable.name, variable.role)).join(", ");
    assert_eq!(shown, "req[0] Input, busy State, !idle State, l2 State");
    let named = atoms(&aiger, ["core.busy", "o0", "idle", "stuck", "assumed", "f0", "j0_0", "j0_1"]);
    for bits in 0..16 {
        let [req, busy, second, third] = [1, 2, 4, 8].map(|bit| bits & bit != 0);
        let values = circuit.evaluate(&Bits::from_bools([busy, second, third]), &Bits::from_bools([req]));
        assert_eq!(circuit.next_state(&values), Bits::from_bools([req != busy, busy, !third]));
        assert_eq!([circuit.constraint, circuit.fair[0]].map(|lit| lit.value(&values)), [!second, !third]);
        let expected = [busy, busy, !second, busy && !req, !second, !third, req, !busy];
        assert_eq!(named.map(|lit| lit.value(&values)), expected);
    }
}

#[test]
fn both_forms_give_the_same_circuit() {
    assert_is_the_model(model());
    assert_is_the_model([BINARY, SYMBOLS.as_bytes()].concat());
}

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    assert_is_the_model(model().replace('\n', "\r\n"));
    assert_is_the_model(model().replace(' ', "\t\u{a0}"));
    assert_is_the_model(model().replace("\nc\nany text\n", ""));
    assert_is_the_model(model().replace("c\nany text\n", "\n\n"));
    assert_is_the_model([model().as_bytes(), b"caf\xe9"].concat());
    for name in ["größe".as_bytes(), b"gr\xf6\xdfe"] {
        assert_eq!(atoms(&parse([b"aag 1 1 0 0 0\n2\ni0 ", name].concat()).unwrap(), ["größe"]), [Lit(2)]);
    }
}

#[test]
fn packed_numbers_span_several_bytes() {
    let aiger = parse(b"aig 20001 20000 0 1 1\n40002\n\x82\x01\xbd\xb7\x02").unwrap();
    let [gate, high, low] = atoms(&aiger, ["o0", "i19935", "i0"]);
    assert_eq!(aiger.circuit.aig.gate(gate.node()), Some((!low, high)));
}

#[test]
fn carried_properties_deny_the_witnesses() {
    let expected = ["stuck: G !stuck (true)", "starves: !(G F j0_0 & G F j0_1) (false)", "j1: false (false)"];
    assert_eq!(carried(&parse(model()).unwrap()), expected);
    assert_eq!(carried(&parse("aag 1 1 0 1 0\n2\n3\no0 out[1]").unwrap()), ["out[1]: G !\"out[1]\" (true)"]);
    assert_eq!(carried(&parse("aag 1 1 0 1 0 0 0 1\n2\n3\n1\n2").unwrap()), ["j0: !G F j0_0 (false)"]);
}

#[test]
fn a_symbol_that_looks_like_a_position_does_not_capture_a_property() {
    let aiger = parse("aag 1 1 0 0 0 1\n2\n3\ni0 b0").unwrap();
    assert_eq!(carried(&aiger), ["b0': G !\"b0'\" (true)"]);
    assert_eq!(atoms(&aiger, ["b0", "b0'"]), [Lit(2), Lit(3)]);
}

#[test]
fn unknown_and_ambiguous_names_are_errors() {
    let aiger = parse(model().replace("b0 stuck", "b0 busy")).unwrap();
    let names = ["req[1]", "clock", "busy"].map(String::from);
    insta::assert_snapshot!(refusals(names, |name| aiger.design(&[name.into()], &Budget::unlimited())));
}

#[test]
fn a_long_chain_listed_backwards_with_gaps_reads() {
    let gates = (2..=100_000).rev().map(|gate| format!("{} {} 2", 4 * gate, 4 * gate - 3)).join("\n");
    let aiger = parse(format!("aag 2147483647 2 0 1 99999\n2\n4\n400000\n{gates}")).unwrap();
    assert_eq!(aiger.circuit.aig.cone(atoms(&aiger, ["o0"])).len(), 100_001);
}

#[test]
fn errors_name_the_cause() {
    let changes = [
        ("aag", "agg"),
        ("aag 7", "aag 6"),
        ("aag 7", "aag 2147483648"),
        ("aag 7", "aag 4294967296"),
        ("aag 7 1 3 1 3 1 1 2 1", "aag 7 1 3"),
        ("aag 7 1 3", "aag 2147483647 2147483000 3"),
        ("aag 7 1 3 1 3 1 1 2 1\n2", "aag 8 1 3 1 3 1 1 2 1\n16"),
        ("3 1 3 1", "3 1 2 1"),
        ("4 15", "4 16"),
        ("4 15", "5 15"),
        ("4 15", "2 15"),
        ("6 4 1", "6 4 16"),
        ("\n2\n0\n", "\n4294967295\n0\n"),
        ("12 5 2", "12 5 15"),
        ("12 5 2", "12 5"),
        ("o0 busy", "o1 busy"),
        ("o0 busy", "l0 busy"),
    ];
    insta::assert_snapshot!(refusals(changes.map(|(old, new)| model().replace(old, new)), |text| parse(
        text
    )));
}

#[test]
fn errors_in_the_binary_form_give_the_offset() {
    let files: [&[u8]; 8] = [
        b"aig 3 1 0 0 1\n",
        b"aig 2147483647 2147483647 0 0 0\n",
        b"aig 2147483647 0 0 0 2147483647\n\x01\x00",
        b"aig 2 1 0 0 1\r\n\x01\x01",
        b"aig 2 1 0 0 1\n\x00\x01",
        b"aig 2 1 0 0 1\n\x02\x03",
        b"aig 2 1 0 0 1\n\x81",
        b"aig 2 1 0 0 1\n\x81\x80\x80\x80\x10\x01",
    ];
    insta::assert_snapshot!(files.map(|file| parse(file).unwrap_err()).iter().join("\n"));
}

#[test]
fn reading_stops_with_the_budget() {
    assert!(matches!(read(BINARY, &Budget::unlimited().with_fuel(5)), Err(Error::Limit(_))));
}

#[test]
fn damaged_files_never_panic() {
    let (ascii, binary) = (model(), [BINARY, SYMBOLS.as_bytes()].concat());
    let readable = chain!(damaged(ascii.as_bytes()), damaged(&binary))
        .filter_map(|bytes| parse(bytes).ok())
        .collect_vec();
    assert!(!readable.is_empty());
    for aiger in readable {
        assert!(aiger.variables.iter().all(|variable| atoms(&aiger, [&variable.name]) == variable.bits[..]));
    }
}

/// Explores the example from its reset, and counts the cycles for which a client can ask in vain.
#[test]
fn a_client_of_the_example_arbiter_waits_up_to_ten_cycles() {
    let aiger = parse(include_bytes!("../../../../../examples/arbiter.aag")).unwrap();
    let ([req, grant], circuit) = (atoms(&aiger, ["req0", "grant0"]), &aiger.circuit);
    let reset = Bits::from_bools(circuit.latches.iter().map(|latch| latch.reset.unwrap()));
    let (mut todo, mut seen) = (vec![(0, reset)], BTreeSet::new());
    while let Some((waited, state)) = todo.pop() {
        if waited < 100 && seen.insert((waited, state.clone())) {
            for input in 0..1 << circuit.inputs.len() {
                let values = circuit.evaluate(&state, &Bits::from_number(input));
                let waits = req.value(&values) && !grant.value(&values);
                todo.push((if waits { waited + 1 } else { 0 }, circuit.next_state(&values)));
            }
        }
    }
    assert_eq!(seen.last().unwrap().0, 10);
}
