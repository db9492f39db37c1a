//! Which states of the tableau differ only in how long one signal must stay false.

use itertools::Itertools;

use super::super::obligations::{Strength, Tableau, Waits};
use super::question;
use crate::support::budget::Budget;
use crate::trusted::base::aig::Lit;
use crate::trusted::certificate::{Monitors, Task};

/// A promise that is taken for a wait may be exchanged for one with fewer steps. For a deadline that
/// must be met, or for another signal, that would ask more of the trace.
#[test]
fn only_the_denied_deadlines_of_one_signal_are_a_wait() {
    let budget = Budget::unlimited();
    let core = question(Task::Sat, "F{<=3} p & F{<=3} q").core(&[], &budget).unwrap();
    let tableau = Tableau::new(&core, &Monitors(vec![]), &budget).unwrap();
    let [p, q] = [0, 1].map(|prop| {
        let is_its =
            |strength| matches!(strength, Strength::Deadline(goal, _) if goal == tableau.props[prop]);
        tableau.links.iter().positions(|link| is_its(link.strength)).map(Lit::of).collect_vec()
    });
    let mut waits = Waits::new(&tableau, p[0].node() as u32).unwrap();
    let mut of = |promises: &[Lit], tracked: &[u32]| {
        waits.of(promises, tracked).map(|wait| (wait.class, wait.steps_left))
    };
    assert_eq!([of(&[], &[]), of(&[p[1]], &[]), of(&[!q[1]], &[])], [None; 3]);
    assert_eq!([of(&[!p[1]], &[]), of(&[!p[2], !p[0]], &[])], [Some((0, 1)), Some((0, 2))]);
    assert_eq!(of(&[!p[1], p[2]], &[]), Some((1, 1)));
    assert_eq!(of(&[!p[1], !q[2]], &[]), Some((2, 1)));
    assert_eq!(of(&[!p[1], !q[1]], &[]), Some((3, 1)));
    assert_eq!(of(&[!p[1], p[2]], &[p[2].node() as u32]), Some((4, 1)));
}
