//! Lets a counterexample end, where a lasso would have to go round a wide counter.
//!
//! The circuit gains an input that *ends* the path. From then on its latches stand still and count as unknown, and
//! its gates are read with three values. The constraint and the fairness conditions must be true whatever those
//! latches are, so the same inputs give a fair path of the real circuit too. No dead end is taken for a run.
//!
//! The formula becomes one that is false only if it is whatever the unknown atoms are. So the real path violates
//! it. On a path that never ends, nothing has changed. Hence the new question has the answer of the old one.

use itertools::chain;
use rustc_hash::FxHashMap;

use crate::support::budget::Budget;
use crate::support::error::{Error, Limit, Result};
use crate::trusted::base::aig::Lit;
use crate::trusted::formula::{Atom, Connective, Direction, Formula, Id, Node, Quantifier, Standing};
use crate::trusted::model::circuit::{Circuit, Design, Latch};
use crate::trusted::model::{Goal, Reduction, System};

/// A latch that merely delays the inputs, by no more than so many steps, goes on and stays known.
const LONGEST_DELAY: usize = 8;

/// A question whose counterexamples may end.
pub struct Abridged {
    pub formula: Formula,
    pub system: System,
    /// It is true at the positions after the end.
    pub ended: Atom,
}

/// A formula that implies some other, and one that the other implies.
#[derive(Clone, Copy)]
struct Bounds {
    surely: Id,
    possibly: Id,
}

/// A formula, and the literal of each of its atoms.
struct Builder {
    arena: Formula,
    lits: FxHashMap<Atom, Lit>,
}

impl Abridged {
    /// Whether each subformula is about single positions.
    pub fn suits(formula: &Formula) -> bool {
        let is_of_intervals =
            |node| matches!(node, Node::Modal(..) | Node::Len(_) | Node::Left(_) | Node::Right(_));
        !formula.nodes().any(|(_, node)| is_of_intervals(node))
    }

    /// `system` has the infinite paths of a model, as `formula` sees them.
    pub fn new(formula: &Formula, system: &System, budget: &Budget) -> Result<Abridged> {
        let (System::Circuit(reduction), true) = (system, Abridged::suits(formula)) else {
            return Err(Error::input("paths are abridged only in a circuit, and under no interval operator"));
        };
        let mut design = Design::clone(&reduction.whole);
        let (has_ended, unknowns) = let_end(&mut design.circuit, &design.atoms, budget)?;
        let lits = formula.props.iter().cloned().zip(design.atoms.iter().copied()).collect();
        let mut builder = Builder { arena: formula.clone(), lits };
        let (ended_atom, ended) = builder.atom("the path has ended".into(), has_ended);
        let mut unknown = |(atom, lit): (&Atom, Lit)| {
            (lit != Lit::FALSE).then(|| builder.atom(format!("{atom} is unknown"), lit).1)
        };
        let unknown = Vec::from_iter(formula.props.iter().zip(unknowns).map(&mut unknown));

        // What follows the end serves to keep the assumptions. The property must have failed before.
        let without_rest = builder.bounds(formula, &vec![Some(ended); unknown.len()], ended);
        let root = match formula[formula.root()] {
            Node::Binary(Connective::Implies, premise, property) => {
                let premise = builder.bounds(formula, &unknown, ended)[premise.index()].surely;
                builder.join(Connective::Implies, premise, without_rest[property.index()].possibly)
            }
            _ => without_rest[formula.root().index()].possibly,
        };
        let formula = builder.arena.subformula(root);
        design.atoms = formula.props.iter().map(|atom| builder.lits[atom]).collect();
        let system = System::Circuit(Reduction::new(design.into(), Goal::Traces).into());
        Ok(Abridged { formula, system, ended: ended_atom })
    }
}

/// Returns the latch that is true after the end, and for each of the `atoms` the literal that it is unknown.
fn let_end(circuit: &mut Circuit, atoms: &[Lit], budget: &Budget) -> Result<(Lit, Vec<Lit>), Limit> {
    let is_forgotten = forgotten(circuit, budget)?;
    let ends = circuit.add_input();
    let Circuit { aig, latches, constraint, fair, .. } = circuit;
    let ended = aig.variable();
    let mut unknown = vec![Lit::FALSE; aig.size()];
    for latch in latches.iter_mut().filter(|latch| is_forgotten[latch.value.node()]) {
        unknown[latch.value.node()] = ended;
        latch.next = aig.ite(ended, latch.value, latch.next);
    }
    latches.push(Latch { value: ended, next: aig.or(ended, ends), reset: Some(false) });
    for node in aig.cone(chain(atoms, &*fair).copied().chain([*constraint])) {
        budget.check()?;
        let Some((a, b)) = aig.gate(node) else { continue };
        let either_is_unknown = aig.or(unknown[a.node()], unknown[b.node()]);
        let [a_may_hold, b_may_hold] = [a, b].map(|lit| aig.or(lit, unknown[lit.node()]));
        unknown[node] = aig.all([either_is_unknown, a_may_hold, b_may_hold]);
    }
    for condition in fair.iter_mut().chain([constraint]) {
        *condition = aig.and(*condition, !unknown[condition.node()]);
    }
    Ok((ended, atoms.iter().map(|atom| unknown[atom.node()]).collect()))
}

