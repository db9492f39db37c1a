//! The frames of a circuit in one varisat instance.
//!
//! The loop is encoded linearly, as by Biere, Heljanko, Junttila, Latvala and Schuppan: one spare
//! copy of the latches holds the state at which the loop starts.

use super::blocks::Blocks;
use super::cnf::{Cnf, Model};
use super::template::Template;
use crate::engine::paths::{Lasso, Path};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::Circuit;

/// What a search up to some length has shown.
pub enum Bounded {
    /// With the first and the last position of each cycle that may be pumped.
    Found(Lasso, Vec<(usize, usize)>),
    /// Every path ends before that length.
    Impossible,
    Open,
}

pub struct Unrolling<'a> {
    circuit: &'a Circuit,
    template: Template,
    cnf: Cnf,
    /// For each frame, its inputs and whether it is part of the loop.
    inputs: Vec<Vec<Lit>>,
    in_loop: Vec<Lit>,
    /// The latches before the first frame, after the last, and at the start of the loop.
    start: Vec<Lit>,
    state: Vec<Lit>,
    loop_state: Vec<Lit>,
    /// Whether the loop has met each fairness condition so far.
    met: Vec<Lit>,
    /// With the input that changes the pumped colour, if the lasso is to be pumpable.
    blocks: Option<(Blocks, Lit)>,
}

impl<'a> Unrolling<'a> {
    /// Its solver stops for good when the `budget` ends.
    pub fn new(circuit: &'a Circuit, pumped: Option<Lit>, budget: &Budget) -> Self {
        let mut cnf = Cnf::new(budget);
        let start: Vec<Lit> = circuit
            .latches
            .iter()
            .map(|latch| latch.reset.map_or_else(|| cnf.variable(), Lit::constant))
            .collect();
        Unrolling {
            circuit,
            template: Template::new(circuit),
            inputs: Vec::new(),
            in_loop: Vec::new(),
            state: start.clone(),
            start,
            loop_state: circuit.latches.iter().map(|_| cnf.variable()).collect(),
            met: vec![Lit::FALSE; circuit.fair.len()],
            blocks: pumped.map(|changes| (Blocks::new(&mut cnf), changes)),
            cnf,
        }
    }

    /// Tries lassos from `length` on, and reports each length that is `refuted`. Only the solving
    /// counts against the `attempt`.
    pub fn deepen(
        mut self,
        length: &mut u32,
        bound: u32,
        refuted: impl Fn(u32),
        budget: &Budget,
        attempt: &Budget,
    ) -> Result<Bounded, Limit> {
        loop {
            while self.inputs.len() < *length as usize {
                self.add_frame_with_loop(budget)?;
            }
            if let Some(model) = self.close(attempt)? {
                let loop_start = self.in_loop.iter().take_while(|&&in_loop| !model.value(in_loop)).count();
                let cycles = self.blocks.as_ref().map_or_else(Vec::new, |(blocks, _)| blocks.cycles(&model));
                return Ok(Bounded::Found(Lasso { path: self.path(&model), loop_start }, cycles));
            }
            refuted(*length);
            if self.cnf.is_contradictory() {
                return Ok(Bounded::Impossible);
            } else if *length == bound {
                return Ok(Bounded::Open);
            }
            *length = bound.min(*length + 1 + *length / 4);
        }
    }

    /// For a system that stutters: the shortest path to a fair step, with that step as its loop.
    pub fn first_fair_step(
        mut self,
        bound: u32,
        refuted: impl Fn(u32),
        budget: &Budget,
    ) -> Result<Bounded, Limit> {
        for length in 1..=bound {
            let fair = self.circuit.fair[0].mapped(&self.add_frame(budget)?);
            let reached = self.cnf.variable();
            self.cnf.clause([!reached, fair]);
            if let Some(model) = self.cnf.solve(reached, budget)? {
                let lasso = Lasso { path: self.path(&model), loop_start: self.inputs.len() - 1 };
                return Ok(Bounded::Found(lasso, Vec::new()));
            }
            refuted(length);
            if self.cnf.is_contradictory() {
                return Ok(Bounded::Impossible);
            }
            self.cnf.clause([!fair]);
        }
        Ok(Bounded::Open)
    }

    /// Returns the image of each node.
    fn add_frame(&mut self, budget: &Budget) -> Result<Vec<Lit>, Limit> {
        let images = self.template.instantiate(self.circuit, &self.state, &mut self.cnf, budget)?;
        self.inputs.push(self.circuit.inputs.iter().map(|input| input.mapped(&images)).collect());
        self.state = self.circuit.latches.iter().map(|latch| latch.next.mapped(&images)).collect();
        Ok(images)
    }

    fn add_frame_with_loop(&mut self, budget: &Budget) -> Result<(), Limit> {
        let before = self.state.clone();
        let images = self.add_frame(budget)?;
        let cnf = &mut self.cnf;
        let (was_in_loop, starts_loop) = (self.in_loop.last().copied().unwrap_or(Lit::FALSE), cnf.variable());
        cnf.equal_if(starts_loop, &before, &self.loop_state);
        let in_loop = !cnf.and(&[!was_in_loop, !starts_loop]);
        for (met, fair) in self.met.iter_mut().zip(&self.circuit.fair) {
            let by_now = cnf.variable();
            cnf.clause([!by_now, *met, fair.mapped(&images)]);
            cnf.clause([!by_now, in_loop]);
            *met = by_now;
        }
        if let Some((blocks, changes)) = &mut self.blocks {
            blocks.extend(cnf, &before, &self.state, changes.mapped(&images), starts_loop);
        }
        self.in_loop.push(in_loop);
        Ok(())
    }

    /// Looks for a lasso that ends with the last frame.
    fn close(&mut self, budget: &Budget) -> Result<Option<Model>, Limit> {
        let closes = self.cnf.variable();
        self.cnf.equal_if(closes, &self.state, &self.loop_state);
        for &needed in self.met.iter().chain(self.in_loop.last()) {
            self.cnf.clause([!closes, needed]);
        }
        if let Some((blocks, _)) = &self.blocks {
            blocks.meet_loop_if(&mut self.cnf, closes);
        }
        let model = self.cnf.solve(closes, budget)?;
        self.cnf.clause([!closes]);
        Ok(model)
    }

    fn path(&self, model: &Model) -> Path {
        let bits = |lits: &Vec<Lit>| Bits::from_bools(lits.iter().map(|&lit| model.value(lit)));
        Path { start: bits(&self.start), inputs: self.inputs.iter().map(bits).collect() }
    }
}
