//! Proves the invariants of one model together.
//!
//! An author's assertions often are inductive as a set, though none is alone. So beside the search for each
//! of them, a thread looks for the largest set that k-induction proves, one depth after another, and goes on
//! at the next property where it had to stop. The conjunction of that set has one proof, which serves each
//! member: a certificate may be about a stronger formula than it claims. An invariant that stays outside the
//! set is added to the conjunction, and IC3 proves it with the set as lemmas.

use std::sync::{Arc, Mutex, OnceLock};

use itertools::{Either, Itertools};

use crate::engine::Wanted;
use crate::engine::symbolic::{k_induction, prove_with_lemmas};
use crate::solve::options::{Engine, Options};
use crate::solve::search::{Answer, K_INDUCTION, Oracle, facts_behind};
use crate::support::budget::{Budget, Runner};
use crate::support::error::{Error, Limit, Result, unless_limited};
use crate::trusted::base::aig::{Aig, Lit};
use crate::trusted::base::deeper;
use crate::trusted::certificate::{Fact, Task};
use crate::trusted::formula::{Connective, Formula, Id, Node, Property};
use crate::trusted::model::circuit::Circuit;
use crate::trusted::model::{Model, Paths};
use crate::trusted::verify::obligations::{Question, degeneralise};

/// In a smaller model, each invariant is quickly proved alone.
const FEWEST_LATCHES: usize = 32;
/// As much as all the searches for one property have together.
const WEIGHT: u32 = 100;

/// On one thread, the joint proof comes first, with this effort.
const EFFORT_IN_TURN: i64 = 10_000_000;
/// Beyond this depth, each further one has a fixed effort. Then IC3 gets its turn.
const USUAL_DEPTH: usize = 4;
const EFFORT_FOR_A_DEPTH: i64 = 500_000;

/// Invariants under the same assumptions.
pub struct Joint {
    members: Vec<Member>,
    progress: Mutex<Progress>,
}

struct Member {
    /// The formula as it is asked.
    whole: Formula,
    /// What it says of every position.
    invariant: Formula,
}

#[derive(Default)]
struct Progress {
    /// The circuit of the model under the assumptions, and the literal that breaks each member.
    circuit: Option<(Circuit, Vec<Lit>)>,
    /// How many depths have been tried.
    tried: usize,
    /// The largest set that is inductive, and at which depth.
    selected: Vec<usize>,
    depth: usize,
    proved: Vec<Arc<Proved>>,
}

/// A conjunction of invariants that holds.
pub struct Proved {
    members: Vec<usize>,
    pub formula: String,
    /// Empty unless a certificate is wanted.
    pub facts: Vec<Fact>,
    /// Set once the checker has accepted those.
    pub is_checked: OnceLock<()>,
}

impl Joint {
    /// The sets of two or more invariants among `properties`. Each comes with whether it is about finite paths.
    pub fn groups<'a>(
        model: &Model,
        properties: impl Iterator<Item = (&'a Property, bool)>,
    ) -> Vec<(Joint, bool)> {
        let member = |(property, prefixes): (&Property, bool)| {
            let whole = property.formula.clone();
            let invariant = whole.subformula(invariant_of(&whole)?);
            let frame = Property::of(&with_invariant(&whole, whole.root(), &Formula::constant(true))).text;
            // The checker takes a stronger formula on finite paths only for AIGER.
            let suits = whole.params.is_empty() && (!prefixes || model.as_aiger().is_some());
            suits.then_some(((frame, prefixes), Member { whole, invariant }))
        };
        let groups = properties.filter_map(member).into_group_map().into_iter();
        let joint = |members| Joint { members, progress: Mutex::default() };
        let several = groups.filter(|(_, members)| members.len() > 1);
        several.map(|((_, prefixes), members)| (joint(members), prefixes)).collect()
    }

    pub fn member(&self, formula: &Formula) -> Option<usize> {
        let is_same =
            |it: &Member| it.whole.props.as_slice() == formula.props.as_slice() && it.whole == *formula;
        self.members.iter().position(is_same)
    }

