//! What a search of a simplified circuit ends with.

use super::proof::Proof;
use crate::engine::paths::Lasso;

pub enum Verdict {
    Lasso(Lasso),
    Empty(Box<Proof>),
}
