//! Runs long work so that other Python threads go on, and Ctrl-C stops it.
//!
//! Python runs its signal handlers only on its main thread, and only while that holds the lock. So the
//! work gets a thread of its own, and the calling thread takes the lock now and then to run them.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use phs_sat::Interrupt;
use pyo3::prelude::*;

use crate::errors::InternalError;

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// As much as a program's main thread has.
const STACK: usize = 8 << 20;

/// The result of `work`, which must heed the interrupt that it is given.
pub fn run<T: Send>(py: Python<'_>, work: impl FnOnce(Interrupt) -> PyResult<T> + Send) -> PyResult<T> {
    let interrupt = Interrupt::default();
    // The scope waits for the work even after a signal, so that none is left running when Python exits.
    py.detach(|| {
        thread::scope(|scope| {
            let (working, finished) = mpsc::channel::<()>();
            let given = interrupt.clone();
            let worker = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, move || {
                let _until_the_end = working;
                work(given)
            })?;
            let mut signal = Ok(());
            while signal.is_ok() && finished.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                signal = Python::attach(|py| py.check_signals()).inspect_err(|_| interrupt.raise());
            }
            let result = worker.join();
            signal?;
            result.unwrap_or_else(|_| {
                Err(InternalError::new_err("internal error: a panic, whose message is on standard error"))
            })
        })
    })
}
