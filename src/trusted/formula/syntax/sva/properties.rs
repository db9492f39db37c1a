//! The properties of SystemVerilog as formulas, after annex F of IEEE 1800.
//!
//! The annex cuts a trace short where an abort occurs, and goes on with letters at which everything is true, for
//! `accept_on` and `disable iff`, or false, for `reject_on`. Here the conditions are handed down to each operator
//! instead, as by Armoni and others (*Resets vs. aborts in linear temporal logic*, TACAS 2003). So the formula
//! of a property is true at a position that accepts, and false at one that rejects. `not` swaps the two.

use super::Builder;
use super::ltl::Strength::{Strong, Weak};
use super::ltl::{Strength, Wait};
use super::tree::{Range, Tree, unsupported};
use crate::support::error::{Diagnostic, Result};
use crate::trusted::formula::{Connective, Id, Join, Node, Sequence, Standing, Window};

/// The conditions grow exponentially with their nesting.
const MOST_ABORTS: usize = 8;

/// Where the aborts around a property end it. No position does both.
#[derive(Clone, Copy, Default)]
pub struct Aborts {
    pub accept: Option<Id>,
    pub reject: Option<Id>,
    nesting: usize,
}

impl Aborts {
    pub fn swapped(self) -> Aborts {
        Aborts { accept: self.reject, reject: self.accept, ..self }
    }
}

