//! Tests that hold the parts of the engine against each other: the judge against the numerics, and the printer
//! against the reader. They run on every case in tests/cases, on the course, and on random formulas.

mod corpus;
mod false_verdicts;
mod formulas;
mod functions;
mod properties;
mod read_back;
mod second_opinion;
mod terms;

use std::collections::BTreeMap;
use std::fmt;

pub use corpus::{drawn_from, observe};

use crate::engine::crosscheck::Random;
use crate::project::threads::{contained, in_order, on_large_stack};

/// How often each thing happened, and an account of all that should not have.
#[derive(Default)]
struct Tally {
    counts: BTreeMap<(&'static str, &'static str), usize>,
    faults: Vec<String>,
}

impl Tally {
    /// The sum over all items, which are audited in parallel. A panic is a fault of its item.
    fn over(count: usize, name: impl Fn(usize) -> String + Sync, audit: impl Fn(usize, &mut Tally) + Sync) -> Tally {
        let each = |index: usize| {
            let mut tally = Tally::default();
            let panic = contained(|| audit(index, &mut tally)).err();
            tally.faults.extend(panic);
            tally.faults.iter_mut().for_each(|fault| *fault = format!("{}: {fault}", name(index)));
            tally
        };
        let mut total = Tally::default();
        let add = |tally: Tally| {
            tally.counts.into_iter().for_each(|(key, count)| *total.counts.entry(key).or_default() += count);
            // A long run shows its faults as it goes.
            total.faults.extend(tally.faults.into_iter().inspect(|fault| eprintln!("{fault}\n")));
        };
        on_large_stack(|| in_order(count, each, add));
        total
    }

    fn count(&mut self, kind: &'static str, outcome: &'static str) {
        *self.counts.entry((kind, outcome)).or_default() += 1;
    }

    fn fault(&mut self, kind: &'static str, account: String) {
        self.count(kind, "FAULT");
        self.faults.push(account);
    }

    /// Passes if there is no fault, and each kind had its outcome at least so many times in a hundred.
    fn require(&self, floors: &[(&'static str, &'static str, usize)]) {
        println!("{self}");
        let shortest = self.faults.iter().min_by_key(|fault| fault.len());
        assert!(shortest.is_none(), "{} faults, of which the shortest is\n{}", self.faults.len(), shortest.unwrap());
        for (kind, outcome, percent) in floors {
            let all: usize = self.counts.iter().filter(|((own, _), _)| own == kind).map(|(_, count)| count).sum();
            let some = self.counts.get(&(kind, outcome)).copied().unwrap_or(0);
            assert!(some > 0 && 100 * some >= percent * all, "{kind}: {some} of {all} {outcome}, not {percent}%");
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.counts.iter().try_for_each(|((kind, outcome), count)| writeln!(f, "{count:>8}  {kind}: {outcome}"))
    }
}
