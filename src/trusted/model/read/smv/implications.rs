//! The implications inside a proposition, for the search for vacuity.
//!
//! A formula sees `"req -> ready"` as one proposition, and every `INVARSPEC` is one. Splitting it would
//! change where its faults count, so its text is rewritten instead.

use super::parser;
use super::syntax::{Form, Logic};
use crate::support::budget::Budget;
use crate::support::error::Result;

/// An implication within a proposition.
pub struct InnerImplication {
    pub whole: String,
    pub left: String,
    pub right: String,
    /// The proposition, with that right side false.
    pub strengthened: String,
    /// Whether only `&` lies between it and the top of the proposition.
    pub is_conjunct: bool,
}

/// Those that count for the proposition if it is `positive`, and else those that count against it.
pub fn implications(atom: &str, positive: bool, budget: &Budget) -> Result<Vec<InnerImplication>> {
    let (mut nodes, mut found) = (Vec::new(), Vec::new());
    let mut todo = vec![(parser::expression(atom, &mut nodes, budget)?, positive, true)];
    while let Some((expr, positive, is_conjunct)) = todo.pop() {
        budget.check()?;
        match nodes[expr.0].form {
            Form::Not(inner) => todo.push((inner, !positive, false)),
            Form::Logic(operator @ (Logic::And | Logic::Or), a, b) => {
                todo.extend([b, a].map(|side| (side, positive, is_conjunct && operator == Logic::And)));
            }
            Form::Logic(Logic::Implies, a, b) => {
                todo.extend([(b, positive, false), (a, !positive, false)]);
                if positive && !matches!(nodes[b.0].form, Form::Boolean(false)) {
                    let [whole, left, right] =
                        [expr, a, b].map(|part| atom[nodes[part.0].span.clone()].to_owned());
                    // The old text stays, so that the proposition mentions the same inputs as before.
                    let (before, after) = (&atom[..nodes[b.0].span.start], &atom[nodes[b.0].span.end..]);
                    let strengthened = format!("{before}(FALSE & ({right})){after}");
                    found.push(InnerImplication { whole, left, right, strengthened, is_conjunct });
                }
            }
            _ => {}
        }
    }
    Ok(found)
}
