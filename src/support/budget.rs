//! Time and memory limits, cancellation, and the sharing of cores.
//!
//! One watchdog thread reads the clock and the resident size, so that [`Budget::check`] costs a few
//! atomic loads and can stand in the innermost loops.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, OnceLock, Weak};
use std::time::{Duration, Instant};

use super::error::Limit;
use super::journal::Journal;
use super::memory;
use super::printable::printable;
pub use super::scheduler::Runner;
use super::scheduler::{Scheduler, Share};

const WATCH_INTERVAL: Duration = Duration::from_millis(4);
/// Smaller counts pass too quickly to be worth a line of the journal.
const FIRST_PROGRESS: usize = 16;
const BEYOND_ANY_LIMIT: u64 = u64::MAX;

/// A way to stop work from another thread. Clones are one and the same interrupt.
///
/// It acts like a time limit: what is proved by then stands, and anything else is `unknown`.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Stops all work that was given this interrupt, now and later.
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether it was raised.
    #[inline]
    pub fn is_raised(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// Permission to go on working. Clones share one fate, and a child ends when its parent does.
#[derive(Clone, Debug, Default)]
pub struct Budget(Arc<Scope>);

#[derive(Debug, Default)]
struct Scope {
    parent: Option<Budget>,
    gauges: Arc<Gauges>,
    cancelled: AtomicBool,
    /// The readings of the gauges beyond which this scope has ended.
    microseconds: Option<u64>,
    bytes: Option<u64>,
    /// Calls of `check` that are left, where effort is limited.
    fuel: Option<AtomicI64>,
    /// In a thread of a race, its claim on the cores.
    share: Option<Arc<Share>>,
    /// Who hears of the work, and since when.
    journal: Option<(Journal, Instant)>,
}

/// What the watchdog last saw. Memory falls again when it is freed, so that other work can go on.
#[derive(Debug, Default)]
struct Gauges {
    microseconds: AtomicU64,
    bytes: AtomicU64,
    interrupt: Option<Interrupt>,
    /// How many threads of a race may run at once, if not as many as there are cores.
    jobs: OnceLock<NonZeroUsize>,
    scheduler: Scheduler,
}

impl Budget {
    pub fn unlimited() -> Self {
        Budget::default()
    }

    /// Limits the time from now on, and the resident bytes of the whole process.
    pub fn new(time: Option<Duration>, bytes: Option<u64>) -> Self {
        Budget::interruptible(time, bytes, None)
    }

    pub fn interruptible(time: Option<Duration>, bytes: Option<u64>, interrupt: Option<Interrupt>) -> Self {
        let microseconds = time.map(|time| time.as_micros().try_into().unwrap_or(u64::MAX));
        let limit = bytes.unwrap_or_else(memory::default_limit).min(BEYOND_ANY_LIMIT - 1);
        let gauges = Arc::new(Gauges { interrupt, ..Gauges::default() });
        let scope = Scope { gauges, microseconds, bytes: Some(limit), ..Scope::default() };
        let gauges = Arc::downgrade(&scope.gauges);
        let start = Instant::now();
        // The system refuses a thread when memory is short. Work that nobody watches would never stop.
        if std::thread::Builder::new().spawn(move || watch(&gauges, start, limit)).is_err() {
            scope.gauges.bytes.store(BEYOND_ANY_LIMIT, Relaxed);
        }
        Budget(Arc::new(scope))
    }

    /// Lets so many searches run at once, under this budget and all that share its limits.
    pub fn with_jobs(self, jobs: NonZeroUsize) -> Self {
        self.0.gauges.jobs.get_or_init(|| jobs);
        self
    }

    /// Whether searches take turns on one thread, so that the same search always wins.
    pub fn takes_turns(&self) -> bool {
        self.0.gauges.jobs.get() == Some(&NonZeroUsize::MIN)
    }

    /// A budget that can be cancelled without cancelling this one.
    pub fn child(&self) -> Self {
        self.narrowed(|_| {})
    }

    /// A child that is cancelled after `fuel` checks: a limit on effort that does not depend on the machine.
    pub fn with_fuel(&self, fuel: i64) -> Self {
        self.narrowed(|scope| scope.fuel = Some(fuel.into()))
    }

    /// Does optional `work` with so much `fuel`. Nothing if only that ran out.
    pub fn attempt<T>(
        &self,
        fuel: i64,
        work: impl FnOnce(&Budget) -> Result<T, Limit>,
    ) -> Result<Option<T>, Limit> {
        match work(&self.with_fuel(fuel)) {
            Err(Limit::Cancelled) => self.check().map(|()| None),
            other => other.map(Some),
        }
    }

    /// A child that has a share of the time that is left.
    pub fn share_of_time(&self, share: f64) -> Self {
        let now = self.0.gauges.microseconds.load(Relaxed);
        self.narrowed(|scope| {
            scope.microseconds =
                scope.microseconds.map(|end| now + (end.saturating_sub(now) as f64 * share) as u64)
        })
    }

    /// A child that ends so long from now, unless this one ends first.
    pub fn within(&self, time: Duration) -> Self {
        let now = self.0.gauges.microseconds.load(Relaxed);
        let end = now.saturating_add(time.as_micros().try_into().unwrap_or(u64::MAX));
        self.narrowed(|scope| scope.microseconds = Some(scope.microseconds.map_or(end, |own| own.min(end))))
    }

    /// How many cores the work may use.
    pub fn cores(&self) -> usize {
        let all = || std::thread::available_parallelism().ok();
        self.0.gauges.jobs.get().copied().or_else(all).map_or(1, NonZeroUsize::get)
    }

    /// Runs `work` on this thread, which meanwhile gets a part of the cores that goes by the `runner`'s weight.
    pub fn sharing_cores<T>(&self, runner: Arc<Runner>, work: impl FnOnce(&Budget) -> T) -> T {
        let share = self.0.gauges.scheduler.enrol(runner);
        work(&self.narrowed(|scope| scope.share = Some(share)))
    }

    /// Scales this thread's part of the cores by how well its work is going, in percent.
    pub fn report_prospects(&self, percent: u32) {
        self.share().inspect(|share| share.set_prospects(percent));
    }

    /// Leaves this thread's part of the cores to the others while it `wait`s for one of them.
    pub fn while_blocked<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.share().inspect(|share| share.is_blocked.store(true, Relaxed));
        let result = wait();
        self.share().inspect(|share| share.is_blocked.store(false, Relaxed));
        result
    }

    /// A child whose work is told to `journal`, with the time from now on.
    pub fn with_journal(&self, journal: Journal) -> Self {
        self.narrowed(|scope| scope.journal = Some((journal, Instant::now())))
    }

    /// Writes a line in the journal, if there is one. In a race it goes under the runner's name.
    pub fn note(&self, line: impl FnOnce() -> String) {
        let Some((journal, start)) = self.scopes().find_map(|scope| scope.journal.as_ref()) else { return };
        let runner = self.share().map_or(String::new(), |share| format!("  {}: ", share.runner.name));
        journal.write(&format!("{:8.3} s  {runner}{}", start.elapsed().as_secs_f64(), printable(&line())));
    }

    /// The same for a `count` that goes up one at a time. The line is written each time that it has doubled.
    pub fn note_progress(&self, count: usize, line: impl FnOnce() -> String) {
        if count >= FIRST_PROGRESS && count.is_power_of_two() {
            self.note(line);
        }
    }

    fn share(&self) -> Option<&Share> {
        self.scopes().find_map(|scope| scope.share.as_deref())
    }

    /// A child that ends already when three quarters of the memory are used.
    pub fn yielding_memory(&self) -> Self {
        self.narrowed(|scope| scope.bytes = scope.bytes.map(|bytes| bytes / 4 * 3))
    }

    fn narrowed(&self, narrow: impl FnOnce(&mut Scope)) -> Self {
        let mut scope = Scope {
            parent: Some(self.clone()),
            gauges: self.0.gauges.clone(),
            microseconds: self.0.microseconds,
            bytes: self.0.bytes,
            ..Scope::default()
        };
        narrow(&mut scope);
        Budget(Arc::new(scope))
    }

    /// Whether work may go on, once the watchdog has seen the memory that was just freed.
    pub fn recovers(&self) -> bool {
        std::thread::sleep(3 * WATCH_INTERVAL);
        self.check().is_ok()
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
        let Scope { gauges, microseconds, bytes, .. } = &*self.0;
        if microseconds.is_some_and(|limit| gauges.microseconds.load(Relaxed) > limit) {
            return Err(Limit::Time);
        }
        if bytes.is_some_and(|limit| gauges.bytes.load(Relaxed) > limit) {
            return Err(Limit::Memory);
        }
        if gauges.interrupt.as_ref().is_some_and(Interrupt::is_raised) {
            return Err(Limit::Interrupted);
        }
        let is_dry = |fuel: &AtomicI64| fuel.fetch_sub(effort as i64, Relaxed) <= 0;
        for scope in self.scopes() {
            if scope.cancelled.load(Relaxed) || scope.fuel.as_ref().is_some_and(is_dry) {
                return Err(Limit::Cancelled);
            }
            if let Some(share) = scope.share.as_ref().filter(|share| share.must_wait()) {
                self.wait_for_turn(share)?;
            }
        }
        Ok(())
    }

    #[cold]
    fn wait_for_turn(&self, share: &Share) -> Result<(), Limit> {
        while share.must_wait() {
            if self.scopes().any(|scope| scope.cancelled.load(Relaxed)) {
                return Err(Limit::Cancelled);
            }
            share.is_parked.store(true, Relaxed);
            std::thread::park_timeout(WATCH_INTERVAL);
            share.is_parked.store(false, Relaxed);
        }
        Ok(())
    }

    /// This scope, and then those that enclose it.
    #[inline]
    fn scopes(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(&*self.0), |scope| scope.parent.as_ref().map(|parent| &*parent.0))
    }
}

fn watch(gauges: &Weak<Gauges>, start: Instant, limit: u64) {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, Into::into));
    while let Some(gauges) = gauges.upgrade() {
        gauges.bytes.store(memory::used(limit), Relaxed);
        let now = start.elapsed().as_micros() as u64;
        let slice = now - gauges.microseconds.swap(now, Relaxed);
        gauges.scheduler.tick(slice, || gauges.jobs.get().map_or(*CORES, |jobs| jobs.get()));
        drop(gauges);
        std::thread::sleep(WATCH_INTERVAL);
    }
}