    /// Runs the search for one `member` `alone`, unless the joint proof covers it first.
    pub fn beside<T>(
        &self,
        member: usize,
        about: &About<'_>,
        budget: &Budget,
        alone: impl FnOnce(&Budget) -> Result<T>,
    ) -> Result<Either<Arc<Proved>, T>> {
        if let Some(proved) = self.progress.try_lock().ok().and_then(|progress| progress.proof_of(member)) {
            return Ok(Either::Left(proved));
        }
        let is_chosen = matches!(about.options.engine, Engine::Auto | Engine::Symbolic);
        if !is_chosen || about.latches < FEWEST_LATCHES {
            return alone(budget).map(Either::Right);
        }
        if budget.takes_turns() {
            return match unless_limited(self.prove(member, about, &budget.with_fuel(EFFORT_IN_TURN)))? {
                Some(proved) => Ok(Either::Left(proved)),
                None => alone(budget).map(Either::Right),
            };
        }
        let together = budget.child();
        let single = budget.child();
        let prove = || {
            let runner = Runner::new("together", WEIGHT);
            let proved = together.sharing_cores(runner, |budget| self.prove(member, about, budget));
            proved.inspect(|_| single.cancel())
        };
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().spawn_scoped(scope, prove).map_err(|_| Limit::Memory)?;
            let answer = alone(&single);
            together.cancel();
            let proved = thread.join().map_err(|_| Error::Internal("an engine panicked".into()))?;
            match unless_limited(proved)? {
                Some(proved) => Ok(Either::Left(proved)),
                None => answer.map(Either::Right),
            }
        })
    }

    /// Proves `member` with the help of the others, or gives up with a limit.
    fn prove(&self, member: usize, about: &About<'_>, budget: &Budget) -> Result<Arc<Proved>> {
        // A caller may ask several members at once. Then one of them does this work.
        let mut progress = self.progress.try_lock().map_err(|_| Limit::Cancelled)?;
        if let Some(proved) = progress.proof_of(member) {
            return Ok(proved);
        }
        let mut members = self.select(&mut progress, member, about, budget)?;
        let lemmas = members.len();
        if !members.contains(&member) {
            members.push(member);
        }
        let formula = self.conjunction(members.iter().map(|&member| self.members[member].invariant.clone()));
        let mut oracle = about.oracle(&formula, about.paths, budget)?;
        let problem = oracle.pose(&[], Wanted::Plain, budget)?;
        let broken = |aig: &mut Aig, atoms: &[Lit]| {
            members[..lemmas].iter().map(|&it| self.members[it].is_broken(aig, &formula, atoms)).collect()
        };
        let finding = prove_with_lemmas(&problem, broken, progress.depth, budget)?;
        oracle.file(&[], problem, Answer { method: &K_INDUCTION, finding })?;
        let facts =
            if about.options.certify { facts_behind(&mut oracle, &[Vec::new()])? } else { Vec::new() };
        let formula = Property::of(&formula).text;
        let proved = Arc::new(Proved { members, formula, facts, is_checked: OnceLock::new() });
        progress.proved.push(proved.clone());
        Ok(proved)
    }

    /// The members that are inductive together. It goes deeper until `member` is one, or that costs too much.
    fn select(
        &self,
        progress: &mut Progress,
        member: usize,
        about: &About<'_>,
        budget: &Budget,
    ) -> Result<Vec<usize>> {
        let Progress { circuit, tried, selected, depth, .. } = progress;
        let (circuit, targets) = match circuit {
            Some(built) => &*built,
            None => circuit.insert(self.circuit(about, budget)?),
        };
        while !selected.contains(&member)
            && let Some(deeper) = k_induction::depths(circuit).nth(*tried)
        {
            let effort = if deeper <= USUAL_DEPTH { i64::MAX } else { EFFORT_FOR_A_DEPTH };
            let found = budget.attempt(effort, |budget| {
                let candidates = k_induction::unreached(circuit, targets, deeper, budget)?;
                k_induction::inductive(circuit, targets, candidates, deeper, budget)
            })?;
            *tried = if found.is_some() { *tried + 1 } else { usize::MAX };
            if let Some(found) = found.filter(|found| found.len() > selected.len()) {
                budget
                    .note(|| format!("{} of {} are inductive at depth {deeper}", found.len(), targets.len()));
                *selected = found;
                *depth = deeper;
            }
        }
        // Without lemmas, this would only repeat the search for the member alone.
        if selected.is_empty() { Err(Limit::Cancelled.into()) } else { Ok(selected.clone()) }
    }

    /// The product in which a step is fair once the assumptions have taken hold, and the ways to break each member there.
    fn circuit(&self, about: &About<'_>, budget: &Budget) -> Result<(Circuit, Vec<Lit>)> {
        // The conjuncts after `false` only keep the atoms in the circuit.
        let invariants = self.members.iter().map(|member| member.invariant.clone());
        let formula = self.conjunction([Formula::constant(false)].into_iter().chain(invariants));
        let paths = if about.paths.is_finite() { Paths::Infinite } else { about.paths };
        let problem = about.oracle(&formula, paths, budget)?.pose(&[], Wanted::Plain, budget)?;
        let product = problem.product(budget)?;
        let mut circuit = product.circuit.clone();
        let counts = degeneralise(&mut circuit);
        let target = |member: &Member| {
            let is_broken = member.is_broken(&mut circuit.aig, &formula, &product.props);
            circuit.aig.and(counts, is_broken)
        };
        let targets = self.members.iter().map(target).collect();
        Ok((circuit, targets))
    }

    /// The formula that says all the `invariants` under the common assumptions.
    fn conjunction(&self, invariants: impl Iterator<Item = Formula>) -> Formula {
        let all = invariants.reduce(|all, next| Formula::combine(Connective::And, &all, &next));
        let frame = &self.members[0].whole;
        with_invariant(frame, frame.root(), &all.unwrap_or(Formula::constant(true)))
    }
}

