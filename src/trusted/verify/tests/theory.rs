//! The bits that stand for the values of a variable in a claim without a model.

use itertools::Itertools;

use super::by;
use crate::support::budget::Budget;
use crate::support::error::Error;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::version::Version;
use crate::trusted::formula::{Formula, parse_property};
use crate::trusted::values::Theory;
use crate::{Engine, Verdict};

fn theory(text: &str) -> (Formula, Theory) {
    let formula = parse_property("test", text).unwrap().formula;
    let theory = Theory::of(&formula, Version::LATEST, &Budget::unlimited()).unwrap().unwrap();
    (formula, theory)
}

/// Evidence gives the bits and not the values, so this is part of the format.
#[test]
fn the_bits_spell_one_value_of_each_kind_and_then_the_last_again() {
    let spelt = |text| {
        let (formula, theory) = theory(text);
        let bits = theory.constrain(&formula, false).props.len() - theory.props;
        let value = |index: u32| theory.variables["t"].value(&Bits::from_number(index << theory.props));
        (0..1 << bits).map(value).join(" ")
    };
    assert_eq!(spelt("t > 5"), "4 5 6 6");
    assert_eq!(spelt("t > 5 & t < 6"), "4 5 5.5 6 7 7 7 7");
    assert_eq!(spelt("t = idle"), "idle other");
    assert_eq!(spelt("var t : {a, b, c}; t = b"), "a b c c");
}

#[test]
fn a_variable_has_a_value_though_its_only_constant_has_none() {
    assert_eq!(by(Engine::Automata, None, "t = 1/0").claim.verdict, Verdict::Unsat);
    assert_eq!(by(Engine::Automata, None, "!(t = 1/0)").claim.verdict, Verdict::Sat);
}

#[test]
fn no_position_is_consistent_if_no_value_is_left() {
    let (formula, mut theory) = theory("var t : {0.5, 1.5}; t < 1");
    theory.keep_whole("t").unwrap();
    let constrained = theory.constrain(&formula, false).to_string();
    assert!(constrained.ends_with("& G false"), "{constrained}");
}

#[test]
fn each_value_that_is_tried_counts_towards_the_limits() {
    let (formula, _) = theory(&(0..20).map(|number| format!("t = {number}")).join(" | "));
    assert!(matches!(
        Theory::of(&formula, Version::LATEST, &Budget::unlimited().with_fuel(200)),
        Err(Error::Limit(_))
    ));
}
