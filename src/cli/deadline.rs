//! Keeps `--timeout` and `--memory` where the work is slow to stop.
//!
//! Work that reaches its limit still has to unwind, and freeing millions of small tables takes seconds.
//! Nobody need wait for that to hear `unknown`.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::Limit;
use crate::support::memory;

/// Work that stops within this time gives its own, more exact reason.
const GRACE: Duration = Duration::from_millis(500);
/// The same for work that stops within this share of its memory limit.
const SPARE_MEMORY: f64 = 0.25;
const WATCH_INTERVAL: Duration = Duration::from_millis(4);

/// The result of `work`, unless it runs well past `deadline`. Then `overdue` is called on another
/// thread, without waiting for it, and there is no result.
pub fn by<T>(
    deadline: Option<Instant>,
    work: impl FnOnce() -> T,
    overdue: impl FnOnce() + Send,
) -> Option<T> {
    let Some(deadline) = deadline else { return Some(work()) };
    supervised(work, || is_overdue(deadline).then_some(Limit::Time), |_| overdue())
}

/// The same for work that has so much `time` from now on, in a process that may have so many `bytes`.
pub fn within<T>(
    time: Option<Duration>,
    bytes: Option<u64>,
    work: impl FnOnce() -> T,
    give_up: impl FnOnce(Limit) + Send,
) -> Option<T> {
    let deadline = time.and_then(|time| Instant::now().checked_add(time));
    let bytes = bytes.unwrap_or_else(memory::default_limit);
    let passed = || {
        let is_too_large = memory::used(bytes) as f64 > bytes as f64 * (1.0 + SPARE_MEMORY);
        is_too_large.then_some(Limit::Memory).or(deadline.is_some_and(is_overdue).then_some(Limit::Time))
    };
    supervised(work, passed, give_up)
}

fn is_overdue(deadline: Instant) -> bool {
    Instant::now().saturating_duration_since(deadline) > GRACE
}

fn supervised<T>(
    work: impl FnOnce() -> T,
    passed: impl Fn() -> Option<Limit> + Send,
    give_up: impl FnOnce(Limit) + Send,
) -> Option<T> {
    let (working, finished) = mpsc::channel::<()>();
    let supervise = move || {
        while finished.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            if let Some(limit) = passed() {
                give_up(limit);
                return true;
            }
        }
        false
    };
    thread::scope(|scope| {
        // Without the thread, the work's own checks remain.
        let supervisor = thread::Builder::new().spawn_scoped(scope, supervise);
        let result = work();
        drop(working);
        let was_given_up = supervisor.is_ok_and(|supervisor| supervisor.join().unwrap_or(false));
        (!was_given_up).then_some(result)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_does_not_stop_is_given_up_while_it_runs() {
        let (sender, receiver) = mpsc::channel();
        assert_eq!(by(Some(Instant::now()), || receiver.recv(), || sender.send(()).unwrap()), None);
        let far = Instant::now().checked_add(Duration::from_secs(3600));
        assert_eq!(by(far, || 7, || unreachable!()), Some(7));
        let (sender, receiver) = mpsc::channel();
        assert_eq!(within(None, Some(1), || receiver.recv(), |limit| sender.send(limit).unwrap()), None);
    }
}
