//! Does pieces of work on a large log side by side. A small log starts no thread.

use std::panic::resume_unwind;
use std::thread::{self, Builder};

use crate::support::budget::Budget;

/// Fewer rows are not worth a thread.
pub const WORTHWHILE: usize = 1 << 16;
/// More would only wait for memory.
const MOST_THREADS: usize = 8;

/// How many to use for so many rows.
pub fn cores_for(rows: usize, budget: &Budget) -> usize {
    if rows < WORTHWHILE { 1 } else { budget.cores().min(MOST_THREADS) }
}

/// The results of two pieces of work.
pub fn both<A, B: Send>(cores: usize, one: impl FnOnce() -> A, other: impl Fn() -> B + Sync) -> (A, B) {
    thread::scope(|scope| {
        // The system refuses a thread when memory is short.
        let helper = (cores > 1).then(|| Builder::new().spawn_scoped(scope, &other).ok()).flatten();
        let first = one();
        (
            first,
            helper.map_or_else(&other, |helper| helper.join().unwrap_or_else(|panic| resume_unwind(panic))),
        )
    })
}

/// Cuts the `items` into a piece for each core. Returns what `work` makes of each.
pub fn side_by_side<T: Sync, R: Send>(items: &[T], cores: usize, work: impl Fn(&[T]) -> R + Sync) -> Vec<R> {
    halves(items, cores.min(items.len()), &work)
}

fn halves<T: Sync, R: Send>(items: &[T], pieces: usize, work: &(dyn Fn(&[T]) -> R + Sync)) -> Vec<R> {
    if pieces < 2 {
        return vec![work(items)];
    }
    let half = pieces / 2;
    let (early, late) = items.split_at(items.len() * half / pieces);
    let (mut results, later) =
        both(pieces, || halves(early, half, work), || halves(late, pieces - half, work));
    results.extend(later);
    results
}
