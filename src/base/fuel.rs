//! The meter of work. It counts operations and not time, so a search stops at the same place on every machine.

use std::cell::Cell;

use super::Limit;

pub struct Fuel(Cell<usize>);

impl Default for Fuel {
    /// As much as one statement may use.
    fn default() -> Fuel {
        Fuel::new(Limit::Work.most())
    }
}

impl Fuel {
    pub fn new(amount: usize) -> Fuel {
        Fuel(Cell::new(amount))
    }

    /// Starts again with one part in `parts` of what a statement may use.
    pub fn refill(&self, parts: usize) {
        self.0.set(Limit::Work.most() / parts.max(1));
    }

    /// Asking for more than is left empties it.
    pub fn spend(&self, amount: usize) -> Result<(), Limit> {
        let left = self.left().checked_sub(amount);
        self.0.set(left.unwrap_or(0));
        left.map(drop).ok_or(Limit::Work)
    }

    pub fn left(&self) -> usize {
        self.0.get()
    }

    pub fn is_empty(&self) -> bool {
        self.left() == 0
    }

    /// Runs an attempt on one part in `parts` of what is left, so that others can follow it.
    pub fn share<T>(&self, parts: usize, attempt: impl FnOnce() -> T) -> T {
        self.at_most(self.left() / parts, attempt)
    }

    pub fn at_most<T>(&self, amount: usize, attempt: impl FnOnce() -> T) -> T {
        let held_back = self.left().saturating_sub(amount);
        self.0.set(self.left() - held_back);
        let outcome = attempt();
        self.0.set(held_back + self.left());
        outcome
    }
}
