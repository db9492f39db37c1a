//! Does pieces of work on a large log side by side. A small log starts no thread.

use std::num::NonZero;
use std::panic::resume_unwind;
use std::thread::{self, Builder};

/// Fewer rows are not worth a thread.
pub const WORTHWHILE: usize = 1 << 16;
/// More would only wait for memory.
const MOST_THREADS: usize = 8;

/// The results of two pieces of work on so many `rows`.
pub fn both<A, B: Send>(rows: usize, one: impl FnOnce() -> A, other: impl Fn() -> B + Sync) -> (A, B) {
    thread::scope(|scope| {
        // The system refuses a thread when memory is short.
        let helper = (rows >= WORTHWHILE).then(|| Builder::new().spawn_scoped(scope, &other).ok()).flatten();
        let first = one();
        (
            first,
            helper.map_or_else(&other, |helper| helper.join().unwrap_or_else(|panic| resume_unwind(panic))),
        )
    })
}

/// Cuts the `items`, which stand for so many `rows`, into a piece for each core. Returns what `work` makes of each.
pub fn side_by_side<T: Sync, R: Send>(items: &[T], rows: usize, work: impl Fn(&[T]) -> R + Sync) -> Vec<R> {
    let cores = if rows < WORTHWHILE { 1 } else { thread::available_parallelism().map_or(1, NonZero::get) };
    halves(items, cores.min(MOST_THREADS).min(items.len()), &work)
}

fn halves<T: Sync, R: Send>(items: &[T], pieces: usize, work: &(dyn Fn(&[T]) -> R + Sync)) -> Vec<R> {
    if pieces < 2 {
        return vec![work(items)];
    }
    let half = pieces / 2;
    let (early, late) = items.split_at(items.len() * half / pieces);
    let (mut results, later) =
        both(WORTHWHILE, || halves(early, half, work), || halves(late, pieces - half, work));
    results.extend(later);
    results
}
