//! Recognises the CTL formulas that say the same as LTL once their path quantifiers are dropped.
//!
//! Call a formula *linear* if a state on a fair path satisfies it just when every fair path from there
//! satisfies the LTL formula without the quantifiers. With negations pushed inwards, these are linear,
//! where `p` has no temporal operator and `f` and `g` are linear:
//!
//! | Formula | Why |
//! |---|---|
//! | `p`, `f & g`, `AX f`, `AG f`, `ABG f` | Universal quantifiers commute. |
//! | `p \| f`, `(p & f) \| (!p & g)` | The state decides which side must hold, so all paths agree on it. |
//! | `AF p`, `ABF p`, `A[f U p]`, `A[(p & f) U (!p & g)]`, `!E[p U !f]` | The path so far decides whether the wait is over, so all its continuations agree on it. |
//! | `AF (p \| AF q)`, and deeper | It is `AF (p \| q)`, in CTL as in LTL. |
//!
//! The first three rows are the deterministic fragment of Maidl, "The Common Fragment of CTL and LTL"
//! (FOCS 2000). Fairness does no harm, since a fair path stays fair with any start put before it.

use super::compiler::{Compiler, Context};
use super::syntax::{Expr, Form, Logic};
use crate::support::error::{Error, Result};
use crate::trusted::base::aig::Lit;
use crate::trusted::base::deeper;

const SOME_PATH: &str = "it asks whether some path exists, and LTL speaks of all paths";
const BRANCHING: &str =
    "it chooses between path properties state by state, and LTL would choose path by path";
const WAITING: &str = "it waits for a property of all paths, and LTL would wait for one of the path at hand";

/// A subformula, and whether it is meant to hold or to fail.
type Signed = (Expr, bool);

/// The outermost operator of a [`Signed`] formula, with negations pushed inwards.
enum Top {
    State,
    And(Signed, Signed),
    Or(Signed, Signed),
    /// `AX`, `AG` or `ABG`.
    Always(Signed),
    /// `AF`, or with bounds `ABF`.
    Eventually(Signed, Option<(i64, i64)>),
    Until(Signed, Signed),
    /// The dual of `Until`.
    Release(Signed, Signed),
    Other(&'static str),
}

pub struct Fragment<'a> {
    pub compiler: &'a mut Compiler,
    pub context: Context,
}

impl Fragment<'_> {
    /// An error gives the reason why `formula` is not known to be linear.
    pub fn require_linear(&mut self, formula: Signed) -> Result<()> {
        let parts = match self.top(formula) {
            Top::State => vec![],
            Top::Always(f) => vec![f],
            Top::And(f, g) => vec![f, g],
            Top::Or(f, g) if self.is_state(f) || self.is_state(g) || self.exclude(f, g)? => vec![f, g],
            Top::Or(..) => return Err(Error::input(BRANCHING)),
            Top::Eventually(p, bounds) if self.is_state(p) || bounds.is_none() && self.is_goal(p) => vec![],
            Top::Until(f, g) if self.is_state(g) || self.exclude(f, g)? => vec![f, g],
            Top::Release(p, f) if self.is_state(p) => vec![f],
            Top::Eventually(..) | Top::Until(..) | Top::Release(..) => return Err(Error::input(WAITING)),
            Top::Other(reason) => return Err(Error::input(reason)),
        };
        parts.into_iter().try_for_each(|part| deeper(|| self.require_linear(part)))
    }

    fn is_state(&self, (expr, _): Signed) -> bool {
        !self.compiler.nodes[expr.0].is_temporal
    }

    /// Whether it is built from state formulas with `|` and `AF` alone.
    fn is_goal(&self, formula: Signed) -> bool {
        deeper(|| match self.top(formula) {
            Top::State => true,
            Top::Or(f, g) => self.is_goal(f) && self.is_goal(g),
            Top::Eventually(f, None) => self.is_goal(f),
            _ => false,
        })
    }

    /// Whether one has a conjunct `p`, and the other a conjunct `!p`.
    fn exclude(&mut self, f: Signed, g: Signed) -> Result<bool> {
        let (left, right) = (self.guards(f)?, self.guards(g)?);
        Ok(left.iter().any(|&guard| right.contains(&!guard)))
    }

    /// The conjuncts that have no temporal operator.
    fn guards(&mut self, formula: Signed) -> Result<Vec<Lit>> {
        let (mut guards, mut todo, context) = (Vec::new(), vec![formula], self.context);
        while let Some(formula @ (expr, holds)) = todo.pop() {
            if self.is_state(formula) {
                let (lit, _) = self.compiler.watch(|compiler| compiler.condition(expr, context))?;
                guards.push(lit.negate_if(!holds));
            }
            if let Top::And(f, g) = self.connective(formula) {
                todo.extend([f, g]);
            }
        }
        Ok(guards)
    }

    fn top(&self, formula: Signed) -> Top {
        if self.is_state(formula) { Top::State } else { self.connective(formula) }
    }

    fn connective(&self, (mut expr, mut holds): Signed) -> Top {
        let form = |expr: Expr| &self.compiler.nodes[expr.0].form;
        while let &Form::Not(inner) = form(expr) {
            (expr, holds) = (inner, !holds);
        }
        match *form(expr) {
            Form::Logic(operator @ (Logic::And | Logic::Or | Logic::Implies), a, b) => {
                let (f, g) = ((a, holds != (operator == Logic::Implies)), (b, holds));
                if (operator == Logic::And) == holds { Top::And(f, g) } else { Top::Or(f, g) }
            }
            Form::Quantified { is_universal, .. } if is_universal != holds => Top::Other(SOME_PATH),
            Form::Quantified { path, .. } => match *form(path) {
                Form::Prefix(letter, bounds, f) if letter == if holds { 'F' } else { 'G' } => {
                    Top::Eventually((f, holds), bounds)
                }
                Form::Prefix(_, _, f) => Top::Always((f, holds)),
                Form::Infix(_, _, f, g) if holds => Top::Until((f, true), (g, true)),
                Form::Infix(_, _, f, g) => Top::Release((f, false), (g, false)),
                _ => unreachable!("the parser puts a temporal operator under a quantifier"),
            },
            // Here a subformula counts both ways, and one of them is existential.
            _ => Top::Other(SOME_PATH),
        }
    }
}
