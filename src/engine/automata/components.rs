//! Strongly connected components, found on the fly by Couvreur's algorithm.
//!
//! A component is *open* while the depth-first search is still inside it, and then *closed*. Each open
//! one knows the fairness conditions that none of its arcs meets. When no such condition is left, it
//! holds a fair cycle.
//!
//! Otherwise it gets a rank as it closes, for the certificate. Rank `r` stands for condition `r` modulo
//! the number of conditions. No arc may raise the rank, and an arc that keeps it must miss that
//! condition, so no infinite path is fair. Components close successors first, so each can take the least
//! rank that obeys this. Small ranks keep certificates short.

use super::node::Node;
use super::product::{Cursor, Graph, Missed, Product};
use crate::support::error::Limit;
use crate::trusted::base::pairs::PairMap;

/// Marks an entry as the label of a closed node, instead of the place of an open one.
const CLOSED: u32 = 1 << 31;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Stop at a fair cycle. Label each node with its rank.
    Ranks,
    /// Label each node with 1 if it lies on a cycle, else 0.
    Cycles { with_chosen_change: bool },
}

pub struct Components {
    purpose: Purpose,
    entries: PairMap,
    visited: usize,
    pub greatest_label: u32,
    /// The nodes of the open components, in order of discovery.
    open: Vec<Node>,
    roots: Vec<Root>,
}

struct Root {
    /// The place in `open` where the component begins.
    place: u32,
    entered_by: Missed,
    /// Nothing while the component has no cycle.
    inside: Option<Missed>,
    /// The least rank that the arcs to closed nodes allow.
    floor: u32,
}

impl Components {
    pub fn new(purpose: Purpose) -> Self {
        Components {
            purpose,
            entries: PairMap::default(),
            visited: 0,
            greatest_label: 0,
            open: Vec::new(),
            roots: Vec::new(),
        }
    }

    pub fn visited(&self) -> usize {
        self.visited
    }

    pub fn has_visited(&self, node: Node) -> bool {
        self.entries.get(node.row, node.model).is_some()
    }

    pub fn label(&self, node: Node) -> Option<u32> {
        self.entries.get(node.row, node.model)?.checked_sub(CLOSED)
    }

    /// The model states in a row with their labels, once all are closed.
    pub fn labels(&self, row: u32) -> impl Iterator<Item = (u32, u32)> {
        self.entries.row(row).into_iter().map(|(model, entry)| (model, entry - CLOSED))
    }

    /// Visits all that `starts` reach. Returns the nodes of a fair component if it stops at one.
    pub fn explore<'a>(
        &mut self,
        graph: &mut impl Graph<'a>,
        starts: &[Node],
    ) -> Result<Option<Vec<Node>>, Limit> {
        let mut path = Vec::new();
        for &start in starts {
            if !self.has_visited(start) {
                path.push(self.enter(start, Missed::default())?);
            }
            while let Some((node, place, cursor)) = path.last_mut() {
                let Some(target) = graph.next(*node, cursor)? else {
                    self.leave(graph.product(), *place)?;
                    path.pop();
                    continue;
                };
                let missed = cursor.missed;
                let entry = |node: Node| self.entries.get(node.row, node.model);
                match entry(target).or_else(|| entry(graph.product().cover(target)?)) {
                    None => path.push(self.enter(target, missed)?),
                    Some(entry @ CLOSED..) => self.raise_floor(graph.product(), missed, entry - CLOSED),
                    Some(place) => {
                        let (first, inside) = self.merge(graph.product(), place, missed);
                        if inside.is_fair() && self.purpose == Purpose::Ranks {
                            return Ok(Some(self.open.split_off(first as usize)));
                        }
                    }
                }
            }
        }
        Ok(None)
    }

    fn enter(&mut self, node: Node, entered_by: Missed) -> Result<(Node, u32, Cursor), Limit> {
        let place = below_closed(self.open.len())?;
        self.entries.insert(node.row, node.model, place);
        self.open.push(node);
        self.roots.push(Root { place, entered_by, inside: None, floor: 0 });
        self.visited += 1;
        Ok((node, place, Cursor::default()))
    }

    /// An arc has closed a cycle through the node at `place`: all components from there on are one.
    #[inline]
    fn merge(&mut self, product: &mut Product<'_>, place: u32, mut missed: Missed) -> (u32, Missed) {
        let mut floor = 0;
        while let Some(root) = self.roots.last_mut() {
            missed = root.inside.map_or(missed, |inside| product.meet(missed, inside));
            floor = floor.max(root.floor);
            if root.place <= place {
                (root.inside, root.floor) = (Some(missed), floor);
                return (root.place, missed);
            }
            missed = product.meet(missed, root.entered_by);
            self.roots.pop();
        }
        unreachable!("an open node belongs to an open component")
    }

    #[inline]
    fn raise_floor(&mut self, product: &Product<'_>, missed: Missed, rank: u32) {
        if let Some(root) = self.roots.last_mut().filter(|root| root.floor <= rank) {
            let may_stay = (rank as usize)
                .checked_rem(product.conditions())
                .is_some_and(|it| product.misses(missed, it));
            root.floor = rank + u32::from(!may_stay);
        }
    }

    /// The node at `place` has no more arcs. If it is the first of its component, that closes.
    fn leave(&mut self, product: &mut Product<'_>, place: u32) -> Result<(), Limit> {
        let Some(root) = self.roots.pop_if(|root| root.place == place) else { return Ok(()) };
        let (floor, conditions) = (root.floor as usize, product.conditions());
        let label = below_closed(match (self.purpose, root.inside) {
            (Purpose::Cycles { with_chosen_change }, inside) => {
                usize::from(inside.is_some_and(|inside| !(with_chosen_change && inside.chosen_change)))
            }
            (Purpose::Ranks, None) => floor,
            (Purpose::Ranks, Some(inside)) => {
                let distance = |condition| (condition + conditions - floor % conditions) % conditions;
                floor + product.all_missed(inside).map(distance).min().unwrap_or(0)
            }
        })?;
        for node in self.open.drain(place as usize..) {
            self.entries.insert(node.row, node.model, CLOSED + label);
            product.close(node);
        }
        self.greatest_label = self.greatest_label.max(label);
        self.raise_floor(product, root.entered_by, label);
        Ok(())
    }
}

fn below_closed(number: usize) -> Result<u32, Limit> {
    let fits = u32::try_from(number).ok().filter(|&number| number < CLOSED - 1);
    fits.ok_or_else(|| Limit::Other("the product has more than 2^31 states or ranks".into()))
}
