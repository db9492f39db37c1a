//! What a review finds.

/// What was found about a set of requirements. One without a name goes by its number, from 1.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Review {
    /// Each requirement's name and formula.
    pub requirements: Vec<(String, String)>,
    /// With `unsat`, requirements that contradict each other.
    pub conflict: Option<Finding>,
    /// Each requirement `G (a -> b)` whose `a` occurs on no trace of the set, and those that prevent it.
    pub never_triggered: Vec<(String, Finding)>,
    /// Each requirement that others imply, and which.
    pub redundant: Vec<(String, Finding)>,
    /// The requirements whose triggers occur on the outcome's trace.
    pub triggered: Vec<String>,
    /// The questions that were left open, in words.
    pub undecided: Vec<String>,
}

/// The requirements behind a finding.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// Their names.
    pub members: Vec<String>,
    /// Whether it is known that none of them can be left out.
    pub minimal: bool,
}
