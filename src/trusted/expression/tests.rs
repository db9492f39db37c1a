use itertools::{Itertools, iproduct};
use quickcheck::Gen;

use super::*;
use crate::support::budget::Budget;
use crate::trusted::base::Interner;
use crate::trusted::base::aig::Aig;
use crate::trusted::formula::Atom;

fn fraction(numerator: i64, denominator: i64) -> Number {
    Number::new(numerator.into(), denominator.into())
}

fn parse_predicate(text: &str) -> Option<Predicate> {
    Atom::read(text).predicate().cloned()
}

fn holds(predicate: &Predicate, value: &dyn Fn(&str) -> Option<Scalar>, division: Division) -> bool {
    let value = |name: &str, _| value(name);
    Evaluation { value: &value, last: 0, division, budget: &Budget::unlimited() }.holds(predicate, 0).unwrap()
}

#[test]
fn a_constant_reads_back_as_itself() {
    for (numerator, denominator) in [(7, 1), (-7, 1), (-1, 8), (1, 3), (-2, 3)] {
        let value = Scalar::Number(fraction(numerator, denominator));
        let atom = Atom::assignment("x", &value);
        assert_eq!(parse_predicate(&atom).as_ref(), atom.comparison());
        assert_eq!(atom.assigned(&Budget::unlimited()), Ok(Some(("x", value))));
    }
}

#[test]
fn numbers_are_read_and_written_exactly() {
    for text in
        ["255", "2_55", "0xFF", "0b1111_1111", "0o377", "8'hff", "'d255", "9'b11111111", "2.55e2", "2550E-1"]
    {
        assert_eq!(literal(text), Some(fraction(255, 1)), "{text}");
    }
    for text in ["", ".", "e5", "_1", "0x", "1.2.3", "7'hff", "4'b1x", "0ud8_5", "1e99999", "-1", "0x+1", "é"]
    {
        assert_eq!(literal(text), None, "{text}");
    }
    let written = [(7, 1), (-1, 8), (1, 3), (201, 100), (1, 1000)]
        .map(|(a, b)| Scalar::Number(fraction(a, b)).to_string());
    assert_eq!(written, ["7", "-0.125", "1/3", "2.01", "0.001"]);
}

#[test]
fn arithmetic_has_its_usual_meaning() {
    let holds = |text, division| {
        holds(&parse_predicate(text).unwrap(), &|_| Some(Scalar::Number(fraction(-7, 1))), division)
    };
    for text in [
        "1 + 2 * 3 = 7",
        "10 - 3 - 2 = 5",
        "(1 + 2) * -3 = -9",
        "0.1 + 0.2 = 0.3",
        "x % 2 = -1",
        "7 mod -2 = 1",
        "x[3:0] = 4'b1001",
        "x / 2 = -3.5",
        "abs(x) + min(x, 1) + max(x, 0.5) = 0.5",
        "bitand(x, 15) = 9",
        "bitor(x, 2) = -5",
        "bitxor(x, -1) = 6",
        "countones(-x) = 3",
        "x[1 + 2] + x[99 * 99] = 2",
        "0xFFFFFFFFFFFFFFFF + 1 > 0xFFFFFFFFFFFFFFFF",
    ] {
        assert!(holds(text, Division::Exact), "{text}");
    }
    for undefined in ["countones(x) != 0", "x[x + 0] != 2", "bitand(x, 0.5) != 2"] {
        assert!(!holds(undefined, Division::Exact), "{undefined}");
    }
    assert!(holds("x / 2 = -3", Division::Whole));
    assert!(!holds("x / 0 = 0", Division::Exact) && !holds("x / 0 != 0", Division::Exact));
}

#[test]
fn printed_comparisons_read_back() {
    let mut random = Gen::from_size_and_seed(1, 1);
    for _ in 0..2000 {
        let predicate = random::timed_predicate(&mut random, &["a", "m[2].b", "mod"], 3);
        assert_eq!(parse_predicate(&predicate.to_string()).as_ref(), Some(&predicate), "{predicate}");
    }
}

