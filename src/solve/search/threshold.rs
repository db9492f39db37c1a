//! Finds where a monotone test turns true, by doubling the step and then halving it.

use crate::support::error::Result;

/// The least number above `after` and up to `last` that passes `test`.
pub fn least_true(after: u32, last: u32, mut test: impl FnMut(u32) -> Result<bool>) -> Result<Option<u32>> {
    let mut fails = after;
    let mut step: u32 = 1;
    while fails < last {
        let probe = last.min(fails.saturating_add(step));
        if test(probe)? {
            return bisect(fails, probe, &[], test).map(Some);
        }
        fails = probe;
        step = step.saturating_mul(2);
    }
    Ok(None)
}

/// The least number above `fails` that passes `test`, given one that `passes`.
///
/// The sorted `guesses` are halved first. If they hold the answer and the number before it, that is all.
pub fn bisect(
    mut fails: u32,
    mut passes: u32,
    guesses: &[u32],
    mut test: impl FnMut(u32) -> Result<bool>,
) -> Result<u32> {
    while fails + 1 < passes {
        let up_to = |last: u32| guesses.partition_point(|&guess| guess <= last);
        let open = &guesses[up_to(fails)..up_to(passes - 1)];
        let probe = open.get(open.len() / 2).copied().unwrap_or(fails.midpoint(passes));
        if test(probe)? { passes = probe } else { fails = probe }
    }
    Ok(passes)
}

#[test]
fn good_guesses_save_tests_and_bad_ones_do_no_harm() {
    for (guesses, most_tests) in [(&[7, 4998, 4999, 5000, 9000][..], 3), (&[1, 2, 999_999], 23), (&[], 20)] {
        let mut tests = 0;
        let least = bisect(0, 1_000_000, guesses, |number| {
            tests += 1;
            Ok(number >= 5000)
        });
        assert_eq!(least.unwrap(), 5000);
        assert!(tests <= most_tests, "{tests} tests with {guesses:?}");
    }
}
