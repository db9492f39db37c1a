//! The transition relation as a conjunction of clusters, and images under it.
//!
//! One diagram for the whole relation would often be too large. So an image conjoins one cluster after
//! another, and quantifies each variable as soon as no later cluster reads it (Burch, Clarke and Long,
//! *Symbolic model checking with partitioned transition relations*, VLSI 1991). The parts are ordered
//! greedily for that, and neighbours are merged while they stay small.

use itertools::Itertools;

use super::diagram::{Bdd, Manager};
use super::encoding::{Encoding, Name};
use crate::support::error::Limit;
use crate::trusted::base::aig::Lit;

const LARGEST_CLUSTER: usize = 1000;

#[derive(Clone, Copy, Debug)]
pub enum Part {
    /// A conjunct of the constraint.
    Constraint(Lit),
    /// That the latch with this number takes its next value.
    Latch(usize),
}

pub struct Cluster {
    pub parts: Vec<Part>,
    pub function: Bdd,
    /// The variables of the present that no later cluster reads.
    pub finished: Bdd,
}

pub struct Relation {
    /// At least one.
    pub clusters: Vec<Cluster>,
    /// The steps that are fair, whether or not they are possible.
    pub fair: Bdd,
}

impl Relation {
    pub fn new(encoding: &mut Encoding) -> Result<Relation, Limit> {
        let circuit = &encoding.circuit;
        let conjuncts = circuit.aig.conjuncts(circuit.constraint, |_| true);
        let mut parts = conjuncts.iter().copied().map(Part::Constraint).collect_vec();
        parts.extend((0..circuit.latches.len()).map(Part::Latch));
        let roots = conjuncts.iter().copied().chain(circuit.latches.iter().map(|latch| latch.next));
        let mut functions = encoding.functions(&roots.chain([circuit.fair[0]]).collect_vec())?;
        let fair = functions.pop().unwrap_or(Bdd::TRUE);
        for (part, function) in parts.iter().zip(&mut functions) {
            if let &Part::Latch(latch) = part {
                let next = encoding.all_of([encoding.variable(encoding.circuit.latches[latch].value) + 1]);
                *function = encoding.manager.ite(&next, function, &!&*function)?;
            }
        }

        let is_present = encoding
            .names
            .iter()
            .map(|name| !matches!(name, Name::Next(_) | Name::AfterNext(_) | Name::Constant))
            .collect_vec();
        let manager = &mut encoding.manager;
        let supports = functions.iter().map(|function| manager.support(function).0).collect_vec();
        let mut clusters = vec![Cluster { parts: Vec::new(), function: Bdd::TRUE, finished: Bdd::TRUE }];
        let mut last_reader = vec![0; is_present.len()];
        for index in schedule(&supports, &is_present, manager)? {
            let (function, last) = (std::mem::replace(&mut functions[index], Bdd::TRUE), clusters.len() - 1);
            let fits = |manager: &mut Manager, f: &Bdd| manager.support(f).1 <= LARGEST_CLUSTER;
            let merged = if fits(manager, &function) {
                Some(manager.and(&clusters[last].function, &function)?)
            } else {
                None
            };
            match merged.filter(|merged| fits(manager, merged)) {
                Some(merged) => {
                    clusters[last].function = merged;
                    clusters[last].parts.push(parts[index]);
                }
                None => clusters.push(Cluster { parts: vec![parts[index]], function, finished: Bdd::TRUE }),
            }
            supports[index].iter().for_each(|&variable| last_reader[variable as usize] = clusters.len() - 1);
        }
        for (index, cluster) in clusters.iter_mut().enumerate() {
            let finished = (0..is_present.len()).filter(|&it| is_present[it] && last_reader[it] == index);
            cluster.finished = encoding.all_of(finished.map(|variable| variable as u32));
        }
        Ok(Relation { clusters, fair })
    }

    /// The states that `steps` lead to. That is a set of states, or of states with inputs.
    pub fn image(&self, manager: &mut Manager, steps: &Bdd) -> Result<Bdd, Limit> {
        let mut so_far = steps.clone();
        for Cluster { function, finished, .. } in &self.clusters {
            so_far = manager.and_exists(&so_far, function, finished)?;
        }
        manager.rename(&so_far, false)
    }

    /// The states that a fair step from one of `states` leads to.
    pub fn fair_image(&self, manager: &mut Manager, states: &Bdd) -> Result<Bdd, Limit> {
        let steps = manager.and(states, &self.fair)?;
        if steps.is_false() { Ok(steps) } else { self.image(manager, &steps) }
    }

    /// Those of `steps` that lead to one state, which is given as a cube of next values. The result
    /// has those values too.
    pub fn steps_into(&self, manager: &mut Manager, steps: &Bdd, target: &Bdd) -> Result<Bdd, Limit> {
        let mut so_far = manager.and(steps, target)?;
        for Cluster { function, .. } in &self.clusters {
            so_far = manager.and(&so_far, function)?;
        }
        Ok(so_far)
    }
}

/// An order of the parts, each next one being that which leaves the fewest variables in play.
fn schedule(supports: &[Vec<u32>], is_present: &[bool], manager: &Manager) -> Result<Vec<usize>, Limit> {
    let mut readers = vec![0_u32; is_present.len()];
    supports.iter().flatten().for_each(|&variable| readers[variable as usize] += 1);
    let (mut left, mut order) = ((0..supports.len()).collect_vec(), Vec::new());
    loop {
        manager.budget.spend(left.len())?;
        // A variable that few parts still read is nearly finished.
        let gain = |&part: &usize| -> f64 {
            let (present, next): (Vec<u32>, Vec<u32>) =
                supports[part].iter().partition(|&&it| is_present[it as usize]);
            present.iter().map(|&it| 1.0 / f64::from(readers[it as usize])).sum::<f64>()
                - 2.0 * next.len() as f64
        };
        let Some(best) = left.iter().map(gain).position_max_by(f64::total_cmp) else { return Ok(order) };
        let part = left.remove(best);
        supports[part].iter().for_each(|&variable| readers[variable as usize] -= 1);
        order.push(part);
    }
}
