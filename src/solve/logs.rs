//! Measures a formula on a log: its verdict, its best bounds, and the places that decide them.
//!
//! Evaluation is monotone in each parameter, so a best value is found by doubling and halving. Beyond
//! the length of the log and the formula's constants, one value is like another.

use itertools::Itertools;

use super::optimise::with;
use super::parameters::{Plan, no_value};
use super::threshold::least_true;
use super::{Aim, Options, Outcome, Witness};
use crate::log::{Assuming, Column, End, Log, Measurer, Signal};
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::certificate::{Valuation, Verdict};
use crate::trusted::formula::{
    Connective, Direction, Formula, Id, Kind, MAX_CONSTANT, Node, Quantifier, Relation, Value, kinds,
};
use crate::trusted::model::circuit::{Domain, Role, Variable};
use crate::trusted::trace::Lasso;
use crate::trusted::verify::obligations::corners;

/// The positions that a timeline has before and after what it is about.
const MARGIN: usize = 3;
const LONGEST_EXCERPT: usize = 1 << 16;
const MOST_BARS: u32 = 24;

/// What a log shows besides the verdict.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Measurement {
    /// The number of positions.
    pub length: usize,
    /// Whether no continuation of the log can change the verdict, as far as three-valued logic can tell.
    pub settled: bool,
    /// With `false`, the positions at which the property is violated.
    pub violations: Option<Places>,
    /// The positions whose obligations are still open at the end.
    pub pending: Option<Places>,
    /// For each optimised parameter, the positions that rule out a better value.
    pub worst: Vec<(String, Places)>,
    /// The log around the first violation or the worst place.
    pub(crate) excerpt: Option<Witness>,
    /// For a single optimised parameter: ranges of its values, each with the number of positions that need one of them.
    pub(crate) spread: Vec<(u32, u32, usize)>,
}

/// Some positions of a log.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Places {
    /// How many there are.
    pub count: usize,
    /// The first of them, counted from 0.
    pub position: usize,
    /// Its line in a table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
    /// Its time, as the log gives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<String>,
}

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
    if let (Some(&param), Aim::Any) = (plan.free.first(), &options.aim) {
        return Err(no_value(&formula.params[param], "or find the best with `--optimize`"));
    }
    let horizon = log.length + 2 + formula.nodes().map(|(_, node)| node.constant() as usize).sum::<usize>();
    let kinds = kinds(formula).into_iter().map(Result::ok).collect();
    let survey =
        Survey { formula, log, measurer: Measurer::new(formula, log, options.end, budget)?, kinds, horizon };
    let mut outcome = Outcome::new(Verdict::False, Valuation::of(formula, plan.set_values()));
    let mut found = Measurement { length: log.length, settled: true, ..Measurement::default() };
    if survey.works(&plan.easiest)? {
        let upward = plan
            .free
            .iter()
            .copied()
            .filter(|&param| survey.kinds[param] == Some(Kind::Upward))
            .collect_vec();
        let best =
            survey.optimum(&plan.easiest, if options.aim == Aim::Pareto { &upward } else { &plan.free })?;
        if options.aim == Aim::Pareto {
            let point =
                |point: Vec<Value>| Valuation::of(formula, upward.iter().map(|&param| (param, point[param])));
            outcome.pareto =
                Some(survey.front(&plan.easiest, &upward, budget)?.into_iter().map(point).collect());
        } else {
            survey.add_worst_places(&best, &plan.free, options.histogram, &mut found)?;
        }
        (outcome.verdict, outcome.optimal) = (Verdict::True, (options.aim != Aim::Any).then_some(true));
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
    outcome.warnings = survey.measurer.warnings.iter().map(ToString::to_string).unique().collect();
    Ok(Outcome { free: plan.free.clone(), measurement: Some(found), ..outcome })
}