#[test]
fn gates_agree_with_evaluation() {
    let numbers =
        [(0, 1), (1, 1), (-1, 1), (6, 1), (-8, 1), (-5, 2)].map(|(a, b)| Scalar::Number(fraction(a, b)));
    let values = numbers.into_iter().chain(["on", "off"].map(|name| Scalar::Name(name.into()))).collect_vec();
    let (mut random, mut truths) = (Gen::from_size_and_seed(1, 1), 0);
    for round in 0..300 {
        let (predicate, division) = (
            random::predicate(&mut random, &["a", "b"], round % 3),
            [Division::Exact, Division::Whole][round % 2],
        );
        let (mut aig, mut names) = (Aig::default(), Interner::default());
        let options = values.iter().map(|value| SymbolicValue::constant(value, &mut names)).collect_vec();
        let bits = [(); 6].map(|()| aig.variable());
        let [a, b] = [&bits[..3], &bits[3..]].map(|bits| SymbolicValue::select(bits, &options, &mut aig));
        let signal = |name: &str| if name == "a" { a.clone() } else { b.clone() };
        let gate = predicate
            .gates(&signal, division, &mut Delays::default(), &mut aig, &Budget::unlimited())
            .unwrap();
        for (a, b) in iproduct!(0..8, 0..8) {
            let nodes = aig.evaluate((0..6).filter(|bit| (a + 8 * b) >> bit & 1 == 1).map(|bit| bits[bit]));
            let truth =
                holds(&predicate, &|name| Some(values[if name == "a" { a } else { b }].clone()), division);
            assert_eq!(
                gate.value(&nodes),
                truth,
                "{predicate} at {} and {}, {division:?}",
                values[a],
                values[b]
            );
            truths += usize::from(truth);
        }
    }
    assert!(truths > 3000);
}

#[test]
fn gates_with_delays_agree_with_evaluation_along_a_trace() {
    const LENGTH: usize = 8;
    let values = [(0, 1), (1, 1), (3, 1), (-5, 2)].map(|(a, b)| Scalar::Number(fraction(a, b)));
    let mut random = Gen::from_size_and_seed(1, 3);
    let budget = &Budget::unlimited();
    let mut timed = 0;
    for round in 0..600 {
        let predicate = random::timed_predicate(&mut random, &["a"], 1 + round % 3);
        timed += usize::from(predicate.is_timed());
        let mut aig = Aig::default();
        let bits = [(); 2].map(|()| aig.variable());
        let options =
            values.iter().map(|it| SymbolicValue::constant(it, &mut Interner::default())).collect_vec();
        let signal = SymbolicValue::select(&bits, &options, &mut aig);
        let mut delays = Delays::default();
        let gate =
            predicate.gates(&|_| signal.clone(), Division::Exact, &mut delays, &mut aig, budget).unwrap();

        let trace = [(); LENGTH].map(|()| *random.choose(&[0, 1, 2, 3]).unwrap());
        let value = |_: &str, position: usize| Some(values[trace[position]].clone());
        let evaluation = Evaluation { value: &value, last: usize::MAX, division: Division::Exact, budget };
        let mut remembered = Vec::new();
        for (now, index) in trace.into_iter().enumerate() {
            let spelt = (0..2).filter(|bit| index >> bit & 1 == 1).map(|bit| bits[bit]);
            let nodes = aig.evaluate(spelt.chain(remembered));
            remembered =
                delays.iter().filter(|(wire, _)| wire.value(&nodes)).map(|(_, delay)| delay).collect();
            if let Some(position) = now.checked_sub(predicate.reach().ahead) {
                assert!(predicate.furthest(position) <= now);
                assert_eq!(
                    Ok(gate.value(&nodes)),
                    evaluation.holds(&predicate, position),
                    "{predicate} at {position} of {trace:?}"
                );
            }
        }
    }
    assert!(timed > 150, "{timed}");
}

#[test]
fn a_bit_is_counted_by_the_declared_indices_unless_it_is_a_name_itself() {
    let ranges =
        [("plain", (7, 0)), ("high", (8, 1)), ("rising", (0, 7)), ("i", (2, 0)), ("plain[j]", (0, 0))];
    let known = |name: &str| ranges.iter().find(|(own, _)| *own == name).map(|&(_, range)| range);
    let read = |text: &str| {
        let left = parse_predicate(&format!("{text} = 1")).unwrap().with_bits(&known).left;
        (left.to_string(), left.as_name().is_none())
    };
    for (text, bit) in
        [("plain[i]", "plain[i]"), ("high[i]", "high[i - 1]"), ("rising[i + 1]", "rising[7 - (i + 1)]")]
    {
        assert_eq!(read(text), (bit.into(), true));
    }
    for name in ["plain[j]", "plain[k]", "high[0]", "other[i]"] {
        assert_eq!(read(name), (name.into(), false));
    }
}
