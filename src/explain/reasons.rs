//! Why a formula is true or false on a trace: the intervals on which its parts decide it.
//!
//! The search descends from the top. Where one related interval settles an operator, it picks an
//! early one and goes on there. Where all of them are needed, it notes their extent and stops. It
//! goes breadth first, so that the rows that can be shown are shared among the top-level parts.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::related::{FOR_EVER, Related, steps};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trace::Lasso;
use crate::trusted::base::ENDLESS;
use crate::trusted::base::bits::Bits;
use crate::trusted::eval::Evaluator;
use crate::trusted::formula::{
    Connective, Direction, Formula, Id, Node, Quantifier, Standing, Temporal, Value, Window,
};
use crate::trusted::pattern::{Leaf, Pattern};

const MOST_REASONS: usize = 12;

/// A subformula has one truth value from `first` to `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reason {
    pub id: Id,
    pub truth: bool,
    pub extent: Extent,
    pub first: usize,
    pub last: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extent {
    /// On that one interval.
    Interval,
    /// At each position.
    Positions,
    /// On each interval that the operator above looks at. They all lie in there.
    Related,
    /// It is a sequence that begins at the first position, and has this standing at the last.
    Attempt(Standing),
}

impl Reason {
    /// The truth and the place, in words.
    pub fn words(&self) -> String {
        let Reason { truth, first, last, .. } = *self;
        match (self.extent, last) {
            (Extent::Positions, FOR_EVER) => format!("{truth} from {first} on"),
            (Extent::Positions, _) => format!("{truth} from {first} to {last}"),
            (Extent::Related, FOR_EVER) => format!("{truth} on every candidate from {first} on"),
            (Extent::Related, _) => format!("{truth} on every candidate in [{first},{last}]"),
            (Extent::Attempt(Standing::Matches), _) if first == last => format!("matches at {first}"),
            (Extent::Attempt(Standing::Matches), _) => format!("matches [{first},{last}]"),
            (Extent::Attempt(Standing::Pends), _) => format!("open at {last}"),
            (Extent::Attempt(Standing::Fails), _) => format!("dies at {last}"),
            (Extent::Interval, _) if first == last => format!("{truth} at {first}"),
            (Extent::Interval, _) => format!("{truth} on [{first},{last}]"),
        }
    }
}

/// The reasons for the truth of the subformula `top` at the start, each with its depth and followed by its own
/// reasons. The first is `top` itself.
pub fn reasons(
    formula: &Formula,
    top: Id,
    valuation: &[Value],
    trace: &Lasso,
    budget: &Budget,
) -> Result<Vec<(usize, Reason)>, Limit> {
    let mut extended = formula.clone();
    for (_, node) in
        formula.nodes().filter(|(_, node)| matches!(node, Node::Temporal(..) | Node::TemporalWindow(..)))
    {
        for (operand, truth) in itertools::iproduct!(node.operands(), [false, true]) {
            extended.add(lookout(operand, truth), 0..0);
        }
    }
    let evaluator = trace.evaluator(&extended, valuation, budget);
    let mut search = Search {
        formula: extended,
        valuation,
        evaluator,
        budget,
        length: trace.letters.len(),
        period: trace.period(),
    };

    // A route is the list of choices that leads from the top to a reason.
    let mut queue = VecDeque::from([(Vec::new(), search.on(top, 0, 0)?, false)]);
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some((route, reason, in_assertion)) = queue.pop_front().filter(|_| found.len() <= MOST_REASONS)
    {
        if seen.insert(reason) {
            let in_assertion = in_assertion || formula.is_assertion(reason.id);
            let parts = if in_assertion { search.written_parts(reason)? } else { search.parts(reason)? };
            let routed = |(choice, part)| ([&route[..], &[choice]].concat(), part, in_assertion);
            queue.extend(parts.into_iter().enumerate().map(routed));
            found.push((route, reason));
        }
    }
    found.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(found.into_iter().map(|(route, reason)| (route.len(), reason)).collect())
}

/// The same for a path that ends at the last position of `trace`, and settles the formula. There may be none.
///
/// An attempt that is still open at the end must not be blamed for what is made up to follow. So some continuations
/// are tried, until one gives reasons that lie within the path.
pub fn reasons_before_the_end(
    formula: &Formula,
    top: Id,
    valuation: &[Value],
    trace: &Lasso,
    budget: &Budget,
) -> Result<Vec<(usize, Reason)>, Limit> {
    let end = trace.letters.len();
    for rest in [trace.letters[end - 1].clone(), (0..trace.props.len()).collect(), Bits::default()] {
        let letters = [&trace.letters[..], &[rest]].concat();
        let continued = Lasso { props: trace.props.clone(), letters, loop_start: end };
        let found = reasons(formula, top, valuation, &continued, budget)?;
        if found.iter().all(|(_, reason)| reason.last < end) {
            return Ok(found);
        }
    }
    Ok(Vec::new())
}

