//! Makes a witness easier to read, within a fixed effort.
//!
//! Between two visits of one state, a run can be cut, or closed into a loop, and is still a path of
//! the model. Such a change is kept if the loop is still fair and `eval` says that the trace is
//! still a witness.

use std::borrow::Cow;
use std::collections::VecDeque;

use itertools::Itertools;

use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trace::Lasso;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::eval::RunLength;
use crate::trusted::formula::{Direction, Node, Quantifier, Value};
use crate::trusted::model::{Run, Simulator, System, Walker, true_among};
use crate::trusted::verify::obligations::Question;

/// A run, with the first and the last position of each segment that may be repeated.
#[derive(Clone, Debug)]
pub struct Path {
    pub run: Run,
    pub repeats: Vec<(usize, usize)>,
}

/// What a path must still do.
pub struct Goal<'a> {
    pub question: &'a Question,
    pub valuation: &'a [Value],
    /// How many more times each segment is taken.
    pub turns: usize,
    pub budget: &'a Budget,
}

impl Path {
    pub fn shorten(&mut self, goal: &Goal<'_>) {
        // Whenever the effort is spent, the path is the best so far.
        _ = self.try_to_shorten(goal);
    }

    fn try_to_shorten(&mut self, goal: &Goal<'_>) -> Result<()> {
        for index in (0..self.repeats.len()).rev() {
            let mut fewer = self.clone();
            fewer.repeats.remove(index);
            if fewer.meets(goal)? {
                *self = fewer;
            }
        }
        while let Some(shorter) = self.shorter(goal)? {
            *self = shorter;
        }
        Ok(())
    }

    fn shorter(&self, goal: &Goal<'_>) -> Result<Option<Path>> {
        let run = &self.run;
        let length = self.run.steps.len();
        let splits_segment = |at| self.repeats.iter().any(|&(first, last)| first < at && at <= last);
        for (from, to) in (1..=length).rev().flat_map(|gap| (gap..=length).map(move |to| (to - gap, to))) {
            goal.budget.check()?;
            let is_revisit = run.steps[from].state == run.steps[run.successor(to - 1)].state;
            if !is_revisit || splits_segment(from) || splits_segment(to) {
                continue;
            }
            for candidate in [self.closed(from, to), self.cut(from, to)].into_iter().flatten() {
                if candidate.meets(goal)? {
                    return Ok(Some(candidate));
                }
            }
        }
        Ok(None)
    }

    /// With `from..to` as its loop.
    fn closed(&self, from: usize, to: usize) -> Option<Path> {
        (to < self.run.steps.len()).then(|| Path {
            run: Run { steps: self.run.steps[..to].to_vec(), loop_start: from },
            repeats: self.repeats.iter().copied().filter(|&(_, last)| last < to).collect(),
        })
    }

    /// Without `from..to`, if that lies before the loop or is a proper part of it.
    fn cut(&self, from: usize, to: usize) -> Option<Path> {
        let Run { steps, loop_start } = &self.run;
        let in_loop = from >= *loop_start && to - from < steps.len() - loop_start;
        let moved = |position| if position >= to { position - (to - from) } else { position };
        let kept = self.repeats.iter().filter(|(first, _)| !(from..to).contains(first));
        (in_loop || to <= *loop_start).then(|| Path {
            run: Run { steps: [&steps[..from], &steps[to..]].concat(), loop_start: moved(*loop_start) },
            repeats: kept.map(|&(first, last)| (moved(first), moved(last))).collect(),
        })
    }

    fn meets(&self, Goal { question, valuation, turns, budget }: &Goal<'_>) -> Result<bool> {
        let Run { steps, loop_start } = &self.run;
        let step_cost = match &question.system {
            System::Graph { .. } => 1,
            System::Circuit(reduction) => 1 + reduction.circuit.aig.size() / 16,
        };
        let repeated: usize = self.repeats.iter().map(|(first, last)| last - first + 1).sum();
        // Paying comes first, so that a path that is too long is not even looked at.
        budget.spend(steps.len() * step_cost + repeated * turns + question.formula.size())?;
        budget.check()?;
        let mut walker = Walker::new(&question.system);
        let taken = (*loop_start..steps.len())
            .filter_map(|at| walker.take(&steps[at], Some(&steps[self.run.successor(at)].state)));
        let met: Bits = taken.flat_map(|taken| taken.met.iter().collect_vec()).collect();
        if met.iter().count() < question.system.conditions() {
            return Ok(false);
        }
        let trace = trace_of(question, &self.run);
        let member = select(&trace, &pumped_positions(steps.len(), &self.repeats, *turns));
        Ok(member.satisfies(&question.formula, valuation, budget)? != question.refuting)
    }
}

