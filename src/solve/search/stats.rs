//! The figures that the searches for one question leave.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use crate::engine::Problem;

/// Sizes and times. Sizes are the greatest over all searches, and times their sum.
#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub searches: usize,
    pub monitors: usize,
    pub monitor_states: usize,
    pub largest_monitor: usize,
    pub tableau_gates: usize,
    pub automaton_states: usize,
    pub product_states: usize,
    /// The length up to which the bounded engine found nothing in the last search.
    pub depth: u32,
    /// Whether some search found a fair trace.
    pub saw_trace: bool,
    /// The paper's bound on the least value of an upward parameter.
    pub a_priori_bound: Option<u64>,
    pub phases: Vec<(&'static str, Duration)>,
}

impl Stats {
    pub fn note_search(&mut self, problem: &Problem) {
        self.depth = problem.depth.load(Relaxed);
        let Some((monitors, gates)) = problem.built() else { return };
        let sizes = || monitors.0.iter().map(|entry| entry.monitor.states.len());
        self.searches += 1;
        self.monitors = self.monitors.max(monitors.0.len());
        self.monitor_states = self.monitor_states.max(sizes().sum());
        self.largest_monitor = sizes().fold(self.largest_monitor, usize::max);
        self.tableau_gates = self.tableau_gates.max(gates);
    }

    pub fn note_listed(&mut self, problem: &Problem) {
        let Some(listed) = problem.listed.get() else { return };
        self.automaton_states = self.automaton_states.max(listed.automaton_states);
        self.product_states = self.product_states.max(listed.product_states);
    }

    pub fn add_time(&mut self, phase: &'static str, time: Duration) {
        match self.phases.iter_mut().find(|(name, _)| *name == phase) {
            Some((_, total)) => *total += time,
            None => self.phases.push((phase, time)),
        }
    }
}
