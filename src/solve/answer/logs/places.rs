//! Where a formula is false: the operand of a `G` anywhere, and any other of its conjuncts at position 0.

use std::collections::BTreeSet;
use std::ops::Range;

use itertools::Itertools;

use super::overview;
use crate::log::{Assuming, Finger, Horizon, Observed};
use crate::solve::outcome::{Overview, Places};
use crate::support::error::Result;
use crate::trusted::formula::{Connective, Direction, Formula, Id, Node, Quantifier, Relation, Value};

pub struct Locator<'a> {
    pub observed: &'a Observed<'a>,
    /// The parts that must be true everywhere, and those that must at position 0.
    pub bodies: Vec<Id>,
    others: Vec<Id>,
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
        Locator { observed, bodies, others, overview: with_overview.then(|| overview::of(&observed.frame)) }
    }

    /// The first is the one that stands first in the file. An overview marks them with the `word`.
    pub fn places(
        &mut self,
        keys: &[usize],
        valuation: &[Value],
        assuming: Assuming,
        word: &'static str,
    ) -> Result<Option<Places>> {
        let Tally { count, first, marks } = self.tally(keys, valuation, assuming, self.overview.as_ref())?;
        let Some(Spot { position, row, key, at }) = first else { return Ok(None) };
        if let Some(overview) = &mut self.overview {
            overview.marks.entry(word).or_default().extend(marks);
        }
        let frame = &self.observed.frame;
        let log = frame.log;
        // Under `--hold` it may be a copy of the row, at a later time.
        let own_time = || frame.axis(key).time(at, &mut Finger::default(), &mut Horizon(1)) as i64;
        let time = log.counted_ticks().map(|ticks| ticks.text(own_time())).or_else(|| log.time(position));
        let key = log.key(position).map(str::to_owned);
        Ok(Some(Places { count, position, line: log.line(position), time, key, row }))
    }

    pub fn count(&self, keys: &[usize], valuation: &[Value]) -> Result<usize> {
        Ok(self.tally(keys, valuation, Assuming::THE_BEST, None)?.count)
    }

    fn tally(
        &self,
        keys: &[usize],
        valuation: &[Value],
        assuming: Assuming,
        overview: Option<&Overview>,
    ) -> Result<Tally> {
        let Observed { formula, frame, .. } = self.observed;
        let among = |keys: &[usize]| -> Result<Tally> {
            let mut evaluator = self.observed.evaluator(formula, &[&self.bodies[..], &self.others].concat());
            let mut tally = Tally::default();
            let mut runs = Vec::new();
            for &key in keys {
                evaluator.run(key, valuation, assuming)?;
                let axis = frame.axis(key);
                let fails_at_first = |other| !evaluator.is_true_at_first(self.bodies.len() + other);
                runs.extend((0..self.others.len()).any(fails_at_first).then_some(0..1));
                runs.extend((0..self.bodies.len()).flat_map(|body| evaluator.runs(body, false)));
                runs.sort_by_key(|run| run.start);
                for run in runs.drain(..).coalesce(joined).filter(|run| run.start < axis.length) {
                    let run = run.start..run.end.min(axis.length);
                    let row = frame.rows(key).start + axis.row(run.start, &mut Finger::default());
                    let spot = Spot { position: frame.source(row), row, key, at: run.start };
                    tally.count += (run.end - run.start) as usize;
                    tally.first = tally.first.into_iter().chain([spot]).min();
                    overview.inspect(|whole| overview::mark(whole, &mut tally.marks, frame, key, run));
                }
            }
            Ok(tally)
        };
        self.observed.in_shares(keys, among).into_iter().fold_ok(Tally::default(), |all, own| Tally {
            count: all.count + own.count,
            first: all.first.into_iter().chain(own.first).min(),
            marks: &all.marks | &own.marks,
        })
    }
}

#[derive(Default)]
struct Tally {
    count: usize,
    first: Option<Spot>,
    /// The slices of an overview.
    marks: BTreeSet<usize>,
}

/// A place: its row in the log and in the frame, its key, and its position among those of that key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Spot {
    position: usize,
    row: usize,
    key: usize,
    at: i64,
}

/// One run of two that overlap.
fn joined(one: Range<i64>, other: Range<i64>) -> Result<Range<i64>, (Range<i64>, Range<i64>)> {
    if other.start <= one.end { Ok(one.start..one.end.max(other.end)) } else { Err((one, other)) }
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
