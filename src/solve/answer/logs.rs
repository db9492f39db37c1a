//! Measures a formula on a log: its verdict, its best bounds, and the places that decide them.
//!
//! Evaluation is monotone in each parameter, so a best value is found by doubling and halving. Beyond
//! the length of the log and the formula's constants, one value is like another.

use itertools::Itertools;

use super::search::points;
use crate::log::{Assuming, Column, End, Log, Measurer, Signal};
use crate::solve::options::{Aim, Options};
use crate::solve::outcome::{Measurement, Outcome, Places};
use crate::solve::question::Plan;
use crate::solve::search::{Judge, least_true, with};
use crate::solve::witness::Witness;
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result, WarningKind};
use crate::trace::Lasso;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::certificate::{Valuation, Verdict};
use crate::trusted::expression::Scalar;
use crate::trusted::formula::{
    Atom, Connective, Direction, Formula, Id, Kind, MAX_CONSTANT, Node, Quantifier, Relation, Value, kinds,
};
use crate::trusted::model::circuit::{Domain, Role, Variable};

/// The positions that a timeline has before and after what it is about.
const MARGIN: usize = 3;
const LONGEST_EXCERPT: usize = 1 << 16;
const MOST_BARS: u32 = 24;

struct Survey<'a> {
    formula: &'a Formula,
    log: &'a Log,
    measurer: Measurer<'a>,
    kinds: Vec<Option<Kind>>,
    /// A value beyond which nothing changes.
    horizon: usize,
}

pub fn measure(
    formula: &Formula,
    log: &Log,
    plan: &Plan,
    options: &Options,
    budget: &Budget,
) -> Result<Outcome> {
    plan.require_values(formula, &options.aim)?;
    let horizon = log.length + 2 + formula.nodes().map(|(_, node)| node.constant() as usize).sum::<usize>();
    let kinds = kinds(formula).into_iter().map(Result::ok).collect();
    let measurer = Measurer::new(formula, log, options.end, budget)?;
    let mut survey = Survey { formula, log, measurer, kinds, horizon };
    let mut outcome = Outcome::new(Verdict::False, Valuation::of(formula, plan.set_values()));
    let mut found = Measurement { length: log.length, settled: true, ..Measurement::default() };
    if survey.works(&plan.easiest)? {
        let best = if options.aim == Aim::Pareto {
            let mut front = Vec::new();
            survey.fill_front(&mut front, &plan.easiest, &plan.upward(), budget)?;
            front.sort();
            outcome.pareto = Some(points(formula, &front, &plan.upward()));
            front.swap_remove(0)
        } else {
            let best = survey.optimum(&plan.easiest, &plan.free)?;
            survey.add_worst_places(&best, &plan.free, options.histogram, &mut found)?;
            best
        };
        outcome.verdict = Verdict::True;
        outcome.optimal = (options.aim != Aim::Any).then_some(true);
        outcome.valuation = Valuation::of(formula, best.iter().copied().enumerate());
        if options.end == End::Open {
            found.settled = survey.measurer.truth(formula, formula.root(), &best, Assuming::TheWorst)?.at(0);
            found.pending = survey.places(&best, Assuming::TheWorst)?.filter(|_| !found.settled);
        }
    } else {
        found.violations = survey.places(&plan.easiest, Assuming::TheBest)?;
        found.excerpt =
            Some(survey.excerpt(found.violations.as_ref().map_or(0, |it| it.position), &plan.easiest));
    }
    outcome.warn(WarningKind::Log, survey.measurer.warnings.into_iter().unique_by(ToString::to_string));
    Ok(Outcome { free: plan.free.clone(), measurement: Some(found), ..outcome })
}