impl Survey<'_> {
    fn holds(&self, valuation: &[Value]) -> Result<bool> {
        Ok(self.measurer.truth(self.formula, self.formula.root(), valuation, Assuming::TheBest)?.at(0))
    }

    /// Whether it holds for all values of the unbounded downward parameters, and some of the upward ones.
    fn works(&self, valuation: &[Value]) -> Result<bool> {
        let open = |kind| {
            (0..valuation.len())
                .filter(move |&it| valuation[it] == Value::Unbounded && self.kinds[it] == Some(kind))
        };
        let Some(kind) = [Kind::Downward, Kind::Upward].into_iter().find(|&kind| open(kind).next().is_some())
        else {
            return self.holds(valuation);
        };
        // Infinity settles it one way. The other way needs a number.
        let is_upward = kind == Kind::Upward;
        if self.holds(valuation)? != is_upward && (is_upward || open(Kind::Upward).next().is_none()) {
            return Ok(!is_upward);
        }
        let horizon = self.horizon(valuation);
        for number in
            std::iter::successors(Some(1), |&number| (number < horizon).then_some(horizon.min(4 * number)))
        {
            let mut finite = valuation.to_vec();
            open(kind).for_each(|param| finite[param] = Value::Finite(MAX_CONSTANT.min(number as u32)));
            if self.works(&finite)? == is_upward {
                return Ok(is_upward);
            } else if number > MAX_CONSTANT as usize {
                return Err(too_large().into());
            }
        }
        Ok(!is_upward)
    }

    fn horizon(&self, valuation: &[Value]) -> usize {
        let numbers = valuation
            .iter()
            .map(|value| if let Value::Finite(number) = value { *number as usize } else { 0 });
        self.horizon + numbers.sum::<usize>()
    }

    /// The best valuation, lexicographic in `order`, given that `easiest` works.
    fn optimum(&self, easiest: &[Value], order: &[usize]) -> Result<Vec<Value>> {
        let mut best = easiest.to_vec();
        for &param in order {
            let (is_upward, last) =
                (self.kinds[param] == Some(Kind::Upward), MAX_CONSTANT.min(2 * self.horizon(&best) as u32));
            if !is_upward && self.works(&with(&best, param, Value::Unbounded))? {
                best[param] = Value::Unbounded;
                continue;
            }
            let changes = |number| Ok(self.works(&with(&best, param, Value::Finite(number)))? == is_upward);
            let boundary = least_true(0, last, changes)?.ok_or_else(too_large)?;
            best[param] = Value::Finite(boundary - u32::from(!is_upward));
        }
        Ok(best)
    }

    fn front(&self, easiest: &[Value], axes: &[usize], budget: &Budget) -> Result<Vec<Vec<Value>>> {
        let mut front = Vec::new();
        'search: loop {
            for corner in corners(easiest, axes, &front, budget)? {
                if self.works(&corner)? {
                    front.push(self.optimum(&corner, axes)?);
                    continue 'search;
                }
            }
            return Ok(front.into_iter().sorted().collect());
        }
    }

    fn add_worst_places(
        &self,
        best: &[Value],
        free: &[usize],
        with_spread: bool,
        found: &mut Measurement,
    ) -> Result<()> {
        for &param in free {
            let (is_upward, Value::Finite(value)) = (self.kinds[param] == Some(Kind::Upward), best[param])
            else {
                continue;
            };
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
        let (mut fine, mut todo) = (Signal::constant(true), vec![self.formula.root()]);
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
        let (line, time) = (|position| self.log.line(position), |position| self.log.time(position));
        Ok(positions().next().map(|position| Places {
            count: positions().count(),
            position,
            line: line(position),
            time: time(position),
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
        let compared = self
            .formula
            .props
            .iter()
            .filter_map(|prop| self.formula.comparison(prop))
            .flat_map(|it| it.names());
        let columns = compared.unique().filter_map(|name| Some((name, self.log.table()?.columns.get(name)?)));
        let row = |(name, column): (&str, &Column)| {
            let mut symbols = Interner::default();
            let indices = positions
                .clone()
                .map(|position| intern(&mut symbols, column.at(position).to_owned()).into())
                .collect();
            let domain = Domain::Symbols(symbols.into_iter().collect());
            (Variable { name: name.into(), bits: Vec::new(), domain, role: Role::Input }, indices)
        };
        let mut witness = Witness::of_trace(trace, valuation);
        (witness.finite, witness.offset, witness.variables) =
            (true, positions.start, columns.map(row).collect());
        witness
    }
}

fn too_large() -> Limit {
    Limit::Other(format!("no best value was found up to {MAX_CONSTANT}; set some parameters"))
}
