//! Makes a circuit smaller before the SAT engines see it, and maps their results back.
//!
//! Each of the first three passes names, for some nodes, an earlier literal that always has the same
//! value. The circuit is then built again with those in their place, which folds constants and merges
//! equal gates. So it has the same paths as before. Each pass that uses a SAT solver has a fixed effort,
//! and keeps only what it has proved by then.
//!
//! | Pass | Method | Finds |
//! |---|---|---|
//! | `constants` | Ternary simulation | Inputs that the constraint fixes, and latches that never leave their reset value |
//! | `latches` | Latch correspondence | Latches that are equal in every reachable state |
//! | `sweep` | SAT sweeping | Gates that compute the same function |
//! | `constraints` | Constraint extraction | Latches that no fair lasso may set. Only the searches for witnesses use these. |
//! | `stutter` | Our own | That a question is plain reachability. This runs before the others. |
//!
//! These are the usual steps of a hardware model checker, and their files cite the sources. Here none of
//! them is trusted, and the checker knows nothing of them. What was found about latches becomes part of
//! the invariant, and what was found about gates becomes lemmas of its proof.

mod classes;
mod constants;
mod constraints;
mod latches;
mod rebuild;
mod stutter;
mod substitute;
mod sweep;

use rustc_hash::FxHashMap;

use super::paths::{Lasso, Path};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::certificate::Clause;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::verify::obligations::degeneralise;

/// The effort that each pass with a SAT solver may take: so much, and so much more for each node.
const LEAST_EFFORT: usize = 5_000;
const EFFORT_PER_NODE: usize = 10;

pub struct Simplified {
    /// The circuit to search. It has one fairness condition.
    pub circuit: Circuit,
    /// The same with a stronger constraint, which every fair lasso meets.
    pub viable: Circuit,
    /// The circuit that proofs speak of: the given one, with one fairness condition.
    pub source: Circuit,
    /// Clauses over the latches of the source, which together are an inductive invariant.
    pub invariant: Vec<Clause>,
    /// Pairs of the source's literals that it and the constraint make equal. Each follows easily from
    /// those before it.
    pub equalities: Vec<(Lit, Lit)>,
    /// The literal here of each that the caller wanted kept.
    pub kept: Vec<Lit>,
    /// For each node, the literal of the source that it stands for.
    origins: Vec<Lit>,
    /// For each latch of the source, its value here, unless it has no bearing.
    latch_images: Vec<Option<Lit>>,
    /// The literals of the source's inputs that the constraint makes true.
    fixed_inputs: Vec<Lit>,
    /// The fairness conditions before they were made one, and the first node that this added.
    conditions: Vec<Lit>,
    given_nodes: usize,
    /// The number of the source's input that keeps every latch of the system as it is.
    stutter: Option<usize>,
}

impl Simplified {
    /// So many of the first latches and inputs of the `product` are the system's. The `kept` literals
    /// are followed through all passes.
    pub fn new(
        product: &Circuit,
        (system_latches, system_inputs): (usize, usize),
        may_stutter: bool,
        kept: &[Lit],
        budget: &Budget,
    ) -> Result<Simplified, Limit> {
        let mut source = product.clone();
        degeneralise(&mut source);
        let mut this = Simplified {
            circuit: source.clone(),
            viable: Circuit::default(),
            invariant: Vec::new(),
            equalities: Vec::new(),
            origins: (0..source.aig.size()).map(Lit::of).collect(),
            latch_images: source.latches.iter().map(|latch| Some(latch.value)).collect(),
            fixed_inputs: Vec::new(),
            conditions: product.fair.clone(),
            given_nodes: product.aig.size(),
            stutter: None,
            kept: kept.to_vec(),
            source,
        };
        if may_stutter {
            this.remove_stutter(system_latches, system_inputs);
        }
        let fixed = constants::fixed_inputs(&this.circuit);
        this.fixed_inputs = fixed.clone();
        this.rebuild(fixed.into_iter().map(|input| (input, Lit::TRUE)).collect(), budget)?;
        this.merge_latches(constants::constant_latches(&this.circuit, budget)?, budget)?;
        // Synthesis leaves much to merge in a design. A formula alone has little, and is often quickly satisfied.
        let per_node = if system_latches == 0 { 0 } else { EFFORT_PER_NODE };
        let effort = |this: &Simplified| (LEAST_EFFORT + per_node * this.circuit.aig.size()) as i64;
        this.merge_latches(latches::equal_latches(&this.circuit, effort(&this), budget)?, budget)?;
        this.rebuild(sweep::equal_gates(&this.circuit, effort(&this), budget)?, budget)?;
        this.viable = this.circuit.clone();
        if !this.stutters() {
            let extracted = constraints::extract(&this.circuit, &this.conditions, effort(&this), budget)?;
            this.viable.constraint =
                this.viable.aig.all(extracted.into_iter().chain([this.circuit.constraint]));
        }
        Ok(this)
    }

