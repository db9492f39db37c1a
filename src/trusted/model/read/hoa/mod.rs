//! Reads an automaton in the Hanoi Omega-Automata format, version 1, as a model.
//!
//! The model's fair traces are the words that the automaton accepts. As the format defines it, the
//! label and the acceptance sets of a state belong to each edge that leaves it. A run of edges with
//! one label and the same sets becomes one move for each cube of the label.

mod cubes;
mod header;
mod labels;
mod scanner;
#[cfg(test)]
mod tests;

use self::header::Header;
use self::labels::{Guard, Labels};
use self::scanner::Scanner;
use crate::support::budget::Budget;
use crate::support::error::{Limit, Result};
use crate::trusted::base::bits::Bits;
use crate::trusted::base::intern;
use crate::trusted::formula::Atom;
use crate::trusted::model::graph::Graph;

/// States keep their numbers, up to the highest that the file mentions. One that is not listed is dead.
pub fn read(text: &str, budget: &Budget) -> Result<Graph> {
    let mut scanner = Scanner::new(text);
    let header = Header::read(&mut scanner, budget)?;
    let labels = Labels::new(&header, budget)?;
    let (graph, listed, targets) = Default::default();
    let mut body = Body { scanner, header, labels, graph, listed, targets, budget };
    // The empty set of marks has the number `UNMARKED`.
    body.graph.marks.insert(Bits::default());
    while body.scanner.eat("State:") {
        body.state()?;
    }
    body.finish()
}

const UNMARKED: u32 = 0;

struct Body<'a> {
    scanner: Scanner<'a>,
    header: Header<'a>,
    labels: Labels<'a>,
    graph: Graph,
    /// The states that have had their `State:` line.
    listed: Bits,
    /// The targets of the current run of edges.
    targets: Vec<u32>,
    budget: &'a Budget,
}

impl Body<'_> {
    /// Reads what follows `State:`, the edges included.
    fn state(&mut self) -> Result<()> {
        self.budget.check()?;
        let guard = self.labels.read(&mut self.scanner)?;
        let start = self.scanner;
        let state = self.scanner.state(self.header.states)?;
        if self.listed.contains(state as usize) {
            return Err(start.error(format!("state {state} is listed twice")).into());
        }
        self.listed.insert(state as usize);
        if let Some(name) = self.scanner.string()? {
            self.name_by_number(state as usize + 1);
            self.graph.names[state as usize] = name;
        }
        let marks = self.marks(UNMARKED)?;
        let is_implicit = guard.is_none() && self.scanner.at_number();
        let moves_before = self.graph.edges.moves.len();
        let edges = self.edges(state, guard, marks)?;
        if marks != UNMARKED && self.graph.edges.moves.len() == moves_before {
            self.graph.dead_end_marks.insert(state, marks);
        }
        let props = self.header.props.len() as u32;
        if is_implicit && Some(edges) != 1_usize.checked_shl(props) {
            let message =
                format!("state {state} has no labels, so it needs 2^{props} edges, but has {edges}");
            return Err(start.error(message).help("label the state, or each of its edges").into());
        }
        Ok(())
    }

    /// Reads the edges of a state, given its own label and marks, and counts them.
    fn edges(&mut self, state: u32, state_guard: Option<Guard>, state_marks: u32) -> Result<usize> {
        let has_edge_labels = state_guard.is_none() && !self.scanner.at_number();
        // A labelled state keeps its label even if it has no edges, in case it is allowed to repeat.
        let (mut count, mut run) = (0, state_guard.map(|guard| (guard, state_marks)));
        while self.scanner.at_number() || self.scanner.peek() == Some(b'[') {
            let start = self.scanner;
            let guard = match (self.labels.read(&mut self.scanner)?, state_guard) {
                (Some(guard), None) if has_edge_labels => guard,
                (None, None) if !has_edge_labels => self.labels.implicit(count),
                (None, Some(guard)) => guard,
                _ => {
                    let error = start.error(format!("state {state} is labelled in two ways"));
                    return Err(error.help("label either the state, or all of its edges, or nothing").into());
                }
            };
            let target = self.scanner.state(self.header.states)?;
            let kind = (guard, self.marks(state_marks)?);
            if count == 0 {
                run = Some(kind);
            } else if run != Some(kind) {
                self.end_run(state, run.replace(kind))?;
            }
            self.targets.push(target);
            count += 1;
        }
        self.end_run(state, run).map(|()| count)
    }

    fn end_run(&mut self, state: u32, run: Option<(Guard, u32)>) -> Result<()> {
        let Some((guard, marks)) = run else { return Ok(()) };
        for &label in self.labels.cubes_of(guard) {
            self.budget.check()?;
            if u32::try_from(self.graph.edges.targets.len() + self.targets.len()).is_err() {
                return Err(Limit::Other("the model has 2^32 edges or more".to_owned()).into());
            }
            self.graph.edges.add(state, label, marks, self.targets.iter().copied());
        }
        self.targets.clear();
        Ok(())
    }

    /// The `inherited` marks, with the acceptance sets in braces if any stand here.
    #[inline]
    fn marks(&mut self, inherited: u32) -> Result<u32> {
        if self.scanner.eat("{") { self.more_marks(inherited) } else { Ok(inherited) }
    }

    fn more_marks(&mut self, inherited: u32) -> Result<u32> {
        let acceptance = &self.header.acceptance;
        let mut marks = self.graph.marks[inherited as usize].clone();
        while !self.scanner.eat("}") {
            let set = self.scanner.index("an acceptance set or `}`", acceptance.sets, "Acceptance:")?;
            if let Some(condition) = acceptance.conditions.get_index_of(&Some(set)) {
                marks.insert(condition);
            }
        }
        Ok(intern(&mut self.graph.marks, marks))
    }

    /// Gives each of the first `count` states that has no name yet its number for one.
    fn name_by_number(&mut self, count: usize) {
        let names = &mut self.graph.names;
        names.extend((names.len()..count).map(|state| state.to_string()));
    }

    fn finish(mut self) -> Result<Graph> {
        if !self.scanner.eat("--END--") {
            return Err(self.scanner.expected("an edge, `State:` or `--END--`"));
        }
        if self.scanner.word() == "HOA:" {
            let error = self.scanner.error("several automata in one file are not supported");
            return Err(error.help("put the model in a file of its own").into());
        }
        if self.scanner.peek().is_some() {
            return Err(self.scanner.expected("the end of the file"));
        }
        let highest =
            [&self.header.initial, &self.graph.edges.targets].map(|states| states.iter().copied().max());
        let highest = highest.into_iter().flatten().map(|state| state as usize);
        let count = self.listed.iter().chain(highest).max().map_or(0, |state| state + 1);
        self.graph.edges.states.resize(count, 0..0);
        if !self.graph.names.is_empty() {
            self.name_by_number(count);
        }
        Ok(Graph {
            props: self.header.props.iter().map(|name| Atom::read(name)).collect(),
            initial: self.header.initial,
            labels: self.labels.into_cubes(),
            conditions: self.header.acceptance.conditions.len(),
            ..self.graph
        })
    }
}
