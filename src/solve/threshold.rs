//! Finds where a monotone test turns true, by doubling the step and then halving it.

use crate::base::error::Result;

/// The least number above `after` and up to `last` that passes `test`.
pub fn least_true(after: u32, last: u32, mut test: impl FnMut(u32) -> Result<bool>) -> Result<Option<u32>> {
    let (mut fails, mut step) = (after, 1);
    while fails < last {
        let probe = last.min(fails + step);
        if test(probe)? {
            return bisect(fails, probe, test).map(Some);
        }
        (fails, step) = (probe, 2 * step);
    }
    Ok(None)
}

/// The least number above `fails` that passes `test`, given one that `passes`.
pub fn bisect(mut fails: u32, mut passes: u32, mut test: impl FnMut(u32) -> Result<bool>) -> Result<u32> {
    while fails + 1 < passes {
        let probe = fails.midpoint(passes);
        if test(probe)? { passes = probe } else { fails = probe }
    }
    Ok(passes)
}
