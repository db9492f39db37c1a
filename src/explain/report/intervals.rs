//! A list of subformulas, in which choosing one shows the intervals where it holds.
//!
//! The choice is a group of radio buttons, and the style sheet shows the picture of the checked one.
//! Each group has a form to itself and each button is inside its label, so no name or id has to be unique.

use std::fmt::Write;
use std::ops::Range;

use itertools::Itertools;
use maud::{Markup, html};
use rustc_hash::FxHashSet;

use super::{pixels, svg};
use crate::explain::illustration::allowance;
use crate::explain::timeline::{LONGEST_SUBFORMULA, Timeline, shortened};
use crate::support::error::Limit;
use crate::trusted::eval::Evaluator;
use crate::trusted::formula::{Connective, Formula, Id, Node};

const MOST_SUBFORMULAS: usize = 24;
const LONGEST_LABEL: usize = 36;
const FEWEST_POSITIONS: usize = 8;
const MOST_POSITIONS: usize = 18;
const SQUARE: usize = 20;

/// Nothing if the truth values take too long to find, or for plain LTL, which reads single steps only.
pub fn chooser(timeline: &Timeline<'_>) -> Markup {
    let (formula, witness) = (&timeline.story.formula, &timeline.illustration.witness);
    let has_intervals = formula.nodes().any(|(_, node)| matches!(node, Node::Modal(..) | Node::Len(_)));
    if !has_intervals || timeline.story.outcome.measurement.is_some() {
        return Markup::default();
    }
    let mut evaluator = witness.trace.evaluator(formula, &witness.valuation, &allowance(timeline.story));
    let (positions, subformulas) = (window(timeline), subformulas(formula));
    let triangles = subformulas.iter().map(|&(id, _)| triangle(&mut evaluator, id, &positions));
    let Ok(triangles) = triangles.collect::<Result<Vec<_>, _>>() else { return Markup::default() };
    let chosen = timeline.illustration.reasons.iter().map(|(_, reason)| reason.id);
    let chosen = chosen.filter_map(|id| subformulas.iter().position(|&(other, _)| other == id)).next();
    let labels = subformulas.iter().map(|&(id, _)| formula.excerpt(id, LONGEST_SUBFORMULA)).collect_vec();
    let labels = shortened(&labels, LONGEST_LABEL);
    html! {
        figure {
            // With this method, the Enter key sends the form nowhere.
            form.chooser method="dialog" style={ "--rows:" (subformulas.len()) } {
                @for (index, (&(_, depth), triangle)) in subformulas.iter().zip(triangles).enumerate() {
                    label style={ "--depth:" (depth) } {
                        input type="radio" name="subformula" checked[index == chosen.unwrap_or(0)];
                        (labels[index])
                    }
                    (triangle)
                }
            }
            figcaption {
                "Choose a subformula. Each square is an interval, from its row to its column, and is green if \
                 the subformula holds on it. The diagonal has the single steps."
            }
        }
    }
}

/// The positions shown: all, or those from where the deepest reason starts.
fn window(timeline: &Timeline<'_>) -> Range<usize> {
    let least = if timeline.illustration.witness.finite { 1 } else { FEWEST_POSITIONS };
    let size = timeline.length.clamp(least, MOST_POSITIONS);
    let focus = timeline.illustration.reasons.last().map_or(0, |(_, reason)| reason.first.saturating_sub(2));
    let start = focus.min(timeline.length.saturating_sub(size));
    start..start + size
}

/// The subformulas from the root down, to the greatest depth at which they are few.
fn subformulas(formula: &Formula) -> Vec<(Id, usize)> {
    let deeper = (2..MOST_SUBFORMULAS).map(|depth| outline(formula, depth));
    let few = deeper.take_while(|listed| listed.len() <= MOST_SUBFORMULAS).last();
    few.unwrap_or_else(|| outline(formula, 1))
}

/// Each subformula once, with its depth. The operands of a chain of `&` or `|` are on one level.
fn outline(formula: &Formula, most_depth: usize) -> Vec<(Id, usize)> {
    let chain = |id: Id| match formula[id] {
        Node::Binary(connective @ (Connective::And | Connective::Or), ..) => Some(connective),
        _ => None,
    };
    let (mut listed, mut seen, mut todo) =
        (Vec::new(), FxHashSet::default(), vec![(formula.root(), 0, None)]);
    while let Some((id, depth, outer)) = todo.pop().filter(|_| listed.len() <= MOST_SUBFORMULAS) {
        if depth <= most_depth && seen.insert(id) {
            let is_listed = outer.is_none() || outer != chain(id);
            listed.extend(is_listed.then_some((id, depth)));
            let operands =
                formula[id].operands().map(|operand| (operand, depth + usize::from(is_listed), chain(id)));
            todo.extend(operands.collect_vec().into_iter().rev());
        }
    }
    listed
}

fn triangle(evaluator: &mut Evaluator<'_>, id: Id, positions: &Range<usize>) -> Result<Markup, Limit> {
    let digits = pixels(&positions.end.to_string());
    let (left, top, every) = (digits + 8, SQUARE, digits.div_ceil(SQUARE));
    let offset = |position| (position - positions.start) * SQUARE;
    let mut squares = [String::new(), String::new()];
    for x in positions.clone() {
        for y in x..positions.end {
            let (path, side) = (&mut squares[usize::from(evaluator.truth(id, x, y)?)], SQUARE - 2);
            _ = write!(path, "M{} {}h{side}v{side}h-{side}z", left + offset(y) + 1, top + offset(x) + 1);
        }
    }
    let content = html! {
        path.fails d=(squares[0]) {}
        path.holds d=(squares[1]) {}
        @for position in positions.clone() {
            text.small.faint.ending x=(left + offset(position) - 4) y=(top + offset(position) + 14) { (position) }
        }
        @for position in positions.clone().step_by(every) {
            text.small.faint.centred x=(left + offset(position) + SQUARE / 2) y="14" { (position) }
        }
    };
    let side = offset(positions.end);
    Ok(svg(left + side + digits / 2, top + side, "The intervals on which the subformula holds", content))
}
