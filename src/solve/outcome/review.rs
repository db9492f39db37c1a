//! What a review finds.

use crate::solve::witness::Witness;

/// What was found about a set of requirements. One without a name goes by its number, from 1.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Review {
    /// Each requirement's name and formula.
    pub requirements: Vec<(String, String)>,
    /// With `unsat`, requirements that contradict each other.
    pub conflict: Option<Finding>,
    /// Each requirement whose trigger occurs on no trace of the set, and those that prevent it.
    pub never_triggered: Vec<(String, Finding)>,
    /// The pairs of requirements that keep their own triggers from occurring at one position.
    pub clashes: Vec<Clash>,
    /// Each requirement that others imply, and which.
    pub redundant: Vec<(String, Finding)>,
    /// The requirements whose triggers occur on the outcome's trace.
    pub triggered: Vec<String>,
    /// The questions that were left open, in words.
    pub undecided: Vec<String>,
    /// The requirements that have no trigger, and so are in no finding about triggers.
    pub without_trigger: Vec<String>,
    /// The requirements of a FRET export that could not be read, each with the reason. They were not reviewed.
    pub unread: Vec<(String, String)>,
    /// For each requirement, the sentence that its formula was made from, if there is one.
    pub(crate) sentences: Vec<Option<String>>,
}

impl Review {
    /// Whether it was all read and all decided, and nothing was found.
    pub fn is_clean(&self) -> bool {
        self.conflict.is_none()
            && self.never_triggered.is_empty()
            && self.clashes.is_empty()
            && self.redundant.is_empty()
            && self.undecided.is_empty()
            && self.unread.is_empty()
    }
}

/// Two requirements whose triggers can each occur, but not at one position, though they could if either
/// of the two were dropped.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clash {
    /// The one that comes first in the set.
    pub first: String,
    /// The other.
    pub second: String,
    /// The requirements that keep the triggers apart. The two are among them.
    pub finding: Finding,
    /// The step that they cannot share: a formula that is true where both are set off.
    pub condition: String,
    /// A trace that meets all of the finding's members but the second, and where on it both are set off.
    pub(crate) example: Option<(Witness, usize)>,
}

impl Clash {
    /// A trace, and the position on it at which both are set off. It meets the other members of the finding,
    /// and so violates [`second`](Self::second). Nothing if a limit was reached first.
    pub fn example(&self) -> Option<(String, usize)> {
        self.example.as_ref().map(|(witness, step)| (witness.notation(), *step))
    }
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