/// For each node, whether it reads a latch that is forgotten at the end. No latch that is kept does.
fn forgotten(circuit: &Circuit, budget: &Budget) -> Result<Vec<bool>, Limit> {
    let mut is_forgotten = vec![false; circuit.aig.size()];
    circuit.latches.iter().for_each(|latch| is_forgotten[latch.value.node()] = true);
    for _ in 0..LONGEST_DELAY {
        budget.check()?;
        for node in 0..circuit.aig.size() {
            if let Some((a, b)) = circuit.aig.gate(node) {
                is_forgotten[node] = is_forgotten[a.node()] || is_forgotten[b.node()];
            }
        }
        for latch in &circuit.latches {
            is_forgotten[latch.value.node()] &= is_forgotten[latch.next.node()];
        }
    }
    Ok(is_forgotten)
}

impl Builder {
    /// A new atom, under a name that no other has.
    fn atom(&mut self, mut name: String, lit: Lit) -> (Atom, Id) {
        while self.lits.contains_key(&Atom::proposition(&name)) {
            name.push('\'');
        }
        let atom = Atom::proposition(&name);
        self.lits.insert(atom.clone(), lit);
        (atom.clone(), self.arena.add_atom(atom, 0..0))
    }

    fn add(&mut self, node: Node) -> Id {
        self.arena.add(node, 0..0)
    }

    fn join(&mut self, connective: Connective, a: Id, b: Id) -> Id {
        self.add(Node::Binary(connective, a, b))
    }

    /// For each node of `formula`. `unknown` tells for each of its atoms where that is, if it ever is.
    fn bounds(&mut self, formula: &Formula, unknown: &[Option<Id>], ended: Id) -> Vec<Bounds> {
        let mut all: Vec<Bounds> = Vec::new();
        for (id, node) in formula.nodes() {
            let of = |operand: Id| all[operand.index()];
            let bounds = match node {
                Node::Sequence(_) => Bounds { surely: id, possibly: id },
                Node::Prop(prop) => match unknown[prop as usize] {
                    None => Bounds { surely: id, possibly: id },
                    Some(unknown) => Bounds {
                        surely: self.unless(unknown, id),
                        possibly: self.join(Connective::Or, id, unknown),
                    },
                },
                Node::Not(a) => self.negation(of(a)),
                Node::Binary(Connective::Implies, a, b) => self.implication(of(a), of(b)),
                Node::Binary(Connective::Iff, a, b) => self.equivalence(of(a), of(b)),
                Node::Binary(Connective::Xor, a, b) => {
                    let same = self.equivalence(of(a), of(b));
                    self.negation(same)
                }
                Node::Attempt(standing, sequence, a) => self.attempt(standing, sequence, of(a), ended),
                // Each other operator is monotone in its operands.
                _ => Bounds {
                    surely: self.add(node.map_operands(|operand| of(operand).surely)),
                    possibly: self.add(node.map_operands(|operand| of(operand).possibly)),
                },
            };
            all.push(bounds);
        }
        all
    }

    fn unless(&mut self, exception: Id, a: Id) -> Id {
        let no_exception = self.add(Node::Not(exception));
        self.join(Connective::And, a, no_exception)
    }

    fn negation(&mut self, a: Bounds) -> Bounds {
        Bounds { surely: self.add(Node::Not(a.possibly)), possibly: self.add(Node::Not(a.surely)) }
    }

    fn implication(&mut self, a: Bounds, b: Bounds) -> Bounds {
        Bounds {
            surely: self.join(Connective::Implies, a.possibly, b.surely),
            possibly: self.join(Connective::Implies, a.surely, b.possibly),
        }
    }

    fn equivalence(&mut self, a: Bounds, b: Bounds) -> Bounds {
        let forth = self.implication(a, b);
        let back = self.implication(b, a);
        Bounds {
            surely: self.join(Connective::And, forth.surely, back.surely),
            possibly: self.join(Connective::And, forth.possibly, back.possibly),
        }
    }

    /// How a sequence stands depends on no later position, so it is known before the end. Nothing is said of it after.
    fn attempt(&mut self, standing: Standing, sequence: Id, then: Bounds, ended: Id) -> Bounds {
        let in_time = self.unless(ended, then.surely);
        let as_it_reads = self.add(Node::Attempt(standing, sequence, then.possibly));
        let ends = self.add(Node::Scan(Quantifier::Exists, Direction::Future, None, ended));
        Bounds {
            surely: self.add(Node::Attempt(standing, sequence, in_time)),
            possibly: self.join(Connective::Or, as_it_reads, ends),
        }
    }
}
