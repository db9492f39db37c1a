//! The order on valuations, the next-better ones and the corners of a front, against a small grid.

use std::cmp::Ordering;

use itertools::Itertools;
use quickcheck::Gen;

use super::super::obligations::{corners, next_better};
use super::question;
use crate::support::budget::Budget;
use crate::trusted::certificate::Task;
use crate::trusted::formula::Value::{self, Finite, Unbounded};
use crate::trusted::formula::random::below;
use crate::trusted::lower::Colour;

/// Two upward parameters, with a downward one between them.
const MIXED: &str = "F{<=a} p & G{<=l} q & F{<=b} r";

fn grid(values: &[Value]) -> Vec<Vec<Value>> {
    (0..3).map(|_| values.iter().copied()).multi_cartesian_product().collect()
}

#[test]
fn easier_is_up_for_upward_down_for_downward_and_equal_for_both() {
    let question = question(Task::Sat, "F{<=u} p & G{<=l} q & (F{<=k} r <-> p)");
    let middle = [Finite(2); 3];
    for other in grid(&[Finite(1), Finite(2), Unbounded]) {
        let easier = other[0] != Finite(1) && other[1] != Unbounded && other[2] == Finite(2);
        assert_eq!(question.is_easier(&other, &middle), easier);
        assert_eq!(question.settles(true, &middle, &other), easier);
        assert_eq!(question.settles(false, &other, &middle), easier);
    }
    assert_eq!([0, 1, 2].map(|param| question.easiest(param)), [Some(Unbounded), Some(Finite(1)), None]);
}

#[test]
fn a_witness_chooses_the_parameters_that_help_it() {
    use Colour::{Chosen, Pumped};
    for (task, upward, downward) in [(Task::Sat, Chosen, Pumped), (Task::Check, Pumped, Chosen)] {
        let question = question(task, MIXED);
        assert_eq!([0, 1].map(|param| question.colour(param)), [upward, downward]);
        let valuation = [Finite(1), Unbounded, Finite(1)];
        assert!(question.uses(downward, &valuation) && !question.uses(upward, &valuation));
    }
}

#[test]
fn the_next_better_valuations_rule_out_every_better_one_and_are_better_themselves() {
    let question = question(Task::Check, MIXED);
    let orders = (0..3).powerset().flat_map(|params| params.clone().into_iter().permutations(params.len()));
    let (all, bests) = (grid(&[Finite(1), Finite(2), Finite(3)]), grid(&[Finite(1), Finite(2)]));
    let unbounded = vec![Finite(2), Unbounded, Finite(2)];
    for (order, best) in orders.cartesian_product(bests.iter().chain([&unbounded])) {
        let is_better = |other: &[Value]| {
            let gain = |&param: &usize| match param {
                1 => other[param].cmp(&best[param]),
                _ => best[param].cmp(&other[param]),
            };
            (0..3).all(|param| order.contains(&param) || other[param] == best[param])
                && order.iter().map(gain).find(|gain| gain.is_ne()) == Some(Ordering::Greater)
        };
        let needed = next_better(&question, best, &order).collect_vec();
        for (param, better) in &needed {
            assert!(is_better(better), "{better:?} against {best:?} in {order:?}");
            assert_eq!(order.iter().find(|&&param| better[param] != best[param]), Some(param));
        }
        for other in all.iter().filter(|other| is_better(other)) {
            let is_ruled_out = needed.iter().any(|(_, better)| question.settles(false, better, other));
            assert!(is_ruled_out, "{other:?} against {best:?} in {order:?}");
        }
    }
}

#[test]
fn the_corners_are_the_greatest_valuations_above_no_point() {
    let (random, base) = (&mut Gen::from_size_and_seed(10, 1), [Finite(2); 3]);
    let all = grid(&[Finite(1), Finite(2), Finite(3), Unbounded]);
    let is_below = |low: &[Value], high: &[Value]| low.iter().zip(high).all(|(low, high)| low <= high);
    for axes in [&[0, 1, 2][..], &[0, 1, 2], &[2, 0], &[1]].repeat(15) {
        let value = |axis, random: &mut Gen| {
            if axes.contains(&axis) { Finite(1 + below(random, 4) as u32) } else { base[axis] }
        };
        let front =
            (0..below(random, 6)).map(|_| (0..3).map(|axis| value(axis, random)).collect_vec()).collect_vec();

        let outside = all.iter().filter(|other| {
            (0..3).all(|axis| axes.contains(&axis) || other[axis] == base[axis])
                && !front.iter().any(|point| is_below(point, other))
        });
        let greatest =
            outside.clone().filter(|low| outside.clone().all(|high| high == *low || !is_below(low, high)));
        let found = corners(&base, axes, &front, &Budget::unlimited()).unwrap();
        assert_eq!(found.iter().sorted().collect_vec(), greatest.collect_vec(), "{front:?}");
    }
}
