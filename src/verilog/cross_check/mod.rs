//! A second opinion on the reading: a simulator runs the sources, and every named signal is compared.
//!
//! The circuit is run with three values. Whatever is free in it, besides its ports, is `x`: a register with
//! no initial value, an unknown, a cut. So a bit that has a value here has it on every run with these
//! inputs, and the simulator's run must be one of those. A simulator's `x` is more contagious than ours, so
//! it counts as a difference only for as long as the circuit has shown none.

mod edits;
mod simulator;

use std::sync::Mutex;

use itertools::Itertools;

use self::simulator::{LACKING, Simulator, compared};
use super::circuit::Design;
use super::sources::Sources;
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::aig::Lit;
use crate::trusted::model::Step;
use crate::trusted::model::circuit::Latch;

const RANDOM_STEPS: usize = 500;
/// How long an input keeps its habit, on average.
const HABIT: usize = 24;
const TRIES: usize = 256;

pub struct CrossCheck {
    design: Design,
    /// The bits of the input ports, in the order that they have in AIGER.
    ports: Vec<Lit>,
    simulator: Mutex<Simulator>,
    /// The name of the simulator.
    pub by: &'static str,
    /// The names of the signals that it does not know.
    pub lacks: Vec<String>,
}

/// The value of each node, or nothing for `x`.
struct Values(Vec<Option<bool>>);

impl Values {
    fn of(&self, lit: Lit) -> Option<bool> {
        self.0[lit.node()].map(|value| value != lit.is_negated())
    }
}

impl CrossCheck {
    /// Fails if no simulator can run the sources, or if one differs on random inputs.
    pub fn new(
        sources: &Sources,
        design: Design,
        budget: &Budget,
        progress: &dyn Fn(&str),
    ) -> Result<CrossCheck> {
        let simulator = Simulator::build(sources, &design, budget, progress)?;
        progress(&format!("comparing the circuit with {}", simulator.name()));
        let inputs = design.signals.iter().filter(|(kind, _)| *kind == "input");
        let ports = inputs.flat_map(|(_, signal)| signal.bits.clone()).collect();
        let lacking = compared(&design).enumerate().filter(|(place, _)| simulator.lacks.contains(place));
        let lacks = lacking.map(|(_, signal)| signal.name.clone()).collect();
        let check = CrossCheck { design, ports, lacks, by: simulator.name(), simulator: simulator.into() };
        check.compare(check.random_inputs(), "a random run", budget)?;
        Ok(check)
    }

    /// Compares the two on the inputs of a run of the circuit.
    pub fn replay(&self, steps: &[Step], budget: &Budget) -> Result<()> {
        let inputs =
            steps.iter().map(|step| (0..self.ports.len()).map(|index| step.input.contains(index)).collect());
        self.compare(inputs.collect(), "the counterexample", budget)
    }

    /// Each port has a habit for a while, from all zeros to all ones, so that resets are seldom at times
    /// and counters get far. The seed is fixed.
    fn random_inputs(&self) -> Vec<Vec<bool>> {
        const SHARES_OF_ONES: [f32; 8] = [0.0, 0.0, 0.1, 0.5, 0.5, 0.9, 1.0, 1.0];
        let mut random = fastrand::Rng::with_seed(0);
        let mut steps = vec![Vec::new(); RANDOM_STEPS];
        for (_, port) in self.design.signals.iter().filter(|(kind, _)| *kind == "input") {
            let mut share = 0.5;
            for step in &mut steps {
                if random.usize(..HABIT) == 0 {
                    share = SHARES_OF_ONES[random.usize(..SHARES_OF_ONES.len())];
                }
                let is_clock = |bit| self.design.clock_inputs.contains(bit);
                step.extend(
                    port.bits.iter().map(|bit| random.f32() < if is_clock(bit) { 0.5 } else { share }),
                );
            }
        }
        for (value, port) in steps[0].iter_mut().zip(&self.ports) {
            *value &= !self.design.clock_inputs.contains(port);
        }
        steps
    }