impl Judge for Survey<'_> {
    fn is_upward(&self, param: usize) -> bool {
        self.kinds[param] == Some(Kind::Upward)
    }

    /// Whether it holds for all values of the unbounded downward parameters, and some of the upward ones.
    fn works(&mut self, valuation: &[Value]) -> Result<bool> {
        let open = valuation.iter().positions(|&value| value == Value::Unbounded);
        let (upward, downward): (Vec<usize>, Vec<usize>) = open.partition(|&param| self.is_upward(param));
        let holds =
            self.measurer.truth(self.formula, self.formula.root(), valuation, Assuming::TheBest)?.at(0);
        // Infinity settles it one way. The other way needs a number.
        let (open, is_upward) = match (upward.is_empty(), downward.is_empty()) {
            (true, true) => return Ok(holds),
            (false, true) if !holds => return Ok(false),
            (true, false) if holds => return Ok(true),
            (false, true) => (upward, true),
            (_, false) => (downward, false),
        };
        let horizon = self.horizon(valuation);
        let grow = |&number: &usize| (number < horizon).then_some(horizon.min(4 * number));
        for number in std::iter::successors(Some(1), grow) {
            let mut finite = valuation.to_vec();
            open.iter().for_each(|&param| finite[param] = Value::Finite(MAX_CONSTANT.min(number as u32)));
            if self.works(&finite)? == is_upward {
                return Ok(is_upward);
            } else if number > MAX_CONSTANT as usize {
                return Err(too_large().into());
            }
        }
        Ok(!is_upward)
    }

    fn best_number(&mut self, current: &[Value], param: usize) -> Result<u32> {
        let is_upward = self.is_upward(param);
        let last = MAX_CONSTANT.min(2 * self.horizon(current) as u32);
        let changes = |number| Ok(self.works(&with(current, param, Value::Finite(number)))? == is_upward);
        let boundary = least_true(0, last, changes)?.ok_or_else(too_large)?;
        Ok(if is_upward { boundary } else { boundary - 1 })
    }
}

