//! The versions of the certificate format.
//!
//! A claim keeps for good the meaning that it had in its version. So the readers of formulas and
//! models are told the version, and the solver always reads as the latest does.

/// A version of the certificate format, and with it of the meaning of a claim.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    One = 1,
    Two = 2,
    /// It has functions, relates bounds on one linear term, and calculates on SMV as it does elsewhere.
    #[default]
    Three = 3,
}

impl Version {
    pub const LATEST: Version = Version::Three;

    pub fn from_number(number: u64) -> Option<Version> {
        [Version::One, Version::Two, Version::Three].into_iter().find(|&version| version as u64 == number)
    }
}
