//! Gives atoms a meaning on a graph, whose labels are only propositions.
//!
//! A proposition that is spelt like a comparison is that comparison. Otherwise the labels give values, as
//! the positions of a trace do: a proposition is 0 or 1, and `n = 3` gives `n` its value. The graph then
//! gains a proposition that is true where the comparison is.

use std::sync::Arc;

use itertools::Itertools;

use super::System;
use super::graph::{Edges, Graph, Label};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::intern;
use crate::trusted::expression::{Division, Evaluation, Predicate, Scalar};
use crate::trusted::formula::{Atom, Formula};

/// The graph as `formula` sees it.
pub fn system(original: Arc<Graph>, formula: &Formula, budget: &Budget) -> Result<System> {
    let mut graph = original.clone();
    let mut props = Vec::new();
    for atom in &formula.props {
        let is_spelt_alike = |prop: &Atom| atom.predicate().is_some() && prop.predicate() == atom.predicate();
        let own = graph.props.get_index_of(atom).or_else(|| graph.props.iter().position(is_spelt_alike));
        let prop = own.unwrap_or(graph.props.len()) as u32;
        if own.is_none() {
            graph = with_comparison(&graph, atom, &Variables::of(&original, budget)?, budget)?.into();
        } else if props.contains(&prop) {
            // Two spellings of one proposition must not take different values where a label leaves it open.
            let images =
                graph.labels.iter().map(|label| completions(label, &[prop], budget)).try_collect()?;
            graph = relabelled(&graph, images, budget)?.into();
        }
        props.push(prop);
    }
    Ok(System::Graph { graph, props })
}

/// The graph that has `atom` as its last proposition.
fn with_comparison(graph: &Graph, atom: &Atom, variables: &Variables, budget: &Budget) -> Result<Graph> {
    let is_readable = |predicate: &&Predicate| {
        predicate.names().all(|name| variables.has(name) || variables.is_constant(name, predicate))
    };
    let predicate = atom.predicate().filter(is_readable).ok_or_else(|| graph.unknown(atom))?;
    let unsettled = || {
        Diagnostic::new(format!("the labels of the model do not settle `{atom}`"))
            .about(atom)
            .help("give each variable one value in each state, by a label such as `n = 3`; multiply instead of dividing")
    };
    let read = variables.props_read(predicate);
    let mut images = Vec::new();
    for label in &graph.labels {
        let mut cases = Vec::new();
        for case in completions(label, &read, budget)? {
            let value = |name: &str| variables.value(name, predicate, &case);
            if predicate.divides() || predicate.names().any(|name| value(name).is_none()) {
                return Err(unsettled().into());
            }
            let truth = Evaluation { value: &value, division: Division::Exact, budget }.holds(predicate)?;
            cases.push(settled(case, graph.props.len() as u32, truth));
        }
        images.push(cases);
    }
    let mut extended = relabelled(graph, images, budget)?;
    extended.props.insert(atom.clone());
    Ok(extended)
}

/// The variables to which the labels of a graph give values.
struct Variables<'a> {
    graph: &'a Graph,
    /// Each proposition that is an assignment, with its variable and its value.
    assignments: Vec<(u32, &'a str, Scalar)>,
}

impl<'a> Variables<'a> {
    fn of(graph: &'a Graph, budget: &Budget) -> Result<Self> {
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

    fn has(&self, name: &str) -> bool {
        self.graph.props.contains(name) || self.assignments.iter().any(|&(_, variable, _)| variable == name)
    }

    /// Whether `name` is a value of one of the variables of `predicate`.
    fn is_constant(&self, name: &str, predicate: &Predicate) -> bool {
        let is_it = |value: &Scalar| matches!(value, Scalar::Name(own) if own == name);
        self.assignments
            .iter()
            .any(|(_, variable, value)| is_it(value) && predicate.names().contains(variable))
    }

    /// The propositions that bear on `predicate`, in order.
    fn props_read(&self, predicate: &Predicate) -> Vec<u32> {
        let alone = predicate.names().filter_map(|name| Some(self.graph.props.get_index_of(name)? as u32));
        let assigning =
            self.assignments.iter().filter(|(_, variable, _)| predicate.names().contains(variable));
        alone.chain(assigning.map(|&(prop, ..)| prop)).sorted().dedup().collect()
    }

    /// Nothing if the label gives the name no value, or several.
    fn value(&self, name: &str, predicate: &Predicate, label: &Label) -> Option<Scalar> {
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

/// The graph that has, in place of each move, one for each of the `images` of its label.
fn relabelled(graph: &Graph, images: Vec<Vec<Label>>, budget: &Budget) -> Result<Graph> {
    let mut copy = Graph { edges: Edges::default(), labels: Default::default(), ..graph.clone() };
    let mut number =
        |labels: Vec<Label>| labels.into_iter().map(|it| intern(&mut copy.labels, it)).collect_vec();
    let images = images.into_iter().map(&mut number).collect_vec();
    for state in 0..graph.edges.states.len() as u32 {
        for step in graph.edges.moves_of(state) {
            for &label in &images[step.label as usize] {
                budget.check()?;
                copy.edges.add(state, label, step.marks, graph.edges.targets_of(step).iter().copied());
            }
        }
    }
    copy.edges.states.resize(graph.edges.states.len(), 0..0);
    Ok(copy)
}

/// The labels that say what `label` does, and settle each of `props` too.
fn completions(label: &Label, props: &[u32], budget: &Budget) -> Result<Vec<Label>> {
    let mut cases = vec![label.clone()];
    for &prop in props.iter().filter(|&&prop| label.value(prop).is_none()) {
        for (case, truth) in std::mem::take(&mut cases).into_iter().cartesian_product([false, true]) {
            budget.check()?;
            cases.push(settled(case, prop, truth));
        }
    }
    Ok(cases)
}

fn settled(mut label: Label, prop: u32, truth: bool) -> Label {
    if let Some(list) = if truth { Some(&mut label.holds) } else { label.fails.as_mut() } {
        list.insert(list.partition_point(|&other| other < prop), prop);
    }
    label
}
