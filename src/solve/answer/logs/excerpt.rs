//! The part of a log that a timeline shows: the rows of one key that the formula's bounds reach from a place.

use std::ops::Range;

use itertools::Itertools;

use crate::log::{Column, Observed};
use crate::solve::outcome::Excerpt;
use crate::solve::witness::Witness;
use crate::trace::Lasso;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::{Interner, intern};
use crate::trusted::expression::Scalar;
use crate::trusted::formula::{Direction, Node, Relation, Value};
use crate::trusted::model::circuit::{Domain, Role, Variable};

/// The rows that a timeline has before and after what it is about.
const MARGIN: usize = 3;
const LONGEST: usize = 1 << 16;

/// `place` is a row of the frame.
pub fn around(observed: &Observed<'_>, place: usize, valuation: &[Value]) -> Excerpt {
    let Observed { formula, frame, atoms, .. } = observed;
    let log = frame.log;
    let rows = reached(observed, place, valuation);
    // An atom that is missing somewhere is neither high nor low there, so only its cells are shown.
    let is_known = |&prop: &usize| rows.clone().all(|row| atoms[prop].at(row).is_some());
    let known = (0..atoms.len()).filter(is_known).collect_vec();
    let letter = |row| Bits::from_bools(known.iter().map(|&prop| atoms[prop].at(row) == Some(true)));
    let trace = Lasso {
        props: known.iter().map(|&prop| formula.props[prop].clone()).collect(),
        letters: rows.clone().map(letter).collect(),
        loop_start: rows.len() - 1,
    };
    let has_cells = |prop: &usize| formula.props[*prop].comparison().is_some() || !known.contains(prop);
    let names = (0..atoms.len()).filter(has_cells).flat_map(|prop| &atoms[prop].columns).unique();
    let variable = |name: &String, column: &Column| {
        let mut symbols = Interner::default();
        let cells = rows.clone().map(|row| column.shown(frame.source(row)).to_owned());
        let indices = cells.map(|cell| intern(&mut symbols, cell).into()).collect();
        let domain = Domain::Symbols(symbols.into_iter().map(Scalar::Name).collect());
        (Variable { name: name.into(), bits: Vec::new(), domain, role: Role::Input }, indices)
    };
    let mut witness = Witness::of_trace(trace, valuation);
    witness.finite = true;
    witness.offset = rows.start;
    witness.variables =
        names.filter_map(|name| Some(variable(name, log.table()?.columns.get(name)?))).collect();

    let key = frame.key_of(place);
    let time = |row: usize| frame.axis(key).times[row - frame.rows(key).start];
    let headings = match log.counted_ticks() {
        Some(ticks) => {
            let since = |row| match time(row) - time(place) {
                0 => "0".to_owned(),
                distance => format!("{}{}", if distance > 0 { "+" } else { "" }, ticks.tick.times(distance))
                    .replace(' ', ""),
            };
            Some(("time", rows.clone().map(since).collect()))
        }
        None => log
            .keys
            .as_ref()
            .map(|_| ("step", rows.clone().map(|row| frame.source(row).to_string()).collect())),
    };
    Excerpt { witness, place: place - rows.start, headings }
}

fn reached(
    Observed { formula, frame, .. }: &Observed<'_>,
    place: usize,
    valuation: &[Value],
) -> Range<usize> {
    let reach = |node: Node| {
        node.bound().and_then(|bound| bound.limit(valuation)).unwrap_or(0).max(node.constant().into())
    };
    let looks_back = |node: &Node| match *node {
        Node::Scan(_, direction, ..) | Node::ScanWindow(_, direction, ..) => direction == Direction::Past,
        Node::TemporalWindow(operator, ..) => operator.direction() == Direction::Past,
        Node::Modal(_, relation, ..) => matches!(relation, Relation::Abar | Relation::Ebar | Relation::Ebarw),
        _ => matches!(node, Node::Previous(..) | Node::WeakPrevious(..)),
    };
    let (back, ahead): (Vec<Node>, Vec<Node>) = formula.nodes().map(|(_, node)| node).partition(looks_back);
    let [mut back, mut ahead] = [back, ahead].map(|nodes| nodes.into_iter().map(reach).sum::<i64>() as usize);
    let key = frame.key_of(place);
    let (rows, axis) = (frame.rows(key), frame.axis(key));
    if let (before, [now, after @ ..]) = axis.times.split_at(axis.times.len().min(place - rows.start)) {
        let is_within = |time: &i64, steps: usize| time.abs_diff(*now) / axis.step as u64 <= steps as u64;
        back = before.len() - before.partition_point(|time| !is_within(time, back));
        ahead = after.partition_point(|time| is_within(time, ahead));
    }
    let [back, ahead] = [back, ahead].map(|count| MARGIN + count.min(LONGEST));
    place.saturating_sub(back).max(rows.start)..rows.end.min(place + ahead + 1)
}
