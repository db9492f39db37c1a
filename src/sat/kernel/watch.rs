//! Unit propagation on the stored clauses, with two watched literals.

use super::state::{Conflict, FALSE, Kernel, Reason, TRUE};
use crate::trusted::base::aig::Lit;

impl Kernel {
    /// Visits the clauses that watch a literal which has become false. A clause is left alone if the
    /// literal that it might force `is_outside` of what the query reads.
    #[inline]
    pub fn visit_watchers(&mut self, falsified: Lit, is_outside: impl Fn(Lit) -> bool) -> Option<Conflict> {
        if self.clauses.watchers[falsified.index()].is_empty() {
            return None;
        }
        let mut watchers = std::mem::take(&mut self.clauses.watchers[falsified.index()]);
        let mut index = 0;
        let mut conflict = None;
        while let Some(watcher) = watchers.get_mut(index) {
            index += 1;
            let is_idle = |lit: Lit| (self.values[lit.index()] == TRUE) | is_outside(lit);
            if is_idle(watcher.blocker) {
                continue;
            }
            if !watcher.is_binary() {
                let clause = self.clauses.get_mut(watcher.clause());
                let other = Lit(clause[0].0 ^ clause[1].0 ^ falsified.0);
                watcher.blocker = other;
                if is_idle(other) {
                    continue;
                }
                clause[0] = other;
                clause[1] = falsified;
                if let Some(open) = clause[2..].iter_mut().find(|lit| self.values[lit.index()] != FALSE) {
                    let watched = std::mem::replace(open, falsified);
                    clause[1] = watched;
                    index -= 1;
                    self.clauses.watchers[watched.index()].push(watchers.swap_remove(index));
                    continue;
                }
            }
            if self.values[watcher.blocker.index()] == FALSE {
                conflict = Some((watcher.blocker, Reason::Stored(watcher.clause())));
                break;
            }
            self.assign(watcher.blocker, Reason::Stored(watcher.clause()));
        }
        self.clauses.watchers[falsified.index()] = watchers;
        conflict
    }
}
