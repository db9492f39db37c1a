//! The unique table that holds all nodes, with garbage collection and the decision when to reorder.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cache::Cache;
use super::edge::{Bdd, Edge, Node, TERMINAL};
use crate::support::budget::Budget;
use crate::support::error::Limit;

const FIRST_COLLECTION: usize = 1 << 14;
const ROOM_WITHOUT_SIFTING: usize = 1 << 18;
const FIRST_SIFTING: usize = 20_000;
/// One operation may make so many times the nodes at which garbage is collected.
const HEADROOM: usize = 4;
/// Diagrams that outgrow this seldom come to an end, so the engine takes less time from the others.
const COMFORTABLE_SIZE: usize = 50_000;
const STACK_FOR_EACH_VARIABLE: usize = 1 << 10;

pub struct Manager {
    pub(super) nodes: Vec<Node>,
    pub(super) free: Vec<u32>,
    /// For each variable, its nodes by their children.
    pub(super) unique: Vec<FxHashMap<(Edge, Edge), u32>>,
    pub(super) levels: Vec<u32>,
    /// The variables from the top down, in groups that stay together.
    pub(super) blocks: Vec<Range<u32>>,
    pub(super) anchors: Vec<Arc<Edge>>,
    pub(super) cache: Cache,
    /// Scratch space for walks, which leave it all false.
    marks: Vec<bool>,
    collect_at: usize,
    sift_at: usize,
    /// The size at which the current operation is given up.
    pub(super) ceiling: usize,
    /// The steps of all operations since the last sifting.
    pub(super) steps: usize,
    /// Grows while sifting gains little, and makes it rarer.
    patience: usize,
    /// While this is set, no node is freed or changed, so an [`Edge`] stays valid without a [`Bdd`].
    pub is_pinned: bool,
    /// Whether the order of the variables may change.
    sifts: bool,
    /// Garbage is not collected below this many nodes.
    least_room: usize,
    pub budget: Budget,
}

impl Manager {
    /// `blocks` must cover the variables from 1 up to some number.
    pub fn new(blocks: Vec<Range<u32>>, budget: &Budget) -> Manager {
        let variables = 1 + blocks.iter().map(|block| block.len()).sum::<usize>();
        let mut levels = vec![u32::MAX; variables];
        (0..)
            .zip(blocks.iter().cloned().flatten())
            .for_each(|(level, variable)| levels[variable as usize] = level);
        Manager {
            nodes: vec![Node { variable: TERMINAL, low: Edge::FALSE, high: Edge::FALSE }],
            free: Vec::new(),
            unique: vec![FxHashMap::default(); variables],
            levels,
            blocks,
            anchors: Vec::new(),
            cache: Cache::new(FIRST_COLLECTION),
            marks: Vec::new(),
            collect_at: FIRST_COLLECTION,
            sift_at: FIRST_SIFTING,
            ceiling: 0,
            steps: 0,
            patience: 1,
            is_pinned: false,
            sifts: true,
            least_room: FIRST_COLLECTION,
            budget: budget.clone(),
        }
    }

    /// For an order that is known to be good. With no sifting to prepare for, garbage may pile up for longer.
    pub fn keep_order(&mut self) {
        self.sifts = false;
        self.least_room = ROOM_WITHOUT_SIFTING;
        self.collect_at = ROOM_WITHOUT_SIFTING;
        self.cache.resize(ROOM_WITHOUT_SIFTING);
    }

    pub fn blocks(&self) -> &[Range<u32>] {
        &self.blocks
    }

    /// The number of variables, counting the constant's.
    pub fn variables(&self) -> usize {
        self.levels.len()
    }

