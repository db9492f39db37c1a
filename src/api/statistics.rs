//! The size of a model and its names, as `phs-sat stats` gives them.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use crate::solve::{Options, count_states};
use crate::support::error::{Error, Result};
use crate::trusted::model::circuit::{Domain, Role, Variable};
use crate::trusted::model::{Body, Format, Model};

/// The size of a model, and the names that formulas can use. It prints as a table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The number of reachable states, unless a limit was reached first.
    pub states: Option<u64>,
    /// How many of them have no successor.
    pub deadlocks: Option<u64>,
    /// The limit that was reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The model's format.
    pub format: Format,
    /// The number of fairness conditions.
    pub fairness: usize,
    /// The propositions of a model that lists its states.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub propositions: Option<Vec<String>>,
    /// The variables of any other.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variables: Option<Vec<Signal>>,
}

/// A variable of a model.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Signal {
    /// Its name.
    pub name: String,
    /// `state`, `input`, `output` or `wire`.
    pub role: &'static str,
    /// Its type, as SMV writes it.
    pub r#type: String,
}

impl Model {
    /// Counts the reachable states, within the limits of `options`.
    pub fn statistics(&self, options: &Options) -> Result<Statistics> {
        let budget = &options.budget();
        let (fairness, propositions, variables) = match &self.body {
            Body::Graph(graph) => {
                (graph.conditions, Some(graph.props.iter().map(ToString::to_string).collect()), None)
            }
            _ => {
                let design = self.design(&[], budget)?;
                (design.circuit.fair.len(), None, Some(design.variables.into_iter().map(describe).collect()))
            }
        };
        let (counted, reason) = match count_states(self, budget) {
            Err(Error::Limit(limit)) => (None, Some(limit.to_string())),
            other => (Some(other?), None),
        };
        let (states, deadlocks) = counted.map(|count| (count.states, count.deadlocks)).unzip();
        Ok(Statistics { states, deadlocks, reason, format: self.format, fairness, propositions, variables })
    }
}

fn describe(Variable { name, domain, role, .. }: Variable) -> Signal {
    let role = match role {
        Role::State => "state",
        Role::Input => "input",
        Role::Output => "output",
        Role::Wire => "wire",
    };
    let r#type = match domain {
        Domain::Boolean => "boolean".to_owned(),
        Domain::Range(low, high) => format!("{low}..{high}"),
        Domain::Symbols(symbols) => format!("{{{}}}", symbols.iter().join(", ")),
        Domain::Word { width, is_signed } => {
            format!("{}signed word[{width}]", if is_signed { "" } else { "un" })
        }
    };
    Signal { name, role, r#type }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.states, self.deadlocks) {
            (Some(states), Some(deadlocks)) => {
                writeln!(f, "reachable states  {states}\ndeadlocks         {deadlocks}")?
            }
            _ => writeln!(f, "reachable states  unknown: {}", self.reason.as_deref().unwrap_or_default())?,
        }
        write!(f, "fairness          {}", self.fairness)?;
        if let Some(propositions) = &self.propositions {
            write!(f, "\npropositions      {}", propositions.iter().join(", "))?;
        }
        if let Some(variables) = &self.variables {
            write!(f, "\nvariables         {}", variables.len())?;
            for Signal { name, role, r#type } in variables {
                write!(f, "\n  {role:<6}  {name} : {type}")?;
            }
        }
        Ok(())
    }
}