/// `F f` or `G f`: whichever has the value `truth` just where `f` has it now or later.
fn lookout(f: Id, truth: bool) -> Node {
    Node::Scan(if truth { Quantifier::Exists } else { Quantifier::Forall }, Direction::Future, None, f)
}

struct Search<'a> {
    /// With the lookouts for the operands of binary temporal operators.
    formula: Formula,
    valuation: &'a [Value],
    evaluator: Evaluator<'a>,
    budget: &'a Budget,
    length: usize,
    period: usize,
}

impl Search<'_> {
    fn on(&mut self, id: Id, first: usize, last: usize) -> Result<Reason, Limit> {
        self.budget.check()?;
        Ok(Reason {
            id,
            truth: self.evaluator.truth(id, first, last)?,
            extent: Extent::Interval,
            first,
            last,
        })
    }

    /// The causes of a reason, looking through negations, chains of one connective, and a conjunct's `G`.
    fn parts(&mut self, whole: Reason) -> Result<Vec<Reason>, Limit> {
        let (mut parts, mut todo) = (Vec::new(), self.causes(whole)?);
        todo.reverse();
        while let Some(part) = todo.pop().filter(|_| parts.len() < MOST_REASONS) {
            let is_link = match (self.formula[whole.id], self.formula[part.id]) {
                (_, Node::Not(_)) => true,
                (
                    Node::Binary(Connective::And, ..),
                    Node::Scan(Quantifier::Forall, Direction::Future, None, _),
                ) => part.truth,
                (Node::Binary(outer @ (Connective::And | Connective::Or), ..), Node::Binary(inner, ..)) => {
                    outer == inner
                }
                _ => false,
            };
            if is_link && part.extent == Extent::Interval {
                todo.extend(self.causes(part)?.into_iter().rev());
            } else {
                parts.push(part);
            }
        }
        Ok(parts)
    }

    /// The causes of a reason in an assertion, looking through all that its author did not write.
    fn written_parts(&mut self, whole: Reason) -> Result<Vec<Reason>, Limit> {
        let (mut parts, mut todo, mut seen) = (Vec::new(), vec![whole], FxHashSet::default());
        while let Some(part) = todo.pop().filter(|_| parts.len() < MOST_REASONS) {
            let [own, outer] = [part.id, whole.id].map(|id| self.formula.captions.get(&id));
            if !seen.insert(part) {
                continue;
            } else if own.is_some() && (own != outer || part.extent != whole.extent) {
                parts.push(part);
            } else {
                todo.extend(self.causes(part)?.into_iter().rev());
            }
        }
        Ok(parts)
    }

    /// Where the sequence that begins at `start` first has this standing, with `goal` true if one is given.
    fn attempt(
        &mut self,
        standing: Standing,
        sequence: Id,
        goal: Option<Id>,
        start: usize,
    ) -> Result<Option<Reason>, Limit> {
        let counts = |window: Window| Some(window.steps(self.valuation, ENDLESS));
        let mut pattern = Pattern::new(&self.formula, sequence, standing, &counts);
        let (mut state, mut seen) = (pattern.start, FxHashSet::default());
        for last in start.. {
            // The search is for show, so it may end once a state comes round in the loop.
            if state.is_none() || last >= self.length && !seen.insert((state, last % self.period)) {
                break;
            }
            let truth = |leaf: &Leaf| match *leaf {
                Leaf::Formula(id) => self.evaluator.truth(id, last, last),
                Leaf::Change(_) => Ok(false),
            };
            let truths = pattern.leaves.iter().map(truth).collect::<Result<Vec<bool>, _>>()?;
            let (accepts, next) = pattern.step(state, &|leaf| truths[leaf as usize], self.budget)?;
            if accepts && goal.map_or(Ok(true), |goal| self.evaluator.truth(goal, last, last))? {
                let (truth, extent) = (standing != Standing::Fails, Extent::Attempt(standing));
                return Ok(Some(Reason { id: sequence, truth, extent, first: start, last }));
            }
            state = next;
        }
        Ok(None)
    }

    fn causes(&mut self, reason: Reason) -> Result<Vec<Reason>, Limit> {
        let Reason { id, truth, extent: Extent::Interval, first: x, last: y } = reason else {
            return Ok(Vec::new());
        };
        // Turning to another subformula may cost the evaluator a pass over all of them.
        self.budget.spend(self.formula.size() / 8)?;
        let one_suffices = |quantifier| (quantifier == Quantifier::Exists) == truth;
        let looked_at = match self.formula[id].window() {
            Some(window) => window.steps(self.valuation, FOR_EVER + 1),
            None => steps(self.formula[id].bound(), 0, self.valuation),
        };
        let cause = match self.formula[id] {
            Node::Prop(_) if !truth && x < y => self.first_with(id, false, x..=y)?,
            Node::Const(_) | Node::Len(_) | Node::Prop(_) | Node::Sequence(_) => None,
            Node::Attempt(standing, sequence, goal) if truth => {
                let Some(attempt) = self.attempt(standing, sequence, Some(goal), y)? else {
                    return Ok(Vec::new());
                };
                return Ok(vec![attempt, self.on(goal, attempt.last, attempt.last)?]);
            }
            Node::Attempt(Standing::Matches, sequence, _) => {
                self.attempt(Standing::Fails, sequence, None, y)?
            }
            Node::Attempt(..) => None,
            Node::Not(f) => Some(self.on(f, x, y)?),
            Node::Left(f) => Some(self.on(f, x, x)?),
            Node::Right(f) => Some(self.on(f, y, y)?),
            Node::Next(steps, f) => Some(self.on(f, y + steps as usize, y + steps as usize)?),
            Node::Previous(steps, f) | Node::WeakPrevious(steps, f) => {
                self.first_with(f, truth, y.checked_sub(steps as usize).into_iter())?
            }
            Node::Binary(connective, f, g) => {
                let (f, g) = (self.on(f, x, y)?, self.on(g, x, y)?);
                return Ok(if connective.apply(f.truth, !g.truth) == truth {
                    vec![f]
                } else if connective.apply(!f.truth, g.truth) == truth {
                    vec![g]
                } else {
                    vec![f, g]
                });
            }
            Node::Temporal(operator, f, g) | Node::TemporalWindow(operator, _, f, g) => {
                return self.until(operator, looked_at, [f, g], truth, y);
            }
            Node::Scan(quantifier, direction, _, f) | Node::ScanWindow(quantifier, direction, _, f) => {
                let positions = positions(direction, y, looked_at);
                match (one_suffices(quantifier), direction) {
                    (true, Direction::Future) => self.first_with(f, truth, positions)?,
                    (true, Direction::Past) => self.first_with(f, truth, positions.rev())?,
                    (false, _) => at_each(f, truth, positions),
                }
            }
            Node::Modal(quantifier, relation, bound, f) => {
                let related = Related::new(relation, x, y, steps(bound, 1, self.valuation));
                if one_suffices(quantifier) {
                    Some(self.interval_with(f, truth, &related)?)
                } else {
                    related.hull().map(|(first, last)| {
                        let extent = if first == last { Extent::Interval } else { Extent::Related };
                        Reason { id: f, truth, extent, first, last }
                    })
                }
            }
        };
        Ok(cause.into_iter().collect())
    }

    /// Each of these operators is decided where one operand first has a certain value, by what the
    /// other was on the way there.
    fn until(
        &mut self,
        operator: Temporal,
        window: Range<usize>,
        [f, g]: [Id; 2],
        truth: bool,
        y: usize,
    ) -> Result<Vec<Reason>, Limit> {
        if window.is_empty() {
            return Ok(Vec::new());
        }
        let (direction, is_fulfilled) =
            (operator.direction(), truth == (operator.quantifier() == Quantifier::Exists));
        let (stopper, runner) = if is_fulfilled { (g, f) } else { (f, g) };
        let (searched, run) =
            if is_fulfilled { (window.clone(), 0) } else { (0..window.end - 1, window.start) };
        let searched = positions(direction, y, searched);
        let stop = if direction == Direction::Past {
            self.first_with(stopper, truth, searched.rev())?
        } else {
            let lookout = self.formula.add(lookout(stopper, truth), 0..0);
            let comes = self.on(lookout, searched.start, searched.start)?.truth == truth;
            if comes { self.first_with(stopper, truth, searched)? } else { None }
        };
        let end = stop.map_or(window.end, |stop| stop.first.abs_diff(y) + usize::from(!is_fulfilled));
        Ok(at_each(runner, truth, positions(direction, y, run..end)).into_iter().chain(stop).collect())
    }

    fn first_with(
        &mut self,
        id: Id,
        truth: bool,
        positions: impl Iterator<Item = usize>,
    ) -> Result<Option<Reason>, Limit> {
        let mut reasons = positions.map(|position| self.on(id, position, position));
        reasons.find(|reason| !reason.as_ref().is_ok_and(|reason| reason.truth != truth)).transpose()
    }

    /// One is known to exist, so ever wider horizons find it.
    fn interval_with(&mut self, id: Id, truth: bool, related: &Related) -> Result<Reason, Limit> {
        let mut horizon = self.length;
        loop {
            self.budget.spend(horizon)?;
            for (start, end) in related.ending_before(horizon) {
                let reason = self.on(id, start, end)?;
                if reason.truth == truth {
                    return Ok(reason);
                }
            }
            horizon *= 2;
        }
    }
}

/// The positions that are so many steps from `y`.
fn positions(direction: Direction, y: usize, Range { start, end }: Range<usize>) -> Range<usize> {
    match direction {
        Direction::Future => y + start..(y + end).min(FOR_EVER + 1),
        Direction::Past => (y + 1).saturating_sub(end)..(y + 1).saturating_sub(start),
    }
}

fn at_each(id: Id, truth: bool, positions: Range<usize>) -> Option<Reason> {
    let extent = if positions.len() == 1 { Extent::Interval } else { Extent::Positions };
    (!positions.is_empty()).then(|| Reason {
        id,
        truth,
        extent,
        first: positions.start,
        last: positions.end - 1,
    })
}
