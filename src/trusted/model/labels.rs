//! The values that the labels of a graph give, as the positions of a trace do: a proposition is 0 or 1, and
//! `n = 3` gives `n` its value.

use itertools::Itertools;

use super::graph::{Graph, Label};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::expression::{Predicate, Scalar};

/// The variables to which the labels of a graph give values.
pub struct Variables<'a> {
    graph: &'a Graph,
    /// Each proposition that is an assignment, with its variable and its value.
    assignments: Vec<(u32, &'a str, Scalar)>,
}

impl<'a> Variables<'a> {
    pub fn of(graph: &'a Graph, budget: &Budget) -> Result<Self> {
        let mut variables = Variables { graph, assignments: Vec::new() };
        for (prop, atom) in (0..).zip(&graph.props) {
            variables.assignments.extend(atom.assigned(budget)?.map(|(name, value)| (prop, name, value)));
        }
        // Where `b` is a variable too, `a = b` compares the two.
        let is_value = |value: &Scalar| !matches!(value, Scalar::Name(name) if variables.has(name));
        let assignments =
            variables.assignments.iter().filter(|(.., value)| is_value(value)).cloned().collect();
        Ok(Variables { graph, assignments })
    }

    pub fn has(&self, name: &str) -> bool {
        self.graph.props.contains(name) || self.is_assigned(name)
    }

    /// Whether labels such as `name = 3` give it its value, so that it has bits.
    pub fn is_assigned(&self, name: &str) -> bool {
        self.assignments.iter().any(|&(_, variable, _)| variable == name)
    }

    /// Whether `name` is a value of one of the variables of `predicate`.
    pub fn is_constant(&self, name: &str, predicate: &Predicate) -> bool {
        let is_it = |value: &Scalar| matches!(value, Scalar::Name(own) if own == name);
        self.assignments
            .iter()
            .any(|(_, variable, value)| is_it(value) && predicate.names().contains(variable))
    }

    /// The propositions that bear on `predicate`, in order.
    pub fn props_read(&self, predicate: &Predicate) -> Vec<u32> {
        let alone = predicate.names().filter_map(|name| Some(self.graph.props.get_index_of(name)? as u32));
        let assigning =
            self.assignments.iter().filter(|(_, variable, _)| predicate.names().contains(variable));
        alone.chain(assigning.map(|&(prop, ..)| prop)).sorted().dedup().collect()
    }

    /// Nothing if the label gives the name no value, or several.
    pub fn value(&self, name: &str, predicate: &Predicate, label: &Label) -> Option<Scalar> {
        if self.is_constant(name, predicate) {
            return Some(Scalar::Name(name.into()));
        }
        let holds = |prop: u32| label.value(prop) == Some(true);
        let given = self.assignments.iter().filter(|&&(prop, variable, _)| variable == name && holds(prop));
        match given.map(|(.., value)| value).dedup().at_most_one().ok()? {
            Some(value) => Some(value.clone()),
            None => self.graph.props.get_index_of(name).map(|prop| Scalar::of_truth(holds(prop as u32))),
        }
    }
}

/// The labels that say what `label` does, and settle each of `props` too.
pub fn completions(label: &Label, props: &[u32], budget: &Budget) -> Result<Vec<Label>> {
    let mut cases = vec![label.clone()];
    for &prop in props.iter().filter(|&&prop| label.value(prop).is_none()) {
        for (case, truth) in std::mem::take(&mut cases).into_iter().cartesian_product([false, true]) {
            budget.check()?;
            cases.push(settled(case, prop, truth));
        }
    }
    Ok(cases)
}

pub fn settled(mut label: Label, prop: u32, truth: bool) -> Label {
    if let Some(list) = if truth { Some(&mut label.holds) } else { label.fails.as_mut() } {
        list.insert(list.partition_point(|&other| other < prop), prop);
    }
    label
}