    /// The number of nodes, those that are garbage included.
    pub fn size(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    #[inline]
    pub fn node(&self, edge: Edge) -> Node {
        self.nodes[edge.node()]
    }

    #[inline]
    pub fn level(&self, edge: Edge) -> u32 {
        self.levels[self.node(edge).variable as usize]
    }

    /// The function where `variable` is false, and where it is true. No higher variable may occur in it.
    #[inline]
    pub fn cofactors(&self, edge: Edge, variable: u32) -> (Edge, Edge) {
        let (node, flip) = (self.node(edge), edge.is_complement());
        if node.variable == variable {
            (node.low.complement_if(flip), node.high.complement_if(flip))
        } else {
            (edge, edge)
        }
    }

    /// The conjunction of variables with these values.
    pub fn cube(&mut self, literals: impl IntoIterator<Item = (u32, bool)>) -> Bdd {
        let mut literals: Vec<_> = literals.into_iter().collect();
        literals.sort_unstable_by_key(|&(variable, _)| !self.levels[variable as usize]);
        let cube = literals.into_iter().fold(Edge::TRUE, |below, (variable, value)| match value {
            true => self.make(variable, Edge::FALSE, below),
            false => self.make(variable, below, Edge::FALSE),
        });
        self.anchor(cube)
    }

    /// Changes as few of `values` as a greedy walk needs to, so that they satisfy `f`, which is not false.
    pub fn satisfy(&self, f: &Bdd, values: &mut [bool]) {
        let mut edge = f.edge;
        while edge.node() != 0 {
            let variable = self.node(edge).variable;
            let ((low, high), value) = (self.cofactors(edge, variable), &mut values[variable as usize]);
            *value = low == Edge::FALSE || *value && high != Edge::FALSE;
            edge = if *value { high } else { low };
        }
    }

    /// The nodes below some edges, children first, without the constant.
    pub fn nodes_below(&mut self, roots: impl IntoIterator<Item = Edge>) -> Vec<Edge> {
        self.marks.resize(self.nodes.len(), false);
        let (mut below, mut todo) = (Vec::new(), Vec::from_iter(roots.into_iter().map(|root| (root, false))));
        while let Some((edge, has_children)) = todo.pop() {
            if has_children {
                below.push(edge.complement_if(edge.is_complement()));
            } else if edge.node() != 0 && !std::mem::replace(&mut self.marks[edge.node()], true) {
                let Node { low, high, .. } = self.node(edge);
                todo.extend([(edge, true), (low, false), (high, false)]);
            }
        }
        below.iter().for_each(|edge| self.marks[edge.node()] = false);
        below
    }

    /// The variables that `f` reads, in rising order, and the number of its nodes.
    pub fn support(&mut self, f: &Bdd) -> (Vec<u32>, usize) {
        let mut variables: Vec<u32> =
            self.nodes_below([f.edge]).into_iter().map(|it| self.node(it).variable).collect();
        let size = variables.len();
        variables.sort_unstable();
        variables.dedup();
        (variables, size)
    }

    /// The function that is `high` where `variable` is true, and else `low`. It lies above both.
    #[inline]
    pub(super) fn make(&mut self, variable: u32, low: Edge, high: Edge) -> Edge {
        if low == high {
            return low;
        }
        let flip = low.is_complement();
        let (low, high) = (low.complement_if(flip), high.complement_if(flip));
        let index = *self.unique[variable as usize].entry((low, high)).or_insert_with(|| {
            let node = Node { variable, low, high };
            let Some(index) = self.free.pop() else {
                self.nodes.push(node);
                return self.nodes.len() as u32 - 1;
            };
            self.nodes[index as usize] = node;
            index
        });
        Edge(index << 1).complement_if(flip)
    }

    fn anchor(&mut self, edge: Edge) -> Bdd {
        let anchor = (edge.node() != 0).then(|| Arc::new(edge));
        if self.anchors.len() == self.anchors.capacity() {
            self.anchors.retain(|anchor| Arc::strong_count(anchor) > 1);
            self.anchors.reserve(self.anchors.len());
        }
        self.anchors.extend(anchor.clone());
        Bdd { edge, anchor }
    }

    /// Runs an operation, which gives nothing if it meets the ceiling or the end of the budget.
    pub(super) fn operate(&mut self, operation: impl Fn(&mut Manager) -> Option<Edge>) -> Result<Bdd, Limit> {
        if self.size() > self.collect_at {
            self.tidy(false)?;
        }
        let stack = STACK_FOR_EACH_VARIABLE * self.variables();
        let mut room = HEADROOM * self.collect_at;
        loop {
            self.ceiling = self.size() + room;
            if self.ceiling > (u32::MAX / 4) as usize {
                return Err(Limit::Memory);
            }
            if let Some(edge) = stacker::maybe_grow(stack, 2 * stack, || operation(self)) {
                return Ok(self.anchor(edge));
            }
            self.budget.check()?;
            room *= HEADROOM;
            self.tidy(true)?;
            self.cache.resize(room / 2);
        }
    }

    /// Collects garbage, and sifts if that is due.
    pub(super) fn tidy(&mut self, too_large: bool) -> Result<(), Limit> {
        if !self.is_pinned {
            self.collect();
            let (before, needed) = (self.size(), if too_large { self.ceiling } else { self.size() });
            self.budget.report_prospects((100 * COMFORTABLE_SIZE / needed).min(100) as u32);
            // Sifting moves each node past each block, so it waits until the operations have cost as much.
            let is_earned = self.steps / self.patience > before * self.blocks.len() / 4;
            if self.sifts && (too_large || is_earned || before > self.sift_at) {
                self.sift()?;
                let has_paid = 4 * self.size() < 3 * before;
                self.patience = if has_paid { 1 } else { self.patience.saturating_mul(4) };
                (self.sift_at, self.steps) = (FIRST_SIFTING.max(4 * self.size()), 0);
            }
            self.cache.clear();
        }
        self.collect_at = self.least_room.max(if self.is_pinned { 2 } else { 4 } * self.size());
        self.cache.resize(self.collect_at);
        Ok(())
    }

    pub(super) fn collect(&mut self) {
        self.anchors.retain(|anchor| Arc::strong_count(anchor) > 1);
        let live = self.nodes_below(self.anchors.iter().map(|anchor| **anchor).collect::<Vec<_>>());
        self.unique.iter_mut().for_each(FxHashMap::clear);
        for edge in live {
            let Node { variable, low, high } = self.node(edge);
            self.unique[variable as usize].insert((low, high), edge.node() as u32);
            self.marks[edge.node()] = true;
        }
        self.free.clear();
        self.free.extend(
            (1..self.nodes.len() as u32)
                .rev()
                .filter(|&node| !std::mem::take(&mut self.marks[node as usize])),
        );
    }
}
