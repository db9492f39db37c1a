//! Plays a run of a reduced circuit on the whole one.
//!
//! An engine sees only the latches that the formula depends on. The others are simulated here, and
//! each cycle is unrolled until they repeat too, so that the lasso replays on the design as written.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::{Origin, Reduction, Run, Simulator, Step};

/// How many positions may be added to let the latches outside the cone repeat.
const MOST_UNROLLING: usize = 20_000;

pub struct Replay<'a> {
    pub reduction: &'a Reduction,
    pub whole: Run,
    /// The position of `run` behind each position of `whole`.
    pub origins: Vec<usize>,
    /// For each variable of the design, the index of its value at each position of `whole`.
    pub values: Vec<Vec<u64>>,
    pub repeats: Vec<(usize, usize)>,
    /// The latches that have to repeat: all, or else those that the formula depends on.
    watched: Bits,
    run: &'a Run,
    state: Bits,
    /// Each input of the reduction that stands for a latch, and that latch.
    free_latches: Vec<(usize, usize)>,
    simulator: Simulator<'a>,
    budget: &'a Budget,
}

impl<'a> Replay<'a> {
    /// If the whole circuit takes too long to repeat, only the part that the formula depends on does.
    pub fn of(
        reduction: &'a Reduction,
        run: &'a Run,
        cycles: &[(usize, usize)],
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let to_the_end = |mut replay: Replay<'a>| {
            replay.play(0..run.loop_start, cycles)?;
            replay.whole.loop_start = replay.until_it_repeats(run.loop_start..run.steps.len(), cycles)?;
            Ok(replay)
        };
        to_the_end(Replay::new(reduction, run, budget)).or_else(|_: Limit| {
            let mut replay = Replay::new(reduction, run, budget);
            replay.watch_the_cone();
            to_the_end(replay)
        })
    }

    /// Evaluates steps of a run that need not follow each other. Nothing is known of the latches outside the cone.
    pub fn of_samples(reduction: &'a Reduction, run: &'a Run, budget: &'a Budget) -> Result<Self, Limit> {
        let mut replay = Replay::new(reduction, run, budget);
        replay.watch_the_cone();
        let circuit = &reduction.whole.circuit;
        for (position, step) in run.steps.iter().enumerate() {
            budget.check()?;
            let mut state: Bits = step.state.iter().map(|latch| reduction.latches[latch]).collect();
            let mut input = Bits::default();
            for origin in step.input.iter().map(|input| reduction.inputs[input]) {
                match origin {
                    Origin::Input(index) => input.insert(index),
                    Origin::Latch(index) => state.insert(index),
                }
            }
            // A free latch gets its next value from the input that it delays.
            for &(own, latch) in &replay.free_latches {
                let next = circuit.latches[latch].next;
                if run.steps[run.successor(position)].input.contains(own) != next.is_negated() {
                    circuit
                        .inputs
                        .iter()
                        .positions(|it| it.node() == next.node())
                        .for_each(|it| input.insert(it));
                }
            }
            replay.take(Step { state, input });
            replay.origins.push(position);
        }
        replay.whole.loop_start = run.loop_start;
        Ok(replay)
    }

    fn watch_the_cone(&mut self) {
        let latches = self.reduction.latches.iter().zip(&self.reduction.initial_only);
        let in_cone = latches.filter(|&(_, &only)| !only).map(|(&latch, _)| latch);
        self.watched = in_cone.chain(self.free_latches.iter().map(|&(_, latch)| latch)).collect();
    }

    /// Whether each variable of the design repeats with the loop. Nothing if the whole circuit does.
    pub fn repeating_variables(&self) -> Option<Vec<bool>> {
        let design = &self.reduction.whole;
        let mut reads_others = Bits::default();
        let others =
            design.circuit.latches.iter().enumerate().filter(|&(index, _)| !self.watched.contains(index));
        others.for_each(|(_, latch)| reads_others.insert(latch.value.node()));
        (!reads_others.is_empty()).then_some(())?;
        for node in 0..design.circuit.aig.size() {
            if design
                .circuit
                .aig
                .gate(node)
                .is_some_and(|(a, b)| [a, b].iter().any(|it| reads_others.contains(it.node())))
            {
                reads_others.insert(node);
            }
        }
        Some(
            design
                .variables
                .iter()
                .map(|it| it.bits.iter().all(|bit| !reads_others.contains(bit.node())))
                .collect(),
        )
    }

    /// Plays each position once, for a run that does not loop.
    pub fn finite(reduction: &'a Reduction, run: &'a Run, budget: &'a Budget) -> Result<Self, Limit> {
        let mut replay = Replay::new(reduction, run, budget);
        replay.play(0..run.steps.len(), &[])?;
        replay.whole.loop_start = run.loop_start;
        Ok(replay)
    }

    fn new(reduction: &'a Reduction, run: &'a Run, budget: &'a Budget) -> Self {
        let design = &reduction.whole;
        let mut state: Vec<bool> =
            design.circuit.latches.iter().map(|latch| latch.reset == Some(true)).collect();
        for (index, &latch) in reduction.latches.iter().enumerate() {
            state[latch] = run.steps[0].state.contains(index);
        }
        let free_latches = reduction.inputs.iter().enumerate().filter_map(|(input, origin)| match *origin {
            Origin::Latch(latch) => Some((input, latch)),
            Origin::Input(_) => None,
        });
        Replay {
            reduction,
            whole: Run::default(),
            origins: Vec::new(),
            values: vec![Vec::new(); design.variables.len()],
            repeats: Vec::new(),
            watched: (0..design.circuit.latches.len()).collect(),
            run,
            state: Bits::from_bools(state),
            free_latches: free_latches.collect(),
            simulator: Simulator::new(&design.circuit),
            budget,
        }
    }

    fn play(&mut self, mut positions: Range<usize>, cycles: &[(usize, usize)]) -> Result<(), Limit> {
        while let Some(position) = positions.next() {
            if let Ok(cycle) = cycles.binary_search_by_key(&position, |&(first, _)| first) {
                positions.start = cycles[cycle].1 + 1;
                let first = self.until_it_repeats(position..positions.start, &[])?;
                self.repeats.push((first, self.origins.len() - 1));
                // Leaving the cycle may need other inputs on its last step, so it gets a turn of its own.
                if !self.free_latches.is_empty() {
                    self.play(position..positions.start, &[])?;
                }
            } else {
                self.step(position)?;
            }
        }
        Ok(())
    }

    /// Plays a cycle until the whole state at its start is one seen there before. Returns where that was.
    fn until_it_repeats(
        &mut self,
        positions: Range<usize>,
        cycles: &[(usize, usize)],
    ) -> Result<usize, Limit> {
        let mut seen = FxHashMap::default();
        loop {
            self.load_free_latches(positions.start);
            if let Some(earlier) = seen.insert(self.state.intersection(&self.watched), self.origins.len()) {
                return Ok(earlier);
            }
            self.play(positions.clone(), cycles)?;
        }
    }

    /// Sets the latches that the reduction made inputs, and the input before that each delays.
    fn load_free_latches(&mut self, position: usize) {
        let circuit = &self.reduction.whole.circuit;
        let wanted = &self.run.steps[position].input;
        let is_wrong =
            |&&(input, latch): &&(usize, usize)| self.state.contains(latch) != wanted.contains(input);
        let wrong: Bits = self.free_latches.iter().filter(is_wrong).map(|&(_, latch)| latch).collect();
        if wrong.is_empty() {
            return;
        }
        // Latches outside the cone may read those inputs too, so the step before is taken again.
        let Some(mut before) = self.whole.steps.pop() else {
            self.state = flipped(&self.state, circuit.latches.len(), |latch| wrong.contains(latch));
            return;
        };
        let delayed: Bits = wrong.iter().map(|latch| circuit.latches[latch].next.node()).collect();
        before.input = flipped(&before.input, circuit.inputs.len(), |input| {
            delayed.contains(circuit.inputs[input].node())
        });
        self.values.iter_mut().for_each(|values| _ = values.pop());
        self.take(before);
    }

    fn take(&mut self, step: Step) {
        let design = &self.reduction.whole;
        let nodes = self.simulator.evaluate(&step.state, &step.input);
        for (values, variable) in self.values.iter_mut().zip(&design.variables) {
            values.push(variable.index(nodes));
        }
        self.state = design.circuit.next_state(nodes);
        self.whole.steps.push(step);
    }

    fn step(&mut self, position: usize) -> Result<(), Limit> {
        self.budget.check()?;
        if self.origins.len() == self.run.steps.len() + MOST_UNROLLING {
            return Err(Limit::Other("the whole circuit takes too long to repeat".into()));
        }
        self.load_free_latches(position);
        let inputs = self.run.steps[position].input.iter().filter_map(|index| {
            match self.reduction.inputs.get(index)? {
                Origin::Input(input) => Some(*input),
                Origin::Latch(_) => None,
            }
        });
        let state = std::mem::take(&mut self.state);
        self.take(Step { state, input: inputs.collect() });
        self.origins.push(position);
        Ok(())
    }
}

fn flipped(bits: &Bits, width: usize, flips: impl Fn(usize) -> bool) -> Bits {
    Bits::from_bools((0..width).map(|index| bits.contains(index) != flips(index)))
}