    fn evaluate(&self, state: &[Option<bool>], inputs: &[bool]) -> Values {
        let circuit = &self.design.circuit;
        let mut values = Values(vec![None; circuit.aig.size()]);
        values.0[0] = Some(false);
        self.ports.iter().zip(inputs).for_each(|(port, &value)| values.0[port.node()] = Some(value));
        circuit.latches.iter().zip(state).for_each(|(latch, &value)| values.0[latch.value.node()] = value);
        for node in 0..circuit.aig.size() {
            if let Some((a, b)) = circuit.aig.gate(node) {
                values.0[node] = match (values.of(a), values.of(b)) {
                    (Some(false), _) | (_, Some(false)) => Some(false),
                    (a, b) => a.and(b),
                };
            }
        }
        values
    }

    /// A simulator sees an asynchronous reset only when it begins. So before the first step come inputs with
    /// the same clocks, under which no reset is active, if we can find any.
    fn prelude(&self, start: &[Option<bool>], first: &[bool]) -> Vec<bool> {
        let mut random = fastrand::Rng::with_seed(0);
        let candidate = || {
            let keeps = |port| self.design.clock_inputs.contains(port);
            self.ports
                .iter()
                .zip(first)
                .map(|(port, &value)| if keeps(port) { value } else { random.bool() })
                .collect_vec()
        };
        let is_calm = |inputs: &Vec<bool>| {
            let values = self.evaluate(start, inputs);
            self.design.resets.iter().all(|&reset| values.of(reset) != Some(true))
        };
        std::iter::repeat_with(candidate).take(TRIES).find(is_calm).unwrap_or_else(|| first.to_vec())
    }

    fn compare(&self, mut inputs: Vec<Vec<bool>>, occasion: &str, budget: &Budget) -> Result<()> {
        let latches = &self.design.circuit.latches;
        // A simulator may see an edge where a clock starts at its active level.
        let at_first = |latch: &Latch| latch.reset.filter(|_| !self.design.samples.contains(&latch.value));
        let mut state = latches.iter().map(at_first).collect_vec();
        inputs.insert(0, self.prelude(&state, &inputs[0]));
        let rows =
            self.simulator.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).run(&inputs, budget)?;
        let mut has_shown_x = false;
        for (cycle, (row, inputs)) in rows.iter().zip(&inputs[1..]).enumerate() {
            budget.spend(self.design.circuit.aig.size())?;
            let values = self.evaluate(&state, inputs);
            let digit = |&bit: &Lit| values.of(bit).map_or('x', |value| if value { '1' } else { '0' });
            let ours = compared(&self.design)
                .map(|signal| String::from_iter(signal.bits.iter().rev().map(digit)))
                .collect_vec();
            has_shown_x |= state.contains(&None) || ours.iter().any(|digits| digits.contains('x'));
            // An `always @*` does not run before something that it reads has changed.
            has_shown_x |= cycle == 0 && row.contains('x');
            let agree =
                |(ours, theirs)| ours == theirs || ours == 'x' || has_shown_x && !matches!(theirs, '0' | '1');
            for ((signal, ours), theirs) in
                compared(&self.design).zip(&ours).zip(row.split_whitespace().pad_using(ours.len(), |_| ""))
            {
                let is_same = ours.len() == theirs.len() && ours.chars().zip(theirs.chars()).all(agree);
                if !is_same && theirs != LACKING {
                    let error = Diagnostic::new(format!(
                        "the cross-check failed: in cycle {cycle} of {occasion}, `{}` is {ours} in the \
                         circuit and {theirs} in {}",
                        signal.name, self.by
                    ));
                    let help = "either the sources have a race or a meaning that tools differ on, or one \
                        of the two misreads \
                                them; Verilator, for one, wraps an index that is out of range";
                    return Err(error.help(help).into());
                }
            }
            state = latches.iter().map(|latch| values.of(latch.next)).collect();
        }
        Ok(())
    }
}
