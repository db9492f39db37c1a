//! The paper's two families, as shipped in `examples/`, have the models that it claims.

use crate::support::budget::Budget;
use crate::trace::Lasso;
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::{Formula, Value, parse_inputs};

fn satisfies(trace: &Lasso, formula: &Formula, valuation: &[Value]) -> bool {
    trace.satisfies(formula, valuation, &Budget::unlimited()).unwrap()
}

#[test]
fn the_yardstick_accepts_its_counter_and_no_slip_in_it() {
    let formula = super::parse(include_str!("../../../examples/yardstick.phs"));
    let block = |number: u32| format!("blk & sub & b{}; b0; sub & b{}; b1; ", number % 2, number / 2);
    let counter = |numbers: &[u32]| {
        Lasso::parse("test", &(numbers.iter().copied().map(block).collect::<String>() + "cycle{end}"))
            .unwrap()
    };
    let accepts = |trace: &Lasso, u| satisfies(trace, &formula, &[Value::Finite(u)]);
    let trace = counter(&[0, 1, 2, 3]);
    assert!(accepts(&trace, 17) && !accepts(&trace, 16));
    for length in 1..=5 {
        for numbers in itertools::Itertools::multi_cartesian_product((0..length).map(|_| 0..4)) {
            assert_eq!(accepts(&counter(&numbers), 30), numbers == [0, 1, 2, 3], "{numbers:?}");
        }
    }
    for (position, prop) in itertools::iproduct!(0..trace.letters.len(), 0..trace.props.len()) {
        let mut slip = trace.clone();
        let flipped = (0..trace.props.len()).map(|at| trace.letters[position].contains(at) != (at == prop));
        slip.letters[position] = Bits::from_bools(flipped);
        assert!(!accepts(&slip, 30), "{slip}");
    }
}

#[test]
fn agreement_is_about_any_two_positions() {
    let properties = parse_inputs(
        &[("agree.phs", include_str!("../../../examples/agree.phs"))],
        None,
        crate::advice::on_syntax,
    )
    .unwrap();
    let verdicts = |text: &str| {
        let trace = Lasso::parse("test", text).unwrap();
        properties.iter().map(|property| satisfies(&trace, &property.formula, &[])).collect::<Vec<_>>()
    };
    assert_eq!(verdicts("cycle{p0 & p1; p2}"), [true, false]);
    assert_eq!(verdicts("p1; p2; p2; cycle{p0 & p1; p2}"), [false, false]);
    assert_eq!(verdicts("p0; p0 & p1; p0 & p2; p0 & p1 & p2; cycle{p1; p0}"), [false, false]);
}
