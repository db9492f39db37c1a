//! Which paths of a model count as its traces.
//!
//! A *position* is a state together with a step that leaves it. Inputs, `running`, `next()` and the
//! label of an edge belong to the step. A *deadlock* is a state that no step leaves.
//!
//! | Mode | Its traces |
//! |---|---|
//! | `infinite` | The infinite fair paths. |
//! | `loop-deadlocks` | The same, once each deadlock has been given a step to itself. On that step the inputs are free, and `next(e)` is `e`. A state of a graph keeps its label and its acceptance sets, and shows any letter if it has no label. |
//! | `abridged` | The infinite fair paths of a circuit. The evidence speaks of another question with the same answer, in which a counterexample may end. |
//! | `prefixes` | The finite paths of a circuit, fair or not. The formula is an invariant: `G` of a Boolean. |
//! | `loop-prefixes` | The same, with the steps that `loop-deadlocks` adds. |
//!
//! AIGER's constraints bind every position of a finite path. In SMV it is the syntax of the invariant
//! that decides. One that mentions an input, `running` or `next()`, even through a definition, speaks
//! of steps, and a deadlock has none. Any other speaks of states, and a path may end in a deadlock.
//!
//! The engines and the checker know infinite fair paths only. `stutter` reduces each mode to those,
//! and `version_one` has the reductions of certificate format 1 where those differ.

mod abridged;
mod stutter;
#[cfg(test)]
mod tests;
mod version_one;

pub use abridged::Abridged;
pub use version_one::Superseded;

use serde::{Deserialize, Serialize};

use super::circuit::{Design, SelfLoop};
use super::{Body, Goal, Model, Reduction, System};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::trusted::formula::{Atom, Formula};

/// Which paths of a model count as its traces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Paths {
    /// The infinite fair paths.
    #[default]
    Infinite,
    /// The same, where each deadlock has a step to itself.
    LoopDeadlocks,
    /// The finite paths, fair or not.
    Prefixes,
    /// The same, where each deadlock has a step to itself.
    LoopPrefixes,
    /// The infinite fair paths of a circuit, of which a counterexample may give only the beginning.
    Abridged,
}

impl Paths {
    /// Whether it is the default, which a certificate leaves out.
    pub(crate) fn is_infinite(&self) -> bool {
        *self == Paths::Infinite
    }

    pub(crate) fn is_finite(self) -> bool {
        matches!(self, Paths::Prefixes | Paths::LoopPrefixes)
    }

    pub(crate) fn loops_deadlocks(self) -> bool {
        matches!(self, Paths::LoopDeadlocks | Paths::LoopPrefixes)
    }
}

impl Model {
    /// The model as `formula` sees it.
    pub(crate) fn system(&self, formula: &Formula, paths: Paths, budget: &Budget) -> Result<System> {
        let Body::Graph(graph) = &self.body else {
            let props = &Vec::from_iter(formula.props.iter().cloned());
            if !paths.loops_deadlocks() {
                return self.design(props, budget)?.into_paths(paths);
            }
            let (mut design, self_loop) = self.design_with_self_loop(props, budget)?;
            let stuck = stutter::circuit_at_deadlocks(&mut design.circuit, budget)?;
            self_loop.iter().for_each(|self_loop| stutter::read_on_self_loop(&mut design, stuck, self_loop));
            return design.into_paths(paths);
        };
        let graph = match paths {
            Paths::Infinite | Paths::Abridged => graph.clone(),
            Paths::LoopDeadlocks => stutter::graph_at_deadlocks(graph, &graph.dead_end_marks).into(),
            _ => return Err(Error::input("only a circuit is read as finite paths")),
        };
        super::comparisons::system(graph, formula, budget)
    }

    /// The design, and how it reads on a step from a state to itself, if `next()` makes that differ.
    fn design_with_self_loop(&self, props: &[Atom], budget: &Budget) -> Result<(Design, Option<SelfLoop>)> {
        match &self.body {
            Body::Smv(smv) => smv
                .design_with_self_loop(props, budget)
                .map_err(|error| error.in_source(&self.name, &self.source)),
            _ => Ok((self.design(props, budget)?, None)),
        }
    }
}

impl Design {
    fn into_paths(self, paths: Paths) -> Result<System> {
        if paths.is_finite() && self.history.looks_ahead() {
            return Err(Error::input("`next` has no meaning at the end of a finite path"));
        }
        Ok(self.into_system(paths.is_finite()))
    }

    /// The system of its infinite fair paths, or else of its `finite` ones.
    pub fn into_system(mut self, finite: bool) -> System {
        std::mem::take(&mut self.history).add_to(&mut self.circuit);
        if finite {
            stutter::circuit_anywhere(&mut self);
        }
        System::Circuit(Reduction::new(self.into(), Goal::Traces).into())
    }
}
