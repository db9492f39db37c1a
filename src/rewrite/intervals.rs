//! LTL as interval formulas, and every relation through `B`, `E` and their inverses.
//!
//! Each rule keeps the truth on every interval under every valuation, so rules apply at any depth.

use super::builder::{Builder, constant, rewritten, within_limits};
use super::normal::{opposite, positive, without_upward_boxes};
use crate::support::error::Result;
use crate::trusted::formula::Quantifier::{Exists, Forall};
use crate::trusted::formula::{
    Bound, Comparison, Direction, Formula, Id, Node, Quantifier, Relation, Temporal, Window,
};

/// An equivalent formula with no operator of LTL. The future needs `A` and `B`, the past `Abar` and `E`.
pub fn hs(formula: &Formula) -> Result<Formula> {
    within_limits(without_ltl(formula))
}

/// An equivalent formula in positive normal form over `B`, `Bbar`, `Bbarw`, `E`, `Ebar` and `Ebarw`,
/// with no `[X]{>u}`, `left` or `right`.
pub fn core(formula: &Formula) -> Result<Formula> {
    let normal = without_upward_boxes(&positive(&without_ltl(formula)));
    within_limits(with_core_relations(&normal))
}

pub fn without_ltl(formula: &Formula) -> Formula {
    rewritten(formula, |build, node| {
        let (future, past) = (Stretch(build, Direction::Future), Stretch(build, Direction::Past));
        let exactly = |steps: u32| Some(constant(Comparison::Equal, steps as i64));
        match node {
            Node::Next(steps, a) => future.reach(Exists, exactly(steps), a),
            Node::Previous(steps, a) => past.reach(Exists, exactly(steps), a),
            Node::WeakPrevious(steps, a) => past.reach(Forall, exactly(steps), a),
            Node::ScanWindow(quantifier, direction, window, a) => {
                let stretch = Stretch(build, direction);
                stretch.within(quantifier, window, stretch.at_far_end(a))
            }
            Node::TemporalWindow(operator, window, a, b) => {
                let (stretch, quantifier) = (Stretch(build, operator.direction()), operator.quantifier());
                stretch.within(quantifier, window, stretch.leads_to(quantifier, a, b))
            }
            Node::Scan(quantifier, direction, steps, a) => {
                Stretch(build, direction).reach(quantifier, steps, a)
            }
            Node::Temporal(Temporal::Until, a, b) => future.until(Exists, a, b),
            Node::Temporal(Temporal::Release, a, b) => future.until(Forall, a, b),
            Node::Temporal(Temporal::WeakUntil, a, b) => future.until(Forall, b, build.or(a, b)),
            Node::Temporal(Temporal::StrongRelease, a, b) => future.until(Exists, b, build.and(a, b)),
            Node::Temporal(Temporal::Since, a, b) => past.until(Exists, a, b),
            Node::Temporal(Temporal::Trigger, a, b) => past.until(Forall, a, b),
            _ => build.add(node),
        }
    })
}

/// The intervals that stretch from the present, the right end of the current one, in one direction.
struct Stretch<'a>(&'a Builder, Direction);

impl Stretch<'_> {
    /// `F`, `G` or their past.
    fn reach(&self, quantifier: Quantifier, steps: Option<Bound>, goal: Id) -> Id {
        self.quantify(quantifier, steps, self.at_far_end(goal))
    }

    /// Quantifies over the stretches whose far end is in the window.
    fn within(&self, quantifier: Quantifier, window: Window, mut operand: Id) -> Id {
        if window.delay() > 0 {
            let comparison = if quantifier == Exists { Comparison::Greater } else { Comparison::AtMost };
            let length = self.0.add(Node::Len(constant(comparison, window.delay() as i64)));
            operand = self.0.restrict(quantifier, length, operand);
        }
        self.quantify(quantifier, Some(window.bound), operand)
    }

    /// `U`, its dual `R`, or their past.
    fn until(&self, quantifier: Quantifier, meanwhile: Id, goal: Id) -> Id {
        self.quantify(quantifier, None, self.leads_to(quantifier, meanwhile, goal))
    }

    /// What `U` asks of some stretch, or `R` of all.
    fn leads_to(&self, quantifier: Quantifier, meanwhile: Id, goal: Id) -> Id {
        let Stretch(build, direction) = *self;
        let shorter = if direction == Direction::Future { Relation::B } else { Relation::E };
        let on_the_way = build.modal(opposite(quantifier), shorter, self.at_far_end(meanwhile));
        build.restrict(quantifier, self.at_far_end(goal), on_the_way)
    }

    /// A stretch of `n` steps has length `n + 1`.
    fn quantify(&self, quantifier: Quantifier, steps: Option<Bound>, operand: Id) -> Id {
        let length = steps.map(|bound| Bound { offset: bound.offset + 1, ..bound });
        let modal = |relation| self.0.add(Node::Modal(quantifier, relation, length, operand));
        match self.1 {
            Direction::Future => modal(Relation::A),
            Direction::Past => self.0.right(modal(Relation::Abar)),
        }
    }

    fn at_far_end(&self, operand: Id) -> Id {
        self.0.add(if self.1 == Direction::Future { Node::Right(operand) } else { Node::Left(operand) })
    }
}

pub fn with_core_relations(formula: &Formula) -> Formula {
    rewritten(formula, |build, node| match node {
        Node::Left(a) => at_end(build, Relation::B, a),
        Node::Right(a) => at_end(build, Relation::E, a),
        Node::Modal(quantifier, relation, bound, a) => {
            use Relation::*;
            let step = |relation, operand| build.modal(quantifier, relation, operand);
            // Only the last step arrives at the related interval, so it takes the bound.
            let last = |relation| build.add(Node::Modal(quantifier, relation, bound, a));
            let only_if = |is_point: bool, operand| {
                build.restrict(quantifier, point(build, is_point == (quantifier == Exists)), operand)
            };
            match relation {
                A => at_end(build, E, last(Bbarw)),
                Abar => at_end(build, B, last(Ebarw)),
                L => step(Bbar, step(E, only_if(true, last(Bbarw)))),
                Lbar => step(Ebar, step(B, only_if(true, last(Ebarw)))),
                D => step(B, last(E)),
                Dbar => step(Bbar, last(Ebar)),
                O => step(E, only_if(false, last(Bbar))),
                Obar => step(B, only_if(false, last(Ebar))),
                B | Bbar | Bbarw | E | Ebar | Ebarw => last(relation),
            }
        }
        _ => build.add(node),
    })
}

/// `len{=1}`, or its negation.
fn point(build: &Builder, is_point: bool) -> Id {
    build.add(Node::Len(constant(if is_point { Comparison::Equal } else { Comparison::Greater }, 1)))
}

/// `operand` holds on the one point that is the interval itself, or a `part` of it.
fn at_end(build: &Builder, part: Relation, operand: Id) -> Id {
    let here = build.and(point(build, true), operand);
    build.or(here, build.modal(Exists, part, here))
}
