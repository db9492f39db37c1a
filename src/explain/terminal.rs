//! An outcome in the terminal.

use super::Story;

pub fn render(story: &Story<'_>) -> String {
    let outcome = &story.outcome;
    format!("{} {} {:?} {:?}\n", outcome.verdict, outcome.valuation, outcome.reason, outcome.trace())
}
