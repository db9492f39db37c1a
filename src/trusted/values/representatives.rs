//! The few values that a variable needs, however large its type.
//!
//! The constants that it is compared with cut the numbers into intervals, all of whose members compare alike.
//! So one representative of each serves. If the variable is also equated with itself among `n` neighbouring
//! positions, `n` representatives of each do: a value is either one of the last `n - 1`, or can be told from them.

use std::collections::BTreeSet;

use itertools::{Itertools, chain};
use num_bigint::BigInt;
use num_traits::One;

use crate::trusted::expression::{Number, Scalar, Type};

/// For a variable of this type that is compared with `constants`. Without a type, it may be any number or name.
pub fn representatives(own: Option<&Type>, constants: BTreeSet<Scalar>, copies: usize) -> Vec<Scalar> {
    let (names, numbers): (Vec<_>, Vec<_>) = constants.into_iter().partition(|it| it.number().is_none());
    let mut cuts: BTreeSet<Number> = numbers.iter().filter_map(Scalar::number).cloned().collect();
    match own {
        Some(Type::Enumeration(values)) => return values.clone(),
        Some(Type::Range(low, high)) => cuts.extend([low.clone(), high.clone()]),
        _ if cuts.is_empty() && names.is_empty() => _ = cuts.insert(Number::one()),
        _ => {}
    }
    let mut values = round(&cuts, copies).into_iter().map(Scalar::Number).collect_vec();
    values.retain(|value| own.is_none_or(|own| own.contains(value)));
    if !names.is_empty() {
        let others = (0..).map(|marks| Scalar::Name(format!("other{}", "_".repeat(marks))));
        let others = others.filter(|other| !names.contains(other)).take(copies).collect_vec();
        values.extend(chain(names, others));
    }
    values
}

/// The `cuts`, and so many numbers from each interval that they leave: whole ones, as far as it has them.
fn round(cuts: &BTreeSet<Number>, copies: usize) -> BTreeSet<Number> {
    let steps = || (1..=copies).map(BigInt::from);
    let mut numbers = cuts.clone();
    numbers.extend(cuts.first().into_iter().flat_map(|least| steps().map(|step| least.ceil() - step)));
    numbers.extend(cuts.last().into_iter().flat_map(|most| steps().map(|step| most.floor() + step)));
    for (low, high) in cuts.iter().tuple_windows() {
        let whole = steps().map(|step| low.floor() + step).filter(|number| number < high).collect_vec();
        if whole.len() < copies {
            numbers.extend(steps().map(|step| low + (high - low) * step / BigInt::from(copies + 1)));
        }
        numbers.extend(whole);
    }
    numbers
}
