//! Time and memory limits, and cancellation.
//!
//! One watchdog thread reads the clock and the resident size, so that [`Budget::check`] costs a few
//! atomic loads and can stand in the innermost loops.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use super::error::Limit;

const WATCH_INTERVAL: Duration = Duration::from_millis(4);
const FALLBACK_MEMORY: u64 = 4 << 30;

/// Permission to go on working. Clones share one fate, and a child ends when its parent does.
#[derive(Clone, Debug, Default)]
pub struct Budget(Arc<Scope>);

#[derive(Debug, Default)]
struct Scope {
    parent: Option<Budget>,
    cancelled: AtomicBool,
    out_of_time: AtomicBool,
    /// Falls again when memory is freed, so that other work can go on.
    out_of_memory: AtomicBool,
    /// Calls of `check` that are left, where effort is limited.
    fuel: Option<AtomicI64>,
}

impl Budget {
    pub fn unlimited() -> Self {
        Budget::default()
    }

    /// Limits the time from now on, and the resident bytes of the whole process.
    pub fn new(time: Option<Duration>, memory: Option<u64>) -> Self {
        let budget = Budget::default();
        let scope = Arc::downgrade(&budget.0);
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        std::thread::spawn(move || watch(&scope, deadline, memory.unwrap_or_else(default_memory)));
        budget
    }

    /// A budget that can be cancelled without cancelling this one.
    pub fn child(&self) -> Self {
        Budget(Arc::new(Scope { parent: Some(self.clone()), ..Scope::default() }))
    }

    /// A child that is cancelled after `fuel` checks: a limit on effort that does not depend on the machine.
    pub fn with_fuel(&self, fuel: i64) -> Self {
        let (parent, fuel) = (Some(self.clone()), Some(fuel.into()));
        Budget(Arc::new(Scope { parent, fuel, ..Scope::default() }))
    }

    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Fails once a limit is reached.
    #[inline]
    pub fn check(&self) -> Result<(), Limit> {
        self.spend(1)
    }

    /// Like `check`, after work worth `effort` checks.
    #[inline]
    pub fn spend(&self, effort: usize) -> Result<(), Limit> {
        let mut scope = &*self.0;
        loop {
            let dry = |fuel: &AtomicI64| fuel.fetch_sub(effort as i64, Relaxed) <= 0;
            if scope.cancelled.load(Relaxed) || scope.fuel.as_ref().is_some_and(dry) {
                return Err(Limit::Cancelled);
            }
            match &scope.parent {
                Some(parent) => scope = &parent.0,
                None if scope.out_of_time.load(Relaxed) => return Err(Limit::Time),
                None if scope.out_of_memory.load(Relaxed) => return Err(Limit::Memory),
                None => return Ok(()),
            }
        }
    }
}

fn watch(scope: &Weak<Scope>, deadline: Option<Instant>, memory: u64) {
    while let Some(scope) = scope.upgrade() {
        let resident = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
        scope.out_of_memory.store(resident > memory, Relaxed);
        scope.out_of_time.store(deadline.is_some_and(|at| Instant::now() >= at), Relaxed);
        drop(scope);
        std::thread::sleep(WATCH_INTERVAL);
    }
}

/// Half of what the machine or the container has, which leaves room for a table that doubles.
fn default_memory() -> u64 {
    let first_number = |path: &str| {
        let text = std::fs::read_to_string(path).ok()?;
        text.split_whitespace().find_map(|word| word.parse::<u64>().ok())
    };
    let machine = first_number("/proc/meminfo").map(|kibibytes| kibibytes << 10);
    let container = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    let sizes = container.into_iter().filter_map(first_number).chain(machine);
    sizes.min().map_or(FALLBACK_MEMORY, |bytes| bytes / 2)
}
