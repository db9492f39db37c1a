//! Says the usual sequences in LTL, whose bounds cost a counter and no state for each step.
//!
//! A *chain* is made of expressions by delays, repetitions of one expression, `[->1]`, `or` and `throughout`, and
//! has no empty match. It can always be completed while it has not failed. So each of its waits is one `U`, which
//! an abort that accepts, or if it is weak the end of the trace, may cut short.

use super::Builder;
use super::properties::Aborts;
use super::tree::Tree;
use crate::support::error::Result;
use crate::trusted::base::deeper;
use crate::trusted::formula::{
    Bound, Comparison, Connective, Direction, Id, Node, Quantifier, Temporal, Window,
};

/// Whether what is waited for has to come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strength {
    Strong,
    Weak,
}

/// A wait of so many steps, during which something holds.
pub struct Wait {
    pub meanwhile: Option<Id>,
    pub window: Window,
    pub strength: Strength,
}

impl Tree<'_> {
    pub fn is_chain(&self) -> bool {
        deeper(|| match (self.operator, &self.operands[..], &self.range) {
            ("##", [a, b], _) => (self.begins_with_wait() || a.is_chain()) && b.is_chain(),
            ("##", [b], _) | ("throughout", [_, b], _) => b.is_chain(),
            ("[*", [a], Some(range)) => !a.is_temporal() && range.first > 0,
            ("[->", [_], Some(range)) => range.is_exactly(1),
            ("or", [a, b], _) => a.is_chain() && b.is_chain(),
            _ => !self.is_temporal(),
        })
    }

    /// Whether it is `expression[*m:n] ##1 rest`, in which `m` may be 0.
    fn begins_with_wait(&self) -> bool {
        let is_run = |first: &Tree| first.operator == "[*" && !first.operands[0].is_temporal();
        self.range.as_ref().is_some_and(|range| range.is_exactly(1)) && is_run(&self.operands[0])
    }
}

