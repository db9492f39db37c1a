//! Where a formula is false: the operand of a `G` anywhere, and any other of its conjuncts at position 0.

use std::ops::Range;

use itertools::Itertools;

use super::plots;
use crate::log::{Assuming, Evaluator, Finger, Horizon, Observed};
use crate::solve::outcome::{Overview, Places};
use crate::support::error::Result;
use crate::trusted::formula::{Connective, Direction, Formula, Id, Node, Quantifier, Relation, Value};

pub struct Locator<'a> {
    pub observed: &'a Observed<'a>,
    /// The parts that must be true everywhere. The evaluator has those first, and then the others.
    pub bodies: Vec<Id>,
    parts: usize,
    evaluator: Evaluator<'a>,
    /// If one is wanted, it gains a mark for each place that is found.
    pub overview: Option<Overview>,
}

impl<'a> Locator<'a> {
    pub fn new(observed: &'a Observed<'a>, with_overview: bool) -> Self {
        let formula = observed.formula;
        let mut is_conjunct = vec![false; formula.size()];
        is_conjunct[formula.root().index()] = true;
        let mut bodies = Vec::new();
        let mut others = Vec::new();
        for (id, node) in formula.nodes().rev() {
            match (node, body(formula, id)) {
                _ if !is_conjunct[id.index()] => {}
                (Node::Binary(Connective::And, ..), _) if formula.edge(id).is_none() => {
                    node.operands().for_each(|operand| is_conjunct[operand.index()] = true)
                }
                (_, Some(body)) => bodies.push(body),
                _ => others.push(id),
            }
        }
        let parts = [&bodies[..], &others].concat();
        Locator {
            observed,
            bodies,
            parts: parts.len(),
            evaluator: observed.evaluator(formula, &parts),
            overview: with_overview.then(|| plots::overview(&observed.frame)),
        }
    }

    /// Tells `found` the key and the positions of each run of places, in their order.
    pub fn each(
        &mut self,
        keys: impl IntoIterator<Item = usize>,
        valuation: &[Value],
        assuming: Assuming,
        mut found: impl FnMut(usize, Range<i64>),
    ) -> Result<()> {
        let mut runs = Vec::new();
        for key in keys {
            self.evaluator.run(key, valuation, assuming)?;
            let length = self.observed.frame.axis(key).length;
            runs.extend(
                (self.bodies.len()..self.parts)
                    .any(|part| !self.evaluator.is_true_at_first(part))
                    .then_some(0..1),
            );
            runs.extend((0..self.bodies.len()).flat_map(|part| self.evaluator.runs(part, false)));
            runs.sort_by_key(|run| run.start);
            let join = |one: Range<i64>, other: Range<i64>| {
                if other.start <= one.end { Ok(one.start..one.end.max(other.end)) } else { Err((one, other)) }
            };
            let inside = runs.drain(..).coalesce(join).filter(|run| run.start < length);
            inside.for_each(|run| found(key, run.start..run.end.min(length)));
        }
        Ok(())
    }

    /// The first is the one that stands first in the file. An overview marks them with the `word`.
    pub fn places(
        &mut self,
        keys: impl IntoIterator<Item = usize>,
        valuation: &[Value],
        assuming: Assuming,
        word: &'static str,
    ) -> Result<Option<Places>> {
        let frame = &self.observed.frame;
        let mut overview = self.overview.take();
        let mut count = 0;
        let mut first: Option<(usize, usize, i64)> = None;
        self.each(keys, valuation, assuming, |key, run| {
            count += (run.end - run.start) as usize;
            let row = frame.rows(key).start + frame.axis(key).row(run.start, &mut Finger::default());
            if first.is_none_or(|(known, ..)| frame.source(row) < frame.source(known)) {
                first = Some((row, key, run.start));
            }
            overview.iter_mut().for_each(|overview| plots::mark(overview, word, frame, key, run.clone()));
        })?;
        self.overview = overview;
        let log = frame.log;
        Ok(first.map(|(row, key, at)| {
            let position = frame.source(row);
            // Under `--hold` it may be a copy of the row, at a later time.
            let own_time = || frame.axis(key).time(at, &mut Finger::default(), &mut Horizon(1)) as i64;
            let time = log.counted_ticks().map(|ticks| ticks.text(own_time())).or_else(|| log.time(position));
            Places {
                count,
                position,
                line: log.line(position),
                time,
                key: log.key(position).map(str::to_owned),
                row,
            }
        }))
    }
}

/// The operand of `G`, or of an `[A]` that stands for it because the operand reads only the right end.
fn body(formula: &Formula, id: Id) -> Option<Id> {
    match formula[id] {
        Node::Scan(Quantifier::Forall, Direction::Future, None, body) => Some(body),
        Node::Modal(Quantifier::Forall, Relation::A, None, body) => Some(body)
            .filter(|&body| matches!(formula[body], Node::Modal(_, Relation::A, ..) | Node::Right(_))),
        _ => None,
    }
}
