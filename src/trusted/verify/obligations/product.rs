//! The product of a system with a tableau, as one circuit.
//!
//! A latch carries each link from one position to the next, and the constraint enforces it there. A
//! link whose variable is read only positively, or only negatively, is enforced on that side alone.
//! Leaving a constraint out can only add paths, so each trace that satisfies the formula still has a
//! fair path.

use super::Tableau;
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;
use crate::trusted::model::System;
use crate::trusted::model::circuit::{Circuit, Latch};

#[derive(Clone, Debug)]
pub struct Product {
    /// Its `initial` is always true: the latch `started` moves that condition into the constraint.
    pub circuit: Circuit,
    /// How many of the first latches and inputs are the system's.
    pub system_latches: usize,
    pub system_inputs: usize,
    /// The literal of each proposition, colours included.
    pub props: Vec<Lit>,
    /// The counters among the latches. The checker does not read this.
    pub counters: Vec<Counter>,
}

/// Latches that spell how long ago something began.
#[derive(Clone, Debug)]
pub struct Counter {
    /// The least significant first.
    pub bits: Vec<Lit>,
    /// The greatest value that it takes.
    pub limit: u32,
}

impl Product {
    pub fn new(system: &System, tableau: &Tableau, budget: &Budget) -> Result<Product, Limit> {
        let (mut circuit, mut props) = system.to_circuit(budget)?;
        let (system_latches, system_inputs) = (circuit.latches.len(), circuit.inputs.len());
        while props.len() < tableau.props.len() {
            props.push(circuit.add_input());
        }

        let read = tableau.read_literals();
        let mut is_past = vec![false; tableau.aig.size()];
        tableau.past.iter().for_each(|&link| is_past[tableau.links[link as usize].next.node()] = true);
        let nodes = (0..tableau.aig.size()).filter(|&node| read[2 * node] || read[2 * node + 1]);
        let images = circuit.aig.import(&tableau.aig, nodes, |aig, node| {
            // The propositions are the tableau's first variables.
            props.get(node - 1).copied().unwrap_or_else(|| {
                let variable = aig.variable();
                circuit.inputs.extend((!is_past[node]).then_some(variable));
                variable
            })
        });

        let started = add_latch(&mut circuit, Lit::TRUE);
        let start = circuit.aig.and(circuit.initial, tableau.root.mapped(&images));
        let mut demands = vec![circuit.constraint, circuit.aig.or(started, start)];
        let mut eventualities = vec![Vec::new(); tableau.conditions];
        for (index, link) in (0..).zip(&tableau.links) {
            budget.check()?;
            let (now, next) = (link.now.mapped(&images), link.next.mapped(&images));
            if tableau.past.binary_search(&index).is_ok() {
                if read[link.next.index()] || read[(!link.next).index()] {
                    circuit.latches.push(Latch { value: next, next: now, reset: Some(false) });
                }
                continue;
            }
            if read[(!link.now).index()] {
                let denied = add_latch(&mut circuit, !now);
                demands.push(circuit.aig.implies(denied, !next));
            }
            if read[link.now.index()] {
                let promised = add_latch(&mut circuit, now);
                demands.push(circuit.aig.implies(promised, next));
                if let Some(eventuality) = link.eventuality {
                    eventualities[eventuality.condition].push((
                        now,
                        promised,
                        eventuality.flag.mapped(&images),
                        eventuality.tracked.mapped(&images),
                    ));
                }
            }
        }
        let mut fair = Vec::new();
        for group in eventualities.iter().filter(|group| !group.is_empty()) {
            let pending = circuit.aig.any(group.iter().map(|&(_, _, flag, _)| flag));
            for &(now, promised, flag, tracked) in group {
                // An eventuality that is alone in its condition is tracked whenever it is promised.
                let is_tracked = if group.len() == 1 {
                    promised
                } else {
                    let next = circuit.aig.ite(pending, flag, now);
                    add_latch(&mut circuit, next)
                };
                demands.push(circuit.aig.implies(is_tracked, tracked));
            }
            fair.push(!pending);
        }
        // No eventuality is open yet at the first position, so meeting a condition there shows nothing.
        fair.append(&mut circuit.fair);
        circuit.fair = fair.into_iter().map(|met| circuit.aig.and(started, met)).collect();
        circuit.constraint = circuit.aig.all(demands);
        circuit.initial = Lit::TRUE;
        Ok(Product { circuit, system_latches, system_inputs, props, counters: Vec::new() })
    }
}

/// Replaces the fairness conditions by one, which a step meets when it completes a *round*: each
/// condition has been met since the last round. A path is fair just if it has endless rounds.
pub fn degeneralise(circuit: &mut Circuit) -> Lit {
    let mut complete = Lit::TRUE;
    let mut memories = Vec::new();
    for &met in &circuit.fair {
        let met_before = if circuit.fair.len() == 1 { Lit::FALSE } else { circuit.aig.variable() };
        let met_by_now = circuit.aig.or(met_before, met);
        complete = circuit.aig.and(complete, met_by_now);
        memories.extend((met_before != Lit::FALSE).then_some((met_before, met_by_now)));
    }
    for (value, met_by_now) in memories {
        let next = circuit.aig.and(met_by_now, !complete);
        circuit.latches.push(Latch { value, next, reset: Some(false) });
    }
    circuit.fair = vec![complete];
    complete
}

/// Adds a latch for each of `rounds`: the `n`th becomes true once all fairness conditions have been
/// met `n` times over. These are the last latches, and a fair path makes them all true.
pub fn count_rounds(circuit: &mut Circuit, rounds: u32) {
    let complete = degeneralise(circuit);
    let mut one_fewer = Lit::TRUE;
    for _ in 0..rounds {
        let value = circuit.aig.variable();
        let reached = circuit.aig.and(one_fewer, complete);
        let next = circuit.aig.or(value, reached);
        circuit.latches.push(Latch { value, next, reset: Some(false) });
        one_fewer = value;
    }
}

fn add_latch(circuit: &mut Circuit, next: Lit) -> Lit {
    let value = circuit.aig.variable();
    circuit.latches.push(Latch { value, next, reset: Some(false) });
    value
}
