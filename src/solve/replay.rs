//! Plays a run of a reduced circuit on the whole one.
//!
//! An engine sees only the latches that the formula depends on. The others are simulated here, and
//! each cycle is unrolled until they repeat too, so that the lasso replays on the design as written.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::bits::Bits;
use crate::model::{Origin, Reduction, Run, Step};

/// How many positions may be added to let the latches outside the cone repeat.
const MOST_UNROLLING: usize = 20_000;

pub struct Replay<'a> {
    pub reduction: &'a Reduction,
    run: &'a Run,
    pub whole: Run,
    /// The position of `run` behind each position of `whole`.
    pub origins: Vec<usize>,
    pub repeats: Vec<(usize, usize)>,
    state: Vec<bool>,
}

impl<'a> Replay<'a> {
    /// Nothing if the whole circuit takes too long to repeat.
    pub fn of(reduction: &'a Reduction, run: &'a Run, cycles: &[(usize, usize)]) -> Option<Self> {
        let mut replay = Replay::new(reduction, run);
        replay.play(0..run.loop_start, cycles)?;
        replay.whole.loop_start = replay.until_it_repeats(run.loop_start..run.steps.len(), cycles)?;
        Some(replay)
    }

    /// Plays each position once, for a run that does not loop.
    pub fn finite(reduction: &'a Reduction, run: &'a Run) -> Self {
        let mut replay = Replay::new(reduction, run);
        (0..run.steps.len()).for_each(|position| replay.step(position));
        replay.whole.loop_start = run.loop_start;
        replay
    }

    /// The steps of a run that does not loop.
    pub fn once(reduction: &'a Reduction, run: &'a Run) -> Vec<Step> {
        Replay::finite(reduction, run).whole.steps
    }

    fn new(reduction: &'a Reduction, run: &'a Run) -> Self {
        let mut state: Vec<bool> =
            reduction.whole.circuit.latches.iter().map(|latch| latch.reset == Some(true)).collect();
        reduction
            .latches
            .iter()
            .enumerate()
            .for_each(|(index, &latch)| state[latch] = run.steps[0].state.contains(index));
        Replay { reduction, run, whole: Run::default(), origins: Vec::new(), repeats: Vec::new(), state }
    }

    fn play(&mut self, mut positions: Range<usize>, cycles: &[(usize, usize)]) -> Option<()> {
        while let Some(position) = positions.next() {
            if let Ok(cycle) = cycles.binary_search_by_key(&position, |&(first, _)| first) {
                positions.start = cycles[cycle].1 + 1;
                let first = self.until_it_repeats(position..positions.start, &[])?;
                self.repeats.push((first, self.origins.len() - 1));
                // Leaving the cycle may need other inputs on its last step, so it gets a turn of its own.
                if self.reduction.inputs.iter().any(|origin| matches!(origin, Origin::Latch(_))) {
                    self.play(position..positions.start, &[])?;
                }
            } else {
                self.step(position);
            }
        }
        (self.origins.len() <= self.run.steps.len() + MOST_UNROLLING).then_some(())
    }

    /// Plays a cycle until the whole state at its start is one seen there before. Returns where that was.
    fn until_it_repeats(&mut self, positions: Range<usize>, cycles: &[(usize, usize)]) -> Option<usize> {
        let mut seen = FxHashMap::default();
        loop {
            self.load_free_latches(positions.start);
            if let Some(earlier) = seen.insert(self.state.clone(), self.origins.len()) {
                return Some(earlier);
            }
            self.play(positions.clone(), cycles)?;
        }
    }

    /// Sets the latches that the reduction made inputs, and the input before that each delays.
    fn load_free_latches(&mut self, position: usize) {
        let circuit = &self.reduction.whole.circuit;
        let mut wrong_inputs = Bits::default();
        for (index, &origin) in self.reduction.inputs.iter().enumerate() {
            let value = self.run.steps[position].input.contains(index);
            if let Origin::Latch(latch) = origin
                && std::mem::replace(&mut self.state[latch], value) != value
            {
                wrong_inputs.insert(circuit.latches[latch].next.node());
            }
        }
        // Latches outside the cone may read those inputs too, so the step before is taken again.
        if !wrong_inputs.is_empty()
            && let Some(mut before) = self.whole.steps.pop()
        {
            let inputs = circuit.inputs.iter().enumerate();
            before.input =
                Bits::from_bools(inputs.map(|(index, input)| {
                    before.input.contains(index) != wrong_inputs.contains(input.node())
                }));
            self.take(before);
        }
    }

    fn take(&mut self, step: Step) {
        let circuit = &self.reduction.whole.circuit;
        let values = circuit.evaluate(&step.state, &step.input);
        self.state = circuit.latches.iter().map(|latch| latch.next.value(&values)).collect();
        self.whole.steps.push(step);
    }

    fn step(&mut self, position: usize) {
        self.load_free_latches(position);
        let inputs = self.run.steps[position].input.iter().filter_map(|index| {
            match self.reduction.inputs.get(index)? {
                Origin::Input(input) => Some(*input),
                Origin::Latch(_) => None,
            }
        });
        self.take(Step { state: Bits::from_bools(self.state.iter().copied()), input: inputs.collect() });
        self.origins.push(position);
    }
}
