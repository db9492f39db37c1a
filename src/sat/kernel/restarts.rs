//! When to undo the decisions and start again: after so many conflicts, times the sequence of Luby,
//! Sinclair and Zuckerman.

use super::state::Kernel;

const CONFLICTS_PER_RESTART: u32 = 100;

/// The schedule of one query.
#[derive(Default)]
pub struct Restarts {
    done: u32,
    conflicts_since: u32,
}

impl Kernel {
    /// Counts a conflict. A restart keeps the first `assumed` levels.
    pub fn restart_if_due(&mut self, restarts: &mut Restarts, assumed: usize) {
        restarts.conflicts_since += 1;
        if restarts.conflicts_since == CONFLICTS_PER_RESTART * luby(restarts.done + 1) {
            restarts.done += 1;
            restarts.conflicts_since = 0;
            self.backtrack(assumed);
            self.forget_some();
        }
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, ...
fn luby(index: u32) -> u32 {
    let half = (index + 1).next_power_of_two() / 2;
    if index + 1 == 2 * half { half } else { luby(index + 1 - half) }
}
