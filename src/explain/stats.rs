//! The figures of `--stats`.

use std::fmt;

use indexmap::IndexMap;
use itertools::Itertools;
use serde::Serialize;

use super::Story;
use crate::formula::{Kind, Value, kinds};
use crate::rewrite::fragment;

#[derive(Serialize)]
pub struct Figures {
    fragment: String,
    complexity: String,
    parameters: IndexMap<String, &'static str>,
    searches: usize,
    monitors: usize,
    monitor_states: usize,
    largest_monitor: usize,
    tableau_gates: usize,
    automaton_states: usize,
    product_states: usize,
    seconds: IndexMap<&'static str, f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    a_priori_bound: Option<u64>,
    /// The greatest value found for an upward parameter, which that bound is a bound on.
    #[serde(skip_serializing_if = "Option::is_none")]
    value_found: Option<Value>,
}

impl Figures {
    pub fn of(story: &Story<'_>) -> Figures {
        let (stats, fragment) = (&story.outcome.stats, fragment(&story.formula));
        let kind = |kind| match kind {
            Ok(Kind::Upward) => "upward",
            Ok(Kind::Downward) => "downward",
            Err(_) => "used both ways",
        };
        let parameters: IndexMap<_, _> =
            story.formula.params.iter().cloned().zip(kinds(&story.formula).into_iter().map(kind)).collect();
        let upward = story.outcome.valuation.iter().filter(|(name, _)| parameters[*name] == "upward");
        Figures {
            fragment: fragment.name,
            complexity: fragment.complexity,
            value_found: stats.a_priori_bound.and(upward.map(|(_, value)| value).max()),
            parameters,
            searches: stats.searches,
            monitors: stats.monitors,
            monitor_states: stats.monitor_states,
            largest_monitor: stats.largest_monitor,
            tableau_gates: stats.tableau_gates,
            automaton_states: stats.effort.automaton_states,
            product_states: stats.effort.product_states,
            seconds: stats
                .phases
                .iter()
                .map(|&(phase, time)| (phase, time.as_micros() as f64 / 1e6))
                .collect(),
            a_priori_bound: stats.a_priori_bound,
        }
    }
}

impl fmt::Display for Figures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "fragment     {}: {}", self.fragment, self.complexity)?;
        if !self.parameters.is_empty() {
            writeln!(
                f,
                "parameters   {}",
                self.parameters.iter().map(|(name, kind)| format!("{name} {kind}")).join(", ")
            )?;
        }
        if let (Some(bound), Some(Value::Finite(found))) = (self.a_priori_bound, self.value_found) {
            writeln!(f, "a priori     the paper's bound is {bound}; the value found is {found}")?;
        }
        writeln!(f, "searches     {}", self.searches)?;
        writeln!(
            f,
            "monitors     {}, with {} states; the largest has {}",
            self.monitors, self.monitor_states, self.largest_monitor
        )?;
        writeln!(f, "tableau      {} gates", self.tableau_gates)?;
        if self.product_states > 0 {
            writeln!(
                f,
                "product      {} states, over {} states of the automaton",
                self.product_states, self.automaton_states
            )?;
        }
        writeln!(
            f,
            "seconds      {}",
            self.seconds.iter().map(|(phase, seconds)| format!("{phase} {seconds:.3}")).join(", ")
        )
    }
}
