//! The product of the model with the automaton, as a graph whose arcs are produced one at a time.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, START};
use super::node::Node;
use super::progress::Progress;
use super::subsumption::Subsumption;
use crate::engine::{Problem, Translation};
use crate::support::budget::Budget;
use crate::support::error::Limit;
use crate::trusted::base::bits::Bits;
use crate::trusted::base::intern;
use crate::trusted::certificate::Family;
use crate::trusted::lower::Colour;
use crate::trusted::model::{Run, Space, Step, System};
use crate::trusted::verify::obligations::Tableau;

/// The fairness conditions that an arc misses, or that all arcs of a cycle do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Missed {
    /// Numbers of sets; 0 is the empty one.
    pub tableau: u32,
    pub model: u32,
    /// No change of the chosen colour was demanded.
    pub chosen_change: bool,
}

impl Missed {
    pub fn is_fair(self) -> bool {
        self.tableau == 0 && self.model == 0
    }
}

/// What a step is told about the changes of colour: of the pumped one, and of the chosen one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Colours {
    pub pumped: Option<bool>,
    chosen: Option<bool>,
}

impl Colours {
    const STAY: Colours = Colours { pumped: Some(false), chosen: None };
    pub const ANY: &[Colours] = &[Colours { pumped: None, chosen: None }];
    pub const WITHIN_BLOCK: &[Colours] = &[Colours::STAY];
    pub const ACROSS_BLOCKS: &[Colours] = &[Colours::STAY, Colours { pumped: Some(true), chosen: None }];
    pub const WITHIN_BLOCK_BY_CHOSEN: &[Colours] =
        &[Colours::STAY, Colours { pumped: Some(false), chosen: Some(true) }];

    /// Tells apart the colours that occur in one search.
    fn key(self) -> u32 {
        u32::from(self.pumped == Some(true)) + 2 * u32::from(self.chosen == Some(true))
    }
}

/// A place among the arcs of a node. After a successful step it describes the arc just produced.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    /// Which move of the model, which of the search's colours, and how many edges of that branch.
    step: u32,
    colours: u8,
    edges_taken: u32,
    branch: u32,
    is_last_step: bool,
    targets: (u32, u32),
    /// The targets of the move that are left, and the automaton's.
    next_target: u32,
    end_of_targets: u32,
    to: u32,
    pub missed: Missed,
    pub changes_block: bool,
}

/// An arc of a path.
#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub from: Node,
    pub to: Node,
    pub cursor: Cursor,
}

/// The arcs that a search follows.
pub trait Graph<'a> {
    fn product(&mut self) -> &mut Product<'a>;

    /// The target of the next arc of `node`.
    fn next(&mut self, node: Node, cursor: &mut Cursor) -> Result<Option<Node>, Limit>;
}

/// The product itself, under some colours.
pub struct Plain<'p, 'a> {
    pub product: &'p mut Product<'a>,
    pub colours: &'static [Colours],
}

impl<'a> Graph<'a> for Plain<'_, 'a> {
    fn product(&mut self) -> &mut Product<'a> {
        self.product
    }

    #[inline]
    fn next(&mut self, node: Node, cursor: &mut Cursor) -> Result<Option<Node>, Limit> {
        self.product.next(node, self.colours, cursor)
    }
}

pub struct Product<'a> {
    problem: &'a Problem,
    tableau: &'a Tableau,
    space: &'a mut Space,
    pub automaton: Automaton<'a>,
    pub budget: &'a Budget,
    pub subsumption: Option<Subsumption<'a>>,
    /// Whether to offer only what has been built already.
    pub frozen: bool,
    progress: Progress,
    /// The set that each of the model's marks misses.
    missed_by_marks: Vec<u32>,
    intersections: FxHashMap<(u32, u32), u32>,
}

