//! Gives comparisons a meaning on a graph, whose labels are only propositions.
//!
//! A proposition that is spelt like the comparison is the comparison. Otherwise the labels are read as
//! the positions of a trace are: a proposition is 0 or 1, and `n = 3` gives `n` its value.

use std::sync::Arc;

use itertools::Itertools;

use super::graph::{Edges, Graph, Label};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::bits::Bits;
use crate::trusted::base::intern;
use crate::trusted::expression::Predicate;
use crate::trusted::formula::{parse_predicate, parse_property};
use crate::trusted::trace::{Lasso, Variables};
use crate::trusted::values::observe;

/// The graph that has `name` as a proposition if it is a comparison of what the labels give, and the
/// number of that proposition.
pub fn with_prop(graph: Arc<Graph>, name: &str, budget: &Budget) -> Result<(Arc<Graph>, u32)> {
    let (unknown, predicate) = match (graph.find_prop(name), parse_predicate(name)) {
        (Err(unknown), Some(predicate)) => (unknown, predicate),
        (found, _) => return found.map(|prop| (graph, prop)),
    };
    if let Some(prop) = graph.props.iter().position(|prop| parse_predicate(prop).as_ref() == Some(&predicate))
    {
        return Ok((graph, prop as u32));
    }
    let read = props_read(&graph, &predicate).ok_or(unknown)?;
    let cases: Vec<Vec<Label>> =
        graph.labels.iter().map(|label| completions(label, &read, budget)).try_collect()?;
    let letter = |label: &Label| Bits::from_bools(read.iter().map(|&prop| label.value(prop) == Some(true)));
    let props = read.iter().map(|&prop| graph.props[prop as usize].clone()).collect();
    let labels = Lasso { props, letters: cases.iter().flatten().map(letter).collect(), loop_start: 0 };
    let formula = parse_property("the comparison", &predicate.to_string())?.formula;
    let (labels, doubts) = observe(&formula, &labels, budget)?;
    if !doubts.is_empty() || predicate.divides() {
        let help = "give each variable one value in each state, by a label such as `n = 3`; multiply instead of dividing";
        return Err(Diagnostic::new(format!("the labels of the model do not settle `{name}`"))
            .about(name)
            .help(help)
            .into());
    }
    let observed = labels.props.iter().position(|prop| *prop == formula.props[0]);
    let mut truths = labels.letters.iter().map(|letter| observed.is_some_and(|prop| letter.contains(prop)));

    let prop = graph.props.len() as u32;
    let mut settle = |label| settled(label, prop, truths.next() == Some(true));
    let images = cases.into_iter().map(|cases| cases.into_iter().map(&mut settle).collect()).collect();
    let mut extended = relabelled(&graph, images, budget)?;
    extended.props.insert(name.to_owned());
    Ok((extended.into(), prop))
}

/// The graph in which no label leaves `prop` open. If a formula spells a proposition in two ways, that
/// keeps the two from taking different values on one step.
pub fn with_settled(graph: &Graph, prop: u32, budget: &Budget) -> Result<Graph> {
    let images = graph.labels.iter().map(|label| completions(label, &[prop], budget)).try_collect()?;
    relabelled(graph, images, budget)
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

/// The propositions that bear on a comparison, unless it has a name that the graph does not know.
fn props_read(graph: &Graph, predicate: &Predicate) -> Option<Vec<u32>> {
    let props = graph.props.iter().cloned().collect();
    let variables = Variables::of(&Lasso { props, letters: vec![Bits::default()], loop_start: 0 });
    let is_read = |prop: usize, name: &str| {
        graph.props[prop] == name
            || variables
                .assigned_by(prop)
                .is_some_and(|(variable, _)| variables.index(name) == Some(variable))
    };
    let read = (0..graph.props.len())
        .filter(|&prop| predicate.names().any(|name| is_read(prop, name)))
        .collect_vec();
    let is_value = |prop: usize, name: &str| {
        variables.assigned_by(prop).is_some_and(|(_, value)| value.to_string() == name)
    };
    let is_known = |name| read.iter().any(|&prop| is_read(prop, name) || is_value(prop, name));
    predicate.names().all(is_known).then(|| read.iter().map(|&prop| prop as u32).collect())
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
