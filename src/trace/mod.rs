//! Ultimately periodic traces, and their notation.

use crate::base::bits::Bits;

/// An infinite trace: `letters`, and then those from `loop_start` on, for ever.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lasso {
    pub props: Vec<String>,
    /// The propositions true at each position, as indices into `props`.
    pub letters: Vec<Bits>,
    /// Less than the number of letters.
    pub loop_start: usize,
}