impl<'a> Product<'a> {
    pub fn new(
        problem: &'a Problem,
        translation: &'a Translation,
        space: &'a mut Space,
        budget: &'a Budget,
    ) -> Self {
        let (automaton, missed_by_marks, intersections) =
            (Automaton::new(translation), Vec::new(), FxHashMap::default());
        Product {
            progress: Progress::new(space, budget),
            problem,
            tableau: &translation.tableau,
            space,
            automaton,
            budget,
            subsumption: None,
            frozen: false,
            missed_by_marks,
            intersections,
        }
    }

    pub fn initial(&mut self) -> Result<Vec<Node>, Limit> {
        Ok(self.space.initial(self.budget)?.into_iter().map(|model| Node { row: START, model }).collect())
    }

    /// A closed node that stands for `node`, which has not been visited.
    #[inline]
    pub fn cover(&mut self, node: Node) -> Option<Node> {
        self.subsumption.as_mut()?.cover(&self.automaton, node)
    }

    pub fn close(&mut self, node: Node) {
        self.subsumption.iter_mut().for_each(|subsumption| subsumption.close(&self.automaton, node));
    }

    /// The number of fairness conditions: the tableau's, and then the model's.
    pub fn conditions(&self) -> usize {
        self.tableau.conditions + self.problem.system.conditions()
    }

    /// What the empty path misses.
    pub fn everything(&mut self) -> Missed {
        let (own, all) = (self.tableau.conditions, self.conditions());
        let [tableau, model] = [0..own, own..all].map(|set| intern(&mut self.automaton.sets, set.collect()));
        Missed { tableau, model, chosen_change: false }
    }

    pub fn misses(&self, missed: Missed, condition: usize) -> bool {
        self.automaton.sets[missed.tableau as usize].contains(condition)
            || self.automaton.sets[missed.model as usize].contains(condition)
    }

