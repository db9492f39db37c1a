//! What the end of a log means, said as an ordinary formula about an infinite trace.
//!
//! If the log is *open*, its propositions are unknown after the end, and the formula has a value in
//! Kleene's logic. That value is false just if the formula is false even when each unknown is read in
//! its favour: as true under an even number of negations, and as false under an odd number. It is true
//! just if the formula is true under the opposite reading.
//!
//! If it is *closed*, only its positions exist. Each operator that looks ahead is confined to them.

use rustc_hash::FxHashMap;

use super::{Log, Signal, atoms, evaluate};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::{deeper, intern};
use crate::trusted::formula::{
    Atom, Bound, Comparison, Connective, Direction, Formula, Id, Node, Quantifier, Sequence, Standing,
    Temporal, Value, Window,
};

/// What follows the last position of a log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum End {
    /// The run goes on, so what is still pending is no violation
    #[default]
    Open,
    /// The log is the whole run
    Closed,
}

/// How the unknown rest of an open log is read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Assuming {
    TheBest,
    TheWorst,
}

/// Evaluates formulas over the propositions of one.
pub struct Measurer<'a> {
    /// By name, and false after the end.
    pub atoms: FxHashMap<Atom, Signal>,
    pub warnings: Vec<Diagnostic>,
    pub(super) length: usize,
    pub(super) end: End,
    pub(super) budget: &'a Budget,
}

impl<'a> Measurer<'a> {
    pub fn new(formula: &Formula, log: &Log, end: End, budget: &'a Budget) -> Result<Self> {
        let (signals, warnings) = atoms::signals(formula, log, budget)?;
        let atoms = formula.props.iter().cloned().zip(signals).collect();
        Ok(Measurer { atoms, warnings, length: log.length, end, budget })
    }

    /// Where a subformula is true on a single position. An unbounded parameter is infinite.
    pub fn truth(
        &self,
        formula: &Formula,
        id: Id,
        valuation: &[Value],
        assuming: Assuming,
    ) -> Result<Signal> {
        let (endless, signals) = self.without_end(formula, id, valuation, assuming);
        Ok(evaluate::signal(&endless, &signals, self.budget)?)
    }

    /// A formula without parameters, and the signal of each of its propositions.
    pub(super) fn without_end(
        &self,
        formula: &Formula,
        id: Id,
        valuation: &[Value],
        assuming: Assuming,
    ) -> (Formula, Vec<Signal>) {
        let inside = Signal::of(self.length, false, |_| true);
        let (arena, signals, done) = Default::default();
        let mut rewriter = Rewriter { measurer: self, formula, valuation, inside, arena, signals, done };
        let root = rewriter.image(id, assuming == Assuming::TheBest && self.end == End::Open);
        let endless = rewriter.arena.subformula(root);
        let signals = endless.props.iter().filter_map(|name| rewriter.signals.remove(name.name())).collect();
        (endless, signals)
    }
}

struct Rewriter<'a> {
    measurer: &'a Measurer<'a>,
    formula: &'a Formula,
    valuation: &'a [Value],
    inside: Signal,
    arena: Formula,
    signals: FxHashMap<String, Signal>,
    done: FxHashMap<(Id, bool), Id>,
}

