//! Sets of states and relations between them, as diagrams in which the inputs no longer occur.
//!
//! A relation is over the values of the latches and their next values. Composing two needs a third variable for each latch.

use itertools::Itertools;

use super::layout::Layout;
use crate::engine::bdd::diagram::{Bdd, Manager};
use crate::engine::bdd::encoding::Encoding;
use crate::engine::bdd::relation::Relation;
use crate::engine::bdd::rings::{Machine, Point};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::Reduction;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::verify::obligations::Counter;

/// With more latches in view, a relation between two states is out of reach.
pub const MOST_LATCHES: usize = 160;

/// The states of a circuit, apart from some counters of steps. A set of states may read those counters, and
/// they then go along unchanged. A relation never reads them.
pub struct States {
    pub machine: Machine,
    /// The variable of each latch that is part of a state.
    latches: Vec<u32>,
    /// Those variables as a set to quantify, and the ones for their next values.
    present: Bdd,
    next: Bdd,
    /// The variables of the counters, for their values and their next values.
    counters: Bdd,
    /// The same for the fast words.
    fast: Bdd,
}

impl States {
    /// The `circuit` begins with the latches and inputs of the `system`. Of its `counters`, those that are set
    /// `apart` are no part of a state.
    pub fn new(
        system: &Reduction,
        circuit: &Circuit,
        counters: &[Counter],
        apart: &[Counter],
        hidden: &Bits,
        budget: &Budget,
    ) -> Result<States, Limit> {
        let Layout { order, fast } = Layout::new(system, circuit, counters, hidden, budget)?;
        let mut encoding = Encoding::new(circuit.clone(), counters, hidden, &order, true, budget)?;
        encoding.manager.keep_order();
        let relation = Relation::new(&mut encoding)?;
        let counted = apart.iter().flat_map(|it| &it.bits).map(|&bit| encoding.variable(bit)).collect_vec();
        let latches = encoding.circuit.latches.iter().map(|latch| encoding.variable(latch.value));
        let latches = latches.filter(|variable| !counted.contains(variable)).collect_vec();
        let fast = fast.iter().map(|&latch| encoding.variable(circuit.latches[latch].value)).collect_vec();
        Ok(States {
            fast: encoding.all_of(fast.into_iter().flat_map(|variable| [variable, variable + 1])),
            present: encoding.all_of(latches.iter().copied()),
            next: encoding.all_of(latches.iter().map(|variable| variable + 1)),
            counters: encoding.all_of(counted.iter().flat_map(|&variable| [variable, variable + 1])),
            latches,
            machine: Machine { encoding, relation },
        })
    }

    pub fn manager(&mut self) -> &mut Manager {
        &mut self.machine.encoding.manager
    }

    pub fn initial(&mut self) -> Result<Bdd, Limit> {
        let initial = self.machine.encoding.initial();
        self.machine.encoding.manager.and_exists(&initial, &Bdd::TRUE, &self.counters)
    }

    /// The state of a point, over the values of the latches (0) or their next values (1).
    pub fn state(&mut self, point: &Point, offset: u32) -> Bdd {
        let literals = self.latches.iter().map(|&variable| (variable + offset, point[variable as usize]));
        self.machine.encoding.manager.cube(literals)
    }

    /// The inputs of a point.
    pub fn input(&mut self, point: &Point) -> Bdd {
        let encoding = &mut self.machine.encoding;
        let variables = encoding.circuit.inputs.iter().map(|&input| encoding.variable(input)).collect_vec();
        encoding.manager.cube(variables.into_iter().map(|variable| (variable, point[variable as usize])))
    }

    /// That a counter has this value, over its bits (0) or their next values (1).
    pub fn count(&mut self, counter: &Counter, value: u64, offset: u32) -> Bdd {
        let encoding = &mut self.machine.encoding;
        let literal = |(place, &bit)| (encoding.variable(bit) + offset, value >> place & 1 == 1);
        let literals = counter.bits.iter().enumerate().map(literal).collect_vec();
        encoding.manager.cube(literals)
    }

    /// The pairs of states between which there is one of these `steps`.
    pub fn relation(&mut self, steps: &Bdd) -> Result<Bdd, Limit> {
        let Machine { encoding: Encoding { manager, .. }, relation } = &mut self.machine;
        let mut so_far = steps.clone();
        for cluster in &relation.clusters {
            let finished = manager.and_exists(&cluster.finished, &Bdd::TRUE, &self.present)?;
            so_far = manager.and_exists(&so_far, &cluster.function, &finished)?;
        }
        manager.and_exists(&so_far, &Bdd::TRUE, &self.counters)
    }

    /// The relation, and staying where one is.
    pub fn reflexive(&mut self, relation: &Bdd) -> Result<Bdd, Limit> {
        let manager = &mut self.machine.encoding.manager;
        let mut stays = Bdd::TRUE;
        for &variable in &self.latches {
            let [now, next] = [variable, variable + 1].map(|variable| manager.cube([(variable, true)]));
            let same = manager.ite(&now, &next, &!&next)?;
            stays = manager.and(&stays, &same)?;
        }
        manager.or(relation, &stays)
    }

    pub fn image(&mut self, set: &Bdd, relation: &Bdd) -> Result<Bdd, Limit> {
        let manager = &mut self.machine.encoding.manager;
        let image = manager.and_exists(set, relation, &self.present)?;
        manager.rename(&image, false)
    }

    pub fn preimage(&mut self, set: &Bdd, relation: &Bdd) -> Result<Bdd, Limit> {
        let manager = &mut self.machine.encoding.manager;
        let targets = manager.rename(set, true)?;
        manager.and_exists(&targets, relation, &self.next)
    }

    /// The set or the relation in which the fast words may have any value.
    pub fn without_fast_words(&mut self, function: &Bdd) -> Result<Bdd, Limit> {
        self.machine.encoding.manager.and_exists(function, &Bdd::TRUE, &self.fast)
    }

    pub fn meet(&mut self, one: &Bdd, other: &Bdd) -> Result<bool, Limit> {
        Ok(!self.manager().and(one, other)?.is_false())
    }

    pub fn square(&mut self, relation: &Bdd) -> Result<Bdd, Limit> {
        let manager = &mut self.machine.encoding.manager;
        let later = manager.shift(relation, [1, 2, 2])?;
        let both = manager.and_exists(relation, &later, &self.next)?;
        manager.shift(&both, [0, 1, 1])
    }
}
