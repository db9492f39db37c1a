//! Seeded random lassos, for tests.

use quickcheck::{Arbitrary, Gen};

use super::Lasso;
use crate::trusted::base::bits::Bits;
use crate::trusted::formula::random::below;

/// A lasso over `props` with a prefix shorter than `longest`, and a loop no longer than that.
/// Some change at every step, and some have long runs of one letter.
pub fn lasso(random: &mut Gen, props: &[&str], longest: usize) -> Lasso {
    let (loop_start, period, inertia) =
        (below(random, longest), 1 + below(random, longest), below(random, longest));
    let mut letters: Vec<Bits> = Vec::new();
    for _ in 0..loop_start + period {
        let kept = letters.last().filter(|_| below(random, 1 + inertia / 2) > 0).cloned();
        letters.push(kept.unwrap_or_else(|| Bits::from_bools(props.iter().map(|_| bool::arbitrary(random)))));
    }
    Lasso { props: props.iter().map(|&name| name.into()).collect(), letters, loop_start }
}

/// The same trace, with `more` positions before the loop and the loop written `turns` times.
pub fn unrolled(lasso: &Lasso, more: usize, turns: usize) -> Lasso {
    let loop_start = lasso.loop_start + more;
    let letters = (0..loop_start + turns * lasso.period()).map(|at| lasso.letter(at).clone()).collect();
    Lasso { props: lasso.props.clone(), letters, loop_start }
}