impl Rewriter<'_> {
    /// The subformula, with its positive propositions true after the end if `favoured`.
    fn image(&mut self, id: Id, favoured: bool) -> Id {
        if let Some(&image) = self.done.get(&(id, favoured)) {
            return image;
        }
        let node = deeper(|| self.rewrite(self.formula[id], favoured));
        let image = self.add(node);
        *self.done.entry((id, favoured)).or_insert(image)
    }

    fn rewrite(&mut self, node: Node, favoured: bool) -> Node {
        let is_open = self.measurer.end == End::Open;
        let negated = !favoured && is_open;
        match node {
            Node::Prop(prop) => {
                let (name, own) = (&self.formula.props[prop as usize], &self.measurer.atoms);
                let known = self.known(name);
                let signal = own[name].negated_if(favoured).and(&known).negated_if(favoured);
                let suffix = if favoured { "⁺" } else { "⁻" };
                self.prop(format!("{name}{suffix}"), signal)
            }
            Node::Not(f) => Node::Not(self.image(f, negated)),
            Node::Binary(Connective::Implies, f, g) => {
                Node::Binary(Connective::Implies, self.image(f, negated), self.image(g, favoured))
            }
            Node::Binary(connective @ (Connective::Iff | Connective::Xor), f, g) if is_open => {
                let mut case = |truths: [bool; 2]| {
                    let [f, g] = [(f, truths[0]), (g, truths[1])].map(|(id, truth)| {
                        let image = self.image(id, favoured == truth);
                        if truth { image } else { self.add(Node::Not(image)) }
                    });
                    self.add(Node::Binary(Connective::And, f, g))
                };
                let agree = connective == Connective::Iff;
                Node::Binary(Connective::Or, case([true, agree]), case([false, !agree]))
            }
            Node::Attempt(standing, sequence, goal) => {
                let (sequence, goal) = (self.image(sequence, favoured), self.image(goal, favoured));
                self.attempt(standing, sequence, goal, favoured)
            }
            _ => {
                let node = self.with_numbers(node).map_operands(|operand| self.image(operand, favoured));
                if is_open { node } else { self.confined(node) }
            }
        }
    }

    /// An attempt is decided inside the log. If it is still pending at an open end, or begins later, it is unknown.
    fn attempt(&mut self, standing: Standing, mut sequence: Id, goal: Id, favoured: bool) -> Node {
        let inside = self.inside();
        let goal = self.add(Node::Binary(Connective::And, inside, goal));
        let decided = Node::Attempt(standing, sequence, goal);
        if !favoured {
            return decided;
        }
        if standing == Standing::Fails {
            // Once it has matched, it can no longer fail.
            let any = self.add(Node::Const(true));
            let nonempty = self.add(Node::Sequence(Sequence::Delay(Window::exactly(0), any, sequence)));
            sequence = self.add(Node::Sequence(Sequence::FirstMatch(nonempty)));
        }
        let outside = self.add(Node::Not(inside));
        let ends = self.add(Node::Next(1, outside));
        let is_last = self.add(Node::Binary(Connective::And, inside, ends));
        let pending = self.add(Node::Attempt(Standing::Pends, sequence, is_last));
        let unknown = self.add(Node::Binary(Connective::Or, pending, outside));
        Node::Binary(Connective::Or, self.add(decided), unknown)
    }

    /// True of an interval that ends inside the log.
    fn inside(&mut self) -> Id {
        let inside = self.prop("in the log".into(), self.inside.clone());
        let inside = self.add(inside);
        self.add(Node::Right(inside))
    }

    /// Where an atom has a truth value. If the log is open, it has none where `next` reads beyond the end.
    fn known(&self, atom: &Atom) -> Signal {
        let length = self.measurer.length;
        match atom.comparison().filter(|_| self.measurer.end == End::Open).map(|it| (it, it.reach().ahead)) {
            Some((predicate, ahead @ 1..)) => Signal::of(length, false, |position| {
                position + ahead < length || predicate.furthest(position) < length
            }),
            _ => self.inside.clone(),
        }
    }

    fn with_numbers(&self, node: Node) -> Node {
        let Some(bound) = node.bound() else { return node };
        let is_upper = matches!(bound.comparison, Comparison::Less | Comparison::AtMost);
        let constant = |comparison, offset| Bound { comparison, param: None, offset };
        match (bound.limit(self.valuation), node) {
            (Some(limit), _) => node.map_bound(|_| constant(bound.comparison, limit as i32)),
            (None, _) if !is_upper => node.map_bound(|_| constant(Comparison::Less, 0)),
            (None, Node::ScanWindow(quantifier, direction, window, f)) => Node::Scan(
                quantifier,
                direction,
                Some(constant(Comparison::AtLeast, window.delay() as i32)),
                f,
            ),
            (None, Node::TemporalWindow(operator, window, f, g)) => {
                let bound = constant(Comparison::AtLeast, window.delay() as i32);
                Node::TemporalWindow(operator, Window { first: None, bound }, f, g)
            }
            (None, _) => node.map_bound(|_| constant(Comparison::AtLeast, 0)),
        }
    }

    /// An operator that finds only positions of the log, or that asks nothing of the others.
    fn confined(&mut self, node: Node) -> Node {
        use Quantifier::{Exists, Forall};
        let mut guard = |quantifier, f| {
            let ends_inside = self.inside();
            self.add(Node::Binary(
                if quantifier == Exists { Connective::And } else { Connective::Implies },
                ends_inside,
                f,
            ))
        };
        match node {
            Node::Next(steps, f) => Node::Next(steps, guard(Exists, f)),
            Node::Scan(quantifier, Direction::Future, ..)
            | Node::ScanWindow(quantifier, Direction::Future, ..) => {
                node.map_operands(|f| guard(quantifier, f))
            }
            Node::Modal(quantifier, relation, bound, f) if relation.looks_ahead() => {
                Node::Modal(quantifier, relation, bound, guard(quantifier, f))
            }
            Node::Temporal(Temporal::WeakUntil, f, g) => {
                Node::Temporal(Temporal::WeakUntil, guard(Forall, f), g)
            }
            Node::Temporal(Temporal::StrongRelease, f, g) => {
                Node::Temporal(Temporal::StrongRelease, guard(Exists, f), g)
            }
            Node::Temporal(operator @ (Temporal::Until | Temporal::Release), f, g) => {
                Node::Temporal(operator, f, guard(operator.quantifier(), g))
            }
            Node::TemporalWindow(operator @ (Temporal::Until | Temporal::Release), window, f, g) => {
                Node::TemporalWindow(operator, window, f, guard(operator.quantifier(), g))
            }
            _ => node,
        }
    }

    fn prop(&mut self, name: String, signal: Signal) -> Node {
        self.signals.insert(name.clone(), signal);
        Node::Prop(intern(&mut self.arena.props, Atom::proposition(&name)))
    }

    fn add(&mut self, node: Node) -> Id {
        self.arena.add(node, 0..0)
    }
}
