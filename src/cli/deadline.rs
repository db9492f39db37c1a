//! Keeps `--timeout` where the work is slow to stop.
//!
//! Work that reaches its limit still has to unwind, and freeing millions of small tables takes seconds.
//! Nobody need wait for that to hear `unknown`.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// Work that stops within this time gives its own, more exact reason.
const GRACE: Duration = Duration::from_millis(500);

/// The result of `work`, unless it runs well past `deadline`. Then `overdue` is called on another
/// thread, without waiting for it, and there is no result.
pub fn by<T>(
    deadline: Option<Instant>,
    work: impl FnOnce() -> T,
    overdue: impl FnOnce() + Send,
) -> Option<T> {
    let Some(deadline) = deadline else { return Some(work()) };
    let (working, finished) = mpsc::channel::<()>();
    let supervise = move || {
        let patience = deadline.saturating_duration_since(Instant::now()).saturating_add(GRACE);
        (finished.recv_timeout(patience) == Err(RecvTimeoutError::Timeout)).then(overdue).is_some()
    };
    thread::scope(|scope| {
        // Without the thread, the work's own checks remain.
        let supervisor = thread::Builder::new().spawn_scoped(scope, supervise);
        let result = work();
        drop(working);
        let was_overdue = supervisor.is_ok_and(|supervisor| supervisor.join().unwrap_or(false));
        (!was_overdue).then_some(result)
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
    }
}