    /// Whether the system can stay in any state for ever, so that any path to a fair step is a witness.
    /// Such a witness is written as a lasso whose loop is that step.
    pub fn stutters(&self) -> bool {
        self.stutter.is_some()
    }

    /// The input of the source that makes it stay.
    pub fn stutter_input(&self) -> Option<Lit> {
        self.stutter.map(|input| self.source.inputs[input])
    }

    /// The viable circuit with the fairness conditions of the product, whose lassos may be shorter.
    pub fn generalised(&self) -> Circuit {
        let mut circuit = Circuit { fair: self.conditions.clone(), ..self.viable.clone() };
        circuit.latches.retain(|latch| self.original(latch.value).node() < self.given_nodes);
        circuit
    }

    /// The literal of the source that one of the circuit stands for.
    pub fn original(&self, lit: Lit) -> Lit {
        lit.mapped(&self.origins)
    }

    /// For each latch of the source, a constant or a latch that is equal to it, unless it has no bearing.
    pub fn latch_images(&self) -> &[Option<Lit>] {
        &self.latch_images
    }

    /// The literal here of one of the source's inputs, unless it has no bearing.
    pub fn input_image(&self, input: Lit) -> Option<Lit> {
        let fixed = self.fixed_inputs.iter().find(|fixed| fixed.node() == input.node());
        let kept = || self.circuit.inputs.iter().copied().find(|&own| self.original(own) == input);
        fixed.map(|&fixed| Lit::constant(fixed == input)).or_else(kept)
    }

    /// The lasso of the source along which its system follows a `lasso` of the circuit.
    pub fn original_lasso(&self, lasso: &Lasso, budget: &Budget) -> Result<Lasso, Limit> {
        let mut path = self.original_path(&lasso.path);
        let mut loop_start = lasso.loop_start;
        if let Some(input) = self.stutter {
            // A system that stutters stays at a fair step, even if the search went round a longer loop.
            if loop_start + 1 < path.inputs.len() {
                loop_start = lasso.path.steps_before_fair(&self.circuit, budget)?;
                path.inputs.truncate(loop_start + 1);
            }
            path.inputs[loop_start].insert(input);
        }
        Ok(Lasso { path, loop_start })
    }

    fn original_path(&self, path: &Path) -> Path {
        let latches = self.source.latches.iter().map(|latch| latch.value);
        let numbers: FxHashMap<Lit, usize> =
            latches.zip(0..).chain(self.source.inputs.iter().copied().zip(0..)).collect();
        let number = |leaf: Lit| numbers[&self.original(leaf)];
        let set = (0..).zip(&self.source.latches).filter(|(_, latch)| latch.reset == Some(true));
        let start = path.start.iter().map(|latch| number(self.circuit.latches[latch].value));
        let own: Vec<usize> = self.circuit.inputs.iter().map(|&input| number(input)).collect();
        let fixed: Bits = self.fixed_inputs.iter().filter_map(|input| numbers.get(input).copied()).collect();
        let input = |input: &Bits| input.iter().map(|input| own[input]).chain(fixed.iter()).collect();
        let inputs = path.inputs.iter().map(input).collect();
        Path { start: start.chain(set.map(|(index, _)| index)).collect(), inputs }
    }

    fn merge_latches(&mut self, pairs: Vec<(Lit, Lit)>, budget: &Budget) -> Result<(), Limit> {
        for &(latch, other) in &pairs {
            self.invariant.extend(equality(self.original(latch), self.original(other)));
        }
        self.rebuild(pairs, budget)
    }
}

/// The clauses that make two literals equal.
pub fn equality(a: Lit, b: Lit) -> impl Iterator<Item = Clause> {
    let clauses = [[a, !b], [!a, b]].into_iter().filter(|clause| !clause.contains(&Lit::TRUE));
    clauses.map(|clause| clause.into_iter().filter(|&lit| lit != Lit::FALSE).collect())
}
