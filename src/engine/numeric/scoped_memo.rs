//! Values that outlast a change of bindings, so that what does not depend on the variable of an integral is worked
//! out once for all its samples.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Arithmetic, Evaluator, Jet, Result, Unsure};
use crate::expr::{Expr, Symbol};

/// A set of names. Two may share a bit, and then a value is only worked out more often than it need be.
type Names = u128;

/// The bits that go to the names of the point, in their order. Any other name gets one of the rest, by its hash.
const IN_ORDER: usize = 64;
/// Room that is taken at the start, since growing costs more than most evaluations.
const USUAL_ENTRIES: usize = 200;

struct Entry<A: Arithmetic> {
    /// Keeps the node alive, so that its address is not used again.
    _node: Expr,
    read: Names,
    /// What `ScopedMemo::owner` said of those names.
    owner: usize,
    value: Result<Jet<A>>,
}

pub struct ScopedMemo<A: Arithmetic> {
    entries: FxHashMap<usize, Entry<A>>,
    /// The bit of each binding.
    bits: Vec<Names>,
    /// Each open set of bindings: its serial number, and the names that it binds.
    scopes: Vec<(usize, Names)>,
    opened: usize,
    /// What the node that is being worked out has looked up so far.
    read: Names,
}

impl<A: Arithmetic> ScopedMemo<A> {
    /// For an evaluator that has the bindings of its point.
    pub fn new(bindings: usize) -> Self {
        let (scopes, opened, read) = Default::default();
        let entries = FxHashMap::with_capacity_and_hasher(USUAL_ENTRIES, FxBuildHasher);
        ScopedMemo { entries, bits: (0..bindings).map(|index| 1 << (index % IN_ORDER)).collect(), scopes, opened, read }
    }

    /// `place` is that of the name's binding, if it has one.
    fn bit(&self, name: &Symbol, place: Option<usize>) -> Names {
        place.map_or_else(
            || 1 << (IN_ORDER + FxBuildHasher.hash_one(name) as usize % IN_ORDER),
            |place| self.bits[place],
        )
    }

    pub fn note(&mut self, name: &Symbol, place: Option<usize>) {
        self.read |= self.bit(name, place);
    }

    /// The innermost scope that binds one of the names. While that stays the same, so do their values.
    fn owner(&self, names: Names) -> usize {
        self.scopes.iter().rfind(|(_, bound)| bound & names != 0).map_or(0, |(serial, _)| *serial)
    }

    /// The bindings from `first` on are new.
    pub fn open(&mut self, bindings: &[(Symbol, Jet<A>)], first: usize) {
        let mut bound = 0;
        for (name, _) in &bindings[first..] {
            let bit = self.bit(name, bindings[..first].iter().rposition(|(own, _)| own == name));
            bound |= *self.bits.push_mut(bit);
        }
        self.opened += 1;
        self.scopes.push((self.opened, bound));
    }

    pub fn close(&mut self, first: usize) {
        self.bits.truncate(first);
        self.scopes.pop();
    }
}

impl<A: Arithmetic> Evaluator<'_, A> {
    /// The value that is remembered for a node, or else that of `compute`.
    pub fn remembered(&mut self, e: &Expr, compute: impl FnOnce(&mut Self) -> Result<Jet<A>>) -> Result<Jet<A>> {
        let Some(memo) = &mut self.scoped else { return compute(self) };
        if let Some(entry) = memo.entries.get(&e.address())
            && entry.owner == memo.owner(entry.read)
        {
            memo.read |= entry.read;
            let fits = |jet: &Jet<A>| jet.len() == 1 || jet.len() <= self.jets.shape.iter().product();
            return entry.value.clone().and_then(|jet| if fits(&jet) { Ok(jet) } else { Err(Unsure) });
        }
        let outer = std::mem::take(&mut memo.read);
        let mut value = compute(self);
        // Zeros may stand for variables that will have been closed by the time it is used again.
        while let Ok(jet) = &mut value
            && let [_, .., last] = &jet[..]
            && self.jets.arithmetic.is_zero(last)
        {
            jet.pop();
        }
        if let Some(memo) = &mut self.scoped {
            let read = memo.read;
            let entry = Entry { _node: e.clone(), read, owner: memo.owner(read), value: value.clone() };
            memo.entries.insert(e.address(), entry);
            memo.read = outer | read;
        }
        value
    }
}
