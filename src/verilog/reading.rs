//! What is known of a design besides its circuit: what the circuit lacks, and what a simulator says to it.

use std::any::Any;

use itertools::Itertools;

use super::circuit::{Design, LeftOut};
use super::cross_check::CrossCheck;
use super::sources::Sources;
use super::wiring::Kind;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::trusted::model::Model;

const MOST_LISTED: usize = 6;

pub struct Reading {
    left_out: Vec<LeftOut>,
    /// What is worth saying if the assertions of the sources are the question.
    pub remarks: Vec<String>,
    /// The parts of the design that take any value because it was asked for, in words.
    freed: Vec<String>,
    pub cross_check: Option<CrossCheck>,
}

impl Reading {
    /// Runs the cross-check on random inputs, if there is to be one.
    pub(super) fn new(
        sources: Sources,
        mut design: Design,
        budget: &Budget,
        progress: &dyn Fn(&str),
    ) -> Result<Reading> {
        let outline = sources.outline();
        let used = outline.under(&sources.top);
        let marked =
            outline.units.iter().filter(|unit| unit.is_marked_as_blackbox() && used.contains(unit.name));
        let boxes = marked
            .map(|unit| unit.name)
            .chain(sources.options.blackboxes.iter().map(String::as_str))
            .unique();
        let freed = boxes.map(|name| format!("the outputs of `{name}`"));
        let freed = freed.chain(sources.options.cuts.iter().map(|name| format!("`{name}`"))).collect();

        let remarks = outside_the_design(&sources);
        let left_out = std::mem::take(&mut design.left_out);
        let cross_check = sources
            .options
            .cross_check
            .then(|| CrossCheck::new(&sources, design, budget, progress))
            .transpose()?;
        Ok(Reading { left_out, remarks, freed, cross_check })
    }

    pub fn of(model: &Model) -> Option<&Reading> {
        let reading: &dyn Any = model.reading.as_deref()?;
        reading.downcast_ref()
    }

    /// The name of each statement that the circuit lacks, whether it is a cover, and a sentence about it.
    pub fn left_out(&self) -> impl Iterator<Item = (&str, bool, String)> {
        self.left_out.iter().map(|LeftOut { kind, name, reason }| {
            let what = match kind {
                Kind::Assertion => "assertion",
                Kind::Assumption => "assumption",
                Kind::Cover => "cover",
            };
            (name.as_str(), *kind == Kind::Cover, format!("the {what} is left out, since {reason}"))
        })
    }

    /// A warning for the assumptions that the circuit lacks, for each reason.
    pub(super) fn unassumed(&self) -> impl Iterator<Item = String> {
        let assumptions = self.left_out.iter().filter(|it| it.kind == Kind::Assumption);
        let by_reason =
            assumptions.map(|it| (&it.reason, it.name.clone())).into_group_map().into_iter().sorted();
        by_reason.map(|(reason, names)| {
            format!(
                "an assumption is left out, since {reason}: {}; so a counterexample may break it, and a \
                 bound may be \
                 larger than it need be, unless `--assume` says the same",
                listed(&names)
            )
        })
    }

    /// A warning if the cross-check leaves out some signals.
    pub(super) fn uncompared(&self) -> Option<String> {
        let CrossCheck { by, lacks, .. } = self.cross_check.as_ref().filter(|it| !it.lacks.is_empty())?;
        Some(format!("{by} does not know these signals, so they were not cross-checked: {}", listed(lacks)))
    }

    /// Why a counterexample may be no run of the real design.
    pub fn abstraction(&self) -> Option<String> {
        let freed = self.freed.join(", ");
        (!freed.is_empty())
            .then(|| format!("the counterexample may be spurious, since any value is allowed for {freed}"))
    }
}

/// Names the statements of the sources that a condition rules out, or whose module is not instantiated.
fn outside_the_design(sources: &Sources) -> Vec<String> {
    let outline = sources.outline();
    let used = outline.under(&sources.top);
    let mut ruled_out = Vec::new();
    let mut unused = Vec::new();
    for file in &sources.files {
        for position in
            (0..file.tokens.len()).filter(|&it| file.begins_statement(it) && !file.tokens[it].is_in_macro)
        {
            if !file.tokens[position].is_active {
                ruled_out.push(file.place(position));
            } else if outline.around(file, position).is_some_and(|unit| !used.contains(unit.name)) {
                unused.push(file.place(position));
            }
        }
    }
    let groups =
        [(ruled_out, "an `ifdef` rules them out"), (unused, "their module is not under the top one")];
    let remark = |(places, why): (Vec<String>, &str)| {
        (!places.is_empty())
            .then(|| format!("some statements are no part of this design, since {why}: {}", listed(&places)))
    };
    groups.into_iter().filter_map(remark).collect()
}

/// The first few, and how many more there are.
pub fn listed(names: &[String]) -> String {
    let first = names.iter().take(MOST_LISTED).join(", ");
    match names.len().saturating_sub(MOST_LISTED) {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