    /// The conditions that are missed, in rising order.
    pub fn all_missed(&self, missed: Missed) -> impl Iterator<Item = usize> + '_ {
        [missed.tableau, missed.model].into_iter().flat_map(|set| self.automaton.sets[set as usize].iter())
    }

    /// What both miss.
    #[inline]
    pub fn meet(&mut self, a: Missed, b: Missed) -> Missed {
        let (tableau, model) = (self.intersect(a.tableau, b.tableau), self.intersect(a.model, b.model));
        Missed { tableau, model, chosen_change: a.chosen_change && b.chosen_change }
    }

    #[inline]
    fn intersect(&mut self, a: u32, b: u32) -> u32 {
        if a == b || a == 0 || b == 0 {
            return a.min(b);
        }
        let sets = &mut self.automaton.sets;
        *self.intersections.entry((a, b)).or_insert_with(|| {
            let both = sets[a as usize].intersection(&sets[b as usize]);
            intern(sets, both)
        })
    }

    #[inline]
    pub fn next(
        &mut self,
        node: Node,
        colours: &[Colours],
        cursor: &mut Cursor,
    ) -> Result<Option<Node>, Limit> {
        while cursor.next_target == cursor.end_of_targets {
            if !self.next_edge(node, colours, cursor)? {
                return Ok(None);
            }
        }
        cursor.next_target += 1;
        Ok(Some(Node { row: cursor.to, model: self.space.edges().targets[cursor.next_target as usize - 1] }))
    }

    /// Moves the cursor to the next pair of a move and an automaton edge.
    fn next_edge(&mut self, node: Node, colours: &[Colours], cursor: &mut Cursor) -> Result<bool, Limit> {
        self.budget.check()?;
        loop {
            // Coming back to a node mostly finds nothing more, so the model is read only when needed.
            if cursor.edges_taken == 0 && !self.open_branch(node, colours, cursor)? {
                return Ok(false);
            }
            if !self.frozen {
                self.automaton.reach(cursor.branch, cursor.edges_taken, self.budget)?;
            }
            if let Some(edge) = self.automaton.edge(cursor.branch, cursor.edges_taken) {
                (cursor.to, cursor.missed.tableau) = (edge.to, edge.pending);
                (cursor.next_target, cursor.end_of_targets) = cursor.targets;
                cursor.edges_taken += 1;
                return Ok(true);
            }
            cursor.edges_taken = 0;
            cursor.colours += 1;
            if cursor.colours as usize == colours.len() {
                (cursor.step, cursor.colours) = (cursor.step + 1, 0);
                if cursor.is_last_step {
                    return Ok(false);
                }
            }
        }
    }

    /// Fills the cursor with what its move and its colours decide. False if there is no such move.
    fn open_branch(&mut self, node: Node, colours: &[Colours], cursor: &mut Cursor) -> Result<bool, Limit> {
        if !self.frozen {
            self.progress.expand(self.space, node.model, self.budget)?;
        }
        let (moves, told) = (self.space.edges().moves_of(node.model), colours[cursor.colours as usize]);
        let Some(step) = moves.get(cursor.step as usize).cloned() else { return Ok(false) };
        cursor.is_last_step = cursor.step as usize + 1 == moves.len();
        cursor.targets = (step.targets.start, step.targets.end);
        cursor.branch = self.branch(node.row, self.space.letter_of(step.label), told);
        cursor.missed =
            Missed { tableau: 0, model: self.missed_by(step.marks), chosen_change: told.chosen.is_none() };
        cursor.changes_block = told.pumped == Some(true);
        Ok(true)
    }

    #[inline]
    fn branch(&mut self, state: u32, letter: u32, told: Colours) -> u32 {
        self.automaton.branch(state, 3 * letter + told.key(), || {
            let mut letter = self.space.letter(letter).clone();
            for (colour, changes) in [(Colour::Pumped, told.pumped), (Colour::Chosen, told.chosen)] {
                match changes {
                    Some(true) => letter.holds.insert(self.problem.colour(colour)),
                    Some(false) => letter.fails.insert(self.problem.colour(colour)),
                    None => {}
                }
            }
            letter
        })
    }

    #[inline]
    fn missed_by(&mut self, marks: u32) -> u32 {
        while self.missed_by_marks.len() <= marks as usize {
            let met = self.space.marks(self.missed_by_marks.len() as u32);
            let missed = (0..self.problem.system.conditions()).filter(|&condition| !met.contains(condition));
            let missed = missed.map(|condition| self.tableau.conditions + condition).collect();
            self.missed_by_marks.push(intern(&mut self.automaton.sets, missed));
        }
        self.missed_by_marks[marks as usize]
    }

    /// The lasso in the model's terms.
    pub fn family(
        &mut self,
        prefix: &[Hop],
        cycle: &[Hop],
        cycles: Vec<(usize, usize)>,
    ) -> Result<Family, Limit> {
        let cycles = cycles.into_iter().collect();
        let mut family =
            Family { run: Run { steps: Vec::new(), loop_start: prefix.len() }, cycles, ..Family::default() };
        for (position, hop) in prefix.iter().chain(cycle).enumerate() {
            let edge = self.automaton.edge(hop.cursor.branch, hop.cursor.edges_taken - 1);
            let props = edge.map(|edge| edge.props.clone()).unwrap_or_default();
            for (colour, changes) in
                [(Colour::Pumped, &mut family.pumped_changes), (Colour::Chosen, &mut family.chosen_changes)]
            {
                if props.contains(self.problem.colour(colour)) {
                    changes.insert(position);
                }
            }
            let input = match self.space.system() {
                System::Graph { .. } => self.problem.system.own_inputs(props),
                System::Circuit(_) => self.inputs_for(hop)?,
            };
            family.run.steps.push(Step { state: self.space.bits(hop.from.model), input });
        }
        Ok(family)
    }

    fn inputs_for(&mut self, hop: &Hop) -> Result<Bits, Limit> {
        let step = self.space.edges().moves_of(hop.from.model)[hop.cursor.step as usize].clone();
        self.space.inputs_for(hop.from.model, &step, hop.to.model, self.budget)
    }
}