impl Builder<'_, '_, '_> {
    pub fn property(&mut self, tree: &Tree, aborts: Aborts) -> Result<Id> {
        self.captioned(tree, |builder| builder.property_of(tree, aborts))
    }

    fn property_of(&mut self, tree: &Tree, aborts: Aborts) -> Result<Id> {
        let operator = tree.operator;
        let strength = if operator.starts_with("s_") || operator == "strong" { Strong } else { Weak };
        Ok(match (operator, &tree.operands[..], &tree.range) {
            // Two chains may as well be two properties, which is cheaper.
            ("and" | "or", [a, b], _) if !tree.is_sequence() || a.is_chain() && b.is_chain() => {
                let (a, b) = (self.property(a, aborts)?, self.property(b, aborts)?);
                if operator == "and" { self.and(a, b) } else { self.any([a, b]) }
            }
            _ if tree.is_sequence() => self.holds(tree, if self.is_cover { Strong } else { Weak }, aborts)?,
            ("strong" | "weak", [sequence], _) => self.holds(sequence, strength, aborts)?,
            ("not", [p], _) => self.property(p, aborts.swapped()).map(|p| self.not(p))?,
            ("implies", [p, q], _) => self.implies(p, q, aborts)?,
            ("iff", [p, q], _) => {
                let (forth, back) = (self.implies(p, q, aborts)?, self.implies(q, p, aborts)?);
                self.and(forth, back)
            }
            ("if", [condition, p, otherwise @ ..], _) => {
                let condition = self.truth(condition, 0)?;
                let then = Node::Binary(Connective::Implies, condition, self.property(p, aborts)?);
                let mut branches = self.add(then);
                if let [q] = otherwise {
                    let otherwise = self.property(q, aborts).map(|q| self.any([condition, q]))?;
                    branches = self.and(branches, otherwise);
                }
                self.guarded(branches, aborts)
            }
            ("|->" | "|=>" | "#-#" | "#=#", [sequence, p], _) => {
                let (p, mut sequence) = (self.property(p, aborts)?, sequence.clone());
                if operator.contains('=') {
                    sequence = sequence.and_one_tick();
                }
                if operator.starts_with('#') {
                    self.followed_by(&sequence, p, aborts)?
                } else {
                    self.triggers(&sequence, p, aborts)?
                }
            }
            ("s_nexttime" | "eventually" | "s_eventually", [p], Some(range)) => {
                let (window, p) = (self.range_of(tree, range)?, self.property(p, aborts)?);
                self.wait(Wait { meanwhile: None, window, strength }, p, aborts)
            }
            ("nexttime" | "always" | "s_always", [p], Some(range)) => {
                let (window, p) = (self.range_of(tree, range)?, self.property(p, aborts)?);
                let (fails, strength) = (self.not(p), if strength == Weak { Strong } else { Weak });
                let fails_once =
                    self.wait(Wait { meanwhile: None, window, strength }, fails, aborts.swapped());
                self.negation(fails_once)
            }
            ("until" | "s_until" | "until_with" | "s_until_with", [p, q], _) => {
                let (p, q) = (self.property(p, aborts)?, self.property(q, aborts)?);
                let goal = if operator.ends_with("_with") { self.and(p, q) } else { q };
                self.wait(Wait { meanwhile: Some(p), window: Window::from(0), strength }, goal, aborts)
            }
            (_, [condition, p], _) => {
                let inner = if operator.ends_with("reject_on") || operator == "disable" && self.is_cover {
                    self.accepting(condition, aborts.swapped(), false)?.swapped()
                } else {
                    self.accepting(condition, aborts, false)?
                };
                self.property(p, inner)?
            }
            _ => unreachable!("each operator of properties has its case"),
        })
    }

    /// The window of an operator, if the standard allows it that range.
    fn range_of(&mut self, tree: &Tree, range: &Range) -> Result<Window> {
        let wanted = match tree.operator {
            "nexttime" | "s_nexttime" if !range.is_exactly(range.first) => "one number",
            "eventually" | "s_always" if range.last.is_none() => "a range that ends",
            _ => return Ok(self.window(range)),
        };
        Err(Diagnostic::new(format!("`{}` takes {wanted}", tree.operator)).at(tree.span.clone(), "").into())
    }

    fn implies(&mut self, p: &Tree, q: &Tree, aborts: Aborts) -> Result<Id> {
        let node =
            Node::Binary(Connective::Implies, self.property(p, aborts.swapped())?, self.property(q, aborts)?);
        Ok(self.add(node))
    }

    /// The aborts inside one that accepts on a condition, or for `throughout` on its negation. The outer ones come first.
    pub fn accepting(&mut self, condition: &Tree, outer: Aborts, is_negated: bool) -> Result<Aborts> {
        if outer.nesting == MOST_ABORTS {
            let what = format!("a nest of more than {MOST_ABORTS} aborts");
            return Err(unsupported(&what, condition.span.clone(), "join their conditions with `||`"));
        }
        // That an abort has not occurred would take a row of an explanation at each position.
        self.is_captioning = is_negated;
        let condition = self.truth(condition, 0)?;
        self.is_captioning = true;
        let condition = if is_negated { self.not(condition) } else { condition };
        let accept = self.guarded(condition, outer);
        Ok(Aborts { accept: Some(accept), nesting: outer.nesting + 1, ..outer })
    }

    /// `formula`, unless an abort decides at this position.
    pub fn guarded(&mut self, formula: Id, aborts: Aborts) -> Id {
        let not_rejected = aborts.reject.map(|reject| self.not(reject));
        let formula = self.given(not_rejected, formula);
        self.any(aborts.accept.into_iter().chain([formula]))
    }

    /// A sequence as a property. If it is weak it need not match, as long as it never fails.
    fn holds(&mut self, sequence: &Tree, strength: Strength, aborts: Aborts) -> Result<Id> {
        match (sequence.operator, &sequence.operands[..]) {
            // If there is a match, there is a first.
            ("first_match", [inner]) if inner.is_chain() => self.chain(inner, None, strength, aborts),
            _ if sequence.is_chain() => self.chain(sequence, None, strength, aborts),
            _ if strength == Strong => {
                let anywhere = self.add(Node::Const(true));
                self.followed_by(sequence, anywhere, aborts)
            }
            _ => {
                let sequence = self.undisturbed(sequence, aborts)?;
                let counts = aborts.accept.map(|accept| self.not(accept));
                let counts = counts.unwrap_or_else(|| self.add(Node::Const(true)));
                let fails = self.add(Node::Attempt(Standing::Fails, sequence, counts));
                Ok(self.not(fails))
            }
        }
    }

    /// `sequence #-# goal`. An abort that accepts while a match is possible completes it.
    fn followed_by(&mut self, sequence: &Tree, goal: Id, aborts: Aborts) -> Result<Id> {
        if sequence.is_chain() {
            return self.chain(sequence, Some(goal), Strong, aborts);
        }
        let sequence = self.undisturbed(sequence, aborts)?;
        let matches = self.add(Node::Attempt(Standing::Matches, sequence, goal));
        let Some(accept) = aborts.accept else { return Ok(matches) };
        let accepts_next = self.add(Node::Next(1, accept));
        let is_cut_short = self.add(Node::Attempt(Standing::Pends, sequence, accepts_next));
        Ok(self.any([accept, matches, is_cut_short]))
    }

    /// `sequence |-> demand` is `not (sequence #-# not demand)`. It is given the form of an implication, by which
    /// the checks of vacuity know a trigger.
    fn triggers(&mut self, sequence: &Tree, demand: Id, aborts: Aborts) -> Result<Id> {
        let unmet = self.not(demand);
        let violated = self.followed_by(sequence, unmet, aborts.swapped())?;
        let met = self.negation(violated);
        let Node::Attempt(_, sequence, _) = self.node(violated) else { return Ok(met) };
        let anywhere = self.add(Node::Const(true));
        let trigger = self.add(Node::Attempt(Standing::Matches, sequence, anywhere));
        Ok(self.add(Node::Binary(Connective::Implies, trigger, met)))
    }

    /// The sequence, on positions at which no abort occurs.
    fn undisturbed(&mut self, tree: &Tree, aborts: Aborts) -> Result<Id> {
        let sequence = self.sequence(tree)?;
        if aborts.accept.or(aborts.reject).is_none() {
            return Ok(sequence);
        }
        let aborted = self.any(aborts.accept.into_iter().chain(aborts.reject));
        let calm = Node::Sequence(Sequence::Join(Join::Throughout, self.not(aborted), sequence));
        self.captioned(tree, |builder| Ok(builder.add(calm)))
    }
}
