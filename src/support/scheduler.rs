//! Shares the cores among the threads of a race.
//!
//! With more busy threads than cores, the system would give each an equal part, and the winner would
//! be slowed by every loser. This is stride scheduling (Waldspurger and Weihl): a thread's *pass*
//! grows with the time that it runs, divided by its weight, and those with the lowest passes run.
//! The others wait at their next look at the budget. No weight is zero, so none waits for ever.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread::Thread;
use std::time::Duration;

/// A thread has one core at most, so one with a great weight may save up a claim to only so many slices.
const MOST_SAVED_SLICES: f64 = 8.0;

#[derive(Debug, Default)]
pub struct Scheduler {
    /// Each thread, with its pass.
    threads: Mutex<Vec<(f64, Weak<Share>)>>,
}

/// One of the threads of a race, as whoever started it sees it.
#[derive(Debug)]
pub struct Runner {
    pub name: &'static str,
    weight: u32,
    microseconds: AtomicU64,
}

impl Runner {
    pub fn new(name: &'static str, weight: u32) -> Arc<Runner> {
        Arc::new(Runner { name, weight: weight.max(1), microseconds: 0.into() })
    }

    /// For how long it has had a core, if no other program wanted them.
    pub fn cost(&self) -> Duration {
        Duration::from_micros(self.microseconds.load(Relaxed))
    }
}

/// One thread's claim on the cores. It lapses when it is dropped.
#[derive(Debug)]
pub struct Share {
    thread: Thread,
    pub runner: Arc<Runner>,
    /// How well its work is going, in percent.
    prospects: AtomicU32,
    waits: AtomicBool,
    /// Whether it has noticed that it must wait. A library may be slow to look at the budget.
    pub is_parked: AtomicBool,
    /// Whether it is waiting for another thread, and so has no use for a core.
    pub is_blocked: AtomicBool,
}

impl Share {
    #[inline]
    pub fn must_wait(&self) -> bool {
        self.waits.load(Relaxed)
    }

    pub fn set_prospects(&self, percent: u32) {
        self.prospects.store(percent.max(1), Relaxed);
    }

    /// What one slice of time adds to the pass.
    fn stride(&self) -> f64 {
        1.0 / (f64::from(self.runner.weight) * f64::from(self.prospects.load(Relaxed)))
    }
}

impl Scheduler {
    /// Enrols the calling thread, level with the one that is furthest behind.
    pub fn enrol(&self, runner: Arc<Runner>) -> Arc<Share> {
        let share = Arc::new(Share {
            thread: std::thread::current(),
            runner,
            prospects: 100.into(),
            waits: false.into(),
            is_parked: false.into(),
            is_blocked: false.into(),
        });
        let mut threads = self.threads.lock().unwrap_or_else(PoisonError::into_inner);
        let pass = threads.iter().map(|&(pass, _)| pass).reduce(f64::min).unwrap_or(0.0);
        threads.push((pass, Arc::downgrade(&share)));
        share
    }

    /// Charges the running threads for a `slice` of so many microseconds, and chooses those that get the next.
    pub fn tick(&self, slice: u64, cores: impl FnOnce() -> usize) {
        let mut threads = self.threads.lock().unwrap_or_else(PoisonError::into_inner);
        threads.retain(|(_, share)| share.strong_count() > 0);
        let mut ranked: Vec<(&mut f64, Arc<Share>, bool)> = Vec::new();
        let mut running = Vec::new();
        for (pass, share) in threads.iter_mut() {
            let Some(share) = share.upgrade() else { continue };
            let is_blocked = share.is_blocked.load(Relaxed);
            if !is_blocked && !share.is_parked.load(Relaxed) {
                *pass += share.stride();
                running.push(share.runner.clone());
            }
            ranked.push((pass, share, is_blocked));
        }
        ranked.sort_by(|a, b| a.2.cmp(&b.2).then(a.0.total_cmp(b.0)));
        let cores = if ranked.len() > 1 { cores() } else { 1 };
        // Threads that have not yet noticed that they must wait crowd the others.
        for runner in &running {
            runner.microseconds.fetch_add(slice * cores as u64 / cores.max(running.len()) as u64, Relaxed);
        }
        let last_to_run = ranked.iter().take(cores).next_back().map_or(0.0, |(pass, ..)| **pass);
        for (rank, (pass, share, _)) in ranked.into_iter().enumerate() {
            *pass = pass.max(last_to_run - MOST_SAVED_SLICES * share.stride());
            if share.waits.swap(rank >= cores, Relaxed) && rank < cores {
                share.thread.unpark();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slices(scheduler: &Scheduler, shares: &[Arc<Share>], cores: usize) -> Vec<u32> {
        let mut counts = vec![0; shares.len()];
        for _ in 0..1000 {
            scheduler.tick(1000, || cores);
            shares.iter().for_each(|share| share.is_parked.store(share.must_wait(), Relaxed));
            assert_eq!(shares.iter().filter(|share| !share.must_wait()).count(), cores);
            counts.iter_mut().zip(shares).for_each(|(count, share)| *count += u32::from(!share.must_wait()));
        }
        counts
    }

    #[test]
    fn time_goes_by_weight_and_prospects_and_nobody_starves() {
        let scheduler = Scheduler::default();
        let shares = [6, 3, 1].map(|weight| scheduler.enrol(Runner::new("", weight)));
        let near =
            |counts: Vec<u32>, wanted: [u32; 3]| counts.iter().zip(wanted).all(|(&a, b)| a.abs_diff(b) < 30);
        assert!(near(slices(&scheduler, &shares, 1), [600, 300, 100]));
        assert!(near(shares.iter().map(|it| it.runner.cost().as_millis() as u32).collect(), [600, 300, 100]));
        assert!(near(slices(&scheduler, &shares, 2), [1000, 750, 250]));
        shares[0].set_prospects(17);
        assert!(near(slices(&scheduler, &shares, 1), [200, 600, 200]));
        shares[1].is_blocked.store(true, Relaxed);
        assert!(near(slices(&scheduler, &shares, 1), [500, 0, 500]));
    }
}
