//! The bounded engine: unrolls the product circuit into one incremental varisat instance, and asks
//! for a lasso of growing length.
//!
//! The loop is encoded linearly, as by Biere, Heljanko, Junttila, Latvala and Schuppan: one spare
//! copy of the latches holds the state at which the loop starts. A lasso can be unrolled to any
//! greater length, so lengths may be skipped. That matters: just below the length that a lasso needs,
//! the problem is often a pigeonhole puzzle, and a little above it is easy.

mod blocks;
mod cnf;
mod template;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use self::blocks::Blocks;
use self::cnf::{Cnf, Model};
use self::template::Template;
use super::{Effort, Finding, Problem, Wanted};
use crate::base::aig::Lit;
use crate::base::bits::Bits;
use crate::base::budget::Budget;
use crate::base::error::{Limit, Result};
use crate::certificate::Family;
use crate::lower::Colour;
use crate::model::{Run, Step};
use crate::verify::obligations::Product;

/// The effort after which a length is given up for a greater one. It doubles each time.
const FIRST_PATIENCE: i64 = 200_000;

pub fn search(problem: &Arc<Problem>, budget: &Budget) -> Result<(Finding, Effort)> {
    let (mut length, bound) = (1, problem.bound.unwrap_or(u32::MAX));
    let mut patience = FIRST_PATIENCE;
    loop {
        let attempt = if length < bound { budget.with_fuel(patience) } else { budget.clone() };
        match deepen(problem, &mut length, bound, budget, &attempt) {
            Ok(Some(family)) => return Ok((Finding::Lasso(family), Effort::default())),
            Ok(None) => return Err(Limit::Other("the bounded search found no lasso".into()).into()),
            Err(Limit::Cancelled) => {
                budget.check()?;
                (length, patience) = (bound.min(length + length / 2), patience.saturating_mul(2));
            }
            Err(limit) => return Err(limit.into()),
        }
    }
}

/// Tries lengths from `length` on with one solver, which stops for good when `attempt` ends.
fn deepen(
    problem: &Problem,
    length: &mut u32,
    bound: u32,
    budget: &Budget,
    attempt: &Budget,
) -> Result<Option<Family>, Limit> {
    let mut unrolling = Unrolling::new(problem, problem.product(budget)?, attempt);
    loop {
        while unrolling.frames.len() < *length as usize {
            unrolling.extend(budget)?;
        }
        if let Some(family) = unrolling.close(attempt)? {
            return Ok(Some(family));
        }
        problem.depth.store(*length, Relaxed);
        if *length == bound || unrolling.cnf.is_contradictory() {
            return Ok(None);
        }
        *length = bound.min(*length + 1 + *length / 4);
    }
}

/// The literals of one position that a trace is read from.
struct Frame {
    latches: Vec<Lit>,
    inputs: Vec<Lit>,
    pumped_change: Lit,
    chosen_change: Lit,
    in_loop: Lit,
}

struct Unrolling<'a> {
    problem: &'a Problem,
    product: &'a Product,
    template: Template,
    cnf: Cnf,
    frames: Vec<Frame>,
    /// The latches after the last frame, and those at the start of the loop.
    state: Vec<Lit>,
    loop_state: Vec<Lit>,
    /// Whether the loop has met each fairness condition so far.
    met: Vec<Lit>,
    blocks: Option<Blocks>,
}

impl<'a> Unrolling<'a> {
    fn new(problem: &'a Problem, product: &'a Product, budget: &Budget) -> Self {
        let (circuit, mut cnf) = (&product.circuit, Cnf::new(budget));
        let state = circuit
            .latches
            .iter()
            .map(|latch| latch.reset.map_or_else(|| cnf.variable(), Lit::constant))
            .collect();
        let loop_state = circuit.latches.iter().map(|_| cnf.variable()).collect();
        let blocks = (problem.wanted != Wanted::Plain).then(|| Blocks::new(&mut cnf));
        let (template, met) = (Template::new(circuit), vec![Lit::FALSE; circuit.fair.len()]);
        Unrolling { problem, product, template, cnf, frames: Vec::new(), state, loop_state, met, blocks }
    }

    fn extend(&mut self, budget: &Budget) -> Result<(), Limit> {
        let (circuit, cnf) = (&self.product.circuit, &mut self.cnf);
        let images = self.template.instantiate(circuit, &self.state, cnf, budget)?;
        let image = |lit: &Lit| lit.mapped(&images);
        let next: Vec<Lit> = circuit.latches.iter().map(|latch| image(&latch.next)).collect();

        let (was_in_loop, starts_loop) =
            (self.frames.last().map_or(Lit::FALSE, |frame| frame.in_loop), cnf.variable());
        cnf.equal_if(starts_loop, &self.state, &self.loop_state);
        let in_loop = !cnf.and(&[!was_in_loop, !starts_loop]);
        for (met, fair) in self.met.iter_mut().zip(&circuit.fair) {
            let by_now = cnf.variable();
            cnf.clause([!by_now, *met, image(fair)]);
            cnf.clause([!by_now, in_loop]);
            *met = by_now;
        }
        let [pumped_change, chosen_change] = [Colour::Pumped, Colour::Chosen]
            .map(|colour| image(&self.product.props[self.problem.colour(colour)]));
        if let Some(blocks) = &mut self.blocks {
            blocks.extend(cnf, &self.state, &next, pumped_change, starts_loop);
        }
        self.frames.push(Frame {
            latches: self.state[..self.product.system_latches].to_vec(),
            inputs: circuit.inputs[..self.product.system_inputs].iter().map(image).collect(),
            pumped_change,
            chosen_change,
            in_loop,
        });
        self.state = next;
        Ok(())
    }

    /// Looks for a lasso that ends with the last frame.
    fn close(&mut self, budget: &Budget) -> Result<Option<Family>, Limit> {
        let closes = self.cnf.variable();
        self.cnf.equal_if(closes, &self.state, &self.loop_state);
        for &needed in self.met.iter().chain(self.frames.last().map(|frame| &frame.in_loop)) {
            self.cnf.clause([!closes, needed]);
        }
        if let Some(blocks) = &self.blocks {
            blocks.meet_loop_if(&mut self.cnf, closes);
        }
        let model = self.cnf.solve(closes, budget)?;
        self.cnf.clause([!closes]);
        Ok(model.map(|model| self.read(&model)))
    }

    fn read(&self, model: &Model) -> Family {
        let bits = |lits: &[Lit]| Bits::from_bools(lits.iter().map(|&lit| model.value(lit)));
        let positions = |lit: fn(&Frame) -> Lit| {
            Bits::from_bools(self.frames.iter().map(|frame| model.value(lit(frame))))
        };
        let step = |frame: &Frame| Step {
            state: bits(&frame.latches),
            input: self.problem.system.own_inputs(bits(&frame.inputs)),
        };
        let loop_start = self.frames.iter().take_while(|frame| !model.value(frame.in_loop)).count();
        Family {
            run: Run { steps: self.frames.iter().map(step).collect(), loop_start },
            cycles: self.blocks.as_ref().map_or_else(Vec::new, |blocks| blocks.cycles(model)),
            pumped_changes: if self.blocks.is_some() {
                positions(|frame| frame.pumped_change)
            } else {
                Bits::default()
            },
            chosen_changes: positions(|frame| frame.chosen_change),
        }
    }
}
