//! A small evaluator of hybrid logic, against which `hl` is tested.

use rustc_hash::FxHashMap;

use super::{cases, parse};
use crate::rewrite::hybrid::{Hybrid, Term, Variable, hl};
use crate::trace::Lasso;
use crate::trusted::formula::random::Options;
use crate::trusted::formula::{Connective, Direction, Id, Quantifier, Relation};

/// Hybrid logic from its definition. Beyond the positions named so far, a lasso soon repeats itself,
/// so `F` and `G` look only a few periods further; that is enough for the small formulas tried.
struct HybridEvaluator<'a> {
    sentence: &'a Hybrid,
    trace: &'a Lasso,
    known: FxHashMap<(Id, usize, [usize; 2]), bool>,
}

impl HybridEvaluator<'_> {
    const LOOKAHEAD: usize = 12;

    fn truth(&mut self, id: Id, now: usize, mut named: [usize; 2]) -> bool {
        match self.sentence.terms[id.index()] {
            Term::Const(value) => value,
            Term::Prop(prop) => self
                .trace
                .letter(now)
                .iter()
                .any(|at| self.trace.props[at] == self.sentence.props[prop as usize]),
            Term::At(variable) => named[variable as usize] == now,
            Term::Bind(variable, a) => {
                named[variable as usize] = now;
                self.truth(a, now, named)
            }
            Term::Not(a) => !self.truth(a, now, named),
            Term::Binary(Connective::And, a, b) => self.truth(a, now, named) && self.truth(b, now, named),
            Term::Binary(connective, a, b) => {
                connective.apply(self.truth(a, now, named), self.truth(b, now, named))
            }
            Term::Step(Direction::Future, steps, a) => self.truth(a, now + steps as usize, named),
            Term::Step(Direction::Past, steps, a) => {
                now.checked_sub(steps as usize).is_some_and(|then| self.truth(a, then, named))
            }
            Term::Scan(quantifier, direction, a) => {
                if let Some(&truth) = self.known.get(&(id, now, named)) {
                    return truth;
                }
                let horizon = now.max(named[0]).max(named[1]) + Self::LOOKAHEAD;
                let mut range = if direction == Direction::Future { now..=horizon } else { 0..=now };
                let sought = quantifier == Quantifier::Exists;
                let truth = range.any(|then| self.truth(a, then, named) == sought) == sought;
                self.known.insert((id, now, named), truth);
                truth
            }
        }
    }
}

/// Checks the sentence of each case on a few intervals, and returns how many needed two variables.
fn check_hybrid(options: Options) -> usize {
    let mut with_two = 0;
    for case in cases(Options { depth: 2, ..options }, 300) {
        for (x, length) in [(0, 1), (1, 2), (2, 4)] {
            let formula = parse(&format!("X[{x}] <A>{{={length}}} ({})", case.formula));
            let sentence = hl(&formula).unwrap();
            let mut evaluator =
                HybridEvaluator { sentence: &sentence, trace: &case.trace, known: Default::default() };
            assert_eq!(
                evaluator.truth(sentence.root, 0, [0, 0]),
                case.satisfies(&formula),
                "{formula}: {sentence}"
            );
            with_two +=
                usize::from(sentence.terms.iter().any(|term| matches!(term, Term::Bind(Variable::Y, _))));
        }
    }
    with_two
}

#[test]
fn hl_has_the_same_models() {
    assert!(check_hybrid(Options::default()) > 300);
}

#[test]
fn hl_needs_one_variable_in_the_elementary_fragment() {
    use Relation::*;
    assert_eq!(
        check_hybrid(Options { relations: vec![A, L, B, Bbar, Bbarw], past: false, ..Options::default() }),
        0
    );
}
