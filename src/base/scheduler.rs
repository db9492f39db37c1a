//! Shares the cores among the threads of a race.
//!
//! With more busy threads than cores, the system would give each an equal part, and the winner would
//! be slowed by every loser. This is stride scheduling (Waldspurger and Weihl): a thread's *pass*
//! grows with the time that it runs, divided by its weight, and those with the lowest passes run.
//! The others wait at their next look at the budget. No weight is zero, so none waits for ever.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread::Thread;

#[derive(Debug, Default)]
pub struct Scheduler {
    /// Each thread, with its pass.
    threads: Mutex<Vec<(f64, Weak<Share>)>>,
}

/// One thread's claim on the cores. It lapses when it is dropped.
#[derive(Debug)]
pub struct Share {
    thread: Thread,
    weight: u32,
    /// How well its work is going, in percent.
    promise: AtomicU32,
    waits: AtomicBool,
}

impl Share {
    #[inline]
    pub fn must_wait(&self) -> bool {
        self.waits.load(Relaxed)
    }

    pub fn set_promise(&self, percent: u32) {
        self.promise.store(percent.max(1), Relaxed);
    }
}

impl Scheduler {
    /// Enrols the calling thread, level with the one that is furthest behind.
    pub fn enrol(&self, weight: u32) -> Arc<Share> {
        let (thread, weight) = (std::thread::current(), weight.max(1));
        let share = Arc::new(Share { thread, weight, promise: 100.into(), waits: false.into() });
        let mut threads = self.threads.lock().unwrap_or_else(PoisonError::into_inner);
        let pass = threads.iter().map(|&(pass, _)| pass).reduce(f64::min).unwrap_or(0.0);
        threads.push((pass, Arc::downgrade(&share)));
        share
    }

    /// Charges the running threads for one slice of time, and chooses those that get the next.
    pub fn tick(&self, cores: impl FnOnce() -> usize) {
        let mut threads = self.threads.lock().unwrap_or_else(PoisonError::into_inner);
        threads.retain_mut(|(pass, share)| {
            let Some(share) = share.upgrade() else { return false };
            if !share.must_wait() {
                *pass += 1.0 / (f64::from(share.weight) * f64::from(share.promise.load(Relaxed)));
            }
            true
        });
        threads.sort_by(|a, b| a.0.total_cmp(&b.0));
        let cores = if threads.len() > 1 { cores() } else { 1 };
        // A thread has one core at most, so one with a great weight must not save up a claim to more.
        let floor = threads.get(cores.saturating_sub(1)).map_or(0.0, |&(pass, _)| pass);
        for (rank, (pass, share)) in threads.iter_mut().enumerate() {
            *pass = pass.max(floor);
            if let Some(share) = share.upgrade()
                && share.waits.swap(rank >= cores, Relaxed)
                && rank < cores
            {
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
            scheduler.tick(|| cores);
            assert_eq!(shares.iter().filter(|share| !share.must_wait()).count(), cores);
            counts.iter_mut().zip(shares).for_each(|(count, share)| *count += u32::from(!share.must_wait()));
        }
        counts
    }

    #[test]
    fn time_goes_by_weight_and_promise_and_nobody_starves() {
        let scheduler = Scheduler::default();
        let shares = [6, 3, 1].map(|weight| scheduler.enrol(weight));
        let near =
            |counts: Vec<u32>, wanted: [u32; 3]| counts.iter().zip(wanted).all(|(&a, b)| a.abs_diff(b) < 30);
        assert!(near(slices(&scheduler, &shares, 1), [600, 300, 100]));
        assert!(near(slices(&scheduler, &shares, 2), [1000, 750, 250]));
        shares[0].set_promise(17);
        assert!(near(slices(&scheduler, &shares, 1), [200, 600, 200]));
    }
}