impl Member {
    /// The gate that its invariant is false, given the literal of each atom of a `larger` formula.
    fn is_broken(&self, aig: &mut Aig, larger: &Formula, atoms: &[Lit]) -> Lit {
        let mut images: Vec<Lit> = Vec::new();
        for (_, node) in self.invariant.nodes() {
            images.push(match node {
                Node::Prop(prop) => {
                    let atom = larger.props.get_index_of(&self.invariant.props[prop as usize]);
                    atom.map_or(Lit::FALSE, |atom| atoms[atom])
                }
                Node::Not(a) => !images[a.index()],
                Node::Binary(connective, a, b) => {
                    let row = |a| [false, true].map(|b| Lit::constant(connective.apply(a, b)));
                    aig.select(&[images[b.index()], images[a.index()]], &[row(false), row(true)].concat())
                }
                other => Lit::constant(other == Node::Const(true)),
            });
        }
        !images[self.invariant.root().index()]
    }
}

impl Progress {
    fn proof_of(&self, member: usize) -> Option<Arc<Proved>> {
        self.proved.iter().find(|proved| proved.members.contains(&member)).cloned()
    }
}

/// What the invariants are asked about.
pub struct About<'a> {
    pub model: &'a Model,
    /// How many latches it has, in the cone of a property or not.
    pub latches: usize,
    pub paths: Paths,
    pub options: &'a Options,
}

impl About<'_> {
    fn oracle(&self, formula: &Formula, paths: Paths, budget: &Budget) -> Result<Oracle> {
        // A mistake in one of the properties is reported when that one is asked.
        let system = self.model.system(formula, paths, budget).map_err(|_| Limit::Cancelled)?;
        Ok(Oracle::new(Question::new(Task::Check, formula.clone(), system), self.options, budget))
    }
}

/// The Boolean `f` of `G f`, which may stand under premises and delays.
fn invariant_of(formula: &Formula) -> Option<Id> {
    let mut id = formula.root();
    while let Node::Binary(Connective::Implies, _, inner) | Node::Next(_, inner) = formula[id] {
        id = inner;
    }
    let body = formula[id].operands().next().filter(|&body| formula[id] == Node::always(body))?;
    let is_boolean = |node| matches!(node, Node::Const(_) | Node::Prop(_) | Node::Not(_) | Node::Binary(..));
    formula.subformula(body).nodes().all(|(_, node)| is_boolean(node)).then_some(body)
}

/// The subformula `id`, which has an invariant, with another in its place.
fn with_invariant(formula: &Formula, id: Id, invariant: &Formula) -> Formula {
    let inside = |inner| deeper(|| with_invariant(formula, inner, invariant));
    match formula[id] {
        Node::Binary(connective, premise, inner) => {
            Formula::combine(connective, &formula.subformula(premise), &inside(inner))
        }
        Node::Next(steps, inner) => inside(inner).under(|operand| Node::Next(steps, operand)),
        _ => invariant.clone().under(Node::always),
    }
}
