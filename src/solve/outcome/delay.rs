//! What a `COMPUTE` comes to.

use std::fmt;

use serde::{Serialize, Serializer};

/// The value of SMV's `COMPUTE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delay {
    /// So many steps.
    Steps(u32),
    /// No number of steps.
    Infinity,
    /// `MAX` of a condition that never occurs.
    Undefined,
}

impl fmt::Display for Delay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Delay::Steps(steps) => write!(f, "{steps}"),
            Delay::Infinity => f.write_str("infinity"),
            Delay::Undefined => f.write_str("undefined"),
        }
    }
}

impl Serialize for Delay {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Delay::Steps(steps) => serializer.serialize_u32(steps),
            _ => serializer.collect_str(self),
        }
    }
}