impl Builder<'_, '_, '_> {
    /// The chain matches, and `then` holds at its last position. The formula `then` heeds the aborts itself.
    pub fn chain(&mut self, tree: &Tree, then: Option<Id>, strength: Strength, aborts: Aborts) -> Result<Id> {
        let build = |builder: &mut Self| builder.chain_of(tree, then, strength, aborts);
        if then.is_none() { self.captioned(tree, build) } else { self.visit(tree, build) }
    }

    fn chain_of(&mut self, tree: &Tree, then: Option<Id>, strength: Strength, aborts: Aborts) -> Result<Id> {
        let (meanwhile, window, last) = match (tree.operator, &tree.operands[..], &tree.range) {
            ("##", [run, b], _) if tree.begins_with_wait() => {
                let window = self.window(run.range.as_ref().expect("a repetition has a range"));
                (Some(self.truth(&run.operands[0], 0)?), window, b)
            }
            ("##", [a, b], Some(range)) => {
                let (window, b) = (self.window(range), self.chain(b, then, strength, aborts)?);
                let rest = self.wait(Wait { meanwhile: None, window, strength }, b, aborts);
                return self.chain(a, Some(rest), strength, aborts);
            }
            ("##", [b], Some(range)) => (None, self.window(range), b),
            ("[*", [a], Some(range)) => {
                let Window { first, bound } = self.window(range);
                let window = Window {
                    first: first.map(|it| it - 1),
                    bound: Bound { offset: bound.offset - 1, ..bound },
                };
                (Some(self.truth(a, 0)?), window, a)
            }
            ("[->", [a], _) => (Some(self.truth(a, 0).map(|a| self.not(a))?), Window::from(0), a),
            ("or", [a, b], _) => {
                let both = [self.chain(a, then, strength, aborts)?, self.chain(b, then, strength, aborts)?];
                return Ok(self.any(both));
            }
            ("throughout", [condition, b], _) => {
                let inner = self.accepting(condition, aborts.swapped(), true)?.swapped();
                return self.chain(b, then, strength, inner);
            }
            _ => return self.truth(tree, 0).map(|now| self.step(now, then, aborts)),
        };
        let goal = self.chain(last, then, strength, aborts)?;
        Ok(self.wait(Wait { meanwhile, window, strength }, goal, aborts))
    }

    /// One position at which `now` and `then` hold.
    fn step(&mut self, now: Id, then: Option<Id>, aborts: Aborts) -> Id {
        let Some(then) = then else { return self.guarded(now, aborts) };
        if self.node(now) == Node::Const(true) {
            return self.guarded(then, aborts);
        }
        let not_rejected = aborts.reject.map(|reject| self.not(reject));
        let now = self.given(not_rejected, now);
        let step = self.and(now, then);
        self.steps.insert(step);
        self.any(aborts.accept.into_iter().chain([step]))
    }

    /// `goal` holds after the wait. It is true where an abort accepts, and false where one rejects.
    pub fn wait(&mut self, Wait { meanwhile, window, strength }: Wait, goal: Id, aborts: Aborts) -> Id {
        let not_rejected = aborts.reject.map(|reject| self.not(reject));
        let meanwhile = meanwhile.map(|it| self.given(not_rejected, it)).or(not_rejected);
        let least = window.first.unwrap_or(window.bound.offset as u32);
        let before = |bound| Window { first: None, bound: Bound { comparison: Comparison::Less, ..bound } };
        let too_early = before(Window::exactly(least).bound);
        let mut ways = Vec::new();
        if let (Some(accept), 1..) = (aborts.accept, least) {
            ways.push(if least == 1 { accept } else { self.until(meanwhile, too_early, accept) });
        }
        let is_exact = window == Window::exactly(least);
        match meanwhile {
            _ if is_exact && least == 0 => ways.push(goal),
            _ if is_exact && (least == 1 || meanwhile.is_none()) => {
                let later = self.later(least, goal, strength);
                ways.push(self.given(meanwhile, later));
            }
            _ if strength == Strength::Strong => ways.push(self.until(meanwhile, window, goal)),
            Some(meanwhile) if window == Window::from(0) => {
                ways.push(self.add(Node::Temporal(Temporal::WeakUntil, meanwhile, goal)));
            }
            _ if window.first.is_none() => {
                let for_ever = meanwhile.unwrap_or_else(|| self.add(Node::Const(true)));
                ways.extend([self.until(meanwhile, window, goal), self.add(Node::always(for_ever))]);
            }
            // Only a closed log has a last position.
            _ => {
                let never = self.add(Node::Const(false));
                let is_last = self.later(1, never, Strength::Weak);
                let ends = self.given(meanwhile, is_last);
                ways.extend([
                    self.until(meanwhile, window, goal),
                    self.until(meanwhile, before(window.bound), ends),
                ]);
            }
        }
        self.any(ways)
    }

    fn later(&mut self, steps: u32, goal: Id, strength: Strength) -> Id {
        if strength == Strength::Strong {
            return self.add(Node::Next(steps, goal));
        }
        let fails = self.not(goal);
        let fails = self.add(Node::Next(steps, fails));
        self.not(fails)
    }

    fn until(&mut self, meanwhile: Option<Id>, window: Window, goal: Id) -> Id {
        let operator = match meanwhile {
            Some(meanwhile) => Node::Temporal(Temporal::Until, meanwhile, goal),
            None => Node::Scan(Quantifier::Exists, Direction::Future, None, goal),
        };
        self.add(if window == Window::from(0) { operator } else { operator.within(window) })
    }

    /// The negation of what `chain` or `wait` has made, in the dual operators. A step becomes an implication.
    pub fn negation(&mut self, id: Id) -> Id {
        if let Some(&known) = self.negations.get(&id) {
            return known;
        }
        let (node, is_step) = (self.node(id), self.steps.contains(&id));
        let mut not = |operand| deeper(|| self.negation(operand));
        let dual = match node {
            Node::Binary(Connective::And, now, then) if is_step => {
                Node::Binary(Connective::Implies, now, not(then))
            }
            Node::Binary(Connective::And, a, b) => Node::Binary(Connective::Or, not(a), not(b)),
            Node::Binary(Connective::Or, a, b) => Node::Binary(Connective::And, not(a), not(b)),
            Node::Scan(Quantifier::Exists, direction, bound, a) => {
                Node::Scan(Quantifier::Forall, direction, bound, not(a))
            }
            Node::ScanWindow(Quantifier::Exists, direction, window, a) => {
                Node::ScanWindow(Quantifier::Forall, direction, window, not(a))
            }
            Node::Temporal(Temporal::Until, a, b) => Node::Temporal(Temporal::Release, not(a), not(b)),
            Node::TemporalWindow(Temporal::Until, window, a, b) => {
                Node::TemporalWindow(Temporal::Release, window, not(a), not(b))
            }
            Node::Next(steps, a) => {
                let a = not(a);
                return self.later(steps, a, Strength::Weak);
            }
            _ => return self.not(id),
        };
        let negation = self.add(dual);
        *self.negations.entry(id).or_insert(negation)
    }
}