/// The trace of a run, over the formula's propositions. Only the gates that they read are evaluated.
pub fn trace_of(question: &Question, run: &Run) -> Lasso {
    let letters = match &question.system {
        System::Graph { .. } => {
            let letters =
                RunLength::of(&run.steps, 0).map(|step| question.system.own_inputs(step.input.clone()));
            letters.expanded()
        }
        System::Circuit(reduction) => {
            let circuit = &reduction.circuit;
            let atoms = &reduction.atoms;
            let mut simulator = Simulator::of_cone(circuit, circuit.aig.cone(atoms.iter().copied()));
            run.steps
                .iter()
                .map(|step| true_among(atoms, simulator.evaluate(&step.state, &step.input)))
                .collect()
        }
    };
    Lasso { props: question.formula.props.iter().cloned().collect(), letters, loop_start: run.loop_start }
}

/// The positions below `length`, with each segment taken `turns` more times.
pub fn pumped_positions(length: usize, repeats: &[(usize, usize)], turns: usize) -> Vec<usize> {
    let mut positions = Vec::new();
    let mut next = 0;
    for &(first, last) in repeats {
        positions.extend((next..=last).chain(std::iter::repeat_n(first..=last, turns).flatten()));
        next = last + 1;
    }
    positions.extend(next..length);
    positions
}

/// The lasso through `positions` of `trace`, whose loop starts where they first reach its loop.
pub fn select(trace: &Lasso, positions: &[usize]) -> Lasso {
    Lasso {
        props: trace.props.clone(),
        letters: positions.iter().map(|&position| trace.letters[position].clone()).collect(),
        loop_start: positions.iter().take_while(|&&position| position < trace.loop_start).count(),
    }
}

/// The shortest lasso for the same path.
pub fn rolled_up(run: &Run) -> Cow<'_, Run> {
    let short = shortest(RunLength::of(&run.steps, run.loop_start));
    match short.length() {
        length if length == run.steps.len() => Cow::Borrowed(run),
        length => Cow::Owned(Run { steps: run.steps[..length].to_vec(), loop_start: short.loop_start() }),
    }
}

/// The shortest lasso for the same infinite sequence. Neighbouring runs must have different items.
pub fn shortest<T: Clone + PartialEq>(lasso: RunLength<T>) -> RunLength<T> {
    let RunLength { mut prefix, mut cycle } = lasso;
    // Once the loop starts with a change, it can only repeat itself run for run.
    if let [(first, count), .., (last, so_far)] = &mut cycle[..]
        && first == last
    {
        *so_far += *count;
        prefix.push(cycle.remove(0));
    }
    let repeats_after =
        |&runs: &usize| cycle.len().is_multiple_of(runs) && cycle[runs..] == cycle[..cycle.len() - runs];
    cycle.truncate((1..cycle.len()).find(repeats_after).unwrap_or(cycle.len()));

    let mut cycle = VecDeque::from(cycle);
    let is_constant = cycle.len() == 1;
    // The loop starts earlier for as long as the prefix ends as it does.
    while let Some((item, count)) = prefix.pop() {
        let last = cycle.len() - 1;
        if item != cycle[last].0 {
            prefix.push((item, count));
            break;
        } else if !is_constant {
            let moved = count.min(cycle[last].1);
            cycle[last].1 -= moved;
            cycle.truncate(last + usize::from(cycle[last].1 > 0));
            prefix.extend((moved < count).then(|| (item.clone(), count - moved)));
            cycle.push_front((item, moved));
        }
    }
    if is_constant {
        cycle[0].1 = 1;
    }
    RunLength { prefix, cycle: cycle.into() }
}

/// The positions of a shortest path along `run` to its first violation of the invariant `G f`.
///
/// No state comes twice, so every step that only stutters is gone.
pub fn path_to_violation(
    question: &Question,
    run: &Run,
    trace: &Lasso,
    budget: &Budget,
) -> Result<Option<Vec<usize>>> {
    let formula = &question.formula;
    let Node::Scan(Quantifier::Forall, Direction::Future, None, invariant) = formula[formula.root()] else {
        return Ok(None);
    };
    let mut evaluator = trace.evaluator(formula, &[], budget);
    let mut states = Interner::default();
    let mut positions = Vec::new();
    for (position, step) in run.steps.iter().enumerate() {
        let first_visit = intern(&mut states, &step.state) as usize;
        states.truncate(first_visit + 1);
        positions.truncate(first_visit);
        positions.push(position);
        if !evaluator.truth(invariant, position, position)? {
            return Ok(Some(positions));
        }
    }
    Ok(None)
}

#[test]
fn shortest_is_the_least_lasso_that_spells_the_same() {
    let at = |items: &[u32], start: usize, position: usize| {
        items[if position < start { position } else { start + (position - start) % (items.len() - start) }]
    };
    for (length, word) in (1..=8).flat_map(|length| (0..1u32 << length).map(move |word| (length, word))) {
        let items = (0..length).map(|bit| word >> bit & 1).collect_vec();
        for start in 0..length {
            let is_same = |&(end, from): &(usize, usize)| {
                (0..length * length)
                    .all(|position| at(&items[..end], from, position) == at(&items, start, position))
            };
            let (end, from) =
                (1..=length).flat_map(|end| (0..end).map(move |from| (end, from))).find(is_same).unwrap();
            let short = shortest(RunLength::of(&items, start));
            assert_eq!(
                (&short.expanded()[..], short.loop_start()),
                (&items[..end], from),
                "{items:?} from {start}"
            );
        }
    }
}
