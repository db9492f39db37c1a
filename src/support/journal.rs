//! The account of the work that `--verbose` gives.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

type Listener = dyn Fn(&str) + Send + Sync;

/// Hears what each search does and what it costs, line by line. The lines are for people, and may change.
///
/// It is called from several threads, and a search that has lost may have a last word after the answer.
///
/// ```
/// # use phs_sat::{Journal, Options};
/// let mut options = Options::default();
/// options.journal = Some(Journal::new(|line| eprintln!("{line}")));
/// phs_sat::sat("G F p", &options)?;
/// # Ok::<(), phs_sat::Error>(())
/// ```
#[derive(Clone)]
pub struct Journal(Arc<AssertUnwindSafe<Box<Listener>>>);

impl Journal {
    /// A journal that hands each line to `listener`.
    pub fn new(listener: impl Fn(&str) + Send + Sync + 'static) -> Journal {
        // Options have always been allowed to cross `catch_unwind`, and no state of ours is in the listener.
        Journal(Arc::new(AssertUnwindSafe(Box::new(listener))))
    }

    pub(super) fn write(&self, line: &str) {
        (self.0.0)(line);
    }
}

impl fmt::Debug for Journal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Journal").finish_non_exhaustive()
    }
}
