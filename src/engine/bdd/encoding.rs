//! The variables of a circuit's diagrams, their first order, and the diagrams of its gates.
//!
//! A latch has two neighbouring variables, for its value and its next value. The first order is the
//! interleaving of Fujii and others (ICCAD 1993): a depth-first walk puts each new variable after the one
//! that it saw last, which interleaves the words that an adder or a comparator reads. Counters go last,
//! bit by bit, since their differences matter.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::abstraction::localise;
use super::diagram::{Bdd, Manager};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::Interner;
use crate::trusted::base::aig::Lit;
use crate::trusted::base::bits::Bits;
use crate::trusted::model::circuit::Circuit;
use crate::trusted::verify::obligations::Counter;

/// Beyond this many inputs and latches, the diagrams of one step alone are out of reach.
const MOST_VARIABLES: usize = 3000;

/// What a variable stands for, in terms that stay the same when a bound changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Name {
    Constant,
    Input(usize),
    /// Counted among those that are not part of a counter.
    Latch(usize),
    Counter {
        index: usize,
        bit: usize,
    },
    /// The next value of the latch with this variable.
    Next(u32),
    /// Its value one step later still.
    AfterNext(u32),
}

pub struct Encoding {
    pub manager: Manager,
    pub circuit: Circuit,
    /// By variable.
    pub names: Arc<Interner<Name>>,
    /// The variable of each node that is an input or a latch.
    variables: Vec<u32>,
}

impl Encoding {
    /// Leaves out the `hidden` latches. `order` is one that was good for a similar circuit. It may be empty.
    /// One that `composes` relations has a third variable for each latch.
    pub fn new(
        circuit: Circuit,
        counters: &[Counter],
        hidden: &Bits,
        order: &[Name],
        composes: bool,
        budget: &Budget,
    ) -> Result<Encoding, Limit> {
        let mut named: FxHashMap<usize, Name> = FxHashMap::default();
        for (index, counter) in counters.iter().enumerate() {
            named.extend(
                counter.bits.iter().enumerate().map(|(bit, lit)| (lit.node(), Name::Counter { index, bit })),
            );
        }
        let others =
            circuit.latches.iter().map(|latch| latch.value.node()).filter(|node| !named.contains_key(node));
        let others = others.zip((0..).map(Name::Latch)).collect_vec();
        named.extend(
            others.into_iter().chain(circuit.inputs.iter().map(|it| it.node()).zip((0..).map(Name::Input))),
        );

        let circuit = localise(circuit, hidden);
        if circuit.latches.len() + circuit.inputs.len() > MOST_VARIABLES {
            return Err(Limit::Other(
                "the circuit has too many latches and inputs for decision diagrams".into(),
            ));
        }
        let (place, mut last): (FxHashMap<Name, usize>, _) = (order.iter().copied().zip(0..).collect(), 0);
        let key = |leaf: usize| match named[&leaf] {
            // A bit that a counter gains goes above the highest that it had.
            Name::Counter { index, bit } => {
                let known = (0..=bit).rev().find_map(|bit| place.get(&Name::Counter { index, bit }));
                (known.copied().unwrap_or(usize::MAX), !bit, index, leaf)
            }
            name => {
                last = place.get(&name).copied().unwrap_or(last);
                (last, 0, 0, leaf)
            }
        };
        let keys = interleaved(&circuit).into_iter().map(key);
        let leaves =
            keys.sorted_by_key(|&(place, bit, counter, _)| (place, bit, counter)).map(|(.., leaf)| leaf);
        let latches: Bits = circuit.latches.iter().map(|latch| latch.value.node()).collect();

        let (mut names, mut variables) = (Interner::from_iter([Name::Constant]), vec![0; circuit.aig.size()]);
        let mut blocks = Vec::new();
        for leaf in leaves {
            let variable = names.len() as u32;
            variables[leaf] = variable;
            names.insert(named[&leaf]);
            names.extend(latches.contains(leaf).then_some(Name::Next(variable)));
            names.extend((composes && latches.contains(leaf)).then_some(Name::AfterNext(variable)));
            blocks.push(variable..names.len() as u32);
        }
        Ok(Encoding { manager: Manager::new(blocks, budget), circuit, names: names.into(), variables })
    }

