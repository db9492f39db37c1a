//! Which variable to decide next: the one most active in recent conflicts.
//!
//! A query begins with no candidates, so an easy one never touches the heap. A variable becomes one
//! by taking part in a conflict, or because its solver nominates it.

use crate::trusted::base::aig::Lit;

const OUTSIDE: u32 = u32::MAX;
const DECAY: f32 = 0.95;
const RESCALE_AT: f32 = 1e30;

#[derive(Clone, Default)]
pub struct Order {
    activity: Vec<f32>,
    increment: f32,
    heap: Vec<u32>,
    position: Vec<u32>,
    is_candidate: Vec<bool>,
    candidates: Vec<u32>,
}

impl Order {
    pub fn reset(&mut self, count: usize) {
        refill(&mut self.activity, count, 0.0);
        refill(&mut self.position, count, OUTSIDE);
        refill(&mut self.is_candidate, count, false);
        self.heap.clear();
        self.candidates.clear();
        self.increment = 1.0;
    }

    #[inline]
    pub fn activity(&self, variable: usize) -> f32 {
        self.activity[variable]
    }

    #[inline]
    pub fn stop(&mut self) {
        self.heap.drain(..).for_each(|variable| self.position[variable as usize] = OUTSIDE);
        self.candidates.drain(..).for_each(|variable| self.is_candidate[variable as usize] = false);
    }

    /// Takes back the variables that have lost their values.
    #[inline]
    pub fn put_back_all(&mut self, unassigned: &[Lit]) {
        if !self.candidates.is_empty() {
            unassigned.iter().for_each(|lit| self.put_back(lit.node() as u32));
        }
    }

    #[inline]
    pub fn put_back(&mut self, variable: u32) {
        if self.is_candidate[variable as usize] && self.position[variable as usize] == OUTSIDE {
            self.heap.push(variable);
            self.rise(self.heap.len() - 1);
        }
    }

    pub fn pop(&mut self) -> Option<u32> {
        let last = self.heap.pop()?;
        let top = self.heap.first().copied().unwrap_or(last);
        if !self.heap.is_empty() {
            self.sink(last);
        }
        self.position[top as usize] = OUTSIDE;
        Some(top)
    }

    pub fn bump(&mut self, variable: u32) {
        self.nominate(variable);
        self.activity[variable as usize] += self.increment;
        if self.position[variable as usize] != OUTSIDE {
            self.rise(self.position[variable as usize] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > RESCALE_AT {
            self.activity.iter_mut().for_each(|activity| *activity /= RESCALE_AT);
            self.increment /= RESCALE_AT;
        }
    }

    pub fn nominate(&mut self, variable: u32) {
        if !std::mem::replace(&mut self.is_candidate[variable as usize], true) {
            self.candidates.push(variable);
        }
    }

    fn rise(&mut self, mut hole: usize) {
        let variable = self.heap[hole];
        while hole > 0 && self.is_above(variable, self.heap[(hole - 1) / 2]) {
            self.place(hole, self.heap[(hole - 1) / 2]);
            hole = (hole - 1) / 2;
        }
        self.place(hole, variable);
    }

    /// Puts `variable` at the top, and lets it down to its place.
    fn sink(&mut self, variable: u32) {
        let mut hole = 0;
        while let Some(&left) = self.heap.get(2 * hole + 1) {
            let right_is_above = self.heap.get(2 * hole + 2).is_some_and(|&right| self.is_above(right, left));
            let child = 2 * hole + 1 + usize::from(right_is_above);
            if !self.is_above(self.heap[child], variable) {
                break;
            }
            self.place(hole, self.heap[child]);
            hole = child;
        }
        self.place(hole, variable);
    }

    fn is_above(&self, one: u32, other: u32) -> bool {
        self.activity[one as usize] > self.activity[other as usize]
    }

    fn place(&mut self, position: usize, variable: u32) {
        self.heap[position] = variable;
        self.position[variable as usize] = position as u32;
    }
}

/// Resets a vector without freeing its memory, since one solver may be emptied and reused very often.
pub fn refill<T: Clone>(items: &mut Vec<T>, count: usize, item: T) {
    items.clear();
    items.resize(count, item);
}