impl Survey<'_> {
    fn horizon(&self, valuation: &[Value]) -> usize {
        let number = |value: &Value| if let Value::Finite(number) = *value { number as usize } else { 0 };
        self.horizon + valuation.iter().map(number).sum::<usize>()
    }

    fn add_worst_places(
        &self,
        best: &[Value],
        free: &[usize],
        with_spread: bool,
        found: &mut Measurement,
    ) -> Result<()> {
        for &param in free {
            let Value::Finite(value) = best[param] else { continue };
            let is_upward = self.is_upward(param);
            let better = with(best, param, Value::Finite(if is_upward { value - 1 } else { value + 1 }));
            let Some(places) = self.places(&better, Assuming::TheBest)?.filter(|_| value > 1 || !is_upward)
            else {
                continue;
            };
            found.excerpt.get_or_insert_with(|| self.excerpt(places.position, best));
            found.worst.push((self.formula.params[param].clone(), places));
            if with_spread && free.len() == 1 {
                found.spread = self.spread(best, param, value, is_upward)?;
            }
        }
        Ok(())
    }

    /// A position needs a value of a range if it is violated at one end of the range and not at the other.
    fn spread(
        &self,
        best: &[Value],
        param: usize,
        value: u32,
        is_upward: bool,
    ) -> Result<Vec<(u32, u32, usize)>> {
        let width = value.div_ceil(MOST_BARS);
        let starts = if is_upward { 1..value + 1 } else { value..value + MOST_BARS * width };
        let ranges = starts.step_by(width as usize).map(|first| (first, first + width - 1)).collect_vec();
        let edges = ranges.iter().map(|&(first, _)| first).chain(ranges.last().map(|&(_, last)| last + 1));
        let count = |edge: u32| {
            let valuation = with(best, param, Value::Finite(edge - u32::from(is_upward)));
            Ok(self.places(&valuation, Assuming::TheBest)?.map_or(0, |places| places.count))
        };
        let counts: Vec<usize> = edges.map(count).collect::<Result<_>>()?;
        Ok(ranges
            .into_iter()
            .zip(counts.windows(2))
            .map(|((first, last), ends)| (first, last, ends[0].abs_diff(ends[1])))
            .collect())
    }

    /// Where some part of the formula is false: the operand of a `G` anywhere, and any other part at 0.
    fn places(&self, valuation: &[Value], assuming: Assuming) -> Result<Option<Places>> {
        let mut fine = Signal::constant(true);
        let mut todo = vec![self.formula.root()];
        while let Some(id) = todo.pop() {
            match (self.formula[id], self.body(id)) {
                (Node::Binary(Connective::And, left, right), _) => todo.extend([left, right]),
                (_, Some(body)) => {
                    fine = fine.and(&self.measurer.truth(self.formula, body, valuation, assuming)?)
                }
                _ => {
                    let is_true = self.measurer.truth(self.formula, id, valuation, assuming)?.at(0);
                    fine = fine.and(&Signal::of(1, true, |_| is_true));
                }
            }
        }
        let broken = fine.negated_if(true);
        let positions = || broken.positions(self.log.length);
        Ok(positions().next().map(|position| Places {
            count: positions().count(),
            position,
            line: self.log.line(position),
            time: self.log.time(position),
        }))
    }

    /// The operand of `G`, or of an `[A]` that stands for it because the operand reads only the right end.
    fn body(&self, id: Id) -> Option<Id> {
        match self.formula[id] {
            Node::Scan(Quantifier::Forall, Direction::Future, None, body) => Some(body),
            Node::Modal(Quantifier::Forall, Relation::A, None, body) => Some(body).filter(|&body| {
                matches!(self.formula[body], Node::Modal(_, Relation::A, ..) | Node::Right(_))
            }),
            _ => None,
        }
    }

    /// The positions around `place` that the formula's bounds reach.
    fn excerpt(&self, place: usize, valuation: &[Value]) -> Witness {
        let reach = |node: Node| {
            node.bound().and_then(|bound| bound.limit(valuation)).unwrap_or(0).max(node.constant().into())
        };
        let looks_back = |node: &Node| match *node {
            Node::Scan(_, direction, ..) | Node::ScanWindow(_, direction, ..) => direction == Direction::Past,
            Node::TemporalWindow(operator, ..) => operator.direction() == Direction::Past,
            Node::Modal(_, relation, ..) => {
                matches!(relation, Relation::Abar | Relation::Ebar | Relation::Ebarw)
            }
            _ => matches!(node, Node::Previous(..) | Node::WeakPrevious(..)),
        };
        let (back, ahead): (Vec<Node>, Vec<Node>) =
            self.formula.nodes().map(|(_, node)| node).partition(looks_back);
        let [back, ahead] = [back, ahead]
            .map(|nodes| MARGIN + LONGEST_EXCERPT.min(nodes.into_iter().map(reach).sum::<i64>() as usize));
        let positions = place.saturating_sub(back)..self.log.length.min(place + ahead + 1);

        let atoms = self.formula.props.iter().map(|prop| &self.measurer.atoms[prop]).collect_vec();
        let letters = positions
            .clone()
            .map(|position| Bits::from_bools(atoms.iter().map(|atom| atom.at(position))))
            .collect();
        let trace = Lasso {
            props: self.formula.props.iter().cloned().collect(),
            letters,
            loop_start: positions.len() - 1,
        };
        let compared = self.formula.props.iter().filter_map(Atom::comparison).flat_map(|it| it.names());
        let columns = compared.unique().filter_map(|name| Some((name, self.log.table()?.columns.get(name)?)));
        let row = |(name, column): (&str, &Column)| {
            let mut symbols = Interner::default();
            let indices = positions
                .clone()
                .map(|position| intern(&mut symbols, column.at(position).to_owned()).into())
                .collect();
            let domain = Domain::Symbols(symbols.into_iter().map(Scalar::Name).collect());
            (Variable { name: name.into(), bits: Vec::new(), domain, role: Role::Input }, indices)
        };
        let mut witness = Witness::of_trace(trace, valuation);
        witness.finite = true;
        witness.offset = positions.start;
        witness.variables = columns.map(row).collect();
        witness
    }
}

fn too_large() -> Limit {
    Limit::Other(format!("no best value was found up to {MAX_CONSTANT}; set some parameters"))
}
