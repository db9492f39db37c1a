//! Gives atoms a meaning on a graph, whose labels are only propositions.
//!
//! A proposition that is spelt like a comparison is that comparison. Otherwise the `labels` give values, and the
//! graph gains a proposition that is true where the comparison is. One that reads other positions makes it `unfold`.

use std::sync::Arc;

use itertools::Itertools;

use super::System;
use super::graph::{Edges, Graph, Label};
use super::labels::{Variables, completions, settled};
use super::unfold::{Case, unfolded};
use crate::support::budget::Budget;
use crate::support::error::{Diagnostic, Result};
use crate::trusted::base::{Interner, intern};
use crate::trusted::expression::{Evaluation, FROM_ZERO, Predicate, Scalar};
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
            graph =
                with_comparison(&graph, atom, formula, &Variables::of(&original, budget)?, budget)?.into();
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
fn with_comparison(
    graph: &Graph,
    atom: &Atom,
    formula: &Formula,
    variables: &Variables,
    budget: &Budget,
) -> Result<Graph> {
    let known = |name: &str| {
        variables.is_assigned(name).then_some(FROM_ZERO).or(variables.has(name).then_some((0, 0)))
    };
    let is_readable = |predicate: &Predicate| {
        predicate.names().all(|name| variables.has(name) || variables.is_constant(name, predicate))
    };
    let predicate = &atom.resolved(&known).filter(is_readable).ok_or_else(|| graph.unknown(atom))?;
    let unsettled = |help: &str| {
        Diagnostic::new(format!("the labels of the model do not settle `{atom}`")).about(atom).help(help)
    };
    if predicate.divides() && atom.comparison().is_none() {
        return Err(unsettled("to divide, leave out the quotes").into());
    }
    // A label has no type, so `/` rounds only where the formula declares one.
    let division = predicate.division(|name| {
        formula.declared_type(name).map_or(!variables.is_assigned(name), |declared| !declared.has_fractions())
    });
    let names = predicate.names().unique().collect_vec();
    let row_of = |label: &Label| {
        let value = |name: &&str| {
            let value = variables.value(name, predicate, label);
            let value = value.ok_or_else(|| {
                unsettled("give each variable one value in each state, by a label such as `n = 3`")
            })?;
            let goes_against =
                predicate.divides() && formula.declared_type(name).is_some_and(|it| !it.contains(&value));
            if goes_against {
                Err(unsettled(&format!(
                    "a label gives `{name}` the value {value}, which its declaration lacks"
                )))
            } else {
                Ok(value)
            }
        };
        names.iter().map(value).collect::<Result<Vec<Scalar>, _>>()
    };

    let read = variables.props_read(predicate);
    let mut rows = Interner::default();
    let mut cases: Vec<Vec<Case>> = Vec::new();
    for label in &graph.labels {
        let case = |label| Ok::<_, Diagnostic>(Case { row: intern(&mut rows, row_of(&label)?), label });
        cases.push(completions(label, &read, budget)?.into_iter().map(case).try_collect()?);
    }
    let holds = |window: &[u32], position| {
        let value = |name: &str, at: usize| {
            Some(rows[window[at] as usize][names.iter().position(|&own| own == name)?].clone())
        };
        Evaluation { value: &value, last: window.len() - 1, division, budget }.holds(predicate, position)
    };
    let mut extended = if predicate.is_timed() {
        unfolded(graph, &cases, predicate.reach(), holds, budget)?
    } else {
        let image = |Case { label, row }| {
            holds(&[row], 0).map(|truth| settled(label, graph.props.len() as u32, truth))
        };
        let images =
            cases.into_iter().map(|cases| cases.into_iter().map(image).try_collect()).try_collect()?;
        relabelled(graph, images, budget)?
    };
    extended.props.insert(atom.clone());
    Ok(extended)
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
