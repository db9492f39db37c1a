//! The figures of `--stats`.

use indexmap::IndexMap;
use itertools::Itertools;
use serde::Serialize;

use super::Story;
use crate::rewrite::fragment;
use crate::trusted::formula::{Kind, Value, kinds};

#[derive(Serialize)]
pub struct Figures {
    fragment: String,
    complexity: String,
    parameters: IndexMap<String, &'static str>,
    searches: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    search: Option<&'static str>,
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
        let stats = &story.outcome.stats;
        let fragment = fragment(&story.formula);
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
            search: story.outcome.search,
            monitors: stats.monitors,
            monitor_states: stats.monitor_states,
            largest_monitor: stats.largest_monitor,
            tableau_gates: stats.tableau_gates,
            automaton_states: stats.automaton_states,
            product_states: stats.product_states,
            seconds: stats
                .phases
                .iter()
                .map(|&(phase, time)| (phase, time.as_micros() as f64 / 1e6))
                .collect(),
            a_priori_bound: stats.a_priori_bound,
        }
    }

    /// Lines for a person, each with its label.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let mut facts = vec![("fragment", format!("{}: {}", self.fragment, self.complexity))];
        if !self.parameters.is_empty() {
            let kinds = self.parameters.iter().map(|(name, kind)| format!("{name} {kind}"));
            facts.push(("parameters", kinds.format(", ").to_string()));
        }
        if let (Some(bound), Some(Value::Finite(found))) = (self.a_priori_bound, self.value_found) {
            facts.push(("a priori", format!("the paper's bound is {bound}; the value found is {found}")));
        }
        let Figures { monitors, monitor_states, largest_monitor, product_states, automaton_states, .. } =
            self;
        facts.push(("searches", self.searches.to_string()));
        facts.extend(self.search.map(|name| ("settled by", name.to_owned())));
        facts.push((
            "monitors",
            format!("{monitors}, with {monitor_states} states; the largest has {largest_monitor}"),
        ));
        facts.push(("tableau", format!("{} gates", self.tableau_gates)));
        if *product_states > 0 {
            facts.push((
                "product",
                format!("{product_states} states, over {automaton_states} states of the automaton"),
            ));
        }
        let phases = self.seconds.iter().map(|(phase, seconds)| format!("{phase} {seconds:.3}"));
        facts.push(("seconds", phases.format(", ").to_string()));
        facts
    }
}