    /// The order that sifting has arrived at.
    pub fn order(&self) -> Vec<Name> {
        self.manager.blocks().iter().map(|block| self.names[block.start as usize]).collect()
    }

    /// The variable of an input, or of the value of a latch. That of its next value is one more.
    pub fn variable(&self, leaf: Lit) -> u32 {
        self.variables[leaf.node()]
    }

    pub fn initial(&mut self) -> Bdd {
        let resets =
            self.circuit.latches.iter().filter_map(|latch| Some((self.variable(latch.value), latch.reset?)));
        self.manager.cube(resets.collect_vec())
    }

    /// The set of variables to quantify.
    pub fn all_of(&mut self, variables: impl IntoIterator<Item = u32>) -> Bdd {
        self.manager.cube(variables.into_iter().map(|variable| (variable, true)))
    }

    /// The function of each of the `roots`. That of a gate is dropped after its last reader.
    pub fn functions(&mut self, roots: &[Lit]) -> Result<Vec<Bdd>, Limit> {
        let (aig, cone) = (&self.circuit.aig, self.circuit.aig.cone(roots.iter().copied()));
        let mut last_reader = vec![0; aig.size()];
        for &node in &cone {
            aig.gate(node)
                .into_iter()
                .flat_map(|(a, b)| [a, b])
                .for_each(|lit| last_reader[lit.node()] = node);
        }
        roots.iter().for_each(|root| last_reader[root.node()] = usize::MAX);
        let mut values = vec![Bdd::FALSE; aig.size()];
        let of = |values: &[Bdd], lit: Lit| values[lit.node()].complement_if(lit.is_negated());
        for node in cone.into_iter().filter(|&node| node != 0) {
            let Some((a, b)) = aig.gate(node) else {
                values[node] = self.manager.cube([(self.variables[node], true)]);
                continue;
            };
            values[node] = self.manager.and(&of(&values, a), &of(&values, b))?;
            for operand in [a.node(), b.node()].into_iter().filter(|&operand| last_reader[operand] == node) {
                values[operand] = Bdd::FALSE;
            }
        }
        Ok(roots.iter().map(|&root| of(&values, root)).collect())
    }
}

/// The inputs and the latches of a circuit.
fn interleaved(circuit: &Circuit) -> Vec<usize> {
    let aig = &circuit.aig;
    // A linked list from node 0, and for each node that was visited, the leaf that was seen last then.
    let (mut after, mut seen_last) = (vec![0; aig.size()], vec![None; aig.size()]);
    seen_last[0] = Some(0);
    let walks = circuit.latches.iter().map(|latch| vec![latch.value, latch.next]);
    let rest =
        circuit.fair.iter().chain([&circuit.constraint]).chain(&circuit.inputs).map(|&root| vec![root]);
    let mut last = 0;
    for roots in walks.chain(rest) {
        let mut todo = roots.iter().rev().map(|root| (root.node(), false)).collect_vec();
        while let Some((node, is_done)) = todo.pop() {
            match (seen_last[node], aig.gate(node)) {
                _ if node == 0 => {}
                (Some(leaf), _) => last = leaf,
                _ if is_done => seen_last[node] = Some(last),
                (None, Some((a, b))) => todo.extend([(node, true), (a.node(), false), (b.node(), false)]),
                (None, None) => {
                    after[node] = std::mem::replace(&mut after[last], node);
                    (last, seen_last[node]) = (node, Some(node));
                }
            }
        }
    }
    std::iter::successors(Some(after[0]), |&leaf| Some(after[leaf])).take_while(|&leaf| leaf != 0).collect()
}
